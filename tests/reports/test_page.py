"""report.html in a real browser."""

import base64
import io
import os
import re
import shutil

import polars as pl
import pypdf
import pytest
from helpers import wait_until, without_pdfs
from made_up_runs import STOPPED, runs, trace
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.print_page_options import PrintOptions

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
    far = STOPPED | {"objective": 900, "trace": trace((1, 900, 2), (8.4, 900, 5))}
    unbounded = STOPPED | {"bound": None, "gap": None, "trace": trace((1, 20, None))}
    frame = runs(
        *(
            (name, "set", {"solve_seconds": time})
            for name, time in [(MARKUP, 2), ("b", 0.5), ("c", 7)]
        ),
        *((name, f"<b>{MARKUP}", stopped) for name in (MARKUP, "b", "c")),
        *(
            (name, f"slow model {k}", unbounded if name == "b" else far)
            for k in range(5)
            for name in (MARKUP, "b", "c")
        ),
        (
            "none",
            "cycle",
            {"problem": "pcmca-wt", "status": "infeasible", "objective": None, "bound": None},
        ),
        ("c", "cycle", {"problem": "pcmca-wt", "message": "a cause"}),
        *((f"row {k}", "cycle", {"problem": "pcmca-wt", "trace": None}) for k in range(150)),
    )
    frame = frame.with_columns(table_columns=pl.lit("size bound tree gap nodes time"))
    with without_pdfs():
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


def click(page, element):
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    element.click()


def box(page, element):
    return page.execute_script("return arguments[0].getBoundingClientRect().toJSON()", element)


def printed(page):
    """The text of each page of the PDF, without spaces."""
    options = PrintOptions()
    options.page_width, options.page_height, options.shrink_to_fit = 21, 29.7, False
    sheets = pypdf.PdfReader(io.BytesIO(base64.b64decode(page.print_page(options)))).pages
    assert round(float(sheets[0].mediabox.width)) in (595, 596)
    return [re.sub(r"\s", "", sheet.extract_text()) for sheet in sheets]


@pytest.fixture
def phone(page):
    size = {"width": 390, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    yield page
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_it_opens_with_the_answer_and_defines_its_terms(page):
    assert texts(page, "h2")[:4] == ["Answer", "Terms", "Settings", "The paper's claims"]
    assert len(texts(page, "nav a")) == len(texts(page, "h2"))
    assert texts(page, ".verdict")[0].startswith("PCMCA: set is ahead of <b></title>")
    assert "3" in texts(page, "[data-name=summary] b")
    terms = {"PCMCA", "set", "ip", "Gap", "Win", "Tie", "Verdict", "The paper"}
    assert terms <= set(texts(page, "dt"))
    assert not re.search(r"\binf\b", texts(page, "body")[0])
    assert page.get_log("browser") == []


def test_markup_in_names_stays_text(page):
    assert page.title == "e · pcarb"
    assert f"<b>{MARKUP}" in texts(page, "[data-name=summary] td")
    assert f"<b>{MARKUP}" in texts(page, ".key button")
    assert texts(page, ".instance figcaption")[:3] == [MARKUP, "b", "c"]
    assert page.find_elements(By.CSS_SELECTOR, "img[onerror]") == []


def test_every_figure_shows_unless_a_sentence_says_it_all(page):
    widths = page.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 10 + 5 and min(widths) > 0
    assert texts(page, ".flat") == [
        "Every run ends with a gap of 0, so there are no final gaps to draw."
    ]
    assert len(page.find_elements(By.CSS_SELECTOR, "#plot-pcmca-1 g path")) == 7 * 2


@pytest.mark.parametrize(
    ("title", "place", "order"), [("Time (s)", 0, ["b", MARKUP, "c"]), ("Gap", -1, ["b"])]
)
def test_a_column_sorts_both_ways_with_no_bound_as_the_widest_gap(page, title, place, order):
    path = f"//table[@data-name='pcmca-g']//button[.='{title}']"
    button = page.find_elements(By.XPATH, path)[place]
    table, found = button.find_element(By.XPATH, "ancestor::table"), []
    for _ in range(2):
        click(page, button)
        found.append(texts(table, "td:first-child")[:4])
    assert found[0][3] == found[1][3] == "Average"
    assert found[0][3 - len(order) : 3] == order == found[1][: len(order)][::-1]


def test_in_print_each_table_has_its_last_column_and_each_plot_its_name_and_key(page):
    script = "return [...document.querySelectorAll('tbody tr:first-child > :last-child')]"
    cells = page.execute_script(script)
    for number, cell in enumerate(cells):
        page.execute_script("arguments[0].append(arguments[1])", cell, f"Z{number}Z")
    sheets = printed(page)
    page.refresh()
    assert len(cells) > 8
    assert [k for k in range(len(cells)) if f"Z{k}Z" not in "".join(sheets)] == []
    assert "mcfhasthetightestrelaxation" in "".join(sheets)
    assert any(re.search(r"c[\d.]+Time\(s\)attheend.*slowmodel4", text) for text in sheets)


def test_on_a_phone_a_name_leads_to_its_plot_which_can_be_read(phone):
    assert phone.execute_script("return document.documentElement.scrollWidth") <= 390
    tables = phone.find_elements(By.CSS_SELECTOR, "[data-name=pcmca-g]")
    table = max(tables, key=lambda table: table.size["width"])
    phone.execute_script("arguments[0].parentNode.scrollLeft = 9999", table)
    link = table.find_element(By.LINK_TEXT, "c")
    assert 0 <= box(phone, link)["left"] < 60 > box(phone, table)["left"] + 100
    click(phone, link)
    plot = phone.find_element(By.CSS_SELECTOR, ".instance:target")
    assert texts(plot, "figcaption") == ["c"]
    menu = box(phone, phone.find_element(By.TAG_NAME, "nav"))
    assert (
        menu["top"] == 0
        and menu["bottom"] <= box(phone, plot)["top"] < box(phone, plot)["bottom"] <= 700
    )

    assert max(map(float, texts(plot, "text.cost"))) < 20
    assert texts(plot, ".key span")[3:6] == ["20", "5", "75.0%"]
    svg = plot.find_element(By.TAG_NAME, "svg")
    ActionChains(phone).move_to_element_with_offset(svg, 105, 0).perform()
    assert texts(plot, ".key span")[3:6] == ["30", "2", "93.3%"]
    click(phone, plot.find_element(By.TAG_NAME, "button"))
    assert len(plot.find_elements(By.CSS_SELECTOR, "g path")) == 6 * 2
    assert max(map(float, texts(plot, "text.cost"))) > 30
    click(phone, plot.find_element(By.TAG_NAME, "button"))


def test_in_print_every_page_of_a_table_has_its_titles(page):
    with_rows = [text for text in printed(page) if re.search(r"row\d+(31\.|1010)", text)]
    assert len(with_rows) > 1 and all("Name" in text for text in with_rows)


def is_in_sight(page, element):
    script = """
        const {x, y, width, height} = arguments[0].getBoundingClientRect();
        const at = (across) => document.elementFromPoint(across, y + height / 2);
        return [x + 2, x + width - 2].map(at).every((found) => arguments[0].contains(found));
    """
    return page.execute_script(script, element)


@pytest.mark.parametrize("name", ["claims", "comparison"])
def test_on_a_phone_a_verdict_is_seen_with_what_it_is_about(phone, name):
    row = phone.find_element(By.XPATH, f"//table[@data-name='{name}'][.//th='Verdict']/tbody/tr")
    lead = row.find_element(By.CLASS_NAME, "name")
    phone.execute_script("arguments[0].scrollIntoView({block: 'center'})", row)
    assert is_in_sight(phone, lead) and is_in_sight(phone, row.find_element(By.XPATH, "td[last()]"))


def test_on_a_phone_the_list_leads_to_a_table_whose_titles_stay_below_the_menu(phone):
    click(phone, phone.find_element(By.LINK_TEXT, "wt-integer-g"))
    assert is_in_sight(phone, phone.find_element(By.CSS_SELECTOR, ":target h3"))
    title = phone.find_element(By.CSS_SELECTOR, ":target thead .name")
    phone.execute_script("scrollBy(0, arguments[0].getBoundingClientRect().top + 100)", title)
    wait_until(lambda: is_in_sight(phone, title))
    assert box(phone, title.find_element(By.XPATH, "ancestor::table"))["top"] < 0


def test_a_note_leads_to_the_plot_of_its_own_problem(page):
    link = page.find_element(By.CSS_SELECTOR, "[data-name=notes] a")
    assert (link.text, link.get_attribute("href").partition("#")[2][:-2]) == ("c", "plot-pcmca-wt")


def test_dark_mode_has_light_text_on_a_dark_page(page):
    script = "const s = getComputedStyle(document.body); return [s.color, s.backgroundColor]"
    for scheme, is_dark in (("dark", True), ("light", False)):
        feature = {"name": "prefers-color-scheme", "value": scheme}
        page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [feature]})
        ink, paper = (int(re.findall(r"\d+", own)[0]) for own in page.execute_script(script))
        assert (ink - paper if is_dark else paper - ink) > 150
