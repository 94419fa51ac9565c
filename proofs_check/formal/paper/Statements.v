(** The claims of "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping Problems"
    (arXiv:2007.13121), under its numbers and with the repairs of docs/errata.md.

    Nothing is proved here. Spec.v defines the problems, each section's Steps.v defines the steps of its
    scheme, and Theorems.v ties each statement to its proof. *)
From Exactstoch Require Export Spec.
From Coq Require Import Permutation.
From Exactstoch Require paper.section2.Steps.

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
  (forall e, In e (edges G) -> near (y e) (y' e)) /\ forall v, In v (vertices G) ->
    near (degree y v) (degree y' v).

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

Definition p2 : Prop := forall Edge (G : bigraph Edge) y t, is_rounding G y t -> forall Y p,
  In (Y, p) (outcomes y t) ->
  0 < p /\ (forall e, In e (edges G) -> Y e = 0 :> R \/ Y e = 1 :> R) /\
  forall v, In v (vertices G) -> near (degree y v) (degree Y v).

Definition p3 : Prop := forall Edge (G : bigraph Edge) y t v, bipartite G -> is_rounding G y t ->
  In v (vertices G) ->
  (forall F, NoDup F -> incl F v ->
     Pr (outcomes y t) (fun Y => forall e, In e F -> Y e = 1 :> R) <= product (fun e => y e) F /\
     Pr (outcomes y t) (fun Y => forall e, In e F -> Y e = 0 :> R) <= product (fun e => 1 - y e) F) /\
  forall (a : Edge -> R) lambda eta, (forall e, In e v -> 0 <= a e <= 1) ->
    lambda <= sum (fun e => a e * y e) v -> 0 < eta < 1 ->
    Pr (outcomes y t) (fun Y => sum (fun e =>
      a e * Y e) v <= (1 - eta) * lambda) <= exp (- (lambda * eta ^ 2 / 2)).

Section Santa.
Variable s : setting.
Definition valid : Prop := 0 < eps s <= 1 / 2 /\ (0 < K s)%nat /\
  (forall i d, 0 <= need s i d) /\ forall j i d, 0 <= nth d (nth i (nth j (jobs s) []) []) 0%Q.
Definition T : R := INR (length (classes s)).
Definition mDT : R := INR (length (machines s)) * INR (dimension_count s) * T.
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
    Pr (outcomes y t) (fun Y => load s Y i d C >= (1 - eps s) * small_load s (g i C) d) >=
      1 - 1 / (2 * mDT s)).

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
     forall y, solves s g y -> (exists t, is_rounding (job_graph s) y t) /\ forall t,
       is_rounding (job_graph s) y t ->
       Pr (outcomes y t) (fun Y => covers (machines s) (jobs s) 0 (assignment_of s Y)) = 1 /\
       Pr (outcomes y t) (fun Y => covers (machines s) (jobs s) (1 - 2 * eps s) (assignment_of s Y)) >=
         1 / 2) /\
  (** Some delta depends on eps, m and D alone. At any delta, the number of guesses is linear in n. *)
  forall (e : Q) m D, 0 < e ->
    let fits s := valid s /\ eps s = e /\ length (machines s) = m /\ dimension_count s = D in
    (exists k, (0 < k)%nat /\ forall s, fits s -> K s = k -> calibrated s) /\
    forall k, exists c, forall s, fits s -> K s = k -> IZR (grid_size s) <= c * (INR (length (jobs s)) + 1).

End Section2.
