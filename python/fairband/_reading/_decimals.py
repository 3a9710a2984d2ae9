"""Plain decimal numbers in a byte buffer to doubles, a block of cells at a time.

NumPy's own text parsers stop at the first blank cell and are several times slower than pandas on
17-digit numbers. Every value returned here equals ``float(text)``. A cell that is anything but
``[sign] digits [mark digits] [e [sign] digits]``, or whose rounding is in doubt, is left for
the cell-by-cell parser.
"""

from __future__ import annotations

import functools
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Words = NDArray[np.uint64]

_MOST_WORDS = 4  # Of 8 bytes, in a cell.
_MAX_INTEGER = 1.8e19  # Just below 2**64.
_MAX_POWER = 250  # Keeps every intermediate product clear of overflow and underflow.
_HIGH_BITS = np.uint64(2**64 - 2**27)  # Of a double, leaving 26 bits of its significand.
_LAST_BYTES = np.array([2**64 - 256 ** (8 - count) for count in range(9)], "<u8")
# Multiplying a word by these gathers in its top byte the sum of its bytes or, if only one byte
# is set, the number of bytes after that one in the cell.
_SUM = np.uint64(0x0101010101010101)
_BYTES_AFTER = np.arange(8 * _MOST_WORDS, dtype=np.uint8).view("<u8")[::-1, None]


class Parsed(NamedTuple):
    done: Flags
    values: Floats
    marks: Bytes  # The decimal mark's byte, or 0.


class _Digits(NamedTuple):
    valid: Flags
    integer: Words  # All digits, read without the mark.
    places: Bytes
    marks: Bytes


def parse_decimals(data: Bytes, starts: Indices, ends: Indices) -> Parsed:
    """Parse the cells ``data[start:end]``."""
    margin = np.zeros(8 * _MOST_WORDS, np.uint8)
    first = data.take(starts)
    data = np.concatenate((margin, data))
    ends, lengths = ends + len(margin), ends - starts
    tails = _exponent_lengths(data, ends, lengths)
    if tails is None:
        signs, digits = _scan(data, ends, lengths, first)
    else:
        signs, digits = _scan(data, ends - tails, lengths - tails, first)
    done, powers = digits.valid, -digits.places.astype(np.int32)
    if tails is not None:
        is_common = 2 * np.count_nonzero(tails) > len(tails)
        cells = slice(None) if is_common else np.flatnonzero(tails)
        ends, lengths = ends[cells], tails[cells].astype(np.intp) - 1
        first = data.take(ends - lengths, mode="clip")
        exponent_signs, exponent = _scan(data, ends, lengths, first)
        powers[cells] += exponent_signs * exponent.integer.astype(np.int32)
        done[cells] &= (exponent.valid & (exponent.marks == 0)) | (lengths < 0)
        done &= np.abs(powers) <= _MAX_POWER

    # Up to 2**53 and 1e22 both operands are exact, so one division rounds correctly (Clinger).
    hard = done & ((digits.integer > 2**53) | (powers > 0) | (powers < -22))
    if 2 * np.count_nonzero(hard) > len(hard):
        values, certain = _scale(digits.integer * done, powers * done)
        done &= certain
    else:
        tens = _powers_of_ten()[0][_MAX_POWER:]
        values = digits.integer.view(np.int64) / tens.take(-powers, mode="clip")
        if (at := np.flatnonzero(hard)).size:
            values[at], done[at] = _scale(digits.integer[at], powers[at])
    values *= signs
    return Parsed(done, values, digits.marks)


def last_words(data: Bytes, ends: Indices, lengths: Indices, count: int) -> Words:
    """Shape (count, cells): the cells' last bytes, after zeros. ``data`` must reach that far."""
    every_word: Words = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    words, starts = np.empty((count, len(ends)), "<u8"), ends - 8 * count
    for word in range(count):
        after = 8 * (count - word - 1)
        mask = _LAST_BYTES.take(lengths - after if after else lengths, mode="clip")
        np.bitwise_and(every_word[8 * word :][starts], mask, out=words[word])
    return words


def _exponent_lengths(data: Bytes, ends: Indices, lengths: Indices) -> Bytes | None:
    """The bytes from a cell's "e" to its end, or 0; None if the data has no such letter."""
    if not ((data | 32) == ord("e")).any():
        return None
    is_e = ((last_words(data, ends, lengths, 1).view(np.uint8) | 32) == ord("e")).view(np.uint8)
    tails = (_top_byte(is_e, _BYTES_AFTER[-1:]) + np.uint8(1)) * (_top_byte(is_e, _SUM) == 1)
    return tails if tails.any() else None


def _scan(
    data: Bytes, ends: Indices, lengths: Indices, first: Bytes
) -> tuple[NDArray[np.int8], _Digits]:
    negative = first == ord("-")
    signs = 1 - 2 * negative.view(np.int8)
    lengths = lengths - (negative | (first == ord("+")))
    is_long = (lengths > 8) & (first <= ord("9"))
    # Where long cells are the few, the many short ones should not pay for them.
    if 3 * np.count_nonzero(is_long) > len(ends):
        return signs, _scan_words(data, ends, lengths, int((lengths * is_long).max()))
    digits = _scan_words(data, ends, lengths, 8)
    if (cells := np.flatnonzero(is_long)).size:
        longer = _scan_words(data, ends[cells], lengths[cells], int(lengths[cells].max()))
        digits.valid[cells], digits.integer[cells] = longer.valid, longer.integer
        digits.places[cells], digits.marks[cells] = longer.places, longer.marks
    return signs, digits


def _scan_words(data: Bytes, ends: Indices, lengths: Indices, longest: int) -> _Digits:
    """Read eight characters at a time. Cells beyond ``longest`` come out as invalid."""
    count = min(-(-longest // 8), _MOST_WORDS)
    characters = last_words(data, ends, lengths, count).view(np.uint8)
    value = characters - np.uint8(ord("0"))
    is_digit = (value < 10).view(np.uint8)
    is_mark = ((characters | 2) == ord(".")).view(np.uint8)  # Also true of the comma.
    value *= is_digit
    characters *= is_mark
    digits, marks = _top_byte(is_digit, _SUM), _top_byte(characters, _SUM)
    places = _top_byte(is_mark, _BYTES_AFTER[-count:])

    # Close the gap that the mark leaves, by moving the digits before it up a byte.
    words, before = value.view("<u8"), is_mark.view("<u8")
    has_mark = before > 0
    before -= has_mark
    before &= words
    before *= 255
    words += before
    # Join neighbours: digits to pairs, pairs to fours, fours to eights.
    for size, factor in ((2, 10), (4, 100), (8, 10_000)):
        joined = value.view(f"<u{size}")
        joined *= (factor << 4 * size) + 1
        joined >>= 4 * size
    scales = np.uint32(10**8) - has_mark[1:] * np.uint32(9 * 10**7)
    integer: Words = words[0]
    for scale, word in zip(scales, words[1:], strict=True):
        integer = integer * scale + word

    # A comma needs a digit after it: "1," is more likely the start of a list.
    valid = (digits + (marks > 0) == lengths) & (digits > 0)
    valid &= (marks != ord(",")) | (places > 0)
    if (many := np.flatnonzero(digits > 19)).size:
        magnitude = words[0, many].astype(np.float64)
        for scale, word in zip(scales, words[1:], strict=True):
            magnitude = magnitude * scale[many] + word[many]
        valid[many] &= magnitude < _MAX_INTEGER
    return _Digits(valid, integer, places, marks)


def _top_byte(flags: Bytes, weights: np.uint64 | Words) -> Bytes:
    words = flags.view("<u8")
    if weights.ndim:
        total = functools.reduce(np.add, words * weights)
    else:
        total = functools.reduce(np.add, words) * weights
    total >>= 56
    top: Bytes = total.astype(np.uint8)
    return top


@functools.cache
def _powers_of_ten() -> tuple[Floats, Floats, Floats]:
    """Each power rounded, its leading 26 bits, and what those leave of the exact power."""
    exact = [Fraction(10) ** power for power in range(-_MAX_POWER, _MAX_POWER + 1)]
    rounded = np.array([float(power) for power in exact])
    high = (rounded.view(np.uint64) & _HIGH_BITS).view(np.float64)
    low = [float(power - Fraction(part)) for power, part in zip(exact, high.tolist(), strict=True)]
    return rounded, high, np.array(low)


def _scale(integer: Words, powers: NDArray[np.int32]) -> tuple[Floats, Flags]:
    """``integer * 10**power`` in about 75 bits, and whether its rounding is certain."""
    whole = integer.astype(np.float64)
    high = (whole.view(np.uint64) & _HIGH_BITS).view(np.float64)
    low = (integer - high.astype(np.uint64)).view(np.int64).astype(np.float64)
    rows = np.add(powers, _MAX_POWER, dtype=np.intp)
    _, ten_high, ten_low = _powers_of_ten()
    factor = ten_high.take(rows)
    product = high * factor  # Exact, since each has 26 bits.
    rest = low * factor + whole * ten_low.take(rows)
    doubt = product * 2.0**-72  # The rest is below 2**-24 of the product, and good to 2**-51.
    value = product + (rest + doubt)
    return value, value == product + (rest - doubt)
