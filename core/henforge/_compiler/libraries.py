"""Optimises and assembles each function once.

Numba does both for every function, and then again for each of its callers. Here a plain helper is
optimised by itself. A short one is then copied into its callers. A long one is assembled at once,
as a part that all kernels call. Any other helper is optimised only with the kernel that calls it.
"""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys

_LONGEST_INLINED = 250  # lines of optimised LLVM code


class KernelLibrary(JITCodeLibrary):
    """A function's code. `parts` are the long helpers that it reaches, each before its callers."""

    def __init__(self, codegen, name, plain):
        super().__init__(codegen, name)
        self.enable_object_caching()
        self.plain = plain
        self.parts = {}

    def _optimize_functions(self, ll_module):
        ll_module.data_layout = self._codegen._data_layout

    def finalize(self):
        self._raise_if_finalized()
        self._codegen._check_llvm_bugs()
        called = dict.fromkeys(self._linking_libraries)
        self.plain &= all(each.plain for each in called if isinstance(each, KernelLibrary))
        own = [function.name for function in self.get_defined_functions()]
        for library in called:
            if not (self.plain and library is rtsys.library):
                self._link(library)
        if self.plain:
            self._optimise_alone(own)
        self._complete(own[0])

    def _link(self, library):
        self._reload_init.update(library._reload_init)
        if isinstance(library, KernelLibrary):
            self.parts |= library.parts
            if library not in library.parts.values():
                self._final_module.link_in(library.without_parts(), preserve=True)
        else:
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)

    def _optimise_alone(self, own):
        module = self._final_module
        copied = [each for each in self.get_defined_functions() if each.name not in own]
        for function in copied:
            function.add_function_attribute("alwaysinline")
        if copied:
            inliner = llvm.create_new_module_pass_manager()
            inliner.add_always_inliner_pass()
            inliner.add_global_dead_code_eliminate_pass()
            inliner.run(module, self._codegen._pass_builder())
        for name in own:
            builder = self._codegen._pass_builder()
            builder.getFunctionPassManager().run(module.get_function(name), builder)

    def _complete(self, symbol):
        if not self.plain:
            # One round. Numba's round before it serves reference counts, of which kernels have few.
            manager, builder = self._codegen._module_pass_manager()
            manager.run(self._final_module, builder)
        self._final_module.verify()
        self._finalize_final_module()

    def _verify_declare_only_symbols(self):
        for function in self._final_module.functions:
            name = function.name
            if function.is_declaration and name.startswith("_ZN5numba") and name not in self.parts:
                raise AssertionError(f"Symbol {name} not linked properly")

    def without_parts(self):
        """The code, to be linked into a caller that sees to the parts."""
        return super()._get_module_for_linking()

    def _get_module_for_linking(self):
        """The code with its parts, for a caller that Numba compiles in its own way."""
        module = self.without_parts().clone()
        for part in reversed(self.parts.values()):
            if part is not self:
                module.link_in(part.without_parts(), preserve=True)
        return module

    def serialize_using_object_code(self):
        code = (self._get_compiled_object(), self._final_module.as_bitcode())
        return self.name, "object", code


class HelperLibrary(KernelLibrary):
    """The code of a function that only compiled code calls."""

    @property
    def codegen(self):
        return _NoEngine(self._codegen)

    def _complete(self, symbol):
        code = str(self._final_module.get_function(symbol)) if self.plain else ""
        if code.count("\n") > _LONGEST_INLINED:
            super()._complete(symbol)
            self.parts[symbol] = self
        else:
            self._finalize_dynamic_globals()
            self._finalized = True

    def get_pointer_to_function(self, name):
        self._ensure_finalized()
        return 0


class _NoEngine:
    """A code generator for code that Python never calls."""

    def __init__(self, codegen):
        self._codegen = codegen

    def __getattr__(self, name):
        return getattr(self._codegen, name)

    def set_env(self, name, environment):
        pass
