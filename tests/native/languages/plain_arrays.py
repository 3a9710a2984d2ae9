"""Python's richer arguments as the plain arrays that C and Rust take."""

import itertools

import numpy as np


def components_of(y):
    """A matrix of curves for each component."""
    return list(np.moveaxis(np.atleast_3d(y), 2, 0).copy())


def matrices_of(given):
    """Pilots or covariances, of which there may be none, one, or a tuple."""
    if given is None:
        return []
    return list(given) if isinstance(given, tuple) else [given]


def visits_by_group(ids, times, values, groups):
    """The three columns of each group, by its name. A lone group has the name None."""
    columns = ids.astype(np.int64), times, values
    if groups is None:
        return {None: columns}
    return {str(name): [it[groups == name] for it in columns] for name in np.unique(groups)}


def cells_of(effect, factors):
    """A row of the planned effect for each cell, and the levels of each factor by its name."""
    if not factors:
        return np.atleast_2d(effect), {}
    levels = [list(dict.fromkeys(column)) for column in zip(*effect, strict=True)]
    rows = [effect[cell] for cell in itertools.product(*levels)]
    return np.array(rows), dict(zip(factors, levels, strict=True))
