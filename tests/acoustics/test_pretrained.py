"""A network that cannot be used gives advice. Stand-ins play torch and transformers."""

import sys
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

from decoder import CtcModel, Decoder, DecoderError, Grammar, ModelError
from decoder.acoustics.ctc.network import vocabulary_of
from decoder.acoustics.ctc.pretrained import load_pretrained

GRAMMAR = Grammar.from_text('start: "yes"')


@pytest.fixture
def load_config(monkeypatch):
    transformers = mock.Mock()
    monkeypatch.setitem(sys.modules, "torch", mock.Mock())
    monkeypatch.setitem(sys.modules, "transformers", transformers)
    return transformers.AutoConfig.from_pretrained


@pytest.mark.parametrize(
    ("option", "module", "extra"),
    [("model", "torch", "neural"), ("rescore", "tokenizers", "rescore")],
)
def test_a_missing_extra_is_named(option, module, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(DecoderError, match=rf"pip install .*\[{extra}\]"):
        Decoder(GRAMMAR, **{option: "someone/network"})


@pytest.mark.parametrize("option", ["model", "rescore"])
def test_a_failed_download_gives_its_reason_and_a_way_out(option, load_config, monkeypatch):
    load_config.side_effect = OSError("No connection.")
    monkeypatch.setattr("huggingface_hub.hf_hub_download", load_config)
    with pytest.raises(ModelError, match=r"No connection\.\nCheck the name"):
        Decoder(GRAMMAR, **{option: "someone/network"})


def test_another_kind_of_network_is_refused_without_running_its_code(load_config):
    load_config.return_value = SimpleNamespace(architectures=["BertModel"], model_type="bert")
    with pytest.raises(ModelError, match=r"not a CTC model\. Name one"):
        Decoder(GRAMMAR, model="someone/network@v2")
    load_config.assert_called_once_with("someone/network", revision="v2", trust_remote_code=False)


def test_a_downloaded_network_is_loaded_without_asking_the_hub(load_config, monkeypatch, tmp_path):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
    commit = "a" * 40
    snapshot = tmp_path / "models--someone--network" / "snapshots" / commit
    snapshot.mkdir(parents=True)
    for file in ("config.json", "preprocessor_config.json", "tokenizer_config.json"):
        (snapshot / file).touch()
    load_pretrained("AutoConfig", f"someone/network@{commit}")
    assert "local_files_only" not in load_config.call_args.kwargs
    (snapshot / "model.safetensors").touch()
    load_pretrained("AutoConfig", f"someone/network@{commit}")
    assert load_config.call_args.kwargs["local_files_only"]


def test_the_blank_and_the_delimiter_are_the_tokenizers():
    tokens = ["a", "|", "#", "b", "[PAD]"]
    tokenizer = SimpleNamespace(
        convert_ids_to_tokens=lambda ids: [tokens[each] for each in ids],
        pad_token_id=4,
        word_delimiter_token="#",
    )
    vocabulary, blank = vocabulary_of(tokenizer, SimpleNamespace(vocab_size=5, pad_token_id=0))
    frames = np.eye(5)[[0, 4, 2, 3, 0, 4, 2]]
    decoder = Decoder(["a ba", "ab a", "b"], model=CtcModel(vocabulary, blank=blank))
    result = decoder.decode_scores(np.where(frames, -0.001, -10.0))
    assert (result.status, result.text) == ("ok", "a ba")
