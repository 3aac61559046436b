import pytest

API = "/api/v1"
FADING = {"fading": "rayleigh", "users": 2}


@pytest.mark.slow
def test_a_channels_page_gives_the_outage_and_draws_the_rates(client, finish):
    job = finish(client.post(f"{API}/capacities", json=FADING | {"at": "20", "rate": "1/2"}))
    outage = job["result"]["points"][0]["outage"]
    assert outage == pytest.approx(0.267, abs=0.02) and f"{outage:.4g}" in client.get(f"/jobs/{job['id']}").text
    address = f"{API}/plots/rates?job={job['id']}&p=3&rate=1/2&format=csv"
    finish(client.get(address))
    assert "qcof,3,1/2" in client.get(address).text.replace("'", "")


@pytest.mark.slow
@pytest.mark.parametrize("link", [False, True])
def test_a_design_is_simulated_under_fading(client, finish, design, link):
    asked = FADING | {"design": design, "length": 96, "at": [20], "max_frames": 50, "link": link}
    job = finish(client.post(f"{API}/simulations", json=asked))
    (point,) = job["result"]["points"]
    assert ("noise_counts" in point) == link and f"{point['throughput']:.4f}" in client.get(f"/jobs/{job['id']}").text
    assert f"plots/throughput?job={job['id']}" in client.get(f"/designs/{design}").text


@pytest.mark.parametrize(
    ("route", "body", "words"),
    [
        ("capacities", {"fading": "/etc/hostname", "at": 20}, "rayleigh"),
        ("capacities", {"fading": [[1, 2], [3]], "at": 20}, "equally long"),
        ("evaluations", FADING | {"base": "4 2"}, "threshold"),
        ("studies", FADING, "length"),
    ],
)
def test_what_cannot_run_is_refused_at_once(client, route, body, words):
    reply = client.post(f"{API}/{route}", json=body)
    assert reply.status_code == 422 and words in reply.json()["detail"]


@pytest.mark.slow
def test_the_advice_has_a_page_and_a_matrix(client, finish):
    job = finish(client.post(f"{API}/recommendations", json=FADING | {"at": 22, "p": [3], "length": 120}))
    stored = job["result"]["best"]["stored"]
    assert "A throughput of" in client.get(f"/jobs/{job['id']}").text
    assert "No threshold exists" in client.get(f"/designs/{stored['design']}").text
    assert client.get(f"{API}/designs/{stored['design']}/export?matrix={stored['matrix']}").status_code == 200
