"""From raw visits and repeated trials to one curve a subject."""

import numpy as np


def from_long(ids, times, values, grid):
    """Sorted ids, and each one's visits joined by lines: NaN outside its own span."""
    ids, times, values = np.asarray(ids), np.asarray(times), np.asarray(values)
    subjects = np.unique(ids)
    curves = []
    for subject in subjects:
        own = ids == subject
        visits = np.unique(times[own])
        means = [values[own & (times == time)].mean() for time in visits]
        curves.append(np.interp(grid, visits, means, left=np.nan, right=np.nan))
    return subjects, np.array(curves)


def average_by(x, labels):
    """Sorted labels, and the mean of each one's observed cells."""
    labels = np.asarray(labels)
    names = np.unique(labels)
    x = np.ma.masked_invalid(x)
    return names, np.array([x[labels == name].mean(axis=0).filled(np.nan) for name in names])
