"""The usual way from samples to result: search, verify, and rescore if there is doubt."""

from collections.abc import Callable

from attrs import evolve

from decoder.acoustics.interface import Acoustics
from decoder.grammar.rules import WILDCARD
from decoder.networks.sequence import SequenceModel
from decoder.recognition.options import Options
from decoder.recognition.recogniser import Partial
from decoder.recognition.rescoring.rescorer import Rescorer
from decoder.recognition.result import Result, Status
from decoder.recognition.searcher import Searcher, SearchResult
from decoder.recognition.verification.calibration import calibration_of
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.verdict import Verifier
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Segment
from decoder.search.stats import Stats, combined
from decoder.support.arrays import Floats

_TELEPHONE_NOTICE = (
    "This sounds like telephone audio, which the model {} often mishears. For English, use "
    "--model en-neural (model= in Python)."
)
_SURE = 0.95  # a confidence that needs no second opinion


class ConnectedRecogniser:
    def __init__(
        self,
        vocabulary: Vocabulary,
        options: Options,
        sequence_model: SequenceModel | None,
        warn: Callable[[str], None],
    ) -> None:
        self.vocabulary = vocabulary
        self.searcher = Searcher(vocabulary, options)
        self.searcher.prepare()
        self.rescorer = None if sequence_model is None else Rescorer(sequence_model, self.searcher)
        self._warn = warn
        self.verifier = Verifier(self.searcher, calibration_of(vocabulary.model))

    def open(self, offset: float = 0.0) -> "ConnectedPass":
        return ConnectedPass(self, offset)

    def recognise(self, acoustics: Acoustics, samples: Floats, offset: float) -> Result:
        if len(acoustics.features.frames) == 0:
            return Result(status=Status.SILENCE)
        return self.judge(self.searcher.search(acoustics), samples, offset)

    def judge(self, search_result: SearchResult, samples: Floats, offset: float) -> Result:
        acoustics = search_result.scores.acoustics
        speech = SpeechDetector(self.vocabulary.model, acoustics.features, samples)
        result = self.verifier.verdict(search_result, speech, offset)
        if acoustics.is_narrowband and result.words:
            self._warn(_TELEPHONE_NOTICE.format(self.vocabulary.model.name))
        if self.rescorer is None or not needs_second_opinion(result):
            return result
        search_result = self.rescorer.rescore(
            search_result, samples, well_heard(search_result, result)
        )
        if search_result.rescoring is not None:
            second = self.verifier.verdict(search_result, speech, offset)
            if second or result.status is not Status.INCOMPLETE:
                return second
        return evolve(result, stats=search_result.stats)


def well_heard(search_result: SearchResult, result: Result) -> list[Segment]:
    """The words of the best sentence that are likelier right than wrong."""
    if result.tree is None:
        return []
    pairs = zip(search_result.sentences[0].segments, result.words, strict=True)
    return [segment for segment, word in pairs if (word.confidence or 0) > 0.5]


def needs_second_opinion(result: Result) -> bool:
    if result.confidence is None:
        return False
    has_wildcard = any(word.word == WILDCARD for word in result.words)
    return result.confidence < _SURE or result.status is Status.REJECTED or has_wildcard


class ConnectedPass:
    """One utterance. A running search gives the words so far, and a second search the result.

    The second is more accurate, because the model can adapt to the microphone and the noise only
    once it has heard the whole utterance.
    """

    is_seeking = False
    spotted = None

    def __init__(self, recogniser: ConnectedRecogniser, offset: float) -> None:
        self.offset = offset
        self._recogniser = recogniser
        self._model = recogniser.vocabulary.model
        self._acoustic_stream = self._model.open_stream()
        self._running = recogniser.searcher.follow()
        self._finishing_work = Stats()
        self.interval = self._acoustic_stream.interval

    def feed(self, samples: Floats) -> None:
        self._acoustic_stream.feed(samples)

    def partial(self) -> Partial:
        return self._running.advance(self._acoustic_stream.advance())

    def finish(self) -> Result:
        samples = self._acoustic_stream.samples
        result = self._recogniser.recognise(self._acoustic_stream.finish(), samples, self.offset)
        self._finishing_work = combined(self._finishing_work, result.stats)
        stats = combined(self._finishing_work, self._running.stats())
        return evolve(result, stats=stats, duration=len(samples) / self._model.sample_rate)

    def close(self) -> None:
        self._running.close()
