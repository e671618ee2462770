"""Saving from the editor changes what was edited, and nothing else about the file."""

import pytest

from decoder import Grammar
from decoder.studio.grammar_file import ConflictError, load, save

LARK = 'start: "café" | "tea"\n// two\n'
JSGF = "#JSGF V1.0 ISO-8859-2;\ngrammar g;\npublic <a> = łódź | tea;\n"


@pytest.mark.parametrize(
    ("name", "text", "encoding", "line_end"),
    [
        ("g.lark", LARK, "utf-8", "\n"),
        ("g.lark", LARK, "utf-8-sig", "\r\n"),
        ("g.lark", LARK, "utf-16", "\r\n"),
        ("g.lark", LARK, "utf-16-be", "\r"),
        ("g.lark", LARK, "utf-32", "\n"),
        ("g.lark", LARK, "cp1252", "\r\n"),
        ("g.gram", JSGF, "iso-8859-2", "\n"),
        ("g.voca", "% FRUIT\n蜜柑 m i k a N\ntea t i:\n", "cp932", "\r\n"),
    ],
)
def test_the_encoding_and_the_line_ends_stay(tmp_path, name, text, encoding, line_end):
    path = tmp_path / name
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    stored = load(path)
    assert stored.text == text
    edited = text.replace("tea", "milk")
    assert save(path, edited, stored.revision) == load(path)
    assert path.read_bytes() == edited.replace("\n", line_end).encode(encoding)


def test_a_word_that_the_encoding_lacks_is_not_lost(tmp_path):
    path = tmp_path / "g.lark"
    path.write_bytes(LARK.encode("cp1252"))
    save(path, LARK.replace("tea", "お茶"), load(path).revision)
    assert Grammar.from_file(path).words == ("café", "お茶")


def test_a_new_file_is_made_unless_another_program_was_quicker(tmp_path):
    path = tmp_path / "new.lark"
    starter = load(path)
    assert not path.exists()
    save(path, starter.text, starter.revision)
    assert Grammar.from_file(path).parse("turn on the lamp")
    with pytest.raises(ConflictError):
        save(path, "", starter.revision)
