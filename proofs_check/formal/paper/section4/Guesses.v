(** Section 4.2: the guess that is read off a set describes it and lies on the grid, which is small. *)
From Exactstoch Require Export paper.section4.Maxima.

Section Reading.
Variables (eps : Q) (G : Q -> Q) (m : nat).
Hypothesis Eps : is_eps eps.
Hypothesis Rises : forall v w : Q, v <= w -> G v <= G w.
Let increasing := StronglySorted (fun v w : Q => v < w).

Lemma square_range : Q2R (eps * eps) = eps ^ 2 /\ 0 < eps ^ 2 <= 1 / 4 /\
  INR (inverse eps * inverse eps) * eps ^ 2 = 1.
Proof. destruct Eps as [?%unit_fraction ?]. rewrite mult_INR. to_R. repeat split; nra. Qed.

Lemma above_light_spec values : increasing values -> let g := read_above_light eps G values in
  (forall v : Q, In v values -> 0 <= G v) ->
  (forall v p : Q, In (v, p) g -> In v values /\ G v <= p <= 1) /\
  (forall v : Q, In v values -> G v < 1 - eps ^ 2 -> exists p : Q, In (v, p) g /\ p < G v + eps ^ 2) /\
  forall t, (forall v : Q, In v values -> (INR t - 1) * eps ^ 2 < G v) -> In g (rising_from eps t values).
Proof.
  destruct square_range as (Square & Unit & Inverse).
  induction 1 as [|v higher _ IH Higher]; cbv zeta; intros Signs; [simpl; tauto|].
  rewrite Forall_forall in Higher.
  assert (Above : forall w : Q, In w higher -> G v <= G w) by (intros w ?%Higher; apply Rises; lra).
  destruct IH as (Sound & Complete & Listed); [auto using in_cons|]. cbn [read_above_light rising_from].
  destruct (qltb_spec (G v) (1 - eps * eps)) as [Critical|Heavy]; rewrite Q2R_minus, Q2R_1, Square in *.
  2: { split; [easy|]. split; [intros w [<-|?%Above]; lra|now left]. }
  destruct (ceil_nat_steps (G v) (eps * eps)) as [Low High]; [lra|apply Signs, in_eq|].
  set (r := ceil_nat _) in *. rewrite Square in *.
  assert (Rung : Q2R (rung eps r) = INR r * eps ^ 2) by (unfold rung; to_R; ring). split; [|split].
  - intros w p [[= <- <-]|[]%Sound]; simpl In; split; auto. lra.
  - intros w [<-|Later] Small; [eexists; split; [now left|lra]|].
    destruct (Complete w Later Small) as (p & ? & ?). exists p. auto using in_cons.
  - intros t From. specialize (From v (in_eq _ _)). right. apply in_flat_map. exists r. split.
    + assert (t <= r)%nat by (apply nat_at_most; nra).
      assert (r < inverse eps * inverse eps)%nat by (apply INR_lt; nra). apply in_seq. lia.
    + apply in_map, Listed. intros w ?%Above. lra.
Qed.

Lemma halvings_spec (p : Q) : 0 < p <= 2 * eps ^ 2 ->
  p * 2 ^ halvings eps p <= 2 * eps ^ 2 < 2 * p * 2 ^ halvings eps p.
Proof.
  intros [Positive Small]. pose proof (floor_log2_spec (2 * (eps * eps) / p)) as Octave.
  fold (halvings eps p) in Octave.
  autorewrite with to_R in Octave. pose proof (times_quotient (2 * (eps * eps)) p Positive).
  destruct Octave; [nra|]. split; nra.
Qed.

Lemma light_spec (p : Q) : 0 < eps ^ m <= p -> p < 2 * eps ^ 2 -> let estimate :=
  light_rung eps (halvings eps p) in
  p <= estimate <= 2 * p /\ In estimate (light_rungs eps m).
Proof.
  intros Least Small estimate. destruct (halvings_spec p) as [Low High]; [lra|].
  pose proof (pow_lt 2 (halvings eps p) Rlt_0_2). split.
  - assert (estimate * 2 ^ halvings eps p = 2 * eps ^ 2) by (unfold estimate, light_rung; to_R; field; lra).
    nra.
  - unfold light_rungs. destruct (qleb_spec (power eps m) (2 * (eps * eps))) as [_|Large];
      [|autorewrite with to_R in Large; lra].
    destruct (halvings_spec (power eps m)) as [_ Most]; rewrite Q2R_power in *; [lra|]. apply in_map, in_seq.
    split; [lia|]. apply Nat.nle_gt. intros Many%(Rle_pow 2); [|lra]. cbn [pow Nat.add] in Many.
    pose proof (pow_lt 2 (halvings eps (power eps m)) Rlt_0_2). nra.
Qed.

Lemma guess_for_spec values : increasing values -> (forall v : Q, In v values -> 0 < eps ^ m <= G v) ->
  let g := guess_for eps G values in
  (forall v p : Q, In (v, p) g -> In v values /\ G v <= p <= 1) /\
  (forall v : Q, In v values ->
    (2 * eps ^ 2 <= G v < 1 - eps ^ 2 -> exists p : Q, In (v, p) g /\ p < G v + eps ^ 2) /\
    (G v < 2 * eps ^ 2 -> (forall w : Q, In w values -> G w < 2 * eps ^ 2 -> w <= v) ->
     exists p : Q, In (v, p) g /\ p <= 2 * G v)) /\
  if existsb (fun v => qltb (G v) (2 * (eps * eps))) values
    then In g (with_light eps (light_rungs eps m) values)
  else In g (rising_from eps 2 values).
Proof.
  destruct square_range as (Square & Unit & _).
  assert (Twice : Q2R (2 * (eps * eps)) = 2 * eps ^ 2) by (to_R; ring).
  induction 1 as [|v higher Sorted IH Higher]; cbv zeta; intros Least; [simpl; tauto|].
  specialize (IH (fun w H => Least w (in_cons _ _ _ H))). cbn [guess_for existsb with_light].
  pose proof (SSorted_cons v Sorted Higher) as All. rewrite Forall_forall in Higher.
  destruct (existsb _ higher) eqn:Light.
  { apply existsb_exists in Light as (w & Later & Small%qltb_true). pose proof (Higher w Later).
    pose proof (Rises v w). destruct IH as (Sound & Complete & Listed). rewrite orb_true_r.
    split; [intros x p []%Sound; auto using in_cons|]. split; [|auto using in_or_app].
    intros x [<-|[]%Complete]; split; auto using in_cons; [lra|].
    intros _ Highest. specialize (Highest w (in_cons _ _ _ Later)). lra. }
  assert (Large : forall w : Q, In w higher -> 2 * eps ^ 2 <= G w).
  { intros w Later. apply Rnot_lt_le. intros Small. apply not_true_iff_false in Light.
    apply Light, existsb_exists.
    exists w. split; [assumption|]. destruct (qltb_spec (G w) (2 * (eps * eps))); [easy|lra]. }
  clear IH. pose proof (Least v (in_eq _ _)) as First.
  destruct (qltb_spec (G v) (2 * (eps * eps))); cbn [orb].
  - destruct (light_spec (G v)) as [Near Rung]; [lra..|].
    destruct (above_light_spec higher Sorted) as (Sound & Complete & Listed); [intros w ?%Large; lra|].
    split; [|split].
    + intros w p [[= <- <-]|[]%Sound]; simpl In; split; auto. lra.
    + intros w [<-|Later]; split; [lra|eexists; split; [now left|lra]| |apply Large in Later; lra].
      intros [_ Small]. destruct (Complete w Later Small) as (p & ? & ?). exists p. auto using in_cons.
    + apply in_or_app. left. apply in_flat_map. eexists. split; [exact Rung|]. apply in_map, Listed.
      intros w ?%Large. simpl INR. lra.
  - assert (Each : forall w : Q, In w (v :: higher) -> 2 * eps ^ 2 <= G w) by (intros w [<-|]; auto; lra).
    destruct (above_light_spec _ All) as (Sound & Complete & Listed); [intros w ?%Each; lra|].
    split; [assumption|]. split; [|apply Listed; intros w ?%Each; simpl INR; lra].
    intros w Level. split; [intros []; auto|apply Each in Level; lra].
Qed.

End Reading.

Lemma levels_increase (eps E : Q) Ys : 0 < eps * E -> StronglySorted (fun v w : Q => v < w) (levels eps E Ys).
Proof.
  intros Step. unfold levels. generalize 0%nat.
  induction (inverse eps * inverse eps)%nat as [|n IH]; intros first;
    cbn [seq map filter]; [constructor|]. destruct is_level; [constructor|]; auto.
  apply (incl_Forall (incl_filter _ _)), Forall_map, Forall_forall. intros i [?%lt_INR _]%in_seq. to_R. nra.
Qed.

Lemma level_nonneg (eps E v : Q) Ys : 0 < eps * E -> In v (levels eps E Ys) -> 0 <= v.
Proof. intros Step [(i & <- & _)%in_map_iff _]%filter_In. to_R. pose proof (pos_INR i). nra. Qed.

Theorem probemax_guess_holds : Section4.probemax_guess.
Proof.
  intros eps E Ys k reference (Eps & Positive & Support) Subset g. pose proof Eps as [_ Range].
  assert (Step : 0 < eps * E) by nra. apply (subset_laws _ _ _ reference) with (2 := Subset) in Support.
  destruct (guess_for_spec eps (cdf_of_max Ys reference) (Nat.min k (length Ys)) Eps) with (values :=
    levels eps E Ys)
    as (Sound & Complete & Listed); [|now apply levels_increase| |].
  - intros v w ?. rewrite !Q2R_cdf_of_max. apply F_rises; eauto using supported_laws.
  - intros v Sign%level_nonneg; [|assumption]. rewrite Q2R_cdf_of_max. split; [apply pow_lt; lra|].
    destruct (F_at_least eps E Ys reference v) as [? Least]; [easy..|].
    pose proof (subset_incl _ _ _ Subset) as [_ ?]. destruct Subset as (_ & _ & ?).
    replace (Nat.min k (length Ys)) with (length reference + (Nat.min k (length Ys) - length reference))%nat
      by lia.
    rewrite pow_add. set (more := (_ - _)%nat). pose proof (pow_incr eps 1 more) as Small.
    rewrite pow1 in Small.
    assert (eps ^ more <= 1) by lra. nra.
  - split; [split|apply in_or_app; destruct existsb; auto].
    + intros v p [Level Near]%Sound. rewrite Q2R_cdf_of_max in Near. eauto using level_nonneg.
    + intros v [Ordinary Light]%Complete. rewrite Q2R_cdf_of_max in *. split; [assumption|].
      intros Small Highest. apply Light; [assumption|]. intros w. rewrite Q2R_cdf_of_max. apply Highest.
Qed.

(** * The size of the grid *)

Lemma light_rungs_length eps m : is_eps eps -> (length (light_rungs eps m) <= inverse eps * m + 1)%nat.
Proof.
  intros Eps. pose proof Eps as [Inverse%unit_fraction Range]. unfold light_rungs.
  destruct (qleb_spec (power eps m) (2 * (eps * eps))) as [Small|]; [|simpl; lia].
  rewrite map_length, seq_length.
  autorewrite with to_R in Small. assert (0 < eps ^ m) by (apply pow_lt; lra).
  destruct (halvings_spec eps (power eps m)) as [Low _]; rewrite Q2R_power in *; [lra|].
  enough (halvings eps (power eps m) <= inverse eps * m)%nat by lia. apply Nat.nlt_ge.
  intros Many%(Rlt_pow 2); [|lra].
  assert (1 <= eps ^ m * 2 ^ (inverse eps * m)); [|nra]. rewrite pow_mult, <- Rpow_mult_distr.
  apply pow_R1_Rle.
  pose proof (lt_INR _ _ (Nat.pow_gt_lin_r 2 (inverse eps) (le_n 2))) as Linear. rewrite pow_INR in Linear.
  replace (INR 2) with 2 in Linear by (simpl; lra). nra.
Qed.

Theorem probemax_grid_size_holds : Section4.probemax_grid_size.
Proof.
  intros eps E Ys k Eps q. set (c := (q * q + 1)%nat).
  assert (Rising : forall values t, (length (rising_from eps t values) <= c ^ length values)%nat).
  { induction values as [|v higher IH]; intros t; [easy|]. cbn [rising_from length Nat.pow].
    set (longer := flat_map _ _). assert (length longer <= q * q * c ^ length higher)%nat.
    { apply flat_map_length_le; [intros; rewrite map_length; apply IH|rewrite seq_length; lia]. }
    assert (c ^ length higher <> 0)%nat by (apply Nat.pow_nonzero; lia). unfold guess in *. nia. }
  unfold grid. set (rungs := light_rungs _ _). set (h := (q * length Ys + 1)%nat).
  assert (Rungs : (length rungs <= h)%nat)
    by (unfold rungs; rewrite light_rungs_length by assumption; fold q; nia).
  assert (Light : forall values, (length values <= q * q ->
    length (with_light eps rungs values) <= length values * (h * c ^ (q * q)))%nat).
  { induction values as [|v higher IH]; [easy|]. cbn [with_light length Nat.mul]. intros Few.
    rewrite app_length.
    apply Nat.add_le_mono; [|apply IH; lia]. apply flat_map_length_le; [|assumption]. intros.
    rewrite map_length, Rising. apply Nat.pow_le_mono; lia. }
  assert (Few : (length (levels eps E Ys) <= q * q)%nat).
  { unfold levels. set (points := map _ _).
    pose proof (Permutation_length (filter_split (is_level Ys) points)) as All.
    unfold points in All at 1. rewrite app_length, map_length, seq_length in All. fold q in All. lia. }
  specialize (Light _ Few). specialize (Rising (levels eps E Ys) 2%nat).
  assert (c ^ length (levels eps E Ys) <= c ^ (q * q))%nat by (apply Nat.pow_le_mono; lia).
  replace (c ^ c)%nat with (c ^ (q * q) * (q * q + 1))%nat
    by (unfold c; now rewrite Nat.pow_add_r, Nat.pow_1_r).
  assert (1 <= h)%nat by lia. rewrite app_length. set (power := (c ^ (q * q))%nat) in *. clearbody h power.
  apply (Nat.mul_le_mono_r _ _ (h * power)) in Few. nia.
Qed.
