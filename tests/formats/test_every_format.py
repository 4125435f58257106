"""Random instances, written by the libraries that people use, come back the same."""

import csv
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from helpers import THOROUGH, content

import pcarb
from pcarb import read_instance

WORDS = ["007", "7", "NA", "Zürich", "$x$", "x;y", "=1+1", "s", "t", "u", "v", "w", "漢", "1e3"]
TEXTS = [*WORDS, "a b", 'say "hi"', "x,y", "<b>&", "#1", "-2", "from", "it's"]
COLUMNS = ["from", "to", "cost"]


def rows_of(instance):
    _, arcs, pairs = content(instance)
    return [(*arc, float(cost)) for arc, cost in arcs.items()], sorted(pairs)


def graph_of(instance):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(rows_of(instance)[0])
    return graph


def matrix_of(instance):
    frame = nx.to_pandas_adjacency(graph_of(instance), nonedge=float("nan"))
    return frame[frame.columns[::-1]]


def workbook(instance, file):
    book, (arcs, pairs) = openpyxl.Workbook(), rows_of(instance)
    sheets = {book.active: [COLUMNS, *arcs], book.create_sheet(): [["before", "after"], *pairs]}
    for sheet, rows in sheets.items():
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(file)


def headerless(instance, file):
    with file.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(rows_of(instance)[0])


def dimacs(instance, file):
    arcs = [f"a {i} {j} {cost!r}\n" for i, j, cost in rows_of(instance)[0]]
    file.write_text(f"c random\np sp {instance.size} {len(arcs)}\n{''.join(arcs)}")


def arcs_frame(instance):
    return pd.DataFrame(rows_of(instance)[0], columns=COLUMNS)


WRITERS = {
    "ours.json": (TEXTS, pcarb.write_instance),
    "ours.csv": (TEXTS, pcarb.write_instance),
    "ours.tsv.gz": (TEXTS, pcarb.write_instance),
    "book.xlsx": (TEXTS, workbook),
    "indexed.csv": (TEXTS, lambda i, file: arcs_frame(i).to_csv(file, sep=";", decimal=",")),
    "bare.csv": (WORDS, headerless),
    "pandas.parquet": (TEXTS, lambda i, file: arcs_frame(i).set_index("to").to_parquet(file)),
    "polars.parquet": (TEXTS, lambda i, file: pl.from_pandas(arcs_frame(i)).write_parquet(file)),
    "matrix.csv": (TEXTS, lambda i, file: matrix_of(i).to_csv(file)),
    "matrix.parquet": (TEXTS, lambda i, file: matrix_of(i).to_parquet(file)),
    "matrix.xlsx": (WORDS[:6] + WORDS[7:], lambda i, file: matrix_of(i).to_excel(file)),
    "plain.edgelist": (WORDS, lambda i, file: nx.write_weighted_edgelist(graph_of(i), file)),
    "dictionaries.txt": (WORDS, lambda i, file: nx.write_edgelist(graph_of(i), file)),
    "net.graphml": (TEXTS, lambda i, file: nx.write_graphml(graph_of(i), file)),
    "net.gr": (None, dimacs),
}


def random_network(seed, names):
    draw = random.Random(seed)
    size = draw.randint(4, 10)
    instance = pcarb.random_instance(
        size,
        arc_density=draw.choice([0.4, 1]),
        precedence_density=0.4,
        whole_costs=True,
        transitive=False,
        seed=seed,
    )
    # Eighths, which the 16 digits of a workbook hold exactly.
    names = draw.sample(names or [str(k) for k in range(1, size + 1)], size)
    return replace(instance, names=tuple(names), costs=instance.costs / draw.choice([1, 8]))


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.slow
def test_a_random_instance_comes_back_from_a_file(tmp_path, name):
    names, write = WRITERS[name]
    for seed in range(10 * THOROUGH):
        instance, pairs = random_network(seed, names), None
        write(instance, tmp_path / name)
        if not name.startswith(("ours", "book")):
            pairs = tmp_path / "pairs.csv"
            pd.DataFrame(rows_of(instance)[1], columns=["before", "after"]).to_csv(pairs)
        again = read_instance(tmp_path / name, precedences=pairs, root=content(instance)[0])
        assert content(again) == content(instance), seed


@pytest.mark.parametrize("kind", ["SOP", "ATSP"])
def test_a_random_matrix_comes_back_from_tsplib(tmp_path, kind):
    for seed in range(30):
        costs = np.random.default_rng(seed).integers(0, 99, (6, 6))
        instance = pcarb.Instance.from_matrix(costs, 0, [(0, 5)] if kind == "SOP" else [])
        (file,) = pcarb.write_instance(instance, tmp_path / "x.sop")
        text = file.read_text().replace("SOP", kind).replace("EOF", "NODE_COORD_SECTION\n1 0 0")
        (tmp_path / "y.txt").write_text(text)
        root, arcs, pairs = content(instance)
        usable = {arc: cost for arc, cost in arcs.items() if arc[::-1] not in pairs}
        assert content(read_instance(tmp_path / "y.txt")) == (root, usable, pairs)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_a_random_instance_comes_back_from_frames_in_any_order_of_columns(make):
    for seed in range(30):
        instance = random_network(seed, TEXTS)
        (tails, heads, costs), pairs = zip(*rows_of(instance)[0], strict=True), rows_of(instance)[1]
        arcs = make({"weight": costs, "target": heads, "source": tails})
        order = make({"after": [t for _, t in pairs], "before": [s for s, _ in pairs]})
        root = content(instance)[0]
        assert content(pcarb.Instance.from_arcs(arcs, root, order)) == content(instance)
        assert content(read_instance(arcs, precedences=order, root=root)) == content(instance)
        built = pcarb.Instance.from_matrix(matrix_of(instance), root, order)
        assert content(built) == content(instance)
