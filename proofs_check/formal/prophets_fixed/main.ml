(* Reads a result for prophets in a fixed order. *)

let check = Any_order.check Proved.check_fixed ~at_least:false (fun _ -> Stopping.policy)
let () = Certificate.main "prophets-fixed" Prophet.read check
