(** Reflecting and shifting keeps the order of solutions. So a checker of plain instances, run on values that
    are measured from an origin, proves results under a sense and a fallback.

    The origin is the fallback. If there is none, it is a number that no value is worse than. *)
From Exactstoch Require Export common.Results common.Laws common.Lists.

Lemma merit_plus s x y : merit s (x + y) = merit s x + merit s y.
Proof. destruct s; simpl; lra. Qed.
Lemma merit_minus s x y : merit s (x - y) = merit s x - merit s y.
Proof. destruct s; simpl; lra. Qed.
Lemma merit_scale s c x : merit s (c * x) = c * merit s x.
Proof. destruct s; simpl; lra. Qed.
Lemma merit_merit s x : merit s (merit s x) = x.
Proof. destruct s; simpl; lra. Qed.
Lemma merit_better s x y : merit s (better_of s x y) = Rmax (merit s x) (merit s y).
Proof. unfold better_of, as_good, Rmax. now destruct Rle_dec. Qed.

(** Neighbours with one value become one atom. *)
Fixpoint merged_atoms (X : law) : law :=
  match X with
  | [] => []
  | (v, p) :: rest =>
      match merged_atoms rest with
      | (w, q) :: more => if qeqb v w then (w, reduce (qadd p q)) :: more else (v, p) :: (w, q) :: more
      | [] => [(v, p)]
      end
  end.

Lemma E_merged_atoms X f : E (merged_atoms X) f = E X f.
Proof.
  unfold E. induction X as [|[v p] X IH]; [reflexivity|]. simpl. rewrite <- IH.
  destruct (merged_atoms X) as [|[w q] more]; [reflexivity|]. destruct (qeqb_spec v w) as [->|]; simpl; to_R;
    lra.
Qed.

Definition bracket {S} (x : S) (v b : Q) : result S :=
  {| status_of := Undecided; solution_of := Some x; value_of := Some v; bound_of := Some b; epsilon_of :=
    0 |}.

Lemma check_bracket {S} evaluate check_bound (x : S) v b :
  check_maximum evaluate check_bound (bracket x v b) = Proved ->
  (exists w : Q, evaluate x = Some w /\ w = v :> R) /\ check_bound b = true.
Proof.
  intros [_ [_ [_ [Value [_ [Bound _]%required]%required]%required]%required]%required]%required.
  split; [|exact Bound].
  simpl in Value. destruct (evaluate x); [|easy]. to_R. eauto.
Qed.

Definition forced (t : terms) : bool := negb (given (fallback t)).

Section Reflection.
Variables (t : terms) (origin : Q).
Notation s := (sense_wanted t).

(** By how much x beats m copies of the origin. *)
Definition lead (m : nat) (x : R) : R := merit s x - INR m * merit s origin.
Definition qlead (m : nat) (x : Q) : Q := reduce (qmerit s (qsub x (qmul (inject_Z (Z.of_nat m)) origin))).

Lemma Q2R_qlead m x : Q2R (qlead m x) = lead m x.
Proof. unfold qlead, lead. to_R. now rewrite merit_minus, merit_scale, <- INR_IZR_INZ. Qed.

Lemma lead_1 x : lead 1 x = merit s x - merit s origin.
Proof. unfold lead. simpl. lra. Qed.

Lemma lead_cancels m x y : lead m x = lead m y -> x = y.
Proof. unfold lead. destruct s; simpl; lra. Qed.

Lemma lead_le m x y : lead m x <= lead m y <-> merit s x <= merit s y.
Proof. unfold lead. lra. Qed.

Lemma lead_S m x y : lead (S m) (x + y) = lead 1 x + lead m y.
Proof. rewrite lead_1. unfold lead. rewrite S_INR, merit_plus. lra. Qed.

Lemma lead_copies m x : lead m (INR m * x) = INR m * lead 1 x.
Proof. rewrite lead_1. unfold lead. rewrite merit_scale. lra. Qed.

Lemma lead_better m x y : lead m (better_of s x y) = Rmax (lead m x) (lead m y).
Proof. unfold lead. rewrite merit_better. by_cases. Qed.

Lemma lead_mean {A} m (weight f : A -> R) l : sum weight l = 1 ->
  lead m (sum (fun a => weight a * f a) l) = sum (fun a => weight a * lead m (f a)) l.
Proof.
  intros Total. unfold lead at 1. rewrite <- (Rmult_1_l (INR m * _)), <- Total. clear Total. unfold lead.
  induction l as [|a l IH]; simpl; [destruct s; simpl; lra|]. rewrite merit_plus, merit_scale. lra.
Qed.

Lemma lead_E m X f : is_law X -> lead m (E X f) = E X (fun v => lead m (f v)).
Proof. intros [_ Total]. apply lead_mean. rewrite <- Total. apply sum_ext. intros. lra. Qed.

Lemma as_good_lead v x : as_good s v x = if Rle_dec (lead 1 x) (lead 1 v) then true else false.
Proof. unfold as_good. rewrite !lead_1. do 2 destruct Rle_dec; reflexivity || lra. Qed.

(** Where the best values are kept, the plain instance may [clip] a value that is worse than the origin. *)
Definition image (clip : bool) (x : R) : R := if clip then Rmax (lead 1 x) 0 else lead 1 x.
Definition qimage (clip : bool) (x : Q) : Q := if clip then qmax (qlead 1 x) 0 else qlead 1 x.

Lemma Q2R_qimage clip x : Q2R (qimage clip x) = image clip x.
Proof. destruct clip; simpl; to_R; now rewrite Q2R_qlead. Qed.

Definition reflected (clip : bool) (X : law) : law :=
  merged_atoms (map (fun '(v, p) => (qimage clip v, p)) match s with Maximise => X | Minimise =>
    reverse X end).

Lemma E_reflected clip X f : E (reflected clip X) f = E X (fun v => f (image clip v)).
Proof.
  unfold reflected. rewrite E_merged_atoms. unfold E. rewrite sum_map, (sum_perm _ _ X).
  - apply sum_ext. intros [v p] _. simpl. now rewrite Q2R_qimage.
  - destruct s; [|rewrite reverse_rev, <- Permutation_rev]; reflexivity.
Qed.

Lemma nth_reflected clip Xs i : nth i (map (reflected clip) Xs) [] = reflected clip (nth i Xs []).
Proof. rewrite <- (map_nth (reflected clip)). f_equal. unfold reflected. now destruct s. Qed.

(** * The fallbacks that an origin stands for *)

Definition stands_in (values : list Q) : bool :=
  match fallback t with Some F => qeqb origin F | None => forallb (fun v => qleb 0 (qlead 1 v)) values end.
Definition values_in (Xs : list law) : list Q := flat_map (map fst) Xs.

(** F is the origin; or there is no fallback, and the origin lies between F and all the values. *)
Definition behind (F : R) (values : list Q) : Prop :=
  lead 1 F <= 0 /\ if forced t then forall v, In v values -> 0 <= lead 1 (Q2R v) else lead 1 F = 0.

Theorem under_origin (B : R) values (claim : sense -> R -> Prop) : stands_in values = true ->
  (forall F, behind F values -> (forced t = true -> lead 1 F < B) -> claim s F) -> under t claim.
Proof.
  unfold stands_in, under, behind, forced. destruct (fallback t) as [F|]; simpl; intros Origin Claim.
  - apply Claim; [|easy]. to_R. rewrite lead_1, Origin. lra.
  - exists (merit s origin + Rmin 0 (B - 1)). intros F Bad.
    apply Claim; rewrite lead_1; [split|]; try by_cases.
    intros v Value. eapply forallb_forall in Origin; [|exact Value]. to_R. now rewrite <- Q2R_qlead.
Qed.

Lemma in_values Xs i v p : In (v, p) (nth i Xs []) -> In v (values_in Xs).
Proof.
  intros Atom. destruct (nth_in_or_default i Xs []) as [Known|None];
    [|unfold law in *; now rewrite None in Atom].
  apply in_flat_map. eexists. split; [exact Known|]. exact (in_map fst _ _ Atom).
Qed.

(** * Results *)

Section Results.
Context {S S' : Type} (m : nat) (lowered : S -> option S') (plain : result S' -> verdict).

(** A solution is [lowered] to one of the plain instance, which must have its value and the bound there. *)
Definition check_reflected (r : result S) : verdict :=
  require check_epsilon r else BadEpsilon;
  require check_status s (fun _ => false) (fun _ => false) r else UnprovedStatus;
  match solution_of r, value_of r, bound_of r with
  | Some x, Some v, Some b =>
      match lowered x with
      | Some x' => plain (bracket x' (qlead m v) (qlead m b))
      | None => Refused InfeasibleSolution
      end
  | _, _, _ => Refused UnprovedStatus
  end.

Lemma check_reflected_runs r : check_reflected r = Proved ->
  exists x x' r', solution_of r = Some x /\ lowered x = Some x' /\ solution_of r' = Some x' /\
    plain r' = Proved.
Proof.
  intros [_ [_ Plain]%required]%required. destruct (solution_of r) as [x|], (value_of r), (bound_of r);
    try easy.
  destruct (lowered x) as [x'|] eqn:Lowered; [|easy]. eexists x, x', _. repeat split; eauto. reflexivity.
Qed.

(** It is enough that what the plain check accepts is true of our own worths, as measured from the origin. *)
Theorem reflection {C} (at_least : bool) (feasible : C -> Prop) worth meaning r : check_reflected r =
  Proved ->
  (forall x x' (v b : Q), solution_of r = Some x -> lowered x = Some x' -> plain (bracket x' v b) = Proved ->
     (feasible (meaning x) /\ if at_least then v <= lead m (worth (meaning x))
       else lead m (worth (meaning x)) = v) /\
     forall c, feasible c -> lead m (worth c) <= b) ->
  true_or_better at_least s feasible worth meaning r.
Proof.
  intros [Epsilon [Status Plain]%required]%required Sound.
  unfold true_or_better, true_result, check_status in *.
  destruct (solution_of r) as [x|], (value_of r) as [v|], (bound_of r) as [b|]; try discriminate.
  destruct (lowered x) as [x'|] eqn:Lowered; [|easy].
  destruct (Sound _ _ _ _ eq_refl Lowered Plain) as [[Allowed Value] Bound].
  rewrite Q2R_qlead in *. setoid_rewrite lead_le in Bound. unfold check_epsilon in Epsilon. to_R.
  destruct at_least.
  1: apply lead_le in Value; exists v; split; [reflexivity|].
  all: split; [easy|]; split; [now intros ? [= <-]|]; split; [intros ? [= <-]; eauto using lead_cancels|].
  all: split; [intros ? [= <-]|clear - Status; destruct (status_of r); try easy; now to_R].
  - intros [c w] [?%Bound ?]. simpl. lra.
  - assumption.
Qed.

(** That is so if the plain check is sound, each of our candidates is matched, and the solution keeps its
    worth. *)
Corollary reflection_onto {C C'} (feasible : C -> Prop) worth meaning (feasible' : C' ->
  Prop) worth' meaning' r :
  check_reflected r = Proved ->
  (forall r', plain r' = Proved -> true_result Maximise feasible' worth' meaning' r') ->
  (forall c, feasible c -> exists c', feasible' c' /\ lead m (worth c) <= worth' c') ->
  (forall x x', solution_of r = Some x -> lowered x = Some x' -> feasible' (meaning' x') ->
     feasible (meaning x) /\ lead m (worth (meaning x)) = worth' (meaning' x')) ->
  true_result s feasible worth meaning r.
Proof.
  intros Result Sound Rivals Solution. apply (reflection false); [assumption|].
  intros x x' v b Given Lowered (_ & Feasible & Value & Bound & _)%Sound.
  destruct (Value _ eq_refl) as (? & [= <-] & <-). split; [auto|].
  intros c (c' & Less%(Bound _ eq_refl) & Order)%Rivals. simpl in Less. lra.
Qed.

End Results.
End Reflection.

#[export] Hint Rewrite Q2R_qlead Q2R_qimage : to_R.
Global Opaque qlead.

Lemma under_weaker t (claim other : sense -> R -> Prop) :
  (forall s F, claim s F -> other s F) -> under t claim -> under t other.
Proof. unfold under. destruct (fallback t); [auto|]. intros Weaker [B ?]. eauto. Qed.

Lemma nth_is_law Xs i : Forall is_law Xs -> (i < length Xs)%nat -> is_law (nth i Xs []).
Proof. intros Laws. now apply Forall_nth. Qed.

(** Whether every value of X meets the threshold. *)
Definition takes_all (t : terms) (level : option Q) (X : law) : bool :=
  match level with
  | Some l => forallb (fun atom => qleb (qmerit (sense_wanted t) l) (qmerit (sense_wanted t) (fst atom))) X
  | None => false
  end.

Lemma takes_all_sound t level X (v : Q) p : takes_all t level X = true -> In (v, p) X ->
  good_for (sense_wanted t) v level = true.
Proof.
  destruct level; [|easy]. intros All Atom. eapply forallb_forall in All; [|exact Atom]. to_R. simpl in *.
  unfold as_good. now destruct Rle_dec.
Qed.
