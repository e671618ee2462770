"""Train a phone head: `python -m training.head --help`."""

import json
from collections.abc import Sequence
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from decoder import DecoderError
from decoder.acoustics.neural import HEAD_FILE
from decoder.acoustics.neural.head import HeadFacts
from decoder.audio.reading import load_audio
from decoder.languages.codes import base_code
from decoder.networks.whisper.loading import load_encoder
from decoder.support.atomic import write_atomically
from decoder.support.extras import import_extra
from training.head.alignment import aligned, split_by_speaker
from training.head.augmentation import Clips
from training.head.encoding import Encoding
from training.head.labels import languages_in, read_labels
from training.head.languages import by_language, minutes_by_language, without_languages
from training.head.tokens import ENGLISH_TOKENS, SHARED_TOKENS
from training.simulation import RATE

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command(context_settings={"show_default": True})
@click.argument("manifests", type=_FILE, nargs=-1, required=True)
@click.option("--output", type=_FOLDER, required=True, help="The folder of the model.")
@click.option("--work", type=_FOLDER, required=True, help="For encoded clips and checkpoints.")
@click.option("--alignments", type=_FOLDER, help="To share them among runs.  [default: --work]")
@click.option("--noise", type=_FILE, required=True, help="A long recording with no speech.")
@click.option("--dictionary", type=_FILE, help="In CMUdict's phones, or else in the IPA.")
@click.option("--leave-out", metavar="CODE", multiple=True, help="A language not to train on.")
@click.option("--encoder", "encoder_name", default="openai/whisper-base", help="A Whisper model.")
@click.option("--layer", "layers", type=click.IntRange(1), multiple=True, default=(4, 6))
@click.option("--hours", type=click.FloatRange(0, min_open=True), default=18.0, help="Of clips.")
@click.option("--epochs", type=click.IntRange(1), default=5)
@click.option("--seed", type=click.IntRange(0), default=0)
def main(
    manifests: Sequence[Path],
    output: Path,
    work: Path,
    alignments: Path | None,
    noise: Path,
    dictionary: Path | None,
    leave_out: Sequence[str],
    encoder_name: str,
    layers: Sequence[int],
    hours: float,
    epochs: int,
    seed: int,
) -> None:
    """Train a head on the recordings of some MANIFESTS, whose lines have a text and a speaker.

    If a line has a language other than English, the head gets the phones that all languages share.

    It runs on one core. If it is stopped, the same command goes on from the last shard or epoch.
    """
    torch = import_extra("torch", "train")
    from training.head.fitting import Recipe, fit, phone_error_rate
    from training.head.network import exported

    torch.set_num_threads(1)
    languages = languages_in(label for each in manifests for label in read_labels(each))
    if absent := sorted({base_code(each) for each in leave_out} - languages):
        raise click.UsageError(f"--leave-out: no line has the language {absent[0]}.")
    is_multilingual = bool(languages - {"en"})
    tokens = SHARED_TOKENS if is_multilingual else ENGLISH_TOKENS
    _claim(work, click.get_current_context().params)
    encoder = load_encoder(encoder_name)
    if max(layers) > encoder.layer_count:
        raise click.UsageError(f"{encoder_name} has only {encoder.layer_count} layers.")
    trained_on, kept_back = [], []
    for manifest in manifests:
        speech = aligned(manifest, dictionary, alignments or work, in_shared_phones=is_multilingual)
        heard, unheard = split_by_speaker(speech)
        trained_on += by_language(without_languages(heard, leave_out))
        kept_back.append(without_languages(unheard, leave_out))
    if not trained_on:
        raise click.UsageError("All the speech is left out or kept back, so none is left to learn.")
    clips = Clips(trained_on, load_audio(noise, None, RATE))
    encoding = Encoding(clips, encoder, layers, tokens, work, seed)
    examples = encoding.for_training(hours)
    if not is_multilingual:
        examples += encoding.with_hesitations(hours)
    checks = {
        manifest.stem: encoding.for_checking(number, utterances)
        for number, (manifest, utterances) in enumerate(zip(manifests, kept_back, strict=True))
        if utterances
    }

    facts = HeadFacts(
        encoder=encoder_name,
        digest=encoder.digest,
        layers=layers,
        tokens=tokens,
        languages=minutes_by_language(trained_on),
    )
    recipe = Recipe(token_count=len(tokens), epochs=epochs, seed=seed)
    output.mkdir(parents=True, exist_ok=True)
    for network in fit(examples, recipe, work / "checkpoint.pt"):
        rates = (f"{name} {phone_error_rate(network, each):.1%}" for name, each in checks.items())
        click.echo(
            f"Phone errors of the speakers kept back: {', '.join(rates) or 'there are none'}"
        )
    write_atomically(output / HEAD_FILE, exported(network, facts))
    click.echo(f"Now fit its confidence: python -m training.confidence {output}")
    if is_multilingual:
        click.echo(f"Add a language's code when you use it: --model {output}:CODE")


def _claim(work: Path, settings: dict[str, object]) -> None:
    """What another run has left would be taken for this one's."""
    work.mkdir(parents=True, exist_ok=True)
    path = work / "settings.json"
    settings = {name: value for name, value in settings.items() if value != ()}
    text = json.dumps(settings | {"output": None, "work": None}, default=str, sort_keys=True)
    if path.exists() and path.read_text("utf-8") != text:
        raise click.UsageError(f"{work} belongs to a run with other settings. Name another --work.")
    write_atomically(path, text.encode())


if __name__ == "__main__":
    try:
        with threadpool_limits(limits=1):
            main()
    except DecoderError as error:
        raise SystemExit(f"error: {error}") from None
