(** Under a sense and a fallback: every policy is matched by a plain one, and a written one has its value. *)
From Exactstoch Require Export terms.Sets.

(** Whatever p opens, in turn, q opens on some path. *)
Fixpoint shadows (p q : policy) : Prop :=
  match p, q with
  | Open i next, Open j other => i = j /\ forall v, exists w, shadows (next v) (other w)
  | Open _ _, _ => False
  | _, _ => True
  end.
Fixpoint opens_below (n : nat) (p : policy) : Prop :=
  match p with Open i next => (i < n)%nat /\ forall v, opens_below n (next v) | _ => True end.

(** A rule that only limits which of the n boxes are opened, and in what order. *)
Definition limits_paths (n : nat) (allowed : policy -> Prop) : Prop :=
  forall q, allowed q -> opens_below n q /\ forall p, shadows p q -> allowed p.

Lemma legal_limits n opened : limits_paths n (legal n opened).
Proof.
  intros q. revert opened. induction q as [| |i other IH]; intros opened; try (split; [easy|now intros []]).
  intros (Known & Fresh & Later). split; [split; [easy|]; intros v; eapply IH, Later|].
  intros [| |j next]; try easy. intros [-> Each]. repeat split; auto. intros v. destruct (Each v) as [w].
  now apply (IH w).
Qed.

Lemma in_turn_limits n first : limits_paths n (in_turn n first).
Proof.
  intros q. revert first. induction q as [| |i other IH]; intros first; try (split; [easy|now intros []]).
  intros (Known & Later). split; [split; [easy|]; intros v; eapply IH, Later|].
  intros [| |j next]; try easy. intros [-> Each]. split; auto. intros v. destruct (Each v) as [w].
  now apply (IH w).
Qed.

Lemma probes_limit n k : limits_paths n (fun p => legal n [] p /\ opens_at_most k p).
Proof.
  intros q [[Known Legal]%legal_limits Few]. split; [assumption|]. intros p Shadow. split; [auto|].
  clear Known Legal.
  revert q k Few Shadow. induction p as [| |i next IH]; intros [| |j other] k; try easy.
  intros [Room Later] [_ Each]. split; [assumption|]. intros v. destruct (Each v) as [w]. eauto.
Qed.

(** Finitely many values may share an image. The best of their plain policies serves for them all. *)
Lemma one_for_each_image (X : law) (g f : R -> R) (worth : R -> policy -> R) (good : policy -> Prop) :
  good Leave -> (forall v, exists p, good p /\ f v <= worth (g v) p) ->
  exists next, (forall y, good (next y)) /\ forall v q, In (v, q) X -> f (Q2R v) <= worth (g v) (next (g v)).
Proof.
  intros Leaving Each. induction X as [|[v q] X (old & Good & Serves)]; [now exists (fun _ => Leave)|].
  destruct (Each v) as (p & New & Bound), (Rle_dec (worth (g v) p) (worth (g v) (old (g v)))).
  - exists old. split; [assumption|]. intros w u [[= <- <-]|]; [lra|eauto].
  - exists (fun y => if Req_EM_T y (g v) then p else old y). split; [intros y; now destruct Req_EM_T|].
    intros w u [[= <- <-]|Old%Serves]; destruct Req_EM_T as [Same|]; try easy. rewrite Same in *. lra.
Qed.

Section Policies.
Variables (t : terms) (origin : Q) (recall clip : bool) (boxes : list box).
Notation s := (sense_wanted t).
Notation lead := (lead t origin 1).
Notation image := (image t origin clip).

Definition reflected_boxes : list box := map (fun b : box => (reflected t origin clip (fst b), snd b)) boxes.
Definition plain_worth : R -> policy -> R := if recall then kept reflected_boxes else gain reflected_boxes.
Definition prize (i : nat) : law := nth i (map fst boxes) [].

Hypothesis Laws : Forall is_law (map fst boxes).

(** Opening a box costs the same in both instances. *)
Lemma opening F i : (i < length boxes)%nat -> is_law (prize i) /\ exists cost,
  (forall held next, lead (payoff s F recall boxes held (Open i next)) =
     E (prize i) (fun v =>
       lead (payoff s F recall boxes (if recall then better_of s held v else v) (next v))) - cost) /\
  (forall h next, plain_worth h (Open i next) =
     E (prize i) (fun v =>
       plain_worth (if recall then Rmax h (image v) else image v) (next (image v))) - cost).
Proof.
  intros Known. assert (Law : is_law (prize i)) by (apply nth_is_law; now rewrite ?map_length).
  split; [assumption|].
  assert (Box : nth i reflected_boxes ([], 0%Q) =
    (reflected t origin clip (prize i), snd (nth i boxes ([], 0%Q))) /\
                prize i = fst (nth i boxes ([], 0%Q))).
  { unfold reflected_boxes, prize. clear - Known. revert i Known.
    induction boxes; intros [|i] Known; try easy. apply IHl. simpl in Known. lia. }
  destruct Box as [Box Prize]. exists (snd (nth i boxes ([], 0%Q))). split; intros held next.
  - rewrite <- lead_E, Prize by assumption. cbn [payoff]. unfold box in *. destruct (nth i boxes _).
    rewrite !lead_1, merit_minus, merit_merit. simpl. lra.
  - unfold plain_worth. destruct recall; cbn [kept gain]; unfold box in *; now rewrite Box, E_reflected.
Qed.

Lemma policy_matched F p : lead F <= 0 -> forall held h, opens_below (length boxes) p -> lead held <= h ->
  (recall = true -> 0 <= h) ->
  exists p', shadows p' p /\ lead (payoff s F recall boxes held p) <= plain_worth h p'.
Proof.
  intros Bad. induction p as [| |i next IH]; intros held h Known Held Sign.
  - exists Leave. unfold plain_worth. destruct recall; simpl; intuition lra.
  - exists Take. unfold plain_worth. now destruct recall.
  - destruct Known as [(Law & cost & Ours & Plain)%(opening F) Known]. rewrite Ours.
    edestruct (one_for_each_image (prize i) image) with (good := fun p => exists w, shadows p (next w))
      (worth := fun y => plain_worth (if recall then Rmax h y else y))
      (f := fun v => lead (payoff s F recall boxes (if recall then better_of s held v else v) (next v))) as
        (next' & Good & Serves).
    + now exists 0.
    + intros v. edestruct (IH v) as (p' & Shadow & Bound);
        [apply Known| | |exists p'; split; [now exists v|exact Bound]].
      * destruct recall; [rewrite lead_better|]; destruct clip; simpl; by_inner_cases.
      * intros Recall. rewrite Recall. apply Sign in Recall. by_cases.
    + exists (Open i next'). split; [now split|]. rewrite Plain. now apply Rplus_le_compat_r, E_le.
Qed.

Lemma opening_alike F i held h (next next' : R -> policy) : (i < length boxes)%nat ->
  (forall (v : Q) p, In (v, p) (prize i) ->
    lead (payoff s F recall boxes (if recall then better_of s held v else v) (next v)) =
     plain_worth (if recall then Rmax h (image v) else image v) (next' (image v))) ->
  lead (payoff s F recall boxes held (Open i next)) = plain_worth h (Open i next').
Proof. intros (_ & cost & -> & ->)%(opening F) Each. f_equal. now apply E_ext. Qed.

(** So only the written solutions are left to compare. *)
Theorem policies_reflect {S} F allowed (meaning meaning' : S -> policy) lowered plain r :
  lead F <= 0 -> limits_paths (length boxes) allowed -> check_reflected t origin 1 lowered plain r = Proved ->
  (forall r', plain r' = Proved -> true_result Maximise allowed (plain_worth 0) meaning' r') ->
  (forall x x', solution_of r = Some x -> lowered x = Some x' -> opens_below (length boxes) (meaning' x') ->
     (allowed (meaning x) \/ shadows (meaning x) (meaning' x')) /\
     lead (payoff s F recall boxes F (meaning x)) = plain_worth 0 (meaning' x')) ->
  true_policy s F recall boxes allowed meaning r.
Proof.
  intros Bad Limits Result Sound Solution. split; [assumption|].
  eapply reflection_onto; [exact Result|exact Sound|..].
  - intros p [Known Allowed]%Limits. destruct (policy_matched F p Bad F 0) as (p' & ? & ?);
      eauto using Rle_refl.
  - intros x x' Given Lowered [Known Allowed]%Limits. destruct (Solution x x') as [[|] ?]; auto.
Qed.

End Policies.

Lemma reflected_at_no_cost t origin clip Xs :
  reflected_boxes t origin clip (at_no_cost Xs) = at_no_cost (map (reflected t origin clip) Xs).
Proof. unfold reflected_boxes, at_no_cost. now rewrite !map_map. Qed.

Lemma prizes_at_no_cost Xs : map fst (at_no_cost Xs) = Xs.
Proof. unfold at_no_cost. now rewrite map_map, map_id. Qed.
