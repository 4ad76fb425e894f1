"""The usage errors that typer lets pass."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from ..inputs.errors import InputError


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
