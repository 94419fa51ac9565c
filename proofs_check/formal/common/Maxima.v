(** How an expected maximum depends on the variables, and on what is in hand. *)
From Exactstoch Require Export common.ExpectedMax.

Lemma expected_max_perm Xs Ys : Permutation Xs Ys -> forall c, expected_max Xs c = expected_max Ys c.
Proof.
  induction 1; simpl; intros c; [reflexivity|now apply E_ext| |congruence].
  rewrite E_swap. do 2 (apply E_ext; intros). f_equal. by_cases.
Qed.

Lemma expected_max_at_least Xs : Forall is_law Xs -> forall c, c <= expected_max Xs c.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros c; simpl; [lra|]. apply E_at_least; [assumption|]. intros.
  eapply Rle_trans; [apply Rmax_l|apply IH].
Qed.

Lemma expected_max_slope Xs d : Forall is_law Xs -> 0 <= d -> forall a b, a <= b + d ->
  expected_max Xs a <= expected_max Xs b + d.
Proof.
  intros Laws Sign. induction Laws as [|X Xs Law _ IH]; intros a b Order; simpl; [assumption|].
  rewrite <- (E_const X d Law), <- E_plus. apply E_mono; [assumption|]. intros. apply IH. by_cases.
Qed.

Lemma expected_max_flat Xs c : Forall is_law Xs ->
  (forall X, In X Xs -> forall f, E X (fun v => f (Rmax c v)) = f c) ->
  expected_max Xs c = c.
Proof. induction 1 as [|X Xs Law _ IH]; intros Flat; simpl; [|rewrite Flat]; auto using in_eq, in_cons. Qed.

Lemma expected_max_level t Xs : Forall is_law Xs -> forall c, expected_max Xs c
  <= Rmax c t + sum (fun X => excess X t) Xs.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros c; simpl; [by_cases|]. set (rest := sum _ Xs) in *.
  apply Rle_trans with (E X (fun x => Rmax (x - t) 0 + (Rmax c t + rest))).
  - apply E_mono; [assumption|]. intros x. eapply Rle_trans; [apply IH|]. unfold Rmax at 2.
    destruct Rle_dec; by_cases.
  - rewrite E_plus, E_const by assumption. unfold excess. lra.
Qed.
