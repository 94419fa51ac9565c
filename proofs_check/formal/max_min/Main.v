(** The theorem for max-min allocation, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require max_min.Checker.

Theorem max_min_checker_is_sound : forall machines jobs r pf,
  max_min.Checker.check_max_min machines jobs r pf = Proved -> true_max_min machines jobs r.
Proof. exact max_min.Checker.check_max_min_sound. Qed.

Print Assumptions max_min_checker_is_sound.
Extraction "max_min/proved.ml" max_min.Checker.check_max_min.
