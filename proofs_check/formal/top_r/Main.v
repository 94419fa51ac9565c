(** The theorem for ProbeTop-r, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require top_r.Checker.

Theorem top_r_checker_is_sound : forall Xs k r res rules,
  top_r.Checker.check_top_r Xs k r res rules = Proved -> true_top_r Xs k r res.
Proof. exact top_r.Checker.check_top_r_sound. Qed.

Print Assumptions top_r_checker_is_sound.
Extraction "top_r/proved.ml" top_r.Checker.check_top_r.
