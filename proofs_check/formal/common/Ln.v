(** Bounds on -ln m for 0 < m <= 1, from either side.

    For any estimate y, -ln m = y + ln r with r = exp(-y) / m, and 1 - 1/r <= ln r <= r - 1. Either bound
    is a step of Newton's method, so it doubles the correct digits of y, and y needs no proof. *)
From Exactstoch Require Export common.Exp.

Lemma ln_at_most r : 0 < r -> ln r <= r - 1.
Proof. intros Positive. pose proof (exp_ineq1_le (ln r)) as H. rewrite exp_ln in H; lra. Qed.

(** The number of leading zeros of m in binary. *)
Definition zeros (m : Q) : nat := Z.to_nat (Z.log2 (QDen m / Qnum m)).

Definition newton (d : direction) (bits : nat) (m : Q) (y : Q) : Z :=
  let fine := (bits + zeros m + 8)%nat in
  let e := to_Q fine (exp_roughly d fine y) in
  match d with
  | Up => of_Q Up bits (y + e / m - 1)
  | Down => if qltb 0 e then of_Q Down bits (y + 1 - m / e) else 0
  end.

Lemma newton_rounded d bits (m y : Q) :
  0 < m <= 1 -> 0 <= y -> rounded d (fixed bits (newton d bits m y)) (- ln m).
Proof.
  intros [Positive Small] Sign. unfold newton. set (fine := (bits + _ + _)%nat).
  pose proof (exp_roughly_rounded d fine y Sign) as Exp. rewrite <- Q2R_to_Q in Exp.
  set (e := to_Q _ _) in *. clearbody e. pose proof (exp_pos (- y)).
  assert (Nonzero : forall x : Q, 0 < x -> ~ (x == 0)%Q)
    by (intros x ? Zero%Qeq_eqR; rewrite Q2R_0 in Zero; lra).
  assert (Ratio : forall a b, 0 < a -> 0 < b -> ln a - ln b <= a / b - 1).
  { intros a b A B%Rinv_0_lt_compat. rewrite <- (Rinv_inv b) at 1. rewrite (ln_Rinv _ B).
    pose proof (ln_at_most _ (Rmult_lt_0_compat _ _ A B)) as Ln. rewrite ln_mult in Ln; auto. lra. }
  destruct d; simpl in Exp; [destruct (qltb_spec 0 e) as [E|_]; [rewrite Q2R_0 in E|]|].
  - eapply rounded_trans; [apply of_Q_rounded|]. simpl. to_R. rewrite Q2R_div by auto.
    pose proof (Ratio m (exp (- y))) as Ln. rewrite ln_exp in Ln. pose proof (Rinv_le_contravar _ _ E Exp).
    nra.
  - simpl. to_R. pose proof (ln_at_most m). lra.
  - eapply rounded_trans; [apply of_Q_rounded|]. simpl. to_R. rewrite Q2R_div by auto.
    pose proof (Ratio (exp (- y)) m) as Ln. rewrite ln_exp in Ln. pose proof (Rinv_0_lt_compat _ Positive).
    nra.
Qed.

(** With m = r / 2^zeros, the estimate zeros ln 2 + 2 (1 - r) / (1 + r) is off by less than 2^-5. *)
Definition first_estimate (bits : nat) (m : Q) : Z :=
  let r := (inject_Z (one (zeros m)) * m)%Q in
  of_Q Down bits (inject_Z (Z.of_nat (zeros m)) * (693147180560 # 1000000000000) + 2 * (1 - r) / (1 + r)).

(** An estimate with about so many correct bits. *)
Fixpoint estimate (rounds correct : nat) (m : Q) : Q :=
  let bits := (correct + 8)%nat in
  to_Q bits (Z.max 0
    match rounds with
    | S fewer => if correct <=? 5 then first_estimate bits m
                 else newton Up bits m (estimate fewer (Nat.div2 (S correct)) m)
    | O => 0
    end).

Lemma estimate_nonneg rounds correct m : 0 <= estimate rounds correct m.
Proof. destruct rounds; cbn [estimate]; rewrite Q2R_to_Q; apply fixed_nonneg, Z.le_max_l. Qed.

Definition minus_ln (d : direction) (bits : nat) (m : Q) : Z :=
  let fine := (bits + guard bits)%nat in
  Z.max 0 (shorten d (newton d fine m (estimate fine (Nat.div2 fine) m)) (guard bits)).

Theorem minus_ln_rounded d bits (m : Q) : 0 < m <= 1 -> rounded d (fixed bits (minus_ln d bits m)) (- ln m).
Proof.
  intros Range. unfold minus_ln. set (a := shorten _ _ _).
  assert (rounded d (fixed bits a) (- ln m)).
  { eapply rounded_trans; [apply shorten_rounded|]. auto using newton_rounded, estimate_nonneg. }
  pose proof (ln_at_most m (proj1 Range)). to_R. destruct d; simpl in *; by_cases.
Qed.

Theorem minus_ln_nonneg d bits m : (0 <= minus_ln d bits m)%Z.
Proof. apply Z.le_max_l. Qed.

Global Opaque minus_ln.
