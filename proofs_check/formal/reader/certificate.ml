(* What all problems share: the outside of a certificate, its result, and the words for a verdict. *)

open Read

(* A problem's reader returns the checker's verdict, and what the verdict says of the result. *)
type outcome = { verdict : Proved.verdict; facts : string list }

let statuses =
  Proved.[ ("optimal", Optimal); ("approximate", Approximate); ("feasible", Feasible);
           ("infeasible", Infeasible); ("unbounded", Unbounded); ("undecided", Undecided) ]

let status json =
  match List.assoc_opt (text json) statuses with Some s -> s | None -> bad json "this is not a status"

(* These details tell how the run went, as do the counts in "claims". They say nothing of the instance. *)
let about_the_run =
  [ "stopped"; "guesses_tried"; "grid_size"; "draws"; "delta"; "fractional"; "coins"; "equals_reference" ]

(* [details] are the other details, which the caller reads and has proved. *)
let result ?(details = []) solution json =
  only [ "format"; "problem"; "status"; "value"; "bound"; "epsilon"; "solution"; "claims"; "details" ] json;
  ignore (field "claims" members json);
  optional "details" ~default:() (only (details @ about_the_run)) json;
  { Proved.status_of = field "status" status json;
    solution_of = field "solution" (nullable solution) json;
    value_of = field "value" (nullable rational) json;
    bound_of = field "bound" (nullable rational) json;
    epsilon_of = optional "epsilon" ~default:zero rational json }

let detail key item json = optional "details" ~default:None (optional key ~default:None (nullable item)) json
let instance_keys keys = only ("format" :: "problem" :: keys)
let show x = Q.to_string (to_fraction x)

(* [true_result] of Spec.v, in words. [rivals] names the feasible candidates. *)
let facts ?(better = "above") rivals (r : _ Proved.result) =
  let about part words = Option.to_list (Option.map words part) in
  about r.solution_of (fun _ -> "The solution is feasible.")
  @ about r.value_of (fun v -> "Its value is " ^ show v ^ ".")
  @ about r.bound_of (fun b -> Printf.sprintf "No %s has a value %s %s." rivals better (show b))
  @ match r.status_of with
    | Optimal -> [ "So the solution is optimal." ]
    | Approximate -> [ "The two differ by at most " ^ show r.epsilon_of ^ " of the bound's size." ]
    | Infeasible -> [ "There is no " ^ rivals ^ "." ]
    | Unbounded -> [ "The value improves without end." ]
    | Feasible | Undecided -> []

let refuse : Proved.fault -> _ = function
  | BadInstance ->
      raise (Not_covered "a law must list its values in rising order, with positive probabilities")
  | BadEpsilon -> "epsilon must be at least 0 and less than 1"
  | InfeasibleSolution -> "the solution is not feasible"
  | WrongValue -> "the value is not that of the solution"
  | UnprovedBound -> "the proof does not show the bound"
  | UnprovedStatus -> "the result and the proof do not show the status"
  | WrongDetail -> "the result's duals or details are not shown to be true"

let format json =
  field "format" (fun v -> if not (Z.equal (count v) Z.one) then bad v "only format 1 exists") json

(* The facts that are proved, and the result that they are about. *)
let prove problem check path =
  let file = open_in_bin path in
  let json = Json.parse (really_input_string file (in_channel_length file)) in
  only [ "format"; "instance"; "result"; "proof" ] json;
  let part key = field key Fun.id json in
  let instance = part "instance" and result = part "result" in
  List.iter format [ json; instance; result ];
  let names_problem part =
    if field "problem" text part <> problem then invalid part ("this is not for " ^ problem) in
  List.iter names_problem [ instance; result ];
  match check ~instance ~result ~proof:(part "proof") with
  | { verdict = Proved; facts } -> (facts, result)
  | { verdict = Refused fault; _ } -> raise (Invalid (refuse fault))

(* Usage: PROGRAM CERTIFICATE [--json] *)
let main problem check =
  let finish code verdict headline reason fields =
    let pairs = ("verdict", Json.quote verdict) :: ("reason", Json.quote reason) :: fields in
    let member (key, value) = Json.quote key ^ ": " ^ value in
    if Array.mem "--json" Sys.argv then print_endline ("{" ^ String.concat ", " (List.map member pairs) ^ "}")
    else (if code = 2 then prerr_endline else print_endline) (headline ^ reason);
    exit code in
  let not_covered reason = finish 3 "not-covered" "The proved checker does not cover this: " reason [] in
  match prove problem check Sys.argv.(1) with
  | facts, result ->
      let status = field "status" text result in
      let number key =
        let given = field key (nullable rational) result in
        (key, match given with Some x -> Json.quote (show x) | None -> "null") in
      finish 0 "proved"
        (Printf.sprintf "Proved: this result for %s is true, with the status %s.\n" problem status)
        (String.concat "\n" facts)
        [ ("problem", Json.quote problem); ("status", Json.quote status); number "value"; number "bound" ]
  | exception Invalid reason -> finish 1 "invalid" "The certificate is invalid: " reason []
  | exception (Json.Bad_input reason | Sys_error reason) -> finish 2 "error" "Error: " reason []
  | exception Not_covered reason -> not_covered reason
  | exception (Stack_overflow | Out_of_memory | Z.Overflow) ->
      not_covered "it needs more memory than there is"
