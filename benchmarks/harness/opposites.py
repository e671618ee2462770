"""Commands whose opposite is all that the grammar has, in synthetic voices. It needs piper-tts."""

from collections.abc import Iterator
from pathlib import Path

from attrs import evolve

from benchmarks.harness.synthetic_voices import VOICES, recording_of
from decoder import Entry
from testbed.cases import Case, as_foreign, one_of
from testbed.speakers import Group

_PAIRS = (
    ("lock", "unlock", "{} the side gate"),
    ("mute", "unmute", "{} the television"),
    ("arm", "disarm", "{} the security system"),
    ("activate", "deactivate", "{} the sprinklers"),
    ("connect", "disconnect", "{} the printer"),
    ("load", "unload", "{} the second pallet"),
    ("increase", "decrease", "{} the pressure"),
    ("install", "uninstall", "{} the driver"),
    ("engage", "disengage", "{} the brake"),
    ("enable", "disable", "{} the night mode"),
    ("pause", "unpause", "{} the recording"),
    ("block", "unblock", "{} this number"),
    ("on", "off", "turn {} the oven"),
    ("on", "off", "switch the heater {}"),
    ("in", "out", "zoom {} a little"),
)


def opposites(model: str | Path | None) -> Iterator[tuple[Case, Case]]:
    """Each command under a grammar of the opposite commands, and under one of its own kind."""
    sides = [[pattern.format(pair[side]) for *pair, pattern in _PAIRS] for side in (0, 1)]
    for own, others in (sides, sides[::-1]):
        for voice in VOICES:
            for text in own:
                entry = Entry(recording_of(f"{text}.", voice), text)
                case = Case(entry=entry, grammar=one_of(*own), group=Group.REPORT, model=model)
                yield as_foreign(evolve(case, grammar=one_of(*others))), case
