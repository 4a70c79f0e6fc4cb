"""Writes a Rust test that compiles only while a release's public items keep their paths and types.

cargo-semver-checks reports an item that has moved to another crate as removed, even though its old
path still reaches it. So the compiler is the judge here. In a checkout of the release:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS='-Z unstable-options --output-format json' \\
        cargo doc --no-deps --workspace --exclude spwsim
    python3 ci/released_api.py target/doc/spwsim_*.json > tests/released/COMMIT.rs
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]

# Traits that the compiler implements and that no stable program can name.
UNSTABLE = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "UnwindSafe", "RefUnwindSafe"}
# The standard library documents an item under the private module that defines it.
STD_DEPTH = {"atomic": 3, "time": 2}


def only(node: Node) -> tuple[str, Any]:
    """The tag and the contents of one of rustdoc's enumerations."""
    return next(iter(node.items()))


def bracketed(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


def is_concrete(block: Node) -> bool:
    return all("lifetime" in one["kind"] for one in block["generics"]["params"])


class Crate:
    """One crate's documentation."""

    def __init__(self, file: Path) -> None:
        document = json.loads(file.read_text())
        self.index: Node = document["index"]
        self.origins: Node = document["paths"]
        root = self.item(document["root"])
        self.public = list(self.walk(root, root["name"]))

    def item(self, number: int) -> Node:
        found: Node = self.index[str(number)]
        return found

    def walk(self, module: Node, path: str) -> Iterator[tuple[str, Node | None]]:
        """Each public path, and its item unless another crate defines that."""
        for number in module["inner"]["module"]["items"]:
            item = self.item(number)
            name = item["name"]
            if "use" in item["inner"]:
                use = item["inner"]["use"]
                name, item = use["name"], self.index.get(str(use["id"]), {})
            if item and "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")
            else:
                yield f"{path}::{name}", item or None


class Printer:
    """Rust source for the types in one crate's signatures."""

    def __init__(self, crate: Crate, public_paths: dict[tuple[str, ...], str]) -> None:
        self.crate = crate
        self.public_paths = public_paths
        self.self_type = "Self"

    def path(self, node: Node) -> str:
        origin = self.crate.origins[str(node["id"])]["path"]
        if origin[0] in ("std", "core", "alloc"):
            depth = STD_DEPTH.get(origin[2], 2)
            name = "::".join(["std", *origin[1:-1][: depth - 1], origin[-1]])
        else:
            name = self.public_paths.get(
                tuple(origin), f"{origin[0].removesuffix('_core')}::{origin[-1]}"
            )
        return name + self.arguments(node.get("args"))

    def arguments(self, node: Node | None) -> str:
        if not node:
            return ""
        kind, inner = only(node)
        if kind == "parenthesized":
            output = f" -> {self.type(inner['output'])}" if inner["output"] else ""
            return f"({', '.join(map(self.type, inner['inputs']))}){output}"
        parts = [
            self.type(one) if tag == "type" else one["expr"] if tag == "const" else one
            for tag, one in map(only, inner["args"])
        ]
        for one in inner["constraints"]:
            parts.append(f"{one['name']} = {self.type(one['binding']['equality']['type'])}")
        return bracketed(parts)

    def bounds(self, bounds: list[Node]) -> str:
        parts = []
        for kind, inner in map(only, bounds):
            if kind == "trait_bound":
                parts.append("?" * (inner["modifier"] == "maybe") + self.path(inner["trait"]))
            elif kind == "outlives":
                parts.append(inner)
        return " + ".join(parts)

    def type(self, node: Node) -> str:
        kind, inner = only(node)
        match kind:
            case "resolved_path":
                return self.path(inner)
            case "primitive" | "generic":
                return self.self_type if inner == "Self" else str(inner)
            case "tuple":
                return f"({''.join(self.type(one) + ',' for one in inner)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "borrowed_ref":
                mutable = "mut " * inner["is_mutable"]
                return f"&{inner['lifetime'] or ''} {mutable}{self.type(inner['type'])}"
            case "impl_trait":
                return f"(impl {self.bounds(inner)})"
            case "dyn_trait":
                return f"(dyn {' + '.join(self.path(one['trait']) for one in inner['traits'])})"
            case "qualified_path":
                return f"{self.type(inner['self_type'])}::{inner['name']}"
            case "function_pointer":
                inputs = ", ".join(self.type(one) for _, one in inner["sig"]["inputs"])
                return f"fn({inputs}) -> {self.type(inner['sig']['output'] or {'tuple': []})}"
        raise ValueError(f"a type of kind {kind}")

    def generics(self, *all_of: Node) -> str:
        """The parameters and the where clause, with `{}` between them for the arguments."""
        names, clauses = [], []
        for generics in all_of:
            for parameter in generics["params"]:
                kind, inner = only(parameter["kind"])
                if kind == "const":
                    names.append(f"const {parameter['name']}: {self.type(inner['type'])}")
                elif not inner.get("is_synthetic"):
                    names.append(parameter["name"])
                    if inner.get("bounds"):
                        clauses.append(f"{parameter['name']}: {self.bounds(inner['bounds'])}")
            for _, one in map(only, generics["where_predicates"]):
                clauses.append(f"{self.type(one['type'])}: {self.bounds(one['bounds'])}")
        names.sort(key=lambda name: not name.startswith("'"))
        return f"{bracketed(names)}({{}})" + f" where {', '.join(clauses)}" * bool(clauses)


class Uses(Printer):
    """Code that uses an item in every way that a user could."""

    def function(self, callee: str, function: Node, *outer: Node) -> str:
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        parameters = [f"a{at}: {self.type(one)}" for at, (_, one) in enumerate(inputs)]
        names = [f"a{at}" for at in range(len(inputs))]
        if inputs and inputs[0][0] == "self":
            callee = f"{names.pop(0)}.{callee.rpartition('::')[2]}"
        is_async = function["header"]["is_async"]
        call = f"{callee}({', '.join(names)})" + ".await" * is_async
        result = self.type(output or {"tuple": []})
        check = f"let _: {result} = {call};" if "impl " not in result else f"let _ = {call};"
        head = self.generics(*outer, function["generics"]).replace("{}", ", ".join(parameters))
        return f"{'async ' * is_async}fn f{head} {{ {check} }}"

    def pattern(self, path: str, kind: Any, is_open: bool) -> tuple[str, str]:
        """A pattern for a struct or a variant, and statements that check its fields' types."""
        shape, inner = only({"tuple": []} if isinstance(kind, str) else kind)
        numbers = inner if shape == "tuple" else inner["fields"]
        is_open |= None in numbers or isinstance(inner, dict) and inner["has_stripped_fields"]
        fields = [self.crate.item(number) for number in numbers if number is not None]
        bindings = [f"{one['name']}: f{at}" for at, one in enumerate(fields)] + [".."] * is_open
        types = [self.type(one["inner"]["struct_field"]) for one in fields]
        checks = "".join(f"let _: &{one} = f{at};" for at, one in enumerate(types))
        return f"{path} {{ {', '.join(bindings)} }}", checks

    def shape(self, path: str, item: Node) -> str:
        kind, inner = only(item["inner"])
        is_open = "non_exhaustive" in item["attrs"]
        if kind == "struct":
            arms = [self.pattern(path, inner["kind"], is_open)]
        else:
            arms = [("_", "")] * is_open
            for one in reversed([self.crate.item(number) for number in inner["variants"]]):
                fields, is_open = one["inner"]["variant"]["kind"], "non_exhaustive" in one["attrs"]
                arms.insert(0, self.pattern(f"{path}::{one['name']}", fields, is_open))
        names = bracketed([one["name"] for one in inner["generics"]["params"]])
        head = self.generics(inner["generics"]).replace("{}", f"a: &{path}{names}")
        return f"fn f{head} {{ match a {{ {' '.join(f'{p} => {{ {c} }}' for p, c in arms)} }} }}"

    def implementations(self, path: str, numbers: list[int]) -> Iterator[str]:
        bounds: dict[str, list[str]] = {}
        for block in (self.crate.item(number)["inner"]["impl"] for number in numbers):
            trait = block["trait"]
            if block["blanket_impl"] or block["is_negative"]:
                continue
            self.self_type = self.type(block["for"])
            if trait is None:
                for item in map(self.crate.item, block["items"]):
                    yield from self.member(f"{path}::{item['name']}", item, block["generics"])
            elif trait["path"].rpartition("::")[2] not in UNSTABLE and is_concrete(block):
                bounds.setdefault(self.self_type, []).append(self.path(trait))
        for bounded, traits in bounds.items():
            # The compiler checks a bound only if nothing in it is generic.
            bound = re.sub(r"'\w+|(?<=&) ", "'static ", f"{bounded}: {' + '.join(traits)}")
            yield f"fn f() where {bound} {{}}"

    def member(self, path: str, item: Node, *outer: Node) -> Iterator[str]:
        kind, inner = only(item["inner"])
        if kind == "function":
            yield self.function(path, inner, *outer)
        elif kind in ("constant", "assoc_const", "static"):
            yield f"fn f() {{ let _: &{self.type(inner['type'])} = &{path}; }}"

    def trait(self, path: str, trait: Node) -> Iterator[str]:
        """Implementations with every member, and with only the required ones."""
        self.self_type = "Self"
        every = [self.crate.item(number) for number in trait["items"]]
        required = [one for one in every if not only(one["inner"])[1].get("has_body")]
        for items in every, required:
            yield f"struct Own; impl {path} for Own {{ {' '.join(map(self.trait_member, items))} }}"

    def trait_member(self, item: Node) -> str:
        kind, inner = only(item["inner"])
        if kind == "assoc_const":
            return f"const {item['name']}: {self.type(inner['type'])} = loop {{}};"
        if kind == "assoc_type":
            return f"type {item['name']} = ();"
        inputs = ", ".join(f"{name}: {self.type(one)}" for name, one in inner["sig"]["inputs"])
        output = self.type(inner["sig"]["output"] or {"tuple": []})
        head = self.generics(inner["generics"]).replace("{})", f"{inputs}) -> {output}")
        body = "async { loop {} }" if "impl std::future" in output else "loop {}"
        return f"{'async ' * inner['header']['is_async']}fn {item['name']}{head} {{ {body} }}"

    def all(self, path: str, item: Node | None) -> Iterator[str]:
        yield f"use {path};"
        if item is None:
            return
        kind, inner = only(item["inner"])
        if kind in ("struct", "enum"):
            yield self.shape(path, item)
            yield from self.implementations(path, inner["impls"])
        elif kind == "trait":
            yield from self.trait(path, inner)
        elif kind == "type_alias" and not inner["generics"]["params"]:
            yield f"fn f(a: {path}) {{ let _: {self.type(inner['type'])} = a; }}"
        else:
            yield from self.member(path, item)


def main() -> None:
    crates = [Crate(Path(name)) for name in sys.argv[1:]]
    public_paths = {
        tuple(crate.origins[str(item["id"])]["path"]): path
        for crate in crates
        for path, item in crate.public
        if item
    }
    print("//! Every public item of a release, as `ci/released_api.py` wrote it. Do not edit.\n")
    for crate in crates:
        for path, item in crate.public:
            for use in Uses(crate, public_paths).all(path, item):
                print(f"const _: () = {{ {use} }};")


if __name__ == "__main__":
    main()
