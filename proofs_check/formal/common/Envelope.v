(** Whether every line passes on or above every point, in time n log n.

    Take the line that is lowest at the middle point. Further right, only lines of less slope can be lower
    still, and further left only those of more slope. So each side needs only its part of the lines. *)
From Exactstoch Require Export common.Balanced.

(** A line is its slope and its height at 0. A point is its place and its height. *)
Definition height_at (t : Q) (l : Q * Q) : Q := fst l * t + snd l.

(** The lowest line at t. [height] is that of the best so far. *)
Fixpoint lowest_at (t : Q) (best : Q * Q) (height : Q) (lines : list (Q * Q)) : Q * Q :=
  match lines with
  | [] => best
  | l :: others => let h := height_at t l in
                   if qleb height h then lowest_at t best height others else lowest_at t l h others
  end.

Lemma lowest_at_spec t lines : forall first l, In l (first :: lines) ->
  height_at t (lowest_at t first (height_at t first) lines) <= height_at t l.
Proof.
  induction lines as [|next lines IH]; intros first l; cbn [lowest_at]; [intros [->|[]]; lra|].
  pose proof (IH first first (in_eq _ _)). pose proof (IH next next (in_eq _ _)).
  destruct (qleb_spec (height_at t first) (height_at t next)); intros [<-|[<-|]]; try lra;
    apply IH; now right.
Qed.

Fixpoint above_within (depth : nat) (first : Q * Q) (lines points : list (Q * Q)) : bool :=
  match points, depth with
  | [], _ => true
  | _, O => false
  | p :: _, S less =>
      let t := fst (nth (Nat.div2 (length points)) points p) in
      let best := lowest_at t first (height_at t first) lines in
      forallb (fun p => negb (qeqb (fst p) t) || qleb (snd p) (height_at (fst p) best)) points &&
      above_within less best (filter (fun l => qltb (fst l) (fst best)) (first :: lines))
        (filter (fun p => qltb t (fst p)) points) &&
      above_within less best (filter (fun l => qltb (fst best) (fst l)) (first :: lines))
        (filter (fun p => qltb (fst p) t) points)
  end.

Lemma above_within_sound depth : forall first lines points, above_within depth first lines points = true ->
  forall l p, In l (first :: lines) -> In p points -> snd p <= height_at (fst p) l.
Proof.
  induction depth as [|less IH]; intros first lines [|head points]; try easy. cbn [above_within].
  set (t := fst (nth _ _ _)). pose proof (lowest_at_spec t lines first) as Lowest.
  set (best := lowest_at _ _ _ _) in *. intros [[Here Right]%andb_prop Left]%andb_prop l p Line Point.
  specialize (Lowest l Line). rewrite forallb_forall in Here. specialize (Here p Point).
  assert (Less : forall x y : Q, x < y -> qltb x y = true).
  { intros x y. destruct (qltb_spec x y); auto; lra. }
  destruct (Rtotal_order t (fst p)) as [Side|[Same|Side]].
  - destruct (Rlt_le_dec (fst l) (fst best)); [apply (IH _ _ _ Right); [right|]; apply filter_In; auto|].
    eapply Rle_trans; [apply (IH _ _ _ Right best); [now left|apply filter_In; auto]|].
    revert Lowest. unfold height_at. to_R. nra.
  - destruct (qeqb_spec (fst p) t); [|lra]. apply qleb_true in Here. revert Lowest Here. unfold height_at.
    to_R. rewrite Same. lra.
  - destruct (Rlt_le_dec (fst best) (fst l)); [apply (IH _ _ _ Left); [right|]; apply filter_In; auto|].
    eapply Rle_trans; [apply (IH _ _ _ Left best); [now left|apply filter_In; auto]|].
    revert Lowest. unfold height_at. to_R. nra.
Qed.

(** Sorting only makes the halves even. *)
Definition all_above (lines points : list (Q * Q)) : bool :=
  match lines with
  | [] => true
  | first :: others =>
      above_within (length points) first others (sort (fun p q => qleb (fst p) (fst q)) points)
  end.

Theorem all_above_sound lines points l p : all_above lines points = true ->
  In l lines -> In p points -> snd p <= fst l * fst p + snd l.
Proof.
  destruct lines; [easy|]. intros Above Line Point. rewrite <- Q2R_mult, <- Q2R_plus.
  apply (above_within_sound _ _ _ _ Above l p Line). now rewrite <- sort_perm.
Qed.
