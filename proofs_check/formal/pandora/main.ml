(* Reads an instance of Pandora's Box with Commitment, and its result. *)

open Read

let box json = let prize = law ~keys:[ "cost" ] json in (prize, field "cost" non_negative json)

let check (boxes, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result Stopping.policy result in
  { verdict = Proved.check_pandora boxes claim (Stopping.proof proof); facts = Stopping.facts claim }

let () = Certificate.main "pandora" (Certificate.on_variables box) check
