"""The grammar as it stands in the editor, read as if it had been saved."""

from pathlib import Path

from attrs import define, field, frozen

from decoder.errors import GrammarError
from decoder.grammar import Grammar
from decoder.grammar.grammar import grammar_with_sentences
from decoder.grammar.source import read_stored_grammar, reading_through
from decoder.studio.examples import text_of
from decoder.studio.fields import Fields
from decoder.studio.grammar_file import encoded
from decoder.studio.setup import Setup
from decoder.support.resources import builtin_name, data_folder


@frozen(kw_only=True)
class Draft:
    name: str  # one of `Setup.grammars`
    text: str | None  # None for a shipped grammar that cannot be edited

    @classmethod
    def of(cls, fields: Fields, setup: Setup) -> "Draft":
        text = fields.text("text") if fields.has("text") else None
        return cls(name=fields.choice("grammar", setup.grammars), text=text)

    @property
    def path(self) -> Path:
        """The text of a shipped grammar stands for the file to which it would be downloaded."""
        shipped = builtin_name(Path(self.name))
        if shipped is None or self.text is None:
            return Path(self.name)
        return Path(shipped).with_suffix(".lark")

    @property
    def argument(self) -> str:
        """What a command takes for it, once it has been saved or downloaded."""
        return self.name if self.is_as_shipped else str(self.path)

    @property
    def is_as_shipped(self) -> bool:
        return builtin_name(Path(self.name)) is not None and self.text in (None, text_of(self.name))


@define
class Reading:
    """One reading of a draft. It may import the library, and what lies in its own folder."""

    draft: Draft
    _setup: Setup
    contents: list[bytes] = field(factory=list, init=False)  # of all its files but the library's
    _imported: dict[Path, bytes] = field(factory=dict, init=False)
    grammar: Grammar = field(init=False)

    def __attrs_post_init__(self) -> None:
        setup = self._setup
        with reading_through(self._read):
            self.grammar = grammar_with_sentences(self.draft.path, setup.start, setup.sentences)

    @property
    def is_current(self) -> bool:
        """Whether no file that it imports has changed since."""
        return all(
            path.is_file() and path.read_bytes() == data for path, data in self._imported.items()
        )

    def _read(self, path: Path) -> bytes:
        file, text = path.resolve(), self.draft.text
        if text is not None and file == self.draft.path.resolve():
            is_own = self._setup.own_file is not None
            data = encoded(text, path) if is_own else text.encode(errors="replace")
        elif file.is_relative_to(data_folder("grammars")):
            return read_stored_grammar(path)
        elif self._may_import(file):
            data = self._imported[file] = read_stored_grammar(path)
        else:
            raise GrammarError(
                f"{path}: in the studio, a grammar can import only the library, and files in or "
                "below its own folder that are not hidden. Move this one there."
            )
        self.contents.append(data)
        return data

    def _may_import(self, file: Path) -> bool:
        own, named = self._setup.own_file, [each.resolve() for each in self._setup.sentences]
        if own is not None:
            named += [own.resolve(), own.parent.resolve()]
        inner_parts = (file.relative_to(each).parts for each in named if file.is_relative_to(each))
        return any(not any(part.startswith(".") for part in parts) for parts in inner_parts)
