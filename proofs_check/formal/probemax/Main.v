(** The theorems for ProbeMax, and the program that they speak of. *)
From Exactstoch Require Import Spec common.Extraction.
From Exactstoch Require probemax.Checker terms.Sets.

Theorem probemax_checker_is_sound : forall Xs k r rules,
  probemax.Checker.check_probemax Xs k r rules = Proved -> true_probemax Xs k r.
Proof. exact probemax.Checker.check_probemax_sound. Qed.

Definition check_under_terms t origin Xs k r rules :=
  terms.Sets.check_set_under t origin (fun Ys r' => probemax.Checker.check_probemax Ys k r' rules) Xs 1 r.

Theorem probemax_under_terms_is_sound : forall t origin Xs k r rules,
  check_under_terms t origin Xs k r rules = Proved ->
  under t (fun s F => true_set s F Xs k 1 r).
Proof.
  intros *. apply terms.Sets.check_set_under_sound. intros Ys r'.
  apply probemax.Tree.check_subsets_sound, probemax.Tangent.max_plane_separates.
Qed.

Print Assumptions probemax_under_terms_is_sound.
Print Assumptions probemax_checker_is_sound.
Extraction "probemax/proved.ml" probemax.Checker.check_probemax check_under_terms.
