"""Enrolling adds good takes, warns of doubtful ones, and never harms the voice."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from decoder import AudioError, ManifestError, ModelError, Voice, enroll, remove_words
from decoder.audio.reading import load_audio
from decoder.cli import main

AUDIO = Path(__file__).resolve().parents[2] / "examples" / "audio"
RATE = 16_000
YES, NO, CALL = (load_audio(AUDIO / f"{name}.flac", None, RATE) for name in ("yes", "no", "call"))


@pytest.fixture
def voice(tmp_path):
    enroll(tmp_path / "voice", [("yes", YES), ("no", NO)], RATE)
    return tmp_path / "voice"


def run(*arguments):
    return CliRunner().invoke(main, ["enroll", *map(str, arguments)])


def test_takes_are_trimmed(voice):
    assert 0.3 * RATE < len(Voice.load(voice).takes[0].samples) < len(YES) - 0.3 * RATE


def test_enrolling_again_adds_each_new_take_once_and_without_warnings(voice, caplog):
    enroll(voice, [("yes", YES), ("no", NO / 2), ("no", NO / 2)], RATE)
    assert [take.word for take in Voice.load(voice).takes] == ["yes", "no", "no"]
    assert not caplog.messages


def test_a_take_unlike_its_word_gets_a_warning(voice, caplog):
    enroll(voice, [("yes", YES / 2), ("yes", CALL)], RATE)
    (warning,) = caplog.messages
    assert warning.startswith('recording 2: this is unlike the other takes of "yes"')


def test_words_that_sound_alike_get_one_warning(voice, caplog):
    enroll(voice, [("know", NO / 2), ("know", NO / 3)], RATE)
    (warning,) = caplog.messages
    assert warning.startswith('"know" and "no" are easily confused')


def test_all_bad_takes_are_named_and_nothing_is_enrolled(voice):
    before = voice.read_bytes()
    takes = [CALL, np.zeros(RATE), np.clip(30 * YES, -1, 1), np.tile(CALL, 6)]
    with pytest.raises(AudioError, match=r"2: .*silent.*\n.*3: .*clipped.*\n.*4: .*lasts over"):
        enroll(voice, [("call", take) for take in takes], RATE)
    assert voice.read_bytes() == before


def test_an_interrupted_write_leaves_the_voice_as_it_was(voice, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    before = voice.read_bytes()
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        enroll(voice, [("call", CALL)], RATE)
    assert [path.read_bytes() for path in voice.parent.iterdir()] == [before]


def test_a_file_that_is_no_voice_is_not_overwritten(tmp_path):
    (tmp_path / "notes").write_text("precious")
    with pytest.raises(ModelError, match="none at all"):
        enroll(tmp_path / "notes", [("yes", YES)], RATE)
    assert (tmp_path / "notes").read_text() == "precious"


def test_removing_an_unknown_word_removes_none(voice):
    with pytest.raises(ModelError, match='"maybe" is not enrolled'):
        remove_words(voice, "yes", "maybe")
    assert Voice.load(voice).words == ("yes", "no")


def test_a_take_outside_any_subfolder_is_refused(tmp_path):
    shutil.copy(AUDIO / "yes.flac", tmp_path)
    with pytest.raises(ManifestError, match="subfolder"):
        enroll(tmp_path / "voice", tmp_path)


def test_the_command_enrols_lists_and_removes(tmp_path):
    voice, folder, manifest = tmp_path / "voice", tmp_path / "takes", tmp_path / "takes.jsonl"
    (folder / "yes").mkdir(parents=True)
    shutil.copy(AUDIO / "yes.flac", folder / "yes")
    manifest.write_text(json.dumps({"audio_filepath": str(AUDIO / "no.flac"), "text": "no"}))

    assert run(voice, folder).stdout == "yes: 1 take\n"
    assert run(voice, manifest).stdout == "yes: 1 take\nno: 1 take\n"
    assert run(voice, "--remove", "yes").stdout == "no: 1 take\n"
    assert json.loads(run(voice, "--list", "--json").stdout) == {"word": "no", "takes": 1}
    assert run(voice).exit_code == 2
