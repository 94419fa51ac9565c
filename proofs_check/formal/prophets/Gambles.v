(** The gambles of an instance: each offer of each variable, numbered as in a certificate. *)
From Exactstoch Require Export common.Ln common.Memo prophets.Offers.

Definition variable := (nat * law)%type.

(** [intensity] is at least -ln(miss), or 0 for a sure gamble. [decay] is at most exp(-intensity). *)
Record gamble := { number : nat; owner : variable; offer_of : offer; intensity : Z; decay : Z }.
Definition index (g : gamble) : nat := fst (owner g).
Definition source (g : gamble) : law := snd (owner g).
Definition prize (g : gamble) : Q := fst (offer_of g).
Definition miss (g : gamble) : Q := snd (offer_of g).

Definition decay_by : nat * Z -> Z := memo (fun '(bits, y) => exp_minus Down bits (to_Q bits y)).
Definition decay_of (bits : nat) (y : Z) : Z := decay_by (bits, y).
Definition decays (bits : nat) (y d : Z) : Prop := (0 <= d)%Z /\ fixed bits d <= exp (- fixed bits y).

Lemma decay_of_sound bits y : (0 <= y)%Z -> decays bits y (decay_of bits y).
Proof.
  intros Sign. split; [apply exp_minus_nonneg|]. rewrite <- (Q2R_to_Q bits y).
  apply (exp_minus_rounded Down). rewrite Q2R_to_Q. now apply fixed_nonneg.
Qed.

Record valid (bits : nat) (g : gamble) : Prop := {
  miss_range : 0 <= miss g <= 1;
  prize_positive : 0 < prize g;
  intensity_nonneg : (0 <= intensity g)%Z;
  intensity_enough : intensity g <> 0%Z -> exp (- fixed bits (intensity g)) <= miss g;
  decay_sound : decays bits (intensity g) (decay g) }.

Definition make (bits : nat) (entry : nat * (variable * offer)) : gamble :=
  let o := snd (snd entry) in
  let y := if qltb 0 (snd o) then minus_ln Up bits (snd o) else 0%Z in
  {| number := fst entry; owner := fst (snd entry); offer_of := o;
     intensity := y; decay := decay_of bits y |}.

Lemma make_valid bits n v o : proper o -> 0 < fst o -> valid bits (make bits (n, (v, o))).
Proof.
  intros Proper Prize. assert (0 <= intensity (make bits (n, (v, o))))%Z.
  { simpl. destruct qltb; [apply minus_ln_nonneg|lia]. }
  split; auto; [|now apply decay_of_sound]. unfold miss. simpl.
  destruct (qltb_spec 0 (snd o)) as [Positive|]; [intros _|easy]. rewrite Q2R_0 in Positive.
  rewrite <- (exp_ln _ Positive). apply exp_le.
  pose proof (minus_ln_rounded Up bits (snd o) (conj Positive (proj2 Proper))). simpl in *. lra.
Qed.

Definition useful_variables (Xs : list law) : list variable := filter (fun v => useful (snd v)) (numbered Xs).

(** By falling prize. On a tie, the later variable comes first. *)
Definition sorted_offers (vs : list variable) : list (variable * offer) :=
  sort (fun a b : variable * offer => qltb (fst (snd b)) (fst (snd a)))
       (flat_map (fun v => map (pair v) (offers (snd v))) vs).

(** They stay in that order, but are numbered from the lowest. *)
Definition gambles_of (bits : nat) (sorted : list (variable * offer)) : list gamble :=
  reverse (map (make bits) (numbered (reverse sorted))).

Lemma gambles_entries bits sorted : map (fun g => (owner g, offer_of g)) (gambles_of bits sorted) = sorted.
Proof.
  unfold gambles_of. rewrite !reverse_rev, map_rev, map_map.
  rewrite (map_ext _ snd), numbered_items by now intros [? []]. apply rev_involutive.
Qed.

Lemma gambles_distinct bits sorted : NoDup (gambles_of bits sorted).
Proof.
  unfold gambles_of. rewrite reverse_rev. apply NoDup_rev, (NoDup_map_inv number).
  rewrite map_map, (map_ext _ fst), numbered_positions by reflexivity. apply seq_NoDup.
Qed.

Lemma in_sorted_offers vs v o : In (v, o) (sorted_offers vs) <-> In v vs /\ In o (offers (snd v)).
Proof.
  unfold sorted_offers. rewrite <- sort_perm, in_flat_map. split.
  - now intros (? & ? & (? & [= <- <-] & ?)%in_map_iff).
  - intros [? ?]. exists v. auto using in_map.
Qed.

Lemma gambles_falling bits vs : falling (fun g => prize g) (gambles_of bits (sorted_offers vs)).
Proof.
  assert (Sorted : falling (fun a : variable * offer => fst (snd a)) (sorted_offers vs)).
  { apply sort_falling. intros a b. destruct (qltb_spec (fst (snd b)) (fst (snd a))); lra. }
  rewrite <- (gambles_entries bits (sorted_offers vs)) in Sorted.
  induction (gambles_of _ _) as [|g rest IH]; [constructor|].
  apply StronglySorted_inv in Sorted as [Rest Lower].
  apply -> Forall_map in Lower. constructor; [now apply IH|exact Lower].
Qed.

Lemma gambles_valid bits vs : (forall v, In v vs -> is_law (snd v) /\ rising (snd v)) ->
  forall g, In g (gambles_of bits (sorted_offers vs)) -> valid bits g /\ In (owner g) vs.
Proof.
  intros Laws g. unfold gambles_of. rewrite !reverse_rev, <- in_rev.
  intros ([n [v o]] & <- & [Owner Offer]%in_combine_r%in_rev%in_sorted_offers)%in_map_iff.
  destruct (Laws v Owner), (offers_in_range (snd v) o); auto using make_valid.
Qed.

(** The bits of intensities that the format prescribes. The proofs hold for any number. *)
Definition bits_for (Xs : list law) (count : nat) : nat :=
  let rarest := fold_right qmin 1%Q (flat_map (map snd) Xs) in
  let length_of n := (Z.log2 n + 1)%Z in
  Z.to_nat (Z.min (56 + length_of (divide Up (QDen rarest) (Qnum rarest)))
    (Z.max 512 (2 ^ 20 / (Z.of_nat count + 1)))).
