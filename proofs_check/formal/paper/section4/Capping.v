(** Section 4.1: capping at T moves the reciprocal of an expected maximum by at most 1 / T.

    Both maxima are compared with A + T R. Here A is the expected maximum given that no value is above T,
    and R is the sum of the raised probabilities. *)
From Exactstoch Require Export paper.section4.Maxima.

Lemma E_mix (v p : Q) X f : 0 <= p <= 1 -> is_law X -> E (mix v p X) f = p * f v + (1 - p) * E X f.
Proof.
  intros Range [Positive _]. rewrite Forall_forall in Positive. unfold mix, E. rewrite sum_filter.
  cbn [sum fst snd].
  f_equal; [destruct (qltb_spec 0 p); [easy|replace (Q2R p) with 0; lra]|].
  rewrite sum_map, <- sum_scale. apply sum_ext. intros [w q] ?%Positive. cbn [fst snd] in *.
  destruct (qltb_spec 0 (qmul (1 - p) q)); autorewrite with to_R in *;
    [ring|replace (Q2R p) with 1 by nra; ring].
Qed.

Lemma mix_is_law (v p : Q) X : 0 <= p <= 1 -> is_law X -> is_law (mix v p X).
Proof.
  intros Range Law. split; [|rewrite E_mix, E_const by assumption; ring].
  apply Forall_forall. intros atom [_ ?]%filter_In. now to_R.
Qed.

Lemma mix_values v p X w q : In (w, q) (mix v p X) -> w = v \/ exists q, In (w, q) X.
Proof. intros [[[= <- _]|([x r] & [= <- _] & ?)%in_map_iff] _]%filter_In; eauto. Qed.

Lemma lower_values (T : Q) X v p : In (v, p) (lower_part T X) -> v <= T /\ exists q, In (v, q) X.
Proof. intros ([w q] & [= <- _] & [? Below]%filter_In)%in_map_iff. to_R. eauto. Qed.

Section Capping.
Variable T : Q.
Hypothesis Top : 0 < T.
Definition cappable (X : law) : Prop := is_prize X /\ E X (fun x => x) <= T.
Let above (X : law) (f : R -> R) : R := E X (fun v => if Rle_dec v T then 0 else f v).

Lemma above_mean X : above X (fun v => v) = raised T X * T.
Proof.
  unfold raised. to_R. rewrite times_quotient by assumption. symmetry. apply Q2R_qE. intros v.
  destruct (qleb_spec v T), Rle_dec; lra.
Qed.

Lemma above_mass X : is_law X -> above X (fun _ => 1) = 1 - P_at_most X T.
Proof.
  intros Law. rewrite <- (E_const X 1 Law) at 1. unfold P_at_most. rewrite <- E_minus. apply E_ext. intros.
  destruct Rle_dec; lra.
Qed.

Lemma above_le X f g : is_law X -> (forall v, T < v -> f v <= g v) -> above X f <= above X g.
Proof. intros Law H. apply E_mono; [assumption|]. intros v. specialize (H v). destruct Rle_dec; lra. Qed.

Lemma above_line X c : is_law X -> above X (fun v => v + c) = raised T X * T + (1 - P_at_most X T) * c.
Proof.
  intros Law. rewrite <- above_mean, <- above_mass, Rmult_comm by assumption. unfold above.
  rewrite <- E_scale, <- E_plus. apply E_ext. intros. destruct Rle_dec; lra.
Qed.

Lemma raised_range X : cappable X -> 0 < P_at_most X T <= 1 /\ 1 - P_at_most X T <= raised T X <= 1.
Proof.
  intros [[Law Sign] Mean]. pose proof (P_at_most_rises X T T Law (Rle_refl _)) as Range.
  assert (raised T X * T <= T).
  { rewrite <- above_mean. eapply Rle_trans; [|exact Mean]. apply E_le; auto. intros v p ?%Sign.
    destruct Rle_dec; lra. }
  pose proof (above_line X (- T) Law) as Excess.
  assert (0 <= above X (fun v => v + - T)) by (apply E_at_least; auto; intros; destruct Rle_dec; lra).
  repeat split; try nra.
  destruct X as [|[v p] X], Law as [Positive Total]; [unfold E in Total; simpl in Total; lra|].
  pose proof (Forall_inv Positive) as First. rewrite Forall_forall in Positive.
  assert (Term : forall f : R -> R, (forall x, 0 <= f x) -> p * f v <= E ((v, p) :: X) f).
  { intros f Nonneg.
    apply (sum_at_least_term (fun atom : Q * Q => snd atom * f (fst atom)) _ (v, p)); [|now left].
    intros atom ?%Positive. specialize (Nonneg (fst atom)). nra. }
  assert (Low : p * (if Rle_dec v T then 1 else 0) <= P_at_most ((v, p) :: X) T)
    by (apply (Term (fun x => if Rle_dec x T then 1 else 0)); intros; destruct Rle_dec; lra).
  assert (High : p * (if Rle_dec v T then 0 else v + - T) <= above ((v, p) :: X) (fun v => v + - T))
    by (apply (Term (fun x => if Rle_dec x T then 0 else x + - T)); intros x; destruct (Rle_dec x T); lra).
  cbn [snd] in First. destruct Rle_dec; [lra|]. assert (0 < p * (v + - T)) by nra. nra.
Qed.

Lemma E_split X f : cappable X -> E X f = P_at_most X T * E (lower_part T X) f + above X f.
Proof.
  intros [[Positive _] _]%raised_range. unfold lower_part, above, E.
  rewrite sum_map, sum_filter, <- sum_scale, <- sum_plus.
  apply sum_ext. intros [v p] _. cbn [fst snd]. to_R. rewrite Q2R_cdf.
  destruct (qleb_spec v T), Rle_dec; try lra. field. lra.
Qed.

Lemma lower_is_law X : cappable X -> is_law (lower_part T X).
Proof.
  intros Cappable. destruct (raised_range X Cappable) as [[Positive _] _]. pose proof Cappable as [[Law _] _].
  split.
  - apply Forall_map, (incl_Forall (incl_filter _ _)). eapply Forall_impl, Law. intros atom ?. cbn [snd].
    to_R.
    rewrite Q2R_cdf. now apply Rdiv_lt_0_compat.
  - pose proof (E_split X (fun _ => 1) Cappable) as Total. rewrite E_const, above_mass in Total by assumption.
    nra.
Qed.

Lemma cap_is_prize X : cappable X ->
  is_prize (cap_large_values T X) /\ forall v p, In (v, p) (cap_large_values T X) -> v <= T.
Proof.
  intros Cappable. pose proof (raised_range X Cappable).
  split; [split; [apply mix_is_law; [lra|now apply lower_is_law]|]|];
    intros v p [->|(q & (? & r & ?)%lower_values)]%mix_values; try lra. eapply Cappable; eauto.
Qed.

Let A Xs := expected_max (map (lower_part T) Xs).
Let R_of Xs := sum (fun X => raised T X) Xs.

Lemma lower_max Xs : Forall cappable Xs -> 0 <= R_of Xs /\ forall b, b <= A Xs b <= Rmax b T.
Proof.
  unfold A, R_of. induction 1 as [|X Xs Cappable _ [Sign IH]]; simpl; [split; intros; by_cases|].
  pose proof (raised_range X Cappable). split; [lra|]. intros b.
  split; [apply E_at_least|apply E_at_most]; auto using lower_is_law; intros v p [? _]%lower_values;
    specialize (IH (Rmax b v)); unfold Rmax in IH at 4; destruct Rle_dec; by_cases.
Qed.

(** Before capping. No value is above T with probability P. *)
Lemma original_max Xs : Forall cappable Xs -> exists P, 0 <= P <= 1 /\ forall b, 0 <= b ->
  let M := expected_max Xs b in T * (1 - P) <= M /\ P * (A Xs b + T * R_of Xs) <= M <= A Xs b + T * R_of Xs.
Proof.
  induction 1 as [|X Xs Cappable Rest (P & Range & IH)].
  { exists 1. split; [lra|]. intros b ?. unfold A, R_of. simpl. lra. }
  destruct (raised_range X Cappable) as [Low Raised], (lower_max Xs Rest) as [Sign Lower].
  destruct (lower_max (X :: Xs)) as [_ Whole]; [now constructor|].
  pose proof (lower_is_law X Cappable) as Part. pose proof Cappable as [[Law _] _].
  exists (P_at_most X T * P). split; [nra|]. intros b Base. specialize (Whole b). cbv zeta in *.
  cbn [expected_max].
  rewrite (E_split X _ Cappable). change (R_of (X :: Xs)) with (raised T X + R_of Xs).
  assert (Each : forall v, 0 <= Rmax b v) by (intros; by_cases).
  set (low := E _ _). set (high := above _ _). set (a := A (X :: Xs) b) in *.
  assert (T * (1 - P) <= low) by (apply E_at_least; auto; intros; now apply IH).
  assert (low <= a + T * R_of Xs) by (apply E_shift; auto; intros; now apply IH).
  assert (P * a + P * (T * R_of Xs) <= low).
  { unfold a, A. cbn [map expected_max]. rewrite <- E_affine by assumption. apply E_mono; auto. intros v.
    specialize (IH _ (Each v)). unfold A in IH. lra. }
  assert (raised T X * T <= high).
  { rewrite <- above_mean. apply above_le; auto. intros v _. eapply Rle_trans; [apply (Rmax_r b)|].
    apply max_at_least. revert Rest. apply Forall_impl. now intros ? [[] _]. }
  assert (high <= raised T X * T + (1 - P_at_most X T) * (b + T * R_of Xs)).
  { rewrite <- above_line by assumption. apply above_le; auto. intros v Large.
    destruct (IH _ (Each v)) as (_ & _ & ?).
    destruct (Lower (Rmax b v)) as [_ Most]. rewrite (Rmax_left _ T) in Most by by_cases.
    assert (Rmax b v <= v + b) by by_cases. lra. }
  clearbody low high a. clear IH Lower. set (c := P_at_most X T) in *. set (rho := Q2R (raised T X)) in *.
  assert (0 <= rho * T) by nra. assert (c * P <= 1) by nra. repeat split; nra.
Qed.

(** After capping. No large value occurs with probability at most 1 / (1 + R). *)
Lemma capped_max Xs : Forall cappable Xs -> forall b, 0 <= b <= T ->
  let M := expected_max (map (cap_large_values T) Xs) b in
  b <= M <= T /\ M <= A Xs b + T * R_of Xs /\ A Xs b + T * R_of Xs <= (1 + R_of Xs) * M.
Proof.
  induction 1 as [|X Xs Cappable Rest IH]; intros b Base; [unfold A, R_of; simpl; lra|]. cbv zeta in *.
  destruct (raised_range X Cappable) as [Low Raised], (lower_max Xs Rest) as [Sign _].
  pose proof (lower_is_law X Cappable) as Part. cbn [map expected_max]. unfold cap_large_values at 1 3 5 7.
  rewrite E_mix, (Rmax_right b T) by (auto; lra). change (R_of (X :: Xs)) with (raised T X + R_of Xs).
  set (M := expected_max _) in *. replace (M T) with (Q2R T) by (specialize (IH T); lra).
  assert (Each : forall v p, In (v, p) (lower_part T X) -> 0 <= Rmax b v <= T)
    by (intros v p [? _]%lower_values; by_cases).
  set (low := E _ _). set (a := A (X :: Xs) b).
  assert (b <= low) by (apply E_at_least; auto; intros v p ?%Each%IH; pose proof (Rmax_l b v); lra).
  assert (low <= T) by (apply E_at_most; auto; now intros v p ?%Each%IH).
  assert (low <= a + T * R_of Xs) by (apply E_shift; auto; now intros v p ?%Each%IH).
  assert (a <= (1 + R_of Xs) * low + - (T * R_of Xs)).
  { unfold low. rewrite <- E_affine by assumption. apply E_le; auto. intros v p Bounds%Each%IH.
    change (A Xs (Rmax b v) <= (1 + R_of Xs) * M (Rmax b v) + - (T * R_of Xs)). lra. }
  clearbody low a. clear IH Each. set (rho := Q2R (raised T X)) in *.
  assert (0 <= rho * (T - low)) by nra. repeat split; nra.
Qed.

Theorem capping Xs : Forall cappable Xs ->
  let M := expected_max Xs 0 in let capped := expected_max (map (cap_large_values T) Xs) 0 in
  Rabs (capped - M) * T <= capped * M.
Proof.
  intros Cappable M capped. destruct (original_max Xs Cappable) as (P & Range & Original).
  specialize (Original 0 (Rle_refl 0)). destruct (capped_max Xs Cappable 0) as (? & ? & ?); [lra|].
  destruct (lower_max Xs Cappable) as [Sign Lower]. specialize (Lower 0). cbv zeta in *.
  fold M capped in Original, H, H0, H1.
  clearbody M capped. unfold Rabs. destruct Rcase_abs.
  - assert ((1 + R_of Xs) * (T - capped) <= T) by lra.
    assert (M * (T - capped) <= (1 + R_of Xs) * capped * (T - capped)); nra.
  - assert (P * capped <= M) by nra. assert ((capped - M) * T <= (1 - P) * capped * T); nra.
Qed.

End Capping.
