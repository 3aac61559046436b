import re
import socket

import pytest

from design.web.access import Access
from design.web.guard import MAX_BODY, MAX_UPLOAD

TOKEN = "correct-horse-battery"
JOBS, STUDIES, PAGE = "/api/v1/jobs", "/api/v1/studies", {"Accept": "text/html"}


def test_host_names(client, connect):
    for host in ("localhost:8000", "127.0.0.1", "[::1]:80"):
        assert client.get(JOBS, headers={"Host": host}).status_code == 200
    for host in ("other.example", "localhost.other.example", "localhost@other.example", "192.0.2.1", ""):
        assert client.get(JOBS, headers={"Host": host}).status_code == 400
    shared = connect(access=Access.of("0.0.0.0", TOKEN, ["Codes.example"]))
    for host, status in (("codes.example:8000", 200), ("other.example", 400)):
        assert shared.get(JOBS, headers={"Host": host, "Authorization": f"Bearer {TOKEN}"}).status_code == status


def test_another_site_may_only_link_to_a_page(client, tiny):
    forged = [{"Origin": origin} for origin in ("http://other.example", "null", "http://localhost:81")]
    for headers in forged + [{"Sec-Fetch-Site": site} for site in ("cross-site", "same-site")]:
        assert client.post(STUDIES, json=tiny, headers=headers).status_code == 403
        assert client.get("/", headers=headers).status_code == 403
    assert client.post(STUDIES, content="{}", headers={"Content-Type": "text/plain"}).status_code == 422
    assert client.get(JOBS).json() == []
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert [client.get(path, headers=link).status_code for path in ("/", JOBS)] == [200, 403]
    own = {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}
    assert client.post(STUDIES, json=tiny, headers=own).status_code == 202


def test_sizes_are_bounded(client):
    for route, most in ((STUDIES, MAX_UPLOAD), ("/api/v1/evaluations", MAX_BODY)):
        assert client.post(route, content=(b" " * 1024 for _ in range(most // 1024 + 1))).status_code == 413
    assert client.get(f"{JOBS}?x={'x' * 9000}").status_code == 414


@pytest.mark.parametrize(
    "body",
    [b"[" * 50_000, b"\xff", b'{"name": "\\ud800"}', b'{"\\ud800": 1}', b'{"effort": NaN}', b'{"start": [null]}'],
)
def test_malformed_bodies_are_refused(client, body):
    reply = client.post(STUDIES, content=body, headers={"Content-Type": "application/json"})
    assert reply.status_code in (400, 422)
    assert reply.json()["detail"]


def test_the_token_guards_all_but_the_login(connect):
    client = connect(access=Access.of("0.0.0.0", TOKEN))
    for path in (JOBS, "/", "/openapi.json"):
        assert client.get(path, headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Cookie": "zpdesign=wrong"}):
            assert client.get(path, headers=headers).status_code == 401
    assert client.get("/static/../api/v1/jobs").status_code == 401
    assert client.get("/static/%2e%2e/app.py").status_code == 404

    assert client.get("/jobs?a=1", headers=PAGE).headers["location"] == "/login?next=%2Fjobs%3Fa%3D1"
    assert client.post("/login", data={"token": "wröng"}).status_code == 401
    for asked, reached in (("/jobs?a=1", "/jobs?a=1"), ("//other.example", "/"), ("/\\other.example", "/")):
        reply = client.post("/login", data={"token": TOKEN, "next": asked})
        assert reply.headers["location"] == reached
    assert "HttpOnly" in reply.headers["set-cookie"]
    assert TOKEN not in reply.headers["set-cookie"]
    assert client.get(JOBS).status_code == 200


def test_every_answer_has_a_policy(client):
    for reply in (client.get("/"), client.get("/nothing"), client.get("/", headers={"Host": "other.example"})):
        assert reply.headers["content-security-policy"].startswith("default-src 'none'")
        assert reply.headers["x-content-type-options"] == "nosniff"


def test_serve_refuses_bad_options_before_it_listens(zpdesign, monkeypatch, tmp_path):
    monkeypatch.delenv("ZPDESIGN_TOKEN", raising=False)
    assert "token must be given" in zpdesign.refuses("serve", "--host", "0.0.0.0")
    assert "token must be given" in zpdesign.refuses("serve", "--allow-host", "codes.example")
    assert "token must be 1 to" in zpdesign.refuses("serve", "--token", "")
    assert "root-path must" in zpdesign.refuses("serve", "--root-path", "/api")
    assert "port must be" in zpdesign.refuses("serve", "--port", 70_000)
    assert "jobs must be" in zpdesign.refuses("serve", "--port", 0, "--jobs", 0)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "must be free" in zpdesign.refuses("serve", "--port", taken.getsockname()[1])
    assert not list(tmp_path.iterdir())


def test_a_proxy_may_drop_the_port_or_replace_the_host(connect):
    client = connect(access=Access.of("127.0.0.1", TOKEN, ["codes.example"]))

    def log_in(**headers):
        return client.post("/login", data={"token": TOKEN}, headers={"Origin": "https://codes.example:8443", **headers})

    assert log_in(Host="codes.example").status_code == 303
    assert log_in(Host="127.0.0.1:8000", **{"Sec-Fetch-Site": "same-origin"}).status_code == 303
    assert log_in(Host="codes.example", **{"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert log_in(Host="codes.example:443").status_code == 403
    assert log_in(Host="codes.example", Origin="https://other.example:8443").status_code == 403


@pytest.mark.parametrize("passed_on", ["/lab/codes", ""])
def test_every_address_lies_under_the_root(connect, tiny, passed_on):
    client = connect(access=Access.of("127.0.0.1", TOKEN, root="lab/codes/"))
    assert client.get(f"{passed_on}/jobs", headers=PAGE).headers["location"] == "/lab/codes/login?next=%2Fjobs"
    reply = client.post(f"{passed_on}/login", data={"token": TOKEN, "next": "/jobs"})
    assert (reply.headers["location"], "Path=/lab/codes" in reply.headers["set-cookie"]) == ("/lab/codes/jobs", True)
    client.headers["Authorization"] = f"Bearer {TOKEN}"
    assert client.post(passed_on + STUDIES, json=tiny | {"name": "s"}).headers["location"].startswith("/lab/codes/api/")
    assert (
        client.get(f"{passed_on}/api/v1/designs?catalogue=true&limit=1").headers["link"].startswith("</lab/codes/api")
    )
    pages = "/ /designs/low-floor-p7-r12 /compare?design=a11d /evaluate /studies /studies/new /study?name=s /jobs /docs"
    for page in pages.split():
        addresses = re.findall(r'(?:href|src|action|data-post)="([^"#]+)', client.get(passed_on + page).text)
        assert len(addresses) > 10
        assert [address for address in addresses if not address.startswith("/lab/codes/")] == []
