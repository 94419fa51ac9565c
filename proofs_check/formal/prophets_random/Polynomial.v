(** The value of fixed thresholds, where looking at variable i gains g i and stops with probability p i.

    It is the integral from 0 to 1 of the sum over j of g j times the product over i <> j of 1 - u (p i).
    No analysis is needed: a sequence m stands for the integrals of 1, u, u^2 and so on. *)
From Exactstoch Require Export prophets_random.BestRule common.ExpectedTop.

Local Notation without := (remove Nat.eq_dec).

Section Polynomial.
Variables g p : nat -> R.

(** The integrals of u^k times the product, and times the sum. *)
Fixpoint going (l : list nat) (m : nat -> R) (k : nat) : R :=
  match l with [] => m k | i :: rest => going rest m k - p i * going rest m (S k) end.
Fixpoint gaining (l : list nat) (m : nat -> R) (k : nat) : R :=
  match l with [] => 0 | i :: rest => gaining rest m k - p i * gaining rest m (S k)
    + g i * going rest m k end.

Lemma both_linear l : forall a m m' n k k' j,
  (forall d, n (d + j)%nat = a * m (d + k)%nat + m' (d + k')%nat) ->
  going l n j = a * going l m k + going l m' k' /\ gaining l n j = a * gaining l m k + gaining l m' k'.
Proof.
  induction l as [|i l IH]; intros a m m' n k k' j Same; [split; [apply (Same 0%nat)|simpl; ring]|].
  cbn [going gaining].
  destruct (IH _ _ _ _ _ _ _ Same) as [-> ->], (IH a m m' n (S k) (S k') (S j)) as [-> ->]; [|split; ring].
  intros d. rewrite !Nat.add_succ_r. apply (Same (S d)).
Qed.

Lemma sum_without (f : nat -> list nat -> R) a l : NoDup (a :: l) ->
  sum (fun i => f i (without i (a :: l))) (a :: l) = f a l + sum (fun i => f i (a :: without i l)) l.
Proof.
  intros [Fresh _]%NoDup_cons_iff. cbn [sum]. rewrite remove_cons, notin_remove by assumption. f_equal.
  apply sum_ext.
  intros i Member. simpl. now destruct (Nat.eq_dec i a) as [->|].
Qed.

(** Leaving out each variable in turn, with the weight 1 - p i. [thinned c k] counts degrees from k. *)
Definition thinned (m : nat -> R) (c : R) (k : nat) (j : nat) : R :=
  (c + INR k - INR j) * m j + (INR j - INR k) * m (pred j).

Lemma leaving_one_out m l : NoDup l -> forall k,
  sum (fun i => (1 - p i) * going (without i l) m k) l = going l (thinned m (INR (length l)) k) k /\
  sum (fun i => (1 - p i) * gaining (without i l) m k) l = gaining l (thinned m (INR (length l) - 1) k) k.
Proof.
  induction l as [|a l IH]; intros Distinct k; [unfold thinned; simpl; split; ring|].
  rewrite (sum_without (fun i l => (1 - p i) * going l m k)),
    (sum_without (fun i l => (1 - p i) * gaining l m k)) by assumption.
  apply NoDup_cons_iff in Distinct as [_ Distinct].
  destruct (IH Distinct k) as [Going Gaining], (IH Distinct (S k)) as [Going' Gaining'].
  assert (Same : forall c, going l (thinned m (c + 1) k) k = 1 * going l m k + going l (thinned m c k) k /\
                           gaining l (thinned m (c + 1) k) k =
                             1 * gaining l m k + gaining l (thinned m c k) k).
  { intros c. apply both_linear. intros. unfold thinned. ring. }
  assert (Next : forall c, going l (thinned m (c + 1) k) (S k) = 1 * going l m k + going l (thinned m c (S k))
    (S k) /\
                           gaining l (thinned m (c + 1) k) (S k) =
                             1 * gaining l m k + gaining l (thinned m c (S k)) (S k)).
  { intros c. apply both_linear. intros. unfold thinned. rewrite Nat.add_succ_r, !S_INR. cbn [pred]. ring. }
  cbn [going gaining length]. rewrite S_INR. set (n := INR (length l)) in *.
  replace (n + 1 - 1) with n by ring.
  rewrite (proj1 (Same n)), (proj1 (Next n)), <- Going, <- Going'. replace n with (n - 1 + 1) by ring.
  rewrite (proj2 (Same _)), (proj2 (Next _)), <- Gaining, <- Gaining'.
  assert (Split : forall b (x y z : nat -> R), sum (fun i => (1 - p i) * (x i - p a * y i + b * z i)) l =
    sum (fun i => (1 - p i) * x i) l - p a * sum (fun i => (1 - p i) * y i) l + b * sum (fun i =>
      (1 - p i) * z i) l).
  { clear. intros. induction l; simpl; lra. }
  split; [rewrite (sum_ext _ (fun i =>
    (1 - p i) * (going (without i l) m k - p a * going (without i l) m (S k) + 0 * 0))) by (intros; ring)|];
    rewrite Split; ring.
Qed.

Definition integral (l : list nat) : R := gaining l (fun k => / INR (S k)) 0.

Theorem integral_step l : NoDup l -> INR (length l) * integral l =
  sum (fun i => g i + (1 - p i) * integral (without i l)) l.
Proof.
  intros Distinct. unfold integral. set (m := fun k => / INR (S k)).
  rewrite Sums.sum_plus, (proj2 (leaving_one_out m l Distinct 0)).
  set (first := fun k : nat => match k with O => 1 | _ => 0 end).
  assert (First : forall k, going l first k = first k /\ gaining l first k = first k * sum g l).
  { clear. induction l as [|i l IH]; intros k; [split; simpl; ring|]. cbn [going gaining sum].
    destruct (IH k) as [-> ->], (IH (S k)) as [-> ->]. split; simpl; ring. }
  destruct (both_linear l (INR (length l)) m (fun k => - first k) (thinned m (INR (length l) - 1) 0) 0 0 0)
    as [_ ->].
  { intros d. rewrite Nat.add_0_r. unfold thinned, m. destruct d as [|d]; [simpl; field|]. cbn [pred first].
    change (INR 0) with 0.
    rewrite (S_INR (S d)). pose proof (lt_0_INR (S d) ltac:(lia)). field. lra. }
  destruct (both_linear l (- 2) first first (fun k => - first k) 0 0 0) as [_ ->]; [intros; ring|].
  rewrite (proj2 (First 0%nat)). change (fun i => g i) with g. simpl. ring.
Qed.

End Polynomial.

(** * Computing it, in integers over one denominator *)

Fixpoint next_integrals (d stop gain : Z) (l : list (Z * Z)) : list (Z * Z) :=
  match l with
  | (a, b) :: ((a', b') :: _) as rest =>
    (d * a - stop * a', d * b - stop * b' + gain * a)%Z :: next_integrals d stop gain rest
  | _ => []
  end.

Definition in_parts (d : Z) (x : Q) : Z := (Qnum x * (d / QDen x))%Z.

Lemma in_parts_sound d x : (QDen x | d)%Z -> IZR (in_parts d x) = IZR d * x.
Proof. intros [m ->]. unfold in_parts, Q2R. rewrite Z.div_mul, !mult_IZR by easy. field. now apply not_0_IZR.
  Qed.

Definition with_look (look : Q * Q) (state : Z * list (Z * Z)) : Z * list (Z * Z) :=
  let d := Z.lcm (QDen (fst look)) (QDen (snd look)) in
  (d * fst state, next_integrals d (in_parts d (snd look)) (in_parts d (fst look)) (snd state))%Z.

Definition qintegral (look : nat -> Q * Q) (l : list nat) : option Q :=
  let active := filter (fun i => negb (qeqb (fst (look i)) 0 && qeqb (snd (look i)) 0)) l in
  let powers := map (fun k => (0%Q, / inject_Z (Z.of_nat (S k)))%Q) (seq 0 (S (length active))) in
  let d := common_multiple powers in
  match fold_right (fun i => with_look (look i)) (d,
    map (fun x => (in_parts d (snd x), 0%Z)) powers) active with
  | (total, (_, b) :: _) => if (total =? 0)%Z then None else Some (qdiv (inject_Z b) (inject_Z total))
  | _ => None
  end.

Theorem qintegral_sound look l (v : Q) : qintegral look l = Some v ->
  integral (fun i => fst (look i)) (fun i => snd (look i)) l = v.
Proof.
  unfold qintegral, integral. set (g := fun i => Q2R (fst (look i))). set (p := fun i => Q2R (snd (look i))).
  set (m := fun k => / INR (S k)).
  set (test := fun i => negb _).
  assert (Active : forall k, going p l m k = going p (filter test l) m k /\
    gaining g p l m k = gaining g p (filter test l) m k).
  { induction l as [|i l IH]; intros k; [easy|]. cbn [filter going gaining].
    destruct (IH k) as [-> ->], (IH (S k)) as [-> ->].
    destruct (test i) eqn:Idle; [easy|]. apply negb_false_iff, andb_prop in Idle as [Gain Stop]. to_R.
    fold (g i) (p i) in *. rewrite Gain, Stop. split; ring. }
  rewrite (proj2 (Active _)). generalize (filter test l). clear. intros l. generalize (S (length l)).
  intros n.
  set (powers := map _ (seq 0 n)). destruct (common_multiple_sound powers) as [_ Multiple].
  set (d := common_multiple powers) in *. clearbody d.
  set (state := fold_right _ _ l).
  assert (Holds : forall k a b, nth_error (snd state) k = Some (a, b) ->
    IZR a = IZR (fst state) * going p l m k /\ IZR b = IZR (fst state) * gaining g p l m k).
  { unfold state. clear state.
    induction l as [|i l IH]; intros k a b; cbn [fold_right with_look fst snd going gaining].
    - unfold is_multiple, powers in *. rewrite Forall_map, Forall_forall in Multiple.
      rewrite map_map, nth_error_map.
      destruct (nth_error (seq 0 n) k) as [j|] eqn:Found; [|easy]. cbn [option_map snd]. intros Same.
      assert (Small : (k < n)%nat) by (rewrite <- (seq_length n 0); apply nth_error_Some; congruence).
      apply (nth_error_nth _ _ 0%nat) in Found. rewrite seq_nth in Found by assumption. simpl in Found.
      subst j.
      replace a with (in_parts d (/ inject_Z (Z.of_nat (S k)))) by congruence.
      replace b with 0%Z by congruence.
      rewrite in_parts_sound, Q2R_inv, Q2R_inject_Z, <- INR_IZR_INZ
        by (easy || (apply (Multiple k), in_seq; lia)). unfold m. split; ring.
    - destruct (fold_right _ _ l) as [total entries]. cbn [fst snd] in *. set (e := Z.lcm _ _). intros Entry.
      assert (exists x y x' y', nth_error entries k = Some (x, y) /\ nth_error entries (S k) =
        Some (x', y') /\
        a = e * x - in_parts e (snd (look i)) * x' /\
          b = e * y - in_parts e (snd (look i)) * y' + in_parts e (fst (look i)) * x)%Z
        as (x & y & x' & y' & [X Y]%IH & [X' Y']%IH & -> & ->).
      { clear IH. revert k Entry. induction entries as [|[x y] [|[x' y'] rest] IH]; intros [|k]; try easy;
          [|apply IH].
        intros [= <- <-]. now exists x, y, x', y'. }
      rewrite plus_IZR, !minus_IZR, !mult_IZR, X, Y, X', Y', !in_parts_sound by (apply Z.divide_lcm_l ||
        apply Z.divide_lcm_r).
      fold (g i) (p i). split; ring. }
  destruct state as [total [|[a b] rest]]; [easy|].
  destruct (Z.eqb_spec total 0) as [|?%not_0_IZR]; intros [= <-].
  to_R. rewrite (proj2 (Holds 0%nat a b eq_refl)). simpl. now field.
Qed.
