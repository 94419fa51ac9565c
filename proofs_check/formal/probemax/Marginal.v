(** The rule "marginal": several variables add no more to the taken ones than they add one by one. *)
From Exactstoch Require Export probemax.Threshold.

(** Given the maximum of the taken variables, this is the rule "threshold" at that level. *)
Lemma gains_fall taken chosen : Forall lawful chosen -> Forall lawful taken -> forall c,
  worth (taken ++ chosen) c <= worth taken c + sum (fun v => worth (taken ++ [v]) c - worth taken c) chosen.
Proof.
  intros Chosen. induction 1 as [|u taken [Law _] _ IH]; intros c.
  - eapply Rle_trans; [now apply (worth_at_most_level c)|]. rewrite Rmax_left by lra.
    apply Rplus_le_compat_l, sum_le.
    rewrite Forall_forall in Chosen. intros v Lawful%Chosen. simpl app. rewrite worth_one by assumption.
    unfold worth. simpl. lra.
  - eapply Rle_trans; [exact (E_mono _ _ _ Law (fun x => IH (Rmax c x)))|].
    rewrite E_plus, (E_sum _ (fun v x => worth (taken ++ [v]) (Rmax c x) - worth taken (Rmax c x))).
    apply Rplus_le_compat_l, sum_le. intros v _. rewrite E_minus. apply Rle_refl.
Qed.

Definition check_marginal (bound : Q) (n : node) : bool :=
  let base := qworth (taken n) in
  let gain_of := memo (fun X : law => qsub (qworth ((0%nat, X) :: taken n)) base) in
  if slots n =? 0 then qleb base bound else within_allowance n (fun v => gain_of (snd v)) (qsub bound base).

Theorem check_marginal_sound bound n : check_marginal bound n = true -> ~ has_better bound n.
Proof.
  unfold check_marginal, memo. destruct (Nat.eqb_spec (slots n) 0).
  { intros Base%qleb_true ([|] & others & [_ Taken _ _ Fits Above]); [|simpl in Fits; lia].
    rewrite app_nil_r, <- Q2R_qworth in Above by assumption. lra. }
  apply within_allowance_sound. intros chosen others Beats.
  pose proof (chosen_lawful _ _ _ _ Beats) as Chosen. destruct Beats as [_ Taken _ _ _ Above].
  pose proof (gains_fall _ _ Chosen Taken 0) as Gains. rewrite Q2R_qsub, Q2R_qworth by assumption.
  erewrite sum_ext with (g := fun v => worth (taken n ++ [v]) 0 - worth (taken n) 0); [lra|].
  rewrite Forall_forall in Chosen. intros v Lawful%Chosen. rewrite Q2R_qsub, !Q2R_qworth by auto.
  now rewrite <- (worth_perm _ _ (Permutation_cons_append _ v)).
Qed.
