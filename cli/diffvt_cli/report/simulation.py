"""Show what a simulation counted: as JSON, a table or a figure."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from diffvt import Code
from diffvt_cli.exits import printable
from diffvt_cli.plots import new_figure
from diffvt_proofs.analysis.simulation import CONFIDENCE, OUTCOMES, Channel, ClusterCounts, Counts, interval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = dict[str, Any]

_COLOURS = ("#0072b2", "#999999", "#d55e00")


def result(code: Code, channel: Channel, seed: int, counts: Counts) -> Result:
    """One entry of the JSON output, from which the table and the figure are also made."""

    def share(count: int) -> dict[str, float]:
        low, high = interval(count, counts.reads)
        return {"count": count, "rate": count / max(1, counts.reads), "low": low, "high": high}

    clusters: Result = {}
    if isinstance(counts, ClusterCounts):
        bands = [asdict(band) for band in counts.bands]
        clusters = {"reads": counts.cluster_size, "min_confidence": counts.min_confidence, "bands": bands}
    return {
        "code": str(code),
        "n": code.n,
        "k": code.k,
        "q": code.q,
        "errors": code.errors,
        "channel": str(channel),
        "seed": seed,
        "trials": counts.reads + counts.refused,
        "confidence": CONFIDENCE,
        **{outcome: share(getattr(counts, outcome)) for outcome in OUTCOMES},
        "in_model": counts.in_model,
        "missed": counts.missed,
        "refused": counts.refused,
        **clusters,
    }


def table(results: list[Result]) -> str:
    return "\n\n".join("\n".join(map(printable, _lines(result))) for result in results)


def _unit(result: Result) -> str:
    return "strands" if "reads" in result else "reads"


def _lines(result: Result) -> list[str]:
    rows = [("outcome", _unit(result), "share", f"{CONFIDENCE:.0%} interval")]
    for outcome in OUTCOMES:
        count, rate, low, high = result[outcome].values()
        rows.append((outcome, f"{count:,}", _percent(rate), f"{_percent(low)} to {_percent(high)}"))
    reads, shares = (max(len(row[column]) for row in rows) for column in (1, 2))
    missed = (
        f"{result['missed']:,} of them did NOT come back right" if result["missed"] else "all came back right"
    )
    each = f"{result['reads']} read{'s' * (result['reads'] != 1)} a strand, " if "reads" in result else ""
    promised = (
        "Strands with every read clean" if each else f"Reads within the code's model ({result['errors']})"
    )
    lines = [
        f"{result['code']} under {result['channel']}, {each}seed {result['seed']}",
        *(f"  {a:8}  {b:>{reads}}  {c:>{shares}}  {d}" for a, b, c, d in rows),
        f"  {promised}: {result['in_model']:,}" + (f"; {missed}." if result["in_model"] else "."),
    ]
    if each:
        lines.append("  confidence   answers     wrong  expected")
        lines += [
            f"  {f'{low:g} to {high:g}':11} {answers:8,} {wrong:9,} {expected:9,.1f}"
            for low, high, answers, wrong, expected in map(dict.values, result["bands"])
        ]
    if result["refused"]:
        lines.append(f"  Messages that the encoder refused, which are left out: {result['refused']:,}.")
    if not result["k"]:
        lines.append("  The code has no encoder, so random words were sent, each in its own coset.")
    return lines


def _percent(share: float) -> str:
    """With enough decimals that only none is 0% and only all is 100%.

    >>> [_percent(share) for share in (0, 0.00000369, 0.176, 0.99996, 1)]
    ['0%', '0.00037%', '17.60%', '99.9960%', '100%']
    """
    if share in (0, 1):
        return f"{share:.0%}"
    decimals = next((d for d in range(2, 12) if min(share, 1 - share) * 10 ** (d + 2) >= 10), 12)
    return f"{share:.{decimals}%}"


def figure(results: list[Result]) -> "Figure":
    """A panel for each outcome, and in it a bar for each code. The panels have scales of their own."""
    drawing = new_figure(10, 1.4 + 0.55 * len(results))
    panels = drawing.subplots(1, len(OUTCOMES), sharey=True)
    channels = dict.fromkeys(result["channel"] for result in results)
    title = f"{results[0]['trials']:,} trials under {'; '.join(channels)}, with {CONFIDENCE:.0%} intervals"
    drawing.suptitle(printable(title), parse_math=False, fontsize=11)
    for panel, outcome, colour in zip(panels, OUTCOMES, _COLOURS, strict=True):
        rates, lows, highs = ([100 * r[outcome][key] for r in results] for key in ("rate", "low", "high"))
        below = [rate - low for rate, low in zip(rates, lows, strict=True)]
        above = [high - rate for rate, high in zip(rates, highs, strict=True)]
        bars = panel.barh(range(len(results)), rates, 0.6, xerr=[below, above], color=colour, capsize=3)
        panel.bar_label(bars, [_percent(r[outcome]["rate"]) for r in results], padding=4, fontsize=9)
        top = max(highs)
        panel.set_xticks([tick for tick in panel.get_xticks() if 0 <= tick <= 100])
        panel.set(title=outcome, xlabel=f"% of {_unit(results[0])}", xlim=(0, 1.35 * top))
        panel.spines[["top", "right"]].set_visible(False)
    labels = [f"{r['code']}\n{r['errors']}, " + (f"k={r['k']}" if r["k"] else "no encoder") for r in results]
    panels[0].set_yticks(range(len(results)), labels, fontsize=9)
    panels[0].invert_yaxis()
    return drawing
