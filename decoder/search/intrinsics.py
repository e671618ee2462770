"""What processors do in a few instructions and numba does not: bit sets, and copying records."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from decoder.support.compiled import inline

Bits = np.uint64


def _count_bits(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.uint64), generate


def _copy(typing_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.raw_memmove(builder, *values, context.get_constant(types.intp, 1), target.size)
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source else None


count_bits = intrinsic(_count_bits)
copy = intrinsic(_copy)  # copy(target, source); an assignment would move a record byte by byte


@inline
def bit(number: int) -> Bits:
    return Bits(1) << Bits(number)


@inline
def without_lowest(bits: Bits) -> Bits:
    return bits & (bits - Bits(1))


@inline
def lowest(bits: Bits) -> int:
    return int(count_bits(~bits & (bits - Bits(1))))
