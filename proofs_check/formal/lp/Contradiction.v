(** The rule "contradiction": two bounds cross, or multipliers bound the number 0 by a negative one. *)
From Exactstoch Require Export lp.Bound.

Definition crossed (b : range) : bool :=
  match lower b, upper b with Some l, Some u => qltb u l | _, _ => false end.

Lemma crossed_sound b x : crossed b = true -> ~ within b x.
Proof.
  unfold crossed. intros H [Lower Upper]. destruct (lower b), (upper b); try discriminate.
  specialize (Lower _ eq_refl). specialize (Upper _ eq_refl). to_R. lra.
Qed.

Definition check_contradiction (p : program) (y : form) : bool :=
  existsb crossed (columns p) || existsb (fun row => crossed (snd row)) (rows p) ||
  match dual_bound p [] y with Some b => qltb b 0 | None => false end.

Theorem check_contradiction_sound p y x : check_contradiction p y = true -> ~ feasible p x.
Proof.
  intros [[Column|Row]%orb_prop|Farkas]%orb_prop Feasible.
  - apply existsb_exists in Column as (b & [j Column]%In_nth_error & Crossed).
    apply Feasible in Column. now apply crossed_sound in Column.
  - apply existsb_exists in Row as ([f b] & [i Row]%In_nth_error & Crossed).
    apply Feasible in Row. now apply crossed_sound in Row.
  - destruct (dual_bound p [] y) eqn:Bound; [|discriminate].
    eapply dual_bound_sound in Bound; [|exact Feasible]. rewrite dot_zero in Bound.
    unfold dot in Bound. simpl in Bound. to_R. lra.
Qed.
