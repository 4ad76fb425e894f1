"""The results for the specimens of one file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

from ..inputs.errors import InputError, suggestion
from ..inputs.notices import Notice, Remarks, merged, remarks
from ..inputs.presentation.summarised import Summarised
from .specimen_tables import SpecimenTable, distinct

Result = TypeVar("Result")


class BatchSummary(Remarks):
    skipped: dict[str, str]


@dataclass(frozen=True, eq=False)
class Batch(Summarised, Generic[Result]):
    """The `specimens` that could be analysed and the reasons why the others were `skipped`, each by its name."""

    specimens: Mapping[str, Result]
    skipped: Mapping[str, str]

    @classmethod
    def _of(cls, parts: Sequence[SpecimenTable], analyse: Callable[[SpecimenTable], Result]) -> Self:
        """A specimen that cannot be analysed is skipped, unless none is left."""
        results, errors = {}, {}
        for name, part in zip(distinct([part.name for part in parts]), parts, strict=True):
            try:
                results[name] = analyse(part)
            except InputError as error:
                errors[name] = error
        if not results:
            raise next(iter(errors.values()))
        return cls(results, {name: Notice.of_error(error, "unusable_values") for name, error in errors.items()})

    def specimen(self, name: str | None = None) -> Result:
        """The specimen of this name, or the only one."""
        return choose(name, self.specimens, self.skipped, "specimen")

    def _gathered(self, summaries: Mapping[str, Remarks]) -> BatchSummary:
        notes = merged((name, summary["notes"]) for name, summary in summaries.items())
        warnings = merged((name, summary["warnings"]) for name, summary in summaries.items())
        warnings += [Notice.of(reason).about(f"{name} is skipped") for name, reason in self.skipped.items()]
        return {"skipped": dict(self.skipped), **remarks(notes, warnings)}


def choose(name: str | None, results: Mapping[str, Result], skipped: Mapping[str, str], noun: str) -> Result:
    """The result of this name, or the only one. The `noun` is also the option that chooses one."""
    names = list(results)
    if name is None and len(names) + len(skipped) > 1:
        raise InputError(f"the file has several {noun}s; choose one of {' | '.join(names)}", f"--{noun}")
    if (name := name or names[0]) not in results:
        raise InputError(skipped.get(name) or f"no {noun} is {name!r}; {suggestion(name, names)}", f"--{noun}")
    return results[name]


def shared_options(noun: str, options: Mapping[str, object]) -> list[Notice]:
    """A note for each option that is given once for a file of several specimens."""
    given = [flag for flag, value in options.items() if value is not None]
    return [Notice("shared_option", "the same {flag} is used for every {noun}", flag=flag, noun=noun) for flag in given]
