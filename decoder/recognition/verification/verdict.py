"""From the paths that a search found to the result that the caller sees."""

import numpy as np
from attrs import evolve, frozen

from decoder.audio.speech_model import SURELY_SPEECH, speech_probability
from decoder.recognition.opinion import Opinion
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.searcher import Findings
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import load_calibration
from decoder.recognition.verification.confidence import Confidence, Judge
from decoder.recognition.verification.rivals import rivals_of
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path
from decoder.support.arrays import Floats

# A fragment must beat the best sentence by this share of the model's beam to be believed. The
# last sound of a recording is often faint, so less would turn away real sentences.
_FRAGMENT_MARGIN = 0.5

# So few words, with less than this confidence, are discounted unless they are surely speech.
_FEW_WORDS = 2
_BEYOND_NOISE = 0.9
_NOISE_DISCOUNT = 0.2
_MARGIN_SECONDS = 0.15  # around words, for the model of voice activity


class Verifier:
    """It never changes, so threads may share it."""

    def __init__(self, vocabulary: Vocabulary, options: Options) -> None:
        model = vocabulary.model
        speech_probability(np.zeros(1, np.float32), model.sample_rate)  # loads its model
        self._options = options
        self.judge = Judge(
            vocabulary=vocabulary,
            calibration=load_calibration(model.calibration),
            rivals=rivals_of(model) if options.reject else None,
        )

    def verdict(self, findings: Findings, samples: Floats, offset: float) -> Result:
        """The utterance began at `offset` seconds."""
        speech = SpeechDetector(
            self.judge.vocabulary.model, findings.scores.acoustics.features, samples
        )
        result = _Verdict(findings, speech, self.judge, self._options, offset).result()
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
    speech: SpeechDetector
    judge: Judge
    options: Options
    offset: float

    def result(self) -> Result:
        if self.findings.opinion is not None:
            return self._with_opinion(self.findings.opinion)
        sentences = self.findings.sentences
        fragment = winning_fragment(self.findings) if self.options.reject or not sentences else None
        path = fragment or sentences[0]
        confidence = self.judge.with_rivals(path, self.findings, self.speech)
        if self.options.reject and self._may_be_a_noise(path, confidence):
            confidence = confidence.times(_NOISE_DISCOUNT)
        is_believed = bool(path.segments) and self.options.accepts(confidence.of_path)
        if fragment is None and is_believed:
            return self._with_sentences(Status.OK, confidence)
        if not is_believed and not self._hears_speech(path):
            return Result(status=Status.SILENCE)
        if is_believed or not sentences:
            status = Status.INCOMPLETE if is_believed else Status.REJECTED
            words = self._words(path, confidence)
            return Result(status=status, words=words, confidence=confidence.of_path)
        if fragment is not None:
            of_guess = self.judge.at_first_sight(sentences[0], self.findings)
            confidence = evolve(of_guess, of_path=min(of_guess.of_path, confidence.of_path))
        return self._with_sentences(Status.REJECTED, confidence)

    def _with_opinion(self, opinion: Opinion) -> Result:
        confidence = self.judge.with_opinion(self.findings.sentences[0], self.findings, opinion)
        is_believed = self.options.accepts(confidence.of_path)
        return self._with_sentences(Status.OK if is_believed else Status.REJECTED, confidence)

    def _may_be_a_noise(self, path: Path, confidence: Confidence) -> bool:
        """A bark or a squeak can fit a short word as well as a poor speaker does."""
        if not 0 < len(path.segments) <= _FEW_WORDS or len(self.speech.samples) == 0:
            return False
        is_doubtful = _NOISE_DISCOUNT < confidence.of_path < _BEYOND_NOISE
        return is_doubtful and self._speech_probability(path) < SURELY_SPEECH

    def _hears_speech(self, path: Path) -> bool:
        scores = self.findings.scores
        if len(self.speech.samples) == 0:  # the caller gave only scores
            return bool(scores.free[-1] > scores.fillers[-1])
        if self._speech_probability(None) > 0.5:
            return True
        return bool(path.segments) and self._speech_probability(path) > 0.5

    def _speech_probability(self, path: Path | None) -> float:
        """Around the words of a path, or in all the frames."""
        places = slice(path.segments[0].start, path.segments[-1].end) if path else slice(None)
        return self.speech.probability(places, _MARGIN_SECONDS)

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
        words = self._words(path, confidence)
        return parsed_sentence(self.judge.vocabulary, path.words, words, path.total)

    def _words(self, path: Path, confidence: Confidence) -> tuple[Word, ...]:
        frames = self.findings.scores.acoustics.features.frames
        return tuple(
            Word(
                segment.written,
                start=self._seconds(frames[segment.start]),
                end=self._seconds(frames[segment.end - 1] + 1),
                confidence=confidence.of_words.get(segment),
            )
            for segment in path.segments
        )

    def _seconds(self, frame: int) -> float:
        return round(self.offset + int(frame) / self.judge.vocabulary.model.frame_rate, 6)
