(** The LP of Lemma 6.5 bounds the optimum, and its vertices have at most two fractional x. *)
From Exactstoch Require Export paper.section6_2.Levels.
Export Section6_2 common.Sums.

Lemma sum_members f l l' : NoDup l -> NoDup l' -> incl l' l ->
  sum (fun i : nat => one_if (In i l') * f i) l = sum f l'.
Proof.
  intros Distinct Part Inside. destruct (NoDup_completes l' Part l Inside) as [others Same].
  rewrite <- (sum_perm _ _ _ Same), sum_app, (sum_zero _ others), Rplus_0_r.
  - apply sum_ext. intros. all_cases; [ring|easy].
  - intros i ?. all_cases; [|ring]. rewrite <- Same in Distinct.
    now destruct (NoDup_app_disjoint _ _ i Distinct).
Qed.

(** A threshold at which the mass above is at most the budget, and the mass from it on at least the budget. *)
Lemma quantile n : forall (atoms : law) budget, length atoms = n ->
  Forall (fun a : Q * Q => 0 < snd a) atoms -> 0 <= budget ->
  exists t, 0 <= t /\ E atoms (fun v => one_if (t < v)) <= budget /\
    (t = 0 \/ budget <= E atoms (fun v => one_if (t <= v))).
Proof.
  unfold E. induction n as [|n IH]; intros atoms budget Length Masses Budget.
  all: destruct (largest_first (fun a : Q * Q => fst a) atoms) as [->|([v p] & rest & Same & Largest)];
    [exists 0; simpl; lra|].
  all: rewrite Same in Length, Masses; try easy.
  apply Forall_cons_iff in Masses as [Mass Masses]. simpl in *.
  assert (Nothing : forall P : R -> Prop, (forall w, w <= v -> ~ P w) ->
    sum (fun a : Q * Q => snd a * one_if (P (fst a))) rest = 0).
  { intros P None. apply sum_zero. intros a ?%Largest%None. all_cases; [easy|ring]. }
  destruct (classic (v <= 0 \/ budget <= p)) as [Early|Later].
  - exists (Rmax v 0). rewrite !(sum_perm _ _ _ Same). simpl.
    rewrite (Nothing (Rlt (Rmax v 0))) by (intros; by_cases).
    assert (0 <= sum (fun a : Q * Q => snd a * one_if (Rmax v 0 <= fst a)) rest).
    { apply sum_nonneg. rewrite Forall_forall in Masses. intros a ?%Masses. all_cases; lra. }
    set (others := sum _ rest) in *. clearbody others. all_cases; by_cases.
  - destruct (IH rest (budget - p)) as (t & Sign & Above & From); auto; [lra|]. exists t.
    rewrite !(sum_perm _ _ _ Same). simpl.
    destruct (Rle_dec t v); [all_cases; lra|]. rewrite (Nothing (Rle t)) in From by (intros; lra). lra.
Qed.

Lemma knapsack (atoms : law) budget : Forall (fun a : Q * Q => 0 < snd a) atoms -> 0 <= budget ->
  exists t part, 0 <= t /\ (forall v, 0 <= part v <= 1) /\ E atoms part <= budget /\
    E atoms (fun v => part v * v) = budget * t + excess atoms t.
Proof.
  intros Masses Budget. destruct (quantile _ atoms budget eq_refl Masses Budget) as (t & Sign & Above & From).
  set (above := E _ _) in Above. set (from := E _ _) in From.
  assert (exists c, 0 <= c <= 1 /\ (1 - c) * above + c * from <= budget /\
    t * ((1 - c) * above + c * from) = t * budget) as (c & ? & ? & Full).
  { destruct From as [->|]; [exists 0; lra|]. destruct (Req_dec above budget) as [->|]; [exists 0; lra|].
    exists ((budget - above) / (from - above)). split; [split; [apply le_divided|apply divided_le]; lra|].
    split; [right|]; field; lra. }
  set (part := fun v => (1 - c) * one_if (t < v) + c * one_if (t <= v)). exists t, part.
  assert (Mass : E atoms part = (1 - c) * above + c * from) by (unfold part; now rewrite E_plus, !E_scale).
  split; auto. split; [intros; unfold part; all_cases; lra|]. split; [lra|].
  rewrite (Rmult_comm budget), <- Full, <- Mass, <- E_scale. unfold excess. rewrite <- E_plus. apply E_ext.
  intros v _ _.
  unfold part. all_cases; try by_cases. replace (Q2R v) with t by lra. by_cases.
Qed.

Section LP.
Variables (Xs : list law) (k r : nat).
Hypothesis Laws : Forall is_law Xs.
Notation all := (seq 0 (length Xs)).

Lemma atom_mass i (a : Q * Q) : (i < length Xs)%nat -> In a (nth i Xs []) -> 0 < snd a.
Proof.
  intros Known. assert (is_law (nth i Xs [])) as [Masses _] by now apply Forall_nth.
  rewrite Forall_forall in Masses. apply Masses.
Qed.

(** Any set, scaled to fit k, is a solution. *)
Lemma set_solution S c : NoDup S -> Forall (fun i => i < length Xs)%nat S -> 0 <= c <= 1 ->
  c * INR (length S) <= INR k ->
  exists x y, lp_feasible Xs k r x y /\ c * top_value Xs r S <= lp_value Xs y.
Proof.
  intros Distinct Known Scale Fits. set (atoms := flat_map (fun i => nth i Xs []) S).
  pose proof (laws_of_all is_law _ _ Laws Known) as Chosen. rewrite Forall_forall in Known.
  destruct (knapsack atoms (INR r)) as (t & part & Sign & Part & Budget & Value); [|apply pos_INR|].
  { apply Forall_forall. intros a (i & ? & ?)%in_flat_map. eauto using atom_mass. }
  assert (Members : forall f, sum (fun i => one_if (In i S) * f i) all = sum f S).
  { intros. apply sum_members; auto using seq_NoDup. intros i ?%Known. apply in_seq. lia. }
  assert (Atoms : forall f, E atoms f = sum (fun i => E (nth i Xs []) f) S).
  { intros. unfold atoms, E. now rewrite flat_map_concat_map, sum_concat, sum_map. }
  assert (Sums : forall (y : nat -> Q * Q -> R) (f : R -> R),
    (forall i a, y i a = c * one_if (In i S) * (snd a * f (fst a))) ->
    over_atoms Xs y = c * E atoms (fun v => f v)).
  { intros y f Form. rewrite Atoms, <- Members, <- sum_scale. apply sum_ext. intros i _. unfold E.
    rewrite <- !sum_scale. apply sum_ext. intros. rewrite Form. ring. }
  exists (fun i => one_if (In i S) * c), (fun i (a : Q * Q) => c * one_if (In i S) * (snd a * part (fst a))).
  split; [split; [|split]|].
  - rewrite Members, sum_const. lra.
  - rewrite (Sums _ part) by auto. pose proof (pos_INR r). change (fun v => part v) with part. nra.
  - intros i Variable'. split; [all_cases; lra|]. intros a ?%atom_mass; auto. specialize (Part (fst a)).
    assert (0 <= snd a * part (fst a) <= snd a) by nra. all_cases; nra.
  - unfold lp_value. rewrite (Sums _ (fun v => part v * v)), Value by (intros; ring).
    apply Rmult_le_compat_l; [lra|].
    unfold excess. rewrite Atoms. eapply Rle_trans; [apply (top_by_threshold r _ Chosen t Sign)|].
    unfold laws_of. rewrite sum_map. apply Rle_refl.
Qed.

Variables (x : nat -> R) (y : nat -> Q * Q -> R).
Hypothesis Vertex : optimal_vertex Xs k r x y.

Lemma lp_bound S c : NoDup S -> Forall (fun i => i < length Xs)%nat S -> 0 <= c <= 1 ->
  c * INR (length S) <= INR k ->
  c * top_value Xs r S <= lp_value Xs y.
Proof. intros ? ? ? (x' & y' & ?%(proj1 (proj2 Vertex)) & ?)%set_solution; auto. lra. Qed.

Definition kept_of (i : nat) : R := sum (y i) (nth i Xs []).
Definition split_up (i : nat) : Prop := (i < length Xs)%nat /\ 0 < x i < 1.

Lemma kept_at_most i : (i < length Xs)%nat -> kept_of i <= x i.
Proof.
  intros Known. assert (Law : is_law (nth i Xs [])) by now apply Forall_nth. rewrite <- (E_const _ (x i) Law).
  apply sum_le. intros. now apply Vertex.
Qed.

(** Scaling some variables, each with its y, would keep both sums, so a vertex allows no such scaling. *)
Lemma rigid (rate : nat -> R) : (forall i, rate i = 0 \/ split_up i) -> sum (fun i => rate i * x i) all = 0 ->
  sum (fun i => rate i * kept_of i) all = 0 \/ (k <= r)%nat -> forall i, split_up i -> rate i = 0.
Proof.
  intros Support Chosen Kept.
  assert (exists small, 0 < small /\ forall i, In i all ->
    Rabs (rate i) * small <= 1 - x i) as (small & Small & Room).
  { assert (Ones : forall i, In i all -> x i <= 1) by (intros i ?%in_seq; apply Vertex; lia).
    clear Chosen Kept.
    induction all as [|i l IH]; [exists 1; split; [lra|easy]|].
    destruct IH as (small & ? & IH); auto using in_cons.
    destruct (Support i) as [Zero|[_ ?]].
    - exists small. split; auto. intros j [<-|]; auto. rewrite Zero, Rabs_R0.
      specialize (Ones i (in_eq _ _)). lra.
    - pose proof (Rabs_pos (rate i)). set (own := (1 - x i) / (Rabs (rate i) + 1)).
      assert (own * (Rabs (rate i) + 1) = 1 - x i) by (unfold own; field; lra). assert (0 < own) by nra.
      exists (Rmin small own). split; [now apply Rmin_pos|]. pose proof (Rmin_l small own).
      pose proof (Rmin_r small own).
      intros j [<-|?%IH]; [|pose proof (Rabs_pos (rate j))]; nra. }
  intros i [Known Split]. enough (small * (rate i * x i) = 0) as [|[|]%Rmult_integral]%Rmult_integral by lra.
  destruct Vertex as ((Count & Budget & Each) & _ & Extreme).
  apply (Extreme (fun i => small * (rate i * x i)) (fun i a => small * (rate i * y i a))); auto.
  intros s Sign.
  assert (Factor : forall j, (j < length Xs)%nat -> x j <= 1 + s * (small * rate j) <= 2 - x j).
  { intros j ?. assert (Member : In j all) by (apply in_seq; lia). apply Room in Member.
    unfold Rabs in Member.
    destruct Rcase_abs, Sign; subst s; nra. }
  assert (Count' : sum (fun i => x i + s * (small * (rate i * x i))) all <= INR k) by (rewrite sum_plus,
    !sum_scale, Chosen; change (fun a => x a) with x; lra).
  split; auto. split.
  - unfold over_atoms. rewrite (sum_ext _ (fun i => kept_of i + s * (small * (rate i * kept_of i))))
      by (intros; now rewrite sum_plus, !sum_scale).
    destruct Kept as [Kept|Loose%le_INR]; [rewrite sum_plus, !sum_scale, Kept, !Rmult_0_r, Rplus_0_r;
      exact Budget|].
    eapply Rle_trans; [|exact (Rle_trans _ _ _ Count' Loose)]. apply sum_le. intros j [_ J]%in_seq.
    pose proof (kept_at_most j J). destruct (Each j J), (Factor j J). nra.
  - intros j J. destruct (Each j J) as [? Atoms], (Factor j J). split; [nra|]. intros a ?%Atoms. nra.
Qed.

Lemma rigid_three i j l (a b c : R) : split_up i -> split_up j -> split_up l -> i <> j -> i <> l ->
  a + b + c = 0 ->
  a * (kept_of i / x i) + b * (kept_of j / x j) + c * (kept_of l / x l) = 0 \/ (k <= r)%nat -> a = 0.
Proof.
  intros I J L ? ? Chosen Kept.
  set (rate := fun t => one_if (i = t) * (a / x i) + one_if (j = t) * (b / x j) + one_if (l = t) * (c / x l)).
  assert (Sum : forall f, sum (fun t => rate t * f t) all = a / x i * f i + b / x j * f j + c / x l * f l).
  { intros f. assert (One : forall t w, split_up t ->
      w * f t = sum (fun t' => one_if (t = t') * w * f t') all).
    { intros t w [? _]. rewrite (sum_single _ _ t); [|apply seq_NoDup|apply in_seq; lia|intros]; all_cases;
        congruence || ring. }
    rewrite (One i), (One j), (One l), <- !sum_plus by assumption. apply sum_ext. intros. unfold rate. ring. }
  assert (Zero : rate i = 0).
  { apply rigid; auto; rewrite ?Sum; [intros t; unfold rate; all_cases; subst; auto; left; ring| |].
    - rewrite <- Chosen. unfold split_up in *. field. lra.
    - destruct Kept as [<-|]; auto. left. unfold Rdiv. ring. }
  revert Zero. unfold rate. all_cases; try congruence. intros Zero. destruct I as [_ ?].
  replace a with (a / x i * x i) by (field; lra). nra.
Qed.

Lemma vertex_shape fractions : NoDup fractions -> Forall split_up fractions ->
  (length fractions <= 2 /\ (length fractions = 2 -> r < k))%nat.
Proof.
  destruct fractions as [|i [|j [|l rest]]]; simpl; try lia; rewrite !NoDup_cons_iff, !Forall_cons_iff; simpl.
  - intros [? _] (I & J & _). split; auto. intros _. apply Nat.nle_gt. intros Loose.
    enough (1 = 0) by lra. apply (rigid_three i j j 1 (-1) 0); auto; lra.
  - intros (? & ? & _) (I & J & L & _). set (ratio := fun t => kept_of t / x t). enough (1 = 0) by lra.
    assert (ratio j - ratio l = 0).
    { apply (rigid_three i j l _ (ratio l - ratio i) (ratio i - ratio j)); auto;
        [ring|left; unfold ratio; ring]. }
    apply (rigid_three j l l 1 (-1) 0); auto; unfold ratio in *; lra.
Qed.
End LP.
