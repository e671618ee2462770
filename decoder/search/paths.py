"""Reading the paths that a search has found out of its workspace."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from decoder.search.records import HESITATION, NONE, PAUSE_NODE, PAUSE_TREE, SKIP, Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Records, ranges


@frozen
class Segment:
    word: str
    start: int  # frame
    end: int  # the frame after its last
    acoustic_score: float
    acoustic_before: float  # of the whole path up to its start
    score_at_end: float  # of the whole path up to there
    text: str = ""  # what rescoring has heard in a wildcard or a skip word
    is_hesitation: bool = False

    @property
    def written(self) -> str:
        return self.text or self.word

    @property
    def frames(self) -> int:
        return self.end - self.start


@frozen
class Path:
    segments: tuple[Segment, ...]  # pauses, noises and skip words are the gaps between them
    score: float
    language_score: float  # the part of it that is not acoustic
    skipped: tuple[Segment, ...] = ()  # the skip words and hesitations in those gaps, with no word
    rescoring_score: float = 0.0
    is_mid_word: bool = False  # whether it goes on into a word that is not among the segments

    @property
    def total(self) -> float:
        return self.score + self.rescoring_score

    @property
    def acoustic_score(self) -> float:
        return self.score - self.language_score

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(segment.word for segment in self.segments)


@frozen
class Endings:
    """The ways in which the frames so far could be a whole utterance."""

    sentences: tuple[Path, ...]  # the N best that differ in their words, best first
    fragment: Path | None  # the best that stops after a word, where no sentence can end


def endings(tables: Tables, work: Workspace, words: Sequence[str]) -> Endings:
    hypotheses, scores = _hypotheses_at_rest(work)
    finals = tables.language_states["final"][work.hypotheses["state"][hypotheses]]

    sentences: dict[int, Path] = {}
    totals = scores + finals
    for index in np.argsort(-totals, kind="stable"):
        if totals[index] == IMPOSSIBLE or len(sentences) == work.options[0]["nbest"]:
            break
        sentence = work.hypotheses[hypotheses[index]]["sentence"]
        if sentence not in sentences:
            sentences[sentence] = _path(
                work, words, hypotheses[index], scores[index], finals[index]
            )

    fragment = None
    unfinished = np.flatnonzero((finals == IMPOSSIBLE) & (scores > IMPOSSIBLE))
    if len(unfinished):
        index = unfinished[scores[unfinished].argmax()]
        fragment = _path(work, words, hypotheses[index], scores[index])
    return Endings(tuple(sentences.values()), fragment)


def leading_path(work: Workspace, words: Sequence[str]) -> Path:
    """The finished words of the best active cell, which may be in the middle of another."""
    matches = active_matches(work)
    if not np.any(matches["rank"] > IMPOSSIBLE):
        return Path((), IMPOSSIBLE, 0.0)
    index = work.match_order[matches["rank"].argmax()]
    tokens = work.tokens[index, 1 : 1 + work.matches[index]["state_count"]]
    token = tokens[tokens["score"].argmax()]
    word_cell = work.word_cells[token["word_cell"]]
    waiting = work.waiting[word_cell["first_waiting"] :][: word_cell["waiting_count"]]
    best = waiting[waiting["lag"].argmin()]
    score = float(token["score"])
    if token["word_start"] == NONE:
        return _path(work, words, best["hypothesis"], score + best["cost"])
    score_then = token["score_at_start"] + best["cost"]
    path = _path(work, words, best["hypothesis"], score_then, end=int(token["word_start"]))
    return evolve(path, score=score, is_mid_word=bool(word_cell["tree"] != PAUSE_TREE))


def active_matches(work: Workspace) -> Records:
    return work.matches.take(work.match_order[: work.tally[0]["matches"]])


def active_word_cells(work: Workspace) -> Records:
    """The numbers of the word cells that still have a token in some match."""
    tokens = work.tokens[work.match_order[: work.tally[0]["matches"]], 1:]
    is_inside = np.arange(tokens.shape[1]) < active_matches(work)["state_count"][:, None]
    return np.unique(tokens["word_cell"][is_inside & (tokens["score"] > IMPOSSIBLE)])


def _hypotheses_at_rest(work: Workspace) -> tuple[Records, Records]:
    """The hypotheses that could end the utterance now, with their scores.

    They are those whose last phone has just been played, with silence as its right neighbour.
    """
    matches = active_matches(work)
    at_rest = (matches["site"]["first_node"] == PAUSE_NODE) & (matches["leaving"] > IMPOSSIBLE)
    places = np.flatnonzero(at_rest)
    tokens = work.tokens[work.match_order[places], matches["leaving_place"][places]]
    owners = work.word_cells[tokens["word_cell"]]
    counts = owners["waiting_count"]
    waiting = work.waiting[ranges(owners["first_waiting"], counts)]
    return waiting["hypothesis"], np.repeat(matches["leaving"][places], counts) - waiting["lag"]


def _path(
    work: Workspace,
    words: Sequence[str],
    last: int,
    score: float,
    final: float = 0.0,
    end: int | None = None,
) -> Path:
    """The words of a hypothesis whose last phone ended with this score, by default just now."""
    end = int(work.tally[0]["frame"]) if end is None else end
    hypothesis = work.hypotheses[last]
    language_score = float(hypothesis["language_score"])
    acoustic_at_end = float(score) - language_score
    segments: list[Segment] = []
    skipped: list[Segment] = []
    while hypothesis["parent"] != NONE:
        start, acoustic = int(hypothesis["word_start"]), float(hypothesis["acoustic_at_start"])
        if (word := int(hypothesis["word"])) >= 0 or word in (SKIP, HESITATION):
            at_end = acoustic_at_end + float(hypothesis["language_score"])
            segment = Segment(
                word=words[word] if word >= 0 else "",
                start=start,
                end=end,
                acoustic_score=acoustic_at_end - acoustic,
                acoustic_before=acoustic,
                score_at_end=at_end,
                is_hesitation=word == HESITATION,
            )
            (segments if word >= 0 else skipped).append(segment)
        end, acoustic_at_end = start, acoustic
        hypothesis = work.hypotheses[hypothesis["parent"]]
    return Path(
        segments=tuple(reversed(segments)),
        score=float(score + final),
        language_score=language_score + float(final),
        skipped=tuple(reversed(skipped)),
    )
