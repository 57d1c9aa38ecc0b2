//! Where batches adjoin, a batch effect shows as a jump at the seam, and tissue does not.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, ArrayView2};

use super::Variation;
use crate::graph::Graph;
use crate::{Calibration, Result};

/// A cell lies on a seam if one in this many of its neighbours is of another batch.
const FOREIGN: usize = 3;
/// The share of a difference that must show at the seams for it to be a batch effect.
const JUMP: f64 = 0.5;
/// Standard deviations by which one batch's jump must stand out, where the others have none.
const CLEAR: f64 = 6.0;

/// The sum of the differences across a seam, from the first batch to the second.
struct Seam {
    edges: f64,
    cells: f64,
    jump: Array1<f64>,
}

/// Along the supposed effects: how far scores jump at seams, and would if the effects were real.
#[derive(Clone, Copy, Default)]
struct Jumps {
    seen: f64,
    expected: f64,
    variance: f64,
}

/// A new number for each batch, from 0, in which those that adjoin without a jump are one.
pub fn join_seamless(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    variation: &Variation,
    calibration: &Calibration,
) -> Result<Vec<usize>> {
    let (count, seams) = (
        variation.members.len(),
        seams(scores, graph, batch, variation),
    );
    let mut homes: Vec<usize> = (0..count).collect();
    if seams.is_empty() {
        return Ok(homes);
    }
    let effects = variation
        .differences()
        .effects(&vec![0; count], calibration)?;
    let (mut each, mut all) = (vec![Jumps::default(); count], Jumps::default());
    for (&pair, seam) in &seams {
        let jumps = Jumps::new(pair, seam, &effects.values, variation);
        pair.iter().for_each(|&batch| each[batch].add(jumps));
        all.add(jumps);
    }
    if all.are_real() {
        return Ok(homes);
    }
    let stands_out =
        |x: &Jumps| x.are_real() && x.seen > CLEAR * x.variance.sqrt() + JUMP * x.expected;
    for pair in seams
        .keys()
        .filter(|pair| !pair.iter().any(|&x| stands_out(&each[x])))
    {
        let [to, from] = pair.map(|batch| homes[batch]);
        homes
            .iter_mut()
            .filter(|x| **x == from)
            .for_each(|x| *x = to);
    }
    let mut distinct = homes.clone();
    distinct.sort_unstable();
    distinct.dedup();
    Ok(homes
        .iter()
        .map(|home| distinct.partition_point(|x| x < home))
        .collect())
}

impl Jumps {
    fn new([a, b]: [usize; 2], seam: &Seam, effects: &Array2<f64>, variation: &Variation) -> Self {
        let [effect, gap] = [effects, &variation.means].map(|x| &x.row(a) - &x.row(b));
        let sizes = [a, b].map(|batch| variation.members[batch].len() as f64);
        // The effects were estimated from these very cells, so part of the agreement is their noise.
        let noise = variation.variances.sum() * (sizes[0].recip() + sizes[1].recip());
        let noise =
            noise * (effect.dot(&effect) / effect.dot(&gap).max(f64::MIN_POSITIVE)).min(1.0);
        Self {
            seen: seam.cells * (effect.dot(&seam.jump) / seam.edges - noise),
            expected: seam.cells * (effect.dot(&gap) - noise),
            variance: 4.0 * seam.cells * effect.pow2().dot(&variation.variances),
        }
    }

    fn add(&mut self, other: Self) {
        self.seen += other.seen;
        self.expected += other.expected;
        self.variance += other.variance;
    }

    fn are_real(&self) -> bool {
        self.expected > 0.0 && self.seen > JUMP * self.expected
    }
}

pub(super) fn is_on_seam(graph: &Graph, batch: &[u32], cell: usize) -> bool {
    let around = graph.neighbours(cell);
    let foreign = around
        .iter()
        .filter(|&&other| batch[other as usize] != batch[cell]);
    !around.is_empty() && FOREIGN * foreign.count() >= around.len()
}

fn seams(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    variation: &Variation,
) -> BTreeMap<[usize; 2], Seam> {
    let mut on_seam = vec![false; batch.len()];
    for &cell in variation.members.iter().flatten() {
        on_seam[cell] = is_on_seam(graph, batch, cell);
    }
    let mut seams = BTreeMap::new();
    for cell in (0..batch.len()).filter(|&cell| on_seam[cell]) {
        let around = graph.neighbours(cell).iter().map(|&other| other as usize);
        let across: Vec<usize> = around
            .filter(|&x| on_seam[x] && batch[x] > batch[cell])
            .collect();
        for &other in &across {
            let seam = seams
                .entry([cell, other].map(|x| batch[x] as usize))
                .or_insert_with(|| Seam {
                    edges: 0.0,
                    cells: 0.0,
                    jump: Array1::zeros(scores.ncols()),
                });
            seam.edges += 1.0;
            seam.cells += 2.0 / across.len() as f64;
            seam.jump += &scores.row(cell);
            seam.jump -= &scores.row(other);
        }
    }
    seams
}
