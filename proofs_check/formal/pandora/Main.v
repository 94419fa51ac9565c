(** The theorems for Pandora's Box with Commitment, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require pandora.Checker terms.Stopping.

Theorem pandora_checker_is_sound : forall boxes r a,
  pandora.Checker.check_pandora boxes r a = Proved -> true_pandora boxes r.
Proof. exact pandora.Checker.check_pandora_sound. Qed.

Definition check_under_terms t origin boxes r a :=
  terms.Stopping.check_stopping_under t origin (fun bs r' => pandora.Checker.check_pandora bs r' a)
    boxes None None r.

Theorem pandora_under_terms_is_sound : forall t origin boxes r a,
  check_under_terms t origin boxes r a = Proved ->
  under t (fun s F => true_policy s F false boxes (legal (length boxes) []) (by_thresholds s) r).
Proof.
  intros *. apply terms.Stopping.check_boxes_under_sound. intros bs r'. apply pandora_checker_is_sound.
Qed.

Print Assumptions pandora_under_terms_is_sound.
Print Assumptions pandora_checker_is_sound.
Extraction "pandora/proved.ml" pandora.Checker.check_pandora check_under_terms.
