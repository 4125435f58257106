"""Formats that pcarb does not read, by name and with what to do instead."""

import re
from pathlib import Path

from pcarb.problem.errors import InputError

_BINARY = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as .xlsx without one",
    **dict.fromkeys(
        (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"),
        "packed with something other than gzip; unpack it first",
    ),
    **dict.fromkeys((b"ARROW1", b"FEA1"), "a Feather file; save it as Parquet"),
    **dict.fromkeys((b"\x80\x04\x95", b"\x80\x05\x95"), "a pickle; save the network as GraphML"),
    b"\x93NUMPY": "a NumPy array; load it and use Instance.from_matrix, or save it as CSV",
    b"%PDF-": "a PDF; save the table as CSV or .xlsx",
    **dict.fromkeys(
        (b"\x89HDF", b"CDF\x01", b"CDF\x02"),
        "HDF5 or netCDF, as PyPSA saves it; export its table of lines as CSV",
    ),
    b"MATLAB 5": "a MATLAB file, as MATPOWER saves it; export its branches as CSV",
    b"fgb\x03": "FlatGeobuf; export its lines as GeoJSON",
}
_AS_GRAPH = "save the network as GraphML, or as a table with from, to and cost"
_AS_MAP = "export its lines as GeoJSON, with QGIS or ogr2ogr"
_ITS = "export its {} as CSV, with a column for each end and one for the length or cost".format
_SECTIONS = r"(;.*\s+)*\[[a-z]+\][\s\S]*?"
# Each with its endings, how its text begins, and the advice.
_FORMATS = {
    "GML": ("", r"(Creator .*\s+)?(Version .*\s+)?graph\s*\[", _AS_GRAPH),
    "Graphviz's DOT": ("", r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{", _AS_GRAPH),
    "Pajek's format": ("", r"\*(vertices|network)\b", _AS_GRAPH),
    "Matrix Market": ("", r"%%MatrixMarket", _AS_GRAPH),
    "SteinLib's STP": ("", r"33D32945", _AS_GRAPH),
    "SWMM's input": ("", _SECTIONS + r"\[(conduits|subcatchments|outfalls)\]", _ITS("[CONDUITS]")),
    "EPANET's input": (
        ".inp",
        _SECTIONS + r"\[(junctions|pipes|reservoirs)\]|\[(junctions|pipes|reservoirs)\]",
        _ITS("[PIPES]")
        + ". Add the pumps and valves as links, and give each reservoir as a --root",
    ),
    "OpenDSS": (
        ".dss",
        r"((!|//|clear|set\b).*\s+)*new\s+(object=)?\"?\w+\.",
        _ITS("lines and transformers"),
    ),
    "MATPOWER's cases": (".m", r"(%.*\s+)*function\s+mpc\b", _ITS("branches")),
    "pandapower's JSON": (
        "",
        r'\{[^{]*"_class":\s*"panda(power|pipes)Net"',
        _ITS("table of lines or pipes"),
    ),
    "PSS/E": (".raw .rawx", r"0\s*,[^\n]*PSS.?.?.?E", _ITS("branches")),
    "PowerFactory": (".dgs .pfd", r"(\*.*\s+)*\$\$General", _ITS("lines")),
    "GridLAB-D": (".glm", "", _ITS("lines")),
    "CIM": ("", r"<[\s\S]*?iec\.ch/TC57", _ITS("line segments")),
    "GasLib's XML": ("", r"<[\s\S]*?gaslib\.zib\.de", _ITS("connections")),
    "KML": (".kml .kmz", r"(<\?.*?\?>\s*)?<kml\b", _AS_MAP),
    "GPX": (".gpx", r"(<\?.*?\?>\s*)?<gpx\b", _AS_MAP),
    "OpenStreetMap's own formats": (".osm .pbf", r"(<\?.*?\?>\s*)?<osm\b", _AS_MAP),
    "CAD drawings": (".dxf .dwg", r"0\s+SECTION\s+2\s", _AS_MAP),
    "TopoJSON": (".topojson", r'\{\s*"type"\s*:\s*"Topology"', _AS_MAP),
    "Esri's JSON": ("", r'\{[\s\S]*?"esriGeometry', _AS_MAP),
    "a Shapefile's other parts": (".dbf .shx .prj", "", "give the file that ends in .shp"),
}


def refuse_unread_bytes(data: bytes) -> None:
    for mark, what in _BINARY.items():
        if data.startswith(mark):
            raise InputError(f"this is {what}")
    if data[257:262] == b"ustar":
        raise InputError("this is a tar archive; unpack it first")


def refuse_unread_start(start: str) -> None:
    for name, (_, pattern, advice) in _FORMATS.items():
        if pattern and re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"pcarb does not read {name}; {advice}")


def error_by_ending(path: Path, error: InputError) -> InputError:
    """For a file that could not be read. Its ending alone refuses nothing, as it may mislead."""
    ending = Path(path.name.lower().removesuffix(".gz")).suffix
    for name, (endings, _, advice) in _FORMATS.items():
        if ending and ending in endings.split() and "does not read" not in str(error):
            return InputError(f"pcarb does not read {name}; {advice}")
    return error
