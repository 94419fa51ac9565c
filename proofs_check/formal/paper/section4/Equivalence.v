(** Section 4.3: a CDF-equivalent set is nearly as good as the reference. *)
From Exactstoch Require Export paper.section4.Maxima.

Definition at_most (x v : R) : R := if Rle_dec x v then 1 else 0.

Lemma points_below step b n : 0 < step ->
  sum (fun i => 1 - at_most (INR b * step) (INR i * step)) (seq 0 n) = INR (Nat.min b n).
Proof.
  intros Step. induction n as [|n IH]; [now rewrite Nat.min_0_r|]. rewrite seq_S, sum_app, IH.
  cbn [sum Nat.add].
  unfold at_most. destruct (Nat.le_gt_cases b n) as [Order|Order].
  - rewrite !Nat.min_l by lia. apply le_INR in Order. destruct Rle_dec; nra.
  - rewrite !Nat.min_r, S_INR by lia. apply lt_INR in Order. destruct Rle_dec; nra.
Qed.

Section Support.
Variables (eps E : Q) (Ys : list law).
Hypothesis Prepared : is_prepared eps E Ys.
Let N := (inverse eps * inverse eps)%nat.
Let at_point (i : nat) : R := INR i * (eps * E).

Lemma step_positive : 0 < eps * E.
Proof. destruct Prepared as ([_ ?] & ? & _). nra. Qed.

(** The tail sum formula. *)
Lemma tail_sum s : Forall (on_support eps E) (laws_of Ys s) -> forall b, (b <= N)%nat ->
  expected_max (laws_of Ys s) (at_point b)
  = eps * E * sum (fun i => 1 - at_most (at_point b) (at_point i) * F Ys s (at_point i)) (seq 0 N).
Proof.
  pose proof step_positive as Step.
  induction s as [|j s IH]; intros Support b Point; cbn [laws_of map expected_max].
  - rewrite (sum_ext _ (fun i => 1 - at_most (at_point b) (at_point i))) by (intros; simpl; ring).
    unfold at_point. rewrite points_below, Nat.min_l by assumption. ring.
  - apply Forall_cons_iff in Support as [(Law & _ & Values) Support].
    set (term := fun i v => - (at_most (at_point b) (at_point i) * F Ys s (at_point i)) * at_most v
      (at_point i) + 1).
    rewrite (E_ext _ _ (fun v => eps * E * sum (fun i => term i v) (seq 0 N))), E_scale, E_sum.
    + f_equal. apply sum_ext. intros i _. unfold term. rewrite E_affine by assumption. simpl.
      unfold P_at_most, F, at_most. ring.
    + intros v p (c & ? & ->)%Values. fold (at_point c). transitivity
        (eps * E * sum (fun i => 1 - at_most (Rmax (at_point b) (at_point c)) (at_point i) * F Ys s
          (at_point i)) (seq 0 N)).
      * apply Rmax_case; now apply IH.
      * f_equal. apply sum_ext. intros i _. unfold term, at_most, Rmax. repeat destruct Rle_dec; lra.
Qed.

Lemma F_ext s v w : Forall (fun j => j < length Ys)%nat s ->
  (forall Y x p, In Y Ys -> In (x, p) Y -> at_most x v = at_most x w) -> F Ys s v = F Ys s w.
Proof.
  intros Below Same. induction Below; simpl; f_equal; auto. apply E_ext. intros x' p. now apply Same, nth_In.
Qed.

Lemma has_atom test : existsb (existsb test) Ys = false -> forall Y (x p : Q), In Y Ys -> In (x, p) Y ->
  test (x, p) = false.
Proof.
  intros None%not_true_iff_false Y x p ? ?. apply not_true_iff_false. intros ?.
  apply None, existsb_exists. exists Y. split; [assumption|]. apply existsb_exists. eauto.
Qed.

Lemma highest (P : Q -> Prop) (l : list Q) : (forall w, P w \/ ~ P w) -> forall v, P v ->
  exists top : Q, (top = v \/ In top l) /\ P top /\ v <= top /\ forall w : Q, In w l -> P w -> w <= top.
Proof.
  intros Decide v Start.
  induction l as [|a l (top & Among & Holds & Above & Most)]; [exists v; simpl; intuition lra|].
  destruct (Decide a), (Rle_dec top a); [exists a|exists top..]; (split; [simpl; tauto|]); repeat split; auto;
    try lra;
    intros w [<-|Other] W; try specialize (Most w Other W); tauto || lra.
Qed.

Variables (k : nat) (reference s : list nat) (g : guess).
Hypotheses (Reference : is_subset (length Ys) k reference) (Subset : is_subset (length Ys) k s).
Hypotheses (Describes : describes eps E Ys reference g) (Equivalent : cdf_equivalent eps Ys s g).

Lemma cdfs_rise t v w : is_subset (length Ys) k t -> v <= w -> 0 <= F Ys t v <= F Ys t w /\ F Ys t w <= 1.
Proof.
  intros. apply F_rises; [|assumption]. eapply subset_laws; [eapply supported_laws, Prepared|eassumption].
Qed.

Lemma near_at_level (v : Q) : In v (levels eps E Ys) -> F Ys s v <= F Ys reference v + 10 * eps ^ 2.
Proof.
  intros Level. destruct Prepared as ([_ Eps] & _), Describes as [_ Critical].
  assert (0 < eps ^ 2 <= 1 / 4) by nra.
  pose proof (cdfs_rise reference v v Reference (Rle_refl _)).
  pose proof (cdfs_rise s v v Subset (Rle_refl _)).
  destruct (Rlt_dec (F Ys reference v) (2 * eps ^ 2)) as [Small|];
    [|destruct (Rlt_dec (F Ys reference v) (1 - eps ^ 2)); [|lra]].
  - destruct (highest (fun w => F Ys reference w < 2 * eps ^ 2) (levels eps E Ys)) with (v := v)
      as (light & Among & Light & Above & Most); [intros; lra|assumption|].
    destruct (Critical light) as [_ Estimate]; [now destruct Among as [->|]|].
    destruct (Estimate Light Most) as (p & ?%Equivalent & ?). pose proof (cdfs_rise s v light Subset Above).
    assert (p <= 4 * eps ^ 2) by lra. set (u := eps ^ 2) in *. nra.
  - destruct (Critical v Level) as [(p & ?%Equivalent & ?) _]; [lra|]. set (u := eps ^ 2) in *. nra.
Qed.

(** A point that is no level is above every value, or has the CDFs of the point before it. *)
Lemma near_at_point i : (i < N)%nat -> F Ys s (at_point i) <= F Ys reference (at_point i) + 10 * eps ^ 2.
Proof.
  pose proof step_positive as Step. destruct Prepared as ([_ Eps] & _ & Support).
  rewrite Forall_forall in Support.
  induction i as [i IH] using lt_wf_ind. intros Point. set (v := (whole i * (eps * E))%Q).
  assert (Same : Q2R v = at_point i) by (unfold v; now to_R). destruct (is_level Ys v) eqn:Level.
  { rewrite <- Same. apply near_at_level, filter_In. split; [|assumption].
    apply (in_map (fun i => (whole i * (eps * E))%Q)), in_seq. fold N. lia. }
  pose proof (cdfs_rise s _ _ Subset (Rle_refl (at_point i))). pose proof (pow2_ge_0 eps).
  pose proof (cdfs_rise reference _ _ Reference (Rle_refl (at_point i))).
  apply andb_false_iff in Level as [Absent|Highest].
  - apply orb_false_iff in Absent as [Zero Absent].
    assert (Before : forall t, is_subset (length Ys) k t ->
      F Ys t (at_point i) = F Ys t ((INR i - 1) * (eps * E))).
    { intros t (_ & Below & _). apply F_ext; [assumption|]. intros Y x p Member Atom.
      pose proof (has_atom _ Absent Y x p Member Atom) as Other. cbn [fst] in Other.
      destruct (qeqb_spec x v) as [|Differs]; [easy|]. destruct (Support Y Member) as (_ & _ & Values).
      destruct (Values x p Atom) as (c & _ & Value). rewrite Same, Value in *. unfold at_most, at_point in *.
      destruct (Nat.lt_total c i) as [Order%le_INR|[->|Order%lt_INR]]; rewrite ?S_INR in *; [|easy|];
        repeat destruct Rle_dec; nra. }
    destruct i as [|i]; [destruct (qeqb_spec v 0); [easy|unfold at_point in Same; simpl INR in Same; lra]|].
    rewrite !Before, S_INR by assumption. replace (INR i + 1 - 1) with (INR i) by ring. apply IH; lia.
  - enough (F Ys reference (at_point i) = 1) by lra. destruct Reference as (_ & Below & _).
    clear - Below Highest Support Same. induction Below as [|j t Job _ IH]; [easy|]. simpl.
    fold (F Ys t (at_point i)).
    apply (nth_In Ys []) in Job. destruct (Support _ Job) as [[_ Total] _]. rewrite IH, Rmult_1_r, <- Total.
    apply E_ext. intros x p Atom. pose proof (has_atom _ Highest _ x p Job Atom) as Lower. cbn [fst] in Lower.
    destruct (qltb_spec v x), Rle_dec; easy || lra.
Qed.

Lemma nearly_as_good : subset_value Ys s >= subset_value Ys reference - 10 * eps * E.
Proof.
  pose proof step_positive as Step.
  assert (Mean : forall t, is_subset (length Ys) k t ->
    subset_value Ys t = eps * E * sum (fun i => 1 - F Ys t (at_point i)) (seq 0 N)).
  { intros t Legal.
    transitivity (expected_max (laws_of Ys t) (at_point 0)); [unfold at_point; simpl; now rewrite Rmult_0_l|].
    rewrite tail_sum; [|eapply subset_laws; [apply Prepared|eassumption]|lia]. f_equal. apply sum_ext.
    intros i _.
    pose proof (pos_INR i). unfold at_most, at_point. simpl INR. destruct Rle_dec; nra. }
  rewrite !Mean by assumption.
  assert (Sum : sum (fun i => 1 - F Ys reference (at_point i)) (seq 0 N)
          <= sum (fun i => (1 - F Ys s (at_point i)) + 10 * eps ^ 2) (seq 0 N)).
  { apply sum_le. intros i [_ ?%near_at_point]%in_seq. lra. }
  rewrite (sum_plus (fun i => 1 - F Ys s (at_point i))), sum_const, seq_length in Sum.
  destruct Prepared as ([Inverse%unit_fraction _] & _).
  replace (INR N * (10 * eps ^ 2)) with 10 in Sum by (unfold N; rewrite mult_INR; nra). nra.
Qed.

End Support.

Theorem lemma_4_1_holds : Section4.lemma_4_1.
Proof.
  intros eps E Ys k reference g s Prepared Reference Subset Describes Equivalent M.
  pose proof (nearly_as_good eps E Ys Prepared k reference s g Reference Subset Describes Equivalent) as Loss.
  fold M in Loss. destruct Prepared as ([_ Eps] & _). split; [assumption|nra].
Qed.
