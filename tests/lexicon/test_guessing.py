"""Pronunciations are learned from the model's dictionary, kept on disk, and announced."""

import itertools
import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest

from decoder import LexiconError, limits
from decoder.acoustics.models import load_model
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.guessing import ngram
from decoder.lexicon.guessing.guesser import learn
from decoder.lexicon.lexicon import Lexicon
from decoder.support.cache import FOLDER_VARIABLE
from decoder.support.notices import announce_wait

# An invented language: c is soft before i, x is two phones, and h is silent.
SYLLABLES = {"ca": "K AA", "ci": "S IY", "xo": "K S OW", "ha": "AA", "mi": "M IY", "to": "T OW"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def new_lexicon(tmp_path):
    """Each lexicon has a dictionary object of its own, as another process would."""

    def make(syllables=SYLLABLES, **options):
        lines = [
            f"{''.join(word)} {' '.join(map(syllables.get, word))}\n"
            for length in (1, 2, 3)
            for word in itertools.product(syllables, repeat=length)
        ]
        (tmp_path / "invented.dict").write_text("".join(lines))
        dictionary = Dictionary(tmp_path / "invented.dict", load_model().units.phones)
        return Lexicon(attrs.evolve(load_model(), dictionary=dictionary), **options)

    return make


def guess(lexicon, word):
    return lexicon.guesses([word])[word]


def test_the_rules_of_a_language_are_learned(new_lexicon):
    assert new_lexicon().guesses(["Cíhaxoca", "cami"]) == {"Cíhaxoca": "S IY AA K S OW K AA"}


def test_a_sixth_of_the_english_dictionary_gets_half_of_other_words_right():
    dictionary = load_model().dictionary
    entries = list(dictionary.entries())
    guesser = learn(entries[::6])
    seen = {word for word, _ in entries[::6]}
    unseen = [word for word, _ in entries[3::300] if word not in seen]
    right = [guesser.guess(word) in dictionary.pronounce(word) for word in unseen]
    assert np.mean(right) > 0.5


def test_the_chances_after_any_history_add_up_to_one():
    words = np.random.default_rng(0).integers(1, 4, (30, 8))
    tokens = np.insert(words.ravel(), np.arange(0, words.size + 1, 8), ngram.BOUNDARY)
    trie = ngram.estimate(tokens, lambda: None)

    def score(node, token):
        for child in range(trie.first_child[node], trie.first_child[node + 1]):
            if trie.token[child] == token:
                return trie.score[child]
        return trie.backoff[node] + score(trie.shorter[node], token)

    scores = [[score(node, token) for token in range(4)] for node in range(len(trie.token))]
    assert np.exp(scores).sum(axis=1) == pytest.approx(1, abs=1e-5)


def test_only_the_first_run_learns(new_lexicon, caplog):
    announce_wait.cache_clear()
    assert guess(new_lexicon(), "tomitomi") == guess(new_lexicon(), "tomitomi")
    assert caplog.text.count("Learning") == 1


def test_a_changed_dictionary_is_learned_again(new_lexicon):
    assert guess(new_lexicon(), "totototo").startswith("T OW")
    assert guess(new_lexicon(SYLLABLES | {"to": "D UW"}), "totototo").startswith("D UW")


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_entry_is_replaced(new_lexicon, folder, kept):
    expected = guess(new_lexicon(), "tomitomi")
    (entry,) = folder.iterdir()
    content = entry.read_bytes()
    entry.write_bytes(content[: int(kept * len(content))])
    assert guess(new_lexicon(), "tomitomi") == expected
    assert entry.read_bytes() == content


def test_two_first_runs_at_once_leave_one_whole_entry(new_lexicon, folder, monkeypatch, caplog):
    both_writing = threading.Barrier(2, timeout=60)
    with monkeypatch.context() as patch, ThreadPoolExecutor(2) as pool:
        patch.setattr("os.fsync", lambda descriptor: both_writing.wait())
        guesses = set(pool.map(guess, [new_lexicon(), new_lexicon()], ["tomitomi"] * 2))
    caplog.set_level(logging.INFO, "decoder")
    caplog.clear()
    assert guesses == {guess(new_lexicon(), "tomitomi")}
    assert "Learning" not in caplog.text
    assert len(list(folder.iterdir())) == 1


def test_guessing_works_where_nothing_can_be_written(new_lexicon, folder, caplog):
    folder.write_text("a file in the way")
    assert guess(new_lexicon(), "tomitomi") == "T OW M IY T OW M IY"
    assert FOLDER_VARIABLE in caplog.text


def test_listed_words_need_no_learning(new_lexicon, folder):
    new_lexicon().check(["Cami", "to-mi!"], "g.lark")
    assert not folder.exists()


def test_each_guess_is_announced_once(new_lexicon, caplog):
    lexicon = new_lexicon()
    for words in (["cami", "tomitomi"], ["cami"], ["tomitomi"], ["tomitomi", "mimimimi"]):
        lexicon.check(words, "g.lark")
    first, second = caplog.messages
    assert "\n  tomitomi T OW M IY T OW M IY\n" in first
    assert "--lexicon" in first
    assert "1 word:\n  mimimimi" in second


def test_a_warning_shows_only_the_first_guesses(new_lexicon, caplog):
    new_lexicon().check(["mi" * count for count in range(4, 24)], "g.lark")
    assert "and 12 more" in caplog.text


@pytest.mark.parametrize(
    ("word", "strict"), [("tomitomi", True), ("tomiz", False), ("to" * 40, False)]
)
def test_a_word_that_is_not_guessed_is_an_error(new_lexicon, word, strict):
    with pytest.raises(LexiconError, match=f"1 word: {word}"):
        new_lexicon(strict=strict).check([word], "g.lark")


def test_a_model_without_a_dictionary_cannot_guess():
    with pytest.raises(LexiconError, match="1 word: cat"):
        Lexicon(attrs.evolve(load_model(), dictionary=None)).check(["cat"], "g.lark")


def test_words_that_are_long_out_of_use_are_forgotten(new_lexicon, monkeypatch, caplog):
    monkeypatch.setattr(limits, "MAX_REMEMBERED_WORDS", 3)
    lexicon = new_lexicon()
    for count in range(4, 30):
        lexicon.check(["tomitomi", "mi" * count], "g.lark")
    assert len(lexicon._known) <= 7
    assert len(lexicon._warned_of) <= 7
    assert caplog.text.count("tomitomi") == 1
