"""What the server's fallback gives a text: `python -m benchmarks.fallback`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from wyoming.audio import AudioChunk

from benchmarks.rejection import Row, share
from decoder import Decoder
from decoder.audio.samples import Samples
from decoder.networks.whisper.loading import load_whisper
from decoder.recognition.recogniser import recogniser_of
from decoder.server.wyoming.pcm import Pcm
from decoder.server.wyoming.request import Request
from testbed.cases import WHISPER_MODEL, Cases, held_out
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE

_REQUEST_SAMPLES = 4 * SAMPLE_RATE  # of noise
_MOST_RECORDINGS = 40  # of each kind of speech


def _requests(cases: Cases) -> Iterator[tuple[str, Sequence[Samples]]]:
    for name in ("household", "kitchen"):
        noise = cases.noise(name)
        starts = range(0, len(noise) - _REQUEST_SAMPLES, _REQUEST_SAMPLES)
        yield f"{name.title()} noise", [noise[start:][:_REQUEST_SAMPLES] for start in starts]
    words = held_out(cases.corpus("commands"))
    words = words[:: len(words) // _MOST_RECORDINGS][:_MOST_RECORDINGS]
    for title, speech in [
        ("Smart-home sentences", cases.home("en")),
        ("The same at 6 dB of kitchen noise", cases.in_noise(cases.home("en"), 6)),
        ("Single words", words),
    ]:
        yield title, [each.samples() for each in speech]


def _rows(cases: Cases) -> Iterator[Row]:
    recogniser = recogniser_of(Decoder("builtin:coffee", model="en-neural"))
    whisper = load_whisper(WHISPER_MODEL)

    def transcript(samples: Samples) -> str:
        audio = (32_767 * samples.clip(-1, 1)).astype(np.int16).tobytes()
        request = Request(recogniser, Pcm(AudioChunk(SAMPLE_RATE, 2, 1, audio)))
        request.feed(audio)
        answer = request.finish(whisper, "en", archive=None)
        request.close()
        return answer.transcript

    for title, requests in _requests(cases):
        texts = sum(bool(transcript(each)) for each in requests)
        yield [title, str(len(requests)), share(texts, len(requests))]


@click.command()
@folder_option
def main(folder: Path) -> None:
    """The grammar has none of the speech. Noise should get no text, and speech should get one."""
    print_table(["Sound", "Requests", "Given a text"], _rows(Cases(folder)))


if __name__ == "__main__":
    main()
