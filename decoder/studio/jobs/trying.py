"""The jobs on one attempt: typed, spoken or dropped on the page."""

from typing import Any

from decoder.audio.encodings import FLOAT32
from decoder.evaluation.explaining.account import account_of
from decoder.evaluation.explaining.causes import diagnose
from decoder.evaluation.explaining.picture import draw_account
from decoder.evaluation.plots import picture_of
from decoder.recognition.result import Result, Status
from decoder.server.clients import ClientError
from decoder.studio.fields import Fields, as_base64
from decoder.studio.jobs.recordings import as_wav, rate_to_keep, samples_of
from decoder.studio.workbench import Workbench

_SHOWN = ("status", "confidence", "text", "words", "gaps", "intent", "all_slots", "tags", "tree")


def decode(bench: Workbench, fields: Fields) -> dict[str, Any]:
    """It hears the very samples that would be kept, so measuring them gives the same result."""
    decoder = bench.decoder(fields)
    rate = rate_to_keep(decoder)
    wav = as_wav(samples_of(fields, rate), rate)
    return {**_shown(decoder.decode(wav)), "wav": as_base64(wav)}


def decode_text(bench: Workbench, fields: Fields) -> dict[str, Any]:
    decoder, text = bench.decoder(fields), fields.sentence("said")
    result = decoder.decode_text(text)
    if result.status in (Status.OK, Status.SILENCE):
        return _shown(result)
    reason = diagnose(decoder.engine, result, lambda: None, text).reason
    return {**_shown(result), "reason": reason.replace("The expected text", "This")}


def listen(bench: Workbench, fields: Fields) -> None:
    stream = bench.decoder(fields).stream(round(fields.number("rate")), encoding=FLOAT32.name)
    bench.microphones = {fields.text("microphone"): stream}


def hear(bench: Workbench, fields: Fields) -> dict[str, Any]:
    """The words so far, and the length of an utterance that has ended in these samples."""
    stream = bench.microphones.get(fields.text("microphone"))
    if stream is None:
        raise ClientError("Listening was interrupted. Please speak again.")
    ended = stream.feed(fields.data("samples"))
    return {"partial": stream.partial, "seconds": ended[0].duration if ended else None}


def explain(bench: Workbench, fields: Fields) -> dict[str, Any]:
    engine = bench.decoder(fields).engine
    samples = samples_of(fields, engine.model.sample_rate)
    account = account_of(engine, samples, fields.sentence("said"))
    assert account.diagnosis is not None
    figure = draw_account(account, samples, engine.model.sample_rate)
    return {
        "cause": account.diagnosis.cause.value,
        "reason": account.diagnosis.reason,
        "advice": account.diagnosis.advice,
        "picture": as_base64(picture_of(figure, "png")),
    }


def _shown(result: Result) -> dict[str, Any]:
    plain = result.to_dict()
    return {key: plain[key] for key in _SHOWN}
