"""Following an utterance gives each of its frames once, whichever way the model does it."""

from pathlib import Path

import numpy as np
import pytest

from decoder.acoustics.models import load_model
from decoder.audio.reading import load_audio

ROOT = Path(__file__).resolve().parents[2]
ORDER = load_audio(ROOT / "examples" / "audio" / "order.flac", None, 16_000)


def follow(model, pieces):
    acoustic_stream, features = model.open_stream(), []
    for piece in pieces:
        acoustic_stream.feed(piece)
        features.append(acoustic_stream.advance().features)
    return acoustic_stream, [each for each in features if len(each.frames)]


@pytest.mark.parametrize("name", ["en-us", ROOT / "tests" / "fixtures" / "voice-v1.npz"])
def test_the_running_frames_come_in_order_and_cover_the_speech(name):
    acoustic_stream, features = follow(
        load_model(name), np.split(ORDER, [1, 200, 5000, 5001, 30_000])
    )
    frames = np.concatenate([each.frames for each in features])
    assert np.all(np.diff(frames) > 0)
    assert set(range(60, 300)) <= set(frames)
    np.testing.assert_array_equal(acoustic_stream.samples, ORDER)


def test_running_differences_equal_those_of_the_whole_utterance():
    acoustic_stream, features = follow(load_model(), np.array_split(ORDER, 20))
    whole = acoustic_stream.finish().features
    running = np.concatenate([each.vectors for each in features])
    expected = whole.vectors[np.isin(whole.frames, range(60, 300))]
    np.testing.assert_allclose(running[60:300, 13:], expected[:, 13:], atol=1e-3)
