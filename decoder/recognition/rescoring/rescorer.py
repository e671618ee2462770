"""Ranking the search's sentences together with a sequence model's own, and judging the best."""

import math
from collections.abc import Sequence

from attrs import evolve

from decoder.audio.reading import load_audio
from decoder.grammar import Grammar
from decoder.grammar.language import Language
from decoder.grammar.rules import WILDCARD
from decoder.grammar.sampling import Sampler
from decoder.networks.sequence import EncodedSpeech, SequenceModel
from decoder.recognition.rescoring.comparison import extra_letters, respelt
from decoder.recognition.rescoring.proposals import proposals
from decoder.recognition.rescoring.reading import Reader, Reading, transcript_of
from decoder.recognition.rescoring_features import RescoringFeatures
from decoder.recognition.searcher import Searcher, SearchResult
from decoder.search.paths import Path, Segment
from decoder.search.stats import Stats, combined
from decoder.support.arrays import Floats

_PROMPT_WORDS = 24
_PROMPT_DRAWS = 40  # sentences to choose from
_MARGIN_SECONDS = 0.1  # around the frames that were searched
_CLEAR_LEAD = 8.0  # nats of the sequence model


class Rescorer:
    """It never changes, so threads may share it."""

    def __init__(self, model: SequenceModel, searcher: Searcher) -> None:
        self._model = model
        self._searcher = searcher
        self._vocabulary = searcher.vocabulary
        self._prompt = _prompt(searcher.vocabulary.grammar)

    def rescore(
        self, search_result: SearchResult, samples: Floats, well_heard: Sequence[Segment]
    ) -> SearchResult:
        """With an opinion, unless the speech is too long or no sentence fits into it.

        A name that is among the `well_heard` words stays, however the model would spell it.
        """
        speech = self._speech(search_result, samples)
        if len(speech) > self._model.longest_seconds * self._model.sample_rate:
            return search_result
        encoded = self._model.encode(speech, self._prompt, self._vocabulary.language.code)
        names = [each for each in well_heard if self._is_strange_name(each.word, encoded)]
        added, work = self._proposed(encoded, search_result)
        search_result = evolve(
            search_result, stats=combined(search_result.stats, evolve(work, rescored=True))
        )
        paths = (*search_result.sentences, *added)
        paths = tuple(path for path in paths if all(_has(path, name) for name in names))
        if not paths:
            return search_result

        reader = Reader(encoded, self._vocabulary.skip_words.texts, {each.word for each in names})
        weight = search_result.scores.acoustics.tuning.rescoring_weight
        readings = {}
        for path in paths:
            reading = reader.read(path)
            readings[_as_read(path, reading, weight)] = reading
        ranked = sorted(readings, key=lambda path: -path.total)
        rescoring = self._features(reader, readings[ranked[0]], ranked, weight)
        return evolve(search_result, sentences=tuple(ranked), rescoring=rescoring)

    def _is_strange_name(self, word: str, encoded: EncodedSpeech) -> bool:
        """One that the model must piece together, and would seldom spell as the grammar does."""
        if word == WILDCARD or len(encoded.tokens_of(word.capitalize())) == 1:
            return False
        is_listed = any(word in each.words for each in self._vocabulary.word_lists.values())
        return is_listed or not word.islower() or not self._vocabulary.model.pronounce(word)

    def _speech(self, search_result: SearchResult, samples: Floats) -> Floats:
        model = self._vocabulary.model
        first, last = search_result.scores.acoustics.features.frames[[0, -1]] / model.frame_rate
        start = max(round((first - _MARGIN_SECONDS) * model.sample_rate), 0)
        end = round((last + _MARGIN_SECONDS) * model.sample_rate)
        return load_audio(samples[start:end], model.sample_rate, self._model.sample_rate)

    def _proposed(
        self, encoded: EncodedSpeech, search_result: SearchResult
    ) -> tuple[Sequence[Path], Stats]:
        language = Language(self._vocabulary.grammar, 0.0, self._searcher.options.constraints)
        known = {path.words for path in search_result.sentences}
        new = [words for words in proposals(encoded, language) if words not in known]
        if not new:
            return (), Stats()
        aligned = self._searcher.align(search_result.scores, new)
        return aligned.sentences, aligned.stats

    def _features(
        self, reader: Reader, reading: Reading, ranked: Sequence[Path], weight: float
    ) -> RescoringFeatures:
        """A feature called `plain` is taken without the prompt, which favours the grammar.

        After a prompt with "hey robot" in it, Whisper readily hears that in "hey Robert".
        """
        texts = [piece.text for piece in reading.pieces]
        fixed = [word for word in ranked[0].words if word != WILDCARD]
        transcripts = [
            respelt(each, fixed, self._vocabulary)
            for each in (
                transcript_of(reader.encoded, draft=reading.tokens),
                " ".join(reader.plain_transcript),
            )
        ]
        prompted, plain = (extra_letters(texts, each) for each in transcripts)
        of_words = {}
        pairs = zip(reading.pieces, reader.without_prompt(reading), strict=True)
        for index, (piece, plain_score) in enumerate(pairs):
            own, lead = piece.score, _lead(piece.segment, ranked) / weight
            of_words[piece.segment] = {
                "surprise": _surprise(own),
                "plain_surprise": _surprise(plain_score),
                "others_surprise": _surprise((reading.score - own) / len(reading.pieces)),
                "whisper_lead": math.asinh(min(lead, _CLEAR_LEAD)) / 2,
                "extra_before": prompted[index],
                "plain_extra_after": plain[index + 1],
            }
        return RescoringFeatures(
            of_words=of_words,
            of_end={"extra_before": prompted[-1]},
            unjudged={each for each in of_words if reader.is_free(each)},
        )


def _as_read(path: Path, reading: Reading, weight: float) -> Path:
    segments = [piece.segment for piece in reading.pieces]
    return evolve(
        path,
        segments=tuple(each for each in segments if each.word),
        skipped=tuple(each for each in segments if not each.word),
        rescoring_score=weight * reading.score,
    )


def _has(path: Path, segment: Segment) -> bool:
    """The same word at about the same time."""
    same = (each for each in path.segments + path.skipped if each.word == segment.word)
    return any(each.start < segment.end and segment.start < each.end for each in same)


def _lead(segment: Segment, ranked: Sequence[Path]) -> float:
    lacking = (path for path in ranked if not _has(path, segment))
    return next((ranked[0].total - path.total for path in lacking), math.inf)


def _surprise(score: float) -> float:
    """It grows slowly, since a sure model overstates how unlikely the rest is."""
    return math.log(min(-score, 20.0) + 0.05) / 2


def _prompt(grammar: Grammar) -> str:
    """Sentences that show many of the grammar's words, and how it writes them.

    Left to itself, the model writes "12 oz." where the grammar has "twelve ounce". Each sentence
    ends in a full stop. A prompt that broke off with "search for" would make the model take those
    words in the speech as already written, and skip them.
    """
    sampler = Sampler(grammar, seed=0)
    drawn = [sampler.sentence() for _ in range(_PROMPT_DRAWS)]
    words: list[str] = []
    sentences = []

    def novelty(sentence: Sequence[str]) -> float:
        return len(set(sentence) - {WILDCARD, *words}) / (len(sentence) + 1)

    while len(words) < _PROMPT_WORDS and novelty(best := max(drawn, key=novelty)):
        shown = [word for word in best if word != WILDCARD]
        words += shown
        sentences.append(" ".join(shown) + ".")
    return " ".join(sentences)
