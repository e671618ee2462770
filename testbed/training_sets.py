"""The speech that heads learn from."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from testbed.speakers import Group, groups_in_turn, groups_of, kept_back_speakers

Record = dict[str, Any]

_GENERAL_SETS = ("books", "readers", "learners", "spellings", "volunteers", "numerals")
_LANGUAGE_SETS = ("world", "studio", "volunteers", "numerals")
_WORD = re.compile(r"\w+(?:'\w+)*")


def training_sets(corpora: Path) -> Iterator[tuple[str, list[Record]]]:
    reported = {each["speaker"] for each in _records(corpora / "accents" / "manifest.jsonl")}
    for name in _GENERAL_SETS:
        records = _records(corpora / "training" / f"{name}.jsonl")
        # Speakers' names mean nothing from one source to another.
        left_out = reported if name == "learners" else set()
        yield name, [each for each in records if each["speaker"] not in left_out]
    for name in ("census", "commands"):
        records = _records(corpora / name / "manifest.jsonl")
        groups = groups_of(each["speaker"] for each in records)
        unreported = (each for each in records if groups[each["speaker"]] is not Group.REPORT)
        yield name, list(map(_with_text, unreported))


def language_sets(corpora: Path) -> Iterator[tuple[str, list[Record]]]:
    """They train a head of many languages. A record says if its speaker is `kept_back`."""
    sets = {name: _records(corpora / "training" / f"{name}.jsonl") for name in _LANGUAGE_SETS}
    # They are chosen from both sets of Common Voice at once, since one person may be in both.
    crowd = [*sets["world"], *sets["volunteers"]]
    kept_back = kept_back_speakers(each["speaker"] for each in crowd)
    for name, records in sets.items():
        yield name, [each | {"kept_back": each["speaker"] in kept_back} for each in records]


def language_groups(corpora: Path) -> dict[str, Group]:
    """Of the speakers that a head of many languages never hears.

    They take turns within each language, so that even one with few speakers has every group.
    """
    records = (each for _, own in language_sets(corpora) for each in own if each["kept_back"])
    languages = {each["speaker"]: each["language"] for each in records}
    return groups_in_turn(sorted(languages, key=lambda speaker: (languages[speaker], speaker)))


def kept_back_records(records: Sequence[Record]) -> list[Record]:
    """The recordings of a training set that no head has heard."""
    speakers = kept_back_speakers(each["speaker"] for each in records)
    return [each for each in records if each["speaker"] in speakers]


def words_in(text: str) -> list[str]:
    """Some sets have capitals and punctuation."""
    return _WORD.findall(text.lower().replace("\N{RIGHT SINGLE QUOTATION MARK}", "'"))


def without_punctuation(word: str) -> str:
    """It keeps its case and its ß, which folding would take away."""
    marks = (each for each in word if unicodedata.category(each).startswith("P"))
    return word.strip("".join(marks)).replace('"', "")


def _records(manifest: Path) -> list[Record]:
    records = map(json.loads, manifest.read_text("utf-8").splitlines())
    folder = manifest.parent.resolve()
    return [each | {"audio_filepath": str(folder / each["audio_filepath"])} for each in records]


def _with_text(record: Record) -> Record:
    """Speech Commands labels a word outside the grammar by the name of its file."""
    word = Path(record["audio_filepath"]).name.partition("_")[0]
    return {"text": word} | record | {"in_grammar": True}
