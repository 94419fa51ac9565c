(** The rule "level": for t >= 0, whatever is taken is at most t plus every variable's excess over t. *)
From Exactstoch Require Export prophets.Orders.

Lemma value_at_most_level t order :
  0 <= t -> Forall is_law order -> value order <= t + sum (fun X => excess X t) order.
Proof.
  intros Sign. induction 1 as [|X rest Law Laws IH]; simpl; [lra|]. set (others := sum _ rest) in *.
  assert (0 <= others). { apply sum_nonneg. rewrite Forall_forall in Laws. auto using excess_nonneg. }
  apply Rle_trans with (E X (fun v => Rmax (v - t) 0 + (t + others))); [apply E_le; auto; intros; by_cases|].
  rewrite E_plus, E_const by assumption. unfold excess. lra.
Qed.

Definition check_level (Xs : list law) (t bound : Q) : bool :=
  qleb 0 t && zero_or_value Xs t && qleb (qadd t (qsum (fun X => qexcess X t) Xs)) bound.

Theorem check_level_sound Xs t bound :
  Forall is_law Xs -> check_level Xs t bound = true -> optimum_at_most Xs bound.
Proof.
  intros Laws [[Sign _]%andb_prop Bound]%andb_prop order Order. to_R. rewrite <- Order in Laws.
  rewrite (sum_ext _ (fun X => excess X t)), <- (sum_perm _ _ _ Order) in Bound by (intros; now to_R).
  pose proof (value_at_most_level t order Sign Laws). lra.
Qed.
