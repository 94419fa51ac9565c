(** The rule "cases". A case is a set of used variables, with a bound on probing each law first. *)
From Exactstoch Require Export adaptive_probemax.Exact common.Results.

Record case := { parent : option nat; added : list nat; rechecked : list nat; watched : list nat }.
Record table := { probes_left : nat; best_level : nat; cases : list case }.

Definition mask_of (l : list nat) : Z := fold_right (fun i => Z.lor (bit i)) 0%Z l.

(** An entry is filed under a remainder of its set. The proof needs only that its set lies in the one looked
    up. *)
Record case_entry := { used_in : Z; bound_in : Z; watched_in : Z }.
Definition key_of (mask : Z) : nat := Z.to_nat (mask mod 2305843009213693921).

Fixpoint descend (steps : nat) (entries : map_to case_entry) (used subset bound : Z) : Z :=
  match steps, get entries (key_of subset) with
  | S fewer, Some e =>
      if (Z.land (used_in e) used =? used_in e)%Z then
        let grown := Z.lor subset (Z.land (watched_in e) used) in
        let lower := Z.min bound (bound_in e) in
        if (grown =? subset)%Z then lower else descend fewer entries used grown lower
      else bound
  | _, _ => bound
  end.

Section Cases.
Variables (G : game) (g : grid) (unit : Z) (code_at : nat -> coded) (height : nat -> Z) (variables : nat).

(** Entry t holds the free bounds with t probes left. *)
Fixpoint free_from (more : nat) (f : free_bounds) : list free_bounds :=
  f :: match more with O => [] | S fewer => free_from fewer (free_step G g code_at height (free_row f)) end.
Definition no_probe : free_bounds := {| free_row := height; free_probes := fun _ => [] |}.

Variable free_at : nat -> free_bounds.

(** The entries by probes left, and then by best level. *)
Definition known := map_to (map_to (map_to case_entry)).
Definition look_up (K : known) (t best : nat) : Z -> Z :=
  let entries := get_or Empty (get_or Empty K t) best in
  let free := free_row (free_at t) best in
  fun used => descend (S variables) entries used 0 free.

Definition recheck (later : nat -> Z -> Z) (best : nat) (used : Z) (j : nat) (old : Z) : Z :=
  match find (fun i => negb (has_bit used i)) (members G j) with
  | None => 0
  | Some i =>
      let after := Z.lor (bit i) used in
      let row l := if l <? best then 0%Z else later l after in
      match expect_by (total_weight (code_at j)) (row_tails row (atoms (code_at j))) best (row best) with
      | Some x => Z.min old x
      | None => old
      end
  end.

(** A case's position, its used variables, and its bounds. The line of ancestors starts with the nearest. *)
Definition ancestor := (option nat * Z * list (nat * Z))%type.
Fixpoint from_parent (p : option nat) (line : list ancestor) : list ancestor :=
  match line with a :: older => if same_target (fst (fst a)) p then line else from_parent p older | [] =>
    [] end.

Fixpoint add_cases (later : nat -> Z -> Z) (best : nat) (useful : map_to Datatypes.unit) (cs :
  list case) (position : nat)
    (line : list ancestor) (entries : map_to case_entry) : option (map_to case_entry) :=
  match cs with
  | [] => Some entries
  | c :: more =>
      match from_parent (parent c) line with
      | ((_, inherited, bounds) :: _) as line =>
          if (length line <=? probes G) && forallb (fun i => i <? variables) (added c ++ watched c) &&
            forallb (has useful) (rechecked c) then
            let used := Z.lor inherited (mask_of (added c)) in
            let again := set_of (rechecked c) in
            let bounds := map (fun a => if has again (fst a)
              then (fst a, recheck later best used (fst a) (snd a)) else a) bounds in
            let e := {| used_in := used; bound_in := greatest_of (fun a => Some (snd a)) (height best) bounds;
              watched_in := mask_of (watched c) |} in
            add_cases later best useful more (S position) ((Some position, used, bounds) :: line)
              (put (key_of used) e entries)
          else None
      | [] => None
      end
  end.

Fixpoint add_tables (ts : list table) (K : known) : option known :=
  match ts with
  | [] => Some K
  | {| probes_left := t; best_level := best; cases := cs |} :: more =>
      if (0 <? t) && (t <=? probes G) && (best <=? top_level g) then
        let free := free_probes (free_at t) best in
        match add_cases (memo (look_up K (pred t))) best (set_of (map fst free)) cs 0 [(None, 0%Z,
          free)] Empty with
        | Some entries => add_tables more (put t (put best entries (get_or Empty K t)) K)
        | None => None
        end
      else None
  end.

Hypotheses (Fair : fair G) (Grid : rises g) (Unit : 0 < IZR unit).
Hypothesis Codes : forall j, (j < law_count G)%nat -> codes g (law_at G j) (code_at j).
Hypothesis Heights : forall l, IZR unit * point_at g l <= IZR (height l).
Hypothesis Free : forall t, (t <= probes G)%nat -> free_at t = nth t (free_from (probes G) no_probe) no_probe.

Lemma free_at_step t : (t < probes G)%nat ->
  free_at (S t) = free_step G g code_at height (free_row (free_at t)).
Proof.
  intros Range. rewrite !Free by lia. generalize no_probe at 1 3. revert t Range.
  induction (probes G) as [|k IH] in |- *; intros [|t] Range f; try lia; [now destruct k|]. apply IH. lia.
Qed.

Lemma free_at_sound t : (t <= probes G)%nat -> bounds_all G g unit t (free_row (free_at t)).
Proof.
  induction t as [|t IH]; intros Range.
  - rewrite Free by assumption. intros spare l _. destruct (probes G); apply Heights.
  - rewrite free_at_step by assumption. apply free_step_sound; auto. apply IH. lia.
Qed.

Definition spare_in (used : Z) (j : nat) : nat :=
  length (filter (fun i => negb (has_bit used i)) (members G j)).

Lemma spare_in_falls a b j : (forall i, has_bit a i = true -> has_bit b i = true) ->
  (spare_in b j <= spare_in a j)%nat.
Proof.
  intros Subset. unfold spare_in. induction (members G j) as [|i l IH]; [easy|]. specialize (Subset i). simpl.
  destruct (has_bit a i); [rewrite Subset by easy|destruct (has_bit b i)]; simpl; lia.
Qed.

Lemma spare_in_spend used i j j' : In i (members G j) ->
  (spend j (spare_in used) j' <= spare_in (Z.lor (bit i) used) j')%nat.
Proof.
  intros Member. assert (Absent : forall l, ~ In i l ->
    filter (fun a => negb (has_bit (Z.lor (bit i) used) a)) l = filter (fun a => negb (has_bit used a)) l).
  { intros l Fresh. apply filter_ext_in. intros a ?. rewrite has_bit_lor, has_bit_bit.
    now destruct (Nat.eqb_spec i a) as [->|]. }
  unfold spend, spare_in. destruct (Nat.eqb_spec j' j) as [->|Other].
  - pose proof (members_distinct _ Fair j) as Distinct. apply take_out in Member as [rest Rest].
    rewrite Rest in Distinct.
    rewrite !(Permutation_length (filter_perm _ _ _ Rest)). cbn [filter].
    rewrite Absent by now apply NoDup_cons_iff in Distinct.
    destruct (has_bit used i), (has_bit (Z.lor _ _) i); simpl; lia.
  - rewrite Absent; [easy|]. intros Both. now apply Other, (members_apart _ Fair i).
Qed.

Lemma state_within_falls t spare spare' l b : (forall j, spare j <= spare' j)%nat ->
  state_within G g unit t spare' l b -> state_within G g unit t spare l b.
Proof. intros Fewer. apply Rle_trans, Rmult_le_compat_l, optimum_rises; auto; [lra|apply Fair|lra]. Qed.

Definition true_entries (t best : nat) (entries : map_to case_entry) : Prop :=
  forall key e, get entries key = Some e -> state_within G g unit t (spare_in (used_in e)) best (bound_in e).
Definition true_known (K : known) : Prop :=
  forall t best, true_entries t best (get_or Empty (get_or Empty K t) best).

Lemma look_up_sound K t best used : true_known K -> (t <= probes G)%nat -> (best <= top_level g)%nat ->
  state_within G g unit t (spare_in used) best (look_up K t best used).
Proof.
  intros Known Range Level. unfold look_up.
  pose proof (free_at_sound t Range (spare_in used) best Level) as Bound.
  revert Bound. generalize (free_row (free_at t) best), 0%Z.
  induction (S variables) as [|steps IH]; intros bound subset Bound; [assumption|].
  cbn [descend]. destruct (get _ _) as [e|] eqn:Entry; [|assumption].
  destruct (Z.eqb_spec (Z.land (used_in e) used) (used_in e)) as [Subset|]; [|assumption].
  enough (state_within G g unit t (spare_in used) best (Z.min bound (bound_in e)))
    by (destruct (_ =? subset)%Z; auto).
  apply Z.min_case; [assumption|]. apply Known in Entry. revert Entry. apply state_within_falls. intros j.
  apply spare_in_falls.
  intros i. rewrite <- Subset. unfold has_bit. now rewrite Z.land_spec, andb_true_iff.
Qed.

(** The bounds of a case hold for every larger set. *)
Definition true_ancestor (s best : nat) (a : ancestor) : Prop :=
  forall j, (j < law_count G)%nat -> values_at_most (point_at g best) (law_at G j) \/
    exists x, In (j, x) (snd a) /\
    forall spare, (forall i, spare i <= spare_in (snd (fst a)) i)%nat -> (0 < spare j)%nat ->
      probe_within G g unit j s spare best (Some x).

Lemma add_cases_sound s best later useful : (best <= top_level g)%nat ->
  (forall l used, (l <= top_level g)%nat -> state_within G g unit s (spare_in used) l (later l used)) ->
  forall cs position line entries last, add_cases later best useful cs position line entries = Some last ->
  Forall (true_ancestor s best) line -> true_entries (S s) best entries -> true_entries (S s) best last.
Proof.
  intros Level Later. induction cs as [|c more IH]; intros position line entries last; cbn [add_cases];
    [now intros [= <-]|].
  intros Added Line Entries. assert (Older : Forall (true_ancestor s best) (from_parent (parent c) line)).
  { clear Added. induction Line; simpl; [|destruct same_target]; auto. }
  destruct (from_parent _ _) as [|[[name inherited] old] older]; [easy|]. destruct (_ && _); [|easy].
  set (used := Z.lor inherited _) in *. set (bounds := map _ old) in *.
  assert (Case : true_ancestor s best (Some position, used, bounds)).
  { intros j Known. destruct (Forall_inv Older j Known) as [|(x & Member & Bound)]; [now left|right].
    cbn [fst snd] in *.
    exists (if has (set_of (rechecked c)) j then recheck later best used j x else x).
    split; [apply in_map_iff; exists (j, x); simpl; now destruct has|]. intros spare Fewer Spare.
    assert (Old : probe_within G g unit j s spare best (Some x)).
    { apply Bound; [|assumption]. intros i. rewrite Fewer. apply spare_in_falls. intros a Held. unfold used.
      now rewrite has_bit_lor, Held. }
    destruct has; [|assumption]. unfold recheck. destruct (find _ _) as [i|] eqn:Unused.
    2: specialize (Fewer j); unfold spare_in in Fewer; rewrite filter_none in
      Fewer by exact (find_none _ _ Unused); simpl in Fewer; lia.
    apply find_some in Unused as [Copy _].
    set (row := fun l => if l <? best then 0%Z else later l (Z.lor (bit i) used)).
    assert (New := expect_by_sound G g unit code_at Fair Grid Codes j s spare row best Known Level).
    fold (row best). destruct (expect_by _ _ _ _); [|assumption].
    apply (Z.min_case x z (fun b => probe_within _ _ _ _ _ _ _ (Some b))); [assumption|].
    apply New. intros l [Higher%Nat.ltb_ge Top]. unfold row. rewrite Higher.
    eapply state_within_falls; [|now apply Later].
    intros a. rewrite <- (spare_in_spend _ _ j) by assumption. unfold spend. specialize (Fewer a).
    destruct (a =? j); lia. }
  apply (IH _ _ _ _ Added); [now constructor|]. intros key e. rewrite get_put.
  destruct (_ =? key); [intros [= <-]|apply Entries].
  cbn [used_in bound_in]. apply (state_by_probes G g unit height); auto; [apply greatest_of_spec|].
  intros j Known Spare.
  destruct (Case j Known) as [|(x & Member & Bound)]; [now exists None|]. exists (Some x).
  split; [now apply Bound|].
  intros ? [= <-]. now apply (greatest_of_spec (fun a => Some (snd a))) with (a := (j, x)).
Qed.

Lemma add_tables_sound ts : forall K last, add_tables ts K = Some last -> true_known K -> true_known last.
Proof.
  induction ts as [|[t best cs] more IH]; intros K last; cbn [add_tables]; [now intros [= <-]|].
  destruct (_ && _) eqn:Range; [|easy].
  rewrite !andb_true_iff, Nat.ltb_lt, !Nat.leb_le in Range. destruct t as [|s]; [lia|].
  destruct (add_cases _ _ _ _ _ _ _) as [entries|] eqn:Cases; [|easy]. intros Rest Known. apply (IH _ _ Rest).
  intros t l.
  rewrite get_or_put. destruct (Nat.eqb_spec (S s) t) as [<-|]; [|apply Known]. rewrite get_or_put.
  destruct (Nat.eqb_spec best l) as [<-|]; [|apply Known]. apply (add_cases_sound s) in Cases; try easy.
  - intros. apply look_up_sound; auto. simpl. lia.
  - constructor; [|constructor]. intros j Law. cbn [fst snd]. rewrite free_at_step by lia.
    destruct (free_step_sound G g unit code_at height) with (s := s) (later := free_row (free_at s))
      as [_ Probes]; auto; [apply free_at_sound; lia|].
    destruct (Probes best j) as [|(x & ? & ?)]; eauto; easy.
Qed.

Theorem cases_sound ts K : add_tables ts Empty = Some K ->
  state_within G g unit (probes G) (copies G) 0 (look_up K (probes G) 0 0).
Proof.
  intros Known%add_tables_sound; [|easy]. eapply state_within_falls; [|apply look_up_sound; auto; lia].
  intros j. unfold copies, spare_in, has_bit. induction (members G j); simpl; rewrite ?Z.bits_0; simpl; lia.
Qed.

End Cases.
