"""The shipped grammars that the studio offers, and the synthetic recordings that go with them."""

from pathlib import Path
from typing import NamedTuple

from decoder.errors import AudioError
from decoder.languages.en.library import CONVERTERS
from decoder.support.resources import BUILTIN, data_folder, located


class Example(NamedTuple):
    recordings: tuple[str, ...] = ()
    model: str | None = None  # if the default cannot say its words


_EXAMPLES = {
    "coffee": Example(("order", "order-mocha", "order-espresso", "unfinished", "remind")),
    "home": Example(("home",)),
    "chess": Example(("chess",)),
    "calculator": Example(("calculator",)),
    "census": Example(("digits",)),
    "yes_no": Example(("yes", "no")),
    "bistro": Example(("fr-cafe", "fr-jus", "fr-addition", "fr-train"), model="fr-fr"),
    "licht": Example(("de-licht", "de-heizung", "de-zug")),
}


def example_names() -> list[str]:
    """Those with recordings come first. One with a dictionary beside it needs another's model."""
    files = sorted(data_folder("grammars").glob("*.lark"))
    others = [file.stem for file in files if not file.with_suffix(".dict").exists()]
    return [BUILTIN + name for name in dict.fromkeys([*_EXAMPLES, *others])]


def example_of(name: str) -> Example:
    stem = name.removeprefix(BUILTIN)
    return _EXAMPLES.get(stem, Example()) if name.startswith(BUILTIN) else Example()


def text_of(name: str) -> str | None:
    """None for a shipped grammar that is no single file, such as Home Assistant's."""
    stem = name.removeprefix(BUILTIN).removesuffix(".lark")
    if stem in CONVERTERS:  # only an imported rule of the library has a value
        first, *others = CONVERTERS[stem]
        note = f"// This part of the library also has {', '.join(others)}.\n" if others else ""
        return f"{note}%import decoder.{stem}.{first}\n\nstart: {first}\n"
    file = data_folder("grammars") / f"{stem}.lark"
    return file.read_text("utf-8") if file.is_file() else None


def recording_named(name: str) -> Path:
    return located(Path(f"{BUILTIN}{name}.flac"), AudioError)
