"""The arguments that several commands share, each declared once."""

import functools
import math
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import click

from decoder.acoustics.methods import METHOD_NAMES
from decoder.audio.encodings import DEFAULT_ENCODING, ENCODINGS
from decoder.checking.filling import fill
from decoder.cli.building import build_decoder, with_names
from decoder.grammar.constraints.ngram import DEFAULT_WEIGHT, NGram
from decoder.grammar.grammar import grammar_with_sentences
from decoder.grammar.word_list import Phrase
from decoder.grammar.word_list_file import read_phrases
from decoder.limits import MAX_SAMPLE_RATE, MIN_SAMPLE_RATE
from decoder.recognition.options import DEFAULT_THRESHOLD

Command = Callable[..., None]

# click checks nothing about a path: an unusable file is reported by its reader, with status 1.
PATH = click.Path(path_type=Path, readable=False)

RATE_OF_A_FILE = "A file states its own rate. Leave out --rate, or add --encoding for a raw one."
DEVICE_OF_A_FILE = "--device chooses a microphone. Leave it out, or name no recordings."

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, one object a line, and nothing else."
)

encoding_option = click.option(
    "--encoding",
    type=click.Choice(list(ENCODINGS)),
    help="How audio without a header is written. With this, a named file may be raw too.  "
    f"[default: {DEFAULT_ENCODING}]",
)

rate_option = click.option(
    "--rate",
    type=click.IntRange(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE),
    metavar="HZ",
    help="The rate of audio without a header.  "
    "[default: 8000 for mulaw and alaw, and otherwise 16000]",
)

device_option = click.option(
    "--device",
    metavar="NAME",
    help="The microphone, by its number or a part of its name. A wrong one gives the list.",
)

save_option = click.option(
    "--save",
    type=PATH,
    metavar="FOLDER",
    help="Keep each utterance there as FLAC, with a manifest that eval and adapt can read.",
)

start_option = click.option(
    "--start",
    metavar="RULE",
    help="The rule that is a sentence.  [default: start, or all public rules of JSGF]",
)


_GRAMMAR_OPTIONS = ("start", "sentences", "home", "words")


def _read_word_lists(_: object, __: object, pairs: tuple[str, ...]) -> dict[str, list[Phrase]]:
    lists: dict[str, list[Phrase]] = {}
    for pair in pairs:
        name, _, path = pair.partition("=")
        if not name or not path:
            raise click.BadParameter(f"{pair!r} is not NAME=FILE, such as CONTACT=names.txt.")
        lists.setdefault(name, []).extend(read_phrases(Path(path)))
    return lists


def _read_skip_words(_: object, __: object, path: Path | None) -> list[Phrase] | None:
    return None if path is None else read_phrases(path)


# By the keyword of `build_decoder` that each one sets.
_DECODER_OPTIONS = {
    "start": start_option,
    "sentences": click.option(
        "--sentences",
        type=PATH,
        multiple=True,
        metavar="FILE_OR_FOLDER",
        help="Your own sentences, to add to a grammar of Home Assistant. May be repeated.",
    ),
    "home": click.option(
        "--home",
        metavar="FILE_OR_URL",
        help="The names for a grammar of Home Assistant: a JSON file, or its websocket address "
        "with a token in HASS_TOKEN.",
    ),
    "model": click.option(
        "--model",
        metavar="MODEL",
        help="An acoustic model: en-us, en-neural (the most accurate), en-neural-tiny, en-us-8k, "
        "fr-fr, one such as de-neural from `decoder languages`, a path, or the name of a CTC model "
        "on Hugging Face.  [default: en-us, or by the grammar's language]",
    ),
    "speaker": click.option(
        "--speaker",
        type=PATH,
        metavar="PROFILE",
        help="A profile of the speakers, made by `decoder adapt` for this model.",
    ),
    "method": click.option(
        "--method",
        type=click.Choice(METHOD_NAMES),
        metavar="METHOD",
        help="With a voice as the model, match by this instead of the search. All but two-level "
        f"take one word: {', '.join(METHOD_NAMES)}.",
    ),
    "hmm_list": click.option(
        "--hmm-list",
        type=PATH,
        metavar="FILE",
        help="The HMM list of an HTK triphone model.  [default: the one beside the model]",
    ),
    "lexicon": click.option(
        "--lexicon",
        type=PATH,
        metavar="FILE",
        help="Pronunciations that add to the model's dictionary, or override it.",
    ),
    "strict": click.option(
        "--strict",
        is_flag=True,
        help="Refuse a word that no dictionary has, instead of guessing how it is said.",
    ),
    "words": click.option(
        "--words",
        multiple=True,
        metavar="NAME=FILE",
        callback=_read_word_lists,
        help="Fill a declared category from a file with one entry a line. May be repeated.",
    ),
    "skip_words": click.option(
        "--skip-words",
        type=PATH,
        metavar="FILE",
        callback=_read_skip_words,
        help="Words that may be said around a sentence and mean nothing, one phrase a line.  "
        '[default: "please", "uh" and the like]',
    ),
    "beam": click.option(
        "--beam",
        type=click.FloatRange(min=0, min_open=True),
        metavar="NATS",
        help="How far a hypothesis may fall behind the best. Wider is slower and safer.",
    ),
    "word_weight": click.option(
        "--word-weight",
        type=click.FloatRange(min=0, max=math.inf, max_open=True),
        metavar="WEIGHT",
        help="How much each word costs; 0 turns word costs off.  [default: the model's]",
    ),
    "nbest": click.option(
        "--nbest",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Give the N best distinct sentences.",
    ),
    "rescore": click.option(
        "--rescore",
        metavar="MODEL",
        help="Ask a Whisper model, such as openai/whisper-base, about doubtful utterances.",
    ),
    "spot": click.option(
        "--spot",
        is_flag=True,
        help="Find sentences inside other speech, which is ignored. Begin them with a wake phrase.",
    ),
    "reject": click.option(
        "--no-reject",
        "reject",
        flag_value=False,
        default=True,
        help="Always accept the best whole sentence.",
    ),
    "threshold": click.option(
        "--threshold",
        type=click.FloatRange(0, 1),
        default=DEFAULT_THRESHOLD,
        show_default=True,
        metavar="CONFIDENCE",
        help="Reject a sentence with less confidence than this.",
    ),
    "word_cells": click.option(
        "--no-word-cells",
        "word_cells",
        flag_value=False,
        default=True,
        help="Let each hypothesis walk the dictionary by itself, to see what word cells save.",
    ),
    "merge": click.option(
        "--no-merge",
        "merge",
        flag_value=False,
        default=True,
        help="Run the paper's search, in which hypotheses with different words never merge.",
    ),
}

# It gives the keyword `spot` its third value.
_SPOT_START = click.option(
    "--spot-start",
    is_flag=True,
    help="As --spot, but a sentence must end at a pause. Use this for commands.",
)

# Together these make one of the constraints of Decoder.
_NGRAM_OPTIONS = (
    click.option(
        "--lm",
        type=PATH,
        metavar="FILE",
        help="An n-gram model in ARPA format, plain or gzipped, to act beside the grammar.",
    ),
    click.option(
        "--lm-weight",
        type=click.FloatRange(min=0, max=math.inf, max_open=True),
        metavar="WEIGHT",
        help=f"How much the n-gram counts against the sound.  [default: {DEFAULT_WEIGHT:g}]",
    ),
)


def decoder_arguments(
    command: Command, omit: Collection[str] = (), needs_grammar: bool = True
) -> Command:
    """Add GRAMMAR and the options of Decoder to a command, which gets them as `make_decoder`.

    `omit` names the keywords of Decoder that the command sets by itself.
    """
    offered = {keyword: add for keyword, add in _DECODER_OPTIONS.items() if keyword not in omit}

    @functools.wraps(command)
    def with_factory(
        grammar: Path, lm: Path | None, lm_weight: float | None, **arguments: Any
    ) -> None:
        options = {keyword: arguments.pop(keyword) for keyword in offered}
        if arguments.pop("spot_start"):
            options["spot"] = "start"
        options["constraints"] = _constraints(lm, lm_weight)
        command(make_decoder=functools.partial(build_decoder, grammar, **options), **arguments)

    # Decorators apply from the bottom up, so the last one comes first in --help.
    decorated: Command = with_factory
    for add_option in reversed([*offered.values(), _SPOT_START, *_NGRAM_OPTIONS]):
        decorated = add_option(decorated)
    return click.argument("grammar", type=PATH, required=needs_grammar)(decorated)


def grammar_arguments(command: Command) -> Command:
    """Add GRAMMAR and what fills it to a command, which gets the grammar as `filled`."""

    @functools.wraps(command)
    def with_grammar(grammar: Path, **arguments: Any) -> None:
        start, sentences, home, words = map(arguments.pop, _GRAMMAR_OPTIONS)
        read = grammar_with_sentences(grammar, start, sentences)
        command(filled=fill(read, with_names(words, home, read)), **arguments)

    decorated: Command = with_grammar
    for keyword in reversed(_GRAMMAR_OPTIONS):
        decorated = _DECODER_OPTIONS[keyword](decorated)
    return click.argument("grammar", type=PATH)(decorated)


def pronunciation_options(command: Command) -> Command:
    """Add --model, --hmm-list, --lexicon and --strict."""
    for keyword in ("strict", "lexicon", "hmm_list", "model"):
        command = _DECODER_OPTIONS[keyword](command)
    return command


def _constraints(lm: Path | None, weight: float | None) -> tuple[NGram, ...]:
    if lm is not None:
        return (NGram.from_file(lm, DEFAULT_WEIGHT if weight is None else weight),)
    if weight is not None:
        raise click.UsageError("--lm-weight has no model to weigh. Add --lm FILE.")
    return ()
