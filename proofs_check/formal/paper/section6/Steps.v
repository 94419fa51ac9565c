(** The steps of Section 6.1, named as in exactstoch/pandora. *)
From Exactstoch Require Export paper.section3.Steps pandora.Boxes.
Local Open Scope Q_scope.

(** The least kappa with E[(X - kappa)+] = cost. It is the best that a threshold t among the values of X
    gains for each stop: (E[X; X >= t] - cost) / P(X >= t). *)
Definition gain_per_stop (b : box) (t : Q) : Q :=
  (qE (fst b) (fun v => if qleb t v then v else 0) - snd b) / qE (fst b) (fun v => if qleb t v then 1 else 0).
Definition weitzman_index (b : box) : Q :=
  let gains := map (fun atom => gain_per_stop b (fst atom)) (fst b) in
    reduce (fold_right qmax (hd 0 gains) gains).

(** The variables Y = min(X, kappa). *)
Definition capped_variables (boxes : list box) : list law := map (capped weitzman_index) boxes.

(** A step that accepts no value of Y is left out, since its box would be paid for in vain (erratum 12). *)
Definition to_box_policy (boxes : list box) : thresholds -> thresholds :=
  flat_map (fun '(j, threshold) =>
    let b := nth j boxes ([], 0) in
    match threshold with
    | Some t => if qleb t (weitzman_index b) then [(j, least_from (fst b) t)] else []
    | None => []
    end).
