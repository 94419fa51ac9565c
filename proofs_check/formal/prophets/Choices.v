(** From orders to choices, second half: the offers of a hand are dealt back to the variables.

    Copies may exchange their offers. Dealing the lowest prize first, the prizes of copies do not fall as
    their index rises, which is what the rule "split" relies on. *)
From Coq Require Import Classical_Prop.
From Exactstoch Require Export prophets.Gambles.

Definition worth (chosen : list gamble) : R := best_paid (map offer_of chosen) 0.

Definition copies_in_order (chosen : list gamble) : Prop := forall g h,
  In g chosen -> In h chosen -> source g = source h -> (index g <= index h)%nat -> prize g <= prize h.

Lemma least_such_that {A} (P : A -> Prop) (key : A -> R) l : (forall a, In a l -> ~ P a) \/
  exists a, In a l /\ P a /\ forall b, In b l -> P b -> key a <= key b.
Proof.
  induction l as [|a l [None|(b & InB & PB & Least)]]; [now left| |right].
  - destruct (classic (P a)); [right; exists a; repeat split; simpl; auto|left; intros b [<-|]; auto].
    intros b [<-|?%None]; [lra|tauto].
  - destruct (classic (P a /\ key a <= key b)) as [[PA Less]|Not]; [exists a|exists b]; repeat split; simpl;
      auto.
    + intros c [<-|InC] PC; [|specialize (Least c InC PC)]; lra.
    + intros c [<-|InC] PC; [|auto]. apply Rnot_lt_le. intros ?%Rlt_le. tauto.
Qed.

Section Dealing.
Variable all : list gamble.

Lemma deal (vs : list variable) : StronglySorted lt (map fst vs) ->
  (forall v o, In v vs -> In o (offers (snd v)) -> In (v, o) (map (fun g => (owner g, offer_of g)) all)) ->
  forall h : hand, allowed h -> Permutation (map fst h) (map snd vs) ->
  exists chosen, map owner chosen = vs /\ incl chosen all /\ copies_in_order chosen /\
                 Permutation h (map (fun g => (source g, offer_of g)) chosen).
Proof.
  induction vs as [|[i X] vs IH]; simpl; intros Sorted Complete h Allowed Laws.
  { exists []. now apply Permutation_sym, Permutation_nil, map_eq_nil in Laws as ->. }
  apply StronglySorted_inv in Sorted as [Sorted Later]. rewrite Forall_forall in Later.
  destruct (least_such_that (fun a : law * offer => fst a = X) (fun a => fst (snd a)) h)
    as [None|([Y o] & Held & Same & Least)]; simpl in *.
  { assert (Some : In X (map fst h)) by (rewrite Laws; now left).
    apply in_map_iff in Some as (a & ? & ?%None). easy. }
  subst Y. destruct (take_out _ _ Held) as [others Others]. rewrite Others in Laws.
  apply Permutation_cons_inv in Laws.
  destruct (IH Sorted) with (h := others) as (rest & Owners & Among & InOrder & Dealt); auto.
  { intros Y o' Other. apply Allowed. rewrite Others. now right. }
  pose proof (Complete (i, X) o (or_introl eq_refl) (Allowed _ _ Held))
    as (g & [= Owner Offer] & Exists)%in_map_iff.
  exists (g :: rest). rewrite Dealt in Others. unfold source at 1. simpl. rewrite Owner, Offer, Owners.
  repeat split; auto using incl_cons.
  intros a b [<-|InA] [<-|InB] Copies Index; [lra| | |auto]; unfold source, index, prize in *;
    rewrite Owner in *.
  - rewrite Offer. apply (Least (source b, offer_of b)); [|easy]. rewrite Others. right.
    now apply (in_map (fun g => (snd (owner g), offer_of g))).
  - apply (in_map owner), (in_map fst) in InA. rewrite Owners in InA. apply Later in InA. simpl in Index. lia.
Qed.

End Dealing.

Lemma useful_variables_sorted Xs : StronglySorted lt (map fst (useful_variables Xs)).
Proof.
  unfold useful_variables, numbered. set (indices := fun first Xs =>
    map fst (filter (fun v : variable => useful (snd v)) (combine (seq first (length Xs)) Xs))).
  enough (H : forall first, StronglySorted lt (indices first Xs) /\ Forall (le first) (indices first Xs))
    by apply H.
  induction Xs as [|X Xs IH]; intros first; [repeat constructor|]. destruct (IH (S first)) as [Sorted Above].
  pose proof (Forall_impl (le first) (Nat.lt_le_incl first) Above).
  unfold indices in *. simpl. destruct (useful X); auto. split; constructor; auto.
Qed.

(** A choice has one gamble of each variable that has any. *)
Record is_choice (all chosen : list gamble) : Prop := {
  among_all : incl chosen all;
  at_least_one : forall g, In g all -> exists h, In h chosen /\ owner h = owner g;
  at_most_one : NoDup (map index chosen);
  in_order : copies_in_order chosen }.

Lemma useful_variables_laws Xs : Forall is_law Xs -> Forall rising Xs ->
  forall v, In v (useful_variables Xs) -> is_law (snd v) /\ rising (snd v).
Proof. rewrite !Forall_forall. intros Laws Rising [i X] [Member%in_combine_r _]%filter_In. auto. Qed.

Theorem order_to_choice bits Xs order : Forall is_law Xs -> Forall rising Xs -> Permutation order Xs ->
  exists chosen, is_choice (gambles_of bits (sorted_offers (useful_variables Xs))) chosen /\
    value order <= worth chosen.
Proof.
  intros Laws Rising Order.
  destruct (order_to_hand order) as (h & Holders & Allowed & _ & Value); try now rewrite Order.
  pose proof (useful_variables_sorted Xs) as Sorted.
  destruct (deal (gambles_of bits (sorted_offers (useful_variables Xs))) _ Sorted) with (h := h)
    as (chosen & Owners & Among & InOrder & Dealt); auto.
  - intros. now rewrite gambles_entries, in_sorted_offers.
  - unfold useful_variables. rewrite Holders, map_filter, numbered_items. now apply filter_perm.
  - exists chosen. split; [split; auto|].
    + intros g [_ Owner]%gambles_valid; [|now apply useful_variables_laws].
      rewrite <- Owners in Owner. apply in_map_iff in Owner as (own & ? & ?). now exists own.
    + rewrite <- Owners, map_map in Sorted. change (StronglySorted lt (map index chosen)) in Sorted.
      clear - Sorted. induction Sorted as [|i l _ IH Later]; constructor; auto.
      rewrite Forall_forall in Later. intros ?%Later. lia.
    + now rewrite (best_paid_perm _ _ (Permutation_map snd Dealt)), map_map in Value.
Qed.
