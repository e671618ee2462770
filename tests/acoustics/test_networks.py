"""Real networks, which `make test-neural` downloads."""

from pathlib import Path

import numpy as np
import pytest

from decoder import Decoder, Status, study_cells
from decoder.acoustics.ctc.pretrained import load_pretrained
from decoder.audio.reading import load_audio
from decoder.networks.whisper.loading import load_whisper
from decoder.support.extras import import_extra

pytestmark = pytest.mark.download

ROOT = Path(__file__).resolve().parents[2]
COFFEE = ROOT / "grammars" / "coffee.lark"
ORDER = ROOT / "examples" / "audio" / "order-espresso.flac"
SENTENCE = "make me a double shot espresso"
CTC = "facebook/wav2vec2-base-960h"
WHISPER = "openai/whisper-base"


@pytest.mark.parametrize("options", [{"model": CTC}, {"rescore": WHISPER}], ids=str)
def test_each_network_hears_an_order(options):
    result = Decoder(COFFEE, **options).decode(ORDER)
    assert (result.status, result.text) == (Status.OK, SENTENCE)


def test_both_networks_hear_an_order_in_a_stream():
    stream = Decoder(COFFEE, model=CTC, rescore=WHISPER).stream()
    samples = np.pad(load_audio(ORDER, None, 16_000), 32_000)
    (result,) = stream.feed(samples) + stream.finish()
    assert result.text == SENTENCE
    assert 2 <= result.words[0].start < result.words[-1].end < 5


def test_a_ctc_network_gives_words_while_they_are_spoken():
    stream = Decoder(COFFEE, model=CTC).stream()
    partials = []
    for chunk in np.array_split(load_audio(ORDER, None, 16_000), 50):
        stream.feed(chunk)
        partials.append(stream.partial)
    assert any(SENTENCE.startswith(f"{words} ") for words in partials)


def test_the_cell_study_takes_a_ctc_model():
    (row,) = study_cells(COFFEE, [ORDER], [60], model=CTC)
    assert row.agree == 1
    assert row.word_cells > 0


def test_the_converted_whisper_scores_as_transformers_does_but_for_rounding():
    torch = import_extra("torch", "neural")
    samples = np.pad(load_audio(ORDER, None, 16_000), (0, 480_000))[:480_000]
    samples *= 0.5 / np.abs(samples).max()
    ours = load_whisper(WHISPER).encode(samples, prompt="brew", language="en")
    network = load_pretrained("WhisperForConditionalGeneration", WHISPER, dtype=torch.float32)
    extractor = load_pretrained("AutoFeatureExtractor", WHISPER)
    mels = extractor(samples, sampling_rate=16_000, return_tensors="pt").input_features
    folding = load_whisper(WHISPER).folding

    texts = ["make me", "make me a double shot", "make us a", "brew"]
    prefixes = [ours.tokens_of(text) for text in texts]
    ours.next_token_scores(prefixes[:1])  # so that some nodes are remembered, and some new
    with torch.inference_mode():
        heard = network.model.encoder(mels)
        for prefix, outlook in zip(prefixes, ours.next_token_scores(prefixes), strict=True):
            tokens = torch.tensor([ours.opening + prefix])
            own = network(encoder_outputs=heard, decoder_input_ids=tokens).logits[0, -1]
            expected = folding.scores(own.softmax(dim=-1).numpy())
            np.testing.assert_allclose(np.exp(outlook.scores), np.exp(expected), atol=0.15)
