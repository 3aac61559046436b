"""Every page, for every registered channel and every state of a study."""

import html
import re
from dataclasses import MISSING

import pytest

from design.channels.axes import parameter_name, switched_axes
from design.channels.kinds.fading import Draws
from design.channels.registry import KINDS, make_channel
from design.runtime.progress import Progress
from design.web.pages import comparison, designs, site, studies
from design.workflows.designs.deletion import delete
from design.workflows.study.optimize import optimize
from search_spaces.errors import ZpdesignError

SAMPLES = {float: 0.3, tuple[float, ...]: [0.9, 0.1], tuple[tuple[float, ...], ...]: [[0.8, 0.2], [0.1, 0.9]]}
SAMPLES |= {Draws: [["1+0.5j", 0.2], [0.5, "1j"], [0.1, 0.3]]}
"""A value for each type of option that a channel demands."""
STUDY = {"name": "s", "p": 2, "checks": 1, "trials": 1, "effort": 0.001, "finalists": 1, "precision": 0.05}
STUDY |= {"objective": "gap", "length": 32, "target_fer": 0.3}
SLOW = ("qcof", "gaussian", "wyner", "awgn", "awgn-ebn0", "pmf", "table", "fading")
"""Each takes ten seconds for its EXIT tables."""
COMMAND_LINE = re.compile(r"(?<![\w-])--[a-z]|Authorization|Bearer")
ROUTES = [route for pages in (comparison, designs, site, studies) for route in pages.router.routes]


def channels():
    for kind, channel in KINDS.items():
        types = channel.option_types()
        options = {each.name: SAMPLES[types[each.name]] for each in channel.options() if each.default is MISSING}
        for switches in ({}, *({switch: True} for switch in switched_axes(kind))):
            name = "-".join([kind, *switches])
            yield pytest.param(
                make_channel(kind, **options, **switches), id=name, marks=[pytest.mark.slow] * (name in SLOW)
            )


class Visitor:
    def __init__(self, client):
        self.client, self.paths = client, set()

    def __call__(self, address):
        """The page's text, without its markup."""
        reply = self.client.get(address, headers={"Accept": "text/html"})
        text = html.unescape(" ".join(re.sub(r"<[^>]*>", " ", reply.text).split()))
        assert (reply.status_code, COMMAND_LINE.findall(text), ">None<" in reply.text) == (200, [], False), address
        self.paths.add(address.partition("?")[0])
        return text

    def study(self):
        jobs = [f"/jobs/{job['id']}" for job in self.client.get("/api/v1/jobs").json()]
        for address in ("/studies", "/jobs", *jobs):
            self(address)
        return self("/study?name=s")


class Stopping(Progress):
    def __init__(self, visit, error):
        self.visit, self.error, self.page = visit, error, None

    def step(self, stage, done=0, total=None, detail=""):
        if stage == "certifying":
            self.page = self.visit.study()
            raise self.error


@pytest.mark.parametrize("channel", list(channels()))
def test_every_page_opens(client, store, finish, channel):
    visit, name = Visitor(client), parameter_name(channel.spec())
    settings = STUDY | channel.settings() | ({"objective": "length"} if channel.fades else {})

    job = client.post("/api/v1/studies", json=settings).raise_for_status().json()["id"]
    assert "queued" in visit.study()
    client.post(f"/api/v1/jobs/{job}/cancel")
    assert "cancelled" in visit.study()
    assert "Study 's'" in visit("/delete?kind=study&reference=s")
    assert client.delete("/api/v1/studies/s?yes=true").status_code == 200
    assert "No studies yet" in visit("/studies")

    for state, error in (("interrupted", KeyboardInterrupt()), ("failed", ZpdesignError("no"))):
        with pytest.raises(type(error)):
            optimize(**settings, db=store, jobs=1, progress=(progress := Stopping(visit, error)))
        assert all(words in progress.page for words in ("running", "The leader so far", name))
        assert all(words in visit.study() for words in (state, "Resume", "Run more trials", "Change the settings"))

    result = finish(client.post("/api/v1/studies", json={"name": "s"}))["result"]
    assert all(words in visit.study() for words in ("The winner, of rate 1/2", f"{name[1:]} needed"))
    ids = [result["best"]["id"], *(rival["id"] for rival in result["paper"].values())]
    matrix, at = result["validation"]["matrix"], result["validation"]["points"][0]["at"]
    finish(client.post("/api/v1/simulations", json={"design": ids[0], "at": at, "max_frames": 2}))
    finish(client.post("/api/v1/matrices", json={"design": ids[0], "length": 48}))
    finish(client.post("/api/v1/evaluations", json={"base": "3 2", "store": channel.fades, **channel.settings()}))
    compared = "&".join(f"design={id}" for id in ids)
    for address in (
        "/?catalogue=false",
        "/designs?length=32",
        f"/compare?{compared}",
        *(f"/designs/{id}" for id in ids),
    ):
        assert name in visit(address)
    assert finish(client.get(f"/api/v1/plots/waterfall?{compared}&format=csv"))["state"] == "finished"
    visit(f"/delete?kind=point&reference={matrix}&at={at}")

    job = client.post("/api/v1/studies", json={"name": "s", "trials": 2}).json()["id"]
    client.post(f"/api/v1/jobs/{job}/cancel")
    assert "To reach a frame error rate" in visit.study()
    delete(ids[0], kind="design", yes=True, db=store)
    assert "The winner was deleted" in visit.study()

    for address in ("/studies/new", "/evaluate", "/channel", "/codes", "/recommend", "/login", "/docs"):
        visit(address)
    pages = [route for route in ROUTES if "GET" in route.methods]
    assert [route.path for route in pages if not any(map(route.path_regex.match, visit.paths))] == []
