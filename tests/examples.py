"""One small instance of each problem, as JSON data."""


def _law(name, atoms, **more):
    return {"name": name, "values": list(atoms), "probabilities": list(atoms.values()), **more}


_OFFERS = [
    _law("coin", {"0": "1/2", "2": "1/2"}),
    _law("sure", {"1": "1"}),
    _law("long shot", {"0": "9/10", "4": "1/10"}),
]
_BODIES = {
    "prophets": {"variables": _OFFERS},
    "pandora": {
        "variables": [
            _law("A", {"55": "1/2", "100": "1/2"}, cost="15"),
            _law("B", {"0": "4/5", "240": "1/5"}, cost="20"),
        ]
    },
    "probemax": {"k": 2, "variables": _OFFERS},
    "adaptive-probemax": {"k": 2, "variables": _OFFERS},
    "top-r": {"k": 2, "r": 2, "variables": _OFFERS},
    "probemax-paired": {
        "k": 2,
        "weights": ["1/4", "1/4", "1/2"],
        "variables": [
            {"name": "A", "values": ["10", "0", "1"]},
            {"name": "B", "values": ["4", "4", "4"]},
            {"name": "C", "values": ["0", "3", "6"]},
        ],
    },
    "prophets-multi": {"units": 2, "arrival": "free", "variables": _OFFERS},
    "santa": {
        "machines": [{"capacity": 2, "demand": ["5", "1/2"]}, {"capacity": None, "demand": ["2", "0"]}],
        "jobs": [
            {"loads": [["1", "0"], ["2", "3/4"]]},
            {"loads": [["3", "1/4"], ["1", "1"]]},
            {"loads": [["2", "1/4"], ["3", "0"]]},
        ],
    },
    "lp": {
        "sense": "max",
        "columns": [
            {"name": "x", "objective": "3", "lower": "0", "upper": None},
            {"name": "y", "objective": "2", "lower": "0", "upper": "3/2"},
        ],
        "rows": [{"name": "r", "coefficients": {"x": "2", "y": "1"}, "lower": None, "upper": "4"}],
    },
    "rounding": {
        "draws": 3,
        "edges": [
            {"left": "a", "right": "x", "weight": "1/3"},
            {"left": "a", "right": "y", "weight": "2/3"},
            {"left": "b", "right": "x", "weight": "1/2"},
        ],
    },
}
_BODIES["max-min"] = _BODIES["santa"]
_BODIES["prophets-fixed"] = _BODIES["prophets-random"] = _BODIES["prophets"]
_BODIES["pandora-recall"] = _BODIES["pandora"]
EXAMPLES = {name: {"format": 1, "problem": name, **body} for name, body in _BODIES.items()}
