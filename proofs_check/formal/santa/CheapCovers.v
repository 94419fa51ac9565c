(** Whether some jobs meet a machine's needs for less than a budget. Each job is taken or left in turn,
    and only the states that may still succeed are kept. *)
From Exactstoch Require Export common.Balanced santa.Farkas santa.Twins.

Record item := { brings : list Z; costs : nat }.
Record state := { lacks : list Z; budget : Z }.

Definition brought (taken : list item) (r : nat) : Z := zsum (fun it => nth r (brings it) 0) taken.
Definition spent (taken : list item) : Z := zsum (fun it => Z.of_nat (costs it)) taken.

Definition can_succeed (items : list item) (s : state) : Prop := exists taken others,
  Permutation (taken ++ others) items /\ spent taken < budget s /\
  forall r, nth r (lacks s) 0 <= brought taken r.

Definition taking (it : item) (s : state) : state :=
  {| lacks := less (lacks s) (brings it); budget := budget s - Z.of_nat (costs it) |}.

Lemma take_or_leave it rest s :
  can_succeed (it :: rest) s -> can_succeed rest (taking it s) \/ can_succeed rest s.
Proof.
  intros (taken & others & Splits & Cheap & Met). unfold spent, brought in *.
  destruct (in_app_or taken others it) as [[t Taken]%take_out|[o Others]%take_out];
    [rewrite Splits; now left|left|right].
  - rewrite Taken in Splits. apply Permutation_cons_inv in Splits. exists t, others. unfold spent, brought.
    rewrite (zsum_perm _ _ _ Taken) in Cheap. simpl in *. repeat split; [assumption|lia|].
    intros r. specialize (Met r). rewrite (zsum_perm _ _ _ Taken) in Met. rewrite nth_less. simpl in Met. lia.
  - rewrite Others, <- Permutation_middle in Splits. apply Permutation_cons_inv in Splits.
    now exists taken, o.
Qed.

Section Prices.
Variable prices : list nat.

(** * What the later jobs can do: the least and most that they bring, and their least total excess *)

Definition excess_of (it : item) : Z := Z.of_nat (costs it) - priced prices (brings it).

Record outlook := { floor : list Z; ceiling : list Z; least_excess : Z }.

Definition widened (it : item) (o : outlook) : outlook :=
  {| floor := less (floor o) (map (fun e => - Z.min 0 e) (brings it));
     ceiling := less (ceiling o) (map (fun e => - Z.max 0 e) (brings it));
     least_excess := least_excess o + Z.min 0 (excess_of it) |}.

(** Each item, with the outlook of it and the later ones. *)
Definition first_outlook (p : list (item * outlook)) : outlook :=
  match p with (_, o) :: _ => o | [] => {| floor := []; ceiling := []; least_excess := 0 |} end.
Fixpoint plan (items : list item) : list (item * outlook) :=
  match items with [] => [] | it :: rest => let p := plan rest in (it, widened it (first_outlook p)) :: p end.

Lemma part_of_sum (f : item -> Z) taken others items : Permutation (taken ++ others) items ->
  zsum (fun it => Z.min 0 (f it)) items <= zsum f taken <= zsum (fun it => Z.max 0 (f it)) items.
Proof.
  intros Splits. rewrite <- !(zsum_perm _ _ _ Splits). clear Splits.
  induction taken; simpl; [induction others; simpl|]; lia.
Qed.

Lemma outlook_sums items r : let o := first_outlook (plan items) in
  nth r (floor o) 0 = zsum (fun it => Z.min 0 (nth r (brings it) 0)) items /\
  nth r (ceiling o) 0 = zsum (fun it => Z.max 0 (nth r (brings it) 0)) items /\
  least_excess o = zsum (fun it => Z.min 0 (excess_of it)) items.
Proof.
  induction items as [|it rest IH]; [now destruct r|].
  cbn [plan first_outlook widened floor ceiling zsum] in *.
  rewrite !nth_less, (map_nth (fun e => - Z.min 0 e) _ 0 : forall r, nth r _ 0 = _).
  rewrite (map_nth (fun e => - Z.max 0 e) _ 0 : forall r, nth r _ 0 = _). simpl least_excess. lia.
Qed.

(** Jobs that meet some needs earn what those are priced at, so they cost that plus their excesses. *)
Lemma priced_needs taken : forall v, (forall r, nth r v 0 <= brought taken r) ->
  priced prices v + zsum excess_of taken <= spent taken.
Proof.
  unfold spent, brought. induction taken as [|it taken IH]; intros v Met; simpl in *.
  - apply (priced_nonpos prices) in Met. lia.
  - specialize (IH (less v (brings it))). rewrite priced_less in IH. unfold excess_of at 1.
    lapply IH; [lia|]. intros r. specialize (Met r). rewrite nth_less. lia.
Qed.

(** * Keeping a state *)

Fixpoint raised (u v : list Z) : list Z :=
  match u with [] => [] | a :: rest => Z.max a (hd 0 v) :: raised rest (tl v) end.
Fixpoint under (u v : list Z) : bool :=
  match u with [] => true | a :: rest => (a <=? hd 0 v) && under rest (tl v) end.

Lemma nth_raised u : forall v r, nth r (raised u v) 0 <= Z.max (nth r u 0) (nth r v 0).
Proof.
  induction u as [|a u IH]; intros v [|r]; simpl; try lia; [destruct v; simpl; lia|].
  specialize (IH (tl v) r). destruct v, r; simpl in *; lia.
Qed.

Lemma under_complete u : forall v, (forall r, nth r u 0 <= nth r v 0) -> under u v = true.
Proof.
  induction u as [|a u IH]; intros v Below; [reflexivity|]. apply andb_true_intro. split.
  - apply Z.leb_le. destruct v; apply (Below 0%nat).
  - apply IH. intros r. specialize (Below (S r)). now destruct v, r.
Qed.

(** A need that any choice of the later jobs meets is raised, so that states coincide. *)
Definition keep (o : outlook) (s : state) (kept : list state) : list state :=
  let needs := raised (lacks s) (floor o) in
  if (0 <? budget s) && under needs (ceiling o) && (priced prices needs + least_excess o <? budget s)
  then {| lacks := needs; budget := budget s |} :: kept else kept.

Lemma keep_sound items s kept : can_succeed items s \/ Exists (can_succeed items) kept ->
  Exists (can_succeed items) (keep (first_outlook (plan items)) s kept).
Proof.
  unfold keep. intros [(taken & others & Splits & Cheap & Met)|]; [|destruct (_ && _); auto].
  pose proof (outlook_sums items) as Sums. set (o := first_outlook _) in *. cbv zeta in Sums.
  pose proof (fun r => part_of_sum (fun it => nth r (brings it) 0) _ _ _ Splits) as Range.
  assert (Raised : forall r, nth r (raised (lacks s) (floor o)) 0 <= brought taken r).
  { intros r. pose proof (nth_raised (lacks s) (floor o) r). specialize (Met r). specialize (Range r).
    specialize (Sums r). unfold brought in *. lia. }
  replace (_ && _) with true; [left; now exists taken, others|]. symmetry. rewrite !andb_true_iff, !Z.ltb_lt.
  repeat split.
  - enough (0 <= spent taken) by lia. unfold spent. clear. induction taken; simpl; lia.
  - apply under_complete. intros r. specialize (Raised r). specialize (Range r). specialize (Sums r).
    unfold brought in *. lia.
  - apply priced_needs in Raised. pose proof (part_of_sum excess_of _ _ _ Splits). specialize (Sums 0%nat).
    lia.
Qed.

(** * Of states with equal needs, the one with the greatest budget is enough *)

Fixpoint vector_before (u v : list Z) (tie : bool) : bool :=
  match u, v with a :: u', b :: v' => if a =? b then vector_before u' v' tie else a <? b | _, _ => tie end.

Fixpoint without_repeats (sorted : list state) : list state :=
  match sorted with
  | [] => []
  | s :: later =>
      let rest := without_repeats later in
      match rest with
      | t :: _ => if (budget s <=? budget t) && same_vector (lacks s) (lacks t) then rest else s :: rest
      | [] => [s]
      end
  end.

Definition thinned (most : nat) (states : list state) : list state :=
  if (length states <=? most)%nat then states
  else without_repeats (sort (fun s t => vector_before (lacks s) (lacks t) (budget s <=? budget t)) states).

Lemma thinned_sound items most states :
  Exists (can_succeed items) states -> Exists (can_succeed items) (thinned most states).
Proof.
  unfold thinned. destruct (_ <=? _)%nat; [easy|]. set (before := fun s t : state => _).
  rewrite (sort_perm before states) at 1. induction (sort before states) as [|s later IH]; [easy|].
  simpl. intros [Succeeds|Later%IH]%Exists_cons; destruct (without_repeats later) as [|t rest]; auto.
  all: destruct (_ && _) eqn:Repeat; auto.
  apply andb_prop in Repeat as [More%Z.leb_le Same%same_vector_sound].
  left. destruct Succeeds as (taken & others & ? & ? & ?). exists taken, others. rewrite <- Same.
  repeat split; auto; lia.
Qed.

(** * The search *)

Fixpoint all_fail (most : nat) (p : list (item * outlook)) (states : list state) : bool :=
  match p with
  | [] => match states with [] => true | _ => false end
  | (it, _) :: rest =>
      let o := first_outlook rest in
      all_fail most rest (thinned most (fold_left (fun kept s =>
        keep o (taking it s) (keep o s kept)) states []))
  end.

Lemma all_fail_sound most items : forall states,
  all_fail most (plan items) states = true -> ~ Exists (can_succeed items) states.
Proof.
  induction items as [|it rest IH]; intros states; [destruct states; [now rewrite Exists_nil|easy]|].
  intros Fail%IH Some. apply Fail, thinned_sound. clear IH Fail. rewrite <- fold_left_rev_right.
  apply Exists_rev in Some. induction Some as [s ? [|]%take_or_leave|]; simpl; auto using keep_sound.
Qed.

(** The jobs that matter most go first. States are sure to repeat once they outnumber the possible needs. *)
Definition no_cheap_cover (items : list item) (s : state) : bool :=
  let p := plan (sort (fun a b => Z.abs (excess_of b) <=? Z.abs (excess_of a)) items) in
  let demands := firstn (length (lacks s) - 2) (lacks s) in
  all_fail (Z.to_nat (fold_right (fun need => Z.mul (Z.max need 0 + 1)) 1 demands)) p
           (keep (first_outlook p) s []).

Theorem no_cheap_cover_sound items s : no_cheap_cover items s = true -> ~ can_succeed items s.
Proof.
  intros Fail%all_fail_sound (taken & others & Splits & Rest). apply Fail, keep_sound. left.
  exists taken, others. now rewrite <- sort_perm.
Qed.

End Prices.
