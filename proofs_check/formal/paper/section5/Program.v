(** The guess, Lemma 5.2 and Corollary 5.3. *)
From Exactstoch Require Export paper.section5.Paths.

Section Program.
Variables (I : instance) (g : guess).
Hypotheses (Discretised : is_discretised I) (Guess : is_guess I g).
Notation delta := (Q2R (delta_squared g)).

Lemma demand_spec i w : In i (configurations g) -> In w (levels I) -> 0 <= demand_at g i w /\
  match estimate g i w with
  | Some p => 0 < p <= 1 /\ 0 <= ln (1 / p) /\ (1 - delta / 16) * ln (1 / p) <= demand_at g i w <= ln (1 / p)
  | None => Q2R (demand_at g i w) = 0
  end.
Proof.
  intros Configuration Level. destruct Guess as (Delta & _ & _ & Estimates). unfold demand_at.
  destruct (estimate g i w) as [p|] eqn:Critical; [|to_R; lra]. apply Estimates in Critical; auto.
  destruct (log_bounds_spec (delta_squared g) p) as [Low _]; [lra..|]. pose proof (ln_inverse_at_least p).
  nra.
Qed.

Lemma group_load i w group : known I group -> 0 <= demand_at g i w ->
  let F := Q2R (cdf_at I group w) in let total := sum (fun j => load_at I g j i w) group in
  0 <= total /\ (F = 0 /\ demand_at g i w <= total \/ 0 < F /\
    ln (1 / F) <= total <= (1 + delta / 16) * ln (1 / F)).
Proof.
  intros Known Sign. destruct Guess as [Delta _]. cbv zeta. induction Known as [|j l Job _ [Signs IH]].
  { rewrite cdf_none, ln_inverse, ln_1 by lra. simpl. lra. }
  rewrite cdf_cons. cbn [sum]. pose proof (one_cdf_range I Discretised j (point_at I w) Job) as Range.
  set (rest := sum _ l) in *. unfold load_at. set (p := section4.Steps.cdf _ _) in *.
  destruct (qleb_spec p 0) as [Zero|Positive]; rewrite Q2R_0 in *; [replace (Q2R p) with 0; lra|].
  destruct (log_bounds_spec (delta_squared g) p) as [_ High]; [lra..|].
  pose proof (ln_inverse_at_least p Positive).
  split; [lra|]. destruct IH as [[-> ?]|[? IH]]; [lra|right]. assert (0 < p * cdf_at I l w) by nra.
  rewrite ln_inverse in * by assumption. rewrite ln_mult by assumption. lra.
Qed.

Lemma job_count : length (jobs I g) = length (variables I).
Proof. unfold jobs. now rewrite map_length, seq_length. Qed.

Lemma nth_error_listed {A} (f : nat -> A) n i x :
  nth_error (map f (seq 0 n)) i = Some x <-> In i (seq 0 n) /\ x = f i.
Proof.
  rewrite in_seq. destruct (le_lt_dec n i).
  - rewrite (proj2 (nth_error_None _ _)) by now rewrite map_length, seq_length. split; [easy|lia].
  - rewrite (nth_error_nth' _ x), nth_map_seq by now rewrite ?map_length, ?seq_length.
    intuition (congruence || lia).
Qed.

Lemma covers_iff part a : covers (machines I g) (jobs I g) part a <-> is_policy I g a /\ forall i,
  In i (configurations g) ->
  (length (jobs_of a i) <= count (quota_at g i))%nat /\
  forall w, In w (levels I) -> part * demand_at g i w <= sum (fun j => load_at I g j i w) (jobs_of a i).
Proof.
  assert (Machines : forall i, (i < length (machines I g))%nat <-> In i (configurations g)).
  { intros. unfold machines, configurations. rewrite map_length, seq_length, in_seq. lia. }
  assert (Loads : forall i w, length a = length (jobs I g) -> In i (configurations g) -> In w (levels I) ->
    received (jobs I g) a i (fun j => nth w (nth i j []) 0%Q) = sum (fun j =>
      load_at I g j i w) (jobs_of a i)).
  { intros i w Length ?%in_seq ?%in_seq. rewrite received_jobs_of by assumption. apply sum_ext.
    intros j ?%in_jobs_of.
    rewrite job_count in Length. unfold jobs, configurations, levels. now rewrite !nth_map_seq by lia. }
  unfold is_policy. rewrite <- job_count. split.
  - intros (Length & Known & Each). split; [split; auto; intros; now apply Machines, Known|].
    intros i Configuration.
    edestruct (Each i) as [Room Demands]; [now apply nth_error_listed|]. split.
    + apply INR_le. rewrite <- (received_count (jobs I g)); auto.
    + intros w Level. rewrite <- Loads by assumption. now apply Demands, nth_error_listed.
  - intros [[Length Known] Each]. split; auto. split; [intros; now apply Machines, Known|].
    intros i m [Configuration ->]%nth_error_listed. destruct (Each i Configuration) as [Room Demands]. split.
    + intros c [= <-]. rewrite received_count; auto using le_INR.
    + intros w wanted [Level ->]%nth_error_listed. rewrite Loads; auto.
Qed.
End Program.

Theorem lemma_5_2 : Section5.lemma_5_2.
Proof.
  intros I g a Discretised Guess [Policy Figures]. apply covers_iff. split; auto. intros i Configuration.
  destruct (Figures i Configuration) as [Room Each]. split; auto. intros w Level. specialize (Each w Level).
  destruct (demand_spec I g Guess i w Configuration Level) as [Sign Demand].
  destruct (group_load I g Discretised Guess i w _ (group_known I g a i Policy) Sign) as [? Load].
  cbv zeta in Each. destruct estimate as [p|]; [|lra].
  pose proof (ln_inverse_falls (cdf_at I (jobs_of a i) w) p). lra.
Qed.

Theorem corollary_5_3 : Section5.corollary_5_3.
Proof.
  intros I g a Discretised Guess [Policy Each]%covers_iff. pose proof (proj1 Guess) as Delta.
  assert (Logarithms : each_critical I g a (fun F p =>
    0 < p /\ (F = 0 \/ 0 < F /\ (1 - delta_squared g) * ln (1 / p) <= ln (1 / F)))).
  { intros i w p Configuration Level Critical. pose proof (proj2 (Each i Configuration) w Level) as Met.
    destruct (demand_spec I g Guess i w Configuration Level) as [Sign Demand]. rewrite Critical in Demand.
    split; [lra|].
    destruct (group_load I g Discretised Guess i w _ (group_known I g a i Policy) Sign) as [_ [|
      (? & _ & Load)]]; [lra|].
    right. split; auto. set (d := Q2R (delta_squared g)) in *. apply (Rmult_le_reg_l (1 + d / 16)); [lra|].
    apply Rle_trans with ((1 - d / 2) * ((1 - d / 16) * ln (1 / p))); [|nra]. rewrite <- !Rmult_assoc.
    apply Rmult_le_compat_r; nra. }
  split; [apply Each|]. split; [|split; [split; auto|split]].
  - intros i w p Configuration Level ?%(Logarithms i w p Configuration Level). lra.
  - intros i w p Configuration Level [? [|[? Covered]]]%(Logarithms i w p Configuration Level); [nra|].
    apply nearly_covered in Covered; nra.
  - rewrite <- (proj1 Policy). apply play_legal. intros i Configuration. split; [now apply Guess|easy].
  - apply play_opens. intros b. unfold to_blocks, meeting. induction (configurations g) as [|i l IH]; auto.
    specialize (IH (fun i H => Each i (or_intror H))). destruct (Each i (in_eq _ _)) as [Room _].
    simpl. destruct existsb; auto. simpl. rewrite app_length. lia.
Qed.

Theorem adaptive_guess : Section5.adaptive_guess.
Proof.
  intros I g count_step a Discretised (Delta & Root & Closed & Once) Policy Positive read.
  assert (Same : configurations read = configurations g) by (unfold read, configurations; simpl;
    unfold configurations; now rewrite map_length, seq_length).
  assert (Quota : forall i, In i (configurations g) ->
    quota_at read i = quota_for I g count_step (jobs_of a i) (blocks (quota_at g i))).
  { intros i ?%in_seq. unfold quota_at at 1. cbn [read read_guess quotas]. unfold configurations.
    now rewrite nth_map_seq by lia. }
  assert (Figures : forall i w, In i (configurations g) -> In w (levels I) -> let F :=
    cdf_at I (jobs_of a i) w in
    match estimate read i w with
    | Some p => 0 < p <= 1 /\ F <= p <= F + 2 * delta_squared g
    | None => forall b, In b (blocks (quota_at g i)) -> (entry I g b <= w)%nat -> 1 - delta_squared g <= F
    end).
  { intros i w Configuration ?%in_seq F. unfold estimate. rewrite Quota by assumption.
    cbn [quota_for estimates]. unfold levels.
    rewrite nth_map_seq by lia. fold F. cbv zeta.
    pose proof (cdf_range I Discretised _ w (group_known I g a i Policy) : 0 <= F <= 1).
    destruct existsb eqn:Entered; cbn [andb].
    - destruct (qltb_spec F (qsub 1 (delta_squared g))) as [Test|Test]; rewrite Q2R_qsub, Q2R_1 in Test; auto.
      pose proof (round_down_spec (- F) _ (proj1 Delta)) as Rounded. set (down := round_down _ _) in *.
      rewrite Q2R_opp in Rounded. to_R. by_cases.
    - intros b Member ?%Nat.leb_le. apply not_true_iff_false in Entered. destruct Entered.
      apply existsb_exists. eauto. }
  unfold is_guess, describes, is_policy. rewrite Same.
  split; [do 3 (split; auto)|split; auto]; intros i Configuration; split.
  - rewrite Quota by assumption. now apply Once.
  - intros w p Level Critical. specialize (Figures i w Configuration Level). rewrite Critical in Figures.
    apply Figures.
  - rewrite Quota by assumption. cbn [quota_for count]. set (n := (_ - 1)%nat).
    pose proof (Nat.div_mod n count_step). pose proof (Nat.mod_upper_bound n count_step). lia.
  - intros w Level. specialize (Figures i w Configuration Level). rewrite Quota by assumption.
    destruct estimate; apply Figures.
Qed.
