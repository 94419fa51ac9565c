(** The steps of Section 2, as exactstoch.rounding and exactstoch.santa take them. *)
From Exactstoch Require Export paper.Steps.

(** * Dependent rounding *)

(** A coin moves each edge e by [up * way e] or by [- down * way e]. Our code's ways are 1, -1 and 0. *)
Inductive tree (Edge : Type) := Done | Coin (way : Edge -> Q) (up down : Q) (heads tails : tree Edge).
Arguments Done {Edge}. Arguments Coin {Edge}.

Definition shifted {Edge} (y way : Edge -> Q) (shift : Q) (e : Edge) : Q := qadd (y e) (qmul shift (way e)).
Definition scaled {A} (p : Q) : list (A * Q) -> list (A * Q) := map (fun o => (fst o, qmul p (snd o))).

(** The weights at each leaf, with its probability. *)
Fixpoint outcomes {Edge} (y : Edge -> Q) (t : tree Edge) : list ((Edge -> Q) * Q) :=
  match t with
  | Done => [(y, 1%Q)]
  | Coin way up down heads tails =>
      scaled (qdiv down (qadd up down)) (outcomes (shifted y way up) heads) ++
      scaled (qdiv up (qadd up down)) (outcomes (shifted y way (- down)) tails)
  end.

(** A vertex is the list of its edges. *)
Record bigraph (Edge : Type) := { left_side : list (list Edge); right_side : list (list Edge) }.
Arguments left_side {Edge}. Arguments right_side {Edge}.
Definition vertices {Edge} (G : bigraph Edge) : list (list Edge) := left_side G ++ right_side G.
Definition edges {Edge} (G : bigraph Edge) : list Edge := concat (left_side G).

(** * Santa Claus *)

(** An instance and the parameters. K is 1/delta. *)
Record setting := { machines : list machine; jobs : list job; eps : Q; K : nat }.

(** N-down, N-up, and for each dimension the number of times that eps/T goes into S-down. *)
Record quota := { fewest : nat; most : nat; steps : list nat }.
Definition guess := nat -> list nat -> quota. (* by machine and class *)
Definition weights := nat * nat -> Q. (* by machine and job *)

Fixpoint choices {A} (options : list (list A)) : list (list A) :=
  match options with [] => [[]] | o :: rest => flat_map (fun a => map (cons a) (choices rest)) o end.

Section Scheme.
Variable s : setting.

Definition dimension_count : nat := list_max (map (fun m => length (demand m)) (machines s)).
Definition machine_list : list nat := seq 0 (length (machines s)).
Definition job_list : list nat := seq 0 (length (jobs s)).
Definition dimension_list : list nat := seq 0 dimension_count.
Definition machine_at (i : nat) : machine := nth i (machines s) {| capacity := None; demand := [] |}.
Definition room (i : nat) : nat := match capacity (machine_at i) with Some k => k | None =>
  length (jobs s) end.
Definition need (i d : nat) : Q := nth d (demand (machine_at i)) 0%Q.
Definition delta : Q := qdiv 1 (whole (K s)).
Definition xi : Q := qdiv (eps s) 2.

(** Step 1. Division by 0 gives 0, so all shares of a zero demand are 0, and it plays no part. *)
Definition share (i d j : nat) : Q := qmin (qdiv (nth d (nth i (nth j (jobs s) []) []) 0%Q) (need i d)) 1.

Fixpoint divisions (fuel : nat) (ratio : Q) : nat :=
  match fuel with
  | S less => if qleb ratio 1 then 0 else S (divisions less (qdiv ratio (qadd 1 (eps s))))
  | O => 0
  end.
Definition segment (x : Q) : nat :=
  let ratio := qdiv x delta in divisions (S (floor_nat (qdiv ratio (eps s)))) ratio.

Definition type_of (j : nat) : list nat :=
  map (fun pair => segment (share (fst pair) (snd pair) j)) (list_prod machine_list dimension_list).
Definition same_type := list_eq_dec Nat.eq_dec.
Definition classes : list (list nat) :=
  map (fun type => filter (fun j => if same_type (type_of j) type then true else false) job_list)
      (nodup same_type (map type_of job_list)).
Definition small (i d : nat) (C : list nat) : bool := forallb (fun j => qleb (share i d j) delta) C.

(** Step 2. *)
Definition count (y : weights) (i : nat) (C : list nat) : Q := qsum (fun j => y (i, j)) C.
Definition load (y : weights) (i d : nat) (C : list nat) : Q :=
  qsum (fun j => qmul (share i d j) (y (i, j))) C.
Definition step : Q := qdiv (eps s) (whole (length classes)).
Definition small_load (q : quota) (d : nat) : Q := qmul (whole (nth d (steps q) 0%nat)) step.

(** N-up for the count c. Above 2/delta, a value serves until 1 - xi times the count passes it. *)
Fixpoint rung (c : nat) : nat :=
  match c with
  | O => 0
  | S b => let u := rung b in if (2 * K s <? b) && qleb (qmul (qsub 1 xi) (whole c)) (whole u) then u else c
  end.
Definition quota_with (u : nat) : list nat -> quota := Build_quota (if u <=? 2 * K s then u else K s) u.
Definition steps_in (x : Q) : nat := floor_nat (qdiv (qmin x 1) step).

Definition read_guess (x : weights) : guess := fun i C =>
  quota_with (rung (floor_nat (count x i C)))
    (map (fun d => if small i d C then steps_in (load x i d C) else 0%nat) dimension_list).

Definition rungs (top : nat) : list nat := filter (fun c => rung c =? c) (seq 0 (S top)).
Definition quotas (i : nat) (C : list nat) : list quota :=
  let top := Nat.min (length C) (room i) in
  let levels d := if small i d C && qltb 0 (need i d) then steps_in (qmul (whole top) delta) else 0%nat in
  flat_map (fun u => map (quota_with u) (choices (map (fun d => seq 0 (S (levels d))) dimension_list)))
           (rungs top).
Definition grid_size : Z :=
  fold_right (fun pair => Z.mul (Z.of_nat (length (quotas (fst pair) (snd pair))))) 1%Z
             (list_prod machine_list classes).

(** Step 4. The jobs are on one side, and the pairs of a machine and a class on the other. *)
Definition job_graph : bigraph (nat * nat) :=
  {| left_side := map (fun j => map (fun i => (i, j)) machine_list) job_list;
     right_side := map (fun v => map (pair (fst v)) (snd v)) (list_prod machine_list classes) |}.
Definition weights_of (a : assignment) : weights :=
  fun e => match nth (snd e) a None with Some i => if i =? fst e then 1%Q else 0%Q | None => 0%Q end.
Definition assignment_of (Y : weights) : assignment :=
  map (fun j => find (fun i => qeqb (Y (i, j)) 1) machine_list) job_list.

End Scheme.
