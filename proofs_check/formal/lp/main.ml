(* Reads a linear program, its result and its proof. Names become indices here. *)

open Read

let numbered items = List.mapi (fun i item -> (Z.of_int i, item)) items

(* The index of each column, or of each row, by its name. *)
let positions items =
  let table = Hashtbl.create 1024 in
  let enter i name =
    if Hashtbl.mem table (text name) then bad name "this name is already used; rename it";
    Hashtbl.add table (text name) (Z.of_int i) in
  List.iteri (fun i -> field "name" (enter i)) items;
  table

(* An object from names to numbers, sorted by index. *)
let form refuse table json =
  let term (name, number) =
    match Hashtbl.find_opt table name with
    | Some i -> (i, rational number)
    | None -> refuse number "the instance has no such name" in
  List.sort (fun (i, _) (j, _) -> Z.compare i j) (List.rev_map term (members json))

let range ~lowest json : Proved.range =
  { lower = optional "lower" ~default:lowest (nullable rational) json;
    upper = optional "upper" ~default:None (nullable rational) json }

let sense json : Proved.sense =
  match text json with "max" -> Maximise | "min" -> Minimise | _ -> bad json "give \"min\" or \"max\""

let check ~instance ~result ~proof : Certificate.outcome =
  Certificate.instance_keys [ "sense"; "columns"; "rows"; "offset" ] instance;
  let columns = field "columns" (list Fun.id) instance and rows = field "rows" (list Fun.id) instance in
  List.iter (only [ "name"; "objective"; "lower"; "upper" ]) columns;
  List.iter (only [ "name"; "coefficients"; "lower"; "upper" ]) rows;
  let column_at = positions columns and row_at = positions rows in
  let row json = (field "coefficients" (form bad column_at) json, range ~lowest:None json) in
  let program : Proved.program =
    { sense_of = field "sense" sense instance;
      objective = numbered (List.map (optional "objective" ~default:zero rational) columns);
      offset = optional "offset" ~default:zero rational instance;
      columns = List.map (range ~lowest:(Some zero)) columns;
      rows = List.map row rows } in
  let point json =
    only [ "columns"; "duals" ] json;
    let x = Array.make (List.length columns) zero in
    List.iter (fun (j, value) -> x.(Z.to_int j) <- value) (field "columns" (form invalid column_at) json);
    Array.to_list x in
  let claim = Certificate.result point result in
  let duals = optional "duals" ~default:None (nullable (form invalid row_at)) in
  let duals = Option.join (field "solution" (nullable duals) result) in
  let multipliers json =
    let y = list rational json in
    if List.compare_lengths y rows <> 0 then invalid json "give one number for each row";
    numbered y in
  only [ "multipliers"; "ray" ] proof;
  let proof : Proved.proof =
    { multipliers = optional "multipliers" ~default:None (nullable multipliers) proof;
      ray = optional "ray" ~default:None (nullable (list rational)) proof } in
  let better = if program.sense_of = Maximise then "above" else "below" in
  { verdict = Proved.check program duals claim proof;
    facts =
      Certificate.facts ~better "feasible point" claim
      @ if duals = None then []
        else [ "The bound still holds if it moves with the rows' bounds at the duals' rates." ] }

let () = Certificate.main "lp" check
