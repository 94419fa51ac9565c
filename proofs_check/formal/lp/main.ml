(* Reads a linear program, its result and its proof. Names become indices here. *)

open Read

let numbered items = List.mapi (fun i item -> (Z.of_int i, item)) items

(* The index of each column, or of each row, by its name. *)
let positions names =
  let table = Hashtbl.create 1024 in
  let enter i name =
    if Hashtbl.mem table name then raise (Json.Bad_input (Json.quote name ^ " is used twice; rename one"));
    Hashtbl.add table name (Z.of_int i) in
  List.iteri enter names;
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

(* The program, and the names of its columns and of its rows. *)
let read instance : _ Certificate.instance =
  Certificate.instance_keys [ "sense"; "columns"; "rows"; "offset" ] instance;
  let columns = field "columns" (list Fun.id) instance and rows = field "rows" (list Fun.id) instance in
  List.iter (only [ "name"; "objective"; "lower"; "upper" ]) columns;
  List.iter (only [ "name"; "coefficients"; "lower"; "upper" ]) rows;
  let column_names = List.map (field "name" text) columns and row_names = List.map (field "name" text) rows in
  let column_at = positions column_names in
  ignore (positions row_names);
  let row json =
    (List.filter (fun (_, a) -> a <> zero) (field "coefficients" (form bad column_at) json),
     range ~lowest:None json) in
  let program : Proved.program =
    { sense_of = field "sense" sense instance;
      objective = numbered (List.map (optional "objective" ~default:zero rational) columns);
      offset = optional "offset" ~default:zero rational instance;
      columns = List.map (range ~lowest:(Some zero)) columns;
      rows = List.map row rows } in
  let size items noun = Certificate.counted (List.length items) noun in
  { data = (program, column_names, row_names); names = [];
    summary = size columns "column" ^ " and " ^ size rows "row" }

let check ((program : Proved.program), columns, rows) ~result ~proof : Certificate.outcome =
  let column_at = positions columns and row_at = positions rows in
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

let () = Certificate.main "lp" read check
