"""en-neural-tiny does all that en-us does. The recordings are synthetic."""

import functools
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soxr
from click.testing import CliRunner
from conftest import ROOT
from ctc_cases import Without

from decoder import Decoder, Grammar, ModelError, Phrase, Status
from decoder.acoustics.models import load_model
from decoder.acoustics.packaged import packaged_folder
from decoder.audio.reading import load_audio
from decoder.cli import main

pytestmark = pytest.mark.usefixtures("tiny_whisper")

MODEL = "en-neural-tiny"
GRAMMARS = ROOT / "examples" / "grammars"
ORDER = {"size": "large", "roast": "dark roast", "drink": "latte", "milk": "soy milk"}
neural = functools.partial(Decoder, model=MODEL)


def audio(name):
    return load_audio(f"builtin:{name}.flac", None, 16_000)


@pytest.fixture(scope="module")
def coffee():
    return neural("builtin:coffee")


@pytest.mark.parametrize("name", ["en-neural", "en-neural-tiny"])
def test_what_ships_of_a_model_is_under_three_megabytes(name):
    assert sum(path.stat().st_size for path in packaged_folder(name).iterdir()) < 3_000_000


def test_it_needs_no_extra():
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['torch', 'tokenizers', 'scipy']))\n"
        "from decoder import Decoder\n"
        f"print(Decoder(['yes', 'no'], model='{MODEL}').decode('builtin:no.flac').text)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "no\n"


@pytest.mark.parametrize("name", ["order-espresso", "order-mocha"])
def test_slots_and_their_times_are_those_of_the_gaussian_model(name, coffee):
    samples = np.pad(audio(name), (20_000, 40_000))
    ours, theirs = (each.decode(samples, 16_000) for each in (coffee, Decoder("builtin:coffee")))
    assert (ours.status, ours.slots) == (Status.OK, theirs.slots)
    for slot, other in zip(ours.all_slots(), theirs.all_slots(), strict=True):
        assert (slot.start, slot.end) == pytest.approx((other.start, other.end), abs=0.101)


def test_telephone_audio_needs_no_other_model(coffee):
    result = coffee.decode(soxr.resample(audio("order"), 16_000, 8_000), 8_000)
    assert (result.status, result.slots) == (Status.OK, ORDER)


def test_other_speech_half_a_sentence_and_silence_are_told_apart(coffee):
    hiss = np.random.default_rng(0).normal(0, 0.05, 32_000)
    heard = (audio("remind"), audio("unfinished"), hiss, np.zeros(16_000), np.ones(1) / 2)
    statuses = [coffee.decode(each, 16_000).status for each in heard]
    assert statuses == ["rejected", "incomplete", "silence", "silence", "silence"]


def test_the_slot_that_the_grammar_lacks_is_the_doubted_one():
    menu = Grammar.from_text(
        'start: "can i get a" size "dark roast" drink "with soy milk"\n'
        'size: "small" | "medium"\ndrink: "latte" | "mocha"'
    )
    result = neural(menu).decode("builtin:order.flac")
    assert result.status is Status.REJECTED
    assert [slot.name for slot in result.all_slots() if slot.confidence < 0.5] == ["size"]


@pytest.mark.parametrize("is_before", [True, False])
def test_one_short_word_beside_a_long_sentence_is_noticed(is_before, coffee):
    parts = [audio("no"), audio("order-mocha")]
    assert not coffee.decode(np.concatenate(parts if is_before else parts[::-1]), 16_000)


def test_words_come_from_lists_guesses_and_the_lexicon(tmp_path):
    phone = neural(GRAMMARS / "call.lark", words={"CONTACT": ["alan turing", "ada luvlace"]})
    assert phone.decode("builtin:call.flac").text == "call ada luvlace"
    phone.set_words("CONTACT", ["alan turing", Phrase("Countess", "EY D AH L AH V L EY S")])
    assert phone.decode("builtin:call.flac").text == "call Countess"
    (tmp_path / "own.dict").write_text("oui Y EH1 S\n")
    answer = neural(["oui", "no"], lexicon=tmp_path / "own.dict").decode("builtin:yes.flac")
    assert (answer.status, answer.text) == (Status.OK, "oui")


def test_written_forms_and_skip_words():
    written = neural(["Make me a 2x espresso.", "Make me a double-shot espresso."])
    assert written.decode("builtin:order-espresso.flac").text == "Make me a double-shot espresso."
    assert neural(["can i get a latte"]).decode("builtin:bar-latte.flac")  # "... please"


def test_lists_of_the_best_and_constraints():
    listed = neural("builtin:coffee", nbest=3).decode("builtin:order.flac").alternatives
    assert len({each.text for each in listed}) == 3
    constrained = neural("builtin:coffee", constraints=[Without("latte")])
    assert not constrained.decode("builtin:order.flac")


def test_a_wildcard_covers_its_speech():
    results = (Decoder(GRAMMARS / "remind.lark", model=each) for each in (MODEL, "en-us"))
    ours, theirs = (each.decode("builtin:remind.flac") for each in results)
    assert (ours.status, ours.text) == (Status.OK, "remind me to ... at five")
    (note,), (other,) = ours.all_slots("NOTE"), theirs.all_slots("NOTE")
    assert (note.start, note.end) == pytest.approx((other.start, other.end), abs=0.2)


@pytest.mark.parametrize("size", [320, 7_001])
def test_a_stream_gives_words_while_they_are_spoken_and_ends_on_time(size, coffee):
    samples, stream = np.pad(audio("order-mocha"), (16_000, 48_000)), coffee.stream()
    partials, results = set(), []
    for first in range(0, len(samples), size):
        results += [(each, (first + size) / 16_000) for each in stream.feed(samples[first:][:size])]
        partials.add(stream.partial)
    ((result, arrival),) = results
    assert (result.status, result.slots["drink"]) == (Status.OK, "iced mocha")
    assert arrival - result.words[-1].end < 0.7 + size / 16_000
    assert len({each for each in partials if each.startswith("i'd like")}) >= 3


def test_a_recording_far_longer_than_one_window_loses_no_word():
    digits = Grammar.from_text('start: ("one" | "four" | "five" | "nine" | "two" | "eight")+')
    decoder = neural(digits, reject=False)
    once = decoder.decode(audio("digits"), 16_000).text
    assert once == Decoder(digits).decode(audio("digits"), 16_000).text
    assert decoder.decode(np.tile(audio("digits"), 20), 16_000).text == " ".join([once] * 20)


def test_finishing_again_hears_little_of_the_old_audio(monkeypatch):
    model, heard = load_model(MODEL), []
    score_frames = model.score_frames
    monkeypatch.setattr(model, "score_frames", lambda s: heard.append(len(s)) or score_frames(s))
    acoustic_stream = model.open_stream()
    for _ in range(6):
        acoustic_stream.feed(audio("order"))
        frames = acoustic_stream.finish().features.frames
        acoustic_stream.finish()
    assert np.all(np.diff(frames) > 0)
    assert sum(heard) < 1.6 * len(acoustic_stream.samples)  # hearing it all each time would be 3.5


def test_the_commands_take_it_and_cells_chooses_beams_on_its_scale():
    def run(command, *more):
        arguments = [command, "builtin:coffee", "builtin:manifest.jsonl", "--model", MODEL]
        printed = CliRunner().invoke(main, [*arguments, "--json", "--no-reject", *more]).stdout
        return list(map(json.loads, printed.splitlines()))

    rows = run("cells")
    assert max(row["beam"] for row in rows) < load_model(MODEL).tuning.beam
    assert rows[0]["phone_cells"] < rows[1]["phone_cells"] < rows[2]["phone_cells"]
    assert rows[2]["slot_accuracy"] == 1
    assert run("eval", "--jobs", "2")[-1]["slot_accuracy"] == 1


@pytest.mark.parametrize("file", ["head.onnx", "calibration.json"])
def test_a_damaged_file_of_a_head_is_named(file, tmp_path):
    folder = shutil.copytree(packaged_folder(MODEL), tmp_path / "head")
    (folder / file).write_bytes((folder / file).read_bytes()[:999])
    with pytest.raises(ModelError, match=f"{file}.* damaged"):
        Decoder(["yes"], model=folder)
