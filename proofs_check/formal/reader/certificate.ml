(* What all problems share: the outside of a certificate, its result, and the words for a verdict. *)

open Read

(* An instance as its theorem takes it, the names in it, and what it is in a few words. *)
type 'a instance = { data : 'a; names : string option list; summary : string }

(* A problem's reader returns the checker's verdict, and what the verdict says of the result. *)
type outcome = { verdict : Proved.verdict; facts : string list }

let statuses =
  Proved.[ ("optimal", Optimal); ("approximate", Approximate); ("feasible", Feasible);
           ("infeasible", Infeasible); ("unbounded", Unbounded); ("undecided", Undecided) ]

let status json =
  match List.assoc_opt (text json) statuses with Some s -> s | None -> bad json "this is not a status"

(* The counts in "claims" and the details in [Run] say nothing of the instance, so only their shapes are
   checked. [details] are the other details, which the caller reads and has proved. *)
let result ?(details = []) solution json =
  only [ "format"; "problem"; "status"; "value"; "bound"; "epsilon"; "solution"; "claims"; "details" ] json;
  let shaped shapes json =
    List.iter (fun (key, shape) -> optional key ~default:() shape json) shapes in
  field "claims" (only (List.map fst Run.claims)) json;
  field "claims" (shaped Run.claims) json;
  optional "details" ~default:() (only (details @ List.map fst Run.details)) json;
  optional "details" ~default:() (shaped Run.details) json;
  { Proved.status_of = field "status" status json;
    solution_of = field "solution" (nullable solution) json;
    value_of = field "value" (nullable rational) json;
    bound_of = field "bound" (nullable rational) json;
    epsilon_of = optional "epsilon" ~default:zero rational json }

let detail key item json = optional "details" ~default:None (optional key ~default:None (nullable item)) json
let instance_keys keys = only ("format" :: "problem" :: keys)
let show x = Q.to_string (to_fraction x)
let counted n noun = Printf.sprintf "%d %s%s" n noun (if n = 1 then "" else "s")

(* An instance on variables. [sizes] are the keys of its counts, such as k, and [variable] reads a
   variable. *)
let on_variables ?(sizes = []) variable json =
  instance_keys ("variables" :: sizes) json;
  let variables = field "variables" (list variable) json in
  let counts = List.map (fun key -> (key, field key count json)) sizes in
  { data = (variables, counts);
    names = field "variables" (list name) json;
    summary =
      String.concat ", "
        (counted (List.length variables) "variable"
         :: List.map (fun (key, n) -> key ^ " = " ^ Z.to_string n) counts) }

(* [true_result] of Spec.v, in words. [rivals] names the feasible candidates. *)
let facts ?(better = "above") ?(at_least = false) rivals (r : _ Proved.result) =
  let about part words = Option.to_list (Option.map words part) in
  let hedge = if not at_least then "" else if better = "above" then "at least " else "at most " in
  about r.solution_of (fun _ -> "The solution is feasible.")
  @ about r.value_of (fun v -> "Its value is " ^ hedge ^ show v ^ ".")
  @ about r.bound_of (fun b -> Printf.sprintf "No %s has a value %s %s." rivals better (show b))
  @ match r.status_of with
    | Optimal -> [ "So the solution is optimal." ]
    | Approximate -> [ "The two differ by at most " ^ show r.epsilon_of ^ " of the bound's size." ]
    | Infeasible -> [ "There is no " ^ rivals ^ "." ]
    | Unbounded -> [ "The value improves without end." ]
    | Feasible | Undecided -> []

let refuse : Proved.fault -> _ = function
  | BadInstance -> raise (Json.Bad_input "the instance is not one of this problem")
  | BadEpsilon -> "epsilon must be at least 0 and less than 1"
  | InfeasibleSolution -> "the solution is not feasible"
  | WrongValue -> "the value is not that of the solution"
  | UnprovedBound -> "the proof does not show the bound"
  | UnprovedStatus -> "the result and the proof do not show the status"
  | WrongDetail -> "the result's duals or details are not shown to be true"

let format json =
  field "format" (fun v -> if not (Z.equal (count v) Z.one) then bad v "only format 1 exists") json

let parsed name path =
  let file = open_in_bin path in
  if in_channel_length file > 256 lsl 20 then raise (Json.Bad_input (name ^ " is past the limit of 256 MiB"));
  Json.parse name (really_input_string file (in_channel_length file))

(* The instance in a few words, the facts that are proved, and the result that they are about. *)
let prove problem read check path wanted =
  let json = parsed "the certificate" path in
  only [ "format"; "instance"; "result"; "proof" ] json;
  format json;
  let part key = field key Fun.id json in
  let of_problem part =
    format part;
    if field "problem" text part <> problem then invalid part ("this is not for " ^ problem);
    part in
  let instance = read (of_problem (part "instance")) and result = of_problem (part "result") in
  let compare path =
    let yours = parsed "your instance" path in
    format yours;
    if field "problem" text yours <> problem || read yours <> instance then
      raise (Invalid "it is for another instance") in
  Option.iter compare wanted;
  match check instance.data ~result ~proof:(part "proof") with
  | { verdict = Proved; facts } -> (instance.summary, facts, result)
  | { verdict = Refused fault; _ } -> raise (Invalid (refuse fault))

(* Usage: PROGRAM CERTIFICATE [--instance FILE] [--json] *)
let main problem read check =
  let wanted = if Array.length Sys.argv > 3 && Sys.argv.(2) = "--instance" then Some Sys.argv.(3) else None in
  let finish code verdict headline reason fields =
    let pairs = ("verdict", Json.quote verdict) :: ("reason", Json.quote reason) :: fields in
    let member (key, value) = Json.quote key ^ ": " ^ value in
    if Array.mem "--json" Sys.argv then print_endline ("{" ^ String.concat ", " (List.map member pairs) ^ "}")
    else (if code = 2 then prerr_endline else print_endline) (headline ^ reason);
    exit code in
  let not_covered reason = finish 3 "not-covered" "The proved checker does not cover this: " reason [] in
  (* Long numbers die young, and compacting the heap after them would cost more than the arithmetic. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200; max_overhead = 1_000_000 };
  match prove problem read check Sys.argv.(1) wanted with
  | summary, facts, result ->
      let status = field "status" text result in
      let number default key =
        let given = optional key ~default:None (nullable rational) result in
        (key, match given with Some x -> Json.quote (show x) | None -> default) in
      let tie =
        if wanted = None then "Give --instance to confirm that it is yours."
          else "It is the one that you gave." in
      let unproved =
        let keys = List.map fst (optional "details" ~default:[] members result) in
        match List.filter (fun key -> List.mem_assoc key Run.details) keys with
        | [] -> []
        | keys -> [ "These details describe the run, and are not proved: " ^ String.concat ", " keys
          ^ "." ] in
      finish 0 "proved"
        (Printf.sprintf "Proved: this result for %s is true, with the status %s.\n" problem status)
        (String.concat "\n" ((("The instance has " ^ summary ^ ". " ^ tie) :: facts) @ unproved))
        [ ("problem", Json.quote problem); ("instance", Json.quote summary);
          ("instance_confirmed", string_of_bool (wanted <> None)); ("status", Json.quote status);
          number "null" "value"; number "null" "bound"; number "\"0\"" "epsilon" ]
  | exception Invalid reason -> finish 1 "invalid" "The certificate is invalid: " reason []
  | exception (Json.Bad_input reason | Sys_error reason) -> finish 2 "error" "Error: " reason []
  | exception Not_covered reason -> not_covered reason
  | exception (Stack_overflow | Out_of_memory | Z.Overflow) ->
      not_covered "it needs more memory than there is"
