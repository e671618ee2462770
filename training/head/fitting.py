"""Fitting a head to encoded clips."""

import io
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import frozen
from numpy.random import Generator
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional
from tqdm import tqdm

from decoder.support.atomic import write_atomically
from training.head.network import Network
from training.head.shards import Example

_BATCH_FRAMES = 1_500
_GAP_FRAMES = 3  # between clips; no convolution reaches further
_PEAK_RATE = 2e-3
_WARM_SHARE = 0.08  # of the steps
_WEIGHT_DECAY = 0.1
_SPEECH_WEIGHT = 0.2  # of that loss beside CTC's
_SAMPLE_CLIPS = 400  # from which the inputs' means and variances are taken
_LARGEST_GRADIENT = 1.0


@frozen(kw_only=True)
class Recipe:
    token_count: int
    epochs: int
    seed: int
    width: int = 256
    spans: Sequence[int] = (5, 3, 3)  # frames, of each convolution


@frozen(eq=False)
class Batch:
    examples: Sequence[Example]
    starts: Sequence[int]  # the frame at which each lies
    rows: Tensor
    is_real: Tensor
    is_speech: Tensor

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "Batch":
        *starts, end = np.cumsum([0, *(len(each.rows) + _GAP_FRAMES for each in examples)])
        rows = np.zeros((end, *examples[0].rows.shape[1:]), np.float16)
        is_real, is_speech = np.zeros((2, end), np.float32)
        for start, example in zip(starts, examples, strict=True):
            own = slice(start, start + len(example.rows))
            rows[own], is_real[own], is_speech[own] = example.rows, 1, example.is_speech
        tensors = (torch.from_numpy(each).float() for each in (rows, is_real, is_speech))
        return cls(examples, starts, *tensors)

    def parted(self, values: Tensor) -> list[Tensor]:
        """It turns [frame, ...] into one such tensor for each clip."""
        sizes = [size for each in self.examples for size in (len(each.rows), _GAP_FRAMES)]
        return list(values.split(sizes)[::2])


def fit(examples: Sequence[Example], recipe: Recipe, checkpoint: Path) -> Iterator[Network]:
    """Gives the network after each epoch. It goes on from the `checkpoint`, if there is one."""
    network = _new_network(examples, recipe)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=_WEIGHT_DECAY, fused=True)
    done = _resume(checkpoint, network, optimiser)
    if done == recipe.epochs:
        yield network.eval()
    for epoch in range(done, recipe.epochs):
        rng = np.random.default_rng([recipe.seed, epoch])
        torch.manual_seed(int(rng.integers(2**31)))
        network.train()
        groups = _shuffled_groups(examples, rng)
        title = f"Epoch {epoch + 1} of {recipe.epochs}"
        for step, group in enumerate(tqdm(groups, desc=title, leave=False, disable=None)):
            optimiser.param_groups[0]["lr"] = _rate((epoch + step / len(groups)) / recipe.epochs)
            optimiser.zero_grad()
            _loss(network, Batch.of(group)).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), _LARGEST_GRADIENT)
            optimiser.step()
        _save(checkpoint, network, optimiser, done=epoch + 1)
        yield network.eval()


@torch.inference_mode()
def phone_error_rate(network: Network, examples: Sequence[Example]) -> float:
    """It is that of the likeliest token in each frame, with no grammar and no dictionary."""
    errors = 0
    for group in _shuffled_groups(examples, np.random.default_rng(0)):
        batch = Batch.of(group)
        tokens, _ = network(batch.rows, batch.is_real)
        for example, best in zip(group, batch.parted(tokens.argmax(dim=1)), strict=True):
            heard = [token for token, _ in itertools.groupby(best.tolist()) if token]
            errors += Levenshtein.distance(heard, example.tokens.tolist())
    return errors / sum(len(each.tokens) for each in examples)


def _new_network(examples: Sequence[Example], recipe: Recipe) -> Network:
    torch.manual_seed(recipe.seed)
    torch.set_flush_denormal(True)  # such numbers are a hundred times slower
    sample = np.concatenate([each.rows for each in examples[:: len(examples) // _SAMPLE_CLIPS + 1]])
    return Network(torch.from_numpy(sample).float(), recipe.token_count, recipe.width, recipe.spans)


def _shuffled_groups(examples: Sequence[Example], rng: Generator) -> list[list[Example]]:
    shuffled = [examples[index] for index in rng.permutation(len(examples))]
    numbers = np.cumsum([len(each.rows) for each in shuffled]) // _BATCH_FRAMES
    groups = itertools.groupby(zip(numbers, shuffled, strict=True), key=lambda pair: pair[0])
    return [[example for _, example in group] for _, group in groups]


def _loss(network: Network, batch: Batch) -> Tensor:
    """Each frame has its own."""
    tokens, speech = network(batch.rows, batch.is_real)
    of_tokens = functional.ctc_loss(
        torch.nn.utils.rnn.pad_sequence(batch.parted(tokens)),
        torch.from_numpy(np.concatenate([each.tokens for each in batch.examples])).long(),
        [len(each.rows) for each in batch.examples],
        [len(each.tokens) for each in batch.examples],
        reduction="sum",
        zero_infinity=True,  # a clip may have been cut too short for its phones
    )
    of_speech = functional.binary_cross_entropy_with_logits(
        speech, batch.is_speech, weight=batch.is_real, reduction="sum"
    )
    return (of_tokens + _SPEECH_WEIGHT * of_speech) / _BATCH_FRAMES


def _rate(progress: float) -> float:
    """It rises quickly and then falls to nothing."""
    return _PEAK_RATE * min(progress / _WARM_SHARE, (1 - progress) / (1 - _WARM_SHARE))


def _save(path: Path, network: Network, optimiser: torch.optim.Optimizer, done: int) -> None:
    content = io.BytesIO()
    state = {"done": done, "network": network.state_dict(), "optimiser": optimiser.state_dict()}
    torch.save(state, content)
    write_atomically(path, content.getvalue())


def _resume(path: Path, network: Network, optimiser: torch.optim.Optimizer) -> int:
    """The number of epochs that are done."""
    if not path.exists():
        return 0
    state = torch.load(path, weights_only=True)
    network.load_state_dict(state["network"])
    optimiser.load_state_dict(state["optimiser"])
    return int(state["done"])
