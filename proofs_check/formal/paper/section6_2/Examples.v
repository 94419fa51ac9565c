(** Instances that meet every hypothesis of Section 6.2. *)
From Exactstoch Require Import paper.section6_2.LargeR paper.section6_2.SmallR.

Definition sure : law := [(1, 1)]%Q.
Definition shot : law := [(0, 15 # 16); (2, 1 # 16)]%Q.
Definition mixed : grid := {| laws := [sure; shot; shot]; k := 3; r := 1; q := 8; estimate := 9 # 8 |}.

Lemma sure_law : is_law sure.
Proof. now apply check_law_sound. Qed.

(** The sure variable is a single, and the long shots are the pool. *)
Example small_r_example : let G := read_guess mixed [0; 1; 2]%nat in
  length (singles G) = 1%nat /\ nth 1 (pool G) 0%nat = 64%nat /\ exists a,
    covers (machines mixed G) (jobs mixed G) 1 a.
Proof.
  split; [now vm_compute|]. split; [now vm_compute|].
  assert (Laws : Forall is_law (laws mixed)) by now apply check_laws_sound.
  apply (SmallR.lemma_6_4 mixed 2 [0; 1; 2]%nat Laws); try (simpl; unfold Q2R; simpl; lia || lra).
  - intros S (_ & Known & _).
    eapply Rle_trans; [apply (top_by_threshold _ _ (laws_of_all is_law _ _ Laws Known) 2); lra|].
    unfold laws_of. rewrite sum_map, sum_zero; [simpl; lra|].
    intros [|[|[|[]]]] _; unfold excess, E; simpl; unfold Q2R; simpl; by_cases.
  - split; [apply (seq_NoDup 3 0)|]. repeat constructor.
Qed.

(** Ten sure variables, of which nine are kept. *)
Example large_r_example : let Xs := repeat sure 10 in let y := fun _ _ => 9 / 10 in
  Forall is_law Xs /\ INR 9 * (2 * (1 # 4)%Q) ^ 3 > 1 /\ optimal_vertex Xs 10 9 (fun _ => 1%Q) y.
Proof.
  intros Xs y. split; [repeat apply Forall_cons; auto using sure_law|]. split; [unfold Q2R; simpl; lra|].
  assert (Value : forall z, lp_value Xs z = over_atoms Xs z) by (intros; unfold lp_value, over_atoms; simpl;
    to_R; ring).
  assert (Kept : over_atoms Xs y = INR 9) by (unfold over_atoms, y; simpl; lra).
  split; [split; [|split]|split].
  - simpl. to_R. lra.
  - lra.
  - intros i Known. split; [to_R; lra|]. rewrite (nth_indep _ _ sure Known). unfold Xs. rewrite nth_repeat.
    intros ? [<-|[]]. unfold y. simpl. to_R. lra.
  - intros x' y' (_ & ? & _). rewrite !Value. lra.
  - intros dx dy Both i Known. destruct (Both 1) as (_ & _ & [Up _]%(fun H => H i Known)); auto.
    destruct (Both (-1)) as (_ & _ & [Down _]%(fun H => H i Known)); auto. rewrite Q2R_1 in *. lra.
Qed.
