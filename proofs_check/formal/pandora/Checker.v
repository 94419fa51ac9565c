(** The checker of Pandora's Box with Commitment: a proof for the boxes is one for the capped variables. *)
From Exactstoch Require Export prophets.Checker pandora.Index.

Definition check_boxes_bound (boxes : list box) (a : argument) (bound : Q) : bool :=
  let Ys := map (capped weitzman_index) boxes in
  forallb (fun b => qeqb (qexcess (fst b) (weitzman_index b)) (snd b)) boxes && forallb check_law Ys &&
  check_bound Ys a bound.

Definition check_pandora (boxes : list box) (r : result thresholds) (a : argument) : verdict :=
  require forallb check_law (map fst boxes) else BadInstance;
  check_maximum (evaluate boxes) (check_boxes_bound boxes a) r.

Theorem check_pandora_sound boxes r a : check_pandora boxes r a = Proved -> true_pandora boxes r.
Proof.
  intros [[Laws _]%check_laws_sound Result]%required. split; [assumption|].
  revert Result. apply check_maximum_sound; [apply evaluate_sound|].
  intros b [[Indices Capped]%andb_prop Bound]%andb_prop.
  apply (theorem_6_1 weitzman_index); [|now apply check_bound_sound with a].
  rewrite forallb_forall in Indices. rewrite Forall_map, Forall_forall in Laws. apply Forall_forall.
  intros x Box. specialize (Indices x Box). to_R. split; auto.
Qed.
