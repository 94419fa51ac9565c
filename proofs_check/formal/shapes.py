"""The reader's table of what a result may say about its run: the counts in `claims`, and some details.

No theorem speaks of these, and the verdict names them as not proved. Their shapes come from the records that
`verify` reads, so that both checkers refuse the same files.
"""

import json
from dataclasses import fields
from types import NoneType
from typing import Literal, get_args, get_origin, get_type_hints

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import CLAIM_IDS, Tally
from exactstoch.core.outcome import RUN_DETAILS, Details
from exactstoch.core.records import Record

_READERS: dict[object, str] = {str: "text", int: "integer", bool: "bool", Rational: "rational"}


def run_shapes() -> str:
    """OCaml text. Each entry is a key, and a function that refuses a value of the wrong shape."""
    hints = get_type_hints(Details)
    details = (f'("{key}", fun json -> ignore ({_reader(hints[key])} json))' for key in sorted(RUN_DETAILS))
    counts = "; ".join(f'"{field.name}"' for field in fields(Tally))
    claims = (f'("{claim}", tally)' for claim in CLAIM_IDS)
    return f"""open Read
let tally json =
  only [ {counts} ] json;
  List.iter (fun (_, n) -> ignore (integer n)) (members json)
let claims = [ {"; ".join(claims)} ]
let details = [ {"; ".join(details)} ]
"""


def _reader(annotation: object) -> str:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        hints = get_type_hints(annotation)
        keys = annotation.__struct_fields__
        reads = "; ".join(f'ignore (field "{key}" {_reader(hints[key])} json)' for key in keys)
        return f"(fun json -> only [ {'; '.join(map(json.dumps, keys))} ] json; {reads})"
    match get_args(annotation):
        case words if get_origin(annotation) is Literal:
            return f"(one_of [ {'; '.join(map(json.dumps, words))} ])"
        case (inner, last) if last is NoneType:
            return f"(nullable {_reader(inner)})"
        case (inner, last) if get_origin(annotation) is tuple and last is ...:
            return f"(list {_reader(inner)})"
    return _READERS[annotation]
