(** Lemma 6.5: independent coins round a vertex of the LP. *)
From Exactstoch Require Export paper.section6_2.Relaxation paper.section6_2.Steps.

Section Draws.
Variable chance : nat -> Q.

Lemma average_draws j l f : average (draws chance (j :: l)) f =
  chance j * average (draws chance l) (fun S => f (j :: S)) + (1 - chance j) * average (draws chance l) f.
Proof. simpl. rewrite average_app, !average_scaled. to_R. unfold average. now rewrite sum_map. Qed.

Lemma average_none f : average (draws chance []) f = f [].
Proof. unfold average. simpl. to_R. ring. Qed.

Lemma draw_facts l : NoDup l -> (forall j, In j l -> 0 <= chance j <= 1) ->
  forall S p, In (S, p) (draws chance l) -> 0 <= p /\ NoDup S /\ incl S l.
Proof.
  induction 1 as [|j l Fresh _ IH]; intros Range S p;
    [intros [[= <- <-]|[]]; to_R; repeat split; lra || constructor || easy|].
  pose proof (Range j (in_eq _ _)). specialize (IH (fun i H => Range i (or_intror H))).
  intros [(? & [= <- <-] & ([] & <- & (? & ? & ?)%IH)%in_map_iff)%in_map_iff|
    ([] & [= <- <-] & (? & ? & ?)%IH)%in_map_iff]%in_app_or.
  all: simpl; to_R; repeat split; auto with datatypes; nra || constructor; auto.
Qed.

Lemma draws_total l : NoDup l -> (forall j, In j l -> 0 <= chance j <= 1) -> total_chances (draws chance l).
Proof.
  intros Distinct Range. split; [intros S p ?%draw_facts; tauto|]. clear.
  induction l as [|j l IH]; [apply average_none|rewrite average_draws, IH; ring].
Qed.

Lemma draws_trials r (p : nat -> R) l : forall n,
  average (draws chance l) (fun S => trials r (map p S) n) = trials r (map (fun j => chance j * p j) l) n.
Proof.
  induction l as [|j l IH]; intros n; [apply average_none|]. rewrite average_draws. cbn [map trials].
  rewrite average_plus, !average_scale, !IH. ring.
Qed.

(** A draw is as large as the support only by being the support. *)
Lemma largest_draw test l : (forall j, In j l -> test j = false -> Q2R (chance j) = 0) ->
  forall size f, (length (filter test l) <= size)%nat ->
  average (draws chance l) (fun S => one_if (size <= length S)%nat * f S) =
  one_if (size = length (filter test l)) * product (fun j => chance j) (filter test l) * f (filter test l).
Proof.
  induction l as [|j l IH]; intros Support size f;
    [rewrite average_none; simpl; intros; all_cases; lia || ring|].
  specialize (IH (fun i H => Support i (or_intror H))). rewrite average_draws. cbn [filter].
  destruct (test j) eqn:Test; cbn [length product fold_right]; intros Size; rewrite (IH size f) by lia.
  - rewrite (average_ext _ _ (fun S => one_if (size - 1 <= length S)%nat * f (j :: S))) by (intros;
      all_cases; lia || ring).
    rewrite IH by lia. unfold product. all_cases; lia || ring.
  - rewrite (Support j); auto using in_eq. ring.
Qed.
End Draws.

Lemma product_scaled {A} c (f : A -> R) l : product (fun a => c * f a) l = c ^ length l * product f l.
Proof. induction l as [|a l IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma product_perm {A} (f : A -> R) l l' : Permutation l l' -> product f l = product f l'.
Proof. induction 1; simpl; congruence || ring. Qed.

Lemma rarely_all eps n : 0 < eps <= 1 -> 5 / 2 * (eps * INR n) * (1 - eps) ^ n <= 1.
Proof.
  intros Eps. assert (Sign : 0 <= eps * INR n) by (pose proof (pos_INR n); nra).
  assert (Power : forall z m, 0 <= 1 + z -> (1 + z) ^ m <= exp (z * INR m)).
  { intros z m ?. eapply Rle_trans; [apply pow_incr; split; [|apply exp_ineq1_le]; auto|].
    rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. rewrite ln_exp, Rmult_comm. lra. }
  assert (E : 5 / 2 <= exp 1).
  { replace 1 with (1 / 8 * INR 8) by (simpl; lra). eapply Rle_trans; [|apply Power]; lra. }
  replace 1 with (exp 1 * exp (eps * INR n - 1) * exp (- eps * INR n)) at 2 by (rewrite <- !exp_plus,
    <- exp_0; f_equal; rewrite exp_0; ring).
  apply Rmult_le_compat; [nra|apply pow_le; lra| |apply Power; lra].
  pose proof (exp_ineq1_le (eps * INR n - 1)). nra.
Qed.

Section LargeR.
Variables (Xs : list law) (k r : nat) (eps : Q) (x : nat -> Q) (y : nat -> Q * Q -> R).
Hypotheses (Laws : Forall is_law Xs) (Eps : 0 < eps <= 1 / 2) (Large : 1 / 2 <= eps * INR r).
Hypothesis Vertex : optimal_vertex Xs k r (fun i => x i) y.
Notation all := (seq 0 (length Xs)).
Notation LP := (lp_value Xs y).
Let chance i := ((1 - eps) * x i)%Q.
Let law_of_draw := draws chance all.

Lemma x_range i : In i all -> 0 <= x i <= 1.
Proof. intros ?%in_seq. apply Vertex. lia. Qed.

Lemma chance_range i : In i all -> 0 <= chance i <= 1.
Proof. intros ?%x_range. unfold chance. to_R. nra. Qed.

Lemma draw_is_set S : possible law_of_draw S -> NoDup S /\ Forall (fun i => i < length Xs)%nat S.
Proof.
  intros [p (_ & ? & Part)%draw_facts]; auto using seq_NoDup, chance_range. split; auto. apply Forall_forall.
  intros i ?%Part%in_seq. lia.
Qed.

Let Total : total_chances law_of_draw := draws_total chance all (seq_NoDup _ _) chance_range.
Let kappa := (1 - eps) * (1 - / (4 * (eps * INR r))).

Lemma kappa_range : 0 <= 1 - / (4 * (eps * INR r)) <= 1.
Proof. assert (/ (4 * (eps * INR r)) * (4 * (eps * INR r)) = 1) by (field; nra). nra. Qed.

Lemma level_average t :
  kappa * over_atoms Xs (fun i a => y i a * one_if (t <= fst a)) <=
  average law_of_draw (fun S => trials r (map (fun i => reach t (nth i Xs [])) S) 0).
Proof.
  unfold law_of_draw. rewrite draws_trials. set (p := fun i => reach t (nth i Xs [])).
  set (m := sum (fun i => x i * p i) all).
  assert (Range : forall i, In i all -> 0 <= x i * p i <= 1).
  { intros i Member. pose proof (x_range i Member). apply in_seq in Member.
    assert (0 <= p i <= 1) by (apply tail_range, Forall_nth; auto; lia). nra. }
  destruct Vertex as ((_ & Budget & Each) & _). set (kept := over_atoms _ _).
  assert (Kept : 0 <= kept /\ kept <= m /\ kept <= over_atoms Xs y).
  { split; [apply sum_nonneg|split; apply sum_le]; intros i [_ [_ Atoms]%Each]%in_seq; unfold p, reach, E;
      rewrite <- ?sum_scale.
    all: (apply sum_nonneg || apply sum_le); intros a ?%Atoms; all_cases; lra. }
  assert (exists c, 0 <= c <= 1 /\ kept = c * m) as (c & Scale & Part).
  { destruct (Req_dec m 0); [exists 0; lra|]. exists (kept / m).
    split; [split; [apply le_divided|apply divided_le]; lra|now field]. }
  assert (Smaller : forall i, In i all -> 0 <= (1 - eps) * c * (x i * p i) <= chance i * p i /\
    chance i * p i <= 1).
  { intros i ?%Range. unfold chance. to_R. assert (0 <= (1 - eps) * c <= 1 - eps) by nra. nra. }
  rewrite <- (Rplus_0_r (trials _ _ _)). eapply Rle_trans; [|apply (replaces_map r _ _ all Smaller)].
  eapply Rle_trans; [|apply (with_room r (eps * INR r)); [apply chances_map; intros i ?%Smaller; lra|lra|]].
  all: rewrite sum_map, sum_scale; fold m; rewrite (Rmult_assoc _ c), <- Part; unfold kappa; nra.
Qed.

(** On ever finer staircases the LP's value is the sum of its levels. *)
Lemma average_value : kappa * LP <= average law_of_draw (top_value Xs r).
Proof.
  apply le_epsilon. intros gap Gap. assert (Kept : 0 < INR r) by nra. set (width := gap / INR r).
  assert (Width : 0 < width) by now apply Rdiv_lt_0_compat.
  assert (Loss : width * INR r = gap) by (unfold width; field; lra).
  assert (exists top, forall a : Q * Q, In a (concat Xs) -> fst a <= top) as [top Top].
  { destruct (largest_first (fun a : Q * Q => fst a) (concat Xs)) as [->|(a & ? & Same & ?)]; [now exists 0|].
    exists (fst a). intros b. rewrite Same. intros [<-|]; auto. lra. }
  destruct (archimedes width top Width) as [N Enough]. destruct Vertex as ((_ & Budget & Each) & _).
  set (level := fun d => over_atoms Xs (fun i a => y i a * one_if (INR d * width <= fst a))).
  assert (Levels : LP <= sum (fun d => width * level d) (seq 1 N) + width * over_atoms Xs y).
  { unfold level, over_atoms. rewrite sum_scale, sum_swap, <- !sum_scale, <- sum_plus. apply sum_le.
    intros i [_ Known]%in_seq.
    rewrite sum_swap, <- !sum_scale, <- sum_plus. apply sum_le. intros a Atom.
    destruct (proj2 (Each i Known) a Atom) as [Sign _].
    assert (fst a <= top) by (apply Top, in_concat; eauto using nth_In).
    destruct (stairs_spec width N (fst a) Width) as [[Near _] _].
    unfold stairs in Near. rewrite sum_scale in *. set (steps := sum _ _) in *.
    assert (fst a <= width * steps + width) by by_cases. nra. }
  assert (Drawn : sum (fun d => kappa * (width * level d)) (seq 1 N) <= average law_of_draw (top_value Xs r)).
  { apply Rle_trans with (average law_of_draw (fun S =>
      sum (fun d => width * trials r (map (fun i => reach (INR d * width) (nth i Xs [])) S) 0) (seq 1 N))).
    - rewrite average_sum. apply sum_le. intros d _. rewrite average_scale.
      pose proof (level_average (INR d * width)). unfold level. nra.
    - apply average_le; auto. intros S [_ Chosen%(laws_of_all is_law _ _ Laws)]%draw_is_set.
      unfold top_value. rewrite top_positive.
      rewrite <- (Rplus_0_r (top_of _ _ _)), <- (Rmult_0_r (INR r)).
      eapply Rle_trans; [|apply (top_le r _ Chosen (stairs width N));
        [lra|intros v; destruct (stairs_spec width N v Width) as [? _]; by_cases]].
      rewrite top_stairs by assumption. apply sum_le. intros. unfold laws_of. rewrite map_map. lra. }
  rewrite sum_scale in Drawn. assert (0 <= kappa <= 1) by (pose proof kappa_range; unfold kappa; nra).
  assert (LP <= sum (fun d => width * level d) (seq 1 N) + gap) by nra. nra.
Qed.

Lemma feasible_bound S : is_subset (length Xs) k S -> top_value Xs r S <= LP.
Proof. intros (? & ? & ?%le_INR). rewrite <- (Rmult_1_l (top_value _ _ _)). eapply lp_bound; eauto; lra. Qed.

Lemma lp_nonneg : 0 <= LP.
Proof. apply (feasible_bound []). repeat constructor. simpl. lia. Qed.

Let support := filter (fun i => qltb 0 (x i)) all.

Lemma support_shape : (k < length support)%nat -> length support = S k /\ (r < k)%nat /\
  product (fun i => x i) support <= 1 / 4.
Proof.
  intros Many. pose proof (filter_split (fun i => qltb (x i) 1) support) as Parts.
  set (fractions := filter _ support) in Parts. set (ones := filter _ support) in Parts.
  assert (Ones : forall i, In i ones -> Q2R (x i) = 1).
  { intros i [[?%x_range _]%filter_In Test]%filter_In. destruct (qltb_spec (x i) 1); [easy|].
    rewrite Q2R_1 in *. lra. }
  assert (Split : Forall (split_up Xs (fun i => x i)) fractions).
  { apply Forall_forall. intros i [[?%in_seq ?]%filter_In ?]%filter_In. to_R. split; [lia|lra]. }
  assert (Sum : sum (fun i => x i) fractions + INR (length ones) <= INR k).
  { rewrite <- (Rmult_1_r (INR (length ones))), <- sum_const, <- (sum_ext _ _ _ Ones), <- sum_app,
      <- (sum_perm _ _ _ Parts).
    eapply Rle_trans; [|apply Vertex].
    rewrite (sum_perm _ _ _ (filter_split (fun i => qltb 0 (x i)) all)), sum_app. fold support.
    rewrite <- (Rplus_0_r (sum _ support)) at 1. apply Rplus_le_compat_l, sum_nonneg.
    intros i [?%x_range _]%filter_In. lra. }
  destruct (vertex_shape Xs k r Laws _ y Vertex fractions) as [Two Tight]; auto;
    [apply NoDup_filter, NoDup_filter, seq_NoDup|].
  rewrite (product_perm _ _ _ Parts). rewrite Parts, app_length in *. clear Parts.
  pose proof (le_INR _ _ Many) as Over. rewrite S_INR, plus_INR in Over.
  destruct fractions as [|i [|j [|]]]; rewrite ?Forall_cons_iff in Split; unfold split_up in Split;
    simpl in *; try lia; try lra.
  assert (length ones < k)%nat as Few by (apply INR_lt; lra). split; [lia|]. split; auto.
  rewrite (product_ones _ _ Ones).
  pose proof (pow2_ge_0 (x i - x j)). nra.
Qed.

Lemma overflow : Pr law_of_draw (fun S => k < length S)%nat <= 1 / 4 /\
  average law_of_draw (fun S => one_if (k < length S)%nat * top_value Xs r S) <= LP / (10 * (eps * INR r)).
Proof.
  assert (Size : (length support <= S k)%nat) by (pose proof support_shape; lia).
  assert (Zero : forall j, In j all -> qltb 0 (x j) = false -> Q2R (chance j) = 0).
  { intros j ?%x_range. unfold chance. destruct (qltb_spec 0 (x j)); [easy|]. to_R. rewrite Q2R_0 in *. nra. }
  rewrite Pr_average, (average_ext _ _ (fun S => one_if (k < length S)%nat * 1)) by (intros; ring).
  unfold law_of_draw, lt. rewrite !(largest_draw chance _ all Zero (S k)) by assumption. fold support.
  pose proof lp_nonneg.
  all_cases; [|split; [lra|apply -> le_divided; lra]].
  destruct support_shape as (Length & Loose%lt_INR & Quarter); [lia|].
  rewrite (product_ext _ (fun i => (1 - eps) * x i)), product_scaled,
    Length by (intros; unfold chance; now to_R).
  assert (0 <= product (fun i => x i) support <= product (fun i => x i) support) as [Sign _].
  { apply product_le. intros i [?%x_range _]%filter_In. lra. }
  assert (Power : 0 <= (1 - eps) ^ S k <= 1) by (split;
    [apply pow_le|rewrite <- (pow1 (S k)) at 2; apply pow_incr]; lra).
  split; [nra|]. pose proof (rarely_all eps (S k)) as Rare. rewrite S_INR in Rare. pose proof (pos_INR r).
  assert (Worth : INR k / (INR k + 1) * top_value Xs r support <= LP).
  { eapply lp_bound; eauto; [apply NoDup_filter, seq_NoDup|apply Forall_forall;
      intros i [?%in_seq _]%filter_In; lia| |].
    - split; [apply le_divided|apply divided_le]; lra.
    - rewrite Length, S_INR. right. field. lra. }
  apply -> le_divided; [|lra]. set (M := top_value _ _ _) in *. set (p := product _ _) in *.
  set (all_fall := _ ^ _) in *.
  assert (Weight : 0 <= all_fall * p * (10 * (eps * INR r)) <= INR k / (INR k + 1)).
  { split; [apply Rmult_le_pos; nra|]. apply -> le_divided; [|lra].
    assert (0 <= p * INR r <= INR k / 4) by nra.
    assert (5 / 2 * (eps * (INR k + 1)) * all_fall <= 1) by (apply Rare; lra). nra. }
  destruct (Rle_dec 0 M); nra.
Qed.

Lemma success : INR r * (2 * eps) ^ 3 > 1 ->
  1 / 20 <= Pr law_of_draw (fun S => is_subset (length Xs) k S /\ top_value Xs r S >= (1 - 2 * eps) * LP).
Proof.
  intros Larger. destruct overflow as [Rare Cost]. set (good := fun S => _ /\ _).
  destruct lp_nonneg as [Positive|Zero].
  - assert (Markov : average law_of_draw (fun S =>
      top_value Xs r S - one_if (k < length S)%nat * top_value Xs r S) <=
      average law_of_draw (fun S => (1 - 2 * eps) * LP + 2 * eps * LP * one_if (good S))).
    { apply average_le; auto. intros S []%draw_is_set.
      cases (k < length S)%nat; [assert (0 < eps * LP) by nra; all_cases; nra|].
      assert (Feasible : is_subset (length Xs) k S) by (repeat split; auto; lia).
      pose proof (feasible_bound S Feasible).
      all_cases; [lra|]. apply Rnot_lt_le. intros ?. apply Case0. split; [auto|lra]. }
    rewrite average_minus, average_plus, average_const, average_scale, <- Pr_average in Markov by assumption.
    pose proof average_value as Mean. unfold kappa, Rdiv in *. rewrite (Rinv_mult 4) in Mean.
    rewrite (Rinv_mult 10) in Cost.
    set (w := / (eps * INR r)) in *. assert (Inverse : w * (eps * INR r) = 1) by (unfold w; field; nra).
    assert (0 < w) by nra. assert (w <= 8 * eps ^ 2) by nra.
    assert (w * ((1 - eps) / 4 + 1 / 10) <= 9 / 10 * eps).
    { assert (8 * eps * ((1 - eps) / 4 + 1 / 10) <= 9 / 10) by nra.
      apply Rle_trans with (8 * eps ^ 2 * ((1 - eps) / 4 + 1 / 10)); nra. }
    apply (Rmult_le_reg_l (2 * eps * LP)); [nra|].
    change (fun a => top_value Xs r a) with (top_value Xs r) in Markov. nra.
  - apply Rle_trans with (Pr law_of_draw (fun S => ~ (k < length S)%nat));
      [rewrite Pr_not by assumption; lra|].
    apply Pr_le; auto. intros S [? Known]%draw_is_set Fits. split; [repeat split; auto; lia|].
    rewrite <- Zero, Rmult_0_r.
    unfold top_value. rewrite top_positive. now apply Rle_ge, top_nonneg, (laws_of_all is_law).
Qed.
End LargeR.

Theorem lemma_6_5 : Section6_2.lemma_6_5.
Proof.
  intros Xs k r eps x y Laws Eps Large Vertex feasible. split; [intros; eapply feasible_bound; eauto|].
  apply Rle_ge, success; auto. assert (0 <= eps * INR r) by (pose proof (pos_INR r); nra).
  assert (0 <= eps * eps <= 1 / 4) by nra. nra.
Qed.
