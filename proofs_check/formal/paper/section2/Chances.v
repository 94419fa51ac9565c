(** Finite probability, products, and whole numbers. *)
From Coq Require Export Classical_Prop.
From Exactstoch Require Export paper.Statements paper.Finite paper.section2.Steps.
Export Section2.

Lemma one_if_spec P : P /\ one_if P = 1 \/ ~ P /\ one_if P = 0.
Proof. unfold one_if. destruct ClassicalDedekindReals.sig_not_dec, (classic P); tauto. Qed.
Ltac cases P := let H := fresh "Case" in destruct (one_if_spec P) as [[H ->]|[H ->]].
Ltac all_cases := repeat match goal with |- context [one_if ?P] => cases P end.

Lemma one_if_range P : 0 <= one_if P <= 1.
Proof. cases P; lra. Qed.

Lemma Q2R_shifted {A} (y way : A -> Q) shift e : Q2R (shifted y way shift e) = y e + shift * way e.
Proof. unfold shifted. now to_R. Qed.
#[export] Hint Rewrite @Q2R_shifted : to_R.

Lemma floor_nat_spec (x : Q) : 0 <= x -> INR (floor_nat x) <= x < INR (floor_nat x) + 1.
Proof.
  intros Sign. pose proof (floor_spec x). unfold floor_nat. rewrite INR_IZR_INZ, Z2Nat.id; auto.
  enough (-1 < Qfloor x)%Z by lia. apply lt_IZR. lra.
Qed.

Lemma divided_le a b c : 0 < c -> a <= b * c <-> a / c <= b.
Proof. intros. replace a with (a / c * c) at 1 by (field; lra). split; nra. Qed.
Lemma le_divided a b c : 0 < c -> a * c <= b <-> a <= b / c.
Proof. intros. replace b with (b / c * c) at 1 by (field; lra). split; nra. Qed.

Lemma sum_zero {A} (f : A -> R) l : (forall a, In a l -> f a = 0) -> sum f l = 0.
Proof. intros ->%sum_ext. rewrite sum_const. ring. Qed.

Lemma sum_minus {A} (f g : A -> R) l : sum (fun a => f a - g a) l = sum f l - sum g l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_at_most {A} (f : A -> R) c l : (forall a, In a l -> f a <= c) -> sum f l <= INR (length l) * c.
Proof. rewrite <- sum_const. apply sum_le. Qed.

Lemma sum_single {A} (f : A -> R) l a :
  NoDup l -> In a l -> (forall b, In b l -> b <> a -> f b = 0) -> sum f l = f a.
Proof.
  intros Distinct [rest Rest]%take_out Others. rewrite (sum_perm _ _ _ Rest). rewrite Rest in Distinct.
  apply NoDup_cons_iff in Distinct as [Fresh _]. simpl. rewrite sum_zero; [ring|].
  intros b Member. apply Others; [rewrite Rest; now right|congruence].
Qed.

Section Product.
Context {A : Type}.
Implicit Types (f g : A -> R) (l : list A).

Lemma product_le f g l : (forall a, In a l -> 0 <= f a <= g a) -> 0 <= product f l <= product g l.
Proof.
  induction l as [|a l IH]; simpl; intros H; [lra|]. pose proof (H a (or_introl eq_refl)).
  assert (0 <= product f l <= product g l) by auto. nra.
Qed.

Lemma product_ext f g l : (forall a, In a l -> f a = g a) -> product f l = product g l.
Proof. induction l; simpl; intros H; f_equal; auto. Qed.

Lemma product_exp f l : product (fun a => exp (f a)) l = exp (sum f l).
Proof. induction l; simpl; rewrite ?exp_0, ?exp_plus; congruence. Qed.

Lemma product_ones f l : (forall a, In a l -> f a = 1) -> product f l = 1.
Proof. induction l; simpl; intros H; [|rewrite H, IHl]; auto. ring. Qed.
End Product.

Section Average.
Context {A : Type}.
Implicit Types (f g : A -> R) (L : list (A * Q)).

Definition average L f : R := sum (fun o : A * Q => snd o * f (fst o)) L.
Definition possible L (a : A) : Prop := exists p, In (a, p) L.
Definition total_chances L : Prop := (forall a p, In (a, p) L -> 0 <= Q2R p) /\ average L (fun _ => 1) = 1.

Lemma Pr_average L event : Pr L event = average L (fun a => one_if (event a)).
Proof. reflexivity. Qed.

Lemma average_ext L f g : (forall a, possible L a -> f a = g a) -> average L f = average L g.
Proof. intros H. apply sum_ext. intros [a p] Member. simpl. rewrite H; [|exists p]; auto. Qed.

Lemma average_le L f g : total_chances L -> (forall a, possible L a -> f a <= g a) ->
  average L f <= average L g.
Proof.
  intros [Signs _] H. apply sum_le. intros [a p] Member. apply Rmult_le_compat_l; [eauto|]. apply H.
  now exists p.
Qed.

Lemma average_scale L c f : average L (fun a => c * f a) = c * average L f.
Proof. unfold average. induction L; simpl; lra. Qed.
Lemma average_plus L f g : average L (fun a => f a + g a) = average L f + average L g.
Proof. unfold average. induction L; simpl; lra. Qed.
Lemma average_minus L f g : average L (fun a => f a - g a) = average L f - average L g.
Proof. unfold average. induction L; simpl; lra. Qed.
Lemma average_app L L' f : average (L ++ L') f = average L f + average L' f.
Proof. apply sum_app. Qed.
Lemma average_scaled p L f : average (scaled p L) f = p * average L f.
Proof. unfold average. induction L; simpl; to_R; lra. Qed.
Lemma average_sum {B} L (f : B -> A -> R) l :
  average L (fun a => sum (fun b => f b a) l) = sum (fun b => average L (f b)) l.
Proof. unfold average. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.

Lemma average_const L c : total_chances L -> average L (fun _ => c) = c.
Proof.
  intros [_ Total]. rewrite <- (Rmult_1_r c) at 1. rewrite <- Total at 1. rewrite <- average_scale.
  apply average_ext. intros. ring.
Qed.

Lemma Pr_le L (P P' : A -> Prop) : total_chances L -> (forall a, possible L a -> P a -> P' a) ->
  Pr L P <= Pr L P'.
Proof.
  intros Total H. rewrite !Pr_average. apply average_le; auto.
  intros a Possible. specialize (H a Possible). all_cases; tauto || lra.
Qed.

Lemma Pr_sure L (P : A -> Prop) : total_chances L -> (forall a, possible L a -> P a) -> Pr L P = 1.
Proof. intros [_ <-] H. rewrite Pr_average. apply average_ext. intros a ?%H. all_cases; tauto. Qed.

Lemma Pr_not L (P : A -> Prop) : total_chances L -> Pr L (fun a => ~ P a) = 1 - Pr L P.
Proof.
  intros [_ Total]. rewrite <- Total, !Pr_average, <- average_minus. apply average_ext. intros.
  all_cases; tauto || lra.
Qed.

Lemma union_bound {B} L (P : B -> A -> Prop) l c : total_chances L ->
  (forall b, In b l -> 1 - c <= Pr L (P b)) ->
  1 - INR (length l) * c <= Pr L (fun a => forall b, In b l -> P b a).
Proof.
  intros Total. induction l as [|b l IH]; intros Each; [rewrite Pr_sure; simpl; easy || lra|].
  pose proof (Each b (in_eq _ _)). specialize (IH (fun b' H => Each b' (or_intror H))).
  change (length (b :: l)) with (S (length l)). rewrite S_INR.
  enough (Pr L (P b) + Pr L (fun a => forall b, In b l -> P b a) - average L (fun _ => 1) <=
          Pr L (fun a => forall b', In b' (b :: l) -> P b' a)) by (destruct Total; lra).
  rewrite !Pr_average, <- average_plus, <- average_minus. apply average_le; auto. intros a _.
  all_cases; try lra. destruct Case1. intros ? [<-|]; auto.
Qed.
End Average.
