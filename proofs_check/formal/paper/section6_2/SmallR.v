(** Lemma 6.4: the guess, its Santa Claus instance, and the set that comes back. *)
From Exactstoch Require Export paper.section6_2.Pools.

Lemma find_first test n : forall first d, In d (seq first n) -> test d = true ->
  exists lowest, find test (seq first n) = Some lowest /\ (first <= lowest <= d)%nat.
Proof.
  induction n as [|n IH]; [easy|]. intros first d Range Passes. simpl. destruct (test first) eqn:First.
  - apply in_seq in Range. exists first. split; [auto|lia].
  - destruct Range as [|Range]; [congruence|]. destruct (IH _ _ Range Passes) as (lowest & ? & ?).
    exists lowest. split; [auto|lia].
Qed.

Lemma subset_groups ms all part a : covers ms all part a ->
  Permutation (subset_of a) (flat_map (jobs_of a) (seq 0 (length ms))).
Proof.
  intros (_ & Known & _).
  apply NoDup_Permutation; [apply NoDup_filter, seq_NoDup|apply groups_distinct, seq_NoDup|].
  intros j. unfold subset_of. rewrite filter_In, in_flat_map, in_seq. split.
  - intros [[_ Job] Placed]. pose proof (nth_In a None Job) as Member.
    destruct (nth j a None) as [i|] eqn:Place; [|easy].
    exists i. apply Known in Member. rewrite in_seq, in_jobs_of. repeat split; auto; lia.
  - intros (i & _ & [? ->]%in_jobs_of). split; [lia|auto].
Qed.

Section SmallR.
Variables (g : grid) (reference : list nat).
Hypotheses (Laws : Forall is_law (laws g)) (Kept : (0 < r g)%nat) (Fine : (4 <= q g)%nat) (Positive :
  0 < estimate g).
Hypothesis Feasible : is_subset (length (laws g)) (k g) reference.
Notation e := (Q2R (eps g)).
Let G := read_guess g reference.
Let heavies := filter (heavy g reference) reference.
Let light := filter (fun j => negb (heavy g reference j)) reference.
Let h := length heavies.
Let groups := map (fun j => [j]) heavies ++ [light].
Let Eps := eps_facts g Laws Kept Fine Positive.

Lemma parts : Permutation reference (heavies ++ light).
Proof. apply filter_split. Qed.

Lemma groups_joined : Permutation (concat groups) reference.
Proof.
  rewrite parts at 1. unfold groups. rewrite concat_app. simpl. rewrite app_nil_r. apply Permutation_app_tail.
  generalize heavies as l. induction l; simpl; auto.
Qed.

Lemma parts_known : known g heavies /\ known g light.
Proof. apply Forall_app. rewrite <- parts. apply Feasible. Qed.

Lemma total_parts d : total g d reference = total g d heavies + total g d light.
Proof. unfold total. now rewrite (sum_perm _ _ _ parts), sum_app. Qed.

Lemma is_open d : qltb (qsum (figure g d) reference) (whole (crowd g)) =
  true <-> total g d reference < INR (crowd g).
Proof.
  destruct (qltb_spec (qsum (figure g d) reference) (whole (crowd g))) as [Test|Test];
    autorewrite with to_R in Test;
    unfold total; split; easy || lra.
Qed.

Lemma few_heavies : (h + length light <= k g /\ h <= crowd g * q g)%nat.
Proof.
  split; [unfold h; rewrite <- app_length, <- parts; apply Feasible|]. pose proof total_parts as Parts.
  destruct parts_known as [_ Light].
  unfold h. unfold heavies in *. unfold heavy at 1. unfold heavy at 1 in Parts.
  destruct find as [d|] eqn:Lowest; [|rewrite filter_none; simpl; auto; lia].
  apply find_some in Lowest as [_ Open%is_open].
  set (l := filter (fun j => qltb _ _) _) in *. apply INR_le. rewrite mult_INR.
  pose proof (total_nonneg g Laws Kept Fine Positive d _ Light).
  assert (INR (length l) * e <= total g d l).
  { rewrite <- sum_const. apply sum_le. intros j [_ ?%qltb_true]%filter_In. lra. }
  specialize (Parts d). assert (Few : INR (length l) * e <= INR (crowd g)) by lra.
  apply (Rmult_le_compat_r (INR (q g))) in Few; [|apply pos_INR]. rewrite Rmult_assoc, (proj2 Eps) in Few.
  lra.
Qed.

Lemma light_unlikely d j : (0 < d <= level_count g)%nat -> total g d reference < INR (crowd g) ->
  In j light -> figure g d j <= e.
Proof.
  intros Level Open%is_open Member.
  pose proof (proj1 (Forall_forall _ _) (proj2 parts_known) j Member) as Known.
  apply filter_In in Member as [_ Light]. unfold heavy in Light.
  edestruct (find_first (fun d => qltb (qsum (figure g d) reference) (whole (crowd g))) (level_count g) 1 d)
    as (lowest & Found & Range); auto; [apply in_seq; lia|]. rewrite Found in Light.
  destruct (qltb_spec (eps g) (figure g lowest j)) as [|Unlikely]; [easy|].
  eapply Rle_trans; [|exact Unlikely].
  rewrite !figure_tail by (assumption || lia). apply E_mono; [now apply Forall_nth|]. intros v.
  destruct (support_facts g) as [Step _]; auto. destruct Range as [_ ?%le_INR]. all_cases; nra.
Qed.

Definition guessed (d : nat) (l : list nat) : R := INR (nth d (guess_for g l) 0%nat) * unit_of g d.

Lemma unit_of_value d : Q2R (unit_of g d) = unit g * (if d =? 0 then top g else 1) /\ 0 < unit g /\ 0 < top g.
Proof.
  destruct (support_facts g) as (_ & _ & Top & _), (unit_facts g); auto. unfold unit_of.
  destruct Nat.eqb; to_R; repeat split; nra.
Qed.

Lemma guessed_spec d l : (d <= level_count g)%nat -> known g l ->
  guessed d l <= wanted g d l < guessed d l + unit_of g d.
Proof.
  intros Level Sign%(total_nonneg g Laws Kept Fine Positive d). unfold guessed, guess_for, figures.
  rewrite nth_map_seq by lia.
  assert (0 < unit_of g d) by (destruct (unit_of_value d) as (-> & ? & ?), Nat.eqb; nra). cbv zeta.
  set (ratio := qdiv _ _).
  assert (Ratio : wanted g d l = ratio * unit_of g d).
  { unfold ratio, wanted, total. destruct (d =? 0); to_R; field; lra. }
  assert (0 <= wanted g d l) by (pose proof (pos_INR (crowd g)); unfold wanted; destruct (d =? 0); by_cases).
  destruct (floor_nat_spec ratio); nra.
Qed.

Lemma singles_count : length (singles G) = h.
Proof. apply map_length. Qed.

Lemma machine_count : length (machines g G) = S h.
Proof. unfold machines. rewrite app_length, map_length, singles_count. simpl. lia. Qed.

Lemma job_count : length (jobs g G) = length (laws g).
Proof. unfold jobs. now rewrite map_length, seq_length. Qed.

Definition room_at (i : nat) : nat := if i <? h then 1%nat else (k g - h)%nat.

Lemma group_at i : (i <= h)%nat -> nth i groups [] = (if i <? h then [nth i heavies 0%nat] else light) /\
  nth_error (machines g G) i = Some (machine_for g (room_at i) (guess_for g (nth i groups []))) /\
    known g (nth i groups []).
Proof.
  intros Machine. unfold groups, machines, room_at. rewrite singles_count. cbn [G read_guess singles pool].
  fold heavies light.
  destruct parts_known as [Heavy Light]. destruct (Nat.ltb_spec i h) as [Single|].
  - rewrite app_nth1, nth_error_app1 by now rewrite ?map_length.
    pose proof (nth_error_nth' heavies 0%nat Single) as Found.
    rewrite (nth_error_nth _ _ _ (map_nth_error (fun j => [j]) _ _ Found)), !nth_error_map, Found.
    repeat constructor.
    now apply Forall_nth.
  - rewrite app_nth2, nth_error_app2; rewrite !map_length; auto. fold h.
    now replace (i - h)%nat with 0%nat by lia.
Qed.

Lemma serves_figures part i room original group : (i <= h)%nat -> known g group ->
  serves (jobs g G) part i (machine_for g room (guess_for g original)) group <->
  (length group <= room)%nat /\ forall d, (d <= level_count g)%nat ->
    part * guessed d original <= total g d group.
Proof.
  intros Machine Known.
  assert (Loads : forall d, (d <= level_count g)%nat ->
    sum (fun j => nth d (nth i (nth j (jobs g G) []) []) 0%Q) group = total g d group).
  { intros d Level. apply sum_ext. intros j Job%(proj1 (Forall_forall _ _) Known). unfold jobs, figures.
    rewrite nth_map_seq, singles_count by assumption.
    erewrite (nth_indep (repeat _ _)) by (rewrite repeat_length; lia).
    now rewrite nth_repeat, nth_map_seq by lia. }
  assert (Demand : forall d, (d <= level_count g)%nat ->
    exists w, nth_error (demand (machine_for g room (guess_for g original))) d = Some w /\
      Q2R w = guessed d original).
  { intros d Level. cbn [machine_for demand]. unfold figures. eexists.
    rewrite (nth_error_nth' _ 0%Q), nth_map_seq by (rewrite ?map_length, ?seq_length; lia). split; auto.
    now to_R. }
  split; intros [Room Demands]; (split; [auto; now intros c [= <-]|]).
  - intros d Level. destruct (Demand d Level) as (w & Found & <-). rewrite <- Loads; auto.
  - intros d w Found. assert (Level : (d < length (demand (machine_for g room (guess_for g original))))%nat)
      by (apply nth_error_Some; congruence).
    cbn [machine_for demand] in Level. unfold figures in Level. rewrite map_length, seq_length in Level.
    apply le_S_n in Level.
    destruct (Demand d Level) as (w' & Found' & Value). replace w with w' by congruence.
    rewrite Value, Loads; auto.
Qed.

Lemma reference_covers : exists a, covers (machines g G) (jobs g G) 1 a.
Proof.
  apply (groups_cover _ _ _ groups); rewrite ?groups_joined, ?job_count; try apply Feasible.
  { unfold groups. rewrite machine_count, app_length, map_length. simpl. lia. }
  intros i m Found. assert (Machine : (i <= h)%nat) by (apply le_S_n; rewrite <- machine_count;
    apply nth_error_Some; congruence).
  destruct (group_at i Machine) as (Group & Same & Known). rewrite Same in Found. injection Found as <-.
  apply serves_figures; auto. split.
  - rewrite Group. unfold room_at. pose proof few_heavies. destruct Nat.ltb; simpl; lia.
  - intros d Level. destruct (guessed_spec d _ Level Known) as [Below _]. unfold wanted in Below.
    destruct Nat.eqb; by_cases.
Qed.

Lemma guess_on_grid l : known g l -> total g 0 l <= top g -> length (guess_for g l) = S (level_count g) /\
  Forall (fun u => u <= 2 * (crowd g * q g + 1) * q g * q g * crowd g)%nat (guess_for g l).
Proof.
  intros Known Excess. assert (Length : length (guess_for g l) = S (level_count g)).
  { unfold guess_for, figures. now rewrite map_length, seq_length. }
  split; auto. apply Forall_forall. intros u (d & Level & Value)%(In_nth _ _ 0%nat). rewrite Length in Level.
  destruct (guessed_spec d l) as [Below _]; auto; [lia|]. unfold guessed, wanted in Below.
  rewrite Value in Below.
  destruct (unit_of_value d) as (Units & ? & ?), (unit_facts g) as [_ Unit], (crowd_facts g); auto.
  rewrite Units in Below.
  pose proof (pos_INR (r g)).
  assert (Small : INR u * unit g <= INR (crowd g)) by (destruct (Nat.eqb_spec d 0) as [->|];
    [apply Rle_trans with 1; nra|by_cases]).
  transitivity (2 * most_machines g * q g * q g * crowd g)%nat;
    [|repeat apply Nat.mul_le_mono_r; unfold most_machines; lia].
  apply INR_le, (Rmult_le_reg_r (unit g)); auto. rewrite !mult_INR. change (INR 2) with (1 + 1).
  replace (_ * INR (crowd g) * _) with (2 * INR (most_machines g) * unit g * INR (q g) * INR (q g) * INR
    (crowd g)) by ring.
  rewrite Unit. replace (e * e * _ * _) with ((e * INR (q g)) * (e * INR (q g))) by ring.
  rewrite (proj2 Eps). lra.
Qed.

Lemma guesses_on_grid : total g 0 reference <= top g ->
  Forall (fun units => length units = S (level_count g) /\
  Forall (fun u => u <= 2 * (crowd g * q g + 1) * q g * q g * crowd g)%nat units) (pool G :: singles G).
Proof.
  rewrite total_parts. intros Excess. destruct parts_known as [Heavy Light].
  pose proof (total_nonneg g Laws Kept Fine Positive 0 _ Heavy).
  pose proof (total_nonneg g Laws Kept Fine Positive 0 _ Light).
  constructor; [apply guess_on_grid; fold light; auto; lra|]. apply Forall_map, Forall_forall. fold heavies.
  intros j Member.
  unfold known in Heavy. rewrite Forall_forall in Heavy.
  apply guess_on_grid; [repeat constructor; now apply Heavy|]. unfold total at 1. simpl.
  enough (figure g 0 j <= total g 0 heavies) by lra. apply (sum_at_least_term (fun j => figure g 0 j)); auto.
  intros. now apply figure_range, Heavy.
Qed.

Lemma output_facts a : covers (machines g G) (jobs g G) (1 - e) a ->
  is_subset (length (laws g)) (k g) (subset_of a) /\
    (1 - e) * (1 - e) * worth g reference - e * estimate g <= worth g (subset_of a).
Proof.
  intros Covers. pose proof (subset_groups _ _ _ _ Covers) as Output.
  rewrite machine_count, seq_S, flat_map_app in Output. simpl in Output. rewrite app_nil_r in Output.
  assert (Length : length a = length (laws g)) by (rewrite <- job_count; apply Covers).
  assert (Known : forall i, known g (jobs_of a i)) by (intros; apply Forall_forall; intros j ?%in_jobs_of;
    lia).
  assert (Each : forall i, (i <= h)%nat -> (length (jobs_of a i) <= room_at i)%nat /\
    stands_for g (jobs_of a i) (if i <? h then [nth i heavies 0%nat] else light)).
  { intros i Machine. destruct (group_at i Machine) as
      (<- & Serves%(covers_groups _ _ _ _ _ _ Covers) & Original).
    apply serves_figures in Serves as [Room Demands]; auto. split; auto. intros d Level.
    specialize (Demands d Level).
    pose proof (guessed_spec d _ Level Original). nra. }
  assert (Singles : forall i, In i (seq 0 h) -> (i < h /\ length (jobs_of a i) <= 1)%nat /\
    stands_for g (jobs_of a i) [nth i heavies 0%nat]).
  { intros i [_ Single]%in_seq. specialize (Each i). unfold room_at in Each.
    rewrite (proj2 (Nat.ltb_lt i h) Single) in Each. destruct Each; [lia|auto]. }
  destruct (Each h (le_n _)) as [Room Pool]. unfold room_at in Room. rewrite Nat.ltb_irrefl in Room, Pool.
  pose proof few_heavies. destruct parts_known as [Heavy Light]. split.
  - split; [apply NoDup_filter, seq_NoDup|].
    split; [apply Forall_forall; intros j [?%in_seq _]%filter_In; lia|].
    pose proof (flat_map_size (jobs_of a) 1 (seq 0 h) (fun i I => proj2 (proj1 (Singles i I)))) as Few.
    rewrite seq_length in Few. rewrite Output, app_length. lia.
  - pose proof (worth_perm g Laws Kept Fine Positive) as Reorder.
    rewrite (Reorder _ _ Output), (Reorder _ _ parts), <- (map_nth_seq 0%nat heavies). fold h.
    apply worth_kept; auto.
    + intros i ((Single & ?) & ?)%Singles. repeat split; auto. now apply Forall_nth.
    + rewrite seq_length. unfold most_machines. lia.
    + unfold h. rewrite map_nth_seq. intros d j. unfold total. rewrite <- (sum_perm _ _ _ parts).
      apply light_unlikely.
Qed.
End SmallR.

Theorem lemma_6_4 : Section6_2.lemma_6_4.
Proof.
  intros g OPT reference Xs M feasible Laws Kept Fine Optimum [Positive Below] Above Feasible G most.
  assert (Close := fun l (F : feasible l) =>
    worth_is_close g Laws Kept Fine Positive l (proj1 (proj2 F)) (Rle_trans _ _ _ (Optimum l F) Above)).
  destruct (Close _ Feasible) as (Before & _ & Excess).
  split; [unfold G; rewrite singles_count; destruct (few_heavies g reference); auto; lia|].
  split; [now apply guesses_on_grid|]. split; [now apply reference_covers|].
  intros a [Output Worth]%output_facts; auto. split; auto. destruct (Close _ Output) as (_ & After & _).
  destruct (eps_facts g Laws Kept Fine Positive) as [Eps _]. specialize (Optimum _ Feasible).
  fold Xs M in Before, After.
  assert (0 <= M reference) by (unfold M, top_value; rewrite top_positive; apply top_nonneg,
    (laws_of_all is_law), Feasible; auto).
  set (e := Q2R (eps g)) in *. assert (Loss : 0 <= e * estimate g <= e * OPT) by nra.
  assert (0 <= e * M reference <= e * OPT) by nra.
  assert (Scale : 1 - 2 * e <= (1 - e) * (1 - e) <= 1) by nra.
  assert (Kept' : (1 - 2 * e) * M reference - 2 * (e * estimate g) <= worth g (subset_of a)) by nra. nra.
Qed.
