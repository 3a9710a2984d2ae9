"""An Elliptical's functions live as long as anything can call them, and no longer."""

import gc
import math
import pickle
import weakref

import numpy as np
import pytest

import fairband as fb

X = fb.simulate.sample(8, grid=np.linspace(0, 1, 5), rng=0)
QUICK = {"intervals": 1, "shape": "step"}


def band_of(law):
    return fb.mean_band(X, dist=law, **QUICK)


# How to make something from a law, and how to make it call the law.
HOLDERS = {
    "law": (lambda law: law, lambda law: law.tail(1.0)),
    "band": (band_of, lambda band: band.test().pvalue),
    "test": (lambda law: band_of(law).test(), lambda result: result.band.test().pvalue),
    "plan": (lambda law: fb.Plan(range(5), dist=law, **QUICK), lambda p: p.mean_band(X).upper[0]),
    "json": (
        lambda law: fb.Band.from_json(band_of(law).to_json(), dist=law),
        lambda band: band.test().pvalue,
    ),
    "pickle": (lambda law: pickle.loads(pickle.dumps(band_of(law))), lambda b: b.test().pvalue),
}


class Model:
    def mgf(self, x):
        return math.exp(x)


@pytest.mark.parametrize("name", HOLDERS)
def test_an_object_with_a_law_of_its_own_methods_lives_until_its_last_use(name):
    make, use = HOLDERS[name]
    model = Model()
    held = model.held = make(fb.Elliptical(model.mgf, model.mgf))
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert use(held) == use(make(fb.Elliptical(math.exp, math.exp)))
    del held
    gc.collect()
    assert alive() is None


def test_a_function_need_not_take_weak_references():
    class Slotted:
        __slots__ = ()
        __call__ = staticmethod(math.exp)

    assert fb.Elliptical(np.exp, Slotted()).tail(1.959964) == pytest.approx(0.025)
