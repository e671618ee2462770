"""CTC scores go through the same search as phones, and need no torch."""

import itertools
import math
import re

import numpy as np
import pytest
from ctc_cases import LETTERS, Without, decoder_of, scores_of

from decoder import CtcModel, Decoder, Grammar, LexiconError, ModelError, Status

FRAMES = 7
PIECE = "\N{LOWER ONE EIGHTH BLOCK}"

# A vocabulary with the blank first, and the tokens of each word.
SPELLINGS = {
    "letters": (["_", "a", "b"], {"a": "a", "aa": "a a", "ab": "a b", "bba": "b b a"}),
    "delimiter": (["_", "|", "a", "b"], {"a": "a |", "aa": "a a |", "ba": "b a |"}),
    "pieces": (
        ["_", f"{PIECE}a", f"{PIECE}ab", "b"],
        {"a": f"{PIECE}a", "ab": f"{PIECE}ab", "abbb": f"{PIECE}ab b b"},
    ),
}


def best_alignments(scores, vocabulary):
    """The best score of each text, over every way to pick one token a frame."""
    best = {}
    rows = scores.tolist()
    for columns in itertools.product(range(len(vocabulary)), repeat=len(rows)):
        text = "".join(
            vocabulary[column] + " " for column, _ in itertools.groupby(columns) if column
        )
        if "|" in vocabulary:  # the last delimiter is optional, and stray ones do no harm
            text = re.sub(r"(\| )+", "| ", text + "| ").removeprefix("| ")
        score = sum(row[column] for row, column in zip(rows, columns, strict=True))
        best[text.strip()] = max(score, best.get(text.strip(), -math.inf))
    return best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", SPELLINGS)
def test_without_pruning_the_best_sentences_are_those_of_brute_force(kind, seed):
    vocabulary, spellings = SPELLINGS[kind]
    scores = np.log(np.random.default_rng(seed).dirichlet(np.ones(len(vocabulary)), FRAMES))
    aligned = best_alignments(scores, vocabulary)
    sentences = [*itertools.product(spellings), *itertools.product(spellings, repeat=2)]
    expected = {
        " ".join(words): aligned.get(" ".join(map(spellings.get, words)), -math.inf)
        for words in sentences
    }
    rules = "word word?\nword: " + " | ".join(f'"{word}"' for word in spellings)
    for word_cells in (True, False):
        options = {"beam": math.inf, "reject": False, "nbest": 5, "word_cells": word_cells}
        found = decoder_of(rules, vocabulary, **options).decode_scores(scores).alternatives
        totals = pytest.approx([sentence.score for sentence in found], abs=1e-3)
        assert sorted(expected.values(), reverse=True)[:5] == totals
        assert [expected[sentence.text] for sentence in found] == totals


def test_a_double_letter_needs_a_blank_inside():
    decoder = decoder_of('"to" | "too"')
    assert decoder.decode_scores(scores_of("TOOO|")).text == "to"
    assert decoder.decode_scores(scores_of("TO_O|")).text == "too"


def test_words_are_timed_by_their_frames():
    result = decoder_of('"go" "on"').decode_scores(scores_of("__GGO|____ON|___"))
    assert [(word.start, word.end) for word in result.words] == [(0.04, 0.12), (0.2, 0.26)]
    assert result.duration == 0.32


@pytest.mark.parametrize(
    ("frames", "status"),
    [
        ("_TURN|LEFT|_", Status.OK),
        ("_WHAT|A|LOVELY|DAY|_", Status.REJECTED),
        ("_" * 20, Status.SILENCE),
        ("", Status.SILENCE),
    ],
)
def test_only_a_sentence_of_the_grammar_is_accepted(frames, status):
    assert decoder_of('"turn" "left"').decode_scores(scores_of(frames)).status is status


def test_a_constraint_can_refuse_the_best_word():
    decoder = decoder_of('"cat" | "cap" | "dog"', constraints=[Without("cat")], reject=False)
    assert decoder.decode_scores(scores_of("CAT|")).text == "cap"


def test_new_words_need_no_dictionary():
    decoder = decoder_of('"call" NAME\n%declare NAME', words={"NAME": ["ann"]})
    decoder.set_words("NAME", ["ann", "Xochitl"])
    assert decoder.decode_scores(scores_of("CAL_L|XOCHITL|")).text == "call Xochitl"


@pytest.mark.parametrize(
    ("written", "frames"),
    [("101", "ONE|HUNDRED|AND|ONE|"), ("hello,", "HEL_LO|"), ("Café", "CAFE|")],
)
def test_written_forms_are_spelt_as_they_are_said(written, frames):
    result = decoder_of(f'"{written}" | "other"').decode_scores(scores_of(frames))
    assert (result.status, result.text) == (Status.OK, written)


def test_numbers_are_not_read_in_english_for_another_alphabet():
    with pytest.raises(LexiconError, match="no token for 0, 1"):
        decoder_of('"101"', [*LETTERS, "É"])


def test_a_letter_that_the_model_lacks_is_named():
    with pytest.raises(LexiconError, match=r"(?s)zoo.*no token for z\. Respell"):
        decoder_of('"no" | "zoo"', ["_", "n", "o"])


@pytest.mark.parametrize(
    ("scores", "advice"),
    [
        (np.zeros((5, 3)), r"as \(frames, 29\)"),
        (np.zeros((1, 5, 29)), "Pass one utterance"),
        (np.ones((5, 29)), "log_softmax"),
        (np.full((5, 29), np.nan), "log_softmax"),
        ("scores", "not an array of numbers"),
    ],
)
def test_scores_that_do_not_fit_are_refused(scores, advice):
    with pytest.raises(ModelError, match=advice):
        decoder_of('"no"').decode_scores(scores)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"vocabulary": {"_": 0, "a": 1}}, "in the columns' order"),
        ({"vocabulary": LETTERS, "blank": 29}, "one of the 29 columns"),
        ({"vocabulary": LETTERS, "frame_rate": 0}, "positive number"),
    ],
)
def test_an_impossible_vocabulary_is_refused(arguments, advice):
    with pytest.raises(ModelError, match=advice):
        CtcModel(**arguments)


def test_audio_and_scores_each_need_their_kind_of_model():
    with pytest.raises(ModelError, match="decode_scores"):
        decoder_of('"no"').decode(np.zeros(16_000), 16_000)
    with pytest.raises(ModelError, match="model=CtcModel"):
        Decoder(Grammar.from_text('start: "no"')).decode_scores(scores_of("NO"))


@pytest.mark.parametrize("more_tokens", [0, 200])
def test_without_a_delimiter_a_word_still_ends_with_its_last_letter(more_tokens):
    vocabulary = ["_", "e", "s", "y", *(f"<{number}>" for number in range(more_tokens))]
    columns = [vocabulary.index(token) for token in "_" * 10 + "yy__ee__ss" + "_" * 130]
    scores = np.where(np.eye(len(vocabulary))[columns], -0.001, -10.0)
    (word,) = decoder_of('"yes"', vocabulary).decode_scores(scores).words
    assert (word.start, word.end) == (0.2, 0.4)


def test_the_confidence_does_not_depend_on_the_frame_rate():
    """Each frame is given twice, and counts half as much."""
    scores = scores_of("_____GGO|_______OOM|_______XX______").clip(min=-3)
    grammar = Grammar.from_text('start: "go" "on"')
    slow, fast = (
        Decoder(
            grammar, model=CtcModel(LETTERS, frame_rate=50 * times), reject=False
        ).decode_scores(np.repeat(scores, times, axis=0) / times)
        for times in (1, 2)
    )
    assert 0.01 < slow.confidence < 0.99
    assert fast.confidence == pytest.approx(slow.confidence, abs=0.03)


def test_the_features_and_the_scorer_of_a_vocabulary_are_as_they_were_released():
    model = CtcModel(["_", "|", "a"], blank_cost=1.0)
    features = model.features_of_scores([[-1, -2, -np.inf], [-3, -4, -5]], first_frame=7)
    assert features.frames.tolist() == [7, 8, 8]
    assert features.vectors.tolist() == [[-2, -2, -1e4], [-4, -4, -5], [0, 0, -1e4]]
    assert model.scorer(np.array([2, 0]))(features.vectors)[1].tolist() == [-5, -4]
    assert model.features_of_scores(np.empty((0, 3))).vectors.shape == (0, 3)
    with pytest.raises(ModelError, match="only a vocabulary"):
        model.features(np.zeros(16_000, np.float32))
