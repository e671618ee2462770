"""What a head of many languages costs beside `en-neural`, in CPU time."""

import time
from collections.abc import Iterator

from benchmarks.harness.names import made_up_names
from benchmarks.languages.scores import Row, Run
from decoder import Decoder, Grammar
from decoder.audio.reading import load_audio
from testbed.corpora import SAMPLE_RATE, load_corpus

_EVERY = {"coffee": 16, "commands": 16}
_NAMES = 10_000
_CALL = 'start: "Ruf" NAME "an"\n%declare NAME'


def rows(run: Run) -> Iterator[Row]:
    for name, every in _EVERY.items():
        yield [
            f"Decoding `{name}`, over the time of `en-neural`",
            f"{_ratio(run, name, every):.2f}",
        ]
    names = [each.title() for each in made_up_names(_NAMES, seed=0)]
    started = time.process_time()
    decoder = Decoder(Grammar.from_text(_CALL), model=run.model("de"), words={"NAME": names})
    decoder.decode("builtin:call.flac")
    seconds = time.process_time() - started
    yield [f"Seconds to the first result with {_NAMES:,} names, in German", f"{seconds:.1f}"]


def _ratio(run: Run, name: str, every: int) -> float:
    """Both hear the same English, and take turns, so that both meet the same machine."""
    corpus = load_corpus(name, run.folder, every * run.every)
    decoders = [Decoder(corpus.lark_grammar, model=each) for each in (run.model("en"), "en-neural")]
    seconds = [0.0, 0.0]
    for number, entry in enumerate(corpus.entries):
        samples = load_audio(entry.audio, None, SAMPLE_RATE)
        for index in (number % 2, 1 - number % 2):
            started = time.process_time()
            decoders[index].decode(samples, SAMPLE_RATE)
            if number > 0:  # The first loads the kernels.
                seconds[index] += time.process_time() - started
    return seconds[0] / seconds[1]
