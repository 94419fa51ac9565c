(** What the roundings of Steps.v do. *)
From Exactstoch Require Export paper.Steps.

Lemma Q2R_integer n : Q2R (n # 1) = IZR n.
Proof. apply Q2R_inject_Z. Qed.
Lemma Q2R_divide (x y : Q) : Q2R (x / y) = x / y.
Proof.
  unfold Qdiv, Rdiv. rewrite Q2R_mult. f_equal. destruct (Qeq_dec y 0) as [Zero|]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR (/ y) 0), (Qeq_eqR y 0), Q2R_0, Rinv_0; now try rewrite Zero.
Qed.
Lemma Q2R_whole n : Q2R (whole n) = INR n.
Proof. unfold whole. now rewrite Q2R_inject_Z, INR_IZR_INZ. Qed.
Lemma Q2R_power x n : Q2R (power x n) = x ^ n.
Proof. induction n; simpl; to_R; congruence. Qed.
#[export] Hint Rewrite Q2R_integer Q2R_divide Q2R_whole Q2R_power : to_R.

Lemma times_quotient (x y : R) : 0 < y -> x / y * y = x.
Proof. intros. field. lra. Qed.

Lemma floor_spec (x : Q) : IZR (Qfloor x) <= x < IZR (Qfloor x) + 1.
Proof. rewrite <- plus_IZR, <- !Q2R_inject_Z. auto using Qle_Rle, Qlt_Rlt, Qfloor_le, Qlt_floor. Qed.

Lemma ceiling_spec (x : Q) : IZR (Qceiling x) - 1 < x <= IZR (Qceiling x).
Proof. unfold Qceiling. pose proof (floor_spec (- x)) as H. rewrite opp_IZR, Q2R_opp in *. lra. Qed.

Lemma INR_to_nat z : -1 < IZR z -> INR (Z.to_nat z) = IZR z.
Proof. intros ?%lt_IZR. now rewrite INR_IZR_INZ, Z2Nat.id by lia. Qed.

Lemma nat_at_most a b : INR a < INR b + 1 -> (a <= b)%nat.
Proof. rewrite <- S_INR. intros ?%INR_lt. lia. Qed.

Lemma floor_steps (x step : Q) : 0 < step -> let z := IZR (Qfloor (x / step)) in
  z * step <= x < (z + 1) * step.
Proof.
  intros Step. pose proof (floor_spec (x / step)) as H. rewrite Q2R_divide in H.
  pose proof (times_quotient x step Step). cbv zeta. nra.
Qed.

Lemma floor_nat_steps (x step : Q) : 0 < step -> 0 <= x ->
  let n := INR (floor_nat (x / step)) in n * step <= x < (n + 1) * step.
Proof.
  intros Step ?. destruct (floor_steps x step Step). unfold floor_nat. cbv zeta. rewrite INR_to_nat; nra.
Qed.

Lemma ceil_nat_steps (x step : Q) : 0 < step -> 0 <= x ->
  let n := INR (ceil_nat (x / step)) in (n - 1) * step < x <= n * step.
Proof.
  intros Step ?. pose proof (ceiling_spec (x / step)) as Ceiling. rewrite Q2R_divide in Ceiling.
  pose proof (times_quotient x step Step). unfold ceil_nat. cbv zeta. rewrite INR_to_nat; nra.
Qed.

Lemma round_down_spec (x step : Q) : 0 < step -> x - step < round_down x step <= x.
Proof. intros H%(floor_steps x). unfold round_down. to_R. cbv zeta in H. lra. Qed.

Lemma round_down_whole (x step : Q) :
  0 < step -> 0 <= x -> round_down x step = (whole (floor_nat (x / step)) * step)%Q.
Proof.
  intros Step ?. destruct (floor_steps x step Step). unfold round_down, whole, floor_nat.
  rewrite Z2Nat.id; [reflexivity|]. enough (-1 < Qfloor (x / step))%Z by lia. apply lt_IZR. nra.
Qed.

Lemma round_down_nonneg (x step : Q) : 0 < step -> 0 <= x -> 0 <= round_down x step.
Proof. intros. rewrite round_down_whole by assumption. to_R. apply Rmult_le_pos; [apply pos_INR|lra]. Qed.

Lemma log2_spec n : (0 < n)%Z -> let p := IZR (2 ^ Z.log2 n) in 1 <= p <= IZR n /\ IZR n + 1 <= 2 * p.
Proof.
  intros H%Z.log2_spec. rewrite Z.pow_succ_r in H by apply Z.log2_nonneg. cbv zeta.
  rewrite <- plus_IZR, <- mult_IZR. repeat split; apply IZR_le; lia.
Qed.

Lemma floor_log2_spec (x : Q) : 1 <= x -> 2 ^ floor_log2 x <= x < 2 * 2 ^ floor_log2 x.
Proof.
  intros. pose proof (floor_spec x). unfold floor_log2. rewrite pow_IZR, Z2Nat.id by apply Z.log2_nonneg.
  destruct (log2_spec (Qfloor x)); [apply lt_IZR|]; lra.
Qed.

Lemma magnitude_spec (x : Q) : 0 < x -> x / 2 < magnitude x < 2 * x.
Proof.
  unfold magnitude. rewrite <- (Q2R_reduce x). destruct (reduce x) as [n d]. cbn [Qnum Qden]. to_R. intros.
  destruct (log2_spec (Zpos d) eq_refl). set (x' := Q2R _) in *.
  assert (x' * IZR (Zpos d) = IZR n) by (apply times_quotient; simpl Qden; lra).
  destruct (log2_spec n); [apply lt_IZR; nra|].
  set (a := IZR (2 ^ Z.log2 n)) in *. set (b := IZR (2 ^ Z.log2 (Zpos d))) in *.
  assert (a / b * b = a) by (apply times_quotient; lra).
  split; apply Rmult_lt_reg_r with b; nra.
Qed.

(** * The inner parameter *)

Lemma unit_fraction (eps : Q) : Qnum eps = 1%Z -> INR (inverse eps) * eps = 1.
Proof.
  intros One. unfold inverse, Q2R. rewrite One, INR_IZR_INZ, positive_nat_Z. field. now apply not_0_IZR.
Qed.

Lemma inner_eps_spec (loss epsilon : Q) : 2 <= loss -> 0 < epsilon <= 1 ->
  let eps := inner_eps loss epsilon in (Qnum eps = 1%Z /\ 0 < eps <= 1 / 2) /\ loss * eps <= epsilon.
Proof.
  intros ? [Positive ?] eps. pose proof (unit_fraction eps eq_refl) as Inverse.
  pose proof (ceiling_spec (loss / epsilon)) as [_ Ceiling]. rewrite Q2R_divide in Ceiling.
  pose proof (times_quotient loss epsilon Positive).
  assert (2 <= loss / epsilon) by nra.
  unfold inverse in Inverse. cbn [Qden eps inner_eps] in Inverse.
  rewrite INR_IZR_INZ, positive_nat_Z, Z2Pos.id in Inverse by (apply lt_IZR; lra).
  set (q := IZR (Qceiling _)) in *. assert (0 < eps) by nra. assert (loss <= q * epsilon) by nra.
  repeat split; nra.
Qed.
