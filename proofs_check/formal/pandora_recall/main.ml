(* Reads an instance of Pandora's Box with Recall, and its result. *)

open Read

let box json = let prize = law ~keys:[ "cost" ] json in (prize, field "cost" non_negative json)

(* The boxes by falling index, the earlier first on a tie. *)
let policy boxes json =
  only [ "indices" ] json;
  let indices = field "indices" (list fraction) json in
  if List.compare_lengths indices boxes <> 0 then invalid json "give one index for each box";
  List.mapi (fun i s -> (Z.of_int i, s)) indices
  |> List.stable_sort (fun (_, s) (_, t) -> Q.compare t s)
  |> List.map (fun (i, s) -> (i, of_fraction s))

let level json =
  match field "form" text json with
  | "prophet" -> only [ "form" ] json; None
  | "level" -> only [ "form"; "level" ] json; Some (field "level" rational json)
  | form -> not_covered json ("the form " ^ Json.quote form ^ " is not known")

let check (boxes, _) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result (policy boxes) result in
  only [ "argument" ] proof;
  { verdict = Proved.check_recall boxes claim (field "argument" level proof);
    facts = Certificate.facts "policy, however adaptive," claim }

let () = Certificate.main "pandora-recall" (Certificate.on_variables box) check
