"""Writing an ONNX graph. A value is known by its name."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper

from decoder.support.arrays import Floats

_RUNTIME_DOMAIN = "com.microsoft"  # ONNX Runtime's own operators
_OPERATOR_SETS = {"": 20, _RUNTIME_DOMAIN: 1}
_FILE_VERSION = 9
_ROWS_AT_ONCE = 1024  # to save memory
_LARGEST_WEIGHT = 63  # seven bits; with eight, sums of two products overflow on AVX2


class Rounded(NamedTuple):
    """A matrix in 8-bit integers."""

    whole: NDArray[np.int8]  # [input, output]
    steps: Floats  # [output]: what one step is worth


class Graph:
    def __init__(self, name: str) -> None:
        imports = [helper.make_opsetid(*each) for each in _OPERATOR_SETS.items()]
        graph = helper.make_graph([], name, [], [])
        self._model = helper.make_model(graph, opset_imports=imports, ir_version=_FILE_VERSION)
        self._graph = self._model.graph

    def input(self, name: str, kind: int = TensorProto.FLOAT) -> str:
        self._graph.input.append(helper.make_tensor_value_info(name, kind, None))
        return name

    def serialised(self, outputs: Mapping[str, str]) -> bytes:
        for name, value in outputs.items():
            self._graph.node.append(helper.make_node("Identity", [value], [name]))
            self._graph.output.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, None))
        return bytes(self._model.SerializeToString())

    def apply(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """An input is a value's name or a constant."""
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        output = f"{operator}{len(self._graph.node)}"
        self._graph.node.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def linear(self, rows: str, matrix: Floats, bias: Floats | None = None) -> str:
        """It computes in 8-bit integers, with a `matrix` of [output, input]."""
        return self.rounded_linear(rows, rounded(matrix), bias)

    def rounded_linear(self, rows: str, matrix: Rounded, bias: Floats | None) -> str:
        """Each row has its own scale, so that a loud one blurs no other. One scale for all would
        save 7% of the time, and double the error of rounding.
        """
        peaks = self.apply("ReduceMax", self.apply("Abs", rows), [-1])
        peaks = self.apply("Max", peaks, np.float32(1e-9))
        level = self.apply("Div", rows, peaks)
        product = self.apply("DynamicQuantizeMatMul", level, *matrix, domain=_RUNTIME_DOMAIN)
        product = self.apply("Mul", product, peaks)
        return product if bias is None else self.apply("Add", product, bias)

    def describe(self, properties: Mapping[str, str]) -> None:
        """A session gives them back as its metadata."""
        helper.set_model_props(self._model, dict(properties))

    def _constant(self, value: Any) -> str:
        name = f"constant{len(self._graph.initializer)}"
        self._graph.initializer.append(numpy_helper.from_array(np.asarray(value), name))
        return name


def rounded(matrix: Floats) -> Rounded:
    """It takes a matrix of [output, input]."""
    steps = np.maximum(matrix.max(axis=1), -matrix.min(axis=1)).clip(1e-9) / _LARGEST_WEIGHT
    whole = np.empty(matrix.shape[::-1], np.int8)
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        whole[:, part] = np.rint(matrix[part] / steps[part, None]).T
    return Rounded(whole, steps)
