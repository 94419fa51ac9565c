(** Lemma 2.2, Claims 2.4 and 2.5, and Lemma 2.3. *)
From Exactstoch Require Export paper.section2.Classes.

Lemma capped_sum {A} (f : A -> R) l : (forall a, In a l -> 0 <= f a) ->
  Rmin (sum f l) 1 <= sum (fun a => Rmin (f a) 1) l.
Proof.
  induction l as [|a l IH]; simpl; intros Signs; [by_cases|]. pose proof (Signs a (or_introl eq_refl)).
  assert (0 <= sum f l) by auto using sum_nonneg. specialize (IH (fun b H => Signs b (or_intror H))).
  by_cases.
Qed.

Section Draws.
Variable s : setting.
Hypothesis Valid : valid s.

Lemma fractional_range y i C j : fractional s y -> In i (machine_list s) -> In C (classes s) -> In j C ->
  0 <= y (i, j) <= 1.
Proof. intros Fractional ? ? ?. apply Fractional; eauto using class_jobs. Qed.

Lemma load_between y i d C low high : fractional s y -> In i (machine_list s) -> In C (classes s) ->
  (forall j, In j C -> low <= share s i d j <= high) ->
    low * count y i C <= load s y i d C <= high * count y i C.
Proof.
  intros Fractional Machine Class Range. rewrite load_value, count_value, <- !sum_scale.
  split; apply sum_le; intros j Job; destruct (Range j Job), (fractional_range y i C j); auto; nra.
Qed.

Lemma count_nonneg y i C : fractional s y -> In i (machine_list s) -> In C (classes s) -> 0 <= count y i C.
Proof. intros. rewrite count_value. apply sum_nonneg. intros. now apply (fractional_range y i C). Qed.

Lemma load_nonneg y i d C : fractional s y -> In i (machine_list s) -> In C (classes s) ->
  0 <= load s y i d C.
Proof. intros. destruct (load_between y i d C 0 1); auto using share_range. lra. Qed.

(** By P2, a draw satisfies S1 to S3. *)
Lemma draw_facts g y t Y : solves s g y -> is_rounding (job_graph s) y t -> possible (outcomes y t) Y ->
  fractional s Y /\ each_pair s (fun i C => INR (fewest (g i C)) <= count Y i C <= INR (most (g i C))).
Proof.
  intros [Fractional Pairs] Rounds [p Leaf]. destruct (p2 _ _ _ _ Rounds _ _ Leaf) as (_ & Binary & Degrees).
  split.
  - intros j Job. split; [intros i Machine; destruct (Binary (i, j)); [now apply job_edges|lra..]|].
    destruct (Degrees (map (fun i => (i, j)) (machine_list s))) with 1%Z as [_ Once].
    + apply in_or_app. left. apply in_map_iff. eauto.
    + unfold degree in Once. rewrite !sum_map in Once. now apply Once, Fractional.
  - intros i C Machine Class. destruct (Pairs i C Machine Class) as [[] _].
    specialize (Degrees _ (pair_vertex s i C Machine Class)). unfold degree in Degrees.
    rewrite !sum_map, <- !count_value in Degrees. split; now apply (near_nat _ _ _ Degrees).
Qed.

(** The reference, scaled by 1 - xi wherever its count is not guessed exactly. *)
Definition kept (x : weights) i C : Q := if qleb (count x i C) (whole (2 * K s)) then 1%Q else qsub 1 (xi s).
Definition class_of j := filter (fun k => if same_type (type_of s k) (type_of s j) then true else false)
  (job_list s).
Definition y_hat (x : weights) : weights := fun e => qmul (kept x (fst e) (class_of (snd e))) (x e).

Lemma class_of_member C j : In C (classes s) -> In j C -> class_of j = C.
Proof. intros (type & <- & _)%in_map_iff [_ Same]%filter_In. now destruct same_type as [<-|]. Qed.

Lemma y_hat_solves g x : describes s g x -> solves s g (y_hat x).
Proof.
  intros [Fractional Pairs]. pose proof (eps_range s Valid). pose proof (xi_value s).
  assert (Kept : forall i C, 1 - xi s <= kept x i C <= 1) by (intros; unfold kept; destruct qleb; to_R; lra).
  split.
  - intros j [Range Once]%Fractional.
    assert (Less : forall i, In i (machine_list s) -> 0 <= y_hat x (i, j) <= x (i, j)).
    { intros i ?%Range. unfold y_hat. simpl. to_R. specialize (Kept i (class_of j)). nra. }
    split; [intros i Machine; destruct (Range i), (Less i); auto; lra|].
    eapply Rle_trans; [apply sum_le; apply Less|exact Once].
  - intros i C Machine Class. destruct (Pairs i C Machine Class) as [Counts Loads]. split.
    + replace (Q2R (count (y_hat x) i C)) with (kept x i C * count x i C).
      * unfold kept. destruct (qleb_spec (count x i C) (whole (2 * K s))) as [Few|Few];
          rewrite Q2R_whole, mult_INR in Few; simpl (INR 2) in Few; to_R; pose proof (pos_INR (K s));
          destruct Counts as [|(? & -> & ?)]; nra.
      * rewrite !count_value, <- sum_scale. apply sum_ext. intros j Job. unfold y_hat. simpl. to_R.
        now rewrite (class_of_member C).
    + intros d Dimension Small. destruct (Loads d Dimension Small) as [Below _].
      replace (Q2R (load s (y_hat x) i d C)) with (kept x i C * load s x i d C).
      * pose proof (load_nonneg x i d C Fractional Machine Class). pose proof (Rmin_l (load s x i d C) 1).
        specialize (Kept i C). nra.
      * rewrite !load_value, <- sum_scale. apply sum_ext. intros j Job. unfold y_hat. simpl. to_R.
        rewrite (class_of_member C) by assumption. ring.
Qed.
End Draws.

Theorem lemma_2_2 : Section2.lemma_2_2.
Proof. intros s g x Valid Describes. eauto using y_hat_solves. Qed.

Theorem claim_2_4 : Section2.claim_2_4.
Proof.
  intros s g y t Valid Calibrated Solves Rounds i C Machine Class d Dimension Small.
  pose proof (rounds_total _ _ _ Rounds) as Total. pose proof (eps_range s Valid) as Eps.
  destruct (delta_facts s Valid) as [Delta _], (step_facts s Valid C Class) as (Step & Steps & Types).
  assert (Events : 1 <= mDT s).
  { apply member_counts in Machine, Dimension. unfold machine_list, dimension_list in *.
    rewrite seq_length in *.
    unfold mDT. assert (1 <= INR (length (machines s)) * INR (dimension_count s)) by nra. nra. }
  pose proof (proj2 (proj2 Solves i C Machine Class) d Dimension Small) as Mean. rewrite xi_value in Mean.
  pose proof (small_load_value s (g i C) d) as Guessed. set (S := Q2R (small_load _ _ _)) in *. clearbody S.
  destruct (nth d _ _) as [|k].
  { rewrite Pr_sure; auto; [enough (0 <= 1 / (2 * mDT s)) by lra; apply le_divided; lra|]. intros Y Leaf.
    destruct (draw_facts s g y t Y) as [Fractional _]; auto.
    pose proof (load_nonneg s Valid Y i d C Fractional Machine Class). rewrite Guessed. simpl. lra. }
  assert (Least : step s <= S) by (rewrite Guessed, S_INR; pose proof (pos_INR k); nra). clear Guessed.
  set (a := fun e : nat * nat => share s i d (snd e) / delta s).
  assert (Scaled : forall Y : weights, load s Y i d C = delta s * sum (fun e =>
    a e * Y e) (map (pair i) C) :> R).
  { intros. rewrite load_value, sum_map, <- sum_scale. apply sum_ext. intros. unfold a. simpl. field. lra. }
  rewrite Scaled in Mean. set (lambda := sum _ _) in Mean.
  assert (Tail := lower_tail _ y t _ a lambda (eps s / 2) (job_graph_bipartite s) Rounds
    (pair_vertex s i C Machine Class)).
  apply Rle_ge. eapply Rle_trans; [|apply (Pr_le _
    (fun Y : weights => ~ sum (fun e => a e * Y e) (map (pair i) C) <= (1 - eps s / 2) * lambda)); auto].
  - rewrite Pr_not by assumption. apply Rplus_le_compat_l, Ropp_le_contravar.
    eapply Rle_trans; [apply Tail; [|apply Rle_refl|lra]|].
    + intros e (j & <- & Job)%in_map_iff. pose proof (share_range s Valid i d j).
      apply (proj1 (small_shares s i d C) Small) in Job.
      split; [apply le_divided|apply divided_le]; simpl; lra.
    + replace (1 / _) with (exp (- ln (2 * mDT s))) by (rewrite exp_Ropp, exp_ln; lra). apply exp_le.
      apply Ropp_le_contravar, (Rmult_le_reg_r (16 * T s * delta s)); [nra|]. unfold calibrated in Calibrated.
      assert (step s <= 2 * delta s * lambda) by nra.
      assert (Enough : eps s <= 2 * delta s * lambda * T s) by nra.
      apply (Rmult_le_compat_l (eps s ^ 2)) in Enough; [lra|nra].
  - intros Y _ Above%Rnot_le_lt. rewrite Scaled. apply (Rmult_lt_compat_l (delta s)) in Above; auto.
    apply (Rmult_le_compat_l (1 - eps s / 2)) in Mean; [|lra].
    assert (0 <= eps s * eps s * S) by (apply Rmult_le_pos; nra).
    lra.
Qed.

Theorem claim_2_5 : Section2.claim_2_5.
Proof.
  intros s g x y t Valid [Reference Pairs] Solves Rounds Y p Leaf i C Machine Class d Dimension Large.
  destruct (draw_facts s g y t Y) as [Fractional Counts]; auto; [now exists p|].
  destruct (large_shares s Valid i d C) as (least & Above & Range); auto.
  destruct (load_between s Y i d C _ _ Fractional Machine Class Range) as [Drawn _].
  destruct (load_between s x i d C _ _ Reference Machine Class Range) as [_ Wanted].
  pose proof (eps_range s Valid).
  destruct (delta_facts s Valid) as (? & ? & ?), (Counts i C Machine Class) as [Fewest _].
  apply Rle_ge. apply -> divided_le; [|lra].
  destruct (Pairs i C Machine Class) as [[(_ & Exact & _)|(_ & Rough & _)] _].
  - eapply Rle_trans; [apply Rmin_l|]. assert (least * count x i C <= load s Y i d C) by nra. nra.
  - eapply Rle_trans; [apply Rmin_r|]. rewrite Rough in Fewest. assert (1 <= least * count Y i C) by nra. nra.
Qed.

Theorem lemma_2_3 : Section2.lemma_2_3.
Proof.
  intros s g x y t Valid Calibrated Describes Solves Rounds. pose proof (rounds_total _ _ _ Rounds) as Total.
  pose proof (eps_range s Valid) as Eps.
  set (lucky := fun '(i, d, C) Y => small s i d C = true ->
    load s Y i d C >= (1 - eps s) * small_load s (g i C) d).
  set (events := list_prod (list_prod (machine_list s) (dimension_list s)) (classes s)).
  assert (Events : INR (length events) = mDT s).
  { unfold events, machine_list, dimension_list. now rewrite !prod_length, !seq_length, !mult_INR. }
  apply Rle_ge. eapply Rle_trans; [|eapply Rle_trans;
    [apply (union_bound _ lucky events (1 / (2 * mDT s)) Total)|]].
  - rewrite Events. destruct (Req_dec (mDT s) 0) as [->|]; [lra|right; now field].
  - intros [[i d] C] [[Machine Dimension]%in_prod_iff Class]%in_prod_iff. simpl.
    destruct (small s i d C) eqn:Small.
    + eapply Rle_trans; [apply Rge_le, (claim_2_4 s g y t); eauto|]. apply Pr_le; auto.
    + rewrite Pr_sure by easy. pose proof (pos_INR (length events)) as [|Zero]; rewrite Events in *.
      * enough (0 <= 1 / (2 * mDT s)) by lra. apply le_divided; lra.
      * rewrite <- Zero, Rmult_0_r. unfold Rdiv. rewrite Rinv_0. lra.
  - apply Pr_le; auto. intros Y [p Leaf] Lucky i d Machine Dimension.
    assert (Split : forall z, load s z i d (job_list s) = sum (fun C => load s z i d C) (classes s) :> R).
    { intros. rewrite load_value, by_classes. apply sum_ext. intros. now rewrite load_value. }
    rewrite !Split. intros Met.
    assert (Signs : forall C, In C (classes s) -> 0 <= load s x i d C) by (intros; apply load_nonneg, H;
      auto; apply Describes).
    pose proof (capped_sum _ _ Signs) as Capped. apply Rle_ge.
    apply Rle_trans with (sum (fun C => (1 - eps s) * (Rmin (load s x i d C) 1 - step s)) (classes s)).
    + rewrite sum_scale, sum_minus, sum_const. fold (T s).
      assert (T s * step s <= eps s).
      { rewrite step_value. destruct (Req_dec (T s) 0) as [->|]; [lra|right; now field]. }
      assert (1 - eps s ^ 2 <= Rmin (sum (fun C => load s x i d C) (classes s)) 1) by (apply Rmin_glb; nra).
      apply Rle_trans with ((1 - eps s) * (1 - eps s ^ 2 - eps s)); [nra|apply Rmult_le_compat_l; lra].
    + apply sum_le. intros C Class. destruct (small s i d C) eqn:Small.
      * assert (Event : lucky (i, d, C) Y) by (apply Lucky; unfold events; auto using in_prod).
        specialize (Event Small). destruct (proj2 (proj2 Describes i C Machine Class) d Dimension Small). nra.
      * pose proof (claim_2_5 s g x y t Valid Describes Solves Rounds Y p Leaf i C Machine Class d Dimension
          Small) as Large.
        apply Rge_le in Large. eapply Rle_trans; [|exact Large]. apply -> le_divided; [|lra].
        assert (0 <= Rmin (load s x i d C) 1) by (apply Rmin_glb; auto; lra).
        destruct (step_facts s Valid C Class) as [? _]. assert (0 <= eps s * eps s <= 1) by nra. nra.
Qed.
