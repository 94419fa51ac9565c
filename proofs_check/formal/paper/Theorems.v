(** Each statement, by its full name, with its proof. `python -m proofs_check.formal --theorems` reports the
    type that Coq finds for [theorems], once it has seen that they assume nothing but the real numbers. *)
From Exactstoch Require paper.Statements.
From Exactstoch Require paper.section2.Examples paper.Examples paper.section5.Examples.
From Exactstoch Require paper.section6_2.Examples paper.section6_2.Estimate paper.section5.Monotone.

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
  (paper.Feasible.theorem_2_1_applies_holds : Statements.theorem_2_1_applies),
  (section3.Schedule.theorem_3_1_holds : Statements.Section3.theorem_3_1),
  (section3.Program.lemma_3_2_holds : Statements.Section3.lemma_3_2),
  (section3.Program.corollary_3_3_holds : Statements.Section3.corollary_3_3),
  (section3.Schedule.claim_3_4_holds : Statements.Section3.claim_3_4),
  (section3.Schedule.claim_3_5_holds : Statements.Section3.claim_3_5),
  (section3.Buckets.prophets_guess_holds : Statements.Section3.prophets_guess),
  (section3.Grid.prophets_scheme_holds : Statements.Section3.prophets_scheme),
  (section3.Grid.prophets_grid_size_holds : Statements.Section3.prophets_grid_size),
  (section4.Equivalence.lemma_4_1_holds : Statements.Section4.lemma_4_1),
  (section4.Program.lemma_4_2_holds : Statements.Section4.lemma_4_2),
  (section4.Program.corollary_4_3_holds : Statements.Section4.corollary_4_3),
  (section4.Greedy.probemax_estimate_holds : Statements.Section4.probemax_estimate),
  (section4.Preprocessing.probemax_preprocessing_holds : Statements.Section4.probemax_preprocessing),
  (section4.Guesses.probemax_guess_holds : Statements.Section4.probemax_guess),
  (section4.Scheme.probemax_scheme_holds : Statements.Section4.probemax_scheme),
  (section4.Guesses.probemax_grid_size_holds : Statements.Section4.probemax_grid_size),
  (section5.Equivalence.lemma_5_1 : Statements.Section5.lemma_5_1),
  (section5.Program.lemma_5_2 : Statements.Section5.lemma_5_2),
  (section5.Program.corollary_5_3 : Statements.Section5.corollary_5_3),
  (section5.Program.adaptive_guess : Statements.Section5.adaptive_guess),
  (section5.Monotone.monotone_exists : Statements.Section5.monotone_exists),
  (section6.Reduction.theorem_6_1_holds : Statements.Section6.theorem_6_1),
  (section6.Reduction.claim_6_2_holds : Statements.Section6.claim_6_2),
  (section6.Reduction.claim_6_3_holds : Statements.Section6.claim_6_3),
  (section6.Reduction.pandora_index_holds : Statements.Section6.pandora_index),
  (section6.Reduction.pandora_scheme_holds : Statements.Section6.pandora_scheme),
  (section6_2.SmallR.lemma_6_4 : Statements.Section6_2.lemma_6_4),
  (section6_2.LargeR.lemma_6_5 : Statements.Section6_2.lemma_6_5),
  (section6_2.Estimate.top_r_estimate : Statements.Section6_2.top_r_estimate),
  tt).

(** Each theorem is applied to an instance that meets all its hypotheses, so none is empty. *)
Definition examples := (
  section2.Examples.rounding_example,
  section2.Examples.small_jobs_example,
  section2.Examples.large_jobs_example,
  paper.Examples.Prophets.all,
  paper.Examples.ProbeMax.all,
  paper.Examples.Pandora.all,
  section5.Examples.adaptive_example,
  section6_2.Examples.small_r_example,
  section6_2.Examples.large_r_example,
  tt).

Definition everything := (theorems, examples).
Check theorems.
Print Assumptions everything.
