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

let check ((variables, _) as instance) ~result ~proof =
  let by at_least = Any_order.check (Proved.check_random at_least) ~at_least policy instance ~result ~proof in
  let figure key = field key (nullable rational) result in
  let rounded = field "solution" (nullable (policy variables)) result = Some BestRule && is_long variables in
  (* An exact value is its own bound, which two rounded tables seldom show. *)
  if not rounded then by false
  else if figure "value" <> figure "bound" then by true
  else match by false with { verdict = Proved; _ } as outcome -> outcome | _ -> by true

let () = Certificate.main "prophets-random" Prophet.read check
