(** The checker of ProbeMax on paired scenarios. Every weighted value is a whole number of grains. *)
From Coq Require Import Qround.
From Exactstoch Require Export common.Memo terms.Sets probemax_paired.Tree.

Lemma raised_entries l : forall row, Forall (Z.le 0) l ->
  Forall (Z.le 0) (raised l row) /\ length (raised l row) = length l /\
  forall i, (i < length l)%nat -> nth i (raised l row) 0%Z = Z.max (nth i l 0%Z) (nth i row 0%Z).
Proof.
  induction l as [|u l IH]; intros [|a row] Signs; try easy.
  - repeat split; auto. intros i Known. eapply Forall_nth with (d := 0%Z) in Signs; [|exact Known].
    cbn [raised]. destruct i; simpl in *; lia.
  - apply Forall_cons_iff in Signs as [Sign (Signs & Length & Entries)%(IH row)]. simpl.
    repeat split; [constructor; [lia|easy]|lia|].
    intros [|i] Known; [easy|apply Entries; lia].
Qed.

Lemma z_sum_entries l : IZR (z_sum l) = sum (fun i => IZR (nth i l 0%Z)) (seq 0 (length l)).
Proof. rewrite <- (sum_map IZR), map_nth_seq. induction l; simpl; [|rewrite plus_IZR]; lra. Qed.

(** If the rows hold the weighted values in some unit, then they give a set's worth in that unit. *)
Lemma topped_worth row (weight : nat -> R) (value : nat -> nat -> R) unit scenarios set : 0 < unit ->
  (forall i, 0 <= weight i) ->
  (forall j i, In j set -> (i < scenarios)%nat -> unit * IZR (nth i (row j) 0%Z) = weight i * value j i) ->
  unit * IZR (z_sum (topped row (repeat 0%Z scenarios) set)) =
  sum (fun i => weight i * top_sum 1 (map (fun j => value j i) set)) (seq 0 scenarios).
Proof.
  intros Unit Weights Rows. set (l := topped _ _ _). enough (Forall (Z.le 0) l /\ length l = scenarios /\
    forall i, (i < scenarios)%nat -> unit * IZR (nth i l 0%Z) =
      weight i * top_sum 1 (map (fun j => value j i) set)) as (_ & Length & Entries).
  { rewrite z_sum_entries, <- sum_scale, Length. apply sum_ext. intros i ?%in_seq. apply Entries. lia. }
  subst l. induction set as [|j set IH]; cbn [topped fold_right map top_sum].
  { repeat split; [apply Forall_forall; now intros ? ->%repeat_spec|apply repeat_length|]. intros.
    rewrite nth_repeat. lra. }
  destruct IH as ((Signs & Same & Raised)%(raised_entries _ (row j)) & Length & Entries);
    [auto using in_cons|].
  unfold topped in *. repeat split; [assumption|lia|]. intros i Known.
  rewrite Raised, top_sum_0, Rplus_0_r, <- RmaxRmult by (auto || lia).
  rewrite <- Entries, <- Rows, RmaxRmult by (auto using in_eq || lra). f_equal.
  apply Z.max_case_strong; intros ?%IZR_le; by_cases.
Qed.

Definition whole_part (x : Q) : Z := (Qnum x / QDen x)%Z.
Definition products (weights values : list Q) : list Q :=
  map (fun '(w, v) => qmul w v) (combine weights values).

(** The greatest number of which all are whole multiples, or 1. The checker tests the multiples. *)
Definition grain_of (rows : list (list Q)) : Q :=
  let join (g x : Q) := Z.gcd (Qnum g) (Qnum x) # Z.to_pos (Z.lcm (QDen g) (QDen x)) in
  let g := fold_left (fun g row => fold_left join row g) rows 0%Q in if qltb 0 g then g else 1%Q.

Definition levels_in (step : paired_step (list Q)) : list Q := match step with CloseAt u | DropAt u _ =>
  u | BranchOn _ => [] end.

Section Paired.
Variables (t : terms) (origin : Q) (Xs : list (list Q)) (weights : list Q) (k : nat).
Notation scenarios := (length weights).

Definition clipped_worth (set : list nat) : R :=
  sum (fun i => nth i weights 0%Q * top_sum 1
    (map (fun j => image t origin true (nth i (nth j Xs []) 0%Q)) set)) (seq 0 scenarios).

Section Rows.
Variables (grain : Q) (row : nat -> list Z).

Definition evaluate (set : list nat) : option Q :=
  if distinct_below (length Xs) set && (length set <=? k)
  then Some (qmul grain (inject_Z (z_sum (topped row (repeat 0%Z scenarios) set)))) else None.

(** Each grain is cut into as many [parts] as make every weighted level whole. *)
Definition check_bound (steps : list (paired_step (list Q))) (bound : Q) : bool :=
  let weighed := products (map (fun w => reduce (qdiv w grain)) weights) in
  let finer parts x := if (parts mod QDen x =? 0)%Z then parts else Z.lcm parts (QDen (reduce x)) in
  let parts := Z.max 1
    (fold_left (fun parts step => fold_left finer (weighed (levels_in step)) parts) steps 1%Z) in
  let finer_row := memo (fun j => map (Z.mul parts) (row j)) in
  forallb (fun step => match levels_in step with [] => true | u => length u =? scenarios end) steps &&
  check_tree (fun u => map (fun x => Qnum x * parts / QDen x)%Z (weighed u)) finer_row
    ((whole_part (qdiv bound grain) + 1) * parts) scenarios (length Xs) k steps.

Hypotheses (Grain : 0 < grain) (Weights : forall i, 0 <= nth i weights 0%Q).
Hypothesis Rows : forall j i, (j < length Xs)%nat -> (i < scenarios)%nat ->
  grain * IZR (nth i (row j) 0%Z) = nth i weights 0%Q * image t origin true (nth i (nth j Xs []) 0%Q).

Lemma worth_in_grains set : is_subset (length Xs) k set ->
  grain * IZR (z_sum (topped row (repeat 0%Z scenarios) set)) = clipped_worth set.
Proof.
  intros (_ & Known & _). rewrite Forall_forall in Known.
  apply (topped_worth row (fun i => nth i weights 0%Q) (fun j i =>
    image t origin true (nth i (nth j Xs []) 0%Q))); auto.
Qed.

Lemma evaluate_sound set (v : Q) : evaluate set = Some v ->
  is_subset (length Xs) k set /\ clipped_worth set = v.
Proof.
  unfold evaluate. destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [[]%distinct_below_sound ?%Nat.leb_le].
  split; [easy|]. to_R. now rewrite worth_in_grains.
Qed.

Lemma check_bound_sound steps (b : Q) set : check_bound steps b = true -> is_subset (length Xs) k set ->
  clipped_worth set <= b.
Proof.
  unfold check_bound, memo. set (parts := Z.max 1 _). assert (Parts : (0 < parts)%Z) by lia. clearbody parts.
  intros [_ Tree]%andb_prop Subset. apply (check_tree_sound _ _ _ _ _ _ _ set) in Tree; [|assumption].
  rewrite <- worth_in_grains by assumption. set (grains := z_sum (topped row _ _)).
  replace (z_sum _) with (parts * grains)%Z in Tree.
  - assert (Most : (grains <= whole_part (qdiv b grain))%Z) by nia. apply IZR_le in Most.
    assert (Floor : IZR (whole_part (qdiv b grain)) <= qdiv b grain).
    { rewrite <- Q2R_inject_Z. apply Qle_Rle. destruct (qdiv b grain) as [n d]. apply (Qfloor_le (n # d)). }
    rewrite Q2R_qdiv in Floor. replace (Q2R b) with (grain * (b / grain)) by (field; lra). nra.
  - assert (Scaled : forall l a, raised (map (Z.mul parts) l) (map (Z.mul parts) a) =
      map (Z.mul parts) (raised l a)).
    { induction l as [|u l IH]; intros [|a rest]; simpl; try easy.
      now rewrite IH, Z.mul_max_distr_nonneg_l by lia. }
    replace (topped (fun _ => _) _ set) with (map (Z.mul parts) (topped row (repeat 0%Z scenarios) set)).
    + subst grains. clear. induction (topped _ _ _); simpl; lia.
    + clear - Scaled. induction set as [|j set IH]; simpl; [|now rewrite <- IH].
      induction scenarios; simpl; f_equal; auto; lia.
Qed.

End Rows.

Definition check_paired (r : result (list nat)) (steps : list (paired_step (list Q))) : verdict :=
  let shares := map (fun X => map reduce (products weights (map (qimage t origin true) X))) Xs in
  let grain := grain_of shares in
  let in_grains (x : Q) := (Qnum x * QDen grain / (QDen x * Qnum grain))%Z in
  let row := get_or [] (table_of (map (map in_grains) shares)) in
  require qeqb (qsum (fun w => w) weights) 1 && forallb (qleb 0) weights &&
    forallb (fun X => length X =? scenarios) Xs && stands_in t origin (concat Xs) &&
    qltb 0 grain && forallb (forallb (fun x => qeqb (grain * inject_Z (in_grains x)) x)) shares
      else BadInstance;
  check_reflected t origin 1 (filling t 1)
    (check_maximum (evaluate grain row) (check_bound grain row steps)) r.

Lemma paired_reflected F set : (forall i, 0 <= nth i weights 0%Q) -> sum Q2R weights = 1 ->
  Forall (fun X => length X = scenarios) Xs ->
  behind t origin F (concat Xs) -> is_subset (length Xs) k set ->
  let ours := lead t origin 1 (paired_worth (sense_wanted t) F Xs weights set) in
  ours <= clipped_worth set /\ (fills t 1 (length set) = true -> ours = clipped_worth set).
Proof.
  intros Weights Total Lengths [Bad Behind] (_ & Known & _). cbv zeta. unfold paired_worth, clipped_worth.
  rewrite <- (map_nth_seq 0%Q weights), sum_map in Total. rewrite lead_mean by assumption.
  split; [apply sum_le|intros Fills; apply sum_ext]; intros i [_ Scenario]%in_seq;
    rewrite <- (map_map _ (image t origin true)).
  - apply Rmult_le_compat_l; auto using best_fill_at_most.
  - f_equal. apply best_fill_exact; [assumption|]. unfold fills in Fills.
    destruct (forced t); [right|now left].
    rewrite map_length. split; [now apply Nat.leb_le|]. apply Forall_map. revert Known. apply Forall_impl.
    intros j Known.
    apply Behind, in_concat. exists (nth j Xs []). split; apply nth_In; [assumption|].
    rewrite Forall_nth in Lengths. now rewrite Lengths.
Qed.

Theorem check_paired_sound r steps : check_paired r steps = Proved ->
  under t (fun s F => true_paired s F Xs weights k r).
Proof.
  unfold check_paired. set (shares := map _ Xs). set (grain := grain_of _). clearbody grain.
  intros [Test Result]%required.
  rewrite !andb_true_iff, !forallb_forall in Test.
  destruct Test as (((((Total & Signs) & Lengths) & Origin) & Grain) & Whole).
  to_R. assert (Weights : forall i, 0 <= nth i weights 0%Q).
  { intros i. destruct (nth_in_or_default i weights 0%Q) as [?%Signs| ->]; to_R; lra. }
  assert (Width : Forall (fun X => length X = scenarios) Xs)
    by (apply Forall_forall; intros; now apply Nat.eqb_eq, Lengths).
  set (row := get_or _ _) in Result. assert (Rows : forall j i, (j < length Xs)%nat -> (i < scenarios)%nat ->
    grain * IZR (nth i (row j) 0%Z) = nth i weights 0%Q * image t origin true (nth i (nth j Xs []) 0%Q)).
  { intros j i Known Scenario. pose proof (proj1 (Forall_nth _ _) Width j [] Known) as Length.
    cbv beta in Length.
    assert (Nth : forall A B (f : A -> B) l n a b, (n < length l)%nat -> nth n (map f l) b = f (nth n l a)).
    { intros. now rewrite (nth_indep _ _ (f a)), map_nth by now rewrite map_length. }
    assert (Share : (j < length shares)%nat /\ (i < length (nth j shares []))%nat /\
      Q2R (nth i (nth j shares []) 0%Q) = nth i weights 0%Q * image t origin true (nth i (nth j Xs []) 0%Q)).
    { unfold shares, products. rewrite (Nth _ _ _ Xs j []), map_map, !map_length, combine_length, map_length
        by assumption. repeat split; try lia.
      rewrite (Nth _ _ _ _ i (0%Q, 0%Q)), combine_nth, (Nth _ _ (qimage _ _ _) _ i 0%Q)
        by (rewrite ?combine_length, ?map_length; lia). now to_R. }
    destruct Share as (Row & Entry & <-). unfold row.
    rewrite get_or_table, (Nth _ _ _ shares j []), (Nth _ _ _ _ i 0%Q) by assumption.
    specialize (Whole _ (nth_In _ [] Row)). eapply forallb_forall in Whole; [|apply (nth_In _ 0%Q Entry)].
    now to_R. }
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _.
  eapply (reflection_onto _ _ _ _ _ _ _ _ (is_subset (length Xs) k) clipped_worth (fun set => set));
    [exact Result|..].
  - intros r'. apply check_maximum_sound; [now apply evaluate_sound|]. intros b Bound set.
    now apply (check_bound_sound grain row) with steps.
  - intros set Subset. exists set. split; [assumption|]. now apply paired_reflected.
  - unfold filling. intros set ? _. destruct fills eqn:Fills; intros [= <-] Subset. split; [assumption|].
    now apply paired_reflected.
Qed.

End Paired.
