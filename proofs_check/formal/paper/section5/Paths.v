(** Paths through the blocks: their weights, and that a policy repeats no variable and keeps its counts. *)
From Exactstoch Require Export paper.section5.Blocks.

Section Paths.
Variables (I : instance) (g : guess).
Notation heaviest := (heaviest I g).

Lemma heaviest_stop weight l : heaviest weight l None = 0%nat.
Proof. now induction l. Qed.

Definition onward weight l b : nat := list_max (map (fun w => heaviest weight l (branch g b w)) (levels I)).

Lemma onward_le weight l b n : (onward weight l b <= n <-> forall w, In w (levels I) ->
  heaviest weight l (branch g b w) <= n)%nat.
Proof. unfold onward. now rewrite list_max_le, Forall_map, Forall_forall. Qed.

Lemma onward_branch weight l b m : (heaviest weight l (branch_on I g b m) <= onward weight l b)%nat.
Proof.
  unfold branch_on. destruct find eqn:Found; [|rewrite heaviest_stop; lia].
  apply find_some in Found as [Level _].
  now apply (onward_le weight l b).
Qed.

Lemma heaviest_plus f h k l : (forall b, f b <= h b + k b)%nat ->
  forall next, (heaviest f l next <= heaviest h l next + heaviest k l next)%nat.
Proof.
  intros Split. induction l as [|b l IH]; intros next; simpl; auto. destruct is_next; auto.
  fold (onward f l b) (onward h l b) (onward k l b).
  enough (onward f l b <= onward h l b + onward k l b)%nat by (specialize (Split b); lia).
  apply onward_le. intros w Level. rewrite IH. apply Nat.add_le_mono; now apply (onward_le _ l b).
Qed.

Lemma heaviest_nothing l : forall next, heaviest (fun _ => 0%nat) l next = 0%nat.
Proof.
  induction l as [|b l IH]; intros next; simpl; auto. destruct is_next; auto. apply Nat.le_0_r, onward_le.
  intros. now rewrite IH.
Qed.

Definition holds (i b : nat) : nat := if existsb (Nat.eqb b) (blocks (quota_at g i)) then 1 else 0.

Lemma few_configurations : is_guess I g -> (heaviest_path I g (fun b =>
  length (meeting g b)) <= length (quotas g))%nat.
Proof.
  intros (_ & _ & _ & Once). rewrite <- (seq_length (length (quotas g)) 0).
  unfold meeting, heaviest_path in *.
  fold (configurations g). induction (configurations g) as [|i l IH]; [simpl; now rewrite heaviest_nothing|].
  specialize (IH (fun i H => Once i (or_intror H))).
  etransitivity; [|apply (Nat.add_le_mono _ _ _ _ (proj1 (Once i (in_eq _ _))) IH)].
  apply heaviest_plus. intros b. simpl. now destruct existsb.
Qed.

Lemma opens_more p : forall k k', (k <= k')%nat -> opens_at_most k p -> opens_at_most k' p.
Proof.
  induction p as [| |j next IH]; simpl; auto. intros k k' ? [? Rest]. split; [lia|]. intros v.
  apply (IH v (k - 1)%nat); auto. lia.
Qed.

Lemma play_opens a weight l : (forall b, length (to_blocks g a b) <= weight b)%nat ->
  forall next best, opens_at_most (heaviest weight l next) (play I g a l next best).
Proof.
  intros Sizes. induction l as [|b l IH]; intros next best; simpl; auto. destruct is_next; auto.
  fold (onward weight l b).
  apply (opens_more _ (length (to_blocks g a b) + onward weight l b)); [specialize (Sizes b); lia|].
  revert best.
  induction (to_blocks g a b) as [|j block IHb]; intros best; simpl.
  - eapply opens_more; [apply onward_branch|apply IH].
  - rewrite Nat.sub_0_r. split; [lia|auto].
Qed.

Lemma probe_legal n block after : forall opened best, NoDup block ->
  (forall j, In j block -> (j < n)%nat /\ ~ In j opened) ->
  (forall m opened', incl opened' (block ++ opened) -> legal n opened' (after m)) ->
    legal n opened (probe block best after).
Proof.
  induction block as [|j block IH]; simpl; intros opened best Distinct Fresh After; [auto using incl_refl|].
  apply NoDup_cons_iff in Distinct as [New Distinct]. destruct (Fresh j); auto. repeat split; auto. intros v.
  apply IH; auto.
  - intros i Member. destruct (Fresh i); auto. split; auto. now intros [<-|].
  - intros m opened' Part. apply After. intros i ?%Part. simpl. rewrite in_app_iff in *. simpl in *. tauto.
Qed.

Lemma in_block a b j : In j (to_blocks g a b) ->
  exists i, In i (configurations g) /\ holds i b = 1%nat /\ (j < length a)%nat /\ nth j a None = Some i.
Proof.
  intros (i & [? Holds]%filter_In & ?%in_jobs_of)%in_flat_map. exists i. unfold holds. now rewrite Holds.
Qed.

Lemma block_distinct a b : NoDup (to_blocks g a b).
Proof.
  unfold to_blocks. assert (Distinct : NoDup (meeting g b)) by apply NoDup_filter, seq_NoDup.
  induction Distinct as [|i l New _ IH]; simpl; [constructor|].
  assert (Apart : forall j, In j (jobs_of a i) -> ~ In j (flat_map (jobs_of a) l)).
  { intros j []%in_jobs_of (k & ? & []%in_jobs_of)%in_flat_map. congruence. }
  induction (jobs_of_distinct a i); simpl in *; auto. constructor; auto.
  intros [|]%in_app_or; [|eapply Apart]; eauto.
Qed.

(** A configuration is met at most once more, and not at all if one of its variables has been opened. *)
Lemma play_legal a l : forall next best opened,
  (forall i, In i (configurations g) -> (heaviest (holds i) l next <= 1)%nat /\
     forall j, In j opened -> nth j a None = Some i -> heaviest (holds i) l next = 0%nat) ->
  legal (length a) opened (play I g a l next best).
Proof.
  induction l as [|b l IH]; intros next best opened; simpl; auto. destruct is_next; auto. intros Once.
  apply probe_legal; [apply block_distinct| |].
  - intros j (i & [_ Never]%Once & ? & ? & Place)%in_block. split; auto. intros Opened.
    specialize (Never j Opened Place). lia.
  - intros m opened' Part. apply IH. intros i [Few Never]%Once. pose proof (onward_branch (holds i) l b m).
    unfold onward in *.
    split; [lia|]. intros j [(k & _ & ? & _ & ?)%in_block|Opened]%Part%in_app_or Place.
    + replace k with i in * by congruence. lia.
    + specialize (Never j Opened Place). lia.
Qed.
End Paths.
