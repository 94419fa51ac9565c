(** Graphs of probes under a sense and a fallback.

    The values that are no better than the origin become one, so they must lead to one node. *)
From Exactstoch Require Export terms.Recall.

Section Graphs.
Variables (t : terms) (origin : Q).
Notation s := (sense_wanted t).
Notation lead := (lead t origin 1).

Definition branch := (Q * option nat)%type.

Fixpoint distinct_branches (bs : list branch) : list branch :=
  match bs with
  | (y, a) :: ((z, b) :: _) as rest =>
      if qeqb y z && match a, b with Some i, Some j => i =? j | None, None => true | _, _ => false end
      then distinct_branches rest else (y, a) :: distinct_branches rest
  | _ => bs
  end.

Lemma distinct_branches_keep bs : forall (y : Q) a, In (y, a) bs ->
  exists z : Q, In (z, a) (distinct_branches bs) /\ z = y :> R.
Proof.
  induction bs as [|[x c] [|[z b] rest] IH]; intros y a; [easy|now exists y|].
  change (distinct_branches ((x, c) :: ?l))
    with (if qeqb x z && match c, b with Some i, Some j => i =? j | None, None => true | _, _ => false end
    then distinct_branches l else (x, c) :: distinct_branches l).
  destruct (_ && _) eqn:Same; (intros [[= -> ->]|(w & ? & ?)%IH]; [|exists w; auto using in_cons]);
    [|exists y; auto using in_eq].
  apply andb_prop in Same as [->%qeqb_true Same]. apply IH. left. f_equal. destruct a, b; try easy.
  now apply Nat.eqb_eq in Same as ->.
Qed.

Fixpoint keyed_by (Y : law) (bs : list branch) : bool :=
  match Y, bs with [], [] => true | (w, _) :: Y', (y, _) :: bs' => qeqb w y && keyed_by Y' bs' | _, _ =>
    false end.

Lemma keyed_by_sound Y : rising Y -> forall bs (y : Q) a, keyed_by Y bs = true -> In (y, a) bs ->
  node_after Y (map snd bs) y = a /\ Exists (fun atom : Q * Q => fst atom = y :> R) Y.
Proof.
  induction 1 as [|[w p] Y _ IH Higher]; intros [|[z b] bs] y a; try easy.
  intros [Same%qeqb_true Keyed]%andb_prop Member. simpl.
  destruct Member as [[= <- <-]|Later]; [destruct Req_EM_T; now auto|].
  destruct (IH _ _ _ Keyed Later) as [Found Key].
  split; [|auto]. destruct Req_EM_T; [|assumption]. apply Exists_exists in Key as (atom & Atom & Key).
  rewrite Forall_forall in Higher. apply Higher in Atom. simpl in Atom. lra.
Qed.

Lemma node_after_found X v : forall targets, length X = length targets ->
  (exists w : Q, In (w, node_after X targets v) (combine (map fst X) targets) /\ w = v :> R) \/
  node_after X targets v = None /\ forall (w : Q) p, In (w, p) X -> w <> v :> R.
Proof.
  induction X as [|[w p] X IH]; intros [|a targets] [=]; [now right|]. simpl.
  destruct Req_EM_T; [left; eauto|].
  destruct (IH targets) as [(u & ? & ?)|[? Absent]]; [assumption|left; eauto|right]. split; [assumption|].
  intros u q [[= <- <-]|]; eauto.
Qed.

Definition lowered_targets (X Y : law) (targets : list (option nat)) : option (list (option nat)) :=
  let bs := map (fun '(v, a) => (qimage t origin true v, a)) (combine (map fst X) targets) in
  let bs := distinct_branches match s with Maximise => bs | Minimise => reverse bs end in
  if (length X =? length targets) && keyed_by Y bs then Some (map snd bs) else None.

Lemma lowered_targets_sound X Y targets targets' v : rising Y ->
  lowered_targets X Y targets = Some targets' ->
  node_after Y targets' (image t origin true v) = node_after X targets v \/
  node_after X targets v = None /\ forall (w : Q) p, In (w, p) X -> w <> v :> R.
Proof.
  unfold lowered_targets. set (bs := map _ (combine _ _)). intros Rising.
  destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [Length%Nat.eqb_eq Keyed].
  destruct (node_after_found X v _ Length) as [(w & Member & Same)|]; [left|now right].
  edestruct distinct_branches_keep with (y := qimage t origin true w) as (z & Kept & Image).
  2: rewrite Q2R_qimage, Same in Image; rewrite <- Image; eapply keyed_by_sound;
    [assumption|exact Keyed|exact Kept].
  apply (in_map (fun '(v, a) => (qimage t origin true v, a))) in Member.
  destruct s; [|rewrite reverse_rev, <- in_rev]; exact Member.
Qed.

Fixpoint lowered_nodes (law_at image_at : nat -> law) (g : graph) : option graph :=
  match g with
  | [] => Some []
  | (i, targets) :: rest =>
      match lowered_targets (law_at i) (image_at i) targets with
      | Some targets' => option_map (cons (i, targets')) (lowered_nodes law_at image_at rest)
      | None => None
      end
  end.
Definition lowered_graph (Xs : list law) (g : graph) : option graph :=
  lowered_nodes (get_or [] (table_of Xs)) (get_or [] (table_of (map (reflected t origin true) Xs))) g.

Section Walk.
Variables (Xs : list law) (g g' : graph).
Let Ys := map (reflected t origin true) Xs.
Hypotheses (Rising : Forall rising Ys) (Lowered : lowered_graph Xs g = Some g').

Lemma lowered_graph_nodes : length g' = length g /\ forall a,
  match nth_error g a with
  | Some (i, targets) => exists targets', nth_error g' a = Some (i, targets') /\
    lowered_targets (nth i Xs []) (nth i Ys []) targets = Some targets'
  | None => nth_error g' a = None
  end.
Proof.
  clear Rising. revert g' Lowered. unfold lowered_graph. induction g as [|[i targets] rest IH]; intros h;
    cbn [lowered_nodes].
  { intros [= <-]. split; [easy|now intros []]. }
  rewrite !get_or_table. destruct lowered_targets eqn:Targets; [|easy].
  destruct lowered_nodes as [later|]; intros [= <-].
  destruct (IH later eq_refl) as [Length Each]. split; [simpl; congruence|].
  intros [|a]; [simpl; eauto|apply Each].
Qed.

Lemma rising_image i : rising (nth i Ys []).
Proof. destruct (nth_in_or_default i Ys []) as [| ->]; [eapply Forall_forall; eauto|constructor]. Qed.

Lemma walk_shadows steps : forall node, shadows (walk Xs g steps node) (walk Ys g' steps node).
Proof.
  induction steps as [|steps IH]; intros [a|]; try easy. cbn [walk].
  pose proof (proj2 lowered_graph_nodes a) as Node.
  destruct (nth_error g a) as [[i targets]|]; [|easy]. destruct Node as (targets' & -> & Targets).
  split; [easy|]. intros v.
  exists (image t origin true v).
  destruct (lowered_targets_sound _ _ _ _ v (rising_image i) Targets) as [->|[-> _]];
    [apply IH|now destruct steps].
Qed.

Lemma walk_alike F steps : Forall is_law Xs -> behind t origin F (values_in Xs) -> forall node held h,
  lead held = h /\ 0 <= h \/ (held = F /\ h = 0) /\ walk Xs g steps node <> Take ->
    opens_below (length (at_no_cost Xs)) (walk Ys g' steps node) ->
  lead (payoff s F true (at_no_cost Xs) held (walk Xs g steps node)) =
    plain_worth t origin true true (at_no_cost Xs) h (walk Ys g' steps node).
Proof.
  intros Laws Behind. induction steps as [|steps IH]; intros [a|] held h; try (now intros [[]|[]]).
  cbn [walk].
  pose proof (proj2 lowered_graph_nodes a) as Node. destruct (nth_error g a) as [[i targets]|];
    [|rewrite Node; now intros [[]|[]]].
  destruct Node as (targets' & -> & Targets). intros Held [Known Later].
  apply opening_alike; [now rewrite prizes_at_no_cost|assumption|].
  unfold prize. rewrite prizes_at_no_cost. intros v p Atom. specialize (Later (image t origin true v)).
  destruct (lowered_targets_sound _ _ _ _ v (rising_image i) Targets) as [Same|[_ Absent]];
    [|now destruct (Absent v p)].
  rewrite Same in *. apply IH; [left|assumption]. apply in_values in Atom. eapply held_alike; eauto. tauto.
Qed.

End Walk.

Definition check_adaptive_under (plain : list law -> option (list nat * Q) -> result graph -> verdict) Xs
    (set : option (list nat * Q)) (r : result graph) : verdict :=
  let Ys := map (reflected t origin true) Xs in
  require check_laws_under t origin Xs && forallb check_law Ys else BadInstance;
  require if_given set (fun '(members, _) => fills t 1 (length members)) else WrongDetail;
  check_reflected t origin 1 (fun g => if fills t 1 (length g) then lowered_graph Xs g else None)
    (plain Ys (option_map (fun '(members, v) => (members, qlead t origin 1 v)) set)) r.

Theorem check_adaptive_under_sound plain Xs k set r : (forall Ys set' r', plain Ys set' r' = Proved ->
  true_adaptive Ys k set' r') ->
  check_adaptive_under plain Xs set r = Proved -> under t (fun s F => true_probing s F Xs k set r).
Proof.
  intros Sound [[[[Laws _]%check_laws_sound Origin]%andb_prop [_ Rising]%check_laws_sound]%andb_prop
    [Fills Result]%required]%required.
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _. split.
  - eapply (policies_reflect t origin true true);
      [now rewrite prizes_at_no_cost|apply Behind| |exact Result|..]; cbv beta.
    + unfold at_no_cost. rewrite map_length. apply probes_limit.
    + intros r' (_ & Plain & _)%Sound. unfold plain_worth. rewrite reflected_at_no_cost.
      rewrite map_length in Plain. exact Plain.
    + cbv beta. intros g g' _. destruct (fills t 1 (length g)) eqn:Enough; [|easy]. intros Lowered.
      rewrite (proj1 (lowered_graph_nodes _ _ _ Lowered)). intros Known.
      split; [right; now apply walk_shadows|].
      apply walk_alike; auto. destruct Behind as [_ Zero]. unfold fills in Enough.
      destruct (forced t); [right|left; lra].
      now destruct g as [|[]].
  - intros members v ->.
    apply check_reflected_runs in Result as (? & ? & r' & _ & _ & _ & (_ & _ & Plain)%Sound).
    destruct (Plain _ _ eq_refl) as [Subset Value]. rewrite map_length in Subset. split; [assumption|].
    destruct (set_worth_reflected t origin F Xs k 1 members) as [_ Same]; auto. specialize (Same Fills).
    unfold subset_value in Value. rewrite <- expected_top_1, Q2R_qlead in Value.
    apply (lead_cancels t origin 1). now rewrite Same.
Qed.

End Graphs.
