(** Strips: the ranges of levels between the values of the free variables.

    One sweep down the levels finds each strip's area, the integral over it of the probability that no taken
    variable passes the level. A set's shortfall is at least the sum of each area times the probability
    that none of its free variables passes the bottom of that strip. *)
From Exactstoch Require Export probemax.Rounding.

(** Going down past its height, an event multiplies that probability by [below / over]. An event of a free
    variable is a cut, which ends a strip. It carries the change in the point's sums y and z. *)
Record event := { height_of : Z; below : Z; over : Z; cut : option (Z * Z) }.
Record strip := { bottom : Z; area : Z; sums : Z * Z }.

Fixpoint sweep (previous product gathered : Z) (yz : Z * Z) (events : list event) : list strip :=
  match events with
  | [] => []
  | e :: lower =>
      let a := gathered + (previous - height_of e) * product in
      let p := if below e <? over e then divide Down (product * below e) (over e) else product in
      match cut e with
      | None => sweep (height_of e) p a yz lower
      | Some (dy, dz) =>
          (if 0 <? a then [{| bottom := height_of e; area := a; sums := yz |}] else []) ++
          sweep (height_of e) p 0 (fst yz + dy, snd yz + dz) lower
      end
  end%Z.

Definition goes_first (e f : event) : bool :=
  if (height_of e =? height_of f)%Z
  then if (below e =? below f)%Z then (over f <=? over e)%Z else (below f <? below e)%Z
  else (height_of f <? height_of e)%Z.

Definition ratio (e : event) : R := if (below e <? over e)%Z then IZR (below e) / IZR (over e) else 1.
Fixpoint ratios_past (l : Z) (events : list event) : R :=
  match events with
  | [] => 1
  | e :: rest => (if (l <? height_of e)%Z then ratio e else 1) * ratios_past l rest
  end.

Definition in_range (unit : Z) (e : event) : Prop := (0 <= height_of e <= unit /\ 0 <= below e)%Z.

Lemma ratio_range unit e : in_range unit e -> 0 <= ratio e <= 1.
Proof.
  intros [_ Sign%IZR_le]. unfold ratio. destruct (Z.ltb_spec (below e) (over e)) as [Less%IZR_lt|]; [|lra].
  assert (0 < / IZR (over e)) by (apply Rinv_0_lt_compat; lra). pose proof (Rinv_r (IZR (over e))). nra.
Qed.

Lemma ratios_nonneg unit l events : Forall (in_range unit) events -> 0 <= ratios_past l events.
Proof. induction 1 as [|e rest Ratio%ratio_range _ IH]; simpl; [|destruct (l <? _)%Z]; nra. Qed.

Lemma ratios_app l es fs : ratios_past l (es ++ fs) = ratios_past l es * ratios_past l fs.
Proof. induction es as [|e es IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma ratios_perm l es fs : Permutation es fs -> ratios_past l es = ratios_past l fs.
Proof. induction 1; simpl; try congruence. ring. Qed.

Section Sweep.
Variables (bits : nat) (top : Q) (taken chosen : list variable).
Hypotheses (Top : 0 < top) (Taken : Forall lawful taken) (Chosen : Forall lawful chosen).
Let real (l : Z) : R := fixed bits l * top.

Lemma strip_of_shortfall low high product :
  (0 <= low <= high)%Z -> fixed bits product <= none_passes taken (real low) ->
  shortfall (taken ++ chosen) 0 (real low)
    + top * fixed (bits + bits) ((high - low) * product) * none_passes chosen (real low)
  <= shortfall (taken ++ chosen) 0 (real high).
Proof.
  intros [Sign%(fixed_nonneg bits) Order%(fixed_le bits)] Product.
  eapply Rle_trans; [|apply (shortfall_rises _ (real low)); [unfold real; nra|now apply Forall_app]].
  apply Rplus_le_compat_l. rewrite none_passes_app. unfold beyond.
  destruct Rle_dec as [_|[]]; [|unfold real; nra].
  destruct (none_passes_rises chosen _ _ Chosen (Rle_refl (real low))) as [Free _].
  assert (Width : 0 <= (real high - real low) * none_passes chosen (real low))
    by (apply Rmult_le_pos; [unfold real; nra|assumption]).
  apply (Rmult_le_compat_l _ _ _ Width) in Product. to_R. unfold real in *. lra.
Qed.

Lemma product_step product e : (0 <= product)%Z -> in_range (one bits) e ->
  let p := if (below e <? over e)%Z then divide Down (product * below e) (over e) else product in
  (0 <= p)%Z /\ fixed bits p <= fixed bits product * ratio e.
Proof.
  intros Sign [_ Below]. unfold ratio.
  destruct (Z.ltb_spec (below e) (over e)); simpl; [|split; [assumption|lra]].
  split; [apply divide_nonneg; nia|]. eapply Rle_trans; [apply (divide_rounded Down); lia|].
  unfold fixed. rewrite mult_IZR. lra.
Qed.

Theorem sweep_sound events :
  falling (fun e => IZR (height_of e)) events -> Forall (in_range (one bits)) events ->
  forall previous product gathered yz, Forall (fun e => IZR (height_of e) <= IZR previous) events ->
  (0 <= product)%Z -> (0 <= gathered)%Z ->
  (forall l, (0 <= l)%Z -> fixed bits product * ratios_past l events <= none_passes taken (real l)) ->
  top * sum (fun s => fixed (bits + bits) (area s) * none_passes chosen (real (bottom s)))
            (sweep previous product gathered yz events)
  <= top * fixed (bits + bits) gathered * none_passes chosen (real previous)
     + shortfall (taken ++ chosen) 0 (real previous).
Proof.
  assert (Laws : Forall lawful (taken ++ chosen)) by now apply Forall_app.
  induction 1 as [|e lower _ IH Lower];
    intros Ranges previous product gathered yz Below Product Gathered Invariant;
    assert (Area : 0 <= top * fixed (bits + bits) gathered)
      by (apply Rmult_le_pos; [lra|now apply fixed_nonneg]).
  { pose proof (shortfall_nonneg _ (real previous) Laws 0).
    destruct (none_passes_rises chosen _ _ Chosen (Rle_refl (real previous))). simpl. nra. }
  apply Forall_cons_iff in Ranges as [Range Ranges]. apply Forall_inv, le_IZR in Below.
  destruct (product_step product e Product Range) as [Sign Step]. cbn [sweep].
  set (p := if (below e <? over e)%Z then _ else _) in *. set (a := (gathered + _)%Z).
  assert (Next : forall l, (0 <= l)%Z -> fixed bits p * ratios_past l lower <= none_passes taken (real l)).
  { intros l Level%Invariant. eapply Rle_trans; [|exact Level]. simpl. rewrite <- Rmult_assoc.
    apply Rmult_le_compat_r; [now apply (ratios_nonneg (one bits))|]. destruct (l <? _)%Z; [assumption|].
    pose proof (ratio_range _ _ Range). apply (fixed_nonneg bits) in Product. clear - Step Product H. nra. }
  assert (Here : fixed bits product <= none_passes taken (real (height_of e))).
  { eapply Rle_trans; [|apply Invariant, Range]. simpl. rewrite Z.ltb_irrefl. clear - Lower.
    induction Lower as [|f rest Low%le_IZR%Z.ltb_ge _ IH]; simpl; rewrite ?Low; lra. }
  apply (strip_of_shortfall _ previous) in Here; [|split; [apply Range|assumption]].
  destruct (none_passes_rises chosen (real (height_of e)) (real previous) Chosen) as [Free Rises].
  { apply (fixed_le bits) in Below. unfold real. clear - Below Top. nra. }
  apply (Rmult_le_compat_l _ _ _ Area) in Rises. assert (Positive : (0 <= a)%Z) by (unfold a; nia).
  assert (Split : fixed (bits + bits) a = _) by apply fixed_add. destruct (cut e) as [[dy dz]|].
  - specialize (IH Ranges _ p 0%Z (fst yz + dy, snd yz + dz)%Z Lower Sign (Z.le_refl _) Next).
    rewrite fixed_0 in IH. rewrite sum_app. replace (sum _ (if (0 <? a)%Z then _ else _))
      with (fixed (bits + bits) a * none_passes chosen (real (height_of e))); [rewrite Split; lra|].
    destruct (Z.ltb_spec 0 a); simpl; [|replace a with 0%Z by lia; rewrite fixed_0]; lra.
  - specialize (IH Ranges _ p a yz Lower Sign Positive Next). rewrite Split in IH. lra.
Qed.

End Sweep.

Lemma sweep_strips unit events : Forall (in_range unit) events -> forall previous product gathered yz,
  Forall (fun s => 0 <= bottom s /\ 0 <= area s)%Z (sweep previous product gathered yz events).
Proof.
  induction 1 as [|e lower [Range _] _ IH]; intros; simpl; [constructor|].
  destruct (cut e) as [[]|]; [|apply IH].
  apply Forall_app. split; [|apply IH]. destruct Z.ltb eqn:Area; repeat constructor; simpl; lia.
Qed.

(** * The events of a taken variable: its distribution function is a product of ratios *)

Fixpoint falls (unit : Z) (steps : list step) : list event :=
  match steps with
  | [] => []
  | s :: higher =>
      {| height_of := level s; below := unit - reach s; cut := None;
         over := unit - match higher with next :: _ => reach next | [] => 0 end |} :: falls unit higher
  end.

Lemma falls_in_range unit steps : forall previous, (0 <= previous)%Z -> in_order unit previous steps = true ->
  Forall (in_range unit) (falls unit steps).
Proof.
  induction steps as [|s higher IH]; intros previous Sign; [constructor|]. intros [Range Rest]%in_order_cons.
  constructor; [unfold in_range; simpl; lia|apply (IH (level s)); [lia|assumption]].
Qed.

Lemma falls_ratios bits l steps : forall previous, in_order (one bits) previous steps = true ->
  ratios_past l (falls (one bits) steps) <= 1 - fixed bits (reach_past l steps).
Proof.
  induction steps as [|s higher IH]; intros previous; [simpl; to_R; lra|]. intros [Range Rest]%in_order_cons.
  specialize (IH _ Rest). cbn [falls ratios_past reach_past height_of].
  destruct (Z.ltb_spec l (level s)); [|lra].
  replace (match higher with [] => _ | _ => _ end) with (reach_past l higher).
  2: destruct higher as [|next ?]; [reflexivity|]; apply in_order_cons in Rest as [? _]; simpl;
       destruct (Z.ltb_spec l (level next)); lia.
  rewrite <- (fixed_one bits), <- fixed_sub in IH |- *. unfold ratio. cbn [below over].
  set (lower := (one bits - reach s)%Z). set (upper := (one bits - reach_past l higher)%Z) in *.
  destruct (Z.ltb_spec lower upper) as [Less|More%(fixed_le bits)]; [|lra].
  replace (fixed bits lower) with (IZR lower / IZR upper * fixed bits upper).
  - apply Rmult_le_compat_l; [|assumption].
    apply Rmult_le_pos; [apply IZR_le|apply Rlt_le, Rinv_0_lt_compat, IZR_lt]; lia.
  - unfold fixed. field. split; [apply Rgt_not_eq, two_pow_pos|apply not_0_IZR; lia].
Qed.
