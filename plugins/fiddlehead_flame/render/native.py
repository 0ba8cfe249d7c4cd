"""The few things that the kernels need and numba has no words for. Nothing here checks an address."""

from typing import Any

import fiddlehead as fh

CHANNELS = 4
WIDTH = 16  # items that a widened loop takes at once


def _pointer(kind: Any) -> tuple[Any, Any]:
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(kind)(types.int64), generate


@fh.intrinsic
def floats_at(typing: Any, address: Any) -> Any:
    from numba import types

    return _pointer(types.float64)


@fh.intrinsic
def integers_at(typing: Any, address: Any) -> Any:
    from numba import types

    return _pointer(types.int64)


@fh.intrinsic
def tuple_like(typing: Any, blank: Any, floats: Any) -> Any:
    """The first floats, as many as the blank tuple has."""
    from numba import types
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items = [builder.load(cgutils.gep(builder, arguments[1], index)) for index in range(len(blank))]
        return context.make_tuple(builder, signature.return_type, items)

    return types.Tuple([types.float64] * len(blank))(blank, floats), generate


@fh.intrinsic
def own_address(typing: Any) -> Any:
    """That of the kernel in which this stands."""
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(builder.function, context.get_value_type(types.int64))

    return types.int64(), generate


@fh.intrinsic
def widen_loops(typing: Any) -> Any:
    """Have the loops before this in its kernel take WIDTH items at once, which is more than a register holds.

    A polynomial is one long chain of operations, each of which waits for the last. Several chains fill those waits.
    """
    from llvmlite import ir
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        module, blocks = builder.module, builder.function.blocks
        hint = module.add_metadata([ir.MetaDataString(module, "llvm.loop.vectorize.width"), ir.IntType(32)(WIDTH)])
        once = module.add_metadata([ir.MetaDataString(module, "llvm.loop.interleave.count"), ir.IntType(32)(1)])
        for place, block in enumerate(blocks):
            jump = block.terminator
            if isinstance(jump, ir.Branch) and jump.operands[0] in blocks[: place + 1]:
                loop = ir.MDValue(module, [], name=str(len(module.metadata)))
                loop.operands = (loop, hint, once)  # LLVM tells loops apart by a reference to itself
                jump.set_metadata("llvm.loop", loop)
        return context.get_dummy_value()

    return types.void(), generate


@fh.intrinsic
def call_at(typing: Any, address: Any, first: Any, second: Any, third: Any) -> Any:
    """Call a kernel from three integers to an integer."""
    from numba import types
    from numba.core import cgutils

    integers = (types.int64,) * 3

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention = context.call_conv
        kind = convention.get_function_type(types.int64, integers)
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        status, result = convention.call_function(builder, function, types.int64, integers, arguments[1:])
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return types.int64(types.int64, *integers), generate


@fh.intrinsic
def add_cell(typing: Any, target: Any, place: Any, source: Any, origin: Any, share: Any) -> Any:
    """target[place] += share × source[origin], for two (n, 4) arrays of float32, as one vector operation."""
    from llvmlite import ir
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), CHANNELS)

        def cell(kind: Any, array: Any, index: Any) -> Any:
            data = context.make_array(kind)(context, builder, array).data
            return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])

        shares = _spread(builder, arguments[4], CHANNELS)
        added = builder.fmul(builder.load(cell(source, arguments[2], arguments[3]), align=4), shares)
        into = cell(target, arguments[0], arguments[1])
        builder.store(builder.fadd(builder.load(into, align=4), added), into, align=4)

    cells = types.Array(types.float32, 2, "C")
    if all(each.copy(readonly=False) == cells for each in (target, source)):
        return types.void(target, types.int64, source, types.int64, types.float32), generate
    return None


def _item(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _spread(builder: Any, value: Any, lanes: int) -> Any:
    from llvmlite import ir

    blank, index = ir.Constant(ir.VectorType(value.type, lanes), ir.Undefined), ir.IntType(32)
    first = builder.insert_element(blank, value, index(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(index, lanes), [0] * lanes))


@fh.intrinsic
def prefetch(typing: Any, items: Any, index: Any) -> Any:
    """Start to bring an item into the cache. An index past the end does no harm."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_writing, in_every_cache, as_data = word(1), word(3), word(1)
        place = builder.bitcast(_item(context, builder, items, *arguments), pointer)
        builder.call(function, [place, for_writing, in_every_cache, as_data])

    return types.void(items, types.int64), generate
