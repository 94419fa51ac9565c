(** The checker of dependent rounding. The draws are their own evidence. *)
From Exactstoch Require Export common.Results common.Classes common.Memo.

Section Parts.
(** The edges fall into parts by a label: their own position, their left end or their right end. *)
Variables (n : nat) (weight : nat -> Q) (label : nat -> nat).
Definition parts_by (l : list nat) : map_to (list nat) := by_class (map (fun i => (i, label i)) l).

(** A draw is tested on the parts that it touches, and on those that it may not miss. *)
Definition keeps_parts : list nat -> bool :=
  let all := parts_by (seq 0 n) in
  let total := memo (fun u => qsum weight (get_or [] all u)) in
  let allowed := memo (fun '(u, count) => qltb (qabs (qsub (inject_Z (Z.of_nat count)) (total u))) 1) in
  let heavy := filter (fun u => negb (allowed (u, 0%nat))) (map fst (entries all)) in
  fun chosen => let own := parts_by chosen in
    forallb (fun a => allowed (fst a, length (snd a))) (entries own) && forallb (has own) heavy.

Lemma keeps_parts_sound chosen u : NoDup chosen -> Forall (fun i => i < n)%nat chosen ->
  keeps_parts chosen = true ->
  Rabs (sum (fun i => if label i =? u then (if in_dec Nat.eq_dec i chosen then 1 else 0) - weight i
    else 0) (seq 0 n)) < 1.
Proof.
  intros Distinct Known [Touched Heavy]%andb_prop. unfold memo in *. rewrite forallb_forall in *.
  assert (Part : forall f l, sum f (get_or [] (parts_by l) u) = sum (fun i => if label i =? u then f i
    else 0) l).
  { intros. unfold parts_by. rewrite by_class_filter.
    induction l as [|i l IH]; simpl; [|destruct (label i =? u); simpl]; lra. }
  replace (sum _ (seq 0 n)) with (INR (length (get_or [] (parts_by chosen) u)) - sum (fun i =>
    weight i) (get_or [] (parts_by (seq 0 n)) u)).
  - enough (Allowed : qltb (qabs (qsub (inject_Z (Z.of_nat (length (get_or [] (parts_by chosen) u))))
      (qsum weight (get_or [] (parts_by (seq 0 n)) u)))) 1 = true)
      by (to_R; now rewrite INR_IZR_INZ).
    unfold get_or at 1. specialize (Heavy u). unfold has in Heavy.
    destruct (get (parts_by chosen) u) as [own|] eqn:Own; [now apply (Touched (u, own)), get_in_entries|].
    apply not_false_is_true. intros Missed. rewrite filter_In in Heavy. cbn [length] in Missed.
    rewrite Missed in Heavy. unfold get_or in Missed.
    destruct (get (parts_by (seq 0 n)) u) eqn:All; [apply get_in_entries, (in_map fst) in
      All; now apply Bool.diff_false_true, Heavy|discriminate Missed].
  - rewrite <- (Rmult_1_r (INR _)), <- sum_const, !Part. rewrite Forall_forall in Known.
    destruct (NoDup_completes chosen Distinct (seq 0 n)) as [others Splits]; [intros i ?%Known; apply in_seq;
      lia|].
    pose proof (seq_NoDup n 0) as Apart. rewrite <- Splits in Apart.
    rewrite <- !(sum_perm _ _ _ Splits), !sum_app.
    unfold Rminus at 1. rewrite Ropp_plus_distr, <- Rplus_assoc. f_equal.
    + replace (- sum _ chosen) with (-1 * sum (fun i => if label i =? u then Q2R (weight i) else 0) chosen)
        by ring.
      rewrite <- sum_scale, <- Sums.sum_plus. apply sum_ext. intros i Member.
      destruct in_dec, (label i =? u); easy || ring.
    + replace (- sum _ others) with (-1 * sum (fun i => if label i =? u then Q2R (weight i) else 0) others)
        by ring.
      rewrite <- sum_scale. apply sum_ext. intros i Member.
      destruct in_dec as [Both|]; [now apply (NoDup_app_disjoint _ _ _ Apart) in Both|destruct (label i =? u);
        ring].
Qed.

End Parts.

Definition check_draw (edges : list weighted_edge) : list nat -> bool :=
  let n := length edges in
  let edge := get_or (Build_weighted_edge 0 0 0) (table_of edges) in
  let tests := map (keeps_parts n (fun i => edge_weight (edge i))) [fun i => i; fun i => left_end (edge i);
    fun i => right_end (edge i)] in
  fun chosen => distinct_below n chosen && (length chosen <=? n) && forallb (fun keeps => keeps chosen) tests.

Lemma check_draw_sound edges chosen : check_draw edges chosen = true -> is_draw edges chosen.
Proof.
  intros [[[Distinct Known]%distinct_below_sound Few%Nat.leb_le]%andb_prop
    [Own [Left [Right _]%andb_prop]%andb_prop]%andb_prop]%andb_prop.
  split; [easy|]. intros u. unfold rounds. fold (numbered edges).
  replace (numbered edges) with (map (fun i => (i, get_or (Build_weighted_edge 0 0 0) (table_of edges) i))
    (seq 0 (length edges))).
  - rewrite !sum_map. repeat split; [revert Own|revert Left|revert Right]; now apply keeps_parts_sound.
  - rewrite <- numbered_positions, map_map. rewrite <- map_id. apply map_ext_in.
    intros [i e] Found%in_numbered.
    cbn [fst]. now rewrite get_or_table, (nth_error_nth _ _ _ Found).
Qed.

Definition check_rounding (edges : list weighted_edge) (wanted : nat) (r : result (list (list nat))) :
  verdict :=
  require check_epsilon r else BadEpsilon;
  match solution_of r, value_of r, bound_of r with
  | Some draws, None, None =>
      require match status_of r with Feasible => length draws =? wanted | Undecided => length draws <=? wanted
        | _ => false end else UnprovedStatus;
      require forallb (check_draw edges) draws else InfeasibleSolution; Proved
  | _, _, _ => Refused UnprovedStatus
  end.

Theorem check_rounding_sound edges wanted r : check_rounding edges wanted r = Proved ->
  true_rounding edges wanted r.
Proof.
  intros [_ Result]%required. unfold true_rounding.
  destruct (solution_of r) as [draws|], (value_of r), (bound_of r); try easy.
  apply required in Result as [Status [Draws _]%required]. do 2 (split; [easy|]). exists draws.
  split; [easy|]. split.
  - rewrite forallb_forall in Draws. apply Forall_forall. auto using check_draw_sound.
  - destruct (status_of r); try easy; [left; now apply Nat.eqb_eq in Status|right; now apply Nat.leb_le in
      Status].
Qed.
