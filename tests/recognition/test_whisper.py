"""Rescoring with the real whisper-tiny, which is downloaded once."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import huggingface_hub
import numpy as np
import pytest
import safetensors.numpy

from decoder import Decoder, Grammar, ModelError, Status
from decoder.acoustics import models
from decoder.audio.reading import load_audio
from decoder.networks.whisper.loading import _encoder, load_encoder, load_whisper

ROOT = Path(__file__).resolve().parents[2]
AUDIO = ROOT / "examples" / "audio"
COFFEE = ROOT / "grammars" / "coffee.lark"
REMIND = ROOT / "examples" / "grammars" / "remind.lark"
TINY = "openai/whisper-tiny"
NOTE = "the plants in the garden"  # after "water", which this small model does not always hear


pytestmark = pytest.mark.usefixtures("tiny_whisper")


@pytest.fixture
def folder(tiny_whisper, tmp_path):
    (tmp_path / "whisper").mkdir()
    for file in tiny_whisper:
        shutil.copy(file, tmp_path / "whisper")
    return tmp_path / "whisper"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DECODER_CACHE_DIR", str(tmp_path / "cache"))
    yield tmp_path / "cache"
    load_whisper.cache_clear()
    _encoder.cache_clear()
    models._load.cache_clear()  # The heads in it hold an encoder that is no longer shared.


def note_heard_by(model):
    return Decoder(REMIND, rescore=model).decode(AUDIO / "remind.flac").values["NOTE"]


def test_a_wildcard_gets_its_words_and_the_rest_stays_under_the_grammar():
    result = Decoder(REMIND, rescore=TINY).decode(AUDIO / "remind.flac")
    assert (result.status, result.stats.rescored) == (Status.OK, True)
    note = result.values["NOTE"]
    assert note.endswith(NOTE)
    assert (result.text, result.slots["NOTE"]) == (f"remind me to {note} at five", note)


def test_a_word_that_the_grammar_lacks_is_rejected_and_its_slot_marked():
    menu = Grammar.from_text(
        'start: "can i get a" size "dark roast" drink "with soy milk"\n'
        'size: "small" | "medium"\ndrink: "latte" | "mocha"'
    )
    result = Decoder(menu, rescore=TINY).decode(AUDIO / "order.flac")
    assert (result.status, result.stats.rescored) == (Status.REJECTED, True)
    assert min(result.all_slots(), key=lambda slot: slot.confidence).name == "size"


def test_in_loud_noise_it_saves_orders_and_accepts_no_wrong_one():
    speech = load_audio(AUDIO / "order-mocha.flac", None, 16_000)
    alone, rescoring = Decoder(COFFEE), Decoder(COFFEE, rescore="openai/whisper-base")
    expected, saved = alone.decode(speech, 16_000).slots["drink"], 0
    for seed in range(4):
        noisy = speech + np.random.default_rng(seed).normal(0, 0.9 * speech.std(), len(speech))
        if result := rescoring.decode(noisy, 16_000):
            assert result.slots["drink"] == expected
            saved += not alone.decode(noisy, 16_000)
    assert saved


def test_it_hears_french_as_french():
    grammar = Grammar.from_text('start: "je voudrais" ITEM "s\'il vous plaît"\nITEM: "..."')
    result = Decoder(grammar, model="fr-fr", rescore=TINY).decode(AUDIO / "fr-cafe.flac")
    assert result.slots["ITEM"].lower().startswith("un café")


def test_a_batch_on_two_processes_is_rescored():
    command = ["decode", REMIND, *[AUDIO / "remind.flac"] * 2, "--rescore", TINY, "-j2", "--json"]
    lines = subprocess.check_output([sys.executable, "-m", "decoder", *command]).splitlines()
    assert [json.loads(line)["slots"]["NOTE"] for line in lines] == [note_heard_by(TINY)] * 2


def test_threads_that_start_together_share_one_encoder(folder, cache):
    with ThreadPoolExecutor(3) as threads:
        assert len(set(threads.map(load_encoder, [str(folder)] * 3))) == 1


def test_once_converted_it_needs_no_connection(monkeypatch):
    load_whisper(TINY)
    load_whisper.cache_clear()
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", None)
    assert note_heard_by(TINY).endswith(NOTE)


def test_a_folder_needs_no_generation_config_and_a_damaged_cache_is_mended(folder, cache):
    load_whisper(str(folder))
    load_whisper.cache_clear()
    (network,) = cache.glob("whisper-*/decoder.onnx")
    network.write_bytes(network.read_bytes()[:1000])
    assert note_heard_by(folder).endswith(NOTE)

    (network.parent / "checksums.json").unlink()  # as earlier releases left it
    load_whisper.cache_clear()
    assert load_whisper(str(folder)).tokens_of("yes")
    load_whisper.cache_clear()
    network.write_bytes(b"damaged")
    with pytest.raises(ModelError, match=r"cannot be loaded: .*Protobuf"):
        load_whisper(str(folder))
    assert network.exists()


def test_damaged_weights_are_named_and_leave_nothing_in_the_cache(folder, cache):
    (folder / "model.safetensors").write_bytes(b"not weights")
    with pytest.raises(ModelError, match="damaged"):
        load_whisper(str(folder))
    assert list(cache.iterdir()) == []


def test_an_english_only_checkpoint_gets_no_language_or_task(folder, cache):
    """It is told by its vocabulary, which is one token shorter."""
    config = json.loads((folder / "config.json").read_text("utf-8"))
    (folder / "config.json").write_text(json.dumps(config | {"vocab_size": 51_864}), "utf-8")
    weights = safetensors.numpy.load_file(folder / "model.safetensors")
    embeddings = "model.decoder.embed_tokens.weight"
    weights[embeddings] = weights[embeddings][:-1]
    safetensors.numpy.save_file(weights, folder / "model.safetensors")

    silence = np.zeros(16_000, np.float32)
    english, multilingual = (
        load_whisper(name).encode(silence, "", "en") for name in (str(folder), TINY)
    )
    assert english.opening == multilingual.opening[:-3] + multilingual.opening[-1:]


def test_another_kind_of_network_is_refused(folder):
    (folder / "config.json").write_text('{"model_type": "bert"}', "utf-8")
    with pytest.raises(ModelError, match=r"not a Whisper model\. Try"):
        Decoder(COFFEE, rescore=folder)
