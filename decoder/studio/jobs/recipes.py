"""The commands and the Python that do outside the page what it does."""

import shlex
from collections.abc import Mapping
from typing import Any

from decoder.recognition.archive import MANIFEST
from decoder.recognition.options import DEFAULT_THRESHOLD
from decoder.studio.fields import Fields
from decoder.studio.workbench import OF_ONE_MODEL, Workbench

_NUMBERS = ("beam", "word_weight", "threshold")
_ONLY_FOR_COMMANDS = ("home", "sentences")
_NOT_FOR_ADAPTING = ("speaker", "rescore")
_PROGRAM = """{imports}

decoder = Decoder({arguments})
result = decoder.decode({audio!r})
if result:
    print(result.text, result.intent, result.values)
else:
    print(result.status)
"""


def recipe(bench: Workbench, fields: Fields) -> dict[str, Any]:
    grammar, options = bench.reading(fields).draft.argument, options_in_force(bench, fields)
    manifest, profile = str(bench.setup.folder / MANIFEST), str(bench.profile(fields))
    audio = fields.text("name") if fields.has("name") else "recording.wav"
    unadapted = {name: value for name, value in options.items() if name not in _NOT_FOR_ADAPTING}
    commands = {
        "Listen to the microphone": ["listen", grammar, *words_of(options)],
        "Decode a recording": ["decode", grammar, audio, *words_of(options)],
        "Measure the kept recordings": ["eval", grammar, manifest, *words_of(options)],
        "Make a profile from them": ["adapt", profile, grammar, manifest, *words_of(unadapted)],
    }
    return {
        "commands": [[title, shlex.join(["decoder", *words])] for title, words in commands.items()],
        "python": _python(grammar, audio, options),
        "grammar": grammar,
    }


def options_in_force(bench: Workbench, fields: Fields) -> dict[str, Any]:
    """They are those of the command line, changed by the choices in the page, as if typed."""
    options, typed = bench.options(fields), dict(bench.setup.typed)
    for name in ("model", *OF_ONE_MODEL):
        typed[name] = options[name] and str(options[name])
    is_usual = options["threshold"] == DEFAULT_THRESHOLD
    typed["threshold"] = None if is_usual else f"{options['threshold']:g}"
    return {name: value for name, value in typed.items() if value is not None}


def words_of(options: Mapping[str, Any]) -> list[str]:
    words: list[str] = []
    for name, given in options.items():
        flag = f"--{name.replace('_', '-')}"
        for value in given if isinstance(given, list) else [given]:
            words += [flag] if value is True else [flag, value]
    return words


def _python(grammar: str, audio: str, options: Mapping[str, Any]) -> str:
    imports = "from decoder import Decoder" + (", NGram" if "lm" in options else "")
    if "words" in options or "skip_words" in options:
        imports = f"from pathlib import Path\n\n{imports}"
    arguments = repr(grammar)
    if keywords := _keywords(options):
        arguments = "".join(f"\n    {line}" for line in [f"{arguments},", *keywords]) + "\n"
    return _PROGRAM.format(imports=imports, arguments=arguments, audio=audio)


def _keywords(options: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, value in options.items():
        if name in _ONLY_FOR_COMMANDS:
            lines.append(f"# Only the commands have --{name}.")
        elif name == "words":
            pairs = (pair.partition("=") for pair in value)
            lists = ", ".join(f"{category!r}: {_lines_of(file)}" for category, _, file in pairs)
            lines.append(f"words={{{lists}}},  # for files with one plain entry a line")
        elif name == "skip_words":
            lines.append(f"skip_words={_lines_of(value)},")
        elif name == "lm":
            weight = f", {options['lm_weight']}" if "lm_weight" in options else ""
            lines.append(f"constraints=[NGram.from_file({value!r}{weight})],")
        elif name in _NUMBERS:
            lines.append(f"{name}={_number(value)},")
        elif name != "lm_weight":
            lines.append(f"{name}={value!r},")
    return lines


def _number(typed: str) -> str:
    return repr(float(typed)).replace("inf", "float('inf')")


def _lines_of(file: str) -> str:
    return f"Path({file!r}).read_text('utf-8').splitlines()"
