"""A network that cannot be used gives advice. Stand-ins play torch and transformers."""

import sys
from types import SimpleNamespace
from unittest import mock

import pytest

from decoder import Decoder, DecoderError, Grammar, ModelError

GRAMMAR = Grammar.from_text('start: "yes"')
either_use = pytest.mark.parametrize("option", ["model", "rescore"])


@pytest.fixture
def load_config(monkeypatch):
    transformers = mock.Mock()
    monkeypatch.setitem(sys.modules, "torch", mock.Mock())
    monkeypatch.setitem(sys.modules, "transformers", transformers)
    return transformers.AutoConfig.from_pretrained


@either_use
def test_a_missing_extra_is_named(option, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(DecoderError, match=r"pip install .*\[neural\]"):
        Decoder(GRAMMAR, **{option: "someone/network"})


@either_use
def test_a_failed_download_gives_its_reason_and_a_way_out(option, load_config):
    load_config.side_effect = OSError("No connection.")
    with pytest.raises(ModelError, match=r"No connection\.\nCheck the name"):
        Decoder(GRAMMAR, **{option: "someone/network"})


@pytest.mark.parametrize(
    ("option", "advice"),
    [("model", "not a CTC model. Name one"), ("rescore", "not a Whisper model. Try")],
)
def test_another_kind_of_network_is_refused_without_running_its_code(option, advice, load_config):
    load_config.return_value = SimpleNamespace(architectures=["BertModel"], model_type="bert")
    with pytest.raises(ModelError, match=advice):
        Decoder(GRAMMAR, **{option: "someone/network"})
    load_config.assert_called_once_with("someone/network", trust_remote_code=False)
