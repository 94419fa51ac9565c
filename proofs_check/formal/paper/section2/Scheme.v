(** Theorem 2.1. *)
From Exactstoch Require Export paper.section2.Existence paper.section2.Assignments paper.section2.Counting.

Lemma count_by_classes s y i : count y i (job_list s) = sum (fun C => count y i C) (classes s) :> R.
Proof. rewrite count_value, by_classes. apply sum_ext. intros. now rewrite count_value. Qed.

Theorem theorem_2_1 : Section2.theorem_2_1.
Proof.
  split; [|intros e m D Positive; split; [now apply delta_exists|now apply grid_is_linear]].
  intros s a Valid Calibrated Meets%covers_meets g; auto; [|nra].
  pose proof (read_describes s Valid a) as Describes. fold g in Describes. split; [|split].
  - intros i C Machine Class. apply read_on_grid; auto. eapply Rle_trans; [|now apply Meets].
    rewrite count_by_classes.
    apply (sum_at_least_term (fun C => count (weights_of a) i C)); auto. intros.
    apply (count_nonneg s); auto. apply Describes.
  - eapply lemma_2_2; eauto.
  - intros y Solves. split.
    { destruct (Existence.rounding_exists _ _ y (job_graph_bipartite s)) as (t & ? & _); eauto.
      intros [i j] []%job_edges. now apply Solves. }
    intros t Rounds. pose proof (rounds_total _ _ _ Rounds) as Total.
    assert (Covers : forall part Y, possible (outcomes y t) Y ->
      (forall i d, In i (machine_list s) -> 0 < need s i d -> part <= load s Y i d (job_list s)) ->
      covers (machines s) (jobs s) part (assignment_of s Y)).
    { intros part Y Leaf Loads. destruct (draw_facts s g y t Y) as [Fractional Counts]; auto.
      apply meets_covers; eauto using leaf_binary. intros i Machine. split; auto.
      eapply Rle_trans; [|now apply Meets]. rewrite !count_by_classes. apply sum_le. intros C Class.
      destruct (Counts i C Machine Class), (proj2 Describes i C Machine Class) as [[|] _]; lra. }
    split.
    + apply Pr_sure; auto. intros Y Leaf. apply Covers; auto. intros i d Machine _. rewrite load_value.
      apply sum_nonneg. intros j Job. apply Rmult_le_pos; [now apply share_range|].
      now apply (draw_facts s g y t Y).
    + eapply Rge_trans; [|apply (lemma_2_3 s g (weights_of a) y t); auto]. apply Rle_ge, Pr_le; auto.
      intros Y Leaf Loads. apply Covers; auto. intros i d Machine Active.
      apply Rge_le, Loads; [auto|now apply (active_dimension s i)|now apply Rle_ge, Meets].
Qed.
