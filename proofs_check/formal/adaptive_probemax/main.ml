(* Reads a result for Adaptive ProbeMax. A node's "next" and "ranges" become one target for each value. *)

open Read

(* An object whose keys are numbers, by rising key. *)
let by_number item json =
  let entry (key, (target : Json.t)) = (fraction { target with value = String key }, item target) in
  let entries = List.sort_uniq (fun (x, _) (y, _) -> Q.compare x y) (List.rev_map entry (members json)) in
  if List.compare_lengths entries (members json) < 0 then bad json "two keys are spellings of one number";
  entries

(* The format wants the whole graph well formed, even where no path from the first node leads. *)
let require_no_cycle json successors =
  let state = Array.make (Array.length successors) `New in
  let rec visit a =
    if state.(a) = `Open then invalid json "the policy has a cycle";
    if state.(a) = `New then (state.(a) <- `Open; List.iter visit successors.(a); state.(a) <- `Done) in
  Array.iteri (fun a _ -> visit a) successors

let policy variables json =
  only [ "policy" ] json;
  let nodes = field "policy" (list Fun.id) json and variables = Array.of_list variables in
  let below count json = if Z.lt (index json) (Z.of_int count) then index json
    else invalid json "it does not exist" in
  let target = below (List.length nodes) in
  let node json =
    only [ "probe"; "next"; "ranges" ] json;
    let probe = field "probe" (below (Array.length variables)) json in
    let next = optional "next" ~default:[] (by_number target) json in
    let ranges = optional "ranges" ~default:[] (by_number (nullable target)) json in
    (* The values rise, as do both lists. [range] is the target of the last range that has started. *)
    let rec targets values next ranges range =
      match (values, next, ranges) with
      | [], _, _ -> []
      | v :: _, _, (start, t) :: later when Q.leq start v -> targets values next later t
      | v :: _, (key, _) :: later, _ when Q.lt key v -> targets values later ranges range
      | v :: higher, (key, t) :: _, _ when Q.equal key v -> Some t :: targets higher next ranges range
      | _ :: higher, _, _ -> range :: targets higher next ranges range in
    (* A first range that starts at 0 or less also holds all the values below it. *)
    let lowest = match ranges with (start, t) :: _ when Q.sign start <= 0 -> t | _ -> None in
    let values = List.map (fun (v, _) -> to_fraction v) variables.(Z.to_int probe) in
    ((probe, targets values next ranges lowest),
      List.map Z.to_int (List.map snd next @ List.filter_map snd ranges)) in
  let graph, successors = List.split (List.map node nodes) in
  require_no_cycle json (Array.of_list successors);
  graph

let indices key = optional key ~default:[] (list index)

let case json : Proved.case =
  only [ "parent"; "added"; "rechecked"; "watched" ] json;
  { parent = optional "parent" ~default:None (nullable index) json; added = indices "added" json;
    rechecked = indices "rechecked" json; watched = indices "watched" json }

let table json : Proved.table =
  only [ "left"; "best"; "cases" ] json;
  { probes_left = field "left" index json; best_level = field "best" index json; cases =
      field "cases" (list case) json }

let argument json : Proved.argument =
  let keys names = only ("rule" :: names) json in
  let on_grid rule : Proved.argument = OnGrid (field "grid" (list index) json, rule) in
  let pricing more : Proved.pricing =
    keys ([ "grid"; "laws"; "prices" ] @ more);
    { priced_laws = field "laws" (list index) json; block_prices =
        field "prices" (list (list (list index))) json;
      block_lengths = indices "blocks" json } in
  match field "rule" text json with
  | "common-price" -> keys [ "price" ]; CommonPrice (field "price" rational json)
  | "prices" -> keys [ "grid"; "prices" ]; on_grid (Prices (field "prices" (list index) json))
  | "state-prices" -> on_grid (StatePrices (pricing [ "blocks" ]))
  | "sets" ->
      let pricing = pricing [ "core"; "sets" ] in
      on_grid (Sets (pricing, field "core" (list index) json, field "sets" (list (list index)) json))
  | "enumerate" -> keys []; Enumerate
  | "cases" -> keys [ "tables" ]; Cases (field "tables" (list table) json)
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let check (under : Terms.t) (variables, sizes) ~result ~proof : Certificate.outcome =
  let k = List.assoc "k" sizes in
  let claim = Certificate.result ~details:[ "fixed_subset"; "fixed_value" ] (policy variables) result in
  let set =
    let detail key item = Certificate.detail key item in
    match (detail "fixed_subset" (list index) result, detail "fixed_value" rational result) with
    | Some subset, Some value -> Some (subset, value)
    | None, None -> None
    | _ -> invalid result "give the fixed set and its value together" in
  let about_set (_, value) = "The fixed set is feasible, and its value is " ^ Certificate.show value ^ "." in
  only [ "argument" ] proof;
  let prove = Terms.either under Proved.check_adaptive Proved.check_under_terms in
  let verdict = prove variables k set claim (field "argument" argument proof) in
  let lowered = Proved.lowered_graph under.terms under.origin variables in
  if verdict = Refused InfeasibleSolution && Option.map lowered claim.solution_of = Some None then
    not_covered result "the policy tells apart values that are no better than the fallback";
  { verdict;
    facts =
      Terms.facts under ("policy that probes at most " ^ Z.to_string k ^ " of the variables") claim
      @ Option.to_list (Option.map about_set set) }

let read = Certificate.on_variables ~sizes:[ "k" ] (fun json -> law json)
let () = Terms.on_laws "adaptive-probemax" ~probes:true read check
