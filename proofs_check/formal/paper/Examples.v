(** No theorem of Sections 3, 4 and 6.1 is empty: each is applied here, with no hypothesis left over. *)
From Exactstoch Require Import paper.section6.Reduction paper.section4.Scheme paper.Feasible.

Definition coin : law := [(0, 1 # 2); (8, 1 # 2)]%Q.
Definition two : law := [(2, 1)]%Q.
Definition Xs : list law := [coin; two].
Definition eps : Q := 1 # 10.

Lemma laws : Forall is_law Xs.
Proof. now apply check_laws_sound. Qed.
Lemma eps_is_eps : is_eps eps.
Proof. unfold is_eps, eps. split; [reflexivity|lra]. Qed.
Lemma eps_range : 0 < eps <= 1.
Proof. unfold eps. lra. Qed.

Module Prophets.
Import paper.section3.Steps Section3.

Definition order := [0; 1]%nat.
Definition B := partition Xs eps order.
Definition g := read_guess Xs eps B.
Definition a := as_assignment 2 B.

Lemma order_is_order : is_order Xs order.
Proof. now apply distinct_below_sound. Qed.
Lemma order_is_worth_something : 0 < V Xs order.
Proof. rewrite <- (Q2R_worth Xs laws), <- Q2R_0 by apply order_is_order. now apply qltb_true. Qed.

Definition guessed :=
  prophets_guess_holds Xs eps order laws eps_is_eps order_is_order order_is_worth_something.
Definition feasible := lemma_3_2_holds Xs eps B g laws (proj1 (proj2 guessed)) (proj2 (proj2 guessed)).

Definition solvable :=
  section3.Program.instance_is_feasible Xs eps B g laws (proj1 (proj2 guessed)) (proj2 (proj2 guessed)).
Lemma nearly_feasible : covers (machines g) (jobs Xs g) (1 - eps) a.
Proof. apply (covers_less _ _ _ _ (proj1 solvable)); [unfold eps; lra|exact feasible]. Qed.
Lemma has_buckets : bases g <> [].
Proof. now vm_compute. Qed.

Definition placed := corollary_3_3_holds Xs eps g a laws has_buckets nearly_feasible.
Lemma run : is_run Xs eps B g (place g a).
Proof.
  destruct guessed as (_ & Cut & Describes).
  exact (conj laws (conj eps_is_eps (conj Cut (conj Describes (proj1 placed))))).
Qed.

Definition all := (guessed, feasible, placed, theorem_2_1_applies_holds _ _ eps solvable (proj2 eps_is_eps),
  claim_3_4_holds _ _ _ _ _ run, claim_3_5_holds _ _ _ _ _ run, theorem_3_1_holds _ _ _ _ _ run,
  prophets_scheme_holds Xs eps laws eps_range, prophets_grid_size_holds Xs eps eps_is_eps).
End Prophets.

Module Pandora.
Definition boxes : list box := [(coin, 1%Q); (two, 0%Q)].
Definition Ys := capped_variables boxes.
Definition s := best_policy Ys Prophets.order.

Lemma cost_nonneg : 0 <= 1%Q.
Proof. lra. Qed.
Lemma boxes_are_boxes : are_boxes boxes.
Proof. repeat apply Forall_cons; [| |constructor]; (split; [now apply check_law_sound|cbn [snd]; lra]). Qed.
Lemma half : 0 <= 1 / 2.
Proof. lra. Qed.

Lemma s_approximates : approximates (without_costs Ys) (1 / 2) s.
Proof.
  pose proof (capped_are_laws _ boxes_are_boxes) as Laws. fold Ys in Laws.
  destruct (best_policy_attains Ys Laws Prophets.order Prophets.order_is_order) as [Legal Gain].
  split; [assumption|].
  intros p (order & Twice%at_most_twice & ?)%order_for_free_policy; try assumption.
  change (seq 0 _) with Prophets.order in Twice. unfold s. lra.
Qed.

Definition all := (pandora_index_holds coin 1%Q (Forall_inv laws) cost_nonneg,
  claim_6_2_holds boxes (follow s) boxes_are_boxes (proj1 s_approximates),
  claim_6_3_holds boxes s boxes_are_boxes (proj1 s_approximates),
  theorem_6_1_holds boxes (1 / 2) s boxes_are_boxes half s_approximates,
  pandora_scheme_holds boxes eps boxes_are_boxes eps_range).
End Pandora.

Module ProbeMax.
Import paper.section4.Steps Section4.

Definition E : Q := 4.
Definition Ys := preprocess eps E Xs.
Definition reference := [0%nat].
Definition g := read_guess eps E Ys reference.
Definition a := as_assignment 2 [reference].

Lemma prizes : Forall is_prize Xs.
Proof.
  repeat apply Forall_cons; [| |constructor]; (split; [now apply check_law_sound|]); simpl; intros v p Atom;
    intuition; injection H as <- _ || injection H0 as <- _; lra.
Qed.
Lemma subset : is_subset 2 1 reference.
Proof. repeat constructor. easy. Qed.
Lemma optimal : is_optimal Xs 1 reference.
Proof.
  split; [exact subset|]. intros s (_ & Below & Size). unfold subset_value.
  rewrite <- Q2R_0, <- !Q2R_mean_of_max.
  apply qleb_true. destruct s as [|j [|]]; [easy| |simpl in Size; lia]. apply Forall_inv in Below.
  destruct j as [|[|]]; [easy..|simpl in Below; lia].
Qed.
Lemma positive : 0 < E.
Proof. unfold E. lra. Qed.
Lemma means : Forall (fun X => Spec.E X (fun x => x) <= E / eps) Xs.
Proof. unfold E, eps, Spec.E. repeat apply Forall_cons; [| |constructor]; simpl; lra. Qed.

Definition preprocessed := probemax_preprocessing_holds Xs eps E prizes eps_is_eps positive means.
Definition prepared : is_prepared eps E Ys := proj1 preprocessed.
Definition guessed := probemax_guess_holds eps E Ys 1%nat reference prepared subset.
Definition feasible := lemma_4_2_holds eps E Ys 1%nat reference g prepared subset (proj1 guessed).

Definition in_range := guess_in_range eps E Ys 1%nat reference g prepared subset (proj1 guessed).
Definition solvable :=
  section4.Program.instance_is_feasible eps E Ys 1%nat reference g prepared subset (proj1 guessed).
Lemma nearly_feasible : covers (machines eps 1 g) (jobs eps Ys g) (1 - eps ^ 3 / 12) a.
Proof. apply (covers_less _ _ _ _ (proj1 solvable)); [unfold eps; lra|exact feasible]. Qed.
Lemma estimate_is_small : E <= 2 * subset_value Ys reference.
Proof.
  unfold subset_value. rewrite <- Q2R_0, <- Q2R_mean_of_max, <- (Q2R_integer 2), <- Q2R_mult. apply qleb_true.
  now vm_compute.
Qed.
Lemma asks_for_something : g <> [].
Proof. now vm_compute. Qed.

Definition covered := corollary_4_3_holds eps E Ys 1%nat g a prepared in_range nearly_feasible.
Definition near := lemma_4_1_holds eps E Ys 1%nat reference g _ prepared subset (proj1 covered)
  (proj1 guessed) (proj1 (proj2 covered)).

Definition all := (probemax_estimate_holds Xs 1%nat reference prizes optimal, preprocessed, guessed, feasible,
  covered, proj2 near estimate_is_small, asks_for_something,
  probemax_scheme_holds Xs 1%nat eps prizes eps_range, probemax_grid_size_holds eps E Ys 1%nat eps_is_eps).
End ProbeMax.
