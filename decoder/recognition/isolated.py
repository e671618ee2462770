"""A recording as one isolated word of a voice: a matcher takes the place of the search."""

import functools
import math

from attrs import frozen

from decoder import limits
from decoder.acoustics.enrolled.features import cepstra, take_span
from decoder.acoustics.enrolled.matcher import SAMPLE_RATE, Matcher, Take
from decoder.acoustics.enrolled.model import TemplateModel, word_key
from decoder.acoustics.enrolled.spread import Patterns, distance_to_nearest, own_spread, patterns_of
from decoder.acoustics.methods import make_matcher
from decoder.errors import GrammarError, OptionError
from decoder.grammar.language import Language
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result, Status, Word, result_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.confidence import logistic
from decoder.support.arrays import Floats

# In multiples of the voice's own spread. Set on spoken digits, enrolled and left out.
_EVEN_ODDS = 1.21  # the distance from a word's takes at which the confidence is a half
_ODDS_WIDTH = 0.07
_LEAD_WORTH = 0.5  # of leading the nearest other word by the whole of its distance


def prepare_method(engine: Engine) -> None:
    """Train the matcher now, so that a method which cannot work fails before any recording."""
    enrolled = _enrolled_words_of(engine)
    # A declared category may get its words later.
    if not _one_word_sentences(engine, enrolled) and not engine.grammar.declared:
        raise GrammarError(
            f"{engine.grammar.source}: no sentence is a single enrolled word, and a method "
            "matches only those. Leave out --method (method= in Python) for connected speech."
        )


def decode_isolated(engine: Engine, samples: Floats, offset: float) -> Result:
    """The first of the samples is at `offset` seconds."""
    span = take_span(samples)
    speech = samples[span]
    if len(speech) == 0:
        return Result(status=Status.SILENCE)
    if len(speech) > limits.MAX_TAKE_SECONDS * SAMPLE_RATE:
        return Result(status=Status.REJECTED)

    enrolled, options = _enrolled_words_of(engine), engine.options
    distances = enrolled.matcher.match(speech).distances
    candidates = sorted(
        (distances[word_key(word)], word) for word in _one_word_sentences(engine, enrolled)
    )
    start = round(offset + span.start / SAMPLE_RATE, 6)
    end = round(start + len(speech) / SAMPLE_RATE, 6)
    pattern = cepstra(speech)
    sentences = []
    for distance, word in candidates[: options.nbest]:
        if math.isfinite(distance):
            confidence = enrolled.confidence(word_key(word), pattern, distances)
            words = (Word(word, start, end, confidence),)
            sentences.append(parsed_sentence(engine, words, score=-distance))
    if not sentences:
        return Result(status=Status.REJECTED)

    best = sentences[0]
    confidence = best.words[0].confidence or 0.0
    status = Status.REJECTED if options.reject and confidence < options.threshold else Status.OK
    return result_of(best, status, confidence=confidence, alternatives=tuple(sentences))


@frozen(eq=False)
class _EnrolledWords:
    """The words of a voice, each by its `word_key`."""

    matcher: Matcher
    patterns: Patterns
    spread: float

    def confidence(self, word: str, pattern: Floats, distances: dict[str, float]) -> float:
        # Each matcher has its own scale, so DP measures the fit and one threshold serves them all.
        misfit = distance_to_nearest(pattern, self.patterns[word].values()) / self.spread
        return logistic((_EVEN_ODDS - misfit + _LEAD_WORTH * _lead(word, distances)) / _ODDS_WIDTH)


def _lead(word: str, distances: dict[str, float]) -> float:
    """From -1 to 1: how much closer the word is than any other, in the grammar or not."""
    own = distances[word]
    others = (distance for other, distance in distances.items() if other != word)
    rival = min(filter(math.isfinite, others), default=own)
    return 0.0 if rival == own else (rival - own) / max(rival, own)


def _enrolled_words_of(engine: Engine) -> _EnrolledWords:
    if not isinstance(engine.model, TemplateModel):
        raise OptionError(
            f"A method matches enrolled words, and {engine.model.name} is not a voice. "
            "Make one with `decoder enroll`, and pass it as --model (model= in Python)."
        )
    assert engine.options.method is not None, "without a method, the search decodes"
    return _train(engine.model, engine.options.method)


@functools.lru_cache(maxsize=16)
def _train(model: TemplateModel, method: str) -> _EnrolledWords:
    """Kept, because every utterance and every change of a word list needs the same matcher."""
    takes = [Take(word_key(take.word), take.samples) for take in model.takes]
    patterns = patterns_of(takes)
    return _EnrolledWords(make_matcher(method, takes), patterns, own_spread(patterns))


def _one_word_sentences(engine: Engine, enrolled: _EnrolledWords) -> list[str]:
    """The enrolled words that the grammar and all constraints allow alone."""
    language = Language(engine.grammar, word_weight=0.0, constraints=engine.options.constraints)
    start = language.start()
    allowed = []
    for word in engine.grammar.words:
        step = language.step(start, word) if word_key(word) in enrolled.patterns else None
        if step is not None and language.final(step[0]) > -math.inf:
            allowed.append(word)
    return allowed
