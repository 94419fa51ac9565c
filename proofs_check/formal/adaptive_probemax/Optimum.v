(** The optimum of a state: t probes are left, with [spare j] unused copies of law j, and v is the best value
    so far. No policy does better. Every rule but the common price bounds this function. *)
From Coq Require Export FunctionalExtensionality.
From Exactstoch Require Export common.Laws common.Lists common.Memo.

Definition spend (j : nat) (spare : nat -> nat) (i : nat) : nat := if i =? j then pred (spare i) else spare i.
Definition convex (f : R -> R) : Prop := forall a b s, 0 <= s <= 1 -> f (s * a + (1 - s) * b)
  <= s * f a + (1 - s) * f b.
Definition values_at_most (top : R) (X : law) : Prop := forall v p, In (v, p) X -> Q2R v <= top.

Lemma spend_le j spare i : (spend j spare i <= spare i)%nat.
Proof. unfold spend. destruct (i =? j); lia. Qed.

Section Optimum.
Variables (count : nat) (law_at : nat -> law).
Hypothesis Laws : forall j, (j < count)%nat -> is_law (law_at j).

Fixpoint optimum (t : nat) (spare : nat -> nat) (v : R) : R :=
  match t with
  | O => v
  | S s => fold_right (fun j => Rmax (if spare j =? 0 then v
    else E (law_at j) (fun x => optimum s (spend j spare) (Rmax v x))))
                      v (seq 0 count)
  end.
Definition probing (j s : nat) (spare : nat -> nat) (v : R) : R :=
  E (law_at j) (fun x => optimum s (spend j spare) (Rmax v x)).

Lemma optimum_le s spare v b :
  optimum (S s) spare v <= b <-> v <= b /\ forall j, (j < count)%nat -> (0 < spare j)%nat ->
    probing j s spare v <= b.
Proof.
  transitivity (v <= b /\ forall j, In j (seq 0 count) -> (0 < spare j)%nat -> probing j s spare v <= b).
  2: setoid_rewrite in_seq; split; intros [? H]; split; auto; intros; apply H; lia.
  cbn [optimum]. induction (seq 0 count) as [|i l IH]; [simpl; tauto|]. cbn [fold_right].
  fold (probing i s spare v).
  assert (Max : forall x y, Rmax x y <= b <-> x <= b /\ y <= b) by (intros; by_cases). rewrite Max, IH.
  split; [intros (First & Stop & Rest); split; [assumption|]; intros j [<-|]; auto|intros [Stop All]].
  - destruct (Nat.eqb_spec (spare i) 0); [lia|auto].
  - destruct (Nat.eqb_spec (spare i) 0); repeat split; auto using in_cons. apply All; [now left|lia].
Qed.

Lemma optimum_at_least t spare v : v <= optimum t spare v.
Proof. destruct t; [simpl; lra|]. now apply (optimum_le t spare v _), Rle_refl. Qed.

Lemma probing_le j s spare v : (j < count)%nat -> (0 < spare j)%nat -> probing j s spare v
  <= optimum (S s) spare v.
Proof. now apply (optimum_le s spare v _), Rle_refl. Qed.

Lemma optimum_rises t : forall t' spare spare' v v', (t <= t')%nat -> (forall j, spare j <= spare' j)%nat ->
  v <= v' ->
  optimum t spare v <= optimum t' spare' v'.
Proof.
  induction t as [|s IH]; intros t' spare spare' v v' Longer More Higher;
    pose proof (optimum_at_least t' spare' v'); [simpl; lra|].
  destruct t' as [|s']; [lia|]. apply optimum_le. split; [lra|]. intros j Known Spare.
  eapply Rle_trans; [|apply (probing_le j); specialize (More j); lia]. apply E_mono; auto. intros x.
  apply IH; [lia| |by_cases]. intros i. unfold spend. specialize (More i). destruct (i =? j); lia.
Qed.

Lemma optimum_convex t : forall spare, convex (optimum t spare).
Proof.
  induction t as [|t IH]; intros spare a b s Share; [simpl; lra|]. apply optimum_le. split.
  { pose proof (optimum_at_least (S t) spare a). pose proof (optimum_at_least (S t) spare b). nra. }
  intros j Known Spare. pose proof (probing_le j t spare a Known Spare).
  pose proof (probing_le j t spare b Known Spare).
  enough (probing j t spare (s * a + (1 - s) * b) <= s * probing j t spare a + (1 - s) * probing j t spare b)
    by nra.
  unfold probing. rewrite <- !E_scale, <- E_plus. apply E_mono; auto. intros x.
  eapply Rle_trans; [|now apply IH].
  apply optimum_rises; auto. clear - Share. pose proof (Rmax_l a x). pose proof (Rmax_r a x).
  pose proof (Rmax_l b x).
  pose proof (Rmax_r b x). apply Rmax_lub; nra.
Qed.

Lemma optimum_top top : (forall j, (j < count)%nat -> values_at_most top (law_at j)) ->
  forall t spare v, v <= top -> optimum t spare v <= top.
Proof.
  intros Top. induction t as [|t IH]; intros spare v Below; [assumption|]. apply optimum_le.
  split; [assumption|].
  intros j Known _. apply E_at_most; auto. intros x p ?%Top; auto. apply IH. by_cases.
Qed.

Lemma optimum_means mean : 0 <= mean -> (forall j, (j < count)%nat -> excess (law_at j) 0 <= mean) ->
  forall t spare v, 0 <= v -> optimum t spare v <= v + INR t * mean.
Proof.
  intros Sign Means. induction t as [|t IH]; intros spare v Positive; [simpl; lra|]. apply optimum_le.
  split; [pose proof (pos_INR (S t)); nra|]. intros j Known _. specialize (Means j Known).
  apply Rle_trans with (E (law_at j) (fun x => Rmax (x - 0) 0 + (v + INR t * mean))).
  - apply E_mono; auto. intros x. eapply Rle_trans; [apply IH|]; by_cases.
  - rewrite E_plus, E_const, S_INR by auto. unfold excess in Means. lra.
Qed.

(** A law that cannot beat v need not be probed. *)
Lemma optimum_by_useful s spare v b : v <= b ->
  (forall j, (j < count)%nat -> (0 < spare j)%nat -> values_at_most v (law_at j) \/ probing j s spare v
    <= b) ->
  optimum (S s) spare v <= b.
Proof.
  intros Stop Probes. enough (H : forall t, (t <= S s)%nat -> optimum t spare v <= b) by auto.
  induction t as [|t IH]; intros Shorter; [assumption|]. apply optimum_le. split; [assumption|].
  intros j Known Spare.
  destruct (Probes j Known Spare) as [Useless|Probe].
  - apply E_at_most; auto. intros x p ?%Useless. eapply Rle_trans; [|apply IH; lia].
    apply optimum_rises; auto using spend_le. by_cases.
  - eapply Rle_trans; [|exact Probe]. apply E_mono; auto. intros. apply optimum_rises; auto; [lia|lra].
Qed.

(** While a copy is left, stopping is no better than probing it. *)
Definition in_stock (spare : nat -> nat) : nat := list_sum (map spare (seq 0 count)).

Lemma in_stock_spend j spare : (in_stock spare <= S (in_stock (spend j spare)))%nat.
Proof.
  unfold in_stock. induction (seq_NoDup count 0) as [|i l Fresh _ IH]; simpl; [lia|]. unfold spend at 1.
  destruct (Nat.eqb_spec i j) as [->|]; [|lia]. rewrite (map_ext_in (spend j spare) spare); [lia|].
  intros i Other. unfold spend. now destruct (Nat.eqb_spec i j) as [->|].
Qed.

Lemma optimum_by_probes s spare v b : (0 < in_stock spare)%nat ->
  (forall j, (j < count)%nat -> (0 < spare j)%nat -> probing j s spare v <= b) -> optimum (S s) spare v <= b.
Proof.
  intros Stock Probes. apply optimum_le. split; [|assumption].
  assert (exists j, In j (seq 0 count) /\ 0 < spare j)%nat as (j & [_ Known]%in_seq & Spare).
  { unfold in_stock in Stock. induction (seq 0 count) as [|i l IH]; simpl in *; [lia|].
    destruct (spare i) eqn:Own; [destruct IH as (j & ? & ?); eauto|exists i; split; auto; lia]. }
  eapply Rle_trans; [|now apply (Probes j)]. apply E_at_least; auto. intros.
  eapply Rle_trans; [apply Rmax_l|apply optimum_at_least].
Qed.

(** * Policies. Copies can be exchanged, and t probes use at most t of them. *)

Variables (Xs : list law) (copies_of : nat -> list nat).
Hypothesis Classes : forall i, (i < length Xs)%nat -> exists j, (j < count)%nat /\ In i (copies_of j) /\
  nth i Xs [] = law_at j.

Definition unopened (opened : list nat) (j : nat) : nat :=
  length (filter (fun i => if in_dec Nat.eq_dec i opened then false else true) (copies_of j)).

Lemma unopened_falls i opened j : (unopened (i :: opened) j <= unopened opened j)%nat /\
  (In i (copies_of j) -> ~ In i opened -> unopened (i :: opened) j < unopened opened j)%nat.
Proof.
  unfold unopened. induction (copies_of j) as [|a l IH]; [simpl; split; [lia|easy]|]. cbn [filter].
  destruct (in_dec Nat.eq_dec a (i :: opened)) as [Now|Now], (in_dec Nat.eq_dec a opened); cbn [length In] in
    *; intuition (subst; tauto || lia).
Qed.

Theorem policy_at_most p : forall t opened spare v, legal (length Xs) opened p -> opens_at_most t p ->
  (forall j, Nat.min t (unopened opened j) <= spare j)%nat -> kept (at_no_cost Xs) v p <= optimum t spare v.
Proof.
  induction p as [| |i next IH]; intros t opened spare v Legal Short Enough; try apply optimum_at_least.
  destruct Legal as (Exists & Fresh & Legal), Short as [Some Short], (Classes i Exists)
    as (j & Known & Member & Same).
  destruct t as [|s]; [lia|]. pose proof (proj2 (unopened_falls i opened j) Member Fresh) as Fewer.
  eapply Rle_trans; [|apply (probing_le j); specialize (Enough j); lia]. cbn [kept]. unfold at_no_cost at 1.
  rewrite (map_nth (fun X : law => (X, 0%Q)) Xs []), Same, Q2R_0, Rminus_0_r. apply E_mono; auto. intros x.
  apply (IH x s (i :: opened)); auto; [now replace s with (S s - 1)%nat by lia|]. intros a.
  specialize (Enough a).
  destruct (unopened_falls i opened a) as [Less _]. unfold spend. destruct (Nat.eqb_spec a j) as [->|]; lia.
Qed.

End Optimum.
