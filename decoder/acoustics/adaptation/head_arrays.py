"""A head's weights as the named arrays of a profile. All that is read is checked."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.adaptation.archive import FORMAT, text_in
from decoder.acoustics.neural.head import BLANK, HeadFacts
from decoder.acoustics.neural.weights import HeadWeights, LastLayer, Layer, Norm
from decoder.networks.graph import Rounded
from decoder.support.archives import Arrays
from decoder.support.arrays import Floats

# Each lies far beyond any real head.
_LARGEST_VALUE = 1e4
_MOST_LAYERS = 32
_MOST_TOKENS = 200  # The table of their contexts grows with the cube.
_LONGEST_SPAN = 63  # frames of one convolution


def arrays_of(weights: HeadWeights) -> dict[str, Any]:
    facts = weights.facts
    arrays: dict[str, Any] = {
        "encoder": facts.encoder,
        "encoder_digest": facts.digest,
        "encoder_layers": facts.layers,
        "tokens": facts.tokens,
        "training_languages": np.array(list(facts.languages), str),
        "training_minutes": np.array(list(facts.languages.values()), float),
        "last_matrix": weights.last.matrix,
        "last_bias": weights.last.bias,
        "correction": weights.correction,
    }
    for index, norm in enumerate(weights.norms):
        arrays |= {f"scale_{index}": norm.scale, f"shift_{index}": norm.shift}
    for index, ((whole, steps), bias) in enumerate(weights.layers):
        arrays |= {f"matrix_{index}": whole, f"steps_{index}": steps, f"bias_{index}": bias}
    return arrays


def weights_in(arrays: Arrays) -> HeadWeights:
    facts = _facts_in(arrays)
    layer_count = sum(name.startswith("matrix_") for name in arrays)
    if not (0 < layer_count <= _MOST_LAYERS and 0 < len(facts.layers) <= _MOST_LAYERS):
        raise FORMAT.damaged("its head has no layers, or too many")
    norm_count = len(facts.layers) + layer_count - 1
    weights = HeadWeights(
        facts=facts,
        norms=[_norm_in(arrays, index) for index in range(norm_count)],
        layers=[_layer_in(arrays, index) for index in range(layer_count)],
        last=LastLayer(_floats(arrays, "last_matrix", axes=2), _floats(arrays, "last_bias")),
        correction=_floats(arrays, "correction", axes=2),
    )
    if not _fit_together(weights):
        raise FORMAT.damaged("the parts of its head do not fit together")
    return weights


def _facts_in(arrays: Arrays) -> HeadFacts:
    def listed(name: str, kind: str) -> list[Any]:
        array = FORMAT.array(arrays, name, kind=kind, axes=1)
        if len(array) > _MOST_TOKENS:
            raise FORMAT.damaged(f'the array "{name}" is too long')
        return list(array.tolist())

    languages, minutes = listed("training_languages", "U"), listed("training_minutes", "f")
    return HeadFacts(
        encoder=text_in(arrays, "encoder"),
        digest=text_in(arrays, "encoder_digest"),
        layers=listed("encoder_layers", "i"),
        tokens=listed("tokens", "U"),
        languages=dict(zip(languages, minutes, strict=False)),
    )


def _norm_in(arrays: Arrays, index: int) -> Norm:
    return Norm(_floats(arrays, f"scale_{index}"), _floats(arrays, f"shift_{index}"))


def _layer_in(arrays: Arrays, index: int) -> Layer:
    whole = FORMAT.array(arrays, f"matrix_{index}", kind="i", axes=2).astype(np.int8)
    matrix = Rounded(whole, _floats(arrays, f"steps_{index}"))
    return Layer(matrix, _floats(arrays, f"bias_{index}"))


def _floats(arrays: Arrays, name: str, axes: int = 1) -> Floats:
    values: NDArray[Any] = FORMAT.array(arrays, name, kind="f", axes=axes)
    if not np.all(np.abs(values) <= _LARGEST_VALUE):
        raise FORMAT.damaged("a number in it is out of range")
    return values.astype(np.float32)


def _fit_together(weights: HeadWeights) -> bool:
    """The widths of the inputs are left to ONNX Runtime, which checks them against the encoder."""
    width, tokens = weights.width, weights.facts.tokens
    heights = [len(layer.matrix.whole) for layer in weights.layers[1:]]
    return (
        width > 0
        and BLANK in tokens
        and weights.last.matrix.shape[1:] == weights.last.bias.shape == (len(tokens) + 1,)
        and weights.correction is not None
        and weights.correction.shape == (weights.input_width + 1, len(tokens))
        and all(0 < height <= _LONGEST_SPAN * width for height in heights)
        and all(
            whole.shape[1:] == steps.shape == bias.shape == (width,)
            for (whole, steps), bias in weights.layers
        )
    )
