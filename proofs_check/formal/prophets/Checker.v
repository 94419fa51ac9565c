(** The checker of Free-Order Prophets. Its rules are those of docs/certificates/prophets.md. *)
From Exactstoch Require Export common.Results prophets.Thresholds prophets.Prophet.
From Exactstoch Require Export prophets.Level prophets.Table prophets.Tree.

Inductive argument :=
  | Level (t : Q)
  | Table (firsts : list nat)
  | Tree (precision : nat) (steps : list step).

Definition check_bound (Xs : list law) (a : argument) (bound : Q) : bool :=
  match a with
  | Level t => check_level Xs t bound
  | Table firsts => check_table Xs firsts bound
  | Tree precision steps => check_tree Xs precision steps bound
  end.

Theorem check_bound_sound Xs a bound : forallb check_law Xs = true -> check_bound Xs a bound = true ->
  policies_at_most (map free_box Xs) bound.
Proof.
  intros [Laws Rising]%check_laws_sound Bound. apply hill_for_prophets; [assumption|].
  destruct a; [eapply check_level_sound|eapply check_table_sound|eapply check_tree_sound]; eassumption.
Qed.

Definition check_prophets (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) (r : result thresholds)
    (a : argument) : verdict :=
  require forallb check_law Xs else BadInstance;
  require check_prophet Xs exact bounds else WrongDetail;
  check_maximum (evaluate (map free_box Xs)) (check_bound Xs a) r.

Theorem check_prophets_sound Xs exact bounds r a :
  check_prophets Xs exact bounds r a = Proved -> true_prophets Xs exact r /\ true_of_prophet Xs exact bounds.
Proof.
  intros [Checked [Prophet Result]%required]%required. destruct (check_laws_sound _ Checked) as [Laws Rising].
  apply check_prophet_sound in Prophet; auto. split; [split; [split|apply Prophet]|assumption].
  - now rewrite map_map, map_id.
  - revert Result. apply check_maximum_sound; [apply evaluate_sound|]. intros b. now apply check_bound_sound.
Qed.
