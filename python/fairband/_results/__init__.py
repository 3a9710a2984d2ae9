"""`Band` and its kin."""

from fairband._pickles import released_name

# Released pickles name a module `fairband._results`.
__getattr__ = released_name
