"""The figure of a study's course."""

from design.plots.figure import Plot
from design.plots.study import StudyPoint, study_plot
from design.workflows.designs.database import Database, opened
from design.workflows.designs.references import StudyLike, study_name
from design.workflows.study.search.trial_records import stored_trials
from results_db.designs.pareto import pareto_front
from search_spaces.errors import InputError


def plot_study(name: StudyLike, *, db: Database = None) -> Plot:
    """Draw the course of a study, and the gap of its designs against their decoding cost.

    Args:
        name: A study's name or result.

    Example:
        >>> import zpdesign
        >>> result = zpdesign.optimize(checks=2, trials=1, effort=0.02, precision=0.05, validate=False)
        >>> zpdesign.plot_study(result).save("study.png")
    """
    name = study_name(name)
    with opened(db) as store:
        store.studies.get(name)
        trials = [trial for trial in stored_trials(store, name) if "evaluation" in trial.user_attrs]
    if not trials:
        raise InputError(f"study {name!r} has no finished trial to plot yet")
    keys = ("gap_bits", "decoding_cost", "floor_risk")
    figures = [[trial.user_attrs["evaluation"][key] or 0.0 for key in keys] for trial in trials]
    front, points = set(pareto_front(figures)), []
    for index, (trial, (gap, cost, risk)) in enumerate(zip(trials, figures, strict=True)):
        facts, rungs = trial.user_attrs, trial.intermediate_values
        simulated = (rungs[max(rungs)] if rungs else None, len(rungs))
        points.append(StudyPoint(facts["slot"] + 1, facts["design"], gap, cost, risk, index in front, *simulated))
    return study_plot(points, name)
