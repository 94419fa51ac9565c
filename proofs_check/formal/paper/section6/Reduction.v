(** Section 6.1: Weitzman's index, and the reduction of boxes to prophets. *)
From Exactstoch Require Export paper.section3.Grid paper.section6.Steps.
Export Section6.

Lemma greatest_spec (l : list Q) first : In first l ->
  let top := fold_right qmax first l in (forall x : Q, In x l -> x <= top) /\ exists x :
    Q, In x l /\ top = x :> R.
Proof.
  intros First.
  enough (H : let top := fold_right qmax first l in
    (forall x : Q, In x l -> x <= top) /\ exists x : Q, (x = first \/ In x l) /\ top = x :> R).
  { destruct H as (? & x & [->|] & ?); split; eauto. }
  clear First. induction l as [|a l (Most & x & Among & Top)]; simpl; [split; [easy|eauto]|]. split.
  - intros y [<-|?%Most]; to_R; by_cases.
  - to_R. rewrite Top. unfold Rmax. destruct Rle_dec; [exists x|exists a]; tauto.
Qed.

(** What the threshold t gains above kappa is at most the excess, and equals it if t = kappa. *)
Definition gain_above (X : law) (t kappa : R) : R := E X (fun v => if Rle_dec t v then v - kappa else 0).

Lemma gain_per_stop_spec X (cost t p : Q) : is_law X -> In (t, p) X -> exists stops, 0 < stops /\
  forall kappa, gain_above X t kappa - cost = stops * (gain_per_stop (X, cost) t - kappa).
Proof.
  intros [Positive _] Atom. rewrite Forall_forall in Positive.
  set (stop := fun v => if Rle_dec t v then 1 else 0).
  assert (Stops : 0 < E X stop).
  { eapply Rlt_le_trans; [|apply sum_at_least_term, Atom].
    - specialize (Positive _ Atom). unfold stop. simpl in *. destruct Rle_dec; lra.
    - intros atom ?%Positive. unfold stop. destruct Rle_dec; lra. }
  exists (E X stop). split; [assumption|]. intros kappa. unfold gain_per_stop, gain_above. cbn [fst snd].
  to_R.
  rewrite (Q2R_qE _ _ (fun v => v * stop v)), (Q2R_qE _ _ stop)
    by (intros v; unfold stop; destruct (qleb_spec t v), Rle_dec; lra).
  rewrite (E_ext X _ (fun v => v * stop v - kappa * stop v)), E_minus, E_scale; [field; lra|].
  intros. unfold stop. destruct Rle_dec; lra.
Qed.

Theorem pandora_index_holds : Section6.pandora_index.
Proof.
  intros X cost Law Cost. set (kappa := weitzman_index _).
  destruct (greatest_spec (map (fun atom => gain_per_stop (X, cost) (fst atom)) X)
    (hd 0%Q (map (fun atom => gain_per_stop (X, cost) (fst atom)) X))) as (Most & x & Among & Top).
  { destruct X; [|now left]. destruct Law as [_ Total]. unfold E in Total. simpl in Total. lra. }
  rewrite <- Q2R_reduce in Top. change (kappa = x :> R) in Top. apply Rle_antisym.
  - pose proof (least_from_spec X kappa) as Least. destruct least_from as [t|].
    + destruct Least as (? & [p Atom] & Least), (gain_per_stop_spec X cost t p Law Atom)
        as (stops & ? & Gain).
      assert (gain_per_stop (X, cost) t <= kappa).
      { unfold kappa, weitzman_index. rewrite Q2R_reduce. apply Most, in_map_iff. now exists (t, p). }
      specialize (Gain kappa). enough (excess X kappa <= gain_above X t kappa) by nra.
      apply E_le; [assumption|]. intros v q Other. specialize (Least v q Other). by_cases.
    + apply E_at_most; [assumption|]. intros v p ?%Least. by_cases.
  - apply in_map_iff in Among as ([t p] & <- & Atom).
    destruct (gain_per_stop_spec X cost t p Law Atom) as (stops & _ & Gain). specialize (Gain kappa).
    cbn [fst] in Top.
    enough (gain_above X t kappa <= excess X kappa) by nra. apply E_mono; [assumption|]. intros. by_cases.
Qed.

Lemma box_has_index boxes j :
  are_boxes boxes -> (j < length boxes)%nat -> has_index weitzman_index (nth j boxes ([], 0%Q)).
Proof.
  intros Boxes Box. eapply Forall_nth with (d := ([], 0%Q)) in Boxes as []; [|exact Box].
  unfold box in *. destruct (nth j boxes _). split; [assumption|now apply pandora_index_holds].
Qed.

Lemma capped_are_laws boxes : are_boxes boxes -> Forall is_law (capped_variables boxes).
Proof.
  intros Boxes. apply Forall_map. revert Boxes. apply Forall_impl. intros b []. now apply cap_is_law.
Qed.

Theorem claim_6_2_holds : Section6.claim_6_2.
Proof.
  intros boxes p Boxes (order & Distinct & Valid & Gain)%order_for_policy Ys.
  2: apply Forall_map; revert Boxes; now apply Forall_impl.
  exists order. split; [split; [assumption|unfold Ys, capped_variables; now rewrite map_length]|].
  rewrite (capped_order weitzman_index) in Gain.
  - apply Rle_ge. eapply Rle_trans; [exact Gain|]. right. rewrite V_value, map_map. f_equal.
    apply map_ext_Forall. revert Valid. apply Forall_impl. intros. symmetry. now apply nth_map_below.
  - apply Forall_map. revert Valid. apply Forall_impl. auto using box_has_index.
Qed.

Lemma legal_step n opened j t rest : legal n opened (follow ((j, t) :: rest)) <->
  (j < n)%nat /\ ~ In j opened /\ legal n (j :: opened) (follow rest).
Proof.
  destruct t as [t|]; simpl; split; intros (? & ? & Rest); repeat split; auto; [| |exact (Rest 0)].
  - specialize (Rest (t - 1)). destruct Rle_dec; [lra|assumption].
  - intros v. now destruct Rle_dec.
Qed.

Lemma conversion boxes s : are_boxes boxes -> forall opened, legal (length boxes) opened (follow s) ->
  (forall fewer, incl fewer opened -> legal (length boxes) fewer (follow (to_box_policy boxes s))) /\
  forall last, gain boxes 0 (follow (to_box_policy boxes s))
               = gain (without_costs (capped_variables boxes)) last (follow s).
Proof.
  intros Boxes. induction s as [|[j threshold] s IH]; [easy|].
  intros opened (Box & Fresh & [Legal Gain]%IH)%legal_step. clear IH.
  destruct (box_has_index boxes j Boxes Box) as [Law Index].
  assert (Capped : nth j (without_costs (capped_variables boxes)) ([], 0%Q)
                   = (capped weitzman_index (nth j boxes ([], 0%Q)), 0%Q)).
  { rewrite box_without_cost. f_equal. now apply nth_map_below. }
  cbn [to_box_policy flat_map]. fold (to_box_policy boxes s). unfold box, law in *.
  set (b := nth j boxes _) in *. set (kappa := weitzman_index b) in *. set (W := gain boxes 0 _) in Gain.
  destruct threshold as [t|]; [destruct (qleb_spec t kappa)|]; cbn [app]; split; auto using incl_tl.
  - intros fewer Fewer. apply legal_step. repeat split; auto.
    apply Legal, incl_cons; auto using in_eq, incl_tl.
  - intros last. rewrite (gain_of_step boxes j). change (nth j boxes _) with b. fold W. cbn [follow gain].
    unfold box, law. rewrite Capped, Q2R_0, Rminus_0_r, <- Index. unfold capped, excess.
    rewrite E_cap, <- E_minus.
    apply E_ext. intros v p _. fold kappa.
    destruct (Rle_dec t v), (Rle_dec t (Rmin v kappa)); rewrite <- ?Gain; cbn [gain]; by_cases.
  - intros last. cbn [follow gain]. unfold box, law. rewrite Capped, Q2R_0, Rminus_0_r. unfold capped.
    rewrite E_cap. fold W kappa. rewrite <- (E_const _ W Law). apply E_ext. intros v p _.
    destruct Rle_dec; [exfalso; by_cases|apply Gain].
  - intros last. cbn [follow gain]. unfold box, law. rewrite Capped, Q2R_0, Rminus_0_r. unfold capped.
    rewrite E_cap. fold W. rewrite <- (E_const _ W Law). apply E_ext. auto.
Qed.

Theorem claim_6_3_holds : Section6.claim_6_3.
Proof. intros boxes s Boxes [Legal Gain]%conversion; [|assumption]. split; auto using incl_refl. Qed.

Theorem theorem_6_1_holds : Section6.theorem_6_1.
Proof.
  intros boxes alpha s Boxes Alpha [Legal Share]. unfold without_costs, capped_variables in Legal.
  rewrite !map_length in Legal. destruct (claim_6_3_holds boxes s Boxes Legal) as [Converted Gain].
  split; [assumption|]. intros p (order & Order & Bound)%claim_6_2_holds; [|assumption].
  apply best_policy_attains in Order as [Ratio%Share Value]; [|now apply capped_are_laws]. nra.
Qed.

Theorem pandora_scheme_holds : Section6.pandora_scheme.
Proof.
  intros boxes epsilon Boxes Epsilon.
  destruct (prophets_scheme_holds _ epsilon (capped_are_laws boxes Boxes) Epsilon)
    as (g & Listed & Feasible & Good).
  exists g. do 2 (split; [assumption|]). intros a ?%Good. apply theorem_6_1_holds; auto. lra.
Qed.
