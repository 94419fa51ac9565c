(** A node stands for the sets that hold all of its taken variables and at most [slots] of its free ones. *)
From Exactstoch Require Export common.ExpectedMax common.Memo.

Definition variable := (nat * law)%type.
Record node := { taken : list variable; free : list variable; slots : nat }.

Definition lawful (v : variable) : Prop := is_law (snd v) /\ rising (snd v).

(** E[max(c, the variables)] *)
Definition worth (vs : list variable) (c : R) : R := expected_max (map snd vs) c.
Definition qworth (vs : list variable) : Q := reduce (qexpected_max (map snd vs)).

Lemma Q2R_qworth vs : Forall lawful vs -> Q2R (qworth vs) = worth vs 0.
Proof.
  intros [Laws Rising]%Forall_and_inv. unfold qworth. rewrite Q2R_reduce.
  apply Q2R_qexpected_max; now apply Forall_map.
Qed.

Lemma worth_perm vs vs' : Permutation vs vs' -> forall c, worth vs c = worth vs' c.
Proof.
  unfold worth. induction 1; simpl; intros c; [reflexivity|now apply E_ext| |congruence].
  rewrite E_swap. do 2 (apply E_ext; intros). f_equal. by_cases.
Qed.

Lemma worth_one v c : lawful v -> worth [v] c = c + excess (snd v) c.
Proof.
  intros [Law _]. rewrite <- expected_max_excess by assumption. apply E_ext. intros. apply Rmax_comm.
Qed.

(** What is added to some variables counts only from c up, since their maximum is at least c. *)
Lemma worth_with vs more more' : Forall lawful vs -> forall c,
  (forall t, c <= t -> worth more t <= worth more' t) -> worth (vs ++ more) c <= worth (vs ++ more') c.
Proof.
  induction 1 as [|v vs [Law _] _ IH]; intros c Better; [apply Better; lra|].
  apply E_le; [assumption|]. intros x _ _. apply IH. intros t Above. apply Better. by_cases.
Qed.

(** Filling a slot loses nothing. *)
Lemma worth_more v vs c : lawful v -> Forall lawful vs -> worth vs c <= worth (v :: vs) c.
Proof.
  intros Law Laws. rewrite (worth_perm _ _ (Permutation_cons_append vs v)), <- (app_nil_r vs) at 1.
  apply worth_with; [assumption|]. intros t _. rewrite worth_one by assumption.
  pose proof (excess_nonneg _ t (proj1 Law)). unfold worth. simpl. lra.
Qed.

(** The set that adds [chosen] to the taken variables, and leaves the [others], beats the bound. *)
Record beats (bound : R) (n : node) (chosen others : list variable) : Prop := {
  free_distinct : NoDup (map fst (free n));
  taken_lawful : Forall lawful (taken n);
  free_lawful : Forall lawful (free n);
  splits : Permutation (chosen ++ others) (free n);
  fits : (length chosen <= slots n)%nat;
  above : bound < worth (taken n ++ chosen) 0 }.
Definition has_better (bound : R) (n : node) : Prop := exists chosen others, beats bound n chosen others.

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
