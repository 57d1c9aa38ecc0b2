//! Finds the kinds of tissue that are least like the rest, which a random sample would slight.
//!
//! Two measures take turns. The distance from common tissue shows even a single place, but favours
//! tissue that varies much everywhere. Against the distance within the place's own sample that
//! cancels, but it takes several places.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};
use rayon::prelude::*;

use crate::error::ensure;
use crate::graph::{Graph, Patches};
use crate::groups::{group_means, members_of};
use crate::quantile::{median, quantile};
use crate::random::stream;
use crate::spread::spread;
use crate::{Control, Result};

/// Cells whose mean describes a place.
const PLACE: usize = 25;
/// A place is compared with this many random ones. Tissue is common if this share of them are alike.
const COMPARED: usize = 512;
const COMMON: f64 = 0.006;
/// The oddest kinds get this many seeds each, and this share of all. A kind with one seed may be
/// outweighed in the fit by common tissue that resembles it.
const LEADING_SEEDS: usize = 4;
const LEADING_SHARE: f64 = 0.6;

/// How odd a place is.
#[derive(Clone, Copy, Default)]
struct Oddness {
    /// Its squared distance from common tissue.
    gap: f64,
    /// That from other samples, and that from its own. Infinite if there are none to go by.
    elsewhere: f64,
    here: f64,
}

/// At `most` so many cells at which to sample more, from the oddest kind of tissue on.
/// Each batch within a section counts as one of the `samples`.
pub fn rare_tissue(
    scores: ArrayView2<f64>,
    graph: &Graph,
    samples: &[u32],
    most: usize,
    control: &Control,
) -> Result<Vec<u32>> {
    ensure(
        [scores.nrows(), samples.len()] == [graph.len(); 2],
        "the embedding and the samples do not belong together",
    )?;
    let places = places(graph, samples);
    let means = group_means(scores, &places);
    let samples = Vec::from_iter(places.iter().map(|cells| samples[cells[0]]));
    let members = members_of(&samples);
    let oddness = oddness(&means, &samples, &members, control)?;
    let measures = measures(&oddness, &members);

    let mut left = Vec::from_iter((0..places.len()).filter(|&place| oddness[place].gap > 0.0));
    let mut found = Vec::new();
    for measure in measures.iter().cycle() {
        left.sort_by(|&a, &b| measure[b].total_cmp(&measure[a]));
        let Some(&oddest) = left.first().filter(|_| found.len() < most) else {
            break;
        };
        let gaps = squared_gaps(means.select(Axis(0), &[oddest]).view(), means.view());
        let alike = |&place: &usize| place == oddest || gaps[[0, place]] < oddness[place].gap;
        let kind: Vec<usize>;
        (kind, left) = left.into_iter().partition(alike);
        let leading = (found.len() as f64) < LEADING_SHARE * most as f64;
        let seeds = kind.iter().cycle().map(|&place| places[place][0] as u32);
        found.extend(seeds.take(if leading { LEADING_SEEDS } else { 1 }));
    }
    found.truncate(most);
    Ok(found)
}

/// Divides the tissue into places. Those that fall short would stand out by their noise.
fn places(graph: &Graph, samples: &[u32]) -> Vec<Vec<usize>> {
    let (mut patches, mut places) = (Patches::new(graph, PLACE), Vec::new());
    for cell in 0..graph.len() as u32 {
        if !patches.holds(cell) {
            places.push(Vec::from_iter(
                patches.grow(cell).iter().map(|&x| x as usize),
            ));
        }
    }
    places.retain(|cells| cells.len() == PLACE);
    // One that straddles two batches is like neither. Where they intermingle, that is usual.
    let pure = |cells: &Vec<usize>| cells.iter().all(|&x| samples[x] == samples[cells[0]]);
    if 2 * places.iter().filter(|x| pure(x)).count() > places.len() {
        places.retain(pure);
    }
    places
}

/// The places with these `means` lie in `samples`, which have these `members`.
fn oddness(
    means: &Array2<f64>,
    samples: &[u32],
    members: &[Vec<u32>],
    control: &Control,
) -> Result<Vec<Oddness>> {
    let count = means.nrows();
    let drawn = rand::seq::index::sample(&mut stream(0, 0), count, COMPARED.min(count)).into_vec();
    let compared = means.select(Axis(0), &drawn);
    let blocks = members
        .par_iter()
        .flat_map(|own| own.par_chunks(COMPARED).map(move |x| (own, x)));
    let blocks = blocks.map(|(own, block)| {
        control.check()?;
        let block = Vec::from_iter(block.iter().map(|&place| place as usize));
        let own = Vec::from_iter(spread(own.len(), COMPARED).map(|x| own[x] as usize));
        let rows = means.select(Axis(0), &block);
        let across = squared_gaps(rows.view(), compared.view());
        let within = squared_gaps(rows.view(), means.select(Axis(0), &own).view());
        let measure = |(row, &place): (usize, &usize)| {
            let elsewhere = least(across.row(row), |x| samples[drawn[x]] != samples[place]);
            // The nearest may adjoin it.
            let here = least(within.row(row), |x| own[x] != place);
            let oddness = Oddness {
                gap: quantile(across.row(row).iter().copied(), COMMON),
                elsewhere: elsewhere[0],
                here: here[1],
            };
            (place, oddness)
        };
        Ok(Vec::from_iter(block.iter().enumerate().map(measure)))
    });
    let mut all = vec![Oddness::default(); count];
    for (place, oddness) in blocks.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
        all[place] = oddness;
    }
    Ok(all)
}

/// Between each of the `rows` and each of the `others`.
fn squared_gaps(rows: ArrayView2<f64>, others: ArrayView2<f64>) -> Array2<f64> {
    let lengths = |rows: ArrayView2<f64>| -> Array1<f64> { rows.pow2().sum_axis(Axis(1)) };
    lengths(others) - 2.0 * rows.dot(&others.t()) + lengths(rows).insert_axis(Axis(1))
}

/// The two least `values` whose indices are `wanted`, or infinity for those that there are not.
fn least(values: ArrayView1<f64>, wanted: impl Fn(usize) -> bool) -> [f64; 2] {
    let values = values.iter().enumerate().filter(|x| wanted(x.0));
    values.fold([f64::INFINITY; 2], |[first, second], (_, &x)| {
        [first.min(x), second.min(first.max(x))]
    })
}

/// The two measures of each place. Each is relative to its sample, or a batch effect would pass for odd.
fn measures(oddness: &[Oddness], members: &[Vec<u32>]) -> [Vec<f64>; 2] {
    let mean_gap = oddness.iter().map(|x| x.gap).sum::<f64>() / oddness.len() as f64;
    let (mut gaps, mut contrasts) = (vec![0.0; oddness.len()], vec![0.0; oddness.len()]);
    for own in members {
        let own = own.iter().map(|&place| place as usize);
        let usual = |field: fn(&Oddness) -> f64| median(own.clone().map(|x| field(&oddness[x])));
        let gap = usual(|x| x.gap).max(mean_gap).max(f64::MIN_POSITIVE);
        let (elsewhere, here) = (usual(|x| x.elsewhere), usual(|x| x.here));
        for place in own {
            let odd = oddness[place];
            gaps[place] = odd.gap / gap;
            // A shift makes all of a sample's places about equally far, so only the excess counts.
            let contrast = (odd.elsewhere / elsewhere - 1.0) / (odd.here / here);
            if contrast.is_finite() {
                contrasts[place] = contrast;
            }
        }
    }
    [gaps, contrasts]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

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
        let found = rare_tissue(scores.view(), &graph, &batch, 9, &Control::default()).unwrap();
        assert_eq!(found.len(), 9);
        assert!(found.iter().all(|&cell| batch[cell as usize] != 999));
        let kinds = found.chunks_exact(LEADING_SEEDS).map(BTreeSet::from_iter);
        let expected = [&[1000, 1025, 9000][..], &[5000, 5025]].map(BTreeSet::from_iter);
        assert_eq!(BTreeSet::from_iter(kinds), BTreeSet::from(expected));
    }

    #[test]
    fn tissue_of_one_sample_is_found_beside_common_tissue_that_varies_more() {
        let cells = 100_000;
        let edges = Vec::from_iter((1..cells as u32).map(|cell| (cell - 1, cell)));
        let samples = Vec::from_iter((0..cells as u32).map(|cell| cell / 2500));
        let mut rng = stream(1, 0);
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let swings = Array2::from_shape_simple_fn((cells / PLACE, 20), &mut normal);
        let scores = Array2::from_shape_fn((cells, 20), |(cell, k)| match cell {
            500..700 => 3.0 * f64::from(k == 0) + normal(),
            _ if cell % 2500 >= 2000 => 3.0 * swings[[cell / PLACE, k]] + normal(),
            _ => normal(),
        });
        let graph = Graph::from_edges(cells, &edges);
        let found = rare_tissue(scores.view(), &graph, &samples, 8, &Control::default()).unwrap();
        assert!(found[0] % 2500 >= 2000);
        assert!(found[4..].iter().all(|cell| (500..700).contains(cell)));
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
