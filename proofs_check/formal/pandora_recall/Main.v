(** The theorems for Pandora's Box with Recall, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require pandora_recall.Checker terms.Recall.

Theorem pandora_recall_checker_is_sound : forall boxes r level,
  pandora_recall.Checker.check_recall boxes r level = Proved -> true_recall boxes r.
Proof. exact pandora_recall.Checker.check_recall_sound. Qed.

Definition check_under_terms t origin boxes r level :=
  terms.Recall.check_recall_under t origin (fun bs r' =>
    pandora_recall.Checker.check_recall bs r' level) boxes r.

Theorem pandora_recall_under_terms_is_sound : forall t origin boxes r level,
  check_under_terms t origin boxes r level = Proved ->
  under t (fun s F => true_policy s F true boxes (legal (length boxes) []) (by_indices s F) r).
Proof.
  intros *. apply terms.Recall.check_recall_under_sound. intros bs r'. apply pandora_recall_checker_is_sound.
Qed.

Print Assumptions pandora_recall_under_terms_is_sound.
Print Assumptions pandora_recall_checker_is_sound.
Extraction "pandora_recall/proved.ml" pandora_recall.Checker.check_recall check_under_terms.
