(** The first four terms of the series of exp are at most exp, on all of R. *)
From Exactstoch Require Export common.Rationals.

(** Their ratio to exp rises up to 0, where it is 1, and then falls. *)
Theorem cubic_below_exp (x : R) : 6 + x * (6 + x * (3 + x)) <= 6 * exp x.
Proof.
  set (ratio := fun t : R => (6 + t * (6 + t * (3 + t))) * exp (- t)).
  assert (Smooth : derivable ratio) by (unfold ratio; reg).
  assert (Slope : forall t, derive_pt ratio t (Smooth t) = - t * (t * t * exp (- t))).
  { intros t. generalize (Smooth t). unfold ratio. intros Here. reg. unfold comp. ring. }
  assert (Sign : forall t, 0 <= t * t * exp (- t)) by (intros t; pose proof (exp_pos (- t)); nra).
  assert (Peak : ratio x <= ratio 0).
  { destruct (Rtotal_order x 0) as [Side|[->|Side]]; [|lra|];
      destruct (MVT_cor1 ratio _ _ Smooth Side) as (t & Mean & Between); rewrite Slope in Mean;
      specialize (Sign t); set (size := t * t * exp (- t)) in *; clearbody size.
    - assert (0 <= - t * size) by nra. nra.
    - assert (0 <= t * size) by nra. nra. }
  unfold ratio in Peak. rewrite Ropp_0, exp_0 in Peak. pose proof (exp_pos x).
  apply (Rmult_le_compat_r (exp x)) in Peak; [|lra].
  rewrite Rmult_assoc, <- exp_plus, Rplus_opp_l, exp_0 in Peak. lra.
Qed.
