(* Reads what a result says of the prophet. *)

open Read

let read = Certificate.on_variables (fun json -> law json)
let details = [ "prophet"; "prophet_bounds" ]
let exact result = Certificate.detail "prophet" rational result
let bounds result = Certificate.detail "prophet_bounds" (pair rational rational) result

(* [true_of_prophet] of Spec.v, in words. *)
let facts result =
  let expects words = [ "A prophet, who sees all values, expects " ^ words ^ "." ] and show =
    Certificate.show in
  match (exact result, bounds result) with
  | Some p, _ -> expects (show p)
  | None, Some (low, high) -> expects ("from " ^ show low ^ " to " ^ show high)
  | None, None -> []
