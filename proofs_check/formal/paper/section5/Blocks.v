(** What one block is worth, in terms of the CDF of its maximum. *)
From Exactstoch Require Export paper.Statements paper.section4.Logarithms paper.Finite paper.section5.Steps.
Export Section5.

Definition at_most (x y : R) : R := if Rle_dec x y then 1 else 0.

Section Blocks.
Variable I : instance.
Hypothesis Discretised : is_discretised I.
Notation Ys := (variables I).
Notation pt w := (Q2R (point_at I w)).
Notation last := (length (points I) - 1)%nat.

Definition known (group : list nat) : Prop := Forall (fun j => j < length Ys)%nat group.

Lemma in_levels w : In w (levels I) <-> (w <= last)%nat.
Proof. pose proof (proj1 Discretised). unfold levels in *. rewrite in_seq in *. lia. Qed.

Lemma points_rise v w : (v < w <= last)%nat -> pt v < pt w.
Proof.
  intros [Less Level]. induction Less as [|w Less IH]; [|apply Rlt_trans with (pt w); [apply IH; lia|]].
  all: now apply Discretised, in_levels.
Qed.

Lemma points_order v w : (v <= last)%nat -> (w <= last)%nat -> pt v <= pt w <-> (v <= w)%nat.
Proof.
  intros V W. destruct (lt_eq_lt_dec v w) as [[| ->]|];
    [pose proof (points_rise v w)| |pose proof (points_rise w v)];
    intuition (lia || lra).
Qed.

Lemma branch_at g b w : (w <= last)%nat -> branch_on I g b (pt w) = branch g b w.
Proof.
  intros Level. unfold branch_on. destruct find as [v|] eqn:Found.
  - apply find_some in Found as [V%in_levels Same]. destruct Req_EM_T; [|easy]. f_equal.
    apply Nat.le_antisymm; apply points_order; auto; lra.
  - eapply find_none with (x := w) in Found; [|now apply in_levels]. simpl in Found. now destruct Req_EM_T.
Qed.

Lemma variable_law j : (j < length Ys)%nat -> is_law (nth j Ys []).
Proof. intros. now apply Discretised, nth_In. Qed.

Lemma next_level j v x p : (j < length Ys)%nat -> (v <= last)%nat -> In (x, p) (nth j Ys []) ->
  exists w, (v <= w <= last)%nat /\ Rmax (pt v) x = pt w.
Proof.
  intros Known Level Atom. destruct Discretised as (_ & _ & _ & Support).
  destruct (proj2 (Support _ (nth_In _ [] Known)) x p Atom) as (w & W%in_levels & ->).
  unfold Rmax. destruct Rle_dec as [Order|]; [apply points_order in Order; auto; exists w|exists v]; auto.
Qed.

Lemma cdf_value X v : Q2R (section4.Steps.cdf X v) = E X (fun x => at_most x v).
Proof.
  unfold section4.Steps.cdf, at_most. to_R. apply Q2R_qE. intros x.
  destruct (qleb_spec x v), Rle_dec; to_R; lra.
Qed.

Lemma cdf_none w : Q2R (cdf_at I [] w) = 1.
Proof. apply Q2R_1. Qed.

Lemma cdf_cons j group w : Q2R (cdf_at I (j :: group) w) =
  section4.Steps.cdf (nth j Ys []) (point_at I w) * cdf_at I group w.
Proof. apply Q2R_qmul. Qed.

Lemma cdf_app l l' w : Q2R (cdf_at I (l ++ l') w) = cdf_at I l w * cdf_at I l' w.
Proof. induction l as [|j l IH]; cbn [app]; rewrite ?cdf_none, ?cdf_cons, ?IH; ring. Qed.

Lemma one_cdf_range j v : (j < length Ys)%nat -> 0 <= section4.Steps.cdf (nth j Ys []) v <= 1.
Proof.
  intros Law%variable_law. rewrite cdf_value. unfold at_most.
  split; [apply E_at_least|apply E_at_most]; auto; intros; destruct Rle_dec; lra.
Qed.

Lemma cdf_range group w : known group -> 0 <= cdf_at I group w <= 1.
Proof.
  induction 1 as [|j l ?%(one_cdf_range _ (point_at I w))]; [rewrite cdf_none|rewrite cdf_cons]; nra.
Qed.

(** E h(max(best, the block's values)) *)
Fixpoint after_block (block : list nat) (best : R) (h : R -> R) : R :=
  match block with [] => h best | j :: rest =>
    E (nth j Ys []) (fun v => after_block rest (Rmax best v) h) end.

Lemma kept_probe block after : forall best, kept (at_no_cost Ys) best (probe block best after) =
  after_block block best (fun m => kept (at_no_cost Ys) m (after m)).
Proof.
  induction block as [|j block IH]; intros best; simpl; auto.
  rewrite (map_nth (fun X : law => (X, 0%Q)) Ys [] j : nth j (at_no_cost Ys) ([], 0%Q) = _), Q2R_0,
    Rminus_0_r. auto using E_ext.
Qed.

Lemma after_block_le block h h' c : known block -> forall v, (v <= last)%nat ->
  (forall w, (v <= w <= last)%nat -> h (pt w) <= h' (pt w) + c) ->
    after_block block (pt v) h <= after_block block (pt v) h' + c.
Proof.
  induction 1 as [|j block Known _ IH]; intros v Level Close; simpl; auto.
  pose proof (variable_law j Known) as Law.
  rewrite <- (E_const _ c Law), <- E_plus. apply E_le; auto. intros x p (w & ? & ->)%(next_level j v); auto.
  apply IH; [lia|]. intros. apply Close. lia.
Qed.

Lemma steps_from (h : nat -> R) v n : (v <= last)%nat -> (n <= last)%nat ->
  sum (fun w => at_most (pt v) (pt w) * (h (S w) - h w)) (seq 0 n) = h (Nat.max v n) - h v.
Proof.
  intros Level. induction n as [|n IH]; intros Below; [rewrite Nat.max_0_r; simpl; ring|].
  rewrite seq_S, sum_app, IH by lia. cbn [sum plus]. unfold at_most.
  destruct Rle_dec as [Order|Order]; rewrite points_order in Order by lia;
    [rewrite !Nat.max_r|rewrite !Nat.max_l]; lia || ring.
Qed.

Lemma after_block_value block h : known block -> forall v, (v <= last)%nat -> after_block block (pt v) h =
  h (pt last) - sum (fun w => cdf_at I block w * (at_most (pt v) (pt w) * (h (pt (S w)) - h (pt w))))
    (seq 0 last).
Proof.
  induction 1 as [|j block Known _ IH]; intros v Level; cbn [after_block].
  - rewrite (sum_ext _ (fun w => at_most (pt v) (pt w) * (h (pt (S w)) - h (pt w)))) by (intros;
      rewrite cdf_none; ring).
    rewrite (steps_from (fun w => h (pt w))), Nat.max_r by lia. ring.
  - rewrite (E_ext _ _ (fun x => h (pt last) -
      sum (fun w => cdf_at I block w * (at_most (pt v) (pt w) * (h (pt (S w)) - h (pt w))) * at_most x
        (pt w)) (seq 0 last))).
    + rewrite E_minus, E_const, E_sum by now apply variable_law. f_equal. apply sum_ext. intros.
      rewrite E_scale, cdf_cons, cdf_value. ring.
    + intros x p (u & ? & Best)%(next_level j v); auto. rewrite Best, IH, <- Best by lia. f_equal.
      apply sum_ext. intros.
      unfold at_most. by_cases.
Qed.

(** Step 3 of the proof in docs/schemes/adaptive.md: the loss is the CDF's gain times the steps of h. *)
Lemma block_loss block block' h v gain : known block -> known block' -> (v <= last)%nat -> 0 <= gain ->
  (forall w, (v <= w < last)%nat -> cdf_at I block' w <= cdf_at I block w + gain /\
    0 <= h (pt (S w)) - h (pt w) <= pt (S w) - pt w) ->
  after_block block (pt v) h <= after_block block' (pt v) h + gain * pt last.
Proof.
  intros Known Known' Level Gain Each. rewrite !after_block_value by assumption.
  assert (Start : 0 <= pt v) by (rewrite <- (proj1 (proj2 Discretised)); apply points_order; lia).
  pose proof (steps_from (fun w => pt w) v last Level (le_n _)) as Total.
  rewrite Nat.max_r in Total by assumption.
  set (before := sum _ _). set (after := sum _ _). enough (after <= before + gain * (pt last - pt v)) by nra.
  unfold before. rewrite <- Total, <- sum_scale, <- sum_plus. apply sum_le. intros w ?%in_seq. unfold at_most.
  destruct Rle_dec as [Order|]; [|lra]. apply points_order in Order; [|lia..]. destruct (Each w); [lia|nra].
Qed.

Lemma group_known g a i : is_policy I g a -> known (jobs_of a i).
Proof. intros [Length _]. apply Forall_forall. intros j ?%in_jobs_of. lia. Qed.

Lemma groups_known g a l : is_policy I g a -> known (flat_map (jobs_of a) l).
Proof. intros. apply Forall_flat_map, Forall_forall. intros. now apply (group_known g). Qed.
End Blocks.
