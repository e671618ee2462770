"""One grammar bound to one model: from the features of an utterance to its result."""

import contextlib
import logging
import math
from collections.abc import Iterator, Sequence

from attrs import evolve

from decoder import limits
from decoder.acoustics.interface import AcousticModel, Features, Ints
from decoder.grammar import Grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.options import Options
from decoder.result import Result, Sentence, Slot, Status, Word, result_of
from decoder.search.language import Language
from decoder.search.paths import Endings, Path
from decoder.search.search import Search
from decoder.search.units import all_columns, columns_needed, with_columns

_LOG = logging.getLogger("decoder")

_BLOCK_FRAMES = 128  # scored at once; their scores stay in the cache until they are searched
_LARGE_VOCABULARY = 500  # so many words need nearly every column
_NBEST_WIDENING = 0.25

# A fragment must beat the best sentence by this share of the model's beam to be believed.
_FRAGMENT_MARGIN = 0.5


class Engine:
    """Never changes, and lends each thread a search of its own."""

    def __init__(
        self, grammar: Grammar, model: AcousticModel, lexicon: Lexicon, options: Options
    ) -> None:
        lexicon.check(grammar.words, grammar.source)
        self.grammar = grammar
        self.model = model
        self.lexicon = lexicon
        self.options = options
        columns = self._columns()
        self._units = with_columns(model.units, columns)
        self._score = model.scorer(columns)
        self._idle_searches: list[Search] = []

    def decode(self, features: Features) -> Result:
        if len(features.frames) == 0:
            return Result(status=Status.SILENCE)
        with self._borrow_search() as search:
            for first in range(0, len(features.vectors), _BLOCK_FRAMES):
                search.feed(self._score(features.vectors[first : first + _BLOCK_FRAMES]))
            endings, stats = search.endings(), search.stats()
            if self._is_complete(endings):
                result = self._sentences(endings.sentences, features)
            else:
                result = self._fragment(endings.fragment or search.leading_path(), features)
        if stats.beam_narrowed:
            _LOG.warning("The search met its limit on cells, so the beam was narrowed.")
        return evolve(result, stats=stats)

    def live_cells(self, features: Features) -> list[int]:
        """The number of phone cells after each frame."""
        counts = []
        with self._borrow_search() as search:
            for frame_scores in self._score(features.vectors):
                search.feed(frame_scores[None])
                counts.append(search.live_cells)
        return counts

    def _is_complete(self, endings: Endings) -> bool:
        if not endings.sentences:
            return False
        margin = _FRAGMENT_MARGIN * self.model.tuning.beam
        best = endings.sentences[0]
        return endings.fragment is None or endings.fragment.score - best.score < margin

    def _sentences(self, paths: Sequence[Path], features: Features) -> Result:
        if not paths[0].segments:
            return Result(status=Status.SILENCE)
        sentences = tuple(self._sentence(path, features) for path in paths)
        return result_of(sentences[0], Status.OK, alternatives=sentences)

    def _sentence(self, path: Path, features: Features) -> Sentence:
        words = self._timed_words(path, features)
        parse = self.grammar.parse(path.words)
        assert parse is not None, "the search only completes sentences of the grammar"
        slots = tuple(
            Slot(name, " ".join(path.words[first:end]), words[first].start, words[end - 1].end)
            for name, first, end in parse.spans
        )
        return Sentence(
            words=words,
            score=path.score,
            tree=parse.tree,
            intent=parse.intent,
            slots=slots,
        )

    def _fragment(self, path: Path, features: Features) -> Result:
        if not path.segments:
            return Result(status=Status.SILENCE)
        return Result(status=Status.INCOMPLETE, words=self._timed_words(path, features))

    def _timed_words(self, path: Path, features: Features) -> tuple[Word, ...]:
        rate, frames = self.model.frame_rate, features.frames
        return tuple(
            Word(each.word, int(frames[each.start]) / rate, int(frames[each.end - 1] + 1) / rate)
            for each in path.segments
        )

    def _columns(self) -> Ints:
        words = self.grammar.words
        if len(words) > _LARGE_VOCABULARY:
            return all_columns(self.model.units)
        pronunciations = (phones for word in words for phones in self.lexicon.pronounce(word))
        return columns_needed(self.model.units, pronunciations)

    @contextlib.contextmanager
    def _borrow_search(self) -> Iterator[Search]:
        """A started search. One that raised an error or remembers too much is not lent again."""
        try:
            search = self._idle_searches.pop()
        except IndexError:
            search = self._new_search()
        search.start(*self._beams())
        yield search
        if search.remembered_steps <= limits.MAX_REMEMBERED_STEPS:
            self._idle_searches.append(search)

    def _beams(self) -> tuple[float, float]:
        """The widest and the narrowest that the beam may be."""
        if self.options.beam is not None:
            return self.options.beam, self.options.beam
        beam = self.model.tuning.beam
        # In clear speech the runners-up lie far behind, and there are few cells to pay for.
        return beam * (1 + _NBEST_WIDENING * math.log(self.options.nbest)), beam / 2

    def _new_search(self) -> Search:
        tuning, options = self.model.tuning, self.options
        return Search(
            Language(self.grammar, tuning.word_weight, options.constraints),
            self.lexicon.pronounce,
            self._units,
            tuning,
            nbest=options.nbest,
            word_cells=options.word_cells,
        )
