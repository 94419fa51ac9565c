(** E min(N, r), where N counts the successes of independent trials. *)
From Exactstoch Require Export paper.section2.Counting.

Definition chances (ps : list R) : Prop := Forall (fun p => 0 <= p <= 1) ps.
Notation mass := (sum (fun p : R => p)).

Lemma chances_map {A} (f : A -> R) l : (forall a, In a l -> 0 <= f a <= 1) -> chances (map f l).
Proof. intros. now apply Forall_map, Forall_forall. Qed.

Lemma mass_nonneg ps : chances ps -> 0 <= mass ps.
Proof. induction 1; simpl; lra. Qed.

Section Trials.
Variable r : nat.

(** n successes are in hand. *)
Fixpoint trials (ps : list R) (n : nat) : R :=
  match ps with [] => Rmin (INR n) (INR r) | p :: rest => (1 - p) * trials rest n + p * trials rest (S n) end.

Lemma trials_perm ps qs : Permutation ps qs -> forall n, trials ps n = trials qs n.
Proof. induction 1; intros n; cbn [trials]; [auto|now rewrite !IHPermutation|ring|congruence]. Qed.

Lemma trials_shape ps : chances ps -> forall n,
  0 <= trials ps n <= INR r /\
  0 <= trials ps (S (S n)) - trials ps (S n) <= trials ps (S n) - trials ps n /\
  trials ps (S n) - trials ps n <= trials [] (S n) - trials [] n <= 1.
Proof.
  assert (Start : forall n, 0 <= trials [] n <= INR r /\
    0 <= trials [] (S (S n)) - trials [] (S n) <= trials [] (S n) - trials [] n /\
      trials [] (S n) - trials [] n <= 1).
  { intros n. cbn [trials]. rewrite !S_INR. pose proof (pos_INR n). pose proof (pos_INR r). by_cases. }
  induction 1 as [|p ps Chance _ IH]; intros n; specialize (Start n); [lra|].
  pose proof (IH n). pose proof (IH (S n)). clear IH. set (none := trials []) in *. cbn [trials].
  repeat split; nra.
Qed.

(** Scaling every chance by c keeps c of the value. *)
Lemma thinning c ps : 0 <= c <= 1 -> chances ps -> forall n,
  c * trials ps n + (1 - c) * trials [] n <= trials (map (Rmult c) ps) n.
Proof.
  intros Scale. induction 1 as [|p ps Chance Rest IH]; intros n; [simpl; lra|].
  destruct (trials_shape ps Rest n) as (_ & _ & Gain & _). pose proof (IH n) as Miss.
  pose proof (IH (S n)) as Hit.
  set (none := trials []) in *. cbn [map trials]. assert (0 <= c * p <= 1) by nra.
  apply (Rmult_le_compat_l (1 - c * p)) in Miss; [|lra]. apply (Rmult_le_compat_l (c * p)) in Hit; [|lra].
  apply (Rmult_le_compat_l (c * p * (1 - c))) in Gain; [lra|nra].
Qed.

(** The variance of N is at most its mean. *)
Lemma second_moment a b c z ps : 0 <= c -> (forall n, a + b * INR n - c * (INR n - z) ^ 2 <= trials [] n) ->
  chances ps -> forall n, a + b * (INR n + mass ps) - c * ((INR n + mass ps - z) ^ 2 + mass ps) <=
    trials ps n.
Proof.
  intros Sign Below. induction 1 as [|p ps Chance _ IH]; intros n; [specialize (Below n); simpl in *; lra|].
  pose proof (IH n) as Miss. pose proof (IH (S n)) as Hit. rewrite S_INR in Hit. cbn [trials sum].
  apply (Rmult_le_compat_l (1 - p)) in Miss; [|lra]. apply (Rmult_le_compat_l p) in Hit; [|lra].
  assert (0 <= c * (p * p)) by (apply Rmult_le_pos; nra). lra.
Qed.

Lemma crowded eps ps : chances ps -> 0 < eps -> 2 * INR r <= mass ps -> 4 <= eps * mass ps ->
  (1 - eps) * INR r <= trials ps 0.
Proof.
  intros Chances Eps Twice Many. pose proof (pos_INR r). set (mean := mass ps) in *. assert (0 < mean) by nra.
  set (c := 4 / mean ^ 2). assert (Rate : c * mean ^ 2 = 4) by (unfold c; field; lra). clearbody c.
  assert (0 <= c) by nra.
  eapply Rle_trans; [|apply (second_moment (INR r) 0 (INR r * c) mean); auto; [nra|]].
  - fold mean. simpl INR. assert (c * mean <= eps) by nra. nra.
  - intros n. cbn [trials]. pose proof (pos_INR n). pose proof (pow2_ge_0 (INR n - mean)). unfold Rmin.
    destruct Rle_dec.
    + assert (mean ^ 2 <= 4 * (INR n - mean) ^ 2) by nra. assert (1 <= c * (INR n - mean) ^ 2) by nra. nra.
    + assert (0 <= c * (INR n - mean) ^ 2) by nra. nra.
Qed.

Lemma with_room d ps : chances ps -> 0 < d -> mass ps + d <= INR r ->
  mass ps * (1 - / (4 * d)) <= trials ps 0.
Proof.
  intros Chances Gap Room. set (c := / (4 * d)). assert (Rate : c * (4 * d) = 1) by (unfold c; field; lra).
  clearbody c.
  assert (0 < c) by nra. eapply Rle_trans; [|apply (second_moment 0 1 c (mass ps)); auto; [lra|]];
    [simpl; lra|].
  intros n. cbn [trials]. set (x := INR n - mass ps). pose proof (pow2_ge_0 x). apply Rmin_glb; [nra|].
  assert (0 <= c * (x - 2 * d) ^ 2) by (apply Rmult_le_pos; [lra|apply pow2_ge_0]).
  apply (f_equal (Rmult (x - d))) in Rate. unfold x in *. lra.
Qed.

(** The trials qs are worth as much as ps, but for this cost. *)
Definition replaces (cost : R) (qs ps : list R) : Prop := forall n, trials ps n <= trials qs n + cost.

Lemma replaces_cons cost u q p qs ps : replaces cost qs ps -> chances qs -> 0 <= p <= 1 -> 0 <= u ->
  p <= q + u ->
  replaces (cost + u) (q :: qs) (p :: ps).
Proof.
  intros Rest Chances Chance Sign Close n. pose proof (Rest n). pose proof (Rest (S n)).
  pose proof (trials_shape qs Chances n). cbn [trials].
  assert ((p - q) * (trials qs (S n) - trials qs n) <= u) by (destruct (Rle_dec p q); nra). nra.
Qed.

Lemma replaces_map {A} (q p : A -> R) l : (forall a, In a l -> 0 <= p a <= q a /\ q a <= 1) ->
  replaces 0 (map q l) (map p l).
Proof.
  induction l as [|a l IH]; simpl; intros H; [intros n; lra|]. pose proof (H a (or_introl eq_refl)).
  rewrite <- (Rplus_0_r 0). apply replaces_cons; auto; try lra. apply chances_map. intros b ?.
  destruct (H b); auto. lra.
Qed.

(** Trials with a total chance of t can stand in for one of chance t / (1 + t). This takes the place of the
    Poisson counts of docs/schemes/top-r.md. *)
Lemma take_mass qs : chances qs -> forall t, 0 <= t <= mass qs ->
  exists a rest, chances (a :: rest) /\ mass rest = mass qs - t /\ (1 - a) * (1 + t) <= 1 /\
    replaces 0 qs (a :: rest).
Proof.
  induction 1 as [|q qs Chance Rest IH]; simpl; intros t Range.
  - exists 0, []. split; [repeat constructor; lra|]. repeat split; [simpl; lra..|intros n; cbn [trials]; lra].
  - destruct (Rle_dec t q).
    + exists t, (q - t :: qs). split; [repeat (constructor; [lra|]); auto|]. repeat split; [simpl; lra|nra|].
      intros n. destruct (trials_shape qs Rest n) as (_ & [_ Concave] & _). cbn [trials].
      apply (Rmult_le_compat_l (t * (q - t))) in Concave; [lra|nra].
    + destruct (IH (t - q)) as (a & rest & [A Others]%Forall_cons_iff & Mass & Likely & Replaces); [lra|].
      exists (q + a - q * a), rest. split; [constructor; auto; nra|]. repeat split; [lra| |].
      * assert ((1 - q) * (1 + t) <= 1 + (t - q)) by nra. nra.
      * intros m. destruct (trials_shape rest Others m) as (_ & [Gain _] & _).
        pose proof (Replaces m) as Miss. pose proof (Replaces (S m)) as Hit. cbn [trials] in *.
        apply (Rmult_le_compat_l (1 - q)) in Miss; [|lra]. apply (Rmult_le_compat_l q) in Hit; [|lra].
        apply (Rmult_le_compat_l (q * a)) in Gain; [lra|nra].
Qed.

Lemma replaces_light eps ps : 0 < eps < 1 -> Forall (fun p => 0 <= p <= eps) ps ->
  forall qs, chances qs -> mass ps <= (1 - eps) * mass qs -> replaces 0 qs ps.
Proof.
  intros Eps. induction 1 as [|p ps Light Others IH]; intros qs Chances Enough.
  - clear Enough.
    induction Chances as [|q qs ? Rest IH]; intros n; [lra|]. specialize (IH n).
    pose proof (trials_shape qs Rest n). set (none := trials []) in *. cbn [trials]. nra.
  - assert (0 <= mass ps) by (clear - Others; induction Others; simpl; lra). simpl in Enough.
    set (t := p / (1 - eps)). assert (Scaled : p = t * (1 - eps)) by (unfold t; field; lra). clearbody t.
    assert (Range : 0 <= t <= mass qs) by nra.
    destruct (take_mass qs Chances t Range) as
      (a & rest & [A Rest]%Forall_cons_iff & Mass & Likely & Replaces).
    intros n. eapply Rle_trans; [|apply Replaces].
    rewrite <- (Rplus_0_r (trials (a :: rest) n)), <- (Rplus_0_r 0).
    apply replaces_cons; auto; try lra; [apply IH; auto; nra|]. assert (1 <= (1 - p) * (1 + t)) by nra. nra.
Qed.

Lemma replaces_pool eps u qs ps : 0 < eps < 1 -> 0 <= u <= 1 -> Forall (fun p => 0 <= p <= eps) ps ->
  chances qs ->
  mass ps <= (1 - eps) * (u + mass qs) -> replaces u qs ps.
Proof.
  intros Eps Unit Light Chances Enough n.
  eapply Rle_trans; [apply (replaces_light eps ps Eps Light (u :: qs)); auto; now constructor|].
  pose proof (trials_shape qs Chances n). cbn [trials]. nra.
Qed.
End Trials.
