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
    from decoder.audio.chunks import Chunk
    from decoder.audio.feeds import Feed, microphone_feed
    from decoder.batch import Outcome, decode_batch
    from decoder.constraints.ngram import NGram
    from decoder.decoder import Decoder
    from decoder.enrolled.enrolment import enroll, remove_words
    from decoder.enrolled.matcher import Take
    from decoder.enrolled.voice import Voice
    from decoder.experiments.study import CellRow, study_cells
    from decoder.grammar import Grammar, Parse, Span
    from decoder.library import Money, MonthDay
    from decoder.manifest import Entry, read_manifest
    from decoder.result import Result, Sentence, Slot, Status, Word
    from decoder.search.stats import Stats
    from decoder.stream import Stream
    from decoder.wordlist import Phrase

__all__ = [
    "AudioError",
    "CellRow",
    "Chunk",
    "Constraint",
    "CtcModel",
    "Decoder",
    "DecoderError",
    "Entry",
    "Feed",
    "Grammar",
    "GrammarError",
    "LexiconError",
    "ManifestError",
    "ModelError",
    "Money",
    "MonthDay",
    "NGram",
    "OptionError",
    "Outcome",
    "Parse",
    "Phrase",
    "Result",
    "Sentence",
    "Slot",
    "Span",
    "Stats",
    "Status",
    "Stream",
    "Take",
    "Voice",
    "Word",
    "decode_batch",
    "enroll",
    "microphone_feed",
    "read_manifest",
    "remove_words",
    "study_cells",
]

# Imported on first use, so that work on a grammar does not wait for numba.
_MODULES = {
    "CellRow": "decoder.experiments.study",
    "Chunk": "decoder.audio.chunks",
    "CtcModel": "decoder.acoustics.ctc.model",
    "Decoder": "decoder.decoder",
    "Entry": "decoder.manifest",
    "Feed": "decoder.audio.feeds",
    "Grammar": "decoder.grammar",
    "Money": "decoder.library",
    "MonthDay": "decoder.library",
    "NGram": "decoder.constraints.ngram",
    "Outcome": "decoder.batch",
    "Parse": "decoder.grammar",
    "Phrase": "decoder.wordlist",
    "Result": "decoder.result",
    "Sentence": "decoder.result",
    "Slot": "decoder.result",
    "Span": "decoder.grammar",
    "Stats": "decoder.search.stats",
    "Status": "decoder.result",
    "Stream": "decoder.stream",
    "Take": "decoder.enrolled.matcher",
    "Voice": "decoder.enrolled.voice",
    "Word": "decoder.result",
    "decode_batch": "decoder.batch",
    "enroll": "decoder.enrolled.enrolment",
    "microphone_feed": "decoder.audio.feeds",
    "read_manifest": "decoder.manifest",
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
