"""Turns the types and generics of rustdoc's JSON back into Rust, with paths that work anywhere."""

import sys
from typing import Any

Json = dict[str, Any]

# Rustdoc says where an item is defined. In the standard library, that is under the module that
# exports it, but for these.
STANDARD = {"AtomicBool": "std::sync::atomic::AtomicBool", "Atomic": "std::sync::atomic::Atomic"}


class Syntax:
    def __init__(self, crate: Json, public_paths: dict[tuple[str, ...], str]) -> None:
        self.crate = crate
        self.public_paths = public_paths
        self.self_type = "Self"
        self.elided: str | None = None

    def result(self, given: Json, elided: str | None) -> str:
        """A function's result, in which each elided lifetime is `elided`."""
        self.elided = elided
        text = self.type(given)
        self.elided = None
        return text

    def type(self, given: Json) -> str:
        ((kind, inner),) = given.items()
        match kind:
            case "resolved_path":
                return self.path(inner)
            case "generic" | "primitive":
                return self.self_type if inner == "Self" else str(inner)
            case "tuple":
                return f"({''.join(f'{self.type(part)}, ' for part in inner).strip()})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "borrowed_ref":
                lifetime = inner["lifetime"] or self.elided
                marks = (f"{lifetime} " if lifetime else "") + "mut " * inner["is_mutable"]
                return f"&{marks}{self.type(inner['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                return f"(dyn {' + '.join(self.path(it['trait']) for it in inner['traits'])})"
        sys.exit(f"cannot write the type {given}")

    def path(self, given: Json) -> str:
        defined = self.crate["paths"][str(given["id"])]["path"]
        crate, name = defined[0], defined[-1]
        if crate in ("core", "alloc", "std"):
            path = STANDARD.get(name, f"std::{defined[1]}::{name}")
        elif crate == "ndarray":
            path = f"fl_core::ndarray::{name}"
        else:
            path = self.public_paths.get(tuple(defined), f"{crate}::{name}")
        return path + self.arguments(given["args"])

    def arguments(self, given: Json | None) -> str:
        if not given:
            return ""
        if call := given.get("parenthesized"):
            result = f" -> {self.type(call['output'])}" if call["output"] else ""
            return f"({', '.join(map(self.type, call['inputs']))}){result}"
        parts = [self.argument(argument) for argument in given["angle_bracketed"]["args"]]
        for constraint in given["angle_bracketed"]["constraints"]:
            parts.append(f"{constraint['name']} = {self.argument(constraint['binding']['equality'])}")
        return f"<{', '.join(parts)}>" if parts else ""

    def argument(self, given: Json) -> str:
        if lifetime := given.get("lifetime"):
            return self.elided if lifetime == "'_" and self.elided else str(lifetime)
        return self.type(given["type"])

    def bounds(self, given: list[Json]) -> str:
        def bound(one: Json) -> str:
            if "outlives" in one:
                return self.argument({"lifetime": one["outlives"]})
            if "use" in one:
                captured = (it.get("param") or self.argument(it) for it in one["use"])
                return f"use<{', '.join(captured)}>"
            is_optional = one["trait_bound"]["modifier"] == "maybe"
            return "?" * is_optional + self.path(one["trait_bound"]["trait"])

        return " + ".join(map(bound, given))

    def generics(self, levels: list[Json]) -> tuple[str, str]:
        """The parameters and the where clause of an `impl` and its function together."""
        lifetimes, types, predicates = [], [], []
        for level in levels:
            for parameter in level["params"]:
                name, kind = parameter["name"], parameter["kind"]
                if "lifetime" in kind:
                    lifetimes += [name] * (name != "'_")
                elif not kind["type"]["is_synthetic"]:
                    types.append(f"{name}: {self.bounds(kind['type']['bounds'])}".rstrip(": "))
            for predicate in level["where_predicates"]:
                bound = predicate["bound_predicate"]
                predicates.append(f"{self.type(bound['type'])}: {self.bounds(bound['bounds'])}")
        parameters = f"<{', '.join(lifetimes + types)}>" if lifetimes or types else ""
        return parameters, f" where {', '.join(predicates)}" if predicates else ""
