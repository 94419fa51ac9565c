(** The sum of the r largest values is submodular, so the greedy set gives an estimate within a factor 2. *)
From Exactstoch Require Export paper.section6_2.Levels paper.section6_2.Steps.
From Exactstoch Require paper.section4.Greedy.

Lemma top_sum_concave vs : forall r, top_sum (S (S r)) vs - top_sum (S r) vs <=
  top_sum (S r) vs - top_sum r vs.
Proof.
  induction vs as [|v vs IH]; intros r; [simpl; lra|]. pose proof (IH r).
  destruct r as [|r]; [rewrite top_sum_none in *|pose proof (IH r)]; simpl; rewrite ?top_sum_none; by_cases.
Qed.

Lemma top_sum_submodular r v w vs : top_sum r (v :: w :: vs) + top_sum r vs <=
  top_sum r (v :: vs) + top_sum r (w :: vs).
Proof.
  destruct r as [|[|r]]; [| |pose proof (top_sum_concave vs r)]; simpl; rewrite ?top_sum_none; by_cases.
Qed.

Lemma expectation_perm Xs Ys : Permutation Xs Ys ->
  forall f, (forall vs ws, Permutation vs ws -> f vs = f ws) -> expectation Xs f = expectation Ys f.
Proof.
  induction 1 as [| |X Y Xs|]; intros f Symmetric; simpl;
    [auto|auto 6 using E_ext| |now rewrite IHPermutation1, IHPermutation2].
  rewrite E_swap. do 2 (apply E_ext; intros). apply expectation_ext. intros. apply Symmetric, perm_swap.
Qed.

Lemma Q2R_value_of_set Xs r s : Q2R (value_of_set Xs r s) = top_value Xs r s.
Proof.
  assert (Best : forall vs r, Q2R (best_sum r vs) = top_sum r (map Q2R vs)).
  { induction vs as [|v vs IH]; intros [|n]; simpl; to_R; now rewrite ?IH. }
  unfold value_of_set, top_value. generalize (best_sum r) (top_sum r) (fun vs => Best vs r). clear Best.
  induction s as [|j s IH]; intros f h Same; simpl; [apply Same|]. apply Q2R_qE. intros v. apply IH. intros.
  apply Same.
Qed.

Section Greedy.
Variables (Xs : list law) (r : nat).
Hypothesis Laws : Forall is_law Xs.
Notation M := (top_value Xs r).
Notation known := (Forall (fun j => j < length Xs)%nat).

Lemma value_perm s t : Permutation s t -> M s = M t.
Proof. intros. apply expectation_perm; auto using Permutation_map, top_sum_perm. Qed.

Lemma value_grows more s : known more -> known s -> M s <= M (more ++ s).
Proof.
  intros More Known. induction More as [|j more J More IH]; [simpl; lra|]. eapply Rle_trans; [exact IH|].
  apply E_at_least; [now apply Forall_nth|]. intros v _ _.
  apply expectation_le; [now apply (laws_of_all is_law), Forall_app|].
  intros vs. destruct r; [rewrite !top_sum_none; lra|apply Rmax_r].
Qed.

Lemma gain_falls j more s : (j < length Xs)%nat -> known more -> known s ->
  M (j :: more ++ s) - M (more ++ s) <= M (j :: s) - M s.
Proof.
  intros J More Known. induction More as [|i more I More IH]; [simpl; lra|]. cbn [app].
  assert (Rest : Forall is_law (map (fun i => nth i Xs []) (more ++ s))) by now apply (laws_of_all is_law),
    Forall_app.
  enough (M (j :: i :: more ++ s) + M (more ++ s) <= M (j :: more ++ s) + M (i :: more ++ s)) by lra.
  assert (First : is_law (nth j Xs [])) by now apply Forall_nth.
  assert (Second : is_law (nth i Xs [])) by now apply Forall_nth.
  rewrite <- (E_const _ (M (more ++ s)) First), <- (E_const _ (M (i :: _)) First). unfold top_value.
  cbn [map expectation].
  rewrite <- !E_plus. apply E_mono; auto. intros v.
  rewrite <- (E_const _ (expectation _ (top_sum r)) Second),
    <- (E_const _ (expectation _ (fun vs => top_sum r (v :: vs))) Second).
  rewrite <- !E_plus. apply E_mono; auto. intros w. rewrite <- !expectation_plus.
  apply expectation_le; auto using top_sum_submodular.
Qed.

Lemma greedy_next t : let G := greedy Xs t r in let next := greedy Xs (S t) r in
  (next = G \/ exists j, next = j :: G /\ (j < length Xs)%nat /\ ~ In j G) /\
  forall j, (j < length Xs)%nat -> ~ In j G -> M (j :: G) <= M next.
Proof.
  intros G. cbn [greedy]. fold G. set (others := filter _ _).
  assert (Others : forall j, In j others <-> (j < length Xs)%nat /\ ~ In j G).
  { intros j. unfold others. rewrite filter_In, in_seq, negb_true_iff, <- not_true_iff_false, existsb_eqb.
    intuition lia. }
  pose proof (Greedy.first_best_spec (fun j => value_of_set Xs r (j :: G)) others) as Best.
  destruct section4.Steps.first_best as [i|].
  - destruct Best as [?%Others Best]. split; eauto. intros. rewrite <- !Q2R_value_of_set.
    now apply Best, Others.
  - split; auto. intros j ? ?. assert (Other : In j others) by now apply Others. now rewrite Best in Other.
Qed.

Lemma greedy_is_subset t : is_subset (length Xs) t (greedy Xs t r).
Proof.
  induction t as [|t (? & ? & ?)]; [repeat constructor|].
  destruct (greedy_next t) as [[->|(j & -> & ? & ?)] _]; repeat split; simpl; auto using NoDup_cons; lia.
Qed.

Lemma greedy_gain k s t : is_subset (length Xs) k s ->
  M s - M (greedy Xs t r) <= INR k * (M (greedy Xs (S t) r) - M (greedy Xs t r)).
Proof.
  intros (Distinct & Known & Size%le_INR).
  destruct (greedy_next t) as [Next Best], (greedy_is_subset t) as (_ & Chosen & _).
  set (G := greedy Xs t r) in *. set (gain := M (greedy Xs (S t) r) - M G).
  assert (Sign : 0 <= gain).
  { unfold gain. destruct Next as [->|(j & -> & ? & _)]; [lra|].
    enough (M G <= M ([j] ++ G)) by (simpl in *; lra). auto using value_grows. }
  assert (exists new, known new /\ incl s (new ++ G) /\
    M (new ++ G) <= M G + INR (length s) * gain) as (new & New & Part & Gains).
  { clear Distinct Size. induction Known as [|j s J _ (new & New & Part & IH)];
      [exists []; simpl; repeat split; easy || lra|].
    change (length (j :: s)) with (S (length s)). rewrite S_INR.
    destruct (classic (In j G)); [exists new|exists (j :: new)].
    - repeat split; auto with datatypes. lra.
    - pose proof (gain_falls j new G J New Chosen). specialize (Best j J). cbn [app].
      repeat split; auto with datatypes.
      enough (M (j :: G) - M G <= gain) by lra. apply Rplus_le_compat_r. auto. }
  destruct (NoDup_completes s Distinct _ Part) as [more Same]. rewrite Permutation_app_comm in Same.
  assert (known (more ++ s)) as [More _]%Forall_app by (rewrite Same; now apply Forall_app).
  pose proof (value_grows more s More Known) as Union. rewrite (value_perm _ _ Same) in Union. nra.
Qed.

Lemma greedy_value k s : is_subset (length Xs) k s -> 0 <= M s /\ 5 / 9 * M s <= M (greedy Xs k r).
Proof.
  intros Subset. assert (Sign : 0 <= M s) by (rewrite <- (app_nil_r s); apply (value_grows s []);
    [apply Subset|auto]).
  split; auto. pose proof (fun t => greedy_gain k s t Subset) as Gain.
  destruct (Nat.eq_dec k 0) as [->|Some]; [specialize (Gain 0%nat); simpl INR in Gain; lra|].
  assert (K : 1 <= INR k) by (apply (le_INR 1); lia). assert (Inverse : / INR k * INR k = 1) by (field; lra).
  set (part := / INR k) in *. assert (0 < part <= 1) by nra.
  assert (Gap : forall t, M s - M (greedy Xs t r) <= exp (- (INR t * part)) * M s).
  { induction t as [|t IH]; [change (M (greedy Xs 0 r)) with (top_sum r []); simpl; rewrite Rmult_0_l,
      Ropp_0, exp_0; lra|].
    specialize (Gain t). apply (Rmult_le_compat_l part) in Gain; [|lra].
    rewrite <- Rmult_assoc, Inverse in Gain.
    pose proof (Logarithms.exp_tangent (- (INR t * part)) (- (INR (S t) * part))). rewrite S_INR in *. nra. }
  specialize (Gap k). replace (- (INR k * part)) with (- 1) in Gap by lra.
  pose proof (Logarithms.exp_tangent (- 1) (- 1 / 2)).
  pose proof (Logarithms.exp_tangent (- 1 / 2) 0) as Half. rewrite exp_0 in Half. nra.
Qed.
End Greedy.

Theorem top_r_estimate : Section6_2.top_r_estimate.
Proof.
  intros Xs k r Laws. pose proof (greedy_is_subset Xs r k) as Subset. split; auto.
  destruct (greedy_value Xs r Laws k _ Subset) as [Sign _].
  enough (9 / 10 * top_value Xs r (greedy Xs k r) <= greedy_estimate Xs k r <=
    top_value Xs r (greedy Xs k r)).
  { split; [lra|]. intros S ?%(greedy_value Xs r Laws). lra. }
  rewrite <- Q2R_value_of_set, <- Q2R_reduce in *. unfold greedy_estimate, section4.Steps.short_estimate.
  set (value := reduce _) in *.
  destruct (qleb_spec value 0), Z.ltb; cbn [orb]; try lra. rewrite Q2R_0 in *.
  pose proof (magnitude_spec value).
  pose proof (round_down_spec value (magnitude value / 16777216)) as Short. rewrite Q2R_divide in Short. lra.
Qed.
