"""`decoder explain`, on recordings whose words are known."""

import json

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from conftest import ROOT, TINY_WHISPER

from decoder import Decoder
from decoder.cli import main

ORDER = "can i get a large dark roast latte with soy milk"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def explained(expected, *options, grammar="builtin:coffee", audio="builtin:order.flac"):
    return json.loads(
        run("explain", grammar, audio, "--json", "--expected", expected, *options).stdout
    )


def test_the_account_has_the_result_of_decode_and_the_phones_that_were_said():
    account = explained("Um, " + ORDER.capitalize() + "?")
    decoded = Decoder("builtin:coffee").decode("builtin:order.flac")
    assert (account["cause"], account["confidence"]) == ("right", decoded.confidence)
    large = account["words"][4]
    phones = [each for each in account["phones"] if large["start"] <= each["start"] < large["end"]]
    assert {"AA", "JH"} <= {each["phone"] for each in phones}


def test_a_right_guess_under_the_threshold_is_rejected():
    assert explained(ORDER, "--threshold", 1)["cause"] == "rejected"


def test_a_text_outside_the_grammar_has_its_place():
    account = explained("can i get a huge latte")
    assert account["cause"] == "not_in_grammar"
    assert (account["details"]["found"], account["details"]["offset"]) == ("huge", 12)


def test_the_beam_that_is_named_keeps_a_pruned_sentence():
    account = explained(ORDER, "--beam", 25)
    assert account["cause"] == "pruned"
    assert 0.2 < account["details"]["time"] < 0.8  # within "can i get a"
    wider = Decoder("builtin:coffee", beam=account["details"]["beam"])
    assert wider.decode("builtin:order.flac").text == ORDER


def test_an_outscored_word_loses_by_the_gap_between_the_two_sentences():
    other = ORDER.replace("dark", "light")
    details = explained(other)["details"]
    assert (details["word"], details["rival"]) == ("light", "dark")
    assert details["pronunciation"] == "L AY T"
    both = Decoder([ORDER, other], nbest=2, beam=1000).decode("builtin:order.flac").alternatives
    assert details["margin"] == pytest.approx(both[0].score - both[1].score, rel=0.05)


def test_a_doubted_word_has_its_nearest_rival(tmp_path):
    (tmp_path / "g.txt").write_text("call ida lovelace\ncall eddie lovelace\ncall bob lovelace")
    account = explained("call bob lovelace", grammar=tmp_path / "g.txt", audio="builtin:call.flac")
    name = account["words"][1]
    assert {name["word"], name["rival"]["text"]} == {"ida", "eddie"}
    assert account["words"][2]["rival"] is None


@pytest.mark.parametrize("options", [[], ["--spot"], ["--no-reject", "--nbest", 3]])
@pytest.mark.parametrize("audio", ["quiet.wav", "builtin:unfinished.flac", "builtin:no.flac"])
def test_whatever_was_heard_gets_a_cause(tmp_path, monkeypatch, audio, options):
    monkeypatch.chdir(tmp_path)
    soundfile.write("quiet.wav", np.zeros(8000), 16_000)
    assert explained(ORDER, *options, audio=audio)["cause"] in ("rejected", "outscored")


def test_a_wildcard_is_explained_and_drawn(tmp_path):
    (tmp_path / "g.lark").write_text('start: "remind me to" "..." "at" ("seven" | "$x^$")')
    arguments = [tmp_path / "g.lark", "builtin:remind.flac", "--plot", tmp_path / "a.svg"]
    ran = run("explain", *arguments, "--expected", "remind me to water at seven")
    assert "Cause: " in ran.stdout
    assert "remind" in (tmp_path / "a.svg").read_text()


def test_eval_counts_the_causes(tmp_path):
    texts = [ORDER, ORDER, ORDER.replace("soy", "skim"), "a pizza"]
    lines = [f"{ROOT / 'examples/audio/order.flac'},{text}" for text in texts]
    (tmp_path / "m.csv").write_text("\n".join(["file,text", *lines, "missing.wav,a latte"]))
    ran = run("eval", "builtin:coffee", tmp_path / "m.csv", "--explain", "--json")
    counts = {"right": 2, "rejected": 0, "not_in_grammar": 1, "pruned": 0, "outscored": 1}
    assert json.loads(ran.stdout)["causes"] == counts


def test_raw_samples_are_explained_as_their_file_is(tmp_path):
    samples, rate = soundfile.read(ROOT / "examples/audio/order.flac", dtype="int16")
    samples.astype("<i2").tofile(tmp_path / "raw")
    raw = explained(ORDER, "--encoding", "pcm16", "--rate", rate, audio=tmp_path / "raw")
    assert raw["words"] == explained(ORDER)["words"]


@pytest.mark.usefixtures("tiny_whisper")
def test_whispers_transcript_is_shown_however_short_the_speech(tmp_path):
    samples, rate = soundfile.read(ROOT / "examples" / "audio" / "no.flac")
    loudest = int(np.abs(samples).argmax())
    soundfile.write(tmp_path / "cut.wav", samples[loudest - rate // 12 :][: rate // 6], rate)
    options = ("--rescore", TINY_WHISPER, "--no-reject")
    account = explained("no", *options, grammar="builtin:yes_no", audio=tmp_path / "cut.wav")
    assert account["stats"]["rescored"]
    assert account["transcript"]
