(** The theorems for Adaptive ProbeMax, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require adaptive_probemax.Checker terms.Graphs.

Theorem adaptive_probemax_checker_is_sound : forall Xs k set r a,
  adaptive_probemax.Checker.check_adaptive Xs k set r a = Proved -> true_adaptive Xs k set r.
Proof. exact adaptive_probemax.Checker.check_adaptive_sound. Qed.

Definition check_under_terms t origin Xs k set r a :=
  terms.Graphs.check_adaptive_under t origin
    (fun Ys set' r' => adaptive_probemax.Checker.check_adaptive Ys k set' r' a) Xs set r.

Theorem adaptive_probemax_under_terms_is_sound : forall t origin Xs k set r a,
  check_under_terms t origin Xs k set r a = Proved ->
  under t (fun s F => true_probing s F Xs k set r).
Proof.
  intros *. apply terms.Graphs.check_adaptive_under_sound. intros Ys set' r'.
  apply adaptive_probemax_checker_is_sound.
Qed.

Print Assumptions adaptive_probemax_under_terms_is_sound.
Print Assumptions adaptive_probemax_checker_is_sound.
Extraction "adaptive_probemax/proved.ml" adaptive_probemax.Checker.check_adaptive check_under_terms.
