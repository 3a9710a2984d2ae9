"""What a language says about a case, and what Python says about it."""

import functools
import os
import pickle
import sys
import warnings
from dataclasses import dataclass

import numpy as np

import fairband as fb
from native.tools import run

from .cases import CASES


@dataclass
class Answer:
    """`numbers` go by paths as the C library takes them, such as "regions[0].start".

    A matrix comes row by row. Curves alone have an empty paragraph and summary.
    """

    numbers: dict[str, np.ndarray]
    codes: list[str]  # Of the warnings.
    paragraph: str
    # The texts of the warnings, and the summary. They are None where C's spelling is in them.
    warnings: list[str] | None = None
    summary: str | None = None


class CoreSeed(np.random.Generator):
    """Python draws the core's seed from `rng`. This one always draws the same."""

    def __init__(self, seed):
        super().__init__(np.random.PCG64())
        self.seed = seed

    def integers(self, *_):
        return self.seed


def fields_of(result, names, prefix=""):
    return {prefix + name: getattr(result, name) for name in names.split()}


def rows_of(rows, names, prefix):
    found = {}
    for position, row in enumerate(rows):
        found |= fields_of(row, names, f"{prefix}[{position}].")
    return found


def numbers_of_band(band, prefix=""):
    curves = "grid estimate stderr lower upper critical critical_lower roughness local_df"
    return fields_of(band, curves + " df n_curves tight shared_alpha", prefix)


def numbers_of_test(test, prefix=""):
    return (
        fields_of(test, "reject pvalue pvalues statistic", prefix)
        | rows_of(test.regions, "start stop pvalue", prefix + "regions")
        | rows_of(test.intervals, "stop pvalue", prefix + "intervals")
    )


def numbers_of_exact_test(test, prefix=""):
    curves = "estimate critical local_df kurtosis"
    settings = " n_curves tight shared_alpha exhaustive n_resamples"
    return numbers_of_test(test, prefix) | fields_of(test, curves + settings, prefix)


def numbers_of_effect(effect, prefix):
    names = "critical local_df eta_squared tight shared_alpha exhaustive n_resamples"
    return numbers_of_test(effect, prefix) | fields_of(effect, names, prefix)


def numbers_of(result):
    if isinstance(result, np.ndarray):
        return {"curves": result}
    if isinstance(result, fb.SubjectCurves):
        return fields_of(result, "curves grid")
    if isinstance(result, fb.Band):
        return numbers_of_band(result)
    if isinstance(result, fb.BandTest):
        return numbers_of_test(result)
    if isinstance(result, fb.ExactTest):
        return numbers_of_exact_test(result)
    if isinstance(result, fb.Equivalence):
        return fields_of(result, "margin equivalent")
    if isinstance(result, fb.Power):
        found = fields_of(result, "power error pointwise sizes n_failed fwhm")
        return found | rows_of(result.intervals, "power", "intervals")
    found = {}
    if isinstance(result, fb.Study):
        for position, effect in enumerate(result[name] for name in result):
            found |= numbers_of_effect(effect, f"effects[{position}].")
        return found
    for position, member in enumerate(result.values()):
        if isinstance(result, fb.PairwiseTests):
            found |= numbers_of_exact_test(member, f"tests[{position}].test.")
        else:
            found |= numbers_of_band(member, f"bands[{position}].band.")
    return found | {"pvalues": list(result.pvalues.values())}


def follow_up(result, case):
    if "factors" in case.then_arguments:
        return getattr(result, case.then)(*case.then_arguments["factors"])
    return getattr(result, case.then)(**case.then_arguments)


@functools.cache
def pythons_answer(name):
    case = CASES[name]
    arguments = dict(case.arguments)
    if "rng" in arguments:
        arguments["rng"] = CoreSeed(arguments["rng"])
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = getattr(fb, case.function)(**arguments)
        if case.then:
            caught.clear()
            result = follow_up(result, case)
    has_text = hasattr(result, "describe")
    return Answer(
        {path: np.ravel(np.asarray(it, float)) for path, it in numbers_of(result).items()},
        [it.message.code for it in caught],
        result.describe() if has_text else "",
        [str(it.message) for it in caught],
        repr(result) if has_text else "",
    )


@functools.cache
def pythons_answers_by_path():
    """All answers on this process's CPU path, and on the baseline one."""
    program = f"import {__name__} as it; it.print_answers()"
    search_path = os.pathsep.join(sys.path)
    printed = run(sys.executable, "-c", program, FAIRBAND_CPU="baseline", PYTHONPATH=search_path)
    own = {name: pythons_answer(name) for name in CASES}
    return {"baseline": pickle.loads(bytes.fromhex(printed.stdout)), fb._core.cpu_path: own}


def print_answers():
    print(pickle.dumps({name: pythons_answer(name) for name in CASES}).hex())
