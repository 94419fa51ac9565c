(** The steps of Section 5, as exactstoch.adaptive.paper takes them. *)
From Exactstoch Require Export paper.Steps.
From Exactstoch Require paper.section4.Steps.
Import paper.section4.Steps (cdf, cdf_of_max, log_bounds).

(** Variables on a common support. A level is a position among its points. *)
Record instance := { variables : list law; points : list Q }.
Definition levels (I : instance) : list nat := seq 0 (length (points I)).
Definition point_at (I : instance) (w : nat) : Q := nth w (points I) 0%Q.
Definition cdf_at (I : instance) (group : list nat) (w : nat) : Q :=
  cdf_of_max (variables I) group (point_at I w).

(** A configuration: its blocks, and over-estimates of its count and of its CDF at each critical level. *)
Record quota := { blocks : list nat; count : nat; estimates : list (option Q) }.
(** For each block, the next block at each level, and I_B. A block that is never entered has no level as I_B.
    *)
Record guess := { branches : list (list (option nat)); entries : list nat; quotas : list quota;
  delta_squared : Q }.

Section Guess.
Variables (I : instance) (g : guess).
Definition block_list : list nat := seq 0 (length (branches g)).
Definition branch (b w : nat) : option nat := nth w (nth b (branches g) []) None.
Definition entry (b : nat) : nat := nth b (entries g) (length (points I)).
Definition configurations : list nat := seq 0 (length (quotas g)).
Definition quota_at (i : nat) : quota := nth i (quotas g) {| blocks := []; count := 0; estimates := [] |}.
Definition estimate (i w : nat) : option Q := nth w (estimates (quota_at i)) None.
Definition meeting (b : nat) : list nat := filter (fun i =>
  existsb (Nat.eqb b) (blocks (quota_at i))) configurations.

(** A policy on the guessed blocks is an assignment of variables to configurations. *)
Definition to_blocks (a : assignment) (b : nat) : list nat := flat_map (jobs_of a) (meeting b).

Definition is_next (next : option nat) (b : nat) : bool := match next with Some c => c =? b | None =>
  false end.
(** The greatest sum of weights along a path through the [later] blocks, from the [next] one. *)
Fixpoint heaviest (weight : nat -> nat) (later : list nat) (next : option nat) : nat :=
  match later with
  | [] => 0
  | b :: rest => if is_next next b then weight b + list_max (map (fun w =>
    heaviest weight rest (branch b w)) (levels I))
                 else heaviest weight rest next
  end.
Definition heaviest_path (weight : nat -> nat) : nat := heaviest weight block_list (Some 0%nat).

(** Section 5.4. An infinite load is written as the whole demand. *)
Definition demand_at (i w : nat) : Q :=
  match estimate i w with Some p => fst (log_bounds (delta_squared g) p) | None => 0 end.
Definition load_at (j i w : nat) : Q :=
  let p := cdf (nth j (variables I) []) (point_at I w) in
  if qleb p 0 then demand_at i w else snd (log_bounds (delta_squared g) p).
Definition machines : list machine :=
  map (fun i => {| capacity := Some (count (quota_at i)); demand :=
    map (demand_at i) (levels I) |}) configurations.
Definition jobs : list job :=
  map (fun j => map (fun i => map (load_at j i) (levels I)) configurations) (seq 0 (length (variables I))).

(** Section 5.2: the guess with the structure of g whose figures are read off the policy a (erratum 8). *)
Definition quota_for (count_step : nat) (group configuration : list nat) : quota :=
  let step := delta_squared g in
  {| blocks := configuration; count := (length group + count_step - 1) / count_step * count_step;
     estimates := map (fun w => let p := cdf_at I group w in
       if existsb (fun b => entry b <=? w) configuration && qltb p (qsub 1 step)
       then Some (qmax (- round_down (- p) step) (qadd step step)) else None) (levels I) |}.
Definition read_guess (count_step : nat) (a : assignment) : guess :=
  {| branches := branches g; entries := entries g; delta_squared := delta_squared g;
     quotas := map (fun i => quota_for count_step (jobs_of a i) (blocks (quota_at i))) configurations |}.
End Guess.
