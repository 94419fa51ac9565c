(* Reads a set of variables, and a tree of steps. The reader of ProbeTop-r uses this too. *)

open Read

let read sizes = Certificate.on_variables ~sizes (fun json -> law json)
let subset json = only [ "subset" ] json; field "subset" (list index) json

(* [plane] reads what a step says of its plane. *)
let rule plane json : _ Proved.rule =
  let keys names = only ("rule" :: names) json and of_plane = [ "bits"; "point"; "bands"; "anchors" ] in
  let indices key = optional key ~default:[] (list index) json in
  match field "rule" text json with
  | "enumerate" -> keys []; Enumerate
  | "threshold" -> keys [ "level" ]; Threshold (field "level" rational json)
  | "marginal" -> keys []; Marginal
  | "tangent" -> keys of_plane; Tangent (plane json)
  | "narrow" -> keys ("take" :: "drop" :: of_plane); Narrow (plane json, indices "take", indices "drop")
  | "branch" ->
      keys [ "variable"; "better"; "worse" ];
      Branch (field "variable" index json, indices "better", indices "worse")
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let proof plane json = only [ "steps" ] json; field "steps" (list (rule plane)) json
let facts under k claim = Terms.facts under ("set of at most " ^ Z.to_string k ^ " of the variables") claim
