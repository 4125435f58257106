"""Read the network in a file of any format, with the tables of vertices that go with it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from pcarb.formats.graph_files.dimacs import parse_dimacs
from pcarb.formats.graph_files.edge_lists import parse_table, parse_tntp
from pcarb.formats.graph_files.graphml import parse_graphml
from pcarb.formats.graph_files.json_instance import parse_json
from pcarb.formats.graph_files.sop import parse_sop
from pcarb.formats.maps.features import Features, parse_geojson
from pcarb.formats.maps.gis_files import read_gis_file
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.format_detection import binary_format, text_format
from pcarb.formats.report_notes import with_report, with_roots_noted, with_source_noted
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.network import read_network
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.contents.site_table import (
    SiteSource,
    SiteTable,
    sheet_of_sites,
)
from pcarb.formats.tables.loading.frames import parse_parquet
from pcarb.formats.tables.loading.workbook import (
    parse_workbook,
    sheet_of_arcs,
    sheet_of_precedences,
)
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import decode, errors_naming, read_bytes
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex
from pcarb.problem.origin import Origin


class NetworkReader:
    """Reads one network, and gathers its tables of `sites`: the file's own, then one from outside.

    `hint` is what to add to a warning that there are no precedences.
    """

    def __init__(self, options: ReadOptions, outside: list[SiteTable]) -> None:
        self.options, self.sites, self.hint = options, outside, ""

    def read_file(self, path: Path, origin: Origin) -> Instance:
        data, options = read_bytes(path), self.options
        match binary_format(path, data):
            case "workbook":
                return self._read_workbook(parse_workbook(data))
            case "parquet":
                return self.read_table(ArcTable(parse_parquet(data)))
            case "gis":
                return self._read_map(read_gis_file(path, data, options.layer))
        text = decode(data)
        del data
        match kind := text_format(path, text):
            case "tsplib":
                instance = parse_sop(text, origin.convention, origin.cost_seed)
                if origin.convention == "benchmark":
                    instance = instance.changed(origin=origin)
                return self._as_stated(instance, "the first vertex")
            case "json":
                return self._as_stated(parse_json(text), "as the file says")
            case "geojson":
                return self._read_map(parse_geojson(text))
            case "dimacs":
                return read_network(
                    parse_dimacs(text), ReadOptions(options.root, options.undirected)
                )
            case "graphml":
                return self.read_table(parse_graphml(text))
            case "tntp":
                return self.read_table(parse_tntp(text))
        return self.read_table(parse_table(text, is_list=kind == "edgelist"))

    def read_table(self, table: ArcTable) -> Instance:
        if table.nodes and sheet_of_sites({"": table.nodes}, self.options) is not None:
            self._add_own_sites(
                "of the nodes", partial(SiteTable.of, table.nodes, options=self.options, key=0)
            )
        names = [
            own.body[key].texts
            for own in self.sites[-1:]
            for key in range(len(own.titles))
            if key not in own.axes
        ]
        return read_network(table, self.options, names)

    def _add_own_sites(self, description: str, load: Callable[[SiteSource], SiteTable]) -> None:
        needed = bool(self.options.site_columns) and not self.sites
        with (source := SiteSource(description, f"the vertices {description}", needed)).faults():
            self.sites.insert(0, load(source))

    def _as_stated(self, instance: Instance, why: str) -> Instance:
        """Of a format that leaves nothing to guess."""
        if self.options.root is not None:
            instance, why = instance.with_root(self.options.root), "as given"
        count = instance.successors.count
        instance = with_report(instance, precedences=f"{count} in the file" if count else "none")
        return with_roots_noted(instance, why)

    def _read_map(self, features: Features) -> Instance:
        from pcarb.formats.maps.lines import read_lines  # scipy is slow to load

        if features.points:
            self._add_own_sites("among its points", features.site_table)
        instance, self.sites = read_lines(features, self.options, self.sites)
        return instance

    def _read_workbook(self, sheets: dict[str, Sheet]) -> Instance:
        title = sheet_of_arcs(sheets, self.options)
        sheet = replace(sheets.pop(title), remarks=(f"the arcs are on the sheet {title!r}",))
        if (placed := sheet_of_sites(sheets, self.options)) is not None:
            load = partial(SiteTable.of, sheets.pop(placed), options=self.options)
            self._add_own_sites(f"on the sheet {placed!r}", load)
        with errors_naming(f"sheet {title!r}"):
            instance = self.read_table(ArcTable(sheet))
        vertices = VertexIndex(instance.names)
        if (other := sheet_of_precedences(sheets, vertices)) is not None:
            with errors_naming(f"sheet {other!r}"):
                ordered = instance.with_pairs(read_pairs(sheets.pop(other), vertices))
            instance = with_source_noted(instance, ordered, f"on the sheet {other!r}")
        unread = ", ".join(map(repr, sheets))
        self.hint = unread and f". To have one of the sheets {unread} read, call it precedences"
        return instance
