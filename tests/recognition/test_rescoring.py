"""Rescoring, with a made-up sequence model whose tokens are bytes."""

from pathlib import Path

import numpy as np
import pytest
from ctc_cases import Without, decoder_of, scores_of

from decoder import Decoder, Grammar, OptionError, Status
from decoder.audio.reading import load_audio
from decoder.grammar.language import Language
from decoder.networks.sequence import NextTokenScores
from decoder.recognition.rescoring.proposals import proposals

ROOT = Path(__file__).resolve().parents[2]
AUDIO = ROOT / "examples" / "audio"
ORDER = AUDIO / "order.flac"
SAID = "can i get a large dark roast latte with soy milk"
MENU = 'start: "can i get a" size "dark roast" drink "with soy milk"\nsize: {}\ndrink: {}\n'


class Believer:
    """Each token costs it `miss`, unless its belief has that token in that place."""

    sample_rate, longest_seconds, end, longest = 16_000, 30.0, 0, 80

    def __init__(self, belief, miss=-12.0):
        self._belief, self._miss = (*self.tokens_of(belief), self.end), miss
        self.times_asked = 0

    def encode(self, samples, prompt, language):
        self.times_asked += 1
        self.prompt = prompt
        return self

    def without_prompt(self):
        return self

    def tokens_of(self, text):
        return tuple(f" {text}".encode())

    def text_of(self, tokens):
        return bytes(tokens).decode()

    def next_token_scores(self, prefixes):
        return [self._outlook(prefix) for prefix in prefixes]

    def _outlook(self, prefix):
        scores = np.full(128, self._miss)
        likeliest = self._belief[min(len(prefix), len(self._belief) - 1)]
        scores[likeliest] = -0.001
        return NextTokenScores(scores, likeliest)


@pytest.fixture
def rescored_by(monkeypatch):
    def make_decoder(believer, grammar, **options):
        monkeypatch.setattr("decoder.recognition.engine.load_whisper", lambda name: believer)
        return Decoder(grammar, rescore="whisper", **options)

    return make_decoder


def menu(sizes='"large" | "small"', drinks='"latte" | "mocha"'):
    return Grammar.from_text(MENU.format(sizes, drinks))


def language_of(rules):
    return Language(Grammar.from_text(f"start: {rules}"), 0.0, ())


@pytest.mark.parametrize(
    ("belief", "best"), [("a cat", "cat"), ("a cats", "cats"), ("a map", "cap")]
)
def test_the_model_proposes_the_sentence_of_the_grammar_nearest_its_belief(belief, best):
    language = language_of('"a" ("cat" | "cap" | "cats")')
    assert proposals(Believer(belief, miss=-3.0), language)[0] == ("a", best)


def test_proposals_end_even_if_the_grammar_does_not():
    endless = Believer("a " * 100, miss=-1.0)
    endless.longest = 6
    assert set(proposals(endless, language_of('"a"+'))) == {("a",), ("a", "a")}


def test_a_sure_first_pass_needs_no_second_opinion(rescored_by):
    believer = Believer("something else")
    result = rescored_by(believer, ["yes", "no"]).decode("builtin:yes.flac")
    assert (result.status, result.text) == (Status.OK, "yes")
    assert (result.stats.rescored, believer.times_asked) == (False, 0)


def test_the_prompt_never_breaks_off_where_the_speech_could_go_on(rescored_by):
    believer = Believer(SAID)
    grammar = Grammar.from_text('start: "lights off" | "can i get" ORDER\nORDER: "..."')
    rescored_by(believer, grammar).decode(ORDER)
    assert believer.prompt in ("lights off. can i get.", "can i get. lights off.")


def test_a_second_opinion_cannot_overrule_a_constraint(rescored_by):
    result = rescored_by(Believer(SAID), menu(), constraints=[Without("large")]).decode(ORDER)
    assert result.stats.rescored
    assert not result
    assert "large" not in result.text


def test_speech_longer_than_the_model_can_hear_keeps_its_first_result(rescored_by):
    believer = Believer(SAID)
    believer.longest_seconds = 1.0
    result = rescored_by(believer, menu(), threshold=1.0).decode(ORDER)
    assert (result.text, result.stats.rescored) == (SAID, False)


def test_a_stream_rescores_only_where_an_utterance_may_have_ended(rescored_by):
    believer = Believer("remind me to buy milk at five")
    stream = rescored_by(believer, ROOT / "examples/grammars/remind.lark").stream()
    results, partials = [], set()
    for chunk in np.array_split(
        np.pad(load_audio(AUDIO / "remind.flac", None, 16_000), 32_000), 40
    ):
        results += stream.feed(chunk)
        partials.add(stream.partial)
    assert [result.values["NOTE"] for result in results + stream.finish()] == ["buy milk"]
    assert believer.times_asked <= 2
    assert not any("milk" in partial for partial in partials)


def test_rescoring_needs_audio(monkeypatch):
    monkeypatch.setattr("decoder.recognition.engine.load_whisper", Believer)
    with pytest.raises(OptionError, match="Call decode"):
        decoder_of('"a cat"', rescore="whisper").decode_scores(scores_of("A|CAT|"))
