"""From the paths that a search found to the result that the caller sees."""

from attrs import evolve, frozen

from decoder.recognition.options import Options
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.searcher import Findings
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.confidence import Judge
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path

# A fragment must beat the best sentence by this share of the model's beam to be believed. The
# last sound of a recording is often faint, so less would turn away real sentences.
_FRAGMENT_MARGIN = 0.5


def verdict_on(
    findings: Findings, vocabulary: Vocabulary, options: Options, offset: float
) -> Result:
    """The utterance began at `offset` seconds."""
    scores = findings.scores
    judge = Judge(scores.free, scores.fillers, findings.boundaries, scores.acoustics.tuning)
    result = _Verdict(findings, judge, vocabulary, options, offset).result()
    return evolve(result, stats=findings.stats)


@frozen(eq=False)
class _Verdict:
    findings: Findings
    judge: Judge
    vocabulary: Vocabulary
    options: Options
    offset: float

    def result(self) -> Result:
        options, judge = self.options, self.judge
        fragment = self._winning_fragment()
        path = fragment or self.findings.sentences[0]
        # After rescoring, the first model may doubt the winner and yet know this grammar's speech.
        own_best = fragment or max(self.findings.sentences, key=lambda each: each.score)
        confidence = max(judge.of_sentence(each) for each in {path, own_best})
        is_believed = bool(path.segments) and options.accepts(confidence)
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
        if fragment is None or not self.options.reject:
            return None
        margin = _FRAGMENT_MARGIN * self.vocabulary.model.tuning.beam
        return fragment if fragment.score - max(path.score for path in sentences) > margin else None

    def _with_sentences(self, status: Status, confidence: float) -> Result:
        sentences = tuple(map(self._sentence, self.findings.sentences[: self.options.nbest]))
        return result_of(sentences[0], status, confidence=confidence, alternatives=sentences)

    def _sentence(self, path: Path) -> Sentence:
        return parsed_sentence(self.vocabulary, self._words(path), path.total)

    def _words(self, path: Path) -> tuple[Word, ...]:
        frames = self.findings.scores.acoustics.features.frames
        return tuple(
            Word(
                segment.word,
                start=self._seconds(frames[segment.start]),
                end=self._seconds(frames[segment.end - 1] + 1),
                confidence=self.judge.of_word(segment),
            )
            for segment in path.segments
        )

    def _seconds(self, frame: int) -> float:
        return round(self.offset + int(frame) / self.vocabulary.model.frame_rate, 6)
