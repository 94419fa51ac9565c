(** The theorem for dependent rounding, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require rounding.Checker.

Theorem rounding_checker_is_sound : forall edges wanted r,
  rounding.Checker.check_rounding edges wanted r = Proved -> true_rounding edges wanted r.
Proof. exact rounding.Checker.check_rounding_sound. Qed.

Print Assumptions rounding_checker_is_sound.
Extraction "rounding/proved.ml" rounding.Checker.check_rounding.
