"""A recording as one isolated word: a matcher takes the place of the search."""

import math

from decoder.acoustics.interface import WordMatch, WordMatcher
from decoder.errors import GrammarError
from decoder.grammar.language import Language
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Sentence, Status, Word, result_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.templates.whole import WholePass
from decoder.recognition.vocabulary import Vocabulary
from decoder.support.arrays import Floats


class IsolatedRecogniser:
    def __init__(self, vocabulary: Vocabulary, options: Options, matcher: WordMatcher) -> None:
        self.vocabulary = vocabulary
        self._options = options
        self._matcher = matcher
        self._words = list(filter(matcher.knows, _one_word_sentences(vocabulary, options)))
        # A declared category may get its words later.
        if not self._words and not vocabulary.grammar.declared:
            raise GrammarError(
                f"{vocabulary.grammar.source}: no sentence is a single enrolled word, and a method "
                "matches only those. Leave out --method (method= in Python) for connected speech."
            )

    def open(self, offset: float = 0.0) -> WholePass:
        return WholePass(self.recognise, self.vocabulary.model.sample_rate, offset)

    def recognise(self, samples: Floats, offset: float) -> Result:
        match = self._matcher.match(samples, self._words)
        if match is None:
            return Result(status=Status.SILENCE)
        possible = sorted((far, word) for word, far in match.distances.items() if far < math.inf)
        nearest = [word for _, word in possible[: self._options.nbest]]
        sentences = tuple(self._sentence(word, match, offset) for word in nearest)
        if not sentences:
            return Result(status=Status.REJECTED)
        confidence = sentences[0].words[0].confidence or 0.0
        status = Status.OK if self._options.accepts(confidence) else Status.REJECTED
        return result_of(sentences[0], status, confidence=confidence, alternatives=sentences)

    def _sentence(self, word: str, match: WordMatch, offset: float) -> Sentence:
        rate = self.vocabulary.model.sample_rate
        start, end = (round(offset + at / rate, 6) for at in (match.span.start, match.span.stop))
        words = (Word(word, start=start, end=end, confidence=match.confidence(word)),)
        return parsed_sentence(self.vocabulary, (word,), words, score=-match.distances[word])


def _one_word_sentences(vocabulary: Vocabulary, options: Options) -> list[str]:
    """The words that the grammar and all constraints allow alone."""
    language = Language(vocabulary.grammar, word_weight=0.0, constraints=options.constraints)
    start = language.start()
    steps = ((word, language.step(start, word)) for word in vocabulary.words)
    return [word for word, step in steps if step and language.final(step[0]) > -math.inf]
