(** An assignment as a group of jobs for each machine. *)
From Exactstoch Require Export paper.section2.Assignments.

Lemma groups_distinct a l : NoDup l -> NoDup (flat_map (jobs_of a) l).
Proof.
  intros. apply NoDup_flat_map; auto using jobs_of_distinct. intros ? ? ? []%in_jobs_of []%in_jobs_of.
  congruence.
Qed.

Definition serves (all : list job) (part : R) (i : nat) (m : machine) (group : list nat) : Prop :=
  (forall c, capacity m = Some c -> (length group <= c)%nat) /\
  forall d wanted, nth_error (demand m) d = Some wanted ->
    part * wanted <= sum (fun j => nth d (nth i (nth j all []) []) 0%Q) group.

Lemma covers_groups ms all part a i m : covers ms all part a -> nth_error ms i = Some m ->
  serves all part i m (jobs_of a i).
Proof.
  intros (Length & _ & Each) [Room Demands]%Each. split.
  - intros c Few%Room. rewrite received_jobs_of, sum_const, Rmult_1_r in Few by assumption. now apply INR_le.
  - intros d wanted Met%Demands. now rewrite received_jobs_of in Met.
Qed.

Lemma one_group {A} (P : list (list A)) j : NoDup (concat P) -> forall i k, In j (nth i P []) ->
  In j (nth k P []) -> i = k.
Proof.
  assert (Inside : forall (P : list (list A)) i, In j (nth i P []) -> In j (concat P)).
  { intros P' i. destruct (nth_in_or_default i P' []) as [| ->]; [|easy]. intros. apply in_concat. eauto. }
  induction P as [|first P IH]; intros Distinct [|i] [|k]; simpl in *; try easy; intros First Second.
  1, 2: edestruct (@NoDup_app_disjoint A); eauto.
  f_equal. apply IH; auto. clear - Distinct. induction first; [easy|]. apply NoDup_cons_iff in Distinct.
  tauto.
Qed.

Lemma groups_cover ms all part P : length P = length ms -> NoDup (concat P) ->
  Forall (fun j => j < length all)%nat (concat P) ->
  (forall i m, nth_error ms i = Some m -> serves all part i m (nth i P [])) -> exists a, covers ms all part a.
Proof.
  intros Count Distinct Known Each.
  exists (as_assignment (length all) P). pose proof (as_assignment_length (length all) P) as Length.
  split; auto. split; [rewrite <- Count; apply as_assignment_range|]. intros i m Found.
  assert (Machine : (i < length P)%nat) by (rewrite Count; apply nth_error_Some; congruence).
  assert (Same : Permutation (jobs_of (as_assignment (length all) P) i) (nth i P [])).
  { apply jobs_of_as_assignment; eauto using NoDup_concat_part, nth_In, one_group.
    apply Forall_concat in Known. rewrite Forall_forall in Known. now apply Known, nth_In. }
  destruct (Each i m Found) as [Room Demands].
  split; intros; rewrite received_jobs_of, (sum_perm _ _ _ Same); auto.
  rewrite sum_const, Rmult_1_r. auto using le_INR.
Qed.
