(** From orders to choices, first half: a threshold turns a variable into an offer.

    With the threshold t, X is worth as much as an offer of E[X | X >= t] that misses when X < t. So for each
    order there is a hand of offers, one from each variable, whose expected maximum is at least its value. *)
From Exactstoch Require Export prophets.Orders common.Tails common.BestPaid.

Definition offer_at (t : upper_tail) : offer := (reduce (qdiv (total t) (hit t)), reduce (qsub 1 (hit t))).

(** Only positive values are needed as thresholds. A variable that has none is of no use. *)
Definition offers (X : law) : list offer := map offer_at (filter (fun t => qltb 0 (start t)) (tails X)).
Definition useful (X : law) : bool := match offers X with [] => false | _ => true end.

Lemma offers_in_range X o : is_law X -> rising X -> In o (offers X) -> proper o /\ 0 < fst o.
Proof.
  intros [Positive Total] Rising (t & <- & [Tail Start]%filter_In)%in_map_iff.
  destruct (tail_in_range X t Positive Rising Tail) as [Hit Mean]. unfold proper. simpl. to_R.
  split; [lra|]. apply Rdiv_lt_0_compat; nra.
Qed.

Lemma excess_by_offers X c : is_law X -> rising X -> 0 <= c ->
  excess X c = 0 \/ exists o, In o (offers X) /\ excess X c = (1 - snd o) * (fst o - c).
Proof.
  intros [Positive _] Rising Sign.
  destruct (excess_by_tails X c Rising) as [|(t & Tail & Start & ->)]; [now left|right].
  exists (offer_at t). split.
  - apply in_map, filter_In. split; [assumption|]. destruct (qltb_spec 0 (start t)); auto. rewrite Q2R_0 in *.
    lra.
  - destruct (tail_in_range X t Positive Rising Tail) as [Hit _]. simpl. to_R. field. lra.
Qed.

Definition hand := list (law * offer).
Definition allowed (h : hand) : Prop := forall X o, In (X, o) h -> In o (offers X).

Theorem order_to_hand order : Forall is_law order -> Forall rising order -> exists h : hand,
  map fst h = filter useful order /\ allowed h /\ Forall proper (map snd h) /\
    value order <= best_paid (map snd h) 0.
Proof.
  induction 1 as [|X rest Law Laws IH]; [exists []; repeat split; simpl; auto; easy || lra|].
  intros [Rising (h & Owners & Allowed & Proper & Value)%IH]%Forall_cons_iff.
  cbn [value filter]. rewrite expected_max_excess by assumption.
  assert (Add : forall o, In o (offers X) ->
    value rest + excess X (value rest) <= best_paid (o :: map snd h) 0 ->
    exists h' : hand,
      map fst h' = (if useful X then X :: filter useful rest else filter useful rest) /\ allowed h' /\
      Forall proper (map snd h') /\ value rest + excess X (value rest) <= best_paid (map snd h') 0).
  { intros o Offer Bound. exists ((X, o) :: h). repeat split; [| | |exact Bound].
    - unfold useful at 1. destruct (offers X); [easy|]. simpl. congruence.
    - intros Y o' [[= <- <-]|]; auto.
    - constructor; [now apply (offers_in_range X)|assumption]. }
  destruct (excess_by_offers X (value rest)) as [Nothing|([z m] & Offer & Excess)]; auto using value_nonneg.
  - (* X is always passed. Any of its offers will do, since one more does no harm. *)
    rewrite Nothing, Rplus_0_r in *. unfold useful at 1 in Add. unfold useful at 1.
    pose proof (offers_in_range X) as Range. destruct (offers X) as [|o others]; [now exists h|].
    apply (Add o); [now left|]. eapply Rle_trans; [exact Value|]. apply best_paid_more; auto.
    apply Range; simpl; auto.
  - apply (Add _ Offer). destruct (offers_in_range X _ Law Rising Offer) as [[Low High] _]. rewrite Excess.
    simpl in *.
    pose proof (best_paid_at_least _ (Rmax z 0) Proper). pose proof (Rmax_l z 0). nra.
Qed.
