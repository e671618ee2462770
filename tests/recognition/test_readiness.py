"""A decoder is ready once it is made, and refuses wrong arguments where they are given."""

import subprocess
import sys
from pathlib import Path

import pytest

from decoder import CtcModel, Decoder, DecoderError, ModelError, limits
from decoder.acoustics.gaussians.mixtures import MixtureScorer

ROOT = Path(__file__).resolve().parents[2]
YES = ROOT / "examples" / "audio" / "yes.flac"

# A process of its own, because in this one other tests have loaded the kernels.
STREAM_WITHOUT_COMPILER = """
import numba, numpy as np, soundfile, soxr
from decoder import Decoder
from decoder.search import memory

memory._FIRST_SIZE = 16  # so that the search has to make room
decoder = Decoder({arguments})
numba.core.dispatcher.Dispatcher.compile = None
speech, rate = soundfile.read("examples/audio/yes.flac")
clean = np.pad(speech, rate)
noisy = clean + np.random.default_rng(0).normal(0, 0.02, len(clean))
telephone = soxr.resample(soxr.resample(clean, rate, 8000), 8000, rate)
for samples in (clean, noisy, telephone):
    stream = decoder.stream(rate)
    print([result.text for result in stream.feed(samples) + stream.finish()])
"""


@pytest.mark.parametrize(
    "arguments",
    [
        '["yes", "no", "zorblat"]',
        '["yes", "no"], model="tests/fixtures/voice-v1.npz"',
        '["yes", "no"], model="tests/fixtures/voice-v1.npz", method="sodp"',
    ],
)
def test_a_stream_compiles_nothing(arguments):
    command = [sys.executable, "-c", STREAM_WITHOUT_COMPILER.format(arguments=arguments)]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=200)
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith("['yes']")


def test_a_list_of_sentences_is_a_grammar():
    assert Decoder(["yes", "no"]).decode(YES).text == "yes"


@pytest.mark.parametrize(
    "keywords",
    [
        {"model": 3},
        {"model": CtcModel(list("_|yesno")), "hmm_list": "tiedlist"},
        {"model": "owner/network", "hmm_list": "tiedlist"},
        {"lexicon": ["yes Y EH S"]},
        {"rescore": True},
        {"words": ["ada"]},
        {"beam": "wide"},
        {"threshold": None},
        {"constraints": object()},
    ],
    ids=lambda keywords: ", ".join(keywords),
)
def test_a_wrong_argument_is_refused_at_once(keywords):
    with pytest.raises(DecoderError, match=r"must|no HMM list"):
        Decoder(["yes", "no"], **keywords)


def test_a_model_that_takes_no_audio_gives_no_stream():
    with pytest.raises(ModelError, match="only a vocabulary"):
        Decoder(["yes", "no"], model=CtcModel(list("_|yesno"))).stream()


@pytest.fixture
def scored(monkeypatch):
    """Grows by the number of frames in each call of the scorer."""
    counts, score = [], MixtureScorer.__call__

    def counted(self, vectors):
        counts.append(len(vectors))
        return score(self, vectors)

    monkeypatch.setattr(MixtureScorer, "__call__", counted)
    return counts


def test_retries_are_counted_and_score_no_frame_again(scored):
    once = Decoder(["yes", "no"], nbest=1, reject=False).decode(YES).stats
    decoder = Decoder(["yes", "no"], nbest=3, reject=False)
    scored.clear()
    retried = decoder.decode(YES).stats
    assert (once.searches, retried.searches) == (1, 3)
    assert retried.phone_cells > 3 * once.phone_cells
    assert sum(scored) == retried.frames == once.frames


def test_scores_too_large_to_keep_give_the_same_result(monkeypatch):
    decoder = Decoder(["yes", "no"], nbest=3)
    kept = decoder.decode(YES)
    monkeypatch.setattr(limits, "MAX_KEPT_SCORES", 0)
    assert decoder.decode(YES) == kept
