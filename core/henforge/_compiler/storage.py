"""The cache on disk: a folder for each kernel and each plain helper, named by its fingerprint."""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

import contextlib
import copy
import functools
import hashlib
import os
import pickle
import shutil
import time
import uuid
from pathlib import Path

import llvmlite
import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.codegen import RuntimeLinker
from numba.core.compiler import compile_result
from numba.core.environment import Environment
from numba.core.runtime import rtsys

from henforge._compiler.dependencies import survey
from henforge._compiler.libraries import HelperLibrary, load_parts

UNUSED_DAYS = 30


@functools.cache
def cache_folder() -> Path:
    """Where machine code is kept. Kernels that no run has used for a month are deleted."""
    folder = Path(os.environ.get("HENFORGE_CACHE") or platformdirs.user_cache_path("henforge"))
    with contextlib.suppress(OSError):
        for kernel in folder.glob("kernel-" + "[0-9a-f]" * 20):
            if time.time() - kernel.stat().st_mtime > UNUSED_DAYS * 86_400:
                shutil.rmtree(kernel, ignore_errors=True)
    return folder


def folder_for(fingerprint: str) -> Path:
    return cache_folder() / f"kernel-{fingerprint}"


class _WithParts(CompileResultCacheImpl):
    def reduce(self, cres):
        return cres.library.plain, cres.library.parts, super().reduce(cres)

    def rebuild(self, target_context, payload):
        plain, parts, kernel = payload
        if not plain:
            target_context.refresh()
        load_parts(target_context.codegen(), parts)
        return super().rebuild(target_context, kernel)

    def check_cachable(self, cres):
        """Numba cannot link a recursive call in code from the cache, which would then crash."""
        names = [variable.name for variable in cres.library._final_module.global_variables]
        recursive = any(name.startswith(RuntimeLinker.PREFIX) for name in names)
        return not recursive and super().check_cachable(cres)


class KernelCache(FunctionCache):
    """Numba's files for a kernel, with the long helpers that it calls, so that they stand alone."""

    _impl_class = _WithParts

    def load_overload(self, sig, target_context):
        """Numba would first import all that it can compile, of which a plain kernel needs none."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class HelperCache:
    """A plain helper's file, which spares a new kernel from compiling the engine again.

    It only saves work, so a file that cannot be read or written is done without.
    """

    def __init__(self, function, state):
        self._context = state.targetctx
        variant = (
            (function.__module__, function.__qualname__, [str(kind) for kind in state.args]),
            (numba.__version__, llvmlite.__version__, state.flags.get_mangle_string()),
            self._context.codegen().magic_tuple(),
        )
        name = hashlib.sha256(repr(variant).encode()).hexdigest()[:20]
        self._file = folder_for(survey(function, ())[1]) / f"{name}.helper"

    def load(self):
        """Numba's compile result, or None."""
        context = self._context
        try:
            description, signature, code = pickle.loads(self._file.read_bytes())
            library = HelperLibrary.restored(context.codegen(), *code)
            environment = Environment.from_fndesc(description)
            entry = context.get_executable(library, description, environment)
        except Exception:
            return None
        with contextlib.suppress(OSError):
            self._file.parent.touch()
        context.insert_user_function(entry, description, [library])
        return compile_result(
            typing_context=context.typing_context,
            target_context=context,
            entry_point=entry,
            library=library,
            signature=signature,
            objectmode=False,
            lifted=(),
            fndesc=description,
            environment=environment,
        )

    def save(self, compiled):
        library, description = compiled.library, copy.copy(compiled.fndesc)
        # Addresses, and the names of code that is in no module, last only as long as the process.
        if not library.plain or library.has_dynamic_globals or description.global_dict:
            return
        description.typemap = description.calltypes = None
        with contextlib.suppress(OSError):
            self._file.parent.mkdir(parents=True, exist_ok=True)
            draft = self._file.with_suffix(f".{uuid.uuid4().hex}")
            draft.write_bytes(serialize.dumps((description, compiled.signature, library.stored())))
            draft.replace(self._file)
