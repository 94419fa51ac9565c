(** The line of one strip.

    Let y add up -ln(1 - reach) over the chosen variables, and let z of them be sure to pass the strip. None
    passes with probability exp(-y) if z = 0. For every t >= 0, that is at least exp(-t) ((1 + t)(1 - z) - y),
    which is linear in the choice. For z >= 1 it is not positive. *)
From Exactstoch Require Export probemax.Strips.

(** At least -ln(1 - reach). *)
Definition minus_log : nat * Z -> Z := memo (fun '(bits, r) => minus_ln Up bits (to_Q bits (one bits - r))).

Lemma minus_log_sound bits r :
  (0 <= r < one bits)%Z -> exp (- fixed bits (minus_log (bits, r))) <= 1 - fixed bits r.
Proof.
  intros [Sign%(fixed_nonneg bits) Less]. assert (Positive : 0 < 1 - fixed bits r).
  { rewrite <- (fixed_one bits). apply Rnot_le_lt. intros Reverse. enough (one bits <= r)%Z by lia.
    apply (fixed_le bits). lra. }
  rewrite <- (exp_ln _ Positive). apply exp_le. unfold minus_log, memo.
  pose proof (minus_ln_rounded Up bits (to_Q bits (one bits - r))) as Ln. autorewrite with to_R in Ln.
  simpl in Ln. lra.
Qed.

(** * exp(-t), as a product with a factor for each byte of t *)

Definition power : nat * Z -> Z := memo (fun '(bits, t) => exp_minus Down bits (to_Q bits t)).

(** The t whose lowest byte has [shift] bits below it, and the product, which has count * bits bits. *)
Fixpoint powers (bits count shift : nat) (bytes : Z) : Z * Z :=
  match count with
  | O => (0, 1)
  | S fewer =>
      let part := lengthen (bytes mod 256) shift in
      let higher := powers bits fewer (shift + 8) (bytes / 256) in
      (fst higher + part, snd higher * power (bits, part))
  end%Z.

Lemma powers_sound bits count : forall shift bytes, let (t, e) := powers bits count shift bytes in
  (0 <= t /\ 0 <= e)%Z /\ fixed (count * bits) e <= exp (- fixed bits t).
Proof.
  induction count as [|count IH]; intros shift bytes; cbn [powers].
  { split; [lia|]. rewrite fixed_0, Ropp_0, exp_0. unfold fixed. simpl. lra. }
  specialize (IH (shift + 8)%nat (bytes / 256)%Z). destruct (powers _ _ _ _) as [t e], IH as [[T Sign] Bound].
  cbn [fst snd].
  assert (Part : (0 <= lengthen (bytes mod 256) shift)%Z) by now apply lengthen_nonneg, Z.mod_pos_bound.
  set (part := lengthen _ _) in *. unfold power, memo.
  pose proof (exp_minus_nonneg Down bits (to_Q bits part)).
  split; [nia|]. rewrite Nat.mul_succ_l, fixed_mul, fixed_add, Ropp_plus_distr, exp_plus.
  apply Rmult_le_compat; auto using fixed_nonneg. rewrite <- (Q2R_to_Q bits part).
  apply (exp_minus_rounded Down). rewrite Q2R_to_Q. now apply fixed_nonneg.
Qed.

(** A t near y, and at most exp(-t). It has two bytes before the point. *)
Definition decay (bits : nat) (y : Z) : Z * Z :=
  let after_point := Nat.min (bits / 16) 16 in
  let ignored := (bits - 8 * after_point)%nat in
  let bytes := shorten Down (Z.min y (Z.of_nat bits * one bits)) ignored in
  let (t, e) := powers bits (S (S after_point)) ignored bytes in (t, shorten Down e (S after_point * bits)).

Lemma decay_sound bits y :
  let (t, e) := decay bits y in (0 <= t /\ 0 <= e)%Z /\ fixed bits e <= exp (- fixed bits t).
Proof.
  unfold decay. set (count := S (Nat.min _ _)). set (shift := (bits - _)%nat). set (bytes := shorten _ _ _).
  pose proof (powers_sound bits (S count) shift bytes) as Powers.
  destruct (powers _ _ _ _) as [t e], Powers as [[] Bound].
  split; [auto using shorten_nonneg|]. eapply Rle_trans; [apply (shorten_rounded Down)|exact Bound].
Qed.

(** * The line *)

Record line := { from : Z; slope_of : Z; intercept : Z }.
Definition share_bits : nat := 20.

(** The point's sums only choose t. A strip that the point is sure to pass gets the line 0. *)
Definition line_of (bits : nat) (s : strip) : line :=
  let y := shorten Down (fst (sums s)) share_bits in
  let z := shorten Down (snd (sums s)) share_bits in
  if (z <? one bits)%Z then
    let (t, e) := decay bits (y * one bits / (one bits - z)) in
    let slope := times Down bits (area s) e in
    {| from := bottom s; slope_of := slope; intercept := times Down bits slope (one bits + t) |}
  else {| from := bottom s; slope_of := 0; intercept := 0 |}.

(** What a chosen variable with that reach takes off a line, or off a sum of lines. *)
Definition charge (bits : nat) (r slope intercept : Z) : Z :=
  if (r =? 0)%Z then 0%Z
  else if (r <? one bits)%Z then (slope * minus_log (bits, r))%Z else (intercept * one bits)%Z.

Definition supports (bits : nat) (a : R) (l : line) : Prop :=
  (0 <= slope_of l /\ 0 <= intercept l)%Z /\
  forall y, fixed (bits + bits) (intercept l) - fixed (bits + bits) (slope_of l) * y <= a * exp (- y).

Lemma line_supports bits s : (0 <= area s)%Z ->
  from (line_of bits s) = bottom s /\ supports bits (fixed (bits + bits) (area s)) (line_of bits s).
Proof.
  intros Area. pose proof (fixed_nonneg (bits + bits) _ Area) as Sign. unfold line_of, supports.
  destruct (_ <? _)%Z.
  2: repeat split; try easy; intros y; simpl; to_R; pose proof (exp_pos (- y)); nra.
  set (y := (_ / _)%Z). pose proof (decay_sound bits y) as Decay.
  destruct (decay bits y) as [t e], Decay as [[T Positive] Decay].
  pose proof (times_nonneg Down bits _ _ Area Positive) as Slope. pose proof (one_pos bits).
  pose proof (times_rounded Down (bits + bits) bits (area s) e) as Rounded.
  set (slope := times _ _ (area s) e) in *.
  repeat split; [assumption|apply times_nonneg; lia|]. clear y. intros y. cbn [slope_of intercept].
  pose proof (times_rounded Down (bits + bits) bits slope (one bits + t)) as Intercept.
  autorewrite with to_R in Intercept. simpl in Rounded, Intercept.
  apply (fixed_nonneg (bits + bits)) in Slope.
  apply Rle_trans with (fixed (bits + bits) slope * exp (fixed bits t - y)).
  - pose proof (exp_ineq1_le (fixed bits t - y)) as Tangent. clear - Tangent Slope Intercept. nra.
  - replace (- y) with (- fixed bits t + (fixed bits t - y)) by ring. rewrite exp_plus, <- Rmult_assoc.
    apply Rmult_le_compat_r; [apply Rlt_le, exp_pos|]. clear - Rounded Decay Sign. nra.
Qed.

Lemma charge_nonneg bits r slope intercept :
  (0 <= slope -> 0 <= intercept -> 0 <= charge bits r slope intercept)%Z.
Proof.
  intros. pose proof (one_pos bits). pose proof (minus_ln_nonneg Up bits (to_Q bits (one bits - r))).
  unfold charge, minus_log, memo. destruct (r =? 0)%Z, (r <? one bits)%Z; nia.
Qed.

Theorem line_below bits a l x (reach_of : variable -> Z) chosen :
  0 <= a -> supports bits a l -> Forall lawful chosen ->
  Forall (fun v => (0 <= reach_of v)%Z /\ 1 - fixed bits (reach_of v) <= cdf (snd v) x) chosen ->
  fixed (bits + bits) (intercept l)
    - sum (fun v => fixed (bits + bits + bits) (charge bits (reach_of v) (slope_of l) (intercept l))) chosen
  <= a * none_passes chosen x.
Proof.
  intros Area [[Slope Intercept] Supports] Laws Reaches.
  set (charged := fun v : variable => fixed _ (charge _ _ _ _)).
  enough (H : forall y, 0 <= y ->
    fixed (bits + bits) (intercept l) - fixed (bits + bits) (slope_of l) * y - sum charged chosen
                         <= a * exp (- y) * none_passes chosen x).
  { specialize (H 0 (Rle_refl _)). rewrite Ropp_0, exp_0 in H. lra. }
  induction Reaches as [|v chosen [Reach Cdf] _ IH]; intros y Sign; [specialize (Supports y); simpl; lra|].
  destruct (none_passes_rises _ x x Laws (Rle_refl _)) as [All _]. apply Forall_inv_tail in Laws.
  specialize (IH Laws).
  destruct (none_passes_rises _ x x Laws (Rle_refl _)) as [Rest _].
  assert (Weight : 0 <= a * exp (- y)) by (apply Rmult_le_pos; auto using Rlt_le, exp_pos).
  pose proof (Rmult_le_pos _ _ Weight Rest) as Factor. cbn [sum none_passes] in *.
  unfold charged at 1, charge.
  destruct (Z.eqb_spec (reach_of v) 0) as [Never|_];
    [|destruct (Z.ltb_spec (reach_of v) (one bits)) as [Unsure|_]]; to_R.
  - rewrite Never, fixed_0 in Cdf. specialize (IH y Sign). apply (Rmult_le_compat_l _ _ _ Factor) in Cdf. lra.
  - pose proof (Rle_trans _ _ _ (minus_log_sound bits _ (conj Reach Unsure)) Cdf) as Log.
    assert (0 <= fixed bits (minus_log (bits, reach_of v))) by apply fixed_nonneg, minus_ln_nonneg.
    specialize (IH (y + fixed bits (minus_log (bits, reach_of v))) ltac:(lra)).
    rewrite Ropp_plus_distr, exp_plus in IH.
    apply (Rmult_le_compat_l _ _ _ Factor) in Log. lra.
  - assert (0 <= sum charged chosen) by (apply sum_nonneg; intros; now apply fixed_nonneg, charge_nonneg).
    pose proof (Rmult_le_pos _ _ Weight All).
    pose proof (Rmult_le_pos _ _ (fixed_nonneg (bits + bits) _ Slope) Sign). lra.
Qed.
