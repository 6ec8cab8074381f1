import shutil

import pytest

from adversary.commands.report import report
from tests.support.pictured import AWKWARD_NAME, STUDY_ROWS, known_rows, write_study

pytestmark = pytest.mark.rendering

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    instances = [*STUDY_ROWS, known_rows("chain of 14")]
    storage = write_study(folder / "s.db", instances, name=AWKWARD_NAME + "w" * 100)
    return report(folder / "report.html", storage=storage, top=2)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.mark.parametrize("width", [320, 390, 1280])
def test_the_page_fits_its_screen_offline(browser, result, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    requested, complaints = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(result.output.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")

    assert [url for url in requested if not url.startswith("data:")] == [result.output.as_uri()]
    assert complaints == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert AWKWARD_NAME in page.inner_text("header")
    assert page.inner_text("#ratio").startswith("5.2140")
    # A picture that is shrunk much has unreadable text.
    zooms = page.evaluate("[...document.images].map(image => image.width / image.naturalWidth)")
    assert len(zooms) == 4
    assert all(0.8 < zoom < 1.5 for zoom in zooms)


def test_a_download_verifies(browser, result, cli):
    page = browser.new_page(offline=True)
    page.goto(result.output.as_uri())
    with page.expect_download() as started:
        page.click("#case-1 >> text=JSON")
    started.value.save_as(started.value.suggested_filename)
    assert cli("verify", "case-1.json").status == 0
