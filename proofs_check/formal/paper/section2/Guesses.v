(** Step 2: the guess that is read off an assignment describes it, and is on the grid. *)
From Exactstoch Require Export paper.section2.Claims.

Lemma in_choices {A B} (f : A -> B) (options : A -> list B) l :
  (forall a, In a l -> In (f a) (options a)) -> In (map f l) (choices (map options l)).
Proof.
  induction l as [|a l IH]; simpl; intros H; auto. apply in_flat_map. exists (f a). auto 6 using in_map.
Qed.

Lemma weights_binary a e : weights_of a e = 0 :> R \/ weights_of a e = 1 :> R.
Proof. unfold weights_of. destruct nth; [destruct Nat.eqb|]; to_R; auto. Qed.

Lemma weights_count a i C : exists c, count (weights_of a) i C = INR c :> R /\ (c <= length C)%nat.
Proof.
  rewrite count_value. induction C as [|j C (c & IH & ?)]; [now exists 0%nat|]. simpl. rewrite IH.
  destruct (weights_binary a (i, j)) as [->| ->]; [exists c|exists (S c); rewrite S_INR]; split; lra || lia.
Qed.

Lemma floor_nat_whole (x : Q) c : Q2R x = INR c -> floor_nat x = c.
Proof.
  intros Equal. pose proof (pos_INR c). destruct (floor_nat_spec x); [lra|].
  apply Nat.le_antisymm; apply nat_at_most; lra.
Qed.

Section Guesses.
Variable s : setting.
Hypothesis Valid : valid s.

Lemma weights_fractional a : fractional s (weights_of a).
Proof.
  intros j _. split; [intros i _; destruct (weights_binary a (i, j)); lra|]. unfold weights_of. simpl.
  destruct (nth j a None) as [k|]; [destruct (classic (In k (machine_list s)))|].
  - rewrite (sum_single _ _ k), Nat.eqb_refl; auto; [to_R; lra|apply seq_NoDup|].
    intros i _ ?. destruct (Nat.eqb_spec k i); [congruence|now to_R].
  - rewrite sum_zero; [lra|]. intros i ?. destruct (Nat.eqb_spec k i); [congruence|now to_R].
  - rewrite sum_zero; [lra|]. intros. now to_R.
Qed.

Lemma rung_next b : rung s (S b) = rung s b /\ (2 * K s < b)%nat /\
  (1 - xi s) * INR (S b) <= INR (rung s b) \/
  rung s (S b) = S b /\ ((b <= 2 * K s)%nat \/ INR (rung s b) < (1 - xi s) * INR (S b)).
Proof.
  cbn [rung]. cbv zeta. destruct (Nat.ltb_spec (2 * K s) b); auto.
  destruct (qleb_spec (qmul (qsub 1 (xi s)) (whole (S b))) (whole (rung s b))) as [Test|Test];
    autorewrite with to_R in Test; auto.
Qed.

Lemma rung_spec c : rung s (rung s c) = rung s c /\ (rung s c <= c)%nat /\
  (rung s c = c \/ (2 * K s < rung s c)%nat /\ (1 - xi s) * INR c <= INR (rung s c)).
Proof.
  induction c as [|c (Fixed & Below & IH)]; auto.
  destruct (rung_next c) as [(-> & ? & ?)|[Same _]]; [|rewrite !Same; auto].
  repeat split; auto. right. split; auto. destruct IH as [|[]]; lia.
Qed.

Lemma steps_in_spec C (x : Q) : In C (classes s) -> 0 <= x ->
  INR (steps_in s x) * step s <= Rmin x 1 < INR (steps_in s x) * step s + step s.
Proof.
  intros [Step _]%(step_facts s Valid) Sign. unfold steps_in. set (ratio := qdiv _ _).
  assert (Ratio : Rmin x 1 = ratio * step s) by (unfold ratio; to_R; field; lra).
  assert (0 <= Rmin x 1) by by_cases. destruct (floor_nat_spec ratio); nra.
Qed.

Lemma read_describes a : describes s (read_guess s (weights_of a)) (weights_of a).
Proof.
  split; [apply weights_fractional|]. intros i C Machine Class. cbv zeta. split.
  - destruct (weights_count a i C) as (c & Count & _). unfold read_guess, quota_with. cbn [fewest most].
    rewrite (floor_nat_whole _ c Count), Count. destruct (rung_spec c) as (_ & Below & Rung).
    replace (2 * INR (K s)) with (INR (2 * K s)) by (rewrite mult_INR; simpl; lra).
    destruct (Nat.leb_spec (rung s c) (2 * K s)); [left|right].
    + destruct Rung as [Same|[]]; [|lia]. rewrite Same in *. auto using le_INR.
    + repeat split; [apply lt_INR; lia| |now apply le_INR]. destruct Rung as [->|[]]; auto.
      pose proof (pos_INR c). pose proof (eps_range s Valid). rewrite xi_value. nra.
  - intros d Dimension%in_seq Small. rewrite small_load_value. cbn [read_guess quota_with steps].
    unfold dimension_list. rewrite nth_map_seq, Small by lia.
    apply (steps_in_spec C); auto using load_nonneg, weights_fractional.
Qed.

Lemma read_on_grid a i C : In i (machine_list s) -> In C (classes s) ->
  count (weights_of a) i C <= INR (room s i) ->
  In (read_guess s (weights_of a) i C) (quotas s i C).
Proof.
  intros Machine Class Room. destruct (weights_count a i C) as (c & Count & Size). rewrite Count in Room.
  apply INR_le in Room. unfold read_guess, quotas. rewrite (floor_nat_whole _ c Count).
  set (top := Nat.min _ _).
  apply in_flat_map. exists (rung s c). destruct (rung_spec c) as (Fixed & Below & _).
  split; [apply filter_In; rewrite in_seq, Nat.eqb_eq; lia|]. apply in_map, in_choices. intros d _.
  apply in_seq.
  destruct (small s i d C) eqn:Small; [|lia]. split; [lia|]. apply le_n_S, nat_at_most. cbn [andb].
  pose proof (weights_fractional a) as Fractional.
  pose proof (load_nonneg s Valid _ i d C Fractional Machine Class) as Sign.
  destruct (steps_in_spec C _ Class Sign) as [Load _], (step_facts s Valid C Class) as [Step _].
  apply (Rmult_lt_reg_r (step s)); auto. destruct (delta_facts s Valid) as [Delta _].
  destruct (qltb_spec 0 (need s i d)) as [_|Zero].
  - assert (INR c <= INR top) by (apply le_INR; lia). pose proof (pos_INR c).
    destruct (steps_in_spec C (qmul (whole top) (delta s)) Class) as [_ Level]; [to_R; nra|].
    destruct (load_between s (weights_of a) i d C 0 (delta s)) as [_ Most]; auto.
    + intros j Job. split; [now apply share_range|]. now apply (small_shares s i d C).
    + rewrite Q2R_qmul, Q2R_whole in Level. assert (load s (weights_of a) i d C <= INR top * delta s) by nra.
      by_cases.
  - destruct (load_between s (weights_of a) i d C 0 0) as [_ Most]; auto; [|simpl; by_cases].
    intros j _. unfold share. to_R. rewrite Q2R_0 in Zero. destruct Valid as (_ & _ & Needs & _).
    specialize (Needs i d).
    replace (Q2R (need s i d)) with 0 by lra. unfold Rdiv. rewrite Rinv_0. by_cases.
Qed.
End Guesses.
