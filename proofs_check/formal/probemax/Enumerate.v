(** The rule "enumerate": no set that fills every slot beats the bound. *)
From Exactstoch Require Export probemax.Nodes.

(** [spare] is how many of the free variables a full set leaves out. *)
Fixpoint full_sets_within (bound : aim) (taken free : list variable) (slots spare : nat) : bool :=
  match slots, free with
  | S fewer, v :: rest =>
      full_sets_within bound (v :: taken) rest fewer spare &&
      match spare with O => true | S less => full_sets_within bound taken rest slots less end
  | _, _ => worth_within (values_kept bound) (ceiling bound) taken
  end.

Lemma full_sets_sound bound free : Forall lawful free -> forall taken slots spare chosen others,
  Forall lawful taken -> full_sets_within bound taken free slots spare = true ->
    (length free <= slots + spare)%nat ->
  Permutation (chosen ++ others) free -> (length chosen <= slots)%nat ->
  worth (values_kept bound) (taken ++ chosen) <= ceiling bound.
Proof.
  assert (Full : forall taken, Forall lawful taken -> worth_within (values_kept bound) (ceiling bound) taken =
    true ->
    worth (values_kept bound) (taken ++ []) <= ceiling bound).
  { intros taken. rewrite app_nil_r. apply worth_within_sound. }
  induction 1 as [|v rest Law Laws IH]; intros taken slots spare chosen others Taken Within Spare Splits Fits.
  { apply Permutation_sym, Permutation_nil, app_eq_nil in Splits as [-> _]. destruct slots; auto. }
  destruct slots as [|fewer]; [destruct chosen; [auto|simpl in Fits; lia]|].
  apply andb_prop in Within as [With Without]. simpl in Spare.
  destruct (in_app_or chosen others v) as [[c Chosen]%take_out|[o Others]%take_out];
    [rewrite Splits; now left| |].
  - rewrite Chosen in Splits, Fits. apply Permutation_cons_inv in Splits. simpl in Fits.
    rewrite (worth_perm _ _ ((v :: taken) ++ c)) by (rewrite Chosen; symmetry; apply Permutation_middle).
    apply (IH _ fewer spare c others); auto; lia.
  - rewrite Others, <- Permutation_middle in Splits. apply Permutation_cons_inv in Splits.
    destruct spare as [|less]; [|apply (IH _ (S fewer) less chosen o); auto; lia].
    (* No full set lacks v, and this set has room for it. *)
    pose proof (Permutation_length Splits) as Count. rewrite app_length in Count.
    apply Rle_trans with (worth (values_kept bound) ((v :: taken) ++ chosen));
      [|apply (IH _ fewer 0%nat chosen o); auto; lia].
    rewrite <- Splits in Laws. apply Forall_app in Laws as [? _]. apply worth_more, Forall_app; auto.
Qed.

Fixpoint binomial (n k : nat) : nat := match k with O => 1 | S j => binomial n j * (n - j) / k end.

(** The format allows at most 20 sets. *)
Definition check_enumerate (bound : aim) (n : node) : bool :=
  let spare := (length (free n) - slots n)%nat in
  let smaller := Nat.min (slots n) spare in
  (smaller <=? 20) && (binomial (length (free n)) smaller <=? 20) &&
  full_sets_within bound (taken n) (free n) (slots n) spare.

Theorem check_enumerate_sound bound n : check_enumerate bound n = true -> ~ has_better bound n.
Proof.
  intros [_ Within]%andb_prop (chosen & others & [_ Taken Free Splits Fits Above]).
  apply (full_sets_sound _ _ Free _ _ _ chosen others Taken) in Within; auto; [lra|lia].
Qed.
