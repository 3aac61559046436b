import base64
import io
import zipfile

import pytest

import design
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from design.formats.reading import parse_code
from tests.known import protograph

JUDGING = {"channel": "erasure", "target_fer": 0.02, "effort": 0.05}


@pytest.fixture
def upload():
    data = design.export(lift(protograph("32"), 2, Size(96, 48), "random"), format="alist").data
    return {"name": "<b>mine</b>", "content": base64.b64encode(data).decode()}


def test_an_uploaded_rival_joins_a_studys_page_table_and_plot(client, finish, upload):
    job = finish(client.post("/api/v1/studies", json={"name": "s", "rival": [upload], "trials": 2, **JUDGING}))
    assert [each["name"] for each in job["result"]["validation"]["comparison"]["rivals"]] == [upload["name"]]
    for page in ("/study?name=s", f"/jobs/{job['id']}"):
        text = client.get(page).raise_for_status().text
        assert "&lt;b&gt;mine" in text and "<b>mine" not in text
    assert upload["name"] in client.get("/api/v1/comparisons/table?study=s").text
    assert finish(client.get("/api/v1/plots/comparison?study=s&format=csv"))["state"] == "finished"


def test_codes_are_compared_and_improved(client, finish, upload):
    job = finish(client.post("/api/v1/comparisons", json={"codes": [upload, "3 3"], "labels": ["a", "b"], **JUDGING}))
    assert job["result"]["rivals"][0]["name"] == "b" and "Efficiency" in client.get(f"/jobs/{job['id']}").text
    assert "tabular" in client.get(f"/api/v1/comparisons/table?job={job['id']}&format=latex").text
    assert finish(client.get(f"/api/v1/plots/comparison?job={job['id']}&format=csv"))["state"] == "finished"
    assert client.get(f"/api/v1/improvements/{job['id']}/export").status_code == 404
    job = finish(client.post("/api/v1/improvements", json={"code": upload, **JUDGING}))
    assert "Download the matrix" in client.get(f"/jobs/{job['id']}").text
    assert (
        parse_code(client.get(f"/api/v1/improvements/{job['id']}/export").content).matrix.digest
        == job["result"]["matrix"]
    )
    assert all(client.get(page).status_code == 200 for page in ("/jobs", "/codes"))


def test_vectors_come_as_one_archive(client, finish, upload):
    job = finish(client.post("/api/v1/vectors", json={"code": upload, "channel": "awgn", "frames": 4}))
    assert "6-bit messages" in client.get(f"/jobs/{job['id']}").text
    with zipfile.ZipFile(io.BytesIO(client.get(f"/api/v1/vectors/{job['id']}/archive").content)) as archive:
        assert len(archive.read("inputs.hex").split()) == 4 * 96
    assert client.post("/api/v1/vectors", json={"code": "best-binary-8192", "frames": 1000}).json()["field"] == "frames"


def test_a_simulation_takes_another_decoder(client, finish):
    asked = {"design": "best-binary-576", "at": 1, "max_frames": 40, "iterations": 5, "message_bits": "5"}
    assert "5-bit messages" in finish(client.post("/api/v1/simulations", json=asked))["result"]["decoder"]
    assert client.post("/api/v1/simulations", json=asked | {"sum_bits": 3}).json()["field"] == "sum_bits"


@pytest.mark.parametrize(
    ("route", "field"), [("studies", "rival"), ("comparisons", "codes"), ("improvements", "code"), ("vectors", "code")]
)
def test_a_request_opens_no_file(client, route, field):
    design.export(lift(protograph("33"), 2, 96), "private.alist")
    for code in ("private.alist", {"source": "private.alist"}):
        reply = client.post(f"/api/v1/{route}", json={field: code if field == "code" else [code]})
        assert (reply.status_code, reply.json()["field"]) == (422, field) and "opens no files" in reply.text
