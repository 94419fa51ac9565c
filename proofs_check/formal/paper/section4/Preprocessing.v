(** Section 4.1: rounding to the common support, and mass at zero. *)
From Exactstoch Require Export paper.section4.Capping.

Lemma E_rounded step X f :
  E (round_to_grid step X) f = sum (fun atom : Q * Q => snd atom * f (round_down (fst atom) step)) X.
Proof. unfold E, round_to_grid. now rewrite sum_map. Qed.

Lemma rounded_is_law step X : is_law X -> is_law (round_to_grid step X).
Proof. intros []. split; [now apply Forall_map|now rewrite E_rounded]. Qed.

Lemma rounding (step : Q) Xs : 0 < step -> Forall is_law Xs -> forall b c, b - step <= c <= b ->
  expected_max Xs b - step <= expected_max (map (round_to_grid step) Xs) c <= expected_max Xs b.
Proof.
  intros Step. induction 1 as [|X Xs Law _ IH]; intros b c Near; [easy|]. cbn [map expected_max].
  rewrite <- (E_const X step Law), <- E_minus, E_rounded. destruct Law as [Positive _].
  rewrite Forall_forall in Positive.
  split; apply sum_le; intros [v p] ?%Positive; cbn [fst snd] in *; pose proof (round_down_spec v step Step);
    (destruct (IH (Rmax b v) (Rmax c (round_down v step))); [by_cases|nra]).
Qed.

Lemma thinning (eps : Q) Xs : 0 <= eps <= 1 -> Forall is_law Xs -> forall b, 0 <= b ->
  (1 - eps) * expected_max Xs b + eps * b <= expected_max (map (add_mass_at_zero eps) Xs) b
    <= expected_max Xs b.
Proof.
  intros Eps. induction 1 as [|X Xs Law Laws IH]; intros b Base; [simpl; lra|].
  pose proof (max_cons X Xs b Law Laws). cbn [map expected_max] in *.
  set (thin := expected_max (map _ _)) in *.
  unfold add_mass_at_zero. rewrite E_mix, Q2R_0, (Rmax_left b 0) by assumption. pose proof (IH b Base).
  set (M := E X (fun v => expected_max Xs _)) in *.
  assert ((1 - eps) * M + eps * E X (Rmax b) <= E X (fun v => thin (Rmax b v)) <= M).
  { unfold M. rewrite <- !E_scale, <- E_plus. split; apply E_mono; auto; intros; apply IH; by_cases. }
  assert (0 <= eps * (1 - eps)) by nra. split; nra.
Qed.

Lemma preprocessed_on_support (eps E : Q) X : is_eps eps -> 0 < E -> is_prize X ->
  (forall v p, In (v, p) X -> v <= E / eps) ->
    on_support eps E (add_mass_at_zero eps (round_to_grid (eps * E) X)).
Proof.
  intros [Inverse%unit_fraction Eps] Positive [Law%(rounded_is_law (eps * E)) Sign] Top.
  split; [apply mix_is_law; [lra|assumption]|]. split.
  - pose proof (P_at_most_rises _ 0 0 Law (Rle_refl 0)). unfold P_at_most, add_mass_at_zero in *.
    rewrite E_mix by (auto; lra). destruct Rle_dec; [nra|lra].
  - intros v p [->|(q & ([w r] & [= <- _] & Atom)%in_map_iff)]%mix_values;
      [exists 0%nat; split; [lia|simpl; lra]|].
    specialize (Sign _ _ Atom). specialize (Top _ _ Atom). assert (Step : 0 < (eps * E)%Q) by (to_R; nra).
    rewrite round_down_whole by assumption. destruct (floor_nat_steps w _ Step Sign) as [Low _].
    set (i := floor_nat _) in *. exists i. split; [|now to_R]. rewrite Q2R_mult in *.
    replace (E / eps) with (INR (inverse eps) * INR (inverse eps) * (eps * E)) in Top
      by (replace (INR (inverse eps)) with (1 / eps) by (rewrite <- Inverse; field; lra); field; lra).
    apply INR_le. rewrite mult_INR. apply Rmult_le_reg_r with (eps * E); lra.
Qed.

Theorem probemax_preprocessing_holds : Section4.probemax_preprocessing.
Proof.
  intros Xs eps E Prizes Eps Positive Means Ys. pose proof Eps as [_ Range].
  assert (Top : 0 < (E / eps)%Q) by (to_R; apply Rdiv_lt_0_compat; lra).
  assert (Cappable : Forall (cappable (E / eps)) Xs) by (apply Forall_and; [|rewrite Q2R_divide]; assumption).
  split.
  { do 2 (split; [assumption|]). apply Forall_map. revert Cappable. apply Forall_impl.
    intros X [Prize Below]%cap_is_prize; [|assumption]. rewrite Q2R_divide in Below.
    now apply preprocessed_on_support. }
  intros s Subset M. apply (subset_laws _ _ _ s) with (2 := Subset) in Cappable.
  set (Cs := map (cap_large_values (E / eps)) (laws_of Xs s)). exists (expected_max Cs 0). split.
  - pose proof (capping _ Top _ Cappable : Rabs (expected_max Cs 0 - M) * _ <= expected_max Cs 0 * M) as Near.
    apply Rmult_le_reg_r with (1 := Top). eapply Rle_trans; [exact Near|]. right. to_R. field. lra.
  - assert (Laws : Forall is_law Cs).
    { apply Forall_map. revert Cappable. apply Forall_impl. now intros X [[] _]%cap_is_prize. }
    destruct (rounding (eps * E) Cs) with (b := 0) (c := 0) as [Low High]; rewrite ?Q2R_mult in *; auto;
      [nra..|].
    destruct (thinning eps (map (round_to_grid (eps * E)) Cs)) with (b := 0) as [Least Most]; [lra| |lra|].
    { apply Forall_map. revert Laws. apply Forall_impl, rounded_is_law. }
    replace (subset_value Ys s) with
      (expected_max (map (add_mass_at_zero eps) (map (round_to_grid (eps * E)) Cs)) 0); [nra|].
    change (subset_value Ys s) with (expected_max (laws_of Ys s) 0). unfold Ys, preprocess, Cs.
    now rewrite laws_of_map, !map_map by apply Subset.
Qed.
