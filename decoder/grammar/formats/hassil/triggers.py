"""The sentences of one template that stands by itself, as the trigger of an automation does."""

import functools
import logging
import math
import re

import hassil
from hassil.sample import sample_sentence
from hassil.util import remove_punctuation

from decoder.grammar.rules import WILDCARD
from decoder.limits import MAX_TRIGGER_SENTENCES

_LIST = re.compile(r"\{([^{}:]*)")
_ANY_TEXT = "xqx"  # stands for the wildcard, whose dots would be removed with the punctuation


@functools.lru_cache(maxsize=4096)
def sentences_of_trigger(template: str) -> tuple[str, ...]:
    """Home Assistant takes each list in it for free text, so that becomes the wildcard."""
    anything = hassil.TextSlotList.from_strings([_ANY_TEXT])
    lists: dict[str, hassil.SlotList] = dict.fromkeys(_LIST.findall(template), anything)
    try:
        sentence = hassil.parse_sentence(template)
        if _count(sentence.expression) > MAX_TRIGGER_SENTENCES:
            return _left_out(template, f"it has over {MAX_TRIGGER_SENTENCES:,} sentences")
        texts = list(sample_sentence(sentence, lists, expand_ranges=False))
    except Exception:  # hassil has no root for its errors
        return _left_out(template, "hassil cannot read it")
    words = (remove_punctuation(text.lower()).split() for text in texts)
    written = (" ".join(WILDCARD if _ANY_TEXT in word else word for word in each) for each in words)
    return tuple(dict.fromkeys(each for each in written if each not in ("", WILDCARD)))


def _count(expression: hassil.Expression) -> int:
    """It counts its sentences. hassil spells out every part before it gives the first of them."""
    if not isinstance(expression, hassil.Group):
        return 1
    counts = [_count(item) for item in expression.items]
    if isinstance(expression, hassil.Alternative):
        return sum(counts)
    orders = math.factorial(len(counts)) if isinstance(expression, hassil.Permutation) else 1
    return orders * math.prod(counts)


def _left_out(template: str, reason: str) -> tuple[()]:
    logging.getLogger("decoder").warning(f"The trigger {template[:60]!r} is left out, as {reason}.")
    return ()
