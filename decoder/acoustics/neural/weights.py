"""A head as plain arrays, and the ONNX graph that runs them.

A head is a linear layer, residual convolutions over time, and a last linear layer. Its last
output is the log odds that a word is being said, and the others score the tokens.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnx
from attrs import frozen

from decoder.acoustics.neural.head import HeadFacts
from decoder.errors import ModelError
from decoder.networks.graph import Graph, Rounded
from decoder.support.arrays import Floats

EPSILON = 1e-5  # added to a variance
_LAST = np.iinfo(np.int64).max


class Norm(NamedTuple):
    """What follows the standardising of each row."""

    scale: Floats
    shift: Floats


class Layer(NamedTuple):
    matrix: Rounded
    bias: Floats


class LastLayer(NamedTuple):
    """It is small and its errors go straight into the scores, so it is not rounded."""

    matrix: Floats  # [value, output]
    bias: Floats


@frozen(eq=False, kw_only=True)
class HeadWeights:
    facts: HeadFacts
    norms: Sequence[Norm]  # one for each layer of the encoder, and then one for each convolution
    layers: Sequence[Layer]  # the first layer, and then the convolutions
    last: LastLayer
    # [value + 1, token], with its bias as the last row. A profile adds it to the tokens' scores.
    # It reads the head's first input, which has more of the voice left in it than any later rows.
    correction: Floats | None = None

    @classmethod
    def read(cls, path: Path, facts: HeadFacts) -> "HeadWeights":
        """It writes the graph of the head's file again, to be sure that nothing was missed."""
        graph = onnx.load(path, load_external_data=False).graph
        try:
            weights = _weights_in(graph, facts)
            if onnx.load_from_string(weights.graph()).graph == graph:
                return weights
        except (LookupError, TypeError, ValueError):
            pass
        raise ModelError(
            f"{path}: this head is not built as `python -m training.head` builds one, so it cannot "
            "adapt. Train it again, or choose another model."
        )

    @property
    def width(self) -> int:
        return len(self.last.matrix)

    @property
    def input_width(self) -> int:
        return len(self.norms[0].scale)

    def graph(self) -> bytes:
        """The content of a head's file."""
        graph = Graph("head")
        return graph.serialised(self._outputs(graph, self._inputs(graph)))

    def revealing_graph(self) -> bytes:
        """Each row of its `tokens` goes on with the row that a correction reads."""
        graph = Graph("head")
        inputs = self._inputs(graph)
        outputs = self._outputs(graph, inputs)
        tokens = graph.apply("Concat", outputs["tokens"], inputs[0], axis=1)
        return graph.serialised(outputs | {"tokens": tokens})

    def _inputs(self, graph: Graph) -> list[str]:
        graph.describe(self.facts.as_properties())
        norms = enumerate(self.norms[: len(self.facts.layers)])
        return [_normalised(graph, graph.input(f"rows{index}"), norm) for index, norm in norms]

    def _outputs(self, graph: Graph, inputs: Sequence[str]) -> dict[str, str]:
        outputs = _product(graph, self._hidden(graph, inputs), *self.last)
        scores = graph.apply("Slice", outputs, [0], [-1], [1])
        if self.correction is not None:
            more = _product(graph, inputs[0], self.correction[:-1], self.correction[-1])
            scores = graph.apply("Add", scores, more)
        return {
            "tokens": graph.apply("LogSoftmax", scores),
            "speech": graph.apply("Gather", outputs, np.int64(-1), axis=1),
        }

    def _hidden(self, graph: Graph, inputs: Sequence[str]) -> str:
        joined = graph.apply("Concat", *inputs, axis=1)
        hidden = graph.apply("Relu", graph.rounded_linear(joined, *self.layers[0]))
        for norm, layer in zip(self.norms[len(inputs) :], self.layers[1:], strict=True):
            span = len(layer.matrix.whole) // self.width
            windows = _windows(graph, _normalised(graph, hidden, norm), span)
            more = graph.apply("Relu", graph.rounded_linear(windows, *layer))
            hidden = graph.apply("Add", hidden, more)
        return hidden


def _weights_in(graph: onnx.GraphProto, facts: HeadFacts) -> HeadWeights:
    own = (each for each in graph.initializer if not each.external_data)
    constants = {each.name: onnx.numpy_helper.to_array(each) for each in own}

    def constants_of(operator: str) -> list[list[Floats]]:
        nodes = (node for node in graph.node if node.op_type == operator)
        found = ([constants[name] for name in node.input if name in constants] for node in nodes)
        return [each for each in found if each]

    *biases, (last_bias,) = constants_of("Add")
    products = zip(constants_of("DynamicQuantizeMatMul"), biases, strict=True)
    return HeadWeights(
        facts=facts,
        norms=[Norm(*each) for each in constants_of("LayerNormalization")],
        layers=[Layer(Rounded._make(matrix), bias) for matrix, (bias,) in products],
        last=LastLayer(constants_of("MatMul")[0][0], last_bias),
    )


def _product(graph: Graph, rows: str, matrix: Floats, bias: Floats) -> str:
    return graph.apply("Add", graph.apply("MatMul", rows, matrix), bias)


def _windows(graph: Graph, rows: str, span: int) -> str:
    """Each row beside its neighbours, so that a convolution is one product of integers."""
    padded = graph.apply("Pad", rows, [span // 2, 0, span // 2, 0])
    shifted = (
        graph.apply("Slice", padded, [first], [first + 1 - span or _LAST]) for first in range(span)
    )
    return graph.apply("Concat", *shifted, axis=1)


def _normalised(graph: Graph, rows: str, norm: Norm) -> str:
    return graph.apply("LayerNormalization", rows, *norm, epsilon=EPSILON)
