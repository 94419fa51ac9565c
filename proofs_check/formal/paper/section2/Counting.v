(** The number of classes is bounded by the parameters, so a delta exists, and the grid is small. *)
From Exactstoch Require Export paper.section2.Guesses.

Lemma archimedes a b : 0 < a -> exists n, b < INR n * a.
Proof.
  intros Positive. destruct (archimed (Rabs (b / a))) as [Far _]. exists (Z.to_nat (up (Rabs (b / a)))).
  rewrite INR_IZR_INZ, Z2Nat.id by (apply le_IZR; pose proof (Rabs_pos (b / a)); lra).
  apply Rnot_le_lt. intros ?%(le_divided _ _ _ Positive). pose proof (Rle_abs (b / a)). lra.
Qed.

Lemma power_below_exponential r P : 1 < r -> exists c, 0 < c /\ forall L, (INR L + 1) ^ P <= c * r ^ L.
Proof.
  intros Above. assert (Ln : 0 < ln r) by (rewrite <- ln_1; apply ln_increasing; lra). pose proof (pos_INR P).
  set (rate := ln r / (INR P + 1)). assert (Rate : 0 < rate) by (apply Rdiv_lt_0_compat; lra).
  assert (Total : rate * (INR P + 1) = ln r) by (unfold rate; field; lra).
  pose proof (Rinv_0_lt_compat _ Rate).
  exists ((1 + / rate) ^ P). split; [apply pow_lt; lra|]. intros L. pose proof (pos_INR L).
  apply Rle_trans with (((1 + / rate) * exp (rate * INR L)) ^ P).
  - apply pow_incr. pose proof (exp_ineq1_le (rate * INR L)). assert (0 <= rate * INR L) by nra.
    assert (/ rate * (rate * INR L) = INR L) by (field; lra). nra.
  - rewrite Rpow_mult_distr. apply Rmult_le_compat_l; [apply pow_le; lra|].
    rewrite <- !Rpower_pow by (apply exp_pos || lra). unfold Rpower. rewrite ln_exp. apply exp_le. nra.
Qed.

Lemma flat_map_size {A B} (f : A -> list B) c l :
  (forall a, In a l -> length (f a) <= c)%nat -> (length (flat_map f l) <= length l * c)%nat.
Proof. induction l; simpl; intros H; auto. rewrite app_length. apply Nat.add_le_mono; auto. Qed.

Lemma choices_size {A B} (options : A -> list B) c l :
  (forall a, length (options a) <= c)%nat -> (length (choices (map options l)) <= c ^ length l)%nat.
Proof.
  intros Few. induction l as [|a l IH]; simpl; auto.
  etransitivity; [apply flat_map_size|apply Nat.mul_le_mono_r, Few].
  intros. now rewrite map_length.
Qed.

Section Counting.
Variable s : setting.
Hypothesis Valid : valid s.
Let pairs := (length (machines s) * dimension_count s)%nat.

Lemma few_classes q : INR (K s) <= (1 + eps s) ^ q -> (length (classes s) <= S q ^ pairs)%nat.
Proof.
  intros Enough. unfold classes. rewrite map_length.
  replace pairs with (length (list_prod (machine_list s) (dimension_list s)))
    by (unfold machine_list, dimension_list; now rewrite prod_length, !seq_length).
  etransitivity; [|apply (choices_size (fun _ => seq 0 (S q))); now rewrite seq_length].
  apply NoDup_incl_length; [apply NoDup_nodup|]. intros type (j & <- & _)%nodup_In%in_map_iff.
  apply in_choices. intros [i d] _. apply in_seq. simpl. destruct (share_range s Valid i d j) as [Sign One].
  destruct (segment_spec s Valid _ Sign) as [_ [->|[_ Top]]]; [lia|]. split; [lia|]. apply Nat.nle_gt.
  intros Many.
  pose proof (eps_range s Valid). destruct (delta_facts s Valid) as (? & ? & _).
  apply (Rle_pow (1 + eps s)) in Many; [|lra]. simpl in Many.
  assert (1 <= (1 + eps s) ^ q * delta s) by nra. nra.
Qed.

Lemma rungs_next c : length (rungs s (S c)) = (length (rungs s c) + if rung s (S c) =? S c then 1 else 0)%nat.
Proof.
  unfold rungs. rewrite (seq_S (S c)), filter_app, app_length. cbn [filter plus]. now destruct Nat.eqb.
Qed.

(** Above 2/delta, each rung is 1 + xi times the last or more. *)
Lemma few_rungs c : (1 + xi s) ^ length (rungs s c) <= (1 + xi s) ^ (2 * K s + 2) * (INR c + 1).
Proof.
  pose proof (eps_range s Valid). pose proof (xi_value s). set (r := 1 + xi s).
  assert (Growth : 1 <= r) by (unfold r; lra).
  assert (Short : forall b, (length (rungs s b) <= S b)%nat).
  { induction b; [auto|]. rewrite rungs_next. destruct Nat.eqb; lia. }
  assert (Early : forall b, (b <= 2 * K s + 1)%nat -> r ^ length (rungs s b) <= r ^ (2 * K s + 2)).
  { intros b ?. apply Rle_pow; auto. specialize (Short b). lia. }
  pose proof (pow_R1_Rle r (2 * K s + 2) Growth). set (first := r ^ (2 * K s + 2)) in *.
  assert (Late : forall b, (2 * K s < b)%nat -> r ^ length (rungs s b) <= first * INR (rung s b)).
  { induction b as [|b IH]; [lia|]. intros Many. pose proof (pos_INR b).
    destruct (rung_spec s b) as (_ & Below & _).
    destruct (rung_next s b) as [(Same & Far%IH & _)|[Same Passed]].
    - rewrite rungs_next, Same. destruct (Nat.eqb_spec (rung s b) (S b)); [lia|now rewrite Nat.add_0_r].
    - rewrite Same. destruct (le_lt_dec b (2 * K s)) as [|Far%IH]; [|destruct Passed as [|Passed]].
      + eapply Rle_trans; [apply Early; lia|]. rewrite S_INR. nra.
      + eapply Rle_trans; [apply Early; lia|]. rewrite S_INR. nra.
      + rewrite rungs_next, Same, Nat.eqb_refl, pow_add, pow_1. rewrite S_INR in *.
        assert (0 <= xi s * xi s) by nra. assert (r * INR (rung s b) <= INR b + 1) by (unfold r; nra). nra. }
  pose proof (pos_INR c).
  destruct (le_lt_dec c (2 * K s)) as [|?%Late]; [eapply Rle_trans; [apply Early; lia|nra]|].
  destruct (rung_spec s c) as (_ & ?%le_INR & _). nra.
Qed.

Lemma few_quotas levels i C : In C (classes s) -> T s <= INR levels * eps s ->
  (length (quotas s i C) <= length (rungs s (length (jobs s))) * S levels ^ dimension_count s)%nat.
Proof.
  intros Class Levels. unfold quotas. set (top := Nat.min _ _).
  etransitivity; [apply flat_map_size|apply Nat.mul_le_mono_r].
  - intros u _. rewrite map_length, <- (seq_length (dimension_count s) 0). apply choices_size. intros d.
    rewrite seq_length. apply le_n_S. destruct andb; [|lia]. apply INR_le.
    destruct (step_facts s Valid C Class) as (? & Steps & ?), (delta_facts s Valid) as [? _].
    pose proof (pos_INR top).
    destruct (steps_in_spec s Valid C (qmul (whole top) (delta s)) Class) as [One _]; [to_R; nra|].
    apply (fun H => Rle_trans _ _ _ H (Rmin_r _ _)) in One. rewrite <- Steps in Levels.
    assert (1 <= INR levels * step s) by nra. nra.
  - assert (Size : (length C <= length (job_list s))%nat).
    { apply NoDup_incl_length; [now apply (class_distinct s)|]. intros j. now apply class_jobs. }
    unfold job_list in Size. rewrite seq_length in Size. assert (Top : (top <= length (jobs s))%nat) by lia.
    clear Size. induction Top; [auto|rewrite rungs_next; lia].
Qed.

Lemma grid_at_most c : (forall i C, In C (classes s) -> length (quotas s i C) <= c)%nat ->
  IZR (grid_size s) <= INR c ^ (length (machines s) * length (classes s)).
Proof.
  intros Few. rewrite <- (seq_length (length (machines s)) 0), <- prod_length. unfold grid_size.
  fold (machine_list s).
  assert (Each : forall v, In v (list_prod (machine_list s) (classes s)) -> In (snd v) (classes s))
    by now intros [] ?%in_prod_iff.
  induction list_prod as [|v l IH]; cbn [fold_right length pow]; [lra|]. rewrite mult_IZR, <- INR_IZR_INZ.
  eapply Rle_trans; [apply Rmult_le_compat_l; [apply pos_INR|apply IH; auto using in_cons]|].
  apply Rmult_le_compat_r; [apply pow_le, pos_INR|]. auto using le_INR, in_eq.
Qed.
End Counting.

Section Calibration.
Variables (e : Q) (m D : nat).
Hypothesis Positive : 0 < e.
Let fits s := valid s /\ eps s = e /\ length (machines s) = m /\ dimension_count s = D.

Lemma delta_exists : exists k, (0 < k)%nat /\ forall s, fits s -> K s = k -> calibrated s.
Proof.
  set (P := (m * D)%nat). destruct (archimedes (e ^ 3) (32 * INR P)) as [c Constant]; [now apply pow_lt|].
  destruct (power_below_exponential (1 + e) (S (P + P))) as (b & B & Bound); [lra|].
  destruct (archimedes 1 (INR c * b)) as [q Far]; [lra|]. specialize (Bound q). rewrite <- S_INR in Bound.
  pose proof (pos_INR P). pose proof (pos_INR c). pose proof (pos_INR q).
  assert (0 < c)%nat by (destruct c; [simpl in Constant; lra|lia]).
  exists (c * S q ^ (P + P))%nat. split; [pose proof (Nat.pow_nonzero (S q) (P + P)); nia|].
  intros s (Valid & <- & M & Dimensions) Delta. apply (f_equal INR) in Delta.
  rewrite mult_INR, pow_INR in Delta.
  assert (Few : T s <= INR (S q) ^ P).
  { rewrite <- pow_INR. apply le_INR. unfold P. rewrite <- M, <- Dimensions. apply few_classes; auto.
    rewrite Delta.
    cbn [pow] in Bound. pose proof (pow_le _ (P + P) (pos_INR (S q))). pose proof (S_INR q).
    apply (Rmult_le_reg_l b); nra. }
  unfold calibrated, mDT. rewrite M, Dimensions, <- mult_INR, delta_value. fold P.
  destruct (delta_facts s Valid) as (_ & _ & ?). apply -> divided_le; [|lra]. rewrite Delta, pow_add.
  assert (Types : 0 <= T s) by apply pos_INR. set (most := INR (S q) ^ P) in *.
  assert (Ln : ln (2 * (INR P * T s)) <= 2 * (INR P * T s)).
  { destruct (Rlt_dec 0 (2 * (INR P * T s))) as [Sign|].
    - pose proof (exp_ineq1_le (ln (2 * (INR P * T s)))) as Exp. rewrite exp_ln in Exp; lra.
    - unfold ln. destruct Rlt_dec; [easy|nra]. }
  apply Rle_trans with (32 * INR P * (T s * T s)); [nra|]. rewrite <- (Rmult_assoc (_ ^ 3)).
  apply Rmult_le_compat; nra.
Qed.

Lemma grid_is_linear k : exists c, forall s, fits s -> K s = k ->
  IZR (grid_size s) <= c * (INR (length (jobs s)) + 1).
Proof.
  destruct (archimedes e (INR k) Positive) as [q Far]. set (types := (S q ^ (m * D))%nat).
  destruct (archimedes e (INR types) Positive) as [levels Levels]. set (P := (m * types)%nat).
  destruct (power_below_exponential (1 + e / 2) P) as (b & B & Bound); [lra|].
  set (loads := (S levels ^ D)%nat).
  exists (b * (1 + e / 2) ^ (2 * k + 2) * INR loads ^ P). intros s (Valid & <- & M & Dimensions) <-.
  assert (Few : (length (classes s) <= types)%nat).
  { unfold types. rewrite <- M, <- Dimensions. apply few_classes; auto. pose proof (poly q _ Positive). lra. }
  pose proof (few_rungs s Valid (length (jobs s))) as Rungs. rewrite xi_value in Rungs.
  set (L := length (rungs _ _)) in *.
  eapply Rle_trans; [apply (grid_at_most s (S L * loads))|].
  - intros i C Class. rewrite (few_quotas s Valid levels), Dimensions; auto; [fold L loads; lia|].
    apply le_INR in Few. unfold T. lra.
  - eapply Rle_trans; [apply (Rle_pow _ _ P); [apply (le_INR 1)|rewrite M; now apply Nat.mul_le_mono_l]|].
    + pose proof (Nat.pow_nonzero (S levels) D). lia.
    + rewrite mult_INR, Rpow_mult_distr, S_INR. specialize (Bound L). pose proof (pow_le _ P (pos_INR loads)).
      assert ((INR L + 1) ^ P <= b * ((1 + eps s / 2) ^ (2 * K s + 2) * (INR (length (jobs s)) + 1))) by nra.
      nra.
Qed.
End Calibration.
