(** P1 to P3 hold for every tree of steps. *)
From Exactstoch Require Export paper.section2.Chances common.Exp.

Lemma near_refl a : near a a.
Proof. now split. Qed.

Lemma near_trans a b c : near a b -> near b c -> near a c.
Proof. intros First Second k. specialize (First k). specialize (Second k). tauto. Qed.

Lemma near_nat a b k : near a b -> (INR k <= a -> INR k <= b) /\ (a <= INR k -> b <= INR k).
Proof. rewrite INR_IZR_INZ. auto. Qed.

Lemma NoDup_concat_part {A} (ls : list (list A)) l : NoDup (concat ls) -> In l ls -> NoDup l.
Proof.
  intros Distinct (before & after & ->)%in_split. rewrite concat_app in Distinct. simpl in Distinct.
  rewrite Permutation_app_swap_app in Distinct. induction l as [|a l IH]; constructor.
  all: apply NoDup_cons_iff in Distinct as [Fresh Distinct]; auto. contradict Fresh. apply in_or_app. auto.
Qed.

(** Along a step, a product with one rising and one falling factor is concave. *)
Lemma product_concave {A} (u v : A -> R) p l : 0 <= p <= 1 -> NoDup l ->
  (forall e, In e l -> 0 <= u e /\ 0 <= v e) ->
  (forall e f, In e l -> In f l -> 0 < (u e - v e) * (u f - v f) -> e = f) ->
  p * product u l + (1 - p) * product v l <= product (fun e => p * u e + (1 - p) * v e) l.
Proof.
  intros Chance. induction 1 as [|e l Fresh _ IH]; simpl; intros Signs Opposite; [lra|].
  assert (Others : forall f, In f l -> 0 <= u f /\ 0 <= v f /\ (u e - v e) * (u f - v f) <= 0).
  { intros f Member. repeat split; try now apply Signs; right. apply Rnot_lt_le. intros ->%Opposite; auto. }
  assert (Cross : (u e - v e) * (product u l - product v l) <= 0).
  { destruct (Rtotal_order (u e) (v e)) as [|[->|]]; [|lra|].
    - enough (0 <= product v l <= product u l) by nra. apply product_le. intros f ?%Others. nra.
    - enough (0 <= product u l <= product v l) by nra. apply product_le. intros f ?%Others. nra. }
  destruct (Signs e); auto. eapply Rle_trans; [|apply Rmult_le_compat_l; [nra|apply IH; auto]].
  assert (0 <= p * (1 - p)) by nra. nra.
Qed.

Section Tree.
Context {Edge : Type} (G : bigraph Edge).
Implicit Types (y Y way : Edge -> Q) (t : tree Edge).

Lemma vertex_edges v : bipartite G -> In v (vertices G) -> NoDup v /\ incl v (edges G).
Proof.
  intros [Distinct Same] [Side|Side]%in_app_or; [|rewrite Same in Distinct].
  all: split; [eapply NoDup_concat_part; eauto|]; intros e Member.
  - apply in_concat. eauto.
  - rewrite Same. apply in_concat. eauto.
Qed.

Lemma average_coin y way (up down : Q) heads tails f : 0 < up -> 0 < down ->
  exists p, 0 < p < 1 /\ p * up = (1 - p) * down /\
    average (outcomes y (Coin way up down heads tails)) f =
    p * average (outcomes (shifted y way up) heads) f + (1 - p) * average
      (outcomes (shifted y way (- down)) tails) f.
Proof.
  intros Up Down. exists (down / (up + down)). simpl. rewrite average_app, !average_scaled. to_R.
  split; [|split; field; lra]. assert (down / (up + down) * (up + down) = down) by (field; lra). nra.
Qed.

Lemma leaf_facts t : forall y, is_rounding G y t -> forall Y p, In (Y, p) (outcomes y t) ->
  0 < p /\ is_rounding G Y Done /\ keeps G y Y.
Proof.
  induction t as [|way up down heads IHh tails IHt]; intros y Rounds Y p.
  - intros [[= <- <-]|[]]. to_R. split; [lra|]. repeat split; auto.
  - destruct Rounds as (_ & Up & Down & [] & [] & Heads & Tails).
    intros [([Y' q] & [= <- <-] & Leaf)%in_map_iff|([Y' q] & [= <- <-] & Leaf)%in_map_iff]%in_app_or;
      [apply IHh in Leaf|apply IHt in Leaf]; auto; destruct Leaf as (? & ? & ? & ?).
    all: split; [to_R; apply Rmult_lt_0_compat; auto; apply Rdiv_lt_0_compat; lra|].
    all: split; [assumption|split; eauto using near_trans].
Qed.

Lemma rounds_total y t : is_rounding G y t -> total_chances (outcomes y t).
Proof.
  intros Rounds. split; [intros Y p Leaf; left; eapply leaf_facts; eauto|]. revert y Rounds.
  induction t as [|way up down heads IHh tails IHt]; intros y; [unfold average; simpl; to_R; lra|].
  intros (_ & Up & Down & _ & _ & Heads%IHh & Tails%IHt).
  destruct (average_coin y way up down heads tails (fun _ => 1)) as (p & _ & _ & ->); auto.
  rewrite Heads, Tails. ring.
Qed.

Lemma rounds_mean e t : forall y, is_rounding G y t -> average (outcomes y t) (fun Y => Y e) = y e.
Proof.
  induction t as [|way up down heads IHh tails IHt]; intros y; [unfold average; simpl; to_R; lra|].
  intros (_ & Up & Down & _ & _ & Heads%IHh & Tails%IHt).
  destruct (average_coin y way up down heads tails (fun Y => Y e)) as (p & _ & Fair & ->); auto.
  rewrite Heads, Tails. to_R. apply (f_equal (Rmult (way e))) in Fair. lra.
Qed.

Lemma leaf_binary y t Y e : is_rounding G y t -> possible (outcomes y t) Y -> In e (edges G) ->
  Y e = 0 :> R \/ Y e = 1 :> R.
Proof. intros Rounds [p Leaf]. now apply (leaf_facts t y Rounds Y p). Qed.

Lemma rounds_weighted y t : is_rounding G y t -> weighted G y.
Proof.
  intros Rounds e Member. pose proof (rounds_total _ _ Rounds) as Total.
  rewrite <- (rounds_mean e t y Rounds).
  split; [rewrite <- (average_const _ 0 Total)|rewrite <- (average_const _ 1 Total)]; apply average_le; auto.
  all: intros Y Leaf; destruct (leaf_binary y t Y e); auto; lra.
Qed.

(** The factors are linear in the weights, and all slope the same way. *)
Lemma negative_correlation v F (a b : Edge -> R) : In v (vertices G) -> incl v (edges G) -> NoDup F ->
  incl F v ->
  (forall e, In e F -> 0 <= a e /\ 0 <= a e + b e) -> (forall e f, In e F -> In f F -> 0 <= b e * b f) ->
  forall t y, is_rounding G y t ->
  average (outcomes y t) (fun Y => product (fun e => a e + b e * Y e) F) <= product (fun e =>
    a e + b e * y e) F.
Proof.
  intros Vertex Edges Distinct Part Signs Slopes.
  induction t as [|way up down heads IHh tails IHt]; intros y; [unfold average; simpl; to_R; lra|].
  intros (Alternates & Up & Down & _ & _ & Heads & Tails).
  edestruct (average_coin y way up down heads tails) as (p & Chance & Fair & ->); auto.
  eapply Rle_trans; [apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); eauto|].
  eapply Rle_trans; [apply product_concave; auto; [lra| |]|right; apply product_ext].
  - intros e Member. destruct (Signs e Member), (rounds_weighted _ _ Heads e), (rounds_weighted _ _ Tails e);
      auto.
    split; nra.
  - intros e f E F' Same. apply (Alternates v); auto. specialize (Slopes e f E F').
    replace (_ * _) with (b e * b f * (up + down) ^ 2 * (way e * way f)) in Same by (to_R; ring).
    assert (0 <= b e * b f * (up + down) ^ 2) by (apply Rmult_le_pos; nra). nra.
  - intros e _. to_R. apply (f_equal (Rmult (b e * way e))) in Fair. lra.
Qed.

Lemma all_at_once y t v F (a b value : R) : bipartite G -> is_rounding G y t -> In v (vertices G) ->
  NoDup F ->
  incl F v -> 0 <= a -> 0 <= a + b -> a + b * value = 1 ->
  Pr (outcomes y t) (fun Y => forall e, In e F -> Y e = value :> R) <= product (fun e => a + b * y e) F.
Proof.
  intros Bipartite Rounds Vertex Distinct Part ? ? One. destruct (vertex_edges v) as [_ Edges]; auto.
  eapply Rle_trans; [|apply (negative_correlation v F (fun _ => a) (fun _ => b)); eauto; intros; nra].
  rewrite Pr_average. apply average_le; [now apply rounds_total|]. intros Y Leaf. all_cases.
  - rewrite product_ones; [lra|]. now intros e ->%Case.
  - eapply product_le. intros e Member. split; [|apply Rle_refl].
    destruct (leaf_binary y t Y e) as [->| ->]; auto; lra.
Qed.

(** Chernoff's argument, with exp(-x) <= 1 - x + x^2/2 in place of convexity. *)
Lemma lower_tail y t v (a : Edge -> R) lambda eta : bipartite G -> is_rounding G y t -> In v (vertices G) ->
  (forall e, In e v -> 0 <= a e <= 1) -> lambda <= sum (fun e => a e * y e) v -> 0 < eta < 1 ->
  Pr (outcomes y t) (fun Y => sum (fun e => a e * Y e) v <= (1 - eta) * lambda) <=
    exp (- (lambda * eta ^ 2 / 2)).
Proof.
  intros Bipartite Rounds Vertex Range Mean Eta. destruct (vertex_edges v) as [Distinct Edges]; auto.
  set (c := eta - eta ^ 2 / 2). assert (Rate : 0 <= c <= 1) by (unfold c; nra).
  set (bound := fun Y : Edge -> Q => product (fun e => 1 + - c * a e * Y e) v).
  apply Rle_trans with (average (outcomes y t) (fun Y => exp (eta * (1 - eta) * lambda) * bound Y)).
  - rewrite Pr_average. apply average_le; [now apply rounds_total|]. intros Y Leaf.
    apply Rle_trans with (exp (eta * (1 - eta) * lambda) * product (fun e => exp (- eta * (a e * Y e))) v).
    + rewrite product_exp, sum_scale, <- exp_plus. all_cases; [|left; apply exp_pos].
      rewrite <- exp_0 at 1. apply exp_le. nra.
    + apply Rmult_le_compat_l; [left; apply exp_pos|]. apply product_le. intros e Member.
      split; [left; apply exp_pos|]. specialize (Range e Member).
      destruct (leaf_binary y t Y e) as [->| ->]; auto; [rewrite !Rmult_0_r, exp_0; lra|].
      assert (Series : 0 <= remainder 3 (eta * a e)) by (apply remainder_nonneg; nra).
      unfold remainder, term in Series. simpl in Series. replace (- eta * _) with (- (eta * a e)) by ring.
      assert (0 <= eta ^ 2 * (a e * (1 - a e))) by (apply Rmult_le_pos; nra). unfold c. lra.
  - rewrite average_scale.
    apply Rle_trans with (exp (eta * (1 - eta) * lambda) * product (fun e => exp (- c * (a e * y e))) v).
    + apply Rmult_le_compat_l; [left; apply exp_pos|]. eapply Rle_trans.
      * apply (negative_correlation v v (fun _ => 1) (fun e => - c * a e)); auto using incl_refl.
        -- intros e ?%Range. nra.
        -- intros e f ?%Range ?%Range. assert (0 <= a e * a f) by nra. assert (0 <= c * c) by nra. nra.
      * apply product_le. intros e Member. destruct (Range e), (rounds_weighted _ _ Rounds e); auto.
        pose proof (exp_ineq1_le (- c * (a e * y e))). assert (0 <= a e * y e <= 1) by nra. nra.
    + rewrite product_exp, sum_scale, <- exp_plus. apply exp_le.
      apply (Rmult_le_compat_l c) in Mean; [unfold c in *|]; lra.
Qed.
End Tree.

Theorem p1 : Section2.p1.
Proof.
  intros Edge G y t Rounds. split; [apply Pr_sure; eauto using rounds_total|]. intros e Member.
  rewrite <- (rounds_mean G e t y Rounds), Pr_average. apply average_ext. intros Y Leaf.
  destruct (leaf_binary G y t Y e); auto; all_cases; lra.
Qed.

Theorem p2 : Section2.p2.
Proof. intros Edge G y t Rounds Y p (? & ? & _ & ?)%(leaf_facts G); auto. Qed.

Theorem p3 : Section2.p3.
Proof.
  intros Edge G y t v Bipartite Rounds Vertex. split; [|intros; now apply (lower_tail G)].
  intros F Distinct Part. split.
  - erewrite product_ext; [apply (all_at_once G y t v F 0 1)|]; auto; intros; simpl; lra.
  - erewrite product_ext; [apply (all_at_once G y t v F 1 (-1))|]; auto; intros; simpl; lra.
Qed.
