"""A grammar that cannot be used is refused with the place and the likely fix."""

import pytest

from decoder.errors import GrammarError
from decoder.grammar import Grammar


def refusal(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.lark").write_text(text)
    with pytest.raises(GrammarError) as caught:
        Grammar.from_file(folder / "main.lark")
    return str(caught.value).replace(f"{folder}/", "")


def test_a_caret_shows_the_spot(tmp_path):
    assert refusal(tmp_path, main='// drnk\nstart: "a drnk" drnk\ndrink: "tea"') == (
        "main.lark:2:17: drnk is used but not defined. Did you mean drink?\n"
        '    start: "a drnk" drnk\n'
        "                    ^"
    )


@pytest.mark.parametrize(
    ("text", "place", "fix"),
    [
        ('start: a\na "x"', "2:3", "colon"),
        ('start: ("a" | "b"\n', "1:18", "Close the open bracket"),
        ('start: ("a" | "b"', "1:18", "Close the open bracket"),
        ('start: "a")', "1:11", "closes nothing"),
        ('start: "a', "1:8", "Close this string"),
        ("start: 'a'", "1:8", "double quotes"),
        ('start = "a"', "1:7", "name: "),
        ('start: "a"\n"b"', "2:1", "with |"),
        pytest.param('start: "a"~' + "9" * 5000, "1:11", "Use +", id="a count of 5,000 digits"),
        pytest.param(f'start.{"9" * 5000}: "a"', "1:1", "small", id="a priority of 5,000 digits"),
        ('start: "a"??', "1:12", "straight after"),
        ('start: "room" 101', "1:15", "numbers in double quotes"),
        ("start: hello", "1:8", 'write "hello"'),
        ("start: A\nA: B", "2:4", "B is used but not defined"),
        ('// menu\norder: "tea"', "2:1", "start: order"),
        ("", "1:1", "no start rule"),
        ('a: "x" a\nstart: a', "2:1", "no finite sentence"),
        ('start: "a"\nstart: "b"', "1:1", "%extend"),
        ("start: WORD\nWORD: /[a-z]+/", "2:1", "endlessly"),
        ('start: "say" /.*/', "1:14", "endlessly"),
        ("start: INT\n%import common.INT", "1:8", "decoder.numbers.number"),
        ("start: /[^a]/", "1:8", "cannot be listed"),
        ("start: /(a/", "1:8", "not a valid regular expression"),
        ("start: PIN\nPIN: /[0-9]{9}/", "2:1", "Make it a rule"),
        ('start: A\nA: "a"?', "2:1", "no words at all"),
        ('start: A\nA: "a" A', "2:1", "only allowed in rules"),
        ('start: A\nA: b\nb: "b"', "2:1", "Make A a rule"),
        ('start: ""', "1:8", "empty"),
        ('start: "z".."a"', "1:8", "a range must run from one"),
        ('start: "a"~3..2', "1:12", "smaller first"),
        ('start: "a"~99999', "1:12", "Use +"),
        ('start: _a\n_a: "a" -> b', "2:1", "alias"),
        ('start: "a" ("b" -> c | "d")', "1:20", "out of the brackets"),
        ("start: t\nt{x}: x", "2:1", "Give it arguments"),
        ('start: t{"a"}\nt{x}: x | t{t{x}}', "2:1", "ever longer"),
        ('start: "a"\n%ignore "um"', "2:1", "optional"),
        ("start: names\n%declare names", "1:8", "Write NAMES"),
        ("start: A\nA: B\n%declare B", "3:1", "declared"),
        ("%import menu.drink\nstart: drink", "1:9", "put a dot"),
        ("%import .menu.drink\nstart: drink", "1:10", "no file menu.lark"),
    ],
)
def test_a_fault_is_placed_and_a_fix_offered(tmp_path, text, place, fix):
    message = refusal(tmp_path, main=text)
    assert message.startswith(f"main.lark:{place}: ")
    assert fix in message


@pytest.mark.parametrize("menu", ['\ndrink: ("tea"', "\ndrink: tae"])
def test_a_fault_in_an_imported_file_is_placed_there(tmp_path, menu):
    message = refusal(tmp_path, main="%import .menu.drink\nstart: drink", menu=menu)
    assert message.startswith("menu.lark:2:")


def test_a_circular_import_shows_the_circle(tmp_path):
    message = refusal(tmp_path, main="%import .menu.a\nstart: a", menu="%import .main.start\na:")
    assert message.startswith("menu.lark:1:10: circular import: main.lark -> menu.lark -> main")


def test_endless_nesting_is_refused(tmp_path):
    assert "too deeply" in refusal(tmp_path, main="start: " + "(" * 2000 + '"a"' + ")" * 2000)


def test_a_missing_file_is_named(tmp_path):
    assert refusal(tmp_path).startswith("main.lark: No such file")


def test_a_syntax_error_that_lark_fails_to_explain(tmp_path):
    assert refusal(tmp_path, main='start: A\nA: (one" | "two" ["more"] | "1".."3"\n').startswith(
        "main.lark:2:"
    )


@pytest.mark.parametrize(
    "text",
    [
        "%import decoder.LONG.x\nstart: x",
        "%import .LONG.x\nstart: x",
        "%import LONG.x\nstart: x",
        "#JSGF V1.0;\ngrammar g;\nimport <LONG.menu.x>;\npublic <a> = <x>;",
    ],
)
def test_an_import_whose_name_is_too_long_for_a_file(tmp_path, text):
    (tmp_path / "main").write_text(text.replace("LONG", "n" * 300))
    with pytest.raises(GrammarError, match=r"main:\d"):
        Grammar.from_file(tmp_path / "main")
