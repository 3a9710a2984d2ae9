"""The simulation study: the tables of Liebl and Reimherr, and harder curves than theirs.

    scenarios, methods -> design -> runner (tally, checkpoints) -> published -> report, figure

Run it with ``python bench/study``; ``docs/validation.md`` holds the results.
"""
