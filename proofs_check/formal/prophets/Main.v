(** The theorem for Free-Order Prophets, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction prophets.Checker.

Theorem prophets_checker_is_sound :
  forall Xs prophet r a, check_prophets Xs prophet r a = Proved -> true_prophets Xs prophet r.
Proof. exact check_prophets_sound. Qed.

Print Assumptions prophets_checker_is_sound.
Extraction "prophets/proved.ml" check_prophets.
