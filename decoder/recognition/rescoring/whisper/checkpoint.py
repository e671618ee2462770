"""The files of a Whisper model as it is published, from a folder or from Hugging Face."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import huggingface_hub
import ml_dtypes  # noqa: F401  # teaches numpy bfloat16, in which some weights are stored
import numpy as np
import safetensors
import tokenizers
from huggingface_hub.errors import EntryNotFoundError

from decoder.acoustics.pretrained import download_error
from decoder.errors import ModelError
from decoder.support.arrays import Floats
from decoder.support.extras import import_extra


class Checkpoint:
    """No code that comes with it is run."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.config = _json(self._needed("config.json"))
        if self.config.get("model_type") != "whisper":
            raise ModelError(f"{name}: this is not a Whisper model. Try openai/whisper-base.")

    def tokenizer(self) -> tokenizers.Tokenizer:
        if whole := self._find("tokenizer.json"):
            return tokenizers.Tokenizer.from_file(str(whole))
        pieces = (str(self._needed(name)) for name in ("vocab.json", "merges.txt"))
        tokenizer = tokenizers.Tokenizer(tokenizers.models.BPE.from_file(*pieces))
        tokenizer.pre_tokenizer = tokenizers.pre_tokenizers.ByteLevel(add_prefix_space=False)
        tokenizer.decoder = tokenizers.decoders.ByteLevel()
        added = _json(self._needed("added_tokens.json"))
        tokenizer.add_special_tokens(sorted(added, key=added.__getitem__))
        return tokenizer

    def weights(self, name: str) -> Floats:
        return np.asarray(self._reader(name), np.float32)

    @functools.cached_property
    def _reader(self) -> Callable[[str], Any]:
        if single := self._find("model.safetensors"):
            return functools.partial(_read_tensor, single)
        if index := self._find("model.safetensors.index.json"):
            shards = _json(index)["weight_map"]
            return lambda name: _read_tensor(self._needed(shards[name]), name)
        if older := self._find("pytorch_model.bin"):
            tensors = import_extra("torch", "neural").load(older, "cpu", weights_only=True)
            return lambda name: tensors[name].float().numpy()
        raise self._lacks("model.safetensors")

    def _needed(self, file: str) -> Path:
        if path := self._find(file):
            return path
        raise self._lacks(file)

    def _lacks(self, file: str) -> ModelError:
        return ModelError(
            f"{self._name}: there is no {file}. Name a model as transformers saves it, "
            "such as openai/whisper-base."
        )

    def _find(self, file: str) -> Path | None:
        if Path(self._name).is_dir():
            path = Path(self._name, file)
            return path if path.is_file() else None
        try:
            return Path(huggingface_hub.hf_hub_download(self._name, file))
        except Exception as cause:  # the hub and the network each have their own
            # Being offline is both of these kinds, and a file that the hub lacks only the first.
            if isinstance(cause, EntryNotFoundError) and not isinstance(cause, FileNotFoundError):
                return None
            raise download_error(self._name, cause) from None


def _read_tensor(path: Path, name: str) -> Any:
    # Opened anew each time, or all that has been read would stay in memory.
    with safetensors.safe_open(path, framework="numpy") as tensors:
        return tensors.get_tensor(name)


def _json(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_text("utf-8-sig")))
