(** Bounds for an order that is not the player's to choose. Its rules are those of
    docs/certificates/textbook.md. *)
From Exactstoch Require Export prophets.Checker common.Maxima.

Inductive order_argument := Recursion | ProphetGets | FreeOrder (a : argument).

Lemma value_below_prophet order : Forall is_law order -> forall c, 0 <= c -> Rmax c (value order)
  <= expected_max order c.
Proof.
  intros Laws c Sign. apply Rmax_lub; [now apply expected_max_at_least|]. revert c Sign.
  induction Laws as [|X rest Law Laws IH]; intros c Sign; [assumption|]. apply E_mono; [assumption|].
  intros v.
  apply Rmax_lub; [eapply Rle_trans; [apply (Rmax_r c)|now apply expected_max_at_least]|apply IH; by_cases].
Qed.

(** [recursion] tests the bound against the problem's own optimum. *)
Definition check_any_order (Xs : list law) (recursion : Q -> bool) (a : order_argument) (bound : Q) : bool :=
  match a with
  | Recursion => recursion bound
  | ProphetGets => qleb (qexpected_max Xs) bound
  | FreeOrder a => check_bound Xs a bound
  end.

Theorem check_any_order_sound Xs recursion a bound : forallb check_law Xs = true ->
  check_any_order Xs recursion a bound = true ->
  recursion bound = true \/ optimum_at_most Xs bound.
Proof.
  intros Checked Bound. destruct (check_laws_sound _ Checked) as [Laws Rising], a as [| |a];
    [now left|right..].
  - intros order Order. apply qleb_true in Bound.
    rewrite Q2R_qexpected_max, <- (expected_max_perm _ _ Order) in Bound by assumption.
    rewrite <- Order in Laws. pose proof (value_below_prophet order Laws 0 (Rle_refl _)). by_cases.
  - now apply hill_for_prophets, check_bound_sound with a.
Qed.
