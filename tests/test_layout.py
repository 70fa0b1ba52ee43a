"""Rust modules do not use each other in a cycle.

A folder counts as one module at its parent's level. The parent's own file takes part too, except
that a child with `impl` blocks for a type of the parent may use the parent's items. `compat.rs`,
`pub use` lines and unit tests do not count.
"""

import re
from collections import defaultdict
from pathlib import Path, PurePosixPath

import pytest

CRATES = Path(__file__).resolve().parents[1] / "src-tauri"

# The folder of a crate's root file, and the module in it to check.
CHECKED = {
    "links/src/mesh": ("links/src", ("mesh",)),
    "gateway/src": ("gateway/src", ()),
    "trust/src": ("trust/src", ()),
    "node/src": ("node/src", ()),
    "app": ("app", ()),
}

NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\bb?r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.S
)
UNIT_TESTS = re.compile(r"(?ms)^#\[cfg\(test\)\]\s*mod \w+ \{.*?^\}")
USE = re.compile(r"\b(pub(?:\([^)]*\))?\s+)?use\s+([^;]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")
ITEM = re.compile(r"\b(?:struct|enum|trait|type|fn|const|static)\s+(?:fn\s+)?(\w+)")
IMPL = re.compile(r"(?m)^impl(?:<[^{]*?>)?\s+(?:[^{]*?\sfor\s+)?([\w:]+)")


def imports(tree):
    """Yields the name and the path of each leaf of a `use` tree."""
    prefixes, path, alias = [()], (), None
    for token in [*re.findall(r"\bas\s+\w+|\w+|[{},*]", tree), ","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                full = prefixes[-1] + (() if path == ("self",) else path)
                yield alias or full[-1], full
            path, alias = (), None
            if token == "}":
                prefixes.pop()
        elif len(token.split()) == 2:
            alias = token.split()[1]
        else:
            path += (token,)


class Module:
    def __init__(self, source):
        code = UNIT_TESTS.sub("", NOT_CODE.sub(" ", source))
        body = USE.sub("", code)
        self.items = set(ITEM.findall(body))
        self.implemented = [tuple(path.split("::")) for path in IMPL.findall(body)]
        self.paths = [tuple(path.split("::")) for path in PATH.findall(body)]
        self.names, self.globs = {}, []
        words = set(re.findall(r"(?<![\w:.])\w+", re.sub(r"\bmod \w+;", "", body)))
        for public, tree in USE.findall(code):
            for name, path in imports(tree):
                if name == "*":
                    self.globs.append(path[:-1])
                    # Any word may be a name from the glob.
                    self.paths += [(word,) for word in words - self.items]
                else:
                    self.names[name] = path
                    if not public or name in words:
                        self.paths.append(path)


def resolve(modules, at, path, visited=()):
    """The module that defines `path` as seen from the module `at`, or None if it is external."""
    if not path:
        return at
    if (at, path[0]) in visited or at not in modules:
        return None
    visited, first, rest = (*visited, (at, path[0])), path[0], path[1:]
    step = {"crate": (), "super": at[:-1], "self": at}.get(first, (*at, first))
    module = modules[at]
    if step in modules and (rest or first not in module.names):
        return resolve(modules, step, rest, visited)
    if first in module.names:
        return resolve(modules, at, module.names[first] + rest, visited)
    if first in module.items:
        return at
    found = (resolve(modules, at, glob + path, visited) for glob in module.globs)
    return next((module for module in found if module is not None), None)


def cycles(sources, scope=()):
    """The cycles in the module `scope`. `sources` maps each file of a crate to its text."""
    modules = {}
    for file, source in sources.items():
        parts = PurePosixPath(file).with_suffix("").parts
        is_parent = parts[-1] == "mod" or parts in [("lib",), ("main",)]
        if parts[-1] != "compat":
            modules[parts[:-1] if is_parent else parts] = Module(source)

    # For each parent, the uses among its children and its own file.
    graphs = defaultdict(lambda: defaultdict(set))
    for user, module in modules.items():
        extended = {resolve(modules, user, path) for path in module.implemented}
        for used in {resolve(modules, user, path) for path in module.paths} - {None, user}:
            depth = 0
            while user[: depth + 1] == used[: depth + 1]:
                depth += 1
            parent = user[:depth]
            if parent[: len(scope)] == scope and not (used == parent and used in extended):
                graphs[parent][user[: depth + 1]].add(used[: depth + 1])

    found = {}
    for graph in graphs.values():
        for start in sorted(graph):
            if cycle := shortest_cycle(graph, start):
                names = ["::".join(module) or "crate" for module in cycle]
                found.setdefault(frozenset(cycle), " -> ".join(names))
    return sorted(found.values())


def shortest_cycle(graph, start):
    paths, visited = [[start]], set()
    for path in paths:
        for module in sorted(graph.get(path[-1], set()) - visited):
            if module == start:
                return [*path, start]
            visited.add(module)
            paths.append([*path, module])
    return None


@pytest.mark.parametrize("name", CHECKED)
def test_modules_form_no_cycle(name):
    folder, scope = CHECKED[name]
    root = CRATES / folder
    sources = {
        file.relative_to(root).as_posix(): file.read_text(encoding="utf-8")
        for file in root.rglob("*.rs")
    }
    assert len(sources) > 1
    found = cycles(sources, scope)
    assert not found, "\n".join(found)


def test_a_ring_is_found_through_a_folder_a_reexport_and_an_inline_path():
    sources = {
        "lib.rs": "mod a; mod b; mod c; pub use a::A;",
        "a.rs": "use crate::b::{self, inner::B as Other}; pub struct A;",
        "b/mod.rs": "pub mod inner;",
        "b/inner.rs": "pub struct B; fn run() { crate::c::run() }",
        "c.rs": "use super::A; pub fn run() {}",
    }
    assert cycles(sources) == ["a -> b -> c -> a"]
    assert cycles(sources, ("b",)) == []
    for harmless in [
        "// use super::A;",
        'const TEXT: &str = "crate::A";',
        "pub use crate::A;",
        "#[cfg(test)]\nmod tests {\n    use crate::A;\n}",
    ]:
        assert cycles({**sources, "c.rs": f"pub fn run() {{}}\n{harmless}"}) == []


def test_a_child_may_extend_its_parents_type_but_not_otherwise_use_its_parent():
    parent = {"lib.rs": "mod child; pub struct Parent; fn run() { child::run() }"}
    for use in ["use super::Parent;", "use super::*;"]:
        user = f"{use} pub fn run(_: Parent) {{}}"
        assert cycles({**parent, "child.rs": user}) == ["crate -> child -> crate"]
        assert cycles({**parent, "child.rs": f"{user}\nimpl Parent {{}}"}) == []
