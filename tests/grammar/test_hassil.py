"""Home Assistant's sentences, held to hassil's own recogniser and sampler."""

import functools
import itertools
import os
import random
import re

import pytest
from click.testing import CliRunner

from decoder import Decoder, Grammar, GrammarError, ModelError
from decoder.cli import main
from decoder.grammar import Parser
from decoder.grammar.grammar import grammar_with_sentences
from decoder.grammar.sampling import Sampler
from decoder.server.home import word_lists

hassil = pytest.importorskip("hassil")
get_intents = pytest.importorskip("home_assistant_intents").get_intents

SAMPLES = int(os.environ.get("HASSIL_SAMPLES", "160"))  # for each language, in each direction
DOMAINS = "light cover lock fan climate media_player sensor scene script todo vacuum valve gadget"
HOME = {
    "entities": [
        {"name": f"Zed's {domain.title()} 2", "domain": domain} for domain in DOMAINS.split()
    ],
    "areas": [{"name": "Living Room"}, {"name": "Étude"}],
    "floors": [{"name": "Top-Floor"}],
}
OWN = """
language: en
intents:
  Brew:
    data:
      - sentences:
          - "brew (a;<hot>;[strong]) {drink}[s]"
          - "pour {1..3:cups} cup[s][ ]ful"
        slots: {machine: left}
  Warm:
    data:
      - sentences: ["warm [{name}] to {degrees}"]
        requires_context: {domain: climate}
      - sentences: ["kick {name}"]
        excludes_context: {domain: [climate, lock]}
expansion_rules:
  hot: "(hot|warm)"
lists:
  drink:
    values: [tea, {in: "(coffee|java)", out: 7}]
  degrees:
    range: {from: 1, to: 2, fractions: halves}
skip_words: [make me]
"""


def with_home(grammar, home=HOME):
    for name, names in word_lists(home, grammar.declared).items():
        grammar = grammar.with_phrases(name, names)
    return grammar


@functools.cache
def both(language):
    lists = {
        "name": [
            (each["name"], each["name"], {"domain": each["domain"]}) for each in HOME["entities"]
        ],
        "area": [(each["name"], each["name"]) for each in HOME["areas"]],
        "floor": [(each["name"], each["name"]) for each in HOME["floors"]],
    }
    intents = hassil.Intents.from_dict(get_intents(language))
    for name, values in lists.items():
        intents.slot_lists[name] = hassil.TextSlotList.from_tuples(values, allow_template=False)
    return with_home(Grammar.from_file(f"builtin:home-assistant/{language}")), intents


def recognised(text, intents):
    recognise = functools.partial(hassil.recognize_best, text, intents, best_slot_name="name")
    return recognise() or recognise(intent_context={"area": "here"})


def sentences_of(grammar):
    parser = Parser(grammar)
    pending = [(parser.start, ())]
    for state, words in pending:
        if parser.final(state) is not None:
            yield " ".join(words)
        following = {word for each in parser.expected(state) for word in each.words}
        pending += [(parser.step(state, word)[0], (*words, word)) for word in following]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_hassil_gives_our_sentences_the_same_meaning(language):
    grammar, intents = both(language)
    sampler = Sampler(grammar, 0)
    for _ in range(SAMPLES):
        text = " ".join(sampler.sentence())
        ours, theirs = grammar.parse(text), recognised(text, intents)
        assert theirs is not None, text
        entities = [each for each in theirs.entities.values() if each.value != "here"]
        assert ours.intent == theirs.intent.name, text
        assert ours.values == {each.name: each.value for each in entities}, text
        assert ours.slots == {each.name: each.text.strip() for each in entities}, text


def drawn(expression, intents, data, draw):
    """A random text of a template, by hassil's classes alone."""
    inner = functools.partial(drawn, intents=intents, data=data, draw=draw)
    match expression:
        case hassil.TextChunk():
            return expression.text
        case hassil.Alternative():
            return inner(draw.choice(expression.items))
        case hassil.Permutation():
            return "".join(map(inner, draw.sample(expression.items, len(expression.items))))
        case hassil.Sequence():
            return "".join(map(inner, expression.items))
        case hassil.RuleReference():
            return inner(intents.expansion_rules[expression.rule_name].expression)
    match values := intents.slot_lists[expression.list_name]:
        case hassil.RangeSlotList():
            number = draw.choice(list(values.get_numbers()))
            in_words = hassil.numbers.get_rbnf_engine("fr").format_number(number).text
            return f"{number if intents.language == 'en' else in_words}"
        case hassil.TextSlotList():
            return inner(draw.choice(values.values).text_in)
    return "WILDCARD"


def letters(text):
    for accented, plain in zip("éèêëàâîôûùç", "eeeeaaiouuc", strict=True):
        text = text.lower().replace(accented, plain)
    return re.sub(r"[\W_]", "", text)


def can_be_said(text, parser):
    """Whether some sentence has the same letters, since "whats" is heard as "what's"."""
    pending = [(parser.start, letters(text))]
    while pending:
        state, rest = pending.pop()
        if not rest and parser.final(state) is not None:
            return True
        for word in {word for each in parser.expected(state) for word in each.words}:
            if rest.startswith(known_letters(word)):
                pending.append((parser.step(state, word)[0], rest[len(known_letters(word)) :]))
    return False


known_letters = functools.cache(letters)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_what_hassil_matches_can_be_said(language):
    grammar, intents = both(language)
    parser, draw = Parser(grammar), random.Random(0)
    blocks = [data for intent in intents.intents.values() for data in intent.data]
    templates = [(each, data) for data in blocks for each in data.sentences]
    checked = 0
    for sentence, data in itertools.islice(itertools.cycle(templates), 2 * SAMPLES):
        text = drawn(sentence.expression, intents, data, draw)
        if re.search(r"WILDCARD|[%°/]", text) or can_be_said(text, parser):
            checked += "WILDCARD" not in text
            continue
        theirs = recognised(text, intents)  # the name may be of a domain that it does not take
        assert theirs is None or any(each.is_wildcard for each in theirs.entities_list), text
    assert checked > SAMPLES // 2


def test_a_file_has_just_the_sentences_of_its_templates():
    home = {"entities": [{"name": "Oven", "domain": "climate"}, {"name": "Can", "domain": "x"}]}
    grammar = with_home(Grammar.from_text(OWN), home)
    orders = {
        " ".join(order)
        for hot, strong in itertools.product(["hot", "warm"], [[], ["strong"]])
        for order in itertools.permutations(["a", hot, *strong])
    }
    drinks = [drink + ending for drink in ("tea", "coffee", "java") for ending in ("", "s")]
    assert set(sentences_of(grammar)) == {
        *(f"brew {order} {drink}" for order in orders for drink in drinks),
        *(f"pour {n} {cup}" for n in "123" for cup in ("cupful", "cupsful", "cup ful", "cups ful")),
        *(f"warm Oven to {degrees}" for degrees in ("1", "1.5", "2", "2.5")),
        "kick Can",
    }
    parse = grammar.parse("brew hot a java")
    assert (parse.intent, parse.values) == ("Brew", {"drink": 7, "machine": "left"})
    assert grammar.parse("warm oven to two").values == {"name": "Oven", "degrees": 2}
    assert grammar.parse("kick Oven") is None


def test_a_permutation_is_not_spelt_out():
    """It has 3,628,800 orders."""
    words = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"]
    text = f"intents: {{Go: {{data: [{{sentences: ['({';'.join(words)})']}}]}}}}"
    parser = Parser(Grammar.from_text(text))
    one = other = parser.start
    for first, second in zip(words[:5], words[4::-1], strict=True):
        one, other = parser.step(one, first)[0], parser.step(other, second)[0]
    assert one is other


def test_own_sentences_are_added_and_the_unusable_ones_named(tmp_path):
    lines = ["intents:", "  Party:", "    data:", "      - sentences:"]
    lines += [
        f"        - {each}" for each in ("party <here>", "go (wild", "use {nothing}", "<x> y")
    ]
    (tmp_path / "own.yaml").write_text("\n".join(lines))
    arguments = ["builtin:home-assistant/en", "--sentences", str(tmp_path), "party in this room"]
    ran = CliRunner().invoke(main, ["parse", *arguments])
    assert "[intent] Party" in ran.stdout
    assert re.findall(r"own\.yaml:(\d+):\d+: this is left out", ran.stderr) == ["6", "7", "8"]


def test_a_syntax_error_has_its_line(tmp_path):
    (tmp_path / "own.yaml").write_text("intents:\n  A:\n    data:\n    - sentences: [a\n  B: 1\n")
    with pytest.raises(GrammarError, match=r"own\.yaml:5:\d+: syntax error"):
        Grammar.from_file(tmp_path / "own.yaml")


def test_speech_gets_its_intent_and_values_and_one_notice_of_free_text(caplog):
    decoder = Decoder(both("en")[0], words={"name.light": {"Kitchen Lights": "light.k1"}})
    result = decoder.decode("builtin:home.flac")
    assert (result.status, result.intent) == ("ok", "HassLightSet")
    assert result.values == {"name": "light.k1", "brightness": 75}
    assert caplog.text.count("free text") == 1


def test_the_skip_words_of_a_file_are_skipped():
    text = "intents: {A: {data: [{sentences: [a double shot espresso]}]}}\nskip_words: [make me]"
    assert Decoder(Grammar.from_text(text)).decode("builtin:order-espresso.flac")


def test_the_language_of_a_file_chooses_the_model():
    text = "language: {}\nintents: {{A: {{data: [{{sentences: [je voudrais une chocolatine]}}]}}}}"
    assert Decoder(Grammar.from_text(text.format("fr"))).decode("builtin:fr-chocolatine.flac")
    with pytest.raises(ModelError, match="language is tlx"):
        Decoder(Grammar.from_text(text.format("tlx")))


def own(*sentences, more=""):
    return f"language: en\nintents: {{Own: {{data: [{{sentences: {list(sentences)}{more}}}]}}}}"


def test_a_device_class_is_part_of_the_context():
    covers = {"Big Door": "garage", "Blind": "shade", "Hatch": None}
    entities = [
        {"name": name, "domain": "cover", "device_class": each} for name, each in covers.items()
    ]
    home = {"entities": [*entities, {"name": "Sensor", "domain": "x", "device_class": "garage"}]}
    for context, names in {
        "requires_context: {domain: cover, device_class: garage}": {"Big Door"},
        "requires_context: {device_class: garage}": {"Big Door", "Sensor"},
        "excludes_context: {device_class: [garage]}": {"Blind", "Hatch"},
    }.items():
        grammar = with_home(Grammar.from_text(own("batten {name}", more=f", {context}")), home)
        assert set(sentences_of(grammar)) == {f"batten {name}" for name in names}
        assert {grammar.parse(f"batten {name}").intent for name in names} == {"Own"}


def test_a_suffix_after_a_list_is_part_of_its_last_word():
    text = own("find {name}'s switch", "floor {4..5:n}th", "{1..1:n}[ ]percent")
    grammar = with_home(Grammar.from_text(text), {"entities": [{"name": "Desk Light"}]})
    sentences = {"find Desk Light's switch", "floor 4th", "floor 5th", "1 percent"}
    assert set(sentences_of(grammar)) == sentences
    assert grammar.parse("find Desk Light's switch").values == {"name": "Desk Light"}
    assert grammar.parse("floor 5th").values == {"n": 5}


def test_custom_sentences_are_found_and_merged_as_home_assistant_does(tmp_path):
    files = {
        "en/deep/a.yaml": own("zap {level}") + "\nlists: {level: {range: {to: 3}}}",
        "en/old.yml": own("zip it"),
        "de/a.yaml": own("mach hin").removeprefix("language: en"),
        "main.yaml": own("set {level}") + "\nlists: {level: {range: {from: 2, to: 2}}}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    grammar = grammar_with_sentences(tmp_path / "main.yaml", None, [tmp_path])
    assert set(sentences_of(grammar)) == {"set 2", "set 3", "zap 2", "zap 3"}


def test_a_long_range_has_few_words_and_all_its_values():
    grammar = Grammar.from_text(own("set {0..10000:n}"))
    assert len(grammar.words) < 150
    assert grammar.parse("set 75").values == {"n": 75}
    assert grammar.parse("set nine thousand two hundred thirty four").values == {"n": 9234}


def test_options_that_multiply_inside_a_word_are_refused_with_their_line():
    with pytest.raises(GrammarError, match=r":2:\d+: a template joins its options"):
        Grammar.from_text(own("yes", "(a|b)" * 24))


@pytest.mark.parametrize("language", ["nb", "zh-CN"])
def test_other_languages_load_whole(language, caplog):
    grammar = Grammar.from_file(f"builtin:home-assistant/{language}")
    sampler = Sampler(grammar, 0)
    assert all(grammar.parse(sampler.sentence()).intent for _ in range(20))
    assert "cannot be used" not in caplog.text


def test_a_language_that_cannot_be_loaded_says_why_in_one_line():
    ran = CliRunner().invoke(main, ["sample", "builtin:home-assistant/th"])
    (line,) = ran.stderr.splitlines()
    assert "without spaces" in line
