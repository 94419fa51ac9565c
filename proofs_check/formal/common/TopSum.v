(** Expectations over several variables, and the sum of the r largest values. *)
From Coq Require Export FunctionalExtensionality.
From Exactstoch Require Export common.Laws.

(** * Expectations *)

(** The values that the variables can take together. *)
Definition outcome : list law -> list R -> Prop :=
  Forall2 (fun (X : law) x => exists v p, In (v, p) X /\ x = Q2R v).

Lemma expectation_ext Xs : forall f g, (forall xs, f xs = g xs) -> expectation Xs f = expectation Xs g.
Proof. intros f g Same. f_equal. now apply functional_extensionality. Qed.

Lemma expectation_le Xs : Forall is_law Xs -> forall f g,
  (forall xs, outcome Xs xs -> f xs <= g xs) -> expectation Xs f <= expectation Xs g.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros f g Less; simpl; [apply Less; constructor|].
  apply E_le; [assumption|]. intros v p Atom. apply IH. intros xs Rest. apply Less. constructor; eauto.
Qed.

Lemma expectation_const Xs c : Forall is_law Xs -> expectation Xs (fun _ => c) = c.
Proof. induction 1 as [|X Xs Law _ IH]; simpl; [reflexivity|]. rewrite IH. now apply E_const. Qed.

Lemma expectation_plus Xs : forall f g,
  expectation Xs (fun xs => f xs + g xs) = expectation Xs f + expectation Xs g.
Proof. induction Xs as [|X Xs IH]; intros; simpl; [reflexivity|]. rewrite <- E_plus. apply E_ext. auto. Qed.

Lemma expectation_scale Xs c : forall f, expectation Xs (fun xs => c * f xs) = c * expectation Xs f.
Proof. induction Xs as [|X Xs IH]; intros; simpl; [reflexivity|]. rewrite <- E_scale. apply E_ext. auto. Qed.

Lemma expectation_swap X Xs : forall f : R -> list R -> R,
  E X (fun x => expectation Xs (f x)) = expectation Xs (fun xs => E X (fun x => f x xs)).
Proof.
  induction Xs as [|Y Xs IH]; intros f; simpl; [reflexivity|]. rewrite E_swap. apply E_ext. intros.
  apply IH.
Qed.

Lemma expectation_perm Xs Ys : Permutation Xs Ys -> forall f,
  (forall xs ys, Permutation xs ys -> f xs = f ys) -> expectation Xs f = expectation Ys f.
Proof.
  induction 1 as [|X ? ? _ IH|X Y|? ? ? _ IH _ IH']; intros f Any; simpl; [reflexivity|..].
  - apply E_ext. intros. apply IH. auto.
  - rewrite E_swap. do 2 (apply E_ext; intros). apply expectation_ext. intros. apply Any, perm_swap.
  - now rewrite IH, IH'.
Qed.

Lemma expectation_sum f Xs : Forall is_law Xs -> expectation Xs (sum f) = sum (fun X => E X f) Xs.
Proof.
  induction 1 as [|X Xs Law Laws IH]; simpl; [reflexivity|].
  rewrite <- IH, <- (E_const X (expectation Xs _) Law), <- E_plus. apply E_ext. intros.
  now rewrite expectation_plus, expectation_const.
Qed.

(** * The largest values *)

(** The largest value after i others, or 0. *)
Fixpoint kth (i : nat) (xs : list R) : R :=
  match xs, i with
  | [], _ => 0
  | x :: rest, O => Rmax (kth 0 rest) x
  | x :: rest, S j => Rmax (kth i rest) (Rmin x (kth j rest))
  end.

(** Like [by_cases], for nested maxima. *)
Ltac by_inner_cases :=
  repeat match goal with
  | |- context [Rmax ?a ?b] =>
      lazymatch constr:((a, b)) with context [Rmax] => fail | context [Rmin] => fail | _ =>
        destruct (Rle_dec a b); [rewrite (Rmax_right a b) by lra|rewrite (Rmax_left a b) by lra] end
  | |- context [Rmin ?a ?b] =>
      lazymatch constr:((a, b)) with context [Rmax] => fail | context [Rmin] => fail | _ =>
        destruct (Rle_dec a b); [rewrite (Rmin_left a b) by lra|rewrite (Rmin_right a b) by lra] end
  end; lra.

Lemma kth_more i x xs : kth i xs <= kth i (x :: xs).
Proof. destruct i; apply Rmax_l. Qed.

Lemma kth_nonneg i xs : 0 <= kth i xs.
Proof. induction xs as [|x xs IH]; [simpl; lra|]. pose proof (kth_more i x xs). lra. Qed.

Lemma kth_falls xs : forall i, kth (S i) xs <= kth i xs.
Proof.
  induction xs as [|x xs IH]; intros i; [simpl; lra|]. eapply Rle_trans; [|apply kth_more].
  apply Rmax_lub; [apply IH|apply Rmin_r].
Qed.

Lemma top_sum_0 xs : top_sum 0 xs = 0.
Proof. now destruct xs. Qed.

Lemma top_sum_kth xs : forall i, top_sum (S i) xs = top_sum i xs + kth i xs.
Proof.
  induction xs as [|x xs IH]; intros [|i]; simpl; try lra.
  - rewrite IH, top_sum_0. by_cases.
  - rewrite !IH. pose proof (kth_falls xs i). by_inner_cases.
Qed.

(** One more value adds its excess over the last that was kept. *)
Lemma top_sum_more i x xs : top_sum (S i) (x :: xs) = top_sum (S i) xs + Rmax (x - kth i xs) 0.
Proof. simpl. rewrite top_sum_kth. by_cases. Qed.

Lemma top_sum_perm xs ys : Permutation xs ys -> forall r, top_sum r xs = top_sum r ys.
Proof.
  induction 1 as [|x ? ? _ IH|x y xs|? ? ? _ IH _ IH']; intros r; [reflexivity|..|now rewrite IH].
  - destruct r; simpl; now rewrite ?IH.
  - destruct r as [|[|r]]; simpl; rewrite ?top_sum_0; by_inner_cases.
Qed.

Lemma top_sum_all xs : forall r s, (length xs <= r)%nat -> (length xs <= s)%nat ->
  top_sum r xs = top_sum s xs.
Proof.
  induction xs as [|x xs IH]; intros [|r] [|s]; simpl; intros; try easy.
  now rewrite (IH r s), (IH (S r) (S s)) by lia.
Qed.

Lemma top_sum_level t xs : 0 <= t -> forall r, top_sum r xs <= INR r * t + sum (fun x => Rmax (x - t) 0) xs.
Proof.
  intros Sign. induction xs as [|x xs IH]; intros r; [pose proof (pos_INR r); simpl; nra|].
  pose proof (IH r) as Without. destruct r as [|r]; [rewrite top_sum_0 in *; simpl in *; by_cases|].
  specialize (IH r). rewrite S_INR in *. cbn [top_sum sum]. apply Rmax_lub; by_inner_cases.
Qed.

(** How many of the values pass the level t. *)
Fixpoint passing (t : R) (xs : list R) : nat :=
  match xs with [] => 0 | x :: rest => if Rle_dec x t then passing t rest else S (passing t rest) end.

Lemma kth_passing t xs : 0 <= t -> forall i, kth i xs <= t <-> (passing t xs <= i)%nat.
Proof.
  intros Sign. assert (Max : forall a b, Rmax a b <= t <-> a <= t /\ b <= t) by (intros; by_cases).
  assert (Min : forall a b, Rmin a b <= t <-> a <= t \/ b <= t) by (intros; by_cases).
  induction xs as [|x xs IH]; intros i; simpl; [split; [lia|easy]|].
  destruct i; rewrite Max, ?Min, !IH; destruct Rle_dec; intuition lia.
Qed.

(** * The expected sum *)

Definition expected_top (r : nat) (Xs : list law) : R := expectation Xs (top_sum r).

Lemma expected_top_perm r Xs Ys : Permutation Xs Ys -> expected_top r Xs = expected_top r Ys.
Proof. intros Same. apply expectation_perm; auto using top_sum_perm. Qed.

Lemma expected_top_0 Xs : Forall is_law Xs -> expected_top 0 Xs = 0.
Proof. intros. unfold expected_top. now rewrite (expectation_ext _ _ _ top_sum_0), expectation_const. Qed.

Lemma expected_top_1 Xs : expected_top 1 Xs = expected_max Xs 0.
Proof.
  enough (H : forall c, 0 <= c -> expectation Xs (fun xs => Rmax c (kth 0 xs)) = expected_max Xs c).
  { rewrite <- H by lra. apply expectation_ext. intros xs. rewrite top_sum_kth, top_sum_0.
    pose proof (kth_nonneg 0 xs). by_cases. }
  induction Xs as [|X Xs IH]; intros c Sign; simpl; [by_cases|]. apply E_ext. intros.
  rewrite <- IH by by_cases. apply expectation_ext. intros. by_inner_cases.
Qed.

Lemma expected_top_all r s Xs : Forall is_law Xs -> (length Xs <= r)%nat -> (length Xs <= s)%nat ->
  expected_top r Xs = expected_top s Xs.
Proof.
  assert (Length : forall xs, outcome Xs xs -> length xs = length Xs) by (induction 1; simpl; congruence).
  intros. apply Rle_antisym; apply expectation_le; auto; intros xs ?%Length; apply Req_le, top_sum_all; lia.
Qed.

Lemma expected_top_more i X Xs : is_law X ->
  expected_top (S i) (X :: Xs) = expected_top (S i) Xs + expectation Xs (fun xs => excess X (kth i xs)).
Proof.
  intros Law. unfold expected_top. cbn [expectation]. rewrite expectation_swap, <- expectation_plus.
  apply expectation_ext. intros xs. unfold excess. rewrite <- (E_const X (top_sum _ xs) Law), <- E_plus.
  apply E_ext. intros. apply top_sum_more.
Qed.
