"""Small sets of numbers, as the bits of one 64-bit word."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from decoder.support.compiled import inline

Bits = np.uint64


def _count_bits(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.uint64), generate


count_bits = intrinsic(_count_bits)


@inline
def bit(number: int) -> Bits:
    return Bits(1) << Bits(number)


@inline
def without_lowest(bits: Bits) -> Bits:
    return bits & (bits - Bits(1))


@inline
def lowest(bits: Bits) -> int:
    return int(count_bits(~bits & (bits - Bits(1))))
