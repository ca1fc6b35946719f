"""Check a certificate that a label gives codes of every length:  python -I checker.py proof.json

The exit status is 0 if it is accepted, 1 if it is rejected, and 2 if the file is no certificate or too large.

THE STATEMENT. A machine reads a word of n symbols below q and then an end mark, which is written q.
`machine[state][symbol]` is null, which leaves the word out, or the next state and (f, g, h) for each residue.
Step i, from 1, adds i·f + g + n·h to the residue, which is taken mod αn + β, or left whole if both are 0.
The claim, from each state of `starts` and for every n ≥ `from_n`: no two words with the same residues can
become one read, each by one of the `errors` or none. With a `window` of P, the same P positions hold both.

THE PROOF has a part for each start and two errors. Two words that share a read by them are a path in a graph.
For one residue, let d, e and k be the differences of their f, g and h at a step, D and H the sums of d and k
so far, and C the last value of D + H. Pick any integer c. Let a counter T gain e − D + c at each symbol, and
e + D at the end mark. Summing by parts, the two words' sums differ by

    T + n·(C − c).

The residues agree if that is K·(αn + β) for an integer K. Call C − Kα the pair's slope. If the slope is c,
then T = Kβ, and n has dropped out. A *case* says what the slopes of some residues are. It gives each node a
set of values of n and of the counters, which holds at the start, is kept by each edge, and misses what a
collision needs at the end. The cases must cover all slopes. A part may ignore any residue.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import product
from math import gcd, inf
from operator import sub
from typing import Any, NamedTuple

MAX_BYTES, MAX_NODES, MAX_WORK, MAX_BURST, MAX_LIST, HUGE = 1 << 26, 400_000, 10**8, 16, 64, 10**30

Error = tuple[int, int, bool]  # Symbols lost; new symbols in their place; whether those are the two, swapped.
Graph = tuple[list[Any], list[list[tuple[int, Any]]]]  # The nodes; and from each, (next node, mark).
Span = tuple[Any, Any, int, int]  # (low, high, m, r): the integers from low to high that are r mod m.
Box = tuple[Span, ...]  # A span for n, and one for each counter.
Claim = tuple[int, str, int]  # (residue, relation, c): its slope is "=", "<=" or ">=" c.

NO_ERROR, SUBSTITUTION, SWAP = (0, 0, False), (1, 1, False), (2, 2, True)
ANY, END, WAITING, DONE = -1, "end", (-1, 0), (0, 0)
FIRST_WAY = (WAITING, WAITING, (), (), 0, False)


class Malformed(Exception):
    """The file is no certificate, or is too large to check."""


class Rejected(Exception):
    """The proof does not prove the statement."""


class Statement(NamedTuple):
    q: int
    errors: str
    window: int | None
    from_n: int
    starts: list[int]
    machine: Any
    moduli: Any


class Work:
    """Counts steps, so that no file keeps the checker busy for long."""

    left, met = MAX_WORK, 0  # Steps; and the most nodes that were met in one graph.

    def spend(self, steps: int) -> bool:
        self.left -= steps
        need(self.left >= 0, "checking it takes too many steps")
        return True


def need(condition: bool, text: str) -> None:
    if not condition:
        raise Malformed(text)


def require(condition: bool, text: str) -> None:
    if not condition:
        raise Rejected(text)


def number(value: Any, name: str, low: int = -HUGE, high: int = HUGE) -> int:
    need(type(value) is int and low <= value <= high, f"{name} must be an integer from {low:g} to {high:g}")
    return value


def items(value: Any, name: str, length: int | None = None) -> list[Any]:
    need(type(value) is list, f"{name} must be a list")
    need(length in (None, len(value)), f"{name} must have {length} entries")
    return value


def fields(value: Any, name: str, *keys: str) -> list[Any]:
    need(type(value) is dict and set(value) == set(keys), f"{name} must have just the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def read_statement(value: Any) -> Statement:
    s = Statement(*fields(value, "the statement", *Statement._fields))
    number(s.q, "q", 2, 256)
    number(1 if s.window is None else s.window, "window", 1)
    number(len(items(s.moduli, "moduli")), "the number of moduli", 0, MAX_LIST)
    number(len(items(s.starts, "starts")), "the number of starts", 1, MAX_LIST)
    from_n, last_state = number(s.from_n, "from_n", 1), len(items(s.machine, "machine")) - 1
    for alpha, beta in (items(modulus, "a modulus", 2) for modulus in s.moduli):
        least = number(alpha, "α", 0) * from_n + number(beta, "β")
        need(least >= 1 or alpha == beta == 0, "a modulus must be positive from from_n on")
    rows = [items(row, "a state", s.q + 1) for row in s.machine]
    steps = [items(step, "a step", 2) for row in rows for step in row if step is not None]
    for state in s.starts + [step[0] for step in steps]:
        number(state, "a state's number", 0, last_state)
    for weights in (weights for step in steps for weights in items(step[1], "weights", len(s.moduli))):
        for weight in items(weights, "(f, g, h)", 3):
            number(weight, "a weight")
    return s


def read_errors(text: Any) -> list[Error]:
    """Every error that the text names, and no error at all."""
    need(type(text) is str and len(text) < 1000, "errors must be a short text")
    errors = {NO_ERROR}
    for part in text.split(" or "):
        name = part.removesuffix("+sub")
        if name != part or name in ("edit", "edits:1"):
            errors.add(SUBSTITUTION)
        name = "burst:1" if name in ("single", "edit", "edits:1") else name
        name = {"dels:1": "burst:1/0", "subs:1": "burst:1/1"}.get(name, name)
        sizes = [number(int(size), "a burst", 0, MAX_BURST) for size in re.findall("[0-9]+", name)]
        if re.fullmatch("burst:[0-9]+/[0-9]+", name):
            errors.add((sizes[0], sizes[1], False))
        elif re.fullmatch("(burst|upto):[0-9]+", name):
            for t in sizes if name.startswith("burst") else range(sizes[0] + 1):
                errors |= {(t, 0, False), (0, t, False)}
        else:
            need(name == "swap", f"each error must be one burst or one swap, and {part!r} is not")
            errors.add(SWAP)
    return sorted(errors)


def parts_of(s: Statement) -> list[tuple[int, Error, Error]]:
    """A start, and what happens to the lesser word and to the greater, if their reads have one length."""
    parts = product(s.starts, errors := read_errors(s.errors), errors)
    return [(start, u, v) for start, u, v in parts if u[1] - u[0] == v[1] - v[0] and not u == v == NO_ERROR]


def read_box(value: Any, length: int) -> Box:
    box = []
    for low, high, m, r in (items(span, "a span", 4) for span in items(value, "a box", length)):
        ends = -inf if low is None else number(low, "low"), inf if high is None else number(high, "high")
        box.append((*ends, number(m, "a span's modulus", 1), number(r, "a span's remainder", 0, m - 1)))
    return tuple(box)


def is_plain(s: Statement, r: int) -> bool:
    return s.moduli[r][0] == 0 and all(step[1][r][::2] == [0, 0] for row in s.machine for step in row if step)


def suffer(error: Error, stage: tuple[int, int], symbol: int, q: int) -> Iterator[tuple[Any, Any]]:
    """One word's next stage, and what its read gains. A stage is (symbols still to lose, a symbol held)."""
    (lost, new, is_swap), kept = error, (symbol,) if symbol < q else ()
    if stage in (WAITING, DONE):
        yield stage, kept
    if stage == WAITING and lost == 0:
        yield DONE, (ANY,) * new + kept
    elif stage == WAITING and kept:
        yield ((1, symbol), ()) if is_swap else ((lost - 1, 0), (ANY,) * new)
    elif stage != DONE and kept:
        yield (DONE, (symbol, stage[1])) if is_swap else ((stage[0] - 1, 0), ())


def onward(s: Statement, errors: list[Error], way: Any) -> Iterator[tuple[int, int, Any]]:
    """The next symbol of each word, and the next way. A way holds both stages, what either read has beyond
    the other, the steps since the first error began, and whether the words have differed."""
    (x_stage, y_stage, x_ahead, y_ahead, age, differ), q, window = way, s.q, s.window
    for a, b in [*product(range(q), repeat=2), (q, q)]:
        moves = product(suffer(errors[0], x_stage, a, q), suffer(errors[1], y_stage, b, q))
        for (u, x_new), (v, y_new) in moves if differ or a <= b else ():
            x_read, y_read = x_ahead + x_new, y_ahead + y_new
            if any(ANY != i != j != ANY for i, j in zip(x_read, y_read, strict=False)):
                continue
            sides = zip(errors, (x_stage, y_stage), (u, v), strict=True)
            if window and any(was == WAITING != now and age + max(e[:2]) > window for e, was, now in sides):
                continue
            later = age + 1 if window and (u == WAITING) != (v == WAITING) else 0
            if a < q and later <= (window or 0):
                yield a, b, (u, v, x_read[len(y_read) :], y_read[len(x_read) :], later, differ or a != b)
            elif a == q and u == v == DONE and differ:
                yield a, b, END


def explore(start: Any, edges_of: Callable[[Any], Iterable[Any]], most: int, work: Work) -> Graph:
    """The nodes that lie on a path from the start to an end, in the order in which they are met."""
    nodes, places, edges, sources = [start], {start: 0}, defaultdict(list), defaultdict(set)
    for place, node in enumerate(nodes):
        for after, mark in () if node[0] == END else edges_of(node):
            if places.setdefault(after, len(nodes)) == len(nodes):
                nodes.append(after)
            edges[place].append((places[after], mark))
            sources[places[after]].add(place)
        work.spend(30 * len(edges[place]))
        require(len(nodes) <= most, "the graph has too many nodes")
    work.met = max(work.met, len(nodes))
    alive = newest = {place for place, node in enumerate(nodes) if node[0] == END}
    while newest := {source for place in newest for source in sources[place]} - alive:
        alive |= newest
    kept = {old: new for new, old in enumerate(sorted(alive))}
    return [nodes[i] for i in kept], [[(kept[j], mark) for j, mark in edges[i] if j in kept] for i in kept]


def word_pairs(s: Statement, part: tuple[int, Error, Error], most: int, work: Work) -> Graph:
    """Its paths are the pairs x < y that the machine keeps, and that share a read by these errors.
    An edge is marked with the two symbols, and (d, e, k) for each residue."""

    shared = cache(lambda value: value)  # Equal values are kept once.
    foresee = cache(lambda way: work.spend(20 * s.q**2))  # A way is paid for as soon as it is reached.

    @cache
    def ways(way: Any) -> list[tuple[int, int, Any]]:
        return [(a, b, shared(after)) for a, b, after in onward(s, [part[1], part[2]], way)]

    def edges_of(node: Any) -> Iterator[tuple[Any, Any]]:
        way, x_state, y_state = node
        work.spend(len(ways(way)) * (1 + len(s.moduli)))
        for a, b, after in ways(way):
            if (u := s.machine[x_state][a]) and (v := s.machine[y_state][b]):
                gaps = tuple(tuple(map(sub, ours, theirs)) for ours, theirs in zip(u[1], v[1], strict=True))
                if after != END:
                    foresee(after)
                yield (END,) if after == END else (after, u[0], v[0]), shared((a, b, gaps))

    foresee(FIRST_WAY)
    return explore((FIRST_WAY, part[0], part[0]), edges_of, most, work)


def with_sums(s: Statement, pairs: Graph, held: Any, counted: Any, most: int, work: Work) -> Graph:
    """The same paths, with D and H of each counted residue in the node, and the sum of e of each held one,
    which must end at 0. An end has each (residue, C). A mark has what each counter gains, but for c."""
    mark = cache(lambda a, b, *added: (a, b, dict(zip(counted, added, strict=True))))

    def reduced(value: int, r: int) -> int:
        alpha, beta = s.moduli[r]
        return value % beta if alpha == 0 and beta else value

    def edges_of(node: Any) -> Iterator[tuple[Any, Any]]:
        place, sums, totals = node
        work.spend(len(pairs[1][place]) * (len(held) + len(counted)))
        for after, (a, b, gaps) in pairs[1][place]:
            new_totals = tuple(reduced(total + gaps[r][1], r) for r, total in zip(held, totals, strict=True))
            new = [(r, reduced(d + gaps[r][0], r), reduced(h + gaps[r][2], r)) for r, d, h in sums]
            if a < s.q:
                yield (after, tuple(new), new_totals), mark(a, b, *(gaps[r][1] - d for r, d, _ in new))
            elif not any(new_totals):
                end = END, tuple((r, reduced(d + h, r)) for r, d, h in new)
                yield end, mark(a, b, *(gaps[r][1] + d for r, d, _ in new))

    start = 0, tuple((r, 0, 0) for r in counted), (0,) * len(held)
    return explore(start, edges_of, most, work) if pairs[0] else pairs


def gains(s: Statement, claims: list[Claim], mark: Any) -> tuple[int, ...]:
    """What an edge adds to n and to each counter."""
    is_symbol = int(mark[0] < s.q)
    return is_symbol, *(mark[2][r] + c * is_symbol for r, _, c in claims)


def collision(s: Statement, claims: list[Claim], end: Any) -> Box | None:
    """A box that holds n and the counters of every collision of this case that ends there; None if none can.
    If the slope is ≥ c, then K ≤ k = ⌊(C − c)/α⌋, so T ≤ k·(αn + β) − n·(C − c) ≤ kβ. Likewise for ≤."""
    box: list[Span] = [(s.from_n, inf, 1, 0)]
    for r, relation, c in claims:
        (alpha, beta), gap = s.moduli[r], dict(end[1])[r] - c
        if relation == ">=":
            box.append((-inf, gap // alpha * beta, 1, 0))
        elif relation == "<=":
            box.append((-(-gap // alpha) * beta, inf, 1, 0))
        elif alpha and gap % alpha == 0:
            box.append((gap // alpha * beta, gap // alpha * beta, 1, 0))
        elif alpha == gap == 0:
            box.append((-inf, inf, beta, 0) if beta else (0, 0, 1, 0))
        else:
            return None
    return tuple(box)


def inside(a: Span, b: Span) -> bool:
    if a[0] == a[1]:
        return b[0] <= a[0] <= b[1] and a[0] % b[2] == b[3]
    return b[0] <= a[0] and a[1] <= b[1] and a[2] % b[2] == 0 and a[3] % b[2] == b[3]


def apart(a: Span, b: Span) -> bool:
    low, high = max(a[0], b[0]), min(a[1], b[1])
    misses = low > -inf and any(low + (r - low) % m > high for _, _, m, r in (a, b))
    return misses or (a[3] - b[3]) % gcd(a[2], b[2]) != 0


def moved(span: Span, gain: int) -> Span:
    return span[0] + gain, span[1] + gain, span[2], (span[3] + gain) % span[2]


def check_case(s: Statement, graph: Graph, counted: list[int], case: Any, work: Work) -> list[Claim]:
    """`sets` lists unions of boxes, and `nodes` says which of them each node has."""
    given, unions, choices = fields(case, "a case", "slopes", "sets", "nodes")
    claims = [tuple(items(claim, "a slope", 3)) for claim in items(given, "slopes")]
    for r, relation, c in claims:
        need(number(r, "a residue") in counted and len(claims) <= len(counted), "a slope must be counted")
        need(relation in (("=", "<=", ">=") if s.moduli[r][0] else ("=",)), "a slope has a wrong relation")
        number(c, "a slope")
    listed = [items(boxes, "a set") for boxes in items(unions, "sets")]
    sets = [dict.fromkeys(read_box(box, 1 + len(claims)) for box in boxes) for boxes in listed]
    chosen = [number(choice, "a node's set", 0, len(sets) - 1) for choice in items(choices, "nodes")]
    require(0 < len(chosen) == len(graph[0]), f"the case {given} is not for a graph of this size")

    def holds(place: int, box: Box) -> bool:
        work.spend(len(box))
        return box in sets[place] or any(work.spend(1) and all(map(inside, box, b)) for b in sets[place])

    require(holds(chosen[0], ((0, 0, 1, 0),) * (1 + len(claims))), f"the case {given} fails at the start")
    work.spend(sum(map(len, graph[1])) * (1 + len(claims)))
    edges = ((i, j, mark) for i, out in enumerate(graph[1]) for j, mark in out)
    for before, after, gain in {(chosen[i], chosen[j], gains(s, claims, mark)) for i, j, mark in edges}:
        is_kept = all(holds(after, tuple(map(moved, box, gain))) for box in sets[before])
        require(is_kept, f"an edge leaves the sets of the case {given}")
    for node, place in zip(graph[0], chosen, strict=True):
        if node[0] == END and (target := collision(s, claims, node)):
            is_missed = all(work.spend(1) and any(map(apart, box, target)) for box in sets[place])
            require(is_missed, f"the case {given} allows a collision")
    return claims


def covered(s: Statement, cases: list[list[Claim]], totals: Any, work: Work) -> bool:
    """Whether, for these (residue, C), every choice of each K falls under some case."""
    if not (totals and cases) or [] in cases:
        return [] in cases
    (r, total), alpha = totals[0], s.moduli[totals[0][0]][0]
    turns = {(total - c) // alpha for case in cases for i, _, c in case if i == r and alpha}
    for k in {0, *(turn + d for turn in turns for d in (-1, 0, 1))}:  # Any other K behaves as one of these.
        work.spend(10 * sum(map(len, cases)))
        slope, fitting = total - k * alpha, []
        for case in cases:
            if all({"=": slope == c, "<=": slope <= c, ">=": slope >= c}[op] for i, op, c in case if i == r):
                fitting.append([claim for claim in case if claim[0] != r])
        if not covered(s, fitting, totals[1:], work):
            return False
    return True


def check(certificate: Any) -> Statement:
    """The statement, if it is proved. Otherwise raises Rejected or Malformed."""
    version, statement, proof = fields(certificate, "a certificate", "format", "statement", "proof")
    number(version, "format", 1, 1)
    s, work = read_statement(statement), Work()
    require(len(items(proof, "the proof")) == len(parts_of(s)), "the proof has the wrong number of parts")
    for part, given in zip(parts_of(s), proof, strict=True):
        most, held, counted, cases = fields(given, "a part", "most_nodes", "held", "counted", "cases")
        used = items(held, "held") + items(counted, "counted")
        distinct = {number(r, "a residue", 0, len(s.moduli) - 1) for r in used}
        need(len(distinct) == len(used), "a part names a residue twice")
        work.spend(len(s.machine) * s.q * len(held))
        require(all(is_plain(s, r) for r in held), "a held residue must have α = f = h = 0")
        pairs = word_pairs(s, part, number(most, "most_nodes", 1, MAX_NODES), work)
        graph = with_sums(s, pairs, held, counted, most, work)
        proved = [check_case(s, graph, counted, case, work) for case in items(cases, "cases")]
        ends = (node for node in graph[0] if node[0] == END)
        require(all(covered(s, proved, end[1], work) for end in ends), "the cases do not cover every slope")
    return s


def check_file(path: str) -> Statement:
    def once_each(entries: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(entries)) == len(entries), "a key is given twice")
        return dict(entries)

    try:
        with open(path, "rb") as file:
            need(len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES, f"it has over {MAX_BYTES:,} bytes")
        certificate = json.loads(data, object_pairs_hook=once_each)
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        raise Malformed(f"it cannot be read as JSON: {str(error) or 'it needs too much memory'}") from None
    return check(certificate)


if __name__ == "__main__":
    try:
        need(len(sys.argv) == 2, "give one file")
        print("accepted:", check_file(sys.argv[1])._replace(machine="as in the file"))
    except (Rejected, Malformed, MemoryError) as error:
        verdict = "rejected:" if isinstance(error, Rejected) else "not a certificate:"
        print(verdict, str(error) or "checking it needs too much memory", file=sys.stderr)
        sys.exit(1 if isinstance(error, Rejected) else 2)
