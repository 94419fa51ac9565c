(* Reads an instance of ProbeMax, its result and its proof. *)

open Read

let rule json : Proved.rule =
  let keys names = only ("rule" :: names) json in
  let indices key = optional key ~default:[] (list index) json in
  let plane more =
    keys ([ "bits"; "point"; "bands"; "anchors" ] @ more);
    let refuse json = invalid json "only the planes of top-r have this" in
    ignore (optional "bands" ~default:None (nullable refuse) json);
    ignore (optional "anchors" ~default:[] (list refuse) json);
    (field "bits" index json, field "point" (list index) json) in
  match field "rule" text json with
  | "enumerate" -> keys []; Enumerate
  | "threshold" -> keys [ "level" ]; Threshold (field "level" rational json)
  | "marginal" -> keys []; Marginal
  | "tangent" -> let bits, point = plane [] in Tangent (bits, point)
  | "narrow" ->
      let bits, point = plane [ "take"; "drop" ] in
      Narrow (bits, point, indices "take", indices "drop")
  | "branch" ->
      keys [ "variable"; "better"; "worse" ];
      Branch (field "variable" index json, indices "better", indices "worse")
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let read = Certificate.on_variables ~sizes:[ "k" ] (fun json -> law ~value:non_negative json)

let check (variables, sizes) ~result ~proof : Certificate.outcome =
  let k = List.assoc "k" sizes in
  let subset json = only [ "subset" ] json; field "subset" (list index) json in
  let claim = Certificate.result subset result in
  only [ "steps" ] proof;
  { verdict = Proved.check_probemax variables k claim (field "steps" (list rule) proof);
    facts = Certificate.facts ("set of at most " ^ Z.to_string k ^ " of the variables") claim }

let () = Certificate.main "probemax" read check
