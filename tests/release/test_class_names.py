"""What ruff cannot hold: it passes over private classes, and sees one file at a time."""

import ast
from collections import Counter

import pytest
from helpers import REPOSITORY


@pytest.fixture(scope="module")
def classes():
    sources = (file.read_text() for file in (REPOSITORY / "src").rglob("*.py"))
    nodes = (node for text in sources if "class " in text for node in ast.walk(ast.parse(text)))
    return [node for node in nodes if isinstance(node, ast.ClassDef)]


def test_no_two_classes_share_a_name(classes):
    names = Counter(node.name for node in classes)
    assert names["Instance"] and [name for name in names if names[name] > 1] == []


def test_each_docstring_of_a_class_begins_with_a_sentence_about_the_class(classes):
    """One that begins with a `field` assumes that the reader knows the class already."""
    first_lines = {node.name: (ast.get_docstring(node) or "").split("\n")[0] for node in classes}
    assert [
        name for name, line in first_lines.items() if not (line[:1].isupper() and line[-1] == ".")
    ] == []
