(** Regions: the sets of choices that the steps of a tree cover.

    A choice is worth top (1 - loss). Its loss is the integral over z / top of the probability that all
    chosen gambles above z miss. A region keeps a lower bound on the loss of each choice that it holds. *)
From Exactstoch Require Export prophets.Choices.

(** Intensities have so many [bits], and lengths along z / top so many bits of [precision]. *)
Record setting := { bits : nat; precision : nat; top : Q }.

(** A row is an open gamble and its width: the stretch of z from the next open prize up to its own, weighted
    by the probability that the fixed gambles above z miss. [settled] is the same for the stretch above all
    rows. *)
Definition row := (gamble * Z)%type.
Record region := { settled : Z; rows : list row; fixed_gambles : list gamble }.
Definition open (r : region) : list gamble := map fst (rows r).

Lemma gamble_eq_dec (g h : gamble) : {g = h} + {g <> h}.
Proof. repeat decide equality. Qed.

Section Choice.
Variables (s : setting) (chosen : list gamble).

Definition picked (g : gamble) : bool := if in_dec gamble_eq_dec g chosen then true else false.
Definition factor (g : gamble) : R := if picked g then miss g else 1.

Lemma picked_iff g : picked g = true <-> In g chosen.
Proof. unfold picked. now destruct in_dec. Qed.

Fixpoint loss (rs : list row) : R :=
  match rs with [] => 0 | (g, width) :: lower => factor g * (fixed (precision s) width + loss lower) end.
Definition true_loss : R := 1 - worth chosen / top s.

Definition valid_row (r : row) : Prop := valid (bits s) (fst r) /\ (0 <= snd r)%Z.

Record holds (r : region) : Prop := {
  rows_valid : Forall valid_row (rows r);
  fixed_valid : Forall (valid (bits s)) (fixed_gambles r);
  open_distinct : NoDup (open r);
  picks_open : forall g, In g (open r) -> exists h, In h (open r) /\ In h chosen /\ owner h = owner g;
  chosen_exactly : Permutation chosen (filter picked (open r) ++ fixed_gambles r);
  loses : fixed (precision s) (settled r) + loss (rows r) <= true_loss }.

Lemma chosen_present r : holds r -> incl chosen (open r ++ fixed_gambles r).
Proof. intros Holds g. rewrite (chosen_exactly r Holds), !in_app_iff, filter_In. tauto. Qed.

Lemma factor_nonneg g : valid (bits s) g -> 0 <= factor g.
Proof. intros []. unfold factor. destruct (picked g); lra. Qed.

Lemma loss_nonneg rs : Forall valid_row rs -> 0 <= loss rs.
Proof.
  induction 1 as [|[g w] rs [Valid%factor_nonneg Width%(fixed_nonneg (precision s))] _ IH]; simpl in *; nra.
Qed.

(** * The region of all choices *)

Definition next_prize (gs : list gamble) : Q := match gs with g :: _ => prize g | [] => 0 end.
Definition level (z : Q) : Z := of_Q Down (precision s) (Qmult z (/ top s)).

(** Rounding the two ends can widen a stretch, but by less than one unit. *)
Fixpoint first_rows (gs : list gamble) : list row :=
  match gs with
  | [] => []
  | g :: lower => (g, Z.max 0 (level (prize g) - (level (next_prize lower) + 1))) :: first_rows lower
  end.
Definition all_choices (gs : list gamble) : region :=
  {| settled := 0; rows := first_rows gs; fixed_gambles := [] |}.

Lemma first_rows_gambles gs : map fst (first_rows gs) = gs.
Proof. induction gs; simpl; congruence. Qed.

Lemma first_rows_valid gs : Forall (valid (bits s)) gs -> Forall valid_row (first_rows gs).
Proof. induction 1; simpl; constructor; auto. split; [assumption|apply Z.le_max_l]. Qed.

Lemma width_at_most (z z' : Q) : 0 < top s -> z' <= z ->
  top s * fixed (precision s) (Z.max 0 (level z - (level z' + 1))) <= z - z'.
Proof.
  intros Top Order. unfold level.
  pose proof (of_Q_rounded Down (precision s) (z * / top s)) as High.
  pose proof (of_Q_down_near (precision s) (z' * / top s)) as Low.
  rewrite Q2R_mult, Q2R_inv in High, Low by (intros Zero%Qeq_eqR; rewrite Q2R_0 in Zero; lra).
  rewrite fixed_max, fixed_sub, fixed_0. simpl in High. apply Rmax_case; [lra|].
  replace (z - z') with (top s * (z * / top s - z' * / top s)) by (field; lra). apply Rmult_le_compat_l; lra.
Qed.

Lemma first_rows_loss gs : 0 < top s -> Forall (valid (bits s)) gs -> falling (fun g => prize g) gs ->
  top s * loss (first_rows gs) <= next_prize gs - best_paid (map offer_of (filter picked gs)) 0.
Proof.
  intros Top Valid. induction 1 as [|g lower _ IH Lower]; [simpl; to_R; lra|].
  apply Forall_cons_iff in Valid as [[Miss Prize _ _ _] Rest%IH].
  assert (Next : next_prize lower <= prize g) by (destruct Lower; simpl; to_R; lra).
  pose proof (width_at_most _ _ Top Next). cbn [first_rows loss filter next_prize]. unfold factor.
  destruct (picked g); [|lra]. cbn [map]. rewrite (surjective_pairing (offer_of g)), best_paid_first.
  - fold (prize g) (miss g). rewrite Rmax_left by lra. nra.
  - rewrite Forall_map. exact (incl_Forall (incl_filter _ _) Lower).
Qed.

Theorem all_choices_holds gs : 0 < top s -> next_prize gs <= top s -> Forall (valid (bits s)) gs ->
  falling (fun g => prize g) gs -> NoDup gs -> is_choice gs chosen -> holds (all_choices gs).
Proof.
  intros Top Highest Valid Falling Distinct [Among AtLeast AtMost _].
  assert (Picks : Permutation chosen (filter picked gs)).
  { apply NoDup_Permutation; [now apply (NoDup_map_inv index)|now apply NoDup_filter|].
    intros g. rewrite filter_In, picked_iff. intuition. }
    split; unfold open; simpl; rewrite ?first_rows_gambles, ?app_nil_r; auto using first_rows_valid.
  - intros g (h & ? & ?)%AtLeast. eauto.
  - pose proof (first_rows_loss gs Top Valid Falling) as Loss.
    rewrite <- (best_paid_perm _ _ (Permutation_map offer_of Picks)) in Loss. fold (worth chosen) in Loss.
    apply Rmult_le_reg_l with (top s); [assumption|]. unfold true_loss. to_R.
    replace (top s * (1 - worth chosen / top s)) with (top s - worth chosen) by (field; lra). lra.
Qed.

End Choice.
