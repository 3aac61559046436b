import pytest

API = "/api/v1"


@pytest.mark.slow
def test_a_design_over_a_larger_field_is_listed_simulated_and_exported(client, finish):
    asked = {"base": "2 2", "p": 2, "q": 4, "channel": "erasure", "method": "de", "precision": 0.05, "store": True}
    design = finish(client.post(f"{API}/evaluations", json=asked))["result"]["id"]
    assert [design in client.get(f"{API}/designs?q={q}").text for q in (4, 2)] == [True, False]
    assert "GF(4)" in client.get(f"/designs/{design}").text
    asked = {"design": design, "length": 48, "at": [0.3], "max_frames": 50}
    assert finish(client.post(f"{API}/simulations", json=asked))["result"]["sent"] == 48
    files = (client.get(f"{API}/designs/{design}/export?length=48&image={image}") for image in ("false", "true"))
    assert [each.text.splitlines()[0] for each in files] == ["24 12 4", "48 24"]


@pytest.mark.parametrize(("route", "body"), [("evaluations", {"base": "2 2"}), ("studies", {})])
def test_a_field_that_is_no_power_of_p_is_refused_at_once(client, route, body):
    reply = client.post(f"{API}/{route}", json=body | {"p": 7, "q": 64})
    assert reply.status_code == 422 and "q must be a power of p" in reply.json()["detail"]
