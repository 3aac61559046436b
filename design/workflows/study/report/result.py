"""What a study returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from design.text.showing import Result, html_heading, html_paragraph, html_table
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.member_wording import members_notes, members_table, members_verdicts
from design.workflows.study.measure.validation import Validation
from design.workflows.wording import comparison_notes, recommendation_text, standings_table, study_headline


@dataclass(frozen=True, repr=False)
class StudyResult(Result):
    """Every design here is certified by density evolution. `trials` counts the finished trials.

    `members` are the winner's merged rates, `front` is the Pareto front if that was the objective, and
    `paper` has the paper's `ra` and `ira` codes where it has codes of the winner's rate.
    """

    _HEADLINE = ("study", "trials", "best")

    study: str
    trials: int
    best: Design
    finalists: list[Design]
    members: list[Design]
    front: list[Design]
    paper: dict[str, Design]
    validation: Validation | None

    def _html(self) -> Iterator[str]:
        title, *lines = study_headline(self)
        yield html_heading(title)
        yield from map(html_paragraph, lines)
        if self.validation and (members := to_json(self.validation.members)):
            yield html_heading(f"To reach a frame error rate of {members[0]['comparison']['fer']:g}")
            yield html_table(*members_table(members, channel := self.best.channel))
            yield from map(html_paragraph, members_verdicts(members, channel) + members_notes(members, channel))
        elif self.validation and (comparison := self.validation.comparison):
            yield html_heading(f"To reach a frame error rate of {comparison.fer:g}")
            yield html_table(*standings_table(comparison, self.best))
            yield from map(
                html_paragraph, [comparison.summary, *comparison_notes(to_json(comparison), self.best.channel)]
            )
            if advice := recommendation_text(to_json(comparison), self.validation.matrix):
                yield html_paragraph(advice)
        yield html_heading("The winner")
        yield self.best._repr_html_()
