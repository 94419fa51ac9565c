(** The steps of Section 6.2, as exactstoch.topr.paper and exactstoch.topr.paper_large_r take them. *)
From Exactstoch Require Export paper.Steps.
From Exactstoch Require paper.section2.Steps paper.section4.Steps.
Import section4.Steps (first_best, short_estimate).
Import section2.Steps (scaled).

(** * Small r *)

Fixpoint best_sum (r : nat) (values : list Q) : Q :=
  match values, r with v :: rest, S fewer => qmax (qadd v (best_sum fewer rest)) (best_sum r rest) | _, _ =>
    0 end.
Fixpoint mean_of (Xs : list law) (f : list Q -> Q) : Q :=
  match Xs with [] => f [] | X :: rest => qE X (fun v => mean_of rest (fun vs => f (v :: vs))) end.
Definition value_of_set (Xs : list law) (r : nat) (s : list nat) : Q := mean_of (laws_of Xs s) (best_sum r).

Fixpoint greedy (Xs : list law) (k r : nat) : list nat :=
  match k with
  | O => []
  | S fewer =>
      let chosen := greedy Xs fewer r in
      let others := filter (fun j => negb (existsb (Nat.eqb j) chosen)) (seq 0 (length Xs)) in
      match first_best (fun j => value_of_set Xs r (j :: chosen)) others with Some j => j :: chosen | None =>
        chosen end
  end.
Definition greedy_estimate (Xs : list law) (k r : nat) : Q :=
  short_estimate (reduce (value_of_set Xs r (greedy Xs k r))).

(** An instance, eps = 1/q, and the estimate E. *)
Record grid := { laws : list law; k : nat; r : nat; q : nat; estimate : Q }.

Section SmallR.
Variable g : grid.

Definition eps : Q := qdiv 1 (whole (q g)).
Definition step : Q := qdiv (qmul eps (estimate g)) (whole (r g)).
Definition top : Q := qdiv (estimate g) eps.
Definition level_count : nat := r g * q g * q g.
Definition crowd : nat := Nat.max (4 * r g) (8 * q g) + 1.
Definition most_machines : nat := Nat.min (k g) (crowd * q g) + 1.
Definition unit : Q := qdiv (qmul eps eps) (whole (2 * most_machines)).

(** Figure 0 of variable j is its excess over the top, and figure d > 0 its chance of reaching d steps. *)
Definition figure (d j : nat) : Q :=
  let X := nth j (laws g) [] in
  if d =? 0 then qexcess X top else qE X (fun v => if qleb (qmul (whole d) step) v then 1%Q else 0%Q).
Definition figures : list nat := seq 0 (S level_count).
Definition unit_of (d : nat) : Q := if d =? 0 then qmul unit top else unit.

(** A member is heavy if it is likelier than eps to reach the lowest level that is not crowded. *)
Definition heavy (reference : list nat) : nat -> bool :=
  match find (fun d => qltb (qsum (figure d) reference) (whole crowd)) (seq 1 level_count) with
  | Some d => fun j => qltb eps (figure d j)
  | None => fun _ => false
  end.

(** The figures of a group of variables, in whole units. *)
Definition guess_for (group : list nat) : list nat :=
  map (fun d => let total := qsum (figure d) group in
                floor_nat (qdiv (if d =? 0 then total else qmin total (whole crowd)) (unit_of d))) figures.

Record guess := { singles : list (list nat); pool : list nat }.
Definition read_guess (reference : list nat) : guess :=
  let is_heavy := heavy reference in
  {| singles := map (fun j => guess_for [j]) (filter is_heavy reference);
     pool := guess_for (filter (fun j => negb (is_heavy j)) reference) |}.

Definition machine_for (room : nat) (units : list nat) : machine :=
  {| capacity := Some room; demand := map (fun d => qmul (whole (nth d units 0%nat)) (unit_of d)) figures |}.
Definition machines (G : guess) : list machine :=
  map (machine_for 1) (singles G) ++ [machine_for (k g - length (singles G)) (pool G)].
Definition jobs (G : guess) : list job :=
  map (fun j => repeat (map (fun d => figure d j) figures) (S (length (singles G))))
    (seq 0 (length (laws g))).
End SmallR.

Definition subset_of (a : assignment) : list nat :=
  filter (fun j => if nth j a None then true else false) (seq 0 (length a)).

(** * Large r *)

(** The law of the set that holds each j of the list with its chance, independently. *)
Fixpoint draws (chance : nat -> Q) (l : list nat) : list (list nat * Q) :=
  match l with
  | [] => [([], 1%Q)]
  | j :: rest => let later := draws chance rest in
      scaled (chance j) (map (fun o => (j :: fst o, snd o)) later) ++ scaled (qsub 1 (chance j)) later
  end.
