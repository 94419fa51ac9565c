(* Reads an instance of Free-Order Prophets, and its result. *)

open Read

let check ~instance ~result ~proof : Certificate.outcome =
  Certificate.instance_keys [ "variables" ] instance;
  let variables = field "variables" (list (fun json -> law json)) instance in
  let claim = Certificate.result ~details:[ "prophet" ] Stopping.policy result in
  let prophet = Certificate.detail "prophet" rational result in
  let about_prophet p = "A prophet, who sees all values, expects " ^ Certificate.show p ^ "." in
  { verdict = Proved.check_prophets variables prophet claim (Stopping.proof proof);
    facts = Stopping.facts claim @ Option.to_list (Option.map about_prophet prophet) }

let () = Certificate.main "prophets" check
