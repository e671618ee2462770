"""Which files of a folder hold sentences."""

import logging
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.formats.interface import GrammarFile
from decoder.grammar.source import Source

SUFFIXES = (".yaml", ".yml", ".json")
_CUSTOM_SENTENCES = "custom_sentences"


def sources_in(path: Path, language: str) -> list[Source]:
    """A file of sentences, or those in and below a folder."""
    if not path.is_dir():
        return [GrammarFile.read(path).decoded()]
    if path.resolve().name == _CUSTOM_SENTENCES or (path / language).is_dir():
        files = _as_home_assistant_finds(path / language)
    elif path.resolve().parent.name == _CUSTOM_SENTENCES:
        files = _as_home_assistant_finds(path)
    elif not (files := _files_below(path)):
        raise GrammarError(f"{path}: this folder has no YAML or JSON files. Check the path.")
    return [GrammarFile.read(file).decoded() for file in files]


def _files_below(folder: Path) -> list[Path]:
    return [file for file in sorted(folder.rglob("[!.]*")) if file.suffix.lower() in SUFFIXES]


def _as_home_assistant_finds(folder: Path) -> list[Path]:
    files, logger = _files_below(folder), logging.getLogger("decoder")
    if not files:
        logger.warning(f"{folder}: Home Assistant looks here for sentences, and there are none.")
    for file in files:
        if file.suffix != ".yaml":
            logger.warning(f"{file}: this is left out, as Home Assistant reads only *.yaml.")
    return [file for file in files if file.suffix == ".yaml"]
