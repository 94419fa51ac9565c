(** Half of Weitzman's theorem: no policy beats a prophet who sees the prizes capped at their indices. *)
From Exactstoch Require Export common.Maxima common.Memo pandora.Index.

Section Capped.
Variables (kappa : box -> Q) (boxes : list box).
Hypothesis Indices : forall b, In b boxes -> is_law (fst b) /\ excess (fst b) (kappa b) <= snd b.
Let capped_at (i : nat) : law := capped kappa (nth i boxes ([], 0%Q)).

Lemma kept_at_most p : forall opened unopened best, legal (length boxes) opened p ->
  Forall (fun i => i < length boxes)%nat unopened -> (forall i, (i < length boxes)%nat -> ~ In i opened ->
    In i unopened) ->
  kept boxes best p <= expected_max (map capped_at unopened) best.
Proof.
  assert (Laws : forall l, Forall (fun i => i < length boxes)%nat l -> Forall is_law (map capped_at l)).
  { intros l All. apply Forall_map. revert All. apply Forall_impl. intros.
    now apply cap_is_law, Indices, nth_In. }
  induction p as [| |i next IH]; intros opened unopened best Legal Known Left;
    try now apply expected_max_at_least, Laws.
  destruct Legal as (Exists & Fresh & Legal), (take_out i unopened) as [others Others]; auto.
  rewrite (expected_max_perm _ _ (Permutation_map _ Others)). rewrite Others in Known.
  apply Forall_inv_tail in Known.
  destruct (Indices _ (nth_In _ ([], 0%Q) Exists)) as [Law Index]. cbn [kept map expected_max].
  unfold capped_at at 1, capped.
  rewrite E_cap. unfold box, law in *. destruct (nth i boxes _) as [X cost]. set (k := kappa _) in *.
  cbn [fst snd] in *.
  enough (E X (fun v => kept boxes (Rmax best v) (next v)) <=
          E X (fun v => expected_max (map capped_at others) (Rmax best (Rmin v k))) + excess X k) by lra.
  unfold excess. rewrite <- E_plus. apply E_mono; [assumption|]. intros v.
  eapply Rle_trans; [apply (IH v (i :: opened) others); auto|].
  - intros j Below New. simpl in New. destruct (Permutation_in j Others); auto; tauto.
  - apply expected_max_slope; auto using Rmax_r. unfold Rmin. destruct Rle_dec; by_cases.
Qed.

Theorem weitzman p : legal (length boxes) [] p -> kept boxes 0 p <= expected_max (map (capped kappa) boxes) 0.
Proof.
  intros Legal. rewrite <- (map_nth_seq ([], 0%Q) boxes) at 2. rewrite map_map.
  apply (kept_at_most p []); [assumption|apply Forall_forall; now intros ? []%in_seq|intros; apply in_seq;
    split; [lia|assumption]].
Qed.

End Capped.

(** The capped prizes, if each index is confirmed. *)
Definition capped_prizes (boxes : list box) : option (list law) :=
  let index := memo weitzman_index in
  let Ys := map (capped index) boxes in
  if forallb (fun b => qleb (qexcess (fst b) (index b)) (snd b)) boxes && forallb check_law Ys then Some Ys
    else None.

Theorem capped_prizes_sound boxes Ys : Forall is_law (map fst boxes) -> capped_prizes boxes = Some Ys ->
  Forall is_law Ys /\ Forall rising Ys /\ forall p, legal (length boxes) [] p ->
    kept boxes 0 p <= expected_max Ys 0.
Proof.
  unfold capped_prizes, memo. intros Laws. destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [Indices []%check_laws_sound]. repeat split; auto. apply weitzman. intros b Box.
  rewrite forallb_forall in Indices. rewrite Forall_map, Forall_forall in Laws. specialize (Indices b Box).
  to_R. auto.
Qed.
