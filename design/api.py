"""The public names. Everything else in the three packages may change between releases."""

from inspect import isfunction

from design.codes.decoding.decoder import Decoded
from design.codes.matrix import ParityCheckMatrix
from design.plots.figure import Plot
from design.python.publishing import published
from design.runtime.progress import Progress
from design.workflows.channels import Capacities, capacity
from design.workflows.comparing.compare import compare
from design.workflows.comparing.improve import Improvement, improve
from design.workflows.comparing.report import ComparisonReport
from design.workflows.comparing.vectors import Vectors, vectors
from design.workflows.comparing.waterfall import plot_waterfall
from design.workflows.designs.check_merging import Member, merge
from design.workflows.designs.deletion import Deletion, delete
from design.workflows.designs.evaluate import add, threshold
from design.workflows.designs.figures import plot_exit
from design.workflows.designs.keeping import annotate
from design.workflows.designs.listing import list_designs
from design.workflows.designs.queries import DesignDetails, show
from design.workflows.designs.transfer import dump_database, load_dump, merge_databases
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.matrices.decoding import decode
from design.workflows.matrices.encoding import encode, information_positions
from design.workflows.matrices.export import Exported, export
from design.workflows.matrices.files import inspect, read_matrix
from design.workflows.matrices.simulate import Simulation, simulate
from design.workflows.matrices.stored import parity_check_matrix
from design.workflows.matrices.throughput_figure import plot_throughput
from design.workflows.study.optimize import optimize
from design.workflows.study.report.figure import plot_study
from design.workflows.study.report.result import StudyResult
from design.workflows.study.report.summaries import StudySummary, list_studies
from design.workflows.system.advice import Recommendation
from design.workflows.system.figures import plot_rates, plot_wyner
from design.workflows.system.link import LinkResult, link
from design.workflows.system.recommend import recommend
from design.workflows.system.wyner import WynerResult, wyner
from design.workflows.tables import to_dataframe
from search_spaces.errors import InputError, NotFoundError, ZpdesignError
from search_spaces.families import Family, Template, register_family
from search_spaces.protograph import Protograph

__all__ = [
    "Capacities",
    "ComparisonReport",
    "Decoded",
    "Deletion",
    "Design",
    "DesignDetails",
    "Exported",
    "Family",
    "Improvement",
    "InputError",
    "LinkResult",
    "Member",
    "NotFoundError",
    "ParityCheckMatrix",
    "Plot",
    "Progress",
    "Protograph",
    "Recommendation",
    "Simulation",
    "StudyResult",
    "StudySummary",
    "Template",
    "Vectors",
    "WynerResult",
    "ZpdesignError",
    "add",
    "annotate",
    "capacity",
    "compare",
    "decode",
    "delete",
    "dump_database",
    "encode",
    "export",
    "improve",
    "information_positions",
    "inspect",
    "link",
    "list_designs",
    "list_studies",
    "load_dump",
    "merge",
    "merge_databases",
    "optimize",
    "parity_check_matrix",
    "plot_exit",
    "plot_rates",
    "plot_study",
    "plot_throughput",
    "plot_waterfall",
    "plot_wyner",
    "read_matrix",
    "recommend",
    "register_family",
    "show",
    "simulate",
    "threshold",
    "to_dataframe",
    "to_json",
    "vectors",
    "wyner",
]

globals().update({name: published(value) for name in __all__ if isfunction(value := globals()[name])})
