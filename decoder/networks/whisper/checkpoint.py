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
        if single := self.find("model.safetensors"):
            return functools.partial(_read_tensor, single)
        if self.find("model.safetensors.index.json"):
            shards = self.read_json("model.safetensors.index.json")["weight_map"]
            return lambda name: _read_tensor(self.needed(shards[name]), name)
        if older := self.find("pytorch_model.bin"):
            tensors = import_extra("torch", "neural").load(older, "cpu", weights_only=True)
            return lambda name: tensors[name].float().numpy()
        raise self._lacks("model.safetensors")

    def _lacks(self, file: str) -> ModelError:
        return ModelError(
            f"{self._name}: there is no {file}. Name a model as transformers saves it, "
            "such as openai/whisper-base."
        )


def _read_tensor(path: Path, name: str) -> Any:
    # Opened anew each time, or all that has been read would stay in memory.
    with safetensors.safe_open(path, framework="numpy") as tensors:
        return tensors.get_tensor(name)
