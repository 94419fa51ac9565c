(** Steps 3 and 4 of docs/schemes/top-r.md: a set that covers the guess is worth nearly as much. *)
From Exactstoch Require Export paper.section6_2.Levels paper.section2.Groups.
From Exactstoch Require Export paper.section6_2.Steps.

Section Pools.
Variable g : grid.
Hypotheses (Laws : Forall is_law (laws g)) (Kept : (0 < r g)%nat) (Fine : (4 <= q g)%nat) (Positive :
  0 < estimate g).
Notation e := (Q2R (eps g)).
Notation L := (INR (crowd g)).
Notation u := (Q2R (unit g)).
Notation variable j := (nth j (laws g) []).

Definition known (l : list nat) : Prop := Forall (fun j => j < length (laws g))%nat l.
Definition total (d : nat) : list nat -> R := sum (fun j => figure g d j).
Definition wanted (d : nat) (l : list nat) : R := if d =? 0 then total d l else Rmin (total d l) L.

Lemma eps_facts : 0 < e <= 1 / 4 /\ e * INR (q g) = 1.
Proof using All.
  apply le_INR in Fine. simpl in Fine. assert (e * INR (q g) = 1) by (unfold eps; to_R; field; lra). nra.
Qed.

Lemma support_facts : 0 < step g /\ INR (r g) * step g = e * estimate g /\ e * top g = estimate g /\
  INR (level_count g) * step g = top g.
Proof using All.
  pose proof eps_facts as Eps. apply lt_0_INR in Kept. unfold step, top, level_count. to_R. rewrite !mult_INR.
  replace (INR (q g)) with (/ e) by (apply (Rmult_eq_reg_l e); [rewrite Rinv_r|]; lra).
  split; [apply Rdiv_lt_0_compat; nra|repeat split; field; lra].
Qed.

Lemma unit_facts : 0 < u <= 1 /\ 2 * INR (most_machines g) * u = e * e.
Proof using All.
  pose proof eps_facts. assert (1 <= INR (most_machines g)) by (apply (le_INR 1); unfold most_machines; lia).
  assert (2 * INR (most_machines g) * u = e * e) by (unfold unit; to_R; rewrite mult_INR; simpl (INR 2);
    field; lra).
  assert (0 < e * e <= 1) by nra. nra.
Qed.

Lemma crowd_facts : 4 * INR (r g) + 1 <= L /\ 8 <= e * (L - 1).
Proof using All.
  assert (4 * r g + 1 <= crowd g /\ 8 * q g + 1 <=
    crowd g)%nat as [Many%le_INR More%le_INR] by (unfold crowd; lia).
  rewrite plus_INR, mult_INR in Many, More. simpl INR in Many, More. pose proof eps_facts. nra.
Qed.

Lemma figure_excess j : Q2R (figure g 0 j) = excess (variable j) (top g).
Proof using All. unfold figure. simpl. now to_R. Qed.

Lemma figure_tail d j : (0 < d)%nat -> Q2R (figure g d j) = reach (INR d * step g) (variable j).
Proof using All.
  intros Level. unfold figure. destruct (Nat.eqb_spec d 0); [lia|]. apply Q2R_qE. intros v.
  destruct (qleb_spec (qmul (whole d) (step g)) v) as [Test|Test]; rewrite Q2R_qmul, Q2R_whole in Test; to_R;
    all_cases; lra.
Qed.

Lemma figure_range d j : (j < length (laws g))%nat -> 0 <= figure g d j /\ ((0 < d)%nat -> figure g d j <= 1).
Proof using All.
  intros Known. assert (is_law (variable j)) by now apply Forall_nth. destruct d.
  - rewrite figure_excess. split; [now apply excess_nonneg|lia].
  - rewrite figure_tail by lia. split; intros; now apply tail_range.
Qed.

Lemma total_nonneg d l : known l -> 0 <= total d l.
Proof using All. unfold total. induction 1 as [|j l ?%(figure_range d)]; simpl; lra. Qed.

Lemma level_chances d l : (0 < d)%nat -> known l -> chances (map (fun j => Q2R (figure g d j)) l).
Proof using All.
  intros Level Known. apply Forall_map. revert Known. apply Forall_impl. intros j ?%(figure_range d). tauto.
Qed.

Lemma wanted_single d j : (j < length (laws g))%nat -> wanted d [j] = figure g d j.
Proof using All.
  intros [_ One]%(figure_range d). unfold wanted, total. simpl. destruct (Nat.eqb_spec d 0); [ring|].
  pose proof crowd_facts. pose proof (pos_INR (r g)). rewrite Rmin_left; [ring|].
  enough (figure g d j <= 1) by lra. apply One. lia.
Qed.

Definition stands_for (group original : list nat) : Prop :=
  forall d, (d <= level_count g)%nat -> (1 - e) * (wanted d original - unit_of g d) <= total d group.

Definition level_value (d : nat) (l : list nat) : R := trials (r g) (map (fun j => Q2R (figure g d j)) l) 0.
Definition worth (l : list nat) : R := sum (fun d =>
  step g * level_value d l) (seq 1 (level_count g)) + total 0 l.

Lemma worth_perm l l' : Permutation l l' -> worth l = worth l'.
Proof using All.
  intros Same. unfold worth. f_equal; [|now apply sum_perm]. apply sum_ext. intros. f_equal.
  now apply trials_perm, Permutation_map.
Qed.

Lemma worth_is_close l : known l -> top_value (laws g) (r g) l <= 2 * estimate g ->
  top_value (laws g) (r g) l - e * estimate g <= worth l /\
    (1 - 2 * e) * worth l <= top_value (laws g) (r g) l /\
  total 0 l <= top g.
Proof using All.
  intros Known Bounded. destruct support_facts as (Step & Loss & Top & Levels). pose proof eps_facts.
  pose proof (laws_of_all is_law _ _ Laws Known) as Chosen. pose proof (total_nonneg 0 l Known).
  assert (Count : (0 < level_count g)%nat) by (unfold level_count; nia).
  pose proof (discretisation _ _ _ _ Kept Step Count Chosen) as Close. cbv zeta in Close.
  pose proof (top_nonneg (r g) _ Chosen (stairs (step g) (level_count g))).
  unfold laws_of in *. rewrite Levels, Loss, sum_map,
    <- (sum_ext _ _ _ (fun j _ => figure_excess j)) in Close.
  fold (top_value (laws g) (r g) l) (total 0 l) in Close. set (M := top_value _ _ _) in *.
  replace (worth l) with (top_of (r g) (map (fun j =>
    variable j) l) (stairs (step g) (level_count g)) + total 0 l).
  - assert (0 < top g) by nra. assert (M / top g <= 2 * e) by (apply -> divided_le; nra). repeat split; nra.
  - unfold worth. f_equal. rewrite top_stairs by assumption. apply sum_ext. intros d ?%in_seq.
    unfold level_value.
    rewrite map_map. do 2 f_equal. apply map_ext. intros. now rewrite figure_tail by lia.
Qed.

(** Each single has a group of at most one variable in its place, and the light variables have the pool. *)
Variables (single : nat -> nat) (out : nat -> list nat) (places light pooled : list nat).
Hypothesis Singles : forall i, In i places ->
  (single i < length (laws g))%nat /\ known (out i) /\ (length (out i) <= 1)%nat /\
    stands_for (out i) [single i].
Hypotheses (Light : known light) (Pooled : known pooled) (Pool : stands_for pooled light).
Hypothesis Few : (length places < most_machines g)%nat.
Let before := map single places ++ light.
Let after := flat_map out places ++ pooled.
Hypothesis Unlikely : forall d j, (0 < d <= level_count g)%nat -> total d before < L -> In j light ->
  figure g d j <= e.

Lemma after_known l : incl l places -> known (flat_map out l ++ pooled).
Proof.
  intros Part. apply Forall_app. split; auto. apply Forall_flat_map, Forall_forall. intros.
  now apply Singles, Part.
Qed.

Lemma before_known l : incl l places -> known (map single l ++ light).
Proof.
  intros Part. apply Forall_app. split; auto. apply Forall_map, Forall_forall. intros.
  now apply Singles, Part.
Qed.

Lemma roundings_cost : (INR (length places) + 1) * u <= e * e / 2.
Proof. apply le_INR in Few. rewrite S_INR in Few. pose proof unit_facts. nra. Qed.

Lemma totals_kept d : (d <= level_count g)%nat ->
  (1 - e) * (total d (map single places) + wanted d light - (INR (length places) + 1) * unit_of g d) <=
    total d after.
Proof.
  intros Level. unfold after. clear Few Unlikely before after.
  induction places as [|i l IH]; [specialize (Pool d Level); unfold total in *; simpl; lra|].
  specialize (IH (fun i H => Singles i (or_intror H))).
  destruct (Singles i (in_eq _ _)) as (Known & _ & _ & Stands).
  specialize (Stands d Level). rewrite wanted_single in Stands by assumption. cbn [length map flat_map].
  rewrite S_INR, <- app_assoc. unfold total in *. rewrite sum_app. cbn [sum]. lra.
Qed.

Lemma open_level d : (0 < d <= level_count g)%nat -> total d before < L -> forall l, incl l places ->
  replaces (r g) ((INR (length l) + 1) * u) (map (fun j => Q2R (figure g d j)) (flat_map out l ++ pooled))
    (map (Rmult ((1 - e) * (1 - e))) (map (fun j => Q2R (figure g d j)) (map single l ++ light))).
Proof.
  intros [Level Below] Open. pose proof eps_facts. destruct unit_facts as [Unit _].
  assert (Units : unit_of g d = unit g) by (destruct d; [lia|reflexivity]).
  assert (Scale : 0 <= (1 - e) * (1 - e) <= 1 - e) by nra. induction l as [|i l IH]; intros Part.
  - simpl. rewrite Rplus_0_l, Rmult_1_l. apply (replaces_pool _ e); auto using level_chances; [lra..| |].
    + rewrite !Forall_map. apply Forall_forall. intros j Member.
      specialize (Unlikely d j (conj Level Below) Open Member).
      destruct (figure_range d j); [eapply Forall_forall in Light; eauto|nra].
    + rewrite !sum_map, sum_scale. fold (total d light) (total d pooled). specialize (Pool d Below).
      pose proof (total_nonneg d _ (proj1 (proj1 (Forall_app _ _ _) (before_known places (incl_refl _))))).
      unfold before, total in Open. rewrite sum_app in Open. unfold wanted in Pool. rewrite Units in Pool.
      destruct (Nat.eqb_spec d 0); [lia|]. rewrite Rmin_left in Pool by (unfold total in *; lra).
      rewrite Rmult_assoc. apply Rmult_le_compat_l; nra.
  - apply incl_cons_inv in Part as [(Known & _ & Short & Stands)%Singles Part]. specialize (Stands d Below).
    rewrite wanted_single, Units in Stands by assumption. destruct (figure_range d _ Known) as [? One].
    specialize (One Level).
    assert (Step := replaces_cons _ _ u (total d (out i)) ((1 - e) * (1 - e) * figure g d (single i)) _ _
      (IH Part)
                      (level_chances d _ Level (after_known l Part))).
    intros n. eapply Rle_trans; [apply Step; nra|]. cbn [length flat_map]. rewrite S_INR.
    destruct (out i) as [|j [|]]; [| |simpl in Short; lia]; unfold total; cbn [sum app map trials]; lra.
Qed.

Lemma level_kept d : (0 < d <= level_count g)%nat ->
  (1 - e) * (1 - e) * level_value d before <= level_value d after + e * e / 2.
Proof.
  intros Level. pose proof eps_facts. pose proof roundings_cost. pose proof (pos_INR (r g)).
  pose proof (level_chances d _ (proj1 Level) (before_known _ (incl_refl _))) as Chances.
  fold before in Chances.
  destruct (Rlt_or_le (total d before) L) as [Open|Crowded].
  - pose proof (open_level d Level Open places (incl_refl _) 0%nat) as Replaces.
    assert (Scale : 0 <= (1 - e) * (1 - e) <= 1) by nra.
    pose proof (thinning (r g) _ _ Scale Chances 0) as Thinned.
    cbn [trials INR] in Thinned. rewrite Rmin_left in Thinned by assumption. unfold level_value.
    fold before after in Replaces. lra.
  - assert (Many : (1 - e) * (L - 1) <= total d after).
    { eapply Rle_trans; [|apply totals_kept, Level]. apply Rmult_le_compat_l; [lra|]. unfold wanted, unit_of.
      destruct (Nat.eqb_spec d 0); [lia|]. unfold before, total in Crowded. rewrite sum_app in Crowded.
      pose proof (total_nonneg d _ (proj1 (proj1 (Forall_app _ _ _) (before_known places (incl_refl _))))).
      assert (e * e <= 1) by nra. unfold total in *. by_cases. }
    destruct crowd_facts. assert ((L - 1) / 2 <= total d after) by nra.
    assert ((1 - e) * INR (r g) <= level_value d after).
    { apply crowded; rewrite ?sum_map; fold (total d after); [|nra..].
      apply level_chances, after_known, incl_refl. lia. }
    destruct (trials_shape (r g) _ Chances 0) as [Range _]. fold (level_value d before) in Range.
    assert ((1 - e) * level_value d before <= INR (r g)) by nra. nra.
Qed.

Lemma worth_kept : (1 - e) * (1 - e) * worth before - e * estimate g <= worth after.
Proof.
  destruct support_facts as (Step & _ & Top & Levels). pose proof eps_facts.
  pose proof roundings_cost as Cost.
  assert (Below : sum (fun d => (1 - e) * (1 - e) * (step g * level_value d before)) (seq 1 (level_count g))
    <=
                  sum (fun d => step g * level_value d after + step g * (e * e / 2)) (seq 1 (level_count g))).
  { apply sum_le. intros d ?%in_seq. assert (Level : (0 < d <= level_count g)%nat) by lia.
    apply level_kept in Level. nra. }
  rewrite sum_scale, sum_plus, sum_const, seq_length, <- Rmult_assoc, Levels in Below.
  pose proof (totals_kept 0 (Nat.le_0_l _)) as Above. unfold wanted, unit_of in Above.
  simpl Nat.eqb in Above. cbv iota in Above.
  unfold total at 1 2 in Above. rewrite <- sum_app, Q2R_qmul, <- Rmult_assoc in Above.
  fold before (total 0 before) in Above.
  pose proof (total_nonneg 0 before (before_known _ (incl_refl _))). assert (0 < top g) by nra.
  apply (Rmult_le_compat_r (top g)) in Cost; [|lra]. unfold worth. rewrite <- Top.
  assert (0 <= e * e / 2 * top g) by nra. assert (0 <= e * total 0 before) by nra. nra.
Qed.
End Pools.
