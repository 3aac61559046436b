"""What a worker does for each kind of job. Any of it may be cut off at any moment, and run again."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from design.channels.registry import as_channel
from design.codes.decoding.counts import Counts
from design.codes.decoding.simulation import StopRule
from design.jobs.advice import store_choice
from design.jobs.codes import report_of
from design.jobs.queue import JobQueue
from design.measurement.methods import COUNTING, Method
from design.measurement.points import Total
from design.measurement.simulator import Simulator
from design.runtime.parallel import Pool
from design.runtime.progress import Progress
from design.workflows.channels import capacity
from design.workflows.comparing.contest import ComparisonSettings, run_comparison
from design.workflows.comparing.improve import ImprovementSettings, run_improvement
from design.workflows.comparing.rival import Rival
from design.workflows.comparing.vectors import VectorSettings, run_vectors
from design.workflows.decoder_settings import take_decoder
from design.workflows.designs.database import owning
from design.workflows.designs.evaluate import add, threshold
from design.workflows.designs.queries import get_design
from design.workflows.json_form import to_json
from design.workflows.matrices.ledger import StoredLedger
from design.workflows.matrices.simulate import simulate, swept
from design.workflows.matrices.stored import in_use, stored_matrix
from design.workflows.matrices.wanted import Lifting
from design.workflows.study.optimize import optimize
from design.workflows.system.link import link as relay_link
from design.workflows.system.recommend import recommend
from results_db.store import Store
from search_spaces.protograph import Protograph

Remember = Callable[[str, Any], Any]
"""Saves a value with the job unless its key has one from an earlier attempt, and returns the one saved."""


@dataclass(frozen=True, kw_only=True)
class _ResumableSimulator(Simulator):
    """Counts a point's new frames from where the job first found it, not from where this attempt does."""

    remember: Remember

    def extend(self, at: float, rule: StopRule, method: Method = COUNTING) -> Total:
        if method is not COUNTING:
            return super().extend(at, rule, method)
        measurement = self.measurement(at, method)
        before = self.remember(f"{measurement.matrix.digest} {at!r}", asdict(self.ledger.total(measurement)))

        def added() -> Counts:
            now = asdict(self.ledger.total(measurement))
            return Counts(**{name: count - before[name] for name, count in now.items()})

        if rest := rule.after(added()):
            super().extend(at, rest)
        return added()


@dataclass(frozen=True)
class Work:
    """Each kind of job is the method of that name."""

    store: Store
    progress: Progress
    remember: Remember
    jobs: int | None = None
    scheduler: str | None = None

    def run(self, kind: str, request: dict[str, Any]) -> dict[str, Any]:
        return to_json(getattr(self, kind)(**request))

    @property
    def _options(self) -> dict[str, Any]:
        return {"db": self.store, "jobs": self.jobs, "scheduler": self.scheduler, "progress": self.progress}

    def _repeat_notes(self, request: dict[str, Any]) -> None:
        for note in request.pop("read", ()):
            self.progress.note(note)

    def study(self, **settings: Any) -> Any:
        self._repeat_notes(settings)
        return optimize(**settings, **self._options)

    def evaluation(self, base: list[list[int]], punctured: list[int], store: bool, **options: Any) -> Any:
        protograph = Protograph(base, [column - 1 for column in punctured], options.pop("digits", 1))
        self._repeat_notes(options)
        labels = {key: options.pop(key) for key in ("name", "tags", "notes")}
        options |= self._options
        return add(protograph, **labels, **options) if store else threshold(protograph, **options)

    def capacity(self, **question: Any) -> Any:
        return capacity(**question, progress=self.progress)

    def recommendation(self, **question: Any) -> Any:
        advice = recommend(**question, db=self.store, jobs=self.jobs, progress=self.progress)
        result = to_json(advice)
        for place in ("best", "runner_up"):
            if choice := getattr(advice, place):
                result[place]["stored"] = store_choice(choice, self.store, self.progress)
        return result

    def comparison(self, **settings: Any) -> Any:
        self._repeat_notes(settings)
        with Pool(self.jobs, self.scheduler, self.progress.note) as pool:
            return run_comparison(ComparisonSettings.parse(settings), self.store, pool, self.progress)

    def improvement(self, **settings: Any) -> Any:
        """The result holds its matrix as `code`, in the form that a rival has."""
        self._repeat_notes(settings)
        with Pool(self.jobs, self.scheduler, self.progress.note) as pool:
            result = run_improvement(ImprovementSettings.parse(settings), self.store, pool, self.progress)
        code = Rival(f"{settings['code']['name']}, improved"[:100], matrix=result.matrix).setting()
        return to_json(result) | {
            "p": result.matrix.p,
            "q": result.matrix.q,
            "circulant": result.matrix.circulant,
            "code": code,
        }

    def vectors(self, **settings: Any) -> Any:
        self._repeat_notes(settings)
        return run_vectors(VectorSettings.parse(settings), self.store, self.progress)

    def matrix(self, design: str, **lifting: Any) -> Any:
        record = stored_matrix(design, Lifting(**lifting), self.store, self.progress)[1]
        return {"design": design, "matrix": record.id, "length": record.length, "report": record.report}

    def simulation(
        self,
        design: str,
        at: list[float] | None,
        max_frames: int,
        max_errors: int,
        iterations: int,
        schedule: str,
        seed: int,
        rare: bool = False,
        incremental: bool = False,
        link: bool = False,
        channel: dict[str, Any] | None = None,
        **options: Any,
    ) -> Any:
        if incremental or link:
            options |= {"max_frames": max_frames, "max_errors": max_errors, "iterations": iterations, "seed": seed}
            options |= {"incremental": incremental, "schedule": schedule, "channel": channel} | self._options
            options |= {"scheduler": None} if link else {}
            stated = {key: value for key, value in options.items() if value is not None}
            return (relay_link if link else simulate)(design, at, **stated)
        decoder = take_decoder(options, schedule, iterations)
        with owning(design, self.store):
            record, stored, matrix = stored_matrix(design, Lifting(**options), self.store, self.progress, seed)
        with Pool(self.jobs, self.scheduler, self.progress.note) as pool, in_use(self.store, matrix, stored):
            simulator = _ResumableSimulator(
                decoder=decoder.build(matrix),
                channel=as_channel(channel, record.channel),
                seed=seed,
                pool=pool,
                ledger=StoredLedger(self.store),
                progress=self.progress,
                remember=self.remember,
            )
            return swept(simulator, design, matrix, at, StopRule(max_frames, max_errors), rare=rare)

    def plot(self, figure: str, subjects: list[str], format: str, edition: str, **narrowing: Any) -> Any:
        """`edition` only tells apart the plots of changing data."""
        from design.workflows.comparing.waterfall import plot_waterfall
        from design.workflows.designs.figures import plot_exit
        from design.workflows.matrices.throughput_figure import plot_throughput
        from design.workflows.study.report.figure import plot_study
        from design.workflows.system.figures import plot_rates

        if figure == "exit":
            plot = plot_exit(get_design(subjects[0], db=self.store), progress=self.progress)
        elif figure == "waterfall":
            plot = plot_waterfall(subjects, **narrowing, db=self.store)
        elif figure == "comparison":
            plot = plot_waterfall(report_of(JobQueue(self.store).get(subjects[0])))
        elif figure == "throughput":
            plot = plot_throughput(JobQueue(self.store).get(subjects[0]).result or {})
        elif figure == "rates":
            asked = JobQueue(self.store).get(subjects[0]).request
            plot = plot_rates(
                **narrowing, channel=asked["channel"], db=self.store, jobs=self.jobs, progress=self.progress
            )
        elif figure == "rivals":
            plot = plot_waterfall(study=subjects[0], db=self.store)
        else:
            plot = plot_study(subjects[0], db=self.store)
        return {"picture": plot.render(format).decode("latin-1")}
