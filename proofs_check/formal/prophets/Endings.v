(** A bound on the ending of a choice, which is its part among the lowest gambles. The rule "sweep" uses it.

    Scaled by exp(x), a tangent is still a tangent. If its masses add up to B, and the ending's gains fall
    short of the point's by B x or more, then the ending loses at least B exp(x).
    This is Jensen's inequality. *)
From Exactstoch Require Export common.Cubic prophets.Tangent.

Definition ending (chosen gs : list gamble) : R := best_paid (map offer_of (filter (picked chosen) gs)) 0.
Definition pickers (chosen gs : list gamble) : list nat := map index (filter (picked chosen) gs).

Section Endings.
Variables (s : setting) (shares : map_to nat).
Let fine := fixed (precision s + bits s).

(** Whether no ending among [gs] exceeds [to_beat], if it has no gamble of the variables [used].
    The line is computed once for all such questions. *)
Definition hopeless (gs : list gamble) : list nat -> Q -> bool :=
  let l := line_of s shares (one (bits s)) (first_rows s gs) in
  let b := bests (gains l) in
  let scale := reduce (top s * to_Q (precision s) (below l)) in
  fun used to_beat =>
    qleb (next_prize gs) to_beat ||
    (0 <? below l)%Z &&
    let shortfall := (pull l - snd b + zsum (get_or 0 (fst b)) used)%Z in
    let x := to_Q (bits s) (shortfall / below l) in
    qleb (inject_Z 6 * (next_prize gs - to_beat))
         (scale * (inject_Z 6 + x * (inject_Z 6 + x * (inject_Z 3 + x)))).

(** The variables that have not picked yet gain at most their bests. *)
Lemma gains_left chosen (gs : list (gamble * Z)) used : NoDup (used ++ pickers chosen (map fst gs)) ->
  fine (zsum (get_or 0%Z (fst (bests gs))) used)
    + sum (fun a => fine (snd a)) (picked_gains chosen gs) <= fine (snd (bests gs)).
Proof.
  intros Distinct. eapply Rle_trans; [|exact (bests_sum s gs _ Distinct)]. rewrite sum_app.
  apply Rplus_le_compat; unfold fine.
  - apply Req_le, fixed_zsum.
  - unfold pickers. rewrite <- map_filter, !sum_map. apply sum_le.
    intros [g gain] [?%bests_above _]%filter_In. now apply fixed_le.
Qed.

Theorem hopeless_sound chosen gs used (to_beat : Q) :
  0 < top s -> Forall (valid (bits s)) gs -> falling (fun g => prize g) gs ->
  NoDup (used ++ pickers chosen gs) -> hopeless gs used to_beat = true -> ending chosen gs <= to_beat.
Proof.
  intros Top Valid Falling Distinct. pose proof (first_rows_loss s chosen gs Top Valid Falling) as Loses.
  fold (ending chosen gs) in Loses. apply first_rows_valid in Valid.
  pose proof (loss_nonneg s chosen _ Valid) as Sign. unfold hopeless.
  intros [?%qleb_true|[Mass%Z.ltb_lt Enough%qleb_true]%andb_prop]%orb_prop; [nra|].
  rewrite <- (first_rows_gambles s gs), <- (gains_gambles s shares _ (one (bits s))) in Distinct.
  apply gains_left in Distinct. revert Enough. set (shortfall := (_ - _ + _)%Z). to_R.
  pose proof (Z.mul_div_le shortfall _ Mass) as Floor. apply (fixed_le (precision s + bits s)) in Floor.
  rewrite fixed_mul in Floor. set (x := fixed (bits s) _) in *. clearbody x.
  unfold shortfall in Floor. autorewrite with to_R in Floor.
  assert (Start : fixed (bits s) (one (bits s)) * exp (- x) <= exp (- x)) by (to_R; lra).
  pose proof (line_below_loss s shares chosen _ Valid _ _ _ (Z.lt_le_incl _ _ (one_pos _)) Start) as Line.
  cbv zeta in Line. apply Z.lt_le_incl, (fixed_nonneg (precision s)) in Mass.
  set (B := fixed (precision s) _) in *. set (lost := loss _ _ _) in *. unfold fine in Distinct.
  assert (Jensen : B <= exp (- x) * lost) by lra.
  apply (Rmult_le_compat_l (exp x)) in Jensen; [|apply Rlt_le, exp_pos].
  rewrite <- Rmult_assoc, <- exp_plus, Rplus_opp_r, exp_0 in Jensen.
  pose proof (Rmult_le_compat_l B _ _ Mass (cubic_below_exp x)) as Cubic.
  clear - Top Loses Jensen Cubic. set (cubic := 6 + x * _) in *.
  assert (Least : B * cubic <= 6 * lost) by lra. apply (Rmult_le_compat_l (top s)) in Least; lra.
Qed.

End Endings.
