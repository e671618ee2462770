"""A YAML or JSON file of sentences as plain data, and the places of its texts."""

import functools
import json
import logging
from typing import Any

import yaml

from decoder.errors import GrammarError
from decoder.grammar.source import Source

_LONGEST_QUOTED = 10_000  # characters
_SHAPE = "Write `intents:`, the name of an intent, `data:`, and then a list of `sentences:`."


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        # The installed sentences are one long line, which nobody can read or mend.
        self._is_quotable = len(source.text) < _LONGEST_QUOTED or "\n" in source.text.strip()
        self._unquoted_reasons: list[str] = []
        self.content = self._load()

    def section(self, key: str) -> dict[str, Any]:
        section = self.content.get(key) or {}
        if not isinstance(section, dict):
            raise self.source.error(self._offsets.get(key, 0), f"{key} must map names to entries.")
        return {str(name): entry for name, entry in section.items()}

    def leave_out(self, text: str, reason: str) -> None:
        """Warn that the sentence, rule, list or intent that is written as `text` is not used."""
        if self._is_quotable:
            message = f"this is left out: {reason}"
            logging.getLogger("decoder").warning(
                self.source.pointing(self._offsets.get(text, 0), message)
            )
        else:
            self._unquoted_reasons.append(reason)

    def sum_up(self) -> None:
        """Warn once of all that was left out without being quoted."""
        if reasons := self._unquoted_reasons:
            logging.getLogger("decoder").warning(
                f"{self.source.name}: {len(reasons)} of its parts cannot be used. "
                f"Of the first, {reasons[0]}"
            )

    def error(self, text: str, message: str) -> GrammarError:
        if self._is_quotable:
            return self.source.error(self._offsets.get(text, 0), message)
        return GrammarError(f"{self.source.name}: {message}")

    def _load(self) -> dict[str, Any]:
        try:
            content = _parse(self.source.text)
        except yaml.MarkedYAMLError as error:
            offset = error.problem_mark.index if error.problem_mark else 0
            fix = "Check the indentation, and put quotes around a sentence."
            raise self.source.error(offset, f"syntax error: {error.problem}. {fix}") from None
        except (yaml.YAMLError, RecursionError, ValueError, LookupError, AttributeError):
            raise GrammarError(f"{self.source.name}: this is not valid YAML. {_SHAPE}") from None
        if not isinstance(content, dict):
            raise GrammarError(f"{self.source.name}: there are no intents. {_SHAPE}")
        return content

    @functools.cached_property
    def _offsets(self) -> dict[str, int]:
        """They locate the first occurrence of each key and each text."""
        offsets: dict[str, int] = {}
        try:
            for token in yaml.scan(self.source.text.replace("\t", " "), yaml.SafeLoader):
                if isinstance(token, yaml.ScalarToken) and token.start_mark:
                    offsets.setdefault(token.value, token.start_mark.index)
        except (yaml.YAMLError, ValueError):
            pass  # JSON that is no YAML; the places are only a help
        return offsets


def _parse(text: str) -> Any:
    try:
        return json.loads(text)  # many times quicker, and it allows tabs
    except json.JSONDecodeError:
        return yaml.safe_load(text)
