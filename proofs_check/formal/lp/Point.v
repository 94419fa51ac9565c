(** A solution is feasible, and has the value that is computed for it. *)
From Exactstoch Require Export common.Results lp.Forms.

Definition feasible (p : program) : (nat -> R) -> Prop := satisfies p (fun _ => 0).

Definition check_within (b : range) (x : Q) : bool :=
  if_given (lower b) (fun l => qleb l x) && if_given (upper b) (fun u => qleb x u).

Lemma check_within_sound b x : check_within b x = true -> within b x.
Proof. intros [Lower Upper]%andb_prop. split; intros y Given; rewrite Given in *; simpl in *; now to_R. Qed.

Fixpoint check_columns (bs : list range) (x : list Q) : bool :=
  match bs, x with
  | [], [] => true
  | b :: bs', v :: x' => check_within b v && check_columns bs' x'
  | _, _ => false
  end.

Lemma check_columns_sound bs : forall x j b,
  check_columns bs x = true -> nth_error bs j = Some b -> within b (point x j).
Proof.
  induction bs as [|first bs IH]; intros [|v x] [|j] b; try discriminate; intros [First Rest]%andb_prop.
  - intros [= <-]. now apply check_within_sound.
  - now apply (IH x j).
Qed.

Definition check_point (p : program) (x : list Q) : bool :=
  let coordinates := table_of x in
  check_columns (columns p) x && forallb (fun '(f, b) => check_within b (qdot f coordinates)) (rows p).

Lemma check_point_sound p x : check_point p x = true -> feasible p (point x).
Proof.
  intros [Columns Rows]%andb_prop. split; [eauto using check_columns_sound|].
  intros i f b Row%nth_error_In. eapply forallb_forall in Rows; eauto.
  rewrite Rminus_0_r, <- Q2R_qdot. now apply check_within_sound.
Qed.

Definition evaluate (p : program) (x : list Q) : option Q :=
  if check_point p x then Some (qadd (qdot (objective p) (table_of x)) (offset p)) else None.

Theorem evaluate_sound p x v : evaluate p x = Some v -> feasible p (point x) /\ objective_at p (point x) = v.
Proof.
  unfold evaluate. destruct (check_point p x) eqn:Point; intros [= <-].
  split; [now apply check_point_sound|now to_R].
Qed.
