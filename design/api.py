"""The public names. Everything else in the three packages may change between releases."""

from design.codes.decoder import Decoded
from design.codes.matrix import ParityCheckMatrix
from design.plots.figure import Plot
from design.workflows.channels import Capacities, capacity
from design.workflows.coding import decode, encode, information_positions
from design.workflows.deletion import Deletion, delete
from design.workflows.designs import DesignDetails, annotate, compare, list_designs, show
from design.workflows.evaluate import add, threshold
from design.workflows.export import Exported, export
from design.workflows.figures import plot_exit, plot_study, plot_waterfall
from design.workflows.files import inspect, read_matrix
from design.workflows.json_form import to_json
from design.workflows.link import LinkResult, link
from design.workflows.matrices import parity_check_matrix
from design.workflows.merge import Member, merge
from design.workflows.optimize import StudyResult, optimize
from design.workflows.progress import Progress
from design.workflows.recommend import Recommendation, recommend
from design.workflows.simulate import Simulation, simulate
from design.workflows.studies import StudySummary, list_studies
from design.workflows.system_figures import plot_rates, plot_wyner
from design.workflows.transfer import dump_database, load_dump, merge_databases
from design.workflows.views import Design
from design.workflows.wyner import WynerResult, wyner
from search_spaces.errors import InputError, NotFoundError, ZpdesignError
from search_spaces.families import Family, Template, register_family
from search_spaces.protograph import Protograph

__all__ = [
    "Capacities",
    "Decoded",
    "Deletion",
    "Design",
    "DesignDetails",
    "Exported",
    "Family",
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
    "plot_waterfall",
    "plot_wyner",
    "read_matrix",
    "recommend",
    "register_family",
    "show",
    "simulate",
    "threshold",
    "to_json",
    "wyner",
]
