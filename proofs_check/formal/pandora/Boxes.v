(** Theorem 6.1: boxes have the same optimum as the free variables min(X, kappa), where each box's
    index kappa solves E[(X - kappa)+] = cost. *)
From Exactstoch Require Export prophets.Orders.

(** The law of min(X, kappa). *)
Definition cap (X : law) (kappa : Q) : law :=
  let rest := reduce (qE X (fun v => if qltb v kappa then 0%Q else 1%Q)) in
  filter (fun atom => qltb (fst atom) kappa) X ++ if qeqb rest 0 then [] else [(kappa, rest)].

Lemma E_cap X kappa f : E (cap X kappa) f = E X (fun v => f (Rmin v kappa)).
Proof.
  unfold cap, E. rewrite sum_app. set (rest := reduce _).
  replace (sum _ (if qeqb rest 0 then _ else _)) with (rest * f kappa)
    by (destruct (qeqb_spec rest 0) as [->|]; simpl; to_R; lra).
  unfold rest, qE. to_R. clear rest. induction X as [|[v p] X IH]; simpl; [lra|].
  destruct (qltb_spec v kappa); [rewrite Rmin_left by lra|rewrite Rmin_right by lra]; simpl; to_R; lra.
Qed.

Lemma cap_is_law X kappa : is_law X -> is_law (cap X kappa).
Proof.
  intros Law. split; [|rewrite E_cap; apply Law]. apply Forall_app.
  split; [apply (incl_Forall (incl_filter _ _)), Law|].
  set (rest := reduce _).
  destruct (qeqb_spec rest 0) as [|Nonzero]; [constructor|constructor; [|constructor]].
  enough (0 <= rest) by (rewrite Q2R_0 in Nonzero; simpl; lra). unfold rest, qE. to_R.
  apply sum_nonneg. intros atom Atom. destruct Law as [Positive _]. rewrite Forall_forall in Positive.
  specialize (Positive _ Atom). destruct qltb; to_R; lra.
Qed.

(** With W to fall back on: if W <= kappa, the cost pays exactly for the part of X above kappa.
    Otherwise the box is best skipped, and the capped variable is never taken. *)
Lemma capped_step X (kappa : Q) W : is_law X ->
  Rmax W (E X (fun v => Rmax v W) - excess X kappa) = E (cap X kappa) (fun v => Rmax v W).
Proof.
  intros Law. rewrite E_cap. set (capped := E X (fun v => Rmax (Rmin v kappa) W)).
  assert (W <= capped) by (apply E_at_least; auto using Rmax_r). destruct (Rle_dec W kappa).
  - enough (E X (fun v => Rmax v W) = capped + excess X kappa) by by_cases.
    unfold capped, excess. rewrite <- E_plus. apply E_ext. intros. unfold Rmin. destruct Rle_dec; by_cases.
  - assert (capped <= W)
      by (apply E_at_most; auto; intros v ? _; pose proof (Rmin_r v kappa); apply Rmax_lub; lra).
    enough (E X (fun v => Rmax v W) <= capped + excess X kappa) by by_cases.
    unfold capped, excess. rewrite <- E_plus. apply E_le; auto. intros. unfold Rmin.
    destruct Rle_dec; by_cases.
Qed.

Section Reduction.
Variable kappa : box -> Q.
Definition capped (b : box) : law := cap (fst b) (kappa b).
Definition has_index (b : box) : Prop := is_law (fst b) /\ excess (fst b) (kappa b) = snd b.

Lemma capped_order order : Forall has_index order -> order_value order = value (map capped order).
Proof.
  induction 1 as [|[X cost] rest [Law Index] _ IH]; [reflexivity|]. simpl in *. rewrite <- Index, IH.
  now apply capped_step.
Qed.

Theorem theorem_6_1 boxes b : Forall has_index boxes ->
  policies_at_most boxes b <-> policies_at_most (map free_box (map capped boxes)) b.
Proof.
  intros Indices. rewrite hill, hill_for_prophets.
  2, 3: apply Forall_map; revert Indices; apply Forall_impl; intros ? [Law _]; unfold capped;
    auto using cap_is_law.
  split; intros Bound order Order.
  - apply Permutation_map_inv in Order as (opened & -> & Order).
    rewrite <- capped_order by now rewrite <- Order.
    now apply Bound.
  - rewrite capped_order by now rewrite Order. now apply Bound, Permutation_map.
Qed.

End Reduction.
