(** The form "tree". If a choice is worth more than the bound, then a waiting region always holds it. *)
From Exactstoch Require Export common.Waiting prophets.Close prophets.Drop prophets.Split prophets.Evaluate.
From Exactstoch Require Export prophets.Sweep prophets.Count prophets.Halves.

Inductive step :=
  | Close (p : tangent_point)
  | Drop (p : tangent_point) (numbers : list nat)
  | Split (pivot : nat) (high_first : bool)
  | Evaluate
  | Sweep (p : tangent_point)
  | Count (cuts : list Z) (tangents : list (tangent_point * list Z)) (numbers : list nat)
  | Halves.

(** What a step leaves of a region. [enough] is [needed s bound], which is computed once. *)
Definition left_by (s : setting) (bound : Q) (enough : Z) (st : step) (r : region) : option (list region) :=
  match st with
  | Close p => closed_if (check_close s enough p r)
  | Drop p numbers => option_map (fun left => [left]) (drop s enough p numbers r)
  | Split pivot high_first => split_at s pivot high_first r
  | Evaluate => closed_if (check_evaluate bound r)
  | Sweep p => closed_if (check_sweep s bound p r)
  | Count cuts tangents numbers => count s enough cuts tangents numbers r
  | Halves => closed_if (check_halves bound r)
  end.

(** The format limits the waiting regions and the precision, to bound the memory. *)
Definition few (waiting : list region) : bool := length waiting <=? Z.to_nat 32.
Definition most_precision (count : nat) : nat :=
  Z.to_nat (Z.max 256 (Z.min (2 ^ 16) (2 ^ 28 / (Z.of_nat count + 1)))).

Section Better.
Variables (s : setting) (bound : Q) (all chosen : list gamble).
Hypotheses (Top : 0 < top s) (Choice : is_choice all chosen) (Better : bound < worth chosen).

Lemma left_by_sound : keeps (left_by s bound (needed s bound)) (holds s chosen).
Proof.
  destruct Choice as [_ _ One InOrder]. intros [] r parts; cbn [left_by]; try apply closed_if_sound.
  - intros Closed Holds. eapply check_close_sound in Closed; eauto. lra.
  - destruct (drop _ _ _ _ _) eqn:Left; intros [= <-] Holds. left. eapply drop_sound; eauto.
  - now apply split_sound.
  - intros Ceiling Holds. eapply check_evaluate_sound in Ceiling; eauto. lra.
  - intros Swept Holds. eapply check_sweep_sound in Swept; eauto. lra.
  - now apply count_sound.
  - intros Within Holds. eapply check_halves_sound in Within; eauto. lra.
Qed.

End Better.

Definition check_tree (Xs : list law) (precision : nat) (steps : list step) (bound : Q) : bool :=
  let sorted := sorted_offers (useful_variables Xs) in
  let bits := bits_for Xs (length sorted) in
  let all := gambles_of bits sorted in
  let s := {| bits := bits; precision := precision;
              top := match all with g :: _ => prize g | [] => 1 end |} in
  (precision <=? most_precision (length sorted)) &&
  leaves_nothing (left_by s bound (needed s bound)) few steps
    [without s (fun _ => false) (all_choices s all)].

Theorem check_tree_sound Xs precision steps bound : Forall is_law Xs -> Forall rising Xs ->
  check_tree Xs precision steps bound = true -> optimum_at_most Xs bound.
Proof.
  intros Laws Rising [_ Covers]%andb_prop order Order. set (bits := bits_for _ _) in *.
  destruct (order_to_choice bits Xs order Laws Rising Order) as (chosen & Choice & Value).
  assert (Valid : Forall (valid bits) (gambles_of bits (sorted_offers (useful_variables Xs)))).
  { apply Forall_forall. intros g. now apply gambles_valid, useful_variables_laws. }
  set (s := Build_setting _ _ _) in *. pose proof (gambles_falling bits (useful_variables Xs)) as Falling.
  pose proof (gambles_distinct bits (sorted_offers (useful_variables Xs))) as Distinct.
  set (all := gambles_of _ _) in *.
  assert (Top : 0 < top s /\ next_prize all <= top s).
  { clearbody all. destruct Valid as [|g rest []]; simpl; to_R; lra. }
  apply Rnot_lt_le. intros Better.
  apply leaves_nothing_sound with (alive := holds s chosen) in Covers;
    [|apply left_by_sound with all; easy || lra].
  apply Covers. left. apply without_holds; [|easy]. now apply all_choices_holds.
Qed.
