"""The JSON of Vosk's protocol: what a client may say in text, and what it is told."""

import contextlib
import enum
import json
import math
from typing import Any

from attrs import evolve, frozen

from decoder.audio.samples import check_rate
from decoder.limits import MAX_TEXT_MESSAGE_CHARACTERS
from decoder.recognition.result import Result, Sentence
from decoder.server.clients import ClientError
from decoder.server.websocket.phrases import Phrases, phrases_of

_MEANING = ("intent", "slots", "values")
_EXAMPLES = '{"config": {"sample_rate": 16000}}, {"reset": 1} or {"eof": 1}'


class Ending(enum.Enum):
    """Both ask for the last result."""

    EOF = "eof"
    RESET = "reset"  # the connection goes on


@frozen(kw_only=True)
class Config:
    sample_rate: float
    phrases: Phrases = ()  # with none, the server's grammar is heard
    has_words: bool = True
    max_alternatives: int = 0


def read_text(text: str, config: Config) -> Config | Ending:
    """A new configuration keeps what it does not name from the earlier `config`."""
    if len(text) > MAX_TEXT_MESSAGE_CHARACTERS:
        raise ClientError(f"A text message has over {MAX_TEXT_MESSAGE_CHARACTERS:,} characters.")
    try:
        message = json.loads(text)
    except (RecursionError, ValueError):
        raise ClientError("A text message is not valid JSON. Send audio as binary.") from None
    if isinstance(message, dict):
        if isinstance(message.get("config"), dict):
            return _changed(config, message["config"])
        for ending in Ending:
            if message.get(ending.value):
                return ending
    raise ClientError(f"A text message must be like {_EXAMPLES}.")


def partial_reply(text: str) -> str:
    return _as_json({"partial": text})


def result_reply(result: Result, config: Config, offset: float) -> str:
    """Times count from `offset`. Clients act on any text, so only an accepted result has one."""
    verdict = {"status": result.status.value, "confidence": result.confidence}
    if result:
        plain = result.to_dict()
        verdict |= {key: plain[key] for key in _MEANING}
    if not config.max_alternatives:
        return _as_json(_transcript(result if result else Sentence(), config, offset) | verdict)
    alternatives = [
        _transcript(sentence, config, offset) | {"confidence": confidence}
        for sentence, confidence in _ranked(result)[: config.max_alternatives]
    ]
    return _as_json({"alternatives": alternatives} | verdict)


def _changed(config: Config, changes: dict[str, Any]) -> Config:
    """Other keys are ignored. Above all that is `model`, which names a path on the server."""
    changes = {key: value for key, value in changes.items() if value is not None}
    if "sample_rate" in changes:
        config = evolve(config, sample_rate=_rate_of(changes["sample_rate"]))
    if "phrase_list" in changes:
        config = evolve(config, phrases=phrases_of(changes["phrase_list"]))
    if "words" in changes:
        config = evolve(config, has_words=bool(changes["words"]))
    if "max_alternatives" in changes:
        count = changes["max_alternatives"]
        if not isinstance(count, int) or count < 0:
            raise ClientError("max_alternatives must be a whole number, and at least 0.")
        config = evolve(config, max_alternatives=count)
    return config


def _rate_of(value: object) -> float:
    """Some clients write the number in quotes."""
    rate = math.nan
    if isinstance(value, str | int | float):
        with contextlib.suppress(ValueError, OverflowError):
            rate = float(value)
    if math.isnan(rate):
        raise ClientError("sample_rate must be a number of Hz, such as 16000.")
    check_rate(int(rate) if rate.is_integer() else rate, "sample_rate")
    return rate


def _ranked(result: Result) -> list[tuple[Sentence, float]]:
    """The runners-up share the doubt about the best sentence, in proportion to their likelihood."""
    if not result:
        return [(Sentence(), 0.0)]
    confidence = 1.0 if result.confidence is None else result.confidence
    others = result.alternatives[1:]
    scores = [each.score or 0.0 for each in others]
    odds = [math.exp(score - max(scores)) for score in scores]
    shares = [(1 - confidence) * each / sum(odds) for each in odds]
    return [(result, confidence), *zip(others, shares, strict=True)]


def _transcript(sentence: Sentence, config: Config, offset: float) -> dict[str, Any]:
    if not (config.has_words and sentence.words):
        return {"text": sentence.text}
    words = [
        {
            "word": word.word,
            "start": round(offset + word.start, 3),
            "end": round(offset + word.end, 3),
            "conf": word.confidence,
        }
        for word in sentence.words
    ]
    return {"text": sentence.text, "result": words}


def _as_json(reply: dict[str, Any]) -> str:
    """Spaced as Vosk does it, since some clients search the text and do not parse it."""
    return json.dumps(reply, separators=(", ", " : "))
