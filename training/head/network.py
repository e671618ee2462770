"""The head in torch, and the same head as an ONNX graph."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from decoder.acoustics.neural.head import HeadFacts
from decoder.networks.graph import Graph
from decoder.support.arrays import Floats
from training.head.shards import EPSILON

_DROPOUT = 0.1
_NOISE_POOL = 1 << 23  # values
_LAST = np.iinfo(np.int64).max


class Network(nn.Module):
    """A linear layer, residual convolutions over time, and a linear layer to the outputs.

    The last output is the log odds that a word is being said. It parts a pause from a blank
    inside a word, which CTC by itself cannot.
    """

    def __init__(self, sample: Tensor, token_count: int, width: int, spans: Sequence[int]) -> None:
        """Each input is standardised by its values in the `sample` of [frame, layer, value]."""
        super().__init__()
        self.register_buffer("scale", 1 / sample.std(dim=0))
        self.register_buffer("shift", -sample.mean(dim=0) * self.scale)
        self.spans = spans
        self.entry = nn.Linear(sample[0].numel(), width)
        self.norms = nn.ModuleList(nn.LayerNorm(width, EPSILON) for _ in spans)
        self.convolutions = nn.ModuleList(nn.Linear(span * width, width) for span in spans)
        self.exit = nn.Linear(width, token_count + 1)
        # Drawing a number for each value would take a fifth of the time, so masks come from a pool.
        self._kept = (torch.rand(_NOISE_POOL) > _DROPOUT) / (1 - _DROPOUT)

    def forward(self, rows: Tensor, is_real: Tensor) -> tuple[Tensor, Tensor]:
        """Clips lie end to end, parted by frames that are not real."""
        inputs = torch.addcmul(self.shift, rows, self.scale).flatten(1)
        hidden = functional.relu(self.entry(self._dropped(inputs)))
        for span, norm, convolution in zip(self.spans, self.norms, self.convolutions, strict=True):
            normal = self._dropped(norm(hidden)) * is_real[:, None]
            padded = functional.pad(normal, (0, 0, span // 2, span // 2))
            windows = torch.cat([padded[each : each + len(hidden)] for each in range(span)], dim=1)
            hidden = hidden + functional.relu(convolution(windows))
        outputs = self.exit(self._dropped(hidden))
        return outputs[:, :-1].log_softmax(dim=1), outputs[:, -1]

    def _dropped(self, values: Tensor) -> Tensor:
        if not self.training:
            return values
        first = int(torch.randint(_NOISE_POOL - values.numel(), ()))
        return values * self._kept[first : first + values.numel()].view_as(values)


def exported(network: Network, facts: HeadFacts) -> bytes:
    graph = Graph("head")
    graph.describe(facts.as_properties())
    standardised = [
        _normalised(graph, graph.input(f"rows{index}"), scale, shift)
        for index, (scale, shift) in enumerate(zip(network.scale, network.shift, strict=True))
    ]
    inputs = graph.apply("Concat", *standardised, axis=1)
    hidden = graph.apply("Relu", _linear(graph, inputs, network.entry))
    blocks = zip(network.spans, network.norms, network.convolutions, strict=True)
    for span, norm, convolution in blocks:
        windows = _windows(graph, _normalised(graph, hidden, norm.weight, norm.bias), span)
        more = graph.apply("Relu", _linear(graph, windows, convolution))
        hidden = graph.apply("Add", hidden, more)
    # The last layer is small and its errors go straight into the scores, so it is not rounded.
    outputs = graph.apply("MatMul", hidden, _array(network.exit.weight).T)
    outputs = graph.apply("Add", outputs, _array(network.exit.bias))
    tokens = graph.apply("LogSoftmax", graph.apply("Slice", outputs, [0], [-1], [1]))
    speech = graph.apply("Gather", outputs, np.int64(-1), axis=1)
    return graph.serialised({"tokens": tokens, "speech": speech})


def _windows(graph: Graph, rows: str, span: int) -> str:
    """Each row beside its neighbours, so that a convolution is one product of integers."""
    padded = graph.apply("Pad", rows, [span // 2, 0, span // 2, 0])
    shifted = (
        graph.apply("Slice", padded, [first], [first + 1 - span or _LAST]) for first in range(span)
    )
    return graph.apply("Concat", *shifted, axis=1)


def _normalised(graph: Graph, rows: str, scale: Tensor, shift: Tensor) -> str:
    return graph.apply("LayerNormalization", rows, _array(scale), _array(shift), epsilon=EPSILON)


def _linear(graph: Graph, rows: str, layer: nn.Linear) -> str:
    return graph.linear(rows, _array(layer.weight), _array(layer.bias))


def _array(values: Tensor) -> Floats:
    return values.detach().numpy()
