(** The theorem for Pandora's Box with Commitment, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require pandora.Checker.

Theorem pandora_checker_is_sound : forall boxes r a,
  pandora.Checker.check_pandora boxes r a = Proved -> true_pandora boxes r.
Proof. exact pandora.Checker.check_pandora_sound. Qed.

Print Assumptions pandora_checker_is_sound.
Extraction "pandora/proved.ml" pandora.Checker.check_pandora.
