(* Reads a result for prophets in a fixed order. *)

let check under =
  let prove = Terms.either under Proved.check_fixed Proved.check_under_terms in
  Any_order.check under prove ~at_least:false (fun _ -> Stopping.policy under)

let () = Terms.on_laws "prophets-fixed" Prophet.read check
