"""The 24 claims, each in a line."""

from exactstoch.claims import ClaimId

STATEMENTS: dict[ClaimId, str] = {
    "theorem-2.1": "capacities hold, loads reach 1 - eps",
    "lemma-2.2": "a true guess makes the LP feasible",
    "lemma-2.3": "half of all draws reach 1 - 2 eps",
    "claim-2.4": "small jobs keep their guessed load",
    "claim-2.5": "large jobs keep 1 - eps of their load",
    "p1": "rounding keeps the marginals",
    "p2": "rounding keeps the degrees",
    "p3": "rounded sums concentrate",
    "theorem-3.1": "the order reaches 1 - 7 eps",
    "lemma-3.2": "the buckets' program is feasible",
    "corollary-3.3": "each bucket gets 1 - eps of its rise",
    "claim-3.4": "the value at t_min is on schedule",
    "claim-3.5": "the rises before t_min are kept",
    "lemma-4.1": "a CDF-equivalent set reaches 1 - 20 eps",
    "lemma-4.2": "the CDF program is feasible",
    "corollary-4.3": "the set covers the logarithmic demands",
    "lemma-5.1": "a CDF-equivalent policy reaches 1 - g",
    "lemma-5.2": "the configurations' program is feasible",
    "corollary-5.3": "each configuration covers its demands",
    "theorem-6.1": "the reduction keeps the ratio",
    "claim-6.2": "capped variables bound the boxes",
    "claim-6.3": "a capped policy converts without loss",
    "lemma-6.4": "small r: guessed laws keep the value",
    "lemma-6.5": "large r: the rounded LP keeps the value",
}
