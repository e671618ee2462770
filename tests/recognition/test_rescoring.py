"""Rescoring, with a made-up sequence model whose tokens are bytes."""

from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from attrs import evolve
from ctc_cases import Without, decoder_of, scores_of
from decoder.recognition.rescoring.candidates import TextScorer
from decoder.recognition.rescoring.ranking import WhisperRescorer, ranked_again

from decoder import Decoder, Grammar, OptionError
from decoder.audio.reading import load_audio
from decoder.grammar.language import Language
from decoder.recognition.decoder import recogniser_of

ORDER = Path(__file__).resolve().parents[2] / "examples" / "audio" / "order.flac"
RULES = '"a" ("cat" | "cap" | "cats")'
END = 0
MISS = -8.0


def tokens_of(word):
    return tuple(f" {word}".encode())


def believing(text, miss=MISS):
    """A model to which each token costs `miss`, unless `text` has it in that place."""
    wanted = (*tokens_of(text), END)

    def next_scores(prefixes):
        rows = np.full((len(prefixes), 128), miss)
        for row, prefix in zip(rows, prefixes, strict=True):
            row[list(wanted[len(prefix) : len(prefix) + 1])] = 0.0
        return rows

    return TextScorer(tokens_of, next_scores, END, longest=40)


def language_of(rules, *constraints):
    return Language(Grammar.from_text(f"start: {rules}"), 0.0, constraints)


def rescore(frames, scorer, **options):
    searcher = recogniser_of(decoder_of(RULES, **options)).searcher
    acoustics = searcher.vocabulary.model.hear_scores(scores_of(frames))
    return ranked_again(searcher.search(acoustics), searcher, scorer).sentences


def stream_order(decoder, look):
    stream, results = decoder.stream(), []
    samples = np.pad(load_audio(ORDER, None, 16_000), (0, 32_000))
    for chunk in np.array_split(samples, 8):
        results += stream.feed(chunk)
        look(stream)
    return results + stream.finish()


@pytest.fixture
def without_whisper(monkeypatch):
    monkeypatch.setattr("decoder.recognition.rescoring.ranking.load_whisper", mock.Mock())


def test_a_sentence_scores_the_sum_of_its_tokens_and_its_end():
    sentences = [("a", "cat"), ("a", "cap"), ("a", "cats"), ("a",)]
    assert believing("a cat").score(sentences) == [0, MISS, 2 * MISS, MISS]


@pytest.mark.parametrize(
    ("belief", "best"), [("a cat", "cat"), ("a cats", "cats"), ("a map", "cap")]
)
def test_the_model_proposes_the_sentence_of_the_grammar_nearest_its_belief(belief, best):
    assert believing(belief).propose(language_of(RULES))[0] == ("a", best)


def test_proposals_end_even_if_the_grammar_does_not():
    scorer = evolve(believing("a a a a a a a a"), longest=6)
    assert set(scorer.propose(language_of('"a"+'))) == {("a",), ("a", "a")}


def test_a_sure_second_opinion_brings_in_a_sentence_that_the_search_left_out():
    best, *others = rescore("A|CAT|", believing("a cap", miss=-1000.0))
    assert best.words == ("a", "cap")
    assert [segment.start for segment in best.segments] == [0, 2]
    assert [path.words for path in others] == [("a", "cat")]


def test_an_unsure_second_opinion_leaves_clear_speech_alone():
    assert rescore("A|CAT|", believing("a cap", miss=-0.001))[0].words == ("a", "cat")


def test_a_second_opinion_cannot_overrule_a_constraint():
    paths = rescore("A|CAT|", believing("a cap"), constraints=[Without("cap")])
    assert paths[0].words == ("a", "cat")
    assert all("cap" not in path.words for path in paths)


def test_rescoring_needs_text_and_audio(without_whisper):
    with pytest.raises(OptionError, match="wildcard"):
        decoder_of('"note" "..."', rescore="whisper")
    with pytest.raises(OptionError, match="Call decode"):
        decoder_of(RULES, rescore="whisper").decode_scores(scores_of("A|CAT|"))


def test_a_stream_rescores_an_utterance_once(without_whisper, monkeypatch):
    rescored = mock.Mock(side_effect=lambda findings, samples, searcher: findings)
    monkeypatch.setattr(WhisperRescorer, "rescore", rescored)
    decoder = Decoder(ORDER.parents[2] / "grammars" / "coffee.lark", rescore="whisper")
    (result,) = stream_order(decoder, look=lambda stream: stream.partial)
    assert result.slots["drink"] == "latte"
    assert rescored.call_count == 1
