(** Instances that meet every hypothesis of Section 2. *)
From Exactstoch Require Import paper.section2.Deciders.

(** Two jobs and two machines, with weights 1/3 and 2/3 round the cycle. One coin settles them all. *)
Definition square : bigraph nat := {| left_side := [[0; 1]; [2; 3]]; right_side := [[1; 2]; [3; 0]] |}%nat.
Definition thirds (e : nat) : Q := if Nat.even e then 1 # 3 else 2 # 3.
Definition one_coin : tree nat := Coin (fun e => if Nat.even e then 1 else -1)%Q (2 # 3) (1 # 3) Done Done.

Example rounding_example : bipartite square /\ weighted square thirds /\ is_rounding square thirds one_coin /\
  Pr (outcomes thirds one_coin) (fun Y => Y 0%nat = 1 :> R) = thirds 0.
Proof.
  assert (Rounds : is_rounding square thirds one_coin) by now apply does_round_sound.
  split; [split; [apply (seq_NoDup 4 0)|apply (Permutation_cons_append [1; 2; 3] 0)%nat]|].
  split; [eapply rounds_weighted; eauto|]. split; auto. apply (Rounding.p1 _ _ _ _ Rounds), in_eq.
Qed.

(** One machine needs 800 of 1,000 small jobs. *)
Definition crowd : setting :=
  {| machines := [{| capacity := Some 800%nat; demand := [800%Q] |}]; jobs := repeat [[1%Q]] 1000;
     eps := 1 # 4; K := 710 |}.
Definition first_800 : weights := fun e => if snd e <? 800 then 1%Q else 0%Q.
Definition reference : assignment := assignment_of crowd first_800.
Definition spread : weights := fun _ => 4 # 5.

Lemma crowd_valid : valid crowd.
Proof. apply is_valid_sound. now vm_compute. Qed.

Lemma reference_covers : covers (machines crowd) (jobs crowd) (1 - eps crowd ^ 2) reference.
Proof.
  assert (Binary : forall e, first_800 e = 0 :> R \/ first_800 e = 1 :> R).
  { intros. unfold first_800. destruct Nat.ltb; to_R; auto. }
  apply meets_covers; auto using crowd_valid.
  - intros j _. split; [intros i _; destruct (Binary (i, j))|simpl; destruct (Binary (0%nat, j))]; lra.
  - intros i Machine. split; [destruct Machine as [<-|[]]; rewrite <- Q2R_whole; apply qleb_true;
      now vm_compute|].
    intros d [_ [<-|[]]]%(active_dimension crowd i d Machine). destruct Machine as [<-|[]].
    apply Rle_trans with 1%Q; [rewrite Q2R_1; nra|apply qleb_true; now vm_compute].
Qed.

(** The guess asks the small jobs for the whole demand, and the solution of its LP is fractional. *)
Example small_jobs_example : let g := read_guess crowd (weights_of reference) in
  calibrated crowd /\ describes crowd g (weights_of reference) /\ solves crowd g spread /\
  map (fun C => (small crowd 0 0 C, steps (g 0%nat C))) (classes crowd) = [(true, [4%nat])] /\
  exists t, is_rounding (job_graph crowd) spread t /\
    Pr (outcomes spread t) (fun Y => covers (machines crowd) (jobs crowd) (1 - 2 * eps crowd)
      (assignment_of crowd Y))
    >= 1 / 2.
Proof.
  intros g. assert (Solves : solves crowd g spread) by (apply does_solve_sound; now vm_compute).
  assert (Calibrated : calibrated crowd) by (apply is_calibrated_sound; [apply crowd_valid|now vm_compute]).
  split; [exact Calibrated|]. split; [apply read_describes, crowd_valid|]. split; [exact Solves|].
  split; [now vm_compute|].
  destruct (proj1 Scheme.theorem_2_1 crowd reference crowd_valid Calibrated reference_covers) as
    (_ & _ & Draws).
  destruct (Draws spread Solves) as [[t Rounds] Success]. exists t.
  split; [exact Rounds|apply (Success t Rounds)].
Qed.

(** Two large jobs of one class, of which the machine takes one. *)
Definition rivals : setting :=
  {| machines := [{| capacity := Some 1%nat; demand := [10%Q] |}]; jobs := [[[9%Q]]; [[8%Q]]]; eps := 1 # 4;
    K := 2 |}.

Example large_jobs_example : let x := weights_of [Some 0%nat; None] in let y : weights := fun _ => 1 # 2 in
  valid rivals /\ describes rivals (read_guess rivals x) x /\ solves rivals (read_guess rivals x) y /\
  classes rivals = [[0; 1]%nat] /\ small rivals 0 0 [0; 1]%nat = false /\
  is_rounding (job_graph rivals) y (Coin (fun e =>
    if snd e =? 0 then 1%Q else (-1)%Q) (1 # 2) (1 # 2) Done Done).
Proof.
  assert (Valid : valid rivals) by now apply is_valid_sound. split; [exact Valid|].
  split; [now apply read_describes|].
  split; [now apply does_solve_sound|]. do 2 (split; [reflexivity|]). now apply does_round_sound.
Qed.
