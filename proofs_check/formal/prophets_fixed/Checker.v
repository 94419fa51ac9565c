(** The checker of prophets in a fixed order. No policy beats the recursion along that order. *)
From Exactstoch Require Export prophets.AnyOrder.

Lemma value_skipping Xs : Forall is_law Xs -> forall i j, (i <= j)%nat -> 0 <= value (skipn j Xs)
  <= value (skipn i Xs).
Proof.
  induction 1 as [|X Xs Law Laws IH]; intros i j Order; [rewrite !skipn_nil; simpl; lra|].
  assert (value Xs <= value (X :: Xs)) by (apply E_at_least; auto using Rmax_r).
  pose proof (value_nonneg _ Laws).
  destruct i as [|i], j as [|j]; cbn [skipn]; [lra| |lia|apply IH; lia]. specialize (IH 0%nat j ltac:(lia)).
  cbn [skipn] in IH. lra.
Qed.

Lemma in_turn_gain Xs p : Forall is_law Xs -> forall first last, in_turn (length Xs) first p ->
  gain (at_no_cost Xs) last p <= Rmax last (value (skipn first Xs)).
Proof.
  intros Laws. induction p as [| |i next IH]; intros first last Turn;
    pose proof (value_skipping Xs Laws first first (le_n _)); try (simpl; by_cases).
  destruct Turn as [[Later Exists] Turn]. cbn [gain]. unfold at_no_cost at 1.
  rewrite (map_nth (fun X : law => (X, 0%Q)) Xs []), Q2R_0, Rminus_0_r.
  eapply Rle_trans; [|apply Rmax_r]. eapply Rle_trans; [|apply (value_skipping Xs Laws first i Later)].
  replace (skipn i Xs) with (nth i Xs [] :: skipn (S i) Xs).
  - apply E_mono; [now apply Forall_nth|auto].
  - clear - Exists. revert i Exists. induction Xs as [|X Xs IH]; intros [|i] Exists; try easy. apply IH.
    simpl in Exists. lia.
Qed.

Fixpoint check_turns (n first : nat) (steps : thresholds) : bool :=
  match steps with [] => true | (i, _) :: rest => (first <=? i) && (i <? n) && check_turns n (S i) rest end.

Lemma check_turns_sound n steps : forall first, check_turns n first steps = true ->
  in_turn n first (follow steps).
Proof.
  induction steps as [|[i t] rest IH]; [easy|].
  intros first [[?%Nat.leb_le ?%Nat.ltb_lt]%andb_prop ?%IH]%andb_prop.
  destruct t; split; auto. intros v. now destruct Rle_dec.
Qed.

(** E[max(X, w)], from the tails of X. Only w is long, and it is multiplied once. *)
Fixpoint look_at (ts : list upper_tail) (w : Q) : Q :=
  match ts with
  | [] => w
  | t :: higher =>
      if qleb (start t) w then look_at higher w else qadd (w * reduce (qsub 1 (hit t))) (reduce (total t))
  end.

Lemma Q2R_look_at X w : rising X -> Q2R (look_at (tails X) w) = w + excess X w.
Proof.
  intros Rising. rewrite <- Q2R_excess_from by assumption.
  induction (tails X) as [|t ts IH]; cbn [look_at excess_from]; [|destruct qleb]; to_R; lra.
Qed.

Definition recursion (Xs : list law) : Q := fold_right (fun X w => look_at (tails X) w) 0%Q Xs.
Definition check_recursion (Xs : list law) (bound : Q) : bool := qleb (recursion Xs) bound.

Lemma check_recursion_sound Xs bound :
  Forall is_law Xs -> Forall rising Xs -> check_recursion Xs bound = true -> value Xs <= bound.
Proof.
  intros Laws Rising Bound%qleb_true. replace (value Xs) with (Q2R (recursion Xs)); [assumption|].
  clear Bound. induction Laws as [|X Xs Law _ IH]; [apply Q2R_0|].
  apply Forall_cons_iff in Rising as [Own Rest%IH]. cbn [value].
  rewrite expected_max_excess, <- Rest by assumption.
  now apply Q2R_look_at.
Qed.

Definition check_fixed (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) (r : result thresholds)
  (a : order_argument) : verdict :=
  require forallb check_law Xs else BadInstance;
  require check_prophet Xs exact bounds else WrongDetail;
  check_maximum (fun steps => if check_turns (length Xs) 0 steps then evaluate (at_no_cost Xs) steps
    else None)
    (check_any_order Xs (check_recursion Xs) a) r.

Theorem check_fixed_sound Xs exact bounds r a :
  check_fixed Xs exact bounds r a = Proved -> true_fixed_order Xs r /\ true_of_prophet Xs exact bounds.
Proof.
  intros [Checked [Prophet Result]%required]%required. destruct (check_laws_sound _ Checked) as [Laws Rising].
  split; [split; [assumption|]|now apply check_prophet_sound]. revert Result. apply check_maximum_sound.
  - intros steps v. destruct (check_turns _ _ _) eqn:Turns; [|easy]. intros []%evaluate_sound.
    auto using check_turns_sound.
  - intros b Bound p Turn%(in_turn_gain Xs p Laws 0 0). cbn [skipn] in Turn.
    rewrite Rmax_right in Turn by now apply value_nonneg.
    apply (Rle_trans _ _ _ Turn). destruct (check_any_order_sound _ _ _ _ Checked Bound) as [|Orders];
      [now apply check_recursion_sound|now apply Orders].
Qed.
