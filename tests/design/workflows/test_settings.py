import math
from pathlib import Path

import pytest

from design.workflows.optimize import prepare
from design.workflows.settings import parse_settings, read_study_file
from search_spaces.errors import InputError


def test_a_file_as_people_type_it_equals_the_flags(tmp_path):
    (tmp_path / "gains.csv").write_text("gain\n1\n0,75\n\u22121,4142135623730951\n")
    (tmp_path / "s.toml").write_text(
        'p = "7,5"\nrate = [0.5, 0.667]\nmax-entry = 2\n[channel]\nh = "gains.csv"\n', "utf-16"
    )
    flags = {"p": [5, 7], "rate": "1/2,2/3", "max_entry": 2, "h": [1, 0.75, -math.sqrt(2)]}
    assert parse_settings(read_study_file("s.toml")) == parse_settings(flags)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"trails": 5}, "'trails' is not a setting: did you mean 'trials'"),
        ({"trials": 0}, "trials must be greater than or equal to 1, not '0'"),
        ({"trials": "many"}, "trials must be one whole number, .* not 'many'"),
        ({"family": "turbo"}, "family must be one of ra, ira"),
        ({"channel": "gaussian", "h": [1]}, "h must be left out"),
        ({"target_fer": 0.01}, "needs a length"),
        ({"max_edges": 2}, "limits"),
        ({"at": -20, "rate": "1/2"}, "below the capacity"),
        ({"merged_rates": "3/4"}, "merged rate"),
        ({"start": "3 3", "family": "ira"}, "start must"),
        ({"name": "a\nb"}, "control characters"),
    ],
)
def test_bad_settings_name_their_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        prepare(parse_settings(values))


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parents[3] / "examples").glob("*.toml")), ids=lambda path: path.stem
)
def test_the_example_files_make_a_plan(path):
    name, plan = prepare(parse_settings(read_study_file(path)))
    assert name == path.stem
    assert plan.space.cells
