from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import design
from design.web.app import service
from tests.released import surface

RELEASED = {line for path in Path(__file__).parent.glob("*.txt") for line in path.read_text().splitlines()}


@pytest.mark.parametrize("part", surface.PARTS)
def test_all_that_was_released_is_still_there(part):
    promised = {line for line in RELEASED if line.startswith(f"{part}: ")}
    assert len(promised) > 50
    assert sorted(promised - surface.facts(part)) == []


def test_released_keywords_that_no_signature_shows():
    evaluating = {"p": 7, "channel": "gaussian", "puncture": [], "method": "exit", "precision": None}
    evaluating |= {"iterations": None, "seed": 0, "jobs": 1, "scheduler": None, "progress": design.Progress()}
    stored = design.add("4 2", tags=["t"], **evaluating)
    assert design.merge("10111100/01110110/11010011/00121001", ["2/3"], **evaluating)[1].pattern == (5, 7)
    filters = {"p": 7, "rate": "1/2", "family": "ra", "checks": 1, "tags": "t", "channel": "gaussian", "study": None}
    filters |= {"method": "exit", "max_gap": 9, "max_gap_bits": 1, "max_checks": 1, "max_fer": None, "pareto": True}
    assert [each.id for each in design.list_designs(**filters, sort="-cost", limit=1, offset=0)] == [stored.id]


def test_released_pages():
    pages = "/ /designs /designs/low-floor-p7-r12 /compare /evaluate /studies /studies/new /jobs /login /docs"
    with service("served.db", workers=False) as app, TestClient(app, base_url="http://localhost") as client:
        job = client.post("/api/v1/studies", json={"name": "s"}).json()["id"]
        for page in (*pages.split(), "/openapi.json", "/study?name=s", f"/jobs/{job}"):
            assert client.get(page).status_code == 200, page
