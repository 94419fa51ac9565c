(** One threshold for each variable, in a random order. If a variable and c others meet their thresholds,
    it is
    taken with probability min(1, units / (c + 1)). So no table is needed. *)
From Exactstoch Require Export prophets_multi.Recursion.

Definition share (units c : nat) : R := INR (Nat.min units (S c)) / INR (S c).

Section Shares.
(** Variable i meets its threshold with probability p i, and brings [a i] = E[X; it does]. *)
Variables a p : nat -> Q.

Definition tried (i : nat) (g : nat -> R) (c : nat) : R := (1 - p i) * g c + p i * g (S c).

(** The sum of a i times E[g(how many others meet theirs)], plus E[d(how many of all do)]. *)
Fixpoint counted (l : list nat) (g d : nat -> R) : R :=
  match l with [] => d 0%nat | i :: rest => counted rest (tried i g) (fun c => a i * g c + tried i d c) end.

Lemma counted_linear x y z l : forall g g1 g2 g3 d d1 d2 d3,
  (forall c, g c = x * g1 c + y * g2 c + z * g3 c) -> (forall c, d c = x * d1 c + y * d2 c + z * d3 c) ->
  counted l g d = x * counted l g1 d1 + y * counted l g2 d2 + z * counted l g3 d3.
Proof.
  induction l as [|i l IH]; intros * G D; [apply D|]. apply IH; intros c; unfold tried; rewrite ?G, ?D; ring.
Qed.

Lemma counted_constant x l : forall y g d, (forall c, g c = x) -> (forall c, d c = y) ->
  counted l g d = x * sum (fun i => a i) l + y.
Proof.
  induction l as [|i l IH]; intros * G D; simpl; [rewrite D; ring|].
  rewrite (IH (a i * x + y)); intros; unfold tried; rewrite ?G, ?D; ring.
Qed.

(** Of m variables, c meet their thresholds. Each in turn comes first, and is followed by g if it is one
    of those. *)
Definition by_first (m : R) (g h : nat -> R) (c : nat) : R := INR c * g (pred c) + (m - INR c) * h c.

Lemma counted_by_first l : forall g d h e,
  sum (fun x => x) (map (fun '(i, rest) => p i * counted rest g d + (1 - p i) * counted rest h e)
    (each_with_rest l)) =
  counted l (by_first (INR (length l) - 1) g h) (by_first (INR (length l)) d e).
Proof.
  induction l as [|j l IH]; intros; [unfold by_first; simpl; ring|]. rewrite each_after.
  cbn [sum counted length]. rewrite IH, S_INR.
  symmetry. etransitivity;
    [apply (counted_linear (p j) (1 - p j) 1) with (g1 := g) (g2 := h) (d1 := d) (d2 := e)
    (g3 := by_first (INR (length l) - 1) (tried j g) (tried j h))
    (d3 := by_first (INR (length l)) (fun c => a j * g c + tried j d c) (fun c =>
      a j * h c + tried j e c))|ring];
    intros [|c]; unfold tried, by_first; rewrite ?S_INR; simpl; ring.
Qed.

Theorem worth_by_shares look : (forall i spare x y, look i spare x y = a i + (p i * x + (1 - p i) * y)) ->
  forall count l u, length l = count -> worth_by look AtRandom count l u = counted l (share u) (fun _ => 0).
Proof.
  intros Look. induction count as [|count IH]; intros l u Length; [now destruct l|]. destruct u as [|u].
  { rewrite (counted_constant 0 l 0); intros; unfold share; simpl; lra. }
  cbn [worth_by best_next next_look]. unfold looks.
  assert (Size : length (each_with_rest l) = length l) by (clear; induction l; simpl; rewrite ?map_length;
    congruence).
  assert (Some : INR (length l) <> 0) by (apply not_0_INR; lia). rewrite map_length, Size, sum_map.
  rewrite (sum_ext _ (fun x => (let '(i, _) := x in Q2R (a i)) +
    let '(i, rest) := x in p i * counted rest (share u) (fun _ => 0) + (1 - p i) * counted rest (share (S u))
      (fun _ => 0))).
  2:{ intros [i rest] Split%each_splits%Permutation_length. simpl in Split. now rewrite Look, !IH by lia. }
  rewrite Sums.sum_plus, <- !(sum_map (fun x => x) _ (each_with_rest l)), counted_by_first, each_item,
    sum_map.
  rewrite (counted_linear (INR (length l)) (-1) 0 l _ (share (S u)) (fun _ => 1) (fun _ => 0) _ (fun _ =>
    0) (fun _ => 0) (fun _ => 0)).
  - rewrite (counted_constant 1 l 0 (fun _ => 1)) by easy. now field.
  - intros [|c]; unfold by_first, share; cbn [pred]; rewrite <- !Nat.succ_min_distr, ?Nat.min_0_r;
      [simpl; field|].
    rewrite !S_INR. pose proof (pos_INR c). field. lra.
  - intros. unfold by_first. ring.
Qed.

(** * The same in whole numbers over one denominator *)

Fixpoint advanced (gain hit miss : Z) (pairs : list (Z * Z)) : list (Z * Z) :=
  match pairs with
  | (g, d) :: ((g', d') :: _) as rest =>
    (miss * g + hit * g', gain * g + miss * d + hit * d')%Z :: advanced gain hit miss rest
  | _ => []
  end.

Fixpoint qcounted (l : list nat) (scale : positive) (pairs : list (Z * Z)) : Q :=
  match l with
  | [] => snd (hd (0, 0)%Z pairs) # scale
  | i :: rest =>
      let (x, y) := (a i, p i) in
      qcounted rest (Qden x * Qden y * scale)
        (advanced (Qnum x * QDen y) (Qnum y * QDen x) ((QDen y - Qnum y) * QDen x) pairs)
  end.

Definition stand_for (scale : positive) (g d : nat -> R) : list nat -> list (Z * Z) -> Prop :=
  Forall2 (fun c pair => IZR (fst pair) = IZR (Zpos scale) * g c /\ IZR (snd pair) = IZR (Zpos scale) * d c).

Lemma qcounted_sound l : forall scale g d pairs, stand_for scale g d (seq 0 (S (length l))) pairs ->
  Q2R (qcounted l scale pairs) = counted l g d.
Proof.
  induction l as [|i l IH]; intros scale g d pairs Pairs.
  { inversion_clear Pairs as [|? ? ? ? [_ First]]. unfold Q2R. simpl. rewrite First. field.
    now apply not_0_IZR. }
  apply IH. clear IH. revert pairs Pairs. cbn [length]. generalize 0%nat.
  induction (S (length l)) as [|size IH]; intros c pairs Pairs.
  { inversion_clear Pairs as [|? [] ? ? _ None]. inversion None. constructor. }
  inversion_clear Pairs as [|? [x y] ? more [X Y] More]. specialize (IH _ _ More).
  inversion More as [|? [x' y'] ? ? [X' Y'] _]. subst.
  constructor; [|exact IH]. cbn [fst snd] in *. unfold tried, Q2R. rewrite !Pos2Z.inj_mul.
  repeat rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR.
  rewrite X, Y, X', Y'. split; field; repeat split; now apply not_0_IZR.
Qed.

Definition shares_worth (l : list nat) (units : nat) : Q :=
  let counts := seq 0 (S (length l)) in
  let scale := fold_right (fun c m => Z.to_pos (Z.lcm (Z.of_nat (S c)) (Zpos m))) 1%positive counts in
  qcounted l scale (map (fun c =>
    (Zpos scale / Z.of_nat (S c) * Z.of_nat (Nat.min units (S c)), 0)%Z) counts).

Theorem shares_worth_sound l units : Q2R (shares_worth l units) = counted l (share units) (fun _ => 0).
Proof.
  apply qcounted_sound. generalize (seq 0 (S (length l))). intros counts. set (scale := fold_right _ _ _).
  assert (Multiples : Forall (fun c => (Z.of_nat (S c) | Zpos scale)%Z) counts).
  { subst scale. induction counts as [|c counts IH]; [easy|]. cbn [fold_right].
    set (m := fold_right _ _ _) in *.
    pose proof (Z.lcm_nonneg (Z.of_nat (S c)) (Zpos m)). pose proof (Z.lcm_eq_0 (Z.of_nat (S c)) (Zpos m)).
    rewrite Z2Pos.id by lia.
    constructor; [apply Z.divide_lcm_l|]. revert IH. apply Forall_impl. intros ? Divides.
    apply (Z.divide_trans _ _ _ Divides), Z.divide_lcm_r. }
  clearbody scale. induction Multiples as [|c ? [m Multiple]]; constructor; [|assumption]. cbn [fst snd].
  split; [|ring].
  unfold share. rewrite Multiple, Z.div_mul, !mult_IZR, <- !INR_IZR_INZ by lia. field. now apply not_0_INR.
Qed.

End Shares.
