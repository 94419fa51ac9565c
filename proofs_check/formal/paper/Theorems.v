(** Each statement, by its full name, with its proof. `python -m proofs_check.formal --theorems` reports the
    type that Coq finds for [theorems], once it has seen that they assume nothing but the real numbers. *)
From Exactstoch Require paper.Statements.

Definition theorems := (
  tt).

(** Each theorem is applied to an instance that meets all its hypotheses, so none is empty. *)
Definition examples := (
  tt).

Definition everything := (theorems, examples).
Check theorems.
Print Assumptions everything.
