(** The row "fewest jobs": no set of jobs meets a need with fewer than the largest entries do. *)
From Exactstoch Require Export common.Balanced santa.Node.

(** How many of the first entries it takes to reach the need, or one more than there are. *)
Fixpoint count_to (need : Z) (largest_first : list Z) : nat :=
  if need <=? 0 then 0%nat
  else match largest_first with [] => 1%nat | e :: rest => S (count_to (need - e) rest) end.

Definition fewest (need : Z) (all : list Z) : nat := count_to need (sort (fun a b => b <=? a) all).

(** A set that lacks the largest entry may take it in exchange for any of its own. *)
Lemma count_to_least sorted : falling IZR sorted -> forall need taken others,
  Permutation (taken ++ others) sorted -> need <= zsum (fun e => e) taken ->
    (count_to need sorted <= length taken)%nat.
Proof.
  induction 1 as [|e sorted _ IH Largest]; intros need taken others All Met; simpl;
    destruct (Z.leb_spec need 0); try lia.
  { apply Permutation_sym, Permutation_nil, app_eq_nil in All as [-> _]. simpl in Met. lia. }
  destruct (in_app_or taken others e) as [[rest Rest]%take_out|[rest Rest]%take_out];
    [rewrite All; now left| |].
  - rewrite (zsum_perm _ _ _ Rest) in Met. rewrite Rest in All |- *. apply Permutation_cons_inv in All.
    apply le_n_S, (IH _ _ _ All). simpl in Met. lia.
  - rewrite Rest, <- Permutation_middle in All. apply Permutation_cons_inv in All.
    destruct taken as [|x taken]; simpl in *; [lia|]. rewrite <- All in Largest.
    apply Forall_inv, le_IZR in Largest.
    rewrite Permutation_middle in All. apply le_n_S, (IH _ _ _ All). lia.
Qed.

Theorem fewest_sound {J} (entry : J -> Z) need taken others all : Permutation (taken ++ others) all ->
  need <= zsum entry taken -> (fewest need (map entry all) <= length taken)%nat.
Proof.
  intros All Met. rewrite <- (map_length entry). apply count_to_least with (others := map entry others).
  - apply sort_falling. intros a b. destruct (Z.leb_spec b a); apply IZR_le; lia.
  - now rewrite <- sort_perm, <- map_app, All.
  - now rewrite zsum_map.
Qed.
