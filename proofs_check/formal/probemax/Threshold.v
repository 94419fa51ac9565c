(** The rule "threshold": the maximum is at most a level plus every variable's excess over it. *)
From Exactstoch Require Export probemax.Gains.

Lemma worth_at_most_level t vs : Forall lawful vs -> forall c,
  worth vs c <= Rmax c t + sum (fun v : variable => excess (snd v) t) vs.
Proof.
  unfold worth. induction 1 as [|v vs [Law _] _ IH]; intros c; simpl; [by_cases|].
  set (rest := sum _ vs) in *.
  apply Rle_trans with (E (snd v) (fun x => Rmax (x - t) 0 + (Rmax c t + rest))).
  - apply E_le; [assumption|]. intros x _ _. eapply Rle_trans; [apply IH|].
    pose proof (Rmax_l (x - t) 0). pose proof (Rmax_r (x - t) 0). pose proof (Rmax_l c t).
    pose proof (Rmax_r c t).
    enough (Rmax (Rmax c x) t <= Rmax (x - t) 0 + Rmax c t) by lra. repeat apply Rmax_lub; lra.
  - rewrite E_plus, E_const by assumption. unfold excess. lra.
Qed.

Definition check_threshold (bound t : Q) (n : node) : bool :=
  let gain := memo (fun v : variable => qexcess (snd v) t) in
  qleb 0 t && within_allowance n gain (qsub bound (qadd t (qsum gain (taken n)))).

Theorem check_threshold_sound bound t n : check_threshold bound t n = true -> ~ has_better bound n.
Proof.
  intros [Sign Within]%andb_prop. revert Within. apply within_allowance_sound. intros chosen others Beats.
  pose proof (chosen_lawful _ _ _ _ Beats) as Chosen. destruct Beats as [_ Taken _ _ _ Above].
  pose proof (worth_at_most_level t _ (proj2 (Forall_app _ _ _) (conj Taken Chosen)) 0) as Level. unfold memo.
  to_R.
  rewrite (sum_ext _ (fun v : variable => qexcess (snd v) t)), sum_app, Rmax_right in Level
    by (intros; now to_R).
  lra.
Qed.
