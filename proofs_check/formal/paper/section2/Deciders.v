(** Tests that imply the hypotheses of Section 2. The examples run them, and so do the tests of our code. *)
From Exactstoch Require Export paper.section2.Scheme common.Ln.

Lemma all_pass {A} (test : A -> bool) l a : forallb test l = true -> In a l -> test a = true.
Proof. rewrite forallb_forall. auto. Qed.

Definition is_near (a b : Q) : bool := qleb (inject_Z (Qfloor a)) b && qleb b (inject_Z (Qceiling a)).

Lemma is_near_sound (a b : Q) : is_near a b = true -> near a b.
Proof.
  unfold is_near. intros Test k. to_R. rewrite <- Q2R_inject_Z. split; intros Side%Rle_Qle; to_R.
  - apply Qfloor_resp_le in Side. rewrite Qfloor_Z in Side. apply IZR_le in Side. lra.
  - apply Qceiling_resp_le in Side. rewrite Qceiling_Z in Side. apply IZR_le in Side. lra.
Qed.

Lemma only_one {A} (test : A -> bool) l a b : (length (filter test l) <=? 1) = true ->
  In a l -> In b l -> test a = true -> test b = true -> a = b.
Proof.
  intros Short ? ? ? ?. assert (In a (filter test l) /\ In b (filter test l)) by now rewrite !filter_In.
  destruct filter as [|c [|]]; simpl in *; intuition congruence.
Qed.

Section Rounding.
Context {Edge : Type} (G : bigraph Edge).

Definition does_keep (y y' : Edge -> Q) : bool :=
  forallb (fun e => is_near (y e) (y' e)) (edges G) &&
    forallb (fun v => is_near (qsum y v) (qsum y' v)) (vertices G).
Definition does_alternate (way : Edge -> Q) : bool := forallb (fun v =>
  (length (filter (fun e => qltb 0 (way e)) v) <=? 1) &&
    (length (filter (fun e => qltb (way e) 0) v) <=? 1)) (vertices G).

Fixpoint does_round (y : Edge -> Q) (t : tree Edge) : bool :=
  match t with
  | Done => forallb (fun e => qeqb (y e) 0 || qeqb (y e) 1) (edges G)
  | Coin way up down heads tails => does_alternate way && qltb 0 up && qltb 0 down &&
      does_keep y (shifted y way up) && does_keep y (shifted y way (- down)) &&
      does_round (shifted y way up) heads && does_round (shifted y way (- down)) tails
  end.

Lemma does_keep_sound y y' : does_keep y y' = true -> keeps G y y'.
Proof.
  intros [Edges Vertices]%andb_prop. split; [now intros e ?%(all_pass _ _ _ Edges)%is_near_sound|].
  intros v Near%(all_pass _ _ _ Vertices)%is_near_sound. now rewrite !Q2R_qsum in Near.
Qed.

Lemma does_alternate_sound way : does_alternate way = true -> alternates G way.
Proof.
  intros Test v e f [Rising Falling]%(all_pass _ _ _ Test)%andb_prop E F Same.
  destruct (Rtotal_order (way e) 0) as [|[Zero|]]; [|rewrite Zero in Same; lra|].
  all: [> apply (only_one _ _ _ _ Falling E F)|apply (only_one _ _ _ _ Rising E F)].
  all: match goal with |- qltb ?a ?b = true => destruct (qltb_spec a b); auto end; rewrite Q2R_0 in *; nra.
Qed.

Lemma does_round_sound t : forall y, does_round y t = true -> is_rounding G y t.
Proof.
  induction t; simpl; intros y Test; [intros e [|]%(all_pass _ _ _ Test)%orb_prop; to_R; auto|].
  to_R. auto 10 using does_keep_sound, does_alternate_sound.
Qed.
End Rounding.

Section Santa.
Variable s : setting.

Definition is_valid : bool := qltb 0 (eps s) && qleb (qadd (eps s) (eps s)) 1 && (0 <? K s) &&
  forallb (fun m => forallb (qleb 0) (demand m)) (machines s) &&
    forallb (forallb (forallb (qleb 0))) (jobs s).

Lemma nth_passes {A} (test : A -> bool) l default k :
  forallb test l = true -> test default = true -> test (nth k l default) = true.
Proof. intros. destruct (nth_in_or_default k l default) as [| ->]; eauto using all_pass. Qed.

Lemma is_valid_sound : is_valid = true -> valid s.
Proof.
  unfold is_valid. intros Test. to_R. repeat split; try lra; [now apply Nat.ltb_lt|..].
  all: intros; rewrite <- Q2R_0; apply qleb_true; apply nth_passes; [|reflexivity].
  - now apply (nth_passes (fun m => forallb (qleb 0) (demand m))).
  - now repeat apply nth_passes.
Qed.

Definition is_calibrated : bool :=
  let events := whole (2 * (length (machines s) * dimension_count s * length (classes s))) in
  let logarithm := to_Q 128 (minus_ln Up 128 (qdiv 1 events)) in
  qleb 1 events &&
  qleb (qmul (qmul (whole (16 * length (classes s))) logarithm) (delta s))
    (qmul (eps s) (qmul (eps s) (eps s))).

Lemma is_calibrated_sound : valid s -> is_calibrated = true -> calibrated s.
Proof.
  intros [Delta _]%delta_facts [Events%qleb_true Test%qleb_true]%andb_prop.
  set (events := whole (2 * _)) in *.
  assert (Value : Q2R events = 2 * mDT s) by (unfold events, mDT, T; rewrite Q2R_whole, !mult_INR; simpl;
    ring).
  rewrite Q2R_1 in Events. pose proof (minus_ln_rounded Up 128 (qdiv 1 events)) as Ln.
  rewrite !Q2R_qmul, Q2R_whole, mult_INR, Q2R_to_Q, (INR_IZR_INZ 16) in Test.
  set (logarithm := fixed _ _) in *.
  rewrite Q2R_qdiv, Q2R_1 in Ln. unfold Rdiv in Ln. rewrite Rmult_1_l, ln_Rinv in Ln by lra.
  assert (- - ln events <= logarithm).
  { apply Ln. split; [apply Rinv_0_lt_compat; lra|]. rewrite <- Rinv_1. apply Rinv_le_contravar; lra. }
  unfold calibrated, T. rewrite <- Value. simpl (Z.of_nat 16) in Test.
  assert (0 <= INR (length (classes s)) * delta s) by (pose proof (pos_INR (length (classes s))); nra). nra.
Qed.

Definition does_solve (g : guess) (y : weights) : bool :=
  forallb (fun j => forallb (fun i => qleb 0 (y (i, j)) && qleb (y (i, j)) 1) (machine_list s) &&
                    qleb (qsum (fun i => y (i, j)) (machine_list s)) 1) (job_list s) &&
  forallb (fun '(i, C) => let q := g i C in
    qleb (whole (fewest q)) (count y i C) && qleb (count y i C) (whole (most q)) &&
    forallb (fun d => negb (small s i d C) || qleb (qmul (qsub 1 (xi s)) (small_load s q d)) (load s y i d C))
            (dimension_list s)) (list_prod (machine_list s) (classes s)).

Lemma does_solve_sound g y : does_solve g y = true -> solves s g y.
Proof.
  intros [Jobs Pairs]%andb_prop. split.
  - intros j [Range Once]%(all_pass _ _ _ Jobs)%andb_prop.
    split; [intros i ?%(all_pass _ _ _ Range)|]; now to_R.
  - intros i C Machine Class.
    apply (in_prod _ _ i C Machine), (all_pass _ _ _ Pairs), andb_prop in Class as [? Loads].
    split; [now to_R|]. intros d Load%(all_pass _ _ _ Loads) Small. rewrite Small in Load. simpl in Load.
    now to_R.
Qed.
End Santa.
