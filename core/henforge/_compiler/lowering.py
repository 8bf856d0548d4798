"""Writes a plain function's LLVM code, without what LLVM would only have to remove again."""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any

from __future__ import annotations

import collections
import functools
import operator

from numba.core import cgutils, ir
from numba.core.lowering import Lower


class PlainLower(Lower):
    """No reference counts, and a place on the stack only for a variable that is assigned twice."""

    def init(self):
        self.context.enable_nrt = False
        assignments = collections.Counter(
            each.target.name
            for block in self.blocks.values()
            for each in block.find_insts(ir.Assign)
        )
        self._reassigned = {name for name, count in assignments.items() if count > 1}
        self._values = {}

    def lower_block(self, block):
        for statement in block.body:
            self.loc = statement.loc
            if isinstance(statement, ir.Assign):
                name = statement.target.name
                self.storevar(self.lower_assign(self.typeof(name), statement), name)
            else:
                self.lower_inst(statement)

    def storevar(self, value, name, argidx=None):
        if name in self._reassigned:
            self.builder.store(value, self.getvar(name))
        else:
            self._values[name] = value

    def loadvar(self, name):
        if name in self._reassigned:
            return self.builder.load(self.getvar(name))
        return self._values[name]

    def getvar(self, name):
        if name not in self.varmap:
            kind = self.context.get_value_type(self.typeof(name))
            self.varmap[name] = cgutils.alloca_once(self.builder, kind)
        return self.varmap[name]

    def lower_binop(self, resty, expr, op):
        return self._operate(op, self.fndesc.calltypes[expr], (expr.lhs, expr.rhs), resty)

    def lower_getitem(self, resty, expr, value, index, signature):
        return self._operate(operator.getitem, signature, (value, index), resty)

    def _operate(self, operation, signature, operands, result):
        context, builder = self.context, self.builder
        values = [
            context.cast(builder, self.loadvar(operand.name), self.typeof(operand.name), kind)
            for operand, kind in zip(operands, signature.args, strict=True)
        ]
        write = context.get_function(*_overload(context.typing_context, operation, signature.args))
        return context.cast(builder, write(builder, values), signature.return_type, result)


@functools.cache
def _overload(context, operation, kinds):
    function = context.resolve_value_type(operation)
    return function, function.get_call_type(context, kinds, {})
