// A suspect for `exactstoch fuzz probemax`, in floating point.
// It tries every set. With --greedy it adds the best variable k times, which is only approximate.
"use strict";

const readline = require("readline");

// Every number that can be a fraction arrives as a string such as "7" or "3/8".
function toNumber(text) {
  const [above, below = "1"] = text.split("/");
  return Number(above) / Number(below);
}

// Values may be repeated or out of order, and a probability may be 0.
function readLaw({ values, probabilities }) {
  return values.map((value, i) => ({ value: toNumber(value), mass: toNumber(probabilities[i]) }));
}

function expectedMax(laws, subset, best = 0) {
  if (subset.length === 0) return best;
  const [first, ...rest] = subset;
  return laws[first].reduce(
    (sum, { value, mass }) => sum + mass * expectedMax(laws, rest, Math.max(best, value)),
    0,
  );
}

function bestOf(laws, subsets) {
  return subsets.reduce((a, b) => (expectedMax(laws, b) > expectedMax(laws, a) ? b : a));
}

function exhaustive(laws, k) {
  let subsets = [[]];
  for (const j of laws.keys()) {
    subsets = subsets.concat(subsets.filter((set) => set.length < k).map((set) => [...set, j]));
  }
  return bestOf(laws, subsets);
}

function greedy(laws, k) {
  let chosen = [];
  while (chosen.length < Math.min(k, laws.length)) {
    const unused = [...laws.keys()].filter((j) => !chosen.includes(j));
    chosen = bestOf(laws, unused.map((j) => [...chosen, j]));
  }
  return chosen;
}

const choose = process.argv.includes("--greedy") ? greedy : exhaustive;
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const { variables, k } = JSON.parse(line);
  const laws = variables.map(readLaw);
  const subset = choose(laws, k);
  console.log(JSON.stringify({ solution: { subset }, value: expectedMax(laws, subset) }));
});
