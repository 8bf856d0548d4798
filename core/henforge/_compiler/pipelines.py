"""Takes a plain function through a few of Numba's passes, and any other through them all."""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

import contextlib
import uuid
from types import CodeType
from typing import Any

from numba.core import analysis, bytecode, ssa, transforms, typed_passes, untyped_passes
from numba.core.compiler import Compiler, StateDict
from numba.core.ir_utils import build_definitions
from numba.core.targetconfig import ConfigStack

from henforge._compiler import plain
from henforge._compiler.inference import Remembering
from henforge._compiler.libraries import HelperLibrary, KernelLibrary
from henforge._compiler.lowering import PlainLower
from henforge._compiler.storage import HelperCache

_not_plain: set[tuple[CodeType, tuple[Any, ...]]] = set()


class KernelCompiler(Compiler):
    library_class: type = KernelLibrary

    def compile_extra(self, func):
        key = (func.__code__, tuple(self.state.args))
        if key not in _not_plain:
            # Only the whole pipeline may refuse a function, and say why.
            with contextlib.suppress(Exception), ConfigStack().enter(self.state.flags.copy()):
                if compiled := _compile_plain(self._begin(StateDict(self.state), func, True)):
                    return compiled
            _not_plain.add(key)
        self._begin(self.state, func, False)
        return self._compile_bytecode()

    def _begin(self, state, function, is_plain):
        state.library = self.library_class(
            state.targetctx.codegen(), function.__qualname__, is_plain
        )
        state.func_id = bytecode.FunctionIdentity.from_function(function)
        # Numba's counter would give the same symbol to other code in another process's cache.
        state.func_id.unique_id = uuid.uuid4().int >> 64
        state.lifted, state.lifted_from = (), None
        untyped_passes.ExtractByteCode().run_pass(state)
        return state


class HelperCompiler(KernelCompiler):
    library_class = HelperLibrary

    def compile_extra(self, func):
        cache = HelperCache(func, self.state)
        if not (compiled := cache.load()):
            compiled = super().compile_extra(func)
            cache.save(compiled)
        return compiled


class _PlainLowering(typed_passes.NativeLowering):
    lowering_class = PlainLower


def _compile_plain(state):
    """Numba's compile result, or None if the function is not plain."""
    untyped_passes.TranslateByteCode().run_pass(state)
    untyped_passes.FixupArgs().run_pass(state)
    if not plain.has_plain_syntax(state.func_ir):
        return None
    state.func_ir.blocks = transforms.canonicalize_cfg(state.func_ir.blocks)
    analysis.dead_branch_prune(state.func_ir, state.args)
    code = ssa.reconstruct_ssa(state.func_ir)
    code._definitions = build_definitions(code.blocks)
    state.typemap, state.return_type, state.calltypes, _ = typed_passes.type_inference_stage(
        Remembering(state.typingctx), state.targetctx, code, state.args, state.return_type
    )
    if not plain.has_plain_types(
        state.typemap.values(), state.calltypes.values(), state.return_type
    ):
        return None
    state.func_ir = typed_passes.PreLowerStripPhis()._strip_phi_nodes(code)
    _PlainLowering().run_pass(state)
    typed_passes.NoPythonBackend().run_pass(state)
    return state.cr


def with_environments(compiled: Any) -> Any:
    """A compiled kernel whose helpers can reach Python's objects, as `print` does."""
    for environment in compiled._find_referenced_environments():
        compiled.library.codegen.set_env(environment.env_name, environment)
    return compiled
