(** Sections 3.2 and 3.3: the buckets of an order, and the guess that describes them. *)
From Exactstoch Require Export paper.section3.Values.

Lemma power_of_two_below_spec (x : Q) : 0 < x -> power_of_two_below x <= x < 2 * power_of_two_below x.
Proof.
  intros ?%magnitude_spec. unfold power_of_two_below. destruct (qleb_spec (magnitude x) x); to_R; lra.
Qed.

Section Buckets.
Variable Xs : list law.
Hypothesis Laws : Forall is_law Xs.

Definition fits (step : R) (B : buckets) : Prop :=
  forall i, (i < length B)%nat -> if Nat.odd i then (length (nth i B []) <= 1)%nat else rise Xs B i <= step.

Lemma fits_snoc step B b : fits step B ->
  (if Nat.odd (length B) then (length b <= 1)%nat else V Xs (b ++ final_order B) - OPT Xs B <= step) ->
  fits step (B ++ [b]).
Proof.
  intros Lower Top i. rewrite app_length. simpl. intros Bucket. specialize (Lower i).
  unfold rise, base_val in *. rewrite after_S in *. unfold after in *.
  rewrite firstn_app, (proj2 (Nat.sub_0_le i (length B))), app_nil_r by lia.
  destruct (Nat.eq_dec i (length B)) as [->|]; [now rewrite nth_middle, firstn_all|].
  rewrite app_nth1 by lia. apply Lower. lia.
Qed.

Lemma cut_spec (step : Q) order : 0 < step -> valid Xs order ->
  let (top, lower) := cut Xs step order in let passed := IZR (Qfloor (worth Xs order / step)) in
  top ++ final_order lower = order /\ fits step lower /\ passed * step <= OPT Xs lower /\
  exists K, length lower = (2 * K)%nat /\ INR K <= passed /\ (K <= length order)%nat.
Proof.
  intros Step. induction 1 as [|j rest Job Valid IH]; cbn [cut].
  { destruct (floor_steps (worth Xs []) step Step) as [Low High]. set (passed := Qfloor _) in *.
    cbn [worth] in *. rewrite Q2R_0 in *. repeat split; [now intros i ?%Nat.nlt_0_r|exact Low|].
    exists 0%nat. repeat split; auto. apply IZR_le. enough (-1 < passed)%Z by lia. apply lt_IZR. nra. }
  destruct (cut Xs step rest) as [top lower], IH as (Order & Fits & Base & K & Length & Jumps & Few).
  pose proof (floor_steps (worth Xs rest) step Step) as Before.
  pose proof (floor_steps (worth Xs (j :: rest)) step Step) as After. cbv zeta in *.
  set (before := Qfloor _) in *. set (passed := Qfloor (worth Xs (j :: rest) / step)) in *.
  rewrite Q2R_worth in Before, After by (auto; now constructor).
  assert (V Xs rest <= V Xs (j :: rest)) by (apply (V_grows Xs Laws [j]); now repeat constructor).
  assert (before < passed + 1)%Z by (apply lt_IZR; rewrite plus_IZR; nra).
  destruct (Z.ltb_spec before passed) as [Jump|].
  - change (lower ++ [top; [j]]) with (lower ++ [top] ++ [[j]]). unfold OPT in *.
    rewrite app_assoc, !final_order_snoc, Order. repeat split; [|easy|].
    + repeat apply fits_snoc; auto; rewrite ?app_length, Length, ?Nat.odd_add, Nat.odd_mul; simpl; auto.
      unfold OPT. rewrite Order. lra.
    + exists (S K). rewrite !app_length, S_INR. simpl length. repeat split; try lia.
      apply Zlt_le_succ, IZR_le in Jump. rewrite succ_IZR in Jump. lra.
  - replace passed with before by lia. repeat split; auto; [simpl; congruence|]. exists K. simpl. auto.
Qed.

Lemma partition_spec eps order : is_eps eps -> is_order Xs order -> 0 < V Xs order ->
  let B := partition Xs eps order in
  final_order B = order /\ well_cut Xs eps B /\ (length B <= 2 * length order + 1)%nat.
Proof.
  intros [_ Eps] [Distinct Valid] Positive. unfold partition. set (step := (eps * _)%Q).
  assert (Step : Q2R step = eps * V Xs order) by (unfold step; to_R; now rewrite Q2R_worth).
  assert (Sign : 0 < step) by nra. pose proof (cut_spec step order Sign Valid) as Cut.
  pose proof (floor_steps (worth Xs order) step Sign) as Passed. rewrite Q2R_worth in Passed by assumption.
  destruct cut as [top lower], Cut as (Order & Fits & Base & K & Length & Jumps & Few). cbv zeta in *.
  unfold well_cut, OPT. rewrite final_order_snoc, Order, <- Step. repeat split; auto.
  - exists K. rewrite app_length, Length. split; [reflexivity|]. assert (INR K * step <= V Xs order); nra.
  - apply fits_snoc; [assumption|]. rewrite Length, Nat.odd_mul, Order. simpl. lra.
  - rewrite app_length. simpl. lia.
Qed.

Lemma rise_range B i : valid Xs (final_order B) -> 0 <= rise Xs B i <= OPT Xs B.
Proof.
  intros Valid. pose proof (V_after Xs Laws B i Valid). pose proof (V_after Xs Laws B (S i) Valid).
  pose proof (V_grows Xs Laws _ (after B i) (valid_bucket Xs B i Valid)) as Grows.
  rewrite <- after_S in Grows.
  unfold rise, base_val, OPT. lra.
Qed.

Lemma guess_describes (eps E : Q) B : valid Xs (final_order B) -> 0 < eps -> 0 < E ->
  (1 - eps) * OPT Xs B <= E <= OPT Xs B -> describes Xs eps B (guess_with Xs eps E B).
Proof.
  intros Valid Eps Positive Estimate. unfold describes, base_guess, delta_guess.
  cbn [guess_with estimate bases deltas].
  rewrite map_length, seq_length. do 2 (split; [easy|]). intros i Bucket. rewrite !nth_map_seq by assumption.
  assert (Unit : 0 < (eps * eps * E)%Q) by (to_R; apply Rmult_lt_0_compat; nra).
  assert (Near : forall (x : Q) truth, Q2R x = truth -> 0 <= truth ->
    0 <= round_down x (eps * eps * E) /\ truth - eps ^ 2 * E <= round_down x (eps * eps * E) <= truth).
  { intros x ? <- ?. split; [now apply round_down_nonneg|]. pose proof (round_down_spec x _ Unit) as Near.
    rewrite !Q2R_mult in Near. lra. }
  split; apply Near; to_R; rewrite ?Q2R_worth; auto using valid_after;
    [now apply V_after|now apply rise_range].
Qed.

End Buckets.

Theorem prophets_guess_holds : Section3.prophets_guess.
Proof.
  intros Xs eps order Laws Eps Order Positive B.
  destruct (partition_spec Xs Laws eps order Eps Order Positive) as (Same & Cut & _). fold B in Same, Cut.
  do 2 (split; [assumption|]). destruct Eps as [_ Eps], Order as [_ Valid].
  unfold read_guess, read_estimate. rewrite Same. rewrite <- Q2R_worth in Positive by assumption.
  pose proof (power_of_two_below_spec _ Positive). set (p := power_of_two_below _) in *.
  destruct (round_down_spec (worth Xs order) (eps * p)) as [Low High]; [to_R; nra|]. rewrite Q2R_mult in Low.
  apply guess_describes; unfold OPT; rewrite ?Same, <- ?Q2R_worth; auto; nra.
Qed.
