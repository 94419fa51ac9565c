(** The theorem for ProbeMax on paired scenarios, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require probemax_paired.Checker.

Theorem probemax_paired_checker_is_sound : forall t origin Xs weights k r steps,
  probemax_paired.Checker.check_paired t origin Xs weights k r steps = Proved ->
  under t (fun s F => true_paired s F Xs weights k r).
Proof. exact probemax_paired.Checker.check_paired_sound. Qed.

Print Assumptions probemax_paired_checker_is_sound.
Extraction "probemax_paired/proved.ml" probemax_paired.Checker.check_paired.
