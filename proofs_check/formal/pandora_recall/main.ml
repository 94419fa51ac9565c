(* Reads an instance of Pandora's Box with Recall, and its result. *)

open Read

let box json = let prize = law ~keys:[ "cost" ] json in (prize, field "cost" non_negative json)

(* The boxes from the best index to the worst, the earlier first on a tie. *)
let policy under boxes json =
  only [ "indices" ] json;
  let indices = field "indices" (list fraction) json in
  if List.compare_lengths indices boxes <> 0 then invalid json "give one index for each box";
  List.mapi (fun i s -> (Z.of_int i, s)) indices
  |> List.stable_sort (fun (_, s) (_, t) -> Q.compare (Terms.merit under t) (Terms.merit under s))
  |> List.map (fun (i, s) -> (i, of_fraction s))

let level json =
  match field "form" text json with
  | "prophet" -> only [ "form" ] json; None
  | "level" -> only [ "form"; "level" ] json; Some (field "level" rational json)
  | form -> not_covered json ("the form " ^ Json.quote form ^ " is not known")

let check under (boxes, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result (policy under boxes) result in
  let prove = Terms.either under Proved.check_recall Proved.check_under_terms in
  only [ "argument" ] proof;
  { verdict = prove boxes claim (field "argument" level proof);
    facts = Terms.facts under "policy, however adaptive," claim }

let () = Terms.on_boxes "pandora-recall" (Certificate.on_variables box) check
