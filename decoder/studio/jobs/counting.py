"""The cell study, on the recording in the page or on all that were kept."""

import math
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from decoder.audio.manifest import Entry
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.batch.decoding import Outcome, decode_one
from decoder.errors import OptionError
from decoder.evaluation.provenance import Provenance, digest_of
from decoder.evaluation.study import CellRow, Comparison, active_cells, beams_in, usual_beams
from decoder.evaluation.study_tables import as_csv, columns_of, notes_on
from decoder.limits import MAX_STUDIO_BEAMS
from decoder.recognition.archive import MANIFEST
from decoder.recognition.decoder import Decoder
from decoder.studio.fields import Fields
from decoder.studio.jobs.recipes import options_in_force, words_of
from decoder.studio.jobs.recordings import samples_of
from decoder.studio.kept import kept_entries
from decoder.studio.workbench import Workbench


@frozen
class _Subject:
    entry: Entry
    samples_at: Callable[[int], Samples]  # given the rate

    def outcome(self, decoder: Decoder) -> Outcome:
        rate = decoder.engine.model.sample_rate
        return decode_one(lambda _: decoder.decode(self.samples_at(rate), rate), self.entry.audio)


def count_cells(bench: Workbench, fields: Fields) -> dict[str, Any]:
    def make_decoder(**changes: Any) -> Decoder:
        return bench.new_decoder(fields, merge=fields.flag("merge"), spot=False, **changes)

    typed = fields.sentence("beams").replace(" ", "")
    beams = sorted(set(beams_in(typed))) if typed else usual_beams(make_decoder)
    if len(beams) > MAX_STUDIO_BEAMS:
        raise OptionError(f"Choose at most {MAX_STUDIO_BEAMS} beams.")
    subjects = _subjects(bench, fields)
    rows: list[CellRow] = []
    first_with_speech = None
    for beam in beams:
        shared, unshared = (make_decoder(beam=beam, word_cells=each) for each in (True, False))
        comparison = Comparison(beam)
        for done, subject in enumerate(subjects):
            share = (len(rows) + done / len(subjects)) / len(beams)
            bench.progress.report(step=f"Beam {beam:g}", share=share)
            outcome = subject.outcome(shared)
            comparison.add(subject.entry, outcome, subject.outcome(unshared))
            if first_with_speech is None and outcome.result.stats.frames:
                first_with_speech = subject
        rows.append(comparison.row())
    provenance = _provenance(bench, fields, beams)
    return {
        "columns": [column._asdict() for column in columns_of(rows)],
        "notes": [*rows[0].errors, *notes_on(rows)],
        "command": provenance.command,
        "csv": as_csv(rows, provenance),
        "active": first_with_speech and _over_time(first_with_speech, shared, unshared),
    }


def _subjects(bench: Workbench, fields: Fields) -> list[_Subject]:
    if fields.has("audio"):
        return [_Subject(Entry(Path(fields.text("name"))), lambda rate: samples_of(fields, rate))]

    def of_file(entry: Entry) -> _Subject:
        return _Subject(entry, lambda rate: load_audio(entry.audio, None, rate))

    if not (entries := kept_entries(bench.setup.folder)):
        raise OptionError("There is no recording to count. Try one first, or keep some.")
    return [of_file(entry) for entry in entries]


def _over_time(subject: _Subject, shared: Decoder, unshared: Decoder) -> dict[str, Any]:
    samples = subject.samples_at(shared.engine.model.sample_rate)
    active = active_cells(shared, unshared, subject.entry.audio, samples)
    return {
        "name": subject.entry.text or active.audio.name,
        "beam": None if math.isinf(active.beam) else active.beam,
        "seconds": [frame / active.frame_rate for frame in active.frames],
        "shared": active.with_word_cells,
        "unshared": active.without_word_cells,
        "words": [
            {"word": each.word, "start": each.start, "end": each.end} for each in active.words
        ],
    }


def _provenance(bench: Workbench, fields: Fields, beams: Sequence[float]) -> Provenance:
    reading = bench.reading(fields)
    grammar, in_force = reading.draft.argument, options_in_force(bench, fields)
    options = {name: value for name, value in in_force.items() if name not in ("beam", "spot")}
    options["beams"] = ",".join(f"{beam:g}" for beam in beams)
    words = [*words_of(options), *([] if fields.flag("merge") else ["--no-merge"])]
    audio = fields.text("name") if fields.has("audio") else str(bench.setup.folder / MANIFEST)
    is_shipped = reading.draft.is_as_shipped
    return Provenance(
        grammar=grammar,
        grammar_digest=grammar if is_shipped else digest_of(sorted(reading.contents)),
        model=bench.model(fields).name,
        options=shlex.join(words),
        command=shlex.join(["decoder", "cells", grammar, audio, *words]),
    )
