(** The rule "narrow": the plane is at most the bound on the sets that lack a variable of [take], and on
    those that hold one of [drop]. *)
From Exactstoch Require Export probemax.Gains.

(** A variable that is left out is replaced by the first that did not fit. One that is forced in displaces
    the last that did. *)
Definition ruled_out (n : node) (gain : variable -> Q) (allowance : Q)
    (take drop : variable -> bool) : bool :=
  let first_out := price_at n gain (slots n) in
  let last_in := price_at n gain (slots n - 1) in
  let short_without := qsub (height n gain first_out) allowance in
  let short_with := qsub (height n gain last_in) allowance in
  forallb (fun v => (negb (take v) || qleb short_without (surplus (gain v) first_out)) &&
                    (negb (drop v) || qleb short_with (surplus last_in (gain v)))) (free n).

Lemma ruled_out_sound bound n gain allowance take drop : separates bound n gain allowance ->
  ruled_out n gain allowance take drop = true -> has_better bound n ->
    Exists (has_better bound) (decided take drop n).
Proof.
  intros Separates Test (chosen & others & Beats). specialize (Separates _ _ Beats). unfold ruled_out in Test.
  rewrite forallb_forall in Test.
  apply (decided_sound _ _ _ _ _ _ Beats); intros v Member; apply not_true_is_false; intros Named;
    (assert (Free : In v (free n)) by (rewrite <- (splits _ _ _ _ Beats); apply in_or_app; auto));
    apply Test, andb_prop in Free as [Without With].
  - rewrite Named in Without. apply qleb_true in Without. rewrite Q2R_qsub in Without.
    pose proof (below_height n gain _ _ _ _ Beats (price_nonneg n gain (slots n))) as Below.
    set (price := price_at _ _ (slots n)) in *.
    pose proof (sum_nonneg _ chosen (fun v _ => surplus_nonneg price (gain v))).
    pose proof (sum_at_least_term _ _ v (fun v _ => surplus_nonneg (gain v) price) Member). simpl in *. lra.
  - rewrite Named in With. apply qleb_true in With. rewrite Q2R_qsub in With.
    pose proof (below_height n gain _ _ _ _ Beats (price_nonneg n gain (slots n - 1))) as Below.
    set (price := price_at _ _ (_ - 1)) in *.
    pose proof (sum_nonneg _ others (fun v _ => surplus_nonneg (gain v) price)).
    pose proof (sum_at_least_term _ _ v (fun v _ => surplus_nonneg price (gain v)) Member). simpl in *. lra.
Qed.
