(** Section 3.5: what the final order is worth at t_min, and what it gains before then. *)
From Exactstoch Require Export paper.section3.Buckets.

(** A bucket that is never ahead adds its load. Any other reaches its base, to which a jump adds its load. *)
Lemma first_ahead_spec Xs (base : Q) members later : Forall is_law Xs -> valid Xs members -> valid Xs later ->
  match first_ahead Xs base members later with
  | None => V Xs later + load Xs members base <= V Xs (members ++ later)
  | Some rest => base <= V Xs rest <= V Xs (members ++ later) /\
                 ((length members <= 1)%nat -> base + load Xs members base <= V Xs rest)
  end.
Proof.
  intros Laws Members Later. unfold load. induction Members as [|j rest Job Rest IH]; [simpl; lra|].
  cbn [first_ahead app sum length]. pose proof (law_at Xs Laws j Job) as Law.
  pose proof (excess_nonneg _ (V Xs (rest ++ later)) Law). pose proof (V_cons Xs Laws j (rest ++ later) Job).
  destruct (qleb_spec base (worth Xs (rest ++ later))) as [Ahead|Behind];
    rewrite Q2R_worth in * by (auto; now apply Forall_app).
  - split; [lra|]. destruct rest; [intros _|simpl; lia]. cbn [sum].
    rewrite Rplus_0_r, <- expected_max_excess by easy.
    cbn [V]. apply E_mono; auto. intros. by_cases.
  - destruct first_ahead eqn:First.
    + split; [lra|]. destruct rest; [easy|simpl; lia].
    + pose proof (excess_falls _ (V Xs (rest ++ later)) base Law). lra.
Qed.

Section Run.
Variables (Xs : list law) (eps : Q) (B : buckets) (g : guess) (P : buckets).
Hypothesis Run : is_run Xs eps B g P.
Let unit := eps ^ 2 * estimate g.

Lemma unit_range : 0 <= OPT Xs B /\ 0 <= unit <= eps * (eps * OPT Xs B).
Proof.
  destruct Run as (Laws & [_ Eps] & ([_ Valid] & _) & (Estimate & _) & _).
  pose proof (V_nonneg Xs Laws _ Valid : 0 <= OPT Xs B). assert (0 <= estimate g) by nra. unfold unit. nra.
Qed.

Lemma schedule_below m : (m < length B)%nat -> let (i, rest) := t_min_below Xs g P (S m) in
  (i <= m)%nat /\
  base_guess g i + (if Nat.odd i then (1 - eps) * delta_guess g i else 0) <= V Xs rest /\
  (1 - eps) * (base_val Xs B (S m) - base_val Xs B (S i)) - INR m * unit <= V Xs (after P (S m)) - V Xs rest.
Proof.
  destruct unit_range as (_ & Unit & _).
  destruct Run as (Laws & [_ Eps] & _ & (_ & Bases & Near) & [_ Valid] & Length & Meets). fold unit in Near.
  induction m as [m IH] using lt_wf_ind. intros Bucket. cbn [t_min_below].
  pose proof (first_ahead_spec Xs (base_guess g m) _ _ Laws (valid_bucket Xs P m Valid)
    (valid_after Xs P m Valid)) as First.
  rewrite <- after_S in First. destruct (Meets m) as [Capacity Demand]; [lia|]. specialize (Near m Bucket).
  pose proof (pos_INR m). unfold load in First. destruct first_ahead as [rest|].
  - destruct First as [? Jump]. repeat split; [easy| |nra]. destruct (Nat.odd m); [|lra].
    specialize (Jump (Capacity eq_refl)). lra.
  - destruct m as [|m].
    + change (base_val Xs B 0) with 0 in Near. change (V Xs (after P 0)) with 0 in First.
      cbn [t_min_below V INR Nat.odd Nat.even negb]. repeat split; [easy|lra|nra].
    + specialize (IH m (le_n _)). destruct t_min_below as [i rest], IH as (? & ? & ?); [lia|].
      rewrite S_INR. unfold rise in Near. repeat split; [lia|assumption|nra].
Qed.

Lemma schedule : let (i, rest) := t_min Xs g P in
  V Xs rest >= base_val Xs B i + (1 - eps) * delta_guess g i - 2 * eps * OPT Xs B /\
  V Xs (final_order P) - V Xs rest >= (1 - eps) * (OPT Xs B - base_val Xs B (S i)) - 3 * eps * OPT Xs B /\
  V Xs (final_order P) >= (1 - 7 * eps) * OPT Xs B.
Proof.
  destruct unit_range as (Optimum & Unit). pose proof schedule_below as Below.
  destruct Run as (Laws & [_ Eps] & ([_ Valid] & (K & Count & Jumps) & Cut) & (_ & Bases & Near) & _ & Length
    & _).
  fold unit in Near. unfold t_min. specialize (Below (2 * K)%nat).
  replace (S (2 * K)) with (length P) in Below by lia. destruct t_min_below as [i rest].
  destruct Below as (Bucket & Reached & Gained); [lia|]. unfold base_val at 1 in Gained.
  rewrite after_all, Length, Bases, after_all, mult_INR in Gained. fold (OPT Xs B) in Gained.
  simpl INR in Gained.
  destruct (Near i) as [Base Delta]; [lia|]. assert (Inside : (i < length B)%nat) by lia.
  specialize (Cut i Inside).
  assert (0 <= eps * OPT Xs B) by nra. assert (unit <= eps * OPT Xs B / 2) by nra.
  assert (INR K * unit <= eps * OPT Xs B) by (pose proof (pos_INR K); nra).
  assert (0 <= base_val Xs B i) by now apply V_after.
  assert (V Xs rest >= base_val Xs B i + (1 - eps) * delta_guess g i - 2 * eps * OPT Xs B)
    by (destruct (Nat.odd i); nra).
  assert ((1 - eps) * delta_guess g i >= (1 - eps) * rise Xs B i - unit) by nra.
  assert (0 <= eps * base_val Xs B i) by nra. unfold rise in *. lra.
Qed.

End Run.

Theorem claim_3_4_holds : Section3.claim_3_4.
Proof. intros Xs eps B g P H%schedule. destruct t_min. apply H. Qed.

Theorem claim_3_5_holds : Section3.claim_3_5.
Proof. intros Xs eps B g P H%schedule. destruct t_min. apply H. Qed.

Theorem theorem_3_1_holds : Section3.theorem_3_1.
Proof. intros Xs eps B g P H%schedule. destruct t_min. apply H. Qed.
