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
and place = Top of string | Key of place * string | Index of place * int

let rec path = function
  | Top name -> name
  | Key (Top "the certificate", key) -> key
  | Key (outer, key) -> path outer ^ "." ^ key
  | Index (outer, i) -> Printf.sprintf "%s[%d]" (path outer) i

(* Whether a word is a number as JSON spells it: no plus sign, no leading zero, and digits around a point. *)
let is_number word =
  let has i set = i < String.length word && String.contains set word.[i] in
  let rec past_digits i = if has i "0123456789" then past_digits (i + 1) else i in
  let some_digits i = if past_digits i > i then past_digits i else raise Exit in
  let past set i = if has i set then i + 1 else i in
  try
    let i = past "-" 0 in
    let i = if has i "0" then i + 1 else some_digits i in
    let i = if has i "." then some_digits (i + 1) else i in
    (if has i "eE" then some_digits (past "+-" (i + 1)) else i) = String.length word
  with Exit -> false

(* Whether the bytes from i on are UTF-8, with no surrogate and no encoding longer than needed. *)
let rec is_utf_8 text i =
  let within k low high = i + k < String.length text && low <= text.[i + k] && text.[i + k] <= high in
  let goes_on size low high =
    within 1 low high && (size < 3 || within 2 '\x80' '\xBF') && (size < 4 || within 3 '\x80' '\xBF')
    && is_utf_8 text (i + size) in
  i >= String.length text ||
  match text.[i] with
  | '\x00' .. '\x7F' -> is_utf_8 text (i + 1)
  | '\xC2' .. '\xDF' -> goes_on 2 '\x80' '\xBF'
  | '\xE0' -> goes_on 3 '\xA0' '\xBF'
  | '\xED' -> goes_on 3 '\x80' '\x9F'
  | '\xE1' .. '\xEF' -> goes_on 3 '\x80' '\xBF'
  | '\xF0' -> goes_on 4 '\x90' '\xBF'
  | '\xF1' .. '\xF3' -> goes_on 4 '\x80' '\xBF'
  | '\xF4' -> goes_on 4 '\x80' '\x8F'
  | _ -> false

(* [name] says in messages which file this is. *)
let parse name text =
  let at = ref (if String.starts_with ~prefix:"\xEF\xBB\xBF" text then 3 else 0) in
  let fail () =
    raise (Bad_input (Printf.sprintf "%s, byte %d: not valid JSON in UTF-8; correct it there" name !at)) in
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
    let digit _ = match next () with ('0' .. '9' | 'a' .. 'f' | 'A' .. 'F') as c -> c | _ -> fail () in
    int_of_string ("0x" ^ String.init 4 digit) in
  let code_point () =
    let first = hex () in
    if first land 0xF800 <> 0xD800 then first
    else
      let second = if next () = '\\' && next () = 'u' then hex () else fail () in
      if first >= 0xDC00 || second land 0xFC00 <> 0xDC00 then fail ();
      0x10000 + ((first - 0xD800) lsl 10) + (second - 0xDC00) in
  let rec rest_of_string () =
    let plain = span (fun c -> c >= ' ' && c <> '"' && c <> '\\') in
    if not (is_utf_8 plain 0) then fail ();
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
      | word -> if is_number word then Number word else fail () in
  let document = element (Top name) in
  spaces ();
  if !at < String.length text then fail ();
  document

let quote text =
  let escape c =
    if c = '\n' then "\\n"
    else if c < ' ' || c = '"' || c = '\\' then Printf.sprintf "\\u%04x" (Char.code c)
    else String.make 1 c in
  "\"" ^ String.concat "" (List.of_seq (Seq.map escape (String.to_seq text))) ^ "\""
