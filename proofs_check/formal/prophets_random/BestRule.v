(** The worth of waiting is the optimum, and some fixed order is worth as much. Its exact value comes from a
    table over how many of each group of copies are still to come. *)
From Exactstoch Require Export prophets.AnyOrder.

Local Notation without := (remove Nat.eq_dec).

Lemma without_perm i l : NoDup l -> In i l -> Permutation l (i :: without i l).
Proof.
  induction 1 as [|a l Fresh _ IH]; [easy|]. simpl.
  destruct (Nat.eq_dec i a) as [->|]; [now rewrite notin_remove|].
  intros [->|Later%IH]; [easy|]. rewrite Later at 1. constructor.
Qed.

(** [count] different variables of the instance are to come. *)
Definition coming (n count : nat) (l : list nat) : Prop := NoDup l /\ Forall (fun i => i < n)%nat l /\
  length l = count.

Lemma coming_all n : coming n n (seq 0 n).
Proof. split; [apply seq_NoDup|]. split; [apply Forall_forall; now intros ? []%in_seq|apply seq_length]. Qed.

Lemma coming_next n count l i : coming n (S count) l -> In i l -> (i < n)%nat /\ coming n count (without i l).
Proof.
  intros (Distinct & Known & Length) Rest%without_perm; [|assumption].
  rewrite Rest in Distinct, Known, Length.
  inversion Distinct. inversion Known. now injection Length.
Qed.

Lemma share_positive count : 0 < / INR (S count).
Proof. apply Rinv_0_lt_compat, lt_0_INR. lia. Qed.

Section Waiting.
Variable Xs : list law.
Hypothesis Laws : Forall is_law Xs.
Local Notation law_of := (fun i => nth i Xs []).

Theorem arrivals_at_most stops count : forall earlier l, coming (length Xs) count l ->
  arrivals Xs stops count earlier l <= waiting_worth Xs count l.
Proof.
  induction count as [|count IH]; intros earlier l Coming; [apply Rle_refl|].
  apply Rmult_le_compat_l; [apply Rlt_le, share_positive|].
  apply sum_le. intros i [Known Next]%(coming_next _ _ _ _ Coming). apply E_mono; [now apply Forall_nth|].
  intros v.
  destruct stops; [apply Rmax_l|]. eapply Rle_trans; [now apply IH|apply Rmax_r].
Qed.

Theorem best_rule_value count : forall earlier l, coming (length Xs) count l ->
  arrivals Xs (rule_of Xs BestRule) count earlier l = waiting_worth Xs count l.
Proof.
  induction count as [|count IH]; intros earlier l Coming; [reflexivity|]. cbn [arrivals waiting_worth].
  f_equal.
  apply sum_ext. intros i [_ Next]%(coming_next _ _ _ _ Coming). apply E_ext. intros v _ _.
  rewrite IH by assumption.
  destruct Next as (_ & _ & Length). unfold rule_of. rewrite Length. by_cases.
Qed.

Theorem some_order_as_good count : forall l, coming (length Xs) count l ->
  exists order, Permutation order (map law_of l) /\ waiting_worth Xs count l <= value order.
Proof.
  induction count as [|count IH]; intros l Coming; pose proof Coming as (Distinct & _ & Length).
  { destruct l; [|easy]. exists []. split; [constructor|apply Rle_refl]. }
  cbn [waiting_worth]. set (f := fun i => E _ _).
  assert (Best : exists i, In i l /\ forall j, In j l -> f j <= f i).
  { clearbody f. destruct l as [|a l]; [easy|]. clear. revert a.
    induction l as [|b l IH]; intros a; [exists a; split; [now left|intros j [->|[]]; lra]|].
    destruct (IH b) as (i & Member & Most), (Rle_dec (f a) (f i)); [exists i|exists a];
      (split; [simpl in *; tauto|]); intros j [->|?%Most]; lra. }
  destruct Best as (i & Member & Most%sum_le), (coming_next _ _ _ _ Coming Member)
    as [Known (order & Order & Worth)%IH].
  exists (law_of i :: order). split; [now rewrite (without_perm i l), Order by assumption|].
  rewrite sum_const, Length in Most.
  apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (share_positive count))) in Most.
  rewrite <- Rmult_assoc, Rinv_l, Rmult_1_l in Most by now apply not_0_INR.
  apply (Rle_trans _ _ _ Most), E_mono; [now apply Forall_nth|]. intros. now apply Rle_max_compat_l.
Qed.

End Waiting.

(** * The table. Worths count 1 / scale. They are rounded one way, or else each division is tested. *)

Section Table.
Variables (scale parts : Z) (rounding : option direction).

(** For each tail: where it starts, and [parts] times the look below there, as a line in the worth of
    waiting. *)
Definition line_of_tail (t : upper_tail) : Z * (Z * Z) :=
  (times_Q Up scale (start t), (times_Q Up (parts * scale) (total t), times_Q Up parts (qsub 1 (hit t)))).
Definition whole_lines (X : law) : bool :=
  forallb (fun t => let '(_, (a, b)) := line_of_tail t in
    qeqb (inject_Z a) (inject_Z (parts * scale) * total t) &&
      qeqb (inject_Z b) (inject_Z parts * (1 - hit t))) (tails X).

Fixpoint exact_look (lines : list (Z * (Z * Z))) (w : Z) : Z :=
  match lines with [] => parts * w | (s, (a, b)) :: higher => if w <? s then a + b * w
    else exact_look higher w end%Z.

(** The looks of all variables to come, added up, and their number. *)
Fixpoint all_looks (looks : list (list (Z * (Z * Z)) * nat)) (digits stride : nat) (earlier : nat -> Z) :
  Z * nat :=
  match looks with
  | [] => (0%Z, 0%nat)
  | (lines, n) :: others =>
      let (sum, count) := all_looks others (digits / S n) (stride * S n) earlier in
      let here := digits mod S n in
      if here =? 0 then (sum, count) else ((Z.of_nat here * exact_look lines (earlier stride) + sum)%Z,
        (here + count)%nat)
  end.

Fixpoint fill_worths looks (more state : nat) (worth : map_to Z) : option (map_to Z) :=
  match more with
  | O => Some worth
  | S fewer =>
      let (sum, count) := all_looks looks state 1 (fun k => get_or 0%Z worth (state - k)) in
      let w := divide match rounding with Some d => d | None => Down end sum (Z.of_nat count * parts) in
      if (0 <? count) && (given rounding || (Z.of_nat count * parts * w =? sum)%Z)
        then fill_worths looks fewer (S state) (put state w worth) else None
  end.

Definition lines_of (gs : list group) := map (fun '(X, n) => (map line_of_tail (tails X), n : nat)) gs.

Hypotheses (Scale : 0 < IZR scale) (Parts : 0 < IZR parts).

Lemma exact_look_sound X w c : rising X -> whole_lines X = true -> IZR w = IZR scale * c ->
  IZR (exact_look (map line_of_tail (tails X)) w) = IZR parts * IZR scale * (c + excess X c).
Proof.
  assert (Whole : forall a, fixed 0 a = IZR a) by (intros; unfold fixed; simpl; lra).
  intros Rising Lines Worth.
  induction X as [|[v p] X IH]; [unfold excess, E; simpl; rewrite mult_IZR, Worth; ring|].
  pose proof (excess_above v p X c Rising) as Above. unfold whole_lines in Lines.
  cbn [tails map exact_look first_of hd forallb] in *.
  set (t := Build_upper_tail _ _ _) in *. apply andb_prop in Lines as [Own Lines]. unfold line_of_tail at 1.
  unfold line_of_tail in Own.
  destruct (Z.ltb_spec w (times_Q Up scale (start t))) as [Less%(times_Q_up_near 0)|More%IZR_le].
  - rewrite !Whole in Less. change (start t) with v in Less. rewrite Above, plus_IZR, mult_IZR by nra.
    apply andb_prop in Own as [A%qeqb_true B%qeqb_true]. rewrite Q2R_mult, !Q2R_inject_Z in A, B.
    rewrite A, B, Worth, mult_IZR, Q2R_minus, Q2R_1. ring.
  - pose proof (times_Q_rounded Up 0 scale v) as Start. rewrite !Whole in Start. simpl in Start, More.
    rewrite excess_below by nra. apply IH; [apply (StronglySorted_inv Rising)|assumption].
Qed.

Variable d : direction.
Hypothesis Rounding : rounding = None \/ rounding = Some d.

Lemma all_looks_sound {A} (law_of : A -> law) (f : A -> R) earlier gs : forall digits stride l,
  Permutation (map law_of l) (unseen gs digits) ->
  (forall i k, In i l -> (1 <= k <= digits)%nat ->
    Permutation (unseen gs digits) (law_of i :: unseen gs (digits - k)) ->
     rounded d (IZR (exact_look (map line_of_tail (tails (law_of i))) (earlier (stride * k)%nat))) (f i)) ->
  let (total, count) := all_looks (lines_of gs) digits stride earlier in rounded d (IZR total) (sum f l) /\
    count = length l.
Proof.
  induction gs as [|[Y n] gs IH]; intros digits stride l Same Looks.
  { apply Permutation_sym, Permutation_nil, map_eq_nil in Same as ->.
    split; [destruct d; apply Rle_refl|easy]. }
  cbn [lines_of map all_looks]. fold (lines_of gs).
  pose proof (Nat.div_mod digits (S n) (Nat.neq_succ_0 _)) as Digits.
  pose proof (Nat.mod_upper_bound digits (S n) (Nat.neq_succ_0 _)).
  change (unseen (_ :: gs) digits) with (repeat Y (digits mod S n) ++ unseen gs (digits / S n)) in *.
  set (low := digits mod S n) in *. set (high := (digits / S n)%nat) in *. clearbody low high.
  apply Permutation_sym, Permutation_map_inv in
    Same as (sorted & (own & others & -> & Own & Others)%eq_sym%map_eq_app & Order).
  specialize (IH high (stride * S n)%nat others ltac:(now rewrite Others)).
  destruct (all_looks _ high _ _) as [total count], IH as [Total ->].
  { intros i k Member Range Without. rewrite <- Nat.mul_assoc.
    apply Looks; [rewrite Order; auto using in_or_app|nia|].
    replace (digits - S n * k)%nat with (low + (high - k) * S n)%nat by nia.
    rewrite unseen_digits, Without by lia. symmetry. apply Permutation_middle. }
  assert (Count : length own = low) by now rewrite <- (map_length law_of), Own, repeat_length.
  rewrite (sum_perm _ _ _ Order), (Permutation_length Order), sum_app, app_length.
  destruct (Nat.eqb_spec low 0) as [->|]; [destruct own; [simpl; now rewrite Rplus_0_l|easy]|].
  split; [|congruence].
  rewrite plus_IZR, mult_IZR, <- INR_IZR_INZ, <- Count, <- sum_const.
  enough (Each : forall i, In i own ->
    rounded d (IZR (exact_look (map line_of_tail (tails Y)) (earlier stride))) (f i))
    by (destruct d; apply Rplus_le_compat; auto; now apply sum_le).
  intros i Member.
  assert (Copy : law_of i = Y) by (apply (repeat_spec low); rewrite <- Own; now apply in_map).
  rewrite <- Copy, <- (Nat.mul_1_r stride). apply Looks; [rewrite Order; auto using in_or_app|lia|].
  destruct low as [|low]; [easy|].
  replace (digits - 1)%nat with (low + high * S n)%nat by lia. now rewrite unseen_digits, Copy by lia.
Qed.

Variables (Xs : list law) (gs : list group).
Hypothesis Lawful : forall X, In X Xs -> is_law X /\ rising X /\ whole_lines X = true.

Definition worth_is (state : nat) (w : Z) : Prop := forall count l, coming (length Xs) count l ->
  Permutation (map (fun i => nth i Xs []) l) (unseen gs state) ->
    rounded d (IZR w) (IZR scale * waiting_worth Xs count l).

Lemma fill_worths_sound more : forall state worth last, fill_worths (lines_of gs) more state worth =
  Some last ->
  (forall s, (s < state)%nat -> worth_is s (get_or 0%Z worth s)) -> forall s, (s < state + more)%nat ->
    worth_is s (get_or 0%Z last s).
Proof.
  induction more as [|more IH]; cbn [fill_worths]; intros state worth last Fill Earlier s Range;
    [injection Fill as <-; apply Earlier; lia|].
  destruct (all_looks _ _ _ _) as [total n] eqn:Looks, (_ && _) eqn:Test; [|easy].
  apply andb_prop in Test as [Many%Nat.ltb_lt Exact].
  apply (IH _ _ _ Fill); [|lia]. intros t Below. rewrite get_or_put.
  destruct (Nat.eqb_spec state t) as [<-|]; [|apply Earlier; lia].
  intros count l Coming Same. pose proof Coming as (Distinct & _ & Length).
  pose proof (all_looks_sound _ (fun i => IZR parts * IZR scale * E (nth i Xs []) (fun v =>
    Rmax v (waiting_worth Xs (pred count) (without i l))))
    (fun k => get_or 0%Z worth (state - k)) gs state 1 l Same) as Sum. rewrite Looks in Sum.
    destruct Sum as [Sum ->].
  - intros i k Member Step Without. destruct count as [|count]; [now destruct l|].
    destruct (coming_next _ _ _ _ Coming Member) as [Known Next].
    destruct (Lawful _ (nth_In _ [] Known)) as (Law & Rising & Lines). rewrite Nat.mul_1_l.
    rewrite (without_perm i l), Without in Same by assumption. apply Permutation_cons_inv in Same.
    specialize (Earlier (state - k)%nat ltac:(lia) _ _ Next Same). set (w := get_or _ _ _) in *.
    assert (Worth : IZR w = IZR scale * (IZR w / IZR scale)) by (field; lra).
    erewrite exact_look_sound by eassumption. rewrite <- expected_max_excess by assumption.
    rewrite Worth in Earlier.
    destruct d; apply Rmult_le_reg_l in Earlier; auto; (apply Rmult_le_compat_l; [clear - Scale Parts; nra|]);
      apply E_mono; auto using Rle_max_compat_l.
  - destruct count as [|count]; [lia|]. cbn [waiting_worth pred] in *. rewrite Length, sum_scale in *.
    pose proof (lt_0_INR (S count) ltac:(lia)) as Count. set (all := (Z.of_nat (S count) * parts)%Z) in *.
    assert (All : IZR all = INR (S count) * IZR parts) by (unfold all; now rewrite mult_IZR, <- INR_IZR_INZ).
    assert (Positive : 0 < IZR all) by (rewrite All; now apply Rmult_lt_0_compat).
    apply rounded_trans with (IZR total / IZR all).
    + destruct Rounding as [Mode|Mode]; rewrite Mode in *.
      * apply Z.eqb_eq, (f_equal IZR) in Exact. rewrite mult_IZR in Exact. rewrite <- Exact.
        destruct d; apply Req_le; field; lra.
      * pose proof (divide_rounded d 0 total all (lt_IZR _ _ Positive)) as Near. unfold fixed in Near.
        destruct d; simpl in *; lra.
    + set (looks := sum _ l) in *. replace (IZR scale * _) with (IZR parts * IZR scale * looks / IZR all)
        by (rewrite All; field; lra).
      apply Rinv_0_lt_compat, Rlt_le in Positive. destruct d; now apply Rmult_le_compat_r.
Qed.

End Table.

Definition worth_by (Xs : list law) (scale : Z) (rounding : option direction) : option Q :=
  let gs := groups Xs in
  let parts := common_denominator (flat_map (fun g => map snd (fst g)) gs) in
  if (0 <? scale)%Z && (0 <? parts)%Z && fits (full gs / 2) scale &&
    forallb (memo (whole_lines scale parts)) Xs
  then option_map (fun worth => qdiv (inject_Z (get_or 0%Z worth (full gs))) (inject_Z scale))
                  (fill_worths parts rounding (lines_of scale parts gs) (full gs) 1 Empty)
  else None.

Theorem worth_by_sound Xs scale rounding d (w : Q) : Forall is_law Xs -> Forall rising Xs ->
  rounding = None \/ rounding = Some d ->
  worth_by Xs scale rounding = Some w -> rounded d w (waiting_worth Xs (length Xs) (seq 0 (length Xs))).
Proof.
  intros Laws Rising Rounding. unfold worth_by, memo. set (parts := common_denominator _). clearbody parts.
  destruct (_ && _) eqn:Test; [|easy].
  apply andb_prop in Test as [[[Scale%Z.ltb_lt%IZR_lt Parts%Z.ltb_lt%IZR_lt]%andb_prop _]%andb_prop Lines].
  destruct (fill_worths _ _ _ _ _ _) as [worth|] eqn:Fill; intros [= <-].
  rewrite Forall_forall, ?forallb_forall in *. to_R.
  assert (Full : worth_is scale d Xs (groups Xs) (full (groups Xs)) (get_or 0%Z worth (full (groups Xs)))).
  { apply (fill_worths_sound scale parts rounding Scale Parts d Rounding Xs
      (groups Xs) ltac:(auto) _ _ _ _ Fill); [|lia].
    intros s First count l (_ & _ & <-) Same. replace s with 0%nat in * by lia. destruct l as [|i l].
    - change (rounded d 0 (IZR scale * 0)). destruct d; simpl; lra.
    - destruct (options_cover 0 (nth i Xs []) (fun _ => 0%Z) (groups Xs) 0 1) as (k & ? & _);
        [rewrite <- Same; now left|lia]. }
  specialize (Full _ _ (coming_all _) ltac:(now rewrite map_nth_seq, unseen_full)).
  set (total := IZR (get_or _ _ _)) in *.
  replace total with (IZR scale * (total / IZR scale)) in Full by (field; lra).
  destruct d; now apply Rmult_le_reg_l in Full.
Qed.

(** An average divides by the number of variables to come, unless they are all copies. *)
Definition best_worth (Xs : list law) : option Q :=
  worth_by Xs (scale_for Xs * if (1 <? length (groups Xs))%nat
    then joined Z.of_nat Z.mul 1 (seq 1 (length Xs)) else 1)%Z None.

Theorem best_worth_sound Xs (w : Q) : Forall is_law Xs -> Forall rising Xs -> best_worth Xs = Some w ->
  waiting_worth Xs (length Xs) (seq 0 (length Xs)) = w.
Proof. intros. apply Rle_antisym; [eapply (worth_by_sound _ _ None Up)|eapply (worth_by_sound _ _ None Down)];
  eauto. Qed.
