"""The layers that Whisper's encoder and decoder have in common, written into a graph."""

from collections.abc import Callable

import numpy as np

from decoder.networks.graph import Graph
from decoder.support.arrays import Floats


class TransformerGraph(Graph):
    """Rows are [position, value]. A `name` is that of a module in the checkpoint."""

    def __init__(self, weights: Callable[[str], Floats], heads: int, width: int) -> None:
        super().__init__("whisper")
        self.weights = weights
        self._heads, self._width = heads, width

    def normalised(self, rows: str, name: str) -> str:
        scale, bias = self.weights(f"{name}.weight"), self.weights(f"{name}.bias")
        return self.apply("LayerNormalization", rows, scale, bias)

    def projected(self, rows: str, name: str, kinds: str) -> list[str]:
        """Some of queries, keys and values ("qkv"), each as [head, position, value].

        They come from one product, so that the rows are rounded to integers only once.
        """
        matrices, biases = zip(*(self._projection(name, kind) for kind in kinds), strict=True)
        joined = self.linear(rows, np.concatenate(matrices), np.concatenate(biases))
        shape = [-1, len(kinds), self._heads, self._width // self._heads]
        parts = self.apply("Transpose", self.apply("Reshape", joined, shape), perm=[1, 2, 0, 3])
        return [self.apply("Gather", parts, np.int64(index)) for index in range(len(kinds))]

    def attention(self, name: str, queries: str, keys: str, values: str, mask: str = "") -> str:
        scores = self.apply("MatMul", queries, self.apply("Transpose", keys, perm=[0, 2, 1]))
        shares = self.apply("Softmax", self.apply("Add", scores, mask) if mask else scores)
        mixed = self.apply("Transpose", self.apply("MatMul", shares, values), perm=[1, 0, 2])
        return self._dense(self.apply("Reshape", mixed, [-1, self._width]), f"{name}.out_proj")

    def feed_forward(self, rows: str, layer: str) -> str:
        wide = self._dense(self.normalised(rows, f"{layer}.final_layer_norm"), f"{layer}.fc1")
        return self._dense(self.apply("Gelu", wide), f"{layer}.fc2")

    def _dense(self, rows: str, name: str) -> str:
        return self.linear(rows, self.weights(f"{name}.weight"), self.weights(f"{name}.bias"))

    def _projection(self, name: str, kind: str) -> tuple[Floats, Floats]:
        """The queries' weights take in the scale of the attention. Keys have no bias."""
        matrix = self.weights(f"{name}.{kind}_proj.weight")
        if kind == "k":
            return matrix, np.zeros(len(matrix), np.float32)
        scale = np.float32((self._width / self._heads) ** -0.5 if kind == "q" else 1)
        return scale * matrix, scale * self.weights(f"{name}.{kind}_proj.bias")
