(** An instance on a coarse grid, in fixed point. A value between two points is split between them with its
    mean kept, which can only raise a convex function.

    A gain is a state's worth less the best value so far. A row holds a gain or a price for each level but the
    top, where both are 0. The roundings are those of exactstoch/adaptive/proof/priced.py. *)
From Exactstoch Require Export adaptive_probemax.Exact common.Tails.

Definition row := list Z.
Definition whole_bits : nat := 30.
Definition whole_unit : Z := one whole_bits.

Fixpoint zip_along {A} (shape : list A) (f : Z -> Z -> Z) (a b : row) : row :=
  match shape with [] => [] | _ :: more => f (hd 0%Z a) (hd 0%Z b) :: zip_along more f (tl a) (tl b) end.

Lemma nth_zip_along {A} (shape : list A) f : forall a b l,
  nth l (zip_along shape f a b) 0%Z = if l <? length shape then f (nth l a 0%Z) (nth l b 0%Z) else 0%Z.
Proof.
  induction shape as [|x shape IH]; intros a b [|l]; try reflexivity; [now destruct a, b|].
  cbn [zip_along nth]. rewrite IH. destruct a, b, l; reflexivity.
Qed.

(** At each level, the sum from there up of probability times drop. *)
Fixpoint summed_down (cdf drops : row) : row :=
  match drops with
  | [] => []
  | d :: higher => let above := summed_down (tl cdf) higher in (hd 0 cdf * d + hd 0 above)%Z :: above
  end.

Lemma nth_summed_down drops : forall cdf l,
  nth l (summed_down cdf drops) 0%Z = (nth l cdf 0 * nth l drops 0 + nth (S l) (summed_down cdf drops) 0)%Z.
Proof.
  induction drops as [|d higher IH]; intros cdf [|l]; try (simpl; lia); cbn [summed_down nth].
  - now destruct cdf, (summed_down _ higher).
  - rewrite IH. now destruct cdf, l.
Qed.

Lemma whole_shift a : IZR a <= IZR whole_unit * (IZR (shorten Down a whole_bits) + 1).
Proof.
  rewrite <- plus_IZR, <- mult_IZR. apply IZR_le. rewrite shorten_divide.
  change (a <= 1073741824 * (a / 1073741824 + 1))%Z. pose proof (Z.mul_succ_div_gt a 1073741824). lia.
Qed.

Lemma whole_positive : 0 < IZR whole_unit.
Proof. apply IZR_lt, one_pos. Qed.

Lemma fixed_whole a : fixed 0 a = IZR a.
Proof. unfold fixed. simpl. lra. Qed.

Section Split.
Variables (g : grid) (X : law).
Hypotheses (Grid : rises g) (Law : is_law X).
Let top := top_level g.
Let point (l : nat) : R := point_at g l.

(** The probability that the split value is at most the point l. *)
Definition split_cdf (l : nat) : R :=
  1 - (excess X (point l) - excess X (point (S l))) / (point (S l) - point l).

Fixpoint mean_over (count : nat) (f : nat -> R) (l : nat) : R :=
  match count with O => f l | S fewer => split_cdf l * (f l - f (S l)) + mean_over fewer f (S l) end.
(** E[f (max (l, the split value's level))] *)
Definition mean (f : nat -> R) (l : nat) : R := mean_over (top - l) f l.

Lemma mean_top f : mean f top = f top.
Proof. unfold mean. now rewrite Nat.sub_diag. Qed.

Lemma mean_step f l : (l < top)%nat -> mean f l = split_cdf l * (f l - f (S l)) + mean f (S l).
Proof. intros. unfold mean. now replace (top - l)%nat with (S (top - S l)) by lia. Qed.

Lemma from_the_top (P : nat -> Prop) : P top -> (forall l, (l < top)%nat -> P (S l) -> P l) ->
  forall l, (l <= top)%nat -> P l.
Proof.
  intros Top Step l Level. remember (top - l)%nat as n. revert l Level Heqn.
  induction n as [|n IH]; intros; [now replace l with top by lia|]. apply Step, IH; lia.
Qed.

Lemma mean_linear a f h l : mean (fun i => a * f i + h i) l = a * mean f l + mean h l.
Proof. unfold mean. generalize (top - l)%nat. intros n. revert l.
  induction n as [|n IH]; intros; simpl; [|rewrite IH]; ring. Qed.

Lemma mean_const c l : mean (fun _ => c) l = c.
Proof. unfold mean. generalize (top - l)%nat. intros n. revert l.
  induction n as [|n IH]; intros; simpl; [|rewrite IH]; ring. Qed.

Let lowered (l : nat) (x : R) : R :=
  1 - (Rmax (x - point l) 0 - Rmax (x - point (S l)) 0) / (point (S l) - point l).

Lemma split_cdf_mean l : split_cdf l = E X (lowered l).
Proof.
  unfold split_cdf, lowered, excess, Rdiv. rewrite E_minus, E_const, <- E_minus, Rmult_comm, <- E_scale
    by assumption.
  f_equal. apply E_ext. intros. ring.
Qed.

Lemma lowered_cases l x : (l < top)%nat ->
  x <= point l /\ lowered l x = 1 \/ point (S l) <= x /\ lowered l x = 0 \/
  point l < x < point (S l) /\ 0 <= lowered l x <= 1 /\
    x = lowered l x * point l + (1 - lowered l x) * point (S l).
Proof.
  intros Level. assert (Gap : point l < point (S l)) by (apply points_rise; auto). unfold lowered.
  destruct (Rle_dec x (point l)); [left|right; destruct (Rle_dec (point (S l)) x); [left|right]];
    (split; [lra|]).
  - rewrite !Rmax_right by lra. field. lra.
  - rewrite !Rmax_left by lra. field. lra.
  - rewrite Rmax_left, Rmax_right by lra. set (s := _ / _).
    assert (s * (point (S l) - point l) = x - point l) by (unfold s; field; lra).
    clearbody s. split; [split|]; nra.
Qed.

Lemma mean_le f h l : (l <= top)%nat -> (forall i, (i <= top)%nat -> f i <= h i) -> mean f l <= mean h l.
Proof.
  intros Level Less. assert (Range : forall i, (i < top)%nat -> 0 <= split_cdf i <= 1).
  { intros i Below. rewrite split_cdf_mean. split; [apply E_at_least|apply E_at_most]; auto; intros x _ _;
      pose proof (lowered_cases i x Below); lra. }
  enough (H : forall c, 0 <= c <= 1 -> ((l < top)%nat -> c <= split_cdf l) -> mean f l + c * (h l - f l)
    <= mean h l).
  { specialize (H 0 ltac:(lra) (fun Below => proj1 (Range l Below))). lra. }
  revert l Level. refine (from_the_top _ _ _).
  - intros c Share _. rewrite !mean_top. specialize (Less top (le_n _)). nra.
  - intros l Below IH c Share Small. rewrite !(mean_step _ l Below). specialize (Small Below).
    specialize (Less l ltac:(lia)).
    lapply (IH _ (Range l Below)); [nra|]. intros Next. rewrite !split_cdf_mean. apply E_mono; [assumption|].
    intros x.
    pose proof (lowered_cases l x Below). pose proof (lowered_cases (S l) x Next).
    assert (point l < point (S l) < point (S (S l))) by (split; apply points_rise; auto). lra.
Qed.

Theorem mean_above f l : convex f -> values_at_most (point top) X -> (l <= top)%nat ->
  E X (fun x => f (Rmax (point l) x)) <= mean (fun i => f (point i)) l.
Proof.
  intros Convex Values. revert l. refine (from_the_top _ _ _).
  - rewrite mean_top. apply E_at_most; [assumption|]. intros x p ?%Values. rewrite Rmax_left; lra.
  - intros l Below IH. rewrite mean_step, split_cdf_mean, Rmult_comm, <- E_scale by assumption.
    eapply Rle_trans; [|apply Rplus_le_compat_l, IH]. rewrite <- E_plus. apply E_mono; [assumption|].
    intros x.
    assert (Gap : point l < point (S l)) by (apply points_rise; auto).
    destruct (lowered_cases l x Below) as [[? ->]|[[? ->]|(? & Share & Between)]];
      [rewrite !Rmax_left by lra; lra|rewrite !Rmax_right by lra; lra|].
    rewrite Rmax_right, Rmax_left by lra. specialize (Convex (point l) (point (S l)) _ Share).
    rewrite <- Between in Convex. lra.
Qed.

(** * The law's two rows *)

Variable height : nat -> Z.

(** From level l up: the probabilities, the rounded excesses, and the exact mean of the heights at l. *)
Fixpoint law_rows (ex : nat -> Q) (count l : nat) : row * row * Q :=
  match count with
  | O => ([], [], inject_Z (height l))
  | S fewer =>
      let '(cdf, gains, above) := law_rows ex fewer (S l) in
      let p := qsub 1 (qdiv (qsub (ex l) (ex (S l))) (qsub (point_at g (S l)) (point_at g l))) in
      let here := reduce (qadd (qmul p (inject_Z (height l - height (S l)))) above) in
      (of_Q Down whole_bits p :: cdf, (of_Q Up 0 here - height l)%Z :: gains, here)
  end.

Definition coarse_law : row * row :=
  let ts := tails X in fst (law_rows (memo (fun l => excess_from ts (point_at g l))) top 0).

Lemma coarse_law_sound l : rising X -> (l < top)%nat ->
  Rabs (IZR whole_unit * split_cdf l - IZR (nth l (fst coarse_law) 0%Z)) <= 1 /\
  mean (fun i => IZR (height i)) l <= IZR (nth l (snd coarse_law) 0%Z) + IZR (height l).
Proof.
  intros Rising. unfold coarse_law, memo. set (ex := fun l => excess_from _ _).
  enough (H : forall count first, let '(cdf, gains, exact) := law_rows ex count first in
    Q2R exact = mean_over count (fun i => IZR (height i)) first /\ forall i, (i < count)%nat ->
    Rabs (IZR whole_unit * split_cdf (first + i) - IZR (nth i cdf 0%Z)) <= 1 /\
    mean_over (count - i) (fun i => IZR (height i)) (first + i)
      <= IZR (nth i gains 0%Z) + IZR (height (first + i)%nat)).
  { specialize (H top 0%nat). destruct (law_rows _ _ _) as [[cdf gains] exact]. apply H. }
  clear l. induction count as [|count IH]; intros first; cbn [law_rows]; [split; [apply Q2R_inject_Z|easy]|].
  specialize (IH (S first)). destruct (law_rows _ _ _) as [[cdf gains] above], IH as [Above Later].
  set (p := qsub 1 _).
  assert (Chance : Q2R p = split_cdf first) by (unfold p, ex; to_R; now rewrite !Q2R_excess_from).
  set (here := reduce _). assert (Here : Q2R here = mean_over (S count) (fun i => IZR (height i)) first).
  { unfold here. to_R. now rewrite Chance, Above, minus_IZR. }
  split; [assumption|]. intros [|i] Range; [|rewrite Nat.add_succ_r; apply Later; lia].
  rewrite Nat.add_0_r, Nat.sub_0_r, <- Here, <- Chance. cbn [nth]. split.
  - pose proof (of_Q_rounded Down whole_bits p) as Low. pose proof (of_Q_down_near whole_bits p) as High.
    change (IZR whole_unit) with 1073741824. unfold rounded, fixed in *. rewrite plus_IZR in High.
    replace (2 ^ whole_bits) with 1073741824 in * by (simpl; lra). by_cases.
  - pose proof (of_Q_rounded Up 0 here) as High. rewrite fixed_whole in High. rewrite minus_IZR.
    simpl in High. lra.
Qed.

End Split.

(** * Expectations of rows *)

Record prepared := { drops_of : row; slack_of : Z }.

Section Rows.
Variables (g : grid) (shape : list nat).
Hypothesis Shape : length shape = top_level g.

Definition zip := zip_along shape.
Definition val (r : row) (l : nat) : R := if l <? top_level g then IZR (nth l r 0%Z) else 0.

Lemma val_zip f a b l : (l < top_level g)%nat -> val (zip f a b) l = IZR (f (nth l a 0%Z) (nth l b 0%Z)).
Proof. intros Level%Nat.ltb_lt. unfold val, zip. now rewrite nth_zip_along, Shape, Level. Qed.

Lemma val_nth r l : (l < top_level g)%nat -> IZR (nth l r 0%Z) = val r l.
Proof. intros Level%Nat.ltb_lt. unfold val. now rewrite Level. Qed.

Lemma val_top r : val r (top_level g) = 0.
Proof. unfold val. now rewrite Nat.ltb_irrefl. Qed.

Lemma val_nil l : val [] l = 0.
Proof. unfold val. now destruct (_ <? _), l. Qed.

Definition prepare (r : row) : prepared :=
  let cut := zip (fun a _ => a) r [] in
  let drops := zip Z.sub cut (tl cut) in
  {| drops_of := drops; slack_of := shorten Down (total_of Z.abs drops) whole_bits + 2 |}.

(** Each probability is off by at most 1 / 2^30, and the shift loses less than 1. *)
Theorem expect_row X cdf r l : (l < top_level g)%nat ->
  (forall i, (i < top_level g)%nat -> Rabs (IZR whole_unit * split_cdf g X i - IZR (nth i cdf 0%Z)) <= 1) ->
  mean g X (val r) l <= IZR (shorten Down (nth l (summed_down cdf (drops_of (prepare r))) 0%Z) whole_bits)
    + IZR (slack_of (prepare r)).
Proof.
  intros Level Cdf. unfold prepare. cbn [drops_of slack_of]. set (cut := zip _ r []).
  set (drops := zip Z.sub _ _).
  assert (Cut : forall i, IZR (nth i cut 0%Z) = val r i).
  { intros i. unfold cut, zip, val. rewrite nth_zip_along, Shape. now destruct (_ <? _). }
  assert (Drops : forall i, (i < top_level g)%nat -> IZR (nth i drops 0%Z) = val r i - val r (S i)).
  { intros i Below. rewrite val_nth by assumption. unfold drops.
    rewrite val_zip, minus_IZR, <- !Cut by assumption. now destruct cut, i. }
  assert (Sizes : forall (d : row) i, IZR (total_of Z.abs (skipn i d)) = Rabs (IZR (nth i d 0%Z))
    + IZR (total_of Z.abs (skipn (S i) d)) /\
    (0 <= total_of Z.abs (skipn i d) <= total_of Z.abs d)%Z).
  { clear. induction d as [|a d IH]; intros [|i]; simpl; rewrite ?Rabs_R0; try (split; [lra|lia]).
    - destruct (IH 0%nat) as [_ Sign]. simpl in Sign. split; [now rewrite plus_IZR, abs_IZR|lia].
    - destruct (IH i). split; [assumption|lia]. }
  assert (Sum : IZR whole_unit * mean g X (val r) l <= IZR (nth l (summed_down cdf drops) 0%Z)
    + IZR (total_of Z.abs (skipn l drops))).
  { apply Nat.lt_le_incl in Level. revert l Level. refine (from_the_top g _ _ _).
    - destruct (Sizes drops (top_level g)) as (_ & Sign%IZR_le & _).
      rewrite mean_top, val_top, nth_overflow; [lra|].
      rewrite <- Shape. unfold drops, zip. clear. generalize (tl cut). generalize cut. revert cdf. clear.
      induction shape; intros; simpl; auto using le_n_S.
    - intros i Below IH. rewrite mean_step, nth_summed_down, (proj1 (Sizes _ _)), plus_IZR, mult_IZR, <- Drops
        by assumption.
      specialize (Cdf i Below). set (d := IZR (nth i drops 0%Z)). set (e := _ - _) in Cdf.
      enough (e * d <= Rabs d) by (unfold e in *; lra). clear - Cdf. clearbody e d. unfold Rabs in *.
      repeat destruct Rcase_abs; nra. }
  destruct (Sizes drops l) as (_ & _ & Part%IZR_le).
  pose proof (whole_shift (nth l (summed_down cdf drops) 0%Z)).
  pose proof (whole_shift (total_of Z.abs drops)). apply Rmult_le_reg_l with (1 := whole_positive).
  rewrite plus_IZR. lra.
Qed.

End Rows.
