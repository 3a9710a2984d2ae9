"""A band from a sample several times larger than the memory of a Dask cluster's workers.

python bench/out_of_core.py
"""

import resource

import dask
import dask.array as da
import numpy as np
from distributed import Client, LocalCluster
from speed import wide_sample
from timing import duration, machine, medians

import fairband as fb

WORKERS, MEMORY_LIMIT = 2, 500 * 10**6
BLOCKS, CURVES, POINTS = 250, 4000, 1001


def peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024  # Linux counts in KiB


def main() -> None:
    blocks = [dask.delayed(wide_sample)(CURVES, POINTS, seed) for seed in range(BLOCKS)]
    x = da.concatenate([da.from_delayed(block, (CURVES, POINTS), np.float64) for block in blocks])
    cluster = LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=MEMORY_LIMIT,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        fb.mean_band(x)
        peak = max(client.run(peak_memory).values())
        works = [fb.mean_band, lambda x: dask.compute(x.mean(0), x.std(0, ddof=1))]
        ours, peer = medians(works, [x], 3)
    print(machine())
    print(
        f"{x.nbytes / 1e9:.1f} GB on {WORKERS} workers limited to {MEMORY_LIMIT / 1e6:.0f} MB each"
    )
    print(f"peak memory of a worker during mean_band: {peak / 1e6:.0f} MB")
    print(f"mean_band {duration(ours)}, Dask's mean and std {duration(peer)}")
    print(f"ratio {ours / peer:.2f}; both times include making the blocks")


if __name__ == "__main__":
    main()
