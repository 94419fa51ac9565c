(** Step 1: segments and classes, and the graph that is rounded. *)
From Exactstoch Require Export paper.section2.Rounding.

Lemma NoDup_flat_map {A B} (f : A -> list B) l : NoDup l -> (forall a, NoDup (f a)) ->
  (forall a a' b, In b (f a) -> In b (f a') -> a = a') -> NoDup (flat_map f l).
Proof.
  intros Distinct Parts Disjoint. induction Distinct as [|a l Fresh _ IH]; simpl; [constructor|].
  assert (Apart : forall b, In b (f a) -> ~ In b (flat_map f l)).
  { intros b Member (a' & ? & Other)%in_flat_map. now rewrite (Disjoint _ _ _ Member Other) in Fresh. }
  induction (Parts a); simpl in *; auto. constructor; auto. intros [|]%in_app_or; [|eapply Apart]; eauto.
Qed.

Lemma sum_concat {A} (f : A -> R) ls : sum f (concat ls) = sum (sum f) ls.
Proof. induction ls; simpl; rewrite ?sum_app; lra. Qed.

Lemma member_counts {A} (a : A) l : In a l -> 1 <= INR (length l).
Proof. destruct l; [easy|]. intros _. apply (le_INR 1). simpl. lia. Qed.

Section Classes.
Variable s : setting.

Lemma delta_value : Q2R (delta s) = / INR (K s).
Proof. unfold delta. to_R. lra. Qed.
Lemma xi_value : Q2R (xi s) = eps s / 2.
Proof. unfold xi. now to_R. Qed.
Lemma step_value : Q2R (step s) = eps s / T s.
Proof. unfold step. now to_R. Qed.
Lemma count_value y i C : Q2R (count y i C) = sum (fun j => y (i, j)) C.
Proof. unfold count. now to_R. Qed.
Lemma load_value y i d C : Q2R (load s y i d C) = sum (fun j => share s i d j * y (i, j)) C.
Proof. unfold load. to_R. apply sum_ext. intros. now to_R. Qed.
Lemma small_load_value q d : Q2R (small_load s q d) = INR (nth d (steps q) 0%nat) * step s.
Proof. unfold small_load. now to_R. Qed.

Lemma classes_partition : Permutation (concat (classes s)) (job_list s).
Proof.
  unfold classes. rewrite <- flat_map_concat_map. apply NoDup_Permutation; [|apply seq_NoDup|].
  - apply NoDup_flat_map; [apply NoDup_nodup|intros; apply NoDup_filter, seq_NoDup|].
    intros a a' j [_ First]%filter_In [_ Second]%filter_In. do 2 destruct same_type; congruence.
  - intros j. rewrite in_flat_map. split; [now intros (? & _ & [? _]%filter_In)|]. intros Job.
    exists (type_of s j). rewrite nodup_In, filter_In. destruct same_type; auto using in_map.
Qed.

Lemma class_jobs C j : In C (classes s) -> In j C -> In j (job_list s).
Proof. intros. rewrite <- classes_partition. apply in_concat. eauto. Qed.

Lemma class_distinct C : In C (classes s) -> NoDup C.
Proof. apply NoDup_concat_part. rewrite classes_partition. apply seq_NoDup. Qed.

Lemma by_classes f : sum f (job_list s) = sum (sum f) (classes s).
Proof. now rewrite <- (sum_perm _ _ _ classes_partition), sum_concat. Qed.

Lemma same_segment C i d j k : In C (classes s) -> In i (machine_list s) -> In d (dimension_list s) ->
  In j C -> In k C -> segment s (share s i d j) = segment s (share s i d k).
Proof.
  intros (type & <- & _)%in_map_iff Machine Dimension [_ J]%filter_In [_ K']%filter_In.
  assert (Same : type_of s j = type_of s k) by (do 2 destruct same_type; congruence).
  apply (ext_in_map Same (i, d)). now apply in_prod.
Qed.

Lemma job_edges i j : In (i, j) (edges (job_graph s)) <-> In i (machine_list s) /\ In j (job_list s).
Proof.
  unfold edges. simpl. rewrite <- flat_map_concat_map, in_flat_map.
  split; [now intros (? & ? & (? & [= <- <-] & ?)%in_map_iff)|]. intros []. exists j. rewrite in_map_iff.
  eauto.
Qed.

Lemma job_graph_bipartite : bipartite (job_graph s).
Proof.
  assert (Distinct : NoDup (edges (job_graph s))).
  { unfold edges. simpl. rewrite <- flat_map_concat_map. apply NoDup_flat_map; [apply seq_NoDup| |].
    - intros. apply injective_NoDup_map; [congruence|apply seq_NoDup].
    - intros ? ? ? (? & ? & _)%in_map_iff (? & ? & _)%in_map_iff. congruence. }
  split; auto. replace (concat _) with (flat_map (fun i =>
    map (pair i) (concat (classes s))) (machine_list s)).
  - apply NoDup_Permutation; auto; [apply NoDup_flat_map; [apply seq_NoDup| |]|].
    + intros. apply injective_NoDup_map; [congruence|]. rewrite classes_partition. apply seq_NoDup.
    + intros ? ? ? (? & ? & _)%in_map_iff (? & ? & _)%in_map_iff. congruence.
    + intros [i j]. rewrite job_edges, in_flat_map, <- classes_partition.
      split; [intros []; exists i; auto using in_map|now intros (? & ? & (? & [= <- <-] & ?)%in_map_iff)].
  - simpl. induction (machine_list s) as [|i l IH]; simpl; auto.
    now rewrite map_app, concat_app, IH, map_map, concat_map.
Qed.

Lemma pair_vertex i C : In i (machine_list s) -> In C (classes s) ->
  In (map (pair i) C) (vertices (job_graph s)).
Proof. intros. apply in_or_app. right. apply in_map_iff. exists (i, C). auto using in_prod. Qed.

Hypothesis Valid : valid s.

Lemma eps_range : 0 < eps s <= 1 / 2.
Proof. apply Valid. Qed.

Lemma delta_facts : 0 < delta s /\ delta s * INR (K s) = 1 /\ 1 <= INR (K s).
Proof.
  assert (1 <= INR (K s)) by apply (le_INR 1), Valid. rewrite delta_value.
  repeat split; [apply Rinv_0_lt_compat|field|]; lra.
Qed.

Lemma step_facts C : In C (classes s) -> 0 < step s /\ step s * T s = eps s /\ 1 <= T s.
Proof.
  intros Class%member_counts. pose proof eps_range. fold (T s) in Class. rewrite step_value.
  repeat split; [apply Rdiv_lt_0_compat|field|]; lra.
Qed.

Lemma share_range i d j : 0 <= share s i d j <= 1.
Proof.
  destruct Valid as (_ & _ & Needs & Loads). specialize (Loads j i d). unfold share. to_R.
  split; [apply Rmin_glb; [|lra]|apply Rmin_r]. destruct (Needs i d) as [| <-]; [apply le_divided; lra|].
  unfold Rdiv. rewrite Rinv_0. lra.
Qed.

Lemma divisions_spec fuel : forall ratio : Q, ratio <= (1 + eps s) ^ fuel -> let q :=
  divisions s fuel ratio in
  ratio <= (1 + eps s) ^ q /\ (q = 0%nat \/ 1 + eps s <= (1 + eps s) ^ q < (1 + eps s) * ratio).
Proof.
  pose proof eps_range. induction fuel as [|fuel IH]; intros ratio Enough; simpl; auto.
  destruct (qleb_spec ratio 1) as [Low|High]; [rewrite Q2R_1 in Low; auto|]. rewrite Q2R_1 in High.
  set (next := qdiv _ _). assert (Next : Q2R ratio = (1 + eps s) * next) by (unfold next; to_R; field; lra).
  simpl in *. destruct (IH next) as [Below [Zero|]]; [nra|rewrite Zero in *|]; simpl in *; (split; [|right]);
    nra.
Qed.

(** The fuel is enough, by Bernoulli's inequality. *)
Lemma segment_spec (x : Q) : 0 <= x -> let top := (1 + eps s) ^ segment s x * delta s in
  x <= top /\ (segment s x = 0%nat \/ (1 + eps s) * delta s <= top < (1 + eps s) * x).
Proof.
  intros Sign. pose proof eps_range. destruct delta_facts as [? _]. unfold segment. set (ratio := qdiv x _).
  assert (Ratio : Q2R x = ratio * delta s) by (unfold ratio; to_R; field; lra). set (fuel := S _).
  destruct (divisions_spec fuel ratio) as [Below Above].
  - eapply Rle_trans; [|apply poly; lra]. unfold fuel. rewrite S_INR.
    destruct (floor_nat_spec (qdiv ratio (eps s))) as [_ Next%Rlt_le]; [to_R; apply le_divided; nra|].
    rewrite Q2R_qdiv in Next. apply divided_le in Next; lra.
  - cbv zeta. rewrite Ratio. split; [nra|]. destruct Above; [auto|right; nra].
Qed.

Lemma small_shares i d C : small s i d C = true <-> forall j, In j C -> share s i d j <= delta s.
Proof.
  unfold small. rewrite forallb_forall. split; intros H j ?%H; [now to_R|].
  destruct (qleb_spec (share s i d j) (delta s)); [auto|lra].
Qed.

Lemma large_shares i d C : In i (machine_list s) -> In d (dimension_list s) -> In C (classes s) ->
  small s i d C = false ->
  exists least, delta s <= least /\ forall j, In j C -> least <= share s i d j <= (1 + eps s) * least.
Proof.
  intros Machine Dimension Class Large. pose proof eps_range.
  assert (exists k, In k C /\ delta s < share s i d k) as (k & Member & Above).
  { apply NNPP. intros None. apply not_true_iff_false in Large. apply Large, small_shares. intros.
    apply Rnot_lt_le. eauto. }
  destruct (segment s (share s i d k)) as [|q] eqn:Segment.
  - destruct (segment_spec (share s i d k)) as [Top _]; [apply share_range|]. rewrite Segment in Top. lra.
  - exists ((1 + eps s) ^ q * delta s).
    assert (Each : forall j, In j C -> delta s <= (1 + eps s) ^ q * delta s <= share s i d j /\
      share s i d j <= (1 + eps s) * ((1 + eps s) ^ q * delta s)).
    { intros j J. pose proof (segment_spec (share s i d j) (proj1 (share_range _ _ _))) as Top.
      rewrite (same_segment C i d j k), Segment in Top by assumption. simpl in Top.
      destruct Top as [? [|]]; [easy|].
      nra. }
    split; [apply (Each k Member)|]. intros j ?%Each. lra.
Qed.
End Classes.
