(** The places that a job has to try. Any job of a good placement can be moved to one of them. *)
From Exactstoch Require Export santa.Units.

(** A machine's positive demands, and the most jobs that it can get. *)
Record target := { goals : list goal; room : nat }.

Section Options.
Variables (m n : nat) (target_at : nat -> target).

Definition with_rows : list nat :=
  filter (fun i => match goals (target_at i) with [] => false | _ => true end) (seq 0 m).
Definition helps (j : job) (i : nat) : bool := existsb (fun g => 0 <? entry g j) (goals (target_at i)).

(** Place m is left out if an idle job is sure to find room at a machine that it helps. *)
Definition first_options (j : job) : list nat :=
  let helped := filter (helps j) with_rows in
  if (Z.of_nat n <=? zsum (fun i => Z.of_nat (room (target_at i))) with_rows) && forallb (helps j) with_rows
     || existsb (fun i => n <=? room (target_at i))%nat helped
  then helped else helped ++ [m].

Definition serves (t : target) (jobs : list job) : Prop :=
  (length jobs <= room t)%nat /\ forall g, In g (goals t) -> need g <= zsum (entry g) jobs.
Definition good (p : list (job * nat)) : Prop := forall i, In i with_rows -> serves (target_at i) (held i p).

Lemma with_rows_below i : In i with_rows -> (i < m)%nat.
Proof. intros [?%in_seq _]%filter_In. lia. Qed.

Lemma good_perm p p' : Permutation p p' -> good p -> good p'.
Proof.
  intros Same Good i [Room Needs]%Good.
  assert (Held : Permutation (held i p) (held i p')) by now apply Permutation_map, filter_perm.
  split; [now rewrite <- Held|]. intros g. rewrite <- (zsum_perm _ _ _ Held). apply Needs.
Qed.

(** A job may leave a machine that it does not help. *)
Lemma good_without j k p : ~ In k (filter (helps j) with_rows) -> good ((j, k) :: p) -> good p.
Proof.
  rewrite filter_In. intros Useless Good i Machine. specialize (Good i Machine). rewrite held_cons in Good.
  destruct (Nat.eqb_spec k i) as [->|]; [|assumption]. destruct Good as [Room Needs]. simpl in *.
  split; [lia|].
  intros g Goal. specialize (Needs g Goal). destruct (0 <? entry g j) eqn:Entry; [|lia].
  destruct Useless. split; [assumption|]. apply existsb_exists. now exists g.
Qed.

(** A job may join a machine that has room. *)
Lemma good_with j k p :
  (In k with_rows -> length (held k p) < room (target_at k))%nat -> good p -> good ((j, k) :: p).
Proof.
  intros Free Good i Machine. destruct (Good i Machine) as [Room Needs]. rewrite held_cons.
  destruct (Nat.eqb_spec k i) as [->|]; [|now split]. split; [now apply Free|].
  intros g ?%Needs. simpl. unfold entry at 1. lia.
Qed.

Lemma held_in_all (p : list (job * nat)) places : NoDup places ->
  zsum (fun i => Z.of_nat (length (held i p))) places <= Z.of_nat (length p).
Proof.
  intros Distinct. pose proof (held_at_most (fun _ => 1%nat) p places Distinct) as Held.
  erewrite zsum_ext, (zsum_const 1), map_length in Held by (intros; apply (zsum_const 1)).
  rewrite Z.mul_1_r in Held. erewrite zsum_ext; [exact Held|]. intros. simpl. lia.
Qed.

(** If the machines can hold n jobs together, then fewer jobs leave one of them room. *)
Lemma some_room (p : list (job * nat)) : (length p < n)%nat ->
  Z.of_nat n <= zsum (fun i => Z.of_nat (room (target_at i))) with_rows ->
  exists i, In i with_rows /\ (length (held i p) < room (target_at i))%nat.
Proof.
  intros Fewer Room. pose proof (held_in_all p with_rows (NoDup_filter _ (seq_NoDup _ _))) as Held.
  assert (Less : zsum (fun i => Z.of_nat (length (held i p))) with_rows
                 < zsum (fun i => Z.of_nat (room (target_at i))) with_rows) by lia.
  clear - Less. induction with_rows as [|i places IH]; simpl in *; [lia|].
  destruct (le_lt_dec (room (target_at i)) (length (held i p))); [destruct IH as (k & ? & ?); [lia|]|]; eauto.
Qed.

Lemma move_one j k p :
  (length p < n)%nat -> good ((j, k) :: p) -> exists i, In i (first_options j) /\ good ((j, i) :: p).
Proof.
  intros Fewer Good. unfold first_options.
  destruct (in_dec Nat.eq_dec k (filter (helps j) with_rows)) as [|Useless].
  { exists k. destruct (_ || _); auto using in_or_app. }
  apply good_without in Good; [|assumption]. destruct (_ || _) eqn:Sure.
  - apply orb_prop in Sure as [[Room%Z.leb_le All]%andb_prop|(i & Helped & Room%Nat.leb_le)%existsb_exists].
    + destruct (some_room p Fewer Room) as (i & Machine & Free). rewrite forallb_forall in All.
      exists i. rewrite filter_In. auto using good_with.
    + exists i. split; [assumption|]. apply good_with; [|assumption].
      pose proof (held_in_all p [i] (NoDup_cons _ (@in_nil _ _) (NoDup_nil _))) as Held. simpl in Held. lia.
  - exists m. split; [apply in_elt|]. apply good_with; [intros ?%with_rows_below; lia|assumption].
Qed.

Theorem move_all waiting : forall moved, length (waiting ++ moved) = n -> good (waiting ++ moved) ->
  exists p, map fst p = map fst waiting /\ good (p ++ moved) /\ forall j i, In (j, i) p ->
    In i (first_options j).
Proof.
  induction waiting as [|[j k] waiting IH]; intros moved Count Good; [now exists []|].
  simpl in *. apply move_one in Good as (i & Option & Good); [|lia].
  apply (good_perm _ _ (Permutation_middle _ _ _)), IH in Good as (p & Jobs & Good & Options);
    [|now rewrite <- Permutation_middle].
  exists ((j, i) :: p). split; [simpl; congruence|]. split; [|intros ? ? [[= <- <-]|]; auto].
  revert Good. apply good_perm. symmetry. apply Permutation_middle.
Qed.

End Options.
