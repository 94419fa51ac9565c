(** The checker of linear programs. Its rules are those of docs/certificates/lp.md. *)
From Exactstoch Require Export lp.Contradiction lp.Ray.

Record proof := { multipliers : option form; ray : option (list Q) }.

Definition supplied {A} (o : option A) (test : A -> bool) : bool :=
  match o with Some a => test a | None => false end.

(** Duals are multipliers too, of the objective as it is written. *)
Definition check_duals (p : program) (r : result (list Q)) (y : form) : bool :=
  supplied (bound_of r) (check_bound p (gains p y)).

Definition check (p : program) (duals : option form) (r : result (list Q)) (pf : proof) : verdict :=
  require if_given duals (check_duals p r) else WrongDetail;
  check_result (sense_of p) (evaluate p)
    (fun b => supplied (multipliers pf) (fun y => check_bound p y b))
    (fun _ => supplied (multipliers pf) (check_contradiction p))
    (fun _ => supplied (ray pf) (check_ray p)) r.

Theorem check_sound p duals r pf : check p duals r pf = Proved -> true_lp p duals r.
Proof.
  intros [Duals Result]%required. split.
  - revert Result. apply check_result_sound.
    + apply evaluate_sound.
    + destruct (multipliers pf) as [y|]; [|discriminate]. intros b Bound x Feasible.
      rewrite <- Rplus_0_r, <- (dot_zero y). now apply check_bound_sound.
    + destruct (multipliers pf) as [y|]; [|discriminate]. intros H x.
      now apply check_contradiction_sound with y.
    + destruct (ray pf); [|discriminate]. eauto using check_ray_sound.
  - intros y ->. simpl in Duals. unfold check_duals in Duals. destruct (bound_of r) as [b|]; [|discriminate].
    exists b. split; [reflexivity|]. intros rise x Feasible.
    pose proof (check_bound_sound _ _ _ _ _ Duals Feasible) as Bound. rewrite dot_gains in Bound.
    destruct (sense_of p); simpl in *; lra.
Qed.
