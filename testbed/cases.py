"""Recordings beside grammars that do and do not hold what was said.

Each belongs to the group of its speaker, which is for fitting, for choosing or for reporting.
"""

import functools
import itertools
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from decoder import Decoder, Grammar, Result, Sentence
from decoder.audio.manifest import Entry, read_manifest
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.evaluation.noise import Noise
from decoder.evaluation.room import load_room
from decoder.evaluation.scores import is_right
from testbed.corpora import SAMPLE_RATE, Corpus, japanese_model_path, load_corpus
from testbed.noises import NOISES, simulated_room
from testbed.speakers import Group, groups_of

YES_NO = Path(__file__).resolve().parents[1] / "examples" / "grammars" / "yes_no.lark"
WHISPER_MODEL = "openai/whisper-base"
JAPANESE_GRAMMARS = ("fruit", "railroad", "vfr")
JAPANESE_MODELS = {
    "monophones": "hmmdefs_monof_mix16_gid.binhmm",
    "triphones": "hmmdefs_ptm_gid.binhmm",
}

_CHOICE_SLOTS = ("drink", "size", "roast", "shots", "milk")
_AMOUNT_WORDS = frozenset({"a", "bit", "little", "lot", "lots", "of", "some"})
_NAMES_NO_CHOICE = _AMOUNT_WORDS | {"milk", "ounce", "roast", "shot"}
_ONLY_FOR_REPORTING = ("accents", "talk")
RECORDED_JAPANESE = "sample.wav"  # the one sentence that is not synthetic


@frozen(eq=False, kw_only=True)
class Case:
    entry: Entry
    grammar: Grammar | Path
    group: Group
    said: str = ""  # all the words that were spoken, if they are known
    model: str | Path | None = None
    skip_words: tuple[str, ...] | None = None
    alter: Callable[[Samples], Samples] = np.asarray

    @property
    def is_foreign(self) -> bool:
        return self.entry.in_grammar is False

    @property
    def corpus(self) -> str:
        folder = self.entry.audio.parent
        return folder.parent.name if folder.name == "audio" else folder.name

    def samples(self) -> Samples:
        return self.alter(_read(self.entry.audio))

    def decoder(self, **options: object) -> Decoder:
        return _decoder(self.grammar, self.model, skip_words=self.skip_words, **options)

    def is_right(self, guess: Sentence) -> bool:
        return not self.is_foreign and is_right(self.entry, guess)


@frozen
class Cases:
    """They come from the corpora in one folder."""

    folder: Path
    model: str | Path | None = None  # for the English ones

    def corpus(self, name: str) -> list[Case]:
        return self._english(
            self.folder / name / "manifest.jsonl", self.folder / name / f"{name}.lark"
        )

    def foreign(self, name: str, grammar: Path) -> list[Case]:
        """A corpus under a grammar that has none of its sentences."""
        return list(map(as_foreign, self._english(self.folder / name / "manifest.jsonl", grammar)))

    def home(self, language: str) -> list[Case]:
        home = self.folder / "home"
        cases = cases_of(home / f"{language}.jsonl", home / f"{language}.lark")
        return with_model(cases, "fr-fr" if language == "fr" else self.model)

    def japanese(self, model: str) -> Iterator[Case]:
        """Every synthetic sentence under every grammar."""
        home = self.folder / "japanese"
        path = japanese_model_path(self.folder, JAPANESE_MODELS[model])
        for heard_by, name in itertools.product(JAPANESE_GRAMMARS, repeat=2):
            for case in cases_of(home / f"{name}.jsonl", home / "grammars" / f"{heard_by}.grammar"):
                if case.entry.audio.name != RECORDED_JAPANESE:
                    yield evolve(case if name == heard_by else as_foreign(case), model=path)

    def in_noise(self, cases: Iterable[Case], snr: float, kind: str = "kitchen") -> list[Case]:
        noise = Noise(NOISES[kind](self.folder), snr)

        def added(case: Case, samples: Samples) -> Samples:
            return noise.added_to(case.alter(samples), name=case.entry.name)

        return [evolve(case, alter=functools.partial(added, case)) for case in cases]

    def in_room(self, cases: Iterable[Case]) -> list[Case]:
        room = load_room(self.folder / "noise" / "room.flac")
        return [evolve(case, alter=room.applied_to) for case in cases]

    def in_simulated_room(self, cases: Iterable[Case]) -> list[Case]:
        return [evolve(case, alter=simulated_room().applied_to) for case in cases]

    def noise(self, name: str) -> Samples:
        return _read(self.folder / "noise" / f"{name}.flac")

    def _english(self, manifest: Path, grammar: Path) -> list[Case]:
        return with_model(cases_of(manifest, grammar), self.model)


def cases_of(manifest: Path, grammar: Path) -> list[Case]:
    """Where no speakers are named, each recording counts as one."""
    records = map(json.loads, manifest.read_text("utf-8").splitlines())
    speakers = [each.get("speaker") or each["audio_filepath"].split("-")[0] for each in records]
    groups = groups_of(speakers)
    if manifest.parent.name in _ONLY_FOR_REPORTING:
        groups = dict.fromkeys(speakers, Group.REPORT)
    return [
        Case(entry=entry, grammar=_grammar(grammar), group=groups[speaker], said=entry.text or "")
        for entry, speaker in zip(read_manifest(manifest), speakers, strict=True)
    ]


def held_out(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if case.group is Group.REPORT]


def not_held_out(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if case.group is not Group.REPORT]


def held_out_corpus(name: str, folder: Path, every: int = 1) -> Corpus:
    """It has only the speakers that nothing was fitted on."""
    entries = [case.entry for case in held_out(Cases(folder).corpus(name)) if not case.is_foreign]
    return evolve(load_corpus(name, folder), entries=entries[::every])


def edited(case: Case, part: str, instead: str = "_GONE") -> Case:
    """A part of its corpus's grammar is replaced, by default with what cannot be said."""
    corpus = case.entry.audio.parents[1]
    return evolve(case, grammar=_edited(corpus / f"{corpus.name}.lark", part, instead))


def grammar_of(places: Sequence[Sequence[str]]) -> Grammar:
    """One of the words of each place, in turn."""
    choices = (" | ".join(f'"{word}"' for word in dict.fromkeys(each)) for each in places)
    return Grammar.from_text("start: " + " ".join(f"({choice})" for choice in choices))


@functools.cache
def one_of(*words: str) -> Grammar:
    return grammar_of([words])


def with_model(cases: Iterable[Case], model: str | Path | None) -> list[Case]:
    return [evolve(case, model=model) for case in cases]


def as_foreign(case: Case) -> Case:
    return evolve(case, entry=evolve(case.entry, in_grammar=False))


@functools.lru_cache(maxsize=2000)
def first_guess(case: Case) -> Result:
    """It is made by the default model, so that audio which is cut by it is the same for every
    model.
    """
    return _decoder(case.grammar, None, reject=False).decode(case.samples(), SAMPLE_RATE)


def near_misses(orders: Sequence[Case]) -> list[Case]:
    """Each order, once for each word of its choices, under a grammar that lacks that word."""
    choices = sorted({word for order in orders for word in _choices(order)})
    return [
        as_foreign(edited(order, f'"{word}"'))
        for word in choices
        for order in orders
        if word in _choices(order)
    ]


def cut_before_the_drink(orders: Iterable[Case]) -> Iterator[Case]:
    for order, place in _before_the_drink(orders):
        alter = functools.partial(_with_quiet, place=place, seconds=0.6, keeps_rest=False)
        said = order.said.partition(order.entry.slots["drink"])[0]
        yield as_foreign(evolve(order, alter=alter, said=said))


def paused_before_the_drink(orders: Iterable[Case], seconds: float) -> Iterator[Case]:
    for order, place in _before_the_drink(orders):
        alter = functools.partial(_with_quiet, place=place, seconds=seconds, keeps_rest=True)
        yield evolve(order, alter=alter)


def _before_the_drink(orders: Iterable[Case]) -> Iterator[tuple[Case, int]]:
    """Each order that is heard rightly as it is comes with the sample at which the drink begins."""
    for order in orders:
        guess = first_guess(order)
        if order.is_right(guess):
            yield order, round(guess.all_slots("drink")[0].start * SAMPLE_RATE)


def _with_quiet(samples: Samples, place: int, seconds: float, keeps_rest: bool) -> Samples:
    """The quiet is the recording's own: its faintest quarter of a second, there and back."""
    pieces = samples[: len(samples) // 4000 * 4000].reshape(-1, 4000)
    is_live = (pieces == 0).mean(axis=1) < 0.9
    faintest = pieces[np.where(is_live, pieces.std(axis=1), np.inf).argmin()]
    quiet = np.resize(np.concatenate([faintest, faintest[::-1]]), round(seconds * SAMPLE_RATE))
    return np.concatenate([samples[:place], quiet, samples[place:] if keeps_rest else quiet[:0]])


def _choices(order: Case) -> set[str]:
    texts = (order.entry.slots.get(name, "") for name in _CHOICE_SLOTS)
    return {word for text in texts for word in text.split()} - _NAMES_NO_CHOICE


@functools.cache
def _read(path: Path) -> Samples:
    return load_audio(path, None, SAMPLE_RATE)


@functools.cache
def _grammar(path: Path) -> Grammar:
    return Grammar.from_file(path)


@functools.cache
def _edited(path: Path, part: str, instead: str) -> Grammar:
    text = path.read_text("utf-8")
    if part not in text:
        raise ValueError(f"{path} has no {part}")
    return Grammar.from_text(text.replace(part, instead) + "\n%declare _GONE\n")


@functools.lru_cache(maxsize=16)
def _decoder(grammar: Grammar | Path, model: str | Path | None, **options: object) -> Decoder:
    return Decoder(grammar, model=model, **options)
