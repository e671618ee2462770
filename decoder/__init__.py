"""Decode speech against a grammar: the sentence, its parse tree and its slots."""

import importlib
from typing import TYPE_CHECKING

from decoder.constraints.protocol import Constraint
from decoder.errors import (
    AudioError,
    DecoderError,
    GrammarError,
    LexiconError,
    ManifestError,
    ModelError,
    OptionError,
)

if TYPE_CHECKING:
    from decoder.acoustics.ctc.model import CtcModel
    from decoder.constraints.ngram import NGram
    from decoder.decoder import Decoder
    from decoder.enrolled.enrolment import enroll, remove_words
    from decoder.enrolled.voice import Voice
    from decoder.experiments.study import CellRow, study_cells
    from decoder.grammar import Grammar
    from decoder.result import Result, Sentence, Slot, Status, Word
    from decoder.stream import Stream
    from decoder.wordlist import Phrase

__all__ = [
    "AudioError",
    "CellRow",
    "Constraint",
    "CtcModel",
    "Decoder",
    "DecoderError",
    "Grammar",
    "GrammarError",
    "LexiconError",
    "ManifestError",
    "ModelError",
    "NGram",
    "OptionError",
    "Phrase",
    "Result",
    "Sentence",
    "Slot",
    "Status",
    "Stream",
    "Voice",
    "Word",
    "enroll",
    "remove_words",
    "study_cells",
]

# Imported on first use, so that work on a grammar does not wait for numba.
_MODULES = {
    "CellRow": "decoder.experiments.study",
    "CtcModel": "decoder.acoustics.ctc.model",
    "Decoder": "decoder.decoder",
    "Grammar": "decoder.grammar",
    "NGram": "decoder.constraints.ngram",
    "Phrase": "decoder.wordlist",
    "Result": "decoder.result",
    "Sentence": "decoder.result",
    "Slot": "decoder.result",
    "Status": "decoder.result",
    "Stream": "decoder.stream",
    "Voice": "decoder.enrolled.voice",
    "Word": "decoder.result",
    "enroll": "decoder.enrolled.enrolment",
    "remove_words": "decoder.enrolled.enrolment",
    "study_cells": "decoder.experiments.study",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
