"""A result as lines for a person to read."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decoder.recognition.result import Result


def describe_result(result: Result, prefix: str) -> list[str]:
    """The sentence after `prefix`, then its intent, its slots and the runners-up."""
    if not result:
        return [f"{prefix}[{result.status.value}] {result.text}".rstrip(), *_runners_up(result)]
    lines = [f"{prefix}{result.text}"]
    if result.intent is not None:
        lines.append(f"  [intent] {result.intent}")
    lines.extend(describe_slot(slot.name, slot.text, slot.value) for slot in result.all_slots())
    return lines + _runners_up(result)


def _runners_up(result: Result) -> list[str]:
    lines = []
    for rank, other in enumerate(result.alternatives[1:], start=2):
        behind = (other.score or 0.0) - (result.score or 0.0)
        lines.append(f"  [{rank}] {other.text} ({behind:+.1f})")
    return lines


def describe_slot(name: str, text: str, value: object) -> str:
    if not text:
        return f"  {name} = {value}"
    return f"  {name}: {text}" if value == text else f"  {name}: {text} = {value}"
