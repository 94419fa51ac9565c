(** The law of how many variables pass each level, and the expected sum of the r largest, exactly.

    Going down past a value, one variable's trial is undone and a likelier one is made in its place. The
    probabilities are integers over one denominator. Each division is tested, so none needs a proof. *)
From Exactstoch Require Export common.Trials common.ExpectedMax.

(** At the value [at_value], the chance [before / whole] becomes [now / whole]. *)
Record change := { at_value : Q; whole : Z; before : Z; now : Z }.

Definition common_multiple (X : law) : Z := fold_right (fun atom => Z.lcm (QDen (snd atom))) 1%Z X.

(** The changes of a variable, and its total probability in parts of w. *)
Fixpoint changes_of (w : Z) (X : law) : list change * Z :=
  match X with
  | [] => ([], 0%Z)
  | (v, p) :: higher =>
      let (cs, above) := changes_of w higher in
      let reached := (above + Qnum p * w / QDen p)%Z in
      ({| at_value := v; whole := w; before := above; now := reached |} :: cs, reached)
  end.
Definition all_changes (Xs : list law) : list change :=
  sort (fun c d => qleb (at_value d) (at_value c)) (flat_map (fun X =>
    fst (changes_of (common_multiple X) X)) Xs).

(** A list holds the entries 1, 2, ... of a sequence. *)
Definition entry (l : list Z) (i : nat) : R := IZR (nth i (0%Z :: l) 0%Z).

Fixpoint exchanged (c : change) (old_last new_last : Z) (ways : list Z) : option (list Z) :=
  match ways with
  | [] => Some []
  | old :: more =>
      let x := (whole c - now c) * old + now c * old_last - before c * new_last in
      let (new, remainder) := Z.div_eucl x (whole c - before c) in
      if remainder =? 0 then option_map (cons new) (exchanged c old new more) else None
  end%Z.

(** For each change, its value and the sequence just below that value. *)
Fixpoint sweep_down (ways : list Z) (cs : list change) : option (list (Q * list Z)) :=
  match cs with
  | [] => Some []
  | c :: lower =>
      if (0 <=? before c)%Z && (before c <? whole c)%Z then
        match exchanged c 0 0 ways with
        | Some next => option_map (cons (at_value c, next)) (sweep_down next lower)
        | None => None
        end
      else None
  end.

Definition old_chance (c : change) : R := IZR (before c) / IZR (whole c).
Definition new_chance (c : change) : R := IZR (now c) / IZR (whole c).

Lemma exchanged_sound c : (0 <= before c < whole c)%Z -> forall ways a b next, exchanged c a b ways =
  Some next ->
  length next = length ways /\ forall i, (i < length ways)%nat ->
  trial (old_chance c) (fun j => IZR (nth j (b :: next) 0%Z)) (S i) =
  trial (new_chance c) (fun j => IZR (nth j (a :: ways) 0%Z)) (S i).
Proof.
  intros Range. induction ways as [|old more IH]; intros a b next; cbn [exchanged]; [now intros [= <-]|].
  set (x := (_ - _ * b)%Z). pose proof (Z.div_eucl_eq x (whole c - before c) ltac:(lia)) as Division.
  destruct (Z.div_eucl _ _) as [new remainder], (Z.eqb_spec remainder 0) as [->|]; [|easy].
  destruct (exchanged c old new more) as [rest|] eqn:Rest; intros [= <-]. apply IH in Rest as [Length Rest].
  split; [simpl; congruence|]. intros [|i] Below; [|apply Rest; simpl in Below; lia].
  apply (f_equal IZR) in Division. unfold x in Division. repeat rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR in
    Division.
  assert (IZR (whole c) <> 0) by (apply not_0_IZR; lia). unfold trial, old_chance, new_chance. simpl.
  apply Rmult_eq_reg_l with (IZR (whole c)); [|assumption]. field_simplify; auto. lra.
Qed.

(** The sequence at the level x. *)
Fixpoint ways_at (x : R) (ways : list Z) (steps : list (Q * list Z)) : list Z :=
  match steps with [] => ways | (v, next) :: lower => if Rle_dec v x then ways else ways_at x next lower end.
Definition passed (x : R) : list change -> list change :=
  filter (fun c => if Rle_dec (at_value c) x then false else true).

Lemma after_agree ps g h r : (forall i, (i <= r)%nat -> g i = h i) ->
  forall i, (i <= r)%nat -> after ps g i = after ps h i.
Proof. intros Same. induction ps as [|p ps IH]; intros; [auto|]. rewrite !after_cons, !IH by lia. ring. Qed.

Lemma sweep_down_sound x cs : falling (fun c => at_value c) cs -> forall ways steps, sweep_down ways cs =
  Some steps ->
  map fst steps = map at_value cs /\ length (ways_at x ways steps) = length ways /\
  Forall (fun p => p < 1) (map old_chance (passed x cs)) /\ forall i, (i <= length ways)%nat ->
  after (map old_chance (passed x cs)) (entry (ways_at x ways steps)) i =
  after (map new_chance (passed x cs)) (entry ways) i.
Proof.
  induction 1 as [|c lower _ IH Lower]; intros ways steps; cbn [sweep_down]; [intros [= <-]; simpl; auto|].
  destruct (_ && _) eqn:Range; [|easy]. rewrite andb_true_iff, Z.leb_le, Z.ltb_lt in Range.
  destruct (exchanged _ _ _ _) as [next|] eqn:Next; [|easy].
  apply exchanged_sound in Next as [Length Next]; auto.
  destruct (sweep_down next lower) as [later|] eqn:Later; intros [= <-].
  apply IH in Later as (Values & Same & Unsure & Later). split; [simpl; congruence|].
  cbn [ways_at passed filter]. fold (passed x lower). destruct Rle_dec.
  { unfold passed. rewrite filter_none; [simpl; auto|]. rewrite Forall_forall in Lower. intros d ?%Lower.
    destruct Rle_dec; [easy|lra]. }
  split; [congruence|]. split.
  { constructor; [|assumption]. destruct Range as [?%IZR_le ?%IZR_lt]. unfold old_chance.
    apply Rmult_lt_reg_r with (IZR (whole c)); [|field_simplify]; lra. }
  rewrite Length in Later. intros i Below. cbn [map].
  change (after (?p :: ?ps) ?g) with (after [p] (after ps g)).
  rewrite (after_agree [_] _ _ _ Later), !(after_comm [_]) by assumption.
  apply after_agree with (length ways); [|assumption].
  intros [|j] Small; [unfold entry; simpl; unfold trial; simpl; ring|now apply Next].
Qed.

Definition is_multiple (w : Z) (X : law) : Prop := Forall (fun atom : Q * Q => (QDen (snd atom) | w)%Z) X.

Lemma common_multiple_sound X : (0 < common_multiple X)%Z /\ is_multiple (common_multiple X) X.
Proof.
  induction X as [|[v p] X [Positive IH]]; [split; [easy|constructor]|]. cbn [common_multiple fold_right snd].
  fold (common_multiple X). split.
  - pose proof (Z.lcm_nonneg (QDen p) (common_multiple X)).
    pose proof (Z.lcm_eq_0 (QDen p) (common_multiple X)). lia.
  - constructor; [apply Z.divide_lcm_l|]. revert IH. apply Forall_impl. intros a Divides.
    apply (Z.divide_trans _ _ _ Divides), Z.divide_lcm_r.
Qed.

Lemma changes_values w X : map at_value (fst (changes_of w X)) = map fst X.
Proof. induction X as [|[v p] X IH]; simpl; [|destruct (changes_of w X); simpl in *]; congruence. Qed.

(** A variable's changes add up to its trial. *)
Lemma changes_telescope x w X g : (0 < w)%Z -> is_multiple w X -> rising X ->
  IZR (snd (changes_of w X)) / IZR w = E X (fun _ => 1) /\
  let cs := passed x (fst (changes_of w X)) in
  after (map new_chance cs) g = after (map old_chance cs) (after [tail_at x X] g).
Proof.
  intros Positive%IZR_lt. induction 1 as [|[v p] X [m Multiple] _ IH]; intros Rising.
  { split; [unfold E; simpl; lra|]. symmetry. exact (after_never [] g). }
  apply StronglySorted_inv in Rising as [[Total Later]%IH Higher]. cbn [changes_of snd] in *.
  destruct (changes_of w X) as [cs above]. cbn [fst snd] in *.
  assert (Reached : IZR (above + Qnum p * w / QDen p) / IZR w = p + E X (fun _ => 1)).
  { rewrite <- Total. rewrite Multiple at 1. rewrite Z.mul_assoc, Z.div_mul, plus_IZR, mult_IZR by easy.
    rewrite Multiple, mult_IZR in *. unfold Q2R. field. nra. }
  split; [rewrite Reached; unfold E; simpl; lra|]. cbn [passed filter at_value]. fold (passed x cs).
  change (tail_at x (_ :: X)) with (p * beyond x v + tail_at x X). unfold beyond.
  destruct Rle_dec; [now rewrite Rmult_0_r, Rplus_0_l|].
  assert (All : tail_at x X = E X (fun _ => 1)).
  { rewrite Forall_forall in Higher. apply E_ext. intros u q Above%Higher. unfold beyond. simpl in *.
    by_cases. }
  cbn [map]. unfold new_chance at 1, old_chance at 1. cbn [now before whole].
  rewrite Reached, Total, Rmult_1_r.
  change (after (?a :: map ?f ?l) ?h) with (after [a] (after (map f l) h)). rewrite Later, All.
  now rewrite !(after_comm [_] (map _ _)), (after_comm [_] [_]).
Qed.

Theorem ways_at_sound Xs ways steps x : Forall rising Xs -> sweep_down ways (all_changes Xs) = Some steps ->
  length (ways_at x ways steps) = length ways /\
  forall i, (i <= length ways)%nat -> entry (ways_at x ways steps) i = after (tails_at x Xs) (entry ways) i.
Proof.
  intros Rising Sweep. apply (sweep_down_sound x) in Sweep as (_ & Length & Unsure & Same).
  2: apply sort_falling; intros c d; destruct (qleb_spec (at_value d) (at_value c)); lra.
  split; [assumption|]. apply (after_cancels _ _ _ _ Unsure); [now rewrite after_0|]. intros i Range.
  rewrite Same by assumption. clear - Rising. apply equal_f. unfold all_changes, passed.
  rewrite <- !(after_perm _ _ _ (Permutation_map _ (filter_perm _ _ _ (sort_perm _ _)))).
  generalize (entry ways). induction Rising as [|X Xs Own _ IH]; intros g; [reflexivity|].
  cbn [flat_map]. rewrite filter_app, !map_app, !after_app, IH. destruct (common_multiple_sound X).
  rewrite (proj2 (changes_telescope x _ X _ H H0 Own)). f_equal. apply (after_comm [_]).
Qed.

Lemma steps_values Xs ways steps : sweep_down ways (all_changes Xs) = Some steps ->
  falling Q2R (map fst steps) /\ Permutation (map fst steps) (flat_map (map fst) Xs).
Proof.
  assert (Falling : falling (fun c => at_value c) (all_changes Xs)).
  { apply sort_falling. intros c d. destruct (qleb_spec (at_value d) (at_value c)); lra. }
  intros [-> _]%(sweep_down_sound 0); [|assumption]. split.
  - induction Falling; constructor; [assumption|now apply Forall_map].
  - unfold all_changes. rewrite <- sort_perm. clear. induction Xs as [|X Xs IH]; [constructor|]. simpl.
    now rewrite map_app, changes_values, IH.
Qed.

Definition outcomes (Xs : list law) : Z := joined common_multiple Z.mul 1%Z Xs.

Lemma outcomes_positive Xs : (0 < outcomes Xs)%Z.
Proof. apply (joined_ind _ _ _ (fun _ z => 0 < z)%Z); [easy|apply common_multiple_sound|nia]. Qed.

(** * The expected sum *)

(** The integral, from 0 up to [above], of entry r of the sequences. *)
Fixpoint area_under (r : nat) (above : Q) (ways : list Z) (steps : list (Q * list Z)) : Q :=
  let height := inject_Z (nth r (0%Z :: ways) 0%Z) in
  match steps with
  | (v, next) :: lower =>
      if qltb 0 v then qadd (qmul (qsub above v) height) (area_under r v next lower) else qmul above height
  | [] => qmul above height
  end.

Lemma area_under_sound r Xs total : Forall is_law Xs -> forall steps, falling Q2R (map fst steps) ->
  forall (above : Q) ways, 0 <= above -> Forall (fun v : Q => v <= above) (map fst steps) ->
  (forall X v p, In X Xs -> In (v, p) X -> In v (map fst steps) \/ above <= v) ->
  (forall x, x < above -> entry (ways_at x ways steps) r = total * after (tails_at x Xs) INR r) ->
  Q2R (area_under r above ways steps) = total * shortfall_to r Xs above.
Proof.
  intros Laws. assert (Piece : forall low high h, 0 <= low <= high -> Forall (none_between low high) Xs ->
    (low < high -> h = total * after (tails_at low Xs) INR r) ->
    (high - low) * h + total * shortfall_to r Xs low = total * shortfall_to r Xs high).
  { intros low high h Order Gap Height. destruct (shortfall_grows r Xs low high Laws Order) as [Least Most].
    rewrite <- (Rle_antisym _ _ Least (Most Gap)). destruct Order as [_ [->%Height| ->]]; ring. }
  induction steps as [|[v next] lower IH]; intros Falling above ways Sign Below Values Ways; cbn [area_under].
  { rewrite <- (Piece 0 above (entry ways r)), shortfall_to_0; auto;
      [unfold entry; to_R; ring|lra| |apply Ways].
    apply Forall_forall. intros X Member v p Atom. now destruct (Values X v p); auto. }
  apply StronglySorted_inv in Falling as [Falling Lower]. apply Forall_inv in Below. cbn [fst ways_at] in *.
  assert (Gap : forall low, v <= low -> Forall (none_between low above) Xs).
  { intros low Order. rewrite Forall_forall in *. intros X Member u p Atom.
    destruct (Values X u p Member Atom) as [[<-|?%Lower]|]; simpl; lra. }
  assert (Height : forall low, v <= low -> low < above ->
    entry ways r = total * after (tails_at low Xs) INR r).
  { intros low Order <-%Ways. now destruct Rle_dec. }
  destruct (qltb_spec 0 v) as [Positive|Zero]; rewrite Q2R_0 in *.
  - rewrite <- (Piece v above (entry ways r)); auto using Rle_refl; [|lra]. to_R. rewrite IH; auto; [lra|..].
    + intros X u p Member Atom. destruct (Values X u p Member Atom) as [[<-|]|]; auto; right; simpl; lra.
    + intros x Less. rewrite <- Ways by lra. destruct Rle_dec; [lra|easy].
  - rewrite <- (Piece 0 above (entry ways r)), shortfall_to_0; auto; [unfold entry; to_R; ring|lra].
Qed.

Definition top_by_sweep (r : nat) (Xs : list law) : option Q :=
  let total := outcomes Xs in
  let ways := map (fun i => total * Z.of_nat i)%Z (seq 1 r) in
  let top := fold_right qmax 0%Q (flat_map (map fst) Xs) in
  option_map (fun steps =>
    qsub (qmul (inject_Z (Z.of_nat r)) top) (qdiv (area_under r top ways steps) (inject_Z total)))
             (sweep_down ways (all_changes Xs)).

Lemma greatest_above vs : 0 <= fold_right qmax 0%Q vs /\ forall v, In v vs -> v <= fold_right qmax 0%Q vs.
Proof.
  induction vs as [|w vs [Sign IH]]; simpl; to_R; (split; [by_cases|]); [easy|]. intros v [->|?%IH]; by_cases.
Qed.

Lemma top_by_sweep_sound r Xs value : Forall is_law Xs -> Forall rising Xs ->
  top_by_sweep r Xs = Some value -> Q2R value = expected_top r Xs.
Proof.
  intros Laws Rising. unfold top_by_sweep. destruct (greatest_above (flat_map (map fst) Xs)) as [Sign Top].
  set (top := fold_right _ _ _) in *. set (ways := map _ (seq 1 r)).
  destruct (sweep_down _ _) as [steps|] eqn:Sweep; intros [= <-].
  destruct (steps_values _ _ _ Sweep) as [Falling Values].
  assert (Listed : forall X v p, In X Xs -> In (v, p) X -> In v (flat_map (map fst) Xs)).
  { intros X v p Member Atom%(in_map fst). apply in_flat_map. eauto. }
  pose proof (IZR_lt _ _ (outcomes_positive Xs)). to_R.
  rewrite (area_under_sound r Xs (IZR (outcomes Xs))), (top_and_shortfall r Xs top), <- INR_IZR_INZ; auto.
  - field. lra.
  - apply Forall_forall. eauto.
  - rewrite Values. now apply Forall_forall.
  - intros. left. rewrite Values. eauto.
  - intros x _. destruct (ways_at_sound _ _ _ x Rising Sweep) as [_ ->];
      [|unfold ways; now rewrite map_length, seq_length].
    rewrite <- after_scale. apply after_agree with r; [|easy]. intros i Range. unfold entry, ways.
    rewrite <- (Z.mul_0_r (outcomes Xs)) at 1.
    change (_ :: map ?f (seq 1 r)) with (map f (seq 0 (S r))).
    now rewrite nth_map_seq, mult_IZR, <- INR_IZR_INZ by lia.
Qed.

(** [None] would mean that a division left a remainder, which never happens. *)
Definition qexpected_top (r : nat) (Xs : list law) : option Q :=
  option_map reduce (if r =? 1 then Some (qexpected_max Xs) else top_by_sweep r Xs).

Theorem qexpected_top_sound r Xs value : Forall is_law Xs -> Forall rising Xs ->
  qexpected_top r Xs = Some value -> Q2R value = expected_top r Xs.
Proof.
  intros Laws Rising. unfold qexpected_top. destruct (Nat.eqb_spec r 1) as [->|].
  - intros [= <-]. now rewrite Q2R_reduce, expected_top_1, Q2R_qexpected_max.
  - destruct (top_by_sweep r Xs) eqn:Sweep; intros [= <-]. rewrite Q2R_reduce. now apply top_by_sweep_sound.
Qed.
