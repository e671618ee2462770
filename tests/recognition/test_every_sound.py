"""No word is skipped, dropped or invented. All the audio is synthetic."""

import functools
import json
import logging
import math
import re

import numpy as np
import pytest
from click.testing import CliRunner
from conftest import ROOT, TINY_WHISPER, still_wrong

from decoder import Decoder, Grammar, Phrase, Status
from decoder.audio.reading import load_audio
from decoder.cli import main

SPEECH = ROOT / "tests" / "fixtures" / "speech"
NEURAL = ("--model", "en-neural-tiny")
BEST = ("--model", "en-neural")
TELEPHONE = ("--model", "en-us-8k")
RESCORED = ("--rescore", "openai/whisper-base")
SIXTEEN_DIGITS = "six zero three seven eight two five nine one four six three two eight seven five"
EXAMPLES = {
    "builtin:coffee": ["order", "order-mocha", "order-espresso"],
    "builtin:yes_no": ["yes", "no"],
    "builtin:census": ["digits"],
    "builtin:home": ["home"],
    "builtin:chess": ["chess"],
    "builtin:calculator": ["calculator"],
}
SAID = dict(re.findall(r"`(\S+)` \| (.*) \|", (ROOT / "examples/README.md").read_text("utf-8")))
NAMES = ("--words", "CONTACT=names.txt")


@pytest.fixture
def decode(monkeypatch, tiny_whisper):
    def decode(folder, *arguments):
        """The results of `decoder decode`, which is given the folder's grammar and recordings."""
        monkeypatch.chdir(SPEECH / folder)
        grammars = list((SPEECH / folder).glob("*.lark")) or ["builtin:home-assistant/en"]
        files = map(str, [*grammars, *sorted((SPEECH / folder).glob("*.flac"))])
        printed = CliRunner().invoke(main, ["decode", *files, "--json", *arguments]).stdout
        return list(map(json.loads, printed.splitlines()))

    return decode


def accepted(results):
    assert results
    return [each["text"] for each in results if each["status"] == "ok"]


@pytest.mark.parametrize(
    ("folder", "arguments", "said"),
    [
        ("british-word", NEURAL, ["add oregano to the list"]),
        ("may-third-shift", BEST, ["may third"] * 2),
        ("name-overruled", (*NAMES, *RESCORED), ["call Joaquín Ibarra"]),
        ("phone-default-model", NEURAL, ["sixty dollars"]),
        ("rescore-fifty", (*TELEPHONE, *RESCORED), ["two fifty"]),
        ("rhyming-letters", NEURAL, ["code b d v three seven"]),
        ("ty-as-teen", NEURAL, ["pick ninety nails"]),
        ("wildcard-cut", RESCORED, ["search for cheap flights to Denver"]),
    ],
)
def test_it_is_heard_as_it_was_said(folder, arguments, said, decode):
    assert accepted(decode(folder, *arguments)) == said


@pytest.mark.parametrize(
    ("folder", "arguments", "right"),
    [
        ("dont-go", NEURAL, None),
        ("eight-digits", NEURAL, None),
        ("empty-wildcard", (), None),
        ("empty-wildcard", NEURAL, None),
        ("empty-wildcard", RESCORED, None),
        ("fast-speech", BEST, "set a timer for twenty five minutes"),
        ("fast-speech", NEURAL, "set a timer for twenty five minutes"),
        ("foreign-name", (*NAMES, *RESCORED), "call Saoirse Walsh"),
        ("half-a-chain", ("--home", "home.json", *RESCORED), None),
        ("hey-robert", RESCORED, None),
        ("high-voice", BEST, "turn off the bedroom fan"),
        ("high-voice", NEURAL, "turn off the bedroom fan"),
        ("key-tone", RESCORED, None),
        ("music-drops-un", BEST, "unlock the back door"),
        pytest.param(
            "phone-digits", (), SIXTEEN_DIGITS, marks=still_wrong("it hears eight for six")
        ),
        ("phone-digits", NEURAL, SIXTEEN_DIGITS),
        ("prompt-echo", NEURAL, "yes"),
        ("self-correction", RESCORED, "send the robot to the office"),
        ("unlisted-opposite", BEST, None),
        ("unlisted-opposite", NEURAL, None),
    ],
)
def test_it_is_right_or_else_not_ok(folder, arguments, right, decode):
    assert set(accepted(decode(folder, *arguments))) <= {right}


def test_pieces_are_not_taken_for_cases(decode):
    (result,) = decode("pieces-as-cases", "--words", "PRODUCT=products.csv", *BEST)
    assert result["slots"]["unit"] == "pieces" or result["status"] != "ok"


@still_wrong("the head prefers fourteen, and Whisper objects too little")
@pytest.mark.parametrize("more", [RESCORED, ()])
def test_forty_in_noise_is_not_taken_for_fourteen(more, decode, shared):
    """The noise in these recordings is not ours."""
    folder = shared / "faults" / "speech" / "forty-as-fourteen"
    results = decode(folder, "--words", "PRODUCT=products.csv", *BEST, *more)
    assert len(results) == 2
    assert all(each["values"]["qty"] == 40 for each in results if each["status"] == "ok")


@pytest.mark.usefixtures("tiny_whisper")
@pytest.mark.parametrize("model", ["en-us", "en-neural", "en-neural-tiny"])
@pytest.mark.parametrize(("grammar", "names"), EXAMPLES.items())
def test_every_shipped_example_is_heard_as_it_was_said(grammar, names, model):
    decoder = Decoder(grammar, model=model)
    results = [decoder.decode(f"builtin:{name}.flac") for name in names]
    said = [(Status.OK, SAID[f"{name}.flac"]) for name in names]
    assert [(each.status, each.text) for each in results] == said


def test_telephone_audio_gets_one_notice_that_names_a_better_model(caplog):
    decoder = Decoder(SPEECH / "phone-default-model" / "money.lark")
    with caplog.at_level(logging.WARNING, "decoder"):
        decoder.decode("builtin:order.flac")
        assert not caplog.messages
        for _ in range(2):
            decoder.decode(SPEECH / "phone-default-model" / "sixty.flac")
    (notice,) = caplog.messages
    assert "--model en-neural" in notice


@pytest.mark.usefixtures("tiny_whisper")
def test_the_text_of_a_wildcard_does_not_depend_on_a_word_list():
    grammar = Grammar.from_text(
        'start: "call" CONTACT | "remind me to" NOTE "at five"\nNOTE: "..."\n%declare CONTACT'
    )
    decoder = Decoder(grammar, rescore=TINY_WHISPER)
    notes = set()
    for names in (["ada lovelace"], ["ada lovelace", "alan turing"], ["gardenia plantagenet"]):
        decoder.set_words("CONTACT", names)
        notes.add(decoder.decode("builtin:remind.flac").values["NOTE"])
    (note,) = notes
    assert note.endswith("the plants in the garden")


@pytest.fixture(params=["en-us", "en-neural-tiny"])
def decoder_of(request, tiny_whisper):
    return functools.partial(Decoder, model=request.param)


def test_speech_that_no_word_explains_is_a_gap_with_its_times(decoder_of):
    order, other = (load_audio(f"builtin:{name}.flac", None, 16_000) for name in ("order", "no"))
    coffee = decoder_of("builtin:coffee")
    assert coffee.decode(order, 16_000).gaps == ()

    result = coffee.decode(np.concatenate([order, np.zeros(16_000, "f4"), other]), 16_000)
    (word,) = decoder_of(["no"], reject=False).decode(other, 16_000).words
    (gap,) = result.gaps
    offset = len(order) / 16_000 + 1
    assert (result.status, gap.confidence < 0.5) == (Status.REJECTED, True)
    assert word.start - 0.2 < gap.start - offset < gap.end - offset < word.end + 0.2
    assert result.to_dict()["gaps"] == [
        {"start": gap.start, "end": gap.end, "confidence": gap.confidence}
    ]


@pytest.mark.parametrize("name", ["order", "bar-latte", "unfinished", "remind", "order-mocha"])
def test_the_confidence_is_the_product_of_those_of_words_and_gaps(name, decoder_of):
    result = decoder_of("builtin:coffee").decode(f"builtin:{name}.flac")
    parts = [each.confidence for each in result.words + result.gaps]
    assert result.confidence == pytest.approx(math.prod(parts))


def test_names_that_sound_the_same_share_their_confidence_and_are_all_listed(decode):
    (result,) = decode("homophone", *NAMES)
    assert 0.3 < result["confidence"] <= 0.5
    assert {each["values"]["CONTACT"] for each in result["alternatives"]} in (
        {"101", "102"},
        {101, 102},
    )


def call(decoder_of, *entries):
    phone = decoder_of(ROOT / "examples/grammars/call.lark", words={"CONTACT": entries})
    return phone.decode("builtin:call.flac")


@pytest.mark.usefixtures("tiny_whisper")
def test_a_tie_is_found_across_the_ends_of_words():
    decoder_of = functools.partial(Decoder, model="en-neural-tiny")
    twins = [Phrase(text, "EY D AH L AH V L EY S") for text in ("Adalovelace", "A. da Luvlace")]
    alone = call(decoder_of, twins[0], "alan turing")
    tied = call(decoder_of, "ada lovelace", *twins)
    assert len(alone.alternatives) == 1
    assert len({each.values["CONTACT"] for each in tied.alternatives}) == 3
    assert tied.confidence < 0.6 * alone.confidence
    assert tied.words[0].confidence > 0.9


def test_spellings_with_one_meaning_lose_nothing(decoder_of):
    spellings = [Phrase(text, "EY D AH L AH V L EY S", value=1815) for text in ("Ada", "Ayda")]
    both = call(decoder_of, *spellings)
    other = call(decoder_of, spellings[0], Phrase("Alan", "AE L AH N"))
    assert len(both.alternatives) == 1
    assert both.confidence == pytest.approx(other.confidence, abs=0.02)


def test_ties_share_by_the_weights_of_the_grammar(decoder_of):
    def confidence(choices):
        text = f"#JSGF V1.0; grammar g; public <s> = <answer>; <answer> = {choices};"
        return (
            decoder_of(Grammar.from_text(text), reject=False).decode("builtin:no.flac").confidence
        )

    assert confidence("/3/ no | /1/ know") == pytest.approx(0.75 * confidence("no | yes"), abs=0.03)
