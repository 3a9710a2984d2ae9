"""Why the reference gives no band. Each `message` is a pattern for fairband's own ValueError."""


class RefusalError(Exception):
    """Not a ValueError, so that a fault in the reference cannot pass for a refusal."""

    message: str


class TooFewCurvesError(RefusalError):
    message = "with data, but a band needs at least 3"


class TooFewRanksError(RefusalError):
    def __init__(self, needed):
        self.message = f"conformal.* at least {needed} "


class NoCoverageError(RefusalError):
    message = "no usable point: .* min_count curves"


class NoSpreadError(RefusalError):
    message = "no usable point: the spread is nil"


class NoCorrelationError(RefusalError):
    message = "every pairwise correlation of neighbouring points exceeds 1"


class NoLinearSolutionError(RefusalError):
    """The height inherited from the previous interval already spends this interval's budget."""

    def __init__(self, interval):
        self.message = f"shape='linear' has no solution on interval {interval} "
