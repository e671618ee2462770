"""What training reads from a manifest, besides the recordings and their texts."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from decoder import DecoderError, ManifestError
from decoder.languages.codes import base_code, is_code, standard_code
from decoder.languages.phonetics.spelling import check_readable
from decoder.support.text import read_text


class Label(NamedTuple):
    speaker: str
    language: str
    kept_back: bool | None  # None if the line does not say


def read_labels(manifest: Path) -> list[Label]:
    """A line that names no language is English."""
    lines = enumerate(read_text(manifest, ManifestError).splitlines(), start=1)
    return [_label(line, f"{manifest}, line {number}") for number, line in lines if line.strip()]


def languages_in(labels: Iterable[Label]) -> set[str]:
    """Their codes, without regions."""
    return {base_code(each.language) for each in labels}


def _label(line: str, place: str) -> Label:
    try:
        record = json.loads(line)
        speaker = str(record["speaker"])
    except (ValueError, KeyError, TypeError):
        raise ManifestError(
            f'{place}: training needs JSON lines with "audio_filepath", "text" and "speaker".'
        ) from None
    language, kept_back = (
        standard_code(str(record.get("language") or "en")),
        record.get("kept_back"),
    )
    if not is_code(language):
        raise ManifestError(f'{place}: "language" must be a code, such as "de" or "pt-BR".')
    if not isinstance(kept_back, bool | None):
        raise ManifestError(f'{place}: "kept_back" must be true or false.')
    if base_code(language) != "en":
        try:
            check_readable(language)
        except DecoderError as error:
            raise ManifestError(f"{place}: {error}") from None
    return Label(speaker, language, kept_back)
