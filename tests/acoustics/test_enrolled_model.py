"""A voice as the acoustic model. Its words are made-up tunes of vowel-like sounds."""

import math

import numpy as np
import pytest
import soundfile

from decoder import Decoder, Grammar, Status
from decoder.acoustics.enrolled.features import cepstra, trim
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Take
from decoder.acoustics.enrolled.model import TemplateModel
from decoder.acoustics.enrolled.voice import Voice
from decoder.errors import LexiconError, ModelError
from decoder.evaluation.study import study_cells

FORMANTS = {  # hertz, at the start and at the end
    "red": (400, 1200),
    "green": (2000, 1300),
    "青": (2300, 3200),
    "lights off": (900, 300),
    "foreign": (3600, 3500),
}
COLOURS = ["red", "green", "青"]
GRAMMAR = Grammar.from_text('start: colour+ | "lights" "off"\ncolour: "red" | "green" | "青"')


def say(word, seconds=0.33):
    times = np.arange(round(seconds * SAMPLE_RATE)) / SAMPLE_RATE
    harmonics = np.arange(100, 3900, 100)[:, None]
    formant = np.linspace(*FORMANTS[word], len(times))
    amplitudes = 0.01 + np.exp(-(((harmonics - formant) / 200) ** 2))
    return (0.1 * amplitudes * np.sin(2 * np.pi * harmonics * times)).sum(axis=0, dtype=np.float32)


def silence(seconds):
    return np.zeros(round(seconds * SAMPLE_RATE), np.float32)


def takes_of(words):
    return tuple(Take(word, say(word, 0.3)) for word in words)


@pytest.fixture
def voice(tmp_path):
    path = tmp_path / "mine"
    Voice(takes_of([*COLOURS, "lights off"])).save(path)
    return path


def test_trimming_removes_silence_and_leaves_a_tight_take_whole():
    word = say("red")
    padded = np.concatenate([silence(0.5), word, silence(0.5)])
    assert len(word) <= len(trim(padded)) <= len(word) + 0.05 * SAMPLE_RATE
    assert len(trim(word)) == len(word)
    assert len(trim(silence(1))) == 0


def test_cepstra_do_not_depend_on_the_level():
    np.testing.assert_allclose(cepstra(say("red") / 50), cepstra(say("red")), atol=1e-2)


@pytest.mark.parametrize(("pause", "hiss"), [(0, 0), (0.3, 0), (0.3, 1e-4)])
def test_connected_words_fill_slots_whatever_lies_between_them(voice, pause, hiss):
    words = ["青", "red", "green"]
    samples = np.concatenate([part for word in words for part in (say(word), silence(pause))])
    samples += hiss * np.random.default_rng(0).standard_normal(len(samples), np.float32)
    result = Decoder(GRAMMAR, model=voice).decode(samples, SAMPLE_RATE)
    assert result.status is Status.OK
    assert [slot.text for slot in result.all_slots("colour")] == words


def test_a_phrase_is_heard_as_its_words(voice):
    assert Decoder(GRAMMAR, model=voice).decode(say("lights off"), SAMPLE_RATE).text == "lights off"


def test_alternatives_are_distinct_and_best_first(voice):
    result = Decoder(GRAMMAR, model=voice, nbest=3).decode(say("green"), SAMPLE_RATE)
    texts = [sentence.text for sentence in result.alternatives]
    assert texts[0] == "green"
    assert len(set(texts)) == 3


def test_a_foreign_word_is_not_ok_and_silence_is_silence(voice):
    decoder = Decoder(GRAMMAR, model=voice)
    assert not decoder.decode(say("foreign"), SAMPLE_RATE)
    assert decoder.decode(silence(1), SAMPLE_RATE).status is Status.SILENCE


def test_a_stream_gives_a_result_for_each_utterance(voice):
    stream = Decoder(GRAMMAR, model=voice).stream()
    chunks = [silence(0.5), say("red"), silence(2), say("green"), silence(0.2)]
    results = [result for chunk in chunks for result in stream.feed(chunk)] + stream.finish()
    assert [result.text for result in results] == ["red", "green"]


def test_both_searches_of_the_cell_study_agree(voice, tmp_path):
    path = tmp_path / "said.wav"
    soundfile.write(path, np.concatenate([say("red"), say("青")]), SAMPLE_RATE)
    [row] = study_cells(GRAMMAR, [path], [60.0], model=voice)
    assert row.agree == 1
    assert row.word_cells > 0


def test_a_missing_word_is_named_until_it_is_enrolled(voice):
    grammar = Grammar.from_text('start: "foreign"')
    with pytest.raises(LexiconError, match=r"foreign\n.*green, lights off, red, 青"):
        Decoder(grammar, model=voice)
    Voice(takes_of(["foreign"])).save(voice)
    assert Decoder(grammar, model=voice).decode(say("foreign"), SAMPLE_RATE).text == "foreign"


def test_a_voice_without_words_is_refused():
    with pytest.raises(ModelError, match="no words"):
        TemplateModel([])


@pytest.mark.parametrize(
    "rule", ["colour+", '"red" colour colour', 'colour ("red" start "red")? "青"', "colour~4"]
)
def test_without_pruning_the_cell_search_equals_two_level_dp(voice, rule):
    samples = np.concatenate([say("green", 0.2), say("red", 0.45), say("青", 0.17)])
    grammar = Grammar.from_text(f'start: {rule}\ncolour: "red" | "green" | "青"')
    searched, matched = (
        Decoder(grammar, model=voice, reject=False, **options).decode(samples, SAMPLE_RATE)
        for options in ({"beam": math.inf}, {"method": "two-level"})
    )
    assert matched.text == searched.text
    assert matched.score == pytest.approx(searched.score, rel=1e-4)


def test_two_level_dp_gives_times_and_rejects_a_word_that_was_never_enrolled(voice):
    grammar = Grammar.from_text('start: ("red" | "green" | "青")+')
    decoder = Decoder(grammar, model=voice, method="two-level")
    pause = np.zeros(SAMPLE_RATE // 2, np.float32)
    result = decoder.decode(np.concatenate([say("red", 0.3), pause, say("青", 0.3)]), SAMPLE_RATE)
    assert (result.status, result.text) == ("ok", "red 青")
    assert [word.start for word in result.words] == pytest.approx([0, 0.8], abs=0.05)
    assert not decoder.decode(say("foreign"), SAMPLE_RATE)
    assert decoder.decode(pause, SAMPLE_RATE).status == "silence"
