"""What typer lacks: groups of options, and some usage errors."""

import functools
import inspect
from collections import Counter
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

from typer.core import TyperCommand

from ..inputs.errors import InputError


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Where a parameter is a dataclass, show typer each of its fields instead. Its options are listed last."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in parameters.items() if is_dataclass(each.annotation)
    }

    @functools.wraps(command)
    def gathered(**options: object) -> None:
        made = {name: kind(*(options.pop(field.name) for field in fields(kind))) for name, kind in groups.items()}
        command(**options, **made)

    grouped = [each for kind in groups.values() for each in inspect.signature(kind).parameters.values()]
    flat = [each for each in grouped if each.default is each.empty]
    flat += [each for name, each in parameters.items() if name not in groups]
    flat += [each for each in grouped if each.default is not each.empty]
    flat = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in flat]
    gathered.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in flat}
    return gathered


class Command(TyperCommand):
    """Refuses a repeat of any option that holds one value, and the lack of anything that is required."""

    # The context's class is click's or typer's own, by typer's version.
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(args=list(args))
        for option, count in Counter(given).items():
            if count > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                raise InputError(f"is given {count} times, and takes one value; give it once", option.opts[0])
        rest = super().parse_args(ctx, args)
        # An old typer gives a required parameter the default None, which a new click takes for a value.
        for parameter in self.params:
            if parameter.required and ctx.params[parameter.name] in (None, (), []):
                kind = parameter.param_type_name
                name = parameter.opts[0] if kind == "option" else parameter.metavar or parameter.name
                ctx.fail(f"Missing {kind} '{name}'.")
        return rest
