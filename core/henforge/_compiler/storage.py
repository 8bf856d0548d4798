"""A kernel's file in the cache, which holds the long helpers that it calls as well."""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

from numba.core.caching import CompileResultCacheImpl, FunctionCache


class _WithParts(CompileResultCacheImpl):
    def reduce(self, cres):
        parts = cres.library.parts
        stored = {symbol: part.serialize_using_object_code() for symbol, part in parts.items()}
        return stored, super().reduce(cres)

    def rebuild(self, target_context, payload):
        parts, kernel = payload
        codegen = target_context.codegen()
        for symbol, part in parts.items():
            if not codegen._engine.is_symbol_defined(symbol):
                codegen.unserialize_library(part)
        return super().rebuild(target_context, kernel)

    def check_cachable(self, cres):
        parts = cres.library.parts.values()
        return super().check_cachable(cres) and not any(part.has_dynamic_globals for part in parts)


class KernelCache(FunctionCache):
    _impl_class = _WithParts
