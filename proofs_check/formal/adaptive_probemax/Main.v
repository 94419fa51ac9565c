(** The theorem for Adaptive ProbeMax, and the program that it speaks of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require adaptive_probemax.Checker.

Theorem adaptive_probemax_checker_is_sound : forall Xs k set r a,
  adaptive_probemax.Checker.check_adaptive Xs k set r a = Proved -> true_adaptive Xs k set r.
Proof. exact adaptive_probemax.Checker.check_adaptive_sound. Qed.

Print Assumptions adaptive_probemax_checker_is_sound.
Extraction "adaptive_probemax/proved.ml" adaptive_probemax.Checker.check_adaptive.
