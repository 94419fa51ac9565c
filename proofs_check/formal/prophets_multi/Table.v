(** The recursion, computed. A state says how many copies of each variable are to come, and is worked out
    once. *)
From Exactstoch Require Export common.Memo prophets_multi.Recursion.

(** The pair (i, c) stands for c + 1 copies of variable i. *)
Definition stock := list (nat * nat).
Definition spelt_out : stock -> list nat := flat_map (fun '(i, c) => repeat i (S c)).

Fixpoint one_more (i : nat) (st : stock) : stock :=
  match st with [] => [(i, 0%nat)] | (j, c) :: rest => if j =? i then (j, S c) :: rest
    else (j, c) :: one_more i rest end.
Fixpoint one_less (i : nat) (st : stock) : stock :=
  match st with
  | [] => []
  | (j, c) :: rest => if j =? i then match c with O => rest | S fewer => (j, fewer) :: rest end
    else (j, c) :: one_less i rest
  end.

Lemma stock_of l : Permutation (spelt_out (fold_right one_more [] l)) l.
Proof.
  induction l as [|i l IH]; [easy|]. cbn [fold_right]. rewrite <- IH at 2. clear IH.
  induction (fold_right _ _ _) as [|[j c] st IH]; [easy|].
  cbn [one_more]. destruct (Nat.eqb_spec j i) as [->|]; [easy|]. cbn [spelt_out flat_map]. fold spelt_out.
  rewrite IH. symmetry. apply Permutation_middle.
Qed.

Lemma one_less_sound i st : In i (spelt_out st) ->
  Permutation (spelt_out st) (i :: spelt_out (one_less i st)).
Proof.
  induction st as [|[j c] st IH]; [easy|]. cbn [one_less].
  destruct (Nat.eqb_spec j i) as [->|]; [now destruct c|].
  cbn [spelt_out flat_map]. fold spelt_out. intros [->%repeat_spec|Later%IH]%in_app_or; [easy|].
  rewrite Later. symmetry. apply Permutation_middle.
Qed.

(** * Long fractions

    A state's worths are given one denominator, and are never reduced, so that no step takes a gcd of long
    numbers or multiplies two. Each operation is right for any denominators. *)

Definition over (w : positive) (x : Q) : Q :=
  if (QDen x =? Zpos w)%Z then x else let y := (Qnum x * Zpos w / QDen x) # w in if qeqb y x then y else x.
Definition long_sum (x y : Q) : Q := if (QDen x =? QDen y)%Z then (Qnum x + Qnum y) # Qden x else qadd x y.
Definition long_max (x y : Q) : Q := if (QDen x =? QDen y)%Z then Z.max (Qnum x) (Qnum y) # Qden x
  else qmax x y.

Lemma Q2R_over w x : Q2R (over w x) = x.
Proof.
  unfold over. destruct (_ =? _)%Z; [easy|]. cbv zeta.
  now destruct (qeqb_spec (Qnum x * Zpos w / QDen x # w) x).
Qed.

Lemma Q2R_long_sum x y : Q2R (long_sum x y) = x + y.
Proof.
  unfold long_sum. destruct (Z.eqb_spec (QDen x) (QDen y)) as [Same|]; [|now to_R].
  unfold Q2R. cbn [Qnum Qden]. rewrite plus_IZR, Same. ring.
Qed.

Lemma Q2R_long_max x y : Q2R (long_max x y) = Rmax x y.
Proof.
  unfold long_max. destruct (Z.eqb_spec (QDen x) (QDen y)) as [Same|]; [|now to_R]. unfold Q2R.
  cbn [Qnum Qden].
  rewrite Same. pose proof (Rinv_0_lt_compat _ (IZR_lt 0 (QDen y) eq_refl)).
  apply Z.max_case_strong; intros ?%IZR_le; [rewrite Rmax_left|rewrite Rmax_right]; nra.
Qed.
#[export] Hint Rewrite Q2R_over Q2R_long_sum Q2R_long_max : to_R.

(** What is given up by taking a value, where a comes after taking and b after passing. *)
Definition given_up (a b : Q) : Q := long_sum b (- over (Qden b) a).

(** b + gain - p * lost, where the denominators of gain and p should divide w. *)
Definition long_look (w : positive) (gain p lost b : Q) : Q :=
  let (gain, p) := (over w gain, over w p) in
  if ((QDen gain =? Zpos w) && (QDen p =? Zpos w) && (QDen lost =? QDen b))%Z
  then (Zpos w * Qnum b + Qnum gain * QDen b - Qnum p * Qnum lost) # (w * Qden b)
  else qadd b (qsub gain (qmul p lost)).

Lemma Q2R_given_up a b : Q2R (given_up a b) = b - a.
Proof. unfold given_up. now to_R. Qed.

Lemma Q2R_long_look w gain p lost b : Q2R (long_look w gain p lost b) = b + (gain - p * lost).
Proof.
  unfold long_look. rewrite <- (Q2R_over w gain), <- (Q2R_over w p). destruct (_ && _) eqn:Same; [|now to_R].
  rewrite !andb_true_iff, !Z.eqb_eq in Same. destruct Same as [[Gain Chance] Lost]. unfold Q2R.
  cbn [Qnum Qden]. rewrite Gain, Chance, Lost, Pos2Z.inj_mul, minus_IZR, plus_IZR, !mult_IZR. field.
  split; now apply not_0_IZR.
Qed.
#[export] Hint Rewrite Q2R_given_up Q2R_long_look : to_R.
Global Opaque over long_sum long_max given_up long_look.

(** * The table *)

Definition qbest_next (a : arrival) (count : nat) (ls : list (nat * Q)) : Q :=
  match a with
  | AtRandom =>
      fold_right (fun '(c, x) => long_sum (inject_Z (Z.of_nat (S c)) * x)) 0%Q ls *
        qdiv 1 (inject_Z (Z.of_nat count))
  | _ => match map snd ls with [] => 0%Q | x :: more => fold_right long_max x more end
  end.

Lemma qbest_next_sound a (f : nat -> Q) st : a <> AsListed ->
  Q2R (qbest_next a (length (spelt_out st)) (map (fun '(i, c) => (c, f i)) st)) =
    best_next a (map (fun i => Q2R (f i)) (spelt_out st)).
Proof.
  intros Unlisted. destruct a; [easy|..]; cbn [qbest_next best_next next_look].
  - to_R. rewrite <- INR_IZR_INZ, map_length, !sum_map. unfold Rdiv. rewrite Rmult_1_l. f_equal.
    induction st as [|[i c] st IH]; [apply Q2R_0|].
    cbn [spelt_out flat_map map fold_right]. fold spelt_out.
    rewrite sum_app, <- IH, (sum_ext _ (fun _ => Q2R (f i)) (repeat _ _)), sum_const, repeat_length
      by now intros ? ->%repeat_spec.
    to_R. now rewrite <- INR_IZR_INZ.
  - rewrite (maximum_same _ (map (fun a : nat * nat => Q2R (f (fst a))) st)).
    + destruct st as [|[i c] st]; [apply Q2R_0|]. unfold maximum. simpl. induction st as [|[j d] st IH];
        simpl; to_R; [by_cases|]. rewrite IH, !Rmax_assoc. f_equal. apply Rmax_comm.
    + intros x. rewrite !in_map_iff. setoid_rewrite in_flat_map. split.
      * intros (i & <- & [j c] & Member & ->%repeat_spec). now exists (j, c).
      * intros ([i c] & <- & Member). exists i. split; [easy|]. exists (i, c). simpl. auto.
Qed.

Section Table.
Variable qlook : nat -> nat -> Q -> Q -> Q.

(** In a known order, once [seen] variables have come: the worth of the rest, by how many were taken. *)
Fixpoint listed_worth (units seen : nat) (l : list nat) : map_to Q :=
  match l with
  | [] => Empty
  | i :: rest =>
      let later := get_or 0%Q (listed_worth units (S seen) rest) in
      let look taken :=
        match (units - taken)%nat with O => 0%Q | S spare =>
          qlook i spare (later (S taken)) (later taken) end in
      table_of (map look (seq 0 (S (Nat.min seen units))))
  end.

(** A hash table reads only the start of a long key, so the key starts with a digest of the whole. *)
Definition keyed (st : stock) : nat * stock :=
  (fold_right (fun '(i, c) h => (h * 1009 + c) * 1013 + i) 0 st, st)%nat.

Fixpoint stock_worth (a : arrival) (count : nat) : nat * stock -> nat -> Q :=
  match count with
  | O => fun _ _ => 0%Q
  | S fewer =>
      let later := stock_worth a fewer in
      memo (fun key =>
        let moves := map (fun '(i, c) => (i, c, later (keyed (one_less i (snd key))))) (snd key) in
        memo (fun units =>
          match units with
          | O => 0%Q
          | S spare => qbest_next a count
            (map (fun '(i, c, w) => (c, qlook i spare (w spare) (w units))) moves)
          end))
  end.

(** [name] maps copies to one of them. *)
Definition table_worth (name : nat -> nat) (a : arrival) (l : list nat) (units : nat) : Q :=
  match a with
  | AsListed => get_or 0%Q (listed_worth units 0 l) 0
  | _ => stock_worth a (length l) (keyed (fold_right one_more [] (map name l))) units
  end.

Variable look : nat -> nat -> R -> R -> R.
Hypothesis Look : forall i spare a b, Q2R (qlook i spare a b) = look i spare a b.

Lemma stock_worth_sound a count : a <> AsListed -> forall st u, length (spelt_out st) = count ->
  Q2R (stock_worth a count (keyed st) u) = worth_by look a count (spelt_out st) u.
Proof.
  intros Unlisted. induction count as [|count IH]; intros st [|u] Length; try apply Q2R_0.
  cbn [stock_worth worth_by]. unfold memo. cbn [keyed snd].
  pose (f i := let w := stock_worth a count (keyed (one_less i st)) in qlook i u (w u) (w (S u))).
  rewrite map_map, (map_ext _ (fun '(i, c) => (c, f i))), <- Length, qbest_next_sound, <- each_item
    by (assumption || now intros []).
  f_equal. apply map_ext_in. intros [i rest] Split%each_splits.
  assert (Same : Permutation rest (spelt_out (one_less i st))).
  { apply Permutation_cons_inv with i. rewrite <- Split. apply one_less_sound. rewrite Split. now left. }
  rewrite Split in Length. injection Length as Length. rewrite Same in Length. unfold f. cbv zeta.
  now rewrite Look, !IH, !(worth_perm _ _ _ Unlisted _ _ _ Same).
Qed.

Lemma listed_worth_sound units l : forall seen taken, (taken <= Nat.min seen units)%nat ->
  Q2R (get_or 0%Q (listed_worth units seen l) taken) = worth_by look AsListed (length l) l (units - taken).
Proof.
  induction l as [|i l IH]; intros seen taken Few; [apply Q2R_0|]. cbn [listed_worth].
  rewrite get_or_table, nth_map_seq by lia. destruct (units - taken)%nat as [|spare] eqn:Left; [apply Q2R_0|].
  rewrite Look, !IH, Left by lia. now replace (units - S taken)%nat with spare by lia.
Qed.

Theorem table_worth_sound name a l u : (forall i, look (name i) = look i) ->
  Q2R (table_worth name a l u) = worth_by look a (length l) l u.
Proof.
  intros Alike. assert (Unlisted : a <> AsListed ->
    Q2R (stock_worth a (length l) (keyed (fold_right one_more [] (map name l))) u) =
      worth_by look a (length l) l u).
  { intros. rewrite stock_worth_sound, (worth_perm _ _ _ H _ _ _ (stock_of _)); auto using worth_renamed.
    now rewrite stock_of, map_length. }
  destruct a; try now apply Unlisted. cbn [table_worth]. now rewrite listed_worth_sound, Nat.sub_0_r.
Qed.

End Table.
