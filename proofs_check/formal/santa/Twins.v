(** Swapping twin places, or twin jobs, turns a solution into a solution. *)
From Exactstoch Require Export santa.Node.

Definition same_vector (u v : list Z) : bool := if list_eq_dec Z.eq_dec u v then true else false.
Definition among (i : nat) (places : list nat) : bool := existsb (Nat.eqb i) places.

Lemma same_vector_sound u v : same_vector u v = true -> u = v.
Proof. unfold same_vector. now destruct list_eq_dec. Qed.

Lemma among_iff i places : among i places = true <-> In i places.
Proof.
  unfold among. rewrite existsb_exists.
  split; [now intros (k & ? & ->%Nat.eqb_eq)|exists i; auto using Nat.eqb_refl].
Qed.

(** They have the same needs left. Each free job has the same entries at both, and may take both or
    neither. *)
Definition twin_places (n : node) (a b : nat) : bool :=
  let alike (x : matrix) := same_vector (nth a x []) (nth b x []) in
  alike (needs n) &&
    forallb (fun j => alike (rows_entries j) && eqb (among a (options j)) (among b (options j))) (free n).

Definition swap (a b i : nat) : nat := if (i =? a)%nat then b else if (i =? b)%nat then a else i.

Lemma swap_eqb a b k i : (swap a b k =? i)%nat = (k =? swap a b i)%nat.
Proof.
  apply eq_true_iff_eq. rewrite !Nat.eqb_eq. unfold swap.
  destruct (Nat.eqb_spec k a), (Nat.eqb_spec k b), (Nat.eqb_spec i a), (Nat.eqb_spec i b); lia.
Qed.

Lemma swap_alike {A} (f : nat -> A) a b i : f a = f b -> f (swap a b i) = f i.
Proof. unfold swap. destruct (Nat.eqb_spec i a), (Nat.eqb_spec i b); congruence. Qed.

Theorem swap_places n a b p j : twin_places n a b = true -> solves n p -> In (j, a) p ->
  exists p', solves n p' /\ In (j, b) p'.
Proof.
  intros [Needs%same_vector_sound Jobs]%andb_prop [All Options Meets] Placed. rewrite forallb_forall in Jobs.
  assert (Alike : forall h k, In (h, k) p ->
    nth a (rows_entries h) [] = nth b (rows_entries h) [] /\ among a (options h) = among b (options h)).
  { intros h k Free%(in_map fst). rewrite All in Free.
    now apply Jobs, andb_prop in Free as [?%same_vector_sound ?%eqb_prop]. }
  set (move := fun x : free_job * nat => (fst x, swap a b (snd x))). exists (map move p). split; [split|].
  - now rewrite map_map.
  - intros ? ? ([h k] & [= <- <-] & Old)%in_map_iff. apply among_iff.
    rewrite (swap_alike (fun i => among i (options h))) by apply (Alike h k Old).
    now apply among_iff, Options.
  - intros i r. specialize (Meets (swap a b i) r). unfold supply, cell in *.
    rewrite (swap_alike (fun i => nth i (needs n) [])) in Meets by assumption.
    rewrite zsum_map. erewrite zsum_ext; [exact Meets|]. intros [h k] Old. simpl.
    now rewrite swap_eqb, (swap_alike (fun i => nth i (rows_entries h) [])) by apply (Alike h k Old).
  - apply in_map_iff. exists (j, a). unfold move, swap. simpl. now rewrite Nat.eqb_refl.
Qed.

(** They have the same options, and the same entries everywhere. *)
Definition twin_jobs (j h : free_job) : bool :=
  if list_eq_dec Nat.eq_dec (options j) (options h)
  then if list_eq_dec (list_eq_dec Z.eq_dec) (rows_entries j) (rows_entries h) then true else false
  else false.

Lemma twin_jobs_sound j h : twin_jobs j h = true -> options j = options h /\ rows_entries j = rows_entries h.
Proof. unfold twin_jobs. now repeat destruct list_eq_dec. Qed.

Theorem swap_jobs n j h i p : twin_jobs h j = true -> In j (free n) -> solves n p -> In (h, i) p ->
  exists p', solves n p' /\ In (j, i) p'.
Proof.
  intros [SameOptions SameEntries]%twin_jobs_sound Free Solves Placed.
  destruct (take_out _ _ Placed) as [others First]. rewrite <- (places_all _ _ Solves), First in Free.
  destruct Free as [<-|([twin k] & <- & [rest Second]%take_out)%in_map_iff]; [now exists p|]. simpl in *.
  rewrite Second in First. apply (solves_perm _ _ _ First) in Solves as [All Options Meets].
  exists ((twin, i) :: (h, k) :: rest). split; [split|now left].
  - rewrite <- All. apply perm_swap.
  - intros ? ? [[= <- <-]|[[= <- <-]|]]; [rewrite <- SameOptions|rewrite SameOptions|]; apply Options; simpl;
      auto.
  - intros a r. specialize (Meets a r). unfold supply in *. simpl in *. now rewrite SameEntries in *.
Qed.
