(** The rule "count": however many variables pick in each band, some tangent bounds every choice
    that picks one of the listed gambles.

    A tangent has a price for each band. A regret is its band's price, plus a part that is the same for all
    gambles of its variable, plus a rest that is not negative. The counts settle the sum of the prices. *)
From Exactstoch Require Export prophets.Tangent prophets.Narrowing prophets.Picks.

(** * Going through all counts *)

(** What a tangent has to spare before any variable picks, and the price of each band. *)
Definition margin := (Z * list Z)%type.
Definition price (prices : list Z) (band : nat) : Z := nth band prices 0%Z.
Definition after (band count : nat) (m : margin) : margin :=
  ((fst m + price (snd m) band * Z.of_nat count)%Z, snd m).

(** However n variables pick in the bands from 0 to [last], some margin ends at 0 or more. *)
Fixpoint all_counts_covered (last n : nat) (ms : list margin) : bool :=
  match last with
  | O => existsb (fun m => 0 <=? fst (after 0 n m))%Z ms
  | S fewer => forallb (fun k => all_counts_covered fewer (n - k) (map (after last k) ms)) (seq 0 (S n))
  end.

Lemma after_band p m band bands : (forall b, In b bands -> b = band) ->
  fixed p (fst (after band (length bands) m))
  = fixed p (fst m) + sum (fun b => fixed p (price (snd m) b)) bands.
Proof.
  intros Same. rewrite (sum_ext _ (fun _ => fixed p (price (snd m) band))), sum_const by now intros b ->%Same.
  unfold after, fixed. cbn [fst]. rewrite plus_IZR, mult_IZR, <- INR_IZR_INZ. lra.
Qed.

Lemma all_counts_covered_sound p last : forall bands ms, (forall b, In b bands -> b <= last)%nat ->
  all_counts_covered last (length bands) ms = true ->
  exists m, In m ms /\ 0 <= fixed p (fst m) + sum (fun b => fixed p (price (snd m) b)) bands.
Proof.
  induction last as [|fewer IH]; intros bands ms Range; cbn [all_counts_covered].
  - intros (m & Member & Sign%Z.leb_le%(fixed_nonneg p))%existsb_exists. exists m.
    rewrite after_band in Sign; [easy|]. intros b ?%Range. lia.
  - rewrite forallb_forall. intros Covered. pose proof (filter_split (Nat.eqb (S fewer)) bands) as Parts.
    set (here := filter _ bands) in Parts. set (lower := filter _ bands) in Parts.
    rewrite (Permutation_length Parts), app_length in Covered.
    destruct (IH lower (map (after (S fewer) (length here)) ms)) as (? & (m & <- & Member)%in_map_iff & Sign).
    + intros b [?%Range ?%negb_true_iff%Nat.eqb_neq]%filter_In. lia.
    + rewrite <- (Covered (length here)) by (apply in_seq; lia). f_equal. lia.
    + exists m. rewrite after_band in Sign by now intros b [_ ?%Nat.eqb_eq]%filter_In.
      rewrite (sum_perm _ _ _ Parts), sum_app. cbn [after snd] in Sign. split; [assumption|lra].
Qed.

(** * The margin of a tangent *)

Definition lowest (l : list Z) : Z := fold_right Z.min (hd 0%Z l) l.

Lemma lowest_below l a : In a l -> (lowest l <= a)%Z.
Proof.
  unfold lowest. generalize (hd 0%Z l). intros start. induction l as [|b l IH]; [easy|].
  simpl. intros [->|?%IH]; lia.
Qed.

Definition by_variable (l : list (gamble * Z)) : map_to (list Z) :=
  fold_right (fun a m => put (index (fst a)) (snd a :: get_or [] m (index (fst a))) m) Empty l.

Lemma in_by_variable l a : In a l -> In (snd a) (get_or [] (by_variable l) (index (fst a))).
Proof.
  induction l as [|b l IH]; [easy|]. simpl. rewrite get_or_put.
  intros [->|?%IH]; [rewrite Nat.eqb_refl; now left|].
  destruct (Nat.eqb_spec (index (fst b)) (index (fst a))) as [->|]; simpl; auto.
Qed.

Section Count.
Variables (s : setting) (enough : Z) (cuts : list Z) (dropped : gamble -> bool) (r : region).
Let fine := fixed (precision s + bits s).

Definition band (g : gamble) : nat := length (filter (fun cut => cut <=? Z.of_nat (number g))%Z cuts).

Lemma band_range g : (band g <= length cuts)%nat.
Proof. unfold band. induction cuts as [|c l IH]; simpl; [|destruct Z.leb; simpl]; lia. Qed.

Definition margin_of (variables : list nat) (given : tangent_point * list Z) : margin :=
  let t := tangent_of s (shares_of (fst given)) r in
  let unpriced := map (fun a => (fst a, snd a - price (snd given) (band (fst a)))%Z) (regrets t) in
  let own := by_variable unpriced in
  let common j := lowest (get_or [] own j) in
  let rests := map (fun a => snd a - common (index (fst a)))%Z (filter (fun a => dropped (fst a)) unpriced) in
  ((zsum common variables + least t + lowest rests - enough)%Z, snd given).

Lemma margin_sound chosen given g : NoDup (map index chosen) -> holds s chosen r ->
  In g (open r) -> In g chosen -> dropped g = true ->
  fine (fst (margin_of (open_variables r) given)) + fine enough
    + sum (fun h => fine (price (snd given) (band h))) (filter (picked chosen) (open r))
    <= true_loss s chosen.
Proof.
  intros One Holds Open Chosen%picked_iff Dropped. unfold margin_of. cbn [fst].
  pose proof (tangent_with_regrets s (shares_of (fst given)) chosen r One Holds) as Total.
  pose proof (picks_variables s chosen r One Holds) as Owners.
  revert Open Owners. rewrite <- (regrets_gambles s (shares_of (fst given)) r), <- (map_filter fst).
  intros Open Owners. set (t := tangent_of _ _ _) in *. unfold picked_gains in Total.
  set (unprice := fun a : gamble * Z => (fst a, _)). set (picks := filter _ (regrets t)) in *.
  set (common := fun j => lowest (get_or [] (by_variable (map unprice (regrets t))) j)).
  set (rest := fun a => (snd (unprice a) - common (index (fst a)))%Z).
  set (least_rest := lowest (map _ _)). set (commons := zsum _ _).
  assert (Commons : fine commons = sum (fun j => fine (common j)) (open_variables r)) by apply fixed_zsum.
  rewrite (sum_perm _ _ _ Owners), !sum_map in Commons. rewrite sum_map.
  apply in_map_iff in Open as (a & <- & Regret).
  assert (Rests : fine least_rest <= sum (fun a => fine (rest a)) picks).
  { apply Rle_trans with (fine (rest a)).
    - apply fixed_le, lowest_below, in_map_iff. exists (unprice a). rewrite filter_In. auto using in_map.
    - apply (sum_at_least_term (fun a => fine (rest a))); [|now apply filter_In].
      intros b [Member%(in_map unprice)%in_by_variable%lowest_below _]%filter_In.
      now apply fixed_nonneg, Z.le_0_sub. }
  rewrite (sum_ext _ (fun a => fine (price (snd given) (band (fst a))) + fine (common (index (fst a)))
    + fine (rest a))), !sum_plus in Total by (intros; unfold fine, rest; simpl; to_R; lra).
  unfold fine in *. to_R. lra.
Qed.

End Count.

(** The format limits the bands and the number of possible counts, which is a binomial coefficient. *)
Definition countable (variables cuts : nat) : bool :=
  (Z.of_nat cuts <? 16)%Z &&
  (Z.of_nat (fold_left (fun ways i => ways * (variables + i) / i)%nat (seq 1 cuts) 1%nat) <=? 2 ^ 18)%Z.

(** The regions that are left, if the step is justified. *)
Definition count (s : setting) (enough : Z) (cuts : list Z) (tangents : list (tangent_point * list Z))
    (numbers : list nat) (r : region) : option (list region) :=
  let listed := set_of numbers in
  let dropped g := has listed (number g) in
  let variables := open_variables r in
  let well_formed t :=
    all_open r (map fst (fst t)) && shares_in_range (fst t) && (length (snd t) =? S (length cuts)) in
  if all_open r numbers && countable (length variables) (length cuts) && forallb well_formed tangents &&
     existsb dropped (open r) &&
     all_counts_covered (length cuts) (length variables)
       (map (margin_of s enough cuts dropped r variables) tangents)
  then Some (if forallb dropped (open r) then [] else [without s dropped r]) else None.

Theorem count_sound s (bound : Q) cuts tangents numbers r parts chosen :
  0 < top s -> NoDup (map index chosen) -> bound < worth chosen ->
  count s (needed s bound) cuts tangents numbers r = Some parts -> holds s chosen r ->
  Exists (holds s chosen) parts.
Proof.
  unfold count. intros Top One Better Step Holds. set (dropped := fun g => has _ (number g)) in Step.
  destruct (_ && _) eqn:Test in Step; [injection Step as <-|discriminate].
  apply andb_prop in Test as [[_ (listed & Listed & _)%existsb_exists]%andb_prop Covered].
  rewrite (Permutation_length (picks_variables s chosen r One Holds)), map_length,
    <- (map_length (band cuts) (filter _ _)) in Covered.
  apply (all_counts_covered_sound (precision s + bits s)) in Covered as (? & (t & <- & _)%in_map_iff & Sign);
    [|intros ? (g & <- & _)%in_map_iff; apply band_range].
  assert (Avoids : forall g, In g (open r) -> In g chosen -> dropped g = false).
  { intros g Open Chosen. apply not_true_is_false. intros Dropped.
    pose proof (margin_sound s (needed s bound) cuts dropped r chosen t g One Holds Open Chosen Dropped).
    rewrite sum_map in Sign. change (snd (margin_of _ _ _ _ _ _ t)) with (snd t) in Sign.
    enough (worth chosen <= bound) by lra. apply (needed_sound s _ _ _ Top (Z.le_refl _)). lra. }
  destruct (forallb dropped (open r)) eqn:All; [|left; now apply without_holds].
  destruct (picks_open _ _ _ Holds _ Listed) as (g & Open & Chosen & _). rewrite forallb_forall in All.
  specialize (All g Open). now rewrite Avoids in All.
Qed.
