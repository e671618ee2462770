"""The names and sentences that Assist knows, from the answers of the websocket API."""

from collections.abc import Iterator, Mapping
from typing import Any

Record = Mapping[str, Any]

_ASK_QUESTION = "assist_satellite.ask_question"


def entity_of(state: Record, entry: Record | None, devices: Mapping[str, Record]) -> Record:
    """It is written as in a home file. `entry` is that of the entity registry, and `devices` are by
    their id.
    """
    name, *aliases = _names(state, entry, devices) or [None]
    return {
        "name": name,
        "aliases": aliases,
        "domain": state["entity_id"].split(".")[0],
        "device_class": state.get("attributes", {}).get("device_class"),
    }


def name_of_state(state: Record) -> object:
    from_identifier = state["entity_id"].partition(".")[2].replace("_", " ")
    return state.get("attributes", {}).get("friendly_name") or from_identifier


def answers_in(config: object) -> Iterator[str]:
    """The templates that the questions of an automation or a script wait for."""
    if isinstance(config, list):
        for each in config:
            yield from answers_in(each)
    elif isinstance(config, dict):
        if _ASK_QUESTION in (config.get("action"), config.get("service")):
            yield from _sentences_of(config.get("data"))
        yield from answers_in(list(config.values()))


def _sentences_of(data: object) -> Iterator[str]:
    """Those that Jinja fills in are not known until the question is asked."""
    answers = data.get("answers") if isinstance(data, dict) else None
    for answer in answers if isinstance(answers, list) else ():
        sentences = answer.get("sentences") if isinstance(answer, dict) else None
        for text in sentences if isinstance(sentences, list) else [sentences]:
            if isinstance(text, str) and "{{" not in text and "{%" not in text:
                yield text


def _names(state: Record, entry: Record | None, devices: Mapping[str, Record]) -> list[object]:
    """Among the aliases, None stands for the name that Home Assistant computes."""
    if entry is None:
        return [name_of_state(state)]
    aliases = entry.get("aliases") or []
    if "next_name_part" not in entry:  # a release that does not compute names yet
        return [name_of_state(state), *filter(None, aliases)]
    return [_computed_name(entry, devices) if each is None else each for each in aliases]


def _computed_name(entry: Record, devices: Mapping[str, Record]) -> str:
    """An entity without an area of its own is named after its device, and that after its parent."""
    parts = [entry.get("original_name") if entry.get("name") is None else entry["name"]]
    device = (
        devices.get(entry.get("device_id", "")) if entry["next_name_part"] == "device" else None
    )
    if device is not None:
        parts.append(_name_of_device(device))
        parent = devices.get(device.get("parent_device_id", ""))
        if parent is not None and device.get("next_name_part") == "parent_device":
            parts.append(_name_of_device(parent))
    return " ".join(filter(None, reversed(parts)))


def _name_of_device(device: Record) -> Any:
    return device.get("name_by_user") or device.get("name")
