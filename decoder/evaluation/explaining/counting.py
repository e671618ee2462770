"""The causes of all the recordings of a manifest."""

import functools
from collections import Counter
from collections.abc import Iterable

from decoder.audio.manifest import Entry
from decoder.errors import AudioError
from decoder.evaluation.degraded import Conditions
from decoder.evaluation.explaining.causes import Cause, diagnose
from decoder.evaluation.explaining.replay import check_can_explain, replay_of
from decoder.recognition.engine import Engine


def can_be_explained(entry: Entry) -> bool:
    return bool(entry.text) and entry.in_grammar is not False


def count_causes(
    engine: Engine, entries: Iterable[Entry], conditions: Conditions
) -> dict[str, int]:
    """Recordings that cannot be read are left out."""
    check_can_explain(engine)
    causes: Counter[Cause] = Counter()
    for entry in entries:
        try:
            samples = conditions.samples_of(entry, engine.model.sample_rate)
        except AudioError:
            continue
        make_replay = functools.partial(replay_of, engine, samples)
        causes[diagnose(engine, engine.decode(samples), make_replay, entry.text or "").cause] += 1
    return {cause.value: causes[cause] for cause in Cause}
