(** The checker of prophets who take several values. Its rules are those of docs/certificates/multi.md. *)
From Exactstoch Require Export prophets_multi.Enclosure.
From Exactstoch Require Export prophets_multi.Sellers prophets_multi.Table prophets_multi.Shares.

Inductive argument := Recursion | ProphetGets | Level (level : Q).

(** * The plain instance's optimum and prophet *)

Definition first_copy (Ys : list law) : nat -> nat :=
  let law_at := get_or [] (table_of Ys) in
  let all := seq 0 (length Ys) in
  fun i => match find (fun j => same_law (law_at j) (law_at i)) all with Some j => j | None => i end.

(** A denominator for all of a variable's chances and partial means. *)
Definition width (Y : law) : positive :=
  Z.to_pos (fold_right (fun '(v, p) => Z.lcm (Z.lcm (QDen p) (QDen (reduce (v * p))))) 1%Z Y).

Definition best_worth (Ys : list law) : arrival -> list nat -> nat -> Q :=
  let known := get_or (width [], tails []) (table_of (map (fun Y => (width Y, tails Y)) Ys)) in
  let look i _ a b :=
    match known i with
    | (_, []) => 0%Q
    | (w, ts) =>
        let lost := given_up a b in
        let taken := first_of (tails_above lost ts) in long_look w (total taken) (hit taken) lost b
    end in
  table_worth look (first_copy Ys).

Lemma excess_from_above ts c :
  let taken := first_of (tails_above c ts) in total taken - hit taken * c = excess_from ts c.
Proof. induction ts as [|t ts IH]; simpl; [|destruct qleb; [exact IH|]]; simpl; to_R; lra. Qed.

Lemma best_worth_sound Ys a l u : Forall is_law Ys -> Forall rising Ys ->
  Q2R (best_worth Ys a l u) = worth_by (best_look Ys) a (length l) l u.
Proof.
  intros Laws Rising. apply table_worth_sound.
  - intros i spare x y. rewrite get_or_table, (map_nth (fun Y => (width Y, tails Y)) Ys []). unfold best_look.
    destruct (nth_in_or_default i Ys []) as [Member| ->]; [|apply Q2R_0]. rewrite Forall_forall in *.
    unfold law in *. set (Y := nth i Ys []) in *. destruct (tails Y) eqn:Tails.
    { destruct Y as [|[]]; [|easy]. apply Q2R_0. }
    rewrite <- Tails. cbv zeta. rewrite Q2R_long_look, excess_from_above, Q2R_excess_from by auto.
    rewrite <- (E_const Y y) at 1 by auto. unfold excess. rewrite <- E_plus. apply E_ext. intros. to_R.
    by_cases.
  - intros i. unfold first_copy. destruct find eqn:Found; [|easy].
    apply find_some in Found as [_ Same%same_law_sound].
    rewrite !get_or_table in Same. unfold best_look. unfold law in *. now rewrite Same.
Qed.

(** Whether x is the prophet's value, or lies beyond it in the direction d. The exact value is the last
    resort. *)
Definition beyond_prophet (exact : unit -> option Q) (Ys : list law) (r : nat) (d : direction) (x : Q) :
  bool :=
  let test (known : option Q) :=
    match known, d with Some p, Down => qleb x p | Some p, Up => qleb p x | None, _ => false end in
  test (rounded_top d (96 + Z.to_nat (Z.min (Z.log2 (QDen x)) 4096)) r Ys) || test (exact tt).

Lemma beyond_prophet_sound Ys r d x : Forall is_law Ys -> Forall rising Ys ->
  beyond_prophet (fun _ => qexpected_top r Ys) Ys r d x = true -> rounded d x (expected_top r Ys).
Proof.
  intros Laws Rising [Test|Test]%orb_prop.
  - destruct rounded_top eqn:Known; [|easy]. apply rounded_top_sound in Known; auto.
    destruct d; simpl in *; to_R; lra.
  - destruct qexpected_top eqn:Known; [|easy]. apply qexpected_top_sound in Known; auto.
    destruct d; simpl in *; to_R; lra.
Qed.

Definition check_prophet (known : unit ->
  option Q) (r : nat) (Ys : list law) (exact : option Q) (bounds : option (Q * Q)) : bool :=
  match exact with
  | Some q => match known tt with Some p => qeqb p q | None => false end &&
    if_given bounds (fun '(low, high) => qleb low q && qleb q high)
  | None => if_given bounds (fun '(low, high) => beyond_prophet known Ys r Down low &&
    beyond_prophet known Ys r Up high)
  end.

Lemma check_prophet_sound r Ys exact bounds : Forall is_law Ys -> Forall rising Ys ->
  check_prophet (fun _ => qexpected_top r Ys) r Ys exact bounds = true ->
    says (expected_top r Ys) exact bounds.
Proof.
  intros Laws Rising. destruct exact as [q|]; cbn [check_prophet].
  - destruct qexpected_top eqn:Known; [|easy]. apply qexpected_top_sound in Known as <-; auto.
    intros [->%qeqb_true Bounds]%andb_prop.
    split; [congruence|]. intros ? ? ->. simpl in Bounds. now to_R.
  - intros Bounds. split; [easy|]. intros ? ? ->.
    now apply andb_prop in Bounds as [?%beyond_prophet_sound ?%beyond_prophet_sound].
Qed.

Lemma units_capped Ys units : Forall is_law Ys ->
  expected_top (Nat.min units (length Ys)) Ys = expected_top units Ys.
Proof. intros Laws. apply Nat.min_case_strong; [easy|]. intros. now apply expected_top_all. Qed.

Section Units.
Variables (t : terms) (origin : Q) (Xs : list law) (units : nat) (a : arrival).
Notation s := (sense_wanted t).
Notation n := (length Xs).
Notation Ys := (map (reflected t origin false) Xs).

(** * Rows of thresholds *)

Definition taken_part (X : law) (level : option Q) : Q * Q :=
  let taken v := match level with Some l => qleb (qmerit s l) (qmerit s v) | None => false end in
  (reduce (qE X (fun v => if taken v then qlead t origin 1 v else 0%Q)),
    reduce (qE X (fun v => if taken v then 1%Q else 0%Q))).

Lemma taken_part_sound X level x y : is_law X ->
  E X (fun v => if good_for s v level then lead t origin 1 v + x else y) =
  fst (taken_part X level) + (snd (taken_part X level) * x + (1 - snd (taken_part X level)) * y).
Proof.
  intros [_ Total]. rewrite <- Total at 1. clear Total. unfold taken_part, qE, E. cbn [fst snd]. to_R.
  induction X as [|[v p] X IH]; simpl; [lra|]. rewrite IH.
  destruct level as [l|]; simpl;
    [unfold as_good; destruct (qleb_spec (qmerit s l) (qmerit s v)) as [Order|Order]; revert Order;
    destruct Rle_dec|]; to_R; lra.
Qed.

(** A variable that does not exist never comes. It is given a sure value, so that every index has a law. *)
Definition rows_worth (rows : list (list (option Q))) (how : arrival) (l : list nat) : Q :=
  let law_at := get_or [(0, 1)%Q] (table_of Xs) in
  let row_at := get_or [] (table_of rows) in
  let known := memo (fun '(i, level) => taken_part (law_at i) level) in
  let part i spare := known (i, threshold_in (row_at i) spare) in
  if match how with AtRandom => forallb (fun row => length row <=? 1) rows | _ => false end
  then shares_worth (fun i => fst (part i 0%nat)) (fun i => snd (part i 0%nat)) l units
  else
    let width_at := memo (fun i => width (reflected t origin false (law_at i))) in
    let look i spare x y := let (gain, p) := part i spare in long_look (width_at i) gain p (given_up x y) y in
    table_worth look (fun i => i) how l units.

Lemma rows_worth_sound rows how l : Forall is_law Xs -> coming n n l ->
  Q2R (rows_worth rows how l) = worth_by (row_look t origin Xs rows) how n l units.
Proof.
  intros Laws Coming.
  pose (part i spare := taken_part (nth i Xs [(0, 1)%Q]) (threshold_in (nth i rows []) spare)).
  pose (look i spare x y := fst (part i spare) + (snd (part i spare) * x + (1 - snd (part i spare)) * y)).
  rewrite (worth_ext _ look how n n); [|intros i Known spare x y; unfold look, part;
    rewrite (nth_indep Xs _ []) by assumption; now apply taken_part_sound, nth_is_law|assumption].
  destruct Coming as [<- _]. unfold rows_worth, memo.
  destruct (match how with AtRandom => _ | _ => _ end) eqn:Single.
  - destruct how; try easy. rewrite shares_worth_sound. symmetry. apply worth_by_shares; [|easy].
    intros i spare x y. rewrite !get_or_table.
    unfold look, part. replace (threshold_in (nth i rows []) spare) with (threshold_in (nth i rows []) 0);
      [reflexivity|].
    destruct (nth_in_or_default i rows []) as [Row| ->]; [|now destruct spare].
    eapply forallb_forall in Single; [|exact Row].
    now destruct (nth i rows []) as [|? []], spare as [|[]].
  - apply table_worth_sound; [|easy]. intros i spare x y. rewrite !get_or_table. unfold look, part.
    destruct taken_part. simpl. to_R. ring.
Qed.

(** * Results *)

Definition check_units (exact : option Q) (bounds : option (Q * Q)) (r : result unit_policy)
  (proof : argument) : verdict :=
  let laws := Ys in
  let best := memo (fun order => best_worth laws (fst (turn Xs a order)) (snd (turn Xs a order)) units) in
  let places (Zs : list law) := Nat.min units (length Zs) in
  let top := memo (fun Zs => qexpected_top (places Zs) Zs) in
  let evaluate '(order, rows) :=
    Some match rows with Some rows =>
      rows_worth rows (unchosen (fst (turn Xs a order))) (snd (turn Xs a order)) | None => best order end in
  let check_bound bound :=
    match proof with
    | Recursion => qleb (best None) bound
    | ProphetGets => beyond_prophet (fun _ => top laws) laws (places laws) Up bound
    | Level l => qleb 0 l &&
      qleb (qadd (qmul (inject_Z (Z.of_nat units)) l) (qsum (fun Y => qexcess Y l) laws)) bound
    end in
  require check_laws_under t origin Xs && forallb check_law laws else BadInstance;
  require check_foresight t origin (fun Zs =>
    check_prophet (fun _ => top Zs) (places Zs) Zs) Xs units exact bounds else WrongDetail;
  check_reflected t origin units (fun x => if is_policy t Xs units a x then Some x else None)
    (check_maximum evaluate check_bound) r.

Theorem check_units_sound exact bounds r proof : check_units exact bounds r proof = Proved ->
  under t (fun s F => true_units s F false Xs units a r /\ true_foresight s F Xs units exact bounds).
Proof.
  unfold check_units, memo.
  intros [[[[Laws _]%check_laws_sound Origin]%andb_prop [Images Rising]%check_laws_sound]%andb_prop
    [Prophet Result]%required]%required.
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _. split.
  2:{ revert Prophet. apply check_foresight_sound; auto. intros Zs e b ? ?.
      rewrite <- units_capped by assumption. now apply check_prophet_sound. }
  eapply units_reflect; eauto; cbv beta; intros [order rows] x';
    destruct (is_policy t Xs units a (order, rows)) eqn:Is; try easy.
  intros v b [= <-] [(w & [= <-] & <-) Bound]%check_bracket.
  apply is_policy_allowed, (turn_allowed t origin Xs units) in Is as [Coming _]. split.
  { destruct rows; symmetry; [now apply rows_worth_sound|]. rewrite best_worth_sound by assumption.
    cbn [fst] in Coming. now rewrite (proj1 Coming). }
  assert (Below : worth_by (best_look Ys) a n (seq 0 n) units <= expected_top units Ys).
  { rewrite <- (map_nth_seq [] Ys) at 2. rewrite map_length. apply below_prophet; [assumption|].
    rewrite map_length. apply coming_all. }
  clear - Images Rising Below Bound. unfold policy_worth. cbn [turn fst snd]. destruct proof as [| |l].
  - to_R. rewrite best_worth_sound in Bound by assumption. simpl in Bound. now rewrite seq_length in Bound.
  - apply beyond_prophet_sound in Bound; auto. rewrite units_capped in Bound by assumption. simpl in Bound.
    lra.
  - to_R. rewrite <- INR_IZR_INZ, (sum_ext _ (fun Y => excess Y l)) in * by (intros; now to_R).
    pose proof (prophet_below_level Ys units l Images). lra.
Qed.

End Units.
