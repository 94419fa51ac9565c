(* Reads a result for prophets in a random order. *)

open Read

let policy variables json : Proved.arrival_policy =
  only [ "thresholds" ] json;
  let given = field "thresholds" Fun.id json in
  if given.value = String "best" then BestRule
  else
    let thresholds = list (nullable rational) given in
    if List.compare_lengths thresholds variables <> 0
      then invalid given "give one threshold for each variable";
    EachAtLeast thresholds

(* Whether the exact table takes over 128 MiB, by a rough count. The format rounds none under 1 GiB. *)
let is_long variables =
  let copies = Hashtbl.create 16 and n = List.length variables in
  List.iter (fun x ->
    Hashtbl.replace copies x (1 + Option.value (Hashtbl.find_opt copies x) ~default:0)) variables;
  let bits x = List.fold_left (fun sum ((v : Proved.q), (p : Proved.q)) ->
    sum + Z.numbits v.qnum + Z.numbits v.qden + Z.numbits p.qden) 0 x in
  let states = Hashtbl.fold (fun _ count states -> Z.mul states (Z.of_int (count + 1))) copies Z.one in
  let each = Hashtbl.fold (fun x count sum ->
    sum + (count * bits x)) copies (1024 + (n * Z.numbits (Z.of_int n))) in
  Z.numbits (Z.mul states (Z.of_int each)) > 30

(* With a sense or a fallback, the problem is stated as that of one unit. *)
let as_rows variables json : Proved.unit_policy =
  match policy variables json with
  | BestRule -> (None, None)
  | EachAtLeast thresholds -> (None, Some (List.map (fun t -> [ t ]) thresholds))

let check (under : Terms.t) ((variables, _) as instance) ~result ~proof =
  let by at_least =
    let run prove policy = Any_order.check under (prove at_least) ~at_least policy instance ~result ~proof in
    if under.plain then run Proved.check_random policy
    else run (Proved.check_under_terms under.terms under.origin) as_rows in
  let variables =
    if under.plain then variables else List.map (Proved.reflected under.terms under.origin false) variables in
  let figure key = field key (nullable rational) result in
  let rounded = field "solution" (nullable (policy variables)) result = Some BestRule && is_long variables in
  (* An exact value is its own bound, which two rounded tables seldom show. *)
  if not rounded then by false
  else if figure "value" <> figure "bound" then by true
  else match by false with { verdict = Proved; _ } as outcome -> outcome | _ -> by true

let () = Terms.on_laws "prophets-random" Prophet.read check
