"""Corrects an embedding with Harmony: run_harmony.py SCORES BATCHES OUTPUT."""

import sys

import harmonypy
import numpy as np
import pandas as pd


def main(scores_path: str, batches_path: str, output_path: str) -> None:
    scores = np.loadtxt(scores_path, delimiter=",", ndmin=2)
    batches = pd.read_csv(batches_path, dtype=str)
    result = harmonypy.run_harmony(scores, batches, "batch", verbose=False)
    corrected = np.asarray(result.Z_corr)
    # Versions differ in which way round they return it.
    if corrected.shape != scores.shape:
        corrected = corrected.T
    np.savetxt(output_path, corrected, delimiter=",")


if __name__ == "__main__":
    main(*sys.argv[1:])
