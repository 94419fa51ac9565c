(** The theorem for prophets who take several values, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require prophets_multi.Checker.

Theorem prophets_multi_checker_is_sound : forall t origin Xs units a exact bounds r proof,
  prophets_multi.Checker.check_units t origin Xs units a exact bounds r proof = Proved ->
  under t (fun s F => true_units s F false Xs units a r /\ true_foresight s F Xs units exact bounds).
Proof. exact prophets_multi.Checker.check_units_sound. Qed.

Print Assumptions prophets_multi_checker_is_sound.
Extraction "prophets_multi/proved.ml" prophets_multi.Checker.check_units.
