(** Sections 4.4 and 4.5: the covering problem is feasible, and its near solutions are CDF-equivalent. *)
From Exactstoch Require Export paper.section4.Maxima paper.section4.Logarithms.

Lemma dimensions_spec g : incl (dimensions g) g /\
  forall v p : Q, In (v, p) g -> exists w q : Q, In (w, q) (dimensions g) /\ v <= w /\ p = q :> R.
Proof.
  induction g as [|[v p] g [Among Implied]]; [easy|]. cbn [dimensions]. destruct existsb eqn:Higher.
  - split; [auto using incl_tl|]. intros v' p' [[= <- <-]|]; [|auto].
    apply existsb_exists in Higher as ([w q] & (x & r & ? & ? & ?)%Implied & ?). to_R. cbn [fst snd] in *.
    exists x, r. repeat split; auto; lra.
  - split; [auto using incl_cons, in_eq, incl_tl|].
    intros v' p' [[= <- <-]|(w & q & ? & ?)%Implied]; [exists v, p|exists w, q]; simpl; auto using Rle_refl.
Qed.

Definition rounded_load (eps : Q) Ys (s : list nat) (v : Q) : R :=
  sum (fun j => snd (log_bounds (delta eps) (cdf (nth j Ys []) v))) s.

(** What it means to cover the instance of a guess. *)
Lemma covers_set eps k Ys g share a : covers (machines eps k g) (jobs eps Ys g) share a <->
  length a = length Ys /\ (forall i, In (Some i) a -> i < 1)%nat /\ (length (output a) <= k)%nat /\
  forall v p, In (v, p) (dimensions g) ->
    share * fst (log_bounds (delta eps) p) <= rounded_load eps Ys (output a) v.
Proof.
  assert (Jobs : length (jobs eps Ys g) = length Ys) by apply map_length.
  assert (Load : forall d v p, length a = length Ys -> nth_error (dimensions g) d = Some (v, p) ->
    received (jobs eps Ys g) a 0 (fun j => nth d (nth 0 j []) 0%Q) = rounded_load eps Ys (output a) v).
  { intros d v p Length Found. rewrite received_jobs_of by lia. apply sum_ext. intros j [Job _]%in_jobs_of.
    unfold jobs. rewrite (nth_map_below _ Ys j []) by lia. cbn [nth]. f_equal. apply nth_error_nth.
    now rewrite nth_error_map, Found. }
  unfold covers. rewrite Jobs. split; intros (Length & Range & Each); do 2 (split; [assumption|]).
  - destruct (Each 0%nat _ eq_refl) as [Capacity Demand]. cbn [capacity demand] in *.
    rewrite received_count in Capacity by lia. split; [now apply INR_le, Capacity|].
    intros v p [d Found]%In_nth_error. rewrite <- (Load d v p) by assumption. apply Demand.
    now rewrite nth_error_map, Found.
  - destruct Each as [Capacity Demand]. intros [|[]] m [= <-]. cbn [capacity demand]. split.
    + intros c [= <-]. rewrite received_count by lia. now apply le_INR.
    + intros d need. rewrite nth_error_map. destruct (nth_error _ d) as [[v p]|] eqn:Found; intros [= <-].
      rewrite (Load d v p) by assumption. eapply Demand, nth_error_In, Found.
Qed.

Lemma output_is_subset eps k Ys g share a :
  covers (machines eps k g) (jobs eps Ys g) share a -> is_subset (length Ys) k (output a).
Proof.
  intros (<- & _ & Size & _)%covers_set. repeat split; [apply jobs_of_distinct| |assumption].
  apply Forall_forall. now intros j []%in_jobs_of.
Qed.

Lemma subset_as_assignment n k s : is_subset n k s -> Permutation (output (as_assignment n [s])) s.
Proof. intros (? & ? & _). apply (jobs_of_as_assignment n [s] 0); auto. now intros j [|[]]. Qed.

Lemma delta_range eps : is_eps eps -> Q2R (delta eps) = eps ^ 3 / 6 /\ 0 < delta eps <= eps ^ 2 /\
  eps ^ 2 <= 1.
Proof. intros [_ Eps]. unfold delta. to_R. assert (0 < eps ^ 2 <= 1) by nra. repeat split; nra. Qed.

Lemma load_near (eps E v : Q) Ys k s : is_prepared eps E Ys -> is_subset (length Ys) k s -> 0 <= v ->
  0 < F Ys s v /\ ln (1 / F Ys s v) <= rounded_load eps Ys s v <= (1 + delta eps / 16) * ln (1 / F Ys s v).
Proof.
  intros (Eps & _ & Support) Subset Sign. apply (subset_laws _ _ _ s) with (2 := Subset) in Support.
  clear Subset.
  pose proof (delta_range eps Eps) as (_ & Delta). destruct Eps as [_ Eps]. unfold rounded_load.
  induction s as [|j s IH]; cbn [F fold_right sum]; [rewrite ln_inverse, ln_1; lra|]. fold (F Ys s v).
  apply Forall_cons_iff in Support as [First [Positive Rest]%IH].
  pose proof (P_at_most_range eps E _ v First Sign).
  pose proof (log_bounds_spec (delta eps) (cdf (nth j Ys []) v)) as Bounds. cbv zeta in Bounds.
  rewrite Q2R_cdf in Bounds.
  assert (0 < P_at_most (nth j Ys []) v * F Ys s v) by nra.
  destruct Bounds as [_ Bounds]; [lra..|]. rewrite ln_inverse in Rest by lra.
  rewrite ln_inverse in Bounds by lra.
  rewrite ln_inverse, ln_mult by lra. unfold law in *. lra.
Qed.

Theorem lemma_4_2_holds : Section4.lemma_4_2.
Proof.
  intros eps E Ys k reference g Prepared Subset [Over _].
  pose proof (subset_as_assignment _ _ _ Subset) as Same.
  apply covers_set. split; [apply as_assignment_length|]. split; [apply (as_assignment_range _ [reference])|].
  split; [rewrite Same; apply Subset|]. intros v p [Sign Estimate]%(proj1 (dimensions_spec g))%Over.
  destruct (load_near eps E v Ys k reference Prepared Subset Sign) as (Positive & Load & _).
  unfold rounded_load in *. rewrite (sum_perm _ _ _ Same). pose proof (delta_range eps (proj1 Prepared)).
  pose proof (log_bounds_spec (delta eps) p) as Demand. pose proof (ln_inverse_falls (F Ys reference v) p).
  cbv zeta in Demand. lra.
Qed.

Lemma guess_in_range eps E Ys k reference g : is_prepared eps E Ys -> is_subset (length Ys) k reference ->
  describes eps E Ys reference g -> forall v p : Q, In (v, p) g -> 0 <= v /\ 0 < p <= 1.
Proof.
  intros Prepared Subset [Over _] v p [Sign Estimate]%Over.
  destruct (load_near eps E v Ys k reference Prepared Subset Sign). lra.
Qed.

Lemma instance_is_feasible eps E Ys k reference g : is_prepared eps E Ys ->
  is_subset (length Ys) k reference ->
  describes eps E Ys reference g -> is_feasible (machines eps k g) (jobs eps Ys g).
Proof.
  intros Prepared Subset Describes. split; [|eexists; now apply (lemma_4_2_holds eps E Ys k reference)].
  pose proof (guess_in_range _ _ _ _ _ _ Prepared Subset Describes) as Range.
  destruct Prepared as (Eps & _ & Support), (delta_range eps Eps) as [_ Delta], Eps as [_ Eps].
  assert (Signs : forall p : Q, 0 < p <= 1 ->
    0 <= fst (log_bounds (delta eps) p) /\ 0 <= snd (log_bounds (delta eps) p)).
  { intros p P. pose proof (ln_inverse_at_least p (proj1 P)).
    destruct (log_bounds_spec (delta eps) p) as [[? _] [? _]]; [lra..|]. split; nra. }
  apply all_numbers_nonneg. split; [|apply Forall_map; revert Support; apply Forall_impl; intros Y Support];
    (constructor; [|constructor]); apply Forall_map, Forall_forall;
    intros [v p] [Sign P]%(proj1 (dimensions_spec g))%Range; apply Signs; [assumption|].
  rewrite Q2R_cdf. pose proof (P_at_most_range eps E Y v Support Sign). cbn [fst]. lra.
Qed.

Theorem corollary_4_3_holds : Section4.corollary_4_3.
Proof.
  intros eps E Ys k g a Prepared Guess Covers s. pose proof (output_is_subset _ _ _ _ _ _ Covers) as Subset.
  apply covers_set in Covers as (_ & _ & _ & Covers). fold s in Subset, Covers. split; [assumption|].
  destruct (delta_range eps (proj1 Prepared)) as (Delta & Range).
  assert (Met : forall v p : Q, In (v, p) g -> 0 < F Ys s v /\
    (1 - delta eps) * ln (1 / p) <= ln (1 / F Ys s v)).
  { intros v p Critical. destruct (Guess v p Critical) as [Sign Estimate].
    destruct (proj2 (dimensions_spec g) v p Critical) as (w & q & Load%Covers & Higher & Same).
    destruct (load_near eps E v Ys k s Prepared Subset Sign) as [Positive _]. split; [assumption|].
    destruct (load_near eps E w Ys k s Prepared Subset) as (_ & _ & Near); [lra|].
    destruct (F_rises Ys s v w) as [Rises _];
      [eapply subset_laws; [eapply supported_laws, Prepared|eassumption]|assumption|].
    apply Rle_trans with (ln (1 / F Ys s w)); [|apply ln_inverse_falls; lra].
    destruct (log_bounds_spec (delta eps) q) as [[Demand _] _]; [lra..|]. rewrite <- Same in Demand.
    assert (0 <= ln (1 / p)) by (pose proof (ln_inverse_at_least p); lra).
    replace (eps ^ 3 / 12) with (delta eps / 2) in Load by lra. clear Delta Covers Guess.
    set (d := Q2R (delta eps)) in *. set (D := ln (1 / p)) in *. set (L := ln (1 / F Ys s w)) in *.
    assert ((1 - d / 2) * ((1 - d / 16) * D) <= (1 + d / 16) * L) by nra. assert (0 <= d * D) by nra.
    apply Rmult_le_reg_l with (1 + d / 16); nra. }
  split; intros v p Critical; destruct (Met v p Critical) as [Positive Load]; [|rewrite <- Delta; lra].
  destruct (Guess v p Critical) as [_ Estimate]. apply nearly_covered in Load; [nra|lra..].
Qed.
