import re
from pathlib import Path
from typing import get_args
from urllib.parse import quote

import pytest

from design.formats.writing import EXTENSIONS
from design.web.api.designs import Format
from design.workflows.designs.evaluate import add
from results_db.errors import StoreError

API = "/api/v1"


def test_a_study_from_launch_to_download(client, finish, tiny, zpdesign):
    name = "a/../b <é> 符"
    reply = client.post(f"{API}/studies", json=tiny | {"name": name, "checks": 2, "target_fer": 0.05})
    path = reply.headers["location"]
    assert client.post(f"{path}/cancel").json()["state"] == "cancelled"
    job = finish(client.post(f"{path}/resume"))
    assert (job["state"], job["result"]["trials"]) == ("finished", 4)
    assert client.post(f"{path}/cancel").status_code == 409

    best = job["result"]["best"]["id"]
    for route, verb in (("studies", ["studies"]), ("designs", ["list"]), (f"designs/{best}", ["show", best])):
        assert client.get(f"{API}/{route}").json() == zpdesign.json(*verb, "--db", "served.db")
    assert client.get(f"{API}/studies/{quote(name, safe='')}").json()["best"]["id"] == best
    file = client.get(f"{API}/designs/{best}/export")
    assert file.text == zpdesign("export", best, "--db", "served.db")
    assert re.fullmatch(
        f'attachment; filename="{best}-n400-peg-[0-9a-f]{{6}}.alist"', file.headers["content-disposition"]
    )

    plot = {"name": name, "format": "csv"}
    finish(client.get(f"{API}/plots/study", params=plot))
    assert client.get(f"{API}/plots/study", params=plot).text.startswith("trial,design,gap_bits")
    page = client.get("/study", params={"name": name}).text
    assert "Open the winner" in page
    assert "a/../b &lt;é&gt; 符" in page

    more = client.post(f"{API}/studies", json={"name": name, "trials": 5})
    assert (more.headers["location"], more.json()["request"]["channel"]) == (path, "gaussian")
    assert client.post(f"{API}/studies", json={"name": name, "p": 5}).json()["field"] == "p"


def test_a_study_is_queued_once(client, store, tiny):
    first, again = (client.post(f"{API}/studies", json=tiny).json() for _ in range(2))
    assert first == again
    assert client.post(f"{API}/studies", json=tiny | {"trials": 9}).status_code == 409
    with store.studies.lock("elsewhere"):
        assert client.post(f"{API}/studies", json=tiny | {"name": "elsewhere"}).status_code == 409


def test_a_full_queue_says_so(connect, tiny):
    client = connect(capacity=1)
    replies = [client.post(f"{API}/studies", json=tiny | {"seed": seed}) for seed in range(2)]
    assert [reply.status_code for reply in replies] == [202, 429]
    assert "retry-after" in replies[1].headers


def test_paging_follows_links_and_keeps_filters(client, store):
    for degree in (3, 4, 5):
        add([[degree, 2]], p=7, channel="gaussian", db=store, jobs=1)
    seen, address = [], f"{API}/designs?limit=2&rate=1/2&p=5,7&sort=-gap"
    while address:
        reply = client.get(address)
        assert reply.headers["x-total-count"] == "3"
        seen, address = seen + reply.json(), reply.links.get("next", {}).get("url")
    assert seen == client.get(f"{API}/designs").json()[::-1]
    assert client.get(f"{API}/designs?p=5").json() == []


def test_a_query_sees_another_programs_write_at_once(client):
    assert client.get(f"{API}/designs").json() == []
    add("4 2", p=7, channel="gaussian", db="served.db", jobs=1)
    assert len(client.get(f"{API}/designs").json()) == 1


def test_a_repeated_query_is_answered_from_memory(client, store, design, monkeypatch):
    first = client.get(f"{API}/designs")
    monkeypatch.setattr(store, "designs", None)
    again = client.get(f"{API}/designs")
    assert (again.content, again.headers) == (first.content, first.headers)


def test_an_evaluation_is_stored_only_if_asked(client, finish, zpdesign):
    body = {"base": "0 0 1 0 2; 1 1 0 1 3; 1 2 0 2 1", "puncture": [5], "channel": "gaussian"}
    expected = zpdesign.json("threshold", body["base"], "--puncture", 5, "--channel", "gaussian", "--jobs", 1)
    assert finish(client.post(f"{API}/evaluations", json=body))["result"] == expected
    assert client.get(f"{API}/designs").json() == []
    finish(client.post(f"{API}/evaluations", json=body | {"store": True, "name": "AR4JA"}))
    assert client.get(f"{API}/designs/AR4JA").json()["punctured"] == [5]


def test_lift_simulate_and_plot(client, finish, design):
    export, waterfall = f"{API}/designs/{design}/export", f"{API}/plots/waterfall?design={design}&format=csv"
    assert "lift one first" in client.get(export).json()["detail"]
    assert client.get(waterfall).status_code == 404
    assert client.get(f"{export}?format=latex").headers["content-disposition"].endswith('.tex"')
    finish(client.post(f"{API}/matrices", json={"design": design, "length": 64, "construction": "qc"}))
    assert client.get(f"{export}?format=zqc&length=64").status_code == 200
    assert client.get(f"{export}?length=128").status_code == 404
    for total in (20, 40):
        body = {"design": design, "at": "6", "max_frames": 20}
        assert finish(client.post(f"{API}/simulations", json=body))["result"]["points"][0]["frames"] == total
        assert finish(client.get(waterfall))["result"] is None
        assert f",{total}," in client.get(waterfall).text
    exit_chart = f"{API}/plots/exit?design={design}&format=png"
    finish(client.get(exit_chart))
    assert client.get(exit_chart).content.startswith(b"\x89PNG")


def test_every_export_format_is_offered():
    assert get_args(Format) == tuple(EXTENSIONS)


@pytest.mark.parametrize(
    ("route", "body", "field", "words"),
    [
        ("studies", {"p": 6}, "p", "from 2 to 256, not 6"),
        ("studies", {"trials": "many"}, "trials", "whole number, such as 4800, 1e4 or 10k, not 'many'"),
        ("studies", {"trials": 10_001}, "trials", "at most 10,000 on this service, not 10001"),
        ("studies", {"p": "2,3,5,7,11,13,17,19,23"}, "p", "at most 8 values"),
        ("studies", {"p": "3,5,7", "max_checks": 64}, None, "at most 128 on this service, not 192"),
        ("studies", {"name": " "}, "name", "visible text"),
        ("studies", {"family": "turbo"}, "family", "not 'turbo'"),
        ("studies", {"db": "other.db"}, "db", "not a field"),
        ("studies", {"jobs": 64}, "jobs", "not a field"),
        ("studies", {"scheduler": "tcp://localhost:1"}, "scheduler", "not a field"),
        ("studies", [1], None, "JSON object"),
        ("evaluations", {}, "base", "must be given"),
        ("evaluations", {"base": [[1, 1], [1]]}, "base", "equally long"),
        ("evaluations", {"base": "4 2", "puncture": [3]}, "puncture", "not 3"),
        ("evaluations", {"base": "4 2", "name": "mine"}, "store", "must be true"),
        ("matrices", {"design": "ra", "length": 10**6}, "length", "100000"),
        ("matrices", {"design": "ra", "length": 2}, "length", "at least 8"),
        ("simulations", {"design": "ra", "at": [99]}, "at", "not 99"),
        ("simulations", {"design": "ra", "at": list(range(33))}, "at", "at most 32"),
    ],
)
def test_bad_input_is_refused_with_its_field(client, store, design, route, body, field, words):
    store.designs.annotate(design, name="ra")
    reply = client.post(f"{API}/{route}", json=body)
    assert (reply.status_code, reply.json()["field"]) == (422, field)
    assert words in reply.json()["detail"]
    assert client.get(f"{API}/jobs").json() == []


@pytest.mark.parametrize(
    ("route", "key"),
    [
        *(("studies", key) for key in ("start", "h", "pmf")),
        *(("evaluations", key) for key in ("base", "h", "pmf")),
        *((route, "design") for route in ("simulations", "matrices")),
    ],
)
def test_a_request_cannot_tell_a_file_from_nothing(client, route, key):
    body = ({"base": "4 2"} if route == "evaluations" else {}) | {key: "code.txt"}
    absent = client.post(f"{API}/{route}", json=body)
    Path("code.txt").write_text("4 2")
    present = client.post(f"{API}/{route}", json=body)
    assert present.status_code in (404, 422)
    assert present.json() == absent.json()


def test_a_file_named_like_a_design_is_not_read(client, finish, design):
    Path(design).write_text("no code")
    assert finish(client.post(f"{API}/evaluations", json={"base": design}))["result"]["id"] == design
    body = {"design": design, "length": 60, "at": 9, "max_frames": 5}
    assert finish(client.post(f"{API}/simulations", json=body))["state"] == "finished"
    assert finish(client.get(f"{API}/plots/exit?design={design}&format=csv"))["state"] == "finished"


@pytest.mark.parametrize("path", [f"{API}/designs", "/"])
def test_a_database_failure_names_no_place(client, store, monkeypatch, path):
    def fail(*_):
        raise StoreError("database /srv/secret.db is damaged")

    monkeypatch.setattr(store.designs, "count", fail)
    reply = client.get(path, headers={"Accept": "text/html"})
    assert reply.status_code == 503
    assert "secret" not in reply.text


def test_values_are_read_as_on_the_command_line(client, finish, design):
    refused = client.post(f"{API}/simulations", json={"design": design, "at": "30-34"})
    assert (refused.status_code, refused.json()["field"], "30:34" in refused.text) == (422, "at", True)
    typed = {"design": design, "at": "7:0.5:8 dB", "length": "0.1k", "max_frames": "1e1", "schedule": "Flooding"}
    result = finish(client.post(f"{API}/simulations", json=typed))["result"]
    assert (result["n"], [(each["at"], each["frames"]) for each in result["points"]]) == (
        100,
        [(7, 10), (7.5, 10), (8, 10)],
    )
    assert client.get(f"{API}/designs/{design}/export?format=CSV&matrix={result['matrix']}").text.count("\n") == 50
    assert len(client.get(f"{API}/designs?channel=GAUSSIAN&max_gap=9dB&p=3-7").json()) == 1
    job = finish(client.post(f"{API}/evaluations", json={"base": "(3,6)", "channel": "BSC"}))
    assert job["result"]["threshold"] == pytest.approx(0.084, abs=0.001)
    assert "regular ensemble" in job["progress"]["notes"][0]
    shifts = {"base": "1 2 4 8 16; 5 10 20 9 18; 25 19 7 14 28", "channel": "bsc"}
    assert "`as` shifts" in client.post(f"{API}/evaluations", json=shifts).json()["detail"]
    assert client.post(f"{API}/evaluations", json=shifts | {"as": "shifts"}).json()["request"]["base"] == [[1] * 5] * 3


def test_a_colleagues_name_and_notes_survive_an_evaluation(client, finish):
    for name, notes in (("alice", "thesis"), ("bob", "test")):
        finish(client.post(f"{API}/evaluations", json={"base": "3 2", "store": True, "name": name, "notes": notes}))
    shown = client.get(f"{API}/designs/bob").json()
    assert (shown["name"], shown["notes"]) == ("alice", "thesis\n\ntest")
    for name in ("bob", "low-floor-p7-r12"):
        refused = client.post(f"{API}/evaluations", json={"base": "3 3", "store": True, "name": name})
        assert (refused.status_code, refused.json()["field"]) == (422, "name")


def test_deleting_asks_first(client, finish, design, tiny):
    request = {"design": design, "at": [7, 8], "length": 100, "max_frames": 10}
    job = client.post(f"{API}/simulations", json=request)
    assert "cancel that first" in client.delete(f"{API}/designs/{design}?yes=true").text
    matrix = finish(job)["result"]["matrix"]
    finish(client.post(f"{API}/studies", json=tiny | {"name": "a/b", "validate": False}))
    for route in (f"matrices/{matrix}/points?at=7&", f"matrices/{matrix}?", f"designs/{design}?", "studies/a/b?"):
        asked, plan = (client.delete(f"{API}/{route}{query}") for query in ("", "dry_run=true"))
        assert (asked.status_code, plan.json()["deleted"]) == (409, False)
        assert plan.json()["summary"][0] in asked.json()["detail"]
        assert client.delete(f"{API}/{route}yes=true").json() == plan.json() | {"deleted": True}
        assert client.delete(f"{API}/{route}yes=true").status_code in (404, 422)
    assert client.get(f"{API}/jobs?kind=study").json() == []
