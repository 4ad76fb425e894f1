"""The results for the specimens of one file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from ..inputs.errors import InputError, suggestion
from ..inputs.presentation.summarised import Summarised
from .pieces import Piece, distinct


class _Summarised(Protocol):
    def summary(self) -> dict[str, Any]: ...


Result = TypeVar("Result", bound=_Summarised)


@dataclass(frozen=True, eq=False)
class Batch(Summarised, Generic[Result]):
    """The `specimens` that could be analysed and the reasons why the others were `skipped`, each by its name."""

    specimens: Mapping[str, Result]
    skipped: Mapping[str, str]
    _noun: ClassVar[str] = "specimen"

    @classmethod
    def _of(cls, pieces: Sequence[Piece], analyse: Callable[[Piece], Result]) -> Self:
        """A specimen's fault costs only that specimen, unless none is left."""
        results, errors = {}, {}
        for name, piece in zip(distinct([piece.name for piece in pieces]), pieces, strict=True):
            try:
                results[name] = analyse(piece)
            except InputError as error:
                errors[name] = error
        if not results:
            raise next(iter(errors.values()))
        return cls(results, {name: ": ".join(filter(None, (e.place, e.problem))) for name, e in errors.items()})

    def specimen(self, name: str | None = None) -> Result:
        """The specimen of this name, or the only one."""
        names = list(self.specimens)
        if name is None and len(names) + len(self.skipped) > 1:
            raise InputError(f"the file has several specimens; choose one of {' | '.join(names)}", "--specimen")
        if (name := name or names[0]) not in self.specimens:
            problem = self.skipped.get(name) or f"no specimen is {name!r}; {suggestion(name, names)}"
            raise InputError(problem, "--specimen")
        return self.specimens[name]

    def summary(self) -> dict[str, Any]:
        """A lone specimen's summary, or else a list of them."""
        if len(self.specimens) == 1 and not self.skipped:
            return self.specimen().summary()
        each = {name: result.summary() for name, result in self.specimens.items()}
        return {
            f"{self._noun}s": [{self._noun: name, **summary} for name, summary in each.items()],
            "skipped": dict(self.skipped),
            "notes": _gathered(each, "notes"),
            "warnings": _gathered(each, "warnings")
            + [f"{name} is skipped: {why}" for name, why in self.skipped.items()],
        }


def _gathered(summaries: Mapping[str, Mapping[str, Any]], key: str) -> list[str]:
    """Each message once if it holds for every specimen, and else under the specimen's name."""
    messages = []
    for name, summary in summaries.items():
        for text in summary[key]:
            shared = all(text in other[key] for other in summaries.values())
            messages.append(text if shared else f"{name}: {text}")
    return list(dict.fromkeys(messages))
