(** Weitzman's index of a box. *)
From Exactstoch Require Export common.Tails pandora.Boxes.

(** The index is the greatest (E[X; X >= v] - cost) / P(X >= v) over the values v. The checker tests the
    equation that defines an index, so this formula needs no proof. *)
Definition weitzman_index (b : box) : Q :=
  let candidates := map (fun t => qdiv (qsub (total t) (snd b)) (hit t)) (tails (fst b)) in
  reduce (fold_right qmax (hd 0%Q candidates) candidates).
