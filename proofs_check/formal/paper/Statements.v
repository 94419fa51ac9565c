(** The claims of "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping Problems"
    (arXiv:2007.13121), under its numbers and with the repairs of docs/errata.md.

    Nothing is proved here. Spec.v defines the problems, each section's Steps.v defines the steps of its
    scheme, and Theorems.v ties each statement to its proof. *)
From Exactstoch Require Export Spec.
