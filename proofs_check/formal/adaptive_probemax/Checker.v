(** The checker of Adaptive ProbeMax. Its rules are those of docs/certificates/adaptive.md. *)
From Coq Require Import Zpow_alt.
From Exactstoch Require Export adaptive_probemax.Cases adaptive_probemax.Prices pandora_recall.Weitzman.

(** [prices] has an entry for each block, and in it a row for each priced law. *)
Record pricing := { priced_laws : list nat; block_prices : list (list (list Z)); block_lengths : list nat }.

Inductive on_grid :=
  | Prices (prices : list nat)
  | StatePrices (p : pricing)
  | Sets (p : pricing) (core : list nat) (sets : list (list nat)).

Inductive argument :=
  | CommonPrice (price : Q)
  | OnGrid (positions : list nat) (rule : on_grid)
  | Enumerate
  | Cases (tables : list table).

(** * A common price: Pandora's Box, with the price of k probes refunded *)

Lemma refunded Xs (price : Q) p : 0 <= price -> Forall is_law Xs ->
  forall k opened best, legal (length Xs) opened p ->
  opens_at_most k p -> kept (at_no_cost Xs) best p <= kept (map (fun X => (X, price)) Xs) best p
    + INR k * price.
Proof.
  intros Sign Laws. rewrite Forall_nth in Laws.
  induction p as [| |i next IH]; intros k opened best Legal Short; try (pose proof (pos_INR k); simpl; nra).
  destruct Legal as (Exists & _ & Legal), Short as [Some Short]. cbn [kept]. unfold at_no_cost at 1.
  rewrite (map_nth (fun X : law => (X, 0%Q)) Xs []), (@nth_indep box _ i _ ([], price))
    by now rewrite map_length.
  rewrite (map_nth (fun X : law => (X, price)) Xs []), Q2R_0.
  pose proof (E_mono _ _ _ (Laws i [] Exists) (fun v => IH v _ _ (Rmax best v) (Legal v) (Short v))) as Later.
  rewrite E_plus, E_const, minus_INR in Later by auto. simpl in Later. lra.
Qed.

(** The format limits the price's digits. *)
Definition digits (x : Q) : Z := (Z.log2 (Qnum x) + Z.log2 (QDen x))%Z.
Definition check_common_price (Xs : list law) (k : nat) (price bound : Q) : bool :=
  qleb 0 price &&
    (digits price <=? 258 + fold_right (fun X => Z.max (digits (reduce (qexcess X 0)))) 0 Xs)%Z &&
  match capped_prizes (map (fun X => (X, price)) Xs) with
  | Some Ys => qleb (qexpected_max Ys) (qsub bound (inject_Z (Z.of_nat k) * price))
  | None => false
  end.

Lemma check_common_price_sound Xs k price bound p : Forall is_law Xs -> check_common_price Xs k price bound =
  true ->
  legal (length Xs) [] p -> opens_at_most k p -> kept (at_no_cost Xs) 0 p <= bound.
Proof.
  intros Laws [[Sign _]%andb_prop Bound]%andb_prop Legal Short.
  destruct (capped_prizes _) as [Ys|] eqn:Capped; [|easy].
  apply capped_prizes_sound in Capped as (? & ? & Weitzman); [|now rewrite map_map, map_id].
  rewrite map_length in Weitzman.
  to_R. rewrite Q2R_qexpected_max, <- INR_IZR_INZ in Bound by assumption.
  pose proof (refunded Xs price p Sign Laws k [] 0 Legal Short). specialize (Weitzman p Legal). lra.
Qed.

Section Rules.
Variables (G : game) (values : grid) (variables k : nat) (bound : Q).
Local Notation laws := (seq 0 (law_count G)).

(** * The exact rules *)

(** A unit in which every feasible policy's value is whole. Any other would be sound too. *)
Definition exact_unit (code_at : nat -> coded) : Z :=
  let total j := total_weight (code_at j) in
  let everyone := joined (fun j => Zpower_alt (total j) (Z.of_nat (copies G j))) Z.mul 1%Z laws in
  (Z.gcd everyone (Zpower_alt (joined total Z.lcm 1 laws) (Z.of_nat (probes G))) * common_denominator
    values)%Z.

(** Whether the sets of fewer than [more] further variables, [ways] of the present size, fit in the room. *)
Fixpoint few_sets (more : nat) (size spare ways room : Z) : bool :=
  match more with
  | O => true
  | S fewer => (ways * spare <=? room)%Z &&
    few_sets fewer (size + 1) (spare - 1) (ways * spare / (size + 1)) (room - ways * spare)
  end.

Definition check_exact (tables : option (list table)) : bool :=
  let code_at := memo (fun j => code_of values (law_at G j)) in
  let unit := exact_unit code_at in
  let height := memo (fun l => times_Q Up unit (point_at values l)) in
  let within b := qleb (inject_Z b) (inject_Z unit * bound) in
  (0 <? unit)%Z && forallb (fun j => check_code values (law_at G j) (code_at j)) laws &&
  match tables with
  | None => few_sets (probes G) 0 (Z.of_nat (in_stock (law_count G) (copies G))) 1
    (1000000 / Z.of_nat (S (top_level values))) &&
            within (enumerated G values code_at height (probes G) [] 0)
  | Some ts =>
      let free_at :=
        get_or (no_probe height) (table_of (free_from G values code_at height (probes G) (no_probe height)))
        in
      match add_tables G values code_at height variables free_at ts Empty with
      | Some K => within (look_up variables free_at K (probes G) 0 0)
      | None => false
      end
  end.

Hypotheses (Fair : fair G) (Probes : (probes G <= k)%nat).

Lemma check_exact_sound tables : rises values -> check_exact tables = true ->
  state_worth G (probes G) (copies G) 0 <= bound.
Proof.
  intros Grid. unfold check_exact, memo. set (code_at := fun j => code_of _ _).
  generalize (exact_unit code_at). intros unit.
  set (height := fun l => times_Q _ _ _). intros [[Unit%Z.ltb_lt%IZR_lt Checked]%andb_prop Bound]%andb_prop.
  rewrite forallb_forall in Checked.
  assert (Codes : forall j, (j < law_count G)%nat -> codes values (law_at G j) (code_at j))
    by (intros; apply check_code_sound, Checked, in_seq; lia).
  assert (Heights : forall l, IZR unit * point_at values l <= IZR (height l)).
  { intros l. rewrite <- !fixed_whole. apply (times_Q_rounded Up). }
  enough (exists b, state_within G values unit (probes G) (copies G) 0 b /\
    qleb (inject_Z b) (inject_Z unit * bound) = true) as (b & State & Within).
  { unfold state_within in State. rewrite (from_zero _ Grid) in State. clear Bound. to_R. nra. }
  destruct tables as [ts|].
  - destruct (add_tables _ _ _ _ _ _ _ _) as [K|] eqn:Tables; [|easy]. eexists. split; [|exact Bound].
    eapply cases_sound; try eassumption. intros. apply get_or_table.
  - apply andb_prop in Bound as [_ Bound]. eexists. split; [|exact Bound]. rewrite <- spare_after_nil.
    apply enumerated_sound; auto. lia.
Qed.

(** * The rules on a coarse grid *)

Fixpoint in_order (least : nat) (l : list nat) : bool :=
  match l with [] => least <=? law_count G | j :: rest => (least <=? j) && in_order (S j) rest end.

Definition blocks_of (p : pricing) : list (nat * (nat -> row)) :=
  combine (match block_lengths p with [] => repeat 1%nat (probes G) | lengths => lengths end)
          (map (fun rows => get_or [] (fold_right (fun '(i, r) => put i r) Empty
            (combine (priced_laws p) rows))) (block_prices p)).

(** The format's shapes and limits. No proof needs them. *)
Definition well_shaped (top : nat) (p : pricing) : bool :=
  let n := length (priced_laws p) in
  (0 <? n) && in_order 0 (priced_laws p) && (length (block_prices p) =? length (blocks_of p)) &&
  (length (block_lengths p) <=? length (block_prices p)) && (list_sum (map fst (blocks_of p)) =? probes G) &&
  forallb (fun rows => (length rows =? n) && forallb (fun r => (length r =? top) &&
    forallb (fun x => x <=? whole_unit)%Z r) rows) (block_prices p).

Definition set_key (used : list nat) : nat :=
  fold_left (fun key j => key * (2 * law_count G + 1) + S j)%nat used 0%nat.

(** A bound on the gain from the start. *)
Definition coarse_gain (g : grid) (unit : Q) (rule : on_grid) : option Z :=
  let shape := seq 0 (top_level g) in
  let height := memo (fun l => of_Q Up 0 (unit * point_at g l)) in
  let rows_of := memo (fun j => coarse_law g (law_at G j) height) in
  let staged (p : pricing) (core : list nat) (finish : list stage -> (nat -> bool) -> (nat -> bool) -> Z) :=
    let is_priced := has (set_of (priced_laws p)) in
    if well_shaped (top_level g) p && in_order 0 core && (length core <=? 24) &&
      forallb (fun j => copies G j <=? 1) core then
      match stages_of G shape rows_of (priced_laws p) is_priced (blocks_of p) [] with
      | Some stages => if length stages =? probes G then Some (finish stages is_priced (has (set_of core)))
        else None
      | None => None
      end
    else None in
  match rule with
  | Prices prices =>
      let table := table_of prices in
      let price j := Z.of_nat (get_or 0%nat table j) in
      if (length prices =? law_count G) && forallb (fun x => Z.of_nat x <=? whole_unit)%Z prices
      then Some (nth 0 (by_prices G shape rows_of price (probes G)) 0 + total_of (fun j =>
        Z.of_nat (copies G j) * price j) laws)%Z
      else None
  | StatePrices p => staged p [] (fun stages is_priced in_core =>
      nth 0 (fst (core_table (layers G shape rows_of (priced_laws p) is_priced in_core (fun _ =>
        false) stages) [])) 0
      + nth 0 (refund shape (priced_laws p) (copies G) (prices_in stages)) 0)%Z
  | Sets p core sets =>
      let keys := set_of (map (fun used => set_key (Balanced.sort Nat.leb used)) sets) in
      if forallb (fun used => (length used <? probes G) && forallb (fun j => j <? law_count G) used) sets
      then staged p core (fun stages is_priced in_core =>
        nth 0 (set_row (layers G shape rows_of (priced_laws p) is_priced in_core (fun used =>
          has keys (set_key used)) stages) []) 0%Z)
      else None
  end.

(** No policy gains more than the top value, or than k times the largest mean. The lesser is 2^30 units. *)
Definition check_on_grid (positions : list nat) (rule : on_grid) : bool :=
  let g := grid_of (map (point_at values) positions) in
  let top := point_at g (top_level g) in
  let mean := fold_right qmax 0%Q (map (fun j => qexcess (law_at G j) 0) laws) in
  let most := qmin top (qmul (inject_Z (Z.of_nat k)) mean) in
  let unit := reduce (qdiv (inject_Z whole_unit) most) in
  forallb (fun l => l <=? top_level values) positions && check_grid g && (0 <? top_level g) && qltb 0 most &&
  (probes G <=? in_stock (law_count G) (copies G)) &&
  forallb (fun j => forallb (fun atom => qleb (fst atom) top) (law_at G j)) laws &&
  match coarse_gain g unit rule with Some gain => qleb (inject_Z gain) (unit * bound) | None => false end.

Lemma check_on_grid_sound positions rule : check_on_grid positions rule = true ->
  state_worth G (probes G) (copies G) 0 <= bound.
Proof.
  unfold check_on_grid. generalize (grid_of (map (point_at values) positions)). intros g.
  destruct (greatest_above (map (fun j => qexcess (law_at G j) 0) laws)) as [Sign Means].
  set (mean := fold_right _ _ _) in *. set (most := qmin _ _). set (unit := reduce _).
  intros [[[[[[_ Grid%check_grid_sound]%andb_prop Top%Nat.ltb_lt]%andb_prop Most%qltb_true]%andb_prop
    Stock%Nat.leb_le]%andb_prop Below]%andb_prop Bound]%andb_prop.
  rewrite Q2R_0 in Most. assert (Whole : unit * most = IZR whole_unit) by (unfold unit; to_R; field; lra).
  assert (Unit : 0 < unit) by (pose proof whole_positive; nra). clearbody unit.
  assert (Values : forall j, (j < law_count G)%nat -> values_at_most (point_at g (top_level g)) (law_at G j)).
  { intros j Known v p Atom. rewrite forallb_forall in Below. specialize (Below j ltac:(apply in_seq; lia)).
    rewrite forallb_forall in Below. now apply qleb_true, (Below (v, p)). }
  assert (Clip : forall t spare l, (t <= probes G)%nat -> (l <= top_level g)%nat -> gain_of G g unit t spare l
    <= IZR whole_unit).
  { intros t spare l Range Level. rewrite <- Whole. apply Rmult_le_compat_l; [lra|]. unfold most, state_worth.
    rewrite Q2R_qmin, Q2R_qmul, Q2R_inject_Z, <- INR_IZR_INZ.
    pose proof (points_le g 0 l Grid ltac:(lia)) as Positive. rewrite (from_zero _ Grid) in Positive.
    pose proof (optimum_top _ _ (game_laws _ Fair) _ Values t spare _
      (points_le g l _ Grid (conj Level (le_n _)))).
    apply Rmin_glb; [lra|]. pose proof (le_INR t k ltac:(lia)).
    enough (optimum (law_count G) (law_at G) t spare (point_at g l) <= point_at g l + INR t * mean) by nra.
    apply optimum_means; auto; [apply Fair|]. intros j Known. rewrite <- Q2R_0, <- Q2R_qexcess.
    apply Means, (in_map (fun j => qexcess (law_at G j) 0)), in_seq. lia. }
  destruct (coarse_gain g unit rule) as [gain|] eqn:Gain; [|easy]. apply qleb_true in Bound.
  rewrite Q2R_mult, Q2R_inject_Z in Bound.
  enough (H : gain_of G g unit (probes G) (copies G) 0 <= IZR gain) by (unfold gain_of in
    H; rewrite (from_zero _ Grid) in H; nra).
  revert Gain. unfold coarse_gain, memo. pose proof (seq_length (top_level g) 0) as Shape.
  set (shape := seq 0 (top_level g)) in *.
  set (rows_of := fun j => coarse_law _ _ _). assert (Start : forall priced, chained G g priced [])
    by (split; [intros i l _; simpl; rewrite val_nil; lra|easy]).
  assert (Priced : forall l j, has (set_of l) j = true -> In j l) by (intros l j; apply has_set_of).
  destruct rule as [prices|p|p core sets]; [| |destruct (forallb _ sets); [|easy]];
    (destruct (_ && _) eqn:Test; [|easy]).
  2, 3: destruct (stages_of _ _ _ _ _ _ _) as [stages|] eqn:Stages; [|easy];
    destruct (Nat.eqb_spec (length stages) (probes G)) as [Length|]; [|easy];
    apply (stages_of_sound G g shape unit _ _ _ (fun _ => false) (fun _ => false) Fair Shape (fun _ =>
      eq_refl) (Priced _)) in Stages; [|apply Start].
  all: intros [= <-]; rewrite ?plus_IZR, !(val_nth g) by assumption.
  - rewrite IZR_total. erewrite sum_ext by (intros; now rewrite mult_IZR, <- INR_IZR_INZ at 1).
    apply by_prices_sound with (price := fun j => Z.of_nat (get_or 0%nat (table_of prices) j)); auto; lia.
  - rewrite val_refund by assumption. rewrite <- Length. apply core_table_sound; auto; try easy; lia.
  - rewrite <- spare_after_nil, <- Length, <- Rplus_0_r.
    apply set_row_sound; auto; try lia; [|now rewrite spare_after_nil, Length].
    apply andb_prop in Test as [_ Single]. rewrite forallb_forall in Single.
    now intros j ?%has_set_of%Single%Nat.leb_le.
Qed.

End Rules.

Definition check_bound (Xs : list law) (k : nat) (values : grid) (a : argument) (bound : Q) : bool :=
  match a, game_of Xs k with
  | CommonPrice price, _ => check_common_price Xs k price bound
  | OnGrid positions rule, Some G => check_on_grid G values k bound positions rule
  | Enumerate, Some G => check_exact G values (length Xs) bound None
  | Cases tables, Some G => check_exact G values (length Xs) bound (Some tables)
  | _, None => false
  end.

Definition check_set (Xs : list law) (k : nat) (set : list nat * Q) : bool :=
  let table := table_of Xs in
  distinct_below (length Xs) (fst set) && (length (fst set) <=? k) &&
    qeqb (qexpected_max (map (get_or [] table) (fst set))) (snd set).

Definition check_adaptive (Xs : list law) (k : nat) (set : option (list nat * Q)) (r : result graph) (a :
  argument) : verdict :=
  let values := grid_of (all_values Xs) in
  require forallb check_law Xs && check_grid values else BadInstance;
  require if_given set (check_set Xs k) else WrongDetail;
  check_maximum (graph_value Xs k values) (check_bound Xs k values a) r.

Theorem check_adaptive_sound Xs k set r a : check_adaptive Xs k set r a = Proved -> true_adaptive Xs k set r.
Proof.
  intros [[[Laws Rising]%check_laws_sound Grid%check_grid_sound]%andb_prop [Fixed Result]%required]%required.
  split; [assumption|]. split.
  - revert Result. apply check_maximum_sound; [intros nodes v; now apply graph_value_sound|].
    intros b Bound p [Legal Short].
    unfold check_bound in Bound. destruct a; [eapply check_common_price_sound; eassumption|..];
      (destruct (game_of Xs k) as [G|] eqn:Game; [|easy]); apply game_of_sound in
        Game as (Fair & Probes & Policies);
      (eapply Rle_trans; [now apply Policies|]); eauto using check_on_grid_sound, check_exact_sound.
  - intros s v ->. apply andb_prop in
      Fixed as [[[Distinct Below]%distinct_below_sound Small%Nat.leb_le]%andb_prop Value%qeqb_true].
    split; [easy|]. cbn [fst snd] in *. rewrite <- Value, (map_ext _ _ (get_or_table [] Xs)). symmetry.
    rewrite Forall_nth in Laws, Rising.
    apply Q2R_qexpected_max; apply Forall_map; revert Below; apply Forall_impl; auto.
Qed.
