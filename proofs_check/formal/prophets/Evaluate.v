(** The rule "evaluate": no choice beats the ceiling, in which each variable has both the best prize
    and the best odds that are left to it. *)
From Exactstoch Require Export prophets.Regions.

Fixpoint ceilings (gs : list gamble) : map_to offer :=
  match gs with
  | [] => Empty
  | g :: others =>
      let m := ceilings others in
      put (index g) match get m (index g) with
                    | Some o => (qmax (prize g) (fst o), qmin (miss g) (snd o))
                    | None => offer_of g
                    end m
  end.

Definition check_evaluate (bound : Q) (r : region) : bool :=
  let os := map snd (entries (ceilings (open r ++ fixed_gambles r))) in
  forallb (fun o : offer => qleb 0 (snd o) && qleb (snd o) 1) os && qleb (qbest_paid os) bound.

Definition at_least_as_good (g : gamble) (o : offer) : Prop := prize g <= fst o /\ snd o <= miss g.

Lemma ceilings_above gs g : In g gs -> exists o, get (ceilings gs) (index g) = Some o /\ at_least_as_good g o.
Proof.
  unfold at_least_as_good. induction gs as [|h gs IH]; [easy|]. simpl. rewrite get_put.
  intros [->|(o & Old & ? & ?)%IH].
  - rewrite Nat.eqb_refl. eexists. split; [reflexivity|]. unfold prize, miss.
    destruct (get _ _); simpl; to_R; by_cases.
  - destruct (Nat.eqb_spec (index h) (index g)) as [->|]; [|eauto].
    rewrite Old. eexists. split; [reflexivity|]. simpl. to_R. by_cases.
Qed.

(** Each chosen gamble is matched with its own variable's entry. The entries left over do no harm. *)
Lemma matched_above chosen : NoDup (map index chosen) -> Forall (fun g => proper (offer_of g)) chosen ->
  forall es : list (nat * offer), Forall proper (map snd es) ->
  (forall g, In g chosen -> exists o, In (index g, o) es /\ at_least_as_good g o) ->
  forall c, best_paid (map offer_of chosen) c <= best_paid (map snd es) c.
Proof.
  induction chosen as [|g rest IH]; [intros; now apply best_paid_at_least|].
  intros [Fresh Distinct]%NoDup_cons_iff [Proper Rest]%Forall_cons_iff es Entries Matched c.
  destruct (Matched g (in_eq _ _)) as (o & [others Others]%take_out & Prize & Odds).
  rewrite (best_paid_perm _ _ (Permutation_map snd Others)). rewrite Others in Entries.
  inversion_clear Entries as [|? ? _ Remaining].
  eapply Rle_trans; [|exact (best_paid_better (offer_of g) o _ c Prize Odds Proper Remaining)].
  assert (Later : forall c, best_paid (map offer_of rest) c <= best_paid (map snd others) c).
  { apply IH; auto. intros h InRest. destruct (Matched h (in_cons _ _ _ InRest)) as (o' & Entry & Good).
    rewrite Others in Entry. destruct Entry as [[= Same _]|]; [|eauto]. destruct Fresh. rewrite Same.
    now apply in_map. }
  cbn [map]. destruct (offer_of g) as [z m], Proper. simpl in *. pose proof (Later c).
  pose proof (Later (Rmax z c)). nra.
Qed.

Theorem check_evaluate_sound s (bound : Q) r chosen : NoDup (map index chosen) ->
  check_evaluate bound r = true -> holds s chosen r -> worth chosen <= bound.
Proof.
  intros One [Proper Bound]%andb_prop Holds. pose proof (chosen_present _ _ _ Holds) as Present.
  destruct Holds as [Rows Fixed _ _ _ _]. to_R. eapply Rle_trans; [|exact Bound].
  apply matched_above; auto.
  - apply (incl_Forall Present), Forall_app. unfold open. rewrite Forall_map.
    split; [revert Rows|revert Fixed]; apply Forall_impl; intros ? Valid; apply Valid.
  - rewrite forallb_forall in Proper. apply Forall_forall. intros o ?%Proper. to_R. now split.
  - intros g (o & ?%get_in_entries & ?)%Present%ceilings_above. eauto.
Qed.
