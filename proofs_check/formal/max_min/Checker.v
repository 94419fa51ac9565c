(** The checker of max-min allocation. Its rules are those of docs/certificates/textbook.md. *)
From Exactstoch Require Export santa.Checker common.Balanced.
From Coq Require Import Qround.
Open Scope R_scope.

(** Whether some positive demand passes a test, which is given its machine, the machine's number and its
    dimension. *)
Definition some_demand (machines : list machine) (test : machine -> nat -> nat -> Q -> bool) : bool :=
  existsb (fun '(i, m) => existsb (fun '(d, need) => qltb 0 need && test m i d need) (numbered (demand m)))
    (numbered machines).

Lemma some_demand_limits machines jobs test a (s : R) (level : Q) : some_demand machines test = true ->
  covers machines jobs s a ->
  (forall m i d need, nth_error machines i = Some m -> test m i d need = true ->
    received jobs a i (fun j => load i d j) <= level * need) ->
  s <= level.
Proof.
  intros ([i m] & Machine%in_numbered &
    ([d need] & Demand%in_numbered & [Positive%qltb_true Test]%andb_prop)%existsb_exists)%existsb_exists.
  intros (_ & _ & Covers) Limit. specialize (Limit _ _ _ _ Machine Test).
  pose proof (proj2 (Covers i m Machine) d need Demand).
  rewrite Q2R_0 in Positive. unfold load in Limit. nra.
Qed.

(** * Without a tree: a machine gets at most its largest loads *)

(** For any price >= 0, c loads add up to at most c times the price, plus every load's surplus over it. *)
Definition largest_loads (jobs : list job) (m : machine) (i d : nat) : Q :=
  let c := match capacity m with Some c => c | None => 0%nat end in
  let price :=
    if capacity m then qmax 0
    (nth (Nat.min c (length jobs)) (sort (fun x y => qleb y x) (map (load i d) jobs)) 0%Q) else 0%Q in
  qadd (qmul (inject_Z (Z.of_nat c)) price) (qsum (fun j => qmax 0 (qsub (load i d j) price)) jobs).

Lemma largest_loads_sound machines jobs s a m i d : covers machines jobs s a -> nth_error machines i =
  Some m ->
  received jobs a i (fun j => load i d j) <= largest_loads jobs m i d.
Proof.
  intros (_ & _ & Covers) [Capacity _]%Covers. unfold largest_loads.
  set (price := if capacity m then qmax _ _ else _). to_R.
  assert (Room : received jobs a i (fun _ => 1) * price <= IZR (Z.of_nat match capacity m with Some c =>
    c | None => 0%nat end) * price).
  { unfold price. destruct (capacity m); to_R; [|lra]. rewrite <- INR_IZR_INZ.
    apply Rmult_le_compat_r; auto using Rmax_l. }
  eapply Rle_trans; [|apply Rplus_le_compat_r, Room]. clearbody price. clear. unfold received. revert a.
  induction jobs as [|j jobs IH]; intros a; [simpl; lra|]. specialize (IH (tl a)).
  destruct a as [|[k|] a]; cbn [combine sum tl] in *; [destruct jobs; cbn [combine sum] in
    IH |- *|destruct (k =? i)|]; revert IH; to_R; by_cases.
Qed.

(** * With a tree: to exceed a level is to reach the next multiple of the loads' common divisor *)

Definition common_divisor (loads : list Q) : Q :=
  let above := fold_right (fun x => Z.gcd (Qnum x)) 0%Z loads in
  if (above =? 0)%Z then 1%Q else above # Z.to_pos (fold_right (fun x => Z.lcm (QDen x)) 1%Z loads).

(** If the divisor failed its test, the demand would only reach the level. *)
Definition raised (jobs : list job) (level : Q) (i d : nat) (need : Q) : Q :=
  let step := common_divisor (map (load i d) jobs) in
  if qltb 0 need && qltb 0 step &&
    forallb (fun j => qeqb (load i d j) (inject_Z (Qfloor (qdiv (load i d j) step)) * step)) jobs
  then reduce (inject_Z (Qfloor (qdiv (level * need) step) + 1) * step) else reduce (level * need).

Definition exceeding (machines : list machine) (jobs : list job) (level : Q) : list machine :=
  map (fun '(i, m) => {| capacity := capacity m; demand :=
    map (fun '(d, need) => raised jobs level i d need) (numbered (demand m)) |})
      (numbered machines).

Lemma nth_numbered_map {A B} (f : nat * A -> B) l i b : nth_error (map f (numbered l)) i = Some b ->
  exists a, nth_error l i = Some a /\ b = f (i, a).
Proof.
  rewrite nth_error_map. destruct (nth_error (numbered l) i) as [[k a]|] eqn:Found; intros [= <-].
  pose proof (map_nth_error snd _ _ Found) as Item. rewrite numbered_items in Item. exists a.
  split; [assumption|].
  apply (map_nth_error fst), (nth_error_nth _ _ 0%nat) in Found.
  rewrite numbered_positions, seq_nth in Found by (apply nth_error_Some; congruence).
  simpl in Found. congruence.
Qed.

Lemma exceeding_covers machines jobs (level : Q) s a :
  forallb (fun m => forallb (qleb 0) (demand m)) machines = true ->
  level < s -> covers machines jobs s a -> covers (exceeding machines jobs level) jobs 1 a.
Proof.
  intros Signs Above (Length & Places & Covers). split; [assumption|]. unfold exceeding.
  split; [now rewrite map_length, <- (map_length snd), numbered_items|].
  intros i ? (m & Machine & ->)%nth_numbered_map.
  destruct (Covers i m Machine) as [Capacity Demands]. split; [assumption|].
  intros d ? (need & Demand & ->)%nth_numbered_map.
  specialize (Demands d need Demand). rewrite forallb_forall in Signs. apply nth_error_In, Signs in Machine.
  rewrite forallb_forall in Machine.
  apply nth_error_In, Machine, qleb_true in Demand. rewrite Q2R_0 in Demand. unfold raised.
  generalize (common_divisor (map (load i d) jobs)). intros step.
  destruct (_ && _) eqn:Test; [|to_R; nra].
  apply andb_prop in Test as [[Need%qltb_true Step%qltb_true]%andb_prop Multiples]. rewrite Q2R_0 in *.
  assert (exists n, received jobs a i (fun j => nth d (nth i j []) 0%Q) = IZR n * step) as [n Total].
  { clear - Multiples. unfold received. revert a.
    induction jobs as [|j jobs IH]; intros [|place a]; try (exists 0%Z; simpl; ring).
    apply andb_prop in Multiples as [Own%qeqb_true Rest]. destruct (IH Rest a) as [n Later].
    cbn [combine sum]. rewrite Later.
    destruct place as [k|]; [destruct (k =? i)|]; try (exists n; ring).
    exists (Qfloor (qdiv (load i d j) step) + n)%Z.
    fold (load i d j). rewrite Own at 1. rewrite plus_IZR. to_R. ring. }
  rewrite Total in *. pose proof (Qle_Rle _ _ (Qfloor_le (qdiv (level * need) step))) as Floor. revert Floor.
  generalize (Qfloor (qdiv (level * need) step)).
  intros f. to_R. intros Floor. rewrite Rmult_1_l. apply Rmult_le_compat_r; [lra|]. apply IZR_le.
  enough (f < n)%Z by lia. apply lt_IZR.
  apply Rle_lt_trans with (1 := Floor), Rmult_lt_reg_r with step; [assumption|].
  replace (_ / _ * _) with (level * need) by (field; lra). nra.
Qed.

Definition check_bound (machines : list machine) (jobs : list job) (pf : proof) (bound : Q) : bool :=
  match units pf, steps pf with
  | [], [] => some_demand machines (fun m i d need => qleb (largest_loads jobs m i d) (bound * need))
  | _, _ => qleb 0 bound && check_infeasible (exceeding machines jobs bound) jobs pf
  end.

Definition same_place (x y : option nat) : {x = y} + {x <> y}.
Proof. decide equality. apply Nat.eq_dec. Defined.

Definition check_max_min (machines : list machine) (jobs : list job) (r : result assignment) (pf : proof) :
  verdict :=
  require forallb (fun m => forallb (qleb 0) (demand m)) machines &&
    some_demand machines (fun _ _ _ _ => true) else BadInstance;
  match solution_of r, value_of r with
  | Some a, Some v =>
      let placed := placed_by (length machines) jobs a in
      require check_covers machines jobs 0 a else InfeasibleSolution;
      require check_covers machines jobs v a &&
        some_demand machines (fun _ i d need => qleb (qsum (load i d) (held i placed)) (v * need))
        else WrongValue;
      check_maximum (fun other => if list_eq_dec same_place other a then Some v else None)
        (check_bound machines jobs pf) r
  | _, _ => Refused UnprovedStatus
  end.

Theorem check_max_min_sound machines jobs r pf : check_max_min machines jobs r pf = Proved ->
  true_max_min machines jobs r.
Proof.
  intros [[Signs _]%andb_prop Result]%required.
  destruct (solution_of r) as [a|] eqn:Solution, (value_of r) as [v|] eqn:Value; try easy.
  apply required in Result as [_ [[Meets%check_covers_sound Tight]%andb_prop Result]%required]. exists a, v.
  do 2 (split; [easy|]). split.
  - intros s Covers. apply (some_demand_limits _ _ _ _ _ _ Tight Covers). intros m i d need Machine Test.
    to_R.
    rewrite (received_held (length machines)); [assumption|apply nth_error_Some; congruence].
  - revert Result.
    apply check_maximum_sound; [intros other w; destruct list_eq_dec as [->|]; now intros [= <-]|].
    intros b Bound [other s] Covers. cbn [snd].
    assert (Tree : qleb 0 b && check_infeasible (exceeding machines jobs b) jobs pf = true -> s <= b).
    { intros [_ Refuted]%andb_prop. apply Rnot_lt_le. intros Above.
      eapply check_infeasible_sound, exceeding_covers; eassumption. }
    unfold check_bound in Bound. destruct (units pf), (steps pf); auto.
    apply (some_demand_limits _ _ _ _ _ _ Bound Covers).
    intros m i d need Machine Test. apply qleb_true in Test. rewrite Q2R_mult in Test.
    eapply Rle_trans; [eapply largest_loads_sound|]; eassumption.
Qed.
