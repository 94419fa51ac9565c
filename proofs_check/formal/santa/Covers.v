(** The rule "covers". Give each job a cost. A solution gives the machines disjoint sets of jobs, so it cannot
    exist if the machines' least costs of being covered add up to more than all free jobs cost. *)
From Exactstoch Require Export santa.CheapCovers.

Section Costs.
Variable cost_of : free_job -> nat.
Let total (jobs : list free_job) : Z := zsum (fun j => Z.of_nat (cost_of j)) jobs.

Definition item_at (i : nat) (j : free_job) : item :=
  {| brings := nth i (rows_entries j) []; costs := cost_of j |}.

Definition costs_at_least (prices : list nat) (n : node) (i least : nat) : bool :=
  no_cheap_cover prices (map (item_at i) (filter (fun j => among i (options j)) (free n)))
                 {| lacks := nth i (needs n) []; budget := Z.of_nat least |}.

Lemma held_among_able i (p : placement) : (forall j k, In (j, k) p -> In k (options j)) ->
  exists others, Permutation (held i p ++ others) (filter (fun j => among i (options j)) (map fst p)).
Proof.
  induction p as [|[j k] p IH]; intros Options; [now exists []|].
  destruct IH as [others IH]; [simpl in *; auto|]. rewrite held_cons. simpl.
  destruct (Nat.eqb_spec k i) as [->|].
  - rewrite (proj2 (among_iff _ _) (Options _ _ (in_eq _ _))). exists others. now constructor.
  - destruct (among _ _); [exists (j :: others); rewrite <- Permutation_middle|exists others]; auto.
Qed.

Lemma costs_at_least_sound prices n i least p :
  solves n p -> costs_at_least prices n i least = true -> Z.of_nat least <= total (held i p).
Proof.
  intros [All [others Splits]%(held_among_able i) Meets] None%no_cheap_cover_sound. apply Z.nlt_ge.
  intros Cheap. apply None. exists (map (item_at i) (held i p)), (map (item_at i) others). repeat split.
  - rewrite <- map_app, Splits. now apply Permutation_map, filter_perm.
  - unfold spent. now rewrite zsum_map.
  - intros r. eapply Z.le_trans; [apply (Meets i r)|]. unfold supply, brought. rewrite zsum_map. clear.
    induction p as [|[j k] p IH]; [easy|]. rewrite held_cons. unfold cell in *. simpl in *.
    destruct (k =? i)%nat; simpl; lia.
Qed.

Definition check_costs (least prices : list nat) (n : node) : bool :=
  let places := by_place (needs n) prices in
  (length prices =? length (concat (needs n)))%nat &&
  (total (free n) <? zsum (fun a => Z.of_nat (snd a)) (numbered least)) &&
  forallb (fun a => costs_at_least (nth (fst a) places []) n (fst a) (snd a)) (numbered least).

Theorem check_costs_sound least prices n : check_costs least prices n = true -> ~ solvable n.
Proof.
  intros [[_ TooMuch%Z.ltb_lt]%andb_prop Each]%andb_prop [p Solves]. rewrite forallb_forall in Each.
  pose proof (held_at_most cost_of p (map fst (numbered least))) as Disjoint.
  rewrite (zsum_perm _ _ _ (places_all _ _ Solves)), zsum_map, numbered_positions in Disjoint.
  specialize (Disjoint (seq_NoDup _ _)).
  enough (zsum (fun a => Z.of_nat (snd a)) (numbered least)
          <= zsum (fun a => total (held (fst a) p)) (numbered least)) by (unfold total in *; lia).
  apply zsum_le. intros a Least%Each. now apply costs_at_least_sound with (p := p) in Least.
Qed.

End Costs.
