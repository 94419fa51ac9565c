(** What the proved checker proves. This is the only Coq file whose definitions must be read. *)
From Coq Require Export QArith Reals List.
Export ListNotations.
Open Scope R_scope.

(** Files hold rational numbers. All that is said about them is said in the reals. *)
Coercion Q2R : Q >-> R.
Fixpoint sum {A} (f : A -> R) (l : list A) : R := match l with [] => 0 | a :: rest => f a + sum f rest end.

(** * Results *)

Inductive status := Optimal | Approximate | Feasible | Infeasible | Unbounded | Undecided.
Record result (S : Type) :=
  { status_of : status; solution_of : option S; value_of : option Q; bound_of : option Q; epsilon_of : Q }.
Arguments status_of {S}. Arguments solution_of {S}. Arguments value_of {S}.
Arguments bound_of {S}. Arguments epsilon_of {S}.

Inductive sense := Maximise | Minimise.
Definition merit (s : sense) (x : R) : R := match s with Maximise => x | Minimise => - x end.

(** The optimum is the best [worth] of a [feasible] candidate. A written solution stands for the
    candidate that is its [meaning]. A true result has the optimum between its value and its bound. *)
Definition true_result {S C} (s : sense) (feasible : C -> Prop) (worth : C -> R) (meaning : S -> C)
    (r : result S) : Prop :=
  0 <= epsilon_of r < 1 /\
  (forall x, solution_of r = Some x -> feasible (meaning x)) /\
  (forall v, value_of r = Some v -> exists x, solution_of r = Some x /\ worth (meaning x) = v) /\
  (forall b, bound_of r = Some b -> forall c, feasible c -> merit s (worth c) <= merit s b) /\
  match status_of r, value_of r, bound_of r with
  | Optimal, Some v, Some b => v = b :> R
  | Approximate, Some v, Some b => merit s b - merit s v <= epsilon_of r * Rabs b
  | Infeasible, _, _ => forall c, ~ feasible c
  | Unbounded, _, _ => forall M, exists c, feasible c /\ M < merit s (worth c)
  | Undecided, _, _ => True
  | _, _, _ => False
  end.

(** * Finite laws *)

Definition law := list (Q * Q). (* pairs of a value and its probability *)
Definition E (X : law) (f : R -> R) : R := sum (fun atom : Q * Q => snd atom * f (fst atom)) X.
Definition is_law (X : law) : Prop := Forall (fun atom : Q * Q => 0 < snd atom) X /\ E X (fun _ => 1) = 1.

(** E[max(best, X_1, X_2, ...)] for independent variables. *)
Fixpoint expected_max (Xs : list law) (best : R) : R :=
  match Xs with [] => best | X :: rest => E X (fun v => expected_max rest (Rmax best v)) end.

(** * ProbeMax: choose at most k variables, and get their maximum *)

Definition is_subset (n k : nat) (s : list nat) : Prop :=
  NoDup s /\ Forall (fun i => i < n)%nat s /\ (length s <= k)%nat.
Definition subset_value (Xs : list law) (s : list nat) : R := expected_max (map (fun i => nth i Xs []) s) 0.
Definition true_probemax (Xs : list law) (k : nat) (r : result (list nat)) : Prop :=
  Forall is_law Xs /\ true_result Maximise (is_subset (length Xs) k) (subset_value Xs) (fun s => s) r.

(** * Pandora's Box with Commitment, and Free-Order Prophets *)

Definition box := (law * Q)%type. (* a prize, and the cost of seeing it *)

(** A policy leaves with nothing, takes the value that it saw last, or opens box i. All that it does
    next may depend on the value in that box, so these are all the deterministic adaptive policies. *)
Inductive policy := Leave | Take | Open (i : nat) (next : R -> policy).

(** Of the n boxes, none is opened twice. *)
Fixpoint legal (n : nat) (opened : list nat) (p : policy) : Prop :=
  match p with
  | Open i next => (i < n)%nat /\ ~ In i opened /\ forall v, legal n (i :: opened) (next v)
  | _ => True
  end.

(** The expected value taken, less the costs paid. [last] is the value seen last, and 0 at the start. *)
Fixpoint gain (boxes : list box) (last : R) (p : policy) : R :=
  match p with
  | Leave => 0
  | Take => last
  | Open i next => let (X, cost) := nth i boxes ([], 0%Q) in E X (fun v => gain boxes v (next v)) - cost
  end.

(** A written solution opens boxes in a fixed order, and takes the first value that reaches its threshold. *)
Definition thresholds := list (nat * option Q).
Fixpoint follow (steps : thresholds) : policy :=
  match steps with
  | [] => Leave
  | (i, None) :: rest => Open i (fun _ => follow rest)
  | (i, Some t) :: rest => Open i (fun v => if Rle_dec t v then Take else follow rest)
  end.

Definition true_pandora (boxes : list box) (r : result thresholds) : Prop :=
  Forall is_law (map fst boxes) /\ true_result Maximise (legal (length boxes) []) (gain boxes 0) follow r.

(** Prophets is the case without costs. A result may also say what a prophet, who sees all, expects. *)
Definition true_prophets (Xs : list law) (prophet : option Q) (r : result thresholds) : Prop :=
  true_pandora (map (fun X => (X, 0%Q)) Xs) r /\ forall p, prophet = Some p -> expected_max Xs 0 = p.

(** * Multi-Dimensional Santa Claus *)

Record machine := { capacity : option nat; demand : list Q }.
Definition job := list (list Q). (* its load for each machine, in each dimension *)
Definition assignment := list (option nat). (* a machine, or none, for each job *)

(** The sum of [f] over the jobs that machine i gets. *)
Definition received (jobs : list job) (a : assignment) (i : nat) (f : job -> R) : R :=
  sum (fun '(j, place) => match place with Some k => if k =? i then f j else 0 | None => 0 end)
      (combine jobs a).

(** The assignment keeps every capacity, and meets this [share] of every demand. *)
Definition covers (machines : list machine) (jobs : list job) (share : R) (a : assignment) : Prop :=
  length a = length jobs /\ (forall i, In (Some i) a -> (i < length machines)%nat) /\
  forall i m, nth_error machines i = Some m ->
    (forall c, capacity m = Some c -> received jobs a i (fun _ => 1) <= INR c) /\
    (forall d need, nth_error (demand m) d = Some need ->
       share * need <= received jobs a i (fun j => nth d (nth i j []) 0%Q)).

Definition true_santa (machines : list machine) (jobs : list job) (r : result assignment) : Prop :=
  0 <= epsilon_of r < 1 /\ value_of r = None /\ bound_of r = None /\
  match status_of r, solution_of r with
  | Feasible, Some a => covers machines jobs 1 a
  | Approximate, Some a => covers machines jobs (1 - epsilon_of r) a
  | Infeasible, None => forall a, ~ covers machines jobs 1 a
  | Undecided, None => True
  | _, _ => False
  end.

(** * Linear programs, over real points *)

Definition form := list (nat * Q). (* pairs of an index and its coefficient *)
Definition dot (f : form) (x : nat -> R) : R := sum (fun term : nat * Q => snd term * x (fst term)) f.
Record range := { lower : option Q; upper : option Q }.
Definition within (b : range) (x : R) : Prop :=
  (forall l, lower b = Some l -> l <= x) /\ (forall u, upper b = Some u -> x <= u).
Record program :=
  { sense_of : sense; objective : form; offset : Q; columns : list range; rows : list (form * range) }.

(** The point x is feasible once the bounds of each row i have risen by [rise i]. *)
Definition satisfies (p : program) (rise x : nat -> R) : Prop :=
  (forall j b, nth_error (columns p) j = Some b -> within b (x j)) /\
  (forall i f b, nth_error (rows p) i = Some (f, b) -> within b (dot f x - rise i)).
Definition objective_at (p : program) (x : nat -> R) : R := dot (objective p) x + offset p.
Definition point (coordinates : list Q) (j : nat) : R := nth j coordinates 0%Q.

(** Duals y are rates of change: when the rows' bounds rise, no point beats the bound plus y . rise. *)
Definition true_lp (p : program) (duals : option form) (r : result (list Q)) : Prop :=
  true_result (sense_of p) (satisfies p (fun _ => 0)) (objective_at p) point r /\
  forall y, duals = Some y -> exists b, bound_of r = Some b /\ forall rise x, satisfies p rise x ->
    merit (sense_of p) (objective_at p x) <= merit (sense_of p) (b + dot y rise).
