"""From the paths that a search found to the result that the caller sees."""

import logging

from attrs import evolve, frozen

from decoder.acoustics.interface import Features
from decoder.recognition.engine import Engine, Findings
from decoder.recognition.isolated import decode_isolated
from decoder.recognition.options import Options
from decoder.recognition.rescoring.ranking import rescored
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.sentence import parsed_sentence
from decoder.search.paths import Path
from decoder.support.arrays import Floats, Ints

# A fragment must beat the best sentence by this share of the model's beam to be believed. The
# last sound of a recording is often faint, so less would turn away real sentences.
_FRAGMENT_MARGIN = 0.5
_WIDENINGS = (2.0, 4.0)  # of the default beam, if too few sentences survived it
_SHORTEST_LIST = 3  # an N-best list is worth another search until it has this many


def decode_utterance(engine: Engine, samples: Floats, offset: float = 0.0) -> Result:
    """Decode samples at the model's rate. The first of them is at `offset` seconds."""
    if engine.options.method is None:
        result = decode_features(engine, engine.model.features(samples), samples, offset)
    else:
        result = decode_isolated(engine, samples, offset)
    return evolve(result, duration=len(samples) / engine.model.sample_rate)


def decode_features(
    engine: Engine, features: Features, samples: Floats | None = None, offset: float = 0.0
) -> Result:
    """The samples are needed only for rescoring."""
    if len(features.frames) == 0:
        return Result(status=Status.SILENCE)

    findings = engine.search(features)
    for widening in _WIDENINGS:
        if _wants_wider_beam(engine.options, len(findings.sentences)):
            findings = engine.search(features, widening)
    if findings.stats.beam_narrowed and engine.options.beam is not None:
        logging.getLogger("decoder").warning(
            "Too many cells were active, so the beam was narrowed."
        )
    if engine.options.rescore is not None and samples is not None:
        findings = rescored(engine, samples, features, findings)
    result = _Verdict(engine, findings, features.frames, offset).result()
    return evolve(result, stats=findings.stats)


def _wants_wider_beam(options: Options, found: int) -> bool:
    if options.beam is not None or (found == 0 and options.reject):
        return False
    return found < min(options.nbest, _SHORTEST_LIST)


@frozen(eq=False)
class _Verdict:
    engine: Engine
    findings: Findings
    frames: Ints  # the index in the recording of each frame that was searched
    offset: float

    def result(self) -> Result:
        options, judge = self.engine.options, self.findings.judge
        fragment = self._winning_fragment()
        path = fragment or self.findings.sentences[0]
        # After rescoring, the first model may doubt the winner and yet know this grammar's speech.
        own_best = fragment or max(self.findings.sentences, key=lambda each: each.score)
        confidence = max(judge.of_sentence(each) for each in {path, own_best})
        is_believed = bool(path.segments) and (
            confidence >= options.threshold or not options.reject
        )
        if fragment is None and is_believed:
            return self._with_sentences(Status.OK, confidence)
        if not judge.hears_speech() and not is_believed:
            return Result(status=Status.SILENCE)
        if is_believed or not self.findings.sentences:
            status = Status.INCOMPLETE if is_believed else Status.REJECTED
            return Result(status=status, words=self._words(path), confidence=confidence)
        best_guess = self.findings.sentences[0]
        return self._with_sentences(Status.REJECTED, min(confidence, judge.of_sentence(best_guess)))

    def _winning_fragment(self) -> Path | None:
        sentences, fragment = self.findings.sentences, self.findings.fragment
        if not sentences:
            return fragment
        if fragment is None or not self.engine.options.reject:
            return None
        margin = _FRAGMENT_MARGIN * self.engine.model.tuning.beam
        return fragment if fragment.score - max(path.score for path in sentences) > margin else None

    def _with_sentences(self, status: Status, confidence: float) -> Result:
        sentences = tuple(map(self._sentence, self.findings.sentences[: self.engine.options.nbest]))
        return result_of(sentences[0], status, confidence=confidence, alternatives=sentences)

    def _sentence(self, path: Path) -> Sentence:
        return parsed_sentence(self.engine, self._words(path), path.total)

    def _words(self, path: Path) -> tuple[Word, ...]:
        return tuple(
            Word(
                segment.word,
                start=self._seconds(self.frames[segment.start]),
                end=self._seconds(self.frames[segment.end - 1] + 1),
                confidence=self.findings.judge.of_word(segment),
            )
            for segment in path.segments
        )

    def _seconds(self, frame: int) -> float:
        return round(self.offset + int(frame) / self.engine.model.frame_rate, 6)
