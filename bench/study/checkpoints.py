"""One small file for each finished piece of the study, so that a run can be resumed."""

from __future__ import annotations

import json
import os
import shutil
import zlib
from dataclasses import dataclass
from pathlib import Path

from study.methods import METHODS
from study.scenarios import Scenario
from study.tally import Tally


@dataclass(frozen=True)
class Chunk:
    """A run of samples that has its own random stream. Every method sees the same samples."""

    seed: int
    scenario: Scenario
    index: int
    samples: int


@dataclass(frozen=True)
class Checkpoints:
    """A folder of tallies. New options retire a method's files; new code does not."""

    folder: Path

    def load(self, chunk: Chunk, method: str) -> Tally | None:
        """Return the saved tally, or None if it is absent or damaged and must be computed."""
        try:
            return Tally(json.loads(self._path(chunk, method).read_text()))
        except (FileNotFoundError, ValueError):
            return None

    def save(self, chunk: Chunk, method: str, tally: Tally) -> None:
        path = self._path(chunk, method)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.partial")
        partial.write_text(json.dumps(tally.sums))
        partial.replace(path)

    def forget(self, method: str) -> None:
        if (self.folder / method).exists():
            shutil.rmtree(self.folder / method)

    def _path(self, chunk: Chunk, method: str) -> Path:
        options = zlib.crc32(repr(METHODS[method]).encode())
        name = f"{chunk.scenario.key}-chunk{chunk.index}-of{chunk.samples}.json"
        return self.folder / method / f"seed{chunk.seed}-{options:08x}" / name
