(* Reads the keys "sense" and "fallback" of a problem on variables, and the outside of the proof for them. *)

open Read

(* The origin is the fallback, or the proof's stand-in. An instance is [plain] if neither key matters. *)
type t = { terms : Proved.terms; origin : Proved.q; plain : bool }

let keys = [ "sense"; "fallback" ]
let minimises (under : t) = under.terms.sense_wanted = Minimise
let merit under x = if minimises under then Q.neg x else x
let of_laws laws = List.concat_map (List.map fst) laws

(* [values] lists an instance's values. If the problem [probes], a negative one needs one of the keys. *)
let read ~probes ~values read json : _ Certificate.instance =
  let given, others = List.partition (fun (key, _) -> List.mem key keys) (members json) in
  let instance : _ Certificate.instance = read { json with value = Object others } in
  let least = optional "sense" ~default:"max" (one_of [ "max"; "min" ]) json = "min" in
  let fallback = optional "fallback" ~default:(if least then None else Some zero) (nullable rational) json in
  let signed = probes && List.exists (fun v -> Q.sign (to_fraction v) < 0) (values instance.data) in
  if signed && given = [] then
    bad json "a value is negative; give a sense or a fallback, or replace it with 0";
  let plain = (not least) && fallback = Some zero && not signed in
  let terms = { Proved.sense_wanted = (if least then Minimise else Maximise); fallback } in
  let words =
    (if least then ", least cost" else "")
    ^ match fallback with Some f -> ", fallback " ^ Certificate.show f | None -> ", no fallback" in
  { instance with data = ({ terms; origin = zero; plain }, instance.data);
                  summary = (instance.summary ^ if plain then "" else words) }

let check ~values check (under, data) ~result ~proof =
  if under.plain then check under data ~result ~proof
  else begin
    only [ "reduced"; "stand_in"; "witness" ] proof;
    let unwanted json = invalid json "only laws with infinitely many values have a witness" in
    ignore (optional "witness" ~default:None (nullable unwanted) proof);
    let origin =
      match (under.terms.fallback, optional "stand_in" ~default:None (nullable rational) proof) with
      | Some origin, None | None, Some origin -> origin
      | _ -> invalid proof "give a stand-in if, and only if, there is no fallback" in
    if not (Proved.stands_in under.terms origin (values data)) then
      not_covered proof "the stand-in is better than one of the values";
    check { under with origin } data ~result ~proof:(field "reduced" Fun.id proof)
  end

(* One of a problem's two proved checkers. *)
let either under plain reflected = if under.plain then plain else reflected under.terms under.origin

let facts under = Certificate.facts ~better:(if minimises under then "below" else "above")

let main problem ?(probes = false) ~values instance prove =
  Certificate.main problem (read ~probes ~values instance) (check ~values prove)

let on_laws problem ?probes instance = main problem ?probes ~values:(fun (laws, _) -> of_laws laws) instance
let on_boxes problem instance = main problem ~values:(fun (boxes, _) -> of_laws (List.map fst boxes)) instance
