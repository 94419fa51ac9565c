(** The terms of all strips add up to a plane: a constant, plus a gain for each free variable. *)
From Exactstoch Require Export top_r.Bands top_r.Anchors.

Record band_entry := { band_start : nat; band_cap : Q; band_hazard : Z }.
Record anchors_entry := { anchors_start : nat; low_tail : Q; middle_tail : Q; slope_pairs :
  list (nat * nat) }.
Record plane_step := { bits_of : nat; point_of : list nat; bands_of : list band_entry; anchors_of :
  list anchors_entry }.

(** * Hints: the weights of the point's tails, summed at each level from low up to high. They need no
    proof. *)

Definition row_sums (bits : nat) (k : kind) (low high : Z) (shared : list (nat * list step)) : Z -> Z * Z :=
  let fix spans (share previous : Z) (steps : list step) : list line :=
    match steps with
    | [] => []
    | s :: higher =>
        if (level s <=? low) || (high <=? previous) then spans share (level s) higher else
        let w := weights bits k (reach s) in
        Build_line previous (share * fst w) (share * snd w)
        :: Build_line (level s) (- share * fst w) (- share * snd w) :: spans share (level s) higher
    end%Z in
  let changes := flat_map (fun '(share, steps) => if share =? 0 then []
    else spans (Z.of_nat share) 0%Z steps) shared in
  let summed := joined leaf join Nil (sort (fun a b => from a <=? from b)%Z changes) in
  fun l => let (y, z) := sum_below (l + 1) summed in (shorten Down y share_bits, shorten Down z share_bits).

(** * Gains: the terms of one kind share a tree of sums *)

Definition same_kind (k k' : kind) : {k = k'} + {k <> k'}.
Proof. decide equality; apply Z.eq_dec. Defined.

Fixpoint file_under (k : kind) (l : line) (groups : list (kind * list line)) : list (kind * list line) :=
  match groups with
  | [] => [(k, [l])]
  | (k', ls) :: others => if same_kind k k' then (k, l :: ls) :: others else (k', ls) :: file_under k l others
  end.

Definition by_kind (terms : list (Z * term)) : list (kind * list line) :=
  fold_right (fun '(l, t) => file_under (kind_of t) (Build_line l (first_slope t) (second_slope t))) [] terms.

Definition gains (bits : nat) (terms : list (Z * term)) : list step -> Z :=
  let trees := map (fun '(k, ls) => (k, joined leaf join Nil ls, direct_sum 0 ls)) (by_kind terms) in
  fun steps => fold_right (fun '(k, lines, start) =>
    Z.add (gain_by (cost bits k) lines start steps)) 0%Z trees.

Lemma gains_sum bits unit terms steps : in_order (one bits) 0 steps = true ->
  Forall (fun a => 0 <= fst a)%Z terms ->
  fixed unit (gains bits terms steps) =
  sum (fun '(l, t) =>
    fixed unit (cost bits (kind_of t) (reach_past l steps) (first_slope t) (second_slope t))) terms.
Proof.
  intros Order Levels.
  set (f := fun k l => if (from l <? 0)%Z then 0
    else fixed unit (cost bits k (reach_past (from l) steps) (slope_of l) (intercept l))).
  transitivity (sum (fun '(k, ls) => sum (f k) ls) (by_kind terms)).
  - unfold gains. induction (by_kind terms) as [|[k ls] others IH]; [apply fixed_0|].
    cbn [map fold_right sum].
    rewrite fixed_add, IH. f_equal. apply gain_by_lines with (one bits); [| |assumption]; intros;
      rewrite !cost_eq; [reflexivity|].
    destruct (_ =? _)%Z; ring.
  - induction Levels as [|[l t] terms Level%Z.ltb_ge _ IH]; [reflexivity|]. cbn [by_kind fold_right sum].
    fold (by_kind terms).
    rewrite <- IH. clear IH. simpl in Level.
    induction (by_kind terms) as [|[k ls] others IH]; cbn [file_under];
      [|destruct same_kind as [<-|]]; cbn [sum]; rewrite ?IH; unfold f; cbn [from slope_of intercept];
        rewrite ?Level; lra.
Qed.

(** * Each strip's term *)

Fixpoint all_given {A} (l : list (option A)) : option (list A) :=
  match l with [] => Some [] | Some a :: rest => option_map (cons a) (all_given rest) | None :: _ => None end.

Lemma all_given_in {A} (l : list (option A)) a : forall items, all_given l = Some items -> In a items ->
  In (Some a) l.
Proof.
  induction l as [|[b|] l IH]; simpl; intros items; [now intros [= <-]| |easy].
  destruct (all_given l); intros [= <-] [->|]; eauto.
Qed.

Record stretch := { first_strip : nat; stretch_foot : Z; slopes_at : map_to (nat * nat);
                    term_by : Z -> list Z -> nat * nat -> term }.

Section Terms.
Variables (bits r slots : nat) (free : list (list step)) (point : list nat) (ss : list strip).

Definition bands (entries : list band_entry) : option (list band) :=
  all_given (map (fun '(e, next) =>
    match nth_error ss (band_start e) with
    | Some s =>
        let high := match nth_error ss next with Some above => foot above | None => one bits end in
        make_band bits r slots free s (band_cap e) (band_hazard e)
          (row_sums bits (Hazard (band_hazard e)) (foot s) high (combine point free))
    | None => None
    end) (combine entries (tl (map band_start entries) ++ [length ss]))).

Definition stretches (entries : list anchors_entry) : option (list stretch) :=
  all_given (map (fun e =>
    let low := of_Q Down bits (low_tail e) in
    let middle := of_Q Down bits (middle_tail e) in
    match nth_error ss (anchors_start e) with
    | Some s =>
        let top := fold_right Z.max middle (tails_past (foot s) free) in
        if (0 <=? low)%Z && (low <=? middle)%Z && (top <=? one bits)%Z
        then Some {| first_strip := anchors_start e; stretch_foot := foot s; slopes_at :=
          table_of (slope_pairs e);
                     term_by := anchored_term bits low middle (intercepts bits r slots low middle top) |}
        else None
    | None => None
    end) entries).

(** Both lists come from the top down. Without anchors, a strip takes the term that is higher at the point. *)
Definition term_of (mean_at : Z -> Z * Z) (bs : list band) (xs : list stretch) (number : nat) (s : strip) :
  term :=
  let width := (head s - foot s)%Z in
  let unanchored (_ : unit) :=
    let at_most := running (area s) in
    let short := running at_most in
    let mean := fst (mean_at (foot s)) in
    let plain := jensen_term bits r at_most short mean in
    match find (fun b => band_foot b <=? foot s)%Z bs with
    | Some b =>
        let (y, z) := loads b (foot s) in
        if (z <? one bits)%Z && (0 <? item at_most r)%Z then
          let t := binomial_term bits r b width at_most short (y * one bits / (one bits - z)) in
          if (base plain * one bits - first_slope plain * mean <? base t * (one bits - z)
            - first_slope t * y)%Z then t else plain
        else plain
    | None => plain
    end in
  match find (fun x => stretch_foot x <=? foot s)%Z xs with
  | Some x => match get (slopes_at x) (number - first_strip x) with
              | Some slopes => term_by x width (area s) slopes
              | None => unanchored tt
              end
  | None => unanchored tt
  end.

Variables (top : Q) (taken : list law) (chosen others : list (list step)).
Hypotheses (Top : 0 < top) (Taken : Forall is_law taken) (Measured : Forall (measured bits r top taken) ss).
Hypotheses (Splits : Permutation (chosen ++ others) free) (Fits : (length chosen <= slots)%nat).
Hypothesis Falls : forall steps, In steps free -> reaches_fall (one bits) steps = true.

Theorem term_under mean_at es bs fs xs number s : bands es = Some bs -> stretches fs = Some xs -> In s ss ->
  lies_under bits r (mass bits top taken (foot s) (head s)) (tails_past (foot s) chosen)
    (term_of mean_at (reverse bs) (reverse xs) number s).
Proof.
  intros Bands Stretches Member. pose proof (proj1 (Forall_forall _ _) Measured) as All.
  destruct (All s Member) as [Order _ Area].
  pose proof (fun l l' steps => chosen_falls bits free chosen others Splits Falls l l' steps) as Chosen.
  assert (Tails : Forall (fun z => 0 <= z <= one bits)%Z (tails_past (foot s) chosen)).
  { apply Forall_map, Forall_forall. intros steps ?%(Chosen _ _ _ (Z.le_refl (foot s))). lia. }
  unfold term_of. cbv zeta. set (unanchored := match find _ (reverse bs) with Some _ => _ | None => _ end).
  assert (Unanchored : lies_under bits r (mass bits top taken (foot s) (head s))
    (tails_past (foot s) chosen) unanchored).
  { unfold unanchored. pose proof (jensen_under _ _ _ _ _ _ Area Tails (fst (mean_at (foot s)))).
    destruct (find _ (reverse bs)) as [b|] eqn:Band; [|assumption].
    destruct (loads b _) as [y z], (_ && _); [|assumption].
    destruct (_ <? _)%Z; [|assumption]. apply binomial_under; auto using mass_nonneg.
    apply find_some in Band as [Band Lower%Z.leb_le]. rewrite reverse_rev, <- in_rev in Band.
    apply (all_given_in _ _ _ Bands), in_map_iff in Band as ([e next] & Made & _).
    destruct (nth_error ss (band_start e)) eqn:First; [|easy]. apply nth_error_In, All in First.
    eapply make_band_sound; eassumption. }
  clearbody unanchored. destruct (find _ (reverse xs)) as [x|] eqn:Stretch; [|assumption].
  destruct (get _ _) as [slopes|]; [|assumption].
  apply find_some in Stretch as [Stretch Lower%Z.leb_le]. rewrite reverse_rev, <- in_rev in Stretch.
  apply (all_given_in _ _ _ Stretches), in_map_iff in Stretch as (e & Made & _). cbv zeta in Made.
  destruct (nth_error ss (anchors_start e)) as [first|]; [|easy]. destruct (_ && _) eqn:Test; [|easy].
  injection Made as <-.
  assert (Greatest : forall least zs, (least <= fold_right Z.max least zs /\ forall z, In z zs ->
    z <= fold_right Z.max least zs)%Z).
  { clear. induction zs as [|y zs [? IH]]; simpl; (split; [lia|]); [easy|]. intros z [|?%IH]; lia. }
  destruct (Greatest (of_Q Down bits (middle_tail e)) (tails_past (foot first) free)) as [? Most].
  apply anchored_under; auto; try lia; [|unfold tails_past; now rewrite map_length].
  apply Forall_map, Forall_forall. intros steps Held. pose proof (Chosen _ _ _ Lower Held).
  cbn [stretch_foot] in *.
  enough (In steps free) as ?%(in_map (reach_past (foot first)))%Most by lia. rewrite <- Splits.
  auto using in_or_app.
Qed.

End Terms.

(** * The plane *)

Fixpoint rises_from (least : nat) (l : list nat) : bool :=
  match l with [] => true | a :: rest => (least <=? a) && rises_from a rest end.

(** The format's limits. No proof needs them. *)
Definition in_format (p : plane_step) (strips : nat) : bool :=
  let starts := map band_start (bands_of p) in
  let edges e := [anchors_start e; S (anchors_start e); anchors_start e + length (slope_pairs e)]%nat in
  (length starts <=? 32) && (length (anchors_of p) <=? 32) && (hd 0%nat starts =? 0) &&
  rises_from 0 (flat_map (fun s => [s; S s]) starts ++ [strips]) &&
  rises_from 0 (flat_map edges (anchors_of p) ++ [strips]) &&
  forallb (fun e => qleb (low_tail e) (middle_tail e) && qleb (middle_tail e) 1 &&
    forallb (fun '(u, v) => Z.of_nat (Nat.max u v) <=? one share_bits)%Z (slope_pairs e)) (anchors_of p).

Definition top_plane (top : Q) (bound : aim) (p : plane_step) (n : node) : option ((variable -> Q) * Q) :=
  let bits := bits_of p in
  let r := values_kept bound in
  let steps v := steps_of (bits, top, v) in
  if may_touch bits top (point_of p) n && forallb (reaches_fall (one bits)) (map steps (free n)) then
    let own := map steps (free n) in
    match strips bits r top (map snd (taken n)) (0%Z :: flat_map (map level) own) with
    | Some ss =>
        if in_format p (length ss) then
          match bands bits r (slots n) own (point_of p) ss (bands_of p),
            stretches bits r (slots n) own ss (anchors_of p) with
          | Some bs, Some xs =>
              let choose := term_of bits r (row_sums bits Jensen 0 (one bits) (combine (point_of p) own))
                (reverse bs) (reverse xs) in
              let terms := map (fun '(number, s) => (foot s, choose number s)) (numbered ss) in
              let gain := gains bits terms in
              let bases := fold_right (fun a => Z.add (base (snd a))) 0%Z terms in
              Some (memo (fun v => inject_Z (gain (steps v))),
                    inject_Z (of_Q Down (bits + bits + bits) (qsub (qdiv (ceiling bound) top)
                      (inject_Z (Z.of_nat r))) + lengthen bases bits))
          | _, _ => None
          end
        else None
    | None => None
    end
  else None.

Theorem top_plane_separates top bound p n plane : top_plane top bound p n = Some plane ->
  separates bound n (fst plane) (snd plane).
Proof.
  unfold top_plane, memo. generalize (bits_of p). intros bits. set (r := values_kept bound).
  set (steps := fun v => steps_of (bits, top, v)).
  destruct (_ && _) eqn:Test; [|easy].
  apply andb_prop in Test as [(Top & RoundedTaken & RoundedFree)%may_touch_sound Falls].
  destruct (strips _ _ _ _ _) as [ss|] eqn:Strips; [|easy]. destruct (in_format _ _); [|easy].
  destruct (bands _ _ _ _ _ _ _) as [bs|] eqn:Bands; [|easy].
  destruct (stretches _ _ _ _ _ _) as [xs|] eqn:Stretches; [|easy].
  generalize (row_sums bits Jensen 0 (one bits) (combine (point_of p) (map steps (free n)))). intros mean_at.
  set (terms := map _ (numbered ss)). set (bases := fold_right _ _ terms). intros [= <-] chosen others Beats.
  cbn [fst snd].
  pose proof (chosen_lawful _ _ _ _ Beats) as Lawful.
  destruct Beats as [_ [Taken Rising]%laws_of _ Splits Fits Above].
  destruct (laws_of _ Lawful) as [Chosen _]. rewrite forallb_forall in *.
  assert (Rounded : forall v, In v chosen -> well_rounded bits top v = true).
  { intros v Held. apply RoundedFree. rewrite <- Splits. auto using in_or_app. }
  apply (strips_sound _ _ _ _ Top Taken _ Chosen) in Strips as [Measured Shortfall]; [|assumption].
  rewrite (worth_perm _ _ _ (Permutation_app_comm _ _)) in Above. unfold worth in Above.
  rewrite (top_and_shortfall _ _ top) in Above; [|rewrite map_app; now apply Forall_app|lra|].
  2:{ apply Forall_map, Forall_forall. intros v Member y q Atom.
      apply in_app_or in Member as [[Values _]%Rounded%andb_prop|[Values _]%RoundedTaken%andb_prop];
        eapply forallb_forall in Values; try exact Atom; now apply qleb_true. }
  rewrite map_app in Above. fold r in Above. set (real := fixed (bits + bits + bits)).
  set (lost := sum _ ss) in Shortfall.
  assert (Lines : fixed (bits + bits) bases - sum (fun v => real (gains bits terms (steps v))) chosen
    <= lost).
  { rewrite Forall_forall in Lawful. erewrite sum_ext.
    2:{ intros v [_ Order]%Rounded%andb_prop. apply gains_sum; [exact Order|].
        apply Forall_map, Forall_forall.
        intros [number s] Member%in_combine_r. eapply Forall_forall in Measured; [apply Measured|assumption].
        }
    rewrite sum_swap. unfold lost. rewrite <- (numbered_items ss) at 1. unfold bases, terms.
    assert (Members : forall a, In a (numbered ss) -> In (snd a) ss) by now intros [] ?%in_combine_r.
    induction (numbered ss) as [|[number s] rest IH]; cbn [map sum fold_right snd]; [to_R; lra|].
    specialize (IH (fun a Later => Members a (in_cons _ _ _ Later))). specialize (Members _ (in_eq _ _)).
    cbn [snd] in Members.
    pose proof (Permutation_map steps Splits) as Own. rewrite map_app in Own.
    pose proof (term_under _ _ _ _ _ _ _ _ _ _ Top Taken Measured Own ltac:(rewrite map_length;
      exact Fits) Falls
      mean_at _ _ _ _ number s Bands Stretches Members) as Under.
    unfold lies_under, tails_past in Under. rewrite !sum_map in Under. rewrite fixed_add.
    enough (after (map (fixed bits) (map (reach_past (foot s)) (map steps chosen)))
      (sums (sums (mass bits top (map snd (taken n)) (foot s) (head s)))) r
      <= strip_shortfall bits r top (map snd (taken n)) (map snd chosen) (foot s) (head s))
        by (unfold steps in *; cbv zeta in IH; lra).
    apply after_likelier; [|reflexivity|now apply sums_nonneg, mass_nonneg].
    eapply Forall_forall in Measured as [[Sign _] _ _]; [|exact Members]. clear - Top Sign Lawful Rounded.
    induction chosen as [|v chosen IH]; constructor; [|apply IH; auto using in_cons].
    specialize (Lawful v (in_eq _ _)). destruct (andb_prop _ _ (Rounded v (in_eq _ _))) as [_ Order].
    pose proof (reach_past_enough bits top v _ Top Sign Lawful) as Enough.
    pose proof (fixed_chance _ _ (reach_past_range _ (foot s) _ (Z.lt_le_incl _ _ (one_pos bits)) _ Order)).
    pose proof (tail_falls (snd v) _ _ (proj1 Lawful) (Rle_refl (real_level bits top (foot s)))).
    unfold cdf, tail_at, real_level, steps in *. lra. }
  pose proof (Rinv_0_lt_compat _ (two_pow_pos (bits + bits + bits))) as Unit.
  apply Rmult_lt_reg_l with (1 := Unit).
  rewrite <- sum_scale, (sum_ext _ (fun v => real (gains bits terms (steps v))))
    by (intros; to_R; apply Rmult_comm).
  rewrite Q2R_inject_Z, Rmult_comm. change (IZR ?a * / _) with (real a). unfold real at 1.
  rewrite fixed_add, fixed_lengthen.
  set (limit := qsub _ _). pose proof (of_Q_rounded Down (bits + bits + bits) limit) as Allowance.
  enough (limit < - lost) by (unfold rounded in Allowance; lra). unfold limit. to_R. rewrite <- INR_IZR_INZ.
  apply Rmult_lt_reg_l with (1 := Top). replace (top * (_ - _)) with (ceiling bound - INR r * top)
    by (field; lra).
  unfold variable in *. lra.
Qed.
