"""report.html in a real browser."""

import os
import shutil

import pytest
from made_up_runs import STOPPED, runs, trace
from selenium import webdriver
from selenium.webdriver.common.by import By

from pcarb.reports import build

MARKUP = '</title></script><img src=x onerror="document.title=1">&amp;{{7*7}}'
QUIET = ("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver")
    folder = tmp_path_factory.mktemp("page")
    stopped = STOPPED | {"trace": trace((1, 30, 2), (8.4, 20, 5))}
    frame = runs(
        *(
            (name, "set", {"solve_seconds": time})
            for name, time in [(MARKUP, 2), ("b", 0.5), ("c", 7)]
        ),
        *((name, f"<b>{MARKUP}", stopped) for name in (MARKUP, "b", "c")),
    )
    build.write_all(frame, folder / "results", folder / "figures")
    # Alone in a folder, to show that it needs no other file.
    shutil.move(folder / "results/report.html", folder / "moved.html")
    for made in ("results", "figures"):
        shutil.rmtree(folder / made)
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (*QUIET, "--disable-component-update", "--disable-sync", "--disable-quic"):
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        browser.get((folder / "moved.html").as_uri())
        yield browser


def texts(page, selector):
    return [element.text for element in page.find_elements(By.CSS_SELECTOR, selector)]


def test_it_opens_on_the_settings_and_the_summary(page):
    assert texts(page, "h2") == [
        "Settings",
        "Summary",
        "Figures",
        "Comparisons",
        "Tables",
        "Instances",
    ]
    assert page.get_log("browser") == []


def test_markup_in_names_stays_text(page):
    assert page.title == "e · pcarb"
    assert f"<b>{MARKUP}" in texts(page, "[data-name=summary] td")
    assert texts(page, ".instance figcaption") == [MARKUP, "b", "c"]
    assert page.find_elements(By.CSS_SELECTOR, "img[onerror]") == []


def test_every_figure_shows_and_each_run_has_its_two_curves(page):
    widths = page.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 10
    assert min(widths) > 0
    assert len(page.find_elements(By.CSS_SELECTOR, ".instance g path")) == 3 * 2 * 2


def test_a_column_sorts_both_ways_and_the_averages_stay_below(page):
    table = page.find_element(By.CSS_SELECTOR, "[data-name=pcmca-g]")
    button = table.find_element(By.XPATH, ".//button[.='Time (s)']")
    for expected in (["b", MARKUP, "c"], ["c", MARKUP, "b"]):
        page.execute_script("arguments[0].scrollIntoView({block: 'center'})", button)
        button.click()
        assert texts(table, "td:first-child")[:4] == [*expected, "Average"]
