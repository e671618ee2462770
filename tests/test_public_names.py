"""The public interface. A change here is one that users must be told of."""

import inspect

import pytest

import decoder

NAMES = """
    Adaptation AudioError CellRow Chunk Constraint CtcModel Day Decoder DecoderError Entry Feed
    Gap Grammar GrammarError LexiconError ManifestError ModelError Money MonthDay NGram OptionError
    Outcome Parse Phrase Result Sentence Slot Span Stats Status Stream Take Turns Voice Word adapt
    decode_batch enroll microphone_feed read_manifest remove_words study_cells
"""

MEMBERS = {
    "Decoder": "decode decode_scores decode_text grammar set_words stream",
    "Grammar": "declared from_file from_text parse source with_phrases words",
    "NGram": "final from_file start step",
    "Parse": "intent slots spans tags tree values words",
    "Result": (
        "all_slots alternatives confidence duration error gaps intent score slots stats status "
        "tags text to_dict tree values words"
    ),
    "Stream": "feed finish is_speaking partial reset switch",
    "Turns": "alisten listen",
    "Voice": "load save takes words",
}

DECODER_KEYWORDS = {
    "start": None,
    "model": None,
    "method": None,
    "hmm_list": None,
    "lexicon": None,
    "strict": False,
    "words": None,
    "skip_words": None,
    "beam": None,
    "word_weight": None,
    "nbest": 1,
    "constraints": (),
    "rescore": None,
    "reject": True,
    "threshold": 0.5,
    "word_cells": True,
    "merge": True,
    "speaker": None,
    "spot": False,
}


def test_the_package_exports_just_these_names():
    assert decoder.__all__ == NAMES.split()
    assert all(hasattr(decoder, name) for name in decoder.__all__)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_class_shows_just_these_members(name):
    shown = [member for member in dir(getattr(decoder, name)) if not member.startswith("_")]
    assert shown == MEMBERS[name].split()


def test_a_decoder_takes_a_grammar_and_then_only_keywords():
    grammar, *keywords = inspect.signature(decoder.Decoder).parameters.values()
    assert grammar.name == "grammar"
    assert {each.kind for each in keywords} == {inspect.Parameter.KEYWORD_ONLY}
    assert {each.name: each.default for each in keywords} == DECODER_KEYWORDS
