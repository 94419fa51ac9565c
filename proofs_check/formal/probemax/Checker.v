(** The checker of ProbeMax, which is ProbeTop-r at r = 1, with planes of its own. *)
From Exactstoch Require Export probemax.Tree probemax.Tangent.

Definition check_probemax (Xs : list law) (k : nat) := check_subsets max_plane Xs k 1.

Theorem check_probemax_sound Xs k r rules : check_probemax Xs k r rules = Proved -> true_probemax Xs k r.
Proof.
  intros Holds%(check_subsets_sound _ max_plane_separates). unfold true_probemax.
  replace (subset_value Xs) with (top_value Xs 1); [exact Holds|]. extensionality s. apply expected_top_1.
Qed.
