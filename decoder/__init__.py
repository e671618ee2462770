"""Decode speech against a grammar: the sentence, its parse tree and its slots."""

import importlib
from typing import TYPE_CHECKING

from decoder.errors import (
    AudioError,
    DecoderError,
    GrammarError,
    LexiconError,
    ManifestError,
    ModelError,
    OptionError,
)
from decoder.grammar.constraints.protocol import Constraint
from decoder.support.telemetry import turn_off_telemetry

if TYPE_CHECKING:
    from decoder.acoustics.ctc.model import CtcModel
    from decoder.acoustics.enrolled.enrolment import enroll, remove_words
    from decoder.acoustics.enrolled.matcher import Take
    from decoder.acoustics.enrolled.voice import Voice
    from decoder.audio.chunks import Chunk
    from decoder.audio.feeds import Feed
    from decoder.audio.manifest import Entry, read_manifest
    from decoder.audio.microphone import microphone_feed
    from decoder.batch.decoding import Outcome, decode_batch
    from decoder.dialogue.turns import Turns
    from decoder.evaluation.study import CellRow, study_cells
    from decoder.grammar import Grammar, Parse, Span
    from decoder.grammar.constraints.ngram import NGram
    from decoder.grammar.word_list import Phrase
    from decoder.languages.en.library import Day, Money, MonthDay, MonthYear, Quantity
    from decoder.recognition.decoder import Decoder
    from decoder.recognition.result import Gap, Result, Sentence, Slot, Status, Word
    from decoder.recognition.streaming.stream import Stream
    from decoder.search.stats import Stats
    from decoder.speakers.adaptation import Adaptation, adapt

turn_off_telemetry()

__all__ = [
    "Adaptation",
    "AudioError",
    "CellRow",
    "Chunk",
    "Constraint",
    "CtcModel",
    "Day",
    "Decoder",
    "DecoderError",
    "Entry",
    "Feed",
    "Gap",
    "Grammar",
    "GrammarError",
    "LexiconError",
    "ManifestError",
    "ModelError",
    "Money",
    "MonthDay",
    "MonthYear",
    "NGram",
    "OptionError",
    "Outcome",
    "Parse",
    "Phrase",
    "Quantity",
    "Result",
    "Sentence",
    "Slot",
    "Span",
    "Stats",
    "Status",
    "Stream",
    "Take",
    "Turns",
    "Voice",
    "Word",
    "adapt",
    "decode_batch",
    "enroll",
    "microphone_feed",
    "read_manifest",
    "remove_words",
    "study_cells",
]

# Imported on first use, so that work on a grammar does not wait for numba.
_MODULES = {
    "Adaptation": "decoder.speakers.adaptation",
    "CellRow": "decoder.evaluation.study",
    "Chunk": "decoder.audio.chunks",
    "CtcModel": "decoder.acoustics.ctc.model",
    "Day": "decoder.languages.en.library",
    "Decoder": "decoder.recognition.decoder",
    "Entry": "decoder.audio.manifest",
    "Feed": "decoder.audio.feeds",
    "Gap": "decoder.recognition.result",
    "Grammar": "decoder.grammar",
    "Money": "decoder.languages.en.library",
    "MonthDay": "decoder.languages.en.library",
    "MonthYear": "decoder.languages.en.library",
    "NGram": "decoder.grammar.constraints.ngram",
    "Outcome": "decoder.batch.decoding",
    "Parse": "decoder.grammar",
    "Phrase": "decoder.grammar.word_list",
    "Quantity": "decoder.languages.en.library",
    "Result": "decoder.recognition.result",
    "Sentence": "decoder.recognition.result",
    "Slot": "decoder.recognition.result",
    "Span": "decoder.grammar",
    "Stats": "decoder.search.stats",
    "Status": "decoder.recognition.result",
    "Stream": "decoder.recognition.streaming.stream",
    "Take": "decoder.acoustics.enrolled.matcher",
    "Turns": "decoder.dialogue.turns",
    "Voice": "decoder.acoustics.enrolled.voice",
    "Word": "decoder.recognition.result",
    "adapt": "decoder.speakers.adaptation",
    "decode_batch": "decoder.batch.decoding",
    "enroll": "decoder.acoustics.enrolled.enrolment",
    "microphone_feed": "decoder.audio.microphone",
    "read_manifest": "decoder.audio.manifest",
    "remove_words": "decoder.acoustics.enrolled.enrolment",
    "study_cells": "decoder.evaluation.study",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
