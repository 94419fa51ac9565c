(** From the assignments of Spec.v to weights and shares, and back. *)
From Exactstoch Require Export paper.section2.Guesses.

Lemma received_sum (all : list job) i f : forall a, length a = length all ->
  received all a i f = sum (fun j => f (nth j all []) * weights_of a (i, j)) (seq 0 (length all)).
Proof.
  unfold received, weights_of. induction all as [|j all IH]; intros [|place a] [=]; simpl; auto.
  rewrite IH, <- seq_shift, sum_map by assumption. f_equal. destruct place; [destruct Nat.eqb|]; to_R; ring.
Qed.

Section Assignments.
Variable s : setting.
Hypothesis Valid : valid s.

Definition meets (part : R) (x : weights) : Prop := forall i, In i (machine_list s) ->
  count x i (job_list s) <= INR (room s i) /\ forall d, 0 < need s i d -> part <= load s x i d (job_list s).

Lemma machine_found i : In i (machine_list s) -> nth_error (machines s) i = Some (machine_at s i).
Proof. intros ?%in_seq. apply nth_error_nth'. lia. Qed.

Lemma active_dimension i d : In i (machine_list s) -> 0 < need s i d ->
  nth_error (demand (machine_at s i)) d = Some (need s i d) /\ In d (dimension_list s).
Proof.
  intros Machine%machine_found%nth_error_In Active. unfold need in *.
  destruct (le_lt_dec (length (demand (machine_at s i))) d);
    [rewrite nth_overflow, Q2R_0 in Active by easy; lra|].
  split; [now apply nth_error_nth'|]. apply in_seq.
  pose proof (proj1 (list_max_le _ (dimension_count s)) (le_n _)) as Longest.
  rewrite Forall_map, Forall_forall in Longest. specialize (Longest _ Machine). lia.
Qed.

Lemma covers_meets part a : part <= 1 -> covers (machines s) (jobs s) part a -> meets part (weights_of a).
Proof.
  intros Part (Length & _ & Machines) i Machine.
  destruct (Machines i _ (machine_found i Machine)) as [Room Demands].
  split.
  - unfold room. destruct capacity as [c|].
    + specialize (Room c eq_refl). rewrite received_sum, sum_scale, Rmult_1_l in Room by assumption.
      now rewrite count_value.
    + destruct (weights_count a i (job_list s)) as (c & -> & Size). apply le_INR.
      now rewrite <- (seq_length (length (jobs s)) 0).
  - intros d Active. specialize (Demands d _ (proj1 (active_dimension i d Machine Active))).
    rewrite received_sum in Demands by assumption. apply le_divided in Demands; auto.
    unfold Rdiv in Demands. rewrite Rmult_comm, <- sum_scale in Demands.
    eapply Rle_trans; [apply (Rmin_glb _ _ _ Demands Part)|]. rewrite load_value.
    assert (Inverse : 0 < / need s i d) by now apply Rinv_0_lt_compat. destruct Valid as (_ & _ & _ & Loads).
    eapply Rle_trans; [apply capped_sum|apply sum_le]; intros j _; specialize (Loads j i d); unfold share;
      to_R;
      destruct (weights_binary a (i, j)) as [->| ->]; try nra; unfold Rdiv; by_cases.
Qed.

Section Draw.
Variable Y : weights.
Hypothesis Fractional : fractional s Y.
Hypothesis Binary : forall e, In e (edges (job_graph s)) -> Y e = 0 :> R \/ Y e = 1 :> R.

Lemma weights_of_draw i j : In i (machine_list s) -> In j (job_list s) ->
  weights_of (assignment_of s Y) (i, j) = Y (i, j) :> R.
Proof.
  intros Machine Job. unfold weights_of, assignment_of, job_list. simpl.
  rewrite nth_map_seq by (apply in_seq in Job; lia).
  destruct (Fractional j Job) as [Range Once]. destruct find as [k|] eqn:Found.
  - apply find_some in Found as [Other One]. to_R. destruct (Nat.eqb_spec k i) as [<-|]; to_R; auto.
    destruct (take_out _ _ Other) as [rest Rest]. rewrite (sum_perm _ _ _ Rest) in Once. simpl in Once.
    enough (Y (i, j) <= sum (fun i => Y (i, j)) rest) by (destruct (Range i Machine); lra).
    apply (sum_at_least_term (fun i => Y (i, j))); [intros; apply Range; rewrite Rest; now right|].
    rewrite Rest in Machine. now destruct Machine.
  - apply (fun H => find_none _ _ H i Machine) in Found. simpl in Found.
    destruct (qeqb_spec (Y (i, j)) 1) as [|Not]; [easy|].
    rewrite Q2R_1 in Not. to_R. destruct (Binary (i, j)); [now apply job_edges|lra..].
Qed.

Lemma meets_covers part : meets part Y -> covers (machines s) (jobs s) part (assignment_of s Y).
Proof.
  intros Meets. assert (Length : length (assignment_of s Y) = length (jobs s)).
  { unfold assignment_of, job_list. now rewrite map_length, seq_length. }
  split; auto. split; [intros i (j & [?%in_seq _]%find_some & _)%in_map_iff; lia|]. intros i m Found.
  assert (Machine : In i (machine_list s)) by (apply in_seq; split; [lia|apply nth_error_Some; congruence]).
  rewrite machine_found in Found by assumption. injection Found as <-.
  destruct (Meets i Machine) as [Room Demands].
  split; intros d; rewrite received_sum by assumption.
  - intros Capacity. unfold room in Room. rewrite Capacity, count_value in Room.
    eapply Rle_trans; [|exact Room].
    apply sum_le. intros. rewrite weights_of_draw; auto. lra.
  - intros wanted <-%(nth_error_nth _ _ 0%Q). fold (need s i d). destruct Valid as (_ & _ & Needs & Loads).
    destruct (Needs i d) as [Active| <-].
    + eapply Rle_trans; [apply Rmult_le_compat_r; [lra|apply (Demands d Active)]|].
      rewrite load_value, Rmult_comm, <- sum_scale. apply sum_le. intros j Job.
      rewrite weights_of_draw by assumption.
      rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [now apply Fractional|]. rewrite Rmult_comm.
      apply le_divided; auto. unfold share. to_R. apply Rmin_l.
    + rewrite Rmult_0_r. apply sum_nonneg. intros j Job. rewrite weights_of_draw by assumption.
      apply Rmult_le_pos; [apply Loads|now apply Fractional].
Qed.
End Draw.
End Assignments.
