"""Public data sets as populations of complete curves. docs/case-studies.md credits them."""

from pathlib import Path

import numpy as np
import pandas as pd


def load(folder: Path) -> dict[str, np.ndarray]:
    def table(name: str, **how: object) -> pd.DataFrame:
        return pd.read_csv(folder / name, **how)

    def after(name: str, labels: int, **how: object) -> np.ndarray:
        return table(name, **how).iloc[:, labels:].to_numpy(dtype=float)

    ankle = after("ankle_torque.csv", 1).T
    hip = table("hip_strides.txt", sep="\t").pivot_table(
        "value", ["device", "subjectID", "strideID"], "frame"
    )
    pupil = table("pupil_long.csv").pivot_table("percent_change", "id", "seconds", dropna=False)
    return {
        "ankle torque": ankle,
        "DTI tract": table("dti_tract.csv").filter(like="rcst_").dropna().to_numpy(),
        "EMG": after("emg_walking.csv", 3)[:, ::2],
        "gasoline spectra": after("gasoline_nir.csv", 1),
        "ground force": after("grf_trials.csv", 4),
        "growth": after("growth.csv", 2),
        "hip angle": hip.to_numpy(),
        "knee angle": after("knee_pain_by_sex.csv", 3),
        "pupil": pupil.dropna().to_numpy(),
        "sprint force": after("sprint_force.csv", 0, sep=";", header=None).T,
        "temperature": after("canada_temperature.csv", 3),
        "vastus force": after("vastus_force.csv", 1, header=None),
    }
