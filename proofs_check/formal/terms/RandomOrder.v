(** A random order under a sense and a fallback is the case of one unit, on a plain instance of random
    order. *)
From Exactstoch Require Export prophets_multi.Sellers terms.Stopping.

Lemma each_by_removal l : NoDup l -> each_with_rest l = map (fun i => (i, remove Nat.eq_dec i l)) l.
Proof.
  induction 1 as [|a l Fresh _ IH]; [easy|]. cbn [each_with_rest map].
  rewrite remove_cons, notin_remove, IH, map_map by assumption.
  f_equal. apply map_ext_in. intros i Member. simpl. destruct Nat.eq_dec as [->|]; easy.
Qed.

(** Whatever takes the same step as the recursion is the recursion. *)
Lemma one_unit {H} look (W : nat -> H -> list nat -> R) (step : nat -> H -> nat -> list nat -> R) :
  (forall h l, W 0%nat h l = 0) ->
  (forall count h l, W (S count) h l =
    / INR (S count) * sum (fun i => step count h i (remove Nat.eq_dec i l)) l) ->
  (forall h i rest w, NoDup rest -> w = worth_by look AtRandom (length rest) rest 1 ->
    (forall h', W (length rest) h' rest = w) ->
     step (length rest) h i rest = look i 0%nat 0 w) ->
  forall count h l, NoDup l -> length l = count -> W count h l = worth_by look AtRandom count l 1.
Proof.
  intros Base Next Step. induction count as [|count IH]; intros h l Distinct Length; [apply Base|].
  cbn [worth_by best_next next_look]. unfold looks. rewrite Next, map_length, sum_map, Rmult_comm.
  pose proof (each_splits l) as Splits.
  rewrite each_by_removal, map_length, sum_map, Length in * by assumption. apply Rmult_eq_compat_r, sum_ext.
  intros i Member.
  specialize (Splits _ _ (in_map _ _ _ Member)). set (rest := remove _ i l) in *. clearbody rest.
  rewrite Splits in Distinct, Length.
  apply NoDup_cons_iff in Distinct as [_ Distinct]. injection Length as <-. erewrite Step; eauto. f_equal.
  now destruct (length rest).
Qed.

Lemma waiting_is_recursion Ys l : NoDup l ->
  waiting_worth Ys (length l) l = worth_by (best_look Ys) AtRandom (length l) l 1.
Proof.
  intros Distinct. refine (one_unit _ (fun count (_ : unit) => waiting_worth Ys count)
    (fun count _ i rest =>
      E (nth i Ys []) (fun v => Rmax v (waiting_worth Ys count rest))) _ _ _ _ tt _ Distinct eq_refl); auto.
  intros h i rest w _ _ Same. rewrite (Same h). apply E_ext. intros. now rewrite Rplus_0_r.
Qed.

Lemma rule_is_recursion Ys p look n :
  (forall h i rest w, NoDup rest -> w = worth_by look AtRandom (length rest) rest 1 ->
     E (nth i Ys []) (fun v => if rule_of Ys p h rest i v then v else w) = look i 0%nat 0 w) ->
  arrivals Ys (rule_of Ys p) n [] (seq 0 n) = worth_by look AtRandom n (seq 0 n) 1.
Proof.
  intros Step. apply (one_unit _ (arrivals Ys (rule_of Ys p)) (fun count h i rest =>
    E (nth i Ys []) (fun v => if rule_of Ys p h rest i v then v
      else arrivals Ys (rule_of Ys p) count ((i, v) :: h) rest)));
    auto using seq_NoDup, seq_length.
  intros h i rest w Distinct Worth Same. rewrite <- (Step h i rest) by assumption. apply E_ext. intros.
  now rewrite Same.
Qed.

Lemma best_rule_is_recursion Ys n : arrivals Ys (rule_of Ys BestRule) n [] (seq 0 n) =
  worth_by (best_look Ys) AtRandom n (seq 0 n) 1.
Proof.
  apply rule_is_recursion. intros h i rest w Distinct Worth. apply E_ext. intros. unfold rule_of.
  rewrite waiting_is_recursion, <- Worth by assumption. by_cases.
Qed.

Section RandomOrder.
Variables (t : terms) (origin : Q) (Xs : list law).
Notation Ys := (map (reflected t origin false) Xs).

Definition lowered_rule (x : unit_policy) : option arrival_policy :=
  if is_policy t Xs 1 AtRandom x
  then Some match snd x with
            | Some rows => EachAtLeast
              (map (fun row => option_map (qlead t origin 1) (threshold_in row 0)) rows)
            | None => BestRule
            end
  else None.

Definition check_random_under (plain : list law -> result arrival_policy ->
  verdict) exact bounds (r : result unit_policy) : verdict :=
  require check_laws_under t origin Xs else BadInstance;
  require check_foresight t origin check_prophet Xs 1 exact bounds else WrongDetail;
  check_reflected t origin 1 lowered_rule (plain Ys) r.

Lemma lowered_rule_worth x p : lowered_rule x = Some p ->
  arrivals Ys (rule_of Ys p) (length Xs) [] (seq 0 (length Xs)) = policy_worth t origin Xs 1 AtRandom x.
Proof.
  unfold lowered_rule. destruct is_policy eqn:Is; intros [= <-].
  destruct x as [[|] [rows|]]; try easy; [|apply best_rule_is_recursion].
  apply rule_is_recursion. intros h i rest w _ _. rewrite nth_reflected, E_reflected. apply E_ext.
  intros u _ _. unfold rule_of. cbn [snd].
  rewrite (map_nth (fun row => option_map (qlead t origin 1) (threshold_in row 0)) rows [] i : nth i _ None =
    _).
  destruct threshold_in; [|easy]. simpl. rewrite (as_good_lead t origin), Q2R_qlead. destruct Rle_dec; lra.
Qed.

Theorem check_random_under_sound (at_least : bool) plain exact bounds r :
  (forall Zs r', plain Zs r' = Proved ->
    if at_least then true_random_order_at_least Zs r' else true_random_order Zs r') ->
  check_random_under plain exact bounds r = Proved ->
  under t (fun s F => true_units s F at_least Xs 1 AtRandom r /\ true_foresight s F Xs 1 exact bounds).
Proof.
  intros Sound [[[Laws _]%check_laws_sound Origin]%andb_prop [Prophet Result]%required]%required.
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _.
  split; [|eapply check_foresight_sound; eauto using check_prophet_says].
  eapply units_reflect; eauto; [unfold lowered_rule; intros x p; now destruct is_policy|].
  intros x p v b <-%lowered_rule_worth Plain%Sound. unfold policy_worth. cbn [turn fst snd].
  rewrite <- best_rule_is_recursion, <- (map_length (reflected t origin false) Xs). destruct at_least.
  - destruct Plain as (_ & ? & [= <-] & _ & Value & _ & Bound & _). split; [exact (Value _ eq_refl)|].
    exact (Bound _ eq_refl (_, _) (Rle_refl _)).
  - destruct Plain as (_ & _ & _ & Value & Bound & _), (Value _ eq_refl) as (? & [= <-] & ?).
    split; [easy|now apply (Bound _ eq_refl)].
Qed.

End RandomOrder.
