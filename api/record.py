"""Records a release's public API as Rust that uses all of it, in api/src/released.

Usage: python3 api/record.py REVISION
It reads rustdoc's JSON, whose format is unstable. Only recording needs that, and checking does not.
"""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rust_syntax import Json, Syntax

HERE = Path(__file__).resolve().parent
# The compiler's own markers, which no program can name.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}


def public_items(crate: Json, module: Json, path: str) -> Iterator[tuple[str, Json]]:
    """Each item under `module`, by each path that a program may use for it."""
    for member in module["inner"]["module"]["items"]:
        item = crate["index"][str(member)]
        name = item["name"]
        if use := item["inner"].get("use"):
            if use["is_glob"]:
                sys.exit(f"{path} has a glob import, which this script does not follow")
            # Of another crate's item there is only the name.
            name, item = use["name"], crate["index"].get(str(use["id"]), item)
        yield f"{path}::{name}", item
        if "module" in item["inner"]:
            yield from public_items(crate, item, f"{path}::{name}")


def exports(crate: Json) -> list[tuple[str, Json]]:
    root = crate["index"][str(crate["root"])]
    return list(public_items(crate, root, root["name"]))


class Witness:
    """Writes the uses of one crate's items."""

    def __init__(self, crate: Json, public_paths: dict[tuple[str, ...], str]) -> None:
        self.crate = crate
        self.syntax = Syntax(crate, public_paths)

    def item(self, identity: int) -> Json:
        return self.crate["index"][str(identity)]

    def uses(self, path: str, item: Json) -> Iterator[str]:
        ((kind, inner),) = item["inner"].items()
        if kind in ("module", "use", "extern_crate"):
            yield f"use {path} as _;"
        elif kind == "function":
            yield self.call(path, inner, [])
        elif kind == "constant":
            yield f"const _: {self.syntax.type(inner['type'])} = {path};"
        elif kind in ("struct", "enum"):
            yield from self.shape(path, item)
            blocks = [self.item(block)["inner"]["impl"] for block in inner["impls"]]
            yield from self.traits([block for block in blocks if block["trait"]])
            for block in blocks:
                yield from [] if block["trait"] else self.members(block)
        else:
            sys.exit(f"{path} is a {kind}, which this script cannot record yet")

    def function(self, generics: list[Json], rest: str, body: str, prefix: str = "") -> str:
        parameters, clause = self.syntax.generics(generics)
        return f"const _: () = {{ {prefix}fn it{parameters}{rest}{clause} {{ {body} }} }};"

    def call(self, path: str, function: Json, outer: list[Json]) -> str:
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        types = [self.syntax.type(given) for _, given in inputs]
        generics, lifetime = [*outer, function["generics"]], None
        receiver = inputs[0][1].get("borrowed_ref") if inputs and inputs[0][0] == "self" else None
        if receiver and receiver["lifetime"] is None:
            # A free function must name what a method's result borrows from.
            lifetime = "'this"
            types[0] = f"&{lifetime} {types[0][1:]}"
            declared = {"name": lifetime, "kind": {"lifetime": {"outlives": []}}}
            generics.append({"params": [declared], "where_predicates": []})
        result = f" -> {self.syntax.result(output, lifetime)}" if output else ""
        names = [f"a{position}" for position in range(len(types))]
        parameters = ", ".join(f"{name}: {given}" for name, given in zip(names, types))
        prefix = "const " if function["header"]["is_const"] else ""
        body = f"{path}({', '.join(names)})"
        return self.function(generics, f"({parameters}){result}", body, prefix)

    def traits(self, blocks: list[Json]) -> Iterator[str]:
        by_type: dict[tuple[str, str], list[str]] = {}
        for block in blocks:
            is_unstable = block["trait"]["path"].split("::")[-1] in UNSTABLE_TRAITS
            if not (block["blanket_impl"] or block["is_negative"] or is_unstable):
                key = (self.syntax.type(block["for"]), json.dumps(block["generics"]))
                by_type.setdefault(key, []).append(self.syntax.path(block["trait"]))
        for (own, generics), traits in by_type.items():
            signature = f"(it: {own}) -> impl {' + '.join(traits)}"
            yield self.function([json.loads(generics)], signature, "it")

    def members(self, block: Json) -> Iterator[str]:
        self.syntax.self_type = own = self.syntax.type(block["for"])
        for member in map(self.item, block["items"]):
            path = f"{own.split('<')[0]}::{member['name']}"
            if function := member["inner"].get("function"):
                yield self.call(path, function, [block["generics"]])
            else:
                yield f"const _: {self.syntax.type(member['inner']['assoc_const']['type'])} = {path};"

    def shape(self, path: str, item: Json) -> Iterator[str]:
        """Reads each public field, and builds and matches whatever a program could."""
        ((kind, inner),) = item["inner"].items()
        generics = [inner["generics"]]
        names = ", ".join(parameter["name"] for parameter in inner["generics"]["params"])
        self.syntax.self_type = own = f"{path}<{names}>" if names else path
        forms = [(path, item)]
        if kind == "enum":
            forms = [(f"{path}::{it['name']}", it) for it in map(self.item, inner["variants"])]
        arms = []
        for name, form in forms:
            fields, is_whole = self.fields(form)
            bound = [f"{field}: a{position}" for position, (field, _) in enumerate(fields)]
            typed = [f"a{position}: {given}" for position, (_, given) in enumerate(fields)]
            reads = "".join(f" let _: &{given} = a{at};" for at, (_, given) in enumerate(fields))
            arms.append(f"{name} {{ {', '.join([*bound, '..'])} }} => {{{reads} }}")
            if is_whole:
                built = f"{name} {{ {', '.join(bound)} }}"
                yield self.function(generics, f"({', '.join(typed)}) -> {own}", built)
        if kind == "enum" and is_open(item):
            arms.append("_ => {}")
        if kind == "enum" or fields:
            yield self.function(generics, f"(it: &{own})", f"match it {{ {' '.join(arms)} }}")

    def fields(self, form: Json) -> tuple[list[tuple[str, str]], bool]:
        """The public fields of a struct or variant, and whether a program can build one."""
        (inner,) = form["inner"].values()
        members: list[Any] = []
        if isinstance(inner["kind"], dict):
            (layout,) = inner["kind"].values()
            members = layout
            if isinstance(layout, dict):
                members = layout["fields"] + [None] * layout["has_stripped_fields"]
        public = [self.item(member) for member in members if member is not None]
        fields = [(it["name"], self.syntax.type(it["inner"]["struct_field"])) for it in public]
        return fields, len(public) == len(members) and not is_open(form)


def is_open(item: Json) -> bool:
    return "non_exhaustive" in item["attrs"]


def document(revision: str, packages: list[str]) -> list[Json]:
    target = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")).resolve() / "api"
    unstable = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Z unstable-options --output-format json"}
    archive = subprocess.check_output(["git", "archive", revision], cwd=HERE.parent)
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target) as checkout:
        subprocess.run(["tar", "-x", "-C", checkout], input=archive, check=True)
        command = ["cargo", "doc", "--no-deps", "--lib", "--target-dir", str(target)]
        command += [f"--package={package}" for package in packages]
        subprocess.run(command, cwd=checkout, env=os.environ | unstable, check=True)
    files = (target / "doc" / f"{package.replace('-', '_')}.json" for package in packages)
    return [json.loads(file.read_text(encoding="utf-8")) for file in files]


def write(revision: str, crates: list[Json]) -> None:
    public_paths: dict[tuple[str, ...], str] = {}
    for crate in crates:
        for path, item in exports(crate):
            if defined := crate["paths"].get(str(item["id"])):
                public_paths.setdefault(tuple(defined["path"]), path)
    heading = f"// Written by api/record.py from {revision}. Do not edit.\n"
    folder, modules = HERE / "src" / "released", []
    for crate in crates:
        witness, name = Witness(crate, public_paths), crate["index"][str(crate["root"])]["name"]
        uses = [use for path, item in exports(crate) for use in witness.uses(path, item)]
        text = "".join(f"{use}\n" for use in dict.fromkeys(uses))
        (folder / f"{name}.rs").write_text(heading + text, encoding="utf-8")
        modules.append(f"mod {name};\n")
    (folder / "mod.rs").write_text(heading + "".join(modules), encoding="utf-8")


if __name__ == "__main__":
    (release,) = sys.argv[1:]
    manifest = tomllib.loads((HERE / "Cargo.toml").read_text(encoding="utf-8"))
    write(release, document(release, list(manifest["dependencies"])))
