(** A strip's line in fixed point, which is called its term here; Jensen's term; and the binomial term.

    The numbers are those of exactstoch/topr/proof/tangent.py, since a certificate may state exactly the
    bound that they reach. *)
From Exactstoch Require Export probemax.Tangent top_r.Areas.

(** A kind of line gives two weights to each tail. A term is its base, less two multiples of the weights. *)
Inductive kind := Jensen | Hazard (h : Z) | Anchored (low middle : Z).
Record term := { kind_of : kind; base : Z; first_slope : Z; second_slope : Z }.

Definition hazard_of (h : Z) : Q := h # 1024.
Definition survival (bits : nat) (h z : Z) : Q := 1 - hazard_of h * to_Q bits z.
Definition hazard_weights : nat * Z * Z -> Z * Z := memo (fun '(bits, h, z) =>
  if qltb 0 (survival bits h z) then (minus_ln Up bits (survival bits h z), 0%Z) else (0%Z, one bits)).

Definition weights (bits : nat) (k : kind) (z : Z) : Z * Z :=
  match k with
  | Jensen => (z, 0)
  | Hazard h => hazard_weights (bits, h, z)
  | Anchored low middle => (Z.max 0 (Z.min z middle - low), Z.max 0 (z - middle))
  end%Z.

Definition cost (bits : nat) (k : kind) (z a b : Z) : Z :=
  (if (a =? 0) && (b =? 0) || (z =? 0) then 0 else let w := weights bits k z in a * fst w + b * snd w)%Z.

Lemma cost_eq bits k z a b :
  (cost bits k z a b = if z =? 0 then 0 else a * fst (weights bits k z) + b * snd (weights bits k z))%Z.
Proof. unfold cost. destruct (Z.eqb_spec a 0) as [->|], (Z.eqb_spec b 0) as [->|], (z =? 0)%Z; reflexivity.
  Qed.

(** From the level [band_foot] up, at most [band_slots] chosen variables have a tail. [loads] is a hint. *)
Record band := { band_foot : Z; band_slots : nat; cap : Z; hazard : Z; loads : Z -> Z * Z }.

(** For a strip on which the tails add up to about [mean]. *)
Definition jensen_term (bits r : nat) (at_most short : list Z) (mean : Z) : term :=
  let room := (r - Z.to_nat (shorten Down mean bits))%nat in
  let slope := item at_most room in
  {| kind_of := Jensen; base := item short room + Z.of_nat (r - room) * slope; first_slope :=
    slope; second_slope := 0 |}.

(** A common tail q, with t <= -ln(1 - h q), the ratio (1 - h q) / h, and the law of m - 1 trials from both
    sides. *)
Record common := { load_of : Z; tail_of : Z; ratio_of : Q; law_down : list Z; law_up : list Z }.
Definition load_of_cap : nat * Z * Z -> Z :=
  memo (fun '(bits, h, c) => minus_ln Down bits (survival bits h c)).
Definition common_at : Z * Z * Z * nat * nat * nat -> common := memo (fun '(t, q, h, bits, r, m) =>
  {| load_of := t; tail_of := q; ratio_of := qdiv (survival bits h q) (hazard_of h);
     law_down := binomial_law Down bits r (m - 2) q; law_up := binomial_law Up bits r (m - 2) q |}).
Definition common_tail (bits : nat) (b : band) (y : Z) : Z * Z :=
  let most := load_of_cap (bits, hazard b, cap b) in
  let (t, e) := decay bits (Z.min (y / Z.of_nat (band_slots b)) most) in
  (Z.min t most, Z.min (Z.max 0 (times_Q Up (one bits - e) (qdiv 1 (hazard_of (hazard b))))) (cap b)).

(** [high] is the format's bound on B. The sum beside it is lower, and is the one that the proof uses. *)
Definition binomial_term (bits r : nat) (b : band) (width : Z) (at_most short : list Z) (y : Z) : term :=
  let m := band_slots b in
  if m <? 2 then {| kind_of := Jensen; base := 0; first_slope := 0; second_slope := 0 |} else
  let (t, q) := common_tail bits b y in
  let c := common_at (t, q, hazard b, bits, r, m) in
  let error := (Z.of_nat r * width)%Z in
  let low := shorten Down (inner 0 (law_down c) (reverse at_most)) bits in
  let high := Z.max (low + 3 * error + 1)
    (shorten Up (inner 0 (law_up c) (reverse (map (Z.add error) at_most))) bits) in
  let intercept := Z.max 0 (shorten Down (inner 0 (law_down c) (reverse short) - high * q) bits
                            + shorten Down (times_Q Down (Z.of_nat m * (low * t)) (ratio_of c)) bits) in
  {| kind_of := Hazard (hazard b); base := intercept; first_slope := times_Q Up high (ratio_of c);
    second_slope := intercept |}.

Lemma Q2R_survival bits h z : Q2R (survival bits h z) = 1 - hazard_of h * fixed bits z.
Proof. unfold survival. now to_R. Qed.

Lemma fixed_chance bits z : (0 <= z <= one bits)%Z -> 0 <= fixed bits z <= 1.
Proof. rewrite !(fixed_le bits). now to_R. Qed.

Lemma fixed_below_one bits z : (0 <= z < one bits)%Z -> 0 <= fixed bits z < 1.
Proof. rewrite Z.lt_nge, !(fixed_le bits). to_R. lra. Qed.

Lemma common_tail_sound bits b y : 0 < hazard_of (hazard b) <= 1 -> (0 <= cap b < one bits)%Z ->
  let (t, q) := common_tail bits b y in
  (0 <= t /\ 0 <= q <= cap b)%Z /\ fixed bits t <= load (hazard_of (hazard b)) (fixed bits q).
Proof.
  intros Hazard Cap. unfold common_tail, load_of_cap, memo. set (s := survival _ _ _).
  pose proof (fixed_below_one _ _ Cap) as Small. pose proof (minus_ln_nonneg Down bits s).
  pose proof (minus_ln_rounded Down bits s) as Most. unfold s in Most at 1 2 4. rewrite Q2R_survival in Most.
  specialize (Most ltac:(nra)). set (near_y := Z.min _ _). pose proof (decay_sound bits near_y) as Decay.
  destruct (decay bits near_y) as [t e], Decay as [[Sign _] Decay]. split; [lia|].
  pose proof (times_Q_rounded Up bits (one bits - e) (qdiv 1 (hazard_of (hazard b)))) as Tail.
  set (q := times_Q _ _ _) in *. apply (Z.min_case_strong (Z.max 0 q)); intros Order.
  2: eapply Rle_trans; [apply fixed_le, Z.le_min_r|exact Most].
  eapply Rle_trans; [apply fixed_le, Z.le_min_l|]. apply (fixed_le bits) in Order.
  pose proof (proj1 (fixed_le bits _ _) (Z.le_max_r 0 q)) as More. unfold rounded in Tail.
  autorewrite with to_R in Tail.
  set (h := Q2R (hazard_of _)) in *. set (p := fixed bits (Z.max 0 q)) in *.
  assert (Rest : 0 < 1 - h * p <= fixed bits e).
  { split; [clear - Order Small Hazard; nra|]. apply (Rle_trans _ _ _ Tail), (Rmult_le_compat_l h) in
      More; [|lra].
    replace (h * (_ * _)) with (1 - fixed bits e) in More by (field; lra). lra. }
  apply Rnot_lt_le. intros Less%Ropp_lt_contravar%exp_increasing. unfold load in Less.
  rewrite Ropp_involutive, exp_ln in Less; lra.
Qed.

Section Terms.
Variables (bits r : nat) (g : nat -> R) (width : Z) (a : list Z) (tails : list Z).
Hypotheses (Sign : never_negative g) (Area : near (bits + bits) width r a g).
Hypothesis Tails : Forall (fun z => 0 <= z <= one bits)%Z tails.
Let ps : list R := map (fixed bits) tails.

Definition lies_under (t : term) : Prop :=
  fixed (bits + bits) (base t)
    - sum (fun z => fixed (bits + bits + bits) (cost bits (kind_of t) z (first_slope t) (second_slope t)))
        tails
  <= after ps (sums (sums g)) r.

Lemma tails_are_chances : chances ps.
Proof. apply Forall_map. revert Tails. apply Forall_impl, fixed_chance. Qed.

Theorem jensen_under mean : lies_under (jensen_term bits r (running a) (running (running a)) mean).
Proof.
  destruct Area as (Length & _ & Entries). destruct (near_itself (bits + bits) r a Length) as [Own Positive];
    [apply Entries|].
  set (w := fun i => fixed _ (item a i)) in *. pose proof (running_near _ _ _ _ _ Own) as AtMost.
  pose proof (running_near _ _ _ _ _ AtMost) as Short. rewrite !Z.mul_0_r in *.
  unfold lies_under, jensen_term. set (room := (r - Z.to_nat _)%nat).
  assert (Room : (room <= r)%nat) by (unfold room; lia).
  cbn [base kind_of first_slope second_slope]. apply Rle_trans with (after ps (sums (sums w)) r).
  2:{ apply after_le; [apply tails_are_chances|]. intros. do 2 (apply sums_le; intros). apply Entries. lia. }
  eapply Rle_trans; [|apply jensen_line with (c := room); auto using tails_are_chances].
  destruct AtMost as (_ & _ & AtMost), Short as (_ & _ & Short), (AtMost _ Room) as [_ Slope], (Short _ Room)
    as [_ Base].
  rewrite fixed_0 in *. replace (sums w room) with (fixed (bits + bits) (item (running a) room)) by lra.
  rewrite (sum_ext _ (fun z => fixed (bits + bits) (item (running a) room) * fixed bits z)), sum_scale.
  - unfold ps. rewrite sum_map, fixed_add, fixed_scale, <- INR_IZR_INZ, minus_INR by assumption.
    change (fun b => fixed bits b) with (fixed bits). lra.
  - intros z _. rewrite cost_eq. destruct (Z.eqb_spec z 0) as [->|]; cbn [weights fst snd]; to_R; ring.
Qed.

Definition band_holds (b : band) : Prop :=
  0 < hazard_of (hazard b) <= 1 /\ (0 <= cap b < one bits)%Z /\ sum (beyond 0) ps <= INR (band_slots b) /\
  exists highest, no_higher (fixed bits (cap b)) highest ps /\
    forall qs, chances qs -> S (S (length qs)) = band_slots b -> no_higher (fixed bits (cap b)) highest qs ->
    after qs g r <= hazard_of (hazard b) * after qs (sums g) r.

(** A tail without a logarithm costs the whole intercept. *)
Lemma hazard_under h slope intercept : 0 < hazard_of h -> (0 <= slope)%Z -> (0 <= intercept)%Z ->
  (Forall (fun p => 0 <= p <= 1 /\ hazard_of h * p < 1) ps -> (0 < intercept)%Z ->
   fixed (bits + bits) intercept - fixed (bits + bits) slope * sum (load (hazard_of h)) ps
     <= after ps (sums (sums g)) r) ->
  lies_under {| kind_of := Hazard h; base := intercept; first_slope := slope; second_slope := intercept |}.
Proof.
  intros Positive Slope Intercept Line. unfold lies_under. cbn [base kind_of first_slope second_slope].
  set (charged := fun z => fixed _ (cost _ _ z _ _)). pose proof (fixed_nonneg (bits + bits) _ Slope).
  pose proof (fixed_nonneg (bits + bits) _ Intercept).
  assert (Short : 0 <= after ps (sums (sums g)) r)
    by (apply after_nonneg; auto using sums_nonneg, tails_are_chances).
  assert (Costs : 0 <= sum charged tails /\ (fixed (bits + bits) intercept <= sum charged tails \/
    Forall (fun p => 0 <= p <= 1 /\ hazard_of h * p < 1) ps /\
    fixed (bits + bits) slope * sum (load (hazard_of h)) ps <= sum charged tails)).
  { unfold ps. clear Line Short ps. pose proof Tails as All. clear Tails.
    induction All as [|z zs Chance%fixed_chance _ [Rest IH]]; cbn [map sum].
    { split; [lra|right; split; [constructor|lra]]. }
    enough (Own : 0 <= charged z /\ (fixed (bits + bits) intercept <= charged z \/
      hazard_of h * fixed bits z < 1 /\ fixed (bits + bits) slope * load (hazard_of h) (fixed bits z)
        <= charged z)).
    { split; [lra|]. destruct Own as [? [|[]]], IH as [|[]]; try (left; lra). right.
      split; [now constructor|lra]. }
    unfold charged. rewrite cost_eq. destruct (Z.eqb_spec z 0) as [->|_].
    { unfold load. to_R. rewrite Rmult_0_r, Rminus_0_r, ln_1. lra. }
    unfold weights, hazard_weights, memo. pose proof (minus_ln_rounded Up bits (survival bits h z)) as Log.
    pose proof (fixed_nonneg bits _ (minus_ln_nonneg Up bits (survival bits h z))).
    destruct (qltb_spec 0 (survival bits h z)) as [Unsure|_]; cbn [fst snd]; to_R; [|lra].
    rewrite Q2R_survival, ?Q2R_0 in *. specialize (Log ltac:(nra)). unfold load. simpl in Log.
    split; [nra|right; split; [lra|nra]]. }
  destruct Costs as [Charges [|[Unsure Loads]]]; [lra|].
  destruct (Z.eq_dec intercept 0) as [->|]; [to_R; lra|].
  specialize (Line Unsure ltac:(lia)). lra.
Qed.

Theorem binomial_under b y : band_holds b ->
  lies_under (binomial_term bits r b width (running a) (running (running a)) y).
Proof.
  intros (Hazard & Cap & Few & highest & Below & Condition). unfold binomial_term.
  destruct (Nat.ltb_spec (band_slots b) 2) as [|Slots].
  { unfold lies_under. simpl. unfold cost. simpl. rewrite sum_const, !fixed_0. ring_simplify.
    apply after_nonneg; auto using sums_nonneg, tails_are_chances. }
  pose proof (common_tail_sound bits b y Hazard Cap) as Common.
  destruct (common_tail bits b y) as [t q], Common as [[T Q] Load].
  unfold common_at, memo. cbn [law_down law_up ratio_of]. set (m := band_slots b) in *.
  set (ratio := qdiv _ _).
  pose proof (fixed_below_one bits q ltac:(lia)) as Tail. pose proof (fixed_below_one _ _ Cap) as Small.
  assert (Trials : chances (repeat (fixed bits q) (S (m - 2)))) by (apply chances_repeat; lra).
  pose proof (running_near _ _ _ _ _ Area) as AtMost. pose proof (running_near _ _ _ _ _ AtMost) as Short.
  pose proof (fun d l f => inner_rounded d (bits + bits) bits r (binomial_law d bits r (m - 2) q) l _
    (sums f) Trials eq_refl) as Inner.
  pose proof (fun d => binomial_rounded d bits r (m - 2) q ltac:(lia)) as Law.
  pose proof (sums_nonneg _ Sign) as Sums.
  destruct (Inner Down _ _ Sums (Law _) (near_down _ _ _ _ _ AtMost)) as [Positive Low].
  destruct (Inner Up _ _ Sums (Law _) (near_up _ _ _ _ _ AtMost)) as [_ High].
  destruct (Inner Down _ _ (sums_nonneg _ Sums) (Law _) (near_down _ _ _ _ _ Short)) as [_ Shortfall].
  clear Inner Law.
  apply (rounded_trans _ _ _ _ (shorten_rounded _ _ _ _)) in Low, High.
  apply (shorten_nonneg Down _ bits) in Positive.
  set (low := shorten Down (inner _ _ (reverse (running a))) _) in *. set (high := Z.max (low + _ + 1) _).
  replace (S (m - 2)) with (pred m) in * by lia. set (B := after _ (sums g) r) in *.
  unfold rounded in Low, High, Shortfall.
  assert (Most : B <= fixed (bits + bits) high)
    by (eapply Rle_trans; [exact High|apply fixed_le, Z.le_max_r]).
  clearbody low high. clear High. apply (fixed_nonneg (bits + bits)) in Positive.
  apply (fixed_nonneg bits) in T.
  assert (Ratio : Q2R ratio = (1 - hazard_of (hazard b) * fixed bits q) / hazard_of (hazard b))
    by (unfold ratio; now rewrite Q2R_qdiv, Q2R_survival).
  assert (Steep : 0 <= ratio) by (rewrite Ratio; apply Rlt_le, Rdiv_lt_0_compat; clear - Hazard Tail; nra).
  apply hazard_under; [lra|apply times_Q_nonneg; [apply (fixed_le (bits + bits)); to_R; lra|assumption]|lia|].
  intros Unsure Intercept. rewrite Z.max_r, fixed_add by lia. clear Intercept.
  eapply Rle_trans; [|apply binomial_line with (h := hazard_of (hazard b)) (q := fixed bits q) (cap :=
    fixed bits (cap b)) (m := m) (highest := highest);
    try assumption; try lia; try lra; try apply Area; split; [lra|now apply fixed_le]].
  fold B. rewrite <- Ratio. assert (Loads : 0 <= sum (load (hazard_of (hazard b))) ps).
  { apply sum_nonneg. rewrite Forall_forall in Unsure. intros p [Chance Less]%Unsure.
    pose proof (ln_at_most (1 - hazard_of (hazard b) * p) ltac:(lra)) as Ln. unfold load.
    clear - Ln Chance Hazard. nra. }
  set (x := (_ - high * q)%Z). pose proof (shorten_rounded Down (bits + bits) bits x) as First.
  unfold x in First at 2.
  pose proof (rounded_trans _ _ _ _ (shorten_rounded Down (bits + bits) bits _)
    (times_Q_rounded Down _ (Z.of_nat m * (low * t)) ratio)) as Second.
  pose proof (times_Q_rounded Up (bits + bits) high ratio) as Slope. unfold rounded in *.
  rewrite fixed_sub, fixed_mul in First. rewrite fixed_scale, fixed_mul, <- INR_IZR_INZ in Second.
  pose proof (Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ (pos_INR m) Steep)
    (Rmult_le_compat _ _ _ _ Positive T Low Load)).
  pose proof (Rmult_le_compat_r _ _ _ (proj1 Tail) Most).
  pose proof (Rmult_le_compat_r _ _ _ Loads (Rle_trans _ _ _ (Rmult_le_compat_r _ _ _ Steep Most) Slope)).
  lra.
Qed.

End Terms.
