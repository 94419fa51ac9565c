(** A hazard h is safe for some trials if P(N = r - 1) < h P(N < r). It stays safe when a chance falls,
    because P(N < i) is log-concave in i. *)
From Exactstoch Require Export common.Trials common.Balanced.

Definition fewer (ps : list R) : nat -> R := after ps (sums at_one).

Lemma fewer_sums ps : fewer ps = sums (count_law ps).
Proof. symmetry. now apply sums_after. Qed.

Lemma fewer_rises ps i : chances ps -> 0 <= fewer ps (pred i) <= fewer ps i.
Proof.
  intros Sign%count_law_nonneg. rewrite fewer_sums, (sums_pred _ i) by apply after_0.
  pose proof (sums_nonneg _ Sign (pred i)). specialize (Sign i). lra.
Qed.

Lemma fewer_log_concave ps : chances ps -> forall i j, (i <= j)%nat ->
  fewer ps (pred i) * fewer ps (S j) <= fewer ps i * fewer ps j.
Proof.
  assert (Zero : forall ps, fewer ps 0 = 0) by (intros; apply after_0).
  induction 1 as [|p ps Chance Chances IH]; (intros [|i] j Order; [simpl pred; rewrite Zero; lra|]);
    (destruct j as [|j]; [lia|]).
  { assert (One : forall k, fewer [] (S k) = 1) by (induction k; unfold fewer in *; simpl in *; lra).
    pose proof (fewer_rises [] (S i) (Forall_nil _)). rewrite !One in *. lra. }
  unfold fewer in *. rewrite !after_cons. cbn [pred]. set (c := after ps _) in *.
  pose proof (IH (S i) (S j) Order) as Stay. pose proof (IH i j ltac:(lia)) as Rise.
  pose proof (IH i (S j) ltac:(lia)) as Wide. assert (Near : c i * c (S j) <= c (S i) * c j).
  { destruct (Nat.eq_dec i j) as [->|]; [lra|]. apply (IH (S i) j). lia. }
  apply (Rmult_le_compat_l ((1 - p) * (1 - p))) in Stay; [|clear - Chance; nra].
  apply (Rmult_le_compat_l (p * p)) in Rise; [|clear - Chance; nra].
  pose proof (Rmult_le_compat_l (p * (1 - p)) _ _ ltac:(clear - Chance; nra) (Rle_trans _ _ _ Wide Near)).
  cbn [pred] in *. lra.
Qed.

(** Above the cap, the chances [ps] are no higher than as many of [highest]. *)
Definition no_higher (cap : R) (highest ps : list R) : Prop :=
  forall t, cap <= t -> sum (beyond t) ps <= sum (beyond t) highest.

Lemma beyond_range t p : 0 <= beyond t p <= 1.
Proof. unfold beyond. by_cases. Qed.

Lemma none_beyond t ps : Forall (fun p => p <= t) ps -> sum (beyond t) ps = 0.
Proof. induction 1; simpl; [|unfold beyond at 1]; by_cases. Qed.

Lemma some_beyond t ps : 0 <= sum (beyond t) ps.
Proof. apply sum_nonneg. intros. apply beyond_range. Qed.

Section Safe.
Variables (h : R) (r : nat).
Hypothesis Hazard : 0 < h <= 1.

Definition safe (ps : list R) : Prop := count_law ps r < h * fewer ps r.

Lemma safe_perm ps qs : Permutation ps qs -> safe ps -> safe qs.
Proof. intros Same. unfold safe, count_law, fewer. now rewrite !(after_perm _ _ _ Same). Qed.

Lemma safe_lower p q ps : chances ps -> 0 <= p <= q -> q <= 1 -> safe (q :: ps) -> safe (p :: ps).
Proof.
  intros Chances Order One. assert (Law : forall ps, count_law ps r = fewer ps r - fewer ps (pred r)).
  { intros. rewrite fewer_sums, (sums_pred _ r) by apply after_0. ring. }
  unfold safe. rewrite !Law. pose proof (fewer_rises ps r Chances) as Top.
  pose proof (fewer_rises ps (pred r) Chances) as Next.
  assert (Concave : fewer ps (pred (pred r)) * fewer ps r <= fewer ps (pred r) * fewer ps (pred r)).
  { destruct r as [|i]; [apply Rle_refl|now apply (fewer_log_concave ps Chances i i)]. }
  unfold fewer in *. rewrite !after_cons. clear Law. revert Top Next Concave.
  generalize (after ps (sums at_one) r), (after ps (sums at_one) (pred r)),
    (after ps (sums at_one) (pred (pred r))).
  intros A B C Top Next Concave Safe. set (u := B - (1 - h) * A). set (v := C - (1 - h) * B).
  assert (Mixed : 0 < (1 - q) * u + q * v) by (unfold u, v; lra).
  assert (Positive : 0 < u).
  { apply Rnot_le_lt. intros U. assert (V : 0 < v) by (clear - U Mixed Order One; nra).
    assert (0 < A) by (unfold v in V; clear - V Top Next Hazard; nra).
    assert (0 < v * A) by now apply Rmult_lt_0_compat. assert (u * B <= 0) by (clear - U Top; nra).
    unfold u, v in *. lra. }
  enough (0 < (1 - p) * u + p * v) by (unfold u, v in *; lra).
  clearbody u v. clear - Mixed Positive Order. destruct (Rle_dec u v); nra.
Qed.

Lemma safe_all_lower ps qs : Forall2 (fun p q => 0 <= p <= q /\ q <= 1) ps qs ->
  forall more, chances more -> safe (qs ++ more) -> safe (ps ++ more).
Proof.
  induction 1 as [|p q ps qs [Order One] Rest IH]; intros more Chances Safe; [assumption|].
  apply (safe_perm _ _ (Permutation_sym (Permutation_middle _ _ _))), IH; [constructor; [lra|assumption]|].
  apply (safe_perm _ _ (Permutation_middle _ _ _)), safe_lower with q; auto. apply Forall_app.
  split; [|assumption]. clear - Rest. induction Rest; constructor; [lra|assumption].
Qed.

Theorem safe_no_higher cap highest : 0 <= cap <= 1 -> falling (fun p => p) highest -> chances highest ->
  forall ps more, chances ps -> chances more -> (length ps <= length highest)%nat ->
    no_higher cap highest ps ->
  safe (map (Rmax cap) (firstn (length ps) highest) ++ more) -> safe (ps ++ more).
Proof.
  intros Cap. induction 1 as [|a highest _ IH Lower]; intros Highest ps more Chances More Length Below Safe.
  { destruct ps; [assumption|easy]. }
  pose proof (sort_perm (fun p q => if Rle_dec q p then true else false) ps) as Sorted.
  assert (Falling : falling (fun p => p) (sort (fun p q => if Rle_dec q p then true else false) ps)).
  { apply sort_falling. intros. destruct Rle_dec; lra. }
  destruct (sort _ ps) as [|p rest]; [now apply Permutation_sym, Permutation_nil in Sorted as ->|].
  apply StronglySorted_inv in Falling as [_ Greatest]. unfold chances in Chances. rewrite Sorted in Chances.
  rewrite (Permutation_length Sorted) in *. inversion_clear Chances as [|? ? Chance Rest].
  inversion_clear Highest as [|? ? First Others].
  assert (Counts : forall t, cap <= t -> beyond t p + sum (beyond t) rest
    <= beyond t a + sum (beyond t) highest).
  { intros t Level%Below. now rewrite (sum_perm _ _ _ Sorted) in Level. }
  assert (Order : p <= Rmax cap a).
  { specialize (Counts _ (Rmax_l cap a)). pose proof (some_beyond (Rmax cap a) rest).
    rewrite (none_beyond _ highest) in Counts by (revert Lower; apply Forall_impl; intros; by_cases).
    pose proof (Rmax_r cap a). unfold beyond at 1 3 in Counts. repeat destruct Rle_dec; lra. }
  apply (safe_perm (rest ++ p :: more)); [now rewrite Sorted, <- Permutation_middle|].
  apply IH; auto; [now constructor|simpl in Length; lia|..].
  - intros t Level%Counts. destruct (Rle_dec p t) as [Under|Over].
    + rewrite none_beyond; [apply some_beyond|]. revert Greatest. apply Forall_impl. intros. lra.
    + pose proof (beyond_range t a). unfold beyond at 1 in Level. destruct Rle_dec; lra.
  - apply (safe_perm _ _ (Permutation_middle _ _ _)), safe_lower with (Rmax cap a); auto; [|lra|by_cases].
    apply Forall_app. split; [|assumption]. rewrite <- (firstn_skipn (length rest) highest) in Others.
    apply Forall_app in Others as [Others _]. apply Forall_map. revert Others. apply Forall_impl. intros.
    by_cases.
Qed.

End Safe.
