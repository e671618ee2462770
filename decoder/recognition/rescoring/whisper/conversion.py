"""From a published checkpoint to the files that `network.py` runs."""

import io
import json
from collections.abc import Callable, Iterator

import numpy as np
from onnx import TensorProto
from tqdm import tqdm

from decoder.recognition.rescoring.whisper.checkpoint import Checkpoint
from decoder.recognition.rescoring.whisper.graph import Graph
from decoder.recognition.rescoring.whisper.tokens import token_classes

_EMBEDDINGS = "model.decoder.embed_tokens"
_SIZES = ("num_mel_bins", "d_model", "decoder_layers", "decoder_attention_heads", "vocab_size")


def converted_files(checkpoint: Checkpoint) -> Iterator[tuple[str, bytes]]:
    """Names and contents, one at a time to save memory."""
    config, tokenizer = checkpoint.config, checkpoint.tokenizer()
    yield "sizes.json", json.dumps({name: config[name] for name in _SIZES}).encode()
    yield "tokenizer.json", tokenizer.to_str().encode()
    yield "classes.npy", _saved(token_classes(tokenizer, config["vocab_size"]))
    yield "embeddings.npy", _saved(checkpoint.weights(f"{_EMBEDDINGS}.weight").astype(np.float16))
    yield "positions.npy", _saved(checkpoint.weights("model.decoder.embed_positions.weight"))
    layers = config["encoder_layers"] + config["decoder_layers"]
    with tqdm(total=layers, desc="Converting", unit="layer", leave=False, disable=None) as progress:
        yield "encoder.onnx", _encoder(checkpoint, progress.update)
        yield "decoder.onnx", _decoder(checkpoint, progress.update)


def _encoder(checkpoint: Checkpoint, count_layer: Callable[[], object]) -> bytes:
    """From mels [1, band, frame] of any length to what each layer of the decoder attends to."""
    config = checkpoint.config
    graph = Graph(checkpoint.weights, config["encoder_attention_heads"], config["d_model"])
    rows = _positioned(graph, _convolved(graph, graph.input("mels")))
    for index in range(config["encoder_layers"]):
        layer = f"model.encoder.layers.{index}"
        normal = graph.normalised(rows, f"{layer}.self_attn_layer_norm")
        memory = graph.keys_and_values(normal, f"{layer}.self_attn")
        rows = graph.apply("Add", rows, graph.attention(normal, f"{layer}.self_attn", *memory))
        rows = graph.apply("Add", rows, graph.feed_forward(rows, layer))
        count_layer()

    rows = graph.normalised(rows, "model.encoder.layer_norm")
    outputs: dict[str, str] = {}
    for index in range(config["decoder_layers"]):
        keys, values = graph.keys_and_values(rows, f"model.decoder.layers.{index}.encoder_attn")
        outputs |= {f"audio_keys{index}": keys, f"audio_values{index}": values}
    return graph.serialised(outputs)


def _convolved(graph: Graph, bands: str) -> str:
    for stride in (1, 2):
        name = f"model.encoder.conv{stride}"
        kernel, bias = graph.weights(f"{name}.weight"), graph.weights(f"{name}.bias")
        bands = graph.apply("Conv", bands, kernel, bias, pads=[1, 1], strides=[stride])
        bands = graph.apply("Gelu", bands)
    return graph.apply("Transpose", graph.apply("Squeeze", bands, [0]), perm=[1, 0])


def _positioned(graph: Graph, rows: str) -> str:
    """The table of positions is cut to fit, so that less than 30 s can be encoded."""
    table = graph.weights("model.encoder.embed_positions.weight")
    positions = graph.apply("Slice", table, [0], graph.apply("Shape", rows, end=1))
    return graph.apply("Add", rows, positions)


def _decoder(checkpoint: Checkpoint, count_layer: Callable[[], object]) -> bytes:
    """Adds some tokens to those so far, and says what may follow the `wanted` ones."""
    config = checkpoint.config
    graph = Graph(checkpoint.weights, config["decoder_attention_heads"], config["d_model"])
    rows, mask = graph.input("embedded"), graph.input("mask")
    outputs: dict[str, str] = {}
    for index in range(config["decoder_layers"]):
        layer = f"model.decoder.layers.{index}"
        normal = graph.normalised(rows, f"{layer}.self_attn_layer_norm")
        added = graph.keys_and_values(normal, f"{layer}.self_attn")
        keys, values = (
            graph.apply("Concat", graph.input(f"{kind}{index}"), more, axis=1)
            for kind, more in zip(("keys", "values"), added, strict=True)
        )
        outputs |= {f"all_keys{index}": keys, f"all_values{index}": values}
        of_text = graph.attention(normal, f"{layer}.self_attn", keys, values, mask)
        rows = graph.apply("Add", rows, of_text)

        normal = graph.normalised(rows, f"{layer}.encoder_attn_layer_norm")
        audio = graph.input(f"audio_keys{index}"), graph.input(f"audio_values{index}")
        rows = graph.apply("Add", rows, graph.attention(normal, f"{layer}.encoder_attn", *audio))
        rows = graph.apply("Add", rows, graph.feed_forward(rows, layer))
        count_layer()

    rows = graph.apply("Gather", rows, graph.input("wanted", TensorProto.INT64))
    rows = graph.normalised(rows, "model.decoder.layer_norm")
    logits = graph.linear(rows, _EMBEDDINGS, has_bias=False)
    return graph.serialised({"probabilities": graph.apply("Softmax", logits), **outputs})


def _saved(array: np.ndarray) -> bytes:
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()
