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
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], "<u8")
# Multiplying a word by these gathers in its top byte the sum of its bytes, or, if only one byte
# is set, that byte's position in the cell.
_SUM = np.uint64(0x0101010101010101)
_POSITION = np.arange(8 * _MOST_WORDS, dtype=np.uint8).view(">u8").astype(np.uint64)[:, None]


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
    """Parse the cells ``data[start:end]``, which are in order and do not overlap."""
    cells, letters = _exponents(data, starts, ends)
    data = np.concatenate((data, np.zeros(8 * _MOST_WORDS + 8, np.uint8)))
    mantissa_ends = ends.copy()
    mantissa_ends[cells] = letters
    signs, digits = _scan(data, starts, mantissa_ends)
    done, powers = digits.valid, -digits.places.astype(np.intp)
    if letters.size:
        exponent_signs, exponent = _scan(data, letters + 1, ends[cells])
        powers[cells] += exponent_signs * np.minimum(exponent.integer, 10_000).astype(np.intp)
        done[cells] &= exponent.valid & (exponent.marks == 0)
    done &= np.abs(powers) <= _MAX_POWER

    # Up to 2**53 and 1e22 both operands are exact, so one division rounds correctly (Clinger).
    hard = done & ((digits.integer > 2**53) | (powers > 0) | (powers < -22))
    if 4 * np.count_nonzero(hard) > 3 * len(hard):
        values, certain = _scale(digits.integer * done, powers * done)
        done &= certain
    else:
        tens = _powers_of_ten()[0][_MAX_POWER:]
        values = digits.integer.view(np.int64) / tens.take(-powers, mode="clip")
        if (at := np.flatnonzero(hard)).size:
            values[at], done[at] = _scale(digits.integer[at], powers[at])
    values *= signs
    return Parsed(done, values, digits.marks)


def leading_words(data: Bytes, starts: Indices, lengths: Indices, count: int) -> Words:
    """Shape (count, cells): the cells' first bytes, then zeros. ``data`` must reach that far."""
    every_run = np.ndarray((len(data) - 8 * count + 1,), f"V{8 * count}", data, strides=(1,))
    words: Words = np.ascontiguousarray(every_run[starts].view("<u8").reshape(-1, count).T)
    for word in range(int(lengths.min(initial=8 * count).clip(0)) // 8, count):
        words[word] &= _FIRST_BYTES.take(lengths - 8 * word, mode="clip")
    return words


def _exponents(data: Bytes, starts: Indices, ends: Indices) -> tuple[Indices | slice, Indices]:
    """The cells with an "e" after a digit or a mark, and where the first such letter is."""
    letters = np.flatnonzero((data | 32) == ord("e"))
    letters = letters[data[letters - 1] - np.uint8(ord(",")) <= ord("9") - ord(",")]
    if not (letters.size and starts.size):
        return letters[:0], letters[:0]
    if len(letters) == len(starts) and ((starts < letters) & (letters < ends)).all():
        return slice(None), letters
    cells = np.searchsorted(starts, letters, side="right") - 1
    first = (np.diff(cells, prepend=-1) > 0) & (letters < ends[cells])
    return cells[first], letters[first]


def _scan(data: Bytes, starts: Indices, ends: Indices) -> tuple[NDArray[np.int8], _Digits]:
    first = data[starts]
    negative = first == ord("-")
    signs = 1 - 2 * negative.view(np.int8)
    starts = starts + (negative | (first == ord("+")))
    lengths = ends - starts
    long_cells = np.flatnonzero((lengths > 8) & (first <= ord("9")))
    # Where long cells are the few, the many short ones should not pay for them.
    if 3 * len(long_cells) > 2 * len(starts):
        return signs, _scan_words(data, starts, lengths, int(lengths[long_cells].max()))
    digits = _scan_words(data, starts, lengths, 8)
    if long_cells.size:
        lengths = lengths[long_cells]
        longer = _scan_words(data, starts[long_cells], lengths, int(lengths.max()))
        digits.valid[long_cells], digits.integer[long_cells] = longer.valid, longer.integer
        digits.places[long_cells], digits.marks[long_cells] = longer.places, longer.marks
    return signs, digits


def _scan_words(data: Bytes, starts: Indices, lengths: Indices, longest: int) -> _Digits:
    """Read eight characters at a time. Cells beyond ``longest`` come out as invalid."""
    count = min(-(-longest // 8), _MOST_WORDS)
    characters = leading_words(data, starts, lengths, count).view(np.uint8)
    value = characters - np.uint8(ord("0"))
    is_digit = (value < 10).view(np.uint8)
    is_mark = ((characters | 2) == ord(".")).view(np.uint8)  # Also true of the comma.
    digits, marks = _top_byte(is_digit, _SUM), _top_byte(characters * is_mark, _SUM)
    has_mark = (marks > 0).view(np.uint8)
    places = (digits - _top_byte(is_mark, _POSITION[:count])) * has_mark

    # Appending a character is x -> x * scale + value, where all but digits leave x as it is.
    # Compose neighbours, in ever wider integers, until each word is one such step.
    value *= is_digit
    scale = is_digit * np.uint8(9)
    scale += np.uint8(1)
    for size in (2, 4, 8):
        value, scale = value.view(f"<u{size}"), scale.view(f"<u{size}")
        bits, low = 4 * size, 16**size - 1
        next_value, next_scale = value >> bits, scale >> bits
        value &= low
        value *= next_scale
        value += next_value
        if size < 8 or count > 1:
            scale &= low
            scale *= next_scale
    integer: Words = value[0]
    for word in range(1, count):
        integer = integer * scale[word] + value[word]

    # A comma needs a digit after it: "1," is more likely the start of a list.
    valid = (digits + has_mark == lengths) & (digits > 0)
    valid &= (marks != ord(",")) | (places > 0)
    if (many := np.flatnonzero(digits > 19)).size:
        size_so_far = np.zeros(len(many))
        for word in range(count):
            size_so_far = size_so_far * scale[word, many] + value[word, many]
        valid[many] &= size_so_far < _MAX_INTEGER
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
def _powers_of_ten() -> tuple[Floats, Floats]:
    """Each power as the sum of two doubles, good to 106 bits."""
    exact = [Fraction(10) ** power for power in range(-_MAX_POWER, _MAX_POWER + 1)]
    return (
        np.array([float(power) for power in exact]),
        np.array([float(power - Fraction(float(power))) for power in exact]),
    )


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Veltkamp's split into two 26-bit parts, whose products are exact."""
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def _scale(integer: Words, powers: Indices) -> tuple[Floats, Flags]:
    """``integer * 10**power`` by Dekker's product, and whether its rounding is certain."""
    high = integer.astype(np.float64)
    low = (integer - high.astype(np.uint64)).view(np.int64).astype(np.float64)
    rows = powers + _MAX_POWER
    ten, ten_low = (part[rows] for part in _powers_of_ten())
    (a, b), (c, d) = _halves(high), _halves(ten)
    product = high * ten
    rest = (((a * c - product) + a * d + b * c) + b * d) + (high * ten_low + low * ten)
    doubt = product * 2.0**-96  # The terms left out and the roundings come to less than 2**-102.
    value = product + (rest + doubt)
    return value, value == product + (rest - doubt)
