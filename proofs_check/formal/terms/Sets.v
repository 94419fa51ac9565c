(** Under a sense and a fallback: the worth of a set, and of all the values to a prophet. *)
From Exactstoch Require Export terms.Reflection common.TopSum.

Section Sets.
Variables (t : terms) (origin : Q).
Notation s := (sense_wanted t).
Notation lead := (lead t origin).
Notation image := (image t origin).
Notation reflected := (reflected t origin).

Lemma top_sum_image clip m v xs :
  top_sum (S m) (image clip v :: xs) = Rmax (lead 1 v + top_sum m xs) (top_sum (S m) xs).
Proof. simpl. rewrite top_sum_kth. pose proof (kth_nonneg m xs). destruct clip; simpl; by_inner_cases. Qed.

Lemma best_fill_at_most F clip xs : lead 1 F <= 0 ->
  forall m, lead m (best_fill s F m xs) <= top_sum m (map (image clip) xs).
Proof.
  intros Bad. assert (Empty : forall m, lead m (INR m * F) <= 0).
  { intros m. rewrite lead_copies. pose proof (pos_INR m). nra. }
  induction xs as [|v xs IH]; intros [|m]; try apply Empty. cbn [best_fill map].
  rewrite top_sum_image, lead_better, lead_S. pose proof (IH m). pose proof (IH (S m)). by_inner_cases.
Qed.

Lemma best_fill_exact F clip xs : lead 1 F <= 0 -> forall m,
  lead 1 F = 0 \/ (m <= length xs)%nat /\ Forall (fun v => 0 <= lead 1 v) xs ->
  lead m (best_fill s F m xs) = top_sum m (map (image clip) xs).
Proof.
  intros Bad. induction xs as [|v xs IH]; intros [|m] Filled; cbn [best_fill map];
    try (rewrite lead_copies; simpl; ring).
  { rewrite lead_copies. destruct Filled as [->|[]]; [simpl; ring|easy]. }
  rewrite top_sum_image, lead_better, lead_S. destruct Filled as [|[Enough [Good Others]%Forall_cons_iff]].
  { rewrite !IH; auto. }
  simpl in Enough. rewrite (IH m) by (right; split; [lia|easy]).
  destruct (le_dec (S m) (length xs)); [rewrite IH; auto|].
  pose proof (best_fill_at_most F clip xs Bad (S m)) as Most.
  rewrite (top_sum_all _ (S m) m) in * by (rewrite map_length; lia). by_inner_cases.
Qed.

Lemma lead_expectation m Xs : Forall is_law Xs ->
  forall f, lead m (expectation Xs f) = expectation Xs (fun xs => lead m (f xs)).
Proof. induction 1; intros f; simpl; [reflexivity|]. rewrite lead_E by assumption. now apply E_ext. Qed.

Lemma expectation_reflected clip Xs : forall f,
  expectation (map (reflected clip) Xs) f = expectation Xs (fun xs => f (map (image clip) xs)).
Proof.
  induction Xs as [|X Xs IH]; intros f; simpl; [reflexivity|]. rewrite E_reflected. apply E_ext. intros.
  apply IH.
Qed.

(** Without a fallback, m places need m values. *)
Definition fills (m count : nat) : bool := negb (forced t) || (m <=? count).

Theorem expected_best_fill F clip m Xs values : Forall is_law Xs -> behind t origin F values ->
  incl (values_in Xs) values ->
  let plain := expected_top m (map (reflected clip) Xs) in
  lead m (expectation Xs (best_fill s F m)) <= plain /\
  (fills m (length Xs) = true -> lead m (expectation Xs (best_fill s F m)) = plain).
Proof.
  intros Laws [Bad Behind] Among. unfold expected_top.
  rewrite lead_expectation, expectation_reflected by assumption.
  split; [apply expectation_le; auto using best_fill_at_most|]. unfold fills. intros Fills.
  enough (Each : forall xs, outcome Xs xs -> lead m (best_fill s F m xs) = top_sum m (map (image clip) xs)).
  { apply Rle_antisym; apply expectation_le; auto; intros xs ->%Each; lra. }
  intros xs Outcome. apply best_fill_exact; [assumption|]. destruct (forced t); [right|now left].
  apply Nat.leb_le in Fills.
  enough (length xs = length Xs /\ Forall (fun v => 0 <= lead 1 v) xs) as [-> ?] by easy.
  clear Laws Fills. induction Outcome as [|X x Xs xs (v & p & Atom%(in_map fst) & ->) _ IH]; [easy|].
  apply incl_app_inv in Among as [Own Later]. destruct (IH Later). simpl. auto.
Qed.

(** * Sets *)

Lemma set_worth_reflected F Xs k m set : Forall is_law Xs -> behind t origin F (values_in Xs) ->
  is_subset (length Xs) k set ->
  let plain := top_value (map (reflected true) Xs) m set in
  lead m (set_worth s F Xs m set) <= plain /\
    (fills m (length set) = true -> lead m (set_worth s F Xs m set) = plain).
Proof.
  intros Laws Behind (_ & Known & _). unfold top_value. rewrite (map_ext _ _ (nth_reflected _ _ _ _)).
  rewrite <- (map_map (fun i => nth i Xs [])), <- (map_length (fun i => nth i Xs []) set).
  apply expected_best_fill with (values_in Xs); [|assumption|].
  - apply Forall_map. revert Known. apply Forall_impl. auto using nth_is_law.
  - intros ? (X & (i & <- & _)%in_map_iff & ([v p] & <- & Atom)%in_map_iff)%in_flat_map.
    now apply in_values in Atom.
Qed.

Definition filling (m : nat) (set : list nat) : option (list nat) :=
  if fills m (length set) then Some set else None.

Definition check_laws_under (Xs : list law) : bool :=
  forallb check_law Xs && stands_in t origin (values_in Xs).

Definition check_set_under (plain : list law -> result (list nat) -> verdict) (Xs : list law) (m : nat) r :
  verdict :=
  require check_laws_under Xs else BadInstance;
  check_reflected t origin m (filling m) (plain (map (reflected true) Xs)) r.

Theorem check_set_under_sound plain Xs k m r : (forall Ys r', plain Ys r' = Proved -> true_top_r Ys k m r') ->
  check_set_under plain Xs m r = Proved -> under t (fun s F => true_set s F Xs k m r).
Proof.
  intros Sound [[[Laws _]%check_laws_sound Origin]%andb_prop Result]%required.
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _. split; [assumption|].
  eapply reflection_onto; [exact Result|intros r' Plain; apply Sound, Plain|..]; rewrite map_length.
  - intros set Subset. exists set. split; [assumption|]. now apply set_worth_reflected with k.
  - unfold filling. intros set ? _. destruct fills eqn:Fills; intros [= <-] Subset. split; [assumption|].
    now apply set_worth_reflected with k.
Qed.

(** * The prophet *)

Definition lead_bounds (m : nat) : Q * Q -> Q * Q := fun '(low, high) =>
  match s with Maximise => (qlead t origin m low, qlead t origin m high) | Minimise =>
    (qlead t origin m high, qlead t origin m low) end.

(** [plain] tests what is said of the prophet on the plain instance. *)
Definition check_foresight (plain : list law -> option Q -> option (Q * Q) -> bool) Xs m exact bounds :
  bool :=
  negb (given exact || given bounds) ||
  let Ys := map (reflected false) Xs in
  fills m (length Xs) && forallb check_law Ys &&
    plain Ys (option_map (qlead t origin m) exact) (option_map (lead_bounds m) bounds).

Definition says (p : R) (exact : option Q) (bounds : option (Q * Q)) : Prop :=
  (forall q, exact = Some q -> p = q) /\ (forall low high, bounds = Some (low, high) -> low <= p <= high).

Theorem check_foresight_sound F plain Xs m exact bounds : Forall is_law Xs ->
  behind t origin F (values_in Xs) ->
  (forall Ys e b, Forall is_law Ys -> Forall rising Ys -> plain Ys e b = true ->
    says (expected_top m Ys) e b) ->
  check_foresight plain Xs m exact bounds = true -> true_foresight s F Xs m exact bounds.
Proof.
  intros Laws Behind Sound [Nothing|[[Fills []%check_laws_sound]%andb_prop Plain]%andb_prop]%orb_prop;
    [now destruct exact, bounds|].
  apply Sound in Plain as [Exact Bounds]; auto.
  destruct (expected_best_fill F false m Xs _ Laws Behind (incl_refl _)) as [_ Same].
  rewrite <- Same in * by assumption. split.
  - intros q ->. generalize (Exact _ eq_refl). to_R. apply lead_cancels.
  - intros low high ->. revert Bounds. unfold lead_bounds. simpl. destruct s eqn:Sense; intros Bounds;
      generalize (Bounds _ _ eq_refl); to_R; rewrite !lead_le, Sense; simpl; lra.
Qed.

End Sets.
