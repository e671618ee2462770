"""An evaluation as text for a terminal."""

from collections.abc import Iterator, Mapping

from decoder.evaluation.rejection_score import RejectionScore
from decoder.evaluation.scores import Confusions, Evaluation

_REMEDIES = {
    "right": "",
    "rejected": "guessed rightly, but under the threshold",
    "not_in_grammar": "mend the grammar",
    "pruned": "widen the beam",
    "outscored": "change the model, or the pronunciations",
}


def report_of(evaluation: Evaluation, snr: float | None) -> Iterator[str]:
    heading = [] if snr is None else [("Signal to noise", f"{snr:g} dB")]
    yield from (f"{name:<19}{value}" for name, value in [*heading, *_measures(evaluation)])
    yield from _confusion_table("word", evaluation.text.confusions)
    yield from _confusion_table("slot", evaluation.slots.confusions)
    yield from _cause_table(evaluation.causes)


def _measures(evaluation: Evaluation) -> Iterator[tuple[str, str]]:
    text, slots, speed = evaluation.text, evaluation.slots, evaluation.speed
    statuses = ", ".join(f"{count} {status}" for status, count in evaluation.statuses.most_common())
    yield "Recordings", f"{evaluation.statuses.total()} ({statuses})"
    if text.words:
        kinds = (
            f"{text.substitutions} substituted, {text.deletions} deleted, "
            f"{text.insertions} inserted"
        )
        yield "Word errors", f"{_share(text.word_errors, text.words)}: {kinds}"
    for name, score in (
        ("Sentences correct", text),
        ("All slots correct", slots),
        ("Intents correct", evaluation.intents),
        ("All values correct", evaluation.values),
    ):
        if score.sentences:
            yield name, _share(score.correct_sentences, score.sentences)
    yield from _rejection_measures(evaluation.rejection)
    if speed.real_time_factor is not None:
        yield "Speed", f"{speed.real_time_factor:.4f} CPU seconds per second of audio"


def _rejection_measures(score: RejectionScore) -> Iterator[tuple[str, str]]:
    if score.other.count:
        yield "False accepts", _share(score.other.accepted, score.other.count)
    if score.right.count:
        yield "False rejects", _share(score.right.turned_away, score.right.count)
    means = {
        "right": score.right.mean_confidence,
        "wrong": score.wrong.mean_confidence,
        "other speech": score.other.mean_confidence,
    }
    areas = {
        "right against wrong": score.auc_against_wrong,
        "right against other speech": score.auc_against_other,
    }
    for name, figures in (("Mean confidence", means), ("Area under ROC", areas)):
        known = [f"{figure:.2f} {kind}" for kind, figure in figures.items() if figure is not None]
        if known:
            yield name, ", ".join(known)


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.1%} ({part} of {whole})"


def _confusion_table(kind: str, confusions: Confusions) -> Iterator[str]:
    if confusions:
        yield ""
        yield f"Commonest {kind} confusions (said -> heard)"
    for (said, heard), count in confusions.commonest():
        yield f"{count:>5}  {said or '(nothing)'} -> {heard or '(nothing)'}"


def _cause_table(causes: Mapping[str, int] | None) -> Iterator[str]:
    if causes is not None:
        yield ""
        yield "Causes"
        for cause, count in causes.items():
            yield f"{count:>5}  {cause:<16}{_REMEDIES[cause] if count else ''}".rstrip()
