(** While a weight is fractional, the fractional edges hold a cycle, or a path between fractional degrees. *)
From Exactstoch Require Export paper.section2.Rounding.

Definition is_whole (x : R) : Prop := exists k, x = IZR k.

Lemma whole_sum {A} (f : A -> R) l : (forall a, In a l -> is_whole (f a)) -> is_whole (sum f l).
Proof.
  induction l as [|a l IH]; simpl; intros H; [now exists 0%Z|].
  destruct (H a) as [k ?], IH as [k' ?]; auto. exists (k + k')%Z. rewrite plus_IZR. lra.
Qed.

Lemma concat_unique {A} (ls : list (list A)) l l' a :
  NoDup (concat ls) -> In l ls -> In l' ls -> In a l -> In a l' -> l = l'.
Proof.
  induction ls as [|first ls IH]; [easy|]. simpl. intros Distinct [->|L] [->|L'] Member Member'; auto.
  1, 2: edestruct (@NoDup_app_disjoint A); eauto; apply in_concat; eauto.
  apply IH; auto. clear - Distinct. induction first; [easy|]. apply NoDup_cons_iff in Distinct. tauto.
Qed.

Section Walks.
Context {Edge : Type} (G : bigraph Edge) (y : Edge -> Q).
Hypothesis Bipartite : bipartite G.

Definition vertex : Type := bool * list Edge.
Definition side (b : bool) := if b then left_side G else right_side G.
Definition touches (e : Edge) (u : vertex) : Prop := In (snd u) (side (fst u)) /\ In e (snd u).
Definition loose (u : vertex) : Prop := In (snd u) (side (fst u)) /\ ~ is_whole (degree y (snd u)).

Lemma side_vertex b v : In v (side b) -> In v (vertices G).
Proof. intros. apply in_or_app. destruct b; auto. Qed.

Lemma vertex_side v : In v (vertices G) -> exists b, In v (side b).
Proof. intros [|]%in_app_or; [now exists true|now exists false]. Qed.

Lemma touches_edge e u : touches e u -> In e (edges G).
Proof. intros [Vertex%side_vertex Member]. now apply (vertex_edges G (snd u)). Qed.

Lemma touches_once e u v : touches e u -> touches e v -> fst u = fst v -> u = v.
Proof.
  destruct u as [b l], v as [b' l'], Bipartite as [Distinct Same]. intros [] []. simpl in *. intros <-.
  f_equal.
  apply (concat_unique (side b) l l' e); auto. destruct b; [|rewrite Same in Distinct]; exact Distinct.
Qed.

Lemma has_end e b : In e (edges G) -> exists v, touches e (b, v).
Proof. intros Member. destruct b; [|rewrite (proj2 Bipartite) in Member]; now apply in_concat in Member. Qed.

Record arc := { edge : Edge; from : vertex; to : vertex }.
Definition floating (a : arc) : Prop :=
  touches (edge a) (from a) /\ touches (edge a) (to a) /\ fst (to a) = negb (fst (from a)) /\
    ~ is_whole (y (edge a)).

Lemma arc_ends a u : floating a -> touches (edge a) u ->
  fst u = fst (from a) /\ from a = u /\ to a <> u \/ fst u = negb (fst (from a)) /\ to a = u /\ from a <> u.
Proof.
  intros (From & To & Sides & _) Touches.
  pose proof (touches_once _ _ _ From Touches) as First. pose proof (touches_once _ _ _ To Touches) as Second.
  assert (from a <> to a) by (intros Same; rewrite Same in Sides; now destruct (fst (to a))).
  rewrite Sides in Second. destruct (fst u), (fst (from a)); [left|right|right|left]; intuition congruence.
Qed.

Lemma arc_along e u : touches e u -> ~ is_whole (y e) -> exists a, floating a /\ edge a = e /\ from a = u.
Proof.
  intros Touches Fractional. destruct (has_end e (negb (fst u))) as [v End]; [eapply touches_edge; eauto|].
  exists (Build_arc e u (negb (fst u), v)). unfold floating. auto 6.
Qed.

(** The latest arc comes first. No edge is used twice, and no vertex is left twice or entered twice. *)
Inductive walk (start : vertex) : list arc -> vertex -> Prop :=
| stay : walk start [] start
| extend a p : walk start p (from a) -> floating a -> ~ In (edge a) (map edge p) ->
    ~ In (from a) (map from p) -> ~ In (to a) (map to p) -> walk start (a :: p) (to a).

Lemma walk_facts u p v : walk u p v ->
  NoDup (map edge p) /\ NoDup (map from p) /\ NoDup (map to p) /\ (forall a, In a p -> floating a) /\
  incl (map to p) (v :: map from p).
Proof.
  induction 1 as [|a p _ (? & ? & ? & ? & Entered)]; simpl; [repeat apply conj; easy || constructor|].
  repeat apply conj; try now constructor.
  - intros b [<-|]; auto.
  - intros w [<-|?%Entered]; simpl; auto.
Qed.

Lemma last_part u p v w : walk u p v -> ~ In v (map from p) -> In w (map from p) ->
  exists q, walk w q v /\ incl q p /\ ~ In w (map to q).
Proof.
  induction 1 as [|a p _ IH Floating Edge' From To]; [easy|]. simpl. intros New [<-|Earlier].
  - exists [a]. split; [constructor; auto; constructor|].
    split; [intros ? [<-|[]]; now left|simpl; intuition].
  - destruct IH as (q & Walk & Part & Fresh); auto. exists (a :: q). split; [|split].
    + constructor; auto; intros ?%(incl_map _ Part); auto.
    + auto with datatypes.
    + intros [<-|]; auto.
Qed.

Lemma second_edge e u : touches e u -> ~ is_whole (y e) -> ~ loose u -> exists f, touches f u /\
  ~ is_whole (y f) /\ f <> e.
Proof.
  intros [Vertex Member] Fractional Tight. apply NNPP. intros None. apply Tight. split; auto.
  intros [k Total].
  destruct (vertex_edges G (snd u)) as [Distinct _]; eauto using side_vertex.
  destruct (take_out _ _ Member) as [rest Rest]. unfold degree in Total.
  rewrite (sum_perm _ _ _ Rest) in Total.
  rewrite Rest in Distinct. apply NoDup_cons_iff in Distinct as [Fresh _].
  destruct (whole_sum (fun f => y f) rest) as [k' Others].
  - intros f Other. apply NNPP. intros ?. apply None. exists f. repeat split; auto; [|congruence].
    rewrite Rest. now right.
  - apply Fractional. exists (k - k')%Z. rewrite minus_IZR. simpl in Total. lra.
Qed.

Definition finished : Prop := exists u a p v, walk u (a :: p) v /\ (u = v \/ loose u /\ loose v).

Lemma walk_on start : (forall v, loose v -> loose start) -> forall fuel a p,
  walk start (a :: p) (to a) -> ~ In (to a) (map from (a :: p)) ->
    (length (edges G) <= fuel + length p)%nat ->
  finished.
Proof.
  intros Start. induction fuel as [|fuel IH]; intros a p Walk New Long.
  all: destruct (walk_facts _ _ _ Walk) as (Edges & _ & Tos & Floating & Entered).
  - apply (NoDup_incl_length (l' := edges G)) in Edges; [rewrite map_length in Edges; simpl in *; lia|].
    intros e (b & <- & [Touches _]%Floating)%in_map_iff. eapply touches_edge; eauto.
  - destruct (classic (loose (to a))) as [|Tight]; [exists start, a, p, (to a); eauto|].
    destruct (Floating a (in_eq _ _)) as (_ & Touches & _ & Fractional).
    destruct (second_edge _ _ Touches Fractional Tight) as (f & Touches' & Fractional' & Other).
    destruct (arc_along _ _ Touches' Fractional') as (b & Next & <- & Joins).
    assert (Unused : ~ In (edge b) (map edge (a :: p))).
    { intros [|(c & Same & Member)%in_map_iff]; [congruence|]. rewrite <- Same in Touches'.
      apply NoDup_cons_iff in Tos as [Once _].
      apply arc_ends in Touches' as [(_ & End & _)|(_ & End & _)]; [apply New|apply Once|auto using in_cons].
      all: rewrite <- End; apply in_map; auto using in_cons. }
    assert (Moves : from b <> to b) by (destruct (arc_ends b (to b) Next); [apply Next|tauto..]).
    rewrite <- Joins in *. destruct (classic (In (to b) (map from (a :: p)))) as [Closes|Open].
    + destruct (last_part _ _ _ _ Walk New Closes) as (q & Cycle & Part & Fresh).
      exists (to b), b, q, (to b). split; auto. constructor; auto; intros ?%(incl_map _ Part); auto.
    + apply (IH b (a :: p)); [constructor; auto; intros []%Entered; auto|intros []; auto|simpl; lia].
Qed.

Lemma walk_exists e : In e (edges G) -> ~ is_whole (y e) -> finished.
Proof.
  intros Member Fractional.
  assert (exists f u, touches f u /\ ~ is_whole (y f) /\ forall v, loose v ->
    loose u) as (f & u & Touches & F & Start).
  { destruct (classic (exists u, loose u)) as [[u Loose]|None].
    - apply NNPP. intros None. apply (proj2 Loose), whole_sum. intros f ?. apply NNPP. intros ?. apply None.
      exists f, u. unfold touches. pose proof (proj1 Loose). auto.
    - destruct (has_end e true Member) as [v End]. exists e, (true, v).
      repeat apply conj; try apply End; auto.
      intros. destruct None. eauto. }
  destruct (arc_along _ _ Touches F) as (a & Floating & _ & <-).
  apply (walk_on _ Start (length (edges G)) a []); [constructor; auto; constructor| |lia].
  destruct (arc_ends a (to a) Floating); [apply Floating|simpl; tauto..].
Qed.

(** An edge rises if it is walked from the left side to the right, and falls if it is walked the other way. *)
Definition sign (b : bool) : Q := if b then 1%Q else (- (1))%Q.
Definition way_of (p : list arc) (e : Edge) : Q :=
  qsum (fun a => if ClassicalDedekindReals.sig_not_dec (edge a = e) then sign (fst (from a)) else 0%Q) p.

Lemma way_sum p e : Q2R (way_of p e) = sum (fun a => one_if (edge a = e) * sign (fst (from a))) p.
Proof.
  unfold way_of, one_if. to_R. apply sum_ext. intros. destruct ClassicalDedekindReals.sig_not_dec; to_R; lra.
Qed.

Lemma way_on u p v a : walk u p v -> In a p -> Q2R (way_of p (edge a)) = sign (fst (from a)).
Proof.
  intros [Edges _]%walk_facts Member. rewrite way_sum, (sum_single _ p a); eauto using NoDup_map_inv.
  - all_cases; [lra|easy].
  - intros b ? Other. all_cases; [|lra]. destruct Other. eapply NoDup_map_injective; eauto.
Qed.

Lemma way_off p e : Q2R (way_of p e) <> 0 -> exists a, In a p /\ edge a = e.
Proof.
  intros Moves. apply NNPP. intros None. apply Moves. rewrite way_sum. apply sum_zero. intros a ?.
  all_cases; [destruct None; eauto|lra].
Qed.

Lemma way_degree u p v w : walk u p v -> In (snd w) (side (fst w)) ->
  degree (way_of p) (snd w) = sign (fst w) * (one_if (u = w) - one_if (v = w)).
Proof.
  intros Walk Vertex. unfold degree. rewrite (sum_ext _ _ _ (fun e _ => way_sum p e)), sum_swap.
  induction Walk as [|a p _ IH Floating _ _ _]; simpl; [ring|]. rewrite IH. clear IH.
  destruct (classic (In (edge a) (snd w))) as [Member|Away].
  - rewrite (sum_single _ _ (edge a)); auto;
      [|eapply vertex_edges; eauto using side_vertex|intros; all_cases; congruence || lra].
    destruct (arc_ends a w Floating (conj Vertex Member)) as [(-> & ? & ?)|(-> & ? & ?)].
    all: all_cases; try tauto; destruct (fst (from a)); simpl; to_R; lra.
  - rewrite sum_zero by (intros; all_cases; congruence || lra). destruct Floating as ([] & [] & _).
    all_cases; congruence || lra.
Qed.

Theorem way_exists e : In e (edges G) -> ~ is_whole (y e) -> exists way : Edge -> Q,
  alternates G way /\ (exists f, In f (edges G) /\ Q2R (way f) <> 0) /\
  (forall f, Q2R (way f) <> 0 -> ~ is_whole (y f)) /\
  forall v, In v (vertices G) -> degree way v <> 0 -> ~ is_whole (degree y v).
Proof.
  intros Member Fractional. destruct (walk_exists e Member Fractional) as (u & a & p & v & Walk & Ends).
  destruct (walk_facts _ _ _ Walk) as (_ & Froms & Tos & Floating & _). exists (way_of (a :: p)).
  repeat split.
  - intros w f g [b Vertex]%vertex_side F F' Same.
    destruct (way_off (a :: p) f) as (c & C & <-); [nra|].
    destruct (way_off (a :: p) g) as (d & D & <-); [nra|].
    rewrite !(way_on _ _ _ _ Walk) in Same by assumption. f_equal.
    assert (Sides : fst (from c) = fst (from d)).
    { destruct (fst (from c)), (fst (from d)); auto; revert Same; simpl; to_R; lra. }
    destruct (arc_ends c (b, w)) as [(? & ? & _)|(? & ? & _)],
      (arc_ends d (b, w)) as [(? & ? & _)|(? & ? & _)];
      auto; try (now split); try (destruct (fst (from c)), (fst (from d)); simpl in *; congruence).
    + apply (NoDup_map_injective from (a :: p)); congruence.
    + apply (NoDup_map_injective to (a :: p)); congruence.
  - exists (edge a). split; [eapply touches_edge, Floating, in_eq|].
    rewrite (way_on _ _ _ _ Walk) by apply in_eq. destruct (fst (from a)); simpl; to_R; lra.
  - now intros f (c & (_ & _ & _ & ?)%Floating & <-)%way_off.
  - intros w [b Vertex]%vertex_side. pose proof (way_degree _ _ _ (b, w) Walk Vertex) as Degree.
    simpl in Degree.
    rewrite Degree. destruct Ends as [->|[[_ U] [_ V]]]; [lra|]. all_cases; subst; auto. lra.
Qed.
End Walks.
