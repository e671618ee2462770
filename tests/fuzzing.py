"""A seeded mutation fuzzer: a damaged file gives a `DecoderError`, or something that works.

The suite runs the first few cases of each reader. For a long run, under caps on memory and time:

    python tests/fuzzing.py --seconds 300 [--first CASE] [READER ...]
"""

import argparse
import functools
import gzip
import io
import itertools
import json
import logging
import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np
import soundfile
from acoustics import test_htk_files as htk
from acoustics import test_sphinx_files as sphinx
from acoustics.test_voice import VERSION_1
from grammar import test_hassil as hassil
from grammar import test_julius as julius
from grammar import test_peers_files as peers
from grammar import test_srgs as srgs

from decoder import Decoder, DecoderError, Grammar, NGram, Voice
from decoder.acoustics import models
from decoder.audio.encodings import PCM16
from decoder.audio.manifest import read_manifest
from decoder.audio.pipes import open_pipe
from decoder.audio.reading import load_audio
from decoder.checking.filling import fill
from decoder.grammar.formats.hassil.triggers import sentences_of_trigger
from decoder.grammar.sampling import Sampler
from decoder.grammar.word_list_file import read_phrases
from decoder.lexicon.dictionary import Dictionary
from decoder.recognition.result import plain_value
from decoder.server.home import read_home, word_lists

MEMORY_CAP = 4 << 30  # bytes of address space
SECONDS_PER_CASE = 5  # of CPU

LARK = r"""// an order
%import .sizes (size)
%import .sizes.MILK -> DAIRY
%import decoder.numbers.from_1_to_3
%declare NAME
?start: order | from_1_to_3 | "stop" "it"i? -> stop | "call" NAME
order.2: ["please"] _list{item, "and"} DAIRY~0..2
!item: size ("tea" | "café")+ | "(" item ")" "x"*
_list{x, between}: x (between x)*
%extend size: "huge" | DIGIT
DIGIT: "one" | "two" ["more"] | "1".."3"
%ignore " "
"""
SIZES = 'size: "small" | "large"\nMILK: "soy" | "oat milk"\n'
JSGF = r"""#JSGF V1.0 UTF-8 en;
grammar shop.order;
import <sizes.*>;
/** An order. */
public <order> = [please] <item> (and <item>)* {done} | <stop>; // two kinds
<item> = /2/ <sizes.size> tea+ {t\}ea} | /0.5/ "iced café" | /1e-1/ <NULL> | /0/ <VOID>;
public <stop> = stop [<stop>];
"""
JSGF_SIZES = "#JSGF V1.0;\ngrammar sizes;\npublic <size> = small {s} | large {l};\n"
SRGS_ABNF = """#ABNF 1.0 UTF-8;
language en; mode voice; root $main; base <./>; lexicon <a.pls>~<x>; meta 'a' is "b"; {var x};
public $main = /2/ $<g.grxml#size>~<application/srgs+xml> "iced café"!fr<1-2> | $VOID | $NULL go;
"""
SRGS_XML = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE grammar PUBLIC "-//W3C//DTD GRAMMAR 1.0//EN" "grammar.dtd">
<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="main"
  tag-format="semantics/1.0"><meta name="base" content="./"/><metadata><a xmlns="b"/></metadata>
<rule id="main"><example>a</example>
<item repeat="0-2" repeat-prob=".5"><ruleref uri="g.gram"/></item>
<ruleref uri="#size"/><tag>out.n = rules.size * 2 + "x"</tag><ruleref special="GARBAGE"/></rule>
<rule id="size" scope="public"><one-of><item weight="2">"a &amp; b"
<tag>out = {a: [Number(meta.current().text) - 1, new Object]}</tag></item>
<item xml:lang="fr"><token>très grand</token><tag><![CDATA[out += 2]]></tag></item></one-of></rule>
</grammar>"""
SENTENCES = "# orders\nGet me a tea, please!\n\ncall 911\nun café\nください\n"
ARPA = r"""\data\
ngram 1=4
ngram 2=2

\1-grams:
-1.0 </s>
-99 <s> -0.3
-0.5 ab -0.2
-1.5 <unk>

\2-grams:
-0.2 <s> ab
-0.4 ab </s>

\end\
"""
DICTIONARY = ";;; notes\nab a b\nab(2) A1 # stressed\ncafé [cafe] 0.5 k a sp\n蚊 カ\n"
WORD_LIST = "# friends\nAnna Lee\nBo [B OW] = 7\ncafé = a=b\n"
WORD_TABLE = 'Name,Phone\nAnna Lee 💡,7\n"Lee, Bo",8,x\n'
MARKDOWN = "```\nStock\n| SKU | Product |\n| --- | --- |\n| 7 | #1 tea |\n```\n"
JSON_LINES = """{"audio_filepath": "a.wav", "text": "yes", "slots": {"size": "large"}}
{"audio_filepath": "sub\\\\b.wav", "in_grammar": false, "duration": 1.5}
{"audio_filepath": "b.wav", "intent": "dim", "values": {"level": 3}}
"""
TABLE = '''sep=;
file;text;slot.size;slots;in_grammar
a.wav;"say ""yes""";large;"{""milk"": ""soy""}";true
b.wav;;;;no
'''

NUMBERS = b"0 -1 1 2 255 65536 2147483648 1e30 1e-320 1e999 nan -inf".split()
NUMBERS += [b"9" * 20, b"9" * 5000, "²".encode()]
MARKS = [bytes([byte]) for byte in b"\0\xff\n\r\t \"'\\/()[]{}<>|*+?~%#=:;,.-"]
MARKS += [text.encode() for text in ("\ufeff", "\u2028", "İ", r"\ud800", r"\u0000", r"\x", "null")]
BINARY_NUMBERS = [
    np.array(value, order + kind).tobytes()
    for order in "<>"
    for kind, values in (
        ("i2", (0, -1, 2**15 - 1)),
        ("i4", (0, 1, -1, 2**16, 2**31 - 1, -(2**31))),
        ("f4", (np.nan, np.inf, -1, 3e38, 1e19, 1e-44)),
    )
    for value in values
]


def mutate(data, rng):
    start = rng.randint(0, min(len(data), rng.choice([256, len(data)])))  # headers matter most
    end = start + rng.choice([1, 1, 2, 4, 16, 64])
    tokens = list(re.finditer(rb"\w+|[^\w\s]", data[:4096]))
    numbers = [token for token in tokens if token[0].isdigit()]
    match rng.randrange(10):
        case 0:
            new = rng.randbytes(end - start)
        case 1:
            new, end = b"", rng.choice([end, end, len(data)])
        case 2:
            new = data[start:end] * rng.choice([2, 3, 60, 1500])
        case 3:
            new, end = rng.choice(MARKS), start
        case 4 | 5 if numbers:
            new, (start, end) = rng.choice(NUMBERS), rng.choice(numbers).span()
        case 6 | 7 if tokens:
            new, (start, end) = rng.choice(tokens)[0], rng.choice(tokens).span()
        case 8:
            lines = data.split(b"\n")
            lines[rng.randrange(len(lines))] = rng.choice([b"", *lines])
            return b"\n".join(lines)
        case _:
            new = rng.choice(BINARY_NUMBERS)
            end = start + len(new)
    return data[:start] + new + data[end:]


def sample_and_parse(grammar):
    sampler = Sampler(grammar, 0)
    for _ in range(3):
        words = sampler.sentence()
        if len(words) <= 50:  # an ambiguous grammar parses in cubic time
            json.dumps(plain_value(grammar.parse(words).values), allow_nan=True)


def decode(model, sentence, **options):
    models._load.cache_clear()  # or every case would stay in memory
    decoder = Decoder(Grammar.from_text(sentence), model=model, strict=True, **options)
    swell = np.hanning(4000).astype(np.float32) ** 4
    json.dumps(decoder.decode(sphinx.sound() * swell, 16_000).to_dict(), allow_nan=False)


def use_grammar(path):
    sample_and_parse(Grammar.from_file(path))


def use_word_list(path):
    grammar = Grammar.from_text('%declare NAME\nstart: "call" NAME')
    sample_and_parse(fill(grammar, {"NAME": read_phrases(path)}).grammar)


def use_home(path):
    lists = word_lists(read_home(path), ["name", "name.light", "area", "floor", "trigger"])
    grammar = Grammar.from_text('%declare NAME\nstart: "call" NAME?')
    sample_and_parse(fill(grammar, {"NAME": itertools.chain(*lists.values())}).grammar)


def use_trigger(path):
    assert all(sentences_of_trigger(path.read_text(errors="replace")))


@functools.cache
def bank():
    imports = "%import decoder.money.amount\n%import decoder.dates.day\n"
    return Decoder(Grammar.from_text(imports + 'start: "pay" amount "on" day'))


def use_typed_text(path):
    json.dumps(bank().decode_text(path.read_text(errors="replace")).to_dict(), allow_nan=False)


def use_arpa(path):
    ngram = NGram.from_file(path)
    with tempfile.TemporaryDirectory() as folder:
        write(sphinx.FILES, Path(folder))
        decode(folder, "ab", constraints=[ngram])


def use_dictionary(path):
    dictionary = Dictionary(path, [*"aiueoNqbk", "a:"])
    dictionary.digest()
    list(dictionary.entries())
    dictionary.check()


def use_manifest(path):
    for entry in read_manifest(path):
        if not entry.audio.is_relative_to(path.parent) or ".." in entry.audio.parts:
            continue  # only the files of the case are opened
        load_audio(entry.audio, None, 16_000)


def use_audio(path):
    with path.open("rb") as pipe, open_pipe(pipe, 16_000, PCM16, "-") as recording:
        list(recording.blocks)
    load_audio(path, None, 16_000)


def encoded(container):
    file = io.BytesIO()
    soundfile.write(file, sphinx.sound()[:4000], 16_000, format=container)
    return {"sound": file.getvalue()}


def use_sphinx(path):
    decode(path.parent, "ab")


def use_htk(path):
    lexicon = path.with_name("words.dict")
    lexicon.write_text("ah a a")
    hmm_list = path.with_name("list")
    decode(path, "ah", lexicon=lexicon, hmm_list=hmm_list if hmm_list.exists() else None)


def packed(path):
    """Loose arrays are packed here, since an archive's checksums would catch all damage."""
    if path.suffix != ".npy":
        return path
    with zipfile.ZipFile(path.with_name("packed"), "w") as archive:
        for member in sorted(path.parent.glob("*.npy")):
            archive.write(member, member.name)
    return path.with_name("packed")


def use_voice(path):
    Voice.load(packed(path))
    decode(packed(path), "yes")


def use_profile(path):
    Decoder(["yes"], speaker=packed(path)).decode("builtin:yes.flac")


def without_checksum(content):
    return content.replace(b"chksum0 yes\n", b"")[:-4] if b"chksum0" in content else content


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


SPHINX = {name: without_checksum(content) for name, content in sphinx.FILES.items()}
SPHINX_VARIANT = SPHINX | {
    "mdef": sphinx.text_definition(),
    "sendump": sphinx.sendump(4),
    "feat.params": "-nfilt 25\n-lowerf 130\n-upperf 6800\n-transform dct\n-lifter 22\n-ncep 13\n"
    "-samprate 16000\n-frate 100\n-wlen 0.025\n-nfft 512\n-alpha 0.97\n-svspec 0-38\n",
}
TRIPHONES = {"model": htk.with_hmms("a", "a-a+a"), "list": "sil\na\na-a+a\nsil-a+a a-a+a\n"}

# What to do with the first file of a seed, and the seeds.
READERS = {
    "lark": (use_grammar, [{"g.lark": LARK, "sizes.lark": SIZES}]),
    "jsgf": (use_grammar, [{"g.gram": JSGF, "sizes.gram": JSGF_SIZES}]),
    "text": (use_grammar, [{"g.txt": SENTENCES}, {"g": SENTENCES.encode("utf-16")}]),
    "julius": (use_grammar, [{"g.grammar": julius.RULES, "g.voca": julius.WORDS}]),
    "srgs-abnf": (
        use_grammar,
        [{"g.gram": srgs.ORDER}, {"g.gram": SRGS_ABNF, "g.grxml": SRGS_XML}],
    ),
    "srgs-xml": (use_grammar, [{"g.grxml": SRGS_XML, "g.gram": SRGS_ABNF}]),
    "fsg": (use_grammar, [{"g.fsg": peers.FSG}]),
    "phrases": (use_grammar, [{name: peers.FILES[name]} for name in ("g.json", "keywords.txt")]),
    "hassil": (use_grammar, [{"g.yaml": hassil.OWN}]),
    "home": (use_home, [{"home.json": json.dumps(hassil.HOME)}]),
    "trigger": (use_trigger, [{"t": "[please] (play|start) {album} by (the;one) band[s]"}]),
    "typed": (use_typed_text, [{"t": "Um, pay $1,200.50 on May 3rd, 2027."}]),
    "arpa": (use_arpa, [{"lm": ARPA}, {"lm.gz": gzip.compress(ARPA.encode(), mtime=0)}]),
    "dictionary": (use_dictionary, [{"words.dict": DICTIONARY}]),
    "word-list": (
        use_word_list,
        [{"names.txt": WORD_LIST}, {"names.csv": WORD_TABLE}, {"n.md": MARKDOWN}],
    ),
    "json-lines": (use_manifest, [{"takes.jsonl": JSON_LINES}]),
    "csv": (use_manifest, [{"takes.csv": TABLE}]),
    "audio": (use_audio, [encoded("WAV"), encoded("MP3")]),
    "sphinx": (use_sphinx, [SPHINX, SPHINX_VARIANT]),
    "htk-text": (use_htk, [{"model": htk.TEXT}, {"model": htk.ONLY_MACROS}, TRIPHONES]),
    "htk-binary": (use_htk, [{"model": htk.binary(q, tied="M" in q)} for q in ("_P_V", "_P_M")]),
    "voice": (use_voice, [members(VERSION_1), {"voice": VERSION_1.read_bytes()}]),
    "profile": (use_profile, [members(VERSION_1.with_name("version-1.speaker"))]),
}


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def write(files, folder):
    for name, content in files.items():
        (folder / name).write_bytes(as_bytes(content))


def use(reader, files):
    """A warning counts as a fault: NumPy's show that damage has reached the arithmetic."""
    action, _ = READERS[reader]
    with tempfile.TemporaryDirectory() as parent, warnings.catch_warnings(action="error"):
        folder = Path(parent) / "case"  # a model's dictionary is also looked for beside it
        folder.mkdir()
        write(files, folder)
        if action is use_manifest:
            for name in ("a.wav", "b.wav", "sub/b.wav"):
                (folder / name).parent.mkdir(exist_ok=True)
                soundfile.write(folder / name, sphinx.sound()[:400], 16_000)
        action(folder / next(iter(files)))


def use_seeds(reader):
    _, seeds = READERS[reader]
    for seed in seeds:
        use(reader, seed)


def damaged_files(reader, case):
    """The same for the same reader and number."""
    rng = random.Random(f"{reader} {case}")
    _, seeds = READERS[reader]
    files = dict(rng.choice(seeds))
    for name in rng.choices(list(files), k=rng.choice([1, 1, 2, 4])):
        files[name] = mutate(as_bytes(files[name]), rng)
    return files


def is_accepted(reader, case):
    try:
        use(reader, damaged_files(reader, case))
    except DecoderError:
        return False
    return True


class OutOfTime(BaseException):
    """No `Exception`, so that a reader cannot take it for damage."""


def raise_out_of_time(signal_number, frame):
    raise OutOfTime


def fuzz(reader, first, seconds):
    """Print each kind of fault once, and return how many cases had one."""
    use_seeds(reader)  # kernels compile before the clock starts
    outcomes, kinds = Counter(), set()
    deadline = time.process_time() + seconds
    for case in itertools.count(first):
        signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_CASE)
        try:
            outcomes["accepted" if is_accepted(reader, case) else "refused"] += 1
        except (Exception, OutOfTime) as fault:  # any other type is what the fuzzer looks for
            outcomes["faults"] += 1
            frames = traceback.extract_tb(fault.__traceback__)
            ours = [frame for frame in frames if "site-packages" not in frame.filename]
            kind = (type(fault), ours[-1].filename, ours[-1].lineno)
            if kind not in kinds:
                kinds.add(kind)
                print(f"{reader}, case {case}: {fault!r:.200}")
                print(*traceback.format_list(ours[-3:]), sep="", flush=True)
        signal.setitimer(signal.ITIMER_PROF, 0)
        if time.process_time() > deadline:
            break
    print(f"{reader}: {outcomes.total()} cases, {dict(outcomes)}", flush=True)
    return outcomes["faults"]


def main():
    parser = argparse.ArgumentParser(description="Feed damaged files to the readers.")
    parser.add_argument("readers", nargs="*", help=f"by default all of: {', '.join(READERS)}")
    parser.add_argument("--seconds", type=float, default=30, help="of CPU for each reader")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    arguments = parser.parse_args()
    logging.disable()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    signal.signal(signal.SIGPROF, raise_out_of_time)
    readers = arguments.readers or READERS
    sys.exit(sum(fuzz(reader, arguments.first, arguments.seconds) for reader in readers) > 0)


if __name__ == "__main__":
    main()
