"""What a name says: a role, a statistic, or a place on a grid, dates and clock times included."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from .sheet_cells import Floats, Indices, ascii_signs

# fmt: off
_TIME_WORDS = frozenset({
    "t", "time", "times", "timepoint", "zeit", "temps", "tiempo", "tempo", "grid", "argvals",
    "frame", "phase", "cycle", "stance", "percent", "percentage", "pct", "%", "point", "node",
    "age", "year", "month", "date", "week", "day", "hour", "minute", "second", "seconds", "sec",
    "ms", "wavelength", "wavenumber", "nm", "frequency", "freq", "hz", "position", "distance",
    "depth", "datum", "datetime", "timestamp", "uhrzeit",
})
_PERSON_WORDS = frozenset({
    "subject", "subjectid", "subj", "sub", "participant", "patient", "proband", "animal",
})
_ID_WORDS = _PERSON_WORDS | {
    "id", "idnum", "name", "filename", "trial", "trialid", "stride", "run", "rep", "curve",
}
_COVARIATE_WORDS = frozenset({"group", "sex", "gender", "condition", "class", "label", "treatment"})
STATISTICS = frozenset({
    "total", "totals", "grand total", "sum", "mean", "average", "avg", "median",
    "std", "stdev", "std dev", "sem", "summe", "mittelwert", "moyenne",
})
_ALSO_PEOPLE = frozenset({"sd", "se", "min", "max", "minimum", "maximum", "n", "count"})
_AXIS_WORDS = frozenset({"axis", "axes", "component", "plane", "coordinate", "achse"})
_SIGNAL_WORDS = frozenset({"signal", "variable", "muscle", "joint", "marker"})
_REPEAT_WORDS = frozenset({
    "trial", "stride", "step", "run", "rep", "repeat", "repetition", "replicate", "cycle", "visit",
    "session", "scan", "day", "date", "file", "sheet", "recording",
})
_MEASURE_WORDS = frozenset({
    "pelvis", "hip", "knee", "ankle", "trunk", "shoulder", "elbow", "wrist", "angle", "moment",
    "torque", "power", "force", "velocity", "acceleration", "emg", "flexion", "adduction",
    "rotation",
})
_EDGE_WORDS = frozenset({"baseline", "bl", "pre", "start", "post", "end", "final", "followup"})
# These name subjects too, but are no sure sign of the ids when a layout is judged.
_CREATURE_WORDS = frozenset({
    "person", "individual", "volunteer", "athlete", "runner", "player", "child", "donor", "pid",
    "mouse", "rat", "dog", "horse", "cow", "pig", "sheep", "fish", "bird", "plant",
})
_NUMBER_WORDS = frozenset({"id", "no", "nr", "num", "number", "code"})
_COUNTER_WORDS = frozenset({
    "trials", "attempt", "take", "order", "index", "sweep", "epoch", "versuch", "essai",
})
_GROUPING_WORDS = frozenset({
    "group", "grp", "gruppe", "sex", "gender", "strain", "genotype", "cohort", "breed", "species",
    "cage", "litter",
})
_OCCASION_WORDS = frozenset({
    "side", "leg", "limb", "foot", "hand", "eye", "time", "timepoint", "when", "visit", "session",
    "speed", "task",
})
_OCCASION_LABELS = _EDGE_WORDS | {"before", "after", "left", "right"}
# fmt: on
ESTIMATE = re.compile(r"est(imates?)?|coef(f|ficients?)?|b(eta)?|effect|att|mean|diff(erence)?")
STDERR = re.compile(r"s\W?e\W?m?|(std?|standard)[\W_]*err(ors?)?\.?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?", re.IGNORECASE)
_DATE = re.compile(
    r"X?(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?:19|20)\d\d(?:[-/]\d\d|\d\d|\d{4})"
    r"|(?:\d\d?[- ])?[A-Z][a-z]{2,8}[- ](?:\d\d?, )?\d{4}|\d\d?-[A-Z][a-z]{2}-\d\d)"
    r"(?:[T ](\d.{3,20}?))?(Z|(?<=:\d\d)[-+]\d\d:?\d\d)?"
)
# With "/" for every separator. Where two formats fit, the day comes first in the earlier.
_DATE_FORMATS = (
    *("%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%Y/%m", "%Y%m", "%Y%m%d"),
    *("%d/%b/%Y", "%d/%B/%Y", "%d/%b/%y", "%b/%d/%Y", "%B/%d/%Y", "%b/%Y", "%B/%Y"),
)
_NUMBERED = re.compile(
    r"(?P<stem>.*?)(?P<minus>-?)(?P<number>\d+(?:[.,]\d+)?(?:e[-+]\d\d?)?)(?P<unit>\D*)", re.DOTALL
)
_LONGEST_NAME = 200


class Series(NamedTuple):
    """Names that differ only by a number, such as t0, t5 and t10; or dates; or times."""

    stem: str
    unit: str
    columns: Indices
    positions: Floats
    kind: str = ""  # "date" for days since 1970, "time" for hours since midnight.
    month_first: Floats | None = None  # If the dates can be read that way too.

    @property
    def name(self) -> str:
        return self.stem.strip(" _.-:=([") or self.unit.strip(" _.)]")

    @property
    def is_time(self) -> bool:
        has_unit = bool(self.kind) or self.unit.strip() in ("s", "min", "h")
        return has_unit or is_time(f"{self.stem} {self.unit}")

    @property
    def is_subjects(self) -> bool:
        return not self.is_time and (is_id(self.stem) or self.stem.strip(" _.-") == "s")


def _words(name: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_NAME])
    return set(re.findall(r"[^\W\d_]+|%", spaced.casefold()))


def is_time(name: str) -> bool:
    return bool(_words(name) & _TIME_WORDS) and "id" not in _words(name)


def is_id(name: str) -> bool:
    return bool(_words(name) & _ID_WORDS) and not is_time(name)


def is_person(name: str) -> bool:
    words = _words(name) - _NUMBER_WORDS - {"name"}
    return bool(words) and words <= _PERSON_WORDS | _CREATURE_WORDS


def is_heading(name: str) -> bool:
    """Whether a text reads as the name of a column, as "Subject ID" does and "subject7" not."""
    known = _TIME_WORDS | _ID_WORDS | _COVARIATE_WORDS
    words = _words(name)
    is_known = bool(words) and 2 * len(words & known) >= len(words)
    return is_known and len(name) > 1 and not re.search(r"\d", name)


def is_point(name: str) -> bool:
    """Whether a text is a number, or a place on a grid such as "35%" or a date."""
    found = find_series({0: name})
    return bool(found) and (found[0].is_time or not (found[0].stem or found[0].unit))


def is_edge_point(name: str) -> bool:
    return bool(_words(name) & _EDGE_WORDS)


def is_repeat(name: str) -> bool:
    return bool(_words(name) & _REPEAT_WORDS)


def is_counter(name: str) -> bool:
    """Whether a column only numbers or names its rows, as "nr", "attempt" and "filename" do."""
    words = _words(name)
    return bool(words & _COUNTER_WORDS) or words <= _NUMBER_WORDS | _ID_WORDS - _PERSON_WORDS


def is_grouping(name: str) -> bool:
    """Whether a subject has one label of this column for the whole study."""
    words = _words(name) - _NUMBER_WORDS
    return bool(words) and words <= _GROUPING_WORDS


def is_occasion(name: str) -> bool:
    """Whether a subject usually has several labels of this column."""
    return bool(_words(name) & _OCCASION_WORDS)


def is_occasion_label(label: str) -> bool:
    return bool(_words(label) & _OCCASION_LABELS)


def is_axis(name: str, levels: Collection[str]) -> bool:
    """Whether a label tells the components of a vector apart."""
    keys = {level.casefold() for level in levels}
    ends = {key[-1:] for key in keys}
    is_lettered = ends == set("xyz") and len({key[:-1] for key in keys}) == 1
    return len(keys) > 1 and (is_lettered or bool(_words(name) & _AXIS_WORDS))


def is_factor(name: str) -> bool:
    return bool(_words(name) & _COVARIATE_WORDS)


def is_signal(name: str) -> bool:
    return bool(_words(name) & _SIGNAL_WORDS)


def is_measure(label: str) -> bool:
    """Whether a label is nothing but a quantity, as "knee angle" is and "knee pain" is not."""
    return bool(_words(label)) and _words(label) <= _MEASURE_WORDS


def are_signals(names: list[str]) -> bool:
    """Whether columns measure different things, as hip and knee do, or Fx, Fy and Fz."""
    keys = {name.casefold() for name in names}
    is_vector = any({key[:-1] + "y", key[:-1] + "z"} <= keys for key in keys if key[-1:] == "x")
    return (
        is_vector
        or len({frozenset(_words(name) & _MEASURE_WORDS) for name in names} - {frozenset()}) > 1
    )


def is_statistic(name: str, *, surely: bool = False) -> bool:
    """SD and Max may be people; Mean is not."""
    key = name.casefold().strip(" .:")
    return key in STATISTICS or (not surely and key in _ALSO_PEOPLE)


def mentions_statistic(name: str) -> bool:
    return bool(_words(name) & (STATISTICS | {"sd", "se"}))


def trailing_statistics(labels: list[str]) -> int:
    """How many labels at the end name statistics, if one of them surely does."""
    run = list(itertools.takewhile(is_statistic, reversed(labels)))
    return len(run) if any(is_statistic(name, surely=True) for name in run) else 0


def _hours(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    if not match:
        return np.nan
    hour = int(match[1]) % 12 + 12 * (match[4].lower() == "pm") if match[4] else int(match[1])
    return hour + int(match[2]) / 60 + float(match[3] or 0) / 3600


def _clock_times(names: Mapping[int, str]) -> Series | None:
    timed = {column: _hours(name) for column, name in names.items() if _CLOCK.fullmatch(name)}
    if not timed:
        return None
    hours = np.array(list(timed.values()))
    drops = np.flatnonzero(np.diff(hours) < 0) + 1
    # Midnight was passed if that makes a shorter step than the gap which sorting would leave.
    if len(drops) == 1 and hours.max() <= 24:
        step = hours[drops[0]] + 24 - hours[drops[0] - 1]
        hours[drops[0] :] += 24 * (step <= hours[0] - hours[-1] + 1e-9 or hours[0] == hours[-1])
    return Series("", "", np.array(list(timed)), hours, "time")


def _dates(names: Mapping[int, str]) -> Series | None:
    matches = {at: match for at, name in names.items() if (match := _DATE.fullmatch(name))}
    days = [re.sub(r"[-.]|,? ", "/", match[1]) for match in matches.values()]
    readings = []
    for format in _DATE_FORMATS if days else ():
        # Six digits are months only if they pass a year's end, and dots never put the month first.
        if format.startswith("%Y%m") and (len(days[0]) == 6) != (format == "%Y%m"):
            continue
        if format == "%Y%m" and len({day[:4] for day in days}) == 1:
            continue
        if format.startswith("%m") and "." in next(iter(matches.values()))[1]:
            continue
        with contextlib.suppress(ValueError):
            known = {day: datetime.strptime(day, format).toordinal() for day in dict.fromkeys(days)}
            readings.append(np.array([known[day] for day in days]) - date(1970, 1, 1).toordinal())
    hours = np.array([_hours(match[2]) if match[2] else 0 for match in matches.values()])
    if not readings or np.isnan(hours).any():
        return None
    zones = [(match[3] or "").replace(":", "").strip("Z") or "+0000" for match in matches.values()]
    offsets = np.array([int(zone[:3]) + int(zone[0] + zone[3:]) / 60 for zone in zones])
    first, last = (readings[at] + (hours - offsets + offsets[0]) / 24 for at in (0, -1))
    other = None if (first == last).all() else last
    return Series("", "", np.array(list(matches)), first, "date", other)


def find_series(names: Mapping[int, str]) -> list[Series]:
    """The numbered names among ``{column: name}``, grouped, the largest group first."""
    found = [series for series in (_dates(names), _clock_times(names)) if series]
    dated = {column for series in found for column in series.columns.tolist()}
    groups = defaultdict(list)
    for column, name in names.items():
        match = _NUMBERED.fullmatch(ascii_signs(name).casefold()) if len(name) < 100 else None
        if match and column not in dated:
            stem, number = match["stem"], match["number"].replace(",", ".")
            if stem in (".", ",") and number.isdecimal():
                stem, number = "", f".{number}"
            key = ("" if stem == "+" else stem, match["unit"])
            groups[key].append((column, float(number), bool(match["minus"])))
    # R turns the names -5 and 5 into X.5 and X5.
    if ("x", "") in groups and ("x.", "") in groups:
        negative = [(column, number, True) for column, number, _ in groups.pop(("x.", ""))]
        groups["x", ""] = sorted(groups["x", ""] + negative)
    for (stem, unit), members in groups.items():
        columns, positions, has_minus = map(np.array, zip(*members, strict=True))
        # The dash of "day-1, day-2" is a hyphen; that of "t-10, t-5, t0" is a sign.
        if not (stem and has_minus.all() and positions[0] <= positions[-1]):
            positions = np.where(has_minus, -positions, positions)
        found.append(Series(stem, unit, columns, positions))
    return sorted(found, key=lambda series: -len(series.columns))
