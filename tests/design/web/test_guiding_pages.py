"""The pages that lead from a question to a code: the comparison, a running study, and a recommendation."""

import html
import re

import pytest

from design.workflows.matrices.simulate import simulate
from design.workflows.progress import Progress
from design.workflows.study.optimize import optimize


def test_the_comparison_takes_the_commonest_length_and_offers_the_rest(client, store):
    names = ["low-floor-p7-r12", "paper-ra-p7-r12", "paper-ira-p7-r12"]
    for name, length in zip(names[1:], (198, 200), strict=True):
        simulate(name, 7, length=length, max_frames=2, db=store)
    page = client.get("/compare", params={"design": names}).text
    assert "Frame error rates at length 198" in page
    assert re.findall(r">([\w-]+)</a> has not been simulated", page) == names[:1]
    assert page.index("/plots/waterfall") < page.index("Threshold</th>")
    assert client.get("/compare", params={"design": names, "length": 4800}).text.count("Simulate it") == 2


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
