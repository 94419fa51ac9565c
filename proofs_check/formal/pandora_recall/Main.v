(** The theorem for Pandora's Box with Recall, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require pandora_recall.Checker.

Theorem pandora_recall_checker_is_sound : forall boxes r level,
  pandora_recall.Checker.check_recall boxes r level = Proved -> true_recall boxes r.
Proof. exact pandora_recall.Checker.check_recall_sound. Qed.

Print Assumptions pandora_recall_checker_is_sound.
Extraction "pandora_recall/proved.ml" pandora_recall.Checker.check_recall.
