(** Erratum 10: taking the best of each block's branches makes a policy monotone, at no loss. *)
From Exactstoch Require Export paper.section5.Paths.

Definition argmax (f : nat -> R) : list nat -> nat :=
  fold_right (fun u w => if Rle_dec (f w) (f u) then u else w) 0%nat.

Lemma argmax_spec f l : In (argmax f l) (0%nat :: l) /\ forall u, In u l -> f u <= f (argmax f l).
Proof.
  induction l as [|v l [Among Best]]; simpl in *; [tauto|].
  destruct Rle_dec; (split; [tauto|]); intros u [<-|?%Best]; lra.
Qed.

Definition gentle (h : R -> R) : Prop := forall m m', m <= m' -> 0 <= h m' - h m <= m' - m.

Section Monotone.
Variables (I : instance) (g : guess) (a : assignment).
Hypotheses (Discretised : is_discretised I) (Policy : is_policy I g a).
Notation pt w := (Q2R (point_at I w)).
Notation last := (length (points I) - 1)%nat.
Notation worth h l next v := (kept (at_no_cost (variables I)) (pt v) (play I h a l next (pt v))).

Definition best_branch (value : option nat -> R -> R) (b : nat) (m : R) : option nat :=
  branch g b (argmax (fun u => value (branch g b u) m) (levels I)).
Fixpoint best (later : list nat) (next : option nat) (m : R) : R :=
  match later with
  | [] => m
  | b :: rest => if is_next next b then after_block I (to_blocks g a b) m (fun v =>
    best rest (best_branch (best rest) b v) v)
                 else best rest next m
  end.

Lemma best_branch_spec value b m : (exists u, In u (levels I) /\ best_branch value b m = branch g b u) /\
  forall u, In u (levels I) -> value (branch g b u) m <= value (best_branch value b m) m.
Proof.
  destruct (argmax_spec (fun u => value (branch g b u) m) (levels I)) as [Among Best]. split; auto.
  eexists. split; [|reflexivity]. destruct Among as [<-|]; [apply Discretised|assumption].
Qed.

(** Every best value chooses among the same continuations. *)
Lemma choice_gentle value b : (forall next, gentle (value next)) ->
  gentle (fun m => value (best_branch value b m) m).
Proof.
  intros Each m m' Order. destruct (best_branch_spec value b m) as [(u & U & Same) Best].
  destruct (best_branch_spec value b m') as [(u' & U' & Same') Best']. specialize (Best u' U').
  specialize (Best' u U).
  rewrite Same, Same' in *. pose proof (Each (branch g b u) m m' Order).
  pose proof (Each (branch g b u') m m' Order). lra.
Qed.

Lemma block_gentle block h : known I block -> gentle h -> gentle (fun m => after_block I block m h).
Proof.
  intros Known Gentle. induction Known as [|j block Law%(variable_law I Discretised) _ IH]; auto.
  intros m m' Order. simpl.
  rewrite <- E_minus. split; [apply E_at_least|apply E_at_most]; auto; intros v _ _.
  all: destruct (IH (Rmax m v) (Rmax m' v)); by_cases.
Qed.

Lemma best_gentle l : forall next, gentle (best l next).
Proof.
  induction l as [|b l IH]; intros next; simpl; [intros m m'; lra|]. destruct is_next; [|apply IH].
  apply block_gentle; [now apply (groups_known I g)|now apply choice_gentle].
Qed.

Definition rows : list (list (option nat)) :=
  map (fun b => map (fun w => best_branch (best (seq (S b) (length (branches g) - S b))) b (pt w))
    (levels I)) (block_list g).
Definition improved : guess :=
  {| branches := rows; quotas := quotas g; delta_squared := delta_squared g;
     entries := repeat 0%nat (S (list_max (map (fun o => match o with Some c => c | None =>
       0%nat end) (concat rows)))) |}.

Lemma same_size : length (branches improved) = length (branches g).
Proof. simpl. unfold rows, block_list. now rewrite map_length, seq_length. Qed.

Lemma improved_branch b w : (b < length (branches g))%nat -> In w (levels I) ->
  branch improved b w = best_branch (best (seq (S b) (length (branches g) - S b))) b (pt w).
Proof.
  intros ? ?%in_seq. unfold branch. simpl. unfold rows, block_list, levels. now rewrite !nth_map_seq by lia.
Qed.

Lemma block_le b h h' v : (v <= last)%nat -> (forall w, (w <= last)%nat -> h (pt w) <= h' (pt w)) ->
  after_block I (to_blocks g a b) (pt v) h <= after_block I (to_blocks g a b) (pt v) h'.
Proof.
  intros Level Below. rewrite <- Rplus_0_r. apply after_block_le; auto; [now apply (groups_known I g)|].
  intros w [_ ?%Below]. lra.
Qed.

Lemma best_is_best l : forall next v, (v <= last)%nat -> worth g l next v <= best l next (pt v).
Proof.
  induction l as [|b l IH]; intros next v Level; simpl; [lra|]. destruct is_next; auto. rewrite kept_probe.
  apply block_le; auto. intros w W. rewrite (branch_at I Discretised) by assumption.
  eapply Rle_trans; [now apply IH|].
  now apply best_branch_spec, (in_levels I Discretised).
Qed.

Lemma improved_is_best n : forall b next v, (b + n = length (branches g))%nat -> (v <= last)%nat ->
  worth improved (seq b n) next v = best (seq b n) next (pt v).
Proof.
  induction n as [|n IH]; intros b next v Count Level; simpl; auto. destruct is_next; [|apply IH; lia].
  rewrite kept_probe.
  apply Rle_antisym; apply block_le; auto; intros w W; rewrite (branch_at I Discretised), IH by lia.
  all: rewrite improved_branch; [|lia|now apply (in_levels I Discretised)].
  all: replace (length (branches g) - S b)%nat with n by lia; lra.
Qed.

Lemma improved_paths weight : (heaviest_path I improved weight <= heaviest_path I g weight)%nat.
Proof.
  unfold heaviest_path, block_list. rewrite same_size. generalize (Some 0%nat).
  assert (Blocks : forall b, In b (seq 0 (length (branches g))) ->
    (b < length (branches g))%nat) by now intros b ?%in_seq.
  induction (seq 0 _) as [|b l IH]; intros next; simpl; auto.
  specialize (IH (fun b H => Blocks b (or_intror H))).
  destruct is_next; auto. apply Nat.add_le_mono_l, onward_le. intros w Level.
  rewrite IH, improved_branch by auto using in_eq.
  destruct (best_branch_spec (best (seq (S b) (length (branches g) - S b))) b (pt w)) as [(u & U & ->) _].
  now apply (onward_le I g weight l b).
Qed.

Lemma improved_entry b w c : branch improved b w = Some c -> entry I improved c = 0%nat.
Proof.
  intros Branch. assert (Target : In (Some c) (concat rows)).
  { unfold branch in Branch. cbn [improved branches] in Branch. apply in_concat. exists (nth b rows []).
    destruct (nth_in_or_default w (nth b rows []) None) as [Member|]; [|congruence]. rewrite Branch in Member.
    destruct (nth_in_or_default b rows []) as [|Empty]; auto. now rewrite Empty in Member. }
  unfold entry. cbn [improved entries]. set (targets := map _ _).
  pose proof (proj1 (list_max_le targets _) (le_n _)) as Largest. unfold targets at 2 in Largest.
  rewrite Forall_map, Forall_forall in Largest. specialize (Largest _ Target).
  rewrite (nth_indep _ _ 0%nat) by (rewrite repeat_length; simpl in Largest; lia). apply nth_repeat.
Qed.
End Monotone.

Theorem monotone_exists : Section5.monotone_exists.
Proof.
  intros I g a Discretised (Delta & _ & _ & Once) Policy. exists (improved I g a). split; [reflexivity|].
  pose proof (improved_paths I g a Discretised) as Paths. split; [|split; [|split; [|exact Paths]]].
  - do 2 (split; auto). split; [intros b w c _ _ ->%improved_entry; lia|]. intros i [Few Estimates]%Once.
    split; [|exact Estimates]. now rewrite Paths.
  - intros b w Block%in_seq _ Next%(in_levels I Discretised). unfold H. rewrite same_size in *.
    pose proof (improved_is_best I g a Discretised Policy (length (branches g) - S b) (S b)) as Best.
    rewrite !Best by lia.
    rewrite !improved_branch by (assumption || (try apply (in_levels I Discretised); lia)).
    apply (choice_gentle I g Discretised); auto using best_gentle. apply points_order; auto; lia.
  - unfold V, policy_of, block_list.
    rewrite same_size, <- (proj1 (proj2 Discretised)), improved_is_best by (auto; lia).
    apply Rle_ge, best_is_best; auto. lia.
Qed.
