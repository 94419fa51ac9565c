(** The grid holds a guess that describes an optimal order, and its size depends on eps alone. *)
From Exactstoch Require Export paper.section3.Schedule paper.section3.Program.

Lemma estimate_on_grid eps (V value : Q) : is_eps eps -> 0 < V -> V <= value <= 2 * V ->
  exists E : Q, In E (estimates eps V) /\ (1 - eps) * value <= E <= value.
Proof.
  intros [Inverse%unit_fraction Eps] Positive Range. unfold estimates.
  pose proof (power_of_two_below_spec V Positive) as Power. set (p := power_of_two_below V) in *.
  set (q := inverse eps) in *. set (step := (eps * p)%Q).
  assert (Step : Q2R step = eps * p) by apply Q2R_mult.
  assert (Octave : INR q * step = p) by (rewrite Step; nra). assert (Sign : 0 < step) by nra.
  assert (Fine : step <= eps * value) by nra.
  assert (Order : forall a b, INR a * step < (INR b + 1) * step -> (a <= b)%nat)
    by (intros; apply nat_at_most; nra).
  destruct (floor_nat_steps V step) as [Low High]; [lra..|]. set (first := floor_nat _) in *.
  assert (q <= first)%nat by (apply Order; lra).
  assert (S first <= q + q)%nat by (apply Order; rewrite S_INR, plus_INR; lra).
  destruct (Rlt_dec value (2 * p)).
  - destruct (floor_nat_steps value step); [lra..|]. set (t := floor_nat (value / step)) in *.
    assert (first <= t)%nat by (apply Order; lra).
    assert (S t <= q + q)%nat by (apply Order; rewrite S_INR, plus_INR; lra).
    eexists. split; [apply in_map with (x := t), in_seq; lia|]. destruct (Nat.ltb_spec t (2 * q)); [|lia].
    rewrite Q2R_mult, Q2R_whole. lra.
  - assert (Double : Q2R (2 * step) = 2 * step) by (rewrite Q2R_mult; lra).
    destruct (floor_nat_steps value (2 * step)) as [Below Above]; [lra..|].
    set (t := floor_nat (value / (2 * step))) in *. rewrite Double in *.
    assert (q <= t)%nat by (apply Order; lra). assert (t <= first)%nat by (apply Order; lra).
    eexists. split; [apply in_map with (x := (t + q)%nat), in_seq; lia|].
    destruct (Nat.ltb_spec (t + q) (2 * q)); [lia|]. rewrite Nat.add_sub, Q2R_mult, Q2R_whole, Double. nra.
Qed.

Lemma last_point_spec (eps : Q) : 0 < eps < 1 ->
  let n := INR (last_point eps) in n * (eps * eps * (1 - eps)) <= 1 < (n + 1) * (eps * eps * (1 - eps)).
Proof.
  intros Eps. pose proof (floor_nat_steps 1 (eps * eps * (1 - eps))) as Last. autorewrite with to_R in Last.
  apply Last; [apply Rmult_lt_0_compat|]; nra.
Qed.

Lemma guess_on_grid Xs (eps E : Q) B K : Forall is_law Xs -> valid Xs (final_order B) -> 0 < eps < 1 ->
  0 < E ->
  (1 - eps) * OPT Xs B <= E -> length B = (2 * K + 1)%nat -> In (guess_with Xs eps E B) (guesses_at eps E K).
Proof.
  intros Laws Valid Eps Positive Estimate Length. unfold guesses_at, guess_with.
  set (points := map _ (seq 0 (S _))).
  assert (Rounded : forall f : nat -> Q, (forall i, 0 <= f i <= OPT Xs B) ->
    In (map (fun i => round_down (f i) (eps * eps * E)) (seq 0 (length B))) (tuples points (2 * K + 1))).
  { intros f Range. set (l := map _ _).
    replace (2 * K + 1)%nat with (length l) by (unfold l; now rewrite map_length, seq_length).
    apply in_tuples. intros x (i & <- & _)%in_map_iff. specialize (Range i).
    assert (Unit : 0 < (eps * eps * E)%Q) by (to_R; apply Rmult_lt_0_compat; nra).
    rewrite round_down_whole by easy. apply (in_map (fun t => (whole t * (eps * eps * E))%Q)), in_seq.
    destruct (floor_nat_steps (f i) _ Unit) as [Low _]; [easy|]. set (t := floor_nat _) in *.
    enough (t <= last_point eps)%nat by lia. apply nat_at_most.
    destruct (last_point_spec eps Eps) as [_ Last].
    rewrite !Q2R_mult in Low. set (c := eps * eps * (1 - eps)) in *.
    assert (0 < c) by (apply Rmult_lt_0_compat; nra).
    assert (INR t * c * E <= E) by (unfold c; nra). assert (INR t * c <= 1); nra. }
  apply in_flat_map. eexists. split; [|apply in_map]; apply Rounded; intros i; to_R;
    rewrite !Q2R_worth by auto using valid_after; [now apply V_after|now apply rise_range].
Qed.

Lemma best_guess Xs eps : Forall is_law Xs -> is_eps eps -> exists B g, In g (grid Xs eps) /\
  well_cut Xs eps B /\ describes Xs eps B g /\ forall order, is_order Xs order -> V Xs order <= OPT Xs B.
Proof.
  intros Laws Eps. unfold grid. set (all := seq 0 _).
  pose proof (Q2R_worth Xs Laws all (valid_all Xs)) as Worth.
  pose proof (at_most_twice Xs Laws) as Twice. fold all in Twice.
  destruct (qleb_spec (worth Xs all) 0) as [Zero|Positive]; rewrite Q2R_0 in *.
  { eexists [[]], _. split; [now left|]. unfold well_cut, describes, OPT.
    cbn [final_order rev concat app V length].
    split; [split; [repeat constructor|split; [exists 0%nat; simpl; split; [easy|lra]|]]|split].
    - intros i ->%Nat.lt_1_r. unfold rise, base_val. cbn. lra.
    - cbn [estimate]. split; [lra|]. split; [easy|]. intros i ->%Nat.lt_1_r.
      unfold rise, base_val, base_guess, delta_guess. cbn -[Q2R]. lra.
    - intros order ?%Twice. lra. }
  destruct (best_order Xs) as (best & Order & Best). specialize (Twice best Order).
  pose proof (Best all (conj (seq_NoDup _ _) (valid_all Xs))).
  destruct (partition_spec Xs Laws eps best Eps Order) as (Same & Cut & Few); [lra|].
  set (B := partition _ _ _) in *.
  destruct (estimate_on_grid eps (worth Xs all) (worth Xs best) Eps Positive) as (E & Listed & Estimate);
    rewrite (Q2R_worth Xs Laws best) in * by apply Order; [lra|].
  assert (Optimum : OPT Xs B = V Xs best) by (unfold OPT; now rewrite Same).
  destruct Eps as [Inverse%unit_fraction Eps]. pose proof Cut as ([_ Valid] & (K & Length & Jumps) & Rises).
  exists B, (guess_with Xs eps E B). rewrite Optimum.
  split; [|split; [assumption|split; [apply guess_describes; auto; nra|assumption]]].
  apply in_flat_map. exists E. split; [assumption|]. apply in_flat_map. exists K.
  split; [|apply guess_on_grid; auto; nra].
  assert (K <= inverse eps)%nat by (apply INR_le; nra).
  assert (length best <= length Xs)%nat by (destruct Order; now apply (subset_incl _ (length best))).
  enough (K <> 0%nat) by (apply in_seq; lia). intros ->.
  assert (Whole : rise Xs B 0 <= eps * OPT Xs B) by (apply (Rises 0%nat); lia).
  unfold rise, base_val in Whole. replace 1%nat with (length B) in Whole. rewrite after_all, Same in Whole.
  change (V Xs (after B 0)) with 0 in Whole. nra.
Qed.

Theorem prophets_scheme_holds : Section3.prophets_scheme.
Proof.
  intros Xs epsilon Laws Epsilon eps. destruct (inner_eps_spec 7 epsilon) as [Eps Loss]; [lra|assumption|].
  change (inner_eps 7 epsilon) with eps in *.
  destruct (best_guess Xs eps Laws Eps) as (B & g & Listed & Cut & Describes & Best).
  exists g. split; [assumption|]. split; [now apply (instance_is_feasible Xs eps B)|].
  intros a [Meets _]%corollary_3_3_holds; [|assumption|].
  2: { destruct Cut as (_ & (K & ? & _) & _), Describes as (_ & ? & _).
       destruct (bases g); [simpl in *; lia|easy]. }
  pose proof (theorem_3_1_holds Xs eps B g _ (conj Laws (conj Eps (conj Cut (conj Describes Meets))))).
  destruct (best_policy_attains Xs Laws _ (proj1 Meets)) as [Legal Gain]. split; [assumption|].
  intros p (order & ?%Best & ?)%order_for_free_policy; [|assumption]. unfold output. rewrite Gain.
  assert (0 <= OPT Xs B) by (apply V_nonneg, Cut; assumption). rewrite Q2R_integer in Loss. nra.
Qed.

Theorem prophets_grid_size_holds : Section3.prophets_grid_size.
Proof.
  intros Xs eps [Inverse%unit_fraction Eps] q. fold q in Inverse. set (c := (2 * q * q + 1)%nat).
  assert (0 < q)%nat by apply Pos2Nat.is_pos.
  assert (c ^ (4 * q + 2) <> 0)%nat by (apply Nat.pow_nonzero; lia).
  assert (last_point eps <= 2 * q * q)%nat.
  { apply INR_le. destruct (last_point_spec eps) as [Last _]; [lra|]. rewrite !mult_INR. simpl (INR 2).
    pose proof (pos_INR (last_point eps)). set (n := INR (last_point eps)) in *.
    assert (0 <= n * (eps * eps)) by (apply Rmult_le_pos; nra). assert (n * (eps * eps) <= 2) by nra.
    replace n with (n * (eps * eps) * (INR q * INR q)); [nra|].
    transitivity (n * (INR q * eps) * (INR q * eps)); [|rewrite Inverse]; ring. }
  unfold grid. destruct qleb; [cbn [length]; nia|]. rewrite <- Nat.mul_assoc.
  apply flat_map_length_le; [intros E _|unfold estimates; rewrite map_length, seq_length; lia].
  apply flat_map_length_le; [intros K Few%in_seq|unfold jump_counts; rewrite seq_length; lia].
  unfold guesses_at. set (choices := tuples _ _).
  assert (length choices <= c ^ (2 * q + 1))%nat.
  { unfold choices. rewrite tuples_length, map_length, seq_length. apply Nat.pow_le_mono; lia. }
  replace (4 * q + 2)%nat with (2 * q + 1 + (2 * q + 1))%nat by lia. rewrite Nat.pow_add_r.
  apply flat_map_length_le; [intros; now rewrite map_length|assumption].
Qed.
