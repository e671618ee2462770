"""The causes of all the recordings of a manifest."""

from collections import Counter
from collections.abc import Iterable

from decoder.audio.manifest import Entry
from decoder.batch.decoding import Outcome
from decoder.evaluation.degraded import Conditions
from decoder.evaluation.explaining.causes import Cause, diagnose
from decoder.evaluation.explaining.replay import Replay, check_can_explain, replay_of
from decoder.recognition.engine import Engine


def can_be_explained(entry: Entry) -> bool:
    return bool(entry.text) and entry.in_grammar is not False


def count_causes(
    engine: Engine, decoded: Iterable[tuple[Entry, Outcome]], conditions: Conditions
) -> dict[str, int]:
    """Recordings that could not be read are left out."""
    check_can_explain(engine)

    def cause_of(entry: Entry, outcome: Outcome) -> Cause:
        def make_replay() -> Replay | None:
            return replay_of(engine, conditions.samples_of(entry, engine.model.sample_rate))

        return diagnose(engine, outcome.result, make_replay, entry.text or "").cause

    causes = Counter(
        cause_of(entry, outcome)
        for entry, outcome in decoded
        if can_be_explained(entry) and not outcome.failed
    )
    return {cause.value: causes[cause] for cause in Cause}
