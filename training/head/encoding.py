"""Drawing the clips of a run, and encoding those that no earlier attempt has."""

import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen
from tqdm import tqdm

from decoder.networks.whisper.encoder import Encoder
from training.head.alignment import Utterance
from training.head.augmentation import Clips
from training.head.hesitations import by_hesitation, hesitant_piece
from training.head.shards import Example, example_of, read_shard, write_shard

_SHARD_SECONDS = 300
_CHECK_SECONDS = 120
_HESITANT_SHARE = 1 / 12  # of the hours, which such clips add to them


class _Part(NamedTuple):
    name: str
    utterances: Sequence[Utterance]
    seconds: float


@frozen(eq=False)
class Encoding:
    clips: Clips
    encoder: Encoder
    layers: Sequence[int]
    tokens: Sequence[str]
    folder: Path
    seed: int

    def for_training(self, hours: float) -> list[Example]:
        """A set's share grows with the square root of its length, so that a small one counts."""
        shares = np.sqrt([spoken_seconds(each) for each in self.clips.sets])
        plan = []
        for number, seconds in enumerate(3600 * hours * shares / shares.sum()):
            plan += _parts(f"set{number}", self.clips.sets[number], seconds)
        return self._shards(plan)

    def with_hesitations(self, hours: float) -> list[Example]:
        """The hesitations are made of English words, so they are only for an English head."""
        kinds = by_hesitation(each for own in self.clips.sets for each in own)
        plan = []
        for name, utterances in kinds.items():
            plan += _parts(name, utterances, 3600 * hours * _HESITANT_SHARE / len(kinds))
        return evolve(self, clips=evolve(self.clips, piece=hesitant_piece))._shards(plan)

    def for_checking(self, number: int, utterances: Sequence[Utterance]) -> list[Example]:
        return self._shard(f"check{number}", utterances, _CHECK_SECONDS)

    def _shards(self, plan: Sequence[_Part]) -> list[Example]:
        progress = tqdm(plan, desc="Encoding", unit="shard", disable=None)
        return [example for each in progress for example in self._shard(*each)]

    def _shard(self, name: str, utterances: Sequence[Utterance], seconds: float) -> list[Example]:
        path = self.folder / f"{name}.npz"
        if not path.exists():
            rng, examples = np.random.default_rng([self.seed, zlib.crc32(name.encode())]), []
            while seconds > 0:
                clip = self.clips.draw(utterances, rng)
                examples.append(example_of(clip, self.encoder, self.layers, self.tokens))
                seconds -= clip.seconds
            write_shard(path, examples)
        return list(read_shard(path))


def _parts(name: str, utterances: Sequence[Utterance], seconds: float) -> list[_Part]:
    count = int(np.ceil(seconds / _SHARD_SECONDS))
    return [_Part(f"{name}-{part}", utterances, seconds / count) for part in range(count)]


def spoken_seconds(utterances: Sequence[Utterance]) -> float:
    return sum(word.end - word.start for each in utterances for word in each.words)
