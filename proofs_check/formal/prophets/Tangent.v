(** Tangents, on which the rules "close" and "drop" rest.

    Gambles of total intensity y all miss with probability exp(-y) or more. For any Y and 0 <= h <= exp(-Y),
    that is at least h (1 + Y - y), which is linear in the choice. *)
From Exactstoch Require Export prophets.Regions.

(** A point gives some gambles, by number, a share of their intensity, in units of 2^-24. *)
Definition tangent_point := list (nat * nat).
Definition share_bits : nat := Z.to_nat 24.
Definition whole_share : Z := one share_bits.

Definition zsum (f : nat -> Z) (l : list nat) : Z := fold_right (fun j rest => f j + rest)%Z 0%Z l.

Lemma fixed_zsum p f l : fixed p (zsum f l) = sum (fun j => fixed p (f j)) l.
Proof. induction l; simpl; to_R; lra. Qed.

Section Tangent.
Variables (s : setting) (shares : map_to nat).
Let coarse := fixed (precision s).
Let fine := fixed (precision s + bits s).

(** What a gamble adds to Y, and the factor by which it lowers h. *)
Definition touch (g : gamble) : Z * Z :=
  match get shares (number g) with
  | None => (0%Z, one (bits s))
  | Some share =>
      if (Z.of_nat share =? whole_share)%Z then (intensity g, decay g)
      else let y := times Down share_bits (intensity g) (Z.of_nat share) in (y, decay_of (bits s) y)
  end.

Lemma touch_decays g : valid (bits s) g -> decays (bits s) (fst (touch g)) (snd (touch g)).
Proof.
  intros []. unfold touch. destruct (get shares _); [destruct (_ =? _)%Z|]; simpl; auto.
  - apply decay_of_sound, times_nonneg; lia.
  - split; [apply Z.lt_le_incl, one_pos|]. to_R. rewrite Ropp_0, exp_0. lra.
Qed.

(** [below] is the integral of h over the rows, and [pull] that of h Y. A gamble's gain is its intensity
    times the integral of h under its prize: picking it takes so much off the loss. *)
Record line := { below : Z; pull : Z; gains : list (gamble * Z) }.

Fixpoint line_of (height : Z) (rs : list row) : line :=
  match rs with
  | [] => {| below := 0; pull := 0; gains := [] |}
  | (g, width) :: lower =>
      let t := touch g in
      let h := if (intensity g =? 0)%Z then 0%Z else times Down (bits s) height (snd t) in
      let l := line_of h lower in
      let b := (times Down (bits s) width h + below l)%Z in
      {| below := b; pull := b * fst t + pull l; gains := (g, (b * intensity g)%Z) :: gains l |}
  end.

Lemma gains_gambles rs : forall h, map fst (gains (line_of h rs)) = map fst rs.
Proof. induction rs as [|[g w] rs IH]; simpl; congruence. Qed.

Variable chosen : list gamble.
Definition picked_gains (gs : list (gamble * Z)) := filter (fun a => picked chosen (fst a)) gs.

(** Passing a gamble keeps h exp(Y - y) at most P, the probability that the picked gambles so far miss. *)
Lemma height_step g height d P : valid (bits s) g -> (0 <= height)%Z -> fixed (bits s) height * exp d <= P ->
  let h := if (intensity g =? 0)%Z then 0%Z else times Down (bits s) height (snd (touch g)) in
  let y := if picked chosen g then fixed (bits s) (intensity g) else 0 in
  (0 <= h)%Z /\ fixed (bits s) h * exp (d + fixed (bits s) (fst (touch g)) - y) <= P * factor chosen g.
Proof.
  intros Valid Sign Before h y. destruct (touch_decays g Valid) as [Positive Decays].
  pose proof (factor_nonneg s chosen g Valid). pose proof (fixed_nonneg (bits s) _ Sign) as Height.
  assert (0 <= fixed (bits s) height * exp d) by (apply Rmult_le_pos; auto using Rlt_le, exp_pos).
  unfold h.
  destruct (Z.eqb_spec (intensity g) 0) as [|Unsure];
    [split; [lia|to_R; rewrite Rmult_0_l; apply Rmult_le_pos; lra]|].
  split; [now apply times_nonneg|]. set (Y := fixed (bits s) (fst (touch g))) in *.
  apply Rle_trans with (fixed (bits s) height * exp (- Y) * exp (d + Y - y)).
  - apply Rmult_le_compat_r; [apply Rlt_le, exp_pos|]. eapply Rle_trans; [apply (times_rounded Down)|].
    now apply Rmult_le_compat_l.
  - rewrite Rmult_assoc, <- exp_plus. replace (- Y + (d + Y - y)) with (d + - y) by ring.
    rewrite exp_plus, <- Rmult_assoc. apply Rmult_le_compat; auto using Rlt_le, exp_pos.
    unfold y, factor. destruct (picked chosen g); [now apply Valid|rewrite Ropp_0, exp_0; lra].
Qed.

Lemma line_below_loss rs : Forall (valid_row s) rs -> forall height d P,
  (0 <= height)%Z -> fixed (bits s) height * exp d <= P -> let l := line_of height rs in
  coarse (below l) * (1 + d) + fine (pull l) - sum (fun a => fine (snd a)) (picked_gains (gains l))
    <= P * loss s chosen rs.
Proof.
  unfold coarse, fine.
  induction 1 as [|[g w] rs [Valid Width] _ IH]; intros height d P Sign Before; [simpl; to_R; lra|].
  destruct (height_step g height d P Valid Sign Before) as [Sign' After].
  cbn [line_of below pull gains loss snd fst] in *.
  specialize (IH _ _ _ Sign' After). set (h := if (intensity g =? 0)%Z then _ else _) in *.
  set (d' := d + _ - _) in *. set (mass := times Down (bits s) w h).
  assert (Row : fixed (precision s) mass * (1 + d') <= fixed (precision s) w * (P * factor chosen g)).
  { pose proof (fixed_nonneg (precision s) _ (times_nonneg Down (bits s) w h Width Sign')).
    eapply Rle_trans; [apply Rmult_le_compat_l; [assumption|apply exp_ineq1_le]|].
    eapply Rle_trans; [apply Rmult_le_compat_r; [apply Rlt_le, exp_pos|apply (times_rounded Down)]|].
    rewrite Rmult_assoc. apply Rmult_le_compat_l; auto using fixed_nonneg. }
  cbv zeta in IH. unfold d', picked_gains in *. cbn [filter fst].
  destruct (picked chosen g); cbn [sum snd]; to_R; lra.
Qed.

(** * Each variable picks one gamble, and gains at most its best *)

(** The best gain of each variable, and their sum. *)
Fixpoint bests (gs : list (gamble * Z)) : map_to Z * Z :=
  match gs with
  | [] => (Empty, 0%Z)
  | (g, gain) :: others =>
      let (best, all) := bests others in
      let old := get_or 0%Z best (index g) in
      if (gain <=? old)%Z then (best, all) else (put (index g) gain best, (all + (gain - old))%Z)
  end.

Lemma bests_above gs g gain : In (g, gain) gs -> (gain <= get_or 0 (fst (bests gs)) (index g))%Z.
Proof.
  induction gs as [|[h new] gs IH]; [easy|]. simpl. destruct (bests gs) as [best all]. simpl in IH.
  intros [[= -> ->]|?%IH]; destruct Z.leb eqn:Less; simpl; rewrite ?get_or_put, ?Nat.eqb_refl; try lia.
  destruct (Nat.eqb_spec (index h) (index g)) as [Same|]; [rewrite Same in Less|]; lia.
Qed.

Lemma bests_sum gs indices : NoDup indices ->
  sum (fun i => fine (get_or 0%Z (fst (bests gs)) i)) indices <= fine (snd (bests gs)).
Proof.
  intros Distinct. unfold fine. induction gs as [|[g gain] gs IH]; simpl.
  { rewrite (sum_ext _ (fun _ => 0)), sum_const by (intros; apply fixed_0). to_R. lra. }
  destruct (bests gs) as [best all], (Z.leb_spec gain (get_or 0%Z best (index g))) as [|More]; [exact IH|].
  apply Z.lt_le_incl, (fixed_le (precision s + bits s)) in More. simpl in *. to_R.
  eapply Rle_trans; [|apply Rplus_le_compat_r, IH]. clear IH.
  induction Distinct as [|i rest Fresh _ IH]; simpl; [lra|]. rewrite get_or_put.
  destruct (Nat.eqb_spec (index g) i) as [<-|]; [|lra].
  rewrite (sum_ext _ (fun i => fixed (precision s + bits s) (get_or 0%Z best i))); [lra|].
  intros j Other. rewrite get_or_put. now destruct (Nat.eqb_spec (index g) j) as [<-|].
Qed.

(** Every choice in the region loses [least], and [least] plus the regret of any open gamble that it picks. *)
Record tangent := { least : Z; regrets : list (gamble * Z) }.

Definition tangent_of (r : region) : tangent :=
  let l := line_of (one (bits s)) (rows r) in
  let b := bests (gains l) in
  {| least := lengthen (settled r + below l) (bits s) + pull l - snd b;
     regrets := map (fun a => (fst a, get_or 0 (fst b) (index (fst a)) - snd a)%Z) (gains l) |}.

Lemma regrets_gambles r : map fst (regrets (tangent_of r)) = open r.
Proof. simpl. rewrite map_map. apply gains_gambles. Qed.

Lemma regret_nonneg r a : In a (regrets (tangent_of r)) -> 0 <= fine (snd a).
Proof. intros ([g gain] & <- & ?%bests_above)%in_map_iff. apply fixed_nonneg. simpl. lia. Qed.

Theorem tangent_with_regrets r : NoDup (map index chosen) -> holds s chosen r ->
  fine (least (tangent_of r)) + sum (fun a => fine (snd a)) (picked_gains (regrets (tangent_of r)))
    <= true_loss s chosen.
Proof.
  intros One [Rows _ Distinct _ _ Loses]. unfold tangent_of. cbn [least regrets].
  assert (Start : fixed (bits s) (one (bits s)) * exp 0 <= 1) by (to_R; rewrite exp_0; lra).
  pose proof (line_below_loss _ Rows _ _ _ (Z.lt_le_incl _ _ (one_pos _)) Start) as Line. cbv zeta in Line.
  unfold open in Distinct. rewrite <- (gains_gambles _ (one (bits s))) in Distinct.
  set (l := line_of _ _) in *. unfold picked_gains at 1. rewrite <- map_filter, sum_map. cbn [fst snd].
  fold (picked_gains (gains l)). set (picks := picked_gains (gains l)) in *.
  assert (Owners : NoDup (map index (map fst picks))).
  { unfold picks, picked_gains. rewrite map_filter. apply injective_NoDup_map; [|now apply NoDup_filter].
    intros g h [_ ?%picked_iff]%filter_In [_ ?%picked_iff]%filter_In.
    now apply (NoDup_map_injective index chosen). }
  apply (bests_sum (gains l)) in Owners. rewrite !sum_map in Owners.
  rewrite (sum_ext _ (fun a => fine (get_or 0%Z (fst (bests (gains l))) (index (fst a))) + -1 * fine (snd a)))
    by (intros; unfold fine; to_R; lra).
  rewrite sum_plus, sum_scale. unfold fine, coarse in *. to_R. lra.
Qed.

Theorem tangent_sound r : NoDup (map index chosen) -> holds s chosen r ->
  fine (least (tangent_of r)) <= true_loss s chosen /\
  forall g regret, In (g, regret) (regrets (tangent_of r)) -> In g chosen ->
    fine (least (tangent_of r) + regret) <= true_loss s chosen.
Proof.
  intros One Holds. pose proof (tangent_with_regrets r One Holds) as Total.
  assert (Signs : forall a, In a (picked_gains (regrets (tangent_of r))) -> 0 <= fine (snd a)).
  { now intros a [?%regret_nonneg _]%filter_In. }
  split; [apply sum_nonneg in Signs; lra|]. intros g regret Regret Chosen%picked_iff.
  apply (sum_at_least_term _ _ (g, regret)) in Signs; [|now apply filter_In].
  unfold fine in *. cbn [snd] in Signs. rewrite fixed_add. lra.
Qed.

End Tangent.

Definition shares_of (p : tangent_point) : map_to nat := fold_left (fun m a => put (fst a) (snd a) m) p Empty.

(** The format lets a step name only open gambles, and no share above 1. The proofs need neither. *)
Definition all_open (r : region) (numbers : list nat) : bool :=
  forallb (has (set_of (map number (open r)))) numbers.
Definition shares_in_range (p : tangent_point) : bool :=
  forallb (fun a => Z.of_nat (snd a) <=? whole_share)%Z p.

(** The least loss which shows that a choice is worth at most the bound. *)
Definition needed (s : setting) (bound : Q) : Z :=
  of_Q Up (precision s + bits s) (qsub 1 (qdiv bound (top s))).

Lemma needed_sound s chosen (bound : Q) a : 0 < top s -> (needed s bound <= a)%Z ->
  fixed (precision s + bits s) a <= true_loss s chosen -> worth chosen <= bound.
Proof.
  intros Top Enough%(fixed_le (precision s + bits s)) Loses. unfold needed, true_loss in *.
  pose proof (of_Q_rounded Up (precision s + bits s) (qsub 1 (qdiv bound (top s)))) as Needed.
  simpl in Needed.
  autorewrite with to_R in Needed. apply Rmult_le_reg_r with (/ top s); [now apply Rinv_0_lt_compat|lra].
Qed.
