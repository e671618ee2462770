"""The job that runs as one types. It needs no model."""

import re
from pathlib import Path
from typing import Any

from decoder.checking.filling import fill
from decoder.errors import DecoderError
from decoder.grammar.sampling import Sampler
from decoder.studio.draft import Draft, Reading
from decoder.studio.fields import Fields
from decoder.studio.workbench import Workbench

_SAMPLES = 5
_DRAWS = 20  # from which that many different ones are taken
_CARET = re.compile(r"\n {4}.*\n +\^$")  # the editor shows the place itself


def parse(bench: Workbench, fields: Fields) -> dict[str, Any]:
    draft = Draft.of(fields, bench.setup)
    seed = hash(fields.number("seed")) if fields.has("seed") else 0
    error, sentences = None, []
    try:
        grammar = Reading(draft, bench.setup).grammar  # anew, so that it gives its warnings again
        sampler = Sampler(fill(grammar, bench.setup.word_lists_for(grammar)).grammar, seed)
        sentences = [" ".join(sampler.sentence()) for _ in range(_DRAWS)]
    except DecoderError as fault:
        error = _placed(str(fault), draft.path)
    return {
        "error": error,
        "warnings": [_placed(warning, draft.path) for warning in bench.progress.warnings],
        "samples": list(dict.fromkeys(filter(None, sentences)))[:_SAMPLES],
    }


def _placed(message: str, path: Path) -> dict[str, Any]:
    """A message about another file, such as an imported one, keeps its own place in its text."""
    place = re.match(rf"{re.escape(str(path))}(?::(\d+))?(?::(\d+))?: ", message)
    if place is None:
        return {"message": message, "line": None, "column": None}
    line, column = (int(number) if number else None for number in place.groups())
    return {"message": _CARET.sub("", message[place.end() :]), "line": line, "column": column}
