(** g1 + p1 (g2 + p2 (...)), exactly, for steps that gain g and go on with probability p. *)
From Exactstoch Require Export common.Balanced.

Fixpoint chain (steps : list (Q * Q)) (last : R) : R :=
  match steps with [] => last | (g, p) :: rest => g + p * chain rest last end.

(** The function x -> (constant + slope x) / denominator. Several steps together are such a function. *)
Record affine := { constant : Z; slope : Z; denominator : positive }.
Definition apply_affine (f : affine) (x : R) : R :=
  (IZR (constant f) + IZR (slope f) * x) / IZR (Zpos (denominator f)).

Definition of_step (step : Q * Q) : affine :=
  let (g, p) := step in
  {| constant := Qnum g * QDen p; slope := Qnum p * QDen g; denominator := Qden g * Qden p |}.
Definition compose (f h : affine) : affine :=
  {| constant := constant f * Zpos (denominator h) + slope f * constant h;
     slope := slope f * slope h; denominator := denominator f * denominator h |}.

Definition qchain (steps : list (Q * Q)) : Q :=
  let f := joined of_step compose {| constant := 0; slope := 1; denominator := 1 |} steps in
  constant f # denominator f.

Lemma chain_app steps later x : chain (steps ++ later) x = chain steps (chain later x).
Proof. induction steps as [|[g p] steps IH]; simpl; congruence. Qed.

Lemma Q2R_qchain steps : Q2R (qchain steps) = chain steps 0.
Proof.
  unfold qchain. set (f := joined _ _ _ _).
  enough (H : forall x, chain steps x = apply_affine f x)
    by (rewrite H; unfold apply_affine, Q2R; simpl; lra).
  apply (joined_ind _ _ _ (fun steps f => forall x, chain steps x = apply_affine f x)); unfold apply_affine.
  - intros. simpl. lra.
  - intros [g p] x. cbn [chain of_step constant slope denominator]. unfold Q2R.
    rewrite Pos2Z.inj_mul, !mult_IZR. field. split; now apply not_0_IZR.
  - intros l l' a b A B x. rewrite chain_app, A, B. cbn [compose constant slope denominator].
    rewrite Pos2Z.inj_mul, plus_IZR, !mult_IZR. field. split; now apply not_0_IZR.
Qed.

#[export] Hint Rewrite Q2R_qchain : to_R.
Global Opaque qchain.
