(* Reads a bipartite graph and its draws. Vertices are numbered by first appearance. *)

open Read

let vertex (json : Json.t) = match json.value with String name -> name | _ -> Z.to_string (integer json)

let edge json =
  only [ "left"; "right"; "weight" ] json;
  let weight = field "weight" non_negative json in
  if Q.gt (to_fraction weight) Q.one then bad json "give a weight from 0 to 1";
  (field "left" vertex json, field "right" vertex json, weight)

let read json : _ Certificate.instance =
  Certificate.instance_keys [ "edges"; "draws" ] json;
  let edges = field "edges" (list edge) json in
  let wanted = Option.value (optional "draws" ~default:None (nullable count) json) ~default:Z.one in
  { data = (edges, wanted); names = [];
    summary = Certificate.(counted (List.length edges) "edge" ^ ", and asks for "
      ^ counted (Z.to_int wanted) "draw") }

let check (edges, wanted) ~result ~proof : Certificate.outcome =
  let numbers = Hashtbl.create 1024 in
  let number name =
    if not (Hashtbl.mem numbers name) then Hashtbl.add numbers name (Z.of_int (Hashtbl.length numbers));
    Hashtbl.find numbers name in
  let numbered (left, right, weight) = { Proved.left_end = number left; right_end =
    number right; edge_weight = weight } in
  let draws json = only [ "draws" ] json; field "draws" (list (list index)) json in
  only [] proof;
  { verdict = Proved.check_rounding (List.map numbered edges) wanted (Certificate.result draws result);
    facts =
      [ "Each draw rounds every weight and every degree down or up.";
        "No certificate can show that the draws were random." ] }

let () = Certificate.main "rounding" read check
