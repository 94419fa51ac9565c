(** Testing a band's hazard on its first strip, which shows it for every higher level. *)
From Exactstoch Require Export top_r.Terms.

(** The rounded tails fall as the level rises. A test is shorter than a proof. *)
Fixpoint reaches_fall (previous : Z) (steps : list step) : bool :=
  match steps with
  | [] => (0 <=? previous)%Z
  | s :: higher => (reach s <=? previous)%Z && reaches_fall (reach s) higher
  end.

Lemma reach_past_falls l l' steps : (l <= l')%Z -> forall previous, reaches_fall previous steps = true ->
  (0 <= reach_past l' steps <= reach_past l steps /\ reach_past l steps <= previous)%Z.
Proof.
  intros Order. induction steps as [|s higher IH]; intros previous; simpl; [lia|].
  intros [First Rest%IH]%andb_prop.
  destruct (Z.ltb_spec l (level s)), (Z.ltb_spec l' (level s)); lia.
Qed.

Section Bands.
Variables (bits r slots : nat) (free : list (list step)).

Definition tails_past (l : Z) (vs : list (list step)) : list Z := map (reach_past l) vs.

Definition make_band (s : strip) (c : Q) (h : Z) (hint : Z -> Z * Z) : option band :=
  let highest := sort (fun a b => b <=? a)%Z (tails_past (foot s) free) in
  let m := Nat.min slots (length (filter (Z.ltb 0) highest)) in
  let c := of_Q Down bits c in
  if (0 <? h)%Z && (h <=? 1024)%Z && (0 <=? c)%Z && (c <? one bits)%Z &&
     ((m <? 2) || (h =? 1024)%Z ||
      let law := fold_right (with_trial bits) (foot_law s)
        (map (Z.max c) (reverse (firstn (m - 2) highest))) in
      ((item law r + Z.of_nat m) * 1024 <=? h * item (running law) r)%Z)
  then Some {| band_foot := foot s; band_slots := m; cap := c; hazard := h; loads := hint |} else None.

Variables (top : Q) (taken : list law) (chosen others : list (list step)).
Hypotheses (Top : 0 < top) (Taken : Forall is_law taken).
Hypotheses (Splits : Permutation (chosen ++ others) free) (Fits : (length chosen <= slots)%nat).
Hypothesis Falls : forall steps, In steps free -> reaches_fall (one bits) steps = true.

Lemma chosen_falls l l' steps : (l <= l')%Z -> In steps chosen ->
  (0 <= reach_past l' steps <= reach_past l steps /\ reach_past l steps <= one bits)%Z.
Proof. intros. apply reach_past_falls, Falls; [assumption|]. rewrite <- Splits. auto using in_or_app. Qed.

Theorem make_band_sound s c h hint b low high : measured bits r top taken s -> make_band s c h hint =
  Some b ->
  (band_foot b <= low)%Z -> band_holds bits r (mass bits top taken low high) (tails_past low chosen) b.
Proof.
  intros [_ Foot _]. unfold make_band. set (highest := sort _ _). set (m := Nat.min _ _).
  generalize (of_Q Down bits c). clear c. intros c.
  destruct (_ && _) eqn:Test; intros [= <-]. apply andb_prop in Test as [Range Safe]. unfold band_holds.
  cbn [band_foot band_slots cap hazard].
  intros Higher. assert (Ratio : Q2R (hazard_of h) = IZR h / 1024) by reflexivity.
  assert (Hazard : 0 < hazard_of h <= 1).
  { pose proof (IZR_lt 0 h ltac:(lia)). pose proof (IZR_le h 1024 ltac:(lia)). lra. }
  assert (Sorted : Permutation (tails_past (foot s) free) highest) by apply sort_perm.
  assert (Highest : Forall (fun z => 0 <= z <= one bits)%Z highest).
  { rewrite <- Sorted. apply Forall_map, Forall_forall.
    intros steps ?%Falls%(reach_past_falls _ _ _ (Z.le_refl (foot s))). lia. }
  assert (Below : forall t, sum (beyond t) (map (fixed bits) (tails_past low chosen))
    <= sum (beyond t) (map (fixed bits) highest)).
  { intros t. rewrite <- (sum_perm _ _ _ (Permutation_map _ Sorted)). unfold tails_past.
    rewrite !sum_map, <- (sum_perm _ _ _ Splits), sum_app, <- (Rplus_0_r (sum _ chosen)) at 1.
    apply Rplus_le_compat; [|apply sum_nonneg; intros; apply beyond_range].
    apply sum_le. intros steps [[_ ?%(fixed_le bits)] _]%(chosen_falls _ _ _ Higher). unfold beyond. by_cases.
    }
  split; [assumption|]. split; [lia|]. split.
  { unfold m. apply Nat.min_case.
    - eapply Rle_trans; [apply sum_le; intros; apply beyond_range|]. unfold tails_past.
      rewrite sum_const, !map_length, Rmult_1_r. now apply le_INR.
    - eapply Rle_trans; [apply Below|]. clear. induction highest as [|z zs IH]; [simpl; lra|].
      cbn [map sum filter].
      pose proof (beyond_range 0 (fixed bits z)).
      destruct (Z.ltb_spec 0 z) as [|Zero%(fixed_le bits)]; [cbn [length]; rewrite S_INR; lra|].
      rewrite fixed_0 in Zero. unfold beyond at 1. by_cases. }
  exists (map (fixed bits) highest). split; [intros t _; apply Below|]. intros qs Chances Length Lower.
  unfold mass. rewrite sums_sum, !after_sum, <- sum_scale. apply sum_le. intros l Level%in_levels.
  rewrite sums_scale, !after_scale. unfold taken_law. rewrite <- fewer_sums. unfold count_law, fewer.
  rewrite <- !after_app.
  set (all := qs ++ _). pose proof (fixed_nonneg bits 1 ltac:(lia)) as Unit.
  enough (Enough : count_law all r <= hazard_of h * fewer all r) by (apply (Rmult_le_compat_l _ _ _ Unit) in
    Enough; unfold count_law, fewer in Enough; lra).
  destruct (Nat.ltb_spec m 2); [lia|]. destruct (Z.eqb_spec h 1024) as [->|_].
  { assert (All : chances all) by (apply Forall_app; split; [assumption|now apply tails_chances]).
    rewrite Ratio, fewer_sums, (sums_pred _ r) by apply after_0.
    pose proof (sums_nonneg _ (count_law_nonneg _ All) (pred r)). lra. }
  apply Rlt_le, (safe_perm _ _ _ _ (Permutation_app_comm _ _)).
  apply safe_all_lower with (tails_at (real_level bits top (foot s)) taken);
    [assumption|apply tails_fall, real_level_le; auto; lia|assumption|].
  apply (safe_perm _ _ _ _ (Permutation_app_comm _ _)).
  assert (Cap : (0 <= c <= one bits)%Z) by lia. assert (Count : (m <= length highest)%nat).
  { pose proof (Permutation_length (filter_split (Z.ltb 0) highest)) as Parts. rewrite app_length in Parts.
    unfold m. lia. }
  apply safe_no_higher with (fixed bits c) (map (fixed bits) highest); auto using fixed_chance, tails_chances,
    tails_are_chances;
    [|rewrite map_length; lia|].
  { assert (Falling : falling (fixed bits) highest) by (apply sort_falling; intros x y;
      destruct (Z.leb_spec y x); apply fixed_le; lia).
    clear - Falling. induction Falling; constructor; [assumption|now apply Forall_map]. }
  replace (length qs) with (m - 2)%nat by lia. cbn [orb] in Safe. set (trials := map (Z.max c) _) in Safe.
  apply (safe_perm _ _ (map (fixed bits) trials ++ tails_at (real_level bits top (foot s)) taken)).
  { unfold trials. rewrite reverse_rev, <- Permutation_rev, firstn_map, !map_map.
    now rewrite (map_ext _ _ (fixed_max bits c)). }
  apply (with_trials_near _ _ _ _ _ trials) in Foot.
  2:{ unfold trials. rewrite reverse_rev. apply Forall_map, Forall_rev.
      rewrite <- (firstn_skipn (m - 2) highest) in Highest.
      apply Forall_app in Highest as [Highest _]. revert Highest. apply Forall_impl. lia. }
  replace (length trials) with (m - 2)%nat in
    Foot by (unfold trials; rewrite map_length, reverse_rev, rev_length, firstn_length; lia).
  unfold taken_law, count_law in Foot. rewrite <- after_app in Foot. unfold safe. rewrite fewer_sums.
  destruct (running_near _ _ _ _ _ Foot) as (_ & _ & Sums), Foot as (_ & _ & Law).
  destruct (Sums r (le_n _)) as (_ & Least & _), (Law r (le_n _)) as (_ & _ & Most).
  apply Z.leb_le, (fixed_le bits) in Safe.
  rewrite Z.mul_comm, !fixed_scale, fixed_add in Safe.
  assert (fixed bits (1 + Z.of_nat (m - 2)) < fixed bits (Z.of_nat m))
    by (apply Rnot_le_lt; rewrite <- fixed_le; lia).
  apply (Rmult_le_compat_l (hazard_of h)) in Least; [|lra]. unfold count_law. rewrite Ratio in *. lra.
Qed.

End Bands.
