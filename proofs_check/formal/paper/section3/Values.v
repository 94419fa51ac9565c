(** The values of orders, and the policies that attain them. *)
From Exactstoch Require Export paper.Finite paper.Statements prophets.Orders prophets.Thresholds.
From Exactstoch Require Export paper.section3.Steps.
Export Section3.

Lemma excess_falls X s t : is_law X -> s <= t -> excess X t <= excess X s.
Proof. intros. apply E_mono; auto. intros. by_cases. Qed.

Lemma least_from_spec X t :
  match least_from X t with
  | Some least => t <= least /\ (exists p, In (least, p) X) /\ forall v p, In (v, p) X -> t <= v -> least <= v
  | None => forall v p, In (v, p) X -> v < t
  end.
Proof.
  induction X as [|[w q] X IH]; [easy|]. cbn [least_from fold_right fst]. fold (least_from X t).
  destruct (qltb_spec w t), (least_from X t) as [least|].
  - destruct IH as (? & [] & ?). repeat split; simpl; eauto. intros v p [[= <- <-]|]; [lra|eauto].
  - intros v p [[= <- <-]|]; eauto.
  - destruct IH as (? & [] & Least). split; [to_R; by_cases|]. split.
    + Local Transparent qmin. unfold qmin. Local Opaque qmin. destruct qleb; simpl; eauto.
    + intros v p [[= <- <-]|Atom] Above; [|specialize (Least _ _ Atom Above)]; to_R; by_cases.
  - repeat split; simpl; eauto. intros v p [[= <- <-]|?%IH]; lra.
Qed.

(** A step with that threshold stops at the values of X that are at least t. *)
Lemma gain_of_step boxes j t rest last : let b := nth j boxes ([], 0%Q) in
  gain boxes last (follow ((j, least_from (fst b) t) :: rest))
  = E (fst b) (fun v => if Rle_dec t v then v else gain boxes 0 (follow rest)) - snd b.
Proof.
  assert (Forget : forall v, gain boxes v (follow rest) = gain boxes 0 (follow rest))
    by now destruct rest as [|[? []] ?].
  intros b. pose proof (least_from_spec (fst b) t) as Least.
  destruct least_from as [least|]; cbn [follow gain]; change (nth j boxes _) with b; destruct b as [X cost];
    simpl in *; f_equal; apply E_ext; intros v p Atom.
  - destruct Least as (? & _ & Least). specialize (Least v p Atom). repeat destruct Rle_dec; auto; lra.
  - specialize (Least v p Atom). destruct Rle_dec; auto; lra.
Qed.

Lemma final_order_snoc B b : final_order (B ++ [b]) = b ++ final_order B.
Proof. unfold final_order. now rewrite rev_unit. Qed.

Lemma after_all B : after B (length B) = final_order B.
Proof. unfold after. now rewrite firstn_all. Qed.

Lemma after_S B : forall i, after B (S i) = nth i B [] ++ after B i.
Proof.
  unfold after, final_order. induction B as [|b B IH]; intros [|i]; try reflexivity.
  change (firstn (S (S i)) (b :: B)) with (b :: firstn (S i) B). cbn [rev]. rewrite concat_app, IH. simpl.
  now rewrite concat_app, <- app_assoc.
Qed.

Lemma after_is_suffix B i : exists earlier, final_order B = earlier ++ after B i.
Proof.
  exists (final_order (skipn i B)). unfold after, final_order.
  now rewrite <- concat_app, <- rev_app_distr, firstn_skipn.
Qed.

Section Values.
Variable Xs : list law.
Hypothesis Laws : Forall is_law Xs.
Definition valid (order : list nat) : Prop := Forall (fun j => j < length Xs)%nat order.
Definition load (members : list nat) (base : R) : R := sum (fun j => excess (nth j Xs []) base) members.

Lemma law_at j : (j < length Xs)%nat -> is_law (nth j Xs []).
Proof. now apply Forall_nth. Qed.

Lemma valid_after B i : valid (final_order B) -> valid (after B i).
Proof. destruct (after_is_suffix B i) as [earlier ->]. now intros []%Forall_app. Qed.

Lemma valid_bucket B i : valid (final_order B) -> valid (nth i B []).
Proof. intros H%(valid_after B (S i)). rewrite after_S in H. now apply Forall_app in H. Qed.

Lemma V_cons j rest : (j < length Xs)%nat -> V Xs (j :: rest) = V Xs rest + excess (nth j Xs []) (V Xs rest).
Proof. intros. now apply expected_max_excess, law_at. Qed.

Lemma Q2R_worth order : valid order -> Q2R (worth Xs order) = V Xs order.
Proof. induction 1 as [|j rest ? _ IH]; cbn [worth]; to_R; [easy|]. now rewrite V_cons, IH. Qed.

Lemma V_grows members later : valid members -> V Xs later <= V Xs (members ++ later).
Proof.
  induction 1 as [|j rest Job _ IH]; cbn [app]; [lra|]. rewrite V_cons by assumption.
  pose proof (excess_nonneg _ (V Xs (rest ++ later)) (law_at j Job)). lra.
Qed.

Lemma V_nonneg order : valid order -> 0 <= V Xs order.
Proof. intros H%(V_grows _ []). now rewrite app_nil_r in H. Qed.

Lemma V_after B i : valid (final_order B) -> 0 <= V Xs (after B i) <= V Xs (final_order B).
Proof.
  destruct (after_is_suffix B i) as [earlier ->]. intros []%Forall_app. auto using V_grows, V_nonneg.
Qed.

(** Variables add at most their load at a lower base, and at least their load at a higher one. *)
Lemma V_at_most members later base :
  valid members -> V Xs (members ++ later) <= Rmax base (V Xs later) + load members base.
Proof.
  unfold load. induction 1 as [|j rest Job Rest IH]; cbn [app sum V]; [by_cases|].
  assert (0 <= load rest base).
  { apply sum_nonneg. intros k Member. apply excess_nonneg, law_at. revert k Member.
    now apply Forall_forall. }
  unfold load in *. pose proof (law_at j Job) as Law. set (most := _ + _) in IH.
  assert (base <= most) by (unfold most; by_cases).
  apply Rle_trans with (most + excess (nth j Xs []) most).
  - rewrite <- expected_max_excess by assumption. apply E_mono; auto. intros. by_cases.
  - pose proof (excess_falls _ base most Law). unfold most in *. lra.
Qed.

Lemma V_at_least members later base :
  valid members -> V Xs (members ++ later) <= base ->
    V Xs later + load members base <= V Xs (members ++ later).
Proof.
  unfold load. induction 1 as [|j rest Job Rest IH]; cbn [app sum]; [lra|]. rewrite V_cons by assumption.
  pose proof (law_at j Job) as Law. pose proof (excess_nonneg _ (V Xs (rest ++ later)) Law).
  pose proof (excess_falls _ (V Xs (rest ++ later)) base Law). lra.
Qed.

Lemma valid_all : valid (seq 0 (length Xs)).
Proof. apply Forall_forall. intros j ?%in_seq. lia. Qed.

(** The prophet inequality: an order of all the variables is worth half of any order. *)
Lemma at_most_twice order : is_order Xs order -> V Xs order <= 2 * V Xs (seq 0 (length Xs)).
Proof.
  intros [Distinct Valid]. set (all := seq 0 _). pose proof (V_nonneg all valid_all).
  pose proof (V_at_most order [] (V Xs all) Valid) as Upper.
  pose proof (V_at_least all [] (V Xs all) valid_all) as Lower. rewrite app_nil_r in *. cbn [V] in *.
  enough (load order (V Xs all) <= load all (V Xs all)) by by_cases. rewrite Forall_forall in Valid.
  destruct (NoDup_completes order Distinct all) as [others Others]; [intros j ?%Valid; apply in_seq; lia|].
  unfold load. rewrite <- (sum_perm _ _ _ Others), sum_app.
  enough (0 <= load others (V Xs all)) by (unfold load in *; lra). apply sum_nonneg. intros j Other.
  apply excess_nonneg, law_at. enough (In j all) as ?%in_seq by lia. rewrite <- Others. auto using in_or_app.
Qed.

Lemma best_order : exists best, is_order Xs best /\ forall order, is_order Xs order ->
  V Xs order <= V Xs best.
Proof.
  destruct (best_subset (length Xs) (length Xs) (V Xs)) as (best & (? & ? & _) & Best). exists best.
  split; [easy|]. intros order []. apply Best. repeat split; auto. now apply (subset_incl _ (length order)).
Qed.

Lemma box_without_cost j : nth j (without_costs Xs) ([], 0%Q) = (nth j Xs [], 0%Q).
Proof. apply (map_nth (fun X : law => (X, 0%Q)) Xs []). Qed.

Lemma best_policy_attains order : is_order Xs order ->
  legal (length (without_costs Xs)) [] (follow (best_policy Xs order)) /\
  gain (without_costs Xs) 0 (follow (best_policy Xs order)) = V Xs order.
Proof.
  intros [Distinct Valid]. split.
  - assert (Same : map fst (best_policy Xs order) = order) by (clear; induction order; simpl; congruence).
    unfold without_costs. rewrite map_length, Forall_forall in *. apply follow_legal; rewrite Same; auto.
  - clear Distinct. induction Valid as [|j rest Job Valid IH]; [reflexivity|]. cbn [best_policy V].
    pose proof (gain_of_step (without_costs Xs) j (worth Xs rest) (best_policy Xs rest) 0) as Step.
    cbv zeta in Step. unfold box in *. rewrite box_without_cost in Step. cbn [fst snd] in Step.
    rewrite Step, IH, Q2R_0, Q2R_worth, Rminus_0_r by assumption. apply E_ext. intros. by_cases.
Qed.

End Values.

Lemma V_value Xs order : V Xs order = value (laws_of Xs order).
Proof. induction order as [|j rest IH]; simpl; now rewrite ?IH. Qed.

(** By Hill's theorem, some order is worth as much as a given adaptive policy. *)
Lemma order_for_policy (boxes : list box) p : Forall is_law (map fst boxes) -> legal (length boxes) [] p ->
  exists order, NoDup order /\ Forall (fun j => j < length boxes)%nat order /\
    gain boxes 0 p <= order_value (map (fun j => nth j boxes ([], 0%Q)) order).
Proof.
  intros Laws Legal.
  destruct (policy_to_order boxes p Laws [] (seq 0 (length boxes)) 0 Legal) as (order & All & Gain).
  { intros. apply in_seq. lia. }
  exists order. rewrite Rmax_right in Gain by apply order_value_nonneg. repeat split; auto; rewrite All.
  - apply seq_NoDup.
  - apply Forall_forall. intros j ?%in_seq. lia.
Qed.

Lemma order_for_free_policy Xs p : Forall is_law Xs -> legal (length (without_costs Xs)) [] p ->
  exists order, is_order Xs order /\ gain (without_costs Xs) 0 p <= V Xs order.
Proof.
  intros Laws (order & Distinct & Valid & Gain)%order_for_policy.
  2: unfold without_costs; now rewrite map_map, map_id.
  unfold without_costs in Valid. rewrite map_length in Valid. exists order. split; [easy|].
  rewrite V_value, <- value_free by now apply laws_of_all. unfold laws_of. rewrite map_map.
  now rewrite (map_ext _ _ (box_without_cost Xs)) in Gain.
Qed.
