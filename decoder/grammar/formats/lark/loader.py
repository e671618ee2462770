"""Reading lark's notation with lark's own loader. No other module uses its private parts.

The loader settles syntax, imports, `%override` and `%extend`. Its next stage, `compile`, is
of no use here: it is exponential in optionals, and it joins the words of a terminal.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, cast

import lark
from lark.exceptions import UnexpectedInput, VisitError
from lark.load_grammar import GrammarBuilder, _get_mangle, _literal_to_pattern, stdlib_loader

from decoder.errors import GrammarError
from decoder.grammar.formats.lark.errors import error_at, explain_refusal, explain_syntax
from decoder.grammar.formats.lark.scan import Markers
from decoder.grammar.hints import NUMBERS_HINT, lark_hint
from decoder.grammar.libraries import (
    PREFIX,
    LibraryGrammar,
    converters_of,
    library_grammar,
    only_language,
)
from decoder.grammar.notation import (
    Choice,
    Definition,
    Expression,
    Maybe,
    Name,
    Notation,
    NotationError,
    Pattern,
    Repeat,
    Series,
    Text,
    Use,
)
from decoder.grammar.source import Source, import_fault, read_grammar_bytes
from decoder.languages.library import Converter, RuleError
from decoder.languages.registry import language_named
from decoder.support.paths import is_file
from decoder.support.text import decode_text

_OPERATOR_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


def load_notation(source: Source) -> tuple[Notation, list[Source]]:
    """The definitions of a grammar, and the files they came from, beginning with `source`."""
    loader = _Loader()
    builder = loader.load(source)
    sources = [source, *loader.imported.values()]
    try:
        notation = _notation(builder, loader.markers, only_language(loader.from_library))
        builder.validate()
        return notation, sources
    except lark.GrammarError as error:
        raise explain_refusal(sources, str(error), builder._definitions) from None
    except NotationError as error:
        raise error_at(sources, error.written or "", str(error)) from None


def _first_syntax_error(error: BaseException | None) -> UnexpectedInput | None:
    if error is None:
        return None
    own = error if isinstance(error, UnexpectedInput) else None
    return _first_syntax_error(error.__context__) or own


class _Builder(GrammarBuilder):
    """Follows the library's rules through the renaming that lark does at each import."""

    def __init__(
        self,
        find_import: Callable[[Any, str], tuple[Any, str]],
        converters_by_file: Mapping[str, Mapping[str, Converter]],
    ) -> None:
        super().__init__(import_paths=[find_import])
        self.converters: dict[str, Converter] = {}
        self._find_import = find_import
        self._converters_by_file = converters_by_file

    def do_import(
        self,
        dotted_path: tuple[str, ...],
        base_path: str | None,
        aliases: dict[str, str],
        base_mangle: Callable[[str], str] | None = None,
    ) -> None:
        if base_path is None and (grammar := library_grammar(dotted_path)):
            generated = [name for name in aliases if grammar.generator(name)]
            for name in generated:
                self.do_import((*dotted_path, name), None, {name: aliases[name]}, base_mangle)
            aliases = {name: alias for name, alias in aliases.items() if name not in generated}
            if not aliases:
                return
        super().do_import(dotted_path, base_path, aliases, base_mangle)
        file_name, _ = self._find_import(base_path, f"{Path(*dotted_path)}.lark")
        rename = _get_mangle("__".join(dotted_path), aliases)  # type: ignore[no-untyped-call]
        for name, converter in self._converters_by_file.get(file_name, {}).items():
            if rename(name) in self._definitions:
                self.converters[str(rename(name))] = converter

    def _unpack_definition(self, tree: Any, mangle: Any) -> Any:
        try:
            definition = super()._unpack_definition(tree, mangle)  # type: ignore[no-untyped-call]
        except ValueError:  # Python converts no more than some thousands of digits
            raise lark.GrammarError("a priority is too long. Write a small number.") from None
        # An overridden or extended rule has words that its converter does not know.
        self.converters.pop(definition[0], None)
        return definition


class _Loader:
    """Loads each imported file by itself first, so that its faults are reported in its name."""

    def __init__(self) -> None:
        self.imported: dict[Path, Source] = {}
        self.from_library: set[LibraryGrammar] = set()
        self.markers = Markers()
        self._chain: list[Source] = []
        self._generated: dict[str, str] = {}  # the texts of such rules, by their full names
        self._converters_by_file: dict[str, dict[str, Converter]] = {}

    def load(self, source: Source) -> _Builder:
        builder = _Builder(self._find_import, self._converters_by_file)
        self._chain.append(source)
        try:
            builder.load_grammar(self.markers.insert(source), source.name)
        except UnexpectedInput as error:
            raise explain_syntax(source, error) from None
        except lark.GrammarError as error:
            if isinstance(error.__context__, UnexpectedInput):
                raise explain_syntax(source, error.__context__) from None
            raise explain_refusal([source], str(error), builder._definitions) from None
        except TypeError as error:
            # Lark can fail in a debug message, as it compares a fault with its own examples.
            if (fault := _first_syntax_error(error)) is None:
                raise
            raise explain_syntax(source, fault) from None
        except (AssertionError, AttributeError, VisitError):
            # Lark leaves these cases to its assertions.
            message = (
                "this cannot be loaded. Check that %declare names only terminals, that no "
                "terminal contains a declared one, and that each file is imported in one way."
            )
            raise error_at([source], "%declare", message) from None
        self._chain.pop()
        return builder

    def _find_import(self, folder: Any, file_name: str) -> tuple[Any, str]:
        """The name and text of an imported file. Lark gives a folder if the import is relative."""
        if isinstance(folder, str):
            return self._file(Path(folder, file_name))
        *parts, last = Path(file_name).with_suffix("").parts
        if folder is None and (grammar := library_grammar([*parts, last])):
            return self._library_file(grammar)
        if folder is None and (grammar := library_grammar(parts)):
            return self._generated_file(grammar, last)
        if folder is None and last == PREFIX:
            fix = f"Name the grammar and then the rule. {NUMBERS_HINT}"
            raise self._refusal(file_name, f"this is not a rule of the library. {fix}")
        try:
            return stdlib_loader(folder, file_name)
        except OSError:
            fix = lark_hint(last) or "To import a file beside this one, put a dot before its name."
            raise self._refusal(file_name, f"lark has no library {file_name}. {fix}") from None

    def _file(self, path: Path) -> tuple[str, str]:
        identity = path.resolve()
        if identity not in self.imported:
            self._check_import(path)
            source = Source(str(path), decode_text(read_grammar_bytes(path), path, GrammarError))
            self._converters_by_file[source.name] = self.load(source).converters
            self._converters_by_file[source.name] |= converters_of(identity)
            self.imported[identity] = source
        return self.imported[identity].name, self.markers.insert(self.imported[identity])

    def _library_file(self, grammar: LibraryGrammar) -> tuple[str, str]:
        self.from_library.add(grammar)
        if path := grammar.library.file(grammar.name):
            return self._file(path)
        raise self._refusal(grammar.name, _describe_missing(grammar))

    def _generated_file(self, grammar: LibraryGrammar, name: str) -> tuple[str, str]:
        self.from_library.add(grammar)
        full_name = f"<{grammar.package}.{grammar.name}.{name}>"
        if full_name not in self._generated:
            generate = grammar.generator(name)
            if generate is None:
                raise self._refusal(name, f"the library has no grammar {name}. {NUMBERS_HINT}")
            try:
                rule = generate()
            except RuleError as error:
                raise self._refusal(name, str(error)) from None
            self._generated[full_name] = self.markers.insert(Source(full_name, rule.lark))
            self._converters_by_file[full_name] = {name: rule.convert}
        return full_name, self._generated[full_name]

    def _check_import(self, path: Path) -> None:
        if not is_file(path):
            raise self._refusal(path.name, f"there is no file {path} to import. Check the name.")
        if fault := import_fault(self._chain, path):
            raise self._refusal(path.name, fault)

    def _refusal(self, file_name: str, message: str) -> GrammarError:
        return error_at([self._chain[-1]], Path(file_name).stem, message)


def _describe_missing(grammar: LibraryGrammar) -> str:
    grammars = grammar.library.rules
    if grammar.name in grammars:
        return f"this grammar has no such rule. {grammar.choices}"
    if not grammars:
        return f"the library has nothing in the language {grammar.language}. Check its code."
    hint = lark_hint(grammar.name) if grammar.code is None else None
    if grammar.code is None and not hint and language_named(grammar.name).library.rules:
        example = f"{PREFIX}.{grammar.name}.numbers.from_1_to_100"
        return f"name the language, the grammar and then the rule, as in {example}."
    where = f" in the language {grammar.code}" if grammar.code else ""
    choices = f"Choose from {', '.join(grammars)}. {hint or ''}".rstrip()
    return f"the library has no grammar {grammar.name}{where}. {choices}"


def _notation(builder: _Builder, markers: Markers, language: str | None) -> Notation:
    rules, terminals, declared = {}, {}, []
    for key, entry in builder._definitions.items():
        name = str(key)
        if entry.tree is not None:
            markers.restore(entry.tree)
        if entry.tree is None and not entry.is_term:
            raise NotationError(f"only terminals can be declared. Write {name.upper()}.", name)
        if entry.tree is None:
            declared.append(name)
        elif entry.is_term:
            terminals[name] = _choice(entry.tree)
        else:
            rules[name] = Definition(
                label=str(entry.options.template_source or name),
                parameters=entry.params,
                body=_choice(entry.tree),
                keeps_tokens=entry.options.keep_all_tokens,
                collapses=entry.options.expand1,
                priority=entry.options.priority or 0,
            )
    ignored = tuple(builder._ignore_names)
    return Notation(
        rules=rules,
        terminals=terminals,
        declared=tuple(declared),
        ignored=ignored,
        converters=builder.converters,
        language=language,
    )


def _choice(tree: Any) -> Choice:
    """The alternatives, with those that are nothing but a group or an extension opened up."""
    alternatives: list[Series] = []
    for child in tree.children:
        is_extension = child.data == "expansions"
        match _choice(child) if is_extension else _expression(child):
            case Choice(inner) | Series((Choice(inner),), None, None):
                alternatives += inner
            case Series() as series:
                alternatives.append(series)
    return Choice(tuple(alternatives))


def _group(tree: Any) -> Choice:
    choice = _choice(tree)
    for series in choice.alternatives:
        if series.alias:
            message = "an alias names a whole alternative of a rule. Move it out of the brackets."
            raise NotationError(message, series.alias)
    return choice


def _expression(node: Any) -> Expression:
    if not isinstance(node, lark.Tree):
        return Name(str(node.name))
    children: list[Any] = node.children
    match node.data:
        case "expansions":
            return _group(node)
        case "expansion":
            return _series(children)
        case "alias":
            return _series(children[0].children, children[1].name)
        case "list":
            return cast(Choice, children[0])
        case "maybe":
            return Maybe(_expression(children[0]))
        case "expr":
            return _repeat(*children)
        case "literal":
            return _literal(children[0])
        case "range":
            return _range(*children)
        case "template_usage":
            return Use(children[0].name, tuple(map(_expression, children[1:])))
    return _expression(children[0])  # a "value" only wraps its child


def _series(items: list[Any], alias: str | None = None) -> Series:
    match items:
        case [*earlier, lark.Tree(data="value", children=[lark.Tree(data="weight") as marker])]:
            return Series(tuple(map(_expression, earlier)), alias, cast(float, marker.children[0]))
    return Series(tuple(map(_expression, items)), alias)


def _repeat(item: Any, operator: lark.Token, *counts: lark.Token) -> Repeat:
    if not counts:
        return Repeat(_expression(item), *_OPERATOR_BOUNDS[str(operator)])
    try:
        least, most = int(counts[0]), int(counts[-1])
    except ValueError:  # Python converts no more than some thousands of digits
        raise NotationError(
            "this count is too long. Use + to allow any number of repeats.", "~"
        ) from None
    if not 0 <= least <= most:
        message = "this is not a range of counts. Write the smaller first, as in ~1..3."
        raise NotationError(message, str(abs(least)))
    return Repeat(_expression(item), least, most)


def _literal(token: lark.Token) -> Text | Pattern:
    try:
        pattern = _literal_to_pattern(token)  # type: ignore[no-untyped-call]
    except lark.GrammarError:
        message = "this is empty or badly escaped. To make words optional, put ? after them."
        raise NotationError(message, str(token)) from None
    if token.type == "STRING":
        return Text(pattern.value)
    return Pattern(pattern.to_regexp(), written=token[: token.rindex("/") + 1])


def _range(first: lark.Token, last: lark.Token) -> Pattern:
    match _literal(first), _literal(last):
        case Text(low), Text(high) if len(low) == len(high) == 1 and low <= high:
            return Pattern(f"[\\U{ord(low):08x}-\\U{ord(high):08x}]", written=str(first))
    raise NotationError(
        f'a range must run from one character up to another, as in "a".."z". {NUMBERS_HINT}',
        str(first),
    )
