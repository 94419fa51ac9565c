(** X dominates Y from s up if E[(X - t)+] >= E[(Y - t)+] for all t >= s. If the taken variables are sure to
    reach s, then putting X in place of Y loses nothing. *)
From Exactstoch Require Export common.Tails probemax.Nodes.

Definition dominates (s : R) (X Y : law) : Prop := forall t, s <= t -> excess Y t <= excess X t.

(** * It is enough to compare at s and at the values of X *)

Fixpoint excess_from (ts : list upper_tail) (c : Q) : Q :=
  match ts with
  | [] => 0
  | t :: higher => if qleb (start t) c then excess_from higher c else total t - hit t * c
  end.

Lemma Q2R_excess_from X c : rising X -> Q2R (excess_from (tails X) c) = excess X c.
Proof.
  induction X as [|[v p] X IH]; intros Rising; [apply Q2R_0|].
  pose proof (excess_above v p X c Rising) as Above.
  cbn [tails excess_from start first_of hd] in *. destruct (qleb_spec v c).
  - rewrite excess_below by assumption. apply IH, (StronglySorted_inv Rising).
  - rewrite Above by lra. now rewrite Q2R_minus, Q2R_mult.
Qed.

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
Definition sure_level (taken : list variable) : Q :=
  fold_right (fun v => qmax (least_value (snd v))) 0%Q taken.

Lemma least_value_least X x p : rising X -> In (x, p) X -> least_value X <= x.
Proof.
  intros [|a rest _ Higher]; [easy|]. rewrite Forall_forall in Higher. unfold least_value.
  intros [->|?%Higher]; simpl in *; lra.
Qed.

Lemma worth_from_sure_level taken more : Forall lawful taken -> forall c, 0 <= c ->
  worth (taken ++ more) c = worth (taken ++ more) (Rmax c (sure_level taken)).
Proof.
  unfold worth.
  induction 1 as [|v taken [_ Rising] _ IH]; intros c Sign; simpl; to_R; [now rewrite Rmax_left|].
  apply E_ext. intros x p Least%least_value_least; [|assumption].
  rewrite (IH (Rmax c x)), (IH (Rmax (Rmax c _) x)) by (rewrite !Rmax_Rle; lra).
  f_equal. apply Rle_antisym; repeat apply Rmax_lub; rewrite !Rmax_Rle; lra.
Qed.

Theorem exchange taken rest v w : Forall lawful taken -> Forall lawful rest -> lawful v -> lawful w ->
  dominates (sure_level taken) (snd v) (snd w) ->
    worth (taken ++ w :: rest) 0 <= worth (taken ++ v :: rest) 0.
Proof.
  intros Taken Rest LawV LawW Dominates. rewrite !(worth_from_sure_level taken _ Taken 0) by lra.
  rewrite !(worth_perm _ _ (Permutation_app_head taken (Permutation_cons_append rest _))), !app_assoc.
  apply worth_with; [now apply Forall_app|]. intros t Later. rewrite !worth_one by assumption.
  apply Rplus_le_compat_l, Dominates, (Rle_trans _ _ _ (Rmax_r 0 _) Later).
Qed.
