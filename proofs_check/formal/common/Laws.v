(** Expectations, and the check that a list of atoms is a law. *)
From Coq Require Export Sorted.
From Exactstoch Require Export common.Sums.

Lemma E_ext X f g : (forall v p, In (v, p) X -> f (Q2R v) = g (Q2R v)) -> E X f = E X g.
Proof. intros H. apply sum_ext. intros [v p] Atom. simpl. now rewrite (H v p). Qed.

Lemma E_le X f g : is_law X -> (forall v p, In (v, p) X -> f (Q2R v) <= g (Q2R v)) -> E X f <= E X g.
Proof.
  intros [Positive _] H. apply sum_le. intros [v p] Atom. rewrite Forall_forall in Positive.
  specialize (Positive _ Atom). specialize (H _ _ Atom). simpl in *. nra.
Qed.

Lemma E_mono X f g : is_law X -> (forall x, f x <= g x) -> E X f <= E X g.
Proof. auto using E_le. Qed.

Lemma E_plus X f g : E X (fun v => f v + g v) = E X f + E X g.
Proof. unfold E. rewrite <- sum_plus. apply sum_ext. intros. ring. Qed.

Lemma E_scale X c f : E X (fun v => c * f v) = c * E X f.
Proof. unfold E. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

Lemma E_minus X f g : E X (fun v => f v - g v) = E X f - E X g.
Proof. unfold E. induction X; simpl; lra. Qed.

Lemma E_sum {A} X (f : A -> R -> R) l : E X (fun x => sum (fun a => f a x) l) = sum (fun a => E X (f a)) l.
Proof. unfold E. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.

Lemma E_const X c : is_law X -> E X (fun _ => c) = c.
Proof.
  intros [_ Total]. transitivity (c * E X (fun _ => 1)); [|rewrite Total; ring].
  rewrite <- E_scale. apply E_ext. intros. ring.
Qed.

Lemma E_at_least X c f : is_law X -> (forall v p, In (v, p) X -> c <= f (Q2R v)) -> c <= E X f.
Proof. intros Law H. rewrite <- (E_const X c Law). now apply E_le. Qed.

Lemma E_at_most X c f : is_law X -> (forall v p, In (v, p) X -> f (Q2R v) <= c) -> E X f <= c.
Proof. intros Law H. rewrite <- (E_const X c Law). now apply E_le. Qed.

(** Independent variables may be averaged in either order. *)
Lemma E_swap X Y (f : R -> R -> R) : E X (fun x => E Y (f x)) = E Y (fun y => E X (fun x => f x y)).
Proof.
  induction X as [|[v p] X IH].
  - unfold E. simpl. rewrite (sum_ext _ (fun _ => 0)), sum_const by (intros; ring). ring.
  - change (p * E Y (f v) + E X (fun x => E Y (f x)) = E Y (fun y => p * f v y + E X (fun x => f x y))).
    now rewrite E_plus, E_scale, IH.
Qed.

(** * Computing an expectation *)

Definition qE (X : law) (f : Q -> Q) : Q := qsum (fun atom => qmul (snd atom) (f (fst atom))) X.

Lemma Q2R_qE X (f : Q -> Q) (g : R -> R) : (forall v, Q2R (f v) = g v) -> Q2R (qE X f) = E X g.
Proof. intros H. unfold qE. to_R. apply sum_ext. intros. to_R. now rewrite H. Qed.

(** E[(X - t)+] *)
Definition excess (X : law) (t : R) : R := E X (fun v => Rmax (v - t) 0).
Definition qexcess (X : law) (t : Q) : Q := qE X (fun v => if qleb v t then 0%Q else qsub v t).

Lemma Q2R_qexcess X t : Q2R (qexcess X t) = excess X t.
Proof. unfold qexcess, excess. apply Q2R_qE. intros v. destruct (qleb_spec v t); to_R; by_cases. Qed.
#[export] Hint Rewrite Q2R_qexcess : to_R.

Lemma excess_nonneg X t : is_law X -> 0 <= excess X t.
Proof. intros Law. apply E_at_least; auto using Rmax_r. Qed.

Lemma expected_max_excess X c : is_law X -> E X (fun v => Rmax v c) = c + excess X c.
Proof.
  intros Law. unfold excess. rewrite <- (E_const X c Law) at 1. rewrite <- E_plus. apply E_ext. intros.
  by_cases.
Qed.

(** The formats allow only 0 or a value of some variable as a level. No proof needs this. *)
Definition zero_or_value (Xs : list law) (t : Q) : bool :=
  qeqb t 0 || existsb (existsb (fun atom => qeqb (fst atom) t)) Xs.

(** * Laws as certificates write them: with positive probabilities, by rising value *)

Definition rising (X : law) : Prop := StronglySorted (fun a b : Q * Q => fst a < fst b) X.

Fixpoint check_rising (X : law) : bool :=
  match X with
  | a :: (b :: _) as rest => qltb (fst a) (fst b) && check_rising rest
  | _ => true
  end.

Definition check_law (X : law) : bool :=
  forallb (fun atom => qltb 0 (snd atom)) X && qeqb (qE X (fun _ => 1%Q)) 1 && check_rising X.

Lemma check_rising_sound X : check_rising X = true -> rising X.
Proof.
  intros H. apply Sorted_StronglySorted; [intros a b c; lra|].
  induction X as [|a [|b X] IH]; auto. apply andb_prop in H as [First Rest]. to_R. auto.
Qed.

Lemma check_law_sound X : check_law X = true -> is_law X /\ rising X.
Proof.
  intros [[Positive Total]%andb_prop Rising]%andb_prop. repeat split.
  - apply Forall_forall. intros atom Atom. eapply forallb_forall in Positive; eauto. now to_R.
  - to_R. rewrite <- Total at 1. symmetry. apply Q2R_qE. intros. apply Q2R_1.
  - now apply check_rising_sound.
Qed.

Lemma check_laws_sound Xs : forallb check_law Xs = true -> Forall is_law Xs /\ Forall rising Xs.
Proof. rewrite forallb_forall, !Forall_forall. intros H. split; intros; now apply check_law_sound, H. Qed.

(** * Copies are variables whose laws are written alike *)

Definition same_number (x y : Q) : bool := (Qnum x =? Qnum y)%Z && (QDen x =? QDen y)%Z.

Fixpoint same_law (X Y : law) : bool :=
  match X, Y with
  | [], [] => true
  | (v, p) :: X', (w, q) :: Y' => same_number v w && same_number p q && same_law X' Y'
  | _, _ => false
  end.

Lemma same_law_sound X : forall Y, same_law X Y = true -> X = Y.
Proof.
  assert (Number : forall x y, same_number x y = true -> x = y).
  { intros [a b] [c d] [Above%Z.eqb_eq Below%Z.eqb_eq]%andb_prop. simpl in *. congruence. }
  induction X as [|[v p] X IH]; intros [|[w q] Y]; try easy.
  now intros [[->%Number ->%Number]%andb_prop ->%IH]%andb_prop.
Qed.
