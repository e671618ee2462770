"""A SIMD value for kernels: `LANES` float32 numbers that every operation treats alike.

numba vectorises simple loops, but does not keep several running sums in vector registers. This
type does. It is a plain LLVM vector, which LLVM splits into the registers that the processor has.
Lanes combine through `+`, `-` and `*`, and a number in their place stands for itself in every lane.
"""

import math
import operator
import platform
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, overload, register_model

from decoder.support.arrays import Floats
from decoder.support.compiled import inline


def _lane_count() -> int:
    """Four running sums, a row of frames and the constants must fit into the vector registers."""
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    if "+avx512f" in features:
        return 32  # 32 registers of 16
    is_arm = platform.machine().lower() in ("aarch64", "arm64")
    return 16 if "+avx" in features or is_arm else 8  # 16 of 8, or NEON's 32 of 4; SSE's 16 of 4


LANES = _lane_count()
Lanes = Any  # such values exist only inside kernels

_CACHE_LINE = 64  # bytes
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_MANTISSA_BITS = 23
_LN_2 = math.log(2)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_LANES = _LanesType("Lanes")


def empty_rows(count: int) -> Floats:
    """An array [count, LANES] to load from and store to, aligned to the cache lines."""
    spare = np.empty(count * LANES + _CACHE_LINE, np.float32)
    start = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[start : start + count * LANES].reshape(count, LANES)


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTEGERS(0))


def _operation(emit: Callable[..., Any]) -> Any:
    """Make an operation on two operands out of a function that emits its instructions."""

    def typed(typing_context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            operands = zip(values, signature.args, strict=True)
            return emit(builder, *(_as_lanes(context, builder, *each) for each in operands))

        return _LANES(left, right), generate

    return intrinsic(typed)


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, right, flags=["contract"])  # fuse a * b + c

    operation = _operation(emit)

    def choose(left: Any, right: Any) -> Any:
        def apply(left: Any, right: Any) -> Any:
            return operation(left, right)

        return apply if _LANES in (left, right) else None

    overload(symbol, jit_options={"forceinline": True})(choose)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")


def _emit_maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _emit_shift_exponent(builder: Any, value: Any, power: Any) -> Any:
    shift = builder.shl(builder.fptosi(power, _INTEGERS), _INTEGERS(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(value, _INTEGERS), shift), _FLOATS)


def _emit_octaves_above(builder: Any, value: Any, base: Any) -> Any:
    gap = builder.sub(builder.bitcast(value, _INTEGERS), builder.bitcast(base, _INTEGERS))
    return builder.sitofp(builder.ashr(gap, _INTEGERS(_MANTISSA_BITS)), _FLOATS)


maximum = _operation(_emit_maximum)
_divide = _operation(lambda builder, left, right: builder.fdiv(left, right))
_shift_exponent = _operation(_emit_shift_exponent)  # value * 2 ** power, for whole powers
_octaves_above = _operation(_emit_octaves_above)  # floor(log2(value / base))


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(array.shape, 0), 0)
    return builder.gep(builder.bitcast(array.data, _FLOATS.as_pointer()), [row])


def _spread(typing_context: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_lanes(context, builder, values[0], signature.args[0])

    return _LANES(number), generate


def _load(typing_context: Any, rows: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=4)

    return _LANES(rows, row), generate


def _store(typing_context: Any, rows: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row_pointer(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(rows, row, _LANES), generate


def _any_above(typing_context: Any, lanes: Any, bound: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bounds = _as_lanes(context, builder, values[1], signature.args[1])
        bits = builder.bitcast(builder.fcmp_ordered(">", values[0], bounds), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_LANES, bound), generate


any_above = intrinsic(_any_above)  # any_above(lanes, bound)
spread = intrinsic(_spread)  # spread(number): the same number in every lane
load = intrinsic(_load)  # load(rows, row), where rows is C-ordered float32 [row, LANES]
store = intrinsic(_store)  # store(rows, row, lanes)

# float32 has no bits left for a fraction at this size, so adding it rounds to a whole number.
_ROUNDER = 1.5 * 2**_MANTISSA_BITS
_add_exactly = _operation(lambda builder, left, right: builder.fadd(left, right))


@inline
def exp(x: Lanes) -> Lanes:
    """e to the power x, within 4 parts in a million, for x between -87 and 87."""
    octaves = _add_exactly(_add_exactly(x * (1 / _LN_2), _ROUNDER), -_ROUNDER)
    rest = x - octaves * _LN_2
    series = rest * (1 / 120) + 1 / 24
    series = series * rest + 1 / 6
    series = series * rest + 1 / 2
    series = series * rest + 1
    return _shift_exponent(series * rest + 1, octaves)


@inline
def log(x: Lanes) -> Lanes:
    """The natural logarithm of positive normal numbers, by the series of 2 artanh."""
    octaves = _octaves_above(x, math.sqrt(0.5))
    near_one = _shift_exponent(x, 0 - octaves)
    ratio = _divide(near_one - 1, near_one + 1)
    square = ratio * ratio
    series = square * (2 / 5) + 2 / 3
    series = series * square + 2
    return series * ratio + octaves * _LN_2
