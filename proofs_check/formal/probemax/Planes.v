(** The lines of all strips add up to a plane: a constant, plus a gain for each free variable. *)
From Exactstoch Require Export probemax.Lines probemax.Gains.

(** * Sums of the lines below a level, in logarithmic time *)

(** The least and the greatest [from] of the lines in a tree, and their summed slopes and intercepts. *)
Inductive tree := Nil | Tree (least greatest : Z) (summed : Z * Z) (left right : tree).

Definition add (a b : Z * Z) : Z * Z := (fst a + fst b, snd a + snd b)%Z.
Definition leaf (l : line) : tree := Tree (from l) (from l) (slope_of l, intercept l) Nil Nil.
Definition join (t u : tree) : tree :=
  match t, u with
  | Tree a b x _ _, Tree c d y _ _ => Tree (Z.min a c) (Z.max b d) (add x y) t u
  | Nil, _ => u
  | _, Nil => t
  end.

Fixpoint sum_below (x : Z) (t : tree) : Z * Z :=
  match t with
  | Nil => (0, 0)
  | Tree least greatest summed left' right' =>
      if greatest <? x then summed
      else if x <=? least then (0, 0) else add (sum_below x left') (sum_below x right')
  end%Z.

Lemma sum_below_join x t u : (forall a b s l r, t = Tree a b s l r \/ u = Tree a b s l r -> a <= b)%Z ->
  sum_below x (join t u) = add (sum_below x t) (sum_below x u).
Proof.
  intros Spans. destruct t as [|a b s l r], u as [|c d s' l' r']; try reflexivity.
  1, 2: unfold add; cbn [join]; change (sum_below x Nil) with (0, 0)%Z; cbn [fst snd];
    rewrite ?Z.add_0_r; apply surjective_pairing.
  pose proof (Spans _ _ _ _ _ (or_introl eq_refl)). pose proof (Spans _ _ _ _ _ (or_intror eq_refl)).
  cbn [join sum_below].
  destruct (Z.ltb_spec (Z.max b d) x), (Z.leb_spec x (Z.min a c)); try reflexivity;
    destruct (Z.ltb_spec b x), (Z.ltb_spec d x), (Z.leb_spec x a), (Z.leb_spec x c); reflexivity || lia.
Qed.

Definition direct_sum (x : Z) (ls : list line) : Z * Z :=
  fold_right (fun l => add (if (from l <? x)%Z then (slope_of l, intercept l) else (0, 0)%Z)) (0, 0)%Z ls.

Lemma sum_below_lines x ls : sum_below x (joined leaf join Nil ls) = direct_sum x ls.
Proof.
  apply (joined_ind _ _ _ (fun ls t =>
    sum_below x t = direct_sum x ls /\ forall a b s l r, t = Tree a b s l r -> a <= b)%Z).
  - easy.
  - intros l. split; [|intros * [= <- <- _ _ _]; lia]. simpl. unfold add.
    destruct (from l <? x)%Z, (x <=? from l)%Z; simpl; f_equal; lia.
  - intros l l' t u [T SpanT] [U SpanU]. split.
    + rewrite sum_below_join, T, U by (intros * []; eauto). clear.
      induction l as [|a l IH]; simpl; [|rewrite <- IH]; unfold add; simpl;
        [symmetry; apply surjective_pairing|f_equal; lia].
    + destruct t, u; simpl; eauto. intros * [= <- <- _ _ _]. specialize (SpanT _ _ _ _ _ eq_refl). lia.
Qed.

(** * A variable's gain: each of its steps is charged the lines between its level and the one before *)

Section Gain.
(** What a variable with a given reach takes off two summed coefficients. *)
Variable cost : Z -> Z -> Z -> Z.
Hypothesis Never : forall a b, cost 0 a b = 0%Z.
Hypothesis Additive : forall r a b c d, (cost r (a + c) (b + d) = cost r a b + cost r c d)%Z.

Fixpoint gain_by (lines : tree) (before : Z * Z) (steps : list step) : Z :=
  match steps with
  | [] => 0
  | s :: higher =>
      let here := sum_below (level s) lines in
      cost (reach s) (fst here - fst before) (snd here - snd before) + gain_by lines here higher
  end%Z.

Lemma gain_by_lines bits unit ls steps : forall previous, in_order unit previous steps = true ->
  fixed bits (gain_by (joined leaf join Nil ls) (direct_sum previous ls) steps) =
  sum (fun l => if (from l <? previous)%Z then 0
                else fixed bits (cost (reach_past (from l) steps) (slope_of l) (intercept l))) ls.
Proof.
  induction steps as [|s higher IH]; intros previous.
  { intros _. cbn [gain_by reach_past]. rewrite fixed_0.
    induction ls as [|l ls IH]; simpl; [|rewrite Never, fixed_0; destruct (from l <? previous)%Z]; lra. }
  intros [[[Order _] _] Rest%IH]%in_order_cons. cbn [gain_by reach_past].
  rewrite sum_below_lines, fixed_add, Rest. clear IH Rest.
  pose proof (f_equal (fixed bits) (Additive (reach s) 0 0 0 0)) as Zero. rewrite fixed_add in Zero.
  induction ls as [|l ls IH]; [simpl in *; lra|].
  cbn [direct_sum fold_right sum add fst snd]. fold (direct_sum (level s) ls) (direct_sum previous ls).
  rewrite <- IH.
  destruct (Z.ltb_spec (from l) (level s)), (Z.ltb_spec (from l) previous); try lia; cbn [fst snd];
    rewrite ?Z.add_add_simpl_l_l, ?Z.add_0_l, <- ?Z.add_sub_assoc, ?Additive, ?fixed_add; lra.
Qed.

End Gain.

Lemma charge_additive bits r a b c d :
  (charge bits r (a + c) (b + d) = charge bits r a b + charge bits r c d)%Z.
Proof. unfold charge. destruct (r =? 0)%Z, (r <? one bits)%Z; ring. Qed.

(** * The plane at a point *)

Section Plane.
Variables (bits : nat) (top : Q).
Let steps (v : variable) : list step := steps_of (bits, top, v).

(** The cuts of a free variable. Going down, its share of y or z changes at each of its levels. *)
Fixpoint cuts (share : Z) (steps : list step) : list event :=
  let part r := if (share =? 0)%Z then (0, 0)%Z else (charge bits r share 0, charge bits r 0 share) in
  match steps with
  | [] => []
  | s :: higher =>
      let new := part (reach s) in
      let old := part match higher with next :: _ => reach next | [] => 0%Z end in
      {| height_of := level s; below := one bits; over := one bits;
         cut := Some (fst new - fst old, snd new - snd old)%Z |}
      :: cuts share higher
  end.

Definition all_cuts (point : list nat) (free : list variable) : list event :=
  {| height_of := 0; below := 0; over := 0; cut := Some (0, 0)%Z |}
  :: flat_map (fun a => cuts (Z.of_nat (fst a)) (steps (snd a))) (combine point free).
Definition all_falls (taken : list variable) : list event :=
  flat_map (fun v => falls (one bits) (steps v)) taken.
Definition strips (point : list nat) (n : node) : list strip :=
  sweep (one bits) (one bits) 0 (0, 0)%Z (sort goes_first (all_falls (taken n) ++ all_cuts point (free n))).

Definition well_rounded (v : variable) : bool := at_most top v && in_order (one bits) 0 (steps v).

Lemma cuts_harmless point free : forallb well_rounded free = true ->
  Forall (in_range (one bits)) (all_cuts point free) /\ forall l, ratios_past l (all_cuts point free) = 1.
Proof.
  intros Rounded. pose proof (one_pos bits).
  assert (Cuts : Forall (fun e => in_range (one bits) e /\ below e = over e) (all_cuts point free)).
  { constructor; [unfold in_range; simpl; lia|]. apply Forall_flat_map, Forall_forall.
    intros [share v] Free%in_combine_r.
    eapply forallb_forall, andb_prop in Rounded as [_ Order]; [|exact Free]. cbn [fst snd]. revert Order.
    generalize (Z.le_refl 0). generalize 0%Z at 2 3.
    induction (steps v) as [|s higher IH]; intros previous Sign; [constructor|].
    intros [Range Rest]%in_order_cons.
    constructor; [unfold in_range; simpl; lia|apply (IH (level s)); [lia|assumption]]. }
  split; [now apply Forall_and_inv in Cuts|]. intros l.
  induction Cuts as [|e rest [_ Same] _ IH]; [reflexivity|].
  simpl. unfold ratio. rewrite IH, Same, Z.ltb_irrefl. destruct (l <? _)%Z; ring.
Qed.

Lemma falls_below_taken taken : 0 < top -> Forall lawful taken -> forallb well_rounded taken = true ->
  Forall (in_range (one bits)) (all_falls taken) /\
  forall l, (0 <= l)%Z -> ratios_past l (all_falls taken) <= none_passes taken (fixed bits l * top).
Proof.
  intros Top. induction 1 as [|v taken Law _ IH]; [split; [constructor|intros; apply Rle_refl]|].
  intros [[_ Order]%andb_prop [Ranges Ratios]%IH]%andb_prop.
  pose proof (falls_in_range _ _ _ (Z.le_refl 0) Order).
  split; [now apply Forall_app|]. intros l Sign. simpl. rewrite ratios_app.
  apply Rmult_le_compat; eauto using ratios_nonneg.
  eapply Rle_trans; [exact (falls_ratios _ _ _ _ Order)|now apply reach_past_enough].
Qed.

Theorem strips_sound point n chosen : 0 < top -> Forall lawful (taken n) -> Forall lawful chosen ->
  forallb well_rounded (taken n) = true -> forallb well_rounded (free n) = true ->
  Forall (fun s => 0 <= bottom s /\ 0 <= area s)%Z (strips point n) /\
  top * sum (fun s => fixed (bits + bits) (area s) * none_passes chosen (fixed bits (bottom s) * top))
            (strips point n)
    <= shortfall (taken n ++ chosen) 0 top.
Proof.
  intros Top Taken Chosen [Falls Ratios]%falls_below_taken [Cuts Ones]%(cuts_harmless point); auto.
  pose proof (proj2 (Forall_app _ _ _) (conj Falls Cuts)) as Ranges. rewrite (sort_perm goes_first) in Ranges.
  split; [now apply (sweep_strips (one bits))|]. pose proof (one_pos bits).
  eapply Rle_trans; [apply (sweep_sound bits top (taken n)); auto; try lia|to_R; rewrite Rmult_1_l; lra].
  - apply sort_falling. intros e f. unfold goes_first.
    destruct (Z.eqb_spec (height_of e) (height_of f)) as [->|].
    + destruct (if (_ =? _)%Z then _ else _); lra.
    + destruct (Z.ltb_spec (height_of f) (height_of e)); apply IZR_le; lia.
  - revert Ranges. apply Forall_impl. intros e [[_ High] _]. now apply IZR_le.
  - intros l Sign.
    rewrite <- (ratios_perm _ _ _ (sort_perm _ _)), ratios_app, Ones, fixed_one, Rmult_1_l, Rmult_1_r. auto.
Qed.

(** Gains count top / 2^(3 bits). The allowance is what the bound leaves them, after the plane's constant. *)
Definition plane (bound : Q) (point : list nat) (n : node) : (variable -> Q) * Q :=
  let ls := map (line_of bits) (strips point n) in
  let lines := joined leaf join Nil ls in
  let start := direct_sum 0 ls in
  let intercepts := fold_right (fun l => Z.add (intercept l)) 0%Z ls in
  (memo (fun v => inject_Z (gain_by (charge bits) lines start (steps v))),
   inject_Z (of_Q Down (bits + bits + bits) (bound * / top - 1) + lengthen intercepts bits)).

Theorem plane_separates (bound : Q) point n : 0 < top ->
  forallb well_rounded (taken n) = true -> forallb well_rounded (free n) = true ->
  separates {| values_kept := 1; ceiling := bound |} n (fst (plane bound point n))
    (snd (plane bound point n)).
Proof.
  intros Top RoundedTaken RoundedFree chosen others Beats. pose proof (chosen_lawful _ _ _ _ Beats) as Chosen.
  destruct Beats as [_ Taken _ Splits _ Above].
  destruct (strips_sound point n chosen) as [Signs Shortfall]; auto.
  assert (Rounded : forall v, In v chosen -> well_rounded v = true).
  { intros v Held. eapply forallb_forall; [exact RoundedFree|]. rewrite <- Splits.
    now apply in_or_app; left. }
  unfold worth in Above. cbn [values_kept ceiling] in Above.
  rewrite expected_top_1, (worth_shortfall top) in Above; [|now apply Forall_app| |lra].
  2: rewrite forallb_forall in *; intros v [Member%RoundedTaken|Member%Rounded]%in_app_or;
    now apply andb_prop in Member.
  unfold plane, memo. cbn [fst snd]. set (ls := map _ (strips point n)).
  set (real := fixed (bits + bits + bits)).
  set (gain := fun v => gain_by (charge bits) (joined leaf join Nil ls) (direct_sum 0 ls) (steps v)).
  set (intercepts := fold_right _ _ ls).
  assert (Lines : fixed (bits + bits) intercepts - sum (fun v => real (gain v)) chosen <=
    sum (fun s => fixed (bits + bits) (area s) * none_passes chosen (fixed bits (bottom s) * top))
        (strips point n)).
  { erewrite sum_ext by (intros v [_ Order]%Rounded%andb_prop;
      exact (gain_by_lines (charge bits) (fun _ _ => eq_refl) (charge_additive bits) _ _ ls _ _ Order)).
    rewrite sum_swap. unfold intercepts, ls. clear - Signs Top Chosen Rounded.
    induction Signs as [|s rest [Bottom Area] _ IH]; cbn [map sum fold_right]; [to_R; lra|].
    destruct (line_supports bits s Area) as [-> Supports]. rewrite (proj2 (Z.ltb_ge _ _) Bottom), fixed_add.
    apply (line_below _ _ _ (fixed bits (bottom s) * top) (fun v => reach_past (bottom s) (steps v)) chosen)
      in Supports; auto using fixed_nonneg; [lra|].
    rewrite Forall_forall in *. intros v Held. split; [|apply reach_past_enough; auto].
    apply Rounded, andb_prop in Held as [_ Order].
    now apply (reach_past_range _ _ _ (Z.lt_le_incl _ _ (one_pos bits)) _ Order). }
  pose proof (Rinv_0_lt_compat _ (two_pow_pos (bits + bits + bits))) as Unit.
  apply Rmult_lt_reg_l with (1 := Unit).
  rewrite <- sum_scale, (sum_ext _ (fun v => real (gain v))) by (intros; to_R; apply Rmult_comm).
  rewrite Q2R_inject_Z, Rmult_comm. change (IZR ?a * / _) with (real a). unfold real at 1.
  rewrite fixed_add, fixed_lengthen.
  pose proof (of_Q_rounded Down (bits + bits + bits) (bound * / top - 1)) as Allowance. simpl in Allowance.
  rewrite Q2R_minus, Q2R_mult, Q2R_inv, Q2R_1 in Allowance
    by (intros Zero%Qeq_eqR; rewrite Q2R_0 in Zero; lra).
  set (lost := sum _ (strips point n)) in *. enough (bound * / top < 1 - lost) by lra.
  apply Rmult_lt_reg_l with (1 := Top). replace (top * (bound * / top)) with (Q2R bound) by (field; lra). lra.
Qed.

End Plane.
