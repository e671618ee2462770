"""Running a graph on one core."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import onnxruntime
from numpy.typing import NDArray

from decoder.support.arrays import Floats


class Session:
    """Threads may share it."""

    def __init__(self, graph: Path | bytes) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_cpu_mem_arena = False  # it would keep the most that any utterance needed
        options.log_severity_level = 4  # errors are raised, and need not be printed as well
        self._session = onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])
        self.outputs: list[str] = [each.name for each in self._session.get_outputs()]
        self.properties: dict[str, str] = self._session.get_modelmeta().custom_metadata_map

    def run(self, outputs: Sequence[str], inputs: Mapping[str, NDArray[Any]]) -> list[Floats]:
        return list(self._session.run(outputs, inputs))
