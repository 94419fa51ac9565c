(** The prophet's value with every step rounded one way, since the exact one can have millions of digits.

    The levels are halved again and again. A variable's trial is made as soon as none of its values lies
    within the part, so that none ever has to be undone. *)
From Exactstoch Require Export common.Tails common.ExpectedTop common.FixedPoint.

Fixpoint tails_above (low : Q) (ts : list upper_tail) : list upper_tail :=
  match ts with t :: higher => if qleb (start t) low then tails_above low higher else ts | [] => [] end.
Definition is_settled (low high : Q) (ts : list upper_tail) : bool :=
  match tails_above low ts with t :: _ => qleb high (start t) | [] => true end.

Lemma tails_above_sound low high X : rising X ->
  Q2R (hit (first_of (tails_above low (tails X)))) = tail_at low X /\
  (is_settled low high (tails X) = true -> none_between low high X).
Proof.
  unfold is_settled. induction 1 as [|[v p] X _ [Hit Settled] Higher]; [split; [apply Q2R_0|easy]|].
  rewrite Forall_forall in Higher.
  pose proof (first_hit ((v, p) :: X)) as All. cbn [tails tails_above start] in *.
  destruct (qleb_spec v low); split.
  - rewrite Hit. unfold tail_at, E, beyond. simpl. by_cases.
  - intros Gap%Settled w q [[= <- <-]|]; eauto.
  - rewrite All. apply E_ext. intros w q [[= <- <-]|?%Higher]; unfold beyond; simpl in *; by_cases.
  - intros ?%qleb_true w q [[= <- <-]|?%Higher]; simpl in *; lra.
Qed.

Lemma tail_flat low high x X : none_between low high X -> low <= x < high -> tail_at x X = tail_at low X.
Proof. intros Gap Within. apply E_ext. intros v p ?%Gap. unfold beyond. by_cases. Qed.

Section Rounded.
Variables (d : direction) (bits r : nat).

Fixpoint with_trial (miss p : Q) (last : Z) (g : list Z) : list Z :=
  match g with [] => [] | x :: rest =>
    (times_Q d x miss + times_Q d last p)%Z :: with_trial miss p x rest end.

(** The list g rounds entries 1 to r of the sequence E[(i - N)+], for the trials ps. *)
Definition rounds_to (g : list Z) (ps : list R) : Prop :=
  length g = r /\ forall i, (i <= r)%nat -> rounded d (fixed bits (nth i (0%Z :: g) 0%Z)) (after ps INR i).

Lemma with_trial_sound (p : Q) g ps : 0 <= p <= 1 -> rounds_to g ps ->
  rounds_to (with_trial (1 - p) p 0 g) (Q2R p :: ps).
Proof.
  intros Chance [Size Near].
  assert (Entries : forall last, length (with_trial (1 - p) p last g) = length g /\
    forall i, (i < length g)%nat ->
    nth i (with_trial (1 - p) p last g) 0%Z =
      (times_Q d (nth i g 0) (1 - p) + times_Q d (nth i (last :: g) 0) p)%Z).
  { clear. induction g as [|x g IH]; intros last; [easy|]. destruct (IH x) as [Length Each].
    split; [simpl; congruence|].
    intros [|i] Known; [easy|]. apply Each. simpl in Known. lia. }
  split; [now rewrite (proj1 (Entries _))|].
  intros [|i] Known; [rewrite after_0; destruct d; simpl; to_R; lra|].
  cbn [nth]. rewrite (proj2 (Entries _)), fixed_add, after_cons by lia. pose proof (Near (S i) Known) as Miss.
  pose proof (Near i ltac:(lia)) as Hit.
  pose proof (times_Q_rounded d bits (nth i g 0%Z) (1 - p)) as First.
  pose proof (times_Q_rounded d bits (nth i (0%Z :: g) 0%Z) p).
  rewrite Q2R_minus, Q2R_1 in First. change (nth (S i) (0%Z :: g) 0%Z) with (nth i g 0%Z) in Miss. cbn [pred].
  destruct d; unfold rounded in *; nra.
Qed.

Definition with_trials (low : Q) : list Z -> list (list upper_tail) -> list Z :=
  fold_right (fun ts g => let p :=
    hit (first_of (tails_above low ts)) in if qeqb p 0 then g else with_trial (1 - p) p 0 g).

(** How much the shortfall grows from low to high. The [inner] levels only say where to halve. *)
Fixpoint growth (fuel : nat) (low high : Q) (inner : list Q) (g : list Z) (waiting : list (list upper_tail)) :
  option Z :=
  let g := with_trials low g (filter (is_settled low high) waiting) in
  match filter (fun ts => negb (is_settled low high ts)) waiting, fuel with
  | [], _ => Some (times_Q d (nth r (0%Z :: g) 0%Z) (high - low))
  | _, O => None
  | open, S less =>
      let half := Nat.div2 (length inner) in
      let middle := nth half inner low in
      if qltb low middle && qltb middle high then
        match growth less low middle (firstn half inner) g open,
          growth less middle high (skipn (S half) inner) g open with
        | Some a, Some b => Some (a + b)%Z
        | _, _ => None
        end
      else None
  end.

Lemma growth_sound All fuel : Forall is_law All -> Forall rising All ->
  forall (low high : Q) inner g Xs done a,
  0 <= low <= high -> Permutation All (Xs ++ done) -> Forall (none_between low high) done ->
    rounds_to g (tails_at low done) ->
  growth fuel low high inner g (map tails Xs) = Some a ->
    rounded d (fixed bits a) (shortfall_to r All high - shortfall_to r All low).
Proof.
  intros Laws Rising. induction fuel as [fuel IH] using lt_wf_ind.
  intros low high inner g Xs done a Order Split Gaps Near.
  set (settled := filter (fun X => is_settled low high (tails X)) Xs).
  set (open := filter (fun X => negb (is_settled low high (tails X))) Xs).
  assert (Now : Forall (none_between low high) (settled ++ done) /\
    rounds_to (with_trials low g (map tails settled)) (tails_at low (settled ++ done))).
  { rewrite Split in Laws, Rising. apply Forall_app in Laws as [Laws _], Rising as [Rising _]. subst settled.
    clear IH Split open.
    induction Laws as [|X Xs Law _ IH]; [easy|].
    apply Forall_cons_iff in Rising as [[Hit Gap]%(tails_above_sound low high) [Before Rounds]%IH].
    cbn [filter]. destruct (is_settled low high (tails X)); [|easy]. split; [constructor; auto|].
    cbn [map app tails_at with_trials fold_right].
    pose proof (tail_falls X low low Law). rewrite <- Hit in *. cbv zeta.
    destruct (qeqb_spec (hit (first_of (tails_above low (tails X)))) 0) as [->|].
    - unfold rounds_to. now rewrite Q2R_0, after_never.
    - apply with_trial_sound; [lra|assumption]. }
  assert (Split' : Permutation All (open ++ settled ++ done)).
  { rewrite Split, app_assoc. apply Permutation_app_tail. rewrite Permutation_app_comm. apply filter_split. }
  assert (Leaf : open = [] ->
    rounded d (fixed bits (times_Q d (nth r (0%Z :: with_trials low g (map tails settled)) 0%Z) (high - low)))
    (shortfall_to r All high - shortfall_to r All low)).
  { intros None. rewrite None in Split'.
    destruct Now as (Gap & _ & Last), (shortfall_grows r All low high Laws Order) as [Least Most].
    rewrite <- (Rle_antisym _ _ Least (Most ltac:(now rewrite Split'))). unfold tails_at.
    rewrite (after_perm _ _ _ (Permutation_map _ Split')).
    eapply rounded_trans; [apply times_Q_rounded|]. rewrite Q2R_minus. specialize (Last r (le_n _)).
    unfold tails_at in Last. cbn [app]. destruct d; unfold rounded in *; nra. }
  destruct fuel as [|less]; cbn [growth]; rewrite <- !map_filter; fold settled open; cbv zeta;
    clearbody settled open;
    (destruct open as [|X open]; [intros [= <-]; now apply Leaf|]); [easy|]. cbn [map].
    change (tails X :: map tails open) with (map tails (X :: open)).
  set (middle := nth _ inner low). destruct (_ && _) eqn:Within; [to_R|easy]. destruct Now as [Gap Rounds].
  destruct (growth less low _ _ _ _) eqn:Left; [|easy]. destruct (growth less middle _ _ _ _) eqn:Right;
    intros [= <-].
  eapply IH in Left, Right; try eassumption; try lia; try lra;
    [rewrite fixed_add; destruct d; unfold rounded in *; lra|..].
  all: try (revert Gap; apply Forall_impl; intros Y Gap v p ?%Gap; lra).
  rewrite Forall_forall in Gap. unfold tails_at. rewrite (map_ext_in _ (tail_at low)); [assumption|]. intros.
  apply tail_flat with high; [auto|lra].
Qed.

End Rounded.

Fixpoint distinct_levels (vs : list Q) : list Q :=
  match vs with v :: (w :: _) as rest => if qeqb v w then distinct_levels rest
    else v :: distinct_levels rest | _ => vs end.

(** The result is good to about [fineness] bits after the point. *)
Definition rounded_top (d : direction) (fineness r : nat) (Xs : list law) : option Q :=
  let values := flat_map (map fst) Xs in
  let top := fold_right qmax 0%Q values in
  let inner := distinct_levels (sort qleb (filter (fun v => qltb 0 v && qltb v top) values)) in
  let bits := (fineness + Z.to_nat (Z.log2 (Qnum top / QDen top)))%nat in
  let start := map (fun i => Z.of_nat i * one bits)%Z (seq 1 r) in
  option_map (fun a => qsub (qmul (inject_Z (Z.of_nat r)) top) (to_Q bits a))
    (growth (opposite d) r (S (length inner)) 0 top inner start (map tails Xs)).

Theorem rounded_top_sound d fineness r Xs (x : Q) : Forall is_law Xs -> Forall rising Xs ->
  rounded_top d fineness r Xs = Some x -> rounded d x (expected_top r Xs).
Proof.
  intros Laws Rising. unfold rounded_top. destruct (greatest_above (flat_map (map fst) Xs)) as [Sign Top].
  set (top := fold_right _ _ _) in *.
  set (bits := (fineness + _)%nat). clearbody bits. destruct growth eqn:Growth; intros [= <-].
  apply (growth_sound _ bits _ Xs) with (done := []) in Growth; rewrite ?Q2R_0, ?app_nil_r in *; auto;
    [|lra|].
  - rewrite shortfall_to_0 in Growth by assumption. rewrite (top_and_shortfall r Xs top); auto.
    + to_R. rewrite <- INR_IZR_INZ. destruct d; simpl in *; lra.
    + apply Forall_forall. intros X Member v p Atom%(in_map fst). apply Top, in_flat_map. eauto.
  - split; [now rewrite map_length, seq_length|]. intros i Known.
    change (0%Z :: map ?f (seq 1 r)) with (map f (seq 0 (S r))). rewrite nth_map_seq by lia.
    replace (fixed bits _) with (INR i * fixed bits (one bits))
      by (unfold fixed; rewrite mult_IZR, INR_IZR_INZ; lra). to_R. destruct d; simpl; lra.
Qed.
