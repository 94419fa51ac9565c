(** The theorems for prophets in a random order, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets_random.Checker terms.RandomOrder.

Theorem prophets_random_checker_is_sound : forall at_least Xs exact bounds r a,
  prophets_random.Checker.check_random at_least Xs exact bounds r a = Proved ->
  (if at_least then true_random_order_at_least Xs r else true_random_order Xs r) /\
  true_of_prophet Xs exact bounds.
Proof. exact prophets_random.Checker.check_random_sound. Qed.

Definition check_under_terms t origin at_least Xs exact bounds r a :=
  terms.RandomOrder.check_random_under t origin Xs
    (fun Ys r' => prophets_random.Checker.check_random at_least Ys None None r' a) exact bounds r.

Theorem prophets_random_under_terms_is_sound : forall t origin at_least Xs exact bounds r a,
  check_under_terms t origin at_least Xs exact bounds r a = Proved ->
  under t (fun s F => true_units s F at_least Xs 1 AtRandom r /\ true_foresight s F Xs 1 exact bounds).
Proof.
  intros *. apply terms.RandomOrder.check_random_under_sound.
  now intros Ys r' [Result _]%prophets_random_checker_is_sound.
Qed.

Print Assumptions prophets_random_under_terms_is_sound.
Print Assumptions prophets_random_checker_is_sound.
Extraction "prophets_random/proved.ml" prophets_random.Checker.check_random check_under_terms.
