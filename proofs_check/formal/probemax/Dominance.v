(** X dominates Y from s up if E[(X - t)+] >= E[(Y - t)+] for all t >= s. If r taken variables are sure to
    reach s, then putting X in place of Y loses nothing. *)
From Exactstoch Require Export common.Tails probemax.Nodes.

Definition dominates (s : R) (X Y : law) : Prop := forall t, s <= t -> excess Y t <= excess X t.

(** * It is enough to compare at s and at the values of X *)

Definition check_dominates (s : Q) (X Y : law) : bool :=
  let of_X := tails X in
  let of_Y := tails Y in
  forallb (fun c => qleb (excess_from of_Y c) (excess_from of_X c)) (s :: filter (qltb s) (map fst X)).

(** The excess of X is linear between its values, and 0 after them. So it lies above a falling line if it
    does at those values. *)
Lemma above_line a b t X : 0 <= b -> rising X -> forall s, s <= t -> a - b * s <= excess X s ->
  (forall v : Q, In v (map fst X) -> s < v -> a - b * v <= excess X v) -> a - b * t <= excess X t.
Proof.
  intros Falls. induction X as [|[v p] X IH]; intros Rising s Later AtStart AtValues.
  { unfold excess, E in *. simpl in *. nra. }
  destruct (Rle_dec v t).
  - rewrite excess_below by assumption.
    apply IH with (Rmax s v); [apply (StronglySorted_inv Rising)|by_cases| |].
    + rewrite <- (excess_below v p) by apply Rmax_r. unfold Rmax. destruct Rle_dec as [[|<-]|]; auto.
      apply AtValues; simpl; auto.
    + intros w Value Higher. apply Rmax_Rlt in Higher as [].
      rewrite <- (excess_below v p) by lra. apply AtValues; [now right|assumption].
  - specialize (AtValues v (or_introl eq_refl) ltac:(lra)). rewrite excess_above in * by (assumption || lra).
    destruct (Rle_dec b (hit (first_of (tails ((v, p) :: X))))); nra.
Qed.

(** The excess of Y is convex: at each t it touches a falling line that lies below it. *)
Lemma touching_line Y t :
  is_law Y -> exists a b, 0 <= b /\ excess Y t = a - b * t /\ forall u, a - b * u <= excess Y u.
Proof.
  intros Law. set (beyond := fun x => if Rle_dec x t then 0 else 1).
  assert (Line : forall u, E Y (fun x => beyond x * x) - E Y beyond * u = E Y (fun x => beyond x * (x - u))).
  { intros u. rewrite Rmult_comm, <- E_scale, <- E_minus. apply E_ext. intros. ring. }
  exists (E Y (fun x => beyond x * x)), (E Y beyond). repeat split; [| |intros u]; rewrite ?Line;
    [apply E_at_least|apply E_ext|apply E_le]; auto; intros; unfold beyond; by_cases.
Qed.

Theorem check_dominates_sound s (v w : variable) :
  lawful v -> lawful w -> check_dominates s (snd v) (snd w) = true -> dominates s (snd v) (snd w).
Proof.
  intros [_ RisingX] [Law RisingY] Check t Later. unfold check_dominates in Check.
  rewrite forallb_forall in Check.
  destruct (touching_line _ t Law) as (a & b & Falls & -> & Below).
  assert (At : forall c, In c (s :: filter (qltb s) (map fst (snd v))) -> a - b * c <= excess (snd v) c).
  { intros c Compared%Check%qleb_true. rewrite !Q2R_excess_from in Compared by assumption.
    specialize (Below c). lra. }
  apply above_line with s; auto using in_eq. intros x Value Higher. apply At. right. apply filter_In.
  split; [assumption|]. destruct (qltb_spec s x); [reflexivity|lra].
Qed.

(** * The level that the taken variables are sure to reach *)

Definition least_value (X : law) : Q := fst (hd (0%Q, 0%Q) X).

(** The r-th largest of the least values, or 0. Only the count that follows the sort matters to the proof. *)
Definition sure_level (r : nat) (taken : list variable) : Q :=
  let leasts := map (fun v => least_value (snd v)) taken in
  let s := nth (pred r) (sort (fun a b => qleb b a) leasts) 0%Q in
  if r <=? length (filter (qleb s) leasts) then s else 0%Q.

Lemma least_value_least X x p : rising X -> In (x, p) X -> least_value X <= x.
Proof.
  intros [|a rest _ Higher]; [easy|]. rewrite Forall_forall in Higher. unfold least_value.
  intros [->|?%Higher]; simpl in *; lra.
Qed.

Lemma sure_level_reached i taken more xs : Forall lawful taken -> outcome (map snd (taken ++ more)) xs ->
  sure_level (S i) taken <= kth i xs.
Proof.
  intros Laws Outcome. unfold sure_level. set (s := nth _ _ _). clearbody s.
  pose proof (kth_nonneg i xs) as Sign.
  destruct (Nat.leb_spec (S i) (length (filter (qleb s) (map (fun v => least_value (snd v)) taken))))
    as [Many|];
    [|now to_R].
  apply Rnot_lt_le. intros Less. pose proof (proj1 (kth_passing _ xs Sign i) (Rle_refl _)) as Few.
  enough (length (filter (qleb s) (map (fun v => least_value (snd v)) taken)) <= passing (kth i xs) xs)%nat
    by lia.
  revert Less. generalize (kth i xs). intros t Less. clear - Laws Outcome Less. revert xs Outcome.
  induction Laws as [|v taken [_ Rising] _ IH]; intros xs Outcome; [simpl; lia|].
  inversion Outcome as [|? ? ? ? (x & p & Least & ->) Rest]; subst. apply IH in Rest.
  apply least_value_least in Least; [|assumption]. simpl.
  destruct (qleb_spec s (least_value (snd v))), Rle_dec; simpl; lia || lra.
Qed.

Theorem exchange r taken rest v w : Forall lawful taken -> Forall lawful rest -> lawful v -> lawful w ->
  dominates (sure_level r taken) (snd v) (snd w) -> worth r (taken ++ w :: rest)
    <= worth r (taken ++ v :: rest).
Proof.
  intros Taken Rest LawV LawW Dominates. rewrite <- !(worth_perm _ _ _ (Permutation_middle _ _ _)).
  assert (Laws : Forall lawful (taken ++ rest)) by now apply Forall_app.
  destruct r as [|i]; [rewrite !worth_0; auto; lra|]. rewrite !worth_adds by assumption.
  apply Rplus_le_compat_l, expectation_le; [now apply laws_of|]. eauto using sure_level_reached.
Qed.
