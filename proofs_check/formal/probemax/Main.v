(** The theorem for ProbeMax, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require probemax.Checker.

Theorem probemax_checker_is_sound : forall Xs k r rules,
  probemax.Checker.check_probemax Xs k r rules = Proved -> true_probemax Xs k r.
Proof. exact probemax.Checker.check_probemax_sound. Qed.

Print Assumptions probemax_checker_is_sound.
Extraction "probemax/proved.ml" probemax.Checker.check_probemax.
