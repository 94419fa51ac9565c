(** The rule "marginal": several variables add no more to the taken ones than they add one by one. *)
From Exactstoch Require Export probemax.Gains.

Lemma adds_less i v taken more : lawful v -> Forall lawful taken -> Forall lawful more ->
  adds i v (more ++ taken) <= adds i v taken.
Proof.
  intros [Law _] Taken. induction 1 as [|w more [Other _] More IH]; [apply Rle_refl|].
  eapply Rle_trans; [|exact IH]. unfold adds. cbn [app map expectation]. apply E_at_most; [assumption|].
  intros x _ _. apply expectation_le; [now apply laws_of, Forall_app|]. intros xs _.
  pose proof (kth_more i x xs). apply E_mono; [assumption|]. intros. by_cases.
Qed.

Lemma gains_fall r taken chosen : Forall lawful chosen -> Forall lawful taken ->
  worth r (chosen ++ taken) <= worth r taken + sum (fun v => worth r (v :: taken) - worth r taken) chosen.
Proof.
  intros Chosen Taken. induction Chosen as [|v chosen Law Chosen IH]; cbn [app sum]; [lra|].
  destruct r as [|i].
  - assert (Forall lawful (chosen ++ taken)) by now apply Forall_app.
    rewrite (worth_0 (v :: _)), (worth_0 (v :: _)), (worth_0 (_ ++ _)), (worth_0 taken) in * by auto. lra.
  - rewrite !(worth_adds i v) by assumption. pose proof (adds_less i v _ _ Law Taken Chosen). lra.
Qed.

Definition check_marginal (bound : aim) (n : node) : bool :=
  let r := values_kept bound in
  if slots n =? 0 then worth_within r (ceiling bound) (taken n) else
  match qworth r (taken n) with
  | Some base =>
      let worth_with := memo (fun X : law => qworth r ((0%nat, X) :: taken n)) in
      let gain v := match worth_with (snd v) with Some w => qsub w base | None => 0%Q end in
      forallb (fun v => if worth_with (snd v) then true else false) (free n) &&
      within_allowance n gain (qsub (ceiling bound) base)
  | None => false
  end.

Theorem check_marginal_sound bound n : check_marginal bound n = true -> ~ has_better bound n.
Proof.
  unfold check_marginal, memo. destruct (Nat.eqb_spec (slots n) 0).
  { intros Base ([|] & others & [_ Taken _ _ Fits Above]); [|simpl in Fits; lia].
    apply worth_within_sound in Base; [|assumption]. rewrite app_nil_r in Above. lra. }
  destruct (qworth _ (taken n)) as [base|] eqn:Base; [|easy]. intros [Known Within]%andb_prop. revert Within.
  apply within_allowance_sound. intros chosen others Beats.
  pose proof (chosen_lawful _ _ _ _ Beats) as Chosen. destruct Beats as [_ Taken _ Splits _ Above].
  pose proof (gains_fall (values_kept bound) _ _ Chosen Taken) as Gains.
  apply qworth_sound in Base; [|assumption].
  rewrite (worth_perm _ _ _ (Permutation_app_comm _ _)) in Above. rewrite Q2R_qsub.
  erewrite sum_ext in Gains; [apply Rplus_lt_reg_l with base; rewrite Base at 3|].
  { eapply Rlt_le_trans; [|exact Gains]. lra. }
  rewrite forallb_forall in Known. rewrite Forall_forall in Chosen. intros v Member. cbv beta.
  specialize (Known v (Permutation_in _ Splits (in_or_app _ _ _ (or_introl Member)))).
  destruct (qworth (values_kept bound) ((0%nat, snd v) :: taken n)) eqn:With; [|easy].
  apply qworth_sound in With; [now rewrite Q2R_qsub, With, Base|].
  constructor; [apply (Chosen v Member)|assumption].
Qed.
