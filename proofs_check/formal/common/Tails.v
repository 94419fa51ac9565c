(** The tails of a law. The excess over c is a linear function of the first tail that starts above c. *)
From Exactstoch Require Export common.Laws.

(** [total] is E[X; X >= start], and [hit] is P(X >= start). *)
Record upper_tail := { start : Q; total : Q; hit : Q }.
Definition first_of : list upper_tail -> upper_tail := hd {| start := 0; total := 0; hit := 0 |}.

Fixpoint tails (X : law) : list upper_tail :=
  match X with
  | [] => []
  | (v, p) :: rest =>
      let above := tails rest in
      {| start := v; total := qadd (qmul v p) (total (first_of above));
         hit := qadd p (hit (first_of above)) |} :: above
  end.

Lemma first_tail X c : E X (fun v => v - c) = total (first_of (tails X)) - hit (first_of (tails X)) * c.
Proof. unfold E. induction X as [|[v p] X IH]; simpl; to_R; lra. Qed.

Lemma first_hit X : Q2R (hit (first_of (tails X))) = E X (fun _ => 1).
Proof. unfold E. induction X as [|[v p] X IH]; simpl; to_R; lra. Qed.

(** Values up to c add nothing to the excess over c. Once a value is c or more, all later ones are too. *)
Lemma excess_below v p X c : Q2R v <= c -> excess ((v, p) :: X) c = excess X c.
Proof. intros. unfold excess, E. simpl. rewrite Rmax_right; lra. Qed.

Lemma excess_above v p X c : rising ((v, p) :: X) -> c <= Q2R v ->
  let t := first_of (tails ((v, p) :: X)) in excess ((v, p) :: X) c = total t - hit t * c.
Proof.
  intros [_ Higher]%StronglySorted_inv Above t. unfold t. rewrite <- first_tail.
  rewrite Forall_forall in Higher.
  apply E_ext. intros w q [[= <- <-]|Later%Higher]; simpl in *; by_cases.
Qed.

Lemma excess_by_tails X c : rising X ->
  excess X c = 0 \/ exists t, In t (tails X) /\ c < start t /\ excess X c = total t - hit t * c.
Proof.
  induction X as [|[v p] X IH]; intros Rising; [now left|]. destruct (Rle_dec v c).
  - rewrite excess_below by assumption.
    apply StronglySorted_inv in Rising as [[|(t & ? & ?)]%IH _]; simpl; eauto.
  - right. eexists. split; [now left|]. split; [simpl; lra|]. apply excess_above; auto. lra.
Qed.

Lemma tail_in_range X t : Forall (fun atom : Q * Q => 0 < snd atom) X -> rising X -> In t (tails X) ->
  0 < hit t <= E X (fun _ => 1) /\ start t * hit t <= total t.
Proof.
  induction 1 as [|[v p] X Positive Others IH]; [easy|]. intros Rising. simpl in Positive.
  rewrite Forall_forall in Others.
  assert (Mean : forall f, (forall w, 0 <= f w) -> 0 <= E X f).
  { intros f Sign. apply sum_nonneg. intros atom ?%Others. specialize (Sign (fst atom)). nra. }
  change (E ((v, p) :: X) (fun _ => 1)) with (p * 1 + E X (fun _ => 1)). intros [<-|Later].
  - pose proof (excess_above v p X v Rising (Rle_refl _)) as Excess. rewrite excess_below in Excess by lra.
    pose proof (Mean _ (fun w => Rmax_r (w - v) 0) : 0 <= excess X v). pose proof (Mean _ (fun _ => Rle_0_1)).
    simpl in *. rewrite <- first_hit in *. autorewrite with to_R in *. lra.
  - apply StronglySorted_inv in Rising as [Rising _]. specialize (IH Rising Later). lra.
Qed.

(** * The excess over many levels, from tails that are worked out once *)

Fixpoint excess_from (ts : list upper_tail) (c : Q) : Q :=
  match ts with
  | [] => 0
  | t :: higher => if qleb (start t) c then excess_from higher c else total t - hit t * c
  end.

Lemma Q2R_excess_from X c : rising X -> Q2R (excess_from (tails X) c) = excess X c.
Proof.
  induction X as [|[v p] X IH]; intros Rising; [apply Q2R_0|].
  pose proof (excess_above v p X c Rising) as Above.
  cbn [tails excess_from start first_of hd] in *. destruct (qleb_spec v c).
  - rewrite excess_below by assumption. apply IH, (StronglySorted_inv Rising).
  - rewrite Above by lra. now rewrite Q2R_minus, Q2R_mult.
Qed.
