(** The theorem for Multi-Dimensional Santa Claus, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require santa.Checker.

Theorem santa_checker_is_sound : forall machines jobs r pf,
  santa.Checker.check_santa machines jobs r pf = Proved -> true_santa machines jobs r.
Proof. exact santa.Checker.check_santa_sound. Qed.

Print Assumptions santa_checker_is_sound.
Extraction "santa/proved.ml" santa.Checker.check_santa.
