//! Finds the kinds of tissue that are least like the rest, which a random sample would slight.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::error::require;
use crate::graph::{Graph, Patches};
use crate::quantile::{median, quantile};
use crate::random::stream;
use crate::{Control, Result};

/// Cells whose mean describes a place.
const PLACE: usize = 25;
/// A place is compared with this many random ones. Tissue is common if this share of them are alike.
const COMPARED: usize = 512;
const COMMON: f64 = 0.006;

/// For each of at most so many `kinds` of tissue, from the oddest, a cell from each of its places.
pub fn rare_tissue(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    kinds: usize,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    require(
        [scores.nrows(), batch.len()] == [graph.len(); 2],
        "the embedding and the batches do not belong together",
    )?;
    let places = places(graph);
    let means = means(scores, &places);
    let gaps = gaps(&means, control)?;
    let batches = Vec::from_iter(places.iter().map(|cells| batch[cells[0] as usize]));
    let oddness = over_usual(&gaps, &batches);
    let mut left = Vec::from_iter((0..places.len()).filter(|&place| gaps[place] > 0.0));
    left.sort_by(|&a, &b| oddness[b].total_cmp(&oddness[a]));

    let mut found = Vec::new();
    while let Some(&oddest) = left.first().filter(|_| found.len() < kinds) {
        let alike = |&x: &usize| (&means.row(x) - &means.row(oddest)).pow2().sum() < gaps[x];
        let kind: Vec<usize>;
        (kind, left) = left.into_iter().partition(alike);
        found.push(kind.into_iter().map(|place| places[place][0]).collect());
    }
    Ok(found)
}

/// Divides the tissue into places. Those that fall short would stand out by their noise.
fn places(graph: &Graph) -> Vec<Vec<u32>> {
    let (mut patches, mut places) = (Patches::new(graph, PLACE), Vec::new());
    for cell in 0..graph.len() as u32 {
        if !patches.holds(cell) {
            places.push(patches.grow(cell));
        }
    }
    places.retain(|cells| cells.len() == PLACE);
    places
}

/// It goes by columns, as R stores them.
fn means(scores: ArrayView2<f64>, places: &[Vec<u32>]) -> Array2<f64> {
    let mut means = Array2::zeros((places.len(), scores.ncols()));
    (means.axis_iter_mut(Axis(1)).into_par_iter().enumerate()).for_each(|(k, mut means)| {
        for (mean, cells) in means.iter_mut().zip(places) {
            *mean = cells.iter().map(|&x| scores[[x as usize, k]]).sum::<f64>() / PLACE as f64;
        }
    });
    means
}

/// Each place's squared distance from common tissue.
fn gaps(means: &Array2<f64>, control: &Control) -> Result<Vec<f64>> {
    let count = means.nrows();
    let drawn = rand::seq::index::sample(&mut stream(0, 0), count, COMPARED.min(count));
    let compared = means.select(Axis(0), &drawn.into_vec());
    let lengths = |rows: ArrayView2<f64>| -> Array1<f64> { rows.pow2().sum_axis(Axis(1)) };
    let blocks = means.axis_chunks_iter(Axis(0), COMPARED).into_par_iter();
    let gaps = blocks.map(|block| {
        control.check()?;
        let squares = lengths(compared.view()) - 2.0 * block.dot(&compared.t());
        let nearest = squares.outer_iter().zip(lengths(block));
        Ok(Vec::from_iter(nearest.map(|(row, own)| {
            own + quantile(row.iter().copied(), COMMON)
        })))
    });
    Ok(gaps.collect::<Result<Vec<_>>>()?.concat())
}

/// The `gaps` over those that are usual in their batches, or a batch effect would pass for odd.
fn over_usual(gaps: &[f64], batches: &[u32]) -> Vec<f64> {
    let mut own = vec![Vec::new(); batches.iter().max().map_or(0, |&last| last as usize + 1)];
    (gaps.iter().zip(batches)).for_each(|(&gap, &batch)| own[batch as usize].push(gap));
    let usual = Vec::from_iter(own.into_iter().map(median));
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    let ratio = |(gap, &batch): (&f64, &u32)| gap / usual[batch as usize].max(mean);
    gaps.iter().zip(batches).map(ratio).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;

    #[test]
    fn two_rare_tissues_come_before_common_ones_and_a_batch_effect() {
        // A path through 1,000 batches, of which the last is far from the others.
        let cells = 200_000;
        let edges = Vec::from_iter((1..cells as u32).map(|cell| (cell - 1, cell)));
        let batch = Vec::from_iter((0..cells as u32).map(|cell| cell / 200));
        let tissue = |cell: usize| match cell {
            1000..1050 | 9000..9025 => 3,
            5000..5050 => 4,
            _ => cell / 50 % 3,
        };
        let mut rng = stream(1, 0);
        let scores = Array2::from_shape_fn((cells, 6), |(cell, k)| {
            let effect = 9.0 * f64::from(batch[cell] == 999 && k == 5);
            3.0 * f64::from(tissue(cell) == k) + effect + rng.sample::<f64, _>(StandardNormal)
        });
        let graph = Graph::from_edges(cells, &edges);
        let mut found = rare_tissue(scores.view(), &graph, &batch, 2, &Control::default()).unwrap();
        found.iter_mut().for_each(|cells| cells.sort_unstable());
        found.sort();
        assert_eq!(found, [vec![1000, 1025, 9000], vec![5000, 5025]]);
    }

    #[test]
    fn uniform_or_scattered_cells_have_no_rare_tissue() {
        let path = Vec::from_iter((1..100).map(|cell| (cell - 1, cell)));
        for edges in [&path[..], &[]] {
            let (scores, graph) = (Array2::ones((100, 2)), Graph::from_edges(100, edges));
            let found = rare_tissue(scores.view(), &graph, &[0; 100], 3, &Control::default());
            assert_eq!(found, Ok(Vec::new()));
        }
    }
}
