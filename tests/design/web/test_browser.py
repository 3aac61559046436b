import os
import re
import shutil
from pathlib import Path

import pytest

from design.workflows.files import read_matrix

pytestmark = pytest.mark.slow

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]
TOKEN = "a-token-for-the-browser"
PLOTS_DRAWN = "images => images.length > 0 && images.every(image => image.naturalWidth > 0)"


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
        page.fill(f"[name={key}]", str(value))
    click("Launch the study")
    expect(page.locator(".field:has([name=p]) .error")).to_have_text("p must be a prime from 2 to 251, not 6")
    page.fill("[name=p]", "7")
    click("Launch the study")

    expect(page.locator("h1")).to_have_text("<i>first</i> / ü")
    click("Cancel")
    expect(page.locator("#progress .state")).to_have_text("cancelled")
    click("Resume")
    expect(page.locator("#progress progress")).to_be_visible()
    click("Open the winner", "link")

    page.wait_for_load_state()
    assert page.locator(".plot img").evaluate_all(PLOTS_DRAWN)
    with page.expect_download() as started:
        click("alist", "link")
    started.value.save_as("winner.alist")
    assert re.fullmatch(r"\w{12}-400\.alist", started.value.suggested_filename)
    matrix = read_matrix(Path("winner.alist"))
    assert (matrix.p, matrix.length) == (7, 400)

    page.fill("[name=at]", "9.25")
    page.fill("[name=max_frames]", "37")
    click("Simulate")
    expect(page.locator("#counts tr", has_text="9.25")).to_contain_text("37")

    click("Designs", "link")
    click("Cost", "link")
    expect(page.locator("[aria-sort=ascending]")).to_have_text("Cost")
    for row in range(2):
        page.locator("#designs input").nth(row).check()
    click("Compare the ticked")
    expect(page.locator(".comparison .matrix")).to_have_count(2)

    page.set_viewport_size({"width": 360, "height": 700})
    for address in (page.url, server.url, f"{server.url}/designs/{started.value.suggested_filename[:12]}"):
        page.goto(address)
        assert page.locator("html").evaluate("html => html.scrollWidth") == 360
    assert not faults
    assert all(address.startswith(server.url) for address in addresses)
