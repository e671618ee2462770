"""N-gram models score as other implementations do, and constraints steer the search."""

import gzip
import itertools
import math
import pickle
import random
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from decoder import ModelError, NGram, OptionError, limits
from decoder.cli import main
from decoder.cli.options import decoder_arguments
from examples import constraint as example

ROOT = Path(__file__).resolve().parents[2]
WORDS = ("a", "b", "c", "<unk>")

SMALL = """\
\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-99 <s> -0.5
-0.7 </s>
-0.4 café -0.25
-0.9 tea
-1.5 milk 0

\\2-grams:
-0.1 <s> café
-0.2 café milk

\\end\\
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.arpa"


def load(path, text, weight=1.0):
    path.write_text(text, encoding="utf-8")
    return NGram.from_file(path, weight=weight)


def walk(model, words):
    """The last state, and the log to base 10 of each word and then of the end."""
    state, scores = model.start(), []
    for word in words:
        state, score = model.step(state, word)
        scores.append(score)
    return state, [score / math.log(10) for score in (*scores, model.final(state))]


def log10s(model, sentence):
    return walk(model, sentence.split())[1]


def random_entries(seed, order, *, with_gaps):
    """N-grams with their log probability and back-off. A gap is a missing prefix or suffix."""
    chance = random.Random(seed)
    entries = {}
    for length in range(1, order + 1):
        for words in itertools.product(("<s>", *WORDS, "</s>"), repeat=length):
            if "<s>" in words[1:] or "</s>" in words[:-1]:
                continue
            is_allowed = with_gaps or (words[:-1] in entries and words[1:] in entries)
            if length == 1 or (is_allowed and chance.random() < (0.2 if with_gaps else 0.7)):
                has_backoff = length < order and chance.random() < 0.6
                backoff = round(chance.uniform(-1, 0.3), 3) if has_backoff else 0
                entries[words] = (round(chance.uniform(-3, -0.1), 3), backoff)
    return entries


def arpa_text(entries, order):
    counts, sections = [], []
    for length in range(1, order + 1):
        grams = [words for words in entries if len(words) == length]
        counts.append(f"ngram {length}={len(grams)}")
        sections += ["", f"\\{length}-grams:"]
        for words in grams:
            probability, backoff = entries[words]
            line = f"{probability}\t{' '.join(words)}"
            sections.append(f"{line}\t{backoff}" if backoff else line)
    return "\n".join(["\\data\\", *counts, *sections, "", "\\end\\", ""])


def recursive_log10(entries, words):
    if words in entries:
        return entries[words][0]
    _, backoff = entries.get(words[:-1], (None, 0))
    return backoff + recursive_log10(entries, words[1:])


def histories(sentence):
    marked = ("<s>", *sentence, "</s>")
    return [marked[:end] for end in range(2, len(marked) + 1)]


@pytest.mark.parametrize("with_gaps", [False, True])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_scores_follow_the_recursive_formula(path, seed, order, with_gaps):
    entries = random_entries(seed, order, with_gaps=with_gaps)
    model = load(path, arpa_text(entries, order))
    for sentence in itertools.product(WORDS, repeat=4):
        expected = [recursive_log10(entries, words) for words in histories(sentence)]
        assert walk(model, sentence)[1] == pytest.approx(expected)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_scores_equal_those_of_pocketsphinx(path, order):
    pocketsphinx = pytest.importorskip("pocketsphinx")
    model = load(path, arpa_text(random_entries(0, order, with_gaps=False), order))
    logs = pocketsphinx.LogMath()
    peer = pocketsphinx.NGramModel(pocketsphinx.Config(lw=1.0, wip=1.0), logs, str(path))
    for sentence in itertools.product(WORDS, repeat=4):
        expected = [logs.log_to_log10(peer.prob(words[::-1])) for words in histories(sentence)]
        assert walk(model, sentence)[1] == pytest.approx(expected, abs=1e-3)


def test_states_keep_only_what_later_scores_depend_on(path):
    model = load(path, SMALL)
    assert walk(model, ["tea"])[0] == walk(model, ["café", "milk"])[0] == ()
    assert walk(model, ["café"])[0] == walk(model, ["tea", "café"])[0] == ("café",)


def test_the_weight_scales_every_score(path):
    assert log10s(load(path, SMALL, weight=3), "café") == pytest.approx([-0.3, -2.85])


@pytest.mark.parametrize("weight", [-1, math.inf, math.nan])
def test_a_senseless_weight_is_refused(path, weight):
    with pytest.raises(OptionError, match="weight"):
        load(path, SMALL, weight)


def test_an_impossible_word_is_refused_at_any_weight(path):
    assert load(path, SMALL.replace("-0.9", "-inf"), weight=0).step((), "tea") is None


def test_an_unknown_word_counts_as_unk(path, caplog):
    model = load(path, SMALL.replace("tea", "<UNK>"))
    assert log10s(model, "juice") == pytest.approx([-1.4, -0.7])
    assert not caplog.records


def test_without_unk_unknown_words_count_as_the_rarest_and_warn_once(path, caplog):
    assert log10s(load(path, SMALL), "juice water") == pytest.approx([-2.0, -1.5, -0.7])
    (warning,) = caplog.messages
    assert "juice" in warning


def test_without_sentence_markers_only_the_words_are_scored(path):
    model = load(path, arpa_text({("a",): (-0.3, 0), ("b",): (-0.6, 0)}, 1))
    assert log10s(model, "a b") == pytest.approx([-0.3, -0.6, 0])


def test_the_exact_spelling_comes_before_the_likeliest(path):
    model = load(path, arpa_text({("US",): (-2, 0), ("us",): (-1, 0), ("uS",): (-3, 0)}, 1))
    assert log10s(model, "US Us") == pytest.approx([-2, -1, 0])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SMALL, "utf-8-sig"),
        (SMALL, "cp1252"),
        (SMALL.replace("\n", " \r\n"), "utf-16"),
        (SMALL.upper(), "utf-8"),
        ("Made by a toolkit\n" + SMALL.replace("=", " = ").rstrip(), "utf-8"),
    ],
    ids=["mark", "ansi", "windows", "capitals", "preamble"],
)
def test_files_are_read_however_they_were_saved(path, text, encoding, pack):
    path.write_bytes(pack(text.encode(encoding)))
    model = NGram.from_file(path, weight=1)
    assert log10s(model, "café milk") == pytest.approx([-0.1, -0.2, -0.7])


@pytest.mark.parametrize(
    ("right", "wrong", "line", "advice"),
    [
        ("\\data\\", "", 16, "ARPA format"),
        ("ngram 2=2", "ngram 3=2", 3, "ngram 2="),
        ("ngram 1=5", "ngram 1=6", 12, "ngram 1=5"),
        ("-0.9 tea", "-0,9 tea", 9, "base 10"),
        ("-0.9 tea", "nan tea", 9, "base 10"),
        ("-0.9 tea", "0.9 tea", 9, "above 1"),
        ("-0.9 tea", "-0.9 tea inf", 9, "base 10"),
        ("-0.9 tea", "-0.9 café", 9, "Remove one"),
        ("\\2-grams:", "\\3-grams:", 12, "2-grams:"),
        ("café milk", "café", 14, "words of a 2-gram"),
        ("café milk", "café cream", 14, "'cream' is not among"),
        ("\\end\\", "", 14, "ends early"),
    ],
)
def test_a_malformed_file_names_its_line_and_the_fix(path, right, wrong, line, advice):
    with pytest.raises(ModelError, match=rf"model\.arpa:{line}: .*{advice}"):
        load(path, SMALL.replace(right, wrong))


def test_a_truncated_gzip_file_is_refused(path):
    path.write_bytes(gzip.compress(SMALL.encode())[:-20])
    with pytest.raises(ModelError, match="cut short"):
        NGram.from_file(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unpacked_text(path, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_ARPA_BYTES", 1_000)
    path.write_bytes(pack(SMALL.encode() + b"\n" * 10_000))
    with pytest.raises(ModelError, match="more than 1,000 bytes"):
        NGram.from_file(path)


def test_the_options_give_a_factory_that_can_be_pickled(path):
    @click.command()
    @decoder_arguments
    def command(make_decoder):
        factories.append(pickle.loads(pickle.dumps(make_decoder)))

    factories = []
    path.write_text(SMALL, encoding="utf-8")
    command(["any.lark", "--lm", str(path), "--lm-weight", "2"], standalone_mode=False)
    (model,) = factories[0].keywords["constraints"]
    assert log10s(model, "café") == pytest.approx([-0.2, -1.9])


def decode_command(*arguments):
    return CliRunner().invoke(main, ["decode", *map(str, arguments)])


@pytest.mark.parametrize("favourite", ["no", "know"])
def test_a_model_decides_between_words_that_sound_alike(path, favourite):
    grammar = path.with_name("homophones.lark")
    grammar.write_text('start: "no" | "know"\n%ignore " "\n')
    path.write_text(arpa_text({(favourite,): (-0.1, 0), ("<unk>",): (-1, 0)}, 1))
    outcome = decode_command(grammar, ROOT / "examples/audio/no.flac", "--lm", path)
    assert outcome.stdout.splitlines()[0].endswith(f": {favourite}")


@pytest.mark.parametrize(
    ("option", "status", "advice"),
    [("--lm=missing.arpa", 1, "Check the path"), ("--lm-weight=2", 2, "Add --lm FILE")],
)
def test_misused_options_are_explained(option, status, advice):
    recording = ROOT / "examples/audio/order.flac"
    outcome = decode_command(ROOT / "grammars/coffee.lark", recording, option)
    assert outcome.exit_code == status
    assert advice in outcome.stderr


def test_the_example_keeps_cream_out_of_an_iced_drink(capsys):
    example.main()
    free, constrained = (line.split(": ")[1] for line in capsys.readouterr().out.splitlines())
    assert "iced mocha with cream" in free
    assert "mocha" in constrained
    assert not {"iced", "cream"} <= set(constrained.split())
