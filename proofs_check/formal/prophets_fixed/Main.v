(** The theorems for prophets in a fixed order, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets_fixed.Checker terms.Stopping.

Theorem prophets_fixed_checker_is_sound : forall Xs exact bounds r a,
  prophets_fixed.Checker.check_fixed Xs exact bounds r a = Proved ->
  true_fixed_order Xs r /\ true_of_prophet Xs exact bounds.
Proof. exact prophets_fixed.Checker.check_fixed_sound. Qed.

Definition check_under_terms t origin Xs exact bounds r a :=
  terms.Stopping.check_prophets_under t origin
    (fun Ys r' => prophets_fixed.Checker.check_fixed Ys None None r' a) Xs exact bounds r.

Theorem prophets_fixed_under_terms_is_sound : forall t origin Xs exact bounds r a,
  check_under_terms t origin Xs exact bounds r a = Proved ->
  under t (fun s F => true_policy s F false (at_no_cost Xs) (in_turn (length Xs) 0) (by_thresholds s) r /\
                      true_foresight s F Xs 1 exact bounds).
Proof.
  intros *. apply terms.Stopping.check_prophets_under_sound; [apply terms.Policies.in_turn_limits|].
  now intros Ys r' <- [[_ Result] _]%prophets_fixed_checker_is_sound.
Qed.

Print Assumptions prophets_fixed_under_terms_is_sound.
Print Assumptions prophets_fixed_checker_is_sound.
Extraction "prophets_fixed/proved.ml" prophets_fixed.Checker.check_fixed check_under_terms.
