"""From a published checkpoint to the files that `encoder.py` runs."""

import hashlib
import json
import zlib
from collections.abc import Iterator

from tqdm import trange

from decoder.networks.whisper.checkpoint import Checkpoint
from decoder.networks.whisper.layers import TransformerGraph
from decoder.support.arrays import Floats


def converted_files(checkpoint: Checkpoint) -> Iterator[tuple[str, bytes]]:
    config = checkpoint.config
    digests = {}

    def weights(name: str) -> Floats:
        values = checkpoint.weights(name)
        digests[name] = hashlib.sha256(values.astype("<f4").tobytes()).hexdigest()
        return values

    graph = TransformerGraph(weights, config["encoder_attention_heads"], config["d_model"])
    content = _encoder(graph, config["encoder_layers"])
    yield "encoder.onnx", content
    facts = {
        "bands": config["num_mel_bins"],
        "layers": config["encoder_layers"],
        "digest": hashlib.sha256(json.dumps(digests, sort_keys=True).encode()).hexdigest(),
        "checksum": zlib.crc32(content),
    }
    yield "facts.json", json.dumps(facts).encode()


def _encoder(graph: TransformerGraph, layers: int) -> bytes:
    """It goes from mels [1, band, frame] of any length to the rows after each layer."""
    rows = _positioned(graph, _convolved(graph, graph.input("mels")))
    outputs = {}
    for index in trange(layers, desc="Converting", unit="layer", leave=False, disable=None):
        layer = f"model.encoder.layers.{index}"
        normal = graph.normalised(rows, f"{layer}.self_attn_layer_norm")
        projections = graph.projected(normal, f"{layer}.self_attn", "qkv")
        rows = graph.apply("Add", rows, graph.attention(f"{layer}.self_attn", *projections))
        rows = graph.apply("Add", rows, graph.feed_forward(rows, layer))
        outputs[f"layer{index + 1}"] = rows
    return graph.serialised(outputs)


def _convolved(graph: TransformerGraph, bands: str) -> str:
    for stride in (1, 2):
        name = f"model.encoder.conv{stride}"
        kernel, bias = graph.weights(f"{name}.weight"), graph.weights(f"{name}.bias")
        bands = graph.apply("Conv", bands, kernel, bias, pads=[1, 1], strides=[stride])
        bands = graph.apply("Gelu", bands)
    return graph.apply("Transpose", graph.apply("Squeeze", bands, [0]), perm=[1, 0])


def _positioned(graph: TransformerGraph, rows: str) -> str:
    """The table of positions is cut to fit, so that less than 30 s can be encoded."""
    table = graph.weights("model.encoder.embed_positions.weight")
    positions = graph.apply("Slice", table, [0], graph.apply("Shape", rows, end=1))
    return graph.apply("Add", rows, positions)
