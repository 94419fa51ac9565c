(** The rule "table": the dynamic program over how many variables of each group of copies are unseen.

    Worths are integers that count 1 / [scale], and they round up. So each bounds its state's optimum
    whatever the scale is. With [scale_for], nothing is ever rounded. *)
From Exactstoch Require Export common.FixedPoint prophets.Orders common.Tails.

(** * Groups, and states in mixed radix *)

Definition group := (law * nat)%type.

Fixpoint add_to (gs : list group) (X : law) : list group :=
  match gs with
  | [] => [(X, 1%nat)]
  | (Y, n) :: others => if same_law X Y then (Y, S n) :: others else (Y, n) :: add_to others X
  end.
Definition groups (Xs : list law) : list group := fold_left add_to Xs [].

Fixpoint unseen (gs : list group) (state : nat) : list law :=
  match gs with [] => [] | (X, n) :: others => repeat X (state mod S n) ++ unseen others (state / S n) end.
Fixpoint full (gs : list group) : nat :=
  match gs with [] => 0 | (_, n) :: others => n + full others * S n end.

Lemma unseen_digits X n others digit higher : (digit <= n)%nat ->
  unseen ((X, n) :: others) (digit + higher * S n) = repeat X digit ++ unseen others higher.
Proof. intros. cbn [unseen]. now rewrite Nat.mod_add, Nat.div_add, Nat.mod_small, Nat.div_small by lia. Qed.

Lemma unseen_full Xs : Permutation (unseen (groups Xs) (full (groups Xs))) Xs.
Proof.
  assert (Add : forall gs X,
    Permutation (unseen (add_to gs X) (full (add_to gs X))) (X :: unseen gs (full gs))).
  { induction gs as [|[Y n] gs IH]; intros X; [reflexivity|]. cbn [add_to].
    destruct (same_law X Y) eqn:Same; cbn [full]; rewrite !unseen_digits by lia.
    - now apply same_law_sound in Same as ->.
    - rewrite IH. symmetry. apply Permutation_middle. }
  unfold groups. induction Xs as [|X Xs IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app. simpl. rewrite Add, IH. apply Permutation_cons_append.
Qed.

(** * One look: E[max(X, w)] *)

Record cut := { starts_at : Z; taken : Z; passed : Q }.

Definition cuts (scale : Z) (X : law) : list cut :=
  map (fun t => {| starts_at := times_Q Up scale (start t); taken := times_Q Up scale (total t);
                   passed := reduce (qsub 1 (hit t)) |}) (tails X).

Fixpoint look (cs : list cut) (w : Z) : Z :=
  match cs with
  | [] => w
  | c :: higher => if (w <? starts_at c)%Z then taken c + times_Q Up w (passed c) else look higher w
  end.

Lemma look_sound scale X w (c : R) : 0 < fixed 0 scale -> rising X -> fixed 0 w = fixed 0 scale * c ->
  fixed 0 scale * (c + excess X c) <= fixed 0 (look (cuts scale X) w).
Proof.
  intros Positive Rising Worth. induction X as [|[v p] X IH]; [unfold excess, E; simpl; lra|].
  pose proof (excess_above v p X c Rising) as Above. unfold cuts in *. cbn [tails map look first_of hd] in *.
  set (t := Build_upper_tail _ _ _) in *. cbn [starts_at taken passed].
  destruct (Z.ltb_spec w (times_Q Up scale (start t))).
  - assert (Below : fixed 0 w <= fixed 0 scale * v) by now apply times_Q_up_near.
    rewrite Above by nra. pose proof (times_Q_rounded Up 0 scale (total t)) as Total.
    pose proof (times_Q_rounded Up 0 w (reduce (qsub 1 (hit t)))) as Passed. unfold rounded in *.
    autorewrite with to_R in *. rewrite Worth in Passed. lra.
  - pose proof (times_Q_rounded Up 0 scale v). apply (fixed_le 0) in H. simpl in *.
    rewrite excess_below by nra. now apply IH, (StronglySorted_inv Rising).
Qed.

(** * One state: a look for each group that has an unseen variable *)

Fixpoint options (looks : list (list cut * nat)) (digits stride : nat)
    (earlier : nat -> Z) : list (option Z) :=
  match looks with
  | [] => []
  | (cs, n) :: others =>
      (if digits mod S n =? 0 then None else Some (look cs (earlier stride)))
      :: options others (digits / S n) (stride * S n) earlier
  end.

Definition looks_of (scale : Z) (gs : list group) := map (fun '(X, n) => (cuts scale X, n : nat)) gs.

Lemma options_cover scale X earlier gs : forall digits stride, In X (unseen gs digits) ->
  exists k, (1 <= k <= digits)%nat /\ Permutation (unseen gs digits) (X :: unseen gs (digits - k)) /\
            In (Some (look (cuts scale X) (earlier (stride * k)%nat)))
              (options (looks_of scale gs) digits stride earlier).
Proof.
  induction gs as [|[Y n] gs IH]; [easy|]. intros digits stride. cbn [looks_of map options].
  pose proof (Nat.div_mod digits (S n) (Nat.neq_succ_0 _)) as Digits.
  pose proof (Nat.mod_upper_bound digits (S n) (Nat.neq_succ_0 _)).
  change (unseen (_ :: gs) digits) with (repeat Y (digits mod S n) ++ unseen gs (digits / S n)).
  set (low := digits mod S n) in *. set (high := (digits / S n)%nat) in *. clearbody low high.
  intros [Here|Later]%in_app_or.
  - rewrite (repeat_spec _ _ _ Here). destruct low as [|low]; [easy|]. exists 1%nat.
    replace (digits - 1)%nat with (low + high * S n)%nat by lia. rewrite unseen_digits, Nat.mul_1_r by lia.
    split; [lia|]. split; [reflexivity|now left].
  - destruct (IH _ (stride * S n)%nat Later) as (k & Range & Without & Option). exists (S n * k)%nat.
    replace (digits - S n * k)%nat with (low + (high - k) * S n)%nat by nia.
    rewrite unseen_digits, Nat.mul_assoc by lia.
    split; [nia|]. split; [|now right]. rewrite Without. symmetry. apply Permutation_middle.
Qed.

Definition greatest (os : list (option Z)) : Z :=
  fold_right (fun o best => match o with Some w => Z.max w best | None => best end) 0%Z os.

Lemma greatest_spec os : (0 <= greatest os)%Z /\ forall w, In (Some w) os -> (w <= greatest os)%Z.
Proof.
  induction os as [|[x|] os [Sign IH]]; simpl; (split; [lia|]); [easy| |]; intros w [[= ->]|?%IH]; lia.
Qed.

(** * All states *)

(** The format names a best first look in each state. The proof does not need it. *)
Fixpoint fill looks (firsts : list nat) (state : nat) (worth : map_to Z) : option (map_to Z) :=
  match firsts with
  | [] => Some worth
  | first :: later =>
      let os := options looks state 1 (fun k => get_or 0%Z worth (state - k)) in
      let best := greatest os in
      match nth_error os first with
      | Some (Some w) => if (w =? best)%Z then fill looks later (S state) (put state best worth) else None
      | _ => None
      end
  end.

Section Induction.
Variables (scale : Z) (gs : list group).
Hypothesis Positive : 0 < fixed 0 scale.

Definition bounds (state : nat) (w : Z) : Prop := forall order, Permutation order (unseen gs state) ->
  Forall is_law order -> Forall rising order -> fixed 0 scale * value order <= fixed 0 w.

Lemma state_sound state worth : (forall s, (s < state)%nat -> bounds s (worth s)) ->
  bounds state (greatest (options (looks_of scale gs) state 1 (fun k => worth (state - k)%nat))).
Proof.
  intros Earlier [|X rest] Order Laws Rising;
    [simpl; rewrite Rmult_0_r; exact (fixed_nonneg _ _ (proj1 (greatest_spec _)))|].
  destruct (options_cover scale X (fun k => worth (state - k)%nat) gs state 1)
    as (k & Range & Without & Option).
  { rewrite <- Order. now left. }
  apply greatest_spec, (fixed_le 0) in Option. rewrite Nat.mul_1_l in Option.
  eapply Rle_trans; [|exact Option].
  inversion_clear Laws. inversion_clear Rising. rewrite Without in Order. apply Permutation_cons_inv in Order.
  assert (Rest : fixed 0 scale * value rest <= fixed 0 (worth (state - k)%nat)) by (apply Earlier; auto; lia).
  set (c := fixed 0 (worth (state - k)%nat) / fixed 0 scale).
  assert (Worth : fixed 0 (worth (state - k)%nat) = fixed 0 scale * c) by (unfold c; field; lra).
  eapply Rle_trans; [|now apply look_sound with (c := c)]. rewrite <- expected_max_excess by assumption.
  apply Rmult_le_compat_l; [lra|]. apply E_le; auto. intros.
  apply Rle_max_compat_l, Rmult_le_reg_l with (1 := Positive).
  now rewrite <- Worth.
Qed.

Lemma fill_sound firsts : forall state worth last, fill (looks_of scale gs) firsts state worth = Some last ->
  (forall s, (s < state)%nat -> bounds s (get_or 0%Z worth s)) ->
  forall s, (s < state + length firsts)%nat -> bounds s (get_or 0%Z last s).
Proof.
  induction firsts as [|first later IH]; simpl; intros state worth last Fill Earlier s Range.
  - injection Fill as <-. apply Earlier. lia.
  - destruct (nth_error _ first) as [[w|]|]; [destruct (w =? _)%Z|..]; try discriminate.
    apply (IH _ _ _ Fill); [|lia]. intros t Below. rewrite get_or_put.
    destruct (Nat.eqb_spec state t) as [<-|]; [now apply state_sound|apply Earlier; lia].
Qed.

Lemma empty_state : bounds 0 0.
Proof.
  intros [|X rest] Order _ _; [simpl; to_R; lra|].
  destruct (options_cover scale X (fun _ => 0%Z) gs 0 1) as (k & ? & _); [rewrite <- Order; now left|lia].
Qed.

End Induction.

Definition common_denominator (xs : list Q) : Z := fold_right (fun x => Z.lcm (QDen x)) 1%Z xs.
Definition scale_for (Xs : list law) : Z :=
  fold_right (fun X => Z.mul (common_denominator (map snd X)))
             (common_denominator (flat_map (map fst) Xs)) Xs.

(** The table must fit in about 1 GiB. *)
Definition fits (states : nat) (scale : Z) : bool :=
  (Z.of_nat states * (256 + Z.log2 scale / 7) <=? 2 ^ 30)%Z.

Definition check_table (Xs : list law) (firsts : list nat) (bound : Q) : bool :=
  let gs := groups Xs in
  let scale := scale_for Xs in
  (length firsts =? full gs) && (0 <? scale)%Z && fits (full gs) scale &&
  match fill (looks_of scale gs) firsts 1 Empty with
  | Some worth => qleb (inject_Z (get_or 0%Z worth (full gs))) (inject_Z scale * bound)
  | None => false
  end.

Theorem check_table_sound Xs firsts bound : Forall is_law Xs -> Forall rising Xs ->
  check_table Xs firsts bound = true -> optimum_at_most Xs bound.
Proof.
  intros Laws Rising [[[Length%Nat.eqb_eq Positive%Z.ltb_lt%IZR_lt]%andb_prop _]%andb_prop Bound]%andb_prop
    order Order.
  destruct (fill _ _ _ _) as [worth|] eqn:Fill; [|discriminate]. to_R.
  assert (Whole : forall a, IZR a = fixed 0 a) by (intros; unfold fixed; simpl; lra).
  rewrite (Whole (scale_for Xs)) in *.
  apply Rmult_le_reg_l with (1 := Positive). eapply Rle_trans; [|exact Bound]. rewrite Whole.
  apply (fill_sound _ _ Positive _ _ _ _ Fill); try (now rewrite Order); [|lia|now rewrite unseen_full].
  intros s First. replace s with 0%nat by lia. apply empty_state.
Qed.
