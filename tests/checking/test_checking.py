"""`decoder check`, `decoder parse` and `decoder sample`."""

import itertools
import json
import random
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from random_grammars import random_grammar

from decoder import Grammar
from decoder.checking import automaton
from decoder.checking.closeness import candidate_pairs, distances_of
from decoder.checking.report import count_sentences
from decoder.cli import main
from decoder.grammar import contents_of
from decoder.grammar.sampling import Sampler
from decoder.grammar.structure import Structure


@pytest.fixture
def run(tmp_path):
    def run_command(command, grammar, *arguments, status=0):
        path = tmp_path / ("test.gram" if grammar.startswith("#JSGF") else "test.lark")
        path.write_text(grammar, encoding="utf-8")
        result = CliRunner().invoke(main, [command, str(path), *arguments, "--json"])
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if result.stdout else result.stderr

    return run_command


def counted(grammar):
    return count_sentences(Structure(grammar), automaton.Automaton(grammar))


def enumerate_sentences(grammar):
    """Every sentence of a finite grammar, by applying all rules until nothing is new."""

    def phrases(point):
        found = {(word, *rest) for word, after in point.after.items() for rest in phrases(after)}
        return found | {()} if point.ends_phrase else found

    known = {rule.name: set() for rule in contents_of(grammar).rules}
    known |= {name: phrases(start) for name, start in contents_of(grammar).categories.items()}
    while True:
        size = sum(map(len, known.values()))
        for rule in contents_of(grammar).rules:
            choices = itertools.product(*(known[part.symbol] for part in rule.parts))
            known[rule.name] |= {sum(choice, ()) for choice in choices}
        if size == sum(map(len, known.values())):
            return known["start"]


@pytest.mark.parametrize(
    ("grammar", "typed", "text"),
    [
        ('"I\'d like" "café"', "i\u2019d LIKE, cafe!", "I'd like café"),
        ('"call" "mary-jane"', "Call Mary Jane.", "call mary-jane"),
        ('"Bill" | "bill"', "bill", "bill"),
        ('"learn" ("c" | "c++")', "learn c++", "learn c++"),
        ('"one" "+" "two"', "one+two", "one + two"),
        ('"note" "..." "now"', "Note: buy milk now, now", "note ... now"),
        ('"note" "..."', "note ...", "note ..."),
        ('"note" ("..." | "this")', "Note THIS...", "note this"),
    ],
)
def test_parse_finds_the_authors_words(run, grammar, typed, text):
    assert run("parse", f"start: {grammar}", typed)["text"] == text


@pytest.mark.parametrize(
    ("typed", "status", "offset"), [("Go up now", "rejected", 3), ("go", "incomplete", 2)]
)
def test_parse_says_where_a_text_leaves_the_grammar(run, typed, status, offset):
    found = run("parse", 'start: "go" ("right" | "left")', typed, status=1)
    assert (found["status"], found["offset"]) == (status, offset)
    assert found["expected"] == ["left", "right"]


def test_parse_takes_a_start_rule_and_word_lists(run, tmp_path):
    names = tmp_path / "names.txt"
    names.write_text("Ada Lovelace = 1815\n", encoding="utf-8")
    grammar = 'start: "stop"\ncall: "call" NAME\n%declare NAME'
    found = run("parse", grammar, "call ada lovelace", "--start=call", f"--words=NAME={names}")
    assert (found["slots"]["NAME"], found["values"]["NAME"]) == ("Ada Lovelace", "1815")


def test_parse_and_sample_load_neither_numba_nor_a_model(tmp_path):
    (tmp_path / "yes.lark").write_text('start: "yes"', encoding="utf-8")
    program = (
        "import sys; from decoder.cli import main\n"
        "main(['parse', 'yes.lark', 'yes'], standalone_mode=False)\n"
        "main(['sample', 'yes.lark'], standalone_mode=False)\n"
        "assert 'numba' not in sys.modules\n"
        "loaded = {name for name in sys.modules if name.startswith('decoder.acoustics.')}\n"
        # The options need the names of the methods, which are a table and load no model.
        "assert loaded <= {'decoder.acoustics.methods'}, loaded"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, timeout=60)


@pytest.mark.parametrize("seed", range(30))
def test_samples_parse_and_repeat_with_their_seed(seed):
    grammar = Grammar.from_text(random_grammar(random.Random(seed), "abc"))
    first, second = Sampler(grammar, seed), Sampler(grammar, seed)
    for _ in range(3):
        words = first.sentence()
        assert grammar.parse(words) is not None
        assert words == second.sentence()


def test_samples_follow_the_weights():
    rule = "public <s> = /6/ a | /1/ b | /1/ c | /2/ d | /0/ e;"
    sampler = Sampler(Grammar.from_text(f"#JSGF V1.0; grammar g; {rule}"), seed=0)
    words = [sampler.sentence()[0] for _ in range(3000)]
    shares = [words.count(word) / len(words) for word in "abcde"]
    assert shares == pytest.approx([0.6, 0.1, 0.1, 0.2, 0], abs=0.03)


def test_each_entry_of_a_long_list_is_as_likely_as_its_neighbour():
    names = " | ".join(f"name{number}" for number in range(19))
    grammar = Grammar.from_text(f"#JSGF V1.0; grammar g; public <s> = {names} | [the] rest;")
    sampler = Sampler(grammar, seed=0)
    assert 25 < sum("rest" in sampler.sentence() for _ in range(1000)) < 75


def test_sampling_ends_where_recursion_tends_to_grow():
    sampler = Sampler(Grammar.from_text('start: start start start start | "a"'), seed=0)
    assert 1 < max(len(sampler.sentence()) for _ in range(50)) < 100


def test_sample_asks_for_the_words_it_lacks(run):
    assert "--words" in run("sample", "start: NAME\n%declare NAME", status=1)


def test_counts_agree_with_enumeration():
    rng = random.Random(0)
    compared = 0
    while compared < 40:
        grammar = Grammar.from_text(random_grammar(rng, "abc"))
        bound = Structure(grammar).count_derivations()
        if bound is not None and bound < 2000:
            count = len(enumerate_sentences(grammar))
            assert counted(grammar) == (count, "exactly")
            assert count <= bound
            compared += 1


@pytest.mark.parametrize(
    ("rules", "count"),
    [('"a"+', (None, "endless")), ('start | "a" | "b"', (2, "exactly"))],
)
def test_only_recursion_that_adds_words_is_endless(rules, count):
    assert counted(Grammar.from_text(f"start: {rules}")) == count


def test_a_count_that_was_cut_short_is_given_as_a_bound(monkeypatch):
    grammar = Grammar.from_text('start: "a"? "a"? "a"?')
    assert counted(grammar) == (4, "exactly")
    monkeypatch.setattr(automaton, "MAX_STEPS", 1)
    assert counted(grammar) == (8, "at most")


@pytest.mark.parametrize(
    ("rules", "pairs"),
    [
        ('"go" ("right" | "write") "now"', [["go right now", "go write now"]]),
        ('"say" ("ice cream" | "i scream")', [["say i scream", "say ice cream"]]),
        ('"right" "now" | "write" "down"', []),
        ('"two" "cats" | "too" "cats" "sing"?', [["too cats", "two cats"]]),
    ],
)
def test_check_finds_sentences_that_sound_the_same(run, rules, pairs):
    report = run("check", f"start: {rules}")
    assert [sorted(pair) for pair in report["sound_alikes"]] == pairs
    assert report["sound_alikes_exhaustive"]


def test_check_finds_two_sets_of_slots_but_not_harmless_ambiguity(run):
    grammar = 'start: "play" (song | band) "now"? "now"?\nsong: "help" | "yes"\nband: "yes"'
    (ambiguity,) = run("check", grammar)["ambiguities"]
    assert sorted(ambiguity["readings"]) == ["play [band: yes]", "play [song: yes]"]


@pytest.mark.parametrize(
    "grammar",
    [
        'start: "go" | loop\nloop: "on" loop\nspare: "stop"',
        "#JSGF V1.0; grammar g; public <s> = go | <loop>; <loop> = on <loop>; <spare> = stop;",
    ],
)
def test_check_names_unused_and_endless_rules(run, grammar):
    report = run("check", grammar)
    assert (report["unused_rules"], report["endless_rules"]) == (["spare"], ["loop"])


def test_check_fails_on_a_grammar_that_cannot_be_used(run):
    assert "^" in run("check", "start: missing", status=1)
    assert "zzyxq" in run("check", 'start: "zzyxqolop"', "--strict", status=1)


def confusions(tmp_path, text, *options):
    (tmp_path / "g.lark").write_text(text)
    ran = CliRunner().invoke(main, ["check", str(tmp_path / "g.lark"), "--json", *options])
    return json.loads(ran.stdout)["confusions"]


@pytest.mark.parametrize(
    ("text", "closest"),
    [
        ('start: "wait" n\n!n: "fifteen" | "fifty" | "two" | "a hundred"', ["fifteen", "fifty"]),
        ('start: letter+\n!letter: "b" | "d" | "w" | "x" | "o"', ["b", "d"]),
        ('start: "turn on" "it" | "turn off" "it" | "explode"', ["off", "on"]),
        ('start: "call" WHO\nWHO: "john smith" | "joan baker" | "joan smith"', ["joan", "john"]),
        ('start: "yes" | "no"', None),
        ('start: "fifteen" "minutes" | "fifty" "dollars"', None),  # the next word tells them apart
        ('start: ("light" | "lights") "on" -> on', None),  # they mean the same
    ],
)
def test_the_closest_words_that_can_be_swapped_are_named_first(tmp_path, text, closest):
    found = confusions(tmp_path, text)
    assert (found[0]["words"] if found else None) == closest
    grammar = Grammar.from_text(text)
    assert all(grammar.parse(sentence) for each in found for sentence in each["sentences"])


def test_close_names_are_found_in_a_long_list(tmp_path):
    words = "amber baker carter dawson ellis foster garcia hudson irving jackson kennedy lopez"
    names = [" ".join(each) for each in itertools.permutations(words.split(), 3)]
    (tmp_path / "names.txt").write_text("\n".join([*names, "mary nolan", "mary dolan"]))
    text = '%declare NAME\nstart: "call" NAME'
    found = confusions(tmp_path, text, f"--words=NAME={tmp_path / 'names.txt'}")
    assert found[0]["words"] == ["dolan", "nolan"]


def test_the_distances_of_pronunciations_are_those_of_a_plain_recursion():
    rng = np.random.default_rng(0)
    phones = rng.random((5, 5))
    sounds = [tuple(rng.integers(5, size=rng.integers(1, 6))) for _ in range(12)]

    def plain(one, other):
        if not one or not other:
            return 0.4 * len(one + other)
        swapped = phones[one[0], other[0]] + plain(one[1:], other[1:])
        return min(swapped, 0.4 + plain(one[1:], other), 0.4 + plain(one, other[1:]))

    pairs = candidate_pairs(sounds)
    expected = [plain(sounds[one], sounds[other]) for one, other in pairs]
    assert distances_of(sounds, pairs, phones) == pytest.approx(expected)
