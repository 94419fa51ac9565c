(** The rules "prices", "state-prices" and "sets". Each shows, by induction on the probes left, that a state
    gains at most an entry of a table plus the prices of its unused variables. *)
From Exactstoch Require Export adaptive_probemax.Coarse.

(** The prices of each law with some number of probes left, and what they add to probing each law. *)
Record stage := { price_of : nat -> row; adjustment : nat -> row }.
Definition prices_in (stages : list stage) : nat -> row := match stages with st :: _ => price_of st | [] =>
  fun _ => [] end.

Definition clipped (least x : Z) : Z := Z.max least (Z.min x whole_unit).
Definition lowest_gain : Z := (- 2 * whole_unit)%Z.

Section Prices.
Variables (G : game) (g : grid) (shape : list nat) (unit : Q) (rows_of : nat -> row * row) (priced :
  list nat).
Local Notation zip := (zip shape).
Local Notation val := (val g).
Local Notation prepare := (prepare shape).
Local Notation laws := (seq 0 (law_count G)).
Local Notation top := (top_level g).

Definition probe (j : nat) (later : prepared) : row :=
  let (cdf, gains) := rows_of j in
  let slack := (slack_of later + 1)%Z in
  zip (fun s gain => shorten Down s whole_bits + gain + slack)%Z (summed_down cdf (drops_of later)) gains.

(** The best option at each level, clipped. *)
Definition best_of (least : Z) (option_of : nat -> row) (js : list nat) : row :=
  zip (fun a _ => Z.min a whole_unit) (fold_right (fun j => zip Z.max (option_of j))
    (zip (fun _ _ => least) [] []) js) [].

Fixpoint by_prices (price : nat -> Z) (t : nat) : row :=
  match t with
  | O => []
  | S s => let later := prepare (by_prices price s) in
           best_of 0 (fun j => let p := price j in zip (fun a _ => a - p)%Z (probe j later) []) laws
  end.

(** The prices of the unused variables. *)
Definition refund (spare : nat -> nat) (p : nat -> row) : row :=
  fold_right (fun i => let n := Z.of_nat (spare i) in zip (fun a b => n * a + b)%Z (p i)) [] priced.

Variable is_priced : nat -> bool.
Definition own (p : nat -> row) (j : nat) : row := if is_priced j then p j else [].

(** The probed variable's price is lost. Any other may be unused, so a rise in its price counts, but not a
    fall. *)
Definition adjustments (later now : nat -> row) : nat -> row :=
  let others := map (fun i => let p := prepare (later i) in
    (i, copies G i, drops_of p, zip (fun a _ => a - slack_of p)%Z (now i) [])) priced in
  memo (fun j =>
    let cdf := fst (rows_of j) in
    fold_right (fun '(i, n, drops, floors) =>
      let n := Z.of_nat (if i =? j then pred n else n) in
      zip Z.add (zip (fun s floor => let rise := shorten Down s whole_bits - floor in
        if 0 <? rise then n * rise else 0)%Z
                     (summed_down cdf drops) floors))
      (zip Z.sub [] (own now j)) others).

(** Within a block the prices are linear in the step. So are a state's true adjustments, which therefore lie
    below the line through the first step's and the last's. The newest stage comes first. *)
Definition block_stages (steps : nat) (start finish : nat -> row) : nat -> stage :=
  let price (s : nat) i :=
    zip (fun a b => a + Z.of_nat s * ((b - a) / Z.of_nat steps))%Z (start i) (finish i) in
  let first := adjustments (price 0%nat) (price 1%nat) in
  let last := if steps =? 1 then first else adjustments (price (pred steps)) (price steps) in
  let climb := memo (fun j => zip (fun a b => divide Up (b - a) (Z.of_nat (Nat.max (pred steps) 1))) (first j)
    (last j)) in
  fun s => {| price_of := memo (price (S s));
              adjustment := if s =? 0 then first
                else fun j => zip (fun a c => a + Z.of_nat s * c)%Z (first j) (climb j) |}.

Definition block_fits (steps : nat) (start finish : nat -> row) : bool :=
  (0 <? steps) && forallb (fun i => forallb (Z.eqb 0)
    (zip (fun a b => if (0 <=? b) && ((b - a) mod Z.of_nat steps =? 0) then 0
      else 1)%Z (start i) (finish i))) priced.

Fixpoint stages_of (blocks : list (nat * (nat -> row))) (earlier : list stage) : option (list stage) :=
  match blocks with
  | [] => Some earlier
  | (steps, finish) :: later =>
      if block_fits steps (prices_in earlier) finish
      then stages_of later
        (reverse (map (block_stages steps (prices_in earlier) finish) (seq 0 steps)) ++ earlier) else None
  end.

Variables (in_core : nat -> bool) (listed : list nat -> bool).

(** The table for the used laws of the core, and the row of a listed set. *)
Record layer := { core_table : list nat -> row * prepared; set_row : list nat -> row }.

Fixpoint layers (stages : list stage) : layer :=
  match stages with
  | [] => let nothing := ([], prepare []) in {| core_table := fun _ => nothing; set_row := fun _ => [] |}
  | st :: earlier =>
      let below := layers earlier in
      {| core_table := memo (fun core =>
           let later j := snd (core_table below (if in_core j then also j core else core)) in
           let r := best_of lowest_gain (fun j => zip Z.add (adjustment st j) (probe j (later j)))
                            (filter (fun j => negb (existsb (Nat.eqb j) core)) laws) in
           (r, prepare r));
         set_row := memo (fun used =>
           let unused := refund (spare_after G used) (prices_in earlier) in
           let later j :=
             let more := also j used in
             if listed more then set_row below more
             else zip (fun a b => clipped 0 (a + b)) (fst (core_table below (filter in_core more)))
                      (zip Z.sub unused (own (prices_in earlier) j)) in
           best_of 0 (fun j => probe j (prepare (later j)))
             (filter (fun j => 0 <? spare_after G used j) laws)) |}
  end.

(** * Soundness *)

Hypotheses (Fair : fair G) (Grid : rises g) (Shape : length shape = top) (Unit : 0 < unit).
Hypothesis Values : forall j, (j < law_count G)%nat -> values_at_most (point_at g top) (law_at G j).
Hypothesis Rows : forall j, rows_of j = coarse_law g (law_at G j) (fun l => of_Q Up 0 (unit * point_at g l)).

Definition gain_of (t : nat) (spare : nat -> nat) (l : nat) : R :=
  unit * (state_worth G t spare (point_at g l) - point_at g l).
Definition probe_gain (j s : nat) (spare : nat -> nat) (l : nat) : R :=
  unit * (probe_worth G j s spare (point_at g l) - point_at g l).
Hypothesis Clip : forall t spare l, (t <= probes G)%nat -> (l <= top)%nat ->
  gain_of t spare l <= IZR whole_unit.

Lemma gain_top t spare : gain_of t spare top <= 0.
Proof. pose proof (optimum_top _ _ (game_laws _ Fair) _ Values t spare _ (Rle_refl _)).
  unfold gain_of, state_worth. nra. Qed.

Lemma below_top (P : nat -> Prop) : P top -> (forall l, (l < top)%nat -> P l) -> forall l, (l <= top)%nat ->
  P l.
Proof. intros Top Below l Level. destruct (Nat.eq_dec l top) as [->|]; [assumption|apply Below; lia]. Qed.

Lemma cdf_near j i : (j < law_count G)%nat -> (i < top)%nat ->
  Rabs (IZR whole_unit * split_cdf g (law_at G j) i - IZR (nth i (fst (rows_of j)) 0%Z)) <= 1.
Proof. intros Known Level. rewrite Rows. apply coarse_law_sound; auto; now apply Fair. Qed.

Theorem probe_sound j s spare later extra l : (j < law_count G)%nat -> (l < top)%nat ->
  (forall i, (i <= top)%nat -> gain_of s (spend j spare) i <= val later i + extra i) ->
  probe_gain j s spare l <= val (probe j (prepare later)) l + mean g (law_at G j) extra l.
Proof.
  intros Known Level Later. pose proof (game_laws _ Fair j Known) as Law.
  set (height := fun l => of_Q Up 0 (unit * point_at g l)).
  pose proof (expect_row g shape Shape (law_at G j) _ later l Level (fun i => cdf_near j i Known)) as Expect.
  destruct (coarse_law_sound g (law_at G j) height l (game_rising _ Fair j Known) Level) as [_ Gains].
  unfold height in Gains at 2.
  rewrite <- Rows in Gains. unfold probe. destruct (rows_of j) as [cdf gains]. cbn [fst snd] in *.
  rewrite val_zip, !plus_IZR by assumption.
  pose proof (mean_above g _ Grid Law _ l (optimum_convex _ _ (game_laws _ Fair) s (spend j spare))
    (Values j Known) ltac:(lia)) as Convex.
  assert (Mean : mean g (law_at G j) (fun i => unit * state_worth G s (spend j spare) (point_at g i) + 0) l <=
                 mean g (law_at G j) (fun i => 1 * val later i + (1 * extra i + IZR (height i))) l).
  { apply mean_le; auto; [lia|]. intros i Bound%Later.
    pose proof (of_Q_rounded Up 0 (unit * point_at g i)) as Height.
    rewrite fixed_whole, Q2R_mult in Height. unfold gain_of, height, rounded in *. lra. }
  rewrite !mean_linear, mean_const in Mean. apply (Rmult_le_compat_l unit) in Convex; [|lra].
  pose proof (of_Q_up_near 0 (unit * point_at g l) (height l - 1) ltac:(unfold height; lia)) as Height.
  rewrite fixed_whole, minus_IZR, Q2R_mult in Height. unfold probe_gain, probe_worth, probing, state_worth in
    *.
  change (fun i => extra i) with extra in Mean. change (fun i => val later i) with (val later) in Mean. lra.
Qed.

(** One step of each induction. If stopping is not allowed for, some copy must be left. *)
Lemma best_of_sound least option_of js s spare extra l : (S s <= probes G)%nat -> (l < top)%nat ->
  0 <= extra ->
  least = 0%Z \/ (0 < in_stock (law_count G) spare)%nat ->
  (forall j, (j < law_count G)%nat -> (0 < spare j)%nat -> In j js /\ probe_gain j s spare l
    <= val (option_of j) l + extra) ->
  gain_of (S s) spare l <= val (best_of least option_of js) l + extra.
Proof.
  intros Range Level Sign Stop Probes. unfold best_of. rewrite val_zip by assumption.
  apply Z.min_case; [|pose proof (Clip _ spare l Range ltac:(lia)); lra]. rewrite (val_nth g) by assumption.
  set (best := fold_right _ _ js).
  assert (Best : IZR least <= val best l /\ forall j, In j js -> val (option_of j) l <= val best l).
  { unfold best. clear Probes best. induction js as [|i js [Least IH]]; cbn [fold_right]; rewrite val_zip
      by assumption; [split; [lra|easy]|].
    rewrite <- (val_nth g) in Least by assumption.
    split; [eapply Rle_trans; [exact Least|apply IZR_le; lia]|].
    intros j [->|Later%IH]; [rewrite <- (val_nth g) by assumption|eapply Rle_trans;
      [exact Later|rewrite <- (val_nth g) by assumption]]; apply IZR_le; lia. }
  assert (Scale : forall x, unit * (x - point_at g l) <= val best l + extra <->
    x <= point_at g l + (val best l + extra) / unit).
  { intros x. replace (val best l + extra) with (unit * ((val best l + extra) / unit)) at 1 by (field; lra).
    split; intros; nra. }
  destruct Best as [Least Best].
  assert (Each : forall j, (j < law_count G)%nat -> (0 < spare j)%nat ->
    probe_worth G j s spare (point_at g l) <= point_at g l + (val best l + extra) / unit).
  { intros j Known Spare. apply Scale. destruct (Probes j Known Spare) as [?%Best ?]. unfold probe_gain in *.
    lra. }
  apply Scale. destruct Stop as [->|Stock]; [apply optimum_le; split; [apply Scale; lra|assumption]|].
  apply optimum_by_probes; auto. apply Fair.
Qed.

Lemma sum_spend (f : nat -> R) js j spare : (forall i, In i js -> 0 <= f i) -> (0 < spare j)%nat ->
  sum (fun i => INR (spend j spare i) * f i) js + (if in_dec Nat.eq_dec j js then f j else 0)
    <= sum (fun i => INR (spare i) * f i) js.
Proof.
  intros Signs Spare. induction js as [|i js IH]; [simpl; lra|].
  specialize (IH (fun a Later => Signs a (in_cons _ _ _ Later))).
  specialize (Signs i (in_eq _ _)). cbn [sum]. unfold spend at 1. destruct (Nat.eqb_spec i j) as [->|Other].
  - destruct (spare j) as [|n]; [lia|]. rewrite S_INR. cbn [pred]. repeat destruct in_dec; lra.
  - destruct (in_dec Nat.eq_dec j (i :: js)) as [[|]|Absent], in_dec; try lra; try easy. destruct Absent.
    now right.
Qed.

Theorem by_prices_sound price t : (forall j, 0 <= price j)%Z -> (t <= probes G)%nat ->
  forall spare l, (l <= top)%nat ->
  gain_of t spare l <= val (by_prices price t) l + sum (fun i => INR (spare i) * IZR (price i)) laws.
Proof.
  intros Prices. assert (Sign : forall spare, 0 <= sum (fun i => INR (spare i) * IZR (price i)) laws).
  { intros. apply sum_nonneg. intros. apply Rmult_le_pos; auto using pos_INR, IZR_le. }
  induction t as [|s IH]; intros Range spare; specialize (Sign spare); [intros l _; unfold gain_of; simpl;
    rewrite val_nil; lra|].
  refine (below_top _ _ _); [pose proof (gain_top (S s) spare); rewrite val_top; lra|]. intros l Level.
  apply best_of_sound; auto. intros j Known Spare. assert (Member : In j laws) by (apply in_seq; lia).
  split; [assumption|].
  eapply Rle_trans; [apply probe_sound with (later := by_prices price s); auto; apply IH; lia|].
  rewrite mean_const, val_zip, minus_IZR, (val_nth g) by assumption.
  pose proof (sum_spend (fun i => IZR (price i)) laws j spare (fun i _ => IZR_le _ _ (Prices i)) Spare)
    as Spent.
  fold by_prices. destruct in_dec; [lra|easy].
Qed.

(** * State prices *)

Hypothesis Priced : forall j, is_priced j = true -> In j priced.
Definition unspent (spare : nat -> nat) (p : nat -> row) (l : nat) : R :=
  sum (fun i => INR (spare i) * val (p i) l) priced.
Definition no_debts (p : nat -> row) : Prop := forall i l, In i priced -> 0 <= val (p i) l.
Definition within_stock (spare : nat -> nat) : Prop := forall i, (spare i <= copies G i)%nat.

Lemma unspent_nonneg spare p l : no_debts p -> 0 <= unspent spare p l.
Proof. intros Signs. apply sum_nonneg. intros. apply Rmult_le_pos; auto using pos_INR. Qed.

Lemma val_refund spare p l : (l < top)%nat -> val (refund spare p) l = unspent spare p l.
Proof.
  intros Level. unfold refund, unspent. clear Priced. induction priced as [|i more IH]; [apply val_nil|].
  cbn [fold_right sum].
  now rewrite val_zip, plus_IZR, mult_IZR, <- INR_IZR_INZ, !(val_nth g), IH.
Qed.

Lemma unspent_spend j spare p l : no_debts p -> (0 < spare j)%nat ->
  unspent (spend j spare) p l + val (own p j) l <= unspent spare p l.
Proof.
  intros Signs Spare. eapply Rle_trans; [|apply (sum_spend (fun i => val (p i) l) priced j); auto].
  apply Rplus_le_compat_l.
  unfold own. specialize (Priced j). destruct (is_priced j), in_dec; rewrite ?val_nil; auto; try lra. tauto.
Qed.

Definition adjusts (later now adjust : nat -> row) : Prop := forall j spare l,
  (j < law_count G)%nat -> within_stock spare -> (0 < spare j)%nat -> (l < top)%nat ->
  mean g (law_at G j) (unspent (spend j spare) later) l <= unspent spare now l + val (adjust j) l.

Lemma adjustments_sound later now : no_debts now -> adjusts later now (adjustments later now).
Proof.
  intros Signs j spare l Known Stock Spare Level.
  eapply Rle_trans; [|apply Rplus_le_compat_r, (unspent_spend j); assumption].
  unfold adjustments, memo, unspent. generalize (own now j). intros lost. clear Priced Signs.
  induction priced as [|i more IH]; cbn [map fold_right sum].
  { rewrite mean_const, val_zip, minus_IZR, !(val_nth g), val_nil by assumption. lra. }
  rewrite mean_linear, val_zip, plus_IZR, !(val_nth g), (val_zip g shape Shape _ (summed_down _ _))
    by assumption. cbv zeta.
  pose proof (expect_row g shape Shape (law_at G j) _ (later i) l Level (fun a => cdf_near j a Known))
    as Expect.
  set (rise := (shorten _ _ _ - _)%Z).
  assert (Rise : mean g (law_at G j) (val (later i)) l <= val (now i) l + IZR rise).
  { unfold rise. rewrite minus_IZR, (val_nth g (zip _ _ _)), val_zip, minus_IZR, (val_nth g (now i))
      by assumption. lra. }
  set (n := if i =? j then pred (copies G i) else copies G i).
  assert (Count : 0 <= INR (spend j spare i) <= INR n).
  { split; [apply pos_INR|apply le_INR]. unfold spend, n. specialize (Stock i). destruct (i =? j); lia. }
  apply (Rmult_le_compat_l _ _ _ (proj1 Count)) in Rise. clearbody rise n.
  enough (INR (spend j spare i) * IZR rise <= IZR (if 0 <? rise then Z.of_nat n * rise else 0)%Z) by lra.
  clear - Count.
  destruct (Z.ltb_spec 0 rise) as [?%IZR_lt|?%IZR_le]; rewrite ?mult_IZR, <- ?INR_IZR_INZ; nra.
Qed.

Fixpoint chained (stages : list stage) : Prop :=
  no_debts (prices_in stages) /\
  match stages with [] => True | st :: earlier => adjusts (prices_in earlier) (price_of st) (adjustment st) /\
    chained earlier end.

Lemma chained_prices stages : chained stages -> no_debts (prices_in stages).
Proof. now destruct stages; intros []. Qed.

Lemma block_sound steps finish earlier : chained earlier -> block_fits steps (prices_in earlier) finish =
  true ->
  chained (rev (map (block_stages steps (prices_in earlier) finish) (seq 0 steps)) ++ earlier).
Proof.
  intros Earlier [Steps%Nat.ltb_lt Fits]%andb_prop. pose proof (chained_prices _ Earlier) as Start.
  set (start := prices_in earlier) in *.
  set (price := fun (s : nat) i => zip (fun a b => a + Z.of_nat s * ((b - a) / Z.of_nat steps))%Z (start i)
    (finish i)).
  set (slope := fun i => zip (fun a b => (b - a) / Z.of_nat steps)%Z (start i) (finish i)).
  assert (Price : forall s i l, val (price s i) l = INR s * val (slope i) l + val (start i) l).
  { intros. destruct (Nat.ltb_spec l top) as [Level|Past%Nat.ltb_ge]; [|unfold Coarse.val; rewrite Past;
      ring].
    unfold price, slope. rewrite !val_zip, plus_IZR, mult_IZR, <- INR_IZR_INZ, (val_nth g) by assumption.
    ring. }
  assert (Linear : forall s spare, unspent spare (price s) = fun l => INR s * unspent spare slope l
    + unspent spare start l).
  { intros. extensionality l. unfold unspent. rewrite <- sum_scale, <- Sums.sum_plus. apply sum_ext. intros.
    rewrite Price. ring. }
  assert (Signs : forall s, (s <= steps)%nat -> no_debts (price s)).
  { intros s Within%le_INR i l Member. assert (Last : 0 <= val (price steps i) l).
    { destruct (Nat.ltb_spec l top) as [Level|Past%Nat.ltb_ge]; [|unfold Coarse.val; rewrite Past; lra].
      rewrite forallb_forall in Fits. specialize (Fits i Member). set (tests := zip _ _ _) in Fits.
      rewrite forallb_forall in Fits.
      assert (Test : val tests l = 0).
      { rewrite <- val_nth by assumption.
        now destruct (nth_in_or_default l tests 0%Z) as [<-%Fits%Z.eqb_eq| ->]. }
      unfold tests, price in *. rewrite val_zip in * by assumption. destruct (_ && _) eqn:Exact; [|lra].
      apply IZR_le. rewrite <- (proj2 (Z.div_exact _ (Z.of_nat steps) ltac:(lia))); lia. }
    rewrite Price in *. specialize (Start i l Member). pose proof (pos_INR s).
    destruct (Rle_dec 0 (val (slope i) l)); nra. }
  enough (H : forall s, (s <= steps)%nat -> let stages :=
    rev (map (block_stages steps start finish) (seq 0 s)) ++ earlier in
    chained stages /\ forall spare, unspent spare (prices_in stages) = unspent spare (price s))
      by now apply H.
  induction s as [|s IH]; intros Within.
  { split; [assumption|]. intros. rewrite Linear. extensionality l. simpl. fold start. ring. }
  destruct IH as [Chained Same]; [lia|]. rewrite seq_S, map_app, rev_app_distr. cbn [map rev app Nat.add].
  split; [|reflexivity]. split; [now apply (Signs (S s))|]. split; [|assumption].
  intros j spare l Known Stock Spare Level. rewrite Same.
  pose proof (adjustments_sound (price 0%nat) _ (Signs 1%nat Steps) j spare l Known Stock Spare Level)
    as First.
  pose proof (adjustments_sound (price (pred steps)) _
    (Signs steps (le_n _)) j spare l Known Stock Spare Level) as Last.
  unfold block_stages, memo. cbn [price_of adjustment].
  fold (price 0%nat) (price 1%nat) (price (S s)) (price steps) (price (pred steps)).
  destruct (Nat.eqb_spec s 0) as [->|]; [assumption|]. destruct (Nat.eqb_spec steps 1); [lia|].
  rewrite Nat.max_l by lia.
  set (first := adjustments _ _ j) in *. set (last := adjustments _ _ j) in Last |- *.
  rewrite val_zip, plus_IZR, mult_IZR, <- INR_IZR_INZ, !(val_nth g), val_zip by assumption.
  pose proof (divide_rounded Up 0 (nth l last 0%Z - nth l first 0%Z) (Z.of_nat (pred steps)) ltac:(lia))
    as Climb.
  rewrite !fixed_whole, minus_IZR, !(val_nth g), <- INR_IZR_INZ in Climb by assumption.
  set (climb := IZR (divide _ _ _)) in *.
  rewrite !Linear, !mean_linear in *. replace (INR steps) with (INR (S (pred steps))) in
    Last by (f_equal; lia). rewrite S_INR in *.
  assert (Order : 0 < INR s <= INR (pred steps)) by (split; [apply lt_0_INR|apply le_INR]; lia).
  set (m := INR (pred steps)) in *.
  apply (Rmult_le_compat_l m) in Climb; [|lra]. replace (m * (_ / m)) with (val last l - val first l) in
    Climb by (field; lra).
  change (INR 0) with 0 in First. apply (Rmult_le_compat_l (m - INR s)) in First; [|lra].
  apply (Rmult_le_compat_l (INR s)) in Last, Climb; try lra. apply Rmult_le_reg_l with m; lra.
Qed.

Lemma stages_of_sound blocks : forall earlier stages, stages_of blocks earlier = Some stages ->
  chained earlier -> chained stages.
Proof.
  induction blocks as [|[steps finish] later IH]; intros earlier stages; cbn [stages_of];
    [now intros [= <-]|].
  destruct (block_fits _ _ _) eqn:Fits; [|easy]. intros Rest Earlier. apply (IH _ _ Rest).
  rewrite reverse_rev. now apply block_sound.
Qed.

Hypothesis Core : forall j, in_core j = true -> (copies G j <= 1)%nat.

Lemma core_table_prepared stages core : snd (core_table (layers stages) core) =
  prepare (fst (core_table (layers stages) core)).
Proof. now destruct stages. Qed.

Theorem core_table_sound stages : chained stages -> (length stages <= probes G)%nat -> forall core spare,
  within_stock spare -> (length stages <= in_stock (law_count G) spare)%nat ->
    (forall j, In j core -> spare j = 0%nat) ->
  forall l, (l <= top)%nat ->
  gain_of (length stages) spare l <= val (fst (core_table (layers stages) core)) l
    + unspent spare (prices_in stages) l.
Proof.
  induction stages as [|st earlier IH]; intros Chained Range core spare Stock Enough Used;
    pose proof (fun l => unspent_nonneg spare _ l (chained_prices _ Chained)) as Sign.
  { intros l _. specialize (Sign l). unfold gain_of. simpl in *. rewrite val_nil. lra. }
  destruct Chained as (_ & Adjusts & Chained). cbn [length] in *.
  refine (below_top _ _ _); [pose proof (gain_top (S (length earlier)) spare); specialize (Sign top);
    rewrite val_top; lra|].
  intros l Level. apply best_of_sound; auto; [lia|]. intros j Known Spare. split.
  { apply filter_In. split; [apply in_seq; lia|]. apply negb_true_iff, not_true_is_false.
    intros (i & Zero%Used & <-%Nat.eqb_eq)%existsb_exists. lia. }
  rewrite val_zip, plus_IZR, !(val_nth g), core_table_prepared by assumption.
  specialize (Adjusts j spare l Known Stock Spare Level).
  eapply Rle_trans; [apply probe_sound; auto; apply (IH Chained) with (core := if in_core j then also j core
    else core)|cbn [prices_in]; fold layers; lra].
  - lia.
  - intros i. now rewrite spend_le.
  - pose proof (in_stock_spend (law_count G) j spare). lia.
  - intros i Member. assert (Old : In i core -> spend j spare i = 0%nat)
      by (intros ?%Used; pose proof (spend_le j spare i); lia).
    specialize (Core j). destruct (in_core j); [|auto]. unfold also in Member.
    rewrite <- merge_perm in Member.
    destruct Member as [<-|]; [|auto]. unfold spend. rewrite Nat.eqb_refl. specialize (Stock j).
    specialize (Core eq_refl). lia.
Qed.

Theorem set_row_sound stages : chained stages -> (length stages <= probes G)%nat -> forall used,
  (length stages <= in_stock (law_count G) (spare_after G used))%nat -> forall l, (l <= top)%nat ->
  gain_of (length stages) (spare_after G used) l <= val (set_row (layers stages) used) l + 0.
Proof.
  induction stages as [|st earlier IH]; intros Chained Range used Enough; [intros l _; unfold gain_of; simpl;
    rewrite val_nil; lra|].
  destruct Chained as (_ & _ & Chained). cbn [length] in *.
  refine (below_top _ _ _); [pose proof (gain_top (S (length earlier)) (spare_after G used)); rewrite val_top;
    lra|].
  intros l Level. apply best_of_sound; auto; [lra|]. intros j Known Spare.
  split; [apply filter_In; split; [apply in_seq; lia|now apply Nat.ltb_lt]|].
  rewrite <- (mean_const g (law_at G j) 0 l). apply probe_sound; auto. fold layers. cbv zeta.
  pose proof (in_stock_spend (law_count G) j (spare_after G used)) as Left. rewrite <- spare_after_also in *.
  destruct (listed _); [apply IH; auto; lia|].
  refine (below_top _ _ _); [pose proof (gain_top (length earlier) (spare_after G (also j used)));
    rewrite val_top; lra|].
  intros i Below. rewrite val_zip, Rplus_0_r by assumption. eapply Rle_trans; [|apply IZR_le, Z.le_max_r].
  apply Z.min_case; [|apply Clip; lia].
  rewrite plus_IZR, !(val_nth g), val_zip, minus_IZR, !(val_nth g), val_refund by assumption.
  pose proof (unspent_spend j _ _ i (chained_prices _ Chained) Spare) as Spent.
  rewrite <- spare_after_also in Spent.
  eapply Rle_trans; [apply core_table_sound with (core := filter in_core (also j used)); auto; try lia|lra].
  - intros a. unfold spare_after. lia.
  - intros a [Member%(count_occ_In Nat.eq_dec) Single%Core]%filter_In. unfold spare_after. lia.
Qed.

End Prices.
