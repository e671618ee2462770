"""One grammar bound to one model: from the frames of an utterance to the paths through them."""

import copy
from collections.abc import Mapping

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.interface import AcousticModel, Features
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.grammar.constraints.protocol import Constraint
from decoder.grammar.word_list import WordList
from decoder.lexicon.lexicon import Lexicon
from decoder.recognition.options import Options
from decoder.recognition.pool import SearchPool
from decoder.recognition.verification.confidence import Judge
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.background import PhoneLoop
from decoder.search.paths import Path
from decoder.search.stats import Stats

_BLOCK_FRAMES = 128  # scored at once; their scores stay in the cache until they are searched
_ALIGNING_WIDENING = 4.0  # of the model's beam


@frozen(eq=False)
class Findings:
    """What one search found."""

    sentences: tuple[Path, ...]  # best first
    fragment: Path | None  # the best path that is no sentence; there is one if no sentence is
    judge: Judge
    stats: Stats


class Engine:
    """It never changes, so threads may share it."""

    def __init__(
        self,
        grammar: Grammar,
        model: AcousticModel,
        lexicon: Lexicon,
        options: Options,
        word_lists: Mapping[str, WordList],
    ) -> None:
        """`grammar` already holds the phrases of the word lists."""
        self.grammar = grammar
        self.model = model
        self.options = options
        self.word_lists = word_lists
        self._lexicon = lexicon
        self.vocabulary = Vocabulary(grammar, model, lexicon, word_lists)
        if self.vocabulary.has_wildcard and options.rescore is not None:
            raise OptionError(f"{grammar.source}: a wildcard has no text to rescore. Drop one.")
        self._searches = SearchPool(grammar, self.vocabulary, model.tuning, options)

    def with_words(self, name: str, words: WordList) -> "Engine":
        grammar = self.grammar.with_phrases(name, words.phrases)
        word_lists = {**self.word_lists, name: words}
        return Engine(grammar, self.model, self._lexicon, self.options, word_lists)

    def aligner(self, constraint: Constraint, nbest: int) -> "Engine":
        """An engine with a very wide beam, for the few sentences that a new constraint leaves."""
        constraints = (*self.options.constraints, constraint)
        engine = copy.copy(self)
        engine.options = evolve(
            self.options,
            beam=_ALIGNING_WIDENING * self.model.tuning.beam,
            nbest=nbest,
            constraints=constraints,
            word_cells=False,
        )
        tuning = self.model.tuning
        engine._searches = SearchPool(self.grammar, self.vocabulary, tuning, engine.options)
        return engine

    def search(self, features: Features, widening: float = 1.0) -> Findings:
        """Search the frames of a whole utterance, with the beam times `widening`."""
        vocabulary = self.vocabulary
        vectors, score = features.vectors, vocabulary.scorer_for(features)
        loop = PhoneLoop(vocabulary.units_for(features))
        free, fillers, boundaries = [np.zeros(1)], [np.zeros(1)], []
        with self._searches.borrow(features, widening) as search:
            for first in range(0, len(vectors), _BLOCK_FRAMES):
                scores = score(vectors[first : first + _BLOCK_FRAMES])
                free.append(loop.feed(scores))
                fillers.append(scores[:, vocabulary.filler_columns].max(axis=1))
                boundaries.append(search.feed(vocabulary.with_wildcard_column(scores, free[-1])))
            endings, stats = search.endings(), search.stats()
            fragment = endings.fragment
            if not endings.sentences and fragment is None:
                fragment = search.leading_path()
        judge = Judge(
            free=np.concatenate(free).cumsum(),
            fillers=np.concatenate(fillers).cumsum(),
            boundaries=np.concatenate(boundaries),
            tuning=self.model.tuning,
            phone_discount=features.phone_discount,
        )
        return Findings(endings.sentences, fragment, judge, stats)

    def active_cells(self, features: Features) -> list[int]:
        """The number of phone cells after each frame."""
        vocabulary = self.vocabulary
        scores = vocabulary.scorer_for(features)(features.vectors)
        counts = []
        loop = PhoneLoop(vocabulary.units_for(features))
        with self._searches.borrow(features) as search:
            for row in vocabulary.with_wildcard_column(scores, loop.feed(scores)):
                search.feed(row[None])
                counts.append(search.active_cells)
        return counts


class EngineHolder:
    """The base of `Decoder`, through which the layers below it follow a change of words."""

    _engine: Engine


def engine_of(holder: EngineHolder) -> Engine:
    """The engine that is now in force, which is no part of the public interface."""
    return holder._engine
