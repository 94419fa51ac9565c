(** Maps from natural numbers, with logarithmic access.

    A key sits at the first free node along the path of its binary digits. The proofs need only that
    a key always takes the same path. *)
From Coq Require Import Arith Lia List.
Import ListNotations.

Inductive map_to (A : Type) := Empty | Node (key : nat) (value : A) (even odd : map_to A).
Arguments Empty {A}. Arguments Node {A}.

Section Map.
Context {A : Type}.

Fixpoint get_along (path k : nat) (m : map_to A) : option A :=
  match m with
  | Empty => None
  | Node key value even odd =>
      if key =? k then Some value
      else if Nat.odd path then get_along (Nat.div2 path) k odd else get_along (Nat.div2 path) k even
  end.

Fixpoint put_along (path k : nat) (a : A) (m : map_to A) : map_to A :=
  match m with
  | Empty => Node k a Empty Empty
  | Node key value even odd =>
      if key =? k then Node k a even odd
      else if Nat.odd path then Node key value even (put_along (Nat.div2 path) k a odd)
      else Node key value (put_along (Nat.div2 path) k a even) odd
  end.

Definition get (m : map_to A) (k : nat) : option A := get_along k k m.
Definition get_or (default : A) (m : map_to A) (k : nat) : A :=
  match get m k with Some a => a | None => default end.
Definition put (k : nat) (a : A) (m : map_to A) : map_to A := put_along k k a m.

Lemma get_put_same k a m : get (put k a m) k = Some a.
Proof.
  unfold get, put. generalize k at 1 3. induction m as [|key value even IHe odd IHo]; intros path; simpl.
  - now rewrite Nat.eqb_refl.
  - destruct (key =? k) eqn:Here; [|destruct (Nat.odd path) eqn:Odd]; simpl;
      rewrite ?Here, ?Odd, ?Nat.eqb_refl; auto.
Qed.

Lemma get_put_other k j a m : k <> j -> get (put k a m) j = get m j.
Proof.
  intros Differ%Nat.eqb_neq.
  enough (H : forall p q, get_along p j (put_along q k a m) = get_along p j m) by apply H.
  induction m as [|key value even IHe odd IHo]; intros p q; simpl.
  - rewrite Differ. now destruct (Nat.odd p).
  - destruct (Nat.eqb_spec key k) as [->|]; [|destruct (Nat.odd q)]; simpl; now rewrite ?Differ, ?IHe, ?IHo.
Qed.

Lemma get_put k j a m : get (put k a m) j = if k =? j then Some a else get m j.
Proof. destruct (Nat.eqb_spec k j) as [->|]; auto using get_put_same, get_put_other. Qed.

Lemma get_or_put default k j a m : get_or default (put k a m) j = if k =? j then a else get_or default m j.
Proof. unfold get_or. rewrite get_put. now destruct (k =? j). Qed.

Fixpoint entries (m : map_to A) : list (nat * A) :=
  match m with Empty => [] | Node key value even odd => (key, value) :: entries even ++ entries odd end.

Lemma get_in_entries m k a : get m k = Some a -> In (k, a) (entries m).
Proof.
  unfold get. generalize k at 1.
  induction m as [|key value even IHe odd IHo]; intros path; simpl; [discriminate|].
  destruct (Nat.eqb_spec key k) as [->|]; [intros [= ->]; auto|].
  rewrite in_app_iff. destruct (Nat.odd path); eauto.
Qed.

(** * A list as a map from its positions *)

Fixpoint table_from (first : nat) (l : list A) : map_to A :=
  match l with [] => Empty | a :: rest => put first a (table_from (S first) rest) end.
Definition table_of (l : list A) : map_to A := table_from 0 l.

Lemma get_table l i : get (table_of l) i = nth_error l i.
Proof.
  enough (H : forall first, get (table_from first l) (first + i) = nth_error l i) by apply (H 0).
  revert i. induction l as [|a l IH]; intros [|i] first; try reflexivity; simpl.
  - rewrite Nat.add_0_r. apply get_put_same.
  - rewrite get_put_other, Nat.add_succ_r by lia. apply (IH i (S first)).
Qed.

Lemma get_or_table default l i : get_or default (table_of l) i = nth i l default.
Proof. unfold get_or. rewrite get_table. apply nth_default_eq. Qed.

End Map.

Global Opaque get put.
