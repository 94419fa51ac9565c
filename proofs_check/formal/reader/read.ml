(* From JSON to the numbers, lists and laws of Spec.v.

   Coq's nat and positive are plain integers once extracted. The theorems hold only if a nat is at least 0
   and a denominator at least 1, so every number that reaches a checker is made here, in a proof too. *)

open Json

exception Invalid of string
exception Not_covered of string

let at json message = path json.place ^ ": " ^ message
let bad json message = raise (Bad_input (at json message))
let invalid json message = raise (Invalid (at json message))
let not_covered json message = raise (Not_covered (at json message))

let text json = match json.value with String s -> s | _ -> bad json "give a string"
let one_of words json =
  if List.mem (text json) words then text json else bad json ("give one of " ^ String.concat ", " words)
let bool json = match json.value with Bool b -> b | _ -> bad json "give true or false"
let list item json =
  match json.value with List l -> List.rev (List.rev_map item l) | _ -> bad json "give a list"
let nullable item json = match json.value with Null -> None | _ -> Some (item json)
let members json = match json.value with Object pairs -> pairs | _ -> bad json "give an object"

(* Every object of an instance or a result goes through this, so that no key is passed over. *)
let only keys json =
  let known (key, item) = if not (List.mem key keys) then not_covered item "this key is not known" in
  List.iter known (members json)

let optional key ~default item json =
  match List.assoc_opt key (members json) with Some found -> item found | None -> default

let field key item json =
  match List.assoc_opt key (members json) with
  | Some found -> item found
  | None -> bad json ("the key " ^ quote key ^ " is missing; add it")

(* An integer, p/q, a decimal with or without an exponent, or a percentage. *)
let any_fraction json =
  let fail () = bad json "give a number like 3, \"-7/2\", 0.25, \"1e-6\" or \"40%\"" in
  let digits s =
    if s <> "" && String.for_all (fun c -> '0' <= c && c <= '9') s then Z.of_string_base 10 s else fail () in
  let tail s = String.sub s 1 (String.length s - 1) in
  let signed read s =
    if String.starts_with ~prefix:"-" s then Q.neg (read (tail s))
    else read (if String.starts_with ~prefix:"+" s then tail s else s) in
  let ten n = Q.of_bigint (Z.pow (Z.of_int 10) n) in
  let decimal s =
    match String.split_on_char '.' s with
    | [ whole ] -> Q.of_bigint (digits whole)
    | [ whole; places ] -> Q.div (Q.of_bigint (digits (whole ^ places))) (ten (String.length places))
    | _ -> fail () in
  let power s =
    let n = Q.num (signed (fun s -> Q.of_bigint (digits s)) s) in
    if Z.gt (Z.abs n) (Z.of_int 10_000) then bad json "the exponent is past the limit of 10,000; rescale it";
    if Z.sign n < 0 then Q.inv (ten (-Z.to_int n)) else ten (Z.to_int n) in
  let unsigned s =
    match (String.split_on_char '/' s, String.split_on_char 'e' (String.lowercase_ascii s)) with
    | [ above; below ], _ when Z.sign (digits below) > 0 -> Q.make (digits above) (digits below)
    | [ _ ], [ s ] -> decimal s
    | [ _ ], [ s; exponent ] -> Q.mul (decimal s) (power exponent)
    | _ -> fail () in
  let written = match json.value with Number s | String s -> s | _ -> fail () in
  if String.length written > 10_000_000 then bad json "this is past the limit of 10,000,000 digits; round it";
  match String.split_on_char '%' written with
  | [ s ] -> signed unsigned s
  | [ s; "" ] -> Q.div (signed unsigned s) (ten 2)
  | _ -> fail ()

(* Most numbers of a long proof are small whole ones. *)
let fraction json =
  match json.value with
  | Number s when String.length s < 18 && String.for_all (fun c -> '0' <= c && c <= '9') s ->
      Q.of_int (int_of_string s)
  | _ -> any_fraction json

let of_fraction x = { Proved.qnum = Q.num x; qden = Q.den x }
let to_fraction (x : Proved.q) = Q.make x.qnum x.qden
let zero = of_fraction Q.zero
let rational json = of_fraction (fraction json)

(* A JSON number, never a string: "1" could be the name of another variable. *)
let integer json =
  match json.value with
  | Number written ->
      let x = fraction json and as_double = String.exists (fun c -> c = '.' || c = 'e' || c = 'E') written in
      if not (Z.equal (Q.den x) Z.one) then bad json "give a whole number";
      if (as_double || String.length written > 4000) && Z.numbits (Q.num x) > 53 then
        bad json "this whole number is too long, or may have been rounded";
      Q.num x
  | _ -> bad json "give a whole number, without quotes"

(* A negative index is a fault of the result or the proof. *)
let index json = let n = integer json in if Z.sign n < 0 then invalid json "give 0 or more" else n

(* A size in an instance, such as k, in any spelling. *)
let count json =
  let x = fraction json in
  if Z.equal (Q.den x) Z.one && Q.sign x >= 0 && Z.lt (Q.num x) (Z.pow (Z.of_int 10) 18) then Q.num x
  else bad json "give a whole number from 0 to 10^18 - 1"

let non_negative json =
  let x = fraction json in
  if Q.sign x < 0 then bad json "give 0 or more" else of_fraction x

let pair first second json =
  match list Fun.id json with [ a; b ] -> (first a, second b) | _ -> bad json "give a list of two"

let name json = optional "name" ~default:None (nullable text) json

(* A variable, by rising value, with each value once and none of probability 0. [keys] are those that the
   caller reads. *)
let law ?(keys = []) json =
  if List.mem_assoc "law" (members json) then not_covered json "only laws that list their values are covered";
  only ([ "name"; "values"; "probabilities" ] @ keys) json;
  let values = field "values" (list Fun.id) json and masses =
    field "probabilities" (list non_negative) json in
  let masses = List.map to_fraction masses in
  if List.compare_lengths values masses <> 0 then bad json "give one probability for each value";
  if not (Q.equal (List.fold_left Q.add Q.zero masses) Q.one) then
    bad json "the probabilities do not sum to 1; correct them";
  let atom v p = if Q.sign p = 0 then (ignore (fraction v); None) else Some (fraction v, p) in
  let merge higher (v, p) =
    match higher with (w, q) :: rest when Q.equal v w -> (v, Q.add p q) :: rest | _ -> (v, p) :: higher in
  List.filter_map Fun.id (List.map2 atom values masses)
  |> List.sort (fun (v, _) (w, _) -> Q.compare w v)
  |> List.fold_left merge []
  |> List.map (fun (v, p) -> (of_fraction v, of_fraction p))
