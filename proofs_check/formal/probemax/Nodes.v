(** A node stands for the sets that hold all of its taken variables and at most [slots] of its free ones. *)
From Exactstoch Require Export common.ExpectedTop common.Memo.

Definition variable := (nat * law)%type.
Record node := { taken : list variable; free : list variable; slots : nat }.

Definition lawful (v : variable) : Prop := is_law (snd v) /\ rising (snd v).

Lemma laws_of vs : Forall lawful vs -> Forall is_law (map snd vs) /\ Forall rising (map snd vs).
Proof. intros []%Forall_and_inv. split; now apply Forall_map. Qed.

(** The expected sum of the r largest values. ProbeMax has r = 1. *)
Definition worth (r : nat) (vs : list variable) : R := expected_top r (map snd vs).
Definition qworth (r : nat) (vs : list variable) : option Q := qexpected_top r (map snd vs).

Lemma qworth_sound r vs value : Forall lawful vs -> qworth r vs = Some value -> Q2R value = worth r vs.
Proof. intros []%laws_of. now apply qexpected_top_sound. Qed.

Definition worth_within (r : nat) (bound : Q) (vs : list variable) : bool :=
  match qworth r vs with Some value => qleb value bound | None => false end.

Lemma worth_within_sound r bound vs : Forall lawful vs -> worth_within r bound vs = true ->
  worth r vs <= bound.
Proof.
  unfold worth_within. intros Laws. destruct (qworth r vs) eqn:Value; [|easy].
  rewrite <- (qworth_sound _ _ _ Laws Value). apply qleb_true.
Qed.

Lemma worth_perm r vs vs' : Permutation vs vs' -> worth r vs = worth r vs'.
Proof. intros. now apply expected_top_perm, Permutation_map. Qed.

Lemma worth_0 vs : Forall lawful vs -> worth 0 vs = 0.
Proof. intros []%laws_of. now apply expected_top_0. Qed.

(** What a variable adds to others: its excess over the last of their i + 1 largest values. *)
Definition adds (i : nat) (v : variable) (vs : list variable) : R :=
  expectation (map snd vs) (fun xs => excess (snd v) (kth i xs)).

Lemma worth_adds i v vs : lawful v -> worth (S i) (v :: vs) = worth (S i) vs + adds i v vs.
Proof. intros []. now apply expected_top_more. Qed.

(** Filling a slot loses nothing. *)
Lemma worth_more r v vs : lawful v -> Forall lawful vs -> worth r vs <= worth r (v :: vs).
Proof.
  intros Law Laws. destruct r as [|i]; [rewrite !worth_0; auto; lra|]. rewrite worth_adds by assumption.
  apply laws_of in Laws as [Laws _]. enough (0 <= adds i v vs) by lra.
  rewrite <- (expectation_const _ 0 Laws). apply expectation_le; [assumption|]. intros.
  apply excess_nonneg, Law.
Qed.

(** What is to be shown: no set's [values_kept] largest values are worth more than the [ceiling]. *)
Record aim := { values_kept : nat; ceiling : Q }.

(** The set that adds [chosen] to the taken variables, and leaves the [others], beats the bound. *)
Record beats (bound : aim) (n : node) (chosen others : list variable) : Prop := {
  free_distinct : NoDup (map fst (free n));
  taken_lawful : Forall lawful (taken n);
  free_lawful : Forall lawful (free n);
  splits : Permutation (chosen ++ others) (free n);
  fits : (length chosen <= slots n)%nat;
  above : ceiling bound < worth (values_kept bound) (taken n ++ chosen) }.
Definition has_better (bound : aim) (n : node) : Prop := exists chosen others, beats bound n chosen others.

Lemma chosen_lawful bound n chosen others : beats bound n chosen others -> Forall lawful chosen.
Proof. intros [_ _ Laws Splits _ _]. rewrite <- Splits in Laws. now apply Forall_app in Laws. Qed.

(** * Deciding some free variables *)

(** The sets that hold all of [take] and none of [drop]. There are none if too many are taken. *)
Definition decided (take drop : variable -> bool) (n : node) : list node :=
  let new := filter take (free n) in
  let left := filter (fun v => negb (take v || drop v)) (free n) in
  if length new <=? slots n
  then [{| taken := new ++ taken n; free := left; slots := Nat.min (slots n - length new) (length left) |}]
  else [].

Theorem decided_sound bound n chosen others take drop : beats bound n chosen others ->
  (forall v, In v others -> take v = false) -> (forall v, In v chosen -> drop v = false) ->
  Exists (has_better bound) (decided take drop n).
Proof.
  intros [Distinct Taken Free Splits Fits Above] Takes Drops. unfold decided.
  set (stays := fun v => negb (take v || drop v)).
  pose proof (filter_perm stays _ _ Splits) as Left. rewrite filter_app in Left.
  assert (Chosen : Permutation chosen (filter take (free n) ++ filter stays chosen)).
  { rewrite <- (filter_perm take _ _ Splits), filter_app, (filter_none take others), app_nil_r by assumption.
    rewrite (filter_ext_in stays (fun v => negb (take v))); [apply filter_split|].
    intros v Kept%Drops. unfold stays. now rewrite Kept, orb_false_r. }
  pose proof (Permutation_length Chosen) as Count. pose proof (Permutation_length Left) as Room.
  rewrite app_length in Count, Room.
  destruct (Nat.leb_spec (length (filter take (free n))) (slots n)); [left|lia].
  exists (filter stays chosen), (filter stays others). split; cbn [taken free slots]; auto.
  - apply injective_NoDup_map; [|now apply NoDup_filter, (NoDup_map_inv fst)].
    intros v w [? _]%filter_In [? _]%filter_In. now apply (NoDup_map_injective fst (free n)).
  - apply Forall_app. split; [now apply (incl_Forall (incl_filter _ _))|assumption].
  - now apply (incl_Forall (incl_filter _ _)).
  - lia.
  - erewrite worth_perm; [exact Above|]. rewrite Chosen at 2. rewrite app_assoc.
    apply Permutation_app_tail, Permutation_app_comm.
Qed.

(** A step names variables by index. The format wants them free, and each named once. *)
Definition named (indices : list nat) : variable -> bool :=
  let set := set_of indices in fun v => has set (fst v).
Definition free_and_distinct (n : node) (indices : list nat) : bool :=
  distinct_below (S (list_max indices)) indices && forallb (has (set_of (map fst (free n)))) indices.
