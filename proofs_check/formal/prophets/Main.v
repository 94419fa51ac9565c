(** The theorems for Free-Order Prophets, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets.Checker terms.Stopping.

Theorem prophets_checker_is_sound : forall Xs exact bounds r a,
  prophets.Checker.check_prophets Xs exact bounds r a = Proved ->
  true_prophets Xs exact r /\ true_of_prophet Xs exact bounds.
Proof. exact prophets.Checker.check_prophets_sound. Qed.

Definition check_under_terms t origin Xs exact bounds r a :=
  terms.Stopping.check_prophets_under t origin
    (fun Ys r' => prophets.Checker.check_prophets Ys None None r' a) Xs exact bounds r.

Theorem prophets_under_terms_is_sound : forall t origin Xs exact bounds r a,
  check_under_terms t origin Xs exact bounds r a = Proved ->
  under t (fun s F => true_policy s F false (at_no_cost Xs) (legal (length Xs) []) (by_thresholds s) r /\
                      true_foresight s F Xs 1 exact bounds).
Proof.
  intros *. apply terms.Stopping.check_prophets_under_sound; [apply terms.Policies.legal_limits|].
  intros Ys r' <- [[[_ Result] _] _]%prophets_checker_is_sound. now rewrite map_length in Result.
Qed.

Print Assumptions prophets_under_terms_is_sound.
Print Assumptions prophets_checker_is_sound.
Extraction "prophets/proved.ml" prophets.Checker.check_prophets check_under_terms.
