(** The checker of ProbeTop-r: the tree of ProbeMax, on the planes of docs/certificates/top-r.md. *)
From Exactstoch Require Export probemax.Tree top_r.Planes.

Definition check_top_r := check_subsets top_plane.

Theorem check_top_r_sound Xs k r res rules : check_top_r Xs k r res rules = Proved -> true_top_r Xs k r res.
Proof. apply check_subsets_sound, top_plane_separates. Qed.
