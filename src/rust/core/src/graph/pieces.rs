//! The separate pieces of tissue.

use ndarray::ArrayView2;
use rayon::prelude::*;

use super::Graph;
use super::components::components;

/// A connected set of fewer cells than this is debris, unless it has this share of the largest.
const LEAST_CELLS: usize = 50;
const LEAST_SHARE: f64 = 0.1;
/// Cells of a sample's pieces among which debris finds the nearest.
const SAMPLED: usize = 2000;

/// Each cell's piece, as the index of one of its cells. Debris joins the nearest piece of its sample.
pub fn pieces(graph: &Graph, coords: ArrayView2<f64>, samples: &[u32]) -> Vec<u32> {
    let roots = components(graph.len(), |cell| {
        let others = graph.neighbours(cell).iter().copied();
        others.take_while(move |&other| (other as usize) < cell)
    });
    let mut sizes = vec![0; roots.len()];
    let mut members = vec![Vec::new(); samples.iter().max().map_or(0, |&x| x as usize + 1)];
    for cell in 0..roots.len() {
        sizes[roots[cell] as usize] += 1;
        members[samples[cell] as usize].push(cell as u32);
    }
    let mut homes: Vec<u32> = (0..roots.len() as u32).into_par_iter().collect();
    for cells in members {
        let size = |cell: u32| sizes[roots[cell as usize] as usize];
        let largest = cells.iter().map(|&cell| size(cell)).max().unwrap_or(0);
        let least = LEAST_CELLS.min((LEAST_SHARE * largest as f64) as usize);
        let (tissue, debris): (Vec<u32>, Vec<u32>) =
            cells.par_iter().partition(|&&x| size(x) >= least);
        for cell in debris.into_iter().filter(|&x| roots[x as usize] == x) {
            let distance = |&&other: &&u32| {
                let ends = coords
                    .row(cell as usize)
                    .into_iter()
                    .zip(coords.row(other as usize));
                ends.map(|(a, b)| (a - b) * (a - b)).sum::<f64>().to_bits()
            };
            let nearest = tissue
                .iter()
                .step_by(tissue.len().div_ceil(SAMPLED))
                .min_by_key(distance);
            homes[cell as usize] = nearest.map_or(cell, |&other| roots[other as usize]);
        }
    }
    roots
        .into_par_iter()
        .map(|root| homes[root as usize])
        .collect()
}
