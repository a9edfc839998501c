"""The cells of polars, pyarrow and any other library that speaks Arrow's C data interface."""

import datetime
import decimal
import re
import zoneinfo
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._native import Chunk, InputError, read_arrow_array, read_arrow_stream

# The format, the name, the children's types, and the dictionary's type or None.
_Type = tuple[str, str, list[Any], Any]

_NUMBERS = {"c": "i1", "s": "i2", "i": "i4", "l": "i8", "C": "u1", "S": "u2", "I": "u4", "L": "u8"}
_NUMBERS |= {"e": "f2", "f": "f4", "g": "f8"}
_KNOWN = re.compile(r"[nbcCsSiIlLefguU]|vu|tdD|t[dtD][smun]|ts[smun]:.*|d:.+|\+v?[lL]|\+w:\d+")
_TICKS_A_SECOND = {"s": 1, "m": 10**3, "u": 10**6, "n": 10**9}
_EPOCH = datetime.datetime(1970, 1, 1)
# A view of a string holds up to this many bytes itself, and else says where they are.
_INLINE_BYTES = 12


def is_arrow(value: object) -> bool:
    return hasattr(type(value), "__arrow_c_stream__") or hasattr(type(value), "__arrow_c_array__")


class _Span:
    """Some consecutive cells of a chunk."""

    def __init__(self, chunk: Chunk, start: int, count: int) -> None:
        self.chunk, self.start, self.count = chunk, chunk.offset + start, count

    def numbers(self, at: int, dtype: DTypeLike, more: int = 0) -> NDArray[Any]:
        size = np.dtype(dtype).itemsize
        buffer = self.chunk.buffer(at, (self.start + self.count + more) * size)
        return np.frombuffer(self._present(buffer), dtype, offset=self.start * size)

    def bits(self, at: int) -> NDArray[np.bool_]:
        end = self.start + self.count
        packed = self._present(self.chunk.buffer(at, (end + 7) // 8))[self.start // 8 :]
        return np.unpackbits(packed, bitorder="little")[self.start % 8 :][: self.count].view(np.bool_)

    def text(self, at: int, size: int) -> memoryview:
        return self._present(self.chunk.buffer(at, size)).data if size else memoryview(b"")

    def nulls(self) -> Any:
        """Which cells are null, or False if none can be."""
        return self.chunk.null_count != 0 and self.chunk.buffer(0, 0) is not None and ~self.bits(0)

    @staticmethod
    def _present(buffer: NDArray[np.uint8] | None) -> NDArray[np.uint8]:
        if buffer is None:
            raise ValueError("a buffer is missing")
        return buffer


def _zone(name: str) -> datetime.tzinfo:
    if re.fullmatch(r"[+-]\d\d:\d\d", name):
        return datetime.timezone(datetime.timedelta(hours=int(name[:3]), minutes=int(name[0] + name[4:])))
    return datetime.timezone.utc if name == "UTC" else zoneinfo.ZoneInfo(name)


def _temporal(form: str) -> Callable[[int], Any]:
    """What makes a date, a time, a timestamp or a duration of its ticks."""
    if form == "tdD":
        return lambda days: _EPOCH.date() + datetime.timedelta(days)
    ticks_a_second = _TICKS_A_SECOND[form[2]]

    def span(ticks: int) -> datetime.timedelta:
        return datetime.timedelta(microseconds=ticks * 10**6 // ticks_a_second)

    if form[1] == "s" and form[4:]:
        epoch, zone = _EPOCH.replace(tzinfo=datetime.timezone.utc), _zone(form[4:])
        return lambda ticks: (epoch + span(ticks)).astimezone(zone)
    makers: dict[str, Callable[[int], Any]] = {
        "D": span,
        "s": lambda ticks: _EPOCH + span(ticks),
        "d": lambda ticks: (_EPOCH + span(ticks)).date(),
        "t": lambda ticks: (_EPOCH + span(ticks)).time(),
    }
    return makers[form[1]]


def _slices(span: _Span, form: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where each string or list begins and ends."""
    if form.startswith("+w:"):
        starts = np.arange(span.start, span.start + span.count) * int(form[3:])
        return starts, starts + int(form[3:])
    dtype = np.int32 if form[-1].islower() else np.int64
    if form.startswith("+v"):
        return span.numbers(1, dtype), span.numbers(1, dtype) + span.numbers(2, dtype)
    offsets = span.numbers(1, dtype, more=1)
    return offsets[:-1], offsets[1:]


def _viewed_strings(span: _Span, kept: Any) -> list[str]:
    # The last buffer has the size of each of those that hold text.
    count = span.chunk.buffer_count - 3
    sizes = np.frombuffer(span.text(count + 2, 8 * count), np.int64).tolist()
    texts = [span.text(2 + at, size) for at, size in enumerate(sizes)]
    views = span.numbers(1, "V16")[kept]
    inline = views.tobytes()
    size, _, buffer, offset = np.frombuffer(inline, np.int32).reshape(-1, 4).T.tolist()
    return [
        inline[16 * at + 4 : 16 * at + 4 + length].decode()
        if length <= _INLINE_BYTES
        else str(texts[buffer[at]][offset[at] : offset[at] + length], "utf-8")
        for at, length in enumerate(size)
    ]


def _objects(kind: _Type, span: _Span, kept: Any) -> list[Any]:
    """The cells at `kept`. The others are null, and their bytes may be anything."""
    form, _, children, dictionary = kind
    if dictionary is not None:
        words = as_list(_cells(dictionary, span.chunk.dictionary, 0, span.chunk.dictionary.length))
        return [words[at] for at in span.numbers(1, _NUMBERS[form])[kept].tolist()]
    if form == "vu":
        return _viewed_strings(span, kept)
    if form.startswith("t"):
        ticks = span.numbers(1, np.int32 if form in ("tdD", "tts", "ttm") else np.int64)
        return list(map(_temporal(form), ticks[kept].tolist()))
    if form.startswith("d:"):
        _, scale, bits = (*map(int, form[2:].split(",")), 128)[:3]
        wholes = span.numbers(1, f"V{bits // 8}")[kept].tolist()
        return [decimal.Decimal(f"{int.from_bytes(one, 'little', signed=True)}e{-scale}") for one in wholes]
    starts, ends = (side[kept] for side in _slices(span, form))
    first, last = int(starts.min()), int(ends.max())
    bounds = zip((starts - first).tolist(), (ends - first).tolist(), strict=True)
    if form in ("u", "U"):
        text = bytes(span.text(2, last)[first:])
        return [text[start:end].decode() for start, end in bounds]
    items = as_list(_cells(children[0], span.chunk.children[0], first, last - first))
    return [items[start:end] for start, end in bounds]


def _cells(kind: _Type, chunk: Chunk, start: int, count: int, hidden: Any = False) -> Any:
    """An array of numbers, masked if any is null, or else a list. `hidden` marks a table's null rows."""
    form, _, _, dictionary = kind
    if form == "n" or count == 0:
        return [None] * count
    span = _Span(chunk, start, count)
    nulls = span.nulls() | hidden
    has_nulls = nulls is not False and nulls.any()
    if dictionary is None and (form == "b" or form in _NUMBERS):
        numbers = span.bits(1) if form == "b" else span.numbers(1, _NUMBERS[form])
        return np.ma.array(numbers, mask=nulls) if has_nulls else numbers
    if not has_nulls:
        return _objects(kind, span, slice(None))
    objects = iter([] if nulls.all() else _objects(kind, span, ~nulls))
    return [None if is_null else next(objects) for is_null in nulls.tolist()]


def _require_known(kind: _Type) -> None:
    form, _, children, dictionary = kind
    if not _KNOWN.fullmatch(form):
        what = {"+s": "structs", "+m": "maps", "z": "bytes", "Z": "bytes", "vz": "bytes"}.get(form)
        raise ValueError(
            f"it holds {what or f'the Arrow type {form!r}'}; drop it, or cast it to text or numbers"
        )
    for inner in [*children, dictionary] if dictionary else children:
        _require_known(inner)


def as_list(cells: Any) -> list[Any]:
    return cells if isinstance(cells, list) else list(cells.tolist())


def _column(kind: _Type, parts: list[tuple[Chunk, int, int, Any]], place: str) -> Any:
    try:
        _require_known(kind)
        chunks = [_cells(kind, *part) for part in parts]
    except (ValueError, OverflowError, zoneinfo.ZoneInfoNotFoundError) as error:
        raise InputError(f"{place} cannot be read: {error}") from None
    if len(chunks) == 1:
        return chunks[0]
    if not chunks or isinstance(chunks[0], list):
        return [cell for chunk in chunks for cell in chunk]
    return (np.ma.concatenate if any(map(np.ma.isMaskedArray, chunks)) else np.concatenate)(chunks)


def read_arrow(value: Any, name: str) -> tuple[list[str] | None, list[Any]]:
    """The titles and the columns. A lone array has no titles, and one column."""
    try:
        if hasattr(value, "__arrow_c_stream__"):
            kind, chunks = read_arrow_stream(value.__arrow_c_stream__())
        else:
            kind, chunks = read_arrow_array(*value.__arrow_c_array__())
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    chunks = [chunk for chunk in chunks if chunk.length]
    form, _, fields, _ = kind
    if form != "+s":
        return None, [_column(kind, [(chunk, 0, chunk.length, False) for chunk in chunks], name)]
    batches = [
        (chunk.children, chunk.offset, chunk.length, _Span(chunk, 0, chunk.length).nulls())
        for chunk in chunks
    ]
    return [field[1] for field in fields], [
        _column(
            field,
            [(children[at], start, count, nulls) for children, start, count, nulls in batches],
            f"{name}: column {field[1]!r}",
        )
        for at, field in enumerate(fields)
    ]
