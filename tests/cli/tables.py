"""What the tests of single flags share: small files, and the words of a run."""

import json
import re

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import fairband as fb

GRID = np.linspace(0, 100, 11)


def noise(count, seed):
    return fb.simulate.sample(count, grid=GRID, rng=seed)


def save(name, curves, **columns):
    """A row for each curve."""
    values = pd.DataFrame(curves, columns=[f"t{point:g}" for point in GRID])
    pd.concat([pd.DataFrame(columns), values], axis=1).to_csv(name, index=False)


def save_long(name, ids, times, values, **columns):
    """A row for each value. `ids` and the columns have an entry for each row of `values`."""
    times = np.broadcast_to(times, values.shape)
    labels = {key: np.repeat(own, values.shape[1]) for key, own in ({"id": ids} | columns).items()}
    table = pd.DataFrame(labels | {"time": times.ravel(), "value": values.ravel()})
    table.dropna().to_csv(name, index=False)


def band_of(fairband, line):
    return fb.Band.from_json(fairband(f"{line} --format json").out)


def families_of(fairband, line, kind):
    record = json.loads(fairband(f"{line} --format json").out)
    return [fb.Family.from_json(json.dumps(it)) for it in record.get(f"families_of_{kind}", [])]


def warnings_of(output):
    return re.findall(r"^fairband: warning: (.*)", output.err, re.MULTILINE)


def advised(output, flag):
    """The flag with its value, from the one warning that names it."""
    (words,) = re.findall(rf"{flag} (?:'[^']*'|[^\s;]+)", "\n".join(warnings_of(output)))
    return words.rstrip(",")


def assert_study(output, expected):
    found = fb.Study.from_json(output.out)
    assert [*found] == [*expected]
    for name in expected:
        assert_allclose(found[name].statistic, expected[name].statistic, rtol=1e-8)
        assert_allclose(found[name].critical, expected[name].critical, rtol=1e-8)
