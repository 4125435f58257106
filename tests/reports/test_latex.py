"""The tables as pdfLaTeX sets them."""

import re
import shutil
import subprocess

import pypdf
import pytest
from helpers import REPOSITORY
from made_up_runs import AWKWARD, STOPPED, chosen, runs
from matplotlib.text import Text

import pcarb
from pcarb.reports import build
from pcarb.reports.markup.latex import tabulars
from pcarb.reports.options import ReportOptions
from pcarb.reports.runs import with_derived_columns
from pcarb.reports.tables.summary import summary_tables

SHORT = pcarb.load_records(REPOSITORY / "benchmarks/paper-short.parquet")
MATH = r"$F_{\mathrm{da}}$"


def typeset(folder, name, times=1):
    """The log, and each page's text."""
    if not shutil.which("pdflatex") or subprocess.run(["kpsewhich", "booktabs.sty"]).returncode:
        pytest.skip("needs pdflatex with booktabs")
    for _ in range(times):
        line = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name]
        done = subprocess.run(line, cwd=folder, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout
    pages = pypdf.PdfReader(folder / f"{name}.pdf").pages
    return done.stdout, (re.sub(r"\s", "", page.extract_text()) for page in pages)


def test_the_tables_compile_whatever_the_names(tmp_path):
    build.tables(runs((AWKWARD * 5, AWKWARD, {}), ("[x", '*"', STOPPED)), tmp_path)
    assert "Overfull" not in typeset(tmp_path, "all-tables")[0]


@pytest.mark.slow
def test_the_papers_tables_fit_a4_pages_without_shrinking(tmp_path):
    build.tables(with_derived_columns(SHORT), tmp_path)
    document = tmp_path / "all-tables.tex"
    text = document.read_text().replace(r"\begin{document}", r"\def\fit#1{#1}\begin{document}")
    document.write_text(text)
    assert "Overfull" not in typeset(tmp_path, "all-tables")[0]
    assert "Density of R" in (tmp_path / "pcmca-tsplib.md").read_text()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    options = {"names": {"set": AWKWARD}, "latex_names": {"da": MATH}, "figure_width": 4.5}
    report = chosen(SHORT, booktabs=True, captions={"summary": "100% & more"}, **options)
    build.tables(report, folder / "tables")
    figure = pcarb.plot(report.filter(problem="pcmca-wt"), "gaps")
    figure.savefig(folder / "gaps.pdf")
    assert figure.get_figwidth() == 4.5
    return folder


def paper(folder, preamble, tables, times=2):
    (folder / "paper.aux").unlink(missing_ok=True)
    (folder / "paper.tex").write_text(
        f"\\documentclass{preamble}\\begin{{document}}\n"
        + "".join(f"See \\ref{{tab:{own}}}.\\input{{tables/{own}}}\\clearpage\n" for own in tables)
        + "\\noindent\\includegraphics[width=\\linewidth]{gaps}\\end{document}"
    )
    log, pages = typeset(folder, "paper", times)
    assert not re.findall(r"Overfull \\hbox|Float too large|undefined|multiply", log)
    return pages


@pytest.mark.slow
@pytest.mark.parametrize("packages", ["booktabs,graphicx,longtable", "booktabs,graphicx"])
def test_a_paper_includes_the_tables_and_a_figure_unchanged(study, packages):
    tables = [file.stem for file in study.glob("tables/*.tex") if file.stem != "all-tables"]
    paper(study, f"{{article}}\\usepackage{{{packages}}}", tables)
    assert r"\caption{100\% \& more}" in (study / "tables/summary.tex").read_text()


@pytest.mark.slow
def test_a_table_by_instance_is_one_long_table_with_titles_on_each_page(study):
    packages, tables = r"\usepackage{booktabs,graphicx,longtable}", ["pcmca-soplib", "summary"]
    *long, summary, _ = paper(study, f"{{article}}{packages}", tables)
    assert len(long) > 2 and all("Table1:" in page and "Name" in page for page in long)
    assert "Table2:100%&more" in summary
    assert "Table1,continued" in "".join(paper(study, f"[twocolumn]{{article}}{packages}", tables))


def test_a_name_in_latex_is_mathematics_in_tables_and_figures_and_no_other_is(tmp_path):
    rows = [("da", model, {}) for model in ("da", "da[k=$1]", "$x$")]
    report = chosen(runs(*rows), latex_names={"da": MATH})
    build.tables(report, tmp_path)
    text = (tmp_path / "pcmca-g.tex").read_text()
    assert all(own in text for own in (f"{{{MATH}}} ip", rf"{{{MATH}}}{{[}}k=\$1", r"\$x\$ ip"))
    assert "\nda & " in text and f"& {{{MATH}}} &" in (tmp_path / "summary.tex").read_text()
    assert "mathrm" not in (tmp_path / "summary.md").read_text()
    for name in ("solved", "boxplot-log"):
        (figure := pcarb.plot(report, name)).savefig(tmp_path / "figure.png")
        drawn = {(own.get_text(), own.get_parse_math()) for own in figure.findobj(Text)}
        assert {math for text, math in drawn if MATH in text} == {True} and ("$x$", False) in drawn
    with pytest.warns(pcarb.InputWarning, match="call 'da' by its plain name"):
        pcarb.plot(chosen(runs(rows[0]), latex_names={"da": r"\textsc{Da}"}), "solved")


def test_a_table_that_is_a_little_too_wide_for_a_paper_stays_whole():
    (summary,) = summary_tables(chosen(SHORT))
    assert len(tabulars(summary, ReportOptions(table_width=6))) == 2
    assert len(tabulars(summary, ReportOptions(booktabs=True))) == 1
