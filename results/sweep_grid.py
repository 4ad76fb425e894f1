"""A sweep's runs, laid out along its parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..inputs.presentation.labelled import Contents


def on_grid(contents: Contents, design: Mapping[str, Any]) -> Contents:
    """`member` becomes a dimension for each list of values, `row` for a table of them, and `sample` for the draws."""
    axes = {paths[0] if len(paths) == 1 else "row": paths for paths in design["axes"]}
    if design["sampling"]:
        axes["sample"] = list(design["distributions"])
    names, shape = tuple(axes), tuple(design["shape"][: len(axes)])
    variables = dict(contents.variables)
    for name, each in contents.variables.items():
        if each.dimensions[0] == "member":
            values = np.reshape(each.values, (*shape, *each.values.shape[1:]))
            variables[name] = each._replace(dimensions=(*names, *each.dimensions[1:]), values=values)
    for axis, paths in axes.items():
        line = tuple(slice(None) if name == axis else 0 for name in names)
        for path in paths:
            variables[path] = variables[path]._replace(dimensions=(axis,), values=variables[path].values[line])
    return contents._replace(variables=variables, rows=(*names, "time"), labels=(*contents.labels, "member"))
