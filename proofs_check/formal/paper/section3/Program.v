(** Section 3.4: the Santa Claus instance is feasible, and its solutions give new buckets. *)
From Exactstoch Require Export paper.section3.Values.

(** What it means to cover the instance of a guess. *)
Lemma covers_buckets Xs g share a : covers (machines g) (jobs Xs g) share a <->
  length a = length Xs /\ (forall i, In (Some i) a -> i < length (bases g))%nat /\
  forall i, (i < length (bases g))%nat -> (Nat.odd i = true -> length (jobs_of a i) <= 1)%nat /\
    share * delta_guess g i <= load Xs (jobs_of a i) (base_guess g i).
Proof.
  assert (Jobs : length (jobs Xs g) = length Xs) by apply map_length.
  assert (Count : length (machines g) = length (bases g))
    by (unfold machines; now rewrite map_length, seq_length).
  assert (Machine : forall i, (i < length (bases g))%nat -> nth_error (machines g) i =
    Some {| capacity := if Nat.odd i then Some 1%nat else None; demand := [delta_guess g i] |}).
  { intros. rewrite (nth_error_nth' _ (Build_machine None [])) by lia. unfold machines.
    now rewrite nth_map_seq. }
  assert (Load : forall i, length a = length Xs -> (i < length (bases g))%nat ->
    received (jobs Xs g) a i (fun j => nth 0 (nth i j []) 0%Q) = load Xs (jobs_of a i) (base_guess g i)).
  { intros i Length Bucket. rewrite received_jobs_of by lia. apply sum_ext. intros j [Job _]%in_jobs_of.
    unfold jobs. rewrite (nth_map_below _ Xs j []), (nth_map_below _ _ i 0%Q) by lia. apply Q2R_qexcess. }
  unfold covers. rewrite Jobs, Count. split; intros (Length & Range & Each); do 2 (split; [assumption|]).
  - intros i Bucket. destruct (Each i _ (Machine i Bucket)) as [Capacity Demand]. cbn [capacity demand] in *.
    rewrite received_count in Capacity by lia. rewrite <- Load by assumption. split; [|now apply Demand].
    intros Jump. rewrite Jump in Capacity. now apply INR_le, Capacity.
  - intros i m Found.
    assert (Bucket : (i < length (bases g))%nat) by (rewrite <- Count; apply nth_error_Some; congruence).
    rewrite Machine in Found by assumption. injection Found as <-. destruct (Each i Bucket).
    cbn [capacity demand]. split.
    + rewrite received_count by lia. destruct (Nat.odd i); intros c [= <-]. auto using le_INR.
    + intros [|[]] need [= <-]. now rewrite Load.
Qed.

Lemma in_after B j i count : (i < count)%nat -> In j (nth i B []) -> In j (after B count).
Proof. induction 1; intros; rewrite after_S; auto using in_or_app. Qed.

Lemma NoDup_parts {A} (l l' : list A) : NoDup (l ++ l') -> NoDup l /\ NoDup l'.
Proof.
  induction l as [|a l IH]; simpl; [auto using NoDup_nil|]. rewrite !NoDup_cons_iff, in_app_iff. tauto.
Qed.

Theorem lemma_3_2_holds : Section3.lemma_3_2.
Proof.
  intros Xs eps B g Laws ([Distinct Valid] & _ & Cut) (_ & Length & Near). apply covers_buckets.
  rewrite Length.
  split; [apply as_assignment_length|]. split; [apply as_assignment_range|]. intros i Bucket.
  assert (Apart : forall k, NoDup (nth k B [] ++ after B k)).
  { intros k. rewrite <- after_S. destruct (after_is_suffix B (S k)) as [earlier Order].
    rewrite Order in Distinct. now apply NoDup_parts in Distinct. }
  assert (Own : Permutation (jobs_of (as_assignment (length Xs) B) i) (nth i B [])).
  { apply jobs_of_as_assignment; [assumption|apply (NoDup_parts _ _ (Apart i))|now apply valid_bucket|].
    intros j k Here There. destruct (Nat.lt_total k i) as [|[|]]; [exfalso|assumption|exfalso].
    - apply (NoDup_app_disjoint _ _ j (Apart i)); eauto using in_after.
    - apply (NoDup_app_disjoint _ _ j (Apart k)); eauto using in_after. }
  unfold load. rewrite (Permutation_length Own), (sum_perm _ _ _ Own). split.
  - intros Jump. specialize (Cut i Bucket). now rewrite Jump in Cut.
  - pose proof (V_at_most Xs Laws _ (after B i) (base_guess g i) (valid_bucket Xs B i Valid)) as Rise.
    rewrite <- after_S in Rise. specialize (Near i Bucket). unfold rise, base_val, load in *. by_cases.
Qed.

Lemma instance_is_feasible Xs eps B g :
  Forall is_law Xs -> well_cut Xs eps B -> describes Xs eps B g -> is_feasible (machines g) (jobs Xs g).
Proof.
  intros Laws Cut Describes. split; [|eexists; now apply (lemma_3_2_holds Xs eps B)].
  destruct Describes as (_ & Length & Near). apply all_numbers_nonneg. split; apply Forall_map.
  - apply Forall_forall. intros i Bucket%in_seq. constructor; [apply Near; lia|constructor].
  - revert Laws. apply Forall_impl. intros X Law. apply Forall_map, Forall_forall. intros base _.
    constructor; [to_R; now apply excess_nonneg|constructor].
Qed.

Lemma final_order_of_jobs a m : let order := final_order (map (jobs_of a) (seq 0 m)) in
  NoDup order /\ forall j, In j order <-> exists i, (i < m)%nat /\ In j (jobs_of a i).
Proof.
  induction m as [|m [Distinct IH]]; cbv zeta; [split; [constructor|]; split; [easy|now intros (? & ? & _)]|].
  rewrite seq_S, map_app. cbn [map Nat.add]. rewrite final_order_snoc. split.
  - assert (Apart : forall j, In j (jobs_of a m) -> ~ In j (final_order (map (jobs_of a) (seq 0 m)))).
    { intros j [_ Here]%in_jobs_of (i & ? & [_ There]%in_jobs_of)%IH. rewrite Here in There. injection There.
      lia. }
    induction (jobs_of_distinct a m); simpl in *; [assumption|]. constructor; [|auto].
    intros []%in_app_or; [easy|]. eapply Apart; eauto.
  - intros j. rewrite in_app_iff, IH. split; [intros [|(i & ? & ?)]; eauto|].
    intros (i & ? & ?). destruct (Nat.eq_dec i m) as [->|]; [auto|]. right. exists i. split; [lia|easy].
Qed.

Theorem corollary_3_3_holds : Section3.corollary_3_3.
Proof.
  intros Xs eps g a Laws Some_bucket (Length & Range & Each)%covers_buckets. unfold place.
  set (filled := map _ a). set (m := length (bases g)) in *.
  assert (Filled : forall i j, In j (jobs_of filled i) <->
    (j < length Xs)%nat /\ match nth j a None with None => 0%nat | Some k => k end = i).
  { intros i j. rewrite in_jobs_of. unfold filled. rewrite map_length, Length.
    split; intros [Job Place]; (split; [assumption|]); rewrite (nth_map_below _ a j None) in * by lia;
      destruct (nth j a None); congruence. }
  destruct (final_order_of_jobs filled m) as [Distinct Members].
  assert (All : Permutation (final_order (map (jobs_of filled) (seq 0 m))) (seq 0 (length Xs))).
  { apply NoDup_Permutation; auto using seq_NoDup. intros j. rewrite Members, in_seq.
    split; [intros (i & _ & ?%Filled); lia|]. intros. eexists.
    split; [|apply Filled; split; [lia|reflexivity]].
    destruct (nth j a None) eqn:Place; [|unfold m; destruct (bases g); [easy|simpl; lia]].
    apply Range. rewrite <- Place. apply nth_In. lia. }
  split; [|now rewrite All, seq_length]. split; [split; [assumption|rewrite All; apply valid_all]|].
  rewrite map_length, seq_length. split; [reflexivity|]. intros i Bucket. rewrite nth_map_seq by assumption.
  destruct (Each i Bucket) as [Capacity Demand]. split.
  - intros Jump. rewrite <- (Capacity Jump) . apply NoDup_incl_length; [apply jobs_of_distinct|].
    intros j [Job Place]%Filled. apply in_jobs_of. destruct (nth j a None); subst i; [split; [lia|]|]; easy.
  - destruct (NoDup_completes _ (jobs_of_distinct a i) (jobs_of filled i)) as [others Others].
    { intros j [Job Place]%in_jobs_of. apply Filled. rewrite Place. lia. }
    rewrite <- (sum_perm _ _ _ Others), sum_app.
    enough (0 <= load Xs others (base_guess g i)) by (unfold load in *; lra). apply sum_nonneg.
    intros j Other.
    apply excess_nonneg, law_at, (Filled i); [assumption|]. rewrite <- Others. auto using in_or_app.
Qed.
