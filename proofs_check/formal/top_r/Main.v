(** The theorems for ProbeTop-r, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require top_r.Checker terms.Sets.

Theorem top_r_checker_is_sound : forall Xs k r res rules,
  top_r.Checker.check_top_r Xs k r res rules = Proved -> true_top_r Xs k r res.
Proof. exact top_r.Checker.check_top_r_sound. Qed.

Definition check_under_terms t origin Xs k r res rules :=
  terms.Sets.check_set_under t origin (fun Ys res' => top_r.Checker.check_top_r Ys k r res' rules) Xs r res.

Theorem top_r_under_terms_is_sound : forall t origin Xs k r res rules,
  check_under_terms t origin Xs k r res rules = Proved ->
  under t (fun s F => true_set s F Xs k r res).
Proof.
  intros *. apply terms.Sets.check_set_under_sound. intros Ys res'. apply top_r_checker_is_sound.
Qed.

Print Assumptions top_r_under_terms_is_sound.
Print Assumptions top_r_checker_is_sound.
Extraction "top_r/proved.ml" top_r.Checker.check_top_r check_under_terms.
