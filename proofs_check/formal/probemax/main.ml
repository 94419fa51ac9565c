(* Reads a result for ProbeMax. *)

open Read

let plane json =
  let refuse json = invalid json "only the planes of top-r have this" in
  ignore (optional "bands" ~default:None (nullable refuse) json);
  ignore (optional "anchors" ~default:[] (list refuse) json);
  (field "bits" index json, field "point" (list index) json)

let check (variables, sizes) ~result ~proof : Certificate.outcome =
  let k = List.assoc "k" sizes and claim = Certificate.result Subsets.subset result in
  { verdict = Proved.check_probemax variables k claim (Subsets.proof plane proof); facts =
      Subsets.facts k claim }

let () = Certificate.main "probemax" (Subsets.read [ "k" ]) check
