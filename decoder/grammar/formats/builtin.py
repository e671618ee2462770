"""The grammars that ship with the decoder, by their names after `builtin:`."""

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats import hassil, lark
from decoder.grammar.formats.interface import GrammarFile
from decoder.grammar.formats.lark.reader import read_lark
from decoder.grammar.formats.srgs.builtins import PREFIX as VOICEXML_PREFIX
from decoder.grammar.formats.srgs.reader import read_srgs
from decoder.grammar.source import Source, suggestion
from decoder.languages.en.record import ENGLISH
from decoder.support.resources import BUILTIN, data_folder


def read_builtin(name: str, start: str | None) -> RuleSet:
    if name.startswith(hassil.BUILTIN_FOLDER):
        return hassil.read_installed(name, start)
    if (BUILTIN + name).startswith(VOICEXML_PREFIX):
        return _read_voicexml(BUILTIN + name, start)
    paths = {path.stem: path for path in data_folder("grammars").glob("*.lark")}
    name = name.removesuffix(".lark")
    if name in ENGLISH.library.rules:
        return _read_library(name, start)
    if name not in paths:
        names = sorted([*paths, *(hassil.BUILTIN_FOLDER + each for each in ("en", "fr"))])
        hint = suggestion(name, names) or ""
        raise GrammarError(
            f"{BUILTIN}{name}: no such grammar is shipped. {hint}".rstrip()
            + f"\nChoose from: {', '.join(names)}."
        )
    return lark.FORMAT.read_file(GrammarFile.read(paths[name]), start)


def _read_voicexml(uri: str, start: str | None) -> RuleSet:
    return read_srgs(Source(uri, f"#ABNF 1.0;\nlanguage en;\npublic $value = $<{uri}>;"), start)


def _read_library(name: str, rule: str | None) -> RuleSet:
    """A sentence is one rule of the library, by default its grammar's first."""
    rules = ENGLISH.library.rules[name]
    rule = rule or rules[0]
    if rule not in rules and ENGLISH.library.generator(name, rule) is None:
        raise GrammarError(
            f"{BUILTIN}{name}: there is no rule {rule} to start from. "
            f"Choose from: {', '.join(rules)}."
        )
    return read_lark(Source(BUILTIN + name, f"%import decoder.{name}.{rule}\nstart: {rule}"))
