import math
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from design.web.app import service
from design.workflows.comparing.finding import Finder
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from design.workflows.study_file import read_study_file
from docs.settings import settings_page
from results_db.records import StudyRecord
from results_db.store import open_store
from search_spaces.errors import InputError

ROOT = Path(__file__).parents[4]


def test_a_file_as_people_type_it_equals_the_flags(tmp_path):
    (tmp_path / "gains.csv").write_text("gain\n1\n0,75\n\u22121,4142135623730951\n")
    (tmp_path / "s.toml").write_text(
        'p = "7,5"\nrate = [0.5, 0.667]\nmax-entry = 2\n[channel]\nh = "gains.csv"\n', "utf-16"
    )
    flags = {"p": [5, 7], "rate": "1/2,2/3", "max_entry": 2, "h": [1, 0.75, -math.sqrt(2)]}
    assert StudySettings.parse(read_study_file("s.toml")) == StudySettings.parse(flags)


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
        make_plan(complete(StudySettings.parse(values)))


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * (path.stem == "fading"))
        for path in sorted((ROOT / "examples").glob("*.toml"))
    ],
)
def test_the_example_files_make_a_plan(path):
    plan = make_plan(complete(StudySettings.parse(read_study_file(path))))
    assert plan.name == path.stem
    assert plan.space.cells


def test_every_setting_has_its_flag_its_form_field_and_its_request_key(zpdesign):
    flags = zpdesign("optimize", "--help")
    with service("served.db", workers=False) as app, TestClient(app, base_url="http://localhost") as client:
        form = client.get("/studies/new").text
        keys = client.get("/openapi.json").json()["components"]["schemas"]["StudySettings"]["properties"]
    for name, field in StudySettings.model_fields.items():
        key = field.alias or name
        assert f"--{key.replace('_', '-')} " in flags
        assert f'name="{key}"' in form or key == "stability_margin"  # the form has it as max_floor_risk
        assert keys[key]["description"] == field.description


def test_the_manuals_page_of_settings_is_current():
    assert (ROOT / "docs/settings.md").read_text() == settings_page(), "run `make docs`"


@pytest.mark.slow
def test_a_study_resumes_however_its_channel_is_spelled(zpdesign):
    small = "--trials 1 --effort 0.01 --checks 2 --finalists 1 --precision 0.05 --no-validate".split()  # noqa: SIM905
    first = zpdesign.json("optimize", "--name", "s", "--pmf", "0.8,0.15,0.05", *small)
    assert zpdesign.json("optimize", "--name", "s", "--channel", "PMF", "--pmf", "16,3,1")["best"] == first["best"]
    assert "pmf is [0.8, 0.15, 0.05] there" in zpdesign.refuses("optimize", "--name", "s", "--pmf", "8,1,1")
    assert "h is None there" in zpdesign.refuses("optimize", "--name", "s", "--h", "1,2")


def test_large_fields_get_larger_base_matrices_unless_release_1_0_began_the_study():
    def shapes(db=None, **given):
        full = complete(StudySettings.parse(given), Finder(db))
        return full.family, full.max_checks

    assert [shapes(p=p) for p in (17, 31, 251)] == [(["ira"], None), (["ira"], 16), (["protograph"], 32)]
    assert [shapes(p=251, family="ira", rate="4/5"), shapes(p=251, length=500)] == [(["ira"], 12), (["ira"], None)]
    earlier = complete(StudySettings.parse({"p": 17})).model_copy(update={"p": [251]})
    with open_store("old.db", create=True) as store:
        store.studies.save(StudyRecord(earlier.automatic_name, earlier.model_dump(exclude={"name"}), "1.0.0"))
        assert shapes(store, p=251) == (["ira"], None)


def test_the_most_floor_risk_is_stored_as_a_margin():
    by_risk, by_margin = (
        complete(StudySettings.parse(each)) for each in ({"max_floor_risk": 0.7}, {"stability_margin": 0.3})
    )
    assert by_risk.model_dump() == by_margin.model_dump()
    with pytest.raises(InputError, match="max_floor_risk must be left out with stability_margin"):
        complete(StudySettings.parse({"max_floor_risk": 0.7, "stability_margin": 0.3}))
