"""A slow generator and parser, straight from the definition of an LCFRS.

It shares no code with the package. A rule is (label, components, children, weight), where a
component holds words and (child, component) pairs.
"""

import itertools
import math

from hypothesis import strategies as st


def yields(rules, max_length):
    """Return each label's tuples of strings, with the weight of their best derivations."""
    found = {label: {} for rule in rules for label in (rule[0], *rule[2])}
    changed = True
    while changed:
        changed = False
        for label, components, children, weight in rules:
            for choice in _choices([found[child] for child in children], max_length):
                strings = tuple(
                    "".join(p if isinstance(p, str) else choice[p[0]][0][p[1]] for p in parts)
                    for parts in components
                )
                prob = weight * math.prod(prob for _, prob in choice)
                if sum(map(len, strings)) <= max_length and prob > found[label].get(strings, 0):
                    found[label][strings] = prob
                    changed = True
    return found


def _choices(options, room):
    choices = [((), 0)]
    for option in options:
        sized = [(entry, sum(map(len, entry[0]))) for entry in option.items()]
        choices = [((*c, e), n + m) for c, n in choices for e, m in sized if n + m <= room]
    return [choice for choice, _ in choices]


class SlowParser:
    def __init__(self, rules, sentence):
        self.rules = rules
        self.sentence = sentence
        self.derivable = yields(rules, len(sentence))
        self.root = "S", ((0, len(sentence)),)
        self.ways = {}
        pending = [self.root]
        while pending:
            item = pending.pop()
            if item not in self.ways:
                self.ways[item] = list(self._instantiations(*item))
                pending += [child for _, _, children in self.ways[item] for child in children]

    def _instantiations(self, label, ranges):
        for rule_label, components, children, weight in self.rules:
            if rule_label != label:
                continue
            for pieces in itertools.product(*map(self._cuts, components, ranges)):
                bound = [pair for piece in pieces for pair in piece]
                variables = sorted(pair for pair in bound if not isinstance(pair[0], str))
                items = [
                    (child, tuple(span for (owner, _), span in variables if owner == index))
                    for index, child in enumerate(children)
                ]
                if all(self._strings(spans) in self.derivable[child] for child, spans in items):
                    words = [f"{span[0]}={part}" for part, span in bound if isinstance(part, str)]
                    yield weight, words, items

    def _strings(self, spans):
        return tuple(self.sentence[start:end] for start, end in spans)

    def _cuts(self, parts, span):
        start, end = span
        if not parts:
            return [[]] if start == end else []
        inner = itertools.combinations_with_replacement(range(start, end + 1), len(parts) - 1)
        cuts = (list(zip(parts, itertools.pairwise((start, *c, end)), strict=True)) for c in inner)
        return [
            cut
            for cut in cuts
            if all(not isinstance(p, str) or self.sentence[i:j] == p for p, (i, j) in cut)
        ]

    def trees(self):
        """Return (shape, probability) for the trees in which no item is below itself.

        Return None if there are too many to list.
        """
        work = itertools.count()

        def below(item, above):
            found = []
            for weight, words, children in () if item in above else self.ways[item]:
                for choice in itertools.product(*(below(c, (*above, item)) for c in children)):
                    parts = " ".join(sorted([*words, *(text for text, _ in choice)]))
                    found.append((f"({item[0]} {parts})", weight * math.prod(p for _, p in choice)))
                    if next(work) > 3000:
                        raise OverflowError
                if next(work) > 3000:
                    raise OverflowError
            return found

        try:
            return below(self.root, ())
        except OverflowError:
            return None

    def is_endless(self):
        settled = set()
        size = -1
        while len(settled) > size:
            size = len(settled)
            for item, ways in self.ways.items():
                if all(settled.issuperset(children) for _, _, children in ways):
                    settled.add(item)
        return self.root not in settled

    def probability(self):
        """Return the sum over all derivations, or None if it settles too slowly."""
        inside = dict.fromkeys(self.ways, 0.0)
        for _ in range(60):
            before = dict(inside)
            for item, ways in reversed(self.ways.items()):
                inside[item] = sum(w * math.prod(inside[c] for c in below) for w, _, below in ways)
            if all(math.isclose(inside[item], before[item], rel_tol=1e-9) for item in inside):
                return inside[self.root]
        return None

    def best(self, k):
        """Return the k highest probabilities, those of derivations through a cycle included."""
        best = {item: [] for item in self.ways}
        while True:
            before = dict(best)
            for item, ways in reversed(self.ways.items()):
                products = (
                    weight * math.prod(choice)
                    for weight, _, children in ways
                    for choice in itertools.product(*(best[child] for child in children))
                )
                best[item] = sorted(products, reverse=True)[:k]
            if best == before:
                return best[self.root]


def shape(tree):
    """Write one of the package's trees as `SlowParser.trees` does."""
    if isinstance(tree, str):
        return f"{tree.position}={tree}"
    return f"({tree.label()} {' '.join(sorted(map(shape, tree)))})"


def lcfrs_text(rules):
    lines = ["%start S"]
    for label, components, children, weight in rules:
        variables = sorted(p for parts in components for p in parts if not isinstance(p, str))
        lhs = ", ".join(
            " ".join(repr(p) if isinstance(p, str) else f"X{p[0]}{p[1]}" for p in parts)
            for parts in components
        )
        rhs = " ".join(
            f"{child}({', '.join(f'X{i}{j}' for i, j in variables if i == index)})"
            for index, child in enumerate(children)
        )
        lines.append(f"{label}({lhs}) -> {rhs} [{weight}]")
    return "\n".join(lines)


def cfg_text(rules, weighted=False):
    lines = ["%start S"]
    for label, (parts,), children, weight in rules:
        rhs = " ".join(repr(p) if isinstance(p, str) else children[p[0]] for p in parts)
        lines.append(f"{label} -> {rhs}" + (f" [{weight:.17f}]" if weighted else ""))
    return "\n".join(lines)


def random_rules(random, max_fan_out):
    """Return rules with cycles, empty components and permuted variables. Weights sum to 1."""
    fan_outs = {"S": 1} | {label: random.randint(1, max_fan_out) for label in "ABC"}
    rules = {}
    for label in [*fan_outs, *random.choices(list(fan_outs), k=random.randint(2, 6)), *"ABC"]:
        is_late = len(rules) > 5
        rank = random.choice([0, 0, 0, 1, 2] if is_late else [0, 1, 1, 2, 2, 3])
        children = tuple(random.choices(list(fan_outs), k=rank))
        parts = [(i, j) for i, child in enumerate(children) for j in range(fan_outs[child])]
        if max_fan_out > 1:
            random.shuffle(parts)
        for word in random.choices("ab", k=random.choice([0, 0, 1] if rank else [0, 1, 1, 1, 2])):
            parts.insert(random.randint(0, len(parts)), word)
        cuts = sorted(random.choices(range(len(parts) + 1), k=fan_outs[label] - 1))
        components = tuple(tuple(parts[i:j]) for i, j in itertools.pairwise([0, *cuts, len(parts)]))
        rules[label, components, children] = random.randint(1, 9)
    totals = {label: sum(n for rule, n in rules.items() if rule[0] == label) for label in fan_outs}
    return [(*rule, count / totals[rule[0]]) for rule, count in rules.items()]


@st.composite
def cases(draw, max_fan_out, max_length=3):
    """Draw rules, and a few strings over their words: in their language, and perhaps not."""
    random = draw(st.randoms(use_true_random=True))
    rules = random_rules(random, max_fan_out)
    language = sorted(string for (string,) in yields(rules, max_length)["S"])
    words = [p for rule in rules for parts in rule[1] for p in parts if isinstance(p, str)]
    other = "".join(random.choices(words, k=random.randint(0, max_length))) if words else ""
    return rules, [*random.sample(language, min(3, len(language))), other]
