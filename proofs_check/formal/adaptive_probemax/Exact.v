(** Bounds on the grid of all values, in whole units and rounded up: the free bounds, and the rule
    "enumerate". *)
From Exactstoch Require Export adaptive_probemax.Graph.

(** For each atom, its level, and the sums from it up of the weights and of the weighted entries of a row. *)
Definition sums_from (tails : list (nat * (Z * Z))) : Z * Z := snd (hd (0%nat, (0, 0)%Z) tails).
Fixpoint row_tails (row : nat -> Z) (l : list (nat * Z)) : list (nat * (Z * Z)) :=
  match l with
  | [] => []
  | (level, w) :: higher =>
      let above := row_tails row higher in
      (level, (w + fst (sums_from above), w * row level + snd (sums_from above))%Z) :: above
  end.

(** E[row (max (best, X))] rounded up, or [None] if X cannot beat the best. [stay] is the row at the best. *)
Definition expect_by (total : Z) (tails : list (nat * (Z * Z))) (best : nat) (stay : Z) : option Z :=
  match find (fun t => best <? fst t) tails with
  | Some (_, (w, s)) => Some (divide Up ((total - w) * stay + s) total)
  | None => None
  end.

Definition greatest_of {A} (f : A -> option Z) (least : Z) (l : list A) : Z :=
  fold_left (fun most a => match f a with Some x => Z.max most x | None => most end) l least.

Lemma greatest_of_spec {A} (f : A -> option Z) l : forall least,
  (least <= greatest_of f least l)%Z /\ forall a x, In a l -> f a = Some x -> (x <= greatest_of f least l)%Z.
Proof.
  induction l as [|b l IH]; intros least; [split; [simpl; lia|easy]|]. unfold greatest_of in *.
  cbn [fold_left].
  destruct (IH match f b with Some x => Z.max least x | None => least end) as [First Later].
  split; [destruct (f b); lia|]. intros a x [->|] Value; [rewrite Value in *; lia|eauto].
Qed.

Definition spare_after (G : game) (used : list nat) (j : nat) : nat :=
  (copies G j - count_occ Nat.eq_dec used j)%nat.
Definition also (j : nat) (used : list nat) : list nat := merge Nat.leb [j] used.

Lemma spare_after_also G j used : spare_after G (also j used) = spend j (spare_after G used).
Proof.
  extensionality i. unfold spare_after, spend, also.
  rewrite <- (proj1 (Permutation_count_occ Nat.eq_dec _ _) (merge_perm Nat.leb [j] used)).
  simpl. destruct (Nat.eq_dec j i), (Nat.eqb_spec i j); lia.
Qed.

Lemma spare_after_nil G : spare_after G [] = copies G.
Proof. extensionality j. apply Nat.sub_0_r. Qed.

Section Exact.
Variables (G : game) (g : grid) (unit : Z) (code_at : nat -> coded) (height : nat -> Z).

Definition tabulated (f : nat -> Z) : nat -> Z := get_or 0%Z (table_of (map f (seq 0 (S (top_level g))))).

(** With t probes left, a bound on each level if laws may be probed again, and on probing each law first. *)
Record free_bounds := { free_row : nat -> Z; free_probes : nat -> list (nat * Z) }.

Definition free_step (later : nat -> Z) : free_bounds :=
  let looks := map (fun j => (j, expect_by (total_weight (code_at j)) (row_tails later (atoms (code_at j)))))
    (seq 0 (law_count G)) in
  {| free_row := tabulated (fun best => let stay := later best in
    greatest_of (fun a => snd a best stay) (height best) looks);
     free_probes := fun best => let stay := later best in
       flat_map (fun a => match snd a best stay with Some x => [(fst a, x)] | None => [] end) looks |}.

Fixpoint enumerated (t : nat) : list nat -> nat -> Z :=
  match t with
  | O => fun _ => height
  | S s =>
      let below := enumerated s in
      memo (fun used =>
        let looks := map (fun j => let row := below (also j used) in
                                   (row, expect_by (total_weight (code_at j))
                                     (row_tails row (atoms (code_at j)))))
                         (filter (fun j => 0 <? spare_after G used j) (seq 0 (law_count G))) in
        tabulated (fun best => greatest_of (fun '(row, look) => look best (row best)) (height best) looks))
  end.

Hypotheses (Fair : fair G) (Grid : rises g) (Unit : 0 < IZR unit).
Hypothesis Codes : forall j, (j < law_count G)%nat -> codes g (law_at G j) (code_at j).
Hypothesis Heights : forall l, IZR unit * point_at g l <= IZR (height l).

Definition state_within (t : nat) (spare : nat -> nat) (l : nat) (b : Z) : Prop :=
  IZR unit * state_worth G t spare (point_at g l) <= IZR b.
Definition probe_within (j s : nat) (spare : nat -> nat) (l : nat) (b : option Z) : Prop :=
  match b with
  | Some x => IZR unit * probe_worth G j s spare (point_at g l) <= IZR x
  | None => values_at_most (point_at g l) (law_at G j)
  end.

Theorem expect_by_sound j s spare row best : (j < law_count G)%nat -> (best <= top_level g)%nat ->
  (forall l, (best <= l <= top_level g)%nat -> state_within s (spend j spare) l (row l)) ->
  probe_within j s spare best (expect_by (total_weight (code_at j)) (row_tails row (atoms (code_at j))) best
    (row best)).
Proof.
  intros Known Level Row. destruct (Codes j Known) as [Total Code].
  pose proof (game_laws _ Fair j Known) as Law.
  pose proof (game_rising _ Fair j Known) as Rising. unfold probe_within, expect_by, probe_worth, probing.
  set (total := total_weight _) in *. set (v := Q2R (point_at g best)).
  set (rise := fun x => IZR total * (IZR unit * state_worth G s (spend j spare) (Rmax v x) - IZR (row best))).
  assert (Tails : ((forall x p, In (x, p) (law_at G j) -> v < x) ->
      E (law_at G j) rise <= IZR (snd (sums_from (row_tails row (atoms (code_at j)))))
        - IZR (fst (sums_from (row_tails row (atoms (code_at j))))) * IZR (row best)) /\
    match find (fun t => best <? fst t) (row_tails row (atoms (code_at j))) with
    | Some (_, (w, sum)) => E (law_at G j) rise <= IZR sum - IZR w * IZR (row best)
    | None => values_at_most v (law_at G j)
    end).
  { destruct Law as [Positive _]. induction Code as [|[x p] [l w] X more (Top & Value & Weight) _ IH].
    { split; [unfold E; simpl; lra|easy]. }
    apply Forall_cons_iff in Positive as [Chance Positive].
    apply StronglySorted_inv in Rising as [Rising Higher].
    destruct (IH Positive Rising) as [All Some]. rewrite Forall_forall in Higher.
    cbn [fst snd row_tails find] in *.
    change (E (_ :: X) rise) with (p * rise x + E X rise). change (sums_from ((_, ?a) :: _)) with a.
    cbn [fst snd].
    assert (Scaled : 0 <= p * IZR total) by (clear - Chance Total; nra).
    assert (Above : v < x -> p * rise x + E X rise <=
      IZR (w * row l + snd (sums_from (row_tails row more)))
        - IZR (w + fst (sums_from (row_tails row more))) * IZR (row best)).
    { intros Beats. lapply All; [intros Rest|intros y q ?%Higher; simpl in *; lra].
      assert (Order : (best <= l)%nat) by (apply Nat.nlt_ge; intros Less;
        pose proof (points_rise _ Grid l best ltac:(lia)); unfold v in *; lra).
      specialize (Row l (conj Order Top)). unfold state_within in Row. rewrite Value in Row.
      apply (Rmult_le_compat_l _ _ _ Scaled) in Row.
      unfold rise at 1. rewrite Rmax_right, !plus_IZR, mult_IZR, Weight by lra. lra. }
    split; [intros Beats; apply Above, (Beats x p), in_eq|]. destruct (Nat.ltb_spec best l) as [|Under].
    { apply Above. rewrite <- Value. now apply points_rise. }
    pose proof (points_le g l best Grid (conj Under Level)) as Below. rewrite Value in Below.
    destruct (find _ _) as [[? [? ?]]|]; [|intros y q [[= <- <-]|]; eauto].
    specialize (Row best ltac:(lia)). apply (Rmult_le_compat_l _ _ _ Scaled) in Row. unfold rise at 1.
    rewrite Rmax_left by assumption.
    unfold v. lra. }
  destruct Tails as [_ Tails], (find _ _) as [[_ [w sum]]|]; [|assumption]. unfold rise in Tails.
  rewrite E_scale, E_minus, E_scale, E_const in Tails by assumption.
  pose proof (divide_rounded Up 0 ((total - w) * row best + sum) total (lt_IZR _ _ Total)) as Rounded.
  unfold rounded, fixed in Rounded.
  rewrite plus_IZR, mult_IZR, minus_IZR in Rounded. simpl pow in Rounded.
  apply (Rmult_le_compat_l (IZR total)) in Rounded; [|lra].
  replace (IZR total * (_ / 1 / _)) with ((IZR total - IZR w) * IZR (row best) + IZR sum) in
    Rounded by (field; lra).
  apply Rmult_le_reg_l with (1 := Total). unfold state_worth in Tails. lra.
Qed.

Lemma state_by_probes s spare l b : (height l <= b)%Z ->
  (forall j, (j < law_count G)%nat -> (0 < spare j)%nat ->
     exists o, probe_within j s spare l o /\ forall x, o = Some x -> (x <= b)%Z) ->
       state_within (S s) spare l b.
Proof.
  intros Stop%IZR_le Probes. assert (Scale : forall x, IZR unit * x <= IZR b <-> x <= IZR b / IZR unit).
  { intros x. replace (IZR b) with (IZR unit * (IZR b / IZR unit)) at 1 by (field; lra). split; intros; nra. }
  apply Scale, optimum_by_useful; [apply Fair|apply Scale; specialize (Heights l); lra|].
  intros j Known Spare.
  destruct (Probes j Known Spare) as ([x|] & Probe & Most); [right|now left]. apply Scale.
  eapply Rle_trans; [exact Probe|now apply IZR_le, Most].
Qed.

Lemma tabulated_at f l : (l <= top_level g)%nat -> tabulated f l = f l.
Proof. intros. unfold tabulated. now rewrite get_or_table, nth_map_seq by lia. Qed.

Definition bounds_all (t : nat) (row : nat -> Z) : Prop := forall spare l, (l <= top_level g)%nat ->
  state_within t spare l (row l).

Theorem free_step_sound s later : bounds_all s later -> bounds_all (S s) (free_row (free_step later)) /\
  forall best j, (best <= top_level g)%nat -> (j < law_count G)%nat ->
    values_at_most (point_at g best) (law_at G j) \/
    exists x, In (j, x) (free_probes (free_step later) best) /\
      forall spare, probe_within j s spare best (Some x).
Proof.
  intros Later. unfold free_step. cbn [free_row free_probes]. set (look := fun j : nat => (j, _)).
  assert (Look : forall j, (j < law_count G)%nat -> In (look j) (map look (seq 0 (law_count G))))
    by (intros; apply in_map, in_seq; lia).
  assert (Probe : forall j best spare, (j < law_count G)%nat -> (best <= top_level g)%nat ->
    probe_within j s spare best (snd (look j) best (later best))).
  { intros. apply expect_by_sound; auto. intros. apply Later. lia. }
  split.
  - intros spare l Level. rewrite tabulated_at by assumption.
    apply state_by_probes; [apply greatest_of_spec|].
    intros j Known _. eexists. split; [now apply Probe|]. intros x Value.
    eapply greatest_of_spec; [now apply (Look j)|exact Value].
  - intros best j Level Known. pose proof (fun spare => Probe j best spare Known Level) as Own.
    destruct (snd (look j) best (later best)) as [x|] eqn:Value; [right|left; apply (Own (fun _ => 0%nat))].
    exists x. split; [|assumption]. apply in_flat_map. exists (look j). rewrite Value. auto using in_eq.
Qed.

Theorem enumerated_sound t : forall used l, (l <= top_level g)%nat ->
  state_within t (spare_after G used) l (enumerated t used l).
Proof.
  induction t as [|s IH]; intros used l Level; [apply Heights|]. cbn [enumerated]. unfold memo.
  rewrite tabulated_at by assumption.
  apply state_by_probes; [apply greatest_of_spec|]. intros j Known Spare. eexists. split.
  - apply expect_by_sound with (row := enumerated s (also j used)); auto. intros. rewrite <- spare_after_also.
    apply IH. lia.
  - intros x Value. eapply greatest_of_spec; [apply in_map, filter_In; split;
      [apply (in_seq _ _ j); lia|now apply Nat.ltb_lt]|exact Value].
Qed.

End Exact.
