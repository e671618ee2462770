"""Following the imports of a JSGF file, and settling which rule each name means."""

from collections.abc import Sequence
from pathlib import Path

from decoder.grammar.formats.jsgf.files import decode_grammar, find_grammar
from decoder.grammar.formats.jsgf.library import grammar_in_library, library_file
from decoder.grammar.formats.jsgf.syntax import JsgfFile, RuleName, parse_jsgf
from decoder.grammar.formats.lowering import Target
from decoder.grammar.hints import jsgf_hint
from decoder.grammar.libraries import PREFIX, LibraryGrammar, library_grammar
from decoder.grammar.source import Source, import_fault, read_grammar_bytes, suggestion
from decoder.languages.library import RuleError


class Names:
    """The rules that `main` and the files it imports can refer to."""

    def __init__(self, main: JsgfFile) -> None:
        self._files = {_identity(main): main}
        self._grammars: dict[tuple[JsgfFile, str], JsgfFile] = {}  # by who asks, and for what name
        self._imported: dict[JsgfFile, dict[str, dict[Target[JsgfFile], str]]] = {}
        self._follow_imports([main])

    def resolve(self, file: JsgfFile, reference: RuleName) -> Target[JsgfFile]:
        """A local rule comes first, then an imported one. A full name needs no import."""
        grammar, rule, offset = reference.grammar, reference.rule, reference.offset
        is_local = _can_qualify(grammar, file.name)
        if is_local and rule in file.rules:
            return Target(file, rule)
        imported = self._imported[file].get(rule, {})
        exact = [target for target, origin in imported.items() if origin == grammar]
        targets = exact or [each for each in imported if _can_qualify(grammar, imported[each])]
        if len(targets) > 1:
            choices = " or ".join(f"<{imported[target]}.{rule}>" for target in targets)
            raise file.source.error(offset, f"<{rule}> is ambiguous. Write {choices}.")
        if targets:
            return targets[0]
        if not is_local:
            return self._public_rules(reference, [file])[0]
        known = [*file.rules, *self._imported[file]]
        own = f"Define it, or write {rule} to mean the word."
        fix = suggestion(rule, known) or jsgf_hint(rule) or own
        raise file.source.error(offset, f"<{rule}> is used but not defined. {fix}")

    def _follow_imports(self, chain: Sequence[JsgfFile]) -> None:
        """Note, for each simple name, the rules it may mean and their grammars as written."""
        imported: dict[str, dict[Target[JsgfFile], str]] = {}
        for reference in chain[-1].imports:
            for target in self._public_rules(reference, chain):
                imported.setdefault(target.rule, {})[target] = reference.grammar
        self._imported[chain[-1]] = imported

    def _public_rules(
        self, reference: RuleName, chain: Sequence[JsgfFile]
    ) -> list[Target[JsgfFile]]:
        grammar, rule, offset = reference.grammar, reference.rule, reference.offset
        importer = chain[-1]
        if (importer, grammar) not in self._grammars:
            self._grammars[importer, grammar] = self._load(reference, chain)
        file = self._grammars[importer, grammar]
        if rule == "*" and reference in importer.imports:
            return [Target(file, name) for name in file.public_rules]
        in_library = grammar_in_library(file)
        if in_library and rule not in file.rules and (generate := in_library.generator(rule)):
            try:
                generate()
            except RuleError as error:
                raise importer.source.error(offset, str(error)) from None
            return [Target(file, rule)]
        if rule not in file.rules:
            fix = suggestion(rule, file.public_rules) or jsgf_hint(rule) or "Check the name."
            if in_library and in_library.code:
                fix = in_library.choices
            raise importer.source.error(offset, f"{grammar} has no rule <{rule}>. {fix}")
        if not file.rules[rule].is_public:
            message = f"<{rule}> is private. Put public before it in {file.source.name}."
            raise importer.source.error(offset, message)
        return [Target(file, rule)]

    def _load(self, reference: RuleName, chain: Sequence[JsgfFile]) -> JsgfFile:
        if file := library_file(reference.grammar):
            return file
        importer = chain[-1]
        path = find_grammar(reference.grammar, Path(importer.source.name), importer.name)
        if path is None:
            message = f"there is no grammar {reference.grammar}. {_fix_for_missing(reference)}"
            raise importer.source.error(reference.offset, message)
        if fault := import_fault([file.source for file in chain], path):
            raise importer.source.error(reference.offset, fault)
        identity = path.resolve()
        if identity not in self._files:
            text = decode_grammar(read_grammar_bytes(path), path)
            self._files[identity] = parse_jsgf(Source(str(path), text))
            self._follow_imports([*chain, self._files[identity]])
        return self._files[identity]


def _fix_for_missing(reference: RuleName) -> str:
    parts = reference.grammar.split(".")
    grammar = LibraryGrammar(None, "") if parts == [PREFIX] else library_grammar(parts)
    if grammar is None:
        return f"Put {parts[-1]}.gram beside this file."
    names = [f"{grammar.package}.{name}" for name in grammar.library.rules]
    if not names:
        return f"The library has nothing in the language {grammar.language}. Check its code."
    hint = jsgf_hint(reference.rule) if grammar.code is None else None
    return f"The library has {', '.join(names)}. {hint or ''}".rstrip()


def _identity(file: JsgfFile) -> Path:
    return Path(file.source.name).resolve()


def _can_qualify(written: str, full_name: str) -> bool:
    return written in ("", full_name, full_name.rpartition(".")[2])
