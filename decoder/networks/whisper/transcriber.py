"""Running a converted Whisper's decoder over a tree of token sequences.

Candidates share most of their tokens. So each distinct prefix is one node that is computed once,
and attends only to its ancestors.
"""

import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from tokenizers import Tokenizer

from decoder.languages.codes import base_code
from decoder.networks.sequence import NextTokenScores, Tokens
from decoder.networks.sessions import Session
from decoder.networks.whisper.encoder import Encoder
from decoder.networks.whisper.mels import SAMPLE_RATE
from decoder.networks.whisper.tokens import Folding, special_token
from decoder.support.arrays import Floats

_PADDING_SECONDS = 2.5
_LONGEST_PROMPT = 48  # tokens
_LEAST_MULTILINGUAL_VOCABULARY = 51_865
_TOKENS_A_SECOND = 8  # more than the fastest speech needs
_SPARE_TOKENS = 4


class Whisper:
    """Threads may share it."""

    sample_rate = SAMPLE_RATE
    longest_seconds = 30.0

    def __init__(self, encoder: Encoder, folder: Path) -> None:
        self.decoder = Session(folder / "decoder.onnx")
        self._encoder = encoder
        self._memory = Session(folder / "memory.onnx")
        self._embeddings = np.load(folder / "embeddings.npy", mmap_mode="r")
        self._positions = np.load(folder / "positions.npy")
        self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        self._tokenizer.encode_special_tokens = True  # a grammar's word is only ever text
        marks = [self._tokenizer.encode(mark, add_special_tokens=False).ids[0] for mark in ",.?!"]
        self.folding = Folding(np.load(folder / "classes.npy"), marks)
        self._special = functools.partial(special_token, self._tokenizer)
        self.end = self._special("endoftext")
        self.tokens_of = functools.lru_cache(maxsize=1 << 16)(self._tokens_of)

    def encode(self, samples: Floats, prompt: str, language: str | None) -> "TokenTree":
        """The `prompt` shows how words are to be written."""
        tree = TokenTree(self, self._encode(samples))
        before = (self._special("startofprev"), *self.tokens_of(prompt)[-_LONGEST_PROMPT:])
        opening = (*before, self._special("startoftranscript"))
        if len(self._embeddings) >= _LEAST_MULTILINGUAL_VOCABULARY:
            spoken = self._language_token(language) or self._detect_language(tree, opening)
            opening += (spoken, self._special("transcribe"))
        tree.opening = (*opening, self._special("notimestamps"))
        tree.prompt_length = len(before)
        by_length = round(_TOKENS_A_SECOND * len(samples) / SAMPLE_RATE) + _SPARE_TOKENS
        tree.longest = min(by_length, len(self._positions) - len(tree.opening))
        return tree

    def text_of(self, tokens: Tokens) -> str:
        return str(self._tokenizer.decode(tokens))

    def embed(self, paths: Sequence[Tokens]) -> Floats:
        """The last token of each."""
        positions = self._positions[[len(path) - 1 for path in paths]]
        return np.asarray(self._embeddings[[path[-1] for path in paths]] + positions)

    def _encode(self, samples: Floats) -> dict[str, Floats]:
        longest = round(self.longest_seconds * SAMPLE_RATE)
        padding = min(round(_PADDING_SECONDS * SAMPLE_RATE), longest - len(samples))
        (rows,) = self._encoder.encode(samples, padding, layers=[self._encoder.layer_count])
        names = self._memory.outputs
        return dict(zip(names, self._memory.run(names, {"encoded": rows}), strict=True))

    def _language_token(self, language: str | None) -> int | None:
        """None also for a language that Whisper does not know."""
        return self._tokenizer.token_to_id(f"<|{base_code(language)}|>") if language else None

    def _detect_language(self, tree: "TokenTree", opening: Tokens) -> int:
        first, after = self._special("en"), self._special("translate")
        (outlook,) = tree.next_token_scores([opening])
        return first + int(outlook.scores[first:after].argmax())

    def _tokens_of(self, text: str) -> Tokens:
        return tuple(self._tokenizer.encode(f" {text}", add_special_tokens=False).ids)


class TokenTree:
    """The decoder's state for one recording."""

    def __init__(self, whisper: Whisper, audio: dict[str, Floats]) -> None:
        self.opening: Tokens = ()  # stands before every prefix
        self.prompt_length = 0  # of the opening
        self.longest = 0
        self.end, self.tokens_of, self.text_of = whisper.end, whisper.tokens_of, whisper.text_of
        self._whisper = whisper
        self._audio = audio
        self._text = {name.removeprefix("audio_"): part[:, :0] for name, part in audio.items()}
        self._lines: dict[Tokens, list[int]] = {(): []}  # each node's ancestors, and then itself
        self._outlooks: dict[Tokens, NextTokenScores] = {}

    def next_token_scores(self, prefixes: Sequence[Tokens]) -> list[NextTokenScores]:
        paths = [self.opening + prefix for prefix in prefixes]
        heads = (path[:end] for path in paths for end in range(1, len(path) + 1))
        if new := [head for head in dict.fromkeys(heads) if head not in self._lines]:
            shortest = len(self.opening) or len(paths[0])
            self._add(new, wanted=[row for row, path in enumerate(new) if len(path) >= shortest])
        return [self._outlooks[path] for path in paths]

    def without_prompt(self) -> "TokenTree":
        tree = TokenTree(self._whisper, self._audio)
        tree.opening, tree.longest = self.opening[self.prompt_length :], self.longest
        return tree

    def _add(self, paths: list[Tokens], wanted: list[int]) -> None:
        first = len(self._lines) - 1
        mask = np.full((len(paths), first + len(paths)), -np.inf, np.float32)
        for row, path in enumerate(paths):
            self._lines[path] = [*self._lines[path[:-1]], first + row]
            mask[row, self._lines[path]] = 0.0

        inputs = {"embedded": self._whisper.embed(paths), "mask": mask, "wanted": np.array(wanted)}
        names = ["probabilities", *(f"all_{name}" for name in self._text)]
        rows, *text = self._whisper.decoder.run(names, inputs | self._audio | self._text)
        self._text = dict(zip(self._text, text, strict=True))
        folding = self._whisper.folding
        for index, row in zip(wanted, rows, strict=True):
            self._outlooks[paths[index]] = NextTokenScores(
                folding.scores(row), folding.likeliest(row)
            )
