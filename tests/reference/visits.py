"""The band of sparse visits, straight from its definition, with visits x visits matrices."""

import numpy as np


def weights(times, at, bandwidth, degree):
    """A row of l for each place."""
    rows = []
    for place in at:
        d = (times - place) / bandwidth
        basis, kernel = np.vander(d, degree + 1, increasing=True), np.exp(-(d**2) / 2)
        rows.append(np.linalg.solve(basis.T * kernel @ basis, basis.T * kernel)[0])
    return np.array(rows)


def left_out_error(ids, times, values, bandwidth):
    first, last = np.quantile(times, [0.01, 0.99], method="nearest")
    errors = [
        value - weights(times[ids != id], [time], bandwidth, 1)[0] @ values[ids != id]
        for id, time, value in zip(ids, times, values, strict=True)
        if first <= time <= last
    ]
    return np.sum(np.square(errors))


def smooth(ids, times, values, grid, bandwidth):
    """The estimate, each subject's residual curve, and the df."""
    hat, member = weights(times, times, bandwidth, 2), np.unique(ids)[:, None] == ids
    errors = (values - hat @ values) / np.sqrt(1 - (hat * (ids[:, None] == ids)).sum(axis=1))
    own = weights(times, grid, bandwidth, 2).T
    w = (member @ own) ** 2 + member @ own**2
    return values @ own, member @ (own * errors[:, None]), w.sum(0) ** 2 / (w**2).sum(0) - 1
