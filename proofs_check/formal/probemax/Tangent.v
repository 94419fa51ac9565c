(** What the rules "tangent" and "narrow" ask of a step, and the plane of ProbeMax that it names. *)
From Exactstoch Require Export probemax.Planes.

Definition precisions : list Z := [64; 96; 128; 192; 256; 384; 512; 768; 1024; 2048]%Z.

(** The first four tests are the format's. The proofs need only the others. *)
Definition may_touch (bits : nat) (top : Q) (point : list nat) (n : node) : bool :=
  existsb (Z.eqb (Z.of_nat bits)) precisions && (0 <? slots n) && (length point =? length (free n)) &&
  forallb (fun share => Z.of_nat share <=? one share_bits)%Z point &&
  qltb 0 top && forallb (well_rounded bits top) (taken n) && forallb (well_rounded bits top) (free n).

Lemma may_touch_sound bits top point n : may_touch bits top point n = true ->
  0 < top /\ forallb (well_rounded bits top) (taken n) = true /\ forallb (well_rounded bits top) (free n) =
    true.
Proof. intros [[[_ Top]%andb_prop Taken]%andb_prop Free]%andb_prop. now to_R. Qed.

Definition max_plane (top : Q) (bound : aim) (step : nat * list nat) (n : node) :
  option ((variable -> Q) * Q) :=
  let (bits, point) := step in
  if (values_kept bound =? 1) && may_touch bits top point n then Some (plane bits top (ceiling bound) point n)
  else None.

Theorem max_plane_separates top bound step n p : max_plane top bound step n = Some p ->
  separates bound n (fst p) (snd p).
Proof.
  destruct step as [bits point], bound as [r b]. unfold max_plane. destruct (_ && _) eqn:Test; [|easy].
  apply andb_prop in Test as [One%Nat.eqb_eq (Top & Taken & Free)%may_touch_sound]. simpl in One. subst r.
  intros Same. replace p with (plane bits top b point n) by (simpl in Same; congruence).
  now apply plane_separates.
Qed.
