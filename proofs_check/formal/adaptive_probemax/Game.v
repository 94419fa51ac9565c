(** An instance as the rules see it: its distinct laws with their copies, and the grid of its values. *)
From Exactstoch Require Export adaptive_probemax.Optimum common.ExpectedTop common.FixedPoint common.Classes.

(** * Copies *)

Definition fingerprint (X : law) : nat :=
  Z.to_nat (fold_left (fun h '(v, p) =>
    (((h * 31 + Qnum v) * 37 + QDen v) * 41 + Qnum p * 43 + QDen p) mod 1000000007)%Z X 0%Z).

(** The number of each variable's law, by first appearance, and those laws. They are tested below. *)
Fixpoint classify (Xs : list law) (seen : map_to (list (law * nat))) (next : nat) : list nat * list law :=
  match Xs with
  | [] => ([], [])
  | X :: rest =>
      let alike := get_or [] seen (fingerprint X) in
      match find (fun a => same_law X (fst a)) alike with
      | Some (_, j) => let (classes, laws) := classify rest seen next in (j :: classes, laws)
      | None => let (classes, laws) :=
        classify rest (put (fingerprint X) ((X, next) :: alike) seen) (S next) in
                (next :: classes, X :: laws)
      end
  end.

(** [members j] are the first [probes] copies of law j. *)
Record game := { probes : nat; law_count : nat; law_at : nat -> law; members : nat -> list nat }.
Definition copies (G : game) (j : nat) : nat := length (members G j).
Definition state_worth (G : game) := optimum (law_count G) (law_at G).
Definition probe_worth (G : game) := probing (law_count G) (law_at G).

Definition game_of (Xs : list law) (k : nat) : option game :=
  let (classes, laws) := classify Xs Empty 0 in
  let count := length laws in
  let law_at := get_or [] (table_of laws) in
  let all := by_class (numbered classes) in
  let k := Nat.min k (length Xs) in
  if (length classes =? length Xs) && forallb check_law laws &&
     forallb (fun '(j, X) => (j <? count) && same_law X (law_at j)) (combine classes Xs)
  then Some {| probes := k; law_count := count; law_at := law_at; members :=
    memo (fun j => firstn k (get_or [] all j)) |}
  else None.

Record fair (G : game) : Prop := {
  game_laws : forall j, (j < law_count G)%nat -> is_law (law_at G j);
  game_rising : forall j, (j < law_count G)%nat -> rising (law_at G j);
  members_distinct : forall j, NoDup (members G j);
  members_apart : forall i j j', In i (members G j) -> In i (members G j') -> j = j' }.

Lemma opens_at_most_all n p : forall k opened, legal n opened p -> NoDup opened -> incl opened (seq 0 n) ->
  opens_at_most k p -> opens_at_most (Nat.min k (n - length opened)) p.
Proof.
  induction p as [| |i next IH]; try easy.
  intros k opened (Exists & Fresh & Legal) Distinct Known [Some Short].
  assert (More : NoDup (i :: opened)) by now constructor.
  assert (Within : incl (i :: opened) (seq 0 n)) by (apply incl_cons; [apply in_seq; lia|assumption]).
  pose proof (NoDup_incl_length More Within) as Count. rewrite seq_length in Count. simpl in Count.
  split; [lia|]. intros v.
  replace (_ - 1)%nat with (Nat.min (k - 1) (n - length (i :: opened))) by (simpl; lia). auto.
Qed.

Theorem game_of_sound Xs k G : game_of Xs k = Some G -> fair G /\ (probes G <= k)%nat /\
  forall p, legal (length Xs) [] p -> opens_at_most k p -> kept (at_no_cost Xs) 0 p
    <= state_worth G (probes G) (copies G) 0.
Proof.
  unfold game_of, memo. destruct (classify _ _ _) as [classes laws].
  destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [[Length%Nat.eqb_eq [Laws Rising]%check_laws_sound]%andb_prop Same].
  rewrite Forall_nth in Laws, Rising.
  assert (Member : forall i j, In i (get_or [] (by_class (numbered classes)) j) <->
    nth_error classes i = Some j).
  { intros. rewrite by_class_filter, in_map_iff, <- in_numbered. setoid_rewrite filter_In.
    setoid_rewrite Nat.eqb_eq.
    split; [now intros ([] & <- & ? & <-)|now exists (i, j)]. }
  assert (First : forall n (l : list nat), incl (firstn n l) l /\ (NoDup l -> NoDup (firstn n l))).
  { clear. induction n as [|n IH]; intros [|a l]; simpl; try (split; [easy|constructor]). destruct (IH l).
    split; [auto using incl_cons, in_eq, incl_tl|]. rewrite !NoDup_cons_iff. intuition. }
  split; [split|split]; cbn [probes law_count law_at members]; try (intros; rewrite get_or_table; now auto);
    [| |lia|].
  - intros j. apply First. rewrite by_class_filter. assert (Distinct : NoDup (map fst (numbered classes)))
      by (rewrite numbered_positions; apply seq_NoDup).
    apply injective_NoDup_map; [|now apply NoDup_filter, (NoDup_map_inv fst)].
    intros a b [? _]%filter_In [? _]%filter_In. now apply (NoDup_map_injective fst (numbered classes)).
  - intros i j j' ?%First%Member ?%First%Member. congruence.
  - intros p Legal Short%(opens_at_most_all _ _ _ _ Legal (NoDup_nil _) (incl_nil_l _)).
    rewrite Nat.sub_0_r in Short.
    apply policy_at_most with (copies_of := get_or [] (by_class (numbered classes))) (opened := []); auto;
      cbn [law_count law_at].
    + intros. rewrite get_or_table. auto.
    + intros i Exists. exists (nth i classes 0%nat). rewrite Member, (nth_error_nth' _ 0%nat) by lia.
      rewrite forallb_forall in Same.
      specialize (Same (nth i (combine classes Xs) (0%nat, [])) ltac:(apply nth_In; rewrite combine_length;
        lia)).
      rewrite combine_nth in Same by assumption.
      now apply andb_prop in Same as [?%Nat.ltb_lt ?%same_law_sound].
    + intros j. unfold copies, unopened. cbn [members]. rewrite firstn_length. apply Nat.min_le_compat_l.
      induction (get_or [] _ j); simpl in *; lia.
Qed.

(** * Grids: levels 0 to [top_level], whose points rise from 0 *)

Record grid := { top_level : nat; point_at : nat -> Q }.
Definition grid_of (points : list Q) : grid := {| top_level := pred (length points); point_at :=
  get_or 0%Q (table_of points) |}.
Definition check_grid (g : grid) : bool :=
  qeqb (point_at g 0) 0 && forallb (fun l => qltb (point_at g l) (point_at g (S l))) (seq 0 (top_level g)).

Record rises (g : grid) : Prop := {
  from_zero : Q2R (point_at g 0) = 0;
  points_rise : forall l l', (l < l' <= top_level g)%nat -> point_at g l < point_at g l' }.

Lemma check_grid_sound g : check_grid g = true -> rises g.
Proof.
  intros [Zero Steps]%andb_prop. split; [now to_R|]. rewrite forallb_forall in Steps.
  assert (Step : forall l, (l < top_level g)%nat -> point_at g l < point_at g (S l))
    by (intros; apply qltb_true, Steps, in_seq; lia).
  intros l l' [Order Top]. induction Order as [|m _ IH]; [auto|]. specialize (Step m Top).
  specialize (IH ltac:(lia)). lra.
Qed.

Lemma points_le g l l' : rises g -> (l <= l' <= top_level g)%nat -> point_at g l <= point_at g l'.
Proof. intros [_ Rise] Order. destruct (Nat.eq_dec l l') as [->|]; [lra|]. apply Rlt_le, Rise. lia. Qed.

Definition all_values (Xs : list law) : list Q :=
  fold_right (fun v higher => match higher with w :: _ => if qeqb v w then higher else v :: higher | [] =>
    [v] end) []
    (sort qleb (0%Q :: flat_map (map fst) Xs)).

(** * A law on a grid that holds its values: levels, with whole weights *)

Fixpoint level_among (g : grid) (v : Q) (rounds low high : nat) : nat :=
  match rounds with
  | S fewer => if high <=? low then low else
      let middle := Nat.div2 (low + high) in
      if qleb v (point_at g middle) then level_among g v fewer low middle
        else level_among g v fewer (S middle) high
  | O => low
  end.

Record coded := { total_weight : Z; atoms : list (nat * Z) }.
Definition code_of (g : grid) (X : law) : coded :=
  let w := common_multiple X in
  {| total_weight := w; atoms :=
    map (fun '(v, p) => (level_among g v 64 0 (top_level g), Qnum p * w / QDen p)%Z) X |}.

Definition check_code (g : grid) (X : law) (c : coded) : bool :=
  (0 <? total_weight c)%Z && (length X =? length (atoms c)) &&
  forallb (fun '((v, p), (l, w)) => (l <=? top_level g) && qeqb (point_at g l) v &&
    qeqb (inject_Z w) (p * inject_Z (total_weight c)))
          (combine X (atoms c)).

Definition codes_atom (g : grid) (total : Z) (a : Q * Q) (b : nat * Z) : Prop :=
  (fst b <= top_level g)%nat /\ Q2R (point_at g (fst b)) = fst a /\ IZR (snd b) = snd a * IZR total.
Definition codes (g : grid) (X : law) (c : coded) : Prop :=
  0 < IZR (total_weight c) /\ Forall2 (codes_atom g (total_weight c)) X (atoms c).

Lemma check_code_sound g X c : check_code g X c = true -> codes g X c.
Proof.
  intros [[Positive%Z.ltb_lt%IZR_lt Length%Nat.eqb_eq]%andb_prop Atoms]%andb_prop. split; [assumption|].
  revert Length Atoms. generalize (atoms c). induction X as [|[v p] X IH]; intros [|[l w] more] Length;
    try discriminate; [constructor|].
  intros [[[Level%Nat.leb_le Value]%andb_prop Weight]%andb_prop Rest]%andb_prop. constructor; [now to_R|auto].
Qed.
