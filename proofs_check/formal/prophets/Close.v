(** The rule "close": a tangent bounds every choice in the region. *)
From Exactstoch Require Export prophets.Tangent.

Definition check_close (s : setting) (enough : Z) (p : tangent_point) (r : region) : bool :=
  all_open r (map fst p) && shares_in_range p && (enough <=? least (tangent_of s (shares_of p) r))%Z.

Theorem check_close_sound s (bound : Q) p r chosen : 0 < top s -> NoDup (map index chosen) ->
  check_close s (needed s bound) p r = true -> holds s chosen r -> worth chosen <= bound.
Proof.
  intros Top One [_ Enough%Z.leb_le]%andb_prop Holds. apply (needed_sound s _ _ _ Top Enough).
  now apply tangent_sound.
Qed.
