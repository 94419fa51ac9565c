(** A written solution is a legal policy, and has the value that is computed for it. *)
From Exactstoch Require Export common.Laws common.Lists common.Chain.

Definition accepts (threshold : option Q) (v : Q) : bool :=
  match threshold with Some t => qleb t v | None => false end.

(** What opening a box gains, and the probability of going on. *)
Definition step_of (b : box) (threshold : option Q) : Q * Q :=
  (reduce (qsub (qE (fst b) (fun v => if accepts threshold v then v else 0%Q)) (snd b)),
   reduce (qE (fst b) (fun v => if accepts threshold v then 0%Q else 1%Q))).

Definition evaluate (boxes : list box) (steps : thresholds) : option Q :=
  let box_at := get_or ([], 0%Q) (table_of boxes) in
  if distinct_below (length boxes) (map fst steps)
  then Some (qchain (map (fun '(i, threshold) => step_of (box_at i) threshold) steps))
  else None.

Lemma follow_legal n steps : NoDup (map fst steps) -> forall opened,
  (forall i, In i (map fst steps) -> (i < n)%nat /\ ~ In i opened) -> legal n opened (follow steps).
Proof.
  induction steps as [|[i threshold] rest IH]; [easy|]. simpl.
  intros [Fresh Distinct]%NoDup_cons_iff opened Unopened.
  assert (legal n (i :: opened) (follow rest)).
  { apply IH; auto. intros j Later. destruct (Unopened j); auto. split; [assumption|]. now intros [->|]. }
  destruct (Unopened i), threshold; auto; repeat split; auto. intros v. now destruct Rle_dec.
Qed.

Lemma step_sound (b : box) threshold (after : R -> R) W :
  (forall v : Q, after v = if accepts threshold v then Q2R v else W) ->
  E (fst b) after - snd b = fst (step_of b threshold) + snd (step_of b threshold) * W.
Proof.
  intros After. unfold step_of, qE, E. cbn [fst snd]. to_R.
  induction (fst b) as [|[v p] X IH]; simpl; [lra|]. rewrite After. destruct (accepts threshold v); to_R; lra.
Qed.

Lemma follow_gain boxes steps : forall last,
  gain boxes last (follow steps) = chain (map (fun '(i, t) => step_of (nth i boxes ([], 0%Q)) t) steps) 0.
Proof.
  induction steps as [|[i threshold] rest IH]; intros last; [reflexivity|]. cbn [map chain].
  rewrite (surjective_pairing (step_of _ _)).
  destruct threshold as [t|]; cbn [follow gain]; destruct (nth i boxes _) as [X cost];
    apply (step_sound (X, cost)); intros v; simpl; auto.
  destruct (qleb_spec t v), Rle_dec; simpl; auto; lra.
Qed.

Theorem evaluate_sound boxes steps (v : Q) : evaluate boxes steps = Some v ->
  legal (length boxes) [] (follow steps) /\ gain boxes 0 (follow steps) = v.
Proof.
  unfold evaluate. destruct (distinct_below _ _) eqn:Distinct; intros [= <-].
  apply distinct_below_sound in Distinct as [Distinct Below]. rewrite Forall_forall in Below. split.
  - apply follow_legal; auto.
  - rewrite follow_gain. to_R. f_equal. apply map_ext. intros [i t]. now rewrite get_or_table.
Qed.
