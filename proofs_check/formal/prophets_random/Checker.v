(** The checker of prophets in a random order. Its rules are those of docs/certificates/textbook.md. *)
From Exactstoch Require Export prophets_random.Polynomial.

(** What looking at each variable gains, and the probability that it stops. *)
Definition looks_by (Xs : list law) (ts : list (option Q)) : nat -> Q * Q :=
  let laws := table_of Xs in
  let thresholds := table_of ts in
  fun i => let (gain, on) := step_of (get_or [] laws i, 0%Q) (get_or None thresholds i) in (gain, qsub 1 on).

Lemma thresholds_value Xs ts count : forall earlier l, coming (length Xs) count l ->
  arrivals Xs (rule_of Xs (EachAtLeast ts)) count earlier l =
  integral (fun i => fst (looks_by Xs ts i)) (fun i => snd (looks_by Xs ts i)) l.
Proof.
  induction count as [|count IH]; intros earlier l Coming; pose proof Coming as (Distinct & _ & Length);
    [now destruct l|].
  cbn [arrivals]. apply Rmult_eq_reg_l with (INR (length l)); [|apply not_0_INR; lia].
  rewrite integral_step, Length, <- Rmult_assoc, Rinv_r, Rmult_1_l by (assumption || now apply not_0_INR).
  apply sum_ext. intros i [_ Next]%(coming_next _ _ _ _ Coming). set (later := integral _ _ _).
  unfold looks_by. rewrite !get_or_table.
  rewrite (surjective_pairing (step_of _ _)). cbn [fst snd]. rewrite Q2R_qsub, Q2R_1.
  assert (Twice : forall x, 1 - (1 - x) = x) by (intros; ring). rewrite Twice.
  erewrite <- step_sound; [cbn [fst snd]; now rewrite Q2R_0, Rminus_0_r|]. intros v. cbv beta.
  rewrite IH by assumption.
  unfold rule_of, accepts. destruct (nth i ts None) as [t|]; [|reflexivity].
  destruct (qleb_spec t v), Rle_dec; reflexivity || lra.
Qed.

Lemma bound_sound Xs recursion a (b : Q) stops : forallb check_law Xs = true ->
  check_any_order Xs recursion a b = true ->
  (recursion b = true -> waiting_worth Xs (length Xs) (seq 0 (length Xs)) <= b) ->
    arrivals Xs stops (length Xs) [] (seq 0 (length Xs)) <= b.
Proof.
  intros Checked Bound Table. destruct (check_laws_sound _ Checked) as [Laws _].
  pose proof (coming_all (length Xs)) as All.
  eapply Rle_trans; [now apply arrivals_at_most|].
  destruct (check_any_order_sound _ _ _ _ Checked Bound) as [|Orders]; [auto|].
  destruct (some_order_as_good Xs Laws _ _ All) as (order & Order & Worth). rewrite map_nth_seq in Order.
  now apply (Rle_trans _ _ _ Worth), Orders.
Qed.

Definition check_exact (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) (r :
  result arrival_policy) (a : order_argument) : verdict :=
  let best := memo (fun _ : unit => best_worth Xs) in
  require forallb check_law Xs else BadInstance;
  require check_prophet Xs exact bounds else WrongDetail;
  check_maximum (fun p => match p with BestRule => best tt | EachAtLeast ts =>
    qintegral (memo (looks_by Xs ts)) (seq 0 (length Xs)) end)
    (check_any_order Xs (fun bound => match best tt with Some w => qleb w bound | None => false end) a) r.

Theorem check_exact_sound Xs exact bounds r a :
  check_exact Xs exact bounds r a = Proved -> true_random_order Xs r /\ true_of_prophet Xs exact bounds.
Proof.
  unfold check_exact, memo. intros [Checked [Prophet Result]%required]%required.
  destruct (check_laws_sound _ Checked) as [Laws Rising].
  split; [split; [assumption|]|now apply check_prophet_sound]. pose proof (coming_all (length Xs)) as All.
  revert Result. apply check_maximum_sound.
  - intros [|ts] v Value; (split; [easy|]); [rewrite best_rule_value by assumption;
      now apply best_worth_sound|].
    rewrite thresholds_value by assumption. now apply qintegral_sound.
  - intros b Bound stops _. apply (bound_sound _ _ _ _ stops Checked Bound).
    destruct (best_worth Xs) eqn:Best; [|easy]. rewrite (best_worth_sound _ _ Laws Rising Best).
    apply qleb_true.
Qed.

(** Two tables on a grid much finer than the result's own figures enclose the best rule's value. *)
Definition check_rounded (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) (r :
  result arrival_policy) (a : order_argument) : verdict :=
  require forallb check_law Xs else BadInstance;
  require check_prophet Xs exact bounds else WrongDetail;
  match value_of r, bound_of r with
  | Some v, Some b =>
      let bits := (192 + Z.to_nat (Z.log2 (Z.min (QDen v) (one 4096))))%nat in
      let scale := lengthen (common_denominator (flat_map (fun g => map fst (fst g)) (groups Xs))) bits in
      let holds d test := match worth_by Xs scale (Some d) with Some w => test w | None => false end in
      require holds Down (qleb v) else WrongValue;
      check_maximum (fun p => match p with BestRule => Some v | _ => None end)
        (check_any_order Xs (fun bound => holds Up (fun w => qleb w bound)) a) r
  | _, _ => Refused UnprovedStatus
  end.

Theorem check_rounded_sound Xs exact bounds r a :
  check_rounded Xs exact bounds r a = Proved -> true_random_order_at_least Xs r /\
    true_of_prophet Xs exact bounds.
Proof.
  intros [Checked [Prophet Result]%required]%required. destruct (check_laws_sound _ Checked) as [Laws Rising].
  split; [split; [assumption|]|now apply check_prophet_sound]. pose proof (coming_all (length Xs)) as All.
  destruct (value_of r) as [v|] eqn:Value, (bound_of r); try discriminate. exists v. split; [reflexivity|].
  cbv zeta in Result.
  revert Result. generalize (lengthen (common_denominator (flat_map (fun g => map fst (fst g)) (groups Xs)))
    (192 + Z.to_nat (Z.log2 (Z.min (QDen v) (one 4096))))).
  intros scale [Low Result]%required. revert Result. apply check_maximum_sound.
  - intros [|] w [= <-]. split; [|reflexivity]. rewrite best_rule_value by assumption.
    destruct (worth_by _ _ (Some Down)) eqn:Table; [|easy]. apply (worth_by_sound _ _ _ Down) in Table; auto.
    simpl in Table. to_R. lra.
  - intros b Bound [stops w] Least. apply (Rle_trans _ _ _ Least).
    apply (bound_sound _ _ _ _ stops Checked Bound).
    destruct (worth_by _ _ (Some Up)) eqn:Table; [|easy]. apply (worth_by_sound _ _ _ Up) in Table; auto.
    intros ?%qleb_true. simpl in Table. lra.
Qed.

Definition check_random (at_least : bool) := if at_least then check_rounded else check_exact.

Theorem check_random_sound at_least Xs exact bounds r a : check_random at_least Xs exact bounds r a =
  Proved ->
  (if at_least then true_random_order_at_least Xs r else true_random_order Xs r) /\
    true_of_prophet Xs exact bounds.
Proof. destruct at_least; [apply check_rounded_sound|apply check_exact_sound]. Qed.
