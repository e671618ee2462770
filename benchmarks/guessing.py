"""How well pronunciations are guessed for held-out words: `python -m benchmarks.guessing`."""

import random
import time
from pathlib import Path

import click
import jiwer

from decoder.acoustics.models import load_model
from decoder.lexicon.guessing.guesser import learn
from decoder.lexicon.protocol import Pronunciation
from testbed.commands import print_table

_HELD_OUT_SHARE = 0.05


@click.command()
@click.option("--model", type=click.Path(path_type=Path), help="[default: US English]")
@click.option("--seed", default=0, help="Chooses the held-out words.")
def main(model: Path | None, seed: int) -> None:
    """Learn from most of a model's dictionary, and guess the rest."""
    dictionary = load_model(model).dictionary
    if dictionary is None:
        raise click.UsageError("This model has no dictionary.")
    words = sorted({word for word, _ in dictionary.entries()})
    held_out = set(random.Random(seed).sample(words, round(_HELD_OUT_SHARE * len(words))))

    started = time.process_time()
    guesser = learn(entry for entry in dictionary.entries() if entry[0] not in held_out)
    learning_seconds = time.process_time() - started
    guesser.guess(words[0])
    started = time.process_time()
    guesses = {word: guesser.guess(word) for word in held_out}
    word_seconds = (time.process_time() - started) / len(guesses)

    nearest = [
        min((_errors(listed, guess), len(listed)) for listed in dictionary.pronounce(word))
        for word, guess in guesses.items()
    ]
    errors, lengths = zip(*nearest, strict=True)
    rows = [
        [f"Words exactly right, of {len(errors):,}", f"{errors.count(0) / len(errors):.1%}"],
        ["Phone errors", f"{sum(errors) / sum(lengths):.1%}"],
        ["CPU time a word", f"{1000 * word_seconds:.2f} ms"],
        ["CPU time to learn", f"{learning_seconds:.1f} s"],
    ]
    print_table(("Measure", "Figure"), rows)


def _errors(listed: Pronunciation, guess: Pronunciation) -> int:
    edits = jiwer.process_words(" ".join(map(str, listed)), " ".join(map(str, guess)))
    return edits.substitutions + edits.deletions + edits.insertions


if __name__ == "__main__":
    main()
