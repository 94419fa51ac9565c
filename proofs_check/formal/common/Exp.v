(** Bounds on exp(-x) for x >= 0, from either side.

    The argument is halved until it is small, the series is summed, and the sum is squared back.
    The proofs show on which side a result lies. How near it is depends on numbers that they leave free. *)
From Exactstoch Require Export common.FixedPoint.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [Less| ->]; [left; now apply exp_increasing|lra]. Qed.

(** * The series alternates: what is left after n terms lies between 0 and the next term *)

Definition term (n : nat) (x : R) : R := / INR (fact n) * x ^ n.
Fixpoint remainder (n : nat) (x : R) : R := match n with O => exp (- x) | S k => term k x - remainder k x end.

Lemma term_S n x : term (S n) x = term n x * x / INR (S n).
Proof.
  unfold term. rewrite fact_simpl, mult_INR. cbn [pow]. field.
  split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

Lemma term_nonneg n x : 0 <= x -> 0 <= term n x.
Proof. intros. apply Rmult_le_pos; [left; apply Rinv_0_lt_compat, INR_fact_lt_0|now apply pow_le]. Qed.

Lemma remainder_derivative n x : derivable_pt_lim (remainder (S n)) x (remainder n x).
Proof.
  assert (Term : forall k, derivable_pt_lim (term k) x (/ INR (fact k) * (INR k * x ^ pred k))).
  { intros k. apply (derivable_pt_lim_scal (fun y => y ^ k)), derivable_pt_lim_pow. }
  induction n as [|n IH].
  - replace (remainder 0 x) with (/ INR (fact 0) * (INR 0 * x ^ 0) - exp (- x) * - (1)) by (simpl; ring).
    apply (derivable_pt_lim_minus (term 0) (comp exp (- id)%F)); [apply Term|].
    apply derivable_pt_lim_comp; [apply derivable_pt_lim_opp, derivable_pt_lim_id|apply derivable_pt_lim_exp].
  - apply (derivable_pt_lim_minus (term (S n)) (remainder (S n))); [|exact IH].
    replace (term n x) with (/ INR (fact (S n)) * (INR (S n) * x ^ n)); [apply Term|].
    unfold term. rewrite fact_simpl, mult_INR. field. split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

Lemma remainder_at_0 n : remainder (S n) 0 = 0.
Proof.
  induction n as [|n IH]; [unfold remainder, term; rewrite Ropp_0, exp_0; simpl; lra|].
  change (term (S n) 0 - remainder (S n) 0 = 0). rewrite IH, term_S. lra.
Qed.

(** Each remainder starts at 0, and its derivative is the one before it. *)
Lemma remainder_nonneg n : forall x, 0 <= x -> 0 <= remainder n x.
Proof.
  induction n as [|n IH]; intros x Sign; [left; apply exp_pos|].
  destruct Sign as [Positive| <-]; [|rewrite remainder_at_0; lra].
  destruct (MVT_cor2 (remainder (S n)) (remainder n) 0 x) as (c & Mean & Between);
    auto using remainder_derivative.
  rewrite remainder_at_0 in Mean. specialize (IH c). nra.
Qed.

(** Horner's scheme for the remainder after n terms, as a part of the next term. *)
Fixpoint series (d : direction) (bits terms n : nat) (x : Z) : Z :=
  match terms with
  | O => match d with Down => 0 | Up => one bits end
  | S fewer =>
      let later := series (opposite d) bits fewer (S n) x in
      one bits - divide (opposite d) (times (opposite d) bits x later) (Z.of_nat (S n))
  end.

Lemma series_rounded bits x terms : (0 <= x)%Z -> forall d n,
  rounded d (term n (fixed bits x) * fixed bits (series d bits terms n x)) (remainder n (fixed bits x)).
Proof.
  intros Sign%(fixed_nonneg bits). induction terms as [|terms IH]; intros d n; cbn [series].
  - pose proof (remainder_nonneg n _ Sign). pose proof (remainder_nonneg (S n) _ Sign).
    destruct d; simpl in *; to_R; lra.
  - specialize (IH (opposite d) (S n)). set (later := series _ _ _ _ _) in *.
    pose proof (times_rounded (opposite d) bits bits x later) as Product. set (product := times _ _ _ _) in *.
    pose proof (divide_rounded (opposite d) bits product (Z.of_nat (S n)) eq_refl) as Quotient.
    rewrite <- INR_IZR_INZ in Quotient. rewrite term_S in IH. cbn [remainder] in IH. to_R.
    pose proof (term_nonneg n _ Sign).
    assert (0 < / INR (S n)) by apply Rinv_0_lt_compat, lt_0_INR, Nat.lt_0_succ.
    set (quotient := fixed bits (divide _ _ _)) in *. unfold Rdiv in *. set (part := / INR (S n)) in *.
    assert (Next : rounded (opposite d) quotient (fixed bits x * fixed bits later * part))
      by (destruct d; simpl in *; nra).
    clear Product Quotient. destruct d; simpl in *; nra.
Qed.

(** * Squaring back *)

Fixpoint squared (d : direction) (bits count : nat) (a : Z) : Z :=
  match count with
  | O => Z.max 0 a
  | S fewer => let b := squared d bits fewer a in times d bits b b
  end.

Lemma squared_nonneg d bits count a : (0 <= squared d bits count a)%Z.
Proof. induction count; simpl; [lia|now apply times_nonneg]. Qed.

Lemma squared_rounded d bits count a y :
  rounded d (fixed bits a) (exp y) -> rounded d (fixed bits (squared d bits count a)) (exp (2 ^ count * y)).
Proof.
  intros Start. induction count as [|count IH]; cbn [squared pow].
  - rewrite Rmult_1_l. pose proof (exp_pos y). to_R. destruct d; simpl in *; by_cases.
  - eapply rounded_trans; [apply times_rounded|].
    replace (2 * 2 ^ count * y) with (2 ^ count * y + 2 ^ count * y) by ring. rewrite exp_plus.
    pose proof (fixed_nonneg bits _ (squared_nonneg d bits count a)). pose proof (exp_pos (2 ^ count * y)).
    destruct d; simpl in *; nra.
Qed.

Definition exp_by (halvings terms : nat) (d : direction) (bits : nat) (x : Q) : Z :=
  let fine := (bits + halvings)%nat in
  shorten d (squared d fine halvings (series d fine terms 0 (of_Q (opposite d) bits x))) halvings.

Lemma exp_by_rounded halvings terms d bits (x : Q) :
  0 <= x -> rounded d (fixed bits (exp_by halvings terms d bits x)) (exp (- x)).
Proof.
  intros Sign. eapply rounded_trans; [apply shorten_rounded|]. eapply rounded_trans.
  - apply squared_rounded.
    pose proof (series_rounded (bits + halvings) _ terms (of_Q_nonneg (opposite d) bits x Sign) d 0)
      as Series.
    unfold term in Series. simpl in Series. rewrite Rinv_1, !Rmult_1_l in Series. exact Series.
  - rewrite fixed_finer. pose proof (of_Q_rounded (opposite d) bits x). set (y := fixed bits _) in *.
    replace (2 ^ halvings * - (y / 2 ^ halvings)) with (- y) by (field; apply Rgt_not_eq, two_pow_pos).
    destruct d; simpl in *; apply exp_le; lra.
Qed.

(** Good to a few units. Halving to 2^-small, for small near the root of bits, balances the two loops. *)
Definition exp_roughly (d : direction) (bits : nat) (x : Q) : Z :=
  let size := (Z.log2 (Qnum x) - Z.log2 (QDen x) + 1)%Z in
  let small := Z.max (- size) (Z.shiftl 1 (Z.log2 (Z.of_nat bits) / 2)) in
  exp_by (Z.to_nat (size + small)) (Z.to_nat (Z.of_nat bits / small + 2)) d bits x.

(** With so many more bits, a result is nearly always the neighbour of the true value on its grid.
    That is the number which the Python checker gets from Arb, so the two checkers agree to the bit. *)
Definition guard (bits : nat) : nat := bits + Z.to_nat 32.

Definition exp_minus (d : direction) (bits : nat) (x : Q) : Z :=
  shorten d (exp_roughly d (bits + guard bits) x) (guard bits).

Lemma exp_roughly_rounded d bits (x : Q) :
  0 <= x -> rounded d (fixed bits (exp_roughly d bits x)) (exp (- x)).
Proof. apply exp_by_rounded. Qed.

Theorem exp_minus_rounded d bits (x : Q) : 0 <= x -> rounded d (fixed bits (exp_minus d bits x)) (exp (- x)).
Proof. intros. eapply rounded_trans; [apply shorten_rounded|now apply exp_roughly_rounded]. Qed.

Theorem exp_minus_nonneg d bits x : (0 <= exp_minus d bits x)%Z.
Proof. apply shorten_nonneg, shorten_nonneg, squared_nonneg. Qed.

Global Opaque exp_roughly exp_minus.
