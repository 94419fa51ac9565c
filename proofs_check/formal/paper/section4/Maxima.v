(** The expected maximum and the CDF of a set of variables. *)
From Exactstoch Require Export paper.Finite paper.Statements.
From Exactstoch Require Export paper.section4.Steps.
Export Section4.

Lemma prizes_are_laws Xs : Forall is_prize Xs -> Forall is_law Xs.
Proof. apply Forall_impl. now intros X []. Qed.

Lemma subset_laws (P : law -> Prop) Xs k s : Forall P Xs -> is_subset (length Xs) k s ->
  Forall P (laws_of Xs s).
Proof. intros ? (_ & ? & _). now apply laws_of_all. Qed.

Lemma E_affine X a b f : is_law X -> E X (fun v => a * f v + b) = a * E X f + b.
Proof. intros. now rewrite E_plus, E_scale, E_const. Qed.

Lemma E_shift X f g c : is_law X -> (forall v p, In (v, p) X -> f (Q2R v) <= g (Q2R v) + c) ->
  E X f <= E X g + c.
Proof. intros Law H. rewrite <- (E_const X c Law), <- E_plus. now apply E_le. Qed.

Lemma max_at_least Xs : Forall is_law Xs -> forall b, b <= expected_max Xs b.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros b; simpl; [lra|]. apply E_at_least; [assumption|]. intros v _ _.
  specialize (IH (Rmax b v)). pose proof (Rmax_l b v). lra.
Qed.

Lemma max_shift Xs d : Forall is_law Xs -> 0 <= d -> forall b c, b <= c + d ->
  expected_max Xs b <= expected_max Xs c + d.
Proof.
  induction 1 as [|X Xs Law _ IH]; intros; simpl; [lra|]. apply E_shift; auto. intros. apply IH; by_cases.
Qed.

Lemma max_rises Xs b c : Forall is_law Xs -> b <= c -> expected_max Xs b <= expected_max Xs c.
Proof. intros Laws ?. pose proof (max_shift Xs 0 Laws (Rle_refl 0) b c). lra. Qed.

(** A variable adds no more to a set than it adds alone. *)
Lemma max_cons X Xs b : is_law X -> Forall is_law Xs ->
  expected_max Xs b <= expected_max (X :: Xs) b <= E X (Rmax b) + (expected_max Xs b - b).
Proof.
  intros Law Laws. simpl. split; [apply E_at_least; auto using max_rises, Rmax_l|]. apply E_shift; auto.
  intros v _ _. pose proof (max_shift Xs (Rmax b v - b) Laws) as Shift. pose proof (Rmax_l b v).
  specialize (fun H => Shift H (Rmax b v) b). lra.
Qed.

Lemma max_perm Xs Ys : Permutation Xs Ys -> forall b, expected_max Xs b = expected_max Ys b.
Proof.
  induction 1 as [|X Xs Ys _ IH|X Y Xs|]; intros b; simpl; [easy|now apply E_ext| |congruence].
  rewrite E_swap. apply E_ext. intros. apply E_ext. intros. f_equal. rewrite <- !Rmax_assoc. f_equal.
  apply Rmax_comm.
Qed.

Lemma Q2R_mean_of_max Xs : forall b, Q2R (mean_of_max Xs b) = expected_max Xs b.
Proof. induction Xs as [|X Xs IH]; intros b; [easy|]. apply Q2R_qE. intros v. rewrite IH. now to_R. Qed.

(** * CDFs *)

Lemma Q2R_cdf X v : Q2R (cdf X v) = P_at_most X v.
Proof. unfold cdf. to_R. apply Q2R_qE. intros x. destruct (qleb_spec x v), Rle_dec; lra. Qed.

Lemma Q2R_cdf_of_max Ys s v : Q2R (cdf_of_max Ys s v) = F Ys s v.
Proof. induction s as [|j s IH]; simpl; to_R; now rewrite ?Q2R_cdf, ?IH. Qed.

Lemma P_at_most_rises X v w : is_law X -> v <= w -> 0 <= P_at_most X v <= P_at_most X w /\ P_at_most X w <= 1.
Proof.
  intros. repeat split; [apply E_at_least|apply E_le|apply E_at_most]; auto; intros; repeat destruct Rle_dec;
    lra.
Qed.

Lemma F_rises Ys s v w : Forall is_law (laws_of Ys s) -> v <= w -> 0 <= F Ys s v <= F Ys s w /\ F Ys s w <= 1.
Proof.
  intros Laws Order. induction s as [|j s IH]; simpl; [lra|]. apply Forall_cons_iff in Laws as [Law ?%IH].
  pose proof (P_at_most_rises _ v w Law Order). nra.
Qed.

Lemma supported_laws eps E Ys : Forall (on_support eps E) Ys -> Forall is_law Ys.
Proof. apply Forall_impl. now intros X []. Qed.

Lemma P_at_most_range (eps E : Q) Y v : on_support eps E Y -> 0 <= v -> eps <= P_at_most Y v <= 1.
Proof. intros (Law & ? & _) Sign. pose proof (P_at_most_rises Y 0 v Law Sign). lra. Qed.

Lemma F_at_least (eps E : Q) Ys s v :
  0 < eps -> Forall (on_support eps E) (laws_of Ys s) -> 0 <= v -> 0 < eps ^ length s <= F Ys s v.
Proof.
  intros Eps Support Sign. induction s as [|j s IH]; simpl; [lra|].
  apply Forall_cons_iff in Support as [First ?%IH].
  pose proof (P_at_most_range eps E _ v First Sign). nra.
Qed.
