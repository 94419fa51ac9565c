(** A tree of steps exists: a full step makes one more weight or degree whole, and whole ones stay whole. *)
From Exactstoch Require Export paper.section2.Walks.

Lemma near_whole a b : near a b -> is_whole a -> is_whole b.
Proof. intros Near [k ->]. exists k. specialize (Near k). lra. Qed.

Lemma next_whole (a slope : Q) : Q2R slope <> 0 -> ~ is_whole a -> exists s : Q,
  0 < s /\ is_whole (a + s * slope) /\ forall r, 0 <= r <= s -> near a (a + r * slope).
Proof.
  intros Moves Fractional. pose proof (floor_spec a) as Floor. set (f := Qfloor a) in *.
  assert (Q2R a <> IZR f) by (intros ?; apply Fractional; now exists f).
  assert (Near : forall b, IZR f <= b <= IZR f + 1 -> near a b).
  { intros b Between k. destruct (Z_le_gt_dec k f) as [?%IZR_le|Above]; [lra|].
    assert (IZR f + 1 <= IZR k) by (rewrite <- plus_IZR; apply IZR_le; lia). lra. }
  assert (exists k, IZR f <= IZR k <= IZR f + 1 /\ 0 < (IZR k - a) * slope) as (k & Between & Ahead).
  { destruct (Rle_dec slope 0); [exists f|exists (f + 1)%Z; rewrite plus_IZR]; nra. }
  exists (qdiv (qsub (inject_Z k) a) slope). to_R. set (s := _ / _).
  assert (Reach : a + s * slope = IZR k) by (unfold s; now field). clearbody s.
  rewrite <- Reach in Ahead, Between.
  split; [nra|]. split; [now exists k|]. intros r ?. apply Near. destruct (Rle_dec slope 0); nra.
Qed.

Lemma first_whole {A} (a slope : A -> Q) l : (forall w, In w l -> Q2R (slope w) <> 0 -> ~ is_whole (a w)) ->
  (forall w, In w l -> Q2R (slope w) = 0) \/ exists s : Q, 0 < s /\
    (exists w, In w l /\ ~ is_whole (a w) /\ is_whole (a w + s * slope w)) /\
    forall w r, In w l -> 0 <= r <= s -> near (a w) (a w + r * slope w).
Proof.
  assert (Still : forall b r x, x = 0 -> near b (b + r * x)) by (intros b r x -> k; lra).
  induction l as [|w l IH]; intros Free; [now left|]. specialize (IH (fun w H => Free w (or_intror H))).
  destruct (Req_dec (slope w) 0) as [Zero|Moves].
  - destruct IH as [|(s & ? & (v & ? & ?) & ?)]; [left; intros ? [<-|]; auto|right].
    exists s. split; auto. split; [exists v; simpl; auto|]. intros ? r [<-|]; auto.
  - right. pose proof (Free w (in_eq _ _) Moves) as Fractional.
    destruct (next_whole _ _ Moves Fractional) as (s & ? & ? & Near).
    destruct IH as [|(s' & ? & (v & ? & ?) & Near')]; [|destruct (Rle_or_lt s s')].
    + exists s. split; auto. split; [exists w; simpl; auto|]. intros ? r [<-|]; auto.
    + exists s. split; auto. split; [exists w; simpl; auto|]. intros ? r [<-|] ?; auto. apply Near'; auto.
      lra.
    + exists s'. split; auto. split; [exists v; simpl; auto|]. intros ? r [<-|] ?; auto. apply Near. lra.
Qed.

Section Existence.
Context {Edge : Type} (G : bigraph Edge).
Implicit Types y way : Edge -> Q.

(** An edge counts as a vertex of its own, whose degree is its weight. *)
Definition groups : list (list Edge) := map (fun e => [e]) (edges G) ++ vertices G.
Definition unsettled y : R := sum (fun v => one_if (~ is_whole (degree y v))) groups.

Lemma degree_edge y e : degree y [e] = y e.
Proof. unfold degree. simpl. ring. Qed.

Lemma degree_shifted y way shift v : degree (shifted y way shift) v = degree y v + shift * degree way v.
Proof. unfold degree. induction v; simpl; to_R; lra. Qed.

Lemma edge_group e : In e (edges G) -> In [e] groups.
Proof. intros. apply in_or_app. left. now apply (in_map (fun e => [e])). Qed.

Lemma full_step y way (direction : Q) : Q2R direction <> 0 ->
  (exists f, In f (edges G) /\ Q2R (way f) <> 0) ->
  (forall v, In v groups -> degree way v <> 0 -> ~ is_whole (degree y v)) ->
  exists s : Q, 0 < s /\ forall shift : Q, Q2R shift = s * direction ->
    keeps G y (shifted y way shift) /\ unsettled (shifted y way shift) <= unsettled y - 1.
Proof.
  intros Nonzero (f & Member%edge_group & Moves) Free.
  assert (Degree : forall y v, Q2R (qsum y v) = degree y v) by (intros; now to_R).
  destruct (first_whole (qsum y) (fun v => qmul direction (qsum way v)) groups) as [Still|
    (s & ? & Hit & Near)].
  - intros v ?. rewrite Q2R_qmul, !Degree. intros ?. apply Free; auto. nra.
  - specialize (Still _ Member). rewrite Q2R_qmul, Degree, degree_edge in Still. nra.
  - exists s. split; auto. intros shift Shift. set (y' := shifted y way shift).
    assert (Moved : forall v, qsum y v + s * qmul direction (qsum way v) = degree y' v).
    { intros. unfold y'. rewrite degree_shifted, Q2R_qmul, !Degree, Shift. ring. }
    assert (Kept : forall v, In v groups -> near (degree y v) (degree y' v)).
    { intros. rewrite <- Moved, <- Degree. apply Near; auto. lra. }
    split; [split|].
    + intros e ?%edge_group%Kept. now rewrite <- !degree_edge.
    + intros. apply Kept, in_or_app. auto.
    + destruct Hit as (v & Group & Before & After). rewrite Moved in After. rewrite Degree in Before.
      enough (1 <= unsettled y - unsettled y') by lra. unfold unsettled. rewrite <- sum_minus.
      eapply Rle_trans; [|apply (sum_at_least_term _ _ v); auto]; simpl; [all_cases; tauto || lra|].
      intros w Near'%Kept. pose proof (near_whole _ _ Near'). all_cases; lra || tauto.
Qed.

Lemma keeps_weighted y y' : weighted G y -> keeps G y y' -> weighted G y'.
Proof.
  intros Weighted [Near _] e Member. destruct (Weighted e Member), (Near e Member 0%Z), (Near e Member 1%Z).
  auto.
Qed.

Lemma tree_exists : bipartite G -> forall n y, weighted G y -> unsettled y < INR n ->
  exists t, is_rounding G y t /\ (depth t < n)%nat.
Proof.
  intros Bipartite. induction n as [|n IH]; intros y Weighted Few.
  { enough (0 <= unsettled y) by (simpl in Few; lra). apply sum_nonneg. intros. apply one_if_range. }
  destruct (classic (exists e, In e (edges G) /\ ~ is_whole (y e))) as [(e & Member & Fractional)|None].
  - destruct (way_exists G y Bipartite e Member Fractional) as (way & Alternates & Moves & Edges & Vertices).
    assert (Free : forall v, In v groups -> degree way v <> 0 -> ~ is_whole (degree y v)).
    { intros v [(f & <- & _)%in_map_iff|]%in_app_or; rewrite ?degree_edge; auto. }
    destruct (full_step y way 1) as (up & ? & Up); auto; [to_R; lra|].
    destruct (full_step y way (- (1))) as (down & ? & Down); auto; [to_R; lra|].
    destruct (Up up) as [Keeps ?], (Down (- down)%Q) as [Keeps' ?]; try (to_R; lra). rewrite S_INR in Few.
    destruct (IH _ (keeps_weighted _ _ Weighted Keeps)) as (heads & ? & ?); [lra|].
    destruct (IH _ (keeps_weighted _ _ Weighted Keeps')) as (tails & ? & ?); [lra|].
    exists (Coin way up down heads tails). simpl. split; [tauto|lia].
  - exists Done. split; [|simpl; lia]. intros e Member.
    assert (is_whole (y e)) as [k Whole] by (apply NNPP; eauto). specialize (Weighted e Member).
    rewrite Whole in *.
    destruct Weighted as [?%le_IZR ?%le_IZR]. assert (k = 0 \/ k = 1)%Z as [->| ->] by lia; auto.
Qed.
End Existence.

Theorem rounding_exists : Section2.rounding_exists.
Proof.
  intros Edge G y Bipartite Weighted.
  destruct (tree_exists G Bipartite (S (length (groups G))) y Weighted) as (t & Rounds & Depth).
  - rewrite S_INR. enough (unsettled G y <= INR (length (groups G)) * 1) by lra.
    apply sum_at_most. intros. apply one_if_range.
  - exists t. unfold groups in Depth. rewrite app_length, map_length in Depth. split; [assumption|lia].
Qed.
