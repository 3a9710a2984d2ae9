"""Stored records pass through the upgrades that they lack."""

import json
import pickle

import pytest
from numpy.testing import assert_array_equal

import fairband as fb
from fairband._designs import accumulator
from fairband._output.formats import Format
from fairband._results import stored_band

X = fb.simulate.sample(8, rng=0)


def step(name):
    return lambda record: record | {"steps": [*record["steps"], (name, record["version"])]}


MADE_UP = Format("made-up", [step("first"), step("second")])


@pytest.mark.parametrize(
    ("version", "steps"), [(1, [("first", 1), ("second", 2)]), (2, [("second", 2)]), (3, [])]
)
def test_a_record_takes_the_steps_that_it_lacks(version, steps):
    with MADE_UP.reading({"format": "made-up", "version": version, "steps": []}) as record:
        assert record == MADE_UP.stamped({"steps": steps})
        assert record["version"] == 3


@pytest.mark.parametrize(
    ("version", "message"), [(4, "newer than version 3"), (1, "lacks 'steps'")]
)
def test_a_record_that_cannot_be_upgraded_is_refused(version, message):
    record = {"format": "made-up", "version": version}
    with pytest.raises(ValueError, match=message), MADE_UP.reading(record):
        pass


@pytest.mark.parametrize(
    ("module", "stored"),
    [(stored_band, fb.mean_band(X)), (accumulator, fb.Accumulator(range(101)).update(X))],
    ids=["band", "accumulator"],
)
def test_json_and_pickles_are_upgraded_alike(module, stored, monkeypatch):
    def shift(record):
        return record | {"grid": [point + 1 for point in record["grid"]]} | knots(record)

    def knots(record):
        return {"knots": [knot + 1 for knot in record["knots"]]} if "knots" in record else {}

    text, pickled, old = stored.to_json(), pickle.dumps(stored), module.FORMAT
    monkeypatch.setattr(module, "FORMAT", Format(old.name, [*old.upgrades, shift]))
    for upgraded in (type(stored).from_json(text), pickle.loads(pickled)):
        assert json.loads(upgraded.to_json())["version"] == old.version + 1
        assert_array_equal(pickle.loads(pickle.dumps(upgraded)).grid, stored.grid + 1)
