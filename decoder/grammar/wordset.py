"""The phrases of a category as a trie of words, in which equal endings are shared."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from decoder.grammar.rules import Words


@attrs.frozen(eq=False)
class WordSet:
    """A point inside a category, and the words that can be said there. Compared by identity."""

    words: tuple[str, ...]
    after: Mapping[str, "WordSet"] = attrs.field(repr=False)
    ends_phrase: bool
    rank: tuple[str, int]  # the category and a number within it: a fixed order for word sets

    def phrase_ends(self, words: Sequence[str], start: int) -> Iterator[int]:
        """Each `end` for which `words[start:end]` leads from here to the end of a phrase."""
        node = self
        for position in range(start, len(words)):
            if words[position] not in node.after:
                return
            node = node.after[words[position]]
            if node.ends_phrase:
                yield position + 1

    def all_words(self) -> Iterator[str]:
        """The words here and at every later point, some of them more than once."""
        return (word for word, _ in self.steps())

    def steps(self) -> Iterator[tuple[str, "WordSet"]]:
        """Each word here and at every later point, with the point to which it leads."""
        pending, seen = [self], {self}
        while pending:
            for word, node in pending.pop().after.items():
                yield word, node
                if node not in seen:
                    seen.add(node)
                    pending.append(node)


def build_trie(category: str, phrases: Iterable[Words]) -> WordSet:
    """The start of a category. No phrase may be empty."""
    branches: list[dict[str, int]] = [{}]
    phrase_ends = set()
    for phrase in phrases:
        number = 0
        for word in phrase:
            number = branches[number].setdefault(word, len(branches))
            if number == len(branches):
                branches.append({})
        phrase_ends.add(number)

    # A child has a higher number than its parent, so going backwards meets it first.
    nodes: dict[int, WordSet] = {}
    shared: dict[object, WordSet] = {}
    for number in reversed(range(len(branches))):
        after = {word: nodes[child] for word, child in branches[number].items()}
        ends_phrase = number in phrase_ends
        future = (ends_phrase, frozenset(after.items()))
        if future not in shared:
            shared[future] = WordSet(
                words=tuple(after), after=after, ends_phrase=ends_phrase, rank=(category, number)
            )
        nodes[number] = shared[future]
    return nodes[0]
