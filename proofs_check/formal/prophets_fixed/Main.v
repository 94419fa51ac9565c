(** The theorem for prophets in a fixed order, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets_fixed.Checker.

Theorem prophets_fixed_checker_is_sound : forall Xs exact bounds r a,
  prophets_fixed.Checker.check_fixed Xs exact bounds r a = Proved ->
  true_fixed_order Xs r /\ true_of_prophet Xs exact bounds.
Proof. exact prophets_fixed.Checker.check_fixed_sound. Qed.

Print Assumptions prophets_fixed_checker_is_sound.
Extraction "prophets_fixed/proved.ml" prophets_fixed.Checker.check_fixed.
