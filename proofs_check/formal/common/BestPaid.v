(** An offer pays a prize, unless it misses. [best_paid] is the expected maximum of independent offers. *)
From Exactstoch Require Export common.Lists common.Chain.

Definition offer := (Q * Q)%type. (* the prize, and the probability of a miss *)
Definition proper (o : offer) : Prop := 0 <= snd o <= 1.
Definition by_falling_prize : list offer -> Prop := falling (fun o : offer => fst o).

(** E[max(c, the prizes that are paid)] *)
Fixpoint best_paid (os : list offer) (c : R) : R :=
  match os with [] => c | (z, m) :: rest => (1 - m) * best_paid rest (Rmax z c) + m * best_paid rest c end.

Lemma best_paid_perm os os' : Permutation os os' -> forall c, best_paid os c = best_paid os' c.
Proof.
  induction 1 as [|[z m] ? ? _ IH|[z m] [y n]|]; simpl; intros c; try congruence.
  replace (Rmax z (Rmax y c)) with (Rmax y (Rmax z c)) by by_cases. ring.
Qed.

Lemma best_paid_monotone os : Forall proper os -> forall c d, c <= d -> best_paid os c <= best_paid os d.
Proof.
  induction 1 as [|[z m] rest [Low High] _ IH]; simpl in *; intros c d Less; [assumption|].
  pose proof (IH _ _ Less). pose proof (IH _ _ (Rle_max_compat_l _ _ z Less)). nra.
Qed.

(** One more offer does no harm. *)
Lemma best_paid_more o os c : proper o -> Forall proper os -> best_paid os c <= best_paid (o :: os) c.
Proof.
  destruct o as [z m]. intros [Low High] Proper. pose proof (best_paid_monotone os Proper _ _ (Rmax_r z c)).
  simpl in *. nra.
Qed.

Lemma best_paid_at_least os c : Forall proper os -> c <= best_paid os c.
Proof.
  induction 1 as [|o os Proper Rest IH]; [simpl; lra|]. pose proof (best_paid_more o os c Proper Rest). lra.
Qed.

(** Offers at or below what is in hand change nothing. *)
Lemma best_paid_flat os more c :
  Forall (fun o : offer => fst o <= c) os -> best_paid (os ++ more) c = best_paid more c.
Proof. induction 1 as [|[z m] os Low _ IH]; simpl in *; [|rewrite Rmax_right, IH by assumption]; lra. Qed.

(** A better prize and better odds do no harm. *)
Lemma best_paid_better (o o' : offer) os c :
  fst o <= fst o' -> snd o' <= snd o -> proper o -> Forall proper os ->
    best_paid (o :: os) c <= best_paid (o' :: os) c.
Proof.
  destruct o as [z m], o' as [y n]. simpl. intros Prize Odds [Low High] Proper. simpl in *.
  pose proof (best_paid_monotone os Proper _ _ (Rmax_r y c)).
  pose proof (best_paid_monotone os Proper _ _ (Rle_max_compat_r _ _ c Prize)). nra.
Qed.

(** * Its exact value: by falling prize, the first offer that pays is the best *)

Definition paying_steps (os : list offer) : list (Q * Q) :=
  map (fun '(z, m) => (qmul (qmax z 0) (1 - m), m)) (sort (fun o o' : offer => qleb (fst o') (fst o)) os).
Definition qbest_paid (os : list offer) : Q := qchain (paying_steps os).

Lemma best_paid_first (z m : Q) os : Forall (fun o : offer => fst o <= z) os ->
  best_paid ((z, m) :: os) 0 = (1 - m) * Rmax z 0 + m * best_paid os 0.
Proof.
  intros Lower. simpl. rewrite <- (app_nil_r os) at 1. rewrite best_paid_flat; [reflexivity|].
  revert Lower. apply Forall_impl. intros. by_cases.
Qed.

Lemma Q2R_qbest_paid os : Q2R (qbest_paid os) = best_paid os 0.
Proof.
  unfold qbest_paid, paying_steps. set (before := fun o o' : offer => _).
  rewrite (best_paid_perm _ _ (sort_perm before os)). to_R.
  assert (Sorted : by_falling_prize (sort before os)).
  { apply sort_falling. intros o o'. unfold before. destruct (qleb_spec (fst o') (fst o)); lra. }
  induction Sorted as [|[z m] rest _ IH Lower]; [reflexivity|].
  rewrite best_paid_first by assumption. cbn [map chain]. rewrite IH. to_R. ring.
Qed.

#[export] Hint Rewrite Q2R_qbest_paid : to_R.
