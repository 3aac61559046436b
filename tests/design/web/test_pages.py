import re
from html import unescape

import pytest

from design.jobs.requests import EvaluationRequest
from design.workflows.designs import database
from design.workflows.designs.evaluate import add
from design.workflows.matrices.simulate import simulate
from design.workflows.study.settle.settings import StudySettings
from results_db.store import memory_store

PAGE = {"Accept": "text/html"}
MARKUP = '"><script>alert(1)</script>'


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/?catalogue=false", 200, "No designs here yet"),
        ("/studies", 200, "No studies yet"),
        ("/jobs", 200, "Nothing is queued"),
        ("/compare", 200, "Nothing to compare"),
        ("/docs", 200, "/api/v1/simulations"),
        ("/?p=6", 422, "p must be a prime"),
        ("/?max_gap=wide", 422, "max_gap must be a finite number"),
        ("/?sort=colour", 422, "sort must be one of"),
        ("/designs/nothing", 404, "No design has the id or name"),
        ("/study?name=nothing", 404, "No study has the name"),
        ("/nothing", 404, "Nothing is at this address"),
    ],
)
def test_empty_and_mistaken_pages_explain_themselves(client, path, status, words):
    reply = client.get(path, headers=PAGE)
    assert (reply.status_code, words in reply.text) == (status, True)
    assert not re.search(r"""(src|href)=["']?(https?:)?//""", reply.text)


def test_the_table_sorts_and_filters(client, store):
    ids = [add([[degree, 2]], p=7, channel="gaussian", db=store, jobs=1).id for degree in (3, 4, 6)]

    def rows(query):
        return re.findall(r'name="design" value="(\w+)"', client.get(f"/?catalogue=false&{query}").text)

    assert rows("sort=gap&p=&family=") == [each["id"] for each in client.get("/api/v1/designs").json()]
    assert rows("sort=-gap") == rows("sort=gap")[::-1]
    assert sorted(rows("limit=2") + rows("limit=2&offset=2")) == sorted(ids)
    assert "No design matches" in client.get("/?p=5&catalogue=false").text


def test_a_new_install_opens_on_the_catalogue(client, finish, monkeypatch):
    shipped = memory_store()
    design = add("4 2", p=7, channel="gaussian", name="shipped", tags=["paper"], db=shipped, jobs=1).id
    simulate(design, 6, length=60, max_frames=10, db=shipped, jobs=1)
    monkeypatch.setattr(database, "catalogue_store", lambda: shipped)
    assert ">shipped</a>" in client.get("/").text
    page = client.get(f"/designs/{design}").text
    assert 'href="/?tag=paper"' in page
    downloads = re.findall(r'href="([^"]*/export[^"]*)"', page)
    assert [client.get(unescape(link)).status_code for link in downloads] == [200] * 7
    assert finish(client.get(f"/api/v1/plots/waterfall?design={design}&format=csv"))["state"] == "finished"
    assert client.get("/api/v1/designs").json() == []
    job = finish(client.post("/api/v1/simulations", json={"design": "shipped", "at": 6, "max_frames": 10}))
    assert job["result"]["points"][0]["frames"] == 20


def test_names_and_notes_stay_text(client, finish, tiny):
    body = {"base": "4 2", "channel": "gaussian", "store": True, "name": MARKUP, "notes": MARKUP, "tags": [MARKUP]}
    job = finish(client.post("/api/v1/evaluations", json=body))
    design = job["result"]["id"]
    study = client.post("/api/v1/studies", json=tiny | {"name": MARKUP, "start": design, "checks": 1}).json()
    paths = ["/", "/studies", "/jobs", f"/designs/{design}", f"/compare?design={design}"]
    paths += [f"/jobs/{job['id']}", f"/jobs/{study['id']}"]
    paths += [f"{path}={MARKUP}" for path in ("/study?name", "/?p", "/login?next", "/studies/new?start", "/?study")]
    for path in paths:
        text = client.get(path, headers=PAGE).text
        assert ("&lt;script&gt;alert" in text, "<script>alert" in text) == (True, False), path


def test_a_design_that_never_decodes_has_its_pages(client, finish):
    job = finish(client.post("/api/v1/evaluations", json={"base": "1 1", "channel": "qsc", "store": True}))
    design = job["result"]["id"]
    for path in (f"/designs/{design}", f"/jobs/{job['id']}", "/"):
        assert "never" in client.get(path).text
    assert client.get(f"/compare?design={design}").status_code == 200


@pytest.mark.parametrize(("path", "model"), [("/studies/new", StudySettings), ("/evaluate", EvaluationRequest)])
def test_a_form_has_only_fields_that_the_api_knows(client, path, model):
    names = set(re.findall(r'<(?:input|select|textarea)[^>]* name="(\w+)"', client.get(path).text))
    assert {"p", "channel"} < names <= set(model.model_json_schema()["properties"])
