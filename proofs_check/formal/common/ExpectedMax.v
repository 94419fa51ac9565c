(** E[max(0, X_1, X_2, ...)], exactly.

    A variable is the maximum of independent offers, one for each value v, which misses with the
    probability P(X < v | X <= v). So one expected maximum of offers gives the answer. *)
From Exactstoch Require Export common.Laws common.BestPaid.

(** The offers of a variable's atoms, given from the highest down, and the atoms' total probability. *)
Fixpoint as_offers (atoms : law) : list offer * Q :=
  match atoms with
  | [] => ([], 0%Q)
  | (v, p) :: lower =>
      let (os, mass) := as_offers lower in ((v, reduce (qdiv mass (qadd p mass))) :: os, qadd p mass)
  end.

Definition all_offers (Xs : list law) : list offer := flat_map (fun X => fst (as_offers (reverse X))) Xs.
Definition qexpected_max (Xs : list law) : Q := qbest_paid (all_offers Xs).

Lemma as_offers_prizes atoms : map fst (fst (as_offers atoms)) = map fst atoms.
Proof.
  induction atoms as [|[v p] lower IH]; simpl; [|destruct (as_offers lower); simpl in *]; congruence.
Qed.

Lemma rising_last X (a : Q * Q) : rising (X ++ [a]) -> rising X /\ Forall (fun b : Q * Q => fst b <= fst a) X.
Proof.
  induction X as [|b X IH]; [repeat constructor|].
  intros [[Rising Lower]%IH [Higher Last]%Forall_app]%StronglySorted_inv.
  apply Forall_inv in Last. split; constructor; auto. lra.
Qed.

Lemma as_offers_sound more c X : Forall (fun atom : Q * Q => 0 < snd atom) X -> rising X ->
  let (os, mass) := as_offers (rev X) in
  0 <= mass /\ Q2R mass = E X (fun _ => 1) /\
    E X (fun v => best_paid more (Rmax c v)) = mass * best_paid (os ++ more) c.
Proof.
  unfold E. induction X as [|[v p] X IH] using rev_ind; [simpl; to_R; lra|].
  intros [Positive Last%Forall_inv]%Forall_app [Rising Lower]%rising_last. specialize (IH Positive Rising).
  pose proof (as_offers_prizes (rev X)) as Prizes. rewrite rev_unit, !sum_app. simpl in *.
  destruct (as_offers (rev X)) as [os mass], IH as (Sign & Mass & ->). simpl in *. to_R.
  rewrite (best_paid_flat os more (Rmax v c)), (Rmax_comm c v); [repeat split; try lra; field; lra|].
  apply (Forall_map fst (fun z : Q => z <= Rmax v c)). rewrite Prizes. apply Forall_map, Forall_rev.
  revert Lower. apply Forall_impl. intros. by_cases.
Qed.

Theorem Q2R_qexpected_max Xs :
  Forall is_law Xs -> Forall rising Xs -> Q2R (qexpected_max Xs) = expected_max Xs 0.
Proof.
  unfold qexpected_max, all_offers. to_R. generalize 0. intros c Laws. revert c.
  induction Laws as [|X Xs [Positive Total] _ IH]; [reflexivity|]. intros c [Rising Rest]%Forall_cons_iff.
  simpl.
  set (more := flat_map (fun Y => fst (as_offers (reverse Y))) Xs) in *.
  pose proof (as_offers_sound more c X Positive Rising) as Offers.
  rewrite reverse_rev. destruct (as_offers (rev X)) as [os mass], Offers as (_ & -> & Offers).
  rewrite Total, Rmult_1_l in Offers. simpl. rewrite <- Offers. apply E_ext. auto.
Qed.
