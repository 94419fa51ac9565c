(* Reads an instance of prophets who take several values, and its result. *)

open Read

let arrivals = Proved.[ ("fixed", AsListed); ("random", AtRandom); ("free", AsChosen) ]

let read json : _ Certificate.instance =
  let others = List.remove_assoc "arrival" (members json) in
  let instance =
    Certificate.on_variables ~sizes:[ "units" ] (fun json -> law json) { json with value = Object others } in
  let arrival = optional "arrival" ~default:"fixed" (one_of (List.map fst arrivals)) json in
  let variables, sizes = instance.data in
  { instance with data = (variables, (List.assoc "units" sizes, List.assoc arrival arrivals));
                  summary = instance.summary ^ ", " ^ arrival ^ " order" }

let policy variables json : Proved.unit_policy =
  only [ "thresholds"; "order" ] json;
  let order = optional "order" ~default:None (nullable (list index)) json in
  let given = field "thresholds" Fun.id json in
  let row json =
    match list (nullable rational) json with [] -> invalid json "give a threshold" | row -> row in
  let rows = if given.value = String "best" then None else Some (list row given) in
  if Option.fold ~none:0 ~some:(List.compare_lengths variables) rows <> 0 then
    invalid given "give one row for each variable";
  (order, rows)

let argument json : Proved.argument =
  match field "form" text json with
  | "recursion" -> only [ "form" ] json; Recursion
  | "prophet" -> only [ "form" ] json; ProphetGets
  | "level" -> only [ "form"; "level" ] json; Level (field "level" rational json)
  | form -> not_covered json ("the form " ^ Json.quote form ^ " is not known")

(* A table has a state for each count of each item. One that could never be filled is not begun. *)
let require_reach json items =
  let count states item = Z.mul states (Z.of_int (1 + List.length (List.filter (( = ) item) items))) in
  if Z.numbits (List.fold_left count Z.one (List.sort_uniq compare items)) > 27 then
    not_covered json "its table has too many states"

let check (under : Terms.t) (variables, (units, arrival)) ~result ~proof : Certificate.outcome =
  let claim = Certificate.result ~details:Prophet.details (policy variables) result in
  only [ "argument" ] proof;
  let argument = field "argument" argument proof in
  let by_units_left =
    match claim.solution_of with
    | Some (_, Some rows) -> List.exists (fun row -> List.length row > 1) rows
    | _ -> false in
  if arrival <> Proved.AsListed && Z.sign units > 0 then begin
    if argument = Recursion || claim.solution_of = Some (None, None) then require_reach proof variables;
    if arrival = AtRandom && by_units_left then require_reach result (List.mapi (fun i _ -> i) variables)
  end;
  let exact = Prophet.exact result and bounds = Prophet.bounds result in
  match Proved.check_units under.terms under.origin variables units arrival exact bounds claim argument with
  | Refused InfeasibleSolution when under.terms.fallback = None && by_units_left ->
      not_covered result "with no fallback, give as many rows that take every value as there are units"
  | verdict -> { verdict; facts = Terms.facts under "policy, however adaptive," claim @ Prophet.facts result }

let () = Terms.on_laws "prophets-multi" read check
