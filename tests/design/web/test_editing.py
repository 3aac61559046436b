"""Annotating, searching and downloading designs."""

import csv
import io

import pytest

from design.workflows.designs.evaluate import add
from design.workflows.designs.queries import list_designs
from design.workflows.matrices.stored import parity_check_matrix

API = "/api/v1/designs"


def test_a_change_touches_only_what_it_names(client, design):
    def change(**body):
        found = client.patch(f"{API}/{design}", json=body).raise_for_status().json()
        return found["name"], found["tags"], found["notes"]

    assert change(name="<i>one", tags="a, b", notes="n") == ("<i>one", ["a", "b"], "n")
    assert change(tags=["b", "c"]) == ("<i>one", ["b", "c"], "n")
    assert 'value="&lt;i&gt;one"' in client.get(f"/designs/{design}").text
    assert change(name="", tags="", notes="") == (None, [], "")


@pytest.mark.parametrize("body", [{"name": "paper-ira-p7-r12", "notes": "x"}, {"tags": ["x" * 51], "notes": "x"}])
def test_a_refused_change_changes_nothing(client, design, body):
    assert client.patch(f"{API}/{design}", json=body).status_code == 422
    assert client.get(f"{API}/{design}").json()["notes"] == ""


def test_search_by_name_takes_the_text_literally(client, store):
    first, second = (
        add(base, channel="gaussian", name=name, db=store).id for base, name in (("5 2", "50%"), ("3 2", "5_0"))
    )
    add("3 2", channel="gaussian", name="Other", db=store)
    for text, ids in {"%": {first}, "_": {second}, "oTHer": {second}, first[:7].upper(): {first}, "'": set()}.items():
        assert {each["id"] for each in client.get(API, params={"name": text}).json()} == ids


def test_the_front_of_a_search_is_among_its_matches():
    (found,) = list_designs(catalogue=True, name="paper-ira-p7-r12", pareto=True)
    assert found.name == "paper-ira-p7-r12"


def test_the_table_has_every_match_and_no_formula(client, store):
    add("5 2", channel="gaussian", name="=1+1", db=store)
    assert [row["name"] for row in csv.DictReader(io.StringIO(client.get(f"{API}.csv").text))] == ["'=1+1"]
    assert f'href="{API}.csv?catalogue=True"' in client.get("/?catalogue=true&offset=50").text
    rows = list(csv.DictReader(io.StringIO(client.get(f"{API}.csv?catalogue=True").text)))
    assert [row["id"] for row in rows] == [each.id for each in list_designs(catalogue=True)]


def test_downloads_of_one_length_have_different_names(client, store):
    stored = add("5 2", channel="gaussian", name='a"b', db=store)
    names = set()
    for lifting in ({"construction": "peg"}, {"construction": "qc"}, {"construction": "peg", "seed": 1}):
        matrix = parity_check_matrix(stored, length=64, **lifting, db=store).digest
        name = client.get(f"{API}/{stored.id}/export?matrix={matrix}").headers["content-disposition"]
        assert f'"{stored.id}-n64-{lifting["construction"]}-' in name
        names.add(name)
    assert len(names) == 3
