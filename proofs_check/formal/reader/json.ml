(* JSON text to a tree. Numbers stay as they are written, and a repeated key is an error. *)

exception Bad_input of string

type value =
  | Null
  | Bool of bool
  | Number of string
  | String of string
  | List of t list
  | Object of (string * t) list

and t = { value : value; place : place }
and place = Top | Key of place * string | Index of place * int

let rec path = function
  | Top -> "the certificate"
  | Key (Top, key) -> key
  | Key (outer, key) -> path outer ^ "." ^ key
  | Index (outer, i) -> Printf.sprintf "%s[%d]" (path outer) i

let parse text =
  let at = ref (if String.starts_with ~prefix:"\xEF\xBB\xBF" text then 3 else 0) in
  let fail () = raise (Bad_input (Printf.sprintf "byte %d: not valid JSON in UTF-8; correct it there" !at)) in
  let peek () = if !at < String.length text then text.[!at] else '\000' in
  let next () = let c = peek () in incr at; c in
  let span allowed =
    let start = !at in
    while allowed (peek ()) do incr at done;
    String.sub text start (!at - start) in
  let spaces () = while (match peek () with ' ' | '\n' | '\r' | '\t' -> true | _ -> false) do incr at done in
  let skip c = spaces (); peek () = c && (incr at; true) in
  let expect c = if not (skip c) then fail () in
  let hex () =
    match int_of_string_opt ("0x" ^ String.init 4 (fun _ -> next ())) with Some n -> n | None -> fail () in
  let code_point () =
    let first = hex () in
    if first land 0xF800 <> 0xD800 then first
    else
      let second = if next () = '\\' && next () = 'u' then hex () else fail () in
      if first >= 0xDC00 || second land 0xFC00 <> 0xDC00 then fail ();
      0x10000 + ((first - 0xD800) lsl 10) + (second - 0xDC00) in
  let rec rest_of_string () =
    let plain = span (fun c -> c >= ' ' && c <> '"' && c <> '\\') in
    match next () with
    | '"' -> [ plain ]
    | '\\' -> let c = escaped () in plain :: c :: rest_of_string ()
    | _ -> fail ()
  and escaped () =
    match next () with
    | ('"' | '\\' | '/') as c -> String.make 1 c
    | 'b' -> "\b" | 'f' -> "\012" | 'n' -> "\n" | 'r' -> "\r" | 't' -> "\t"
    | 'u' ->
        let b = Buffer.create 4 in
        Buffer.add_utf_8_uchar b (Uchar.of_int (code_point ()));
        Buffer.contents b
    | _ -> fail () in
  let string () = expect '"'; String.concat "" (rest_of_string ()) in
  let items close item =
    let rec more i earlier =
      let all = item i :: earlier in
      if skip ',' then more (i + 1) all else (expect close; List.rev all) in
    if skip close then [] else more 0 [] in
  let distinct place pairs =
    if List.compare_lengths (List.sort_uniq String.compare (List.rev_map fst pairs)) pairs < 0 then
      raise (Bad_input (path place ^ ": a key is repeated; keep one"));
    pairs in
  let rec element place = { value = value place; place }
  and member place _ = let key = string () in expect ':'; (key, element (Key (place, key)))
  and value place =
    if skip '{' then Object (distinct place (items '}' (member place)))
    else if skip '[' then List (items ']' (fun i -> element (Index (place, i))))
    else if peek () = '"' then String (string ())
    else
      match span (function '0' .. '9' | 'a' .. 'z' | 'E' | '+' | '-' | '.' -> true | _ -> false) with
      | "null" -> Null
      | "true" -> Bool true
      | "false" -> Bool false
      | "" -> fail ()
      | digits -> Number digits in
  let document = element Top in
  spaces ();
  if !at < String.length text then fail ();
  document

let quote text =
  let escape c =
    if c = '\n' then "\\n"
    else if c < ' ' || c = '"' || c = '\\' then Printf.sprintf "\\u%04x" (Char.code c)
    else String.make 1 c in
  "\"" ^ String.concat "" (List.of_seq (Seq.map escape (String.to_seq text))) ^ "\""
