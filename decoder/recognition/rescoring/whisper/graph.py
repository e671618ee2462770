"""Writing an ONNX graph of transformer layers. A value is known by its name."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper

from decoder.support.arrays import Floats

_RUNTIME_DOMAIN = "com.microsoft"  # ONNX Runtime's own operators
_OPERATOR_SETS = {"": 20, _RUNTIME_DOMAIN: 1}
_FILE_VERSION = 9
_ROWS_AT_ONCE = 1024  # to save memory
_LARGEST_WEIGHT = 63  # seven bits; with eight, sums of two products overflow on AVX2


class Graph:
    def __init__(self, weights: Callable[[str], Floats], heads: int, width: int) -> None:
        self.weights = weights
        self._heads, self._width = heads, width
        imports = [helper.make_opsetid(*each) for each in _OPERATOR_SETS.items()]
        graph = helper.make_graph([], "whisper", [], [])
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

    def normalised(self, rows: str, name: str) -> str:
        scale, bias = self.weights(f"{name}.weight"), self.weights(f"{name}.bias")
        return self.apply("LayerNormalization", rows, scale, bias)

    def linear(self, rows: str, name: str, has_bias: bool = True) -> str:
        """In 8-bit integers. Each row has its own scale, so that a loud one blurs no other."""
        matrix, steps = _quantised(self.weights(f"{name}.weight"))
        peaks = self.apply("ReduceMax", self.apply("Abs", rows), [-1])
        peaks = self.apply("Max", peaks, np.float32(1e-9))
        level = self.apply("Div", rows, peaks)
        product = self.apply("DynamicQuantizeMatMul", level, matrix, steps, domain=_RUNTIME_DOMAIN)
        product = self.apply("Mul", product, peaks)
        return self.apply("Add", product, self.weights(f"{name}.bias")) if has_bias else product

    def keys_and_values(self, rows: str, name: str) -> tuple[str, str]:
        """Each is [head, position, value]."""
        keys = self.linear(rows, f"{name}.k_proj", has_bias=False)
        return self._by_head(keys), self._by_head(self.linear(rows, f"{name}.v_proj"))

    def attention(self, rows: str, name: str, keys: str, values: str, mask: str = "") -> str:
        scale = np.float32((self._width / self._heads) ** -0.5)
        queries = self._by_head(self.apply("Mul", self.linear(rows, f"{name}.q_proj"), scale))
        scores = self.apply("MatMul", queries, self.apply("Transpose", keys, perm=[0, 2, 1]))
        shares = self.apply("Softmax", self.apply("Add", scores, mask) if mask else scores)
        mixed = self.apply("Transpose", self.apply("MatMul", shares, values), perm=[1, 0, 2])
        return self.linear(self.apply("Reshape", mixed, [-1, self._width]), f"{name}.out_proj")

    def feed_forward(self, rows: str, layer: str) -> str:
        wide = self.linear(self.normalised(rows, f"{layer}.final_layer_norm"), f"{layer}.fc1")
        return self.linear(self.apply("Gelu", wide), f"{layer}.fc2")

    def _by_head(self, rows: str) -> str:
        parted = self.apply("Reshape", rows, [-1, self._heads, self._width // self._heads])
        return self.apply("Transpose", parted, perm=[1, 0, 2])

    def _constant(self, value: Any) -> str:
        name = f"constant{len(self._graph.initializer)}"
        self._graph.initializer.append(numpy_helper.from_array(np.asarray(value), name))
        return name


def _quantised(matrix: Floats) -> tuple[NDArray[np.int8], Floats]:
    """From [output, input] to [input, output], and what one step of each output is worth."""
    steps = np.maximum(matrix.max(axis=1), -matrix.min(axis=1)).clip(1e-9) / _LARGEST_WEIGHT
    whole = np.empty(matrix.shape[::-1], np.int8)
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        whole[:, part] = np.rint(matrix[part] / steps[part, None]).T
    return whole, steps
