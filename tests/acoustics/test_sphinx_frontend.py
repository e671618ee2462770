"""The front end against PocketSphinx's, and the choice of the frames that are worth scoring."""

from pathlib import Path

import attrs
import numpy as np
import pocketsphinx
import pytest
import soundfile

from decoder.acoustics.models import load_model
from decoder.acoustics.sphinx.frontend import FrontEnd
from decoder.acoustics.sphinx.settings import read_settings
from decoder.acoustics.sphinx.spectrogram import Spectrogram

RATE = 16_000
MODEL = Path(pocketsphinx.get_model_path("en-us/en-us"))
ORDER = Path(__file__).resolve().parents[2] / "examples" / "audio" / "order.flac"


@pytest.fixture(scope="module")
def speech():
    samples, rate = soundfile.read(ORDER, dtype="float32")
    assert rate == RATE
    return samples


def cepstra_of(front_end, samples):
    return front_end.cepstra(front_end.log_energies(front_end.energies(samples)))


def noise(seconds, size=3e-4):
    return np.random.default_rng(0).normal(0, size, int(seconds * RATE)).astype(np.float32)


def zeros(seconds):
    return np.zeros(int(seconds * RATE), np.float32)


def tone(seconds, size):
    return size * np.sin(0.4 * np.arange(int(seconds * RATE), dtype=np.float32))


def features_of(*parts):
    return load_model().features(np.concatenate(parts))


def pocketsphinx_cepstra(samples, changes, folder):
    (folder / "words").write_text("a AH\n")
    oracle = pocketsphinx.Decoder(
        dict=str(folder / "words"), lm=None, loglevel="FATAL", mfclogdir=str(folder)
    )
    for name, value in changes.items():
        oracle.config[name] = value
    oracle.reinit_feat()
    oracle.set_align_text("a")
    oracle.start_utt()
    oracle.process_raw((samples * 32768).astype(np.int16).tobytes(), no_search=True, full_utt=True)
    oracle.end_utt()
    return np.fromfile(folder / "000000000.mfc", ">f4", offset=4).reshape(-1, 13)


def assert_same_cepstra(samples, changes, folder):
    settings = attrs.evolve(read_settings(MODEL / "feat.params"), **changes)
    cepstra = cepstra_of(FrontEnd(settings), samples)
    np.testing.assert_allclose(cepstra, pocketsphinx_cepstra(samples, changes, folder), atol=1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"remove_noise": False, "transform": "legacy", "lifter": 0},
        {"transform": "htk", "lifter": 21, "unit_area": False},
        {"round_filters": False, "remove_dc": True},
        {"nfilt": 20, "upperf": 3700.0},
    ],
    ids=str,
)
def test_cepstra_match_pocketsphinx(speech, changes, tmp_path):
    assert_same_cepstra(np.concatenate([zeros(0.1), speech[: 2 * RATE]]), changes, tmp_path)


@pytest.mark.parametrize("length", [300, 410, 410 + 63 * 160, 411 + 64 * 160])
def test_the_last_frame_matches_pocketsphinx(speech, length, tmp_path):
    assert_same_cepstra(speech[RATE : RATE + length], {}, tmp_path)


def test_differences_are_taken_before_frames_are_left_out(speech):
    samples = np.concatenate([noise(2), speech, noise(2), speech])
    cepstra = cepstra_of(load_model().front_end, samples)
    features = features_of(samples)
    assert np.diff(features.frames).max() > 100

    def at(offset):
        return cepstra.take(features.frames + offset, axis=0, mode="clip")

    expected = np.hstack([at(2) - at(-2), at(3) - at(-1) - at(1) + at(-3)])
    np.testing.assert_allclose(features.vectors[:, 13:], expected, atol=1e-4)


def test_the_mean_ignores_how_long_the_silence_is(speech):
    short, long = (features_of(noise(1), speech, noise(seconds)) for seconds in (1, 10))
    np.testing.assert_allclose(short.vectors[:100], long.vectors[:100], atol=0.05)


@pytest.mark.parametrize(
    "parts",
    [
        [zeros(0)],
        [zeros(1)],
        [noise(2)],
        [zeros(1), noise(1), zeros(1)],
        [zeros(1), tone(0.002, 0.9), zeros(1)],
        [noise(1), tone(0.002, 0.9), noise(1)],
    ],
    ids=["empty", "zeros", "hiss", "hiss in zeros", "click in zeros", "click in hiss"],
)
def test_silence_gives_no_frames(parts):
    features = features_of(*parts)
    assert len(features.vectors) == 0
    assert len(features.frames) == 0


def test_a_soft_sound_far_from_a_loud_one_is_kept():
    frames = features_of(
        zeros(2), noise(1), tone(1, 0.5), noise(3), tone(1, 0.005), noise(1)
    ).frames
    assert set(range(290, 410)) | set(range(690, 810)) <= set(frames)
    assert not (set(range(250)) | set(range(450, 650))) & set(frames)


def test_a_recording_without_pauses_is_kept_whole():
    front_end = load_model().front_end  # the whole model would take the soft tone for noise
    samples = np.concatenate([tone(1, 0.1), tone(1, 0.5), tone(1, 0.1)])
    frames = Spectrogram(front_end, front_end.energies(samples)).features().frames
    assert list(frames) == list(range(299))
