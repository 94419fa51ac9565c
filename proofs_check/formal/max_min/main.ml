(* Reads a result for max-min allocation. *)

let check (machines, jobs) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result Allocation.assignment result in
  { verdict = Proved.check_max_min machines jobs claim (Allocation.proof proof);
    facts = Certificate.facts "assignment within the capacities" claim }

let () = Certificate.main "max-min" Allocation.read check
