"""From a published checkpoint to the files that `transcriber.py` runs."""

import io
from collections.abc import Iterator

import numpy as np
from onnx import TensorProto
from tokenizers import Tokenizer, decoders, models, pre_tokenizers
from tqdm import trange

from decoder.networks.checksums import with_checksums
from decoder.networks.whisper.checkpoint import Checkpoint
from decoder.networks.whisper.layers import TransformerGraph
from decoder.networks.whisper.tokens import token_classes

_EMBEDDINGS = "model.decoder.embed_tokens.weight"


def converted_files(checkpoint: Checkpoint) -> Iterator[tuple[str, bytes]]:
    return with_checksums(_files(checkpoint))


def _files(checkpoint: Checkpoint) -> Iterator[tuple[str, bytes]]:
    """Names and contents, one at a time to save memory."""
    tokenizer, token_count = _tokenizer(checkpoint), checkpoint.config["vocab_size"]
    yield "tokenizer.json", tokenizer.to_str().encode()
    yield "classes.npy", _saved(token_classes(tokenizer, token_count))
    yield "embeddings.npy", _saved(checkpoint.weights(_EMBEDDINGS).astype(np.float16))
    yield "positions.npy", _saved(checkpoint.weights("model.decoder.embed_positions.weight"))
    yield "memory.onnx", _memory(checkpoint)
    yield "decoder.onnx", _decoder(checkpoint)


def _tokenizer(checkpoint: Checkpoint) -> Tokenizer:
    found = checkpoint.find("tokenizer.json", "vocab.json")
    if found and found.name == "tokenizer.json":
        return Tokenizer.from_file(str(found))
    pieces = (str(checkpoint.needed(name)) for name in ("vocab.json", "merges.txt"))
    tokenizer = Tokenizer(models.BPE.from_file(*pieces))
    tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    tokenizer.decoder = decoders.ByteLevel()
    added = checkpoint.read_json("added_tokens.json")
    tokenizer.add_special_tokens(sorted(added, key=added.__getitem__))
    return tokenizer


def _memory(checkpoint: Checkpoint) -> bytes:
    """It goes from the encoder's last rows to what each layer of the decoder attends to."""
    graph = _new_graph(checkpoint)
    rows = graph.normalised(graph.input("encoded"), "model.encoder.layer_norm")
    outputs: dict[str, str] = {}
    for index in range(checkpoint.config["decoder_layers"]):
        keys, values = graph.projected(rows, f"model.decoder.layers.{index}.encoder_attn", "kv")
        outputs |= {f"audio_keys{index}": keys, f"audio_values{index}": values}
    return graph.serialised(outputs)


def _decoder(checkpoint: Checkpoint) -> bytes:
    """Adds some tokens to those so far, and says what may follow the `wanted` ones."""
    graph, layers = _new_graph(checkpoint), checkpoint.config["decoder_layers"]
    rows, mask = graph.input("embedded"), graph.input("mask")
    outputs: dict[str, str] = {}
    for index in trange(layers, desc="Converting", unit="layer", leave=False, disable=None):
        layer = f"model.decoder.layers.{index}"
        normal = graph.normalised(rows, f"{layer}.self_attn_layer_norm")
        queries, keys, values = graph.projected(normal, f"{layer}.self_attn", "qkv")
        keys = graph.apply("Concat", graph.input(f"keys{index}"), keys, axis=1)
        values = graph.apply("Concat", graph.input(f"values{index}"), values, axis=1)
        outputs |= {f"all_keys{index}": keys, f"all_values{index}": values}
        of_text = graph.attention(f"{layer}.self_attn", queries, keys, values, mask)
        rows = graph.apply("Add", rows, of_text)

        normal = graph.normalised(rows, f"{layer}.encoder_attn_layer_norm")
        (queries,) = graph.projected(normal, f"{layer}.encoder_attn", "q")
        audio = graph.input(f"audio_keys{index}"), graph.input(f"audio_values{index}")
        rows = graph.apply("Add", rows, graph.attention(f"{layer}.encoder_attn", queries, *audio))
        rows = graph.apply("Add", rows, graph.feed_forward(rows, layer))

    rows = graph.apply("Gather", rows, graph.input("wanted", TensorProto.INT64))
    rows = graph.normalised(rows, "model.decoder.layer_norm")
    logits = graph.linear(rows, checkpoint.weights(_EMBEDDINGS))
    return graph.serialised({"probabilities": graph.apply("Softmax", logits), **outputs})


def _new_graph(checkpoint: Checkpoint) -> TransformerGraph:
    heads, width = checkpoint.config["decoder_attention_heads"], checkpoint.config["d_model"]
    return TransformerGraph(checkpoint.weights, heads, width)


def _saved(array: np.ndarray) -> bytes:
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()
