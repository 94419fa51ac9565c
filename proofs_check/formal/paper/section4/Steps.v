(** The steps of Section 4, named as in exactstoch/probemax/paper.py. *)
From Exactstoch Require Export paper.Steps.
Local Open Scope Q_scope.

(** The scheme loses 16 eps, and may use up 3/4 of epsilon. *)
Definition probemax_eps : Q -> Q := inner_eps (64 # 3).

Definition cdf (X : law) (v : Q) : Q := reduce (qE X (fun x => if qleb x v then 1 else 0)).
Definition cdf_of_max (Ys : list law) (s : list nat) (v : Q) : Q :=
  fold_right (fun j rest => qmul (cdf (nth j Ys []) v) rest) 1 s.
Fixpoint mean_of_max (Xs : list law) (best : Q) : Q :=
  match Xs with [] => best | X :: rest => qE X (fun v => mean_of_max rest (qmax best v)) end.

(** * Section 4.1: the estimate E, and the common support *)

Definition first_best (f : nat -> Q) : list nat -> option nat :=
  fold_right (fun j best =>
    match best with Some i => if qltb (f j) (f i) then best else Some j | None => Some j end) None.
Fixpoint greedy (Xs : list law) (k : nat) : list nat :=
  match k with
  | O => []
  | S fewer =>
      let chosen := greedy Xs fewer in
      let others := filter (fun j => negb (existsb (Nat.eqb j) chosen)) (seq 0 (length Xs)) in
      match first_best (fun j => mean_of_max (laws_of Xs (j :: chosen)) 0) others with
      | Some j => j :: chosen
      | None => chosen
      end
  end.
(** A long fraction is cut to its leading 24 bits. *)
Definition short_estimate (value : Q) : Q :=
  if qleb value 0 || (Z.log2 (QDen (reduce value)) <? 24)%Z then value
  else round_down value (magnitude value / 16777216).
Definition greedy_estimate (Xs : list law) (k : nat) : Q :=
  reduce (short_estimate (mean_of_max (laws_of Xs (greedy Xs k)) 0)).

(** The law that is the value v with probability p, and otherwise X. *)
Definition mix (v p : Q) (X : law) : law :=
  filter (fun atom => qltb 0 (snd atom)) ((v, p) :: map (fun atom => (fst atom, qmul (1 - p) (snd atom))) X).
(** X, given that it is at most T. *)
Definition lower_part (T : Q) (X : law) : law :=
  map (fun atom => (fst atom, snd atom / cdf X T)) (filter (fun atom => qleb (fst atom) T) X).
(** The values above T become T, with a probability that keeps their expectation. *)
Definition raised (T : Q) (X : law) : Q := reduce (qE X (fun v => if qleb v T then 0 else v) / T).
Definition cap_large_values (T : Q) (X : law) : law := mix T (raised T X) (lower_part T X).
Definition round_to_grid (step : Q) (X : law) : law :=
  map (fun atom => (round_down (fst atom) step, snd atom)) X.
Definition add_mass_at_zero (eps : Q) (X : law) : law := mix 0 eps X.
Definition preprocess (eps E : Q) : list law -> list law :=
  map (fun X => add_mass_at_zero eps (round_to_grid (eps * E) (cap_large_values (E / eps) X))).

(** 0 and the points of the support that occur, but for the highest, where every CDF is 1. *)
Definition is_level (Ys : list law) (v : Q) : bool :=
  zero_or_value Ys v && existsb (existsb (fun atom => qltb v (fst atom))) Ys.
Definition levels (eps E : Q) (Ys : list law) : list Q :=
  filter (is_level Ys) (map (fun i => whole i * (eps * E)) (seq 0 (inverse eps * inverse eps))).

(** * Section 4.2: the guess *)

Definition guess := list (Q * Q). (* pairs of a critical value and the estimate of the CDF there *)

Section Guesses.
Variable eps : Q.
(** The estimate at v_light is 2 eps^2 / 2^i (erratum 7), and those above it are multiples of eps^2. *)
Definition light_rung (i : nat) : Q := 2 * (eps * eps) / power 2 i.
Definition halvings (p : Q) : nat := floor_log2 (2 * (eps * eps) / p).
Definition rung (t : nat) : Q := whole t * (eps * eps).

Fixpoint read_above_light (F : Q -> Q) (values : list Q) : guess :=
  match values with
  | [] => []
  | v :: higher =>
      if qltb (F v) (1 - eps * eps)
      then (v, rung (ceil_nat (F v / (eps * eps)))) :: read_above_light F higher
      else []
  end.
Fixpoint guess_for (F : Q -> Q) (values : list Q) : guess :=
  let is_small v := qltb (F v) (2 * (eps * eps)) in
  match values with
  | [] => []
  | v :: higher =>
      if existsb is_small higher then guess_for F higher
      else if is_small v then (v, light_rung (halvings (F v))) :: read_above_light F higher
      else read_above_light F values
  end.
Definition read_guess (E : Q) (Ys : list law) (reference : list nat) : guess :=
  guess_for (cdf_of_max Ys reference) (levels eps E Ys).

(** The grid: estimates that rise from rung t on and end at any v_heavy, after any v_light or none. *)
Fixpoint rising_from (t : nat) (values : list Q) : list guess :=
  match values with
  | [] => [[]]
  | v :: higher => [] :: flat_map (fun t => map (cons (v, rung t)) (rising_from t higher))
                                  (seq t (inverse eps * inverse eps - t))
  end.
Fixpoint with_light (light_rungs values : list Q) : list guess :=
  match values with
  | [] => []
  | v :: higher =>
      flat_map (fun p => map (cons (v, p)) (rising_from 2 higher)) light_rungs
      ++ with_light light_rungs higher
  end.
(** No CDF of m variables is below eps^m. *)
Definition light_rungs (m : nat) : list Q :=
  if qleb (power eps m) (2 * (eps * eps)) then map light_rung (seq 0 (S (halvings (power eps m)))) else [].
Definition grid (E : Q) (Ys : list law) (k : nat) : list guess :=
  let values := levels eps E Ys in
  rising_from 2 values ++ with_light (light_rungs (Nat.min k (length Ys))) values.

End Guesses.

(** * Section 4.4: the covering problem *)

(** The series y + y^2 / 2 + ... of -ln(1 - y), after its first k terms and divided by y^k. *)
Fixpoint ln_series (y : Q) (k terms : nat) : Q :=
  match terms with O => 0 | S fewer => y * (1 / whole (S k) + ln_series y (S k) fewer) end.
(** For x >= 1, a number that is at most [tolerance] below ln x. *)
Definition ln_from_below (x tolerance : Q) : Q :=
  let z := floor_log2 x in let terms := S (floor_log2 (whole (S z) / tolerance)) in
  whole z * ln_series (1 # 2) 0 terms + ln_series (reduce (1 - power 2 z / x)) 0 terms.
(** The neighbours of ln(1 / p) among the multiples of a power of 2 that is small against delta ln(1 / p). *)
Definition log_bounds (delta p : Q) : Q * Q :=
  if qleb 1 p then (0, 0) else
  let cell := reduce (qmin 1 (magnitude (1 / p - 1)) / (128 * power 2 (floor_log2 (1 / delta)))) in
  let low := ln_from_below (1 / p) (cell / 65536) in
  (round_down low cell, - round_down (- (low + cell / 65536)) cell).

(** Of the critical values with one estimate, the highest implies the others. *)
Fixpoint dimensions (g : guess) : guess :=
  match g with
  | [] => []
  | (v, p) :: rest =>
      if existsb (fun other => qleb v (fst other) && qeqb p (snd other)) rest then dimensions rest
      else (v, p) :: dimensions rest
  end.

Definition delta (eps : Q) : Q := power eps 3 / 6.
Definition machines (eps : Q) (k : nat) (g : guess) : list machine :=
  [{| capacity := Some k; demand := map (fun d => fst (log_bounds (delta eps) (snd d))) (dimensions g) |}].
Definition jobs (eps : Q) (Ys : list law) (g : guess) : list job :=
  map (fun Y => [map (fun d => snd (log_bounds (delta eps) (cdf Y (fst d)))) (dimensions g)]) Ys.

(** Section 4.5: the variables whose jobs the machine gets. *)
Definition output (a : assignment) : list nat := jobs_of a 0.
