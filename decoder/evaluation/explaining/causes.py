"""The one reason why a recording did or did not give the sentence that was expected."""

import enum
from collections.abc import Callable, Mapping
from typing import Any

from attrs import evolve, field, frozen

from decoder.evaluation.explaining.differences import differences, text_of
from decoder.evaluation.explaining.pruning import beam_that_keeps, frame_of_loss
from decoder.evaluation.explaining.replay import Replay
from decoder.grammar.meaning import meaning_of
from decoder.grammar.rules import Words
from decoder.lexicon.typed.matching import Departure
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result, grammar_words
from decoder.recognition.typed import matcher_for
from decoder.recognition.verification.verdict import winning_fragment
from decoder.search.paths import Path

_ROUNDING = 0.01  # nats
_WORDS_SHOWN = 8


class Cause(enum.StrEnum):
    RIGHT = "right"
    REJECTED = "rejected"  # guessed rightly, but not accepted
    NOT_IN_GRAMMAR = "not_in_grammar"
    PRUNED = "pruned"  # it scores better, and the search lost it
    OUTSCORED = "outscored"  # the model prefers other words


@frozen(kw_only=True)
class Diagnosis:
    cause: Cause
    reason: str
    advice: str = ""
    details: Mapping[str, Any] = field(factory=dict)  # plain values, for JSON
    path: Path | None = None  # of the expected sentence, if that differs from the result


def diagnose(
    engine: Engine, result: Result, make_replay: Callable[[], Replay | None], expected: str
) -> Diagnosis:
    """A replay may cost another search, so it is asked for only if the best guess was wrong."""
    reading = matcher_for(expected, engine.vocabulary, engine.options).sentence()
    if isinstance(reading, Departure):
        return _not_in_grammar(reading)
    words = reading.words
    if result.tree is not None and _is_same(engine, grammar_words(result), words):
        if result:
            return Diagnosis(cause=Cause.RIGHT, reason="The expected sentence was accepted.")
        return _rejected(engine, result)
    replay = make_replay()
    if replay is None:
        return _taken_for_silence()
    aligned = replay.searcher.align(replay.found.scores, [words]).sentences
    if not aligned:
        return Diagnosis(
            cause=Cause.OUTSCORED,
            reason="The expected sentence does not fit into the speech that was heard.",
            advice="Check that the recording is whole, and that the text is what was said.",
        )
    return _compared(result, replay, aligned[0])


def _is_same(engine: Engine, heard: Words, expected: Words) -> bool:
    """Spellings with one sound and one meaning are the same answer."""
    vocabulary = engine.vocabulary
    sounds_alike = len(heard) == len(expected) and all(
        set(vocabulary.pronounce(one)) & set(vocabulary.pronounce(other))
        for one, other in zip(heard, expected, strict=True)
    )
    grammar, lists = vocabulary.grammar, vocabulary.word_lists
    return sounds_alike and meaning_of(grammar, lists, heard) == meaning_of(
        grammar, lists, expected
    )


def _compared(result: Result, replay: Replay, path: Path) -> Diagnosis:
    found = replay.found
    rival = max(found.sentences, key=lambda each: each.score, default=path)
    if path.score > rival.score + _ROUNDING:
        rival = path
    rival = winning_fragment(evolve(found, sentences=(rival,))) or rival
    if rival is path:
        return _pruned(replay, path)
    if rival.words != path.words:
        return _outscored(replay, path, rival)
    if result.tree is None:
        return _taken_for_silence()
    return Diagnosis(
        cause=Cause.OUTSCORED,
        reason=f'The search found it, but "{result.text}" was chosen afterwards, by rescoring or '
        "because it sounds the same.",
        advice="Try without --rescore, and look for sentences that sound the same with `check`.",
        path=path,
    )


def _not_in_grammar(departure: Departure) -> Diagnosis:
    place = "It stops before the sentence is whole"
    if departure.found is not None:
        place = f'It leaves the grammar at "{departure.found}", character {departure.offset + 1}'
    allowed = ", ".join(departure.expected[:_WORDS_SHOWN]) or "only the end"
    more = " and others" if departure.expected[_WORDS_SHOWN:] else ""
    return Diagnosis(
        cause=Cause.NOT_IN_GRAMMAR,
        reason=f"The expected text is no sentence. {place}, where the grammar has {allowed}{more}.",
        advice="Add this wording to the grammar, and try it with `decoder parse`.",
        details={
            "offset": departure.offset,
            "found": departure.found,
            "expected": departure.expected,
        },
    )


def _rejected(engine: Engine, result: Result) -> Diagnosis:
    doubts = {f'"{word.word}"': word.confidence or 0.0 for word in result.words}
    doubts |= {f"the sound at {gap.start:.2f} s": gap.confidence for gap in result.gaps}
    weakest = min(doubts, key=doubts.__getitem__, default="the whole")
    threshold = engine.options.threshold
    return Diagnosis(
        cause=Cause.REJECTED,
        reason=f"The guess was right, but its confidence of {result.confidence:.2f} is under the "
        f"threshold of {threshold:g}. Most of the doubt is about {weakest}.",
        advice="Try another --model, or see with `decoder eval` what a lower --threshold lets in.",
        details={"confidence": result.confidence, "threshold": threshold},
    )


def _taken_for_silence() -> Diagnosis:
    return Diagnosis(
        cause=Cause.REJECTED,
        reason="The recording was taken for silence or noise.",
        advice="Listen to it, and check the microphone and its level.",
    )


def _pruned(replay: Replay, path: Path) -> Diagnosis:
    place, beam = frame_of_loss(replay, path), beam_that_keeps(replay, path)
    seconds, _ = replay.timeline.seconds(place, place + 1)
    frame = round(seconds * replay.timeline.frame_rate)
    return Diagnosis(
        cause=Cause.PRUNED,
        reason="The expected sentence scores better than what was found, but it fell out of the "
        f"beam near frame {frame}, at {seconds:.2f} s.",
        advice=f"--beam {beam} keeps it." if beam else "No beam keeps it. Shorten the grammar.",
        details={"frame": frame, "time": seconds, "beam": beam},
        path=path,
    )


def _outscored(replay: Replay, path: Path, rival: Path) -> Diagnosis:
    worst = max(differences(path, rival, replay.found.scores), key=lambda each: each.lead)
    lost, won = text_of(worst.own), text_of(worst.other)
    phones = " ".join(_pronunciation(replay, segment.word) for segment in worst.own)
    loser = f'"{lost}" ({phones})' if lost else "A pause"
    winner = f'"{won}"' if won else "a pause or a noise"
    return Diagnosis(
        cause=Cause.OUTSCORED,
        reason=f"{loser} lost to {winner} by {worst.lead:.1f} nats.",
        advice="If the speaker says it otherwise, add that pronunciation with --lexicon. "
        "If not, try another --model, or words that differ more.",
        details={"word": lost, "rival": won, "margin": worst.lead, "pronunciation": phones},
        path=path,
    )


def _pronunciation(replay: Replay, word: str) -> str:
    vocabulary = replay.searcher.vocabulary
    names = vocabulary.search_units(vocabulary.model.units).phones
    return " or ".join(
        " ".join(names[each] for each in phones) for phones in vocabulary.pronounce(word)
    )
