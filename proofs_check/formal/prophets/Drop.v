(** The rule "drop": a tangent bounds every choice that picks one of the listed gambles. *)
From Exactstoch Require Export prophets.Tangent prophets.Narrowing.

(** The region that is left, if the step is justified. *)
Definition drop (s : setting) (enough : Z) (p : tangent_point) (numbers : list nat)
    (r : region) : option region :=
  let listed := set_of numbers in
  let dropped g := has listed (number g) in
  let t := tangent_of s (shares_of p) r in
  if all_open r (map fst p ++ numbers) && shares_in_range p &&
     forallb (fun a => (enough <=? least t + snd a)%Z || negb (dropped (fst a))) (regrets t)
  then Some (without s dropped r) else None.

Theorem drop_sound s (bound : Q) p numbers r left chosen : 0 < top s -> NoDup (map index chosen) ->
  drop s (needed s bound) p numbers r = Some left -> holds s chosen r -> bound < worth chosen ->
    holds s chosen left.
Proof.
  unfold drop. intros Top One Step Holds Better.
  destruct (_ && _) eqn:Test; [injection Step as <-|discriminate].
  apply andb_prop in Test as [_ Test]. rewrite forallb_forall in Test. apply without_holds; [assumption|].
  intros g Open Chosen. rewrite <- (regrets_gambles s (shares_of p)) in Open.
  apply in_map_iff in Open as ([h regret] & <- & Regret).
  destruct (orb_prop _ _ (Test _ Regret)) as [Enough%Z.leb_le|Kept%negb_true_iff]; [|exact Kept].
  apply (needed_sound s chosen _ _ Top) in Enough; [lra|]. now apply tangent_sound with (g := h).
Qed.
