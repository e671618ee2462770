"""The W3C's own tests of SRGS. Each file holds texts, and their parses or REJECT."""

import html
import re

import pytest
from conftest import ROOT
from lark import Tree

from decoder import Grammar, GrammarError
from decoder.grammar.formats.srgs.files import decode_grammar

SUITE = ROOT.parent / "shared/formats/srgs-tests"

# Cases that do not pass as they stand, by file and number, each with its reason.
EXCEPTIONS = {
    ("repeat-abnf-symbols.gram", "3"): "the expected parse has a word more than the text",
}
# These need a second rule to be active beside the root.
STARTS = {("conformance-4.gram", "2"): "parallel", ("conformance-4.grxml", "2"): "parallel"}

META = re.compile(
    r"""(?x) meta \s+ (?:name\s*=\s*)? ["'] (in|out) \.(\d+) ["'] \s+ (?:is|content\s*=) \s*
    (["']) ((?s:.*?)) \3"""
)


def cases():
    for path in sorted(SUITE.glob("*.gr*")):
        text = decode_grammar(path.read_bytes(), path)
        found = {
            (kind, number): html.unescape(each) for kind, number, _, each in META.findall(text)
        }
        for (kind, number), said in found.items():
            if kind == "in":
                reason = EXCEPTIONS.get((path.name, number))
                marks = [pytest.mark.xfail(reason=reason, strict=True)] if reason else []
                case = (path, STARTS.get((path.name, number)), said, found["out", number])
                yield pytest.param(*case, id=f"{path.name} {number}", marks=marks)


def logical_parse(node):
    if isinstance(node, Tree):
        return f"${node.data}[{','.join(map(logical_parse, node.children))}]"
    return f"{{!{{{node}}}!}}" if node.type == "TAG" else f'"{node}"'


def as_pattern(expected):
    """The suite names a rule of another file by its URI, and we by its name."""
    pieces = re.split(r"\$<[^>#]*#?([^>]*)>", expected)
    names = (rf"\${name}" if name else r"\$\w+" for name in pieces[1::2])
    return "".join(re.escape(text) + next(names, "") for text in pieces[::2])


def test_the_suite_has_cases(shared):
    assert len(list(cases())) > 200


@pytest.mark.parametrize(("path", "start", "said", "expected"), list(cases()))
def test_a_text_gets_the_parse_of_the_standard(path, start, said, expected):
    try:
        parse = Grammar.from_file(path, start).parse(said)
    except GrammarError as error:
        assert expected == "REJECT", error
        assert re.match(rf"{re.escape(str(path))}:\d+:\d+: ", str(error))
        return
    found = logical_parse(parse.tree.children[0]) if parse else "REJECT"
    assert re.fullmatch(as_pattern(expected), found), (expected, found)
