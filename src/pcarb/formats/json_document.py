"""What our JSON formats share: a marked, versioned object, and errors that name a line."""

import json
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.successor_sets import SuccessorSets

_BETWEEN_ITEMS = re.compile(r"[\s,]*")


class JsonDocument:
    """A parsed file of one of our JSON formats, whose errors name their line."""

    def __init__(self, text: str, kind: str, version: int, keys: Sequence[str]) -> None:
        self.text = text
        try:
            self.data = json.loads(text, object_pairs_hook=self._object)
        except json.JSONDecodeError as error:
            raise at_line(error.lineno, f"the JSON is truncated or broken: {error.msg}") from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            raise at_line(1, "the JSON is nested too deeply, or has an endless number") from None
        if not isinstance(self.data, dict) or self.data.get("format") != kind:
            hint = "; save other tools' networks as GraphML or CSV" if "instance" in kind else ""
            raise self.fault("format", f'expected a JSON object with "format": "{kind}"{hint}')
        found = self.get("version", int)
        if found > version:
            raise self.fault(
                "version", f"version {found} is newer than this pcarb reads ({version}); upgrade it"
            )
        if found < 1:
            raise self.fault("version", f"there is no version {found}")
        for key in self.data:
            if key not in ("format", "version", *keys):
                raise self.fault(key, unknown("key", key, keys))

    def get(self, key: str, *types: type) -> Any:
        value = self.data.get(key)
        if type(value) not in types:
            kinds = " or ".join(kind.__name__ for kind in types if kind is not type(None))
            cause = f"must be of type {kinds}" if key in self.data else "is missing"
            raise self.fault(key, f"{key!r} {cause}")
        return value

    def items(self, key: str, *types: type) -> list[Any]:
        values = self.get(key, list)
        for index, value in enumerate(values):
            if type(value) not in types:
                raise self.fault(key, f"{key!r} cannot hold {json.dumps(value)[:40]}", index)
        return values

    def fault(self, key: str, cause: object, item: int | None = None) -> InputError:
        """The error for a key, or for one item of its list."""
        match = re.search(re.escape(json.dumps(key)) + r"\s*:\s*\[?\s*", self.text)
        if match is None:
            return at_line(1, cause)
        position = match.start() if item is None else match.end()
        for _ in range(item or 0):
            end = json.JSONDecoder().raw_decode(self.text, position)[1]
            position = next(_BETWEEN_ITEMS.finditer(self.text, end)).end()
        return at_line(self.text.count("\n", 0, position) + 1, cause)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise self.fault(key, f"the key {key!r} is given twice")
        return dict(pairs)


def format_document(kind: str, version: int, fields: dict[str, Any]) -> str:
    """A key to a line, and a line to each row of a list of lists."""

    def dump(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list):
            rows = (json.dumps(row, ensure_ascii=False) for row in value)
            return "[\n    " + ",\n    ".join(rows) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    entries = {"format": kind, "version": version, **fields}.items()
    return "{\n" + ",\n".join(f'  "{key}": {dump(value)}' for key, value in entries) + "\n}\n"


def json_name(name: Hashable) -> str | int:
    """Whole numbers stay numbers; any other name becomes its text."""
    return int(name) if isinstance(name, Integral) else str(name)


def json_precedences(sets: SuccessorSets, names: Sequence[Hashable]) -> list[list[Any]]:
    """Pairs of names. Where those would be too many, an end is a list that stands for its names."""
    saved = list(map(json_name, names))
    if not sets.has_large_classes:
        return [[saved[s], saved[t]] for s, t in sets.pairs.tolist()]
    return [
        [[saved[v] for v in side] if side[1:] else saved[side[0]] for side in block]
        for block in sets.blocks(least_pairs=2)
    ]


def is_precedence(row: Any) -> bool:
    def is_end(end: Any) -> bool:
        return {*map(type, end if type(end) is list else [end])} <= {str, int}

    return type(row) is list and len(row) == 2 and all(map(is_end, row))


def json_number(value: float) -> float:
    return int(value) if float(value).is_integer() else value


def as_float(value: float) -> float:
    """JSON's whole numbers have no limit, but doubles do."""
    return float(str(value))
