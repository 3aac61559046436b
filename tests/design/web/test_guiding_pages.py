"""The pages that lead from a question to a code: the comparison, a running study, and a recommendation."""

import html
import re

import pytest

from design.runtime.progress import Progress
from design.workflows.designs.evaluate import add
from design.workflows.matrices.export import export
from design.workflows.matrices.simulate import simulate
from design.workflows.study.optimize import optimize

pytestmark = pytest.mark.slow


def test_the_comparison_takes_the_commonest_length_and_offers_the_rest(client, store):
    names = ["low-floor-p7-r12", "paper-ra-p7-r12", "paper-ira-p7-r12"]
    for name, length in zip(names[1:], (198, 200), strict=True):
        simulate(name, 7, length=length, max_frames=2, db=store)
    page = client.get("/compare", params={"design": names}).text
    assert "Frame error rates at length 198" in page
    assert re.findall(r">([\w-]+)</a> has not been simulated", page) == names[:1]
    assert page.index("/plots/waterfall") < page.index("Threshold</th>")
    assert client.get("/compare", params={"design": names, "length": 4800}).text.count("Simulate it") == 2


def posted_by(page, button):
    """The hidden fields of the form that has this button."""
    form = re.search(rf"<form(?:(?!<form).)*?<button>{button}</button>", page, re.DOTALL)[0]
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form))


def test_the_comparison_follows_a_length_that_rounds_and_a_run_that_is_stopped(client, store, finish):
    design = add("1 1 1 1 0 2 1 1; 1 1 0 2 1 1 1 1; 1 0 2 0 1 0 1 1; 0 1 0 0 1 0 0 0", channel="qsc", db=store).id

    def page():
        return client.get("/compare", params={"design": design, "length": 28}).text

    finish(client.post("/api/v1/simulations", json=posted_by(page(), "Simulate it") | {"at": 0.1, "max_frames": 4}))
    assert store.matrices.of_design(design)[0].length == 32
    assert ("/plots/waterfall" in page(), "Simulate it" in page()) == (True, False)
    job = client.post("/api/v1/simulations", json={"design": design, "length": 28}).json()["id"]
    client.post(f"/api/v1/jobs/{job}/cancel")
    assert all(words in page() for words in ("only partly simulated", "Resume"))
    assert posted_by(page(), "Simulate it") == {"design": design, "matrix": store.matrices.of_design(design)[0].id}


def test_simulate_offers_the_matrix_that_was_just_lifted(client, design, finish):
    for construction in ("qc", "peg", "qc"):
        lifted = finish(
            client.post("/api/v1/matrices", json={"design": design, "length": 70, "construction": construction})
        )
        chosen = re.search(r'<option value="(\w{16})" selected', client.get(f"/designs/{design}").text)[1]
        assert chosen == lifted["result"]["matrix"]


def test_a_design_for_one_length_leads_with_what_it_reaches_there(client):
    page = client.get("/designs/length-1000-p7-r12").text
    assert re.search(r"1e-4 at 28\.\d\d\sdB <span class=\"axis\">SNR", page).start() < page.index("Threshold</dt>")


def test_a_running_study_shows_its_leader_and_can_go_on(client, store, tiny, finish):
    pages = []

    class Watching(Progress):
        def step(self, stage, done=0, total=None, detail=""):
            if stage == "certifying":
                pages.append(client.get("/study?name=s").text)
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize(**tiny | {"trials": 2, "validate": False}, name="s", db=store, progress=Watching())
    assert re.search(r"1e-4 at about \d\.\d\d\sdB", pages[0])
    assert "2 of 2 trials" in pages[0]
    assert "/plots/study" in pages[0]
    assert "Resume" in client.get("/studies").text
    assert finish(client.post("/api/v1/studies", json={"name": "s", "trials": "3"}))["result"]["trials"] == 3
    page = client.get("/study?name=s").text
    assert "Run more trials" in page
    assert "The leader so far" not in page


def test_a_recommendation_leads_to_the_study_that_it_suggests(client, finish):
    job = finish(client.post("/api/v1/recommendations", json={"at": "4 dB", "p": "2", "h": "1, 1"}))
    study = job["result"]["study"]
    address = re.search(r'href="(/studies/new\?[^"]+)"', client.get(f"/jobs/{job['id']}").text)[1]
    form = client.get(html.unescape(address)).text
    assert f'name="rate" value="{study["rate"]}"' in form
    assert 'name="h" value="1.0, 1.0"' in form
    assert 'value="gap" checked' in form


@pytest.mark.parametrize("question", [{"at": 24, "length": 60}, {"at": 19.5, "length": 1000, "h": "1, 0.75, -1.4"}])
def test_a_recommendation_opens_on_the_channel_asked_about_with_its_matrix(client, store, finish, question):
    job = finish(client.post("/api/v1/recommendations", json={"p": 3, "target_fer": 0.1, "backhaul": 0.8, **question}))
    choice, page = job["result"]["best"], html.unescape(client.get(f"/jobs/{job['id']}").text)
    opened = client.get("/api/v1" + re.search(r'href="([^"]+)">Open the design', page)[1]).json()
    assert (opened["channel"], opened["threshold"]) == (choice["design"]["channel"], choice["design"]["threshold"])
    downloaded = client.get(re.search(r'href="([^"]+)">Download the matrix', page)[1]).content
    lifting = {"length": choice["length"], "matrix": choice["matrix"]}
    assert downloaded == export(choice["design"]["id"], **lifting, db=store).data


def test_the_pages_say_how_text_was_read_and_what_a_download_needs(client, finish):
    body = {"base": "3,6", "table": "input,y0,y1\n1,20,80\n0,90,10"}
    page = client.get(f"/jobs/{client.post('/api/v1/evaluations', json=body).json()['id']}").text
    assert all(words in page for words in ("(3,6) in parentheses", "labels the inputs"))
    client.post("/api/v1/studies", json={"name": "s", "start": "6,3", "channel": "qsc", "family": "protograph"})
    assert "(3,6) in parentheses" in client.get("/study?name=s").text
    assert "-N 576" in client.get("/api/v1/designs/best-binary-576/export?format=qc").headers["x-notes"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "at"),
        ({"at": 25, "channel": "gaussian"}, "channel"),
        ({"at": 25, "target_fer": 1e-3}, "target_fer"),
        ({"at": 25, "adc_bits": 0}, "adc_bits"),
        ({"at": 25, "backhaul": -1}, "backhaul"),
        ({"at": 25, "p": "4"}, "p"),
    ],
)
def test_a_bad_question_is_refused_before_it_is_queued(client, body, field):
    reply = client.post("/api/v1/recommendations", json=body)
    assert (reply.status_code, reply.json()["field"]) == (422, field)
