(* Reads a result for Free-Order Prophets. *)

let check (variables, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result ~details:Prophet.details Stopping.policy result in
  let exact = Prophet.exact result and bounds = Prophet.bounds result in
  { verdict = Proved.check_prophets variables exact bounds claim (Stopping.proof proof);
    facts = Stopping.facts claim @ Prophet.facts result }

let () = Certificate.main "prophets" Prophet.read check
