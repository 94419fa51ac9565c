(** The small steps that the schemes share. *)
From Coq Require Export Qround Qpower.
From Exactstoch Require Export common.Laws.
Local Open Scope Q_scope.

Definition whole (n : nat) : Q := inject_Z (Z.of_nat n).
Definition floor_nat (x : Q) : nat := Z.to_nat (Qfloor x).
Definition ceil_nat (x : Q) : nat := Z.to_nat (Qceiling x).
Definition round_down (x step : Q) : Q := inject_Z (Qfloor (x / step)) * step.
Fixpoint power (x : Q) (n : nat) : Q := match n with O => 1 | S fewer => x * power x fewer end.

(** For x >= 1, the z with 2^z <= x < 2^(z + 1). *)
Definition floor_log2 (x : Q) : nat := Z.to_nat (Z.log2 (Qfloor x)).
(** A power of 2 within a factor 2 of x > 0, from the lengths of its numerator and its denominator. *)
Definition magnitude (x : Q) : Q :=
  let x := reduce x in inject_Z (2 ^ Z.log2 (Qnum x)) / inject_Z (2 ^ Z.log2 (QDen x)).

(** The inner parameter eps is 1/q for a whole q, which is its [inverse]. *)
Definition inverse (eps : Q) : nat := Pos.to_nat (Qden eps).
(** The greatest eps with loss * eps <= epsilon. *)
Definition inner_eps (loss epsilon : Q) : Q := 1 # Z.to_pos (Qceiling (loss / epsilon)).

(** The laws of the listed variables. *)
Definition laws_of (Xs : list law) (indices : list nat) : list law := map (fun j => nth j Xs []) indices.

(** All lists of this length over the given choices. *)
Fixpoint tuples {A} (choices : list A) (length : nat) : list (list A) :=
  match length with
  | O => [[]]
  | S shorter => flat_map (fun a => map (cons a) (tuples choices shorter)) choices
  end.

(** The jobs of machine i, and conversely the assignment of n jobs that gives each machine its group. *)
Definition jobs_of (a : assignment) (i : nat) : list nat :=
  filter (fun j => match nth j a None with Some k => k =? i | None => false end) (seq 0 (length a)).
Definition as_assignment (n : nat) (groups : list (list nat)) : assignment :=
  map (fun j => find (fun i => existsb (Nat.eqb j) (nth i groups [])) (seq 0 (length groups))) (seq 0 n).
