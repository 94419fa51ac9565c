(** The rule "threshold": each value that is kept is at most a level plus its excess over that level. *)
From Exactstoch Require Export probemax.Gains.

Lemma worth_at_most_level r t vs : 0 <= t -> Forall lawful vs ->
  worth r vs <= INR r * t + sum (fun v : variable => excess (snd v) t) vs.
Proof.
  intros Sign [Laws _]%laws_of. unfold variable. rewrite <- (sum_map (fun X => excess X t) snd vs).
  unfold excess.
  rewrite <- expectation_sum, <- (expectation_const _ (INR r * t) Laws), <- expectation_plus by assumption.
  apply expectation_le; auto using top_sum_level.
Qed.

Definition check_threshold (bound : aim) (t : Q) (n : node) : bool :=
  let gain := memo (fun v : variable => qexcess (snd v) t) in
  let base := qadd (qmul (inject_Z (Z.of_nat (values_kept bound))) t) (qsum gain (taken n)) in
  qleb 0 t && within_allowance n gain (qsub (ceiling bound) base).

Theorem check_threshold_sound bound t n : check_threshold bound t n = true -> ~ has_better bound n.
Proof.
  intros [Sign Within]%andb_prop. revert Within. apply within_allowance_sound. intros chosen others Beats.
  pose proof (chosen_lawful _ _ _ _ Beats) as Chosen. destruct Beats as [_ Taken _ _ _ Above]. unfold memo.
  to_R.
  pose proof (worth_at_most_level (values_kept bound) t _ Sign (proj2 (Forall_app _ _ _) (conj Taken Chosen)))
    as Level.
  rewrite (sum_ext _ (fun v : variable => qexcess (snd v) t)), sum_app, INR_IZR_INZ in
    Level by (intros; now to_R).
  lra.
Qed.
