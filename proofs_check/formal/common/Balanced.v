(** Joining many items in rounds of pairs, so that few joins are between long operands; and sorting so. *)
From Coq Require Export Sorted.
From Exactstoch Require Export common.Sums.

Section Balanced.
Context {A B : Type} (single : A -> B) (join : B -> B -> B) (nothing : B).

Fixpoint in_pairs (bs : list B) : list B :=
  match bs with a :: b :: rest => join a b :: in_pairs rest | _ => bs end.

Fixpoint in_rounds (rounds : nat) (bs : list B) : B :=
  match rounds, bs with
  | S fewer, _ :: _ :: _ => in_rounds fewer (in_pairs bs)
  | _, _ => fold_right join nothing bs
  end.

Definition joined (l : list A) : B := in_rounds (length l) (map single l).

(** Whatever a join keeps true of the items that it stands for is true of the whole. *)
Variable stands_for : list A -> B -> Prop.
Hypothesis of_nothing : stands_for [] nothing.
Hypothesis of_single : forall a, stands_for [a] (single a).
Hypothesis of_join : forall l l' b b', stands_for l b -> stands_for l' b' -> stands_for (l ++ l') (join b b').

Inductive parts_of : list A -> list B -> Prop :=
  | no_parts : parts_of [] []
  | one_more_part l l' b bs : stands_for l b -> parts_of l' bs -> parts_of (l ++ l') (b :: bs).

Lemma parts_in_pairs : forall bs l, parts_of l bs -> parts_of l (in_pairs bs).
Proof.
  fix IH 1. intros [|a [|b rest]] l Parts; try exact Parts.
  inversion_clear Parts as [|? ? ? ? First Others]. inversion_clear Others as [|? ? ? ? Second Rest].
  rewrite app_assoc. constructor; [now apply of_join|now apply IH].
Qed.

Theorem joined_ind l : stands_for l (joined l).
Proof.
  assert (Parts : parts_of l (map single l)).
  { induction l as [|a l IH]; [constructor|]. apply (one_more_part [a]); auto. }
  assert (OneByOne : forall bs, parts_of l bs -> stands_for l (fold_right join nothing bs)).
  { clear Parts. induction 1; simpl; auto. }
  unfold joined. revert Parts. generalize (map single l).
  induction (length l) as [|rounds IH]; intros [|a [|b rest]] Parts; try now apply OneByOne.
  now apply IH, parts_in_pairs.
Qed.

End Balanced.

(** * Merge sort. Items that tie keep their order. *)

Section Sort.
Context {A : Type} (before : A -> A -> bool).

Fixpoint merge (l : list A) : list A -> list A :=
  fix merge_l (l' : list A) : list A :=
    match l, l' with
    | [], _ => l'
    | _, [] => l
    | a :: rest, b :: rest' => if before a b then a :: merge rest l' else b :: merge_l rest'
    end.

Definition sort : list A -> list A := joined (fun a => [a]) merge [].

Lemma merge_perm l l' : Permutation (l ++ l') (merge l l').
Proof.
  revert l'. induction l as [|a l IH]; induction l' as [|b l' IH']; simpl; rewrite ?app_nil_r; auto.
  destruct (before a b); [auto|]. rewrite <- IH'. symmetry. apply (Permutation_middle (a :: l)).
Qed.

Theorem sort_perm l : Permutation l (sort l).
Proof.
  apply (joined_ind _ _ _ (@Permutation A)); auto. intros. rewrite <- merge_perm. now apply Permutation_app.
Qed.

Definition falling (key : A -> R) : list A -> Prop := StronglySorted (fun a b => key b <= key a).

Variable key : A -> R.
Hypothesis before_spec : forall a b, if before a b then key b <= key a else key a <= key b.

Lemma merge_falling l : falling key l -> forall l', falling key l' -> falling key (merge l l').
Proof.
  induction 1 as [|a l Sorted IH Top]; induction 1 as [|b l' Sorted' IH' Top']; try now constructor.
  simpl. specialize (before_spec a b). destruct (before a b); constructor.
  - apply IH. now constructor.
  - rewrite <- merge_perm. apply Forall_app. split; [|constructor]; auto. revert Top'. apply Forall_impl.
    intros. lra.
  - exact IH'.
  - apply (Permutation_Forall (merge_perm (a :: l) l')), Forall_app. split; [constructor|]; auto.
    revert Top. apply Forall_impl. intros. lra.
Qed.

Theorem sort_falling l : falling key (sort l).
Proof. apply (joined_ind _ _ _ (fun _ => falling key)); auto using merge_falling; repeat constructor. Qed.

End Sort.
