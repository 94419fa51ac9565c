(** Exact arithmetic for the checkers, and its meaning in the reals.

    A checker computes in Q or Z, and its proof speaks of R. The tactic [to_R] carries a goal across. *)
From Coq Require Export Qreals Lra Lia Psatz Bool.
From Exactstoch Require Export Spec.
Open Scope R_scope.
Implicit Types x y : Q.

(** * Comparisons *)

Definition qleb (x y : Q) : bool := Qle_bool x y.
Definition qltb (x y : Q) : bool := negb (qleb y x).
Definition qeqb (x y : Q) : bool := Qeq_bool x y.

Lemma qleb_spec x y : BoolSpec (x <= y) (y < x) (qleb x y).
Proof.
  unfold qleb. destruct (Qle_bool x y) eqn:H; constructor.
  - now apply Qle_Rle, Qle_bool_iff.
  - apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma qltb_spec x y : BoolSpec (x < y) (y <= x) (qltb x y).
Proof. unfold qltb. destruct (qleb_spec y x); now constructor. Qed.

Lemma qeqb_spec x y : BoolSpec (x = y :> R) (x <> y :> R) (qeqb x y).
Proof.
  unfold qeqb. destruct (Qeq_bool x y) eqn:H; constructor.
  - now apply Qeq_eqR, Qeq_bool_iff.
  - intros Equal. apply eqR_Qeq, Qeq_bool_iff in Equal. congruence.
Qed.

Lemma qleb_true x y : qleb x y = true -> x <= y.
Proof. now destruct (qleb_spec x y). Qed.
Lemma qltb_true x y : qltb x y = true -> x < y.
Proof. now destruct (qltb_spec x y). Qed.
Lemma qeqb_true x y : qeqb x y = true -> x = y :> R.
Proof. now destruct (qeqb_spec x y). Qed.

(** * Operations

    The library's [Qplus] and [Qmult] multiply the denominators, so that a long sum has a huge one.
    Those below cancel what two fractions share. They take no gcd of the result, which is slow when
    it is long, so a result need not be in lowest terms. [reduce] puts it there. *)

Definition reduce (x : Q) : Q :=
  let g := Z.gcd (Qnum x) (QDen x) in (Qnum x / g) # Z.to_pos (QDen x / g).

Lemma reduce_eq x : (reduce x == x)%Q.
Proof.
  destruct x as [n d]. unfold reduce, Qeq. cbn [Qnum Qden].
  pose proof (Z.gcd_nonneg n (Zpos d)).
  destruct (Z.gcd_divide_l n (Zpos d)) as [a Ha], (Z.gcd_divide_r n (Zpos d)) as [b Hb].
  set (g := Z.gcd n (Zpos d)) in *. clearbody g.
  rewrite Hb, Ha, !Z.div_mul, Z2Pos.id by nia. ring.
Qed.

Definition qadd (x y : Q) : Q :=
  let ratio := reduce (QDen x # Qden y) in
  (Qnum x * QDen ratio + Qnum y * Qnum ratio) # (Qden x * Qden ratio).
Definition qsub (x y : Q) : Q := qadd x (- y).
Definition qmul (x y : Q) : Q := reduce (Qnum x # Qden y) * reduce (Qnum y # Qden x).
Definition qdiv (x y : Q) : Q := qmul x (/ y).
Definition qmax (x y : Q) : Q := if qleb x y then y else x.
Definition qmin (x y : Q) : Q := if qleb x y then x else y.
Definition qabs (x : Q) : Q := qmax x (- x).
Definition qsum {A} (f : A -> Q) (l : list A) : Q := fold_left (fun total a => qadd total (f a)) l 0%Q.

Lemma Q2R_0 : Q2R 0 = 0.
Proof. unfold Q2R. simpl. lra. Qed.
Lemma Q2R_1 : Q2R 1 = 1.
Proof. unfold Q2R. simpl. lra. Qed.
Lemma Q2R_inject_Z n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R. simpl. lra. Qed.
Lemma Q2R_reduce x : Q2R (reduce x) = x.
Proof. apply Qeq_eqR, reduce_eq. Qed.

Lemma Q2R_qadd x y : Q2R (qadd x y) = x + y.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. unfold qadd.
  pose proof (reduce_eq (QDen x # Qden y)) as Ratio. destruct (reduce _) as [b d].
  unfold Qeq, Qplus in *. cbn [Qnum Qden] in *. rewrite !Pos2Z.inj_mul.
  transitivity ((Qnum x * Zpos d * QDen y + Qnum y * (b * QDen y)) * QDen x)%Z; [|rewrite Ratio]; ring.
Qed.

Lemma Q2R_qsub x y : Q2R (qsub x y) = x - y.
Proof. unfold qsub. now rewrite Q2R_qadd, Q2R_opp. Qed.

Lemma Q2R_qmul x y : Q2R (qmul x y) = x * y.
Proof. unfold qmul. rewrite Q2R_mult, !Q2R_reduce. unfold Q2R. cbn [Qnum Qden]. ring. Qed.

(** Both libraries take 1 / 0 to be 0. *)
Lemma Q2R_qdiv x y : Q2R (qdiv x y) = x / y.
Proof.
  unfold qdiv, Rdiv. rewrite Q2R_qmul. f_equal. destruct (Qeq_dec y 0) as [Zero|]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR (/ y) 0), (Qeq_eqR y 0), Q2R_0, Rinv_0; now try rewrite Zero.
Qed.

(** Proves a linear fact about [Rmax], [Rmin] and [Rabs], by cases. *)
Ltac by_cases := unfold Rmax, Rmin, Rabs in *; repeat (destruct Rle_dec || destruct Rcase_abs); lra.

Lemma Q2R_qmax x y : Q2R (qmax x y) = Rmax x y.
Proof. unfold qmax. destruct (qleb_spec x y); by_cases. Qed.
Lemma Q2R_qmin x y : Q2R (qmin x y) = Rmin x y.
Proof. unfold qmin. destruct (qleb_spec x y); by_cases. Qed.
Lemma Q2R_qabs x : Q2R (qabs x) = Rabs x.
Proof. unfold qabs. rewrite Q2R_qmax, Q2R_opp. by_cases. Qed.

Lemma Q2R_qsum {A} (f : A -> Q) l : Q2R (qsum f l) = sum (fun a => f a) l.
Proof.
  unfold qsum. rewrite <- (Rplus_0_l (sum _ l)), <- Q2R_0. generalize 0%Q.
  induction l as [|a l IH]; intros total; simpl; [|rewrite IH, Q2R_qadd]; lra.
Qed.

#[export] Hint Rewrite Q2R_0 Q2R_1 Q2R_inject_Z Q2R_reduce Q2R_qadd Q2R_qsub Q2R_qmul Q2R_qdiv Q2R_qmax
  Q2R_qmin Q2R_qabs @Q2R_qsum Q2R_plus Q2R_minus Q2R_mult Q2R_opp : to_R.
Global Opaque reduce qadd qsub qmul qdiv qmax qmin qabs qsum qleb qltb qeqb.

(** Splits each test that is known to have passed, and restates it and the goal in the reals. *)
Ltac to_R :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : qleb _ _ = true |- _ => apply qleb_true in H; autorewrite with to_R in H
  | H : qltb _ _ = true |- _ => apply qltb_true in H; autorewrite with to_R in H
  | H : qeqb _ _ = true |- _ => apply qeqb_true in H; autorewrite with to_R in H
  end;
  autorewrite with to_R.
