"""Compiling inner functions only once, as part of the function that Python calls.

numba optimises each function together with all that it calls, and turns that into machine code. A function ten calls
deep is so worked on eleven times. Here an inner function stops at LLVM's intermediate code, and is linked in just
once, with the outermost.

That overrides private methods of numba's. So it is tried on a small function first, and if it does not work, functions
are compiled in numba's own way, which only takes longer.
"""

import logging
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace

import numba
from llvmlite import binding, ir
from numba.core.compiler import Compiler

from .vectors import mark_loops

_OVERRIDDEN = "_optimize_functions", "_optimize_final_module", "_finalize_final_module", "_get_module_for_linking"


def inner(function: Callable[..., object], **options: object) -> Callable[..., object]:
    """`numba.njit` for a function that only compiled code calls. A constant argument gets no copy of its own."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _choose_compiler, **options}
    dispatcher: Callable[..., object] = numba.njit(**options)(function)
    if template := getattr(dispatcher, "get_call_template", None):
        vars(dispatcher)["get_call_template"] = lambda given, *others: template(
            tuple(map(numba.types.unliteral, given)), *others
        )
    return dispatcher


def _choose_compiler(*arguments: object, **named: object) -> Compiler:
    """It is chosen only when something must be compiled, so a run that finds all in the cache makes no trial."""
    return _working_compiler()(*arguments, **named)


@cache
def _working_compiler() -> type[Compiler]:
    try:
        compiler = _unfinishing_compiler()
        double = inner(lambda number: 2 * number, pipeline_class=compiler)
        double_next = inner(lambda number: double(number + 1), pipeline_class=compiler)
        if numba.njit(lambda number: double_next(number))(2) == 6:
            return compiler
    except Exception:
        logging.getLogger("softground").debug("This version of numba needs the slower way to compile.", exc_info=True)
    usual: type[Compiler] = Compiler
    return usual


def _unfinishing_compiler() -> type[Compiler]:
    """Raises an error if numba lacks anything that this overrides."""
    from numba.core.codegen import JITCodeLibrary

    for name in _OVERRIDDEN:
        getattr(JITCodeLibrary, name)

    class Unfinished(JITCodeLibrary):  # type: ignore[misc]
        """It has no machine code, and so no address and no place for numba's environment."""

        codegen = SimpleNamespace(set_env=lambda name, environment: None)

        def __init__(self, *arguments: object) -> None:
            super().__init__(*arguments)
            self.called: dict[Unfinished, None] = {}  # directly or not, each after those that it calls

        def add_linking_library(self, library: JITCodeLibrary) -> None:
            if isinstance(library, Unfinished):
                self.called |= {**library.called, library: None}
            else:
                super().add_linking_library(library)

        def _get_module_for_linking(self) -> binding.ModuleRef:
            module = super()._get_module_for_linking().clone()
            for library in reversed(self.called):  # LLVM takes a function only if a call to it is already there
                module.link_in(JITCodeLibrary._get_module_for_linking(library), preserve=True)
            return module

        def add_ir_module(self, module: ir.Module) -> None:
            mark_loops(module)
            super().add_ir_module(module)

        def _optimize_functions(self, module: ir.Module) -> None:
            module.data_layout = self._codegen._data_layout

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalize_dynamic_globals()
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

    class InnerCompiler(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> object:
            self.state.library = Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            return super().define_pipelines()

    return InnerCompiler
