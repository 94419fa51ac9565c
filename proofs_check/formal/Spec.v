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

(** What a checker answers. Each theorem says that a result is true if the answer is [Proved]. *)
Inductive fault :=
  BadInstance | BadEpsilon | InfeasibleSolution | WrongValue | UnprovedBound | UnprovedStatus | WrongDetail.
Inductive verdict := Proved | Refused (reason : fault).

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

(** * ProbeTop-r: choose at most k variables, and get the sum of their r largest values *)

(** E[f [X_1; X_2; ...]] for independent variables. *)
Fixpoint expectation (Xs : list law) (f : list R -> R) : R :=
  match Xs with [] => f [] | X :: rest => E X (fun v => expectation rest (fun vs => f (v :: vs))) end.

(** The greatest sum of at most r of the values. *)
Fixpoint top_sum (r : nat) (values : list R) : R :=
  match values, r with v :: rest, S fewer => Rmax (v + top_sum fewer rest) (top_sum r rest) | _, _ => 0 end.

Definition top_value (Xs : list law) (r : nat) (s : list nat) : R :=
  expectation (map (fun i => nth i Xs []) s) (top_sum r).
Definition true_top_r (Xs : list law) (k r : nat) (res : result (list nat)) : Prop :=
  Forall is_law Xs /\ true_result Maximise (is_subset (length Xs) k) (top_value Xs r) (fun s => s) res.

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

(** A result may also give a low and a high number for the prophet. *)
Definition true_of_prophet (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) : Prop :=
  (forall p, exact = Some p -> expected_max Xs 0 = p) /\
  (forall low high, bounds = Some (low, high) -> low <= expected_max Xs 0 <= high).

Definition at_no_cost (Xs : list law) : list box := map (fun X => (X, 0%Q)) Xs.

(** * Prophets in a fixed order: variables may be passed over, but none is seen out of turn *)

Fixpoint in_turn (n first : nat) (p : policy) : Prop :=
  match p with Open i next => (first <= i < n)%nat /\ forall v, in_turn n (S i) (next v) | _ => True end.
Definition true_fixed_order (Xs : list law) (r : result thresholds) : Prop :=
  Forall is_law Xs /\ true_result Maximise (in_turn (length Xs) 0) (gain (at_no_cost Xs) 0) follow r.

(** * Prophets in a random order *)

(** Whether to take the value v of variable i, given the earlier arrivals and the variables still to come. *)
Definition stopping_rule := forall (earlier : list (nat * R)) (to_come : list nat) (i : nat) (v : R), bool.

(** Each of the [count] variables to come is as likely as any other to come next. *)
Fixpoint arrivals (Xs : list law) (stops : stopping_rule) (count : nat) earlier (to_come : list nat) : R :=
  match count with
  | O => 0
  | S fewer => / INR count * sum (fun i =>
      let rest := remove Nat.eq_dec i to_come in
      E (nth i Xs []) (fun v =>
        if stops earlier rest i v then v else arrivals Xs stops fewer ((i, v) :: earlier) rest)) to_come
  end.

(** A written solution gives each variable a threshold, or else takes what beats the worth of waiting. *)
Fixpoint waiting_worth (Xs : list law) (count : nat) (to_come : list nat) : R :=
  match count with
  | O => 0
  | S fewer => / INR count * sum (fun i =>
      E (nth i Xs []) (fun v => Rmax v (waiting_worth Xs fewer (remove Nat.eq_dec i to_come)))) to_come
  end.
Inductive arrival_policy := BestRule | EachAtLeast (ts : list (option Q)).
Definition rule_of (Xs : list law) (p : arrival_policy) : stopping_rule := fun _ rest i v =>
  let reaches (t : R) := if Rle_dec t v then true else false in
  match p with
  | BestRule => reaches (waiting_worth Xs (length rest) rest)
  | EachAtLeast ts => match nth i ts None with Some t => reaches t | None => false end
  end.

Definition true_random_order (Xs : list law) (r : result arrival_policy) : Prop :=
  Forall is_law Xs /\ true_result Maximise (fun _ => True)
    (fun stops => arrivals Xs stops (length Xs) [] (seq 0 (length Xs))) (rule_of Xs) r.

(** Where the exact value is too long to write, the solution is only shown to be worth the value or more. *)
Definition true_random_order_at_least (Xs : list law) (r : result arrival_policy) : Prop :=
  Forall is_law Xs /\ exists v, value_of r = Some v /\
    true_result Maximise (fun '(stops, least) => least
      <= arrivals Xs stops (length Xs) [] (seq 0 (length Xs)))
      snd (fun p => (rule_of Xs p, Q2R v)) r.

(** * Pandora's Box with Recall: on stopping, keep the best value seen, or 0 *)

Fixpoint kept (boxes : list box) (best : R) (p : policy) : R :=
  match p with
  | Open i next =>
      let (X, cost) := nth i boxes ([], 0%Q) in E X (fun v => kept boxes (Rmax best v) (next v)) - cost
  | _ => best
  end.

(** A written solution lists boxes with their indices. It stops once the best value reaches the next index. *)
Fixpoint by_index (best : R) (order : list (nat * Q)) : policy :=
  match order with
  | [] => Take
  | (i, index) :: rest => if Rle_dec index best then Take else Open i (fun v => by_index (Rmax best v) rest)
  end.

Definition true_recall (boxes : list box) (r : result (list (nat * Q))) : Prop :=
  Forall is_law (map fst boxes) /\
  true_result Maximise (legal (length boxes) []) (kept boxes 0) (by_index 0) r.

(** * Adaptive ProbeMax: the same without costs, but no path opens more than k boxes *)

Fixpoint opens_at_most (k : nat) (p : policy) : Prop :=
  match p with Open _ next => (0 < k)%nat /\ forall v, opens_at_most (k - 1) (next v) | _ => True end.

(** A written solution is a list of nodes, entered at the first. A node names a variable, and for each of
    that variable's values the next node or none. A walk has enough [steps] to go round any cycle. *)
Definition graph := list (nat * list (option nat)).
Fixpoint node_after (X : law) (targets : list (option nat)) (v : R) : option nat :=
  match X, targets with
  | (w, _) :: X', t :: targets' => if Req_EM_T w v then t else node_after X' targets' v
  | _, _ => None
  end.
Fixpoint walk (Xs : list law) (g : graph) (steps : nat) (node : option nat) : policy :=
  match steps, match node with Some a => nth_error g a | None => None end with
  | S fewer, Some (i, targets) => Open i (fun v => walk Xs g fewer (node_after (nth i Xs []) targets v))
  | _, _ => Take
  end.

(** A result may also name a fixed set, with its value. *)
Definition true_adaptive (Xs : list law) (k : nat) (set : option (list nat * Q)) (r : result graph) : Prop :=
  Forall is_law Xs /\
  true_result Maximise (fun p => legal (length Xs) [] p /\ opens_at_most k p) (kept (at_no_cost Xs) 0)
    (fun g => walk Xs g (S (length g)) (Some 0%nat)) r /\
  forall s v, set = Some (s, v) -> is_subset (length Xs) k s /\ subset_value Xs s = v.

(** * A sense and a fallback, and the problems that are stated only with them *)

Record terms := { sense_wanted : sense; fallback : option Q }.

(** Having no fallback is like having an endlessly bad one: the claim holds under all that are bad enough.
    The solution's value is then the same under them all, so it never falls back. *)
Definition under (t : terms) (claim : sense -> R -> Prop) : Prop :=
  let s := sense_wanted t in
  match fallback t with Some F => claim s F | None => exists B, forall F, merit s F <= B -> claim s F end.

(** With [at_least], the solution is only shown to be as good as the value, or better. *)
Definition true_or_better {S C} (at_least : bool) s feasible (worth : C -> R) meaning (r : result S) : Prop :=
  if at_least then exists v, value_of r = Some v /\
    true_result s (fun '(c, w) => feasible c /\ merit s w <= merit s (worth c)) snd
      (fun x => (meaning x, Q2R v)) r
  else true_result s feasible worth meaning r.

Section Terms.
Variables (s : sense) (F : R). (* A place that no value fills is worth F. *)

Definition as_good (v t : R) : bool := if Rle_dec (merit s t) (merit s v) then true else false.
Definition better_of (x y : R) : R := if as_good y x then y else x.
Definition good_for (v : R) (t : option Q) : bool := match t with Some t => as_good v t | None => false end.

(** ** Sets: the best sum with which the values and F can fill m places *)

Fixpoint best_fill (m : nat) (values : list R) : R :=
  match values, m with
  | v :: rest, S fewer => better_of (v + best_fill fewer rest) (best_fill m rest)
  | _, _ => INR m * F
  end.
Definition set_worth (Xs : list law) (m : nat) (set : list nat) : R :=
  expectation (map (fun i => nth i Xs []) set) (best_fill m).
Definition true_set (Xs : list law) (k m : nat) (r : result (list nat)) : Prop :=
  Forall is_law Xs /\ true_result s (is_subset (length Xs) k) (set_worth Xs m) (fun set => set) r.

(** A prophet chooses from all the values. *)
Definition true_foresight (Xs : list law) (m : nat) (exact : option Q) (bounds : option (Q * Q)) : Prop :=
  let p := expectation Xs (best_fill m) in
  (forall q, exact = Some q -> p = q) /\ (forall low high, bounds = Some (low, high) -> low <= p <= high).

(** Paired ProbeMax: scenario i has weight i, and gives each variable its entry i. *)
Definition paired_worth (Xs : list (list Q)) (weights : list Q) (set : list nat) : R :=
  sum (fun i => nth i weights 0%Q * best_fill 1 (map (fun j => Q2R (nth i (nth j Xs []) 0%Q)) set))
      (seq 0 (length weights)).
Definition true_paired (Xs : list (list Q)) (weights : list Q) (k : nat) (r : result (list nat)) : Prop :=
  true_result s (is_subset (length Xs) k) (paired_worth Xs weights) (fun set => set) r.

(** ** Policies: a box's cost is taken from a gain, or added to a loss. At the start, F is [held]. *)

Fixpoint payoff (recall : bool) (boxes : list box) (held : R) (p : policy) : R :=
  match p with
  | Leave => F
  | Take => held
  | Open i next => let (X, cost) := nth i boxes ([], 0%Q) in
      E X (fun v => payoff recall boxes (if recall then better_of held v else v) (next v)) - merit s cost
  end.
Definition true_policy {S} recall boxes (allowed : policy -> Prop) (meaning : S -> policy) r : Prop :=
  Forall is_law (map fst boxes) /\ true_result s allowed (payoff recall boxes F) meaning r.

Fixpoint by_thresholds (steps : thresholds) : policy :=
  match steps with
  | [] => Leave
  | (i, t) :: rest => Open i (fun v => if good_for v t then Take else by_thresholds rest)
  end.
Fixpoint by_indices (held : R) (order : list (nat * Q)) : policy :=
  match order with
  | [] => Take
  | (i, index) :: rest =>
      if as_good held index then Take else Open i (fun v => by_indices (better_of held v) rest)
  end.

Definition true_probing (Xs : list law) (k : nat) (set : option (list nat * Q)) (r : result graph) : Prop :=
  true_policy true (at_no_cost Xs) (fun p => legal (length Xs) [] p /\ opens_at_most k p)
    (fun g => walk Xs g (S (length g)) (Some 0%nat)) r /\
  forall members v, set = Some (members, v) -> is_subset (length Xs) k members /\ set_worth Xs 1 members = v.

(** ** Prophets who take a value for each of their units. A random order is the case of one unit. *)

(** A seller knows the earlier arrivals, the variables to come and the units left. From these it picks a
    position among the variables to come, and says whether it takes the value v of variable i. *)
Record seller := { picks_next : list (nat * R) -> list nat -> nat -> nat;
                   takes_value : list (nat * R) -> list nat -> nat -> forall (i : nat) (v : R), bool }.

Inductive arrival := AsListed | AtRandom | AsChosen.
Definition next_look (a : arrival) (pick : nat) (looks : list R) : R :=
  match a with
  | AsListed => hd 0 looks
  | AtRandom => sum (fun x => x) looks / INR (length looks)
  | AsChosen => nth pick looks (hd 0 looks)
  end.
Fixpoint each_with_rest {A} (l : list A) : list (A * list A) :=
  match l with
  | [] => []
  | a :: rest => (a, rest) :: map (fun '(b, others) => (b, a :: others)) (each_with_rest rest)
  end.
Fixpoint sales (Xs : list law) (a : arrival) (p : seller) (count : nat) earlier to_come (units : nat) : R :=
  match count, units with
  | S fewer, S spare => next_look a (picks_next p earlier to_come units) (map (fun '(i, rest) =>
      E (nth i Xs []) (fun v => let later := sales Xs a p fewer ((i, v) :: earlier) rest in
        if takes_value p earlier rest units i v then v + later spare else later units))
      (each_with_rest to_come))
  | _, _ => INR units * F
  end.

(** A written solution may fix the order, where that is free. It gives each variable a row of thresholds, for
    1, 2, ... units left. Without rows, it stands for a seller whom no other beats in that order. *)
Definition unit_policy := (option (list nat) * option (list (list (option Q))))%type.
Definition by_rows (rows : list (list (option Q))) : seller :=
  {| picks_next _ _ _ := 0%nat;
     takes_value _ _ units i v :=
       let row := nth i rows [] in good_for v (nth (units - 1) row (last row None)) |}.

Definition true_units (at_least : bool) (Xs : list law) (units : nat) a (r : result unit_policy) : Prop :=
  let n := length Xs in
  let allowed '(order, _) := forall l, order = Some l -> a = AsChosen /\ is_subset n n l /\ length l = n in
  let worth '(order, p) :=
    match order with
    | Some l => sales Xs AsListed p n [] l units
    | None => sales Xs a p n [] (seq 0 n) units
    end in
  Forall is_law Xs /\ exists order rows p, solution_of r = Some (order, rows) /\
    match rows with
    | Some rows => p = by_rows rows
    | None => forall other, merit s (worth (order, other)) <= merit s (worth (order, p))
    end /\ true_or_better at_least s allowed worth (fun _ => (order, p)) r.

End Terms.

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

(** * Max-min allocation: meet the greatest share of every demand *)

(** A candidate is an assignment with a share that it meets. The solution meets its value, and no more. *)
Definition true_max_min (machines : list machine) (jobs : list job) (r : result assignment) : Prop :=
  exists a v, solution_of r = Some a /\ value_of r = Some v /\
    (forall s, covers machines jobs s a -> s <= v) /\
    true_result Maximise (fun '(a, s) => covers machines jobs s a) snd (fun a => (a, Q2R v)) r.

(** * Dependent rounding. No theorem can show that the draws were random. *)

Record weighted_edge := { left_end : nat; right_end : nat; edge_weight : Q }.

(** Of the edges in [part], the number chosen is their total weight, rounded down or up. *)
Definition rounds (edges : list weighted_edge) chosen (part : nat -> weighted_edge -> bool) : Prop :=
  let count i := if in_dec Nat.eq_dec i chosen then 1 else 0 in
  Rabs (sum (fun '(i, e) => if part i e then count i - edge_weight e else 0)
            (combine (seq 0 (length edges)) edges)) < 1.
Definition is_draw (edges : list weighted_edge) (chosen : list nat) : Prop :=
  is_subset (length edges) (length edges) chosen /\ forall u, rounds edges chosen (fun i _ => i =? u) /\
    rounds edges chosen (fun _ e => left_end e =? u) /\ rounds edges chosen (fun _ e => right_end e =? u).

Definition true_rounding (edges : list weighted_edge) (wanted : nat) (r : result (list (list nat))) : Prop :=
  value_of r = None /\ bound_of r = None /\
  exists draws, solution_of r = Some draws /\ Forall (is_draw edges) draws /\
    (status_of r = Feasible /\ length draws = wanted \/
     status_of r = Undecided /\ (length draws <= wanted)%nat).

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
