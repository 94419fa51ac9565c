(** Boxes with recall under a sense and a fallback. *)
From Exactstoch Require Export terms.Policies.

Section Recall.
Variables (t : terms) (origin : Q).
Notation s := (sense_wanted t).
Notation lead := (lead t origin 1).

(** What is held here and in the plain instance. Before the first value, there may be no fallback to hold. *)
Lemma held_alike F values clip held h (v : Q) : behind t origin F values -> In v values ->
  lead held = h /\ 0 <= h \/ held = F /\ h = 0 ->
  let next := Rmax h (image t origin clip v) in lead (better_of s held v) = next /\ 0 <= next.
Proof.
  intros [Bad Behind] Value Held. cbv zeta. rewrite lead_better.
  destruct (forced t); [apply Behind in Value|];
    destruct Held as [[-> ?]|[-> ->]], clip; simpl; split; by_inner_cases.
Qed.

Definition lowered_indices : list (nat * Q) -> list (nat * Q) :=
  map (fun '(i, index) => (i, qlead t origin 1 index)).

Lemma indices_alike F boxes order : Forall is_law (map fst boxes) ->
  behind t origin F (values_in (map fst boxes)) ->
  forall held h, lead held = h /\ 0 <= h -> opens_below (length boxes) (by_index h (lowered_indices order)) ->
  lead (payoff s F true boxes held (by_indices s held order)) =
    plain_worth t origin true false boxes h (by_index h (lowered_indices order)).
Proof.
  intros Laws Behind. induction order as [|[i index] rest IH]; intros held h Held; [now destruct Held|].
  cbn [by_indices by_index lowered_indices map]. rewrite (as_good_lead t origin), Q2R_qlead, (proj1 Held).
  destruct Rle_dec; [now destruct Held|]. intros [Known Later]. apply opening_alike; auto.
  intros v p Value%in_values.
  apply IH; [eapply held_alike; eauto|apply Later].
Qed.

(** Without a fallback the first box is always opened, so its plain index is raised above 0. *)
Definition lowered_order (order : list (nat * Q)) : option (list (nat * Q)) :=
  match forced t, order with
  | false, _ => Some (lowered_indices order)
  | true, (i, index) :: rest => Some ((i, qmax (qlead t origin 1 index) 1) :: lowered_indices rest)
  | true, [] => None
  end.

Lemma indices_legal n order : NoDup (map fst order) -> forall opened held,
  (forall i, In i (map fst order) -> (i < n)%nat /\ ~ In i opened) ->
    legal n opened (by_indices s held order).
Proof.
  induction order as [|[i index] rest IH]; [easy|]. simpl.
  intros [Fresh Distinct]%NoDup_cons_iff opened held Unopened.
  destruct as_good; [easy|]. destruct (Unopened i); auto. repeat split; auto. intros v. apply IH; auto.
  intros j Later. destruct (Unopened j); auto. split; [assumption|]. now intros [->|].
Qed.

Definition check_recall_under (plain : list box -> result (list (nat * Q)) -> verdict) (boxes : list box) r :
  verdict :=
  let lowered order := if distinct_below (length boxes) (map fst order) then lowered_order order else None in
  require check_laws_under t origin (map fst boxes) else BadInstance;
  check_reflected t origin 1 lowered (plain (reflected_boxes t origin false boxes)) r.

Theorem check_recall_under_sound plain boxes r : (forall bs r', plain bs r' = Proved -> true_recall bs r') ->
  check_recall_under plain boxes r = Proved ->
  under t (fun s F => true_policy s F true boxes (legal (length boxes) []) (by_indices s F) r).
Proof.
  intros Sound [[[Laws _]%check_laws_sound Origin]%andb_prop Result]%required.
  apply (under_origin _ _ match solution_of r with Some ((_, index) :: _) => lead (Q2R index) | _ =>
    0 end _ _ Origin).
  intros F Behind Worse. eapply (policies_reflect t origin true false boxes Laws F _ _ (by_index 0));
    [apply Behind|apply legal_limits|exact Result|..]; cbv beta.
  { intros r' [_ Plain]%Sound. unfold reflected_boxes in Plain at 1. now rewrite map_length in Plain. }
  intros order order' Given. rewrite Given in Worse. destruct distinct_below eqn:Distinct; [|easy].
  apply distinct_below_sound in Distinct as [Distinct Below]. rewrite Forall_forall in Below.
  intros Lowered Known. split; [left; apply indices_legal; auto|]. unfold lowered_order in Lowered.
  pose proof Behind as [_ Zero].
  destruct (forced t); [|injection Lowered as <-; apply indices_alike; auto; lra].
  destruct order as [|[i index] rest]; [easy|]. injection Lowered as <-. specialize (Worse eq_refl).
  revert Known. cbn [by_indices by_index]. rewrite (as_good_lead t origin), Q2R_qmax, Q2R_1.
  destruct Rle_dec; [exfalso; by_cases|]. destruct Rle_dec; [lra|]. intros [Known Later].
  apply opening_alike; auto.
  intros v p Value%in_values. apply indices_alike; auto. eapply held_alike; eauto.
Qed.

End Recall.
