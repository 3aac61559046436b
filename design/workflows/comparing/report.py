"""A comparison as a table for a paper, and as a file that repeats it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from design.channels.axes import axis_of
from design.measurement.points import Point, RarePoint
from design.text.output import to_csv, write_file
from design.text.showing import html_heading, html_paragraph, html_table
from design.text.toml_text import to_toml
from design.workflows.comparing.standings import Comparison, LiftingEstimate, Standing
from design.workflows.json_form import to_json
from design.workflows.wording import channel_text, comparison_notes, decoder_text, parameter, standings_table
from results_db.records import FIRST_DECODER
from search_spaces.errors import InputError

SUFFIXES = {"csv": ".csv", "latex": ".tex", "toml": ".toml"}
_FIGURES = (
    "gap_bits",
    "efficiency",
    "trusted",
    "always_below",
    "mean_iterations",
    "work",
    "design",
    "matrix",
    "decoder",
)
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}


def _latex(text: object) -> str:
    r"""
    >>> print(_latex("5G_bg2 & 100%"))
    5G\_bg2 \& 100\%
    """
    return re.sub(
        r"[\\~^<>|\[*#$%&_{}]", lambda found: _LATEX.get(found[0], "\\" + found[0]), " ".join(str(text).split())
    )


@dataclass(frozen=True, repr=False, kw_only=True)
class ComparisonReport(Comparison):
    """Codes on one `channel` of alphabet `p`, in one decoder. The `winner` is the first code, whatever the verdict.

    `settings` repeat the comparison with the `verb` compare, or with optimize if it is a study's.
    """

    p: int
    channel: dict[str, Any]
    schedule: str
    iterations: int
    verb: str
    settings: dict[str, Any] = field(default_factory=dict)
    decoder: str = FIRST_DECODER

    @classmethod
    def from_json(cls, written: dict[str, Any]) -> "ComparisonReport":
        winner, *rivals = map(_standing, (written["winner"], *written["rivals"]))
        return replace(cls(**written), winner=winner, rivals=rivals)

    @property
    def codes(self) -> list[Standing]:
        return [self.winner, *self.rivals]

    @property
    def caption(self) -> str:
        return f"To reach a frame error rate of {self.fer:g} on {channel_text(self.channel)}, by {decoder_text(self)}"

    def render(self, format: str) -> bytes:
        """The table as "csv" or "latex", or the settings as "toml"."""
        writers = {"csv": self._csv, "latex": self._latex, "toml": self._toml}
        if format not in writers:
            raise InputError(f"format must be csv, latex or toml, not {format[:40]!r}")
        return writers[format]().encode()

    def save(self, path: str | Path, format: str | None = None, *, force: bool = False) -> None:
        """The format is that of the suffix .csv, .tex or .toml, unless it is given."""
        suffix = Path(path).suffix.lower()
        format = format or next((name for name, own in SUFFIXES.items() if own == suffix), suffix)
        write_file(path, self.render(format), force=force)

    def _csv(self) -> str:
        header = ["name", "length", "k", "fer", "parameter", "at", "at_low", "at_high", "method", *_FIGURES]
        rows = []
        for each in self.codes:
            ends, figures = each.interval or (None, None), (getattr(each, name) for name in _FIGURES)
            where = (self.fer, axis_of(self.channel), each.at, *ends, _method(each, self.fer))
            rows.append([each.name, each.length, each.k, *where, *figures])
        return to_csv(header, rows)

    def _latex(self) -> str:
        rows = [["Code", "$n$", "$k$", _latex(axis_of(self.channel)), r"95\% interval", "Method", "$f$", "Iterations"]]
        for each in self.codes:
            at, *ends = (str(parameter(self, x) or "--").removesuffix(" dB") for x in (each.at, *(each.interval or ())))
            at += " (always below)" if each.always_below else "" if each.trusted else " (not trusted)"
            efficiency, iterations = each.efficiency, each.mean_iterations
            figures = [f"{efficiency:.3f}" if efficiency else "--", f"{iterations:.1f}" if iterations else "--"]
            sizes = [str(each.length), str(each.k or "--")]
            rows.append([_latex(each.name), *sizes, at, " to ".join(ends) or "--", _method(each, self.fer), *figures])
        if not any(each.efficiency for each in self.codes):
            rows = [row[:6] + row[7:] for row in rows]
        head, *body = (" & ".join(row) + r" \\" for row in rows)
        lines = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(self.caption)}.}}"]
        lines += [rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}", r"\hline", head, r"\hline", *body, r"\hline"]
        return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])

    def _toml(self) -> str:
        return f"# To repeat this comparison, run: zpdesign {self.verb} THIS_FILE\n{to_toml(self.settings)}"

    def _html(self) -> Iterator[str]:
        yield html_heading(self.caption)
        yield html_table(*standings_table(self, self))
        yield from map(html_paragraph, [self.summary, *comparison_notes(to_json(self), self.channel)])


def _method(code: Standing, fer: float) -> str:
    """That of the two points between which the curve crosses."""
    above = sorted((point for point in code.points if point.fer > fer), key=lambda point: point.fer)[:1]
    below = sorted((point for point in code.points if point.fer <= fer), key=lambda point: -point.fer)[:1]
    return " and ".join(sorted({"estimates" if isinstance(each, RarePoint) else "counts" for each in above + below}))


def _standing(written: dict[str, Any]) -> Standing:
    points = [(RarePoint if "effective_errors" in each else Point)(**each) for each in written["points"]]
    liftings = [LiftingEstimate(**each) for each in written.get("liftings", ())]
    return replace(Standing(**written), points=points, liftings=liftings)
