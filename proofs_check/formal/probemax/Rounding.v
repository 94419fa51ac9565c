(** A variable in fixed point, with its values and its tail probabilities rounded up.

    Levels are parts of [top], which no value exceeds. A set is worth top less its shortfall, the integral
    over levels of the probability that none of its variables passes the level. *)
From Exactstoch Require Export common.Ln common.Tails probemax.Nodes.

(** * The shortfall *)

Definition cdf (X : law) (x : R) : R := 1 - E X (beyond x).
Fixpoint none_passes (vs : list variable) (x : R) : R :=
  match vs with [] => 1 | v :: rest => cdf (snd v) x * none_passes rest x end.

(** E[(x - max(c, the variables))+] *)
Fixpoint shortfall (vs : list variable) (c x : R) : R :=
  match vs with [] => Rmax (x - c) 0 | v :: rest => E (snd v) (fun y => shortfall rest (Rmax c y) x) end.

Lemma none_passes_app vs ws x : none_passes (vs ++ ws) x = none_passes vs x * none_passes ws x.
Proof. induction vs as [|v vs IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma none_passes_rises vs x y : Forall lawful vs -> x <= y -> 0 <= none_passes vs x <= none_passes vs y.
Proof.
  intros Laws Order. induction Laws as [|v vs [Law _] _ IH]; simpl; [lra|]. unfold cdf.
  assert (E (snd v) (beyond y) <= E (snd v) (beyond x))
    by (apply E_le; auto; intros; unfold beyond; by_cases).
  assert (E (snd v) (beyond x) <= 1) by (apply E_at_most; auto; intros; unfold beyond; by_cases). nra.
Qed.

Lemma shortfall_nonneg vs x : Forall lawful vs -> forall c, 0 <= shortfall vs c x.
Proof. induction 1 as [|v vs [Law _] _ IH]; intros c; [apply Rmax_r|now apply E_at_least]. Qed.

Lemma shortfall_rises vs low high : low <= high -> Forall lawful vs -> forall c,
  shortfall vs c low + (high - low) * none_passes vs low * (1 - beyond low c) <= shortfall vs c high.
Proof.
  intros Order. induction 1 as [|v vs [Law _] _ IH]; intros c; simpl; [unfold beyond; by_cases|].
  eapply Rle_trans; [|exact (E_mono _ _ _ Law (fun y => IH (Rmax c y)))].
  rewrite E_plus. apply Rplus_le_compat_l.
  rewrite (E_ext _ _ (fun y => (high - low) * none_passes vs low * (1 - beyond low c) * (1 - beyond low y)))
    by (intros; unfold beyond, Rmax; destruct (Rle_dec c _); by_cases).
  rewrite E_scale, E_minus, E_const by assumption. unfold cdf. lra.
Qed.

Definition at_most (top : Q) (v : variable) : bool := forallb (fun atom => qleb (fst atom) top) (snd v).

Lemma worth_shortfall top vs : Forall lawful vs -> forallb (at_most top) vs = true ->
  forall c : R, c <= top -> expected_max (map snd vs) c = top - shortfall vs c top.
Proof.
  induction 1 as [|v vs [Law _] _ IH]; simpl; [intros; by_cases|].
  intros [Values Rest]%andb_prop c Low.
  rewrite <- (E_const (snd v) top Law) at 1. rewrite <- E_minus. apply E_ext. intros y p Atom.
  apply IH; [assumption|].
  eapply forallb_forall in Values; [|exact Atom]. simpl in Values. to_R. by_cases.
Qed.

(** * Steps: for each positive value, its level and the probability of reaching it *)

Record step := { level : Z; reach : Z }.

Definition steps_of : nat * Q * variable -> list step := memo (fun '(bits, top, v) =>
  map (fun t => {| level := of_Q Up bits (qdiv (start t) top); reach := of_Q Up bits (hit t) |})
      (filter (fun t => qltb 0 (start t)) (tails (snd v)))).

(** The probability of passing the level l, as the steps have it. *)
Fixpoint reach_past (l : Z) (steps : list step) : Z :=
  match steps with [] => 0 | s :: higher => if l <? level s then reach s else reach_past l higher end%Z.

Theorem reach_past_enough bits (top : Q) v l : 0 < top -> (0 <= l)%Z -> lawful v ->
  1 - fixed bits (reach_past l (steps_of (bits, top, v))) <= cdf (snd v) (fixed bits l * top).
Proof.
  intros Top Sign%(fixed_nonneg bits) [[Positive _] _]. apply Rplus_le_compat_l, Ropp_le_contravar.
  unfold steps_of, memo. set (x := fixed bits l * top). induction Positive as [|[y p] X First Rest IH].
  { unfold E. simpl. to_R. lra. }
  assert (Passed : y <= x -> E ((y, p) :: X) (beyond x) = E X (beyond x)).
  { intros. unfold E. simpl. unfold beyond at 1. by_cases. }
  pose proof (first_hit ((y, p) :: X)) as Hit. cbn [tails filter start first_of hd] in *.
  destruct (qltb_spec 0 y) as [_|Zero].
  2: rewrite Q2R_0 in Zero; rewrite Passed by (unfold x; nra); exact IH.
  cbn [map reach_past level reach start].
  destruct (Z.ltb_spec l (of_Q Up bits (qdiv y top))) as [|Below%(fixed_le bits)].
  - eapply Rle_trans; [|apply (of_Q_rounded Up)]. rewrite Hit. apply sum_le. intros atom Atom.
    pose proof (proj1 (Forall_forall _ _) (Forall_cons _ First Rest) _ Atom). unfold beyond. by_cases.
  - rewrite Passed; [exact IH|]. pose proof (of_Q_rounded Up bits (qdiv y top)) as Level. simpl in Level.
    rewrite Q2R_qdiv in Level. replace (Q2R y) with (y / top * top) by (field; lra). unfold x. nra.
Qed.

(** The levels rise to at most 1, and the reaches are probabilities. A test is shorter than a proof. *)
Fixpoint in_order (unit previous : Z) (steps : list step) : bool :=
  match steps with
  | [] => true
  | s :: higher =>
      (previous <=? level s) && (level s <=? unit) && (0 <=? reach s) && (reach s <=? unit) &&
      in_order unit (level s) higher
  end%Z.

Lemma in_order_cons unit previous s higher : in_order unit previous (s :: higher) = true ->
  (previous <= level s <= unit /\ 0 <= reach s <= unit)%Z /\ in_order unit (level s) higher = true.
Proof. simpl. rewrite !andb_true_iff, !Z.leb_le. tauto. Qed.

Lemma reach_past_range unit l steps : (0 <= unit)%Z -> forall previous, in_order unit previous steps = true ->
  (0 <= reach_past l steps <= unit)%Z.
Proof.
  intros Sign. induction steps as [|s higher IH]; intros previous; [simpl; lia|].
  intros [Range Rest%IH]%in_order_cons. simpl. destruct (l <? level s)%Z; lia.
Qed.
