(** Sequences in fixed point. A list holds the entries 1 to r, and entry 0 is 0. *)
From Coq Require Import Zpow_alt.
From Exactstoch Require Export top_r.Inequalities common.FixedPoint.

Definition item (l : list Z) (i : nat) : Z := nth i (0%Z :: l) 0%Z.

(** Each entry is low by at most e. *)
Definition near (bits : nat) (e : Z) (r : nat) (l : list Z) (g : nat -> R) : Prop :=
  length l = r /\ g 0%nat = 0 /\ forall i, (i <= r)%nat ->
  (0 <= item l i)%Z /\ fixed bits (item l i) <= g i <= fixed bits (item l i) + fixed bits e.

Lemma item_map f l i : f 0%Z = 0%Z -> item (map f l) i = f (item l i).
Proof. intros Zero. unfold item. rewrite <- (map_nth f). simpl. now rewrite Zero. Qed.

Lemma near_itself bits r l : length l = r -> (forall i, i <= r -> (0 <= item l i)%Z)%nat ->
  let g i := fixed bits (item l i) in near bits 0 r l g /\ never_negative g.
Proof.
  intros Length Sign. split.
  - split; [assumption|]. split; [apply fixed_0|]. intros i Range. split; [auto|to_R; lra].
  - intros i. apply fixed_nonneg. destruct (le_lt_dec i r); [auto|]. unfold item.
    rewrite nth_overflow; simpl; lia.
Qed.

Lemma fixed_scale bits a b : fixed bits (a * b) = IZR a * fixed bits b.
Proof. unfold fixed. rewrite mult_IZR. lra. Qed.

Lemma divide_near bits a b : (0 < b)%Z -> fixed bits a / IZR b <= fixed bits (divide Down a b) + fixed bits 1.
Proof.
  intros Positive. rewrite <- fixed_add. eapply Rle_trans; [now apply (divide_rounded Up)|]. apply fixed_le.
  change (- (- a / b) <= a / b + 1)%Z.
  destruct (Z.eq_dec (a mod b) 0); [rewrite Z.div_opp_l_z|rewrite Z.div_opp_l_nz]; lia.
Qed.

(** * One more trial *)

Fixpoint trial_from (bits : nat) (miss hit previous : Z) (l : list Z) : list Z :=
  match l with [] => [] | a :: rest =>
    shorten Down (a * miss + previous * hit) bits :: trial_from bits miss hit a rest end.
Definition with_trial (bits : nat) (p : Z) (l : list Z) : list Z := trial_from bits (one bits - p) p 0 l.

Lemma with_trial_near bits e r p l g : (0 <= p <= one bits)%Z -> near bits e r l g ->
  near bits (e + 1) r (with_trial bits p l) (trial (fixed bits p) g).
Proof.
  intros Chance (<- & Zero & Near).
  assert (Entries : forall miss previous, length (trial_from bits miss p previous l) = length l /\
    forall i, (i < length l)%nat ->
    nth i (trial_from bits miss p previous l) 0%Z =
      shorten Down (nth i l 0%Z * miss + nth i (previous :: l) 0%Z * p) bits).
  { clear. induction l as [|a l IH]; intros; [easy|]. destruct (IH miss a) as [Length Later].
    split; [simpl; congruence|]. intros [|i] Range; [reflexivity|]. apply Later. simpl in Range. lia. }
  destruct (Entries (one bits - p)%Z 0%Z) as [Length Entry]. split; [exact Length|]. unfold trial.
  split; [simpl; rewrite Zero; ring|]. intros [|i] Range.
  { specialize (Near _ Range). pose proof (fixed_nonneg bits 1 ltac:(lia)). unfold item in *. simpl in *.
    rewrite fixed_add. split; [easy|lra]. }
  change (item _ (S i)) with (nth i (trial_from bits (one bits - p) p 0 l) 0%Z). rewrite Entry by assumption.
  change (nth i l 0%Z) with (item l (S i)). fold (item l i). cbn [pred].
  destruct (Near (S i) Range) as [Stay Stays], (Near i ltac:(lia)) as [Rise Rises]. set (x := (_ + _ * p)%Z).
  split; [apply shorten_nonneg; unfold x; nia|]. pose proof (shorten_rounded Down bits bits x) as Low.
  pose proof (divide_near bits x (2 ^ Z.of_nat bits) ltac:(lia)) as High.
  rewrite <- shorten_divide, <- pow_IZR, <- fixed_finer in High. revert Low High.
  generalize (shorten Down x bits).
  intros y. unfold x, rounded. to_R. destruct Chance as [Least%(fixed_le bits) Most%(fixed_le bits)].
  autorewrite with to_R in Least, Most. clear - Least Most Stays Rises. intros. split; nra.
Qed.

Lemma with_trials_near bits e r l g ps : Forall (fun p => 0 <= p <= one bits)%Z ps -> near bits e r l g ->
  near bits (e + Z.of_nat (length ps)) r (fold_right (with_trial bits) l ps) (after (map (fixed bits) ps) g).
Proof.
  intros Chances Near. induction Chances as [|p ps Chance _ IH]; [simpl; now rewrite Z.add_0_r|].
  replace (e + _)%Z with (e + Z.of_nat (length ps) + 1)%Z by (simpl length; lia). now apply with_trial_near.
Qed.

(** * Running sums *)

Fixpoint running_from (total : Z) (l : list Z) : list Z :=
  match l with [] => [] | a :: rest => let next := (total + a)%Z in next :: running_from next rest end.
Definition running : list Z -> list Z := running_from 0.

Lemma running_near bits e r l g : near bits e r l g -> near bits (Z.of_nat r * e) r (running l) (sums g).
Proof.
  intros (<- & Zero & Near).
  assert (Entries : forall total, length (running_from total l) = length l /\ forall i, (i < length l)%nat ->
    nth i (running_from total l) 0%Z = (nth i (total :: running_from total l) 0 + nth i l 0)%Z).
  { clear. induction l as [|a l IH]; intros; [easy|]. destruct (IH (total + a)%Z) as [Length Later].
    split; [simpl; congruence|]. intros [|i] Range; [reflexivity|]. apply Later. simpl in Range. lia. }
  destruct (Entries 0%Z) as [Length Entry]. split; [exact Length|]. split; [reflexivity|]. intros i Range.
  assert (Error : 0 <= fixed bits e) by (destruct (Near 0%nat); [lia|lra]).
  rewrite fixed_scale, <- INR_IZR_INZ.
  enough (H : (0 <= item (running l) i)%Z /\
    fixed bits (item (running l) i) <= sums g i <= fixed bits (item (running l) i) + INR i * fixed bits e).
  { apply le_INR in Range. split; [easy|]. destruct H as [_ H]. nra. }
  induction i as [|i IH]; [unfold item; simpl; to_R; split; [easy|lra]|].
  replace (item (running l) (S i)) with (item (running l) i + item l (S i))%Z by (symmetry; now apply Entry).
  destruct (Near _ Range), IH; [lia|]. rewrite S_INR, fixed_add. cbn [sums]. split; [lia|lra].
Qed.

(** * E[g(r - N)] from the law of N *)

Lemma convolution ps g : g 0%nat = 0 -> forall r,
  after ps g r = sum (fun j => count_law ps (S j) * g (r - j)%nat) (seq 0 r).
Proof.
  intros Zero. induction ps as [|p ps IH]; (intros [|r]; [now rewrite after_0|]).
  - cbn [seq sum]. rewrite <- seq_shift, sum_map, (sum_ext _ (fun _ => 0)), sum_const; intros; simpl; ring.
  - rewrite after_cons, !IH. unfold count_law.
    rewrite (sum_ext (fun j => after (p :: ps) _ _ * _)
      (fun j => (1 - p) * (after ps at_one (S j) * g (S r - j)%nat)
        + p * (after ps at_one j * g (S r - j)%nat)))
      by (intros; rewrite after_cons; cbn [pred]; ring).
    rewrite Sums.sum_plus, !sum_scale. do 2 f_equal. cbn [seq sum]. rewrite <- seq_shift, sum_map, after_0.
    simpl. ring.
Qed.

Fixpoint inner (total : Z) (l l' : list Z) : Z :=
  match l, l' with a :: rest, b :: rest' => inner (total + a * b) rest rest' | _, _ => total end.

(** The entries 1 to r are not negative, and are rounded one way. *)
Definition all_rounded (d : direction) (bits r : nat) (l : list Z) (g : nat -> R) : Prop :=
  length l = r /\ forall i, (i < r)%nat -> (0 <= nth i l 0)%Z /\
    rounded d (fixed bits (nth i l 0%Z)) (g (S i)).

Lemma near_down bits e r l g : near bits e r l g -> all_rounded Down bits r l g.
Proof. intros (Length & _ & Near). split; [assumption|]. intros i (? & ? & _)%Near. now split. Qed.

Lemma near_up bits e r l g : near bits e r l g -> all_rounded Up bits r (map (Z.add e) l) g.
Proof.
  intros (Length & _ & Near). split; [now rewrite map_length|]. intros i Range.
  rewrite (nth_indep _ _ (e + 0)%Z), map_nth by (rewrite map_length; lia).
  destruct (Near _ Range) as [Sign Entry].
  change (item l (S i)) with (nth i l 0%Z) in *. assert (0 <= e)%Z by (apply (fixed_le bits); to_R; lra).
  split; [lia|simpl; to_R; lra].
Qed.

Theorem inner_rounded d p q r law l ps g : chances ps -> g 0%nat = 0 -> never_negative g ->
  all_rounded d q r law (count_law ps) -> all_rounded d p r l g ->
  (0 <= inner 0 law (reverse l))%Z /\ rounded d (fixed (p + q) (inner 0 law (reverse l))) (after ps g r).
Proof.
  intros Law%count_law_nonneg Zero Sign [Count Chances] [Length Entries].
  assert (Sum : forall l' total, length l' = length law -> fixed (p + q) (inner total law l') =
    fixed (p + q) total + sum (fun j => fixed q (nth j law 0%Z) * fixed p (nth j l' 0%Z))
      (seq 0 (length law))).
  { clear. induction law as [|a law IH]; intros [|b l'] total Same; try easy; [simpl; lra|].
    injection Same as Same. cbn [inner length seq sum].
    rewrite IH, <- seq_shift, sum_map, fixed_add, Z.mul_comm, fixed_mul by assumption. simpl. ring. }
  rewrite (fixed_le (p + q)), reverse_rev, Sum, Count, convolution, fixed_0, Rplus_0_l
    by (rewrite ?rev_length; congruence).
  split; [apply sum_nonneg|destruct d; apply sum_le]; intros j [_ Range]%in_seq; rewrite rev_nth, Length
    by lia;
    destruct (Chances j Range) as [A%(fixed_nonneg q) B], (Entries (r - S j)%nat ltac:(lia))
      as [C%(fixed_nonneg p) D];
    replace (S (r - S j)) with (r - j)%nat in D by lia; [now apply Rmult_le_pos|now apply Rmult_le_compat..].
Qed.

(** * Binomial laws *)

Lemma binomial_step q n : forall i,
  INR i * (1 - q) * count_law (repeat q n) (S i) = (INR n + 1 - INR i) * q * count_law (repeat q n) i.
Proof.
  unfold count_law. induction n as [|n IH]; [intros [|[|i]]; simpl; ring|]. intros i. cbn [repeat].
  destruct i as [|i]; [rewrite after_0; simpl; ring|]. rewrite !after_cons. cbn [pred].
  pose proof (f_equal (Rmult (1 - q)) (IH (S i))). pose proof (f_equal (Rmult q) (IH i)). rewrite !S_INR in *.
  lra.
Qed.

Fixpoint binomial_terms (d : direction) (n : nat) (hit miss : Z) (extra count i : nat) (term : Z) : list Z :=
  match count with
  | O => []
  | S more => shorten d term extra ::
      binomial_terms d n hit miss extra more (S i) (divide d (Z.of_nat (n - i) * hit * term)
        (Z.of_nat (S i) * miss))
  end.

(** The law of n + 1 trials. Its terms carry [extra] bits, so that the first keeps twice the usual number. *)
Definition binomial_law (d : direction) (bits r n : nat) (q : Z) : list Z :=
  let first := Zpower_alt (one bits - q) (Z.of_nat (S n)) in
  let dropped := Nat.min (Nat.min (S (Z.to_nat (Z.log2 first))) (S n * bits) - 2 * bits) (n * bits) in
  binomial_terms d (S n) q (one bits - q) (n * bits - dropped) r 0 (shorten d first dropped).

Theorem binomial_rounded d bits r n q : (0 <= q < one bits)%Z ->
  all_rounded d bits r (binomial_law d bits r n q) (count_law (repeat (fixed bits q) (S n))).
Proof.
  intros Range. set (p := fixed bits q). assert (Unit := two_pow_pos bits).
  assert (Miss : IZR (one bits - q) = (1 - p) * 2 ^ bits).
  { unfold p. rewrite <- (fixed_one bits), <- fixed_sub. unfold fixed. field. lra. }
  assert (Hit : IZR q = p * 2 ^ bits) by (unfold p, fixed; field; lra).
  assert (Chance : 0 <= p < 1).
  { split; [now apply fixed_nonneg|]. assert (0 < IZR (one bits - q)) by (apply IZR_lt; lia). nra. }
  set (K := count_law _). assert (Sign : never_negative K) by (apply count_law_nonneg, chances_repeat; lra).
  assert (Terms : forall extra count i term, (0 <= term)%Z ->
    rounded d (fixed (bits + extra) term) (K (S i)) ->
    all_rounded d bits count (binomial_terms d (S n) q (one bits - q) extra count i term) (fun j =>
      K (i + j)%nat)).
  { intros extra. induction count as [|count IH]; intros i term Positive Term; [easy|]. cbn [binomial_terms].
    set (next := divide _ _ _). destruct (IH (S i) next) as [Length Later].
    - apply divide_nonneg; nia.
    - eapply rounded_trans; [apply divide_rounded; nia|].
      rewrite fixed_scale, !mult_IZR, <- !INR_IZR_INZ, Miss, Hit.
      pose proof (binomial_step p (S n) (S i)) as Step. fold K in Step.
      assert (Below : 0 < INR (S i) * (1 - p)) by (apply Rmult_lt_0_compat; [apply lt_0_INR; lia|lra]).
      set (ratio := INR (S n - i) * p / (INR (S i) * (1 - p))).
      assert (0 <= ratio) by (apply Rmult_le_pos; [apply Rmult_le_pos; [apply pos_INR|lra]|now apply Rlt_le,
        Rinv_0_lt_compat]).
      replace (K (S (S i))) with (ratio * K (S i)).
      + replace (_ / _) with (ratio * fixed (bits + extra) term) by (unfold ratio; field; repeat split; nra).
        destruct d; now apply Rmult_le_compat_l.
      + apply Rmult_eq_reg_l with (INR (S i) * (1 - p)); [|lra].
        transitivity (INR (S n - i) * p * K (S i)); [unfold ratio; field; split; nra|].
        destruct (le_lt_dec i (S n)) as [|Past]; [rewrite Step, minus_INR, (S_INR i) by assumption; ring|].
        replace (S n - i)%nat with 0%nat by lia. apply lt_INR in Past. rewrite (S_INR i) in Step at 2.
        pose proof (Rmult_le_pos _ _ (Rlt_le _ _ Below) (Sign (S (S i)))) as Left.
        pose proof (Rmult_le_pos _ _ (proj1 Chance) (Sign (S i))) as Right. change (INR 0) with 0.
        clear - Step Left Right Past. nra.
    - split; [simpl; congruence|]. intros [|j] Small; [|rewrite Nat.add_succ_r; apply Later; lia].
      split; [now apply shorten_nonneg|]. rewrite Nat.add_1_r.
      eapply rounded_trans; [apply shorten_rounded|exact Term]. }
  unfold binomial_law. rewrite Zpower_equiv. set (dropped := Nat.min _ (n * bits)).
  apply (Terms _ r 0%nat); [apply shorten_nonneg, Z.pow_nonneg; lia|].
  eapply rounded_trans; [apply shorten_rounded|].
  replace (bits + _ + dropped)%nat with (bits * S n)%nat by (unfold dropped; lia).
  replace (fixed _ _) with (K 1%nat); [destruct d; apply Rle_refl|].
  unfold fixed, K, count_law. rewrite <- pow_IZR, Miss, pow_mult, Rpow_mult_distr. unfold Rdiv.
  rewrite Rinv_r_simpl_l by (apply pow_nonzero; lra). clear. induction (S n) as [|m IH]; [reflexivity|].
  cbn [repeat]. rewrite after_cons, IH. cbn [pred]. rewrite after_0. simpl. ring.
Qed.
