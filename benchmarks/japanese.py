"""The two Japanese models on synthetic sentences: `python -m benchmarks.japanese`."""

from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.corpora import SAMPLE_RATE, Heard, Pcm, japanese_model_path, read_pcm
from benchmarks.rejection import noise_stretches
from benchmarks.tasks import folder_option, print_table
from benchmarks.trial import Trial
from decoder import Decoder, Result
from decoder.audio.manifest import read_manifest

MODELS = {"monophones": "hmmdefs_monof_mix16_gid.binhmm", "triphones": "hmmdefs_ptm_gid.binhmm"}
GRAMMARS = ("fruit", "railroad", "vfr")
_RECORDED = "sample.wav"  # the one sentence that is not synthetic
_EVERY_NOISE_STRETCH = 6

Sentences = dict[str, list[tuple[str, Pcm]]]  # text and samples, by the name of their grammar


class _Recogniser:
    def __init__(self, grammar: Path, model: Path) -> None:
        self._decoder = Decoder(grammar, model=model)

    def decode(self, samples: Pcm) -> Result:
        return self._decoder.decode(samples, sample_rate=SAMPLE_RATE)

    def interpret(self, result: Result) -> Heard:
        return Heard(result.text if result else "", {})


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Print accuracy, false accepts and CPU time as a Markdown table, with default settings."""
    sentences = {name: _read_sentences(folder / "japanese" / f"{name}.jsonl") for name in GRAMMARS}
    noise = noise_stretches(folder)[::_EVERY_NOISE_STRETCH]
    columns = [_measure(folder, model, sentences, noise) for model in MODELS.values()]
    rows = ([measure, *(column[measure] for column in columns)] for measure in columns[0])
    print_table(["Measure", *MODELS], rows)


def _read_sentences(manifest: Path) -> list[tuple[str, Pcm]]:
    entries = (entry for entry in read_manifest(manifest) if entry.audio.name != _RECORDED)
    return [(entry.text or "", read_pcm(entry)) for entry in entries]


def _measure(folder: Path, model: str, sentences: Sentences, noise: list[Pcm]) -> dict[str, str]:
    right: list[bool] = []
    foreign_accepted: list[bool] = []
    noise_accepted: list[bool] = []
    cpu_seconds = audio_seconds = 0.0
    for name, own in sentences.items():
        grammar = folder / "japanese" / "grammars" / f"{name}.grammar"
        recogniser = _Recogniser(grammar, japanese_model_path(folder, model))
        recogniser.decode(own[0][1])  # loads the kernels
        trial = Trial(recogniser)
        for text, samples in own:
            trial.hear(samples)
            right.append(trial.answers[-1].text == text)
        cpu_seconds += trial.cpu_seconds
        audio_seconds += trial.audio_seconds

        foreign = (
            samples for other in GRAMMARS if other != name for _, samples in sentences[other]
        )
        foreign_accepted += [bool(recogniser.decode(samples)) for samples in foreign]
        noise_accepted += [bool(recogniser.decode(samples)) for samples in noise]
    return {
        "sentences right and accepted": _count(right),
        "sentences of the other grammars accepted": _count(foreign_accepted),
        "stretches of kitchen noise accepted": _count(noise_accepted),
        "CPU seconds per second of audio": f"{cpu_seconds / audio_seconds:.4f}",
    }


def _count(outcomes: Sequence[bool]) -> str:
    return f"{sum(outcomes)} of {len(outcomes)}"


if __name__ == "__main__":
    main()
