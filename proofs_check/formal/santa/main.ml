(* Reads an instance of Multi-Dimensional Santa Claus, its result and its proof. *)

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

(* [true_santa] of Spec.v, in words. *)
let facts (r : _ Proved.result) =
  match r.status_of with
  | Feasible -> [ "The assignment keeps every capacity and meets every demand." ]
  | Approximate ->
      [ "The assignment keeps every capacity and meets 1 - " ^ Certificate.show r.epsilon_of
        ^ " of every demand." ]
  | Infeasible -> [ "No assignment keeps every capacity and meets every demand." ]
  | Optimal | Unbounded | Undecided -> [ "The result claims nothing of the instance." ]

let check ~instance ~result ~proof : Certificate.outcome =
  Certificate.instance_keys [ "machines"; "jobs" ] instance;
  let machines = field "machines" (list machine) instance in
  let dimensions = match machines with [] -> 0 | first :: _ -> List.length first.demand in
  let vector = sized dimensions "number for each dimension" non_negative in
  ignore (field "machines" (list (field "demand" vector)) instance);
  let loads = sized (List.length machines) "vector for each machine" vector in
  let jobs =
    field "jobs" (list (fun json -> only [ "name"; "loads" ] json; field "loads" loads json)) instance in
  let assignment json = only [ "assignment" ] json; field "assignment" (list (nullable index)) json in
  let claim = Certificate.result assignment result in
  only [ "units"; "steps" ] proof;
  let proof : Proved.proof =
    { units = optional "units" ~default:[] (list rational) proof;
      steps = optional "steps" ~default:[] (list step) proof } in
  { verdict = Proved.check_santa machines jobs claim proof; facts = facts claim }

let () = Certificate.main "santa" check
