(** The rule "branch": some better set holds the pivot and all that dominate it, or else neither the pivot
    nor any that it dominates.

    A set that does neither lacks a variable of the first kind and holds one of the second. Exchanging the
    two loses nothing and lowers the set's total rank, so the exchanges come to an end. *)
From Exactstoch Require Export probemax.Dominance.

Section Exchanges.
Variables (bound : aim) (n : node) (take drop : variable -> bool) (rank : variable -> nat).
Hypothesis Ordered : forall v w, In v (free n) -> In w (free n) -> take v = true -> drop w = true ->
  fst v <> fst w -> (rank v < rank w)%nat /\
    dominates (sure_level (values_kept bound) (taken n)) (snd v) (snd w).

Lemma one_exchange chosen others v w : beats bound n chosen others ->
  In v others -> In w chosen -> take v = true -> drop w = true -> exists chosen' others',
  beats bound n chosen' others' /\ (list_sum (map rank chosen') < list_sum (map rank chosen))%nat.
Proof.
  intros [Distinct Taken Free Splits Fits Above] [o Others]%take_out [c Chosen]%take_out Take Drop.
  assert (Both : Permutation (w :: v :: c ++ o) (free n)).
  { rewrite <- Splits, Chosen, Others. constructor. apply Permutation_middle. }
  destruct (Ordered v w) as [Lower Dominates]; auto; try (rewrite <- Both; simpl; tauto).
  { rewrite <- Both in Distinct. apply NoDup_cons_iff in Distinct as [Fresh _]. simpl in Fresh. tauto. }
  exists (v :: c), (w :: o). split; [split; auto|].
  - rewrite <- Both, perm_swap. constructor. symmetry. apply Permutation_middle.
  - now rewrite Chosen in Fits.
  - rewrite (worth_perm _ _ _ (Permutation_app_head _ Chosen)) in Above. eapply Rlt_le_trans; [exact Above|].
    rewrite <- Both, !Forall_cons_iff, Forall_app in Free. now apply exchange.
  - rewrite (Permutation_list_sum (Permutation_map rank Chosen)). simpl. lia.
Qed.

Lemma exchanges_end : has_better bound n ->
  Exists (has_better bound) (decided take (fun _ => false) n ++ decided (fun _ => false) drop n).
Proof.
  intros (chosen & Rest).
  induction chosen as [chosen IH] using (induction_ltof1 _ (fun c => list_sum (map rank c))).
  destruct Rest as [others Beats], (find take others) as [v|] eqn:Missing;
    [destruct (find drop chosen) as [w|] eqn:Held|].
  - apply find_some in Missing as [], Held as [].
    destruct (one_exchange _ _ v w Beats) as (chosen' & others' & ? & ?); auto. apply (IH chosen'); eauto.
  - apply Exists_app. right. apply (decided_sound _ _ _ _ _ _ Beats); [easy|now apply find_none].
  - apply Exists_app. left. apply (decided_sound _ _ _ _ _ _ Beats); [now apply find_none|easy].
Qed.

End Exchanges.

Definition branch (r pivot : nat) (better worse : list nat) (n : node) : option (list node) :=
  let s := sure_level r (taken n) in
  let take := named (pivot :: better) in
  let drop := named (pivot :: worse) in
  match find (fun v => fst v =? pivot) (free n) with
  | Some (_, P) =>
      let in_order v := (negb (take v) || check_dominates s (snd v) P) &&
                        (negb (drop v) || check_dominates s P (snd v)) in
      if free_and_distinct n (pivot :: better ++ worse) && forallb in_order (free n)
      then Some (decided take (fun _ => false) n ++ decided (fun _ => false) drop n) else None
  | None => None
  end.

Theorem branch_sound bound pivot better worse n parts :
  branch (values_kept bound) pivot better worse n = Some parts ->
  has_better bound n -> Exists (has_better bound) parts.
Proof.
  unfold branch. destruct (find _ _) as [[i P]|] eqn:Pivot; [|discriminate].
  apply find_some in Pivot as [Pivot _].
  destruct (free_and_distinct _ _ && _) eqn:Test; intros [= <-] Better.
  pose proof Better as (? & ? & [_ _ Laws _ _ _]).
  apply andb_prop in Test as [[[Distinct _]%distinct_below_sound _]%andb_prop InOrder].
  rewrite forallb_forall in InOrder. rewrite Forall_forall in Laws. revert Better.
  apply exchanges_end with (rank := fun v => if in_dec Nat.eq_dec (fst v) better then 0%nat
                                             else if Nat.eq_dec pivot (fst v) then 1%nat else 2%nat).
  intros v w FreeV FreeW Take Drop Differ. split.
  - apply has_set_of in Take, Drop. apply NoDup_cons_iff in Distinct as [Fresh Distinct].
    pose proof (NoDup_app_disjoint _ _ (fst w) Distinct). rewrite in_app_iff in Fresh. simpl in Take, Drop.
    clear - Take Drop Differ Fresh H.
    repeat destruct in_dec; repeat destruct Nat.eq_dec; auto; intuition congruence.
  - pose proof (InOrder v FreeV) as [Above _]%andb_prop. pose proof (InOrder w FreeW) as [_ Below]%andb_prop.
    rewrite Take in Above. rewrite Drop in Below. intros t Later. apply Rle_trans with (excess P t).
    + now apply (check_dominates_sound _ (i, P) w (Laws _ Pivot) (Laws _ FreeW) Below).
    + now apply (check_dominates_sound _ v (i, P) (Laws _ FreeV) (Laws _ Pivot) Above).
Qed.
