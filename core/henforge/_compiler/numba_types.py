"""Teaches Numba to read objects, tables and grids, and to call one kernel from another.

Numba's own containers count references on every use, which costs more than a whole evaluation.
These are bare pointers instead: the Linker keeps alive all that they point to.
"""
# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any

from __future__ import annotations

import functools
import operator

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, signature
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    models,
    register_model,
    type_callable,
    unbox,
)

from henforge._compiler.fields import FIELD_WORDS, Form, Shape, fields_of, layout_digest

WORD = ir.IntType(64)

# Types are pickled into the cache, so they hold only a name, and find their fields here.
_FIELDS: dict[str, dict[str, Shape]] = {}


class ObjectType(types.Type):
    """An attrs object: the address of its words."""


class WordsType(types.Type):
    """A value of a few machine words."""

    words = 2

    def __init__(self, member):
        self.member = member
        super().__init__(f"{type(self).__name__}({member})")


class TableType(WordsType):
    """Address and length."""


class GridType(WordsType):
    """Address, rows and columns."""

    words = 3


class KernelsType(WordsType):
    """Address and number of kernels that share a signature."""


class KernelType(WordsType, types.Callable):
    """The address of a function and of its `self`. `member` is the signature without `self`."""

    def get_call_type(self, context, args, kws):
        expected = self.member.args
        if kws or len(args) != len(expected) or not all(map(context.can_convert, args, expected)):
            return None
        return signature(self.member.return_type, *expected, recvr=self)

    def get_call_signatures(self):
        return [self.member], False

    def get_impl_key(self, sig):
        return KernelType


register_model(ObjectType)(lambda manager, kind: models.PrimitiveModel(manager, kind, WORD))


@register_model(TableType)
@register_model(GridType)
@register_model(KernelType)
@register_model(KernelsType)
class _WordsModel(models.StructModel):
    def __init__(self, manager, kind):
        super().__init__(manager, kind, [(f"word{i}", types.int64) for i in range(kind.words)])


_SIMPLE = {
    Form.NONE: types.none,
    Form.FLOAT: types.float64,
    Form.INT: types.int64,
    Form.BOOL: types.boolean,
    Form.FLOATS: types.float64[::1],
    Form.INTS: types.int64[::1],
}


@functools.cache
def numba_type(shape: Shape) -> types.Type:
    """The Numba type of a shape."""
    if shape.form in _SIMPLE:
        return _SIMPLE[shape.form]
    if shape.form is Form.OBJECT:
        name = f"{shape.of.__name__}_{layout_digest(shape)[:12]}"
        if name not in _FIELDS:
            _FIELDS[name] = fields_of(shape.of)
            for field in _FIELDS[name].values():  # a helper from the cache may return any of them
                numba_type(field)
        return ObjectType(name)
    if shape.signature:
        kernel = KernelType(signature(*map(numba_type, shape.signature)))
        return kernel if shape.form is Form.KERNEL else KernelsType(kernel)
    member = from_dtype(shape.of.layout)
    if shape.form is Form.RECORD:
        return member
    return TableType(member) if shape.form is Form.TABLE else GridType(member)


@unbox(ObjectType)
def _unbox_address(kind, address, c):
    return NativeValue(c.pyapi.long_as_longlong(address))


@infer_getattr
class _ObjectFields(AttributeTemplate):
    key = ObjectType

    def generic_resolve(self, kind, name):
        shape = _FIELDS[kind.name].get(name)
        return shape and numba_type(shape)


def _read_words(builder, address, first, count):
    base = builder.inttoptr(address, WORD.as_pointer())
    words = [builder.load(builder.gep(base, [WORD(first + i)])) for i in range(count)]
    for word in words:  # never written again, so LLVM may keep them in registers
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return words


@lower_getattr_generic(ObjectType)
def _read_field(context, builder, owner, address, name):
    fields = _FIELDS[owner.name]
    kind = numba_type(fields[name])
    count = kind.words if isinstance(kind, WordsType) else 1 + isinstance(kind, types.Array)
    words = _read_words(builder, address, list(fields).index(name) * FIELD_WORDS, count)
    if isinstance(kind, WordsType):
        return cgutils.make_anonymous_struct(builder, words)
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder)
        data = builder.inttoptr(words[0], array.data.type)
        context.populate_array(
            array, data=data, shape=[words[1]], strides=[WORD(8)], itemsize=WORD(8), meminfo=None
        )
        return array._getvalue()
    if isinstance(kind, types.Record):
        return builder.inttoptr(words[0], context.get_value_type(kind))
    if kind == types.boolean:
        return builder.trunc(words[0], ir.IntType(1))
    return builder.bitcast(words[0], context.get_value_type(kind))


def _item_type(container, index):
    if isinstance(index, types.Integer):
        if isinstance(container, GridType):
            return TableType(container.member)
        if isinstance(container, TableType | KernelsType):
            return container.member
    if isinstance(container, GridType) and isinstance(index, types.BaseTuple):
        whole = len(index) == 2 and all(isinstance(part, types.Integer) for part in index)
        return container.member if whole else None
    return None


@type_callable(operator.getitem)
def _type_getitem(context):
    return lambda container, index: _item_type(container, index)


@type_callable(operator.setitem)
def _type_setitem(context):
    def typer(container, index, value):
        fits = isinstance(value, types.Record) and _item_type(container, index) == value
        return types.none if fits else None

    return typer


@type_callable(len)
def _type_len(context):
    sized = TableType | GridType | KernelsType
    return lambda container: types.int64 if isinstance(container, sized) else None


def _item_address(context, builder, sig, args):
    (container, index_type), (value, index) = sig.args[:2], args[:2]
    start, *sizes = cgutils.unpack_tuple(builder, value, container.words)
    if isinstance(index_type, types.BaseTuple):
        parts = zip(cgutils.unpack_tuple(builder, index, 2), index_type, strict=True)
    else:
        parts = zip([index], [index_type], strict=True)
    indices = [context.cast(builder, part, kind, types.int64) for part, kind in parts]
    if context.enable_boundscheck:
        for part, size in zip(indices, sizes, strict=False):
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", part, size)):
                context.call_conv.return_user_exc(builder, IndexError, ("index out of range",))
    position = indices[0]
    if isinstance(container, GridType):
        column = indices[1] if len(indices) == 2 else WORD(0)
        position = builder.add(builder.mul(position, sizes[1]), column)
    stride = 8 * KernelType.words if isinstance(container, KernelsType) else container.member.size
    return builder.add(start, builder.mul(position, WORD(stride)))


@lower_builtin(operator.getitem, WordsType, types.Any)
def _getitem(context, builder, sig, args):
    address = _item_address(context, builder, sig, args)
    if isinstance(sig.return_type, TableType):
        return cgutils.make_anonymous_struct(builder, [address, builder.extract_value(args[0], 2)])
    if isinstance(sig.return_type, KernelType):
        return cgutils.make_anonymous_struct(builder, _read_words(builder, address, 0, 2))
    return builder.inttoptr(address, context.get_value_type(sig.return_type))


@lower_builtin(operator.setitem, WordsType, types.Any, types.Record)
def _setitem(context, builder, sig, args):
    place = builder.inttoptr(_item_address(context, builder, sig, args), args[2].type)
    cgutils.raw_memcpy(builder, place, args[2], WORD(sig.args[2].size), 1, align=1)
    return context.get_dummy_value()


@lower_builtin(len, WordsType)
def _len(context, builder, sig, args):
    return builder.extract_value(args[0], 1)


@lower_builtin(KernelType, KernelType, types.VarArg(types.Any))
def _call_kernel(context, builder, sig, args):
    address, owner = cgutils.unpack_tuple(builder, args[0], 2)
    kinds = (types.int64, *sig.args[1:])  # whatever its class, `self` travels as one word
    function_type = context.call_conv.get_function_type(sig.return_type, kinds)
    function = builder.inttoptr(address, function_type.as_pointer())
    status, result = context.call_conv.call_function(
        builder, function, sig.return_type, kinds, (owner, *args[1:])
    )
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)
    return result
