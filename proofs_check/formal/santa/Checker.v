(** The checker of Multi-Dimensional Santa Claus. Its rules are those of docs/certificates/santa.md. *)
From Exactstoch Require Export common.Waiting santa.Rows santa.Farkas santa.Branch santa.Covers.

Inductive step :=
  | Farkas (prices : list nat)
  | Branch (job place : nat)
  | Covers (job_costs least prices : list nat).
Record proof := { units : list Q; steps : list step }.

Definition left_by (machines jobs : nat) (st : step) (n : node) : option (list node) :=
  match st with
  | Farkas prices => farkas prices n
  | Branch j i => branch j i n
  | Covers job_costs least prices =>
      let table := table_of job_costs in
      closed_if ((length job_costs =? jobs)%nat && (length least =? machines)%nat &&
                 check_costs (fun j => get_or 0%nat table (name j)) least prices n)
  end.

(** If the instance is feasible, then some waiting node always has a solution. *)
Lemma left_by_sound machines jobs : keeps (left_by machines jobs) solvable.
Proof.
  intros [] n parts; [apply farkas_sound|apply branch_sound|apply closed_if_sound].
  intros [_ Costs]%andb_prop. revert Costs. apply check_costs_sound.
Qed.

(** The format limits how fine a unit may be, to bound the memory. *)
Definition short_enough (entries : nat) (g : goal) : bool :=
  Z.log2 (need g) <? Z.max 256 (2 ^ 26 / Z.max 1 (Z.of_nat entries)).

Definition check_infeasible (machines : list machine) (jobs : list job) (pf : proof) : bool :=
  let m := length machines in
  let targets := map (target_of machines (length jobs) (units pf)) (seq 0 m) in
  (length (units pf) =? length (flat_map positive_demands machines))%nat && forallb (qltb 0) (units pf) &&
  forallb (short_enough (length jobs * length (units pf))) (flat_map goals targets) &&
  leaves_nothing (left_by m (length jobs)) (fun _ => true) (steps pf)
    [root m (get_or {| goals := []; room := 0 |} (table_of targets)) jobs].

Theorem check_infeasible_sound machines jobs pf a :
  check_infeasible machines jobs pf = true -> ~ covers machines jobs 1 a.
Proof.
  intros [[[_ Units]%andb_prop _]%andb_prop Refuted]%andb_prop Covers.
  apply (leaves_nothing_sound _ _ _ (left_by_sound _ _)) in Refuted. apply Refuted. left.
  apply root_solvable with (placed_by (length machines) jobs a); [apply placed_by_jobs, Covers|].
  intros i Below%with_rows_below. rewrite get_or_table, nth_map_seq by assumption. apply covers_serves; auto.
  rewrite forallb_forall in Units. apply Forall_forall. intros u ?%Units. now to_R.
Qed.

Definition check_santa (machines : list machine) (jobs : list job) (r : result assignment)
    (pf : proof) : verdict :=
  let no_tree := match units pf, steps pf with [], [] => true | _, _ => false end in
  let meets share a := require no_tree else UnprovedStatus;
                       require check_covers machines jobs share a else InfeasibleSolution; Proved in
  require check_epsilon r else BadEpsilon;
  require negb (given (value_of r)) else WrongValue;
  require negb (given (bound_of r)) else UnprovedBound;
  match status_of r, solution_of r with
  | Feasible, Some a => meets 1%Q a
  | Approximate, Some a => meets (1 - epsilon_of r)%Q a
  | Infeasible, None => require check_infeasible machines jobs pf else UnprovedStatus; Proved
  | Undecided, None => require no_tree else UnprovedStatus; Proved
  | _, _ => Refused UnprovedStatus
  end.

Theorem check_santa_sound machines jobs r pf :
  check_santa machines jobs r pf = Proved -> true_santa machines jobs r.
Proof.
  intros [Epsilon [Value [Bound Status]%required]%required]%required.
  split; [unfold check_epsilon in Epsilon; now to_R|].
  split; [now destruct (value_of r)|]. split; [now destruct (bound_of r)|].
  destruct (status_of r), (solution_of r); try discriminate; try exact I;
    apply required in Status as [First Rest].
  3: intros a; now apply check_infeasible_sound with pf.
  all: apply required in Rest as [Covers%check_covers_sound _]; now autorewrite with to_R in Covers.
Qed.
