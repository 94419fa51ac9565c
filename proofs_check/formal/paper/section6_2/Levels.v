(** The expected sum of the r largest values, level by level. *)
From Exactstoch Require Export paper.section6_2.Trials common.Laws.

Lemma top_sum_none vs : top_sum 0 vs = 0.
Proof. now destruct vs. Qed.

Lemma top_sum_grows vs : forall r, 0 <= top_sum r vs <= top_sum (S r) vs.
Proof.
  induction vs as [|v vs IH]; intros r; [simpl; lra|]. pose proof (IH r).
  destruct r as [|r]; [|pose proof (IH r)]; simpl; by_cases.
Qed.

Lemma top_sum_perm vs ws : Permutation vs ws -> forall r, top_sum r vs = top_sum r ws.
Proof.
  induction 1 as [|v vs ws _ IH|v w vs|]; [auto| | |congruence].
  - intros [|r]; simpl; now rewrite ?IH.
  - intros [|[|r]]; simpl; rewrite ?top_sum_none; by_cases.
Qed.

Lemma top_sum_next v vs : 0 <= v -> (forall w, In w vs -> w <= v) -> forall r,
  top_sum (S r) vs <= v + top_sum r vs.
Proof.
  intros Sign. induction vs as [|w vs IH]; simpl; intros Largest r; [lra|].
  pose proof (Largest w (or_introl eq_refl)).
  specialize (IH (fun x H => Largest x (or_intror H))). pose proof (IH r).
  destruct r as [|r]; [rewrite top_sum_none in *|pose proof (IH r)]; by_cases.
Qed.

Lemma largest_first {A} (f : A -> R) l : l = [] \/ exists a rest, Permutation l (a :: rest) /\ forall b,
  In b rest -> f b <= f a.
Proof.
  induction l as [|c l [->|(a & rest & Same & Largest)]]; auto; right; [now exists c, []|].
  destruct (Rle_dec (f c) (f a)); [exists a, (c :: rest)|exists c, (a :: rest)]; rewrite Same.
  - split; [constructor|intros b [<-|]; auto].
  - split; auto. intros b [<-|?%Largest]; lra.
Qed.

Definition monotone (g : R -> R) : Prop := forall v w, v <= w -> 0 <= g v <= g w.

(** The same values are the largest after any monotone map. *)
Lemma top_values r : forall vs, exists best, forall g, monotone g -> top_sum r (map g vs) = sum g best.
Proof.
  induction r as [|r IH]; intros vs; [exists []; intros; apply top_sum_none|].
  destruct (largest_first (fun v => v) vs) as [->|(v & rest & Same & Largest)]; [now exists []|].
  destruct (IH rest) as [best Best]. exists (v :: best). intros g Monotone.
  rewrite (top_sum_perm _ _ (Permutation_map g Same)). simpl. rewrite <- Best by assumption.
  apply Rmax_left, top_sum_next; [apply (Monotone v v); lra|]. intros ? (w & <- & ?)%in_map_iff.
  now apply Monotone, Largest.
Qed.

Lemma expectation_le Xs : Forall is_law Xs -> forall f h, (forall vs, f vs <= h vs) ->
  expectation Xs f <= expectation Xs h.
Proof. induction 1; simpl; auto using E_mono. Qed.
Lemma expectation_ext Xs : forall f h, (forall vs, f vs = h vs) -> expectation Xs f = expectation Xs h.
Proof. induction Xs; simpl; auto using E_ext. Qed.
Lemma expectation_plus Xs : forall f h, expectation Xs (fun vs =>
  f vs + h vs) = expectation Xs f + expectation Xs h.
Proof. induction Xs; simpl; intros; [|rewrite <- E_plus]; auto using E_ext. Qed.
Lemma expectation_scale c Xs : forall f, expectation Xs (fun vs => c * f vs) = c * expectation Xs f.
Proof. induction Xs; simpl; intros; [|rewrite <- E_scale]; auto using E_ext. Qed.
Lemma expectation_const c Xs : Forall is_law Xs -> expectation Xs (fun _ => c) = c.
Proof. induction 1 as [|X Xs ? _ IH]; simpl; [|rewrite IH]; auto using E_const. Qed.

Definition reach (t : R) (X : law) : R := E X (fun v => one_if (t <= v)).

Lemma tail_range t X : is_law X -> 0 <= reach t X <= 1.
Proof. split; [apply E_at_least|apply E_at_most]; auto; intros; apply one_if_range. Qed.

Lemma E_split t X a b : is_law X -> E X (fun v =>
  one_if (t <= v) * a + (1 - one_if (t <= v)) * b) = reach t X * a + (1 - reach t X) * b.
Proof.
  intros Law. transitivity (E X (fun v => b + (a - b) * one_if (t <= v))); [apply E_ext; intros; ring|].
  rewrite E_plus, E_const, E_scale by assumption. unfold reach. ring.
Qed.

(** The height of v on a staircase of N steps. *)
Definition stairs (step : R) (N : nat) (v : R) : R :=
  sum (fun d => step * one_if (INR d * step <= v)) (seq 1 N).

Lemma stairs_spec step N v : 0 < step ->
  Rmin (Rmax v 0) (INR N * step) - step <= stairs step N v <= Rmin (Rmax v 0) (INR N * step) /\
  (INR N * step <= v -> stairs step N v = INR N * step).
Proof.
  intros Step. unfold stairs. induction N as [|N IH]; [simpl; by_cases|]. rewrite seq_S, sum_app.
  cbn [sum plus].
  rewrite S_INR. assert (0 <= INR N * step) by (pose proof (pos_INR N); nra). destruct IH as [? Full].
  destruct (Rle_dec (INR N * step) v) as [Above|]; [specialize (Full Above)|clear Full]; all_cases; by_cases.
Qed.

Lemma steps_monotone step l : 0 < step -> monotone (fun v =>
  sum (fun d => step * one_if (INR d * step <= v)) l).
Proof. intros ? v w ?. induction l; simpl; all_cases; lra. Qed.

Section Top.
Variables (r : nat) (Xs : list law).
Hypothesis Laws : Forall is_law Xs.

Definition top_of (g : R -> R) : R := expectation Xs (fun vs => top_sum r (map g vs)).

Lemma top_positive : expectation Xs (top_sum r) = top_of (fun v => Rmax v 0).
Proof.
  apply expectation_ext. intros vs. generalize r. induction vs as [|v vs IH]; intros [|n]; simpl; auto.
  rewrite <- !IH. pose proof (top_sum_grows vs n). by_cases.
Qed.

Lemma top_le g h c : 0 <= c -> (forall v, g v <= h v + c) -> top_of g <= top_of h + INR r * c.
Proof.
  intros Sign Close. unfold top_of. rewrite <- (expectation_const (INR r * c) Xs Laws), <- expectation_plus.
  apply expectation_le; auto. intros vs. generalize r.
  induction vs as [|v vs IH]; intros n; [pose proof (pos_INR n); simpl; nra|].
  destruct n as [|n]; [simpl; lra|].
  pose proof (IH n). specialize (IH (S n)). specialize (Close v). cbn [map top_sum]. rewrite S_INR in *.
  by_cases.
Qed.

Lemma top_plus g h : monotone g -> monotone h -> top_of (fun v => g v + h v) = top_of g + top_of h.
Proof.
  intros G H. unfold top_of. rewrite <- expectation_plus. apply expectation_ext. intros vs.
  destruct (top_values r vs) as [best Best]. rewrite !Best; auto using sum_plus.
  intros v w Order. specialize (G v w Order). specialize (H v w Order). lra.
Qed.

Lemma top_all g : (forall v, 0 <= g v) -> top_of g <= sum (fun X => E X g) Xs.
Proof.
  intros Sign. apply Rle_trans with (expectation Xs (sum g)).
  - apply expectation_le; auto. intros vs. generalize r. induction vs as [|v vs IH]; intros n; [simpl; lra|].
    specialize (Sign v). pose proof (IH n).
    destruct n as [|n]; [rewrite top_sum_none in *|specialize (IH n)]; simpl; by_cases.
  - induction Laws as [|X rest Law Rest IH]; simpl; [lra|].
    rewrite <- (E_const X (sum _ rest) Law), <- E_plus.
    apply E_mono; auto. intros v. rewrite expectation_plus, expectation_const by assumption.
    apply Rplus_le_compat_l, IH, Rest.
Qed.

Lemma top_level t width : 0 <= width -> top_of (fun v =>
  width * one_if (t <= v)) = width * trials r (map (reach t) Xs) 0.
Proof.
  intros Width. set (count := sum (fun v => one_if (t <= v))).
  assert (Counted : forall n, trials r (map (reach t) Xs) n = expectation Xs (fun vs =>
    Rmin (INR n + count vs) (INR r))).
  { induction Laws as [|X rest Law Rest IH]; intros n; simpl; [now rewrite Rplus_0_r|].
    rewrite Rplus_comm, <- E_split, !IH by assumption. apply E_ext. intros v _ _. rewrite S_INR.
    unfold count. cbn [sum]. all_cases; ring_simplify; apply expectation_ext; intros; f_equal; ring. }
  rewrite Counted, <- expectation_scale. apply expectation_ext. intros vs. simpl INR. rewrite Rplus_0_l.
  clear Counted.
  assert (Whole : forall ws, exists c, count ws = INR c).
  { induction ws as [|w ws [c IH]]; [now exists 0%nat|]. unfold count in *. simpl.
    all_cases; [exists (S c); rewrite S_INR|exists c]; lra. }
  unfold count in *. generalize r.
  induction vs as [|v vs IH]; intros n; [pose proof (pos_INR n); simpl; by_cases|].
  destruct (Whole vs) as [c Count]. pose proof (pos_INR c).
  destruct n as [|n]; [simpl; rewrite Rmin_right; all_cases; lra|].
  cbn [map top_sum]. rewrite !IH, <- Rmult_plus_distr_l, RmaxRmult, S_INR by assumption. f_equal. cbn [sum].
  all_cases; by_cases.
Qed.

Lemma top_stairs step N : 0 < step ->
  top_of (stairs step N) = sum (fun d => step * trials r (map (reach (INR d * step)) Xs) 0) (seq 1 N).
Proof.
  intros Step. unfold stairs. induction (seq 1 N) as [|d l IH]; simpl.
  - transitivity (top_of (fun v => 0 * one_if (0 <= v))); [|rewrite top_level; lra].
    apply expectation_ext. intros. f_equal. apply map_ext. intros. ring.
  - rewrite top_plus, IH, top_level; auto using steps_monotone; [lra|]. intros v w ?. all_cases; lra.
Qed.

Lemma top_by_threshold t : 0 <= t -> expectation Xs (top_sum r) <= INR r * t + sum (fun X => excess X t) Xs.
Proof.
  intros Sign. rewrite top_positive.
  eapply Rle_trans; [apply (top_le _ (fun v => Rmax (v - t) 0) t Sign); intros; by_cases|].
  pose proof (top_all (fun v => Rmax (v - t) 0) (fun v => Rmax_r _ _)). unfold excess. lra.
Qed.

Lemma top_nonneg g : 0 <= top_of g.
Proof. rewrite <- (expectation_const 0 Xs Laws). apply expectation_le; auto. intros. apply top_sum_grows. Qed.
End Top.

(** Either the first variable reaches t and is kept, or the others have all r places. *)
Lemma top_first r X Xs g t : (0 < r)%nat -> is_law X -> Forall is_law Xs ->
  E X (fun v => one_if (t <= v) * g v) + (1 - reach t X) * top_of r Xs g <= top_of r (X :: Xs) g.
Proof.
  intros Kept Law Laws. pose proof (E_split t X 0 (top_of r Xs g) Law) as Split.
  rewrite Rmult_0_r, Rplus_0_l in Split.
  rewrite <- Split, <- E_plus. apply E_mono; auto. intros v. destruct r as [|r]; [lia|].
  all_cases; ring_simplify.
  - rewrite <- (expectation_const (g v) Xs Laws) at 1. apply expectation_le; auto. intros vs.
    pose proof (top_sum_grows (map g vs) r). simpl. by_cases.
  - apply expectation_le; auto. intros. apply Rmax_r.
Qed.

(** Values rarely reach t, so they rarely do so together, and their excesses nearly add up. *)
Lemma rare_excesses r t Xs : (0 < r)%nat -> 0 < t -> Forall is_law Xs -> exists none, 0 <= none <= 1 /\
  t * (1 - none) <= top_of r Xs (fun v => Rmax v 0) /\
  none * sum (fun X => excess X t) Xs <= top_of r Xs (fun v => Rmax (v - t) 0).
Proof.
  intros Kept Top. induction 1 as [|X Xs Law Laws (none & Range & Rare & Excess)];
    [exists 1; unfold top_of; simpl; lra|].
  pose proof (tail_range t X Law). pose proof (excess_nonneg X t Law). exists ((1 - reach t X) * none).
  assert (0 <= (1 - reach t X) * none <= 1) by nra. split; auto.
  split; (eapply Rle_trans; [|apply (top_first r X Xs _ t); auto]).
  - enough (t * reach t X <= E X (fun v => one_if (t <= v) * Rmax v 0)) by nra.
    unfold reach. rewrite <- E_scale. apply E_mono; auto. intros. all_cases; by_cases.
  - enough (excess X t <= E X (fun v => one_if (t <= v) * Rmax (v - t) 0)) by (simpl; nra).
    apply E_mono; auto. intros. all_cases; by_cases.
Qed.

(** Steps 1 and 2 of docs/schemes/top-r.md. *)
Lemma discretisation r step N Xs : (0 < r)%nat -> 0 < step -> (0 < N)%nat -> Forall is_law Xs ->
  let top := INR N * step in let M := expectation Xs (top_sum r) in
  let below := top_of r Xs (stairs step N) in let above := sum (fun X => excess X top) Xs in
  M <= below + above + INR r * step /\ below + (1 - M / top) * above <= M.
Proof.
  intros Kept Step Levels%lt_0_INR Laws top M below above. assert (Top : 0 < top) by (unfold top; nra).
  set (over := fun v => Rmax (v - top) 0).
  assert (Split : top_of r Xs (fun v => stairs step N v + over v) = below + top_of r Xs over).
  { apply top_plus; [now apply steps_monotone|intros v w ?; unfold over; by_cases]. }
  assert (Close : forall v, Rmax v 0 - step <= stairs step N v + over v <= Rmax v 0).
  { intros v. destruct (stairs_spec step N v Step) as [Near _]. fold top in Near. unfold over. by_cases. }
  unfold M. rewrite top_positive. split.
  - eapply Rle_trans; [apply (top_le r Xs Laws _ (fun v => stairs step N v + over v) step); [lra|]|].
    + intros v. specialize (Close v). lra.
    + pose proof (top_all r Xs Laws over (fun v => Rmax_r _ _) : _ <= above). lra.
  - destruct (rare_excesses r top Xs Kept Top Laws) as (none & _ & Rare & Excess). fold above over in Excess.
    assert (0 <= above) by (apply sum_nonneg; intros; eapply excess_nonneg, Forall_forall; eauto).
    rewrite Rmult_comm in Rare. apply le_divided in Rare; auto.
    assert (top_of r Xs (fun v => stairs step N v + over v) <= top_of r Xs (fun v => Rmax v 0) + INR r * 0).
    { apply top_le; auto; [lra|]. intros v. specialize (Close v). lra. }
    nra.
Qed.
