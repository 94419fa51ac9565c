(* Reads a result for Multi-Dimensional Santa Claus. *)

(* [true_santa] of Spec.v, in words. *)
let facts (r : _ Proved.result) =
  match r.status_of with
  | Feasible -> [ "The assignment keeps every capacity and meets every demand." ]
  | Approximate ->
      [ "The assignment keeps every capacity and meets 1 - " ^ Certificate.show r.epsilon_of
        ^ " of every demand." ]
  | Infeasible -> [ "No assignment keeps every capacity and meets every demand." ]
  | Optimal | Unbounded | Undecided -> [ "The result claims nothing of the instance." ]

let check (machines, jobs) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result Allocation.assignment result in
  { verdict = Proved.check_santa machines jobs claim (Allocation.proof proof); facts = facts claim }

let () = Certificate.main "santa" Allocation.read check
