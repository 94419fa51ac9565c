(** The theorem for prophets in a random order, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets_random.Checker.

Theorem prophets_random_checker_is_sound : forall at_least Xs exact bounds r a,
  prophets_random.Checker.check_random at_least Xs exact bounds r a = Proved ->
  (if at_least then true_random_order_at_least Xs r else true_random_order Xs r) /\
  true_of_prophet Xs exact bounds.
Proof. exact prophets_random.Checker.check_random_sound. Qed.

Print Assumptions prophets_random_checker_is_sound.
Extraction "prophets_random/proved.ml" prophets_random.Checker.check_random.
