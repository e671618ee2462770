"""From the paths that a search found to the result that the caller sees."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from decoder.networks.silero import speech_probability
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.searcher import Searcher, SearchResult
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import Calibration
from decoder.recognition.verification.confidence import Confidence, Judge
from decoder.recognition.verification.homophones import Homophone, Homophones
from decoder.recognition.verification.hypothesis import Hypothesis
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.timeline import Timeline
from decoder.search.paths import Path

# A fragment must beat the best sentence by this share of the model's beam to be believed. The
# last sound of a recording is often faint, so less would turn away real sentences.
_FRAGMENT_MARGIN = 0.5
SURELY_SPOKEN = 0.9  # Below this confidence a bark can fit a short word, so speech is checked for.
_MARGIN_SECONDS = 0.15  # around words, for the model of voice activity


class Verifier:
    """Gives a search result its status and confidence. Threads may share it."""

    def __init__(self, searcher: Searcher, calibration: Calibration) -> None:
        model = searcher.vocabulary.model
        speech_probability(np.zeros(1, np.float32), model.sample_rate)  # loads its model
        self._options = searcher.options
        self._homophones = Homophones(searcher)
        self._judge = Judge(searcher, calibration)

    def verdict(self, search_result: SearchResult, speech: SpeechDetector, offset: float) -> Result:
        """`offset` is the time in seconds at which the utterance began in its stream."""
        timeline = Timeline(speech.features.frames, speech.model.frame_rate, offset)
        verdict = _Verdict(
            search_result, speech, timeline, self._judge, self._homophones, self._options
        )
        return evolve(verdict.result(), stats=search_result.stats)


def winning_fragment(search_result: SearchResult) -> Path | None:
    """The path that stops in mid-sentence, if it fits clearly better than any whole sentence."""
    sentences, fragment = search_result.sentences, search_result.fragment
    if not sentences or fragment is None:
        return fragment
    margin = _FRAGMENT_MARGIN * search_result.scores.acoustics.tuning.beam
    return fragment if fragment.score - max(path.score for path in sentences) > margin else None


@frozen(eq=False)
class _Verdict:
    search_result: SearchResult
    speech: SpeechDetector
    timeline: Timeline
    judge: Judge
    homophones: Homophones
    options: Options

    def result(self) -> Result:
        sentences = self.search_result.sentences
        may_be_unfinished = self.options.reject and self.search_result.rescoring is None
        if (may_be_unfinished or not sentences) and (
            fragment := winning_fragment(self.search_result)
        ):
            return self._of_fragment(fragment)
        best = self._hypothesis(sentences[0])
        homophones = self.homophones.of(best.path, self.search_result)
        confidence = _shared(self.judge.in_full(best), homophones[0], homophones)
        is_believed = self._is_believed(best.path, confidence)
        is_sure = is_believed and (confidence.of_path >= SURELY_SPOKEN or not self.options.reject)
        if not is_sure and not self._hears_speech(best.path):
            return Result(status=Status.SILENCE)
        status = Status.OK if is_believed else Status.REJECTED
        return self._with_alternatives(status, best, confidence, homophones)

    def _of_fragment(self, path: Path) -> Result:
        fragment = self._hypothesis(path)
        confidence = self.judge.in_full(fragment)
        is_believed = self._is_believed(path, confidence)
        if not is_believed and not self._hears_speech(path):
            return Result(status=Status.SILENCE)
        if is_believed or not self.search_result.sentences:
            words, gaps = self.timeline.words_and_gaps(fragment, confidence)
            status = Status.INCOMPLETE if is_believed else Status.REJECTED
            return Result(status=status, words=words, gaps=gaps, confidence=confidence.of_path)
        guess = self._hypothesis(self.search_result.sentences[0])
        of_guess = self.judge.at_first_sight(guess).at_most(confidence.of_path)
        homophones = [Homophone(path=guess.path, share=1.0)]
        return self._with_alternatives(Status.REJECTED, guess, of_guess, homophones)

    def _hypothesis(self, path: Path) -> Hypothesis:
        return Hypothesis(path, self.search_result, self.speech)

    def _is_believed(self, path: Path, confidence: Confidence) -> bool:
        return bool(path.segments) and self.options.accepts(confidence.of_path)

    def _hears_speech(self, path: Path) -> bool:
        scores = self.search_result.scores
        if len(self.speech.samples) == 0:  # the caller gave only scores
            return bool(scores.free[-1] > scores.fillers[-1])
        if self.speech.has_found_speech:
            return True
        places = [slice(None)]
        if path.segments:
            places.insert(0, slice(path.segments[0].start, path.segments[-1].end))
        return any(self.speech.probability(each, _MARGIN_SECONDS) > 0.5 for each in places)

    def _with_alternatives(
        self,
        status: Status,
        best: Hypothesis,
        confidence: Confidence,
        homophones: Sequence[Homophone],
    ) -> Result:
        """Sentences that sound the same as the best come on top of the N best."""
        by_words = {each.path.words: each for each in homophones}
        unlike = [each for each in self.search_result.sentences if each.words not in by_words]
        room = max(self.options.nbest - len(homophones), 0)
        others = [each.path for each in homophones[1:]] + unlike[:room]
        words, gaps = self.timeline.words_and_gaps(best, confidence)
        sentences = [self._sentence(best.path, words)]
        for other in map(self._hypothesis, sorted(others, key=lambda each: -each.total)):
            own = self.judge.at_first_sight(other)
            if homophone := by_words.get(other.path.words):
                own = _shared(own, homophone, homophones)
            sentences.append(
                self._sentence(other.path, self.timeline.words_and_gaps(other, own)[0])
            )
        return result_of(
            sentences[0],
            status,
            confidence=confidence.of_path,
            gaps=gaps,
            alternatives=tuple(sentences),
        )

    def _sentence(self, path: Path, words: tuple[Word, ...]) -> Sentence:
        return parsed_sentence(self.search_result.scores.vocabulary, path.words, words, path.total)


def _shared(confidence: Confidence, own: Homophone, homophones: Sequence[Homophone]) -> Confidence:
    """Split the confidence among sentences that sound the same. Their differing words lose it."""
    if len(homophones) == 1:
        return confidence
    common = set(own.path.words).intersection(*(each.path.words for each in homophones))
    words = [each for each in confidence.of_regions if each.word]
    differing = [each for each in words if each.word not in common]
    return confidence.times(own.share, differing or words)
