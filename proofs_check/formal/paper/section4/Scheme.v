(** Section 4 from end to end. *)
From Exactstoch Require Export paper.section4.Greedy paper.section4.Preprocessing paper.section4.Guesses
  paper.section4.Equivalence paper.section4.Program.

Lemma mean_at_most_optimum Xs k best X : Forall is_prize Xs -> is_optimal Xs (S k) best -> In X Xs ->
  E X (fun x => x) <= subset_value Xs best.
Proof.
  intros Prizes [_ Best] Member. rewrite Forall_forall in Prizes. destruct (Prizes X Member) as [Law _].
  apply (In_nth _ _ []) in Member as (j & Job & <-). apply Rle_trans with (subset_value Xs [j]).
  - apply E_mono; [assumption|]. intros. apply Rmax_r.
  - apply Best. repeat split; [repeat constructor; easy|now constructor|simpl; lia].
Qed.

(** The losses of capping, rounding, mass at zero, CDF-equivalence and undoing the cap add up to 16 eps. *)
Lemma losses eps E OPT M capped_best capped :
  0 < eps <= 1 / 16 -> 0 < E <= OPT -> OPT <= 2 * E -> 0 <= M <= OPT -> 0 <= capped ->
  Rabs (capped_best - OPT) <= capped_best * OPT * (eps / E) -> Rabs (capped - M) <= capped * M * (eps / E) ->
  (1 - eps) * (capped_best - eps * E) - 10 * eps * E <= capped -> (1 - 16 * eps) * OPT <= M.
Proof.
  intros Eps Estimate Twice Value Sign Before After Loss. pose proof (times_quotient eps E (proj1 Estimate)).
  set (r := eps / E) in *. clearbody r. assert (0 < r) by nra. assert (0 < OPT * r <= 2 * eps) by nra.
  assert (M * r <= 2 * eps) by nra. assert (OPT - capped_best <= capped_best * (OPT * r)) by by_cases.
  assert (capped - M <= capped * (M * r)) by by_cases. clear Before After.
  assert ((1 - 2 * eps) * OPT <= capped_best)
    by (destruct (Rle_dec OPT capped_best); [|assert (0 <= capped_best)]; nra).
  assert (0 <= eps * OPT) by nra. assert (eps * E <= eps * OPT) by nra.
  assert ((1 - 3 * eps) * OPT <= capped_best - eps * E) by lra.
  assert ((1 - 14 * eps) * OPT <= capped) by nra.
  assert ((1 - 2 * eps) * capped <= M) by nra. nra.
Qed.

Theorem probemax_scheme_holds : Section4.probemax_scheme.
Proof.
  intros Xs k epsilon Prizes Epsilon eps E Ys. pose proof (prizes_are_laws Xs Prizes) as Laws.
  destruct (inner_eps_spec (64 # 3) epsilon) as [Eps Loss]; [lra|assumption|].
  change (inner_eps _ _) with eps in *.
  destruct (best_subset (length Xs) k (subset_value Xs)) as [best Optimal].
  pose proof Optimal as [Subset Best].
  pose proof (probemax_estimate_holds Xs k best Prizes Optimal) as Estimate. fold E in Estimate.
  assert (Length : length Ys = length Xs) by apply map_length.
  pose proof (subset_value_nonneg Xs Laws k) as Signs.
  cbv zeta in Signs. clearbody eps E. pose proof Eps as [_ Range].
  enough (exists g, In g (grid eps E Ys k) /\ is_feasible (machines eps k g) (jobs eps Ys g) /\
    forall a, covers (machines eps k g) (jobs eps Ys g) (1 - eps ^ 3 / 12) a ->
      is_subset (length Xs) k (output a) ->
      (1 - 16 * eps) * subset_value Xs best <= subset_value Xs (output a)) as (g & Listed & Feasible & Good).
  { exists g. split; [assumption|]. split; [assumption|]. intros a Covers.
    pose proof (output_is_subset _ _ _ _ _ _ Covers) as Output.
    rewrite Length in Output. split; [assumption|]. intros s ?%Best. specialize (Good a Covers Output).
    specialize (Signs best Subset). assert (16 * eps <= epsilon) by lra. nra. }
  destruct (Rle_dec E 0) as [Zero|Positive%Rnot_le_lt].
  { exists []. split; [apply in_or_app; left; destruct levels; now left|]. split.
    - split; [apply all_numbers_nonneg; split; [|apply Forall_map, Forall_forall]; repeat constructor|].
      exists (as_assignment (length Ys) [best]). apply covers_set. split; [apply as_assignment_length|].
      split; [apply (as_assignment_range _ [best])|].
      split; [|easy]. rewrite Length, (subset_as_assignment _ k); [apply Subset|assumption].
    - intros a _ ?%Signs. specialize (Signs best Subset). replace (subset_value Xs best) with 0; lra. }
  destruct (probemax_preprocessing_holds Xs eps E Prizes Eps Positive) as [Prepared Losses].
  { apply Forall_forall. intros X Member. destruct k as [|k].
    - destruct Subset as (_ & _ & Empty), best;
        [change (subset_value Xs []) with 0 in Estimate; lra|simpl in Empty; lia].
    - pose proof (mean_at_most_optimum Xs k best X Prizes Optimal Member).
      pose proof (times_quotient E eps (proj1 Range)).
      assert (0 < E / eps) by nra. assert (2 * E <= E / eps) by nra. lra. }
  fold Ys in Prepared, Losses. assert (Reference : is_subset (length Ys) k best) by now rewrite Length.
  destruct (probemax_guess_holds eps E Ys k best Prepared Reference) as [Describes Listed].
  set (g := read_guess _ _ _ _) in *.
  exists g. split; [assumption|]. split; [now apply (instance_is_feasible eps E Ys k best)|].
  intros a Covers Output.
  destruct (corollary_4_3_holds eps E Ys k g a Prepared) as (Chosen & Equivalent & _);
    [now apply (guess_in_range eps E Ys k best)|assumption|].
  destruct (lemma_4_1_holds eps E Ys k best g _ Prepared Reference Chosen Describes Equivalent) as [Near _].
  assert (Any : forall s, is_subset (length Xs) k s -> is_subset (length Xs) (length Xs) s).
  { intros s Legal. repeat split; try apply Legal. now apply (subset_incl _ k). }
  destruct (Losses best (Any _ Subset)) as (capped_best & Before & ?), (Losses _ (Any _ Output))
    as (capped & After & ?).
  pose proof (subset_value_nonneg Ys (supported_laws eps E Ys (proj2 (proj2 Prepared))) k _ Chosen) as Sign.
  cbv zeta in Sign.
  specialize (Best _ Output). specialize (Signs _ Output).
  apply (losses eps E _ _ capped_best capped); auto; lra.
Qed.
