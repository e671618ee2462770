"""Whisper's decoder over a tree of token sequences.

Candidates share most of their tokens. So each distinct prefix is one node that is computed once,
and attends only to its ancestors.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from decoder.acoustics.pretrained import load_network, load_pretrained
from decoder.errors import ModelError
from decoder.support.arrays import Floats
from decoder.support.extras import import_extra

Tokens = tuple[int, ...]

LONGEST_SECONDS = 30  # that Whisper can hear
_LONGEST_PROMPT = 64  # tokens


class Whisper:
    def __init__(self, name: str) -> None:
        if load_pretrained("AutoConfig", name).model_type != "whisper":
            raise ModelError(f"{name}: this is not a Whisper model. Try openai/whisper-base.")
        self._network = load_network("WhisperForConditionalGeneration", name)
        self._extractor = load_pretrained("AutoFeatureExtractor", name)
        self._tokenizer = load_pretrained("AutoTokenizer", name)
        self.sample_rate: int = self._extractor.sampling_rate
        self.end: int = self._tokenizer.eos_token_id
        self.longest: int = self._network.config.max_target_positions - 2 * _LONGEST_PROMPT
        self.tokens_of = functools.lru_cache(maxsize=1 << 16)(self._tokens_of)

    def hear(self, samples: Floats, prompt: str) -> "TextDecoder":
        """Encode a recording. The `prompt` shows the language, and how words are to be written."""
        torch = import_extra("torch", "neural")
        inputs = self._extractor(samples, sampling_rate=self.sample_rate, return_tensors="pt")
        with torch.inference_mode():
            encoded = self._network.model.encoder(inputs.input_features.to(self._network.dtype))
            hearing = TextDecoder(self._network, encoded.last_hidden_state[0])
        before = (self._special("startofprev"), *self.tokens_of(prompt)[-_LONGEST_PROMPT:])
        opening = (*before, self._special("startoftranscript"))
        if languages := getattr(self._network.generation_config, "lang_to_id", None):
            likeliest = hearing.next_scores([opening])[0, list(languages.values())].argmax()
            opening += (list(languages.values())[likeliest], self._special("transcribe"))
        hearing.opening = (*opening, self._special("notimestamps"))
        return hearing

    def _tokens_of(self, text: str) -> Tokens:
        return tuple(self._tokenizer.encode(f" {text}", add_special_tokens=False))

    def _special(self, name: str) -> int:
        return int(self._tokenizer.convert_tokens_to_ids(f"<|{name}|>"))


class TextDecoder:
    """The decoder's state for one recording."""

    def __init__(self, network: Any, audio: Any) -> None:
        self.opening: Tokens = ()  # stands before every prefix
        self._torch = import_extra("torch", "neural")
        self._network = network
        self._decoder = network.model.decoder
        self._audio = [
            _keys_and_values(layer.encoder_attn, audio) for layer in self._decoder.layers
        ]
        self._text = [[part[:, :0] for part in pair] for pair in self._audio]
        self._nodes: dict[Tokens, int] = {}
        self._outputs = audio[:0]  # [node, value]

    def next_scores(self, prefixes: Sequence[Tokens]) -> Floats:
        """Log probabilities [prefix, token] of what follows each prefix."""
        paths = [self.opening + prefix for prefix in prefixes]
        heads = (path[:end] for path in paths for end in range(1, len(path) + 1))
        new = [head for head in dict.fromkeys(heads) if head not in self._nodes]
        with self._torch.inference_mode():
            if new:
                self._add(new)
            logits = self._network.proj_out(self._outputs[[self._nodes[path] for path in paths]])
            return np.asarray(logits.float().log_softmax(dim=-1))

    def _add(self, paths: list[Tokens]) -> None:
        torch, decoder = self._torch, self._decoder
        for path in paths:
            self._nodes[path] = len(self._nodes)
        is_ancestor = torch.zeros(len(paths), len(self._nodes), dtype=torch.bool)
        for row, path in enumerate(paths):
            is_ancestor[row, [self._nodes[path[:end]] for end in range(1, len(path) + 1)]] = True

        hidden = decoder.embed_tokens.weight[[path[-1] for path in paths]]
        hidden = hidden + decoder.embed_positions.weight[[len(path) - 1 for path in paths]]
        for layer, text, audio in zip(decoder.layers, self._text, self._audio, strict=True):
            normed = layer.self_attn_layer_norm(hidden)
            added = _keys_and_values(layer.self_attn, normed)
            text[:] = [torch.cat(pair, dim=1) for pair in zip(text, added, strict=True)]
            hidden = hidden + self._attend(layer.self_attn, normed, text, is_ancestor)
            normed = layer.encoder_attn_layer_norm(hidden)
            hidden = hidden + self._attend(layer.encoder_attn, normed, audio, None)
            hidden = hidden + layer.fc2(
                layer.activation_fn(layer.fc1(layer.final_layer_norm(hidden)))
            )
        self._outputs = torch.cat([self._outputs, decoder.layer_norm(hidden)])

    def _attend(self, attention: Any, hidden: Any, memory: list[Any], mask: Any) -> Any:
        queries = _by_head(attention, attention.q_proj(hidden))
        keys, values = memory
        mixed = self._torch.nn.functional.scaled_dot_product_attention(
            queries[None], keys[None], values[None], attn_mask=mask
        )
        return attention.out_proj(mixed[0].transpose(0, 1).flatten(1))


def _keys_and_values(attention: Any, hidden: Any) -> list[Any]:
    return [
        _by_head(attention, project(hidden)) for project in (attention.k_proj, attention.v_proj)
    ]


def _by_head(attention: Any, values: Any) -> Any:
    """[position, value] to [head, position, value of that head]."""
    return values.unflatten(1, (attention.num_heads, -1)).transpose(0, 1).contiguous()


@functools.cache
def load_whisper(name: str) -> Whisper:
    return Whisper(name)
