(* Reads a result for Free-Order Prophets. *)

let check under (variables, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result ~details:Prophet.details (Stopping.policy under) result in
  let exact = Prophet.exact result and bounds = Prophet.bounds result in
  let prove = Terms.either under Proved.check_prophets Proved.check_under_terms in
  { verdict = prove variables exact bounds claim (Stopping.proof proof);
    facts = Stopping.facts under claim @ Prophet.facts result }

let () = Terms.on_laws "prophets" Prophet.read check
