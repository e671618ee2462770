"""One grammar bound to one model: from the features of an utterance to its result."""

import contextlib
from collections.abc import Iterator

from attrs import evolve

from decoder import limits
from decoder.acoustics.interface import AcousticModel, Features, Ints
from decoder.grammar import Grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.result import Result, Slot, Status, Word
from decoder.search.language import Language
from decoder.search.paths import Endings, Path
from decoder.search.search import Search
from decoder.search.units import all_columns, columns_needed, with_columns

_BLOCK_FRAMES = 128  # scored at once; their scores stay in the cache until they are searched
_LARGE_VOCABULARY = 500  # so many words need nearly every column

# A fragment must beat the best sentence by this share of the model's beam to be believed.
_FRAGMENT_MARGIN = 0.5


class Engine:
    """Never changes, and lends each thread a search of its own."""

    def __init__(
        self, grammar: Grammar, model: AcousticModel, lexicon: Lexicon, beam: float | None
    ) -> None:
        lexicon.check(grammar.words, grammar.source)
        self.grammar = grammar
        self.model = model
        self._lexicon = lexicon
        self._beams = (beam, beam) if beam else (model.tuning.beam, model.tuning.beam / 2)
        columns = self._columns()
        self._units = with_columns(model.units, columns)
        self._score = model.scorer(columns)
        self._idle_searches: list[Search] = []

    def decode(self, features: Features) -> Result:
        if len(features.frames) == 0:
            return Result(status=Status.SILENCE)
        with self._borrow_search() as search:
            search.start(*self._beams)
            for first in range(0, len(features.vectors), _BLOCK_FRAMES):
                search.feed(self._score(features.vectors[first : first + _BLOCK_FRAMES]))
            endings, stats = search.endings(), search.stats()
            if self._is_complete(endings):
                result = self._sentence(endings.sentences[0], features)
            else:
                result = self._fragment(endings.fragment or search.leading_path(), features)
        return evolve(result, stats=stats)

    def _is_complete(self, endings: Endings) -> bool:
        if not endings.sentences:
            return False
        margin = _FRAGMENT_MARGIN * self.model.tuning.beam
        best = endings.sentences[0]
        return endings.fragment is None or endings.fragment.score - best.score < margin

    def _sentence(self, path: Path, features: Features) -> Result:
        if not path.segments:
            return Result(status=Status.SILENCE)
        words = self._timed_words(path, features)
        parse = self.grammar.parse(path.words)
        assert parse is not None, "the search only completes sentences of the grammar"
        slots = tuple(
            Slot(name, " ".join(path.words[first:end]), words[first].start, words[end - 1].end)
            for name, first, end in parse.spans
        )
        return Result(
            status=Status.OK,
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
        pronunciations = (phones for word in words for phones in self._lexicon.pronounce(word))
        return columns_needed(self.model.units, pronunciations)

    @contextlib.contextmanager
    def _borrow_search(self) -> Iterator[Search]:
        """A search that raised an error, or has remembered too much, is not lent again."""
        try:
            search = self._idle_searches.pop()
        except IndexError:
            tuning = self.model.tuning
            language = Language(self.grammar, tuning.word_weight)
            search = Search(language, self._lexicon.pronounce, self._units, tuning)
        yield search
        if search.remembered_steps <= limits.MAX_REMEMBERED_STEPS:
            self._idle_searches.append(search)
