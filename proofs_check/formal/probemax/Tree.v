(** The tree of ProbeMax and ProbeTop-r, on any planes. Its rules are those of
    docs/certificates/probemax.md. *)
From Exactstoch Require Export common.Results common.Waiting.
From Exactstoch Require Export probemax.Enumerate probemax.Threshold probemax.Marginal probemax.Branch.
From Exactstoch Require Export probemax.Narrow.

(** [P] is what a step says to name its plane. *)
Inductive rule (P : Type) :=
  | Enumerate
  | Threshold (t : Q)
  | Marginal
  | Tangent (p : P)
  | Narrow (p : P) (take drop : list nat)
  | Branch (pivot : nat) (better worse : list nat).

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

Definition evaluate (Xs : list law) (k r : nat) (s : list nat) : option Q :=
  if distinct_below (length Xs) s && (length s <=? k) then qworth (Nat.min r (length s)) (members Xs s)
    else None.

Lemma worth_members Xs r most s : forallb check_law Xs = true -> Forall (fun i => i < length Xs)%nat s ->
  (length s <= most)%nat -> worth (Nat.min r most) (members Xs s) = top_value Xs r s.
Proof.
  intros Laws%numbered_lawful Free%members_free Small. apply (incl_Forall Free), laws_of in Laws as [Laws _].
  transitivity (worth r (members Xs s)); [|unfold worth, members; now rewrite map_map].
  apply Nat.min_case_strong; [easy|]. intros.
  apply expected_top_all; auto; unfold members; rewrite !map_length; lia.
Qed.

Lemma evaluate_sound Xs k r s (v : Q) : forallb check_law Xs = true -> evaluate Xs k r s = Some v ->
  is_subset (length Xs) k s /\ top_value Xs r s = v.
Proof.
  intros Checked. unfold evaluate. destruct (_ && _) eqn:Test; [|easy].
  apply andb_prop in Test as [[Distinct Below]%distinct_below_sound Small%Nat.leb_le].
  intros ->%qworth_sound; [|now apply (incl_Forall (members_free _ _ Below)), numbered_lawful].
  split; [easy|]. symmetry. now apply worth_members.
Qed.

Definition root (Xs : list law) (slots : nat) : node := {| taken := []; free := numbered Xs; slots :=
  slots |}.

Lemma root_holds_all Xs k r s (b : Q) : forallb check_law Xs = true -> is_subset (length Xs) k s ->
  b < top_value Xs r s -> let most := Nat.min k (length Xs) in
  has_better {| values_kept := Nat.min r most; ceiling := b |} (root Xs (if r =? 0 then 0 else most)).
Proof.
  intros Checked (Distinct & Below & Small) Above most. pose proof (numbered_lawful _ Checked) as Laws.
  pose proof (members_free _ _ Below) as Free. pose proof (incl_Forall Free Laws) as Members.
  apply NoDup_completes in Free as [others Splits];
    [|apply (NoDup_map_inv fst); unfold members; now rewrite map_map, map_id].
  assert (Fits : (length s <= most)%nat).
  { apply (Permutation_map fst), Permutation_length in Splits.
    rewrite numbered_positions, seq_length, map_length in Splits.
    unfold members in *. rewrite app_length, map_length in *. lia. }
  rewrite <- (worth_members Xs r most) in Above by assumption.
  assert (NoDup (map fst (numbered Xs))) by (rewrite numbered_positions; apply seq_NoDup).
  destruct r; [exists [], (numbered Xs)|exists (members Xs s), others]; split; auto; try constructor.
  - now rewrite worth_0 in Above.
  - unfold members. now rewrite map_length.
Qed.

Section Tree.
Context {P : Type} (plane_of : Q -> aim -> P -> node -> option ((variable -> Q) * Q)).
Hypothesis Separates : forall top bound p n plane, plane_of top bound p n = Some plane ->
  separates bound n (fst plane) (snd plane).

(** The format allows only 0 or a value as a level. *)
Definition left_by (Xs : list law) (top : Q) (bound : aim) (r : rule P) (n : node) : option (list node) :=
  match r with
  | Enumerate _ => closed_if (check_enumerate bound n)
  | Threshold _ t => closed_if (zero_or_value Xs t && check_threshold bound t n)
  | Marginal _ => closed_if (check_marginal bound n)
  | Tangent _ p =>
      match plane_of top bound p n with
      | Some (gain, allowance) => closed_if (within_allowance n gain allowance)
      | None => None
      end
  | Narrow _ p take drop =>
      match plane_of top bound p n with
      | Some (gain, allowance) =>
          if free_and_distinct n (take ++ drop) && ruled_out n gain allowance (named take) (named drop)
          then Some (decided (named take) (named drop) n) else None
      | None => None
      end
  | Branch _ pivot better worse => branch (values_kept bound) pivot better worse n
  end.

Lemma left_by_sound Xs top bound : keeps (left_by Xs top bound) (has_better bound).
Proof.
  intros [] n parts; cbn [left_by]; try (destruct plane_of as [[gain allowance]|] eqn:Plane;
    [apply Separates in Plane|easy]);
    try apply closed_if_sound.
  - apply check_enumerate_sound.
  - intros [_ Test]%andb_prop. revert Test. apply check_threshold_sound.
  - apply check_marginal_sound.
  - now apply within_allowance_sound.
  - destruct (_ && _) eqn:Test; intros [= <-]. apply andb_prop in Test as [_ Test].
    eapply ruled_out_sound; eassumption.
  - apply branch_sound.
Qed.

Definition check_bound (Xs : list law) (k r : nat) (rules : list (rule P)) (bound : Q) : bool :=
  let highest := fold_right qmax 0%Q (flat_map (map fst) Xs) in
  let top := if qltb 0 highest then highest else 1%Q in
  let most := Nat.min k (length Xs) in
  leaves_nothing (left_by Xs top {| values_kept := Nat.min r most; ceiling := bound |}) (fun _ => true) rules
    [root Xs (if r =? 0 then 0 else most)].

Definition check_subsets (Xs : list law) (k r : nat) (res : result (list nat)) (rules : list (rule P)) :
  verdict :=
  require forallb check_law Xs else BadInstance;
  check_maximum (evaluate Xs k r) (check_bound Xs k r rules) res.

Theorem check_subsets_sound Xs k r res rules : check_subsets Xs k r res rules = Proved ->
  true_top_r Xs k r res.
Proof.
  intros [Checked Result]%required. split; [now apply check_laws_sound|]. revert Result.
  apply check_maximum_sound; [intros s v; now apply evaluate_sound|].
  intros b Closed%(leaves_nothing_sound _ _ _ (left_by_sound _ _ _)) s Subset.
  apply Rnot_lt_le. intros Above. apply Closed. left. now apply root_holds_all with s.
Qed.

End Tree.
