(** The anchored term. Its intercept is the least entry of a table of shortfalls, with the tails' weights
    added. *)
From Exactstoch Require Export top_r.Terms.

Fixpoint iterates {A} (f : A -> A) (n : nat) (x : A) : list A :=
  x :: match n with O => [] | S fewer => iterates f fewer (f x) end.

(** A law or a sequence after up to n trials of the chance p, each worked out once. *)
Definition after_trials (bits : nat) (p : Z) (n : nat) (l : list Z) : map_to (list Z) :=
  table_of (iterates (with_trial bits p) n l).

Lemma after_trials_near bits r p n : (0 <= p <= one bits)%Z -> forall l g e i, near bits e r l g ->
  (i <= n)%nat ->
  near bits (e + Z.of_nat i) r (get_or [] (after_trials bits p n l) i) (after (repeat (fixed bits p) i) g).
Proof.
  intros Chance l g e i. unfold after_trials. rewrite get_or_table. revert n l g e.
  induction i as [|i IH]; intros n l g e Near Range; [rewrite Z.add_0_r; now destruct n|].
  destruct n as [|n]; [lia|].
  replace (e + _)%Z with (e + 1 + Z.of_nat i)%Z by lia. cbn [repeat]. rewrite repeat_cons, after_app.
  apply IH; [now apply with_trial_near|lia].
Qed.

(** The least of x_0, x_1 + step, x_2 + 2 step, and so on. *)
Fixpoint lowest (step : Z) (l : list Z) : Z :=
  match l with [] => 0 | [x] => x | x :: rest => Z.min x (step + lowest step rest) end.

Lemma lowest_le step l : forall i, (i < length l)%nat -> (lowest step l <= nth i l 0 + Z.of_nat i * step)%Z.
Proof.
  induction l as [|x [|y l] IH]; intros [|i] Range; try (simpl in *; lia).
  specialize (IH i ltac:(simpl in *; lia)).
  change (Z.min x (step + lowest step (y :: l)) <= nth i (y :: l) 0 + Z.of_nat (S i) * step)%Z. lia.
Qed.

(** After a row that starts with 0, no other can give the least. *)
Fixpoint rows_from (row : nat -> list Z) (a more : nat) : list (list Z) :=
  let here := row a in
  here :: match more with S fewer => if (nth 0 here 0 =? 0)%Z then [] else rows_from row (S a) fewer | O =>
    [] end.

Lemma rows_lowest row at_top at_middle : (0 <= at_top)%Z -> (0 <= at_middle)%Z ->
  (forall a, 0 < length (row a))%nat ->
  forall more first a b, (a <= more)%nat -> (b < length (row (first + a)))%nat ->
    (0 <= nth b (row (first + a)%nat) 0)%Z ->
  (lowest at_top (map (lowest at_middle) (rows_from row first more))
   <= nth b (row (first + a)%nat) 0 + Z.of_nat a * at_top + Z.of_nat b * at_middle)%Z.
Proof.
  intros Top Middle Full. induction more as [|more IH]; intros first [|a] b Range Column Sign; try lia.
  1, 2: rewrite Nat.add_0_r in *; pose proof (lowest_le at_middle _ _ Column);
    eapply Z.le_trans; [apply (lowest_le _ _ 0); simpl; lia|]; simpl; lia.
  cbn [rows_from]. destruct (Z.eqb_spec (nth 0 (row first) 0%Z) 0).
  - pose proof (lowest_le at_middle _ _ (Full first)). cbn [map lowest]. nia.
  - rewrite Nat.add_succ_r in *. specialize (IH (S first) a b ltac:(lia) Column Sign). cbn [map].
    destruct (map _ (rows_from row (S first) more)) eqn:Rest; [now destruct more|].
    change (lowest at_top (?x :: ?y :: ?l)) with (Z.min x (at_top + lowest at_top (y :: l))).
    cbn [Nat.add] in IH. lia.
Qed.

Section Anchors.
Variables (bits r slots : nat) (low middle top : Z).

(** For a law of the taken variables' count, and then for two slopes. The tables are shared by all such
    calls. *)
Definition intercepts : list Z -> Z * Z -> Z :=
  let tops := if (middle <? top)%Z then slots else 0%nat in
  let likely := after_trials bits top tops (map (fun i => if i =? 1 then one bits else 0%Z) (seq 1 r)) in
  let laws := memo (fun a => after_trials bits middle (slots - a) (get_or [] likely a)) in
  memo (fun law =>
    let shorts := after_trials bits low slots (running (running law)) in
    let reversed := table_of (map (fun c => reverse (get_or [] shorts c)) (seq 0 (S slots))) in
    let row a := let own := laws a in
      map (fun b => shorten Down (inner 0 (get_or [] own b) (get_or [] reversed (slots - a - b))) bits)
        (seq 0 (S (slots - a))) in
    let rows := rows_from row 0 tops in
    memo (fun '(lower, upper) =>
      let at_middle := times Down share_bits (middle - low) lower in
      lowest (at_middle + times Down share_bits (top - middle) upper) (map (lowest at_middle) rows))).

Hypothesis Order : (0 <= low <= middle /\ middle <= top <= one bits)%Z.

Lemma intercepts_sound law lower upper tails : length law = r ->
  (forall i, (i <= r)%nat -> 0 <= item law i)%Z ->
  (0 <= lower /\ 0 <= upper)%Z -> Forall (fun z => 0 <= z <= top)%Z tails -> (length tails <= slots)%nat ->
  fixed bits (intercepts law (lower, upper))
    - sum (anchored_weight (fixed bits low) (fixed bits middle) (fixed share_bits lower)
        (fixed share_bits upper)) (map (fixed bits) tails)
  <= after (map (fixed bits) tails) (sums (sums (fun i => fixed bits (item law i)))) r.
Proof.
  intros Length Entries Slopes Tails Few. destruct (near_itself bits r law Length Entries) as [Own Sign].
  set (w := fun i => fixed bits (item law i)) in *. pose proof Order as Real.
  rewrite !(fixed_le bits), fixed_0, fixed_one in Real.
  apply (anchored_line w r Sign _ _ (fixed bits top) _ _ _ slots); [lra|lra| | |now rewrite map_length].
  2:{ apply Forall_map. revert Tails. apply Forall_impl. intros z. now rewrite !(fixed_le bits), fixed_0. }
  intros a b c Total Tops. unfold intercepts, memo. set (tops := if (middle <? top)%Z then _ else _).
  assert (Range : (a <= tops)%nat).
  { unfold tops. destruct (Z.ltb_spec middle top) as [|?%(fixed_le bits)], Tops; lia || lra. }
  set (nobody := map _ (seq 1 r)). assert (Nobody : near bits 0 r nobody at_one).
  { unfold nobody. split; [now rewrite map_length, seq_length|]. split; [reflexivity|]. intros i Small.
    unfold item.
    change (_ :: map ?f (seq 1 r)) with (map f (seq 0 (S r))). rewrite nth_map_seq by lia.
    pose proof (one_pos bits).
    destruct i as [|[|]]; simpl; to_R; (split; [lia|lra]). }
  apply (after_trials_near bits r top tops ltac:(lia) _ _ _ a),
    (after_trials_near bits r middle (slots - a) ltac:(lia) _ _ _ b) in Nobody; try lia.
  apply running_near, running_near, (after_trials_near bits r low slots ltac:(lia) _ _ _ c) in Own; [|lia].
  rewrite after_comm, <- after_app in Nobody. apply near_down in Nobody, Own.
  apply (inner_rounded Down bits bits r _ _ _ _) with (4 := Nobody) in Own as [Positive Entry].
  2: apply Forall_app; split; apply chances_repeat; lra. 2: apply after_0.
  2: apply after_nonneg; [apply chances_repeat; lra|auto using sums_nonneg].
  rewrite <- after_app, <- app_assoc in Entry. apply (rounded_trans _ _ _ _ (shorten_rounded _ _ _ _)) in
    Entry.
  apply (shorten_nonneg Down _ bits) in Positive. set (row := fun a : nat => map _ (seq 0 (S (slots - a)))).
  replace (shorten Down _ bits) with (nth b (row a) 0%Z) in Positive, Entry.
  2: unfold row; rewrite nth_map_seq, (get_or_table _ (map _ _)), nth_map_seq by lia;
    now replace (slots - a - b)%nat with c by lia.
  pose proof (times_rounded Down bits share_bits (middle - low) lower) as Middle.
  pose proof (times_rounded Down bits share_bits (top - middle) upper) as Top.
  pose proof (times_nonneg Down share_bits (middle - low) lower ltac:(lia) ltac:(lia)).
  pose proof (times_nonneg Down share_bits (top - middle) upper ltac:(lia) ltac:(lia)).
  eapply Rle_trans; [apply fixed_le, (rows_lowest row) with (first := 0%nat) (a := a) (b := b); auto; try lia;
    intros; unfold row; rewrite map_length, seq_length; lia|].
  unfold anchored_weight, rounded in *. rewrite !Rmin_right, !Rmax_right by (rewrite ?Rmin_right; lra).
  rewrite !fixed_add, !fixed_scale, fixed_add, <- !INR_IZR_INZ. rewrite fixed_sub in Middle, Top.
  cbn [Nat.add].
  pose proof (Rmult_le_compat_l _ _ _ (pos_INR a) (Rplus_le_compat _ _ _ _ Middle Top)).
  pose proof (Rmult_le_compat_l _ _ _ (pos_INR b) Middle). lra.
Qed.

Definition anchored_term (least : list Z -> Z * Z -> Z) (width : Z) (a : list Z) (slopes : nat * nat) :
  term :=
  let lower := Z.of_nat (fst slopes) in
  let upper := Z.of_nat (snd slopes) in
  {| kind_of := Anchored low middle; base := width * least (map (fun x => x / width) a) (lower, upper);
     first_slope := times Up share_bits (width * one bits) lower;
     second_slope := times Up share_bits (width * one bits) upper |}%Z.

Theorem anchored_under g width a slopes tails : (0 < width)%Z -> near (bits + bits) width r a g ->
  Forall (fun z => 0 <= z <= top)%Z tails -> (length tails <= slots)%nat ->
  lies_under bits r g tails (anchored_term intercepts width a slopes).
Proof.
  intros Width (Length & _ & Area) Tails Few. unfold lies_under, anchored_term.
  cbn [base kind_of first_slope second_slope].
  set (law := map _ a). set (lower := Z.of_nat (fst _)). set (upper := Z.of_nat (snd _)).
  pose proof (fixed_nonneg bits width ltac:(lia)) as Wide.
  assert (Line := intercepts_sound law lower upper tails).
  lapply Line; [clear Line; intros Line|unfold law; now rewrite map_length].
  lapply Line; [clear Line; intros Line|intros i [? _]%Area; unfold law; rewrite item_map by reflexivity;
    now apply Z.div_pos].
  specialize (Line ltac:(lia) Tails Few). apply (Rmult_le_compat_l _ _ _ Wide) in Line.
  eapply Rle_trans; [eapply Rle_trans; [|exact Line]|].
  - rewrite Rmult_minus_distr_l, fixed_mul, sum_map, <- sum_scale.
    apply Rplus_le_compat_l, Ropp_le_contravar, sum_le. intros z _.
    pose proof Order as Real. rewrite !(fixed_le bits), fixed_0 in Real. unfold anchored_weight.
    rewrite cost_eq.
    destruct (Z.eqb_spec z 0) as [->|_]; [to_R; rewrite Rmin_left, !Rmax_left; lra|]. cbn [weights fst snd].
    pose proof (times_rounded Up (bits + bits) share_bits (width * one bits) lower) as Lower.
    pose proof (times_rounded Up (bits + bits) share_bits (width * one bits) upper) as Upper.
    unfold rounded in *. rewrite fixed_mul, fixed_one in Lower, Upper. to_R.
    replace (fixed bits (Z.min z middle)) with (Rmin (fixed bits z) (fixed bits middle))
      by (apply Z.min_case_strong; intros ?%(fixed_le bits); by_cases).
    apply (Rmult_le_compat_r _ _ _ (Rmax_l 0 (Rmin (fixed bits z) (fixed bits middle) - fixed bits low))) in
      Lower.
    apply (Rmult_le_compat_r _ _ _ (Rmax_l 0 (fixed bits z - fixed bits middle))) in Upper. lra.
  - rewrite <- after_scale, <- !sums_scale. apply after_le.
    + apply Forall_map. revert Tails. apply Forall_impl. intros. apply fixed_chance. lia.
    + intros i ?. apply sums_le. intros j ?. apply sums_le. intros k ?. unfold law.
      rewrite item_map, <- fixed_mul by reflexivity.
      eapply Rle_trans; [|apply Area; lia]. now apply fixed_le, Z.mul_div_le.
Qed.

End Anchors.
