(** The claims of "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping Problems"
    (arXiv:2007.13121), under its numbers and with the repairs of docs/errata.md.

    Nothing is proved here. Spec.v defines the problems, each section's Steps.v defines the steps of its
    scheme, and Theorems.v ties each statement to its proof. *)
From Exactstoch Require Export Spec.
From Coq Require Import Permutation.
From Exactstoch Require paper.section2.Steps paper.section3.Steps paper.section4.Steps paper.section5.Steps.
From Exactstoch Require paper.section6.Steps paper.section6_2.Steps.

(** * Section 2: Multi-Dimensional Santa Claus *)
Module Section2.
Import paper.section2.Steps.

(** The probability of an event, under a list of outcomes with their probabilities. *)
Definition one_if (P : Prop) : R := if ClassicalDedekindReals.sig_not_dec P then 1 else 0.
Definition Pr {A} (chances : list (A * Q)) (event : A -> Prop) : R :=
  sum (fun o : A * Q => snd o * one_if (event (fst o))) chances.
Definition product {A} (f : A -> R) : list A -> R := fold_right (fun a => Rmult (f a)) 1.

Section Rounding.
Context {Edge : Type} (G : bigraph Edge).
Definition bipartite : Prop := NoDup (edges G) /\ Permutation (edges G) (concat (right_side G)).
Definition weighted (y : Edge -> Q) : Prop := forall e, In e (edges G) -> 0 <= y e <= 1.
Definition degree (y : Edge -> Q) (v : list Edge) : R := sum (fun e => y e) v.

(** b lies between the floor and the ceiling of a. *)
Definition near (a b : R) : Prop := forall k, (IZR k <= a -> IZR k <= b) /\ (a <= IZR k -> b <= IZR k).
Definition keeps (y y' : Edge -> Q) : Prop :=
  (forall e, In e (edges G) -> near (y e) (y' e)) /\
  forall v, In v (vertices G) -> near (degree y v) (degree y' v).

(** No two edges at a vertex move the same way, so those that move form cycles and paths. *)
Definition alternates (way : Edge -> Q) : Prop :=
  forall v e f, In v (vertices G) -> In e v -> In f v -> 0 < way e * way f -> e = f.

(** Any cycles and paths, and any lengths of step, until each weight is 0 or 1. *)
Fixpoint is_rounding (y : Edge -> Q) (t : tree Edge) : Prop :=
  match t with
  | Done => forall e, In e (edges G) -> y e = 0 :> R \/ y e = 1 :> R
  | Coin way up down heads tails => alternates way /\ 0 < up /\ 0 < down /\
      keeps y (shifted y way up) /\ keeps y (shifted y way (- down)) /\
      is_rounding (shifted y way up) heads /\ is_rounding (shifted y way (- down)) tails
  end.
End Rounding.

Fixpoint depth {Edge} (t : tree Edge) : nat :=
  match t with Done => 0 | Coin _ _ _ heads tails => S (Nat.max (depth heads) (depth tails)) end.
Definition rounding_exists : Prop := forall Edge (G : bigraph Edge) y, bipartite G -> weighted G y ->
  exists t, is_rounding G y t /\ (depth t <= length (edges G) + length (vertices G))%nat.

Definition p1 : Prop := forall Edge (G : bigraph Edge) y t, is_rounding G y t ->
  Pr (outcomes y t) (fun _ => True) = 1 /\
  forall e, In e (edges G) -> Pr (outcomes y t) (fun Y => Y e = 1 :> R) = y e.

Definition p2 : Prop := forall Edge (G : bigraph Edge) y t, is_rounding G y t ->
  forall Y p, In (Y, p) (outcomes y t) ->
  0 < p /\ (forall e, In e (edges G) -> Y e = 0 :> R \/ Y e = 1 :> R) /\
  forall v, In v (vertices G) -> near (degree y v) (degree Y v).

(** The edges at a vertex are negatively correlated, and their weighted sums concentrate. *)
Definition p3 : Prop := forall Edge (G : bigraph Edge) y t v,
  bipartite G -> is_rounding G y t -> In v (vertices G) ->
  (forall F, NoDup F -> incl F v ->
     Pr (outcomes y t) (fun Y => forall e, In e F -> Y e = 1 :> R) <= product (fun e => y e) F /\
     Pr (outcomes y t) (fun Y => forall e, In e F -> Y e = 0 :> R) <= product (fun e => 1 - y e) F) /\
  forall (a : Edge -> R) lambda eta, (forall e, In e v -> 0 <= a e <= 1) ->
    lambda <= sum (fun e => a e * y e) v -> 0 < eta < 1 ->
    Pr (outcomes y t) (fun Y => sum (fun e => a e * Y e) v <= (1 - eta) * lambda)
    <= exp (- (lambda * eta ^ 2 / 2)).

Section Santa.
Variable s : setting.
Definition valid : Prop := 0 < eps s <= 1 / 2 /\ (0 < K s)%nat /\
  (forall i d, 0 <= need s i d) /\ forall j i d, 0 <= nth d (nth i (nth j (jobs s) []) []) 0%Q.
Definition T : R := INR (length (classes s)).
Definition mDT : R := INR (length (machines s)) * INR (dimension_count s) * T.
(** Section 2.5: delta is small enough for Claim 2.4. *)
Definition calibrated : Prop := 16 * T * ln (2 * mDT) * delta s <= eps s ^ 3.
Definition each_pair (P : nat -> list nat -> Prop) : Prop :=
  forall i C, In i (machine_list s) -> In C (classes s) -> P i C.

(** S1 and S2, and then S1 to S4. *)
Definition fractional (y : weights) : Prop := forall j, In j (job_list s) ->
  (forall i, In i (machine_list s) -> 0 <= y (i, j) <= 1) /\ sum (fun i => y (i, j)) (machine_list s) <= 1.
Definition solves (g : guess) (y : weights) : Prop := fractional y /\ each_pair (fun i C =>
  INR (fewest (g i C)) <= count y i C <= INR (most (g i C)) /\
  forall d, In d (dimension_list s) -> small s i d C = true ->
    (1 - xi s) * small_load s (g i C) d <= load s y i d C).

(** The guesses that Step 2 allows for the reference x, which may be fractional. Erratum 1 caps the load. *)
Definition describes (g : guess) (x : weights) : Prop := fractional x /\ each_pair (fun i C =>
  let q := g i C in let N := count x i C in
  (N <= 2 * INR (K s) /\ INR (fewest q) = N /\ INR (most q) = N \/
   2 * INR (K s) < N /\ fewest q = K s /\ (1 - xi s) * N <= INR (most q) <= N) /\
  forall d, In d (dimension_list s) -> small s i d C = true ->
    small_load s q d <= Rmin (load s x i d C) 1 < small_load s q d + step s).
End Santa.

Definition lemma_2_2 : Prop := forall s g x, valid s -> describes s g x -> exists y, solves s g y.

Definition claim_2_4 : Prop := forall s g y t, valid s -> calibrated s -> solves s g y ->
  is_rounding (job_graph s) y t ->
  each_pair s (fun i C => forall d, In d (dimension_list s) -> small s i d C = true ->
    Pr (outcomes y t) (fun Y => load s Y i d C >= (1 - eps s) * small_load s (g i C) d)
    >= 1 - 1 / (2 * mDT s)).

(** This is a little more than the printed factor 1 - eps. *)
Definition claim_2_5 : Prop := forall s g x y t, valid s -> describes s g x -> solves s g y ->
  is_rounding (job_graph s) y t -> forall Y p, In (Y, p) (outcomes y t) ->
  each_pair s (fun i C => forall d, In d (dimension_list s) -> small s i d C = false ->
    load s Y i d C >= Rmin (load s x i d C) 1 / (1 + eps s)).

Definition lemma_2_3 : Prop := forall s g x y t, valid s -> calibrated s -> describes s g x -> solves s g y ->
  is_rounding (job_graph s) y t ->
  Pr (outcomes y t) (fun Y => forall i d, In i (machine_list s) -> In d (dimension_list s) ->
    load s x i d (job_list s) >= 1 - eps s ^ 2 -> load s Y i d (job_list s) >= 1 - 2 * eps s) >= 1 / 2.

(** The violation is 2 eps (erratum 2). To cover a share of 0 is to keep the capacities. *)
Definition theorem_2_1 : Prop :=
  (forall s a, valid s -> calibrated s -> covers (machines s) (jobs s) (1 - eps s ^ 2) a ->
     let g := read_guess s (weights_of a) in
     each_pair s (fun i C => In (g i C) (quotas s i C)) /\ (exists y, solves s g y) /\
     forall y, solves s g y -> (exists t, is_rounding (job_graph s) y t) /\
     forall t, is_rounding (job_graph s) y t ->
       Pr (outcomes y t) (fun Y => covers (machines s) (jobs s) 0 (assignment_of s Y)) = 1 /\
       Pr (outcomes y t) (fun Y => covers (machines s) (jobs s) (1 - 2 * eps s) (assignment_of s Y))
       >= 1 / 2) /\
  (** Some delta depends on eps, m and D alone. At any delta, the number of guesses is linear in n. *)
  forall (e : Q) m D, 0 < e ->
    let fits s := valid s /\ eps s = e /\ length (machines s) = m /\ dimension_count s = D in
    (exists k, (0 < k)%nat /\ forall s, fits s -> K s = k -> calibrated s) /\
    forall k, exists c, forall s, fits s -> K s = k -> IZR (grid_size s) <= c * (INR (length (jobs s)) + 1).

End Section2.

(** The inner parameter eps is one of 1/2, 1/3, 1/4 and so on. *)
Definition is_eps (eps : Q) : Prop := Qnum eps = 1%Z /\ 0 < eps <= 1 / 2.

(** Each scheme makes a feasible Santa Claus instance with no negative number, and Theorem 2.1 solves it. *)
Definition is_feasible (ms : list machine) (js : list job) : Prop :=
  Forall (fun x : Q => 0 <= x) (flat_map demand ms ++ concat (concat js)) /\ exists a, covers ms js 1 a.
Definition theorem_2_1_applies : Prop := forall ms js (eps : Q), is_feasible ms js -> 0 < eps <= 1 / 2 ->
  exists K a, let s := section2.Steps.Build_setting ms js eps K in
    Section2.valid s /\ Section2.calibrated s /\ covers ms js (1 - eps ^ 2) a.

(** * Section 3: Free-Order Prophets *)
Module Section3.
Import paper.section3.Steps.

(** The value of an order, with its best stopping rule. *)
Fixpoint V (Xs : list law) (order : list nat) : R :=
  match order with [] => 0 | j :: rest => E (nth j Xs []) (fun x => Rmax x (V Xs rest)) end.
Definition is_order (Xs : list law) (order : list nat) : Prop :=
  NoDup order /\ Forall (fun j => j < length Xs)%nat order.

(** The buckets B cut a reference order, whose value is called OPT. No claim needs it to be optimal. *)
Definition OPT Xs (B : buckets) : R := V Xs (final_order B).
Definition base_val Xs (B : buckets) (i : nat) : R := V Xs (after B i).
Definition rise Xs (B : buckets) (i : nat) : R := base_val Xs B (S i) - base_val Xs B i.

(** Section 3.2: there are K <= 1 / eps jumps, and a stable bucket rises by at most eps OPT. *)
Definition well_cut Xs (eps : Q) (B : buckets) : Prop :=
  is_order Xs (final_order B) /\ (exists K, length B = (2 * K + 1)%nat /\ INR K * eps <= 1) /\
  forall i, (i < length B)%nat ->
    if Nat.odd i then (length (nth i B []) <= 1)%nat else rise Xs B i <= eps * OPT Xs B.

(** Section 3.3: each guess is at most eps^2 E below the truth, for an estimate E of OPT. *)
Definition describes Xs (eps : Q) (B : buckets) (g : guess) : Prop :=
  let near (guessed truth : R) := 0 <= guessed /\ truth - eps ^ 2 * estimate g <= guessed <= truth in
  (1 - eps) * OPT Xs B <= estimate g <= OPT Xs B /\ length (bases g) = length B /\
  forall i, (i < length B)%nat ->
    near (base_guess g i) (base_val Xs B i) /\ near (delta_guess g i) (rise Xs B i).

(** Section 3.4: the new buckets P keep the capacities, and get 1 - eps of their demands.
    Here [excess X t] is E[(X - t)+]. *)
Definition meets Xs (eps : Q) (g : guess) (P : buckets) : Prop :=
  is_order Xs (final_order P) /\ length P = length (bases g) /\
  forall i, (i < length P)%nat ->
    (Nat.odd i = true -> length (nth i P []) <= 1)%nat /\
    (1 - eps) * delta_guess g i <= sum (fun j => excess (nth j Xs []) (base_guess g i)) (nth i P []).

(** Our steps give what Sections 3.2 and 3.3 ask for. *)
Definition prophets_guess : Prop := forall Xs eps order,
  Forall is_law Xs -> is_eps eps -> is_order Xs order -> 0 < V Xs order ->
  let B := partition Xs eps order in
  final_order B = order /\ well_cut Xs eps B /\ describes Xs eps B (read_guess Xs eps B).

Definition lemma_3_2 : Prop := forall Xs eps B g,
  Forall is_law Xs -> well_cut Xs eps B -> describes Xs eps B g ->
  covers (machines g) (jobs Xs g) 1 (as_assignment (length Xs) B).

(** What an assignment from Theorem 2.1 gives. Every variable is placed (erratum 6). *)
Definition corollary_3_3 : Prop := forall Xs (eps : Q) g a,
  Forall is_law Xs -> bases g <> [] -> covers (machines g) (jobs Xs g) (1 - eps) a ->
  meets Xs eps g (place g a) /\ length (final_order (place g a)) = length Xs.

Definition is_run Xs eps B g P : Prop :=
  Forall is_law Xs /\ is_eps eps /\ well_cut Xs eps B /\ describes Xs eps B g /\ meets Xs eps g P.

(** [t_min] gives the bucket i of the first time that is ahead of schedule, and the order from then on. *)
Definition claim_3_4 : Prop := forall Xs eps B g P, is_run Xs eps B g P ->
  let i := fst (t_min Xs g P) in let R_t_min := V Xs (snd (t_min Xs g P)) in
  R_t_min >= base_val Xs B i + (1 - eps) * delta_guess g i - 2 * eps * OPT Xs B.

Definition claim_3_5 : Prop := forall Xs eps B g P, is_run Xs eps B g P ->
  let i := fst (t_min Xs g P) in let R_t_min := V Xs (snd (t_min Xs g P)) in
  V Xs (final_order P) - R_t_min >= (1 - eps) * (OPT Xs B - base_val Xs B (S i)) - 3 * eps * OPT Xs B.

Definition theorem_3_1 : Prop := forall Xs eps B g P, is_run Xs eps B g P ->
  V Xs (final_order P) >= (1 - 7 * eps) * OPT Xs B.

(** The written solution s is legal, and is worth a share alpha of every adaptive policy. *)
Definition approximates (boxes : list box) (alpha : R) (s : thresholds) : Prop :=
  legal (length boxes) [] (follow s) /\
  forall p, legal (length boxes) [] p -> gain boxes 0 (follow s) >= alpha * gain boxes 0 p.
Definition without_costs (Xs : list law) : list box := map (fun X => (X, 0%Q)) Xs.

(** From end to end. *)
Definition prophets_scheme : Prop := forall Xs (epsilon : Q), Forall is_law Xs -> 0 < epsilon <= 1 ->
  let eps := prophets_eps epsilon in
  exists g, In g (grid Xs eps) /\ is_feasible (machines g) (jobs Xs g) /\
    forall a, covers (machines g) (jobs Xs g) (1 - eps) a ->
      approximates (without_costs Xs) (1 - epsilon) (output Xs g a).

Definition prophets_grid_size : Prop := forall Xs eps, is_eps eps ->
  let q := inverse eps in (length (grid Xs eps) <= (q + 1) * q * (2 * q * q + 1) ^ (4 * q + 2))%nat.

End Section3.

(** * Section 4: ProbeMax *)
Module Section4.
Import paper.section4.Steps.

Definition is_prize (X : law) : Prop := is_law X /\ forall v p, In (v, p) X -> 0 <= Q2R v.
Definition is_optimal (Xs : list law) (k : nat) (best : list nat) : Prop :=
  is_subset (length Xs) k best /\
  forall s, is_subset (length Xs) k s -> subset_value Xs s <= subset_value Xs best.

(** P(X <= v), and the same of the maximum of the set s. *)
Definition P_at_most (X : law) (v : R) : R := E X (fun x => if Rle_dec x v then 1 else 0).
Definition F (Ys : list law) (s : list nat) (v : R) : R :=
  fold_right (fun j rest => P_at_most (nth j Ys []) v * rest) 1 s.

(** Section 4.1: the values are among 0, eps E, ..., E / eps, and 0 has probability eps or more. *)
Definition on_support (eps E : Q) (Y : law) : Prop :=
  is_law Y /\ eps <= P_at_most Y 0 /\
  forall v p, In (v, p) Y -> exists i, (i <= inverse eps * inverse eps)%nat /\ Q2R v = INR i * (eps * E).
Definition is_prepared (eps E : Q) (Ys : list law) : Prop :=
  is_eps eps /\ 0 < E /\ Forall (on_support eps E) Ys.

(** Section 4.2: a guess pairs each critical value v with an over-estimate p of the reference's CDF G.
    It is within eps^2 up to v_heavy, and within a factor 2 at v_light, the last level with G < 2 eps^2. *)
Definition describes (eps E : Q) Ys (reference : list nat) (g : guess) : Prop :=
  let G := F Ys reference in
  (forall v p : Q, In (v, p) g -> 0 <= v /\ G v <= p <= 1) /\
  forall v : Q, In v (levels eps E Ys) ->
    (2 * eps ^ 2 <= G v < 1 - eps ^ 2 -> exists p : Q, In (v, p) g /\ p < G v + eps ^ 2) /\
    (G v < 2 * eps ^ 2 -> (forall w : Q, In w (levels eps E Ys) -> G w < 2 * eps ^ 2 -> w <= v) ->
     exists p : Q, In (v, p) g /\ p <= 2 * G v).

(** Section 4.3: the CDF of the set s is nearly at most the guess. *)
Definition cdf_equivalent (eps : Q) Ys (s : list nat) (g : guess) : Prop :=
  forall v p : Q, In (v, p) g -> F Ys s v <= (1 + eps ^ 2) * p + eps ^ 2.

(** Our steps give what Sections 4.1 and 4.2 ask for. *)
Definition probemax_estimate : Prop := forall Xs k best, Forall is_prize Xs -> is_optimal Xs k best ->
  greedy_estimate Xs k <= subset_value Xs best <= 2 * greedy_estimate Xs k.

(** Capping moves the reciprocal of a set's value by at most eps / E. The other two steps only lower it. *)
Definition probemax_preprocessing : Prop := forall Xs (eps E : Q),
  Forall is_prize Xs -> is_eps eps -> 0 < E -> Forall (fun X => Spec.E X (fun x => x) <= E / eps) Xs ->
  let Ys := preprocess eps E Xs in is_prepared eps E Ys /\
  forall s, is_subset (length Xs) (length Xs) s -> let M := subset_value Xs s in
    exists capped, Rabs (capped - M) <= capped * M * (eps / E) /\
      (1 - eps) * (capped - eps * E) <= subset_value Ys s <= capped.

Definition probemax_guess : Prop := forall eps E Ys k reference,
  is_prepared eps E Ys -> is_subset (length Ys) k reference ->
  let g := read_guess eps E Ys reference in describes eps E Ys reference g /\ In g (grid eps E Ys k).

(** The printed proof takes E <= M(reference), which the preprocessing can break. Half of it is enough. *)
Definition lemma_4_1 : Prop := forall eps E Ys k reference g s,
  is_prepared eps E Ys -> is_subset (length Ys) k reference -> is_subset (length Ys) k s ->
  describes eps E Ys reference g -> cdf_equivalent eps Ys s g ->
  let M := subset_value Ys in
  M s >= M reference - 10 * eps * E /\ (E <= 2 * M reference -> M s >= (1 - 20 * eps) * M reference).

(** The loads and demands of [jobs] and [machines] are the logarithms, rounded in favour of feasibility. *)
Definition lemma_4_2 : Prop := forall eps E Ys k reference g,
  is_prepared eps E Ys -> is_subset (length Ys) k reference -> describes eps E Ys reference g ->
  covers (machines eps k g) (jobs eps Ys g) 1 (as_assignment (length Ys) [reference]).

(** Theorem 2.1 may miss delta / 2 of a rounded demand. That is delta = eps^3 / 6 of the true logarithm. *)
Definition corollary_4_3 : Prop := forall eps E Ys k g a,
  is_prepared eps E Ys -> (forall v p : Q, In (v, p) g -> 0 <= v /\ 0 < p <= 1) ->
  covers (machines eps k g) (jobs eps Ys g) (1 - eps ^ 3 / 12) a ->
  let s := output a in is_subset (length Ys) k s /\ cdf_equivalent eps Ys s g /\
  forall v p : Q, In (v, p) g -> ln (1 / F Ys s v) >= (1 - eps ^ 3 / 6) * ln (1 / p).

(** From end to end. *)
Definition probemax_scheme : Prop := forall Xs k (epsilon : Q), Forall is_prize Xs -> 0 < epsilon <= 1 ->
  let eps := probemax_eps epsilon in let E := greedy_estimate Xs k in let Ys := preprocess eps E Xs in
  exists g, In g (grid eps E Ys k) /\ is_feasible (machines eps k g) (jobs eps Ys g) /\
    forall a, covers (machines eps k g) (jobs eps Ys g) (1 - eps ^ 3 / 12) a ->
      is_subset (length Xs) k (output a) /\
      forall s, is_subset (length Xs) k s -> subset_value Xs (output a) >= (1 - epsilon) * subset_value Xs s.

Definition probemax_grid_size : Prop := forall eps E Ys k, is_eps eps ->
  let q := inverse eps in (length (grid eps E Ys k) <= (q * q + 1) ^ (q * q + 1) * (q * length Ys + 1))%nat.

End Section4.

(** * Section 5: Adaptive ProbeMax *)
Module Section5.
Import paper.section5.Steps.

Section Policies.
Variables (I : instance) (g : guess).
(** Section 5.1: every value is a point of the support, which rises from 0. *)
Definition is_discretised : Prop :=
  In 0%nat (levels I) /\ point_at I 0 = 0 :> R /\
  (forall w, In (S w) (levels I) -> point_at I w < point_at I (S w)) /\
  forall Y, In Y (variables I) ->
    is_law Y /\ forall v p, In (v, p) Y -> exists w, In w (levels I) /\ Q2R v = point_at I w.

(** A path enters no block below its I_B, and meets each configuration at most once. *)
Definition is_guess : Prop :=
  0 < delta_squared g <= 1 / 2 /\ entry I g 0 = 0%nat /\
  (forall b w c, In w (levels I) -> (entry I g b <= w)%nat -> branch g b w = Some c ->
    (entry I g c <= w)%nat) /\
  forall i, In i (configurations g) ->
    (heaviest_path I g (fun b => if existsb (Nat.eqb b) (blocks (quota_at g i)) then 1 else 0) <= 1)%nat /\
    forall w p, In w (levels I) -> estimate g i w = Some p -> 0 < p <= 1.

(** The policy of Spec.v that probes a block, and then branches on the best value so far. *)
Fixpoint probe (block : list nat) (best : R) (after : R -> policy) : policy :=
  match block with [] => after best | j :: rest => Open j (fun v => probe rest (Rmax best v) after) end.
Definition branch_on (b : nat) (best : R) : option nat :=
  match find (fun w => if Req_EM_T (point_at I w) best then true else false) (levels I) with
  | Some w => branch g b w | None => None end.
Fixpoint play (a : assignment) (later : list nat) (next : option nat) (best : R) : policy :=
  match later with
  | [] => Take
  | b :: rest => if is_next next b then probe (to_blocks g a b) best (fun m => play a rest (branch_on b m) m)
                 else play a rest next best
  end.
Definition policy_of (a : assignment) : policy := play a (block_list g) (Some 0%nat) 0.
Definition V (a : assignment) : R := kept (at_no_cost (variables I)) 0 (policy_of a).

(** Erratum 10: what the policy is worth after block b rises with the best value, and no faster. *)
Definition H (a : assignment) (b w : nat) : R :=
  kept (at_no_cost (variables I)) (point_at I w)
    (play a (seq (S b) (length (branches g) - S b)) (branch g b w) (point_at I w)).
Definition monotone (a : assignment) : Prop := forall b w, In b (block_list g) -> (entry I g b <= w)%nat ->
  In (S w) (levels I) -> 0 <= H a b (S w) - H a b w <= point_at I (S w) - point_at I w.

(** A policy on the guessed blocks gives each variable one configuration, or none. *)
Definition is_policy (a : assignment) : Prop :=
  length a = length (variables I) /\ forall i, In (Some i) a -> In i (configurations g).
(** Section 5.2, with errata 8 and 9. *)
Definition describes (a : assignment) : Prop := is_policy a /\ forall i, In i (configurations g) ->
  (length (jobs_of a i) <= count (quota_at g i))%nat /\
  forall w, In w (levels I) -> let F := cdf_at I (jobs_of a i) w in
    match estimate g i w with
    | Some p => F <= p <= F + 2 * delta_squared g
    | None => forall b, In b (blocks (quota_at g i)) -> (entry I g b <= w)%nat -> 1 - delta_squared g <= F
    end.
Definition each_critical (a : assignment) (P : R -> R -> Prop) : Prop := forall i w p,
  In i (configurations g) -> In w (levels I) -> estimate g i w = Some p -> P (cdf_at I (jobs_of a i) w) p.
Definition cdf_equivalent (a : assignment) : Prop :=
  is_policy a /\ each_critical a (fun F p => F <= (1 + delta_squared g) * p + delta_squared g).
End Policies.

(** Our step gives what Section 5.2 asks for. *)
Definition adaptive_guess : Prop := forall I g count_step a,
  is_discretised I -> is_guess I g -> is_policy I g a -> (0 < count_step)%nat ->
  let read := read_guess I g count_step a in is_guess I read /\ describes I read a.

(** Erratum 10: other branches make any policy monotone, with no loss and no longer path. *)
Definition monotone_exists : Prop := forall I g a, is_discretised I -> is_guess I g -> is_policy I g a ->
  exists h, quotas h = quotas g /\ is_guess I h /\ monotone I h a /\ V I h a >= V I g a /\
    forall weight, (heaviest_path I h weight <= heaviest_path I g weight)%nat.

(** N is the most configurations that a path meets. *)
Definition lemma_5_1 : Prop := forall I g reference a eps E, is_discretised I -> is_guess I g ->
  describes I g reference -> monotone I g reference -> cdf_equivalent I g a ->
  (forall w, In w (levels I) -> point_at I w <= E / eps) ->
  let N := heaviest_path I g (fun b => length (meeting g b)) in
  (N <= length (quotas g))%nat /\ V I g a >= V I g reference - 4 * delta_squared g * INR N * (E / eps) /\
  (0 < eps < 1 -> V I g reference >= (1 - eps) * E ->
   V I g a >= (1 - 4 * delta_squared g * INR N / (eps * (1 - eps))) * V I g reference).

Definition lemma_5_2 : Prop := forall I g reference, is_discretised I -> is_guess I g ->
  describes I g reference -> covers (machines I g) (jobs I g) 1 reference.

(** Theorem 2.1 finds the assignment. A CDF of 0 is an infinite load. *)
Definition corollary_5_3 : Prop := forall I g a, is_discretised I -> is_guess I g ->
  covers (machines I g) (jobs I g) (1 - delta_squared g / 2) a ->
  (forall i, In i (configurations g) -> length (jobs_of a i) <= count (quota_at g i))%nat /\
  each_critical I g a (fun F p => F = 0 \/ ln (1 / F) >= (1 - delta_squared g) * ln (1 / p)) /\
  cdf_equivalent I g a /\ legal (length (variables I)) [] (policy_of I g a) /\
  let guessed_size b := list_sum (map (fun i => count (quota_at g i)) (meeting g b)) in
  opens_at_most (heaviest_path I g guessed_size) (policy_of I g a).
End Section5.

(** * Section 6.1: Pandora's Box with Commitment *)
Module Section6.
Import paper.section6.Steps Section3.

Definition are_boxes (boxes : list box) : Prop := Forall (fun b : box => is_law (fst b) /\ 0 <= snd b) boxes.

(** Our index kappa solves E[(X - kappa)+] = cost. The capped variables are Y = min(X, kappa). *)
Definition pandora_index : Prop := forall X (cost : Q), is_law X -> 0 <= cost ->
  excess X (weitzman_index (X, cost)) = cost.

Definition claim_6_2 : Prop := forall boxes p, are_boxes boxes -> legal (length boxes) [] p ->
  let Ys := capped_variables boxes in exists order, is_order Ys order /\ V Ys order >= gain boxes 0 p.

Definition claim_6_3 : Prop := forall boxes s, are_boxes boxes -> legal (length boxes) [] (follow s) ->
  let converted := follow (to_box_policy boxes s) in
  legal (length boxes) [] converted /\
  gain boxes 0 converted = gain (without_costs (capped_variables boxes)) 0 (follow s).

Definition theorem_6_1 : Prop := forall boxes alpha s, are_boxes boxes -> 0 <= alpha ->
  approximates (without_costs (capped_variables boxes)) alpha s ->
  approximates boxes alpha (to_box_policy boxes s).

(** From end to end, on the grid of Section 3. *)
Definition pandora_scheme : Prop := forall boxes (epsilon : Q), are_boxes boxes -> 0 < epsilon <= 1 ->
  let eps := prophets_eps epsilon in let Ys := capped_variables boxes in
  exists g, In g (grid Ys eps) /\ is_feasible (machines g) (jobs Ys g) /\
    forall a, covers (machines g) (jobs Ys g) (1 - eps) a ->
      approximates boxes (1 - epsilon) (to_box_policy boxes (output Ys g a)).

End Section6.

(** * Section 6.2: ProbeTop-r *)
Module Section6_2.
Import paper.section6_2.Steps.

Definition top_r_estimate : Prop := forall Xs k r, Forall is_law Xs ->
  is_subset (length Xs) k (greedy Xs k r) /\ greedy_estimate Xs k r <= top_value Xs r (greedy Xs k r) /\
  forall S, is_subset (length Xs) k S -> top_value Xs r S <= 2 * greedy_estimate Xs k r.

(** The algorithm is that of erratum 13. For eps above 1/4 the bound would say nothing. *)
Definition lemma_6_4 : Prop := forall g OPT reference,
  let Xs := laws g in let M := top_value Xs (r g) in let feasible := is_subset (length Xs) (k g) in
  Forall is_law Xs -> (0 < r g)%nat -> (4 <= q g)%nat ->
  (forall S, feasible S -> M S <= OPT) -> 0 < estimate g <= OPT -> OPT <= 2 * estimate g ->
  feasible reference ->
  let G := read_guess g reference in
  (* These bounds on the guess depend on r and eps alone, and so does the number of guesses. *)
  let most := (crowd g * q g + 1)%nat in
  (length (singles G) < most)%nat /\
  Forall (fun units => length units = S (level_count g) /\
            Forall (fun u => u <= 2 * most * q g * q g * crowd g)%nat units) (pool G :: singles G) /\
  (exists a, covers (machines g G) (jobs g G) 1 a) /\
  forall a, covers (machines g G) (jobs g G) (1 - eps g) a ->
    feasible (subset_of a) /\ M (subset_of a) >= M reference - 6 * eps g * OPT.

(** The LP has an x for each variable, and a y for each of its atoms, a value with its probability. *)
Section LP.
Variables (Xs : list law) (k r : nat).
Definition over_atoms (f : nat -> Q * Q -> R) : R :=
  sum (fun i => sum (f i) (nth i Xs [])) (seq 0 (length Xs)).
Definition lp_value (y : nat -> Q * Q -> R) : R := over_atoms (fun i atom => y i atom * fst atom).
Definition lp_feasible (x : nat -> R) (y : nat -> Q * Q -> R) : Prop :=
  sum x (seq 0 (length Xs)) <= INR k /\ over_atoms y <= INR r /\
  forall i, (i < length Xs)%nat ->
    0 <= x i <= 1 /\ forall atom, In atom (nth i Xs []) -> 0 <= y i atom <= snd atom * x i.
(** At a vertex, x cannot move both ways along any line. *)
Definition optimal_vertex x y : Prop :=
  lp_feasible x y /\ (forall x' y', lp_feasible x' y' -> lp_value y' <= lp_value y) /\
  forall dx dy,
    (forall s, s = 1 \/ s = -1 -> lp_feasible (fun i => x i + s * dx i) (fun i a => y i a + s * dy i a)) ->
    forall i, (i < length Xs)%nat -> dx i = 0.
End LP.

Definition lemma_6_5 : Prop := forall Xs k r (eps : Q) (x : nat -> Q) y,
  Forall is_law Xs -> 0 < eps <= 1 / 2 -> INR r * (2 * eps) ^ 3 > 1 ->
  optimal_vertex Xs k r (fun i => x i) y ->
  let feasible := is_subset (length Xs) k in
  (forall S, feasible S -> top_value Xs r S <= lp_value Xs y) /\
  Section2.Pr (draws (fun i => (1 - eps) * x i)%Q (seq 0 (length Xs)))
    (fun S => feasible S /\ top_value Xs r S >= (1 - 2 * eps) * lp_value Xs y) >= 1 / 20.
End Section6_2.
