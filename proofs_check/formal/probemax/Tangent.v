(** The rule "tangent": the plane at a point is at most the bound on every set of the node. *)
From Exactstoch Require Export probemax.Planes.

Definition precisions : list Z := [64; 96; 128; 192; 256; 384; 512; 768; 1024; 2048]%Z.

(** The first four tests are the format's. The proofs need only the others. *)
Definition may_touch (bits : nat) (top : Q) (point : list nat) (n : node) : bool :=
  existsb (Z.eqb (Z.of_nat bits)) precisions && (0 <? slots n) && (length point =? length (free n)) &&
  forallb (fun share => Z.of_nat share <=? one share_bits)%Z point &&
  qltb 0 top && forallb (well_rounded bits top) (taken n) && forallb (well_rounded bits top) (free n).

Lemma may_touch_sound bits top (bound : Q) point n : may_touch bits top point n = true ->
  separates bound n (fst (plane bits top bound point n)) (snd (plane bits top bound point n)).
Proof. intros [[[_ Top]%andb_prop Taken]%andb_prop Free]%andb_prop. to_R. now apply plane_separates. Qed.

Definition check_tangent (top bound : Q) (bits : nat) (point : list nat) (n : node) : bool :=
  may_touch bits top point n && let p := plane bits top bound point n in within_allowance n (fst p) (snd p).

Theorem check_tangent_sound top bound bits point n :
  check_tangent top bound bits point n = true -> ~ has_better bound n.
Proof.
  intros [Separates%(may_touch_sound _ _ bound) Within]%andb_prop. eapply within_allowance_sound; eassumption.
Qed.
