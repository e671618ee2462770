"""The jobs on the kept recordings."""

from typing import Any

from attrs import asdict

import decoder
from decoder.audio.manifest import Entry
from decoder.batch.decoding import decode_one
from decoder.evaluation.labels import Labels
from decoder.evaluation.scores import is_right
from decoder.recognition.archive import Archive, Spoken
from decoder.recognition.decoder import Decoder
from decoder.studio.fields import Fields
from decoder.studio.jobs.recordings import rate_to_keep, samples_of
from decoder.studio.kept import kept_entries
from decoder.studio.workbench import Workbench


def keep(bench: Workbench, fields: Fields) -> dict[str, Any]:
    """Gives the recording's first measurement, with which later ones can be compared."""
    listener, said, folder = bench.decoder(fields), fields.sentence("said"), bench.setup.folder
    rate = rate_to_keep(listener)
    samples = samples_of(fields, rate)
    spoken = Spoken(samples=samples, sample_rate=rate, grammar=bench.reading(fields).draft.name)
    name = Archive(folder).keep(listener.decode(samples, rate), spoken, said)
    entry = Entry(folder / name, said, name=name)
    return _measured(
        entry, listener, Labels(listener.grammar, [entry], listener.engine.vocabulary.language)
    )


def measure(bench: Workbench, fields: Fields) -> list[dict[str, Any]]:
    listener, entries = bench.decoder(fields), kept_entries(bench.setup.folder)
    labels = Labels(listener.grammar, entries, listener.engine.vocabulary.language)
    rows = []
    for done, entry in enumerate(entries):
        bench.progress.report(share=done / len(entries))
        rows.append(_measured(entry, listener, labels))
    return rows


def adapt(bench: Workbench, fields: Fields) -> dict[str, Any]:
    unadapted, profile = bench.new_decoder(fields, speaker=None), bench.profile(fields)
    entries = kept_entries(bench.setup.folder)
    recordings = [entry for entry in entries if entry.text != ""]  # no noise
    bench.progress.warnings.clear()
    report = decoder.adapt(profile, unadapted, recordings)
    return {**asdict(report), "profile": str(profile), "warnings": bench.progress.warnings}


def _measured(entry: Entry, listener: Decoder, labels: Labels) -> dict[str, Any]:
    """All that the page needs to tell what any threshold would make of the recording."""
    result = decode_one(listener.decode, entry.audio).result
    is_other_speech = labels.is_other_speech(entry)
    return {
        "name": entry.name,
        "said": entry.text,
        "heard": result.text,
        "confidence": result.confidence,
        "isWhole": result.tree is not None,
        "isRight": not is_other_speech
        and is_right(entry, result, labels.scored(result.slots), labels.language),
        "isOtherSpeech": is_other_speech,
        "error": result.error,
    }
