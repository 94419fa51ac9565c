(** The number N of successes in independent trials, through E[g(i - N)] for sequences g with g 0 = 0. *)
From Exactstoch Require Export common.TopSum.

Definition trial (p : R) (g : nat -> R) (i : nat) : R := (1 - p) * g i + p * g (pred i).
Definition after (ps : list R) (g : nat -> R) : nat -> R := fold_right trial g ps.
Definition chances : list R -> Prop := Forall (fun p => 0 <= p <= 1).

(** After the trials, [at_one] is P(N = i - 1), its [sums] are P(N < i), and theirs are E[(i - N)+]. *)
Definition at_one (i : nat) : R := match i with 1%nat => 1 | _ => 0 end.
Fixpoint sums (g : nat -> R) (i : nat) : R := match i with O => 0 | S j => sums g j + g i end.
Definition count_law (ps : list R) : nat -> R := after ps at_one.

Lemma after_cons p ps g i : after (p :: ps) g i = (1 - p) * after ps g i + p * after ps g (pred i).
Proof. reflexivity. Qed.

Lemma after_app ps qs g : after (ps ++ qs) g = after ps (after qs g).
Proof. apply fold_right_app. Qed.

Lemma after_perm ps qs g : Permutation ps qs -> after ps g = after qs g.
Proof. induction 1; simpl; try congruence. extensionality i. unfold trial. ring. Qed.

Lemma after_comm ps qs g : after ps (after qs g) = after qs (after ps g).
Proof. rewrite <- !after_app. apply after_perm, Permutation_app_comm. Qed.

Lemma after_0 ps g : after ps g 0 = g 0%nat.
Proof. induction ps; [reflexivity|]. rewrite after_cons. simpl. lra. Qed.

Lemma after_never ps g : after (0 :: ps) g = after ps g.
Proof. extensionality i. rewrite after_cons. ring. Qed.

Lemma after_plus ps g h : forall i, after ps (fun j => g j + h j) i = after ps g i + after ps h i.
Proof. induction ps as [|p ps IH]; intros; [reflexivity|]. rewrite !after_cons, !IH. ring. Qed.

Lemma after_scale ps c g : forall i, after ps (fun j => c * g j) i = c * after ps g i.
Proof. induction ps as [|p ps IH]; intros; [reflexivity|]. rewrite !after_cons, !IH. ring. Qed.

Lemma after_const ps c : forall i, after ps (fun _ => c) i = c.
Proof. induction ps as [|p ps IH]; intros; [reflexivity|]. rewrite after_cons, !IH. ring. Qed.

Lemma after_sum {A} ps (g : A -> nat -> R) l i :
  after ps (fun j => sum (fun a => g a j) l) i = sum (fun a => after ps (g a) i) l.
Proof. induction l as [|a l IH]; simpl; [apply after_const|now rewrite after_plus, IH]. Qed.

Lemma after_le ps g h : chances ps -> forall i,
  (forall j, (j <= i)%nat -> g j <= h j) -> after ps g i <= after ps h i.
Proof.
  induction 1 as [|p ps Chance _ IH]; intros i Less; [now apply Less|]. rewrite !after_cons.
  pose proof (IH i Less). assert (after ps g (pred i) <= after ps h (pred i)); [|nra].
  apply IH. intros. apply Less. lia.
Qed.

Definition never_negative (g : nat -> R) : Prop := forall i, 0 <= g i.

Lemma after_nonneg ps g : chances ps -> never_negative g -> never_negative (after ps g).
Proof. intros Chances Sign i. rewrite <- (after_const ps 0 i). now apply after_le. Qed.

Lemma count_law_nonneg ps : chances ps -> never_negative (count_law ps).
Proof. intros. apply after_nonneg; [assumption|]. intros [|[|]]; simpl; lra. Qed.

Lemma sums_nonneg g : never_negative g -> never_negative (sums g).
Proof. intros Sign i. induction i; simpl; [|specialize (Sign (S i))]; lra. Qed.

Lemma sums_le g h i : (forall j, (j <= i)%nat -> g j <= h j) -> sums g i <= sums h i.
Proof. induction i as [|i IH]; intros Less; simpl; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sums_pred g i : g 0%nat = 0 -> sums g i = sums g (pred i) + g i.
Proof. destruct i; simpl; lra. Qed.

Lemma sums_sum {A} (g : A -> nat -> R) l : sums (fun j => sum (fun a => g a j) l) = fun i =>
  sum (fun a => sums (g a) i) l.
Proof. extensionality i. induction i as [|i IH]; simpl; [rewrite sum_const; lra|now rewrite sum_plus, IH].
  Qed.

Lemma sums_scale c g : sums (fun j => c * g j) = fun i => c * sums g i.
Proof. extensionality i. induction i as [|i IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma sums_after ps g : g 0%nat = 0 -> sums (after ps g) = after ps (sums g).
Proof.
  intros Zero. induction ps as [|p ps IH]; [reflexivity|]. extensionality i. rewrite after_cons, <- IH.
  induction i as [|i Earlier]; cbn [sums pred]; [ring|].
  rewrite Earlier, after_cons, (sums_pred _ i) by now rewrite after_0. simpl. ring.
Qed.

Lemma sums_sums_at_one : sums (sums at_one) = INR.
Proof.
  assert (One : forall i, sums at_one (S i) = 1) by (induction i; simpl in *; lra).
  extensionality i. induction i as [|i IH]; [reflexivity|]. rewrite S_INR, <- IH, <- (One i). reflexivity.
Qed.

(** Likelier successes lower a rising sequence. *)
Lemma after_likelier ps qs g : Forall2 (fun p q => 0 <= p <= q /\ q <= 1) ps qs -> g 0%nat = 0 ->
  never_negative g ->
  forall i, after qs (sums g) i <= after ps (sums g) i.
Proof.
  intros Likelier Zero Sign. induction Likelier as [|p q ps qs Order Rest IH]; intros i; [simpl; lra|].
  assert (Chances : chances qs) by (clear - Rest; induction Rest; constructor; [lra|assumption]).
  assert (after qs (sums g) (pred i) <= after qs (sums g) i).
  { rewrite <- sums_after, (sums_pred _ i) by now rewrite ?after_0.
    pose proof (after_nonneg _ _ Chances Sign i). lra. }
  rewrite !after_cons. pose proof (IH i). pose proof (IH (pred i)). nra.
Qed.

(** A trial that can fail can be undone. *)
Lemma after_cancels ps g h r : Forall (fun p => p < 1) ps -> g 0%nat = h 0%nat ->
  (forall i, (i <= r)%nat -> after ps g i = after ps h i) -> forall i, (i <= r)%nat -> g i = h i.
Proof.
  intros Unsure Zero. induction Unsure as [|p ps Less _ IH]; intros Same; [exact Same|]. apply IH.
  induction i as [|i Earlier]; intros Range; [now rewrite !after_0|]. specialize (Same _ Range).
  rewrite !after_cons in Same. simpl pred in Same. rewrite Earlier in Same by lia. nra.
Qed.

(** * Variables as trials: each passes a level, or does not *)

Definition beyond (x v : R) : R := if Rle_dec v x then 0 else 1.
Definition tail_at (x : R) (X : law) : R := E X (beyond x).
Definition tails_at (x : R) : list law -> list R := map (tail_at x).

Lemma tail_falls X x y : is_law X -> x <= y -> 0 <= tail_at y X <= tail_at x X /\ tail_at x X <= 1.
Proof.
  intros. repeat split; [apply E_at_least|apply E_le|apply E_at_most]; auto; intros; unfold beyond; by_cases.
Qed.

Lemma tails_fall Xs x y : Forall is_law Xs -> x <= y ->
  Forall2 (fun p q => 0 <= p <= q /\ q <= 1) (tails_at y Xs) (tails_at x Xs).
Proof. induction 1; intros; constructor; auto using tail_falls. Qed.

Lemma tails_chances x Xs : Forall is_law Xs -> chances (tails_at x Xs).
Proof. induction 1 as [|X ? Law]; constructor; auto. pose proof (tail_falls X x x Law). lra. Qed.

Lemma expectation_passing x g Xs : Forall is_law Xs -> forall i,
  expectation Xs (fun xs => g (i - passing x xs)%nat) = after (tails_at x Xs) g i.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros i; [simpl; now rewrite Nat.sub_0_r|].
  cbn [expectation tails_at map passing]. fold (tails_at x Xs). rewrite after_cons.
  set (a := after _ g i). set (b := after _ g (pred i)).
  rewrite (E_ext _ _ (fun v => a + (b - a) * beyond x v)).
  { rewrite E_plus, E_scale, E_const by assumption. unfold tail_at. ring. }
  intros v _ _. unfold beyond. destruct Rle_dec; [rewrite IH; fold a; ring|].
  rewrite (expectation_ext _ _ (fun xs => g (pred i - passing x xs)%nat)), IH by (intros; f_equal; lia).
  fold b. ring.
Qed.

(** * The shortfall: r values of x, less the r largest values, each counted up to x *)

Fixpoint lack (r : nat) (x : R) (xs : list R) : R :=
  match r with O => 0 | S i => lack i x xs + Rmax (x - kth i xs) 0 end.
Definition shortfall_to (r : nat) (Xs : list law) (x : R) : R := expectation Xs (lack r x).

Lemma shortfall_to_0 r Xs : Forall is_law Xs -> shortfall_to r Xs 0 = 0.
Proof.
  intros. unfold shortfall_to. rewrite (expectation_ext _ _ (fun _ => 0)); [now apply expectation_const|].
  intros xs. induction r as [|i IH]; simpl; [|pose proof (kth_nonneg i xs)]; by_cases.
Qed.

Definition none_between (low high : R) (X : law) : Prop := forall v p, In (v, p) X -> v <= low \/ high <= v.

Lemma kth_outcome (P : R -> Prop) Xs xs : P 0 -> Forall (fun X : law => forall v p, In (v, p) X ->
  P (Q2R v)) Xs ->
  outcome Xs xs -> forall i, P (kth i xs).
Proof.
  intros Zero All. induction 1 as [|X x Xs xs (v & p & Atom & ->) _ IH]; [easy|].
  apply Forall_cons_iff in All as [Own All].
  intros [|i]; simpl; apply Rmax_case; try apply Rmin_case; eauto.
Qed.

(** Between two levels, the shortfall grows at the rate E[(r - N)+] or faster. *)
Lemma shortfall_grows r Xs low high : Forall is_law Xs -> 0 <= low <= high ->
  let least := shortfall_to r Xs low + (high - low) * after (tails_at low Xs) INR r in
  least <= shortfall_to r Xs high /\ (Forall (none_between low high) Xs -> shortfall_to r Xs high <= least).
Proof.
  intros Laws [Sign Order]. unfold shortfall_to.
  rewrite <- expectation_passing, <- expectation_scale, <- expectation_plus by assumption.
  assert (Step : forall i xs, INR (S i - passing low xs) = INR (i - passing low xs)
    + (1 - beyond low (kth i xs))).
  { intros i xs. unfold beyond. destruct Rle_dec as [Few|Many]; rewrite kth_passing in * by assumption.
    - rewrite Nat.sub_succ_l, S_INR by assumption. ring.
    - replace (S i - _)%nat with (i - passing low xs)%nat by lia. ring. }
  split; [|intros Gap]; apply expectation_le; auto; intros xs Outcome;
    (induction r as [|i IH]; [simpl; lra|]); rewrite Step; cbn [lack]; unfold beyond; [by_cases|].
  pose proof (kth_outcome (fun x => x <= low \/ high <= x) Xs xs (or_introl Sign) Gap Outcome i). simpl in *.
  by_cases.
Qed.

Lemma top_and_shortfall r Xs top : Forall is_law Xs -> 0 <= top ->
  Forall (fun X : law => forall v p, In (v, p) X -> Q2R v <= top) Xs ->
  expected_top r Xs = INR r * top - shortfall_to r Xs top.
Proof.
  intros Laws Sign Below. enough (expected_top r Xs + shortfall_to r Xs top = INR r * top) by lra.
  unfold expected_top, shortfall_to.
  rewrite <- expectation_plus, <- (expectation_const Xs (INR r * top) Laws).
  assert (Each : forall xs, outcome Xs xs -> top_sum r xs + lack r top xs = INR r * top).
  { intros xs Outcome. induction r as [|i IH]; [rewrite top_sum_0; simpl; lra|].
    pose proof (kth_outcome (fun x => x <= top) Xs xs Sign Below Outcome i). rewrite top_sum_kth, S_INR.
    simpl in *. by_cases. }
  apply Rle_antisym; apply expectation_le; auto; intros xs ->%Each; lra.
Qed.
