(* Reads an instance of ProbeMax on paired scenarios, and its result. *)

open Read

let read json : _ Certificate.instance =
  let others = List.remove_assoc "weights" (members json) in
  let variable json = only [ "name"; "values" ] json; field "values" (list rational) json in
  let instance = Certificate.on_variables ~sizes:[ "k" ] variable { json with value = Object others } in
  let variables, sizes = instance.data in
  let weights =
    match optional "weights" ~default:None (nullable (list non_negative)) json with
    | Some weights -> weights
    | None ->
        let count = match variables with [] -> 1 | first :: _ -> List.length first in
        List.init count (fun _ -> of_fraction (Q.of_ints 1 count)) in
  if List.exists (fun values -> List.compare_lengths values weights <> 0) variables then
    bad json "give each variable one value for each scenario";
  if not (Q.equal (List.fold_left (fun sum w -> Q.add sum (to_fraction w)) Q.zero weights) Q.one) then
    bad json "give at least one scenario, and weights that sum to 1";
  { instance with data = (variables, weights, List.assoc "k" sizes);
                  summary = instance.summary ^ ", " ^ Certificate.counted (List.length weights) "scenario" }

let subset json = only [ "subset" ] json; field "subset" (list index) json

let step json : _ Proved.paired_step =
  let keys names = only ("rule" :: names) json in
  let levels () = optional "levels" ~default:[] (list rational) json in
  match field "rule" text json with
  | "close" -> keys [ "levels" ]; CloseAt (levels ())
  | "drop" -> keys [ "levels"; "variables" ]; DropAt (levels (), field "variables" (list index) json)
  | "branch" -> keys [ "variable" ]; BranchOn (field "variable" index json)
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let check (under : Terms.t) (variables, weights, k) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result subset result in
  only [ "steps" ] proof;
  let steps = field "steps" (list step) proof in
  { verdict = Proved.check_paired under.terms under.origin variables weights k claim steps;
    facts = Terms.facts under ("set of at most " ^ Z.to_string k ^ " of the variables") claim }

let values (variables, _, _) = List.concat_map Fun.id variables
let () = Terms.main "probemax-paired" ~probes:true ~values read check
