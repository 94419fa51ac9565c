(** The steps of Section 3, named as in exactstoch/prophets/paper.py.

    An order lists variables as they are seen. Buckets are numbered from 0 and against time, so bucket 0 is
    seen last. The odd ones are jumps. *)
From Exactstoch Require Export paper.Steps.
Local Open Scope Q_scope.

Definition buckets := list (list nat).
Record guess := { estimate : Q; bases : list Q; deltas : list Q }.
Definition base_guess (g : guess) (i : nat) : Q := nth i (bases g) 0.
Definition delta_guess (g : guess) (i : nat) : Q := nth i (deltas g) 0.

(** Section 3.5: the last bucket is seen first. [after B i] is the part of that order after bucket i. *)
Definition final_order (B : buckets) : list nat := concat (rev B).
Definition after (B : buckets) (i : nat) : list nat := final_order (firstn i B).

(** The least value of X that is at least t. *)
Definition least_from (X : law) (t : Q) : option Q :=
  fold_right (fun (atom : Q * Q) least =>
    if qltb (fst atom) t then least
    else Some match least with Some v => qmin (fst atom) v | None => fst atom end) None X.

Definition prophets_eps : Q -> Q := inner_eps 7.

Section Instance.
Variables (Xs : list law) (eps : Q).

(** An order's value, and the thresholds that attain it. *)
Fixpoint worth (order : list nat) : Q :=
  match order with [] => 0 | j :: rest => let W := worth rest in reduce (W + qexcess (nth j Xs []) W) end.
Fixpoint best_policy (order : list nat) : thresholds :=
  match order with [] => [] | j :: rest => (j, least_from (nth j Xs []) (worth rest)) :: best_policy rest end.

(** Section 3.2: a variable jumps if it lifts the value to or past a multiple of eps OPT (errata 3 and 4). *)
Fixpoint cut (step : Q) (order : list nat) : list nat * buckets := (* the top bucket, and those below it *)
  match order with
  | [] => ([], [])
  | j :: rest =>
      let (top, lower) := cut step rest in
      if (Qfloor (worth rest / step) <? Qfloor (worth order / step))%Z then ([], lower ++ [top; [j]])
      else (j :: top, lower)
  end.
Definition partition (order : list nat) : buckets :=
  let (top, lower) := cut (eps * worth order) order in lower ++ [top].

(** Section 3.3: each BaseVal and each rise, rounded down to a multiple of eps^2 E. *)
Definition power_of_two_below (x : Q) : Q := if qleb (magnitude x) x then magnitude x else magnitude x / 2.
Definition read_estimate (value : Q) : Q := round_down value (eps * power_of_two_below value).
Definition guess_with (E : Q) (B : buckets) : guess :=
  let rounded f := map (fun i => round_down (f i) (eps * eps * E)) (seq 0 (length B)) in
  {| estimate := E;
     bases := rounded (fun i => worth (after B i));
     deltas := rounded (fun i => worth (after B (S i)) - worth (after B i)) |}.
Definition read_guess (B : buckets) : guess := guess_with (read_estimate (worth (final_order B))) B.

(** Section 3.4: a machine for each bucket, on which X weighs E[(X - BaseGuess)+]. *)
Definition machines (g : guess) : list machine :=
  map (fun i => {| capacity := if Nat.odd i then Some 1%nat else None; demand := [delta_guess g i] |})
      (seq 0 (length (bases g))).
Definition jobs (g : guess) : list job := map (fun X => map (fun base => [qexcess X base]) (bases g)) Xs.

(** Section 3.5: unassigned variables join bucket 0 (erratum 6). *)
Definition place (g : guess) (a : assignment) : buckets :=
  let filled := map (fun bucket => match bucket with None => Some 0%nat | _ => bucket end) a in
  map (jobs_of filled) (seq 0 (length (bases g))).
Definition output (g : guess) (a : assignment) : thresholds := best_policy (final_order (place g a)).

(** The bucket of t_min, the first time at which R(t + 1) >= BaseGuess, and the order from then on.
    If there is no such time, that is the empty order in bucket 0 (erratum 6). *)
Fixpoint first_ahead (base : Q) (members later : list nat) : option (list nat) :=
  match members with
  | [] => None
  | _ :: rest =>
      if qleb base (worth (rest ++ later)) then Some (members ++ later) else first_ahead base rest later
  end.
Fixpoint t_min_below (g : guess) (P : buckets) (count : nat) : nat * list nat :=
  match count with
  | O => (0%nat, [])
  | S i => match first_ahead (base_guess g i) (nth i P []) (after P i) with
           | Some rest => (i, rest)
           | None => t_min_below g P i
           end
  end.
Definition t_min (g : guess) (P : buckets) : nat * list nat := t_min_below g P (length P).

(** * The grid *)

(** Any order of all the variables has a value V >= OPT / 2. The estimates are the multiples of eps 2^k in
    each octave from 2^k to 2^(k + 1), from the last that is at most V up to 2 V. *)
Definition estimates (V : Q) : list Q :=
  let q := inverse eps in let step := eps * power_of_two_below V in
  map (fun t => if t <? 2 * q then whole t * step else whole (t - q) * (2 * step))
      (seq (floor_nat (V / step)) (S q)).

(** The guesses of a bucket run up to E / (1 - eps) (erratum 5). *)
Definition last_point : nat := floor_nat (1 / (eps * eps * (1 - eps))).
Definition guesses_at (E : Q) (jumps : nat) : list guess :=
  let choices := tuples (map (fun t => whole t * (eps * eps * E)) (seq 0 (S last_point))) (2 * jumps + 1) in
  flat_map (fun b => map (Build_guess E b) choices) choices.
Definition jump_counts : list nat := seq 1 (Nat.min (length Xs) (inverse eps)).

(** If the optimum is 0, the one guess asks for nothing. *)
Definition grid : list guess :=
  let V := worth (seq 0 (length Xs)) in
  if qleb V 0 then [{| estimate := 0; bases := [0]; deltas := [0] |}]
  else flat_map (fun E => flat_map (guesses_at E) jump_counts) (estimates V).

End Instance.
