(** Hill's theorem: no adaptive policy beats the best fixed order. It holds with costs too. *)
From Exactstoch Require Export common.Laws common.Lists.

(** Along a fixed order: skip the first box, or open it and take the better of its value and going on. *)
Fixpoint order_value (order : list box) : R :=
  match order with
  | [] => 0
  | (X, cost) :: rest => Rmax (order_value rest) (E X (fun v => Rmax v (order_value rest)) - cost)
  end.

Lemma order_value_nonneg order : 0 <= order_value order.
Proof. induction order as [|[X cost] rest]; simpl; by_cases. Qed.

Definition policies_at_most (boxes : list box) (b : R) : Prop :=
  forall p, legal (length boxes) [] p -> gain boxes 0 p <= b.
Definition orders_at_most (boxes : list box) (b : R) : Prop :=
  forall order, Permutation order boxes -> order_value order <= b.

Section Hill.
Variable boxes : list box.
Let box_at (i : nat) : box := nth i boxes ([], 0%Q).
Let value_along (indices : list nat) : R := order_value (map box_at indices).

(** After box i, each of its finitely many values has an order that is as good as the policy.
    The best of these orders serves for them all. *)
Lemma one_order_for_all (X : law) (after : R -> R) unopened :
  (forall v, exists order, Permutation order unopened /\ after v <= Rmax v (value_along order)) ->
  exists order, Permutation order unopened /\
    forall v p, In (v, p) X -> after v <= Rmax v (value_along order).
Proof.
  intros Each. induction X as [|[v p] X (old & Old & Serves)]; [now exists unopened|].
  destruct (Each v) as (new & New & Bound), (Rle_dec (value_along old) (value_along new));
    [exists new|exists old]; (split; [assumption|]); intros w q [[= <- <-]|Other%Serves]; by_cases.
Qed.

Lemma policy_to_order p : Forall is_law (map fst boxes) -> forall opened unopened last,
  legal (length boxes) opened p -> (forall i, (i < length boxes)%nat -> ~ In i opened -> In i unopened) ->
  exists order, Permutation order unopened /\ gain boxes last p <= Rmax last (value_along order).
Proof.
  intros Laws. induction p as [| |i next IH]; intros opened unopened last Legal Left.
  1, 2: exists unopened; split; auto; pose proof (order_value_nonneg (map box_at unopened));
    unfold value_along; simpl; by_cases.
  destruct Legal as (Exists & Fresh & Legal), (take_out i unopened) as [others Others]; auto.
  destruct (one_order_for_all (fst (box_at i)) (fun v => gain boxes v (next v)) others)
    as (order & Order & Serves).
  { intros v. apply (IH v (i :: opened)); auto. intros j Below New. simpl in New.
    destruct (Permutation_in j Others); auto; tauto. }
  exists (i :: order). split; [now rewrite Others, Order|].
  apply (E_le _ (fun v => gain boxes v (next v)) (fun v => Rmax v (value_along order))) in Serves.
  - unfold value_along in *. simpl. change (nth i boxes _) with (box_at i). destruct (box_at i) as [X cost].
    simpl in Serves. eapply Rle_trans; [|apply Rmax_r]. eapply Rle_trans; [|apply Rmax_r]. lra.
  - rewrite Forall_map, Forall_nth in Laws. now apply Laws.
Qed.

(** Conversely, a policy attains the value of each order. *)
Lemma order_to_policy indices : NoDup indices -> forall opened,
  (forall i, In i indices -> (i < length boxes)%nat /\ ~ In i opened) ->
  exists p, (forall opened', incl opened' opened -> legal (length boxes) opened' p) /\
            forall last, gain boxes last p = value_along indices.
Proof.
  induction 1 as [|i rest Fresh _ IH]; intros opened Unopened; [now exists Leave|].
  destruct (IH (i :: opened)) as (p & Legal & Gain).
  { intros j Later. destruct (Unopened j (or_intror Later)). split; [assumption|]. now intros [->|]. }
  unfold value_along in *. simpl. destruct (box_at i) as [X cost] eqn:Box. set (W := order_value _) in *.
  unfold Rmax at 1. destruct Rle_dec; [|exists p; auto using incl_tl].
  exists (Open i (fun v => if Rle_dec v W then p else Take)). destruct (Unopened i (or_introl eq_refl)).
  split.
  - intros opened' Fewer. repeat split; auto. intros v. destruct Rle_dec; [|exact I].
    apply Legal, incl_cons; auto using in_eq, incl_tl.
  - intros last. simpl. change (nth i boxes _) with (box_at i). rewrite Box. f_equal.
    apply E_ext. intros. unfold Rmax. now destruct Rle_dec.
Qed.

Theorem hill b : Forall is_law (map fst boxes) -> policies_at_most boxes b <-> orders_at_most boxes b.
Proof.
  intros Laws. pose proof (map_nth_seq _ boxes : map box_at _ = _) as All. split.
  - intros Bound order Order. rewrite <- All in Order.
    apply Permutation_map_inv in Order as (indices & -> & Order).
    destruct (order_to_policy indices (Permutation_NoDup Order (seq_NoDup _ _)) []) as (p & Legal & Gain).
    + intros i Member. rewrite <- Order, in_seq in Member. now split.
    + fold (value_along indices). rewrite <- (Gain 0). now apply Bound, Legal.
  - intros Bound p Legal.
    destruct (policy_to_order p Laws [] (seq 0 (length boxes)) 0 Legal) as (order & Order & Gain).
    + intros. apply in_seq. lia.
    + rewrite Rmax_right in Gain by apply order_value_nonneg. eapply Rle_trans; [exact Gain|].
      apply Bound. now rewrite Order, All.
Qed.

End Hill.

(** * Without costs, no variable is worth skipping *)

Definition free_box (X : law) : box := (X, 0%Q).

Fixpoint value (order : list law) : R :=
  match order with [] => 0 | X :: rest => E X (fun v => Rmax v (value rest)) end.
Definition optimum_at_most (Xs : list law) (b : R) : Prop :=
  forall order, Permutation order Xs -> value order <= b.

Lemma value_free order : Forall is_law order -> order_value (map free_box order) = value order.
Proof.
  induction 1 as [|X rest Law _ IH]; simpl; [reflexivity|].
  rewrite IH, expected_max_excess, Q2R_0 by assumption.
  pose proof (excess_nonneg X (value rest) Law). by_cases.
Qed.

Lemma value_nonneg order : Forall is_law order -> 0 <= value order.
Proof. intros Laws. rewrite <- value_free; auto using order_value_nonneg. Qed.

Corollary hill_for_prophets Xs b :
  Forall is_law Xs -> policies_at_most (map free_box Xs) b <-> optimum_at_most Xs b.
Proof.
  intros Laws. rewrite hill by now rewrite map_map, map_id. split; intros Bound order Order.
  - rewrite <- value_free by now rewrite Order. now apply Bound, Permutation_map.
  - apply Permutation_map_inv in Order as (laws & -> & Order). rewrite value_free by now rewrite <- Order.
    now apply Bound.
Qed.
