(** The recursion, computed. A state says how many copies of each variable are to come, and is worked out
    once. *)
From Exactstoch Require Export common.Memo prophets_multi.Recursion.

(** The pair (i, c) stands for c + 1 copies of variable i. *)
Definition stock := list (nat * nat).
Definition spelt_out : stock -> list nat := flat_map (fun '(i, c) => repeat i (S c)).

Fixpoint one_more (i : nat) (st : stock) : stock :=
  match st with [] => [(i, 0%nat)] | (j, c) :: rest => if j =? i then (j, S c) :: rest
    else (j, c) :: one_more i rest end.
Fixpoint one_less (i : nat) (st : stock) : stock :=
  match st with
  | [] => []
  | (j, c) :: rest => if j =? i then match c with O => rest | S fewer => (j, fewer) :: rest end
    else (j, c) :: one_less i rest
  end.

Lemma stock_of l : Permutation (spelt_out (fold_right one_more [] l)) l.
Proof.
  induction l as [|i l IH]; [easy|]. cbn [fold_right]. rewrite <- IH at 2. clear IH.
  induction (fold_right _ _ _) as [|[j c] st IH]; [easy|].
  cbn [one_more]. destruct (Nat.eqb_spec j i) as [->|]; [easy|]. cbn [spelt_out flat_map]. fold spelt_out.
  rewrite IH. symmetry. apply Permutation_middle.
Qed.

Lemma one_less_sound i st : In i (spelt_out st) ->
  Permutation (spelt_out st) (i :: spelt_out (one_less i st)).
Proof.
  induction st as [|[j c] st IH]; [easy|]. cbn [one_less].
  destruct (Nat.eqb_spec j i) as [->|]; [now destruct c|].
  cbn [spelt_out flat_map]. fold spelt_out. intros [->%repeat_spec|Later%IH]%in_app_or; [easy|].
  rewrite Later. symmetry. apply Permutation_middle.
Qed.

Definition qbest_next (a : arrival) (count : nat) (ls : list (nat * Q)) : Q :=
  match a with
  | AtRandom => qdiv (qsum (fun '(c, x) => qmul (inject_Z (Z.of_nat (S c))) x) ls) (inject_Z (Z.of_nat count))
  | _ => match map snd ls with [] => 0%Q | x :: more => fold_right qmax x more end
  end.

Lemma qbest_next_sound a (f : nat -> Q) st : a <> AsListed ->
  Q2R (qbest_next a (length (spelt_out st)) (map (fun '(i, c) => (c, f i)) st)) =
    best_next a (map (fun i => Q2R (f i)) (spelt_out st)).
Proof.
  intros Unlisted. destruct a; [easy|..]; cbn [qbest_next best_next next_look].
  - to_R. rewrite <- INR_IZR_INZ, map_length, !sum_map. f_equal. induction st as [|[i c] st IH]; [easy|].
    cbn [spelt_out flat_map sum]. fold spelt_out.
    rewrite sum_app, IH, (sum_ext _ (fun _ => Q2R (f i)) (repeat _ _)), sum_const, repeat_length
      by now intros ? ->%repeat_spec. to_R. now rewrite <- INR_IZR_INZ.
  - rewrite (maximum_same _ (map (fun a : nat * nat => Q2R (f (fst a))) st)).
    + destruct st as [|[i c] st]; [apply Q2R_0|]. unfold maximum. simpl. induction st as [|[j d] st IH];
        simpl; to_R; [by_cases|]. rewrite IH, !Rmax_assoc. f_equal. apply Rmax_comm.
    + intros x. rewrite !in_map_iff. setoid_rewrite in_flat_map. split.
      * intros (i & <- & [j c] & Member & ->%repeat_spec). now exists (j, c).
      * intros ([i c] & <- & Member). exists i. split; [easy|]. exists (i, c). simpl. auto.
Qed.

Section Table.
Variable qlook : nat -> nat -> Q -> Q -> Q.

(** In a known order, once [seen] variables have come: the worth of the rest, by how many were taken. *)
Fixpoint listed_worth (units seen : nat) (l : list nat) : map_to Q :=
  match l with
  | [] => Empty
  | i :: rest =>
      let later := get_or 0%Q (listed_worth units (S seen) rest) in
      let look taken :=
        match (units - taken)%nat with O => 0%Q | S spare =>
          qlook i spare (later (S taken)) (later taken) end in
      table_of (map look (seq 0 (S (Nat.min seen units))))
  end.

(** A hash table reads only the start of a long key, so the key starts with a digest of the whole. *)
Definition keyed (st : stock) : nat * stock :=
  (fold_right (fun '(i, c) h => (h * 1009 + c) * 1013 + i) 0 st, st)%nat.

Fixpoint stock_worth (a : arrival) (count : nat) : nat * stock -> nat -> Q :=
  match count with
  | O => fun _ _ => 0%Q
  | S fewer =>
      let later := stock_worth a fewer in
      memo (fun key =>
        let moves := map (fun '(i, c) => (i, c, later (keyed (one_less i (snd key))))) (snd key) in
        memo (fun units =>
          match units with
          | O => 0%Q
          | S spare => qbest_next a count
            (map (fun '(i, c, w) => (c, qlook i spare (w spare) (w units))) moves)
          end))
  end.

(** [name] maps copies to one of them. *)
Definition table_worth (name : nat -> nat) (a : arrival) (l : list nat) (units : nat) : Q :=
  match a with
  | AsListed => get_or 0%Q (listed_worth units 0 l) 0
  | _ => stock_worth a (length l) (keyed (fold_right one_more [] (map name l))) units
  end.

Variable look : nat -> nat -> R -> R -> R.
Hypothesis Look : forall i spare a b, Q2R (qlook i spare a b) = look i spare a b.

Lemma stock_worth_sound a count : a <> AsListed -> forall st u, length (spelt_out st) = count ->
  Q2R (stock_worth a count (keyed st) u) = worth_by look a count (spelt_out st) u.
Proof.
  intros Unlisted. induction count as [|count IH]; intros st [|u] Length; try apply Q2R_0.
  cbn [stock_worth worth_by]. unfold memo. cbn [keyed snd].
  pose (f i := let w := stock_worth a count (keyed (one_less i st)) in qlook i u (w u) (w (S u))).
  rewrite map_map, (map_ext _ (fun '(i, c) => (c, f i))), <- Length, qbest_next_sound, <- each_item
    by (assumption || now intros []).
  f_equal. apply map_ext_in. intros [i rest] Split%each_splits.
  assert (Same : Permutation rest (spelt_out (one_less i st))).
  { apply Permutation_cons_inv with i. rewrite <- Split. apply one_less_sound. rewrite Split. now left. }
  rewrite Split in Length. injection Length as Length. rewrite Same in Length. unfold f. cbv zeta.
  now rewrite Look, !IH, !(worth_perm _ _ _ Unlisted _ _ _ Same).
Qed.

Lemma listed_worth_sound units l : forall seen taken, (taken <= Nat.min seen units)%nat ->
  Q2R (get_or 0%Q (listed_worth units seen l) taken) = worth_by look AsListed (length l) l (units - taken).
Proof.
  induction l as [|i l IH]; intros seen taken Few; [apply Q2R_0|]. cbn [listed_worth].
  rewrite get_or_table, nth_map_seq by lia. destruct (units - taken)%nat as [|spare] eqn:Left; [apply Q2R_0|].
  rewrite Look, !IH, Left by lia. now replace (units - S taken)%nat with spare by lia.
Qed.

Theorem table_worth_sound name a l u : (forall i, look (name i) = look i) ->
  Q2R (table_worth name a l u) = worth_by look a (length l) l u.
Proof.
  intros Alike. assert (Unlisted : a <> AsListed ->
    Q2R (stock_worth a (length l) (keyed (fold_right one_more [] (map name l))) u) =
      worth_by look a (length l) l u).
  { intros. rewrite stock_worth_sound, (worth_perm _ _ _ H _ _ _ (stock_of _)); auto using worth_renamed.
    now rewrite stock_of, map_length. }
  destruct a; try now apply Unlisted. cbn [table_worth]. now rewrite listed_worth_sound, Nat.sub_0_r.
Qed.

End Table.
