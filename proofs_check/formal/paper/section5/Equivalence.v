(** Lemma 5.1. *)
From Exactstoch Require Export paper.section5.Paths.

Section Equivalence.
Variables (I : instance) (g : guess) (reference a : assignment).
Hypotheses (Discretised : is_discretised I) (Guess : is_guess I g) (Describes : describes I g reference).
Hypotheses (Monotone : monotone I g reference) (Equivalent : cdf_equivalent I g a).
Notation pt w := (Q2R (point_at I w)).
Notation last := (length (points I) - 1)%nat.
Notation gain := (4 * delta_squared g).
Notation meetings := (fun b => length (meeting g b)).

Lemma block_gain b w : In w (levels I) -> (entry I g b <= w)%nat ->
  cdf_at I (to_blocks g a b) w <= cdf_at I (to_blocks g reference b) w + INR (length (meeting g b)) * gain.
Proof.
  intros Level Entered. destruct Guess as (Delta & _ & _ & Estimates), Describes as [Policy Figures],
    Equivalent as [Policy' Close].
  assert (Each : forall i, In i (meeting g b) ->
    cdf_at I (jobs_of a i) w <= cdf_at I (jobs_of reference i) w + gain).
  { intros i [Configuration Holds%existsb_eqb]%filter_In.
    pose proof (proj2 (Figures i Configuration) w Level) as Figure.
    pose proof (cdf_range I Discretised _ w (group_known I g a i Policy')). cbv zeta in Figure.
    destruct (estimate g i w) as [p|] eqn:Critical.
    - specialize (Close i w p Configuration Level Critical).
      pose proof (proj2 (Estimates i Configuration) w p Level Critical).
      simpl in Close. nra.
    - specialize (Figure b Holds Entered). lra. }
  unfold to_blocks. induction (meeting g b) as [|i l IH]; [simpl; lra|].
  specialize (IH (fun i H => Each i (or_intror H))).
  specialize (Each i (in_eq _ _)). cbn [flat_map length]. rewrite !cdf_app, S_INR.
  pose proof (cdf_range I Discretised _ w (group_known I g _ i Policy)).
  pose proof (cdf_range I Discretised _ w (groups_known I g _ l Policy')).
  assert (0 <= INR (length l) * gain) by (pose proof (pos_INR (length l)); nra). nra.
Qed.

Lemma top_nonneg : 0 <= pt last.
Proof. rewrite <- (proj1 (proj2 Discretised)). apply points_order; auto; lia. Qed.

Lemma path_loss n : forall first next v, (first + n = length (branches g))%nat -> (v <= last)%nat ->
  (forall c, next = Some c -> entry I g c <= v)%nat ->
  kept (at_no_cost (variables I)) (pt v) (play I g reference (seq first n) next (pt v)) <=
  kept (at_no_cost (variables I)) (pt v) (play I g a (seq first n) next (pt v)) +
    INR (heaviest I g meetings (seq first n) next) * (gain * pt last).
Proof.
  destruct Guess as (Delta & _ & Closed & _). pose proof top_nonneg.
  assert (Rate : 0 <= gain * pt last) by nra.
  induction n as [|n IH]; intros b next v Count Level Entered; [simpl; lra|]. cbn [seq play heaviest].
  destruct (is_next next b) eqn:Next; [|apply IH; auto; lia]. destruct next as [c|]; [|easy].
  apply Nat.eqb_eq in Next as ->.
  specialize (Entered b eq_refl). rewrite !kept_probe, plus_INR. fold (onward I g meetings (seq (S b) n) b).
  pose proof (groups_known I g _ (meeting g b) (proj1 Describes)) as Known.
  pose proof (groups_known I g _ (meeting g b) (proj1 Equivalent)) as Known'.
  eapply Rle_trans; [apply (block_loss I Discretised _ _ _ v (INR (length (meeting g b)) * gain) Known Known'
    Level)|].
  - pose proof (pos_INR (length (meeting g b))). nra.
  - intros w Between. split; [apply block_gain; [apply (in_levels I Discretised)|]; lia|].
    rewrite !(branch_at I Discretised) by lia.
    replace n with (length (branches g) - S b)%nat by lia.
    apply Monotone; [apply in_seq| |apply (in_levels I Discretised)]; lia.
  - rewrite Rmult_plus_distr_r, (Rplus_comm (INR _ * (_ * _))), <- Rplus_assoc, (Rmult_assoc _ gain).
    apply Rplus_le_compat_r, after_block_le; auto. intros w Between. eapply Rle_trans; [apply IH; [lia..|]|].
    + rewrite (branch_at I Discretised) by lia. intros c.
      apply Closed; [apply (in_levels I Discretised)|]; lia.
    + apply Rplus_le_compat_l, Rmult_le_compat_r, le_INR, onward_branch. exact Rate.
Qed.
End Equivalence.

Theorem lemma_5_1 : Section5.lemma_5_1.
Proof.
  intros I g reference a eps E Discretised Guess Describes Monotone Equivalent Top N.
  split; [now apply few_configurations|].
  assert (Loss : V I g reference <= V I g a + 4 * delta_squared g * INR N * (E / eps)).
  { pose proof (path_loss I g reference a Discretised Guess Describes Monotone Equivalent _ 0 (Some 0%nat) 0
      eq_refl) as Loss.
    rewrite (proj1 (proj2 Discretised)) in Loss. destruct Guess as (Delta & Root & _).
    eapply Rle_trans; [apply Loss; [lia|intros c [= <-]; lia]|]. apply Rplus_le_compat_l.
    change (heaviest _ _ _ _ _) with N. specialize (Top _ (proj2 (in_levels I Discretised _) (le_n _))).
    assert (0 <= delta_squared g * INR N) by (pose proof (pos_INR N); nra). nra. }
  split; [lra|]. intros Eps Good. set (part := _ / (eps * _)).
  replace (4 * _ * _ * _) with (part * ((1 - eps) * E)) in Loss by (unfold part; field; lra).
  enough (0 <= part) by nra. apply Rmult_le_pos; [|left; apply Rinv_0_lt_compat; nra].
  destruct Guess as [Delta _]. pose proof (pos_INR N). nra.
Qed.
