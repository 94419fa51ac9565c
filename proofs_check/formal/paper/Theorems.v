(** Each statement, by its full name, with its proof. `python -m proofs_check.formal --theorems` reports the
    type that Coq finds for [theorems], once it has seen that they assume nothing but the real numbers. *)
From Exactstoch Require paper.Statements.
From Exactstoch Require paper.section2.Examples.

Definition theorems := (
  (section2.Scheme.theorem_2_1 : Statements.Section2.theorem_2_1),
  (section2.Claims.lemma_2_2 : Statements.Section2.lemma_2_2),
  (section2.Claims.lemma_2_3 : Statements.Section2.lemma_2_3),
  (section2.Claims.claim_2_4 : Statements.Section2.claim_2_4),
  (section2.Claims.claim_2_5 : Statements.Section2.claim_2_5),
  (section2.Rounding.p1 : Statements.Section2.p1),
  (section2.Rounding.p2 : Statements.Section2.p2),
  (section2.Rounding.p3 : Statements.Section2.p3),
  (section2.Existence.rounding_exists : Statements.Section2.rounding_exists),
  tt).

(** Each theorem is applied to an instance that meets all its hypotheses, so none is empty. *)
Definition examples := (
  section2.Examples.rounding_example,
  section2.Examples.small_jobs_example,
  section2.Examples.large_jobs_example,
  tt).

Definition everything := (theorems, examples).
Check theorems.
Print Assumptions everything.
