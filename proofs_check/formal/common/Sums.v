(** Finite sums. *)
From Coq Require Export Permutation.
From Exactstoch Require Export common.Rationals.

Section Sums.
Context {A : Type}.
Implicit Types (f g : A -> R) (l : list A).

Lemma sum_le f g l : (forall a, In a l -> f a <= g a) -> sum f l <= sum g l.
Proof. induction l; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_ext f g l : (forall a, In a l -> f a = g a) -> sum f l = sum g l.
Proof. induction l; simpl; intros H; [lra|]. f_equal; auto. Qed.

Lemma sum_const c l : sum (fun _ => c) l = INR (length l) * c.
Proof. induction l; cbn [sum length]; [simpl|rewrite S_INR]; lra. Qed.

Lemma sum_nonneg f l : (forall a, In a l -> 0 <= f a) -> 0 <= sum f l.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_plus f g l : sum (fun a => f a + g a) l = sum f l + sum g l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale c f l : sum (fun a => c * f a) l = c * sum f l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_app f l l' : sum f (l ++ l') = sum f l + sum f l'.
Proof. induction l; simpl; lra. Qed.

Lemma sum_perm f l l' : Permutation l l' -> sum f l = sum f l'.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_map {B} f (h : B -> A) (l : list B) : sum f (map h l) = sum (fun b => f (h b)) l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_at_least_term f l a : (forall b, In b l -> 0 <= f b) -> In a l -> f a <= sum f l.
Proof.
  intros Signs (before & after & ->)%in_split. rewrite <- (sum_perm f _ _ (Permutation_middle _ _ _)). simpl.
  enough (0 <= sum f (before ++ after)) by lra. apply sum_nonneg. intros b Other. apply Signs.
  rewrite in_app_iff in *. simpl. tauto.
Qed.

End Sums.

Lemma sum_swap {A B} (f : A -> B -> R) la lb :
  sum (fun a => sum (f a) lb) la = sum (fun b => sum (fun a => f a b) la) lb.
Proof. induction la as [|a la IH]; simpl; [rewrite sum_const; lra|now rewrite sum_plus, IH]. Qed.
