(** The theorem for Free-Order Prophets, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets.Checker.

Theorem prophets_checker_is_sound : forall Xs exact bounds r a,
  prophets.Checker.check_prophets Xs exact bounds r a = Proved ->
  true_prophets Xs exact r /\ true_of_prophet Xs exact bounds.
Proof. exact prophets.Checker.check_prophets_sound. Qed.

Print Assumptions prophets_checker_is_sound.
Extraction "prophets/proved.ml" prophets.Checker.check_prophets.
