"""What ruff cannot hold: it passes over private classes, and sees one file at a time."""

import ast
from collections import Counter

from helpers import REPOSITORY

CLASSES = [
    node
    for file in (REPOSITORY / "src").rglob("*.py")
    for node in ast.walk(ast.parse(file.read_bytes()))
    if isinstance(node, ast.ClassDef)
]


def test_no_two_classes_share_a_name():
    names = Counter(node.name for node in CLASSES)
    assert names["Instance"] and [name for name in names if names[name] > 1] == []


def test_each_docstring_of_a_class_begins_with_a_sentence_about_the_class():
    """One that begins with a `field` assumes that the reader knows the class already."""
    first_lines = {node.name: (ast.get_docstring(node) or "").split("\n")[0] for node in CLASSES}
    assert [
        name for name, line in first_lines.items() if not (line[:1].isupper() and line[-1] == ".")
    ] == []
