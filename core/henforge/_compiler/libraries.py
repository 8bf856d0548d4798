"""Optimises and assembles each function once.

Numba does both for every function, and then again for each of its callers. Here a plain helper is
optimised by itself. A short one is then copied into its callers. A long one is assembled at once,
as a part that all kernels call. Any other helper is optimised only with the kernel that calls it.
"""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

import llvmlite.binding as llvm
from numba.core import config
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys

# In lines of optimised LLVM code. Fewer would compile sooner, and search more slowly.
_LONGEST_INLINED = 250
_LONGEST_PRIVATE_INLINED = 700  # a private helper has few callers to be copied into


class KernelLibrary(JITCodeLibrary):
    """A function's code. `parts` holds the long helpers that it reaches, serialised, by symbol.

    Each part comes before its callers.
    """

    is_part = False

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
            if not library.is_part:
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
            builder = self._codegen._pass_builder(opt=min(2, config.OPT))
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
        for symbol, (_, _, (_, bitcode)) in reversed(self.parts.items()):
            part = llvm.parse_bitcode(bitcode)
            part.get_function(symbol).linkage = "linkonce_odr"
            module.link_in(part)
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
        self._finalize_dynamic_globals()
        longest = _LONGEST_PRIVATE_INLINED if self.name.startswith("_") else _LONGEST_INLINED
        self.is_part = code.count("\n") > longest and not self._dynamic_globals
        if self.is_part:
            super()._complete(symbol)
            self.parts[symbol] = self.serialize_using_object_code()
        self._finalized = True

    def stored(self):
        """What `restored` takes."""
        return self.name, self.is_part, self.parts, self._final_module.as_bitcode()

    @classmethod
    def restored(cls, codegen, name, is_part, parts, bitcode):
        library = cls(codegen, name, plain=True)
        library._final_module = llvm.parse_bitcode(bitcode)
        library.is_part, library.parts, library._finalized = is_part, parts, True
        load_parts(codegen, parts)
        return library

    def get_pointer_to_function(self, name):
        self._ensure_finalized()
        return 0


def load_parts(codegen, parts):
    """Make parts from the cache ready to be called, unless another kernel has brought them."""
    for symbol, part in parts.items():
        if not codegen._engine.is_symbol_defined(symbol):
            codegen.unserialize_library(part)


class _NoEngine:
    """A code generator for code that Python never calls."""

    def __init__(self, codegen):
        self._codegen = codegen

    def __getattr__(self, name):
        return getattr(self._codegen, name)

    def set_env(self, name, environment):
        pass
