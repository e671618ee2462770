"""Running recognisers side by side over a corpus, for their accuracy and CPU time."""

import time
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from attrs import define, field
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from decoder import Decoder, Result
from decoder.audio.manifest import Entry
from testbed.corpora import SAMPLE_RATE, Corpus, Heard, Pcm, read_pcm


class Recogniser(Protocol):
    def decode(self, samples: Pcm, /) -> Any:
        """From samples to the recogniser's own kind of result. Only this is timed."""

    def interpret(self, result: Any, /) -> Heard: ...


class CellDecoder:
    def __init__(self, corpus: Corpus, **options: Any) -> None:
        self._decoder = Decoder(corpus.lark_grammar, **options)

    def decode(self, samples: Pcm) -> Result:
        return self._decoder.decode(samples, sample_rate=SAMPLE_RATE)

    def interpret(self, result: Result) -> Heard:
        return Heard(result.text, dict(result.slots)) if result else Heard("", {})


@define
class Trial:
    """One recogniser's answers on a corpus, and what they cost."""

    recogniser: Recogniser
    results: list[Any] = field(factory=list)
    answers: list[Heard] = field(factory=list)
    cpu_seconds: float = 0.0
    audio_seconds: float = 0.0

    def hear(self, samples: Pcm) -> None:
        started = time.process_time()
        result = self.recogniser.decode(samples)
        self.cpu_seconds += time.process_time() - started
        self.audio_seconds += len(samples) / SAMPLE_RATE
        self.results.append(result)
        self.answers.append(self.recogniser.interpret(result))

    @property
    def real_time_factor(self) -> float:
        return self.cpu_seconds / self.audio_seconds


def right_and_wrong(corpus: Corpus, trial: Trial) -> str:
    """The share that is right and accepted, and the share that is wrong yet accepted."""
    is_right = np.array(list(map(corpus.is_right, corpus.entries, trial.answers)))
    is_accepted = np.array([bool(each.text) for each in trial.answers])
    return f"{is_right.mean():.1%}; {(is_accepted & ~is_right).mean():.1%}"


def run_trials(
    corpus: Corpus, recognisers: Sequence[Recogniser], read: Callable[[Entry], Pcm] = read_pcm
) -> list[Trial]:
    """One trial for each recogniser, on one thread and after a warm-up.

    They take turns on each recording, so that a change in the machine's load hits all alike.
    """
    for recogniser in recognisers:
        recogniser.decode(read(corpus.entries[0]))
    trials = [Trial(recogniser) for recogniser in recognisers]
    # After the warm-up, because the limit reaches only libraries that are already loaded.
    with threadpool_limits(limits=1):
        for entry in tqdm(corpus.entries, desc=corpus.name, leave=False, disable=None):
            samples = read(entry)
            for trial in trials:
                trial.hear(samples)
    return trials
