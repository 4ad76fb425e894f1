"""Each of the solver's records is written only in the folder that declares it.

The source is read, and each write is traced to its record through attributes, local names and arguments.
"""

import ast
import importlib
import inspect
import pkgutil
from types import ModuleType
from typing import Annotated, NamedTuple, get_args, get_origin, get_type_hints

import pytest

from softground import solver
from softground.compiling.records import Record
from softground.solver.records import Outcome
from softground.solver.steps import Work

NAMES = [found.name for found in pkgutil.walk_packages(solver.__path__, "softground.solver.")]
MODULES = {module: inspect.getsource(module) for module in map(importlib.import_module, NAMES)}


def owner_of(kind):
    """The folder that declares a record. Other kinds belong to the record that holds them."""
    if kind is Outcome:
        return "softground.solver.passes"
    is_record = get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Record)
    return kind.__module__ if is_record and hasattr(importlib.import_module(kind.__module__), "__path__") else None


class Place(NamedTuple):
    """What an expression may stand for: part of an owner's record, or else of one of the function's arguments."""

    kind: object
    owner: str | None
    argument: str | None = None

    def part(self, field=None):
        """A field, or else an element."""
        if field:
            kind = get_type_hints(self.kind, include_extras=True).get(field) if isinstance(self.kind, type) else None
        else:
            row = get_args(self.kind)[0] if get_origin(self.kind) is Annotated else self.kind
            kind = next(iter(get_args(row)), None)
        return Place(kind, owner_of(kind)) if owner_of(kind) else self._replace(kind=kind)


class Function:
    def __init__(self, module, tree):
        self.module, self.tree = module, tree
        self.hints = plain(getattr(module, tree.name)).__annotations__
        self.arguments = [argument.arg for argument in tree.args.args]
        self.names = {name: {Place(self.hints[name], owner_of(self.hints[name]), name)} for name in self.arguments}
        self.out_arguments = set()
        for _ in range(3):  # a name may be an alias of an alias
            for node in ast.walk(tree):
                if isinstance(node, ast.Assign):
                    for target in node.targets:
                        self.bind(target, node.value)
                elif isinstance(node, ast.AnnAssign | ast.NamedExpr):
                    self.bind(node.target, node.value)
                elif isinstance(node, ast.For):
                    self.bind(node.target, node.iter)

    def bind(self, target, value):
        if isinstance(target, ast.Name):
            self.names.setdefault(target.id, set()).update(self.places(value))
        elif isinstance(target, ast.Tuple):
            values = value.elts if isinstance(value, ast.Tuple) else [value] * len(target.elts)
            for each, its_value in zip(target.elts, values, strict=True):
                self.bind(each, its_value)

    def places(self, node):
        match node:
            case ast.Name(name):
                found = self.names.get(name, set())
            case ast.Attribute(value, field):
                found = {place.part(field) for place in self.places(value)}
            case ast.Subscript(value):
                found = {place.part() for place in self.places(value)}
            case ast.IfExp(_, one, other):
                found = self.places(one) | self.places(other)
            case ast.Tuple(parts):
                found = {place for part in parts for place in self.places(part)}
            case ast.Call(ast.Name(name), given) if hasattr(self.module, name):  # it may return part of an argument
                kind = getattr(plain(getattr(self.module, name)), "__annotations__", {}).get("return", float)
                found = {place._replace(kind=kind) for each in given for place in self.places(each)}
                found = {Place(kind, owner_of(kind))} if owner_of(kind) else found
            case _:
                found = set()
        return {place for place in found if not holds_only_numbers(place.kind)}

    def writes(self, functions):
        """Each line that writes, with a place that it may write to."""
        for node in ast.walk(self.tree):
            written = []
            if isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
                written = [node.value]
            elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                if node.func.id == "call_loop":
                    written = [node.args[1]]
                elif called := functions.get(id(plain(getattr(self.module, node.func.id, None)))):
                    given = dict(zip(called.arguments, node.args, strict=False))
                    given |= {keyword.arg: keyword.value for keyword in node.keywords}
                    written = [given[name] for name in called.out_arguments]
            yield from ((node.lineno, place) for each in written for place in self.places(each))


def plain(function):
    return inspect.unwrap(function)


def holds_only_numbers(kind):
    return kind in (float, int, bool) or (get_origin(kind) is tuple and all(map(holds_only_numbers, get_args(kind))))


def all_writes(modules):
    """(module, line, the owner of what is written)."""
    functions = {
        id(plain(getattr(module, tree.name))): Function(module, tree)
        for module, source in modules.items()
        for tree in ast.parse(source).body
        if isinstance(tree, ast.FunctionDef)
    }
    while True:  # an out-argument may be handed on to another function
        writes = [(function, *write) for function in functions.values() for write in function.writes(functions)]
        new = [
            (each, place) for each, _, place in writes if not place.owner and place.argument not in each.out_arguments
        ]
        if not new:
            return {(function.module.__name__, line, place.owner) for function, line, place in writes if place.owner}
        for function, place in new:
            function.out_arguments.add(place.argument)


def strays(writes):
    return sorted((module, line, owner) for module, line, owner in writes if not f"{module}.".startswith(f"{owner}."))


def test_only_its_owner_writes_a_record():
    writes = all_writes(MODULES)
    assert strays(writes) == []
    assert {owner for _, _, owner in writes} == {owner_of(kind) for kind in (Outcome, *get_type_hints(Work).values())}


HEAD = """
from softground.compiling.records import Row
from softground.solver.grid import Span
from softground.solver.problem import Problem, call_law
from softground.solver.records import Layer
from softground.solver.steps import Work

def clear(row: Row[float]): row[0] = 0.0
def hand_on(count: int, row: Row[float]): clear(row)
def thin(layer: Layer): layer.thickness = 0.0
def top_layer(problem: Problem) -> Layer: return problem.layers[0]

def step(work: Work, span: Span):
    work.steps.taken += work.grid.last
    clear(work.steps.ends)
"""


@pytest.mark.parametrize(
    ("line", "owner"),
    [
        ("work.grid.first = 1", "grid"),
        ("work.soil.strain[1] += 1.0", "soil"),
        ("work.steps.taken, work.state.time = 0, 0.0", "consolidation"),
        ("span.last = 1", "grid"),
        ("steps, loads = work.steps, work.loads; loads.varying = True", "loads"),
        ("row = work.state.stress; same = row; same[1] = 0.0", "consolidation"),
        ("site = work.problem.site; site.preload = 0.0", "problem"),
        ("layer = work.problem.layers[0]; layer.free = True", "problem"),
        ("row = work.steps.ends if span.last else work.grid.depth; row[0] = 0.0", "grid"),
        ("for row in (work.steps.ends, work.soil.peak): row[0] = 0.0", "soil"),
        ("clear(work.output.most_load)", "output"),
        ("hand_on(1, row=work.secondary.crept)", "secondary"),
        ("thin(work.problem.layers[0])", "problem"),
        ("top_layer(work.problem).free = True", "problem"),
        ("call_law(work.soil, work.problem, 0, 0, 1, 2)", "soil"),
    ],
)
def test_a_stray_write_is_found(line, owner):
    module, source = ModuleType("softground.solver.steps.stray"), f"{HEAD}    {line}"
    exec(source, vars(module))
    problem = importlib.import_module("softground.solver.problem")
    found = strays(all_writes({module: source, problem: MODULES[problem]}))
    assert found == [(module.__name__, len(source.splitlines()), f"softground.solver.{owner}")]
