(** The three lines under the shortfall, in the reals. docs/certificates/top-r.md explains them.

    g stands for the law of the taken variables' count, integrated over a strip. Chosen variables with the
    tails ps leave the shortfall [after ps (sums (sums g)) r]. *)
From Coq Require Import Classical.
From Exactstoch Require Export top_r.Hazards common.Lists common.Exp.

(** Tails of 0 change nothing, so they may be dropped or added. *)
Lemma padded ps : chances ps -> forall m, sum (beyond 0) ps <= INR m -> exists qs, length qs = m /\
  (forall P : R -> Prop, P 0 -> Forall P ps -> Forall P qs) /\ (forall g, after qs g = after ps g) /\
  forall f, f 0 = 0 -> sum f qs = sum f ps.
Proof.
  induction 1 as [|p ps Chance _ IH]; intros m Few.
  { exists (repeat 0 m). split; [apply repeat_length|]. clear. induction m as [|m (A & B & C)]; [easy|].
    cbn [repeat sum]. repeat split; [constructor; auto|intros; now rewrite after_never|].
    intros f Zero. rewrite C by assumption. simpl. lra. }
  cbn [sum] in Few. unfold beyond at 1 in Few. destruct Rle_dec.
  - replace p with 0 by lra. destruct (IH m) as (qs & Length & All & After & Sum); [lra|]. exists qs.
    repeat split; [easy|now intros P ? ?%Forall_inv_tail%All|intros; now rewrite after_never|].
    intros f Zero. simpl. rewrite Sum by assumption. lra.
  - destruct m as [|m]; [pose proof (some_beyond 0 ps); simpl in Few; lra|]. rewrite S_INR in Few.
    destruct (IH m) as (qs & Length & All & After & Sum); [lra|]. exists (p :: qs).
    repeat split; simpl; [congruence|intros P ? []%Forall_cons_iff; auto|congruence|].
    intros f Zero. now rewrite Sum.
Qed.

Lemma chances_repeat q n : 0 <= q <= 1 -> chances (repeat q n).
Proof. intros. apply Forall_forall. now intros p ->%repeat_spec. Qed.

Section Lines.
Variables (g : nat -> R) (r : nat).
Hypotheses (Zero : g 0%nat = 0) (Sign : never_negative g).
Let short (ps : list R) : R := after ps (sums (sums g)) r.
Let room (ps : list R) : R := after ps (sums g) r.

Lemma short_perm ps qs : Permutation ps qs -> short ps = short qs.
Proof. intros Same. unfold short. now rewrite (after_perm _ _ _ Same). Qed.

Lemma short_cons p ps : short (p :: ps) = short ps - p * room ps.
Proof.
  unfold short, room. rewrite after_cons, <- (sums_after ps (sums g)), (sums_pred _ r)
    by now rewrite ?after_0.
  ring.
Qed.

Lemma room_cons p ps : room (p :: ps) = room ps - p * after ps g r.
Proof. unfold room. rewrite after_cons, <- sums_after, (sums_pred _ r) by now rewrite ?after_0. ring. Qed.

Lemma room_nonneg ps : chances ps -> 0 <= room ps.
Proof. intros. now apply after_nonneg, sums_nonneg. Qed.

(** * Jensen's line: the shortfall is convex in the count *)

Theorem jensen_line c ps : chances ps ->
  sums (sums g) c + sums g c * (INR r - INR c - sum (fun p => p) ps) <= short ps.
Proof.
  assert (Rises : forall i j, (i <= j)%nat -> sums g i <= sums g j).
  { induction 1 as [|j _ IH]; simpl; [|specialize (Sign (S j))]; lra. }
  assert (Tangent : forall i, sums (sums g) c + sums g c * (INR i - INR c) <= sums (sums g) i).
  { intros i. destruct (Nat.le_ge_cases c i) as [Order|Order].
    - induction Order as [|i Order IH]; [lra|]. pose proof (Rises c (S i) ltac:(lia)). rewrite S_INR.
      change (sums (sums g) (S i)) with (sums (sums g) i + sums g (S i)). lra.
    - induction Order as [|c Order IH]; [lra|]. apply le_INR in Order. pose proof (Rises c (S c) ltac:(lia)).
      rewrite S_INR. change (sums (sums g) (S c)) with (sums (sums g) c + sums g (S c)). nra. }
  pose proof (sums_nonneg g Sign c) as Slope. unfold short. intros Chances. generalize r.
  induction Chances as [|p ps Chance _ IH]; intros i; [specialize (Tangent i); simpl; lra|].
  rewrite after_cons. cbn [sum].
  assert (Step : INR i - 1 <= INR (pred i)) by (destruct i; rewrite ?S_INR; simpl; lra).
  apply (Rmult_le_compat_l _ _ _ Slope) in Step. pose proof (IH (pred i)) as Rise.
  pose proof (Rmult_le_compat_l (1 - p) _ _ ltac:(lra) (IH i)).
  apply (Rmult_le_compat_l p) in Rise, Step; lra.
Qed.

(** * The binomial line *)

Definition load (h p : R) : R := - ln (1 - h * p).

Section Binomial.
Variables (h q cap : R) (m : nat) (highest : list R).
Hypotheses (Hazard : 0 < h <= 1) (Common : 0 <= q <= cap) (Cap : cap < 1).
Hypothesis Condition : forall ps, chances ps -> S (S (length ps)) = m -> no_higher cap highest ps ->
  after ps g r <= h * room ps.
Let B : R := room (repeat q (pred m)).
Let w : R := B * ((1 - h * q) / h).
Let unsure (p : R) : Prop := 0 <= p <= 1 /\ h * p < 1.

(** A low tail and a high one move toward each other, until one is q. *)
Lemma pair_moves a b : unsure a -> unsure b -> a < q < b -> exists c, a <= c <= b /\
  load h a + load h b = load h q + load h c /\
  forall ps, after ps g r <= h * room ps -> short (q :: c :: ps) <= short (a :: b :: ps).
Proof.
  intros [_ A] [_ High] Order. assert (Q : 0 < 1 - h * q) by nra.
  set (c := (1 - (1 - h * a) * (1 - h * b) / (1 - h * q)) / h). exists c.
  assert (Product : (1 - h * q) * (1 - h * c) = (1 - h * a) * (1 - h * b)) by (unfold c; field; lra).
  clearbody c. assert (Sum : q + c - a - b = h * (q * c - a * b)) by (apply Rmult_eq_reg_l with h; lra).
  assert (Low : (1 - h * q) * (c - a) = (1 - h * a) * (b - q)) by lra.
  assert (Up : (1 - h * q) * (b - c) = (1 - h * b) * (q - a)) by lra.
  assert (Closer : (1 - h * q) * (q * c - a * b) = (q - a) * (b - q)).
  { pose proof (f_equal (Rmult q) Sum). lra. }
  assert (Range : a <= c <= b) by (split; [clear - Low Q A Order|clear - Up Q High Order]; nra).
  split; [assumption|]. split.
  - assert (0 < 1 - h * c) by (clear - Range High Hazard; nra). apply (f_equal ln) in Product.
    rewrite !ln_mult in Product by lra. unfold load. lra.
  - intros ps Safe. rewrite !short_cons, !room_cons.
    assert (More : 0 <= q * c - a * b) by (clear - Closer Q Order; nra).
    apply (Rmult_le_compat_l _ _ _ More) in Safe. apply (f_equal (Rmult (room ps))) in Sum. lra.
Qed.

Lemma load_convex p : h * p < 1 -> p - q <= (1 - h * q) / h * (load h p - load h q).
Proof.
  intros P. assert (Q : 0 < 1 - h * q) by nra. pose proof (exp_ineq1_le (load h q - load h p)) as Convex.
  unfold Rminus at 2 in Convex. unfold load at 3 4 in Convex.
  rewrite Ropp_involutive, exp_plus, exp_Ropp, !exp_ln in Convex by lra.
  replace (p - q) with ((1 - h * q) / h * (1 - / (1 - h * q) * (1 - h * p))) by (field; lra).
  apply Rmult_le_compat_l; [apply Rlt_le, Rdiv_lt_0_compat|]; lra.
Qed.

(** If all tails lie on one side of q, any one can move to q. *)
Lemma one_moves p ps : unsure p -> chances ps -> length ps = pred m ->
  Forall (fun x => q <= x) (p :: ps) \/ Forall (fun x => x <= q) (p :: ps) ->
  short (q :: ps) + w * load h q <= short (p :: ps) + w * load h p.
Proof.
  intros [_ Convex%load_convex] Chances Length Side. rewrite !short_cons.
  apply (Rmult_le_compat_l B) in Convex; [|apply room_nonneg, chances_repeat; lra].
  enough (0 <= (p - q) * (B - room ps)) by (unfold w; lra). unfold B. rewrite <- Length. clear Convex Length.
  destruct Side as [[First Rest]%Forall_cons_iff|[First Rest]%Forall_cons_iff];
    [enough (room ps <= room (repeat q (length ps))) by nra|enough (room (repeat q (length ps)) <= room ps)
      by nra];
    apply after_likelier; auto; induction Chances; constructor; inversion_clear Rest; auto; lra.
Qed.

Lemma all_move n : forall ps j, length ps = n -> (n + j)%nat = m -> Forall unsure ps ->
  no_higher cap highest ps ->
  short (repeat q m) + w * (INR n * load h q) <= short (ps ++ repeat q j) + w * sum (load h) ps.
Proof.
  induction n as [|n IH]; intros ps j Length Total Unsure Below.
  { destruct ps; [|easy]. rewrite <- Total. simpl. lra. }
  assert (Chances : forall l, Forall unsure l -> chances (l ++ repeat q j)).
  { intros l All. apply Forall_app.
    split; [revert All; apply Forall_impl; now intros ? []|apply chances_repeat; lra]. }
  assert (Next : forall rest, length rest = n -> Forall unsure rest -> no_higher cap highest rest ->
    short (repeat q m) + w * (INR (S n) * load h q) <= short (q :: rest ++ repeat q j)
      + w * (load h q + sum (load h) rest)).
  { intros rest Count All Lower. specialize (IH rest (S j) Count ltac:(lia) All Lower).
    rewrite (short_perm _ _ (Permutation_middle _ _ _)), S_INR. cbn [repeat] in IH. lra. }
  destruct (classic (Forall (fun x => q <= x) ps \/ Forall (fun x => x <= q) ps)) as [Side|Both].
  - destruct ps as [|p rest]; [easy|]. injection Length as Length.
    apply Forall_cons_iff in Unsure as [First Rest].
    eapply Rle_trans; [apply (Next rest); auto|].
    { intros t Level%Below. pose proof (beyond_range t p). simpl in Level. lra. }
    enough (short (q :: rest ++ repeat q j) + w * load h q <= short (p :: rest ++ repeat q j) + w * load h p)
      by (cbn [app sum]; lra).
    apply one_moves; auto; [rewrite app_length, repeat_length; lia|]. rewrite app_comm_cons, !Forall_app.
    destruct Side; [left|right]; (split; [assumption|]); apply Forall_forall; intros ? ->%repeat_spec; lra.
  - apply not_or_and in Both as [Low High].
    apply neg_Forall_Exists_neg, Exists_exists in Low as (a & [others A]%take_out & Low);
      [|intros; apply Rle_dec].
    apply neg_Forall_Exists_neg, Exists_exists in High as (b & Member & High); [|intros; apply Rle_dec].
    rewrite A in Member. destruct Member as [|[rest Rest]%take_out]; [lra|]. rewrite Rest in A. clear Rest.
    rewrite A in Unsure, Length. rewrite (sum_perm _ _ _ A), (short_perm _ _ (Permutation_app_tail _ A)).
    rewrite !Forall_cons_iff in Unsure. destruct Unsure as (UnsureA & UnsureB & Rest).
    destruct (pair_moves a b UnsureA UnsureB ltac:(lra)) as (c & Range & Loads & Shorter).
    assert (Lower : no_higher cap highest (c :: rest)).
    { intros t Level%Below. rewrite (sum_perm _ _ _ A) in Level. simpl in *. pose proof (beyond_range t a).
      enough (beyond t c <= beyond t b) by lra. unfold beyond. by_cases. }
    eapply Rle_trans; [apply (Next (c :: rest)); [simpl in *; lia| |assumption]|].
    { constructor; [|assumption]. unfold unsure in *. clear - UnsureA UnsureB Range Hazard. nra. }
    cbn [app sum]. apply Rplus_le_compat; [|apply Req_le; f_equal; lra].
    apply Shorter, Condition; auto; [rewrite app_length, repeat_length; simpl in Length; lia|].
    intros t Level. specialize (Lower t Level). pose proof (beyond_range t c). simpl in Lower.
    rewrite sum_app, (none_beyond t (repeat q j)); [lra|]. apply Forall_forall. intros ? ->%repeat_spec. lra.
Qed.

Theorem binomial_line ps : (0 < m)%nat -> Forall unsure ps -> sum (beyond 0) ps <= INR m ->
  no_higher cap highest ps ->
  short (repeat q (pred m)) - q * B + w * (INR m * load h q - sum (load h) ps) <= short ps.
Proof.
  intros Slots Unsure Few Below. destruct (padded ps) with (m := m) as (qs & Length & All & After & Sum);
    auto.
  { revert Unsure. apply Forall_impl. now intros ? []. }
  pose proof (all_move m qs 0 Length ltac:(lia) (All unsure ltac:(unfold unsure; lra) Unsure)) as Moves.
  unfold B at 1. rewrite <- short_cons. replace (q :: _) with (repeat q m) by (destruct m; [lia|reflexivity]).
  rewrite app_nil_r, Sum in Moves by (unfold load; rewrite Rmult_0_r, Rminus_0_r, ln_1; lra).
  unfold short at 2 in Moves. rewrite After in Moves. fold (short ps) in Moves.
  enough (no_higher cap highest qs) by (apply Moves in H; lra).
  intros t Level. rewrite Sum by (unfold beyond; by_cases). auto.
Qed.

End Binomial.

(** * The anchored line *)

Section Anchored.
Variables (low middle top u v least : R) (m : nat).
Hypotheses (Anchors : 0 <= low <= middle) (Top : middle <= top <= 1).
Definition anchored_weight (p : R) : R := u * Rmax 0 (Rmin p middle - low) + v * Rmax 0 (p - middle).
Let at_anchors (a b c : nat) : list R := repeat top a ++ repeat middle b ++ repeat low c.
Hypothesis Least : forall a b c, (a + b + c)%nat = m -> a = 0%nat \/ middle < top ->
  least <= short (at_anchors a b c) + INR a * anchored_weight top + INR b * anchored_weight middle.

Lemma to_anchors ps : Forall (fun p => 0 <= p <= top) ps -> forall a b c, (length ps + (a + b + c))%nat = m ->
  a = 0%nat \/ middle < top -> least <= short (ps ++ at_anchors a b c) + sum anchored_weight ps
                                        + INR a * anchored_weight top + INR b * anchored_weight middle.
Proof.
  induction 1 as [|p ps Range Rest IH]; intros a b c Total Tops; [specialize (Least a b c Total Tops); simpl;
    lra|].
  simpl in Total. pose proof (IH a b (S c) ltac:(lia) Tops) as AtLow.
  pose proof (IH a (S b) c ltac:(lia) Tops) as AtMiddle.
  pose proof (fun H => IH (S a) b c ltac:(lia) (or_intror H)) as AtTop. cbn [app sum].
  set (others := ps ++ at_anchors a b c).
  rewrite (short_perm _ (low :: others)) in
    AtLow by (unfold others, at_anchors; simpl; now rewrite <- !Permutation_middle).
  rewrite (short_perm _ (middle :: others)) in AtMiddle
    by (unfold others, at_anchors; simpl; now rewrite <- !Permutation_middle).
  rewrite (short_perm _ (top :: others)) in
    AtTop by (unfold others, at_anchors; simpl; now rewrite <- !Permutation_middle).
  rewrite short_cons, ?S_INR in *. assert (Room : 0 <= room others).
  { apply room_nonneg. repeat (apply Forall_app; split); try (apply chances_repeat; lra).
    revert Rest. apply Forall_impl. intros. lra. }
  assert (Middle : anchored_weight middle = u * (middle - low)).
  { unfold anchored_weight. rewrite Rmin_left, !Rmax_right; lra. }
  assert (High : forall x, middle <= x -> anchored_weight x = u * (middle - low) + v * (x - middle)).
  { intros. unfold anchored_weight. rewrite Rmin_right, !Rmax_right; lra. }
  set (C := room others) in *. clearbody C. destruct (Rle_dec p middle).
  - unfold anchored_weight at 1. rewrite Rmin_left, (Rmax_left 0 (p - middle)) by lra. unfold Rmax.
    destruct Rle_dec.
    + destruct (Rle_dec C u); [assert (0 <= (p - low) * (u - C))|assert (0 <= (middle - p) * (C - u))];
        try apply Rmult_le_pos; lra.
    + assert (0 <= (low - p) * C) by (apply Rmult_le_pos; lra). lra.
  - specialize (AtTop ltac:(lra)). pose proof (High top (proj1 Top)). rewrite (High p) by lra.
    destruct (Rle_dec C v); [assert (0 <= (p - middle) * (v - C))|assert (0 <= (top - p) * (C - v))];
      try apply Rmult_le_pos; lra.
Qed.

Theorem anchored_line ps : Forall (fun p => 0 <= p <= top) ps -> (length ps <= m)%nat ->
  least - sum anchored_weight ps <= short ps.
Proof.
  intros Range Few%le_INR. destruct (padded ps) with (m := m) as (qs & Length & All & After & Sum).
  - revert Range. apply Forall_impl. intros. lra.
  - pose proof (sum_le (beyond 0) (fun _ => 1) ps (fun p _ => proj2 (beyond_range 0 p))) as Count.
    rewrite sum_const in Count. lra.
  - pose proof (to_anchors qs (All (fun p => 0 <= p <= top) ltac:(lra) Range) 0 0 0 ltac:(lia)
      (or_introl eq_refl)) as Line.
    rewrite app_nil_r, Sum in Line by (unfold anchored_weight; rewrite Rmin_left, !Rmax_left; lra).
    unfold short in *. rewrite After in Line. simpl in Line. lra.
Qed.

End Anchored.
End Lines.
