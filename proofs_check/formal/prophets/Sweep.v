(** The rule "sweep": a dynamic program over the region's gambles, from the highest prize down.

    A start stands for the upper part of a choice. If a choice is worth more than the bound, then at each
    gamble some start has used the same variables as the choice, and the choice's ending beats that start. *)
From Exactstoch Require Export prophets.Endings prophets.Picks.

(** [used] lists the open variables that have picked. [code] has them as bits, and only orders the starts. *)
Record start := { code : Z; used : list nat; to_beat : Q }.

Definition same_variables (a b : start) : bool :=
  (code a =? code b)%Z && if list_eq_dec Nat.eq_dec (used a) (used b) then true else false.

(** Of two neighbours with the same variables, the one with less to beat is enough. *)
Definition keep_best (a : start) (later : list start) : list start :=
  match later with
  | b :: others => if same_variables a b then (if qleb (to_beat a) (to_beat b) then a else b) :: others
                   else a :: later
  | [] => [a]
  end.
Definition joined_starts (l l' : list start) : list start :=
  fold_right keep_best [] (merge (fun a b => code a <=? code b)%Z l l').

(** What is left to beat after picking g. If g is sure and is itself enough, every ending beats -1. *)
Definition after_pick (g : gamble) (c : Q) : list Q :=
  if qltb 0 (miss g) then [qdiv (qsub c (qmul (prize g) (1 - miss g))) (miss g)]
  else if qltb c (prize g) then [(- (1))%Q] else [].

Definition has_used (j : nat) (a : start) : bool := existsb (Nat.eqb j) (used a).

Lemma has_used_iff j a : has_used j a = true <-> In j (used a).
Proof.
  unfold has_used. rewrite existsb_exists.
  split; [now intros (? & ? & ->%Nat.eqb_eq)|eauto using Nat.eqb_refl].
Qed.

Definition past_fixed (g : gamble) : list start -> list start :=
  flat_map (fun a => map (Build_start (code a) (used a)) (after_pick g (to_beat a))).

(** A start may pass g if its variable has picked, or still can. *)
Definition past_open (g : gamble) (lower : list gamble) (starts : list start) : list start :=
  let j := index g in
  let picking a :=
    if has_used j a then []
    else map (Build_start (code a + lengthen 1 j) (merge Nat.leb [j] (used a))) (after_pick g (to_beat a)) in
  joined_starts (if existsb (fun h => index h =? j) lower then starts else filter (has_used j) starts)
                (flat_map picking starts).

(** Twice the format's limit, since these starts are not rounded quite as those of the format. *)
Definition few_starts (starts : list start) : bool := (Z.of_nat (length starts) <=? 2 ^ 18)%Z.

Section Sweep.
Variables (s : setting) (shares : map_to nat) (is_open : nat -> bool).

(** A tangent costs a pass over all the lower gambles, which a few starts are not worth. *)
Definition hopeful_of (gs : list gamble) (starts : list start) : list start :=
  if (length starts <=? 8)%nat then starts
  else let discard := hopeless s shares gs in filter (fun a => negb (discard (used a) (to_beat a))) starts.

Fixpoint none_beaten (gs : list gamble) (starts : list start) : bool :=
  match gs, starts with
  | _, [] => true
  | [], _ => forallb (fun a => qleb 0 (to_beat a)) starts
  | g :: lower, _ =>
      if is_open (index g) then
        let hopeful := hopeful_of gs starts in
        few_starts hopeful && none_beaten lower (past_open g lower hopeful)
      else none_beaten lower (past_fixed g starts)
  end.

Variable chosen : list gamble.

Record beaten (gs : list gamble) (a : start) : Prop := {
  picks_once : NoDup (used a ++ pickers chosen gs);
  all_pick : forall j, is_open j = true -> In j (used a ++ pickers chosen gs);
  beats : to_beat a < ending chosen gs }.

Lemma joined_starts_beaten gs l l' : Exists (beaten gs) (l ++ l') -> Exists (beaten gs) (joined_starts l l').
Proof.
  unfold joined_starts. rewrite (merge_perm (fun a b => code a <=? code b)%Z).
  assert (Keeps : forall a later, Exists (beaten gs) (a :: later) -> Exists (beaten gs) (keep_best a later)).
  { intros a [|b others]; [easy|]. simpl. destruct (same_variables a b) eqn:Same; [|easy].
    apply andb_prop in Same as [_ Same]. destruct list_eq_dec as [Used|]; [|easy]. rewrite !Exists_cons.
    intros [[]|[[]|]]; [left|left|now right]; destruct (qleb_spec (to_beat a) (to_beat b)); split;
      try lra; (now rewrite Used) || now rewrite <- ?Used in *. }
  induction 1; apply Keeps; auto.
Qed.

Lemma after_pick_beaten g lower (c : Q) : Forall (valid (bits s)) (g :: lower) ->
  falling (fun g => prize g) (g :: lower) -> picked chosen g = true -> c < ending chosen (g :: lower) ->
  exists c' : Q, In c' (after_pick g c) /\ c' < ending chosen lower.
Proof.
  intros [[Miss Prize _ _ _] Valid]%Forall_cons_iff [_ Lower]%StronglySorted_inv Picked.
  assert (Sign : 0 <= ending chosen lower).
  { apply best_paid_at_least, Forall_map, (incl_Forall (incl_filter _ _)). revert Valid.
    apply Forall_impl. now intros ? []. }
  unfold ending at 1. cbn [filter]. rewrite Picked. cbn [map].
  rewrite (surjective_pairing (offer_of g)), best_paid_first
    by (rewrite Forall_map; exact (incl_Forall (incl_filter _ _) Lower)).
  fold (prize g) (miss g) (ending chosen lower). rewrite Rmax_left by lra. intros Beats. unfold after_pick.
  destruct (qltb_spec 0 (miss g)) as [Odds|Odds]; rewrite Q2R_0 in Odds.
  - eexists. split; [now left|]. to_R. apply Rmult_lt_reg_r with (miss g); [assumption|].
    field_simplify; lra.
  - replace (Q2R (miss g)) with 0 in Beats by lra. destruct (qltb_spec c (prize g)); [|lra].
    eexists. split; [now left|to_R; lra].
Qed.

Section Gamble.
Variables (g : gamble) (lower : list gamble) (starts : list start) (a : start).
Hypotheses (Valid : Forall (valid (bits s)) (g :: lower)) (Falling : falling (fun g => prize g) (g :: lower)).
Hypotheses (Member : In a starts) (Beaten : beaten (g :: lower) a).

Lemma past_fixed_beaten :
  is_open (index g) = false -> picked chosen g = true -> Exists (beaten lower) (past_fixed g starts).
Proof.
  intros Fixed Picked. destruct Beaten as [Once All Beats]. unfold pickers in Once, All. simpl in Once, All.
  rewrite Picked in Once, All. destruct (after_pick_beaten _ _ _ Valid Falling Picked Beats) as (c & ? & ?).
  apply Exists_exists. exists (Build_start (code a) (used a) c).
  split; [apply in_flat_map; eauto using in_map|].
  split; [exact (NoDup_remove_1 _ _ _ Once)| |assumption].
  intros j Open. destruct (in_elt_inv _ _ _ _ (All j Open)); [congruence|assumption].
Qed.

Lemma past_open_beaten : is_open (index g) = true -> Exists (beaten lower) (past_open g lower starts).
Proof.
  intros Open. destruct Beaten as [Once All Beats]. unfold pickers in Once, All. simpl in Once, All.
  apply joined_starts_beaten, Exists_app. rewrite !Exists_exists. destruct (picked chosen g) eqn:Picked.
  - right. destruct (after_pick_beaten _ _ _ Valid Falling Picked Beats) as (c & ? & ?).
    exists (Build_start (code a + lengthen 1 (index g)) (merge Nat.leb [index g] (used a)) c). split.
    + apply in_flat_map. exists a. destruct (has_used _ a) eqn:Used; [|auto using in_map].
      apply has_used_iff in Used. destruct (NoDup_app_disjoint _ _ _ Once Used). now left.
    + cbn [map] in Once, All. split; cbn [used to_beat]; [|intros j Any%All|assumption];
        rewrite <- merge_perm; cbn [app]; now rewrite Permutation_middle.
  - left. exists a. unfold ending in Beats. simpl in Beats. rewrite Picked in Beats. split; [|now split].
    destruct (existsb _ lower) eqn:Later; [assumption|]. apply filter_In. rewrite has_used_iff.
    destruct (in_app_or _ _ _ (All _ Open)) as [|(h & Same%Nat.eqb_eq & [? _]%filter_In)%in_map_iff]; [easy|].
    rewrite (proj2 (existsb_exists _ _)) in Later; [easy|eauto].
Qed.

End Gamble.

Lemma none_beaten_sound gs : 0 < top s -> Forall (valid (bits s)) gs -> falling (fun g => prize g) gs ->
  (forall g, In g gs -> is_open (index g) = false -> picked chosen g = true) ->
  forall starts, none_beaten gs starts = true -> ~ Exists (beaten gs) starts.
Proof.
  intros Top. induction gs as [|g lower IH];
    intros Valid Falling Fixed [|first others] Passes (a & Member & Beaten)%Exists_exists; try easy;
    cbn [none_beaten] in Passes.
  - rewrite forallb_forall in Passes. apply Passes in Member. destruct Beaten as [_ _ Beats]. to_R.
    unfold ending in Beats. simpl in Beats. lra.
  - specialize (IH (Forall_inv_tail Valid) (proj1 (StronglySorted_inv Falling))
      (fun h Lower => Fixed h (in_cons _ _ _ Lower))).
    destruct (is_open (index g)) eqn:Open.
    + apply andb_prop in Passes as [_ Passes]. apply (IH _ Passes), past_open_beaten with a; auto.
      unfold hopeful_of. destruct (length _ <=? 8)%nat; [assumption|].
      apply filter_In. split; [assumption|]. apply negb_true_iff, not_true_is_false. destruct Beaten.
      intros ?%(hopeless_sound _ _ chosen); auto. lra.
    + apply (IH _ Passes), past_fixed_beaten with a; auto using in_eq.
Qed.

End Sweep.

(** The point gives each fixed gamble its whole intensity. *)
Definition check_sweep (s : setting) (bound : Q) (p : tangent_point) (r : region) : bool :=
  let wholes := map (fun g => (number g, Z.to_nat whole_share)) (fixed_gambles r) in
  all_open r (map fst p) && shares_in_range p &&
  none_beaten s (shares_of (wholes ++ p)) (has (set_of (map index (open r))))
    (sort (fun g h => qleb (prize h) (prize g)) (open r ++ fixed_gambles r)) [Build_start 0 [] bound].

Theorem check_sweep_sound s (bound : Q) p r chosen : 0 < top s -> NoDup (map index chosen) ->
  check_sweep s bound p r = true -> holds s chosen r -> worth chosen <= bound.
Proof.
  intros Top One [_ Passes]%andb_prop Holds. apply Rnot_lt_le. intros Better.
  destruct Holds as [Rows Fixed _ Picks Exactly _]. set (gs := sort _ _) in Passes.
  assert (Sorted : Permutation (open r ++ fixed_gambles r) gs) by apply sort_perm.
  assert (Always : forall g, In g (fixed_gambles r) -> picked chosen g = true).
  { intros g ?. rewrite picked_iff, Exactly. auto using in_or_app. }
  assert (Chosen : Permutation chosen (filter (picked chosen) gs)).
  { rewrite <- (filter_perm _ _ _ Sorted), filter_app. etransitivity; [exact Exactly|].
    apply Permutation_app_head. etransitivity; [apply (filter_split (picked chosen))|].
    rewrite (filter_none (fun g => negb _)), app_nil_r; [easy|]. now intros g ->%Always. }
  apply (none_beaten_sound _ _ _ chosen) in Passes; [|assumption| | |].
  - apply Passes. left. split; cbn [used to_beat app]; unfold pickers, ending.
    + now rewrite <- Chosen.
    + intros j Open%has_set_of. apply in_map_iff in Open as (g & <- & (h & _ & ? & Owner)%Picks).
      rewrite <- Chosen. unfold index at 1. rewrite <- Owner. now apply (in_map index).
    + now rewrite <- (best_paid_perm _ _ (Permutation_map offer_of Chosen)).
  - rewrite <- Sorted. apply Forall_app. split; [|assumption]. apply Forall_map. revert Rows.
    apply Forall_impl. now intros ? [].
  - apply sort_falling. intros g h. destruct (qleb_spec (prize h) (prize g)); lra.
  - intros g. rewrite <- Sorted. intros [Open%(in_map index)%has_set_of|]%in_app_or; [congruence|auto].
Qed.
