"""What the two forms have in common: their header, and what makes them legal."""

import logging
import math
import re
from collections.abc import Sequence

from attrs import define, field, frozen

from decoder.grammar.formats.expansions import (
    GARBAGE,
    NULL,
    VOID,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Tag,
    Token,
)
from decoder.grammar.source import Source, suggestion
from decoder.limits import MAX_REPEAT_COUNT

SPECIAL_RULES = (NULL, VOID, GARBAGE)
DTMF, VOICE = "dtmf", "voice"
SCRIPTS, LITERALS = "semantics/1.0", "semantics/1.0-literals"  # the formats of tags

_LEAST_ODDS = 1e-6  # Weights and probabilities guide the search, but never forbid a sentence.
_RULE_NAME = re.compile(r"[^\W\d]\w*")
_LANGUAGE = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*")
_DECIMAL = re.compile(r"[0-9]{1,30}\.?[0-9]*|\.[0-9]+")
_COUNTS = re.compile(r"(?P<least>[0-9]{1,9})(?:\s*(?P<dash>-)\s*(?P<most>[0-9]{1,9})?)?")
_SETS_OUT = re.compile(r"(^|[;\s])out(\.\w+)*\s*[-+*]?=")
_KEYS = re.compile(r"[0-9*#A-D]+")
_KEY_NAMES = {"star": "*", "pound": "#"}


@frozen
class Uri(Reference):
    uri: str  # That of a local rule is its name after a #.
    media_type: str | None


def log_odds(weights: Sequence[float]) -> tuple[float, ...]:
    """Each weight counts against the heaviest."""
    heaviest = max(weights) or 1.0
    return tuple(math.log(max(weight / heaviest, _LEAST_ODDS)) for weight in weights)


@define(eq=False)
class Document:
    """A reader fills it in, and each method refuses what the standard calls illegal."""

    source: Source
    media_type: str
    header: dict[str, str] = field(factory=dict)  # language, mode, root, base and tag-format
    meta: dict[str, str] = field(factory=dict)
    rules: dict[str, Rule] = field(factory=dict)
    header_tags: list[Tag] = field(factory=list)
    _offsets: dict[str, int] = field(factory=dict, init=False)  # of the declarations
    _warnings: dict[str, tuple[int, str]] = field(factory=dict, init=False)  # one of each kind
    _slips: dict[str, int] = field(factory=dict, init=False)  # with their offsets

    @property
    def mode(self) -> str:
        return self.header.get("mode", VOICE)

    def declare(self, keyword: str, value: str, offset: int) -> None:
        if keyword in self.header:
            raise self.source.error(offset, f"{keyword} is declared twice. Remove one of the two.")
        if keyword == "mode" and value not in (VOICE, DTMF):
            raise self.source.error(offset, "the mode must be voice or dtmf.")
        self.header[keyword], self._offsets[keyword] = value, offset

    def ignore_lexicon(self, offset: int) -> None:
        message = "this lexicon is ignored. Give its pronunciations in a file for --lexicon."
        self.warn("lexicon", offset, message)

    def attach_language(self, code: str, offset: int) -> None:
        self._check_language(code, offset)
        if self.mode == VOICE and code.lower()[:2] != self.header.get("language", "").lower()[:2]:
            message = f"words in {code} are said by the rules of the model's language."
            self.warn("language", offset, f"{message} Correct any in a file for --lexicon.")

    def tolerate(self, slip: str, offset: int) -> None:
        """Something that the standard forbids, but that other engines take and people write."""
        self._slips.setdefault(slip, offset)

    def tag(self, text: str, offset: int) -> Tag:
        if "tag-format" not in self.header and _SETS_OUT.search(text):
            self.header["tag-format"] = SCRIPTS
            self.tolerate(f"tags set `out`, but the tag-format {SCRIPTS} is not declared", offset)
        return Tag(text, offset)

    def warn(self, kind: str, offset: int, message: str) -> None:
        self._warnings.setdefault(kind, (offset, message))

    def add_rule(self, name: str, rule: Rule) -> None:
        if name in SPECIAL_RULES or not _RULE_NAME.fullmatch(name):
            fault = "cannot name a rule. Use letters, digits and _, and not NULL, VOID or GARBAGE."
            raise self.source.error(rule.offset, f"{name!r} {fault}")
        if name in self.rules:
            raise self.source.error(rule.offset, f"{name} is defined twice. Rename one of the two.")
        self.rules[name] = rule

    def token(self, text: str, offset: int) -> Expansion:
        words = tuple(text.split())
        if not words:
            raise self.source.error(offset, "this token is empty. For no words, use NULL.")
        if self.mode == VOICE:
            return Token(words)
        keys = "".join(_KEY_NAMES.get(word, word) for word in words)
        if not _KEYS.fullmatch(keys):
            raise self.source.error(offset, "a DTMF grammar has only the keys 0-9, *, # and A-D.")
        return Token((keys,)) if len(keys) == 1 else Series(tuple(Token((key,)) for key in keys))

    def number(self, text: str, offset: int) -> float:
        if not _DECIMAL.fullmatch(text.strip()) or math.isinf(float(text)):
            raise self.source.error(offset, "this must be a plain number, such as 2 or 0.5.")
        return float(text)

    def repeat(self, item: Expansion, counts: str, probability: str | None, offset: int) -> Repeat:
        found = _COUNTS.fullmatch(counts.strip())
        if found is None or int(found["least"]) > int(found["most"] or found["least"]):
            raise self.source.error(offset, "a repeat is written as 3, 0-2 or 1-, smaller first.")
        least = int(found["least"])
        most = int(found["most"]) if found["most"] else None if found["dash"] else least
        if max(least, most or 0) > MAX_REPEAT_COUNT:
            message = f"a count cannot be above {MAX_REPEAT_COUNT:,}. Write 1- for any number."
            raise self.source.error(offset, message)
        chance = 0.5 if probability is None else self.number(probability, offset)
        if chance > 1:
            raise self.source.error(offset, "the probability of a repeat must be from 0 to 1.")
        again, stop = log_odds((chance, 1 - chance))
        return Repeat(item, least, most, (again, stop))

    def finish(self, header_offset: int) -> "Document":
        if self.mode == VOICE:
            if "language" not in self.header:
                message = "a grammar for speech must declare its language, such as en-US."
                raise self.source.error(header_offset, message)
            self._check_language(self.header["language"], self._offsets["language"])
        if (root := self.header.get("root")) is not None and root not in self.rules:
            fix = suggestion(root, self.rules) or "Define it, or name another."
            raise self.source.error(self._offsets["root"], f"there is no rule {root}. {fix}")
        if self._slips:
            slips = ", and ".join(self._slips)
            message = f"{slips}. It is read all the same; correct it for stricter engines."
            self.warn("slips", min(self._slips.values()), message)
        for offset, message in self._warnings.values():
            logging.getLogger("decoder").warning(self.source.pointing(offset, message))
        return self

    def _check_language(self, code: str, offset: int) -> None:
        if not _LANGUAGE.fullmatch(code):
            raise self.source.error(offset, "this is no language code. Write one such as en-US.")
