"""The files of a Whisper model as it is published."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ml_dtypes  # noqa: F401  # teaches numpy bfloat16, in which some weights are stored
import numpy as np
import safetensors

from decoder.errors import ModelError
from decoder.networks.hub import Repository
from decoder.support.arrays import Floats
from decoder.support.extras import import_extra

_SINGLE = "model.safetensors"
_SHARDED = "model.safetensors.index.json"
_OLDER = "pytorch_model.bin"


class Checkpoint:
    """No code that comes with it is run."""

    def __init__(self, repository: Repository) -> None:
        self._name = repository.name
        self.find = functools.cache(repository.find)
        self.config = self.read_json("config.json")
        if self.config.get("model_type") != "whisper":
            raise ModelError(f"{self._name}: this is not a Whisper model. Try openai/whisper-base.")

    def needed(self, file: str) -> Path:
        if path := self.find(file):
            return path
        raise self._lacks(file)

    def read_json(self, file: str) -> dict[str, Any]:
        return dict(json.loads(self.needed(file).read_text("utf-8-sig")))

    def weights(self, name: str) -> Floats:
        return np.asarray(self._reader(name), np.float32)

    @functools.cached_property
    def _reader(self) -> Callable[[str], Any]:
        path = self.find(_SINGLE, _SHARDED, _OLDER)
        if path is None:
            raise self._lacks(_SINGLE)
        if path.name == _SHARDED:
            shards = self.read_json(_SHARDED)["weight_map"]
            return lambda name: _read_tensor(self.needed(shards[name]), name)
        if path.name == _OLDER:
            tensors = import_extra("torch", "neural").load(path, "cpu", weights_only=True)
            return lambda name: tensors[name].float().numpy()
        return functools.partial(_read_tensor, path)

    def _lacks(self, file: str) -> ModelError:
        return ModelError(
            f"{self._name}: there is no {file}. Name a model as transformers saves it, "
            "such as openai/whisper-base."
        )


def _read_tensor(path: Path, name: str) -> Any:
    # Opened anew each time, or all that has been read would stay in memory.
    with safetensors.safe_open(path, framework="numpy") as tensors:
        return tensors.get_tensor(name)
