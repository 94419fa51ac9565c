(** Four rules bound a set by a constant plus a gain for each free variable that it holds.

    For any price >= 0, the gains of at most [slots] variables add up to at most [slots] times the price,
    plus every gain's surplus over it. At the price of the last gain that fits, this is exactly the sum
    of the largest gains. So the proofs need nothing of the sorting that finds the price. *)
From Exactstoch Require Export probemax.Nodes.

(** The gains of any set that beats the bound add up to more than the allowance. *)
Definition separates (bound : aim) (n : node) (gain : variable -> Q) (allowance : Q) : Prop :=
  forall chosen others, beats bound n chosen others -> allowance < sum (fun v => gain v) chosen.

Section Gains.
Variables (n : node) (gain : variable -> Q).

Definition ranked : list Q := sort (fun a b => qleb b a) (map gain (free n)).
Definition price_at (rank : nat) : Q := qmax 0 (nth rank ranked 0%Q).

Definition surplus (x price : Q) : Q := if qleb x price then 0%Q else qsub x price.
Definition height (price : Q) : Q :=
  qadd (qmul (inject_Z (Z.of_nat (slots n))) price) (qsum (fun v => surplus (gain v) price) (free n)).

Lemma Q2R_surplus x price : Q2R (surplus x price) = Rmax (x - price) 0.
Proof. unfold surplus. destruct (qleb_spec x price); to_R; by_cases. Qed.

Lemma surplus_nonneg x price : 0 <= surplus x price.
Proof. rewrite Q2R_surplus. apply Rmax_r. Qed.

Lemma price_nonneg rank : 0 <= price_at rank.
Proof. unfold price_at. to_R. apply Rmax_l. Qed.

(** A set falls short of the height by what its own gains lack of the price, and by the others' surplus. *)
Theorem below_height bound chosen others (price : Q) : beats bound n chosen others -> 0 <= price ->
  sum (fun v => gain v) chosen + sum (fun v => surplus price (gain v)) chosen
    + sum (fun v => surplus (gain v) price) others <= height price.
Proof.
  intros [_ _ _ Splits Fits%le_INR _] Sign. unfold height. to_R.
  rewrite <- (sum_perm _ _ _ Splits), sum_app, <- INR_IZR_INZ, <- sum_plus.
  rewrite (sum_ext _ (fun v => price + surplus (gain v) price) chosen), sum_plus, sum_const; [nra|].
  intros. rewrite !Q2R_surplus. by_cases.
Qed.

Definition within_allowance (allowance : Q) : bool := qleb (height (price_at (slots n))) allowance.

Theorem within_allowance_sound bound allowance :
  separates bound n gain allowance -> within_allowance allowance = true -> ~ has_better bound n.
Proof.
  intros Separates Height%qleb_true (chosen & others & Beats). specialize (Separates _ _ Beats).
  pose proof (below_height _ _ _ _ Beats (price_nonneg (slots n))) as Below. set (price := price_at _) in *.
  pose proof (sum_nonneg _ chosen (fun v _ => surplus_nonneg price (gain v))).
  pose proof (sum_nonneg _ others (fun v _ => surplus_nonneg (gain v) price)). lra.
Qed.

End Gains.
