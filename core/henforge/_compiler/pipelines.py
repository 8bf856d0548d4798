"""Numba's pipeline, without the work that a kernel's helpers do not need.

Numba optimises every function and makes machine code of it, and then does both again for each of
its callers. A helper is only ever linked into a kernel, so once, with the kernel, is enough.
"""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, ll_module):
        """The passes on the whole module repeat these."""
        ll_module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self):
        """One round. The one before it serves reference counts, of which kernels have few."""
        manager, builder = self._codegen._module_pass_manager()
        manager.run(self._final_module, builder)


class _HelperLibrary(_KernelLibrary):
    @property
    def codegen(self):
        return _NoEngine(self._codegen)

    def _optimize_final_module(self):
        pass

    def _finalize_final_module(self):
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name):
        return 0


class _NoEngine:
    """A code generator for code that is never run where it stands."""

    def __init__(self, codegen):
        self._codegen = codegen

    def __getattr__(self, name):
        return getattr(self._codegen, name)

    def set_env(self, name, environment):
        pass


class KernelCompiler(Compiler):
    library_class: type = _KernelLibrary

    def compile_extra(self, func):
        library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(func)


class HelperCompiler(KernelCompiler):
    library_class = _HelperLibrary


def with_environments(compiled: Any) -> Any:
    """A compiled kernel whose helpers can reach Python's objects, as `print` does."""
    for environment in compiled._find_referenced_environments():
        compiled.library.codegen.set_env(environment.env_name, environment)
    return compiled
