(* Reads an instance of Pandora's Box with Commitment, and its result. *)

open Read

let box json = let prize = law ~keys:[ "cost" ] json in (prize, field "cost" non_negative json)

let check under (boxes, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result (Stopping.policy under) result in
  let prove = Terms.either under Proved.check_pandora Proved.check_under_terms in
  { verdict = prove boxes claim (Stopping.proof proof); facts = Stopping.facts under claim }

let () = Terms.on_boxes "pandora" (Certificate.on_variables box) check
