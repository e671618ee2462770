"""From the paths that a search found to the result that the caller sees."""

import numpy as np
from attrs import evolve, frozen

from decoder.audio.speech_model import speech_probability
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.searcher import Findings
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import load_calibration
from decoder.recognition.verification.confidence import Confidence, Judge
from decoder.recognition.verification.rivals import rivals_of
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path
from decoder.support.arrays import Floats

# A fragment must beat the best sentence by this share of the model's beam to be believed. The
# last sound of a recording is often faint, so less would turn away real sentences.
_FRAGMENT_MARGIN = 0.5


class Verifier:
    """It never changes, so threads may share it."""

    def __init__(self, vocabulary: Vocabulary, options: Options) -> None:
        model = vocabulary.model
        speech_probability(np.zeros(1, np.float32), model.sample_rate)  # loads its model
        self._options = options
        self._judge = Judge(
            vocabulary=vocabulary,
            calibration=load_calibration(model.tuning.calibration),
            rivals=rivals_of(model) if options.reject else None,
        )

    def verdict(self, findings: Findings, samples: Floats, offset: float) -> Result:
        """The utterance began at `offset` seconds."""
        result = _Verdict(findings, samples, self._judge, self._options, offset).result()
        return evolve(result, stats=findings.stats)


def winning_fragment(findings: Findings) -> Path | None:
    """The path that is no whole sentence, if it explains the frames clearly better than any."""
    sentences, fragment = findings.sentences, findings.fragment
    if not sentences or fragment is None:
        return fragment
    margin = _FRAGMENT_MARGIN * findings.scores.acoustics.tuning.beam
    return fragment if fragment.score - max(path.score for path in sentences) > margin else None


@frozen(eq=False)
class _Verdict:
    findings: Findings
    samples: Floats
    judge: Judge
    options: Options
    offset: float

    def result(self) -> Result:
        sentences = self.findings.sentences
        fragment = winning_fragment(self.findings) if self.options.reject or not sentences else None
        path = fragment or sentences[0]
        confidence = self.judge.with_rivals(path, self.findings, self.samples)
        is_believed = bool(path.segments) and self.options.accepts(confidence.of_path)
        if fragment is None and is_believed:
            return self._with_sentences(Status.OK, confidence)
        if not is_believed and not self._hears_speech():
            return Result(status=Status.SILENCE)
        if is_believed or not sentences:
            status = Status.INCOMPLETE if is_believed else Status.REJECTED
            words = self._words(path, confidence)
            return Result(status=status, words=words, confidence=confidence.of_path)
        if fragment is not None:
            of_guess = self.judge.at_first_sight(sentences[0], self.findings)
            confidence = evolve(of_guess, of_path=min(of_guess.of_path, confidence.of_path))
        return self._with_sentences(Status.REJECTED, confidence)

    def _hears_speech(self) -> bool:
        scores, model = self.findings.scores, self.judge.vocabulary.model
        if len(self.samples) == 0:  # the caller gave only scores
            return bool(scores.free[-1] > scores.fillers[-1])
        hop = model.sample_rate / model.frame_rate
        first, last = scores.acoustics.features.frames[[0, -1]]
        audible = self.samples[round(first * hop) : round((last + 1) * hop)]
        return speech_probability(audible, model.sample_rate) > 0.5

    def _with_sentences(self, status: Status, confidence: Confidence) -> Result:
        best, *others = self.findings.sentences[: self.options.nbest]
        sentences = (
            self._sentence(best, confidence),
            *(
                self._sentence(each, self.judge.at_first_sight(each, self.findings))
                for each in others
            ),
        )
        return result_of(
            sentences[0], status, confidence=confidence.of_path, alternatives=sentences
        )

    def _sentence(self, path: Path, confidence: Confidence) -> Sentence:
        return parsed_sentence(self.judge.vocabulary, self._words(path, confidence), path.total)

    def _words(self, path: Path, confidence: Confidence) -> tuple[Word, ...]:
        frames = self.findings.scores.acoustics.features.frames
        return tuple(
            Word(
                segment.word,
                start=self._seconds(frames[segment.start]),
                end=self._seconds(frames[segment.end - 1] + 1),
                confidence=confidence.of_words.get(segment),
            )
            for segment in path.segments
        )

    def _seconds(self, frame: int) -> float:
        return round(self.offset + int(frame) / self.judge.vocabulary.model.frame_rate, 6)
