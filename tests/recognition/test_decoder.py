"""From audio to results, on the synthetic examples and on real recordings."""

import json

import numpy as np
import pocketsphinx
import pytest
import soundfile
import soxr
from conftest import ROOT
from lark import Lark

from decoder import Decoder, Grammar, LexiconError, OptionError, Status

AUDIO = ROOT / "examples" / "audio"
COFFEE = ROOT / "grammars" / "coffee.lark"
ORDER = "can i get a large dark roast latte with soy milk"


@pytest.fixture(scope="module")
def coffee():
    return Decoder(COFFEE)


def samples_of(name, dtype="float32"):
    return soundfile.read(AUDIO / name, dtype=dtype)[0]


def test_an_order_gives_text_slots_and_the_tree_that_lark_would_build(coffee):
    result = coffee.decode(AUDIO / "order.flac")
    assert result
    assert result.text == ORDER
    assert result.slots == {
        "size": "large",
        "roast": "dark roast",
        "drink": "latte",
        "milk": "soy milk",
    }
    assert result.tree == Lark(COFFEE.read_text()).parse(ORDER)
    (roast,) = result.all_slots("roast")
    assert (roast.start, roast.end) == (result.words[5].start, result.words[6].end)


def test_the_slot_that_was_not_said_has_the_least_confidence():
    rules = 'start: "can i get a" size "dark roast" drink "with soy milk"\n'
    for size, drink, weak in [("small", "latte", "size"), ("large", "mocha", "drink")]:
        grammar = Grammar.from_text(f'{rules}size: "{size}"\ndrink: "{drink}"')
        result = Decoder(grammar, threshold=1.0).decode(AUDIO / "order.flac")
        assert result.status is Status.REJECTED
        weakest, other = sorted(result.all_slots(), key=lambda slot: slot.confidence)
        assert weakest.name == weak
        assert 0 <= weakest.confidence < 0.5 < other.confidence <= 1


def test_a_slot_is_no_surer_than_any_of_its_words(coffee):
    result = coffee.decode(AUDIO / "order.flac")
    (roast,) = result.all_slots("roast")
    assert 0 < roast.confidence <= min(word.confidence for word in result.words[5:7])


def test_a_slot_of_the_wildcard_has_no_confidence():
    result = Decoder(ROOT / "examples/grammars/remind.lark").decode(AUDIO / "remind.flac")
    assert [slot.confidence is None for slot in result.all_slots()] == [True, False]


def test_json_holds_every_occurrence_of_a_slot_with_its_value_and_confidence():
    grammar = Grammar.from_text("start: DIGIT+\n%declare DIGIT")
    words = {"DIGIT": {"one": 1, "four": 4, "five": 5, "nine": 9}}
    result = Decoder(grammar, words=words).decode(AUDIO / "digits.flac")
    assert json.loads(json.dumps(result.to_dict()))["all_slots"] == [
        {
            "name": "DIGIT",
            "text": word.word,
            "start": word.start,
            "end": word.end,
            "value": value,
            "confidence": word.confidence,
        }
        for word, value in zip(result.words, [4, 1, 5, 9], strict=True)
    ]


def test_a_repeated_slot_holds_the_first_and_all_slots_gives_each():
    words = '"one" | "four" | "five" | "nine"'
    result = Decoder(Grammar.from_text(f"start: DIGIT+\nDIGIT: {words}")).decode(
        AUDIO / "digits.flac"
    )
    assert result.slots == {"DIGIT": "four"}
    assert [slot.text for slot in result.all_slots()] == ["four", "one", "five", "nine"]


def test_a_centre_recursive_grammar_decodes_from_audio():
    nested = Decoder(Grammar.from_text('start: "open" start? "close"'))
    result = nested.decode(AUDIO / "nested.flac")
    assert result.text == "open open open close close close"
    assert len(list(result.tree.iter_subtrees())) == 3


@pytest.mark.parametrize("rate", [8000, 22050, 44100])
def test_arrays_at_other_rates_give_the_same_sentence(coffee, rate):
    samples = soxr.resample(samples_of("order.flac"), 16000, rate)
    assert coffee.decode(samples, sample_rate=rate).text == ORDER


def test_earlier_recordings_do_not_change_a_result(coffee):
    for name in ("order-mocha.flac", "nested.flac", "unfinished.flac"):
        coffee.decode(AUDIO / name)
    assert coffee.decode(AUDIO / "order.flac") == Decoder(COFFEE).decode(AUDIO / "order.flac")


def test_word_times_count_the_silence_that_was_not_searched(coffee):
    samples = samples_of("order.flac")
    hiss = np.resize(samples[:3000], 5 * 16000)
    late = coffee.decode(np.concatenate([hiss, samples]), sample_rate=16000)
    early = coffee.decode(samples, sample_rate=16000)
    starts = [word.start + 5 for word in early.words]
    assert [word.start for word in late.words] == pytest.approx(starts, abs=0.05)
    assert late.stats.frames < early.stats.frames + 50


@pytest.mark.parametrize("length", [1, 300, 32000])
def test_digital_silence_is_silence(coffee, length):
    result = coffee.decode(np.zeros(length, np.int16), sample_rate=16000)
    assert not result
    assert (result.status, result.text) == (Status.SILENCE, "")


def test_speech_that_stops_mid_sentence_is_incomplete(coffee):
    result = coffee.decode(AUDIO / "unfinished.flac")
    assert not result
    assert (result.status, result.text) == (Status.INCOMPLETE, "can i get a large")
    assert result.tree is None


def test_a_lexicon_adds_words(tmp_path):
    (tmp_path / "extra.dict").write_text("affirmativo Y EH S\n")
    grammar = Grammar.from_text('start: "affirmativo" | "no"')
    decoder = Decoder(grammar, lexicon=tmp_path / "extra.dict")
    assert decoder.decode(AUDIO / "yes.flac").text == "affirmativo"


def test_one_error_lists_all_unknown_words():
    with pytest.raises(LexiconError, match="blorf, zzyzzq"):
        Decoder(Grammar.from_text('start: "zzyzzq" | "blorf" | "no"'), strict=True)


@pytest.mark.parametrize("beam", [0, -1, float("nan")])
def test_the_beam_must_be_positive(beam):
    with pytest.raises(OptionError, match="beam"):
        Decoder(COFFEE, beam=beam)


def test_word_boundaries_agree_with_pocketsphinx():
    differences = []
    for line in (AUDIO / "manifest.jsonl").read_text().splitlines():
        entry = json.loads(line)
        samples = samples_of(entry["audio_filepath"], "int16")
        peer = pocketsphinx.Decoder(lm=None, bestpath=False, loglevel="FATAL")
        peer.set_align_text(entry["text"])
        peer.start_utt()
        peer.process_raw(samples.tobytes(), full_utt=True)
        peer.end_utt()
        theirs = [segment for segment in peer.seg() if segment.word[0].isalpha()]

        forced = Decoder(Grammar.from_text(f'start: "{entry["text"]}"'))
        for word, segment in zip(forced.decode(samples, 16000).words, theirs, strict=True):
            differences.append(abs(round(word.start * 100) - segment.start_frame))
            differences.append(abs(round(word.end * 100) - segment.end_frame - 1))
    # PocketSphinx departs from true triphones at word boundaries, which moves a few of them.
    assert np.mean(np.array(differences) <= 1) >= 0.9
    assert max(differences) <= 8


def test_real_orders_get_their_slots(coffee, shared):
    folder = shared / "corpora" / "coffee"
    entries = [json.loads(line) for line in (folder / "manifest.jsonl").read_text().splitlines()]
    right = [
        coffee.decode(folder / entry["audio_filepath"]).slots == entry["slots"]
        for entry in entries[::6]
    ]
    assert np.mean(right) >= 0.92


def test_the_n_best_are_distinct_sentences_with_their_own_parses(coffee):
    result = Decoder(COFFEE, nbest=4).decode(AUDIO / "order.flac")
    texts = [sentence.text for sentence in result.alternatives]
    scores = [sentence.score for sentence in result.alternatives]
    assert texts[0] == result.text == ORDER
    assert len(set(texts)) == len(texts) == 4
    assert scores == sorted(scores, reverse=True)
    assert scores[0] == pytest.approx(coffee.decode(AUDIO / "order.flac").score)
    for sentence in result.alternatives:
        assert sentence.tree == Lark(COFFEE.read_text()).parse(sentence.text)


class Judge:
    def __init__(self, step):
        self.step = step

    def start(self):
        return 0

    def final(self, state):
        return 0.0


def test_an_error_in_a_constraint_reaches_the_caller_and_the_decoder_goes_on():
    faults = [KeyError("mine")]

    def step(state, word):
        if word == "latte" and faults:
            raise faults.pop()
        return state, 0.0

    decoder, fault = Decoder(COFFEE, constraints=[Judge(step)]), faults[0]
    with pytest.raises(KeyError) as caught:
        decoder.decode(AUDIO / "order.flac")
    assert caught.value is fault
    assert decoder.decode(AUDIO / "order.flac").text == ORDER


@pytest.mark.parametrize("answer", [0.0, ([], 0.0), (0, float("nan")), (0, "good")])
def test_a_constraint_that_breaks_the_protocol_is_told_so(answer):
    judge = Judge(lambda state, word: answer)
    with pytest.raises(OptionError, match=r"Judge\.step gave"):
        Decoder(COFFEE, constraints=[judge]).decode(AUDIO / "order.flac")
