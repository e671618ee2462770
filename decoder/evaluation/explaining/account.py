"""All that `decoder explain` tells about one recording."""

import os
from typing import Any, NamedTuple

from attrs import frozen

from decoder.evaluation.explaining.causes import Diagnosis, diagnose
from decoder.evaluation.explaining.differences import differences, text_of
from decoder.evaluation.explaining.replay import Replay, Timed, decode_and_keep
from decoder.networks.whisper.loading import load_whisper
from decoder.recognition.engine import Engine
from decoder.recognition.rescoring.dictation import free_transcript
from decoder.recognition.result import Result, grammar_words
from decoder.search.paths import Path
from decoder.search.search import Beam
from decoder.support.arrays import Floats

_DOUBTED = 0.9  # a word with less confidence has its runner-up shown
_RUNNERS_UP = 20  # sentences
_WIDENING = 2.0  # of the model's beam, to find them


class RunnerUp(NamedTuple):
    """The best other words that the grammar allows in the place of one."""

    text: str  # empty if the word would be left out
    margin: float  # nats by which its sentence is worse


@frozen(eq=False, kw_only=True)
class Account:
    result: Result
    replay: Replay | None  # None for silence
    path: Path | None  # of the result's words
    phones: list[Timed]
    runners_up: dict[int, RunnerUp]  # by the place of a doubted word
    transcript: str | None  # Whisper's, if it was asked
    diagnosis: Diagnosis | None

    def to_dict(self) -> dict[str, Any]:
        values = self.result.to_dict()
        for place, word in enumerate(values["words"]):
            rival = self.runners_up.get(place)
            word["rival"] = rival and rival._asdict()
        values["phones"] = [{"phone": name, "start": a, "end": b} for name, a, b in self.phones]
        values["transcript"] = self.transcript
        if (found := self.diagnosis) is not None:
            values |= {"cause": found.cause.value, "reason": found.reason, "advice": found.advice}
            values["details"] = dict(found.details)
        return values


def account_of(engine: Engine, samples: Floats, expected: str | None) -> Account:
    result, replay = decode_and_keep(engine, samples)
    path = _path_of(result, replay) if replay else None
    return Account(
        result=result,
        replay=replay,
        path=path,
        phones=replay.free_phones() if replay else [],
        runners_up=_runners_up(result, replay, path) if replay and path else {},
        transcript=_transcript(engine, samples) if result.stats.rescored else None,
        diagnosis=None if expected is None else diagnose(engine, result, lambda: replay, expected),
    )


def _path_of(result: Result, replay: Replay) -> Path | None:
    words, found = grammar_words(result), replay.found
    if result.tree is None:
        return found.fragment if words else None
    known = (each for each in found.sentences if each.words == words)
    return next(known, None) or next(
        iter(replay.searcher.align(found.scores, [words]).sentences), None
    )


def _runners_up(result: Result, replay: Replay, path: Path) -> dict[int, RunnerUp]:
    doubted = {
        segment: place
        for place, (segment, word) in enumerate(zip(path.segments, result.words, strict=True))
        if (word.confidence or 0.0) < _DOUBTED
    }
    if not doubted:
        return {}
    scores = replay.found.scores
    beam = Beam.fixed(_WIDENING * scores.acoustics.tuning.beam)
    found: dict[int, RunnerUp] = {}
    for other in replay.searcher.search_within(scores, beam, _RUNNERS_UP).sentences:
        for own, instead, _ in differences(path, other, scores):
            for segment in doubted.keys() & own:
                found.setdefault(
                    doubted[segment], RunnerUp(text_of(instead), path.score - other.score)
                )
    return found


def _transcript(engine: Engine, samples: Floats) -> str:
    assert engine.options.rescore is not None
    whisper = load_whisper(os.fspath(engine.options.rescore))
    language = engine.vocabulary.language.code
    return free_transcript(whisper, samples, engine.model.sample_rate, language)
