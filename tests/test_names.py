"""One name means one thing."""

import ast
from collections import Counter
from pathlib import Path

import rangeclust


def test_no_class_or_type_alias_is_defined_twice():
    names = Counter()
    for path in Path(rangeclust.__file__).parent.rglob("*.py"):
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ClassDef):
                names[node.name] += 1
            elif isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
                names[node.target.id] += 1
    assert len(names) > 50
    assert [name for name, count in names.items() if count > 1] == []
