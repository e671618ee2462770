"""What is known of the shipped head in each language. `benchmarks.languages --save` writes it."""

import functools
import json
from collections.abc import Sequence

from attrs import frozen

from decoder.acoustics.packaged import MULTILINGUAL_HEAD

COVERAGE_FILE = "languages.json"


@frozen(kw_only=True)
class Figure:
    """The shares are of all trials, on speakers that nothing was trained or fitted on."""

    speech: str  # what was said, and whether by people
    trials: int
    right_and_accepted: float
    wrong_yet_accepted: float


@frozen(kw_only=True)
class Coverage:
    language: str  # its code
    name: str  # in English
    minutes: float  # of training speech, without pauses
    figures: Sequence[Figure]  # There are none if it was not measured.


@functools.cache
def covered_languages() -> list[Coverage]:
    """Every language that eSpeak NG reads but English, which has heads of its own."""
    listed = json.loads((MULTILINGUAL_HEAD / COVERAGE_FILE).read_text("utf-8"))["languages"]
    return [
        Coverage(**each | {"figures": [Figure(**figure) for figure in each["figures"]]})
        for each in listed
    ]
