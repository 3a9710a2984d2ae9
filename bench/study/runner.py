"""Run a design in chunks on several processes, skipping what is already done."""

from __future__ import annotations

import multiprocessing
import zlib
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed

import numpy as np
from tqdm import tqdm

from study.checkpoints import Checkpoints, Chunk
from study.design import Design
from study.methods import METHODS
from study.scenarios import Scenario
from study.tally import Tally, score

Results = dict[tuple[Scenario, str], Tally]

_CHUNK_SAMPLES = 1000
_BATCH_CURVES = 2500  # 2 MB of curves at a time


def run(design: Design, checkpoints: Checkpoints, *, seed: int = 0, workers: int = 1) -> Results:
    """Return a tally for each entry. It depends on the seed, not on workers or interruptions."""
    pieces = [
        (Chunk(seed, scenario, index, min(_CHUNK_SAMPLES, samples - start)), method)
        for (scenario, method), samples in design.items()
        for index, start in enumerate(range(0, samples, _CHUNK_SAMPLES))
    ]
    done: dict[tuple[Chunk, str], Tally] = {}
    pending: dict[Chunk, list[str]] = defaultdict(list)
    for chunk, method in pieces:
        if (saved := checkpoints.load(chunk, method)) is None:
            pending[chunk].append(method)
        else:
            done[chunk, method] = saved

    with tqdm(total=len(pieces), initial=len(done), unit="chunk", smoothing=0) as progress:
        for finished in _dispatch(pending, checkpoints, workers):
            done |= finished
            progress.update(len(finished))

    results: Results = defaultdict(lambda: Tally({}))
    for chunk, method in pieces:
        results[chunk.scenario, method] += done[chunk, method]
    return dict(results)


def _dispatch(
    pending: dict[Chunk, list[str]], checkpoints: Checkpoints, workers: int
) -> Iterator[dict[tuple[Chunk, str], Tally]]:
    # In order of index, so that an interrupted run has every scenario's first samples.
    chunks = sorted(pending, key=lambda chunk: chunk.index)
    if workers == 1:
        yield from (_run_chunk(chunk, pending[chunk], checkpoints) for chunk in chunks)
        return
    pool = ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))
    try:
        jobs = [pool.submit(_run_chunk, chunk, pending[chunk], checkpoints) for chunk in chunks]
        yield from (job.result() for job in as_completed(jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def _run_chunk(
    chunk: Chunk, methods: list[str], checkpoints: Checkpoints
) -> dict[tuple[Chunk, str], Tally]:
    draws = {name: _stream(chunk, name) for name in methods}
    tallies = {(chunk, name): Tally({}) for name in methods}
    rng = _stream(chunk, "curves")
    batch = max(_BATCH_CURVES // chunk.scenario.n, 1)
    for start in range(0, chunk.samples, batch):
        stack = chunk.scenario.draw(min(batch, chunk.samples - start), rng)
        for name in methods:
            tallies[chunk, name] += score(stack, chunk.scenario, METHODS[name], draws[name])
    for name in methods:
        checkpoints.save(chunk, name, tallies[chunk, name])
    return tallies


def _stream(chunk: Chunk, purpose: str) -> np.random.Generator:
    labels = (zlib.crc32(label.encode()) for label in (chunk.scenario.key, purpose))
    return np.random.default_rng([chunk.seed, chunk.index, *labels])
