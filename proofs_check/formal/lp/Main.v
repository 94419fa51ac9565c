(** The theorem for linear programs, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require lp.Checker.

Theorem lp_checker_is_sound : forall p duals r pf,
  lp.Checker.check p duals r pf = Proved -> true_lp p duals r.
Proof. exact lp.Checker.check_sound. Qed.

Print Assumptions lp_checker_is_sound.
Extraction "lp/proved.ml" lp.Checker.check.
