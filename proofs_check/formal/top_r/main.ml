(* Reads a result for ProbeTop-r. *)

open Read

let band json : Proved.band_entry =
  only [ "start"; "cap"; "hazard" ] json;
  { band_start = field "start" index json; band_cap = field "cap" rational json;
    band_hazard = field "hazard" integer json }

let anchors json : Proved.anchors_entry =
  only [ "start"; "low"; "middle"; "slopes" ] json;
  { anchors_start = field "start" index json; low_tail = field "low" rational json;
    middle_tail = field "middle" rational json; slope_pairs = field "slopes" (list (pair index index)) json }

let plane json : Proved.plane_step =
  match optional "bands" ~default:None (nullable (list band)) json with
  | None -> not_covered json "the plane lists no bands, as in version 1.0; solve the instance again"
  | Some bands ->
      { bits_of = field "bits" index json; point_of = field "point" (list index) json; bands_of = bands;
        anchors_of = optional "anchors" ~default:[] (list anchors) json }

let check under (variables, sizes) ~result ~proof : Certificate.outcome =
  let k = List.assoc "k" sizes and claim = Certificate.result Subsets.subset result in
  let prove = Terms.either under Proved.check_top_r Proved.check_under_terms in
  { verdict = prove variables k (List.assoc "r" sizes) claim (Subsets.proof plane proof);
    facts = Subsets.facts under k claim }

let () = Terms.on_laws "top-r" ~probes:true (Subsets.read [ "k"; "r" ]) check
