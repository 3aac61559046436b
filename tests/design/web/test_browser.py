import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path

import httpx
import pytest

from design.workflows.matrices.files import read_matrix

pytestmark = pytest.mark.slow

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]
TOKEN = "a-token-for-the-browser"
PLOTS_DRAWN = "images => images.length > 0 && images.every(image => image.naturalWidth > 0)"
OFF_THE_SIDE = (
    "all => all.filter(each => each.getBoundingClientRect().right > innerWidth).map(each => each.textContent)"
)


@pytest.fixture
def page():
    from playwright.sync_api import expect, sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "chromium must be on PATH, or named by $CHROMIUM"
    expect.set_options(timeout=240_000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page()
        page.set_default_timeout(240_000)
        yield page


def test_log_in_launch_watch_open_and_download(start_server, page, tiny):
    from playwright.sync_api import expect

    server, faults, addresses = start_server(token=TOKEN), [], []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: addresses.append(request.url))

    def click(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    page.goto(f"{server.url}/studies/new")
    page.get_by_label("Token").fill(TOKEN)
    click("Log in")

    page.get_by_text("Limits and tuning").click()
    page.select_option("[name=channel]", tiny.pop("channel"))
    for key, value in (tiny | {"name": "<i>first</i> / ü", "p": 6}).items():
        page.fill(f"[name={key}]:enabled", str(value))
    click("Launch the study")
    expect(page.locator(".field:has([name=p]) .error")).to_contain_text("from 2 to 256, not 6")
    page.fill("[name=p]", "7")
    click("Launch the study")

    expect(page.locator("h1")).to_have_text("<i>first</i> / ü")
    click("Cancel")
    expect(page.locator("#progress .state")).to_have_text("cancelled")
    click("Resume")
    expect(page.locator("#progress progress")).to_be_visible()
    click("Open the winner", "link")

    page.wait_for_load_state()
    expect(page.locator("[data-status]")).to_have_count(0)
    assert page.locator(".plot img").evaluate_all(PLOTS_DRAWN)
    with page.expect_download() as started:
        click("alist", "link")
    started.value.save_as("winner.alist")
    assert re.fullmatch(r"\w{12}-n400-peg-\w{6}\.alist", started.value.suggested_filename)
    matrix = read_matrix(Path("winner.alist"))
    assert (matrix.p, matrix.length) == (7, 400)

    page.fill("[name=at]", "9.25")
    page.fill("[name=max_frames]", "37")
    click("Simulate")
    expect(page.locator("#counts tr", has_text="9.25")).to_contain_text("37")

    page.get_by_text("Rename, tag or edit the notes").click()
    page.fill("[name=name]", "renamed")
    click("Save")
    expect(page.locator("h1")).to_have_text("renamed")

    click("Designs", "link")
    click("Decoding cost", "link")
    expect(page.locator("[aria-sort=ascending]")).to_have_text("Decoding cost")
    for row in range(2):
        page.locator("#designs input").nth(row).check()
    click("Compare the ticked")
    expect(page.locator(".comparison .matrix")).to_have_count(2)

    page.set_viewport_size({"width": 1366, "height": 768})
    four = "/compare?design=renamed&design=low-floor-p7-r45&design=large-field-p251-r12&design=best-binary-576"
    page.goto(server.url + four)
    assert page.locator(".flush > .scroll").evaluate("table => table.scrollWidth == table.clientWidth")

    page.set_viewport_size({"width": 360, "height": 700})
    for path in (four, "/", "/designs/renamed", "/studies", "/studies/new", "/jobs", "/recommend"):
        page.goto(server.url + path)
        assert page.locator("html").evaluate("html => html.scrollWidth") == 360
        assert page.locator("button, .button, .file, .act, nav a").evaluate_all(OFF_THE_SIDE) == []
    assert not faults
    assert all(address.startswith(server.url) for address in addresses)


def test_the_form_keeps_its_goal_and_a_slow_plot_appears(start_server, page):
    from playwright.sync_api import expect

    server = start_server("--no-workers")
    page.goto(f"{server.url}/studies/new")
    page.get_by_label("The most bits").check()
    page.fill("[name=at]", "25")
    page.get_by_label("The best code at my length").check()
    with page.expect_request("**/api/v1/studies") as sent:
        page.get_by_role("button", name="Launch the study").click()
    asked = sent.value.post_data_json
    assert (asked["objective"], asked["length"], asked.keys() & {"at", "target_fer"}) == ("length", "1000", set())
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#progress .state")).to_have_text("cancelled")

    page.goto(f"{server.url}/designs/paper-ra-p7-r12")
    expect(page.locator(".plot")).to_have_attribute("data-status", "Drawing…")
    start_server()
    expect(page.locator("[data-status]")).to_have_count(0)
    assert page.locator(".plot img").evaluate_all(PLOTS_DRAWN)
    with page.expect_download() as started:
        page.get_by_role("link", name="PDF").click()
    assert started.value.path().read_bytes().startswith(b"%PDF")


def test_two_people_edit_and_one_resumes_a_study_and_logs_out(start_server, page):
    from playwright.sync_api import expect

    server = start_server(token=TOKEN)

    def click(name):
        page.get_by_role("button", name=name, exact=True).click()

    page.goto(f"{server.url}/designs/paper-ra-p7-r12")
    page.get_by_label("Token").fill(TOKEN)
    click("Log in")
    page.get_by_text("Rename, tag or edit the notes").click()
    server.api.patch("/designs/paper-ra-p7-r12", json={"notes": "theirs"})
    page.fill("[name=notes]", "mine")
    click("Save")
    expect(page.locator(".field:has([name=notes]) .error")).to_contain_text("theirs")
    expect(page.locator("[name=notes]")).to_have_value("mine")
    click("Save")
    expect(page.locator(".notes")).to_have_text("mine")

    page.locator("[data-post$=matrices] [name=length]").fill("70")
    page.select_option("[name=construction]", "qc")
    click("Lift")
    expect(page.locator("[name=matrix] :checked")).to_contain_text("qc")
    page.fill("[name=at]", "9.25")
    click("Simulate")
    expect(page.locator("#counts h3", has_text="qc lifting")).to_be_visible()
    expect(page.locator("#matrices tbody tr")).to_have_count(1)
    expect(page.locator("[data-busy]")).to_have_count(0)
    with page.expect_download():
        page.get_by_role("link", name="alist").click()
    expect(page.locator(".export-notes")).to_contain_text("residues mod 7")

    page.goto(f"{server.url}/evaluate")
    page.fill("[name=base]", "1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28")
    click("Evaluate")
    expect(page.locator(".error")).to_contain_text("“The table holds”")

    quick = {"channel": "qsc", "checks": 1, "trials": 1, "effort": 0.01, "precision": 0.05, "validate": False}
    server.wait(f"/jobs/{server.post('/studies', quick | {'name': 's'})['id']}", lambda job: job["result"])
    page.goto(f"{server.url}/studies/new")
    page.fill("[name=name]", "s")
    page.fill("[name=trials]", "2")
    with page.expect_request("**/api/v1/studies") as sent:
        click("Launch the study")
    assert sent.value.post_data_json == {"name": "s", "trials": "2"}
    expect(page.locator("#outcome")).to_contain_text("among 2 trials")

    page.context.clear_cookies()
    click("Run more trials")
    expect(page.locator(".error")).to_contain_text("logged out")
    page.reload()
    page.get_by_label("Token").fill(TOKEN)
    click("Log in")
    click("Log out")
    page.goto(f"{server.url}/studies")
    expect(page.locator("h1")).to_have_text("Log in")


@pytest.fixture
def proxied(start_server):
    """The address of a service behind nginx's stock settings, on a port of its own and under a path."""
    server = start_server("--root-path", "/codes", token=TOKEN)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    route = f"location /codes/ {{ proxy_pass {server.url.removesuffix('codes')}; proxy_set_header Host $host; }}"
    Path("nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}"
        f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {route} }} }}"
    )
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    with subprocess.Popen([nginx, "-p", Path.cwd(), "-c", "nginx.conf", "-e", "stderr"]) as proxy:
        while proxy.poll() is None and not Path("nginx.pid").exists():
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}/codes"
        proxy.terminate()


def test_behind_a_proxy_evaluate_simulate_and_delete(proxied, page):
    from playwright.sync_api import expect

    old_browser = {"Origin": proxied.removesuffix("/codes")}  # it sends no Sec-Fetch-Site
    assert (
        httpx.post(f"{proxied}/login", data={"token": TOKEN}, headers=old_browser, trust_env=False).status_code == 303
    )
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))

    def click(name, role="button", within="main"):
        page.locator(within).get_by_role(role, name=name, exact=True).first.click()

    page.goto(f"{proxied}/evaluate")
    page.get_by_label("Token").fill(TOKEN)
    click("Log in")
    page.fill("[name=base]", "(3,6)")
    page.fill("[name=name]", "regular")
    click("Evaluate")
    click("Open the design", "link")
    for name, value in {"at": "30-34", "length": "200", "max_frames": "20"}.items():
        page.locator(f"[data-post$=simulations] [name={name}]").fill(value)
    click("Simulate")
    expect(page.locator(".field:has([name=at]) .error")).to_contain_text("30:34")
    page.fill("[name=at]", "30:2:34")
    click("Simulate")
    expect(page.locator("#counts tbody tr")).to_have_count(3)
    expect(page.locator("[data-busy]")).to_have_count(0)

    click("Delete", "link", "#counts")
    expect(page.locator("main li")).to_have_text("1 simulated point (at 30), from 20 frames")
    click("Delete")
    expect(page.locator("#counts tbody tr")).to_have_count(2)
    click("Delete", "link", "#matrices")
    click("Keep it", "link")
    click("Delete", "link", ".heading")
    expect(page.locator("main li")).to_have_count(3)
    click("Delete")
    expect(page.get_by_role("link", name="Ours 0")).to_be_visible()
    assert all(address.startswith(proxied) for address in addresses)


def test_upload_codes_compare_them_and_launch_a_study_against_one(start_server, page):
    from playwright.sync_api import expect

    server = start_server()
    Path("shifts.txt").write_text("0 1 3 0 -1 7\n2 5 -1 0 0 1\n4 -1 6 3 0 0\n")
    page.goto(f"{server.url}/codes")
    form = page.locator("form:has([name=codes])")
    form.locator("[type=file]").set_input_files("shifts.txt")
    form.locator("[data-designs]").fill("3 3")
    form.locator("[name=channel]").select_option("erasure")
    form.locator("[name=labels]").fill("Mine; Regular, plain")
    form.locator("[name=target_fer]").fill("0.05")
    form.locator("button").click()
    expect(form.locator(".field:has([name=codes]) .error")).to_contain_text("shifts.txt")
    form.locator("[data-reading=circulant]").fill("16")
    form.locator("button").click()
    expect(page.locator("table.data tbody td:first-child")).to_have_text(["Mine", "Regular, plain"])

    page.goto(f"{server.url}/studies/new?p=2&channel=erasure&length=96&lifting_size=8&trials=1&effort=0.02")
    page.locator("[type=file]").set_input_files("shifts.txt")
    page.locator("[data-reading=circulant]").fill("16")
    page.get_by_role("button", name="Launch the study").click()
    expect(page.locator("dl.facts div:has(dt:text-is('rival')) dd")).to_have_text("shifts.txt")
