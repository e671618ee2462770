"""Choosing a microphone, and what becomes of audio that is not read. A stand-in plays PortAudio."""

import contextlib
import sys

import numpy as np
import pytest
from audio_cases import RATE, in_chunks, silence, speech
from click.testing import CliRunner

from decoder import AudioError, Decoder, OptionError, Status, Turns, limits, microphone_feed
from decoder.cli import main

DEVICES = [
    {"name": "Built-in", "max_input_channels": 2, "default_samplerate": 16_000.0},
    {"name": "Speakers", "max_input_channels": 0, "default_samplerate": 48_000.0},
    {"name": "USB headset", "max_input_channels": 1, "default_samplerate": 44_100.0},
]


class SoundDevice:
    PortAudioError = OSError

    def query_devices(self, device=None, kind=None):
        if kind is None:
            return DEVICES
        if isinstance(device, str):
            named = [each for each in DEVICES if device in each["name"]]
            if not named:
                raise ValueError(f"No input device matching {device!r}")
            return named[0]
        if (device or 0) >= len(DEVICES):
            raise OSError(f"Error querying device {device}")
        return DEVICES[device or 0]

    def RawInputStream(self, callback, device, **_):  # noqa: N802
        self.callback, self.opened = callback, self.query_devices(device, "input")["name"]
        return contextlib.nullcontext()

    def record(self, *parts):
        for block in in_chunks((np.concatenate(parts) * 32_767).astype("<i2"), RATE // 50):
            self.callback(block.tobytes(), len(block), None, None)


@pytest.fixture
def sounddevice(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", SoundDevice())
    return sys.modules["sounddevice"]


@pytest.fixture(scope="module")
def yes_no():
    return Decoder(["yes", "no"])


@pytest.mark.parametrize("device", [2, "2", "USB"])
def test_a_device_is_opened_at_its_own_rate(sounddevice, device):
    with microphone_feed(device=device) as feed:
        assert (sounddevice.opened, feed.sample_rate) == ("USB headset", 44_100)


@pytest.mark.parametrize("device", ["7", "webcam"])
@pytest.mark.parametrize("rate", [[], ["--rate", "8000"]])
def test_a_wrong_device_gives_those_that_can_record(sounddevice, device, rate):
    run = CliRunner().invoke(main, ["listen", "builtin:yes_no", "--device", device, *rate])
    assert (run.exit_code, device in run.stderr) == (1, True)
    assert run.stderr.splitlines()[-2:] == ["  0: Built-in", "  2: USB headset"]


def test_a_device_that_can_mean_nothing_is_refused(sounddevice):
    with pytest.raises(OptionError, match="device"), microphone_feed(device=1.5):
        pass
    arguments = ["listen", "builtin:yes_no", "builtin:yes.flac", "--device", "2"]
    assert CliRunner().invoke(main, arguments).exit_code == 2


def test_the_programs_own_errors_are_not_blamed_on_the_device(sounddevice):
    with pytest.raises(ValueError, match="its own"), microphone_feed():
        raise ValueError("its own")


def test_a_discarded_prompt_is_not_heard_and_uses_none_of_the_timeout(sounddevice, yes_no, caplog):
    with microphone_feed() as feed:
        turns = Turns(feed.chunks, feed.sample_rate)
        sounddevice.record(silence(limits.MAX_UNREAD_SECONDS), speech("no"), silence(4))
        turns.discard()
        sounddevice.record(speech("yes"), silence(3))
        answer = turns.listen(yes_no, timeout=3)
    assert (answer.status, answer.text) == (Status.OK, "yes")
    assert "dropped" not in caplog.text


def test_unread_audio_is_bounded_and_what_lost_its_start_is_not_accepted(
    sounddevice, yes_no, caplog, monkeypatch
):
    monkeypatch.setattr(limits, "MAX_UNREAD_SECONDS", 6)
    monkeypatch.setattr("decoder.audio.microphone._TIMEOUT_SECONDS", 0)
    kept = np.concatenate([speech("no"), silence(1), speech("yes"), silence(6)])[: 6 * RATE]
    with microphone_feed() as feed:
        sounddevice.record(np.tile(kept, 3))
        blocks = [next(feed.chunks) for _ in range(6 * 50)]
        with pytest.raises(AudioError, match="stopped sending"):
            next(feed.chunks)
    turns = Turns(blocks, RATE)
    assert [turns.listen(yes_no).status for _ in range(2)] == [Status.REJECTED, Status.OK]
    assert caplog.text.count("went unread") == 1
