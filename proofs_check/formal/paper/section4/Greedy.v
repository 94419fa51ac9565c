(** Section 4.1: the greedy set is worth 5/9 of the optimum, so its shortened value is a good estimate. *)
From Exactstoch Require Export paper.section4.Maxima paper.section4.Logarithms.

Lemma gains_fall Gs Ss : Forall is_law Gs -> Forall is_law Ss -> forall b,
  expected_max (Gs ++ Ss) b <= expected_max Gs b + sum
    (fun X => expected_max (Gs ++ [X]) b - expected_max Gs b) Ss.
Proof.
  intros Laws More. induction Laws as [|G Gs Law _ IH]; intros b; cbn [app].
  - induction More as [|X Ss Law More IH]; [simpl; lra|]. pose proof (max_cons X Ss b Law More).
    cbn [sum expected_max] in *. change (fun v => Rmax b v) with (Rmax b) in *. lra.
  - cbn [expected_max]. eapply Rle_trans; [apply E_mono; [assumption|intros; apply IH]|].
    rewrite E_plus, (E_sum G (fun X v => expected_max (Gs ++ [X]) (Rmax b v) - expected_max Gs (Rmax b v))).
    right. f_equal. apply sum_ext. intros. apply E_minus.
Qed.

Lemma first_best_spec f l :
  match first_best f l with Some j => In j l /\ forall i, In i l -> Q2R (f i) <= f j | None => l = [] end.
Proof.
  induction l as [|a l IH]; [easy|]. simpl. destruct (first_best f l) as [j|].
  - destruct IH as [Among Best], (qltb_spec (f a) (f j)); (split; [auto|]); intros i [<-|?%Best]; lra.
  - subst l. split; [auto|]. intros i [<-|[]]. lra.
Qed.

Section Greedy.
Variable Xs : list law.
Hypothesis Laws : Forall is_law Xs.
Let M := subset_value Xs.

Lemma greedy_is_subset k : is_subset (length Xs) k (greedy Xs k).
Proof.
  induction k as [|k (Distinct & Below & Size)]; [repeat constructor|]. cbn [greedy].
  set (others := filter _ _). set (f := fun j => mean_of_max _ _).
  pose proof (first_best_spec f others) as Best.
  destruct first_best as [j|]; [|repeat split; auto]. destruct Best as [[?%in_seq New]%filter_In _].
  repeat split; [constructor|constructor|simpl]; auto; try lia. intros Old%existsb_eqb.
  now rewrite Old in New.
Qed.

(** What any set of k has above the chosen ones is at most k times the next gain. *)
Lemma greedy_step k s t : is_subset (length Xs) k s ->
  M s - M (greedy Xs t) <= INR k * (M (greedy Xs (S t)) - M (greedy Xs t)).
Proof.
  intros (Distinct & Below & Size). destruct (greedy_is_subset t) as (_ & Chosen & _). cbn [greedy].
  set (G := greedy Xs t) in *. set (is_new := fun j => negb _). set (f := fun j => mean_of_max _ _).
  pose proof (first_best_spec f (filter is_new (seq 0 (length Xs)))) as Best.
  set (next := match first_best _ _ with Some _ => _ | _ => _ end).
  pose proof (laws_of_all _ Xs G Laws Chosen) as OfG. set (new := filter is_new s).
  assert (New : Forall (fun j => j < length Xs)%nat new) by now apply (incl_Forall (incl_filter _ _)).
  assert (Worth : forall j, Q2R (f j) = M (j :: G)) by (intros; unfold f; now rewrite Q2R_mean_of_max, Q2R_0).
  assert (Next : M G <= M next /\ forall j, In j new -> M (j :: G) <= M next).
  { assert (Among : incl new (filter is_new (seq 0 (length Xs)))).
    { intros j [Member ?]%filter_In. rewrite Forall_forall in Below. apply Below in Member.
      apply filter_In. split; [apply in_seq; lia|assumption]. }
    unfold next. destruct first_best as [i|]; [|rewrite Best in Among; split; [lra|now intros j ?%Among]].
    destruct Best as [[?%in_seq _]%filter_In Best]. split; [|intros; rewrite <- !Worth; auto].
    apply max_cons; [apply Forall_nth; [assumption|lia]|assumption]. }
  destruct Next as [Rises Next]. assert (Union : M s <= M (G ++ new)).
  { destruct (NoDup_completes s Distinct (G ++ new)) as [more More].
    { intros j Member. rewrite in_app_iff. unfold new, is_new. rewrite filter_In, <- (existsb_eqb j G).
      destruct existsb; auto. }
    rewrite Permutation_app_comm in More. unfold M, subset_value.
    rewrite <- (max_perm _ _ (Permutation_map _ More)).
    assert (All : Forall is_law (laws_of Xs (more ++ s)))
      by (apply laws_of_all; [|rewrite More; apply Forall_app]; auto).
    clear More. induction more as [|j more IH]; [simpl; lra|]. apply Forall_cons_iff in All as [Law All].
    eapply Rle_trans; [now apply IH|now apply max_cons]. }
  pose proof (gains_fall _ _ OfG (laws_of_all _ Xs new Laws New) 0) as Gains. unfold laws_of in Gains.
  rewrite <- map_app, sum_map in Gains. change (expected_max (map _ G) 0) with (M G) in Gains.
  change (expected_max (map _ (G ++ new)) 0) with (M (G ++ new)) in Gains. set (total := sum _ new) in Gains.
  assert (total <= INR (length new) * (M next - M G)).
  { rewrite <- sum_const. apply sum_le. intros j ?%Next.
    rewrite <- (max_perm _ _ (Permutation_cons_append _ _)).
    change (M (j :: G) - M G <= M next - M G). lra. }
  assert (INR (length new) <= INR k); [|nra].
  apply le_INR. rewrite <- Size. apply NoDup_incl_length; [now apply NoDup_filter|apply incl_filter].
Qed.

Lemma subset_value_nonneg k s : is_subset (length Xs) k s -> 0 <= M s.
Proof. intros. eapply max_at_least, subset_laws; eauto. Qed.

Lemma greedy_value k s : is_subset (length Xs) k s -> 5 / 9 * M s <= M (greedy Xs k).
Proof.
  intros Subset. pose proof (subset_value_nonneg k s Subset) as Sign. destruct (Nat.eq_dec k 0) as [->|Some].
  { pose proof (greedy_step 0 s 0 Subset) as Step. simpl INR in Step. lra. }
  assert (K : 1 <= INR k) by (apply (le_INR 1); lia). pose proof (times_quotient 1 (INR k)).
  set (r := 1 / INR k) in *.
  assert (R : 0 < r <= 1) by nra.
  assert (Gap : forall t, M s - M (greedy Xs t) <= exp (- (INR t * r)) * M s).
  { induction t as [|t IH]; [change (M (greedy Xs 0)) with 0; simpl; rewrite Rmult_0_l, Ropp_0, exp_0; lra|].
    pose proof (greedy_step k s t Subset) as Step. apply (Rmult_le_compat_l r) in Step; [|lra].
    rewrite <- Rmult_assoc in Step. replace (r * INR k) with 1 in Step by lra.
    pose proof (exp_tangent (- (INR t * r)) (- (INR (S t) * r))) as Tangent. rewrite S_INR in *. nra. }
  specialize (Gap k). replace (- (INR k * r)) with (- 1) in Gap by lra.
  pose proof (exp_tangent (- 1) (- 1 / 2)). pose proof (exp_tangent (- 1 / 2) 0) as Half.
  rewrite exp_0 in Half. nra.
Qed.

End Greedy.

Theorem probemax_estimate_holds : Section4.probemax_estimate.
Proof.
  intros Xs k best Laws%prizes_are_laws [Subset Best]. specialize (Best _ (greedy_is_subset Xs k)).
  pose proof (greedy_value Xs Laws k best Subset). unfold greedy_estimate, short_estimate. rewrite Q2R_reduce.
  set (value := mean_of_max _ _).
  assert (Q2R value = subset_value Xs (greedy Xs k)) by (unfold value; now rewrite Q2R_mean_of_max, Q2R_0).
  pose proof (subset_value_nonneg Xs Laws k best Subset).
  destruct (qleb_spec value 0), Z.ltb; cbn [orb]; try lra. pose proof (magnitude_spec value).
  pose proof (round_down_spec value (magnitude value / 16777216)) as Short. rewrite Q2R_divide in Short. lra.
Qed.
