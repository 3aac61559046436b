"""Annotating, searching and downloading designs."""

import csv
import io
import re
from urllib.parse import quote

import pytest

from design.workflows.designs.evaluate import add
from design.workflows.designs.listing import list_designs
from design.workflows.matrices.stored import parity_check_matrix

pytestmark = pytest.mark.slow

API = "/api/v1/designs"


def test_a_change_touches_only_what_it_names(client, store):
    design = add("5 2", channel="gaussian", db=store).id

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


def test_a_stale_edit_gets_the_other_text(client, design):
    seen = {"old_tags": ["paper"], "old_notes": ""}
    assert client.patch(f"{API}/{design}", json={"tags": "a", "notes": "first", **seen}).status_code == 200
    reply = client.patch(f"{API}/{design}", json={"tags": "b", "notes": "second", **seen})
    assert (reply.status_code, reply.json()["current"]) == (409, {"tags": ["a"], "notes": "first"})
    assert [client.get(f"{API}/{design}").json()[key] for key in ("tags", "notes")] == [["a"], "first"]


@pytest.mark.parametrize("name", ["rate 1/2", "50% a?b#c", "mine/export", "/ü/"])
def test_any_name_works_in_an_address(client, store, name):
    stored, path = add("5 2", channel="gaussian", name=name, db=store), quote(name, safe="")
    assert client.get(f"{API}/{path}").json()["id"] == stored.id
    assert stored.id in client.get(f"/designs/{path}").text
    assert client.get(f"{API}/{path}/export?format=protograph").status_code == 200
    assert client.patch(f"{API}/{path}", json={"notes": "n"}).json()["notes"] == "n"
    assert client.delete(f"{API}/{path}?yes=true").json()["designs"] == [stored.id]


@pytest.mark.parametrize(
    "query", ["name=Low-Floor-P7-R12%20", "name=%20lOW-floor-p7-r12", "tag=%20LOW-floor&p=7&rate=1/2"]
)
def test_the_search_looks_everywhere_whatever_the_case_and_blanks(client, store, query):
    own = add("5 2 2 1; 1 2 0 3", channel="gaussian", name="Ü low-floor-p7-r12", tags=["Low-Floor"], db=store).id
    (shipped,) = list_designs(catalogue=True, name="low-floor-p7-r12")
    assert re.findall(r'name="design" value="(\w+)"', client.get(f"/?{query}").text) == [shipped.id, own]
    assert [each.id for each in list_designs(name="ü LOW", db=store)] == [own]


def test_the_catalogue_offers_no_delete(client, finish):
    def offers():
        return re.findall(r"/delete\?kind=(\w+)", client.get("/designs/best-binary-576").text)

    assert offers() == []
    finish(client.post("/api/v1/matrices", json={"design": "best-binary-576", "length": 144}))
    assert offers() == ["design", "matrix"]
    finish(client.post("/api/v1/simulations", json={"design": "best-binary-576", "at": 1.23, "max_frames": 2}))
    assert offers() == ["design", "matrix", "point"]


def test_a_queued_simulation_keeps_the_matrix_that_it_will_run(client, store, design, finish):
    used, other = (parity_check_matrix(design, length=length, db=store).digest for length in (64, 96))
    queued = client.post("/api/v1/simulations", json={"design": design, "length": 64, "at": 7, "max_frames": 2})
    assert [client.delete(f"/api/v1/matrices/{id}?yes=true").status_code for id in (used, other)] == [409, 200]
    assert finish(queued)["result"]["matrix"] == used
