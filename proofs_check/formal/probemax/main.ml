(* Reads a result for ProbeMax. *)

open Read

let plane json =
  let refuse json = invalid json "only the planes of top-r have this" in
  ignore (optional "bands" ~default:None (nullable refuse) json);
  ignore (optional "anchors" ~default:[] (list refuse) json);
  (field "bits" index json, field "point" (list index) json)

let check under (variables, sizes) ~result ~proof : Certificate.outcome =
  let k = List.assoc "k" sizes and claim = Certificate.result Subsets.subset result in
  let prove = Terms.either under Proved.check_probemax Proved.check_under_terms in
  { verdict = prove variables k claim (Subsets.proof plane proof); facts = Subsets.facts under k claim }

let () = Terms.on_laws "probemax" ~probes:true (Subsets.read [ "k" ]) check
