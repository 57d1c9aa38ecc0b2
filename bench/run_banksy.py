"""Prints the seconds that BANKSY takes from counts to labels, at one resolution.

Usage: run_banksy.py COUNTS.mtx COORDINATES.csv
"""

import sys
import time

import anndata
import numpy as np
import scanpy
import scipy.io
from banksy.cluster_methods import run_Leiden_partition
from banksy.embed_banksy import generate_banksy_matrix
from banksy.initialize_banksy import initialize_banksy
from banksy_utils.umap_pca import pca_umap


def cluster(data: anndata.AnnData) -> None:
    if data.n_vars > 2000:
        totals = np.asarray(data.X.sum(axis=0)).ravel()
        data = data[:, totals > 0].copy()
        logged = scanpy.pp.log1p(data, copy=True)
        scanpy.pp.highly_variable_genes(logged, n_top_genes=2000)
        data = data[:, logged.var["highly_variable"]].copy()
    scanpy.pp.normalize_total(data)
    graphs = initialize_banksy(
        data,
        ("x", "y", "spatial"),
        num_neighbours=18,
        plt_edge_hist=False,
        plt_nbr_weights=False,
        plt_theta=False,
    )
    matrices, _ = generate_banksy_matrix(data, graphs, [0.8], max_m=1, verbose=False)
    pca_umap(matrices, pca_dims=[20], plt_remaining_var=False)
    run_Leiden_partition(matrices, [0.7], num_iterations=2, match_labels=False)


def main() -> None:
    data = anndata.AnnData(scipy.io.mmread(sys.argv[1]).T.tocsr().astype(np.float32))
    data.obsm["spatial"] = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1)
    data.obs["x"], data.obs["y"] = data.obsm["spatial"].T
    started = time.perf_counter()
    cluster(data)
    print(f"\n{time.perf_counter() - started}")


if __name__ == "__main__":
    main()
