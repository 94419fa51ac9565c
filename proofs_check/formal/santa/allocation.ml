(* Reads machines and jobs, an assignment, and a proof for Santa Claus. The reader of max-min uses this
   too. *)

open Read

let machine json : Proved.machine =
  only [ "name"; "capacity"; "demand" ] json;
  { capacity = field "capacity" (nullable count) json; demand = field "demand" (list non_negative) json }

let sized length what item json =
  let items = list item json in
  if List.length items = length then items else bad json ("give one " ^ what)

let step json : Proved.step =
  match field "rule" text json with
  | "farkas" -> only [ "rule"; "prices" ] json; Farkas (field "prices" (list index) json)
  | "branch" ->
      only [ "rule"; "job"; "place" ] json;
      Branch (field "job" index json, field "place" index json)
  | "covers" ->
      only [ "rule"; "costs"; "least"; "prices" ] json;
      let numbers key = field key (list index) json in
      Covers (numbers "costs", numbers "least", numbers "prices")
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let read instance : _ Certificate.instance =
  Certificate.instance_keys [ "machines"; "jobs" ] instance;
  let machines = field "machines" (list machine) instance in
  let dimensions = match machines with [] -> 0 | first :: _ -> List.length first.demand in
  let vector = sized dimensions "number for each dimension" non_negative in
  ignore (field "machines" (list (field "demand" vector)) instance);
  let loads = sized (List.length machines) "vector for each machine" vector in
  let jobs =
    field "jobs" (list (fun json -> only [ "name"; "loads" ] json; field "loads" loads json)) instance in
  let counted = Certificate.counted in
  { data = (machines, jobs);
    names = field "machines" (list name) instance @ field "jobs" (list name) instance;
    summary =
      counted (List.length machines) "machine" ^ ", " ^ counted (List.length jobs) "job" ^ " and "
      ^ counted dimensions "dimension" }

let assignment json = only [ "assignment" ] json; field "assignment" (list (nullable index)) json

let proof json : Proved.proof =
  only [ "units"; "steps" ] json;
  { units = optional "units" ~default:[] (list rational) json;
    steps = optional "steps" ~default:[] (list step) json }
