(** The checker of Pandora's Box with Recall. Its rules are those of docs/certificates/textbook.md.

    Any indices earn the prophet's value on the prizes capped at them, and for each box that is opened, its
    excess over its index less its cost. With Weitzman's indices those terms are all 0. *)
From Exactstoch Require Export common.Results pandora_recall.Weitzman.

Definition capped_by (order : list (box * Q)) : list law := map (fun '(b, s) => cap (fst b) s) order.

(** Each box's index, and its term times the probability that the boxes before it stay below that index. *)
Fixpoint terms (order : list (box * Q)) : list (Q * Q) :=
  match order with
  | [] => []
  | ((X, cost), s) :: rest =>
      let term := qsub (qexcess X s) cost in
      (if qeqb term 0 then [] else [(s, term)]) ++
      map (fun '(s, t) => (s, qmul (qE X (fun v => if qltb v s then 1%Q else 0%Q)) t)) (terms rest)
  end.
Definition earned (best : R) (a : Q * Q) : R := if Rle_dec (fst a) best then 0 else snd a.

Lemma nothing_left order best : Forall (fun a : box * Q => is_law (fst (fst a)) /\ snd a <= best) order ->
  expected_max (capped_by order) best = best /\ Forall (fun a : Q * Q => fst a <= best) (terms order).
Proof.
  induction 1 as [|[[X cost] s] rest [Law Index] _ [Flat Terms]]; [simpl; auto|].
  cbn [capped_by map expected_max terms fst snd] in *. split.
  - rewrite E_cap, <- (E_const X best Law) at 1. apply E_ext. intros v _ _.
    now rewrite Rmax_left by (pose proof (Rmin_r v s); lra).
  - apply Forall_app. split; [destruct qeqb; auto|]. apply Forall_map. revert Terms. apply Forall_impl.
    now intros [].
Qed.

Lemma by_index_value boxes order : let opened := map (fun '(i, s) => (nth i boxes ([], 0%Q), s : Q)) order in
  Forall (fun a : box * Q => is_law (fst (fst a))) opened -> falling (fun a : box * Q => snd a) opened ->
    forall best,
  kept boxes best (by_index best order) = expected_max (capped_by opened) best + sum (earned best)
    (terms opened).
Proof.
  induction order as [|[i s] rest IH]; cbv zeta in *; intros Laws Falling best; [simpl; lra|].
  cbn [map by_index] in *.
  apply StronglySorted_inv in Falling as [Falling Lower]. apply Forall_cons_iff in Laws as [Law Laws].
  specialize (IH Laws Falling).
  set (later := map _ rest) in *.
  assert (Low : forall c, s <= c -> Forall (fun a : box * Q => is_law (fst (fst a)) /\ snd a <= c) later).
  { intros c Above. apply Forall_and; [assumption|]. revert Lower. apply Forall_impl. simpl. intros. lra. }
  destruct Rle_dec as [Stop|Open].
  { destruct (nothing_left ((nth i boxes ([], 0%Q), s) :: later) best) as [-> Terms]; [constructor; auto|].
    induction Terms as [|a ? ? _ More]; simpl in *; [|unfold earned at 1]; by_cases. }
  cbn [kept]. unfold box, law in *. destruct (nth i boxes _) as [X cost].
  cbn [capped_by map expected_max terms fst] in *. fold (capped_by later).
  rewrite E_cap, sum_app, sum_map.
  rewrite (E_ext X _ (fun v => expected_max (capped_by later) (Rmax best (Rmin v s)) + Rmax (v - s) 0
    + sum (fun a => earned (Rmax best v) a) (terms later))).
  2:{ intros v _ _. rewrite IH. f_equal. destruct (Rle_dec v s); [rewrite Rmin_left by lra; by_cases|].
      rewrite Rmin_right, !(Rmax_right best), !(fun c H => proj1 (nothing_left later c (Low c H))) by lra.
      by_cases. }
  rewrite !E_plus, (E_sum X (fun a v => earned (Rmax best v) a)). fold (excess X s).
  replace (sum (earned best) (if qeqb _ _ then _ else _)) with (excess X s - cost).
  2: destruct (qeqb_spec (qsub (qexcess X s) cost) 0) as [Zero|_]; [revert Zero|]; unfold earned; simpl; to_R;
    by_cases.
  erewrite sum_ext; [instantiate (1 := fun b => earned best (let '(s, t) :=
    b in (s, qmul (qE X (fun v => if qltb v s then 1%Q else 0%Q)) t))); lra|].
  intros [u t] _. unfold earned. cbn [fst snd]. destruct (Rle_dec u best).
  - rewrite <- (E_const X 0 Law) at 1. apply E_ext. intros v _ _. pose proof (Rmax_l best v).
    destruct Rle_dec; lra.
  - rewrite Q2R_qmul, (Q2R_qE _ _ (fun v => if Rle_dec u v then 0 else 1)), Rmult_comm, <- E_scale.
    + apply E_ext. intros. unfold Rmax. destruct (Rle_dec best _); by_cases.
    + intros v. destruct (qltb_spec v u); to_R; by_cases.
Qed.

Lemma by_index_legal n order : NoDup (map fst order) -> forall opened best,
  (forall i, In i (map fst order) -> (i < n)%nat /\ ~ In i opened) -> legal n opened (by_index best order).
Proof.
  induction order as [|[i s] rest IH]; [easy|]. simpl.
  intros [Fresh Distinct]%NoDup_cons_iff opened best Unopened.
  destruct Rle_dec; [easy|]. destruct (Unopened i); auto. repeat split; auto. intros v. apply IH; auto.
  intros j Later. destruct (Unopened j); auto. split; [assumption|]. now intros [->|].
Qed.

Fixpoint check_falling (order : list (box * Q)) : bool :=
  match order with a :: (b :: _) as rest => qleb (snd b) (snd a) && check_falling rest | _ => true end.

Definition evaluate (boxes : list box) (order : list (nat * Q)) : option Q :=
  let table := table_of boxes in
  let opened := map (fun '(i, s) => (get_or ([], 0%Q) table i, s)) order in
  let Ys := capped_by opened in
  if distinct_below (length boxes) (map fst order) && check_falling opened && forallb check_law Ys
  then Some (qadd (qexpected_max Ys) (qsum (fun a => if qleb (fst a) 0 then 0%Q else snd a) (terms opened)))
    else None.

Lemma evaluate_sound boxes order (v : Q) : Forall is_law (map fst boxes) -> evaluate boxes order = Some v ->
  legal (length boxes) [] (by_index 0 order) /\ kept boxes 0 (by_index 0 order) = v.
Proof.
  intros Laws. unfold evaluate. rewrite (map_ext _ (fun '(i, s) => (nth i boxes ([], 0%Q), s : Q)))
    by (intros []; now rewrite get_or_table).
  destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [[[Distinct Below]%distinct_below_sound Falling]%andb_prop []%check_laws_sound].
  rewrite Forall_forall in Below. split; [apply by_index_legal; auto|]. rewrite by_index_value.
  - to_R. rewrite Q2R_qexpected_max by assumption. f_equal. apply sum_ext. intros a _. unfold earned.
    destruct (qleb_spec (fst a) 0); rewrite Q2R_0 in *; by_cases.
  - apply Forall_map, Forall_forall. intros [i s] Known%(in_map fst)%Below.
    rewrite Forall_map, Forall_nth in Laws. now apply Laws.
  - apply Sorted_StronglySorted; [intros a b c; lra|]. clear - Falling.
    induction (map _ order) as [|a [|b l] IH]; auto.
    apply andb_prop in Falling as [First Rest]. to_R. auto.
Qed.

(** Without a level, the bound is the prophet's value on the capped prizes. *)
Definition check_bound (boxes : list box) (level : option Q) (bound : Q) : bool :=
  match capped_prizes boxes, level with
  | Some Ys, None => qleb (qexpected_max Ys) bound
  | Some Ys, Some t => qleb 0 t && zero_or_value Ys t && qleb (qadd t (qsum (fun Y => qexcess Y t) Ys)) bound
  | None, _ => false
  end.

Definition check_recall (boxes : list box) (r : result (list (nat * Q))) (level : option Q) : verdict :=
  require forallb check_law (map fst boxes) else BadInstance;
  check_maximum (evaluate boxes) (check_bound boxes level) r.

Theorem check_recall_sound boxes r level : check_recall boxes r level = Proved -> true_recall boxes r.
Proof.
  intros [[Laws _]%check_laws_sound Result]%required. split; [assumption|]. revert Result.
  apply check_maximum_sound; [intros order v; now apply evaluate_sound|]. intros b Bound p Legal.
  unfold check_bound in Bound.
  destruct (capped_prizes boxes) as [Ys|] eqn:Capped; [|easy].
  apply capped_prizes_sound in Capped as (Capped & Rising & Weitzman); [|assumption].
  eapply Rle_trans; [now apply Weitzman|]. destruct level as [t|]; to_R; [|now rewrite <- Q2R_qexpected_max].
  eapply Rle_trans; [now apply (expected_max_level t)|]. rewrite Rmax_right by assumption.
  now rewrite (sum_ext _ (fun Y => qexcess Y t)) by (intros; now to_R).
Qed.
