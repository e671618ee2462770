"""Speech as people speak it: hesitations, corrections, and commands inside other talk."""

import json
import shlex

import pytest
from click.testing import CliRunner
from conftest import ROOT, still_wrong

from decoder import Decoder, Grammar
from decoder.cli import main

HESITANT = sorted((ROOT / "tests/fixtures/speech/hesitations").glob("*.flac"))  # synthetic
LOOKALIKES = ROOT / "tests/fixtures/speech/like-a-hesitation"  # synthetic too
WORKSHOP = ROOT / "benchmarks/grammars/workshop.lark"
PRODUCTS = "--words PRODUCT=products.csv"

pytestmark = pytest.mark.usefixtures("tiny_whisper")


@pytest.fixture
def accepted(shared, monkeypatch):
    def accepted(folder, command):
        monkeypatch.chdir(shared / "faults" / "speech" / folder)
        arguments = [*shlex.split(command), "--model", "en-neural", "--json"]
        outcome = CliRunner().invoke(main, arguments)
        assert outcome.exit_code in (0, 1), outcome.stderr
        results = map(json.loads, outcome.stdout.splitlines())
        return [each["text"] for each in results if each["status"] == "ok"]

    return accepted


@pytest.mark.parametrize("model", ["en-neural", "en-neural-tiny"])
def test_a_hesitation_is_in_no_text_and_no_slot(model):
    results = list(map(Decoder(WORKSHOP, model=model).decode, HESITANT))
    assert [each.text for each in results] == ["set the pressure to sixty five"] * 3
    assert [each.values["number"] for each in results] == [65] * 3
    assert sum(map(bool, results)) >= 2


def test_without_skip_words_a_long_hesitation_counts_against_the_sentence():
    usual, strict = (Decoder(WORKSHOP, model="en-neural", skip_words=own) for own in (None, []))
    longest = HESITANT[0].with_name("john.flac")
    assert strict.decode(longest).confidence < usual.decode(longest).confidence - 0.1


def test_a_command_is_not_skipped_as_a_hesitation():
    decoder = Decoder(["up", "off", "on", "left", "stop", "go"], model="en-neural")
    assert not decoder.decode(LOOKALIKES / "off-stop.flac")


def test_a_hesitation_is_not_accepted_as_a_prefix():
    result = Decoder(WORKSHOP, model="en-neural").decode(LOOKALIKES / "um-block.flac")
    assert not result or result.text == "block the second channel"


@pytest.mark.parametrize(
    ("folder", "command", "said"),
    [
        ("filler-inside", "decode g.lark in.flac", ["turn off the bedroom fan"]),
        *(
            ("spot-cuts-end", command, ["hey marvin set the volume to seventeen"])
            for command in ("listen g.lark in.flac --spot", "decode g.lark in.flac --spot")
        ),
        (
            "spot-misses-clean",
            f"decode spot.lark john_w3_pad.flac {PRODUCTS} --spot",
            ["hey robot expires march third twenty twenty eight"],
        ),
        ("spot-drops-correction", f"listen spot.lark lj_w4_pad.flac {PRODUCTS} --spot-start", []),
        (
            "stream-invents-word",
            "listen g.lark in.flac",
            ["one zero zero zero one", "nine oh two one oh", "zero one eight zero three"],
        ),
        ("similar-wake", "listen g.lark in.flac --spot", []),
        *(
            pytest.param(
                "wake-run-on",
                f"listen wake.txt {voice}_wakecmd_pad.flac --spot",
                ["hey picker"],
                marks=still_wrong("the phrase lasts only 0.4 s, and two phones are misheard"),
            )
            for voice in ("john", "cori")
        ),
    ],
)
def test_just_what_was_said_is_accepted(folder, command, said, accepted):
    assert accepted(folder, command) == said


@pytest.mark.parametrize(
    ("folder", "right"),
    [
        ("stutter-number", "set a timer for two minutes"),
        ("um-as-un", "mute the microphone"),
    ],
)
def test_it_is_right_or_else_not_ok(folder, right, accepted):
    assert set(accepted(folder, "decode g.lark in.flac")) <= {right}


def test_spotting_gives_a_wildcard_all_the_speech_after_a_long_pause(shared):
    grammar = Grammar.from_text('start: "alexa" "..."')
    decoder = Decoder(grammar, model="en-neural-tiny", spot=True)
    _, rest = decoder.decode(shared / "faults/speech/wildcard-cut-short/in.flac").words
    assert (rest.start, rest.end) == pytest.approx((1.7, 7.6), abs=0.15)
