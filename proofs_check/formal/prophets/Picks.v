(** A choice in a region picks exactly one open gamble of each open variable. *)
From Exactstoch Require Export prophets.Regions.

Definition open_variables (r : region) : list nat := nodup Nat.eq_dec (map index (open r)).

Lemma picks_variables s chosen r : NoDup (map index chosen) -> holds s chosen r ->
  Permutation (open_variables r) (map index (filter (picked chosen) (open r))).
Proof.
  intros One [_ _ Distinct Picks _ _]. apply NoDup_Permutation; [apply NoDup_nodup| |].
  - apply injective_NoDup_map; [|now apply NoDup_filter].
    intros g h [_ ?%picked_iff]%filter_In [_ ?%picked_iff]%filter_In.
    now apply (NoDup_map_injective index chosen).
  - intros j. unfold open_variables. rewrite nodup_In, !in_map_iff. split.
    + intros (g & <- & (h & ? & ? & Owner)%Picks). exists h. unfold index.
      now rewrite Owner, filter_In, picked_iff.
    + intros (g & ? & [? _]%filter_In). eauto.
Qed.
