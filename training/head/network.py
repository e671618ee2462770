"""The head in torch, and its export to the file that the decoder runs."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from decoder.acoustics.neural.head import HeadFacts
from decoder.acoustics.neural.weights import EPSILON, HeadWeights, LastLayer, Layer, Norm
from decoder.networks.graph import rounded
from decoder.support.arrays import Floats

_DROPOUT = 0.1
_NOISE_POOL = 1 << 23  # values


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
    norms = [
        *zip(network.scale, network.shift, strict=True),
        *((each.weight, each.bias) for each in network.norms),
    ]
    layers = [network.entry, *network.convolutions]
    weights = HeadWeights(
        facts=facts,
        norms=[Norm(_array(scale), _array(shift)) for scale, shift in norms],
        layers=[Layer(rounded(_array(each.weight)), _array(each.bias)) for each in layers],
        last=LastLayer(_array(network.exit.weight).T, _array(network.exit.bias)),
    )
    return weights.graph()


def _array(values: Tensor) -> Floats:
    return values.detach().numpy()
