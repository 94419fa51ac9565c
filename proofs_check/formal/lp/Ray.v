(** The rule "ray": a direction that improves the objective, and moves toward no bound. *)
From Exactstoch Require Export lp.Point.

(** Such directions are the feasible points of the program whose bounds are all moved to 0. *)
Definition at_zero (b : range) : range :=
  {| lower := option_map (fun _ => 0%Q) (lower b); upper := option_map (fun _ => 0%Q) (upper b) |}.

Definition directions (p : program) : program :=
  {| sense_of := sense_of p; objective := objective p; offset := 0;
     columns := map at_zero (columns p); rows := map (fun '(f, b) => (f, at_zero b)) (rows p) |}.

Definition check_ray (p : program) (ray : list Q) : bool :=
  match evaluate (directions p) ray with Some rate => qltb 0 (qmerit (sense_of p) rate) | None => false end.

Lemma within_along b x r t : 0 <= t -> within b x -> within (at_zero b) r -> within b (x + t * r).
Proof.
  intros Forward [Lower Upper] [Rises Falls]. simpl in *. split; intros y Given; rewrite Given in *.
  - specialize (Lower _ eq_refl). specialize (Rises _ eq_refl). rewrite Q2R_0 in Rises. nra.
  - specialize (Upper _ eq_refl). specialize (Falls _ eq_refl). rewrite Q2R_0 in Falls. nra.
Qed.

Lemma dot_along f x r t : dot f (fun j => x j + t * r j) = dot f x + t * dot f r.
Proof. unfold dot. induction f; simpl; lra. Qed.

Lemma feasible_along p x r t :
  0 <= t -> feasible p x -> feasible (directions p) r -> feasible p (fun j => x j + t * r j).
Proof.
  intros Forward [Columns Rows] [RayColumns RayRows]. split.
  - intros j b Column. apply within_along; auto. now apply RayColumns, map_nth_error.
  - intros i f b Row. specialize (Rows _ _ _ Row). specialize (RayRows i f (at_zero b)).
    rewrite Rminus_0_r in *. rewrite dot_along. apply within_along; auto.
    apply RayRows. simpl. now erewrite map_nth_error by exact Row.
Qed.

Theorem check_ray_sound p ray x M : check_ray p ray = true -> feasible p x ->
  exists x', feasible p x' /\ M < merit (sense_of p) (objective_at p x').
Proof.
  unfold check_ray. destruct (evaluate _ ray) as [rate|] eqn:Ray; [|discriminate]. intros Improves Feasible.
  apply evaluate_sound in Ray as [Ray Rate]. to_R.
  set (short := M - merit (sense_of p) (objective_at p x)).
  set (t := (Rabs short + 1) / merit (sense_of p) rate).
  assert (Far : t * merit (sense_of p) rate = Rabs short + 1) by (unfold t; field; lra).
  pose proof (Rabs_pos short). pose proof (Rle_abs short). clearbody t.
  exists (fun j => x j + t * point ray j). split; [apply feasible_along; auto; nra|].
  unfold short, objective_at in *. simpl in Rate. rewrite Q2R_0, Rplus_0_r in Rate. rewrite dot_along, Rate.
  destruct (sense_of p); simpl in *; lra.
Qed.
