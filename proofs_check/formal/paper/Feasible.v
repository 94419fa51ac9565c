(** The instances that the schemes make meet the hypotheses of Theorem 2.1. *)
From Exactstoch Require Import paper.Finite paper.Statements.
From Exactstoch Require paper.section2.Scheme.

Lemma nth_of_all {A} (P : A -> Prop) l default i : P default -> Forall P l -> P (nth i l default).
Proof. intros ? All. revert i. induction All; intros []; simpl; auto. Qed.

Theorem theorem_2_1_applies_holds : Statements.theorem_2_1_applies.
Proof.
  intros ms js eps [Signs [a Covers]] Eps. set (at_delta := section2.Steps.Build_setting ms js eps).
  destruct (proj2 section2.Scheme.theorem_2_1 eps (length ms)
    (section2.Steps.dimension_count (at_delta 1%nat)))
    as [(K & Positive & Calibrated) _]; [apply Eps|].
  assert (Valid : Section2.valid (at_delta K)).
  { apply all_numbers_nonneg in Signs as [Demands Loads]. do 2 (split; [assumption|]).
    split; intros; apply (nth_of_all (fun x : Q => 0 <= x)); try lra.
    - apply (nth_of_all (fun m => Forall _ (demand m))); [constructor|assumption].
    - do 2 (apply nth_of_all; [constructor|]). assumption. }
  exists K, a. split; [assumption|]. split; [now apply Calibrated|]. apply covers_less; auto. nra.
Qed.
