(** Strips, each with the law of how many taken variables pass a level, summed over the strip's levels. *)
From Exactstoch Require Export top_r.Sequences common.ExpectedTop.

Record strip := { foot : Z; head : Z; foot_law : list Z; area : list Z }.

Definition levels (low high : Z) : list Z :=
  map (fun k => low + Z.of_nat k)%Z (seq 0 (Z.to_nat (high - low))).

Lemma in_levels low high l : In l (levels low high) -> (low <= l < high)%Z.
Proof. intros (k & <- & ?%in_seq)%in_map_iff. lia. Qed.

Lemma levels_app low middle high : (low <= middle <= high)%Z ->
  levels low high = levels low middle ++ levels middle high.
Proof.
  intros Order. unfold levels.
  replace (Z.to_nat (high - low)) with (Z.to_nat (middle - low) + Z.to_nat (high - middle))%nat by lia.
  rewrite seq_app, map_app. f_equal. induction (Z.to_nat (high - middle)) as [|n IH]; [reflexivity|].
  rewrite !seq_S, !map_app, IH. simpl. do 2 f_equal. lia.
Qed.

Fixpoint add_lists (l l' : list Z) : list Z :=
  match l, l' with a :: rest, b :: rest' => (a + b)%Z :: add_lists rest rest' | _, _ => [] end.

Lemma add_near bits e e' r l l' g g' : near bits e r l g -> near bits e' r l' g' ->
  near bits (e + e') r (add_lists l l') (fun i => g i + g' i).
Proof.
  intros (<- & Zero & Near) (Length & Zero' & Near').
  assert (Sum : length (add_lists l l') = length l /\ forall i, nth i (add_lists l l') 0%Z =
    (nth i l 0 + nth i l' 0)%Z).
  { clear - Length. revert l' Length. induction l as [|a l IH]; intros [|b l'] Same; try discriminate;
      [split; [easy|now intros []]|].
    destruct (IH l' (eq_add_S _ _ Same)). split; [simpl; congruence|]. intros []; simpl; auto. }
  split; [easy|]. split; [lra|]. intros i Range. destruct (Near i Range), (Near' i Range).
  replace (item (add_lists l l') i) with (item l i + item l' i)%Z
    by (destruct i; [reflexivity|symmetry; apply Sum]).
  split; [lia|to_R; lra].
Qed.

(** The laws by falling level. Each holds below its own level, down to the next. *)
Fixpoint law_at (l : Z) (law : list Z) (steps : list (Z * list Z)) : list Z :=
  match steps with [] => law | (level, next) :: lower => if (level <=? l)%Z then law
    else law_at l next lower end.

(** The sum over the levels from low up to high, and the laws from low down. *)
Fixpoint integrate (low high : Z) (law : list Z) (steps : list (Z * list Z)) :
  list Z * (list Z * list (Z * list Z)) :=
  match steps with
  | (level, next) :: lower =>
      if (level <=? low)%Z then (map (Z.mul (high - low)) law, (law, steps)) else
      let middle := Z.min level high in
      let (below, rest) := integrate low middle next lower in
      (if (middle =? high)%Z then below else add_lists below (map (Z.mul (high - middle)) law), rest)
  | [] => (map (Z.mul (high - low)) law, (law, steps))
  end.

Fixpoint strips_below (high : Z) (law : list Z) (steps : list (Z * list Z)) (cuts : list Z) : list strip :=
  match cuts with
  | [] => []
  | low :: lower =>
      if (0 <=? low)%Z && (low <? high)%Z then
        let '(a, (law', steps')) := integrate low high law steps in
        {| foot := low; head := high; foot_law := law'; area := a |} :: strips_below low law' steps' lower
      else strips_below high law steps lower
  end.

Section Areas.
Variables (bits r : nat) (top : Q) (taken : list law).
Hypotheses (Top : 0 < top) (Taken : Forall is_law taken).

Definition real_level (l : Z) : R := fixed bits l * top.
Definition taken_law (l : Z) : nat -> R := count_law (tails_at (real_level l) taken).
Definition mass (low high : Z) (i : nat) : R := sum (fun l => fixed bits 1 * taken_law l i) (levels low high).

Lemma real_level_le l l' : (l <= l')%Z -> real_level l <= real_level l'.
Proof. intros ?%(fixed_le bits). unfold real_level. nra. Qed.

Lemma mass_0 low high : mass low high 0 = 0.
Proof.
  unfold mass, taken_law, count_law. rewrite (sum_ext _ (fun _ => 0)), sum_const; intros; rewrite ?after_0;
    simpl; ring.
Qed.

Lemma mass_nonneg low high : never_negative (mass low high).
Proof.
  intros i. apply sum_nonneg. intros. apply Rmult_le_pos; [now apply fixed_nonneg|].
  now apply count_law_nonneg, tails_chances.
Qed.

Definition tracks (high : Z) (law : list Z) (steps : list (Z * list Z)) : Prop :=
  forall l, (l < high)%Z -> near bits 1 r (law_at l law steps) (taken_law l).

Lemma level_piece low high law : (low < high)%Z -> (forall l, (low <= l < high)%Z ->
  near bits 1 r law (taken_law l)) ->
  near (bits + bits) (high - low) r (map (Z.mul (high - low)) law) (mass low high).
Proof.
  intros Order Near. destruct (Near low) as (Length & _ & Sign); [lia|]. split; [now rewrite map_length|].
  split; [apply mass_0|]. intros i Range. rewrite item_map by lia. destruct (Sign i Range) as [? _].
  split; [nia|].
  assert (Even : forall a, fixed (bits + bits) ((high - low) * a) = sum (fun _ => fixed bits 1 * fixed bits a)
    (levels low high)).
  { intros a. unfold levels. rewrite sum_const, map_length, seq_length, INR_IZR_INZ, Z2Nat.id, <- fixed_mul,
      Z.mul_1_l by lia.
    apply fixed_scale. }
  rewrite <- fixed_add.
  replace ((high - low) * item law i + (high - low))%Z with ((high - low) * (item law i + 1))%Z by ring.
  rewrite !Even.
  split; apply sum_le; intros l (_ & _ & Entries)%in_levels%Near;
    (apply Rmult_le_compat_l; [now apply fixed_nonneg|]);
    rewrite ?fixed_add; now apply Entries.
Qed.

Lemma integrate_sound low steps : forall high law, (low < high)%Z -> tracks high law steps ->
  let '(a, (law', steps')) := integrate low high law steps in
  near (bits + bits) (high - low) r a (mass low high) /\ near bits 1 r law' (taken_law low) /\
    tracks low law' steps'.
Proof.
  induction steps as [|[level next] lower IH]; intros high law Order Tracks; cbn [integrate].
  { split; [apply level_piece; [assumption|now intros l [_ ?%Tracks]]|].
    split; [|intros l ?]; apply Tracks; lia. }
  assert (Own : forall l, (level <= l < high)%Z -> near bits 1 r law (taken_law l)).
  { intros l [Above%Z.leb_le Near%Tracks]. simpl in Near. now rewrite Above in Near. }
  destruct (Z.leb_spec level low).
  { split; [apply level_piece; [assumption|]; intros; apply Own; lia|].
    split; [apply Own|intros l ?; apply Tracks]; lia. }
  specialize (IH (Z.min level high) next ltac:(lia)).
  destruct (integrate _ _ next lower) as [below [law' steps']].
  destruct IH as [Below Rest].
  { intros l Less. specialize (Tracks l ltac:(lia)). simpl in Tracks.
    destruct (Z.leb_spec level l); [lia|assumption]. }
  split; [|assumption]. destruct (Z.eqb_spec (Z.min level high) high) as [Same|]; [now rewrite Same in
    Below|].
  assert (level < high)%Z by lia. rewrite Z.min_l in Below |- * by lia.
  replace (high - low)%Z with (level - low + (high - level))%Z by ring.
  replace (mass low high) with (fun i => mass low level i + mass level high i).
  - apply add_near, level_piece; auto.
  - extensionality i. unfold mass. now rewrite (levels_app low level high), sum_app by lia.
Qed.

Record measured (s : strip) : Prop := {
  strip_order : (0 <= foot s < head s)%Z;
  foot_near : near bits 1 r (foot_law s) (taken_law (foot s));
  area_near : near (bits + bits) (head s - foot s) r (area s) (mass (foot s) (head s)) }.

Variable chosen : list law.
Hypothesis Chosen : Forall is_law chosen.
Let lacking (l : Z) : R := shortfall_to r (chosen ++ taken) (real_level l).
Definition strip_shortfall (low high : Z) : R :=
  after (tails_at (real_level low) chosen) (sums (sums (mass low high))) r.

Lemma strip_of_shortfall low high : (0 <= low <= high)%Z -> lacking low + top * strip_shortfall low high
  <= lacking high.
Proof.
  intros Order. unfold strip_shortfall, mass, levels. rewrite !sums_sum, after_sum.
  replace high with (low + Z.of_nat (Z.to_nat (high - low)))%Z at 2 by lia.
  induction (Z.to_nat (high - low)) as [|n IH]; [rewrite Z.add_0_r; simpl; lra|].
  rewrite seq_S, map_app, sum_app. cbn [map sum Nat.add]. set (l := (low + Z.of_nat n)%Z) in *.
  replace (low + Z.of_nat (S n))%Z with (l + 1)%Z by lia. rewrite !sums_scale, after_scale.
  assert (Sign : 0 <= real_level l) by (apply Rmult_le_pos; [apply fixed_nonneg; lia|lra]).
  destruct (shortfall_grows r (chosen ++ taken) (real_level l) (real_level (l + 1))) as [Grows _];
    [now apply Forall_app|split; [assumption|apply real_level_le; lia]|].
  eapply Rle_trans; [|exact Grows]. fold (lacking l). unfold tails_at at 3. rewrite map_app, after_app.
  rewrite <- sums_sums_at_one, <- !(sums_after (map _ taken)) by reflexivity.
  change (after (map _ taken) at_one) with (taken_law l).
  replace (real_level (l + 1) - real_level l) with (top * fixed bits 1) by (unfold real_level; to_R; ring).
  assert (Less : after (tails_at (real_level low) chosen) (sums (sums (taken_law l))) r <=
                 after (tails_at (real_level l) chosen) (sums (sums (taken_law l))) r).
  { apply after_likelier; [apply tails_fall, real_level_le; [assumption|lia]|reflexivity|].
    now apply sums_nonneg, count_law_nonneg, tails_chances. }
  apply (Rmult_le_compat_l (fixed bits 1)), (Rmult_le_compat_l top) in Less; [|lra|now apply fixed_nonneg].
  unfold tails_at in *. lra.
Qed.

Lemma strips_below_sound cuts : forall high law steps, (0 <= high)%Z -> tracks high law steps ->
  Forall measured (strips_below high law steps cuts) /\
  top * sum (fun s => strip_shortfall (foot s) (head s)) (strips_below high law steps cuts) <= lacking high.
Proof.
  induction cuts as [|low lower IH]; intros high law steps Sign Tracks; cbn [strips_below].
  { split; [constructor|]. assert (Laws : Forall is_law (chosen ++ taken)) by now apply Forall_app.
    simpl. rewrite Rmult_0_r, <- (expectation_const _ 0 Laws). apply expectation_le; [assumption|].
    intros xs _.
    clear. induction r; simpl; by_cases. }
  destruct (_ && _) eqn:Range; [|auto]. rewrite andb_true_iff, Z.leb_le, Z.ltb_lt in Range.
  pose proof (integrate_sound low steps high law (proj2 Range) Tracks) as Parts.
  destruct (integrate _ _ _ _) as [a [law' steps']], Parts as (Area & Foot & [Measured Sum]%IH); [|easy].
  split; [now constructor|]. pose proof (strip_of_shortfall low high ltac:(lia)). simpl. lra.
Qed.

(** From the bottom up. [None] would mean that an exact division left a remainder. *)
Definition strips (cuts : list Z) : option (list strip) :=
  let total := outcomes taken in
  let ways := map (fun i => if i =? 1 then total else 0%Z) (seq 1 r) in
  let rounded := map (fun w => divide Down (w * one bits) total) in
  option_map (fun steps =>
    reverse (strips_below (one bits) (rounded ways) (map (fun '(v, next) =>
      (of_Q Up bits (qdiv v top), rounded next)) steps)
                          (sort (fun a b => b <=? a)%Z cuts)))
    (sweep_down ways (all_changes taken)).

Theorem strips_sound cuts ss : Forall rising taken -> strips cuts = Some ss -> Forall measured ss /\
  top * sum (fun s => strip_shortfall (foot s) (head s)) ss <= shortfall_to r (chosen ++ taken) top.
Proof.
  intros Rising. unfold strips. set (ways := map _ (seq 1 r)). set (rounded := map (fun w => divide _ _ _)).
  destruct (sweep_down _ _) as [steps|] eqn:Sweep; intros [= <-].
  rewrite reverse_rev, <- (sum_perm _ _ _ (Permutation_rev _)), <- Permutation_rev.
  replace (shortfall_to _ _ top) with (lacking (one bits)) by (unfold lacking, real_level;
    now rewrite fixed_one, Rmult_1_l).
  apply strips_below_sound; [apply Z.lt_le_incl, one_pos|]. intros l _.
  replace (law_at l _ _) with (rounded (ways_at (real_level l) ways steps)).
  2:{ clear Sweep. generalize ways. induction steps as [|[v next] lower IH]; intros first; [reflexivity|].
      cbn [map law_at ways_at].
      pose proof (of_Q_rounded Up bits (qdiv v top)) as Level.
      pose proof (of_Q_up_least bits (qdiv v top) l) as Least.
      simpl in Level. rewrite Q2R_qdiv in *. assert (Value : v / top * top = v) by (field; lra).
      unfold real_level.
      destruct (Z.leb_spec (of_Q Up bits (qdiv v top)) l) as [?%(fixed_le bits)|], Rle_dec; auto; [nra|].
      specialize (Least ltac:(nra)). lia. }
  destruct (ways_at_sound _ _ _ (real_level l) Rising Sweep) as [Length Entries].
  replace (length ways) with r in * by (unfold ways; now rewrite map_length, seq_length).
  split; [unfold rounded; now rewrite map_length|]. split; [apply after_0|]. intros i Range.
  pose proof (outcomes_positive taken) as Total. unfold rounded. rewrite item_map by reflexivity.
  set (w := item _ i).
  assert (Exact : IZR w = IZR (outcomes taken) * taken_law l i).
  { etransitivity; [exact (Entries i Range)|]. unfold taken_law, count_law. rewrite <- after_scale.
    apply after_agree with r; [|easy]. intros j Small. unfold entry, ways.
    change (_ :: map ?f (seq 1 r)) with (map f (seq 0 (S r))). rewrite nth_map_seq by lia.
    destruct j as [|[|]]; simpl; ring. }
  pose proof (IZR_lt _ _ Total).
  replace (taken_law l i) with (fixed bits (w * one bits) / IZR (outcomes taken))
    by (rewrite fixed_scale, fixed_one, Exact; field; lra).
  split; [|split; [now apply (divide_rounded Down)|now apply divide_near]].
  apply divide_nonneg; [apply Z.mul_nonneg_nonneg; [|apply Z.lt_le_incl, one_pos]|assumption]. apply le_IZR.
  rewrite Exact.
  apply Rmult_le_pos; [lra|now apply count_law_nonneg, tails_chances].
Qed.

End Areas.
