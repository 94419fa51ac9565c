(** Integers that count multiples of 2^-bits, and rounding in a stated direction. *)
From Exactstoch Require Export common.Rationals.

Definition fixed (bits : nat) (a : Z) : R := IZR a / 2 ^ bits.

Inductive direction := Down | Up.
Definition opposite (d : direction) : direction := match d with Down => Up | Up => Down end.

(** [rounded d y x]: y is x, or lies beyond x in the direction d. *)
Definition rounded (d : direction) (y x : R) : Prop := match d with Down => y <= x | Up => x <= y end.

Definition divide (d : direction) (a b : Z) : Z := match d with Down => a / b | Up => - (- a / b) end.
Definition lengthen (a : Z) (bits : nat) : Z := Z.shiftl a (Z.of_nat bits).
Definition shorten (d : direction) (a : Z) (bits : nat) : Z :=
  match d with Down => Z.shiftr a (Z.of_nat bits) | Up => - Z.shiftr (- a) (Z.of_nat bits) end.
Definition one (bits : nat) : Z := lengthen 1 bits.

(** The product of a with b, which has so many bits, in the unit of a. *)
Definition times (d : direction) (bits : nat) (a b : Z) : Z := shorten d (a * b) bits.
(** The product of a with a rational, in the unit of a. *)
Definition times_Q (d : direction) (a : Z) (x : Q) : Z := divide d (a * Qnum x) (QDen x).
Definition of_Q (d : direction) (bits : nat) (x : Q) : Z := times_Q d (one bits) x.
Definition to_Q (bits : nat) (a : Z) : Q := a # Z.to_pos (one bits).

(** * Exact steps *)

Lemma two_pow_pos bits : 0 < 2 ^ bits.
Proof. apply pow_lt. lra. Qed.

Lemma IZR_lengthen a bits : IZR (lengthen a bits) = IZR a * 2 ^ bits.
Proof. unfold lengthen. now rewrite Z.shiftl_mul_pow2, mult_IZR, pow_IZR by lia. Qed.

Lemma fixed_0 bits : fixed bits 0 = 0.
Proof. unfold fixed. lra. Qed.
Lemma fixed_one bits : fixed bits (one bits) = 1.
Proof. unfold fixed, one. rewrite IZR_lengthen. field. apply Rgt_not_eq, two_pow_pos. Qed.
Lemma fixed_add bits a b : fixed bits (a + b) = fixed bits a + fixed bits b.
Proof. unfold fixed. rewrite plus_IZR. lra. Qed.
Lemma fixed_sub bits a b : fixed bits (a - b) = fixed bits a - fixed bits b.
Proof. unfold fixed. rewrite minus_IZR. lra. Qed.
Lemma fixed_mul p q a b : fixed (p + q) (a * b) = fixed p a * fixed q b.
Proof. unfold fixed. rewrite mult_IZR, pow_add. field. split; apply Rgt_not_eq, two_pow_pos. Qed.
Lemma fixed_finer p q a : fixed (p + q) a = fixed p a / 2 ^ q.
Proof. unfold fixed. rewrite pow_add. field. split; apply Rgt_not_eq, two_pow_pos. Qed.
Lemma fixed_lengthen p q a : fixed (p + q) (lengthen a q) = fixed p a.
Proof. unfold fixed. rewrite IZR_lengthen, pow_add. field. split; apply Rgt_not_eq, two_pow_pos. Qed.

Lemma fixed_le bits a b : (a <= b)%Z <-> fixed bits a <= fixed bits b.
Proof.
  pose proof (Rinv_0_lt_compat _ (two_pow_pos bits)). unfold fixed. split.
  - intros ?%IZR_le. nra.
  - intros. apply le_IZR. nra.
Qed.

Lemma fixed_nonneg bits a : (0 <= a)%Z -> 0 <= fixed bits a.
Proof. rewrite <- (fixed_0 bits). apply fixed_le. Qed.

Lemma fixed_max bits a b : fixed bits (Z.max a b) = Rmax (fixed bits a) (fixed bits b).
Proof. apply Z.max_case_strong; intros H%(fixed_le bits); by_cases. Qed.

Lemma one_pos bits : (0 < one bits)%Z.
Proof. apply lt_IZR. unfold one. rewrite IZR_lengthen. pose proof (two_pow_pos bits). lra. Qed.

Lemma Q2R_to_Q bits a : Q2R (to_Q bits a) = fixed bits a.
Proof.
  unfold Q2R, to_Q, fixed. cbn [Qnum Qden]. rewrite Z2Pos.id by apply one_pos.
  unfold one. now rewrite IZR_lengthen, Rmult_1_l.
Qed.

#[export] Hint Rewrite fixed_0 fixed_one fixed_add fixed_sub fixed_mul fixed_lengthen fixed_max
  Q2R_to_Q : to_R.

(** * Rounded steps *)

Lemma rounded_trans d x y z : rounded d x y -> rounded d y z -> rounded d x z.
Proof. destruct d; simpl; lra. Qed.

Lemma divide_rounded d bits a b : (0 < b)%Z -> rounded d (fixed bits (divide d a b)) (fixed bits a / IZR b).
Proof.
  intros Positive. assert (Floor : forall n, IZR (n / b) <= IZR n / IZR b).
  { intros n. apply Rmult_le_reg_l with (IZR b); [now apply IZR_lt|].
    replace (IZR b * (IZR n / IZR b)) with (IZR n) by (field; apply not_0_IZR; lia).
    rewrite <- mult_IZR. now apply IZR_le, Z.mul_div_le. }
  pose proof (Rinv_0_lt_compat _ (two_pow_pos bits)). unfold fixed. destruct d; simpl.
  - specialize (Floor a). nra.
  - specialize (Floor (- a)%Z). rewrite !opp_IZR in *. nra.
Qed.

Lemma shorten_divide d a bits : shorten d a bits = divide d a (2 ^ Z.of_nat bits).
Proof. destruct d; simpl; now rewrite Z.shiftr_div_pow2 by lia. Qed.

Lemma shorten_rounded d p q a : rounded d (fixed p (shorten d a q)) (fixed (p + q) a).
Proof. rewrite shorten_divide, fixed_finer, pow_IZR. apply divide_rounded, Z.pow_pos_nonneg; lia. Qed.

Lemma times_rounded d p bits a b : rounded d (fixed p (times d bits a b)) (fixed p a * fixed bits b).
Proof. rewrite <- fixed_mul. apply shorten_rounded. Qed.

Lemma times_Q_rounded d p a x : rounded d (fixed p (times_Q d a x)) (fixed p a * x).
Proof.
  replace (fixed p a * x) with (fixed p (a * Qnum x) / IZR (QDen x)); [now apply divide_rounded|].
  unfold fixed, Q2R. rewrite mult_IZR. lra.
Qed.

Lemma of_Q_rounded d bits x : rounded d (fixed bits (of_Q d bits x)) x.
Proof. rewrite <- (Rmult_1_l x), <- (fixed_one bits). apply times_Q_rounded. Qed.

(** * Rounding loses at most one unit *)

Lemma up_after_down a x : (times_Q Up a x <= times_Q Down a x + 1)%Z.
Proof.
  unfold times_Q, divide. set (n := (a * Qnum x)%Z).
  destruct (Z.eq_dec (n mod QDen x) 0); [rewrite Z.div_opp_l_z|rewrite Z.div_opp_l_nz]; lia.
Qed.

Lemma times_Q_down_near p a (x : Q) : fixed p a * x <= fixed p (times_Q Down a x + 1).
Proof. eapply Rle_trans; [apply (times_Q_rounded Up)|apply fixed_le, up_after_down]. Qed.

Lemma times_Q_up_near p a (x : Q) b : (b < times_Q Up a x)%Z -> fixed p b <= fixed p a * x.
Proof.
  intros Less. eapply Rle_trans; [|apply (times_Q_rounded Down)]. apply fixed_le.
  pose proof (up_after_down a x). lia.
Qed.

Lemma of_Q_down_near bits (x : Q) : x <= fixed bits (of_Q Down bits x + 1).
Proof. rewrite <- (Rmult_1_l x), <- (fixed_one bits). apply times_Q_down_near. Qed.

Lemma of_Q_up_near bits (x : Q) a : (a < of_Q Up bits x)%Z -> fixed bits a <= x.
Proof. rewrite <- (Rmult_1_l x), <- (fixed_one bits). apply times_Q_up_near. Qed.

Lemma of_Q_up_least bits (x : Q) a : x <= fixed bits a -> (of_Q Up bits x <= a)%Z.
Proof.
  intros Above. unfold of_Q, times_Q, divide. apply Z.opp_le_mono. rewrite Z.opp_involutive.
  apply Z.div_le_lower_bound; [lia|]. rewrite <- Q2R_to_Q in Above. apply Rle_Qle in Above.
  unfold Qle, to_Q in Above. cbn [Qnum Qden] in Above. rewrite Z2Pos.id in Above by apply one_pos. lia.
Qed.

(** * Signs survive rounding *)

Lemma divide_nonneg d a b : (0 <= a -> 0 < b -> 0 <= divide d a b)%Z.
Proof.
  intros. destruct d; simpl; [now apply Z.div_pos|]. apply Z.opp_nonneg_nonpos, Z.div_le_upper_bound; lia.
Qed.

Lemma lengthen_nonneg a bits : (0 <= a -> 0 <= lengthen a bits)%Z.
Proof. apply Z.shiftl_nonneg. Qed.

Lemma shorten_nonneg d a bits : (0 <= a -> 0 <= shorten d a bits)%Z.
Proof. intros. rewrite shorten_divide. apply divide_nonneg, Z.pow_pos_nonneg; lia. Qed.

Lemma times_nonneg d bits a b : (0 <= a -> 0 <= b -> 0 <= times d bits a b)%Z.
Proof. intros. now apply shorten_nonneg, Z.mul_nonneg_nonneg. Qed.

Lemma times_Q_nonneg d a (x : Q) : (0 <= a)%Z -> 0 <= x -> (0 <= times_Q d a x)%Z.
Proof.
  rewrite <- Q2R_0. intros ? Sign%Rle_Qle. unfold Qle in Sign. simpl in Sign.
  apply divide_nonneg; [apply Z.mul_nonneg_nonneg|]; lia.
Qed.

Lemma of_Q_nonneg d bits (x : Q) : 0 <= x -> (0 <= of_Q d bits x)%Z.
Proof. apply times_Q_nonneg, Z.lt_le_incl, one_pos. Qed.

Global Opaque divide lengthen shorten one times times_Q of_Q to_Q.
