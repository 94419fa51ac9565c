(** The rule "split": the pivot's variable picks a prize above the pivot's, or it does not.

    The prizes of copies do not fall as their index rises. So a high part also binds the later copies,
    and a low part the earlier ones. *)
From Exactstoch Require Export prophets.Narrowing.

Definition outside (pivot : gamble) (high : bool) (g : gamble) : bool :=
  same_law (source g) (source pivot) &&
  if high then (index pivot <=? index g) && qleb (prize g) (prize pivot)
  else (index g <=? index pivot) && qltb (prize pivot) (prize g).

(** A part that leaves some variable no gamble is empty, and gets no steps. *)
Definition part (s : setting) (pivot : gamble) (high : bool) (r : region) : list region :=
  let owners_left := set_of (map index (kept (outside pivot high) r)) in
  if forallb (fun g => has owners_left (index g)) (open r) then [without s (outside pivot high) r] else [].

Definition split_at (s : setting) (pivot : nat) (high_first : bool) (r : region) : option (list region) :=
  match find (fun g => number g =? pivot) (open r) with
  | Some g => Some (part s g high_first r ++ part s g (negb high_first) r)
  | None => None
  end.

Lemma part_holds s chosen pivot high r :
  holds s chosen r -> (forall g, In g chosen -> outside pivot high g = false) ->
  Exists (holds s chosen) (part s pivot high r).
Proof.
  intros Holds Inside. unfold part. replace (forallb _ _) with true; [left; apply without_holds; auto|].
  symmetry. apply forallb_forall. intros g (h & Open & Chosen & Owner)%(picks_open _ _ _ Holds).
  apply has_set_of. unfold index at 1. rewrite <- Owner. apply (in_map index), in_kept. auto.
Qed.

(** The part that holds a choice is told by what it picks for the pivot's variable. *)
Lemma inside_one_part chosen pivot own : copies_in_order chosen -> In own chosen -> owner own = owner pivot ->
  forall g, In g chosen -> outside pivot (qltb (prize pivot) (prize own)) g = false.
Proof.
  intros InOrder Own Owner g Chosen. apply not_true_is_false. unfold outside, source, index. rewrite <- Owner.
  intros [Copy%same_law_sound Outside]%andb_prop.
  destruct (qltb_spec (prize pivot) (prize own)); apply andb_prop in Outside as [Index%Nat.leb_le Prize];
    to_R.
  - specialize (InOrder own g Own Chosen (eq_sym Copy) Index). lra.
  - specialize (InOrder g own Chosen Own Copy Index). lra.
Qed.

Theorem split_sound s pivot high_first r parts chosen : copies_in_order chosen ->
  split_at s pivot high_first r = Some parts -> holds s chosen r -> Exists (holds s chosen) parts.
Proof.
  unfold split_at. intros InOrder Step Holds.
  destruct (find _ _) as [g|] eqn:Pivot; [injection Step as <-|discriminate].
  apply find_some in Pivot as [(own & _ & Own & Owner)%(picks_open _ _ _ Holds) _].
  pose proof (part_holds _ _ _ _ _ Holds (inside_one_part _ _ _ InOrder Own Owner)) as Part.
  apply Exists_app. destruct (qltb _ _), high_first; auto.
Qed.
