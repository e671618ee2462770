"""Cells beside a Viterbi search of the expanded network: `python -m benchmarks.papers.viterbi`.

Both are fed the same score matrices, so their times are those of the search alone.
"""

import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks.harness.tasks import Task, corpus_task, every_option, phrase_task
from benchmarks.papers.expansion import expand
from benchmarks.papers.token_passing import NO_ANSWER, Answer, TokenPassing
from decoder.acoustics.models import load_model
from decoder.audio.reading import load_audio
from decoder.grammar import Grammar
from decoder.grammar.language import Language
from decoder.lexicon.lexicon import Lexicon
from decoder.search.search import Beam, Search
from decoder.search.units import columns_needed, with_columns
from decoder.support.arrays import Floats
from testbed.commands import folder_option, print_table

_WIDE_BEAM = 300.0  # nats
_CHECKED_RECORDINGS = 3  # of each task, at the wide beam
_SCORE_TOLERANCE = 0.05  # nats; the searches round to 32 bits at different points
_PASSES = 3  # the fastest is reported

Decode = Callable[[Floats, float], Answer]


class CellSearch:
    """The decoder's search, with the same methods as the baseline."""

    def __init__(self, search: Search) -> None:
        self._search = search

    def decode(self, scores: Floats, beam: float) -> Answer:
        self._search.start(Beam.fixed(beam))
        self._search.feed(scores)
        sentences = self._search.endings().sentences
        return Answer(sentences[0].words, sentences[0].score) if sentences else NO_ANSWER

    def count_active(self, scores: Floats, beam: float) -> int:
        """The active phone cells after each frame, summed."""
        self._search.start(Beam.fixed(beam))
        total = 0
        for frame_scores in scores:
            self._search.feed(frame_scores[None])
            total += self._search.active_cells
        return total


class Setting:
    """All that the two searches have in common."""

    def __init__(self, task: Task) -> None:
        model = load_model(task.model)
        self.grammar = Grammar.from_file(task.grammar)
        self.pronounce = Lexicon(model).pronounce
        self.tuning = model.tuning
        spoken = (phones for word in self.grammar.words for phones in self.pronounce(word))
        columns = columns_needed(model.units, spoken)
        self.units = with_columns(model.units, columns)

        score = model.scorer(columns)
        recordings = (load_audio(entry.audio, None, model.sample_rate) for entry in task.entries)
        self.matrices = [score(model.features(samples).vectors) for samples in recordings]

    def language(self) -> Language:
        """With a fresh parser, so that neither search gains from the other's work."""
        return Language(self.grammar, self.tuning.word_weight)

    def cell_search(self) -> CellSearch:
        return CellSearch(Search(self.language(), self.pronounce, self.units, self.tuning))


@click.command()
@folder_option
@every_option
@click.option(
    "--beam",
    type=click.FloatRange(min=0, min_open=True),
    default=110.0,
    show_default=True,
    help="The fixed beam of both searches, in nats.",
)
def main(folder: Path, every: int, beam: float) -> None:
    """Print the size, CPU time and active phones of both searches as a Markdown table."""
    tasks = [corpus_task(name, folder, every) for name in ("coffee", "census")] + [phrase_task()]
    with threadpool_limits(limits=1):
        columns = [_compare(Setting(task), beam) for task in tasks]
    rows = ([measure, *(column[measure] for column in columns)] for measure in columns[0])
    print_table([f"Beam {beam:g}", *(task.title for task in tasks)], rows)


def _compare(setting: Setting, beam: float) -> dict[str, str]:
    started = time.process_time()
    network = expand(setting.language(), setting.pronounce, setting.units, setting.tuning)
    viterbi = TokenPassing(network, setting.units)
    build_seconds = time.process_time() - started

    matrices = setting.matrices
    checked = matrices[:_CHECKED_RECORDINGS]
    _check_agreement(viterbi, setting.cell_search(), checked)

    # The check has loaded the kernels. A new cell search has yet to run its parser.
    cells = setting.cell_search()
    first_pass_seconds = _time_pass(cells.decode, matrices, beam)
    viterbi_times, cell_times = [], []
    for _ in range(_PASSES):
        viterbi_times.append(_time_pass(viterbi.decode, matrices, beam))
        cell_times.append(_time_pass(cells.decode, matrices, beam))

    agreed = active_instances = active_cells = 0
    for scores in matrices:
        agreed += viterbi.decode(scores, beam).words == cells.decode(scores, beam).words
        active_instances += viterbi.active_total
        active_cells += cells.count_active(scores, beam)

    frames = sum(len(scores) for scores in matrices)
    return {
        "Expanded network: parser states": f"{network.parser_states:,}",
        "Expanded network: phone instances": f"{len(network.instances):,}",
        "Expanded network: arcs": f"{len(network.arcs):,}",
        "Expanded network: seconds to build, in Python": f"{build_seconds:.2f}",
        "Viterbi: active phone instances a frame": f"{active_instances / frames:,.0f}",
        "Cells: active phone cells a frame": f"{active_cells / frames:,.0f}",
        "Viterbi: microseconds a frame": f"{1e6 * min(viterbi_times) / frames:.1f}",
        "Cells: microseconds a frame": f"{1e6 * min(cell_times) / frames:.1f}",
        "Cells: the same on first use, with parsing": f"{1e6 * first_pass_seconds / frames:.1f}",
        "Same sentence": f"{agreed} of {len(matrices)}",
        f"Same sentence and score at beam {_WIDE_BEAM:g}": f"all {len(checked)} checked",
    }


def _check_agreement(viterbi: TokenPassing, cells: CellSearch, matrices: Sequence[Floats]) -> None:
    """With a wide beam both must find the best path, or they do not search the same space."""
    for scores in matrices:
        expected, found = viterbi.decode(scores, _WIDE_BEAM), cells.decode(scores, _WIDE_BEAM)
        is_close = math.isclose(expected.score, found.score, abs_tol=_SCORE_TOLERANCE)
        if expected.words != found.words or not is_close:
            raise click.ClickException(
                f"At beam {_WIDE_BEAM:g}, Viterbi found {expected} but cells found {found}."
            )


def _time_pass(decode: Decode, matrices: Sequence[Floats], beam: float) -> float:
    started = time.process_time()
    for scores in matrices:
        decode(scores, beam)
    return time.process_time() - started


if __name__ == "__main__":
    main()
