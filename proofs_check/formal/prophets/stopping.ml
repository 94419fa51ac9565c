(* Reads a policy of thresholds and a proof for prophets. The reader of Pandora's boxes uses this too. *)

open Read

let policy (under : Terms.t) json =
  only [ "order"; "thresholds" ] json;
  let order = field "order" (list index) json in
  match optional "thresholds" ~default:None (nullable (list (nullable rational))) json with
  | None -> not_covered json "a policy must give its thresholds"
  | Some thresholds when List.compare_lengths order thresholds = 0 -> List.combine order thresholds
  | Some thresholds when under.terms.fallback = None && List.length order = List.length thresholds + 1 ->
      (* The last variable is taken whatever its value, and no value is worse than the origin. *)
      List.combine order (thresholds @ [ Some under.origin ])
  | Some _ -> invalid json "give one threshold for each step of the order"

let point json =
  only [ "whole"; "partial" ] json;
  let whole json = (index json, Proved.whole_share) in
  optional "whole" ~default:[] (list whole) json @ optional "partial" ~default:[]
    (list (pair index index)) json

let cuts json =
  let cuts = list integer json in
  if List.sort Z.compare cuts = cuts then cuts else not_covered json "the cuts must not fall"

let priced_point json =
  only [ "point"; "prices" ] json;
  let price json =
    let x = fraction json in
    if Z.equal (Q.den x) Z.one then Q.num x else invalid json "a price must be a whole number" in
  (field "point" point json, field "prices" (list price) json)

let step json : Proved.step =
  let keys names = only ("rule" :: names) json in
  match field "rule" text json with
  | "close" -> keys [ "point" ]; Close (field "point" point json)
  | "drop" -> keys [ "point"; "gambles" ]; Drop (field "point" point json, field "gambles" (list index) json)
  | "split" ->
      keys [ "pivot"; "high_first" ];
      Split (field "pivot" index json, optional "high_first" ~default:false bool json)
  | "evaluate" -> keys []; Evaluate
  | "sweep" -> keys [ "point" ]; Sweep (field "point" point json)
  | "count" ->
      keys [ "cuts"; "tangents"; "gambles" ];
      Count (field "cuts" cuts json, field "tangents" (list priced_point) json,
             field "gambles" (list index) json)
  | "halves" -> keys []; Halves
  | rule -> not_covered json ("the rule " ^ Json.quote rule ^ " is not known")

let argument json : Proved.argument =
  let keys names = only ("form" :: names) json in
  match field "form" text json with
  | "level" -> keys [ "level" ]; Level (field "level" rational json)
  | "table" -> keys [ "firsts" ]; Table (field "firsts" (list index) json)
  | "tree" ->
      keys [ "precision"; "steps" ];
      Tree (field "precision" index json, field "steps" (list step) json)
  | form -> not_covered json ("the form " ^ Json.quote form ^ " is not known")

let proof json = only [ "argument" ] json; field "argument" argument json
let facts ?at_least under claim = Terms.facts under ?at_least "policy, however adaptive," claim
