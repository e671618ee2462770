"""The README's picture: cells with and without word cells, beside the paper's."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decoder.evaluation.plots import BLUE, VERMILION, save_figure

Experiment = Mapping[str, tuple[float, float]]  # by pruning: cells with word cells, and without


def draw_cells(experiments: Mapping[str, Experiment], path: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    (panels,) = figure.subplots(1, len(experiments), sharey=True, squeeze=False)
    for axes, (title, experiment) in zip(panels, experiments.items(), strict=True):
        _draw_experiment(axes, experiment)
        axes.set_title(title, loc="left", fontsize=11)
    panels[0].set(yscale="log", ylabel="Cells made for one sentence")
    panels[0].legend(frameon=False)
    save_figure(figure, path)


def _draw_experiment(axes: Axes, experiment: Experiment) -> None:
    shared, apart = zip(*experiment.values(), strict=True)
    labels = [f"{name}\nratio {more / few:.2f}" for name, (few, more) in experiment.items()]
    axes.plot(labels, apart, "s-", color=VERMILION, label="without word cells")
    axes.plot(labels, shared, "o-", color=BLUE, label="with word cells")
    axes.margins(x=0.15)
    axes.grid(axis="y", color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
