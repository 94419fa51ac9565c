(** The checker of ProbeMax. Its rules are those of docs/certificates/probemax.md. *)
From Exactstoch Require Export common.Results common.Waiting.
From Exactstoch Require Export probemax.Enumerate probemax.Marginal probemax.Branch probemax.Narrow.

Inductive rule :=
  | Enumerate
  | Threshold (t : Q)
  | Marginal
  | Tangent (bits : nat) (point : list nat)
  | Narrow (bits : nat) (point take drop : list nat)
  | Branch (pivot : nat) (better worse : list nat).

(** The format allows only 0 or a value as a level. If no variable may be chosen, any level counts as 0. *)
Definition left_by (Xs : list law) (k : nat) (top bound : Q) (r : rule) (n : node) : option (list node) :=
  match r with
  | Enumerate => closed_if (check_enumerate bound n)
  | Threshold t => closed_if (zero_or_value Xs t && check_threshold bound (if k =? 0 then 0%Q else t) n)
  | Marginal => closed_if (check_marginal bound n)
  | Tangent bits point => closed_if (check_tangent top bound bits point n)
  | Narrow bits point take drop => narrow top bound bits point take drop n
  | Branch pivot better worse => branch pivot better worse n
  end.

Lemma left_by_sound Xs k top (bound : Q) : keeps (left_by Xs k top bound) (has_better bound).
Proof.
  intros [] n parts; cbn [left_by]; try apply closed_if_sound.
  - apply check_enumerate_sound.
  - intros [_ Test]%andb_prop. revert Test. apply check_threshold_sound.
  - apply check_marginal_sound.
  - apply check_tangent_sound.
  - apply narrow_sound.
  - apply branch_sound.
Qed.

Definition root (Xs : list law) (k : nat) : node :=
  {| taken := []; free := numbered Xs; slots := Nat.min k (length Xs) |}.
Definition members (Xs : list law) (s : list nat) : list variable := map (fun i => (i, nth i Xs [])) s.

Lemma members_free Xs s : Forall (fun i => i < length Xs)%nat s -> incl (members Xs s) (numbered Xs).
Proof.
  rewrite Forall_forall. intros Below v (i & <- & Member%Below)%in_map_iff.
  now apply in_numbered, nth_error_nth'.
Qed.

Lemma numbered_lawful Xs : forallb check_law Xs = true -> Forall lawful (numbered Xs).
Proof.
  rewrite forallb_forall, Forall_forall. intros Checked [i X] Member%in_combine_r.
  now apply check_law_sound, Checked.
Qed.

Lemma root_holds_all Xs k s (bound : R) : forallb check_law Xs = true -> is_subset (length Xs) k s ->
  bound < subset_value Xs s -> has_better bound (root Xs k).
Proof.
  intros Laws%numbered_lawful (Distinct & Free%members_free & Small) Above.
  apply NoDup_completes in Free as [others Splits];
    [|apply (NoDup_map_inv fst); unfold members; now rewrite map_map, map_id].
  exists (members Xs s), others. split; simpl; auto.
  - rewrite numbered_positions. apply seq_NoDup.
  - apply (Permutation_map fst), Permutation_length in Splits.
    rewrite numbered_positions, seq_length, map_length in Splits.
    unfold members in *. rewrite app_length, map_length in *. lia.
  - unfold worth, members. now rewrite map_map.
Qed.

Definition check_bound (Xs : list law) (k : nat) (rules : list rule) (bound : Q) : bool :=
  let highest := fold_right qmax 0%Q (flat_map (map fst) Xs) in
  let top := if qltb 0 highest then highest else 1%Q in
  leaves_nothing (left_by Xs k top bound) (fun _ => true) rules [root Xs k].

Definition evaluate (Xs : list law) (k : nat) (s : list nat) : option Q :=
  if distinct_below (length Xs) s && (length s <=? k) then Some (qworth (members Xs s)) else None.

Definition check_probemax (Xs : list law) (k : nat) (r : result (list nat)) (rules : list rule) : verdict :=
  require forallb check_law Xs else BadInstance;
  check_maximum (evaluate Xs k) (check_bound Xs k rules) r.

Theorem check_probemax_sound Xs k r rules : check_probemax Xs k r rules = Proved -> true_probemax Xs k r.
Proof.
  intros [Checked Result]%required. split; [now apply check_laws_sound|]. revert Result.
  apply check_maximum_sound.
  - intros s v. unfold evaluate. destruct (_ && _) eqn:Test; intros [= <-].
    apply andb_prop in Test as [[Distinct Below]%distinct_below_sound Small%Nat.leb_le]. split; [easy|].
    rewrite Q2R_qworth by now apply (incl_Forall (members_free _ _ Below)), numbered_lawful.
    unfold worth, members. now rewrite map_map.
  - intros b Closed%(leaves_nothing_sound _ _ _ (left_by_sound _ _ _ _)) s Subset.
    apply Rnot_lt_le. intros Above. apply Closed. left. now apply root_holds_all with s.
Qed.
