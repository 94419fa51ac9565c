(** The rounded logarithms of Section 4.4 lie on either side of the true one, and near it. *)
From Exactstoch Require Export paper.Numbers paper.section4.Steps.

Lemma exp_tangent m x : exp m * (1 + x - m) <= exp x.
Proof.
  replace (exp x) with (exp m * exp (x - m)) by (rewrite <- exp_plus; f_equal; ring).
  pose proof (exp_ineq1_le (x - m)). pose proof (exp_pos m). nra.
Qed.

Lemma ln_inverse p : 0 < p -> ln (1 / p) = - ln p.
Proof. intros. unfold Rdiv. now rewrite Rmult_1_l, ln_Rinv. Qed.

Lemma ln_inverse_at_least p : 0 < p -> 1 - p <= ln (1 / p).
Proof. intros Positive. pose proof (exp_ineq1_le (ln p)) as H. rewrite exp_ln, ln_inverse in *; lra. Qed.

Lemma ln_inverse_falls p q : 0 < p <= q -> ln (1 / q) <= ln (1 / p).
Proof.
  intros [Positive [Less| <-]]; [|lra]. pose proof (ln_increasing p q Positive Less).
  rewrite !ln_inverse; lra.
Qed.

(** By convexity, p^(1 - delta) <= (1 - delta) p + delta. *)
Lemma nearly_covered delta p f : 0 <= delta <= 1 -> 0 < p -> 0 < f ->
  (1 - delta) * ln (1 / p) <= ln (1 / f) -> f <= p + delta.
Proof.
  intros Delta P F. rewrite !ln_inverse by assumption. intros Covered.
  pose proof (exp_tangent (ln f) (ln p)) as AtP. pose proof (exp_tangent (ln f) 0) as At1.
  rewrite ?exp_0, !exp_ln in * by assumption.
  assert (0 <= f * ((1 - delta) * ln p - ln f)) by nra.
  assert (f <= (1 - delta) * p + delta); nra.
Qed.

(** What is left of -ln(1 - y) after n terms of its series. *)
Fixpoint tail (n : nat) (y : R) : R :=
  match n with O => - ln (1 - y) | S k => tail k y - / INR (S k) * y ^ S k end.

Lemma tail_derivative n y : y < 1 -> derivable_pt_lim (tail n) y (y ^ n / (1 - y)).
Proof.
  intros Below. induction n as [|n IH].
  - replace (y ^ 0 / (1 - y)) with (- (/ (1 - y) * (0 - 1))) by (simpl; field; lra).
    apply (derivable_pt_lim_opp (comp ln (fct_cte 1 - id)%F)), derivable_pt_lim_comp.
    + apply derivable_pt_lim_minus; [apply derivable_pt_lim_const|apply derivable_pt_lim_id].
    + apply derivable_pt_lim_ln. unfold minus_fct, fct_cte, id. lra.
  - replace (y ^ S n / (1 - y)) with (y ^ n / (1 - y) - / INR (S n) * (INR (S n) * y ^ n))
      by (cbn [pow]; field; split; [lra|now apply not_0_INR]).
    apply (derivable_pt_lim_minus (tail n) (fun y => / INR (S n) * y ^ S n)); [exact IH|].
    apply (derivable_pt_lim_scal (fun y => y ^ S n)), (derivable_pt_lim_pow y (S n)).
Qed.

Lemma tail_small n y : 0 <= y <= 1 / 2 -> 0 <= tail n y * 2 ^ n <= 1.
Proof.
  assert (Start : tail n 0 = 0) by (induction n; cbn [tail pow]; rewrite ?Rminus_0_r, ?ln_1; lra).
  intros [[Positive| <-] Half]; [|rewrite Start; lra].
  destruct (MVT_cor2 (tail n) (fun c => c ^ n / (1 - c)) 0 y) as (c & Mean & Between);
    [assumption|intros; apply tail_derivative; lra|].
  assert (Power : 0 <= c ^ n * 2 ^ n <= 1).
  { rewrite <- Rpow_mult_distr, <- (pow1 n). split; [apply pow_le|apply pow_incr]; lra. }
  pose proof (times_quotient y (1 - c)). assert (0 <= y / (1 - c) <= 1) by nra.
  replace (tail n y) with (c ^ n * (y / (1 - c))) by lra. nra.
Qed.

Lemma ln_series_tail (y : Q) terms : forall k, y ^ k * ln_series y k terms = tail k y - tail (k + terms) y.
Proof.
  induction terms as [|terms IH]; intros k; cbn [ln_series]; to_R; [rewrite Nat.add_0_r; ring|].
  specialize (IH (S k)). rewrite <- Nat.add_succ_comm. set (last := tail (_ + _) _) in *.
  cbn [tail pow] in IH. lra.
Qed.

Lemma ln_series_near (y : Q) n : 0 <= y <= 1 / 2 -> 0 <= (- ln (1 - y) - ln_series y 0 n) * 2 ^ n <= 1.
Proof.
  intros Small%(tail_small n). pose proof (ln_series_tail y n 0) as Series. cbn [tail pow Nat.add] in Series.
  now replace (- ln (1 - y) - _) with (tail n y) by lra.
Qed.

Lemma ln_from_below_spec (x tolerance : Q) : 1 <= x -> 0 < tolerance <= 1 ->
  ln_from_below x tolerance <= ln x <= ln_from_below x tolerance + tolerance.
Proof.
  intros Large [Positive Small]. unfold ln_from_below. pose proof (floor_log2_spec x Large) as Octave.
  set (z := floor_log2 x) in *. pose proof (pos_INR z). pose proof (times_quotient (INR z + 1) _ Positive).
  destruct (floor_log2_spec (whole (S z) / tolerance)) as [_ Terms]; [to_R; rewrite S_INR; nra|].
  set (n := S (floor_log2 _)). change (2 * _) with (2 ^ n) in Terms.
  rewrite Q2R_divide, Q2R_whole, S_INR in Terms.
  set (y := reduce _). assert (Y : 1 - y = 2 ^ z / x) by (unfold y; to_R; ring).
  pose proof (times_quotient (2 ^ z) x). pose proof (pow_lt 2 z Rlt_0_2). pose proof (pow_lt 2 n Rlt_0_2).
  destruct (ln_series_near y n) as [YLow YHigh]; [nra|].
  destruct (ln_series_near (1 # 2) n) as [Low High]; [lra|].
  replace (1 - (1 # 2)%Q) with (/ 2) in * by lra. rewrite Y in *. unfold Rdiv in YLow, YHigh.
  rewrite ln_mult, ln_pow in YLow, YHigh by (try apply Rinv_0_lt_compat; lra). rewrite ln_Rinv in * by lra.
  rewrite Q2R_plus, Q2R_mult, Q2R_whole. clearbody y n.
  assert (0 <= (ln x - (INR z * ln_series (1 # 2) 0 n + ln_series y 0 n)) * 2 ^ n <= INR z + 1) by nra.
  assert (INR z + 1 <= tolerance * 2 ^ n) by nra. split; apply Rmult_le_reg_r with (2 ^ n); lra.
Qed.

Theorem log_bounds_spec (delta p : Q) : 0 < delta <= 1 -> 0 < p <= 1 -> let L := ln (1 / p) in
  (1 - delta / 16) * L <= fst (log_bounds delta p) <= L /\
    L <= snd (log_bounds delta p) <= (1 + delta / 16) * L.
Proof.
  intros [Delta ?] [P ?] L. unfold log_bounds. destruct (qleb_spec 1 p) as [One|Less]; cbn [fst snd].
  { unfold L. replace (Q2R p) with 1 by lra. rewrite ln_inverse, ln_1; lra. }
  pose proof (ln_inverse_at_least p P) as Least. fold L in Least.
  pose proof (times_quotient 1 p P). pose proof (times_quotient 1 delta Delta). rewrite Q2R_1 in Less.
  assert (1 < 1 / p) by nra. pose proof (magnitude_spec (1 / p - 1)) as Size.
  pose proof (floor_log2_spec (1 / delta)) as Fine. set (z := floor_log2 _) in *. set (m := magnitude _) in *.
  autorewrite with to_R in Size, Fine. assert (1 <= 1 / delta) by nra. pose proof (pow_lt 2 z Rlt_0_2).
  assert (Scale : 0 < Rmin 1 m <= 3 * L).
  { split; [by_cases|]. destruct (Rle_dec p (2 / 3)); [by_cases|]. assert (m <= 3 * L); [nra|by_cases]. }
  set (cell := reduce _). assert (Cell : cell * (128 * 2 ^ z) = Rmin 1 m) by (unfold cell; to_R; field; lra).
  assert (Sign : 0 < cell) by nra. assert (1 <= delta * (2 * 2 ^ z)) by nra.
  assert (64 * cell <= delta * Rmin 1 m) by (rewrite <- Cell; nra). pose proof (Rmin_l 1 m).
  pose proof (ln_from_below_spec (1 / p) (cell / 65536)) as Near. set (low := ln_from_below _ _) in *.
  pose proof (round_down_spec low cell Sign).
  pose proof (round_down_spec (- (low + cell / 65536)) cell Sign) as Up.
  clearbody cell low. rewrite Q2R_opp. autorewrite with to_R in Near, Up. fold L in Near.
  assert (64 * cell <= 3 * delta * L) by nra. assert (cell <= 1) by nra. lra.
Qed.
