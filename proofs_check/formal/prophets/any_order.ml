(* Reads a proof for prophets in a fixed or a random order. *)

open Read

let argument json : Proved.order_argument =
  match field "form" text json with
  | "recursion" -> only [ "form" ] json; Recursion
  | "prophet" -> only [ "form" ] json; ProphetGets
  | _ -> FreeOrder (Stopping.argument json)

(* [prove] is the problem's checker, and [policy] reads its solution. *)
let check under prove ~at_least policy (variables, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result ~details:Prophet.details (policy variables) result in
  only [ "argument" ] proof;
  { verdict = prove variables (Prophet.exact result) (Prophet.bounds result) claim
      (field "argument" argument proof);
    facts = Stopping.facts ~at_least under claim @ Prophet.facts result }
