"""The public surface of the installed softground, as a list of facts, one to a line.

At a release, run `python tests/package/surface.py`. It writes `released/VERSION.txt`, and test_surface.py then holds
every later version to that list. First add each new command to `COMMANDS`, and each new kind of result to `results()`.
Do not change a call that is already there: its facts are in the older lists.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import typer.main
from pydantic import BaseModel

import softground as sg
from softground.cli.main import app, main

RELEASED = Path(__file__).resolve().with_name("released")
EXAMPLES = RELEASED.parents[2] / "examples"
NEEDS = " needs only: "
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__call__")

STAGE = "lab stage synthetic-stage.csv --height 20mm --load 1.2kgf/cm2 --k0 0.42"
SWEEP = "sweep estate-b --workers 1 --residual 100 1000 --limit 0.1m"
PERIOD = "--residual 100 1000"
DESIGN = "design staged-embankment --find drains.spacing=1:3 --degree 0.9 --at 500"
COMMANDS = {
    "run": "run estate-b -o run.h5 --csv run.csv",
    "cases": "cases",
    "check": "check estate-b",
    "show (history)": "show run.h5 --csv show.csv",
    "compare": "compare staged-embankment synthetic-plate.csv",
    "fit": "fit staged-embankment synthetic-plate.csv --vary drains.kh_over_ks",
    "forecast": "forecast synthetic-plate.csv --at 2030-04-01 --rate 20mm/year --residual 0.1m",
    "sweep (grid)": f"{SWEEP} -o grid.h5 --vary layer.peat.creep.a=0.1,0.2,-1",
    "sweep (samples)": f"{SWEEP} -o doubt.h5 --samples 8 --sensitivity --vary layer.peat.creep.a=normal(0.18,0.02)",
    "show (sweep)": "show doubt.h5 --residual 100 1000 --limit 0.1m",
    "lab stage": STAGE,
    "lab stage --layer": f"{STAGE} --void-ratio 2 --layer",
    "lab curve": "lab curve synthetic-curve.csv --in-situ 45kPa --liquid-limit 85% --layer",
    "lab ags": "lab ags synthetic.ags",
    "lab ags --layer": "lab ags synthetic.ags --borehole BH2 --layer",
    "lab ags --output": "lab ags synthetic.ags --borehole BH1 --load 100kPa -o bh1.toml",
    "lab grading": "lab grading synthetic-sieve.csv --void-ratio 0.6 --specific-gravity 2.7 --saturation 85% --layer",
    "lab grading (profile)": "lab grading synthetic.ags --borehole BH1",
    "lab clay": "lab clay --liquid-limit 80% --water-content 85% --overburden 50kPa --su-over-p 0.4",
    "lab clay --layer": "lab clay --liquid-limit 80% --water-ratio 1.5 --layer",
    "lab clay (profile)": "lab clay synthetic-profile.csv",
    "lab sample": "lab sample --depth 20m --unit-weight 1.6tf/m3 --void-ratio 2 --ms 0.01m2/tf --measured 10kPa",
    "lab sample --saturation": "lab sample --effective-stress 120kPa --pore-pressure 200kPa --void-ratio 2"
    " --ms 0.01m2/tf --saturation 99%",
    "run (strength)": "run road.toml --residual 2028-01-01 2048-01-01",
    "section": f"section road-section --x=-20,0,20 {PERIOD} -o section.h5 --csv section.csv",
    "plan": f"plan tank-yard --x=-20,0 --y 0,10 {PERIOD} -o plan.h5 --csv plan.csv",
    "show (section)": "show section.h5",
    "show (plan)": "show plan.h5",
    "design": DESIGN,
    "design --for": f"{DESIGN} --for load.1.fill=3,3.5 --csv design.csv",
    "design --probability": f"{DESIGN} --vary drains.kh_over_ks=lognormal(2,0.1) --probability 0.9",
    "forecast (several days)": "forecast synthetic-plate.csv --at 2029-04-01 --at 2030-04-01 --csv forecast.csv",
}
WITH_CSV = ("run", "show", "section", "plan", "design", "forecast")


def results():
    """One of each object that a user gets back, under the call that gives it: most of their classes are private."""
    lab = sg.lab
    case, record = sg.load_case("staged-embankment"), sg.read_record("synthetic-plate.csv")
    specimen = lab.Specimen(height="20 mm", load="1.2 kgf/cm2", k0=0.42)
    stages, site = lab.read_stages("synthetic-stage.csv", specimen), lab.read_ags("synthetic.ags")
    sizes = lab.GrainSizes.read("synthetic-sieve.csv")
    sampled = lab.SampledClay(depth="20 m", unit_weight="1.6 tf/m3", void_ratio=2, ms="0.01 m2/tf")
    sample = lab.perfect_sample(sampled, measured="10 kPa")
    return {
        "run()": sg.load_history("run.h5"),
        "sweep()": sg.load_sweep("doubt.h5"),
        "read_record()": record,
        "compare()": sg.compare(case, record),
        "fit()": sg.fit(case, record, ["drains.kh_over_ks"]),
        "forecast()": sg.forecast(record, "2030-04-01"),
        "InputError()": sg.InputError("a problem"),
        "SolveError()": solve_error(),
        "lab.read_stages()": stages,
        "lab.analyse_stage()": lab.analyse_stage(*stages.stage().readings, specimen),
        "lab.read_curve()": lab.read_curve("synthetic-curve.csv", in_situ_stress="45 kPa"),
        "lab.read_ags()": site,
        "lab.read_ags().case()": site.case("BH1", load="100 kPa"),
        "lab.estimate_clay()": lab.estimate_clay(lab.Clay(liquid_limit="80 %", water_ratio=1.5), [10, 100]),
        "lab.read_clay_profile()": lab.read_clay_profile("synthetic-profile.csv"),
        "lab.GrainSizes.read()": sizes,
        "lab.analyse_grading()": lab.analyse_grading(sizes, void_ratio=0.6),
        "lab.read_grading_profile()": lab.read_grading_profile("synthetic.ags", "BH1"),
        "lab.perfect_sample()": sample,
        "lab.perfect_sample().uu()": sample.uu("100 kPa"),
        "run() with strength": sg.run(sg.load_case("road.toml")),
        "section()": sg.load_section("section.h5"),
        "plan()": sg.load_plan("plan.h5"),
        "design()": sg.design(case, {"drains.spacing": (1, 3)}, degree=0.9, at=500),
        "forecast_site()": sg.forecast_site(sg.read_records("synthetic-plate.csv"), "2030-04-01"),
    }


def solve_error():
    """The error from a layer that would have to lose more than its thickness."""
    laws = {"compression": sg.Linear(mv="0.02 1/kPa"), "flow": sg.ConstantCv(cv="10 m2/year")}
    layer = sg.Layer(name="clay", thickness="1 m", **laws)
    try:
        sg.run(sg.Case(analysis={"end": "1 year"}, layers=[layer], loads=[{"pressure": "100 kPa"}]))
    except sg.SolveError as error:
        return error
    raise AssertionError("the impossible case was solved")


def public_names():
    return {name: getattr(sg, name) for name in sg.__all__} | {
        f"lab.{name}": getattr(sg.lab, name) for name in sg.lab.__all__
    }


def is_ours(kind):
    return kind.__module__.startswith("softground")


def signature_facts(place, function, skip=0):
    """`skip` is 1 for a method's `self`."""
    parameters = list(inspect.signature(function).parameters.values())[skip:]
    needed = []
    for position, each in enumerate(parameters, 1):
        if each.name.startswith("_"):
            continue
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{place}() takes {each.kind.description} arguments"
            continue
        if each.kind != each.KEYWORD_ONLY:
            yield f"{place}({each.name}) is argument {position}"
        if each.kind != each.POSITIONAL_ONLY:
            yield f"{place}({each.name}) is a keyword"
        if each.default is each.empty:
            needed.append(each.name)
        else:
            yield f"{place}({each.name}) defaults to {shown(each.default)}"
    yield f"{place}(){NEEDS}{' '.join(needed) or '-'}"


def shown(default):
    """A default part is shown without its keys, since it may gain some. Their defaults are facts of its class."""
    if isinstance(default, BaseModel):
        return f"{type(default).__name__}({default.model_dump(exclude_defaults=True) or ''})"
    return repr(default)


def member_facts(place, kind):
    """The methods and attributes that softground gives a class. What it inherits from a library is not ours to keep."""
    names = {name for base in kind.__mro__ if is_ours(base) for name in vars(base)}
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    for name in names:
        if name in PROTOCOLS:
            yield f"{place}.{name} exists"
        elif not name.startswith(("_", "model_")):
            yield f"{place}.{name} exists"
            if inspect.isfunction(member := getattr(kind, name, None)) or inspect.ismethod(member):
                takes_self = inspect.isfunction(inspect.getattr_static(kind, name))
                yield from signature_facts(f"{place}.{name}", member, skip=int(takes_self))
    for position, name in enumerate(getattr(kind, "_fields", ()), 1):
        yield f"{place}.{name} is item {position}"


def class_facts(place, kind, public):
    yield from member_facts(place, kind)
    for name, base in {**public, "Exception": Exception, "ValueError": ValueError, "UserWarning": UserWarning}.items():
        if inspect.isclass(base) and base is not kind and issubclass(kind, base):
            yield f"{place} is a kind of {name}"
    if issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield f"{place}({name}) is a field"
            if not field.is_required():
                yield f"{place}({name}) defaults to {shown(field.default)}"
        needed = [name for name, field in kind.model_fields.items() if field.is_required()]
        yield f"{place}(){NEEDS}{' '.join(needed) or '-'}"
    elif inspect.isfunction(kind.__init__) or inspect.isfunction(kind.__new__):
        yield from signature_facts(place, kind)


def result_facts(place, value, public, inside=()):
    """What a result holds, and what those things hold in turn."""
    kind = type(value)
    if not is_ours(kind):
        if isinstance(value, Mapping):
            yield from (f"{place} has the key {key}" for key in value if isinstance(key, str))
            value = list(value.values())
        if isinstance(value, list | tuple):
            for item in value:
                yield from result_facts(f"{place}[]", item, public, inside)
        return
    name = next((name for name, each in public.items() if each is kind), None)
    if name:
        yield f"{place} is a {name}"
    if (name and inside) or kind in inside or isinstance(value, float):
        return  # described elsewhere, or just a number
    if not name:
        yield from member_facts(place, kind)
    for attribute in dir(value):
        if not attribute.startswith("_") and not isinstance(value, BaseModel):
            if attribute in getattr(value, "__dict__", ()):
                yield f"{name or place}.{attribute} exists"
            yield from result_facts(f"{place}.{attribute}", getattr(value, attribute), public, (*inside, kind))


def command_facts(place, command):
    yield f"{place} exists"
    needed, position = [], 0
    for each in command.params:
        if each.param_type_name == "argument":
            position += 1
            spellings = [f"ARGUMENT{position}"]
        else:
            spellings = [*each.opts, *each.secondary_opts]
        needed += spellings[:1] * each.required
        for spelling in spellings:
            yield f"{place} {spelling} takes {0 if getattr(each, 'is_flag', False) else each.nargs} values"
            if each.multiple:
                yield f"{place} {spelling} may be repeated"
            if each.default is not None and not each.required:
                yield f"{place} {spelling} defaults to {each.default!r}"
    yield f"{place}{NEEDS}{' '.join(needed) or '-'}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_facts(f"{place} {name}", inner)


def json_keys(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            if path == "/failures":
                continue  # its keys are messages, whose words may change
            yield f"{path}/{key}"
            yield from json_keys(value, f"{path}/{key}")
    elif isinstance(data, list):
        for item in data:
            yield from json_keys(item, f"{path}[]")


def printed_json(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([*shlex.split(line), "--json"])
        except SystemExit as stop:
            assert not stop.code, f"softground {line}: {err.getvalue()}"
    return json.loads(out.getvalue())


def output_facts():
    for label, line in COMMANDS.items():
        yield from (f"JSON of {label} has {key}" for key in json_keys(printed_json(line)))
    for command in WITH_CSV:
        heading = Path(f"{command}.csv").read_text("utf-8").splitlines()[0]
        yield from (f"CSV of {command} has {name} in column {n}" for n, name in enumerate(heading.split(","), 1))


def facts():
    public = public_names()
    found = set(command_facts("softground", typer.main.get_command(app)))
    for name, value in public.items():
        found.add(f"sg.{name} exists")
        if inspect.isclass(value):
            found.update(f"sg.{fact}" for fact in class_facts(name, value, public))
        else:
            found.update(f"sg.{fact}" for fact in signature_facts(name, value))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), warnings.catch_warnings(action="ignore"):
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
        found.update(output_facts())
        for call, value in results().items():
            found.update(f"sg.{fact}" for fact in result_facts(call, value, public))
    return found


def broken(promised, found):
    """The promised facts that no longer hold. A call may come to need fewer arguments, but never another one."""
    needs = dict(fact.split(NEEDS) for fact in found if NEEDS in fact)

    def holds(fact):
        place, is_need, allowed = fact.partition(NEEDS)
        if is_need and place in needs:
            return set(needs[place].split()) <= {"-", *allowed.split()}
        return fact in found

    return [fact for fact in promised if not holds(fact)]


if __name__ == "__main__":
    file = RELEASED / f"{sg.__version__}.txt"
    if file.exists():
        sys.exit(f"{file} is there already, and a release's list never changes; raise the version")
    file.write_text("".join(f"{fact}\n" for fact in sorted(facts())), "utf-8", newline="\n")
    print(f"Wrote {file}. Add its SHA-256 to test_surface.py.")
