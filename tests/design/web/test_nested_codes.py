import pytest

API = "/api/v1"


def test_a_simulation_measures_and_draws_a_throughput(client, finish, design):
    asked = {"design": design, "at": "8,12", "max_frames": 40}
    assert client.post(f"{API}/simulations", json=asked | {"incremental": True}).json()["field"] == "lengths"
    job = finish(client.post(f"{API}/simulations", json=asked | {"lengths": "60,96"}))
    noisy, quiet = job["result"]["points"]
    assert noisy["throughput"] < quiet["throughput"] and noisy["mean_length"] > quiet["mean_length"]
    assert f"{quiet['throughput']:.4f}" in client.get(f"/jobs/{job['id']}").text
    assert f"plots/throughput?job={job['id']}" in client.get(f"/designs/{design}").text
    address = f"{API}/plots/throughput?job={job['id']}&format=csv"
    finish(client.get(address))
    assert str(quiet["throughput"]) in client.get(address).text


@pytest.mark.slow
def test_the_pages_show_every_member_and_give_any_length(client, finish, tiny):
    settings = tiny | {"name": "n", "length": None, "k": 48, "lengths": "60,96", "target_fer": 0.05}
    result = finish(client.post(f"{API}/studies", json=settings))["result"]
    page = client.get("/study?name=n").text
    assert all(
        f"Length {each['length']}, {each['distance']:.2f} dB" in page for each in result["validation"]["members"]
    )
    assert "mother of the lengths 60, 96" in client.get("/designs/n").text
    between = finish(client.post(f"{API}/matrices", json={"design": "n", "length": 77}))["result"]
    assert (between["report"]["k"], between["length"]) == (48, 77)
    assert client.get(f"{API}/designs/n/export?length=77").text.startswith("77 29 7")
