//! Brings new batches to the cells of a fit, which stay where they are.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, Zip};
use rayon::prelude::*;

use super::factors::HALF_TRUST;
use super::overlay::Overlay;
use super::{ANCHORS, Anchors};
use crate::error::{ensure, require};
use crate::graph::Graph;
use crate::profile::is_filled;
use crate::{Calibration, Control, Result};

/// Totals by feature (rows) and batch (columns).
pub struct Bulk<'a> {
    pub sums: ArrayView2<'a, f64>,
    /// The cells in which a feature is not zero.
    pub detected: ArrayView2<'a, f64>,
}

impl Bulk<'_> {
    /// The log of each feature's share of its batch, and the trust in it from 0 to 1.
    fn log_shares(&self) -> [Array2<f64>; 2] {
        let shares = &self.sums / &self.sums.sum_axis(Axis(0));
        let trust = |&sum: &f64, &cells: &f64| {
            f64::from(sum > 0.0) * cells.powi(2) / (cells.powi(2) + HALF_TRUST.powi(2))
        };
        [
            shares.mapv(|share| if share > 0.0 { share.ln() } else { 0.0 }),
            Zip::from(self.sums).and(self.detected).map_collect(trust),
        ]
    }
}

/// Multipliers that bring each `new` batch to the `fitted` cells, whose one column holds means.
/// `cells` is empty, or counts the cells of each batch, whose mean total is then matched as well.
pub fn factors_towards(new: &Bulk, fitted: &Bulk, cells: &[f64]) -> Array2<f64> {
    let ([logs, trust], [goal, goal_trust]) = (new.log_shares(), fitted.log_shares());
    let mut factors = (trust * goal_trust * (&goal - &logs)).exp();
    let columns = factors.columns_mut().into_iter().zip(new.sums.columns());
    for ((mut factors, sums), cells) in columns.zip(cells) {
        let total = factors.dot(&sums);
        if total > 0.0 {
            factors *= fitted.sums.sum() * cells / total;
        }
    }
    factors
}

/// Writes the aligned scores to `placed`. The `choices` are the raw scores and any after
/// [`factors_towards`]. Factors distort a batch that has only some of the domains, so each batch
/// takes the choice that matches best.
pub fn place(
    choices: &[ArrayView2<f64>],
    graph: &Graph,
    batch: &[u32],
    reference: &Anchors,
    mut placed: ArrayViewMut2<f64>,
    calibration: &Calibration,
    control: &Control,
) -> Result<()> {
    let width = placed.ncols();
    ensure(
        [placed.nrows(), batch.len()] == [graph.len(); 2]
            && !choices.is_empty()
            && choices.iter().all(|x| x.dim() == placed.dim())
            && batch.iter().all(|&index| (index as usize) < batch.len())
            && reference.centres.dim() == (reference.sizes.len(), width),
        "the embedding, the batches and the reference do not belong together",
    )?;
    let mut members = vec![Vec::new(); batch.iter().max().map_or(0, |&x| x as usize + 1)];
    for cell in (0..batch.len()).filter(|&cell| is_filled(choices[0].row(cell))) {
        members[batch[cell] as usize].push(cell);
    }
    let axes = Array2::eye(width);
    let slide = |cells: &Vec<usize>| {
        if cells.is_empty() || reference.sizes.is_empty() {
            return Ok((0, Array1::zeros(width)));
        }
        let most = ANCHORS;
        let summarise =
            |&scores| Anchors::new(scores, graph, batch, cells, axes.view(), most, calibration);
        let anchors: Vec<Anchors> = choices.iter().map(summarise).collect();
        let raw = anchors[0].mean();
        require(
            anchors
                .iter()
                .all(|x| (16.0 * x.centres.pow2().sum()).is_finite()),
            "an embedding has values too large to square; rescale it",
        )?;
        let matches = anchors.iter().enumerate().map(|(choice, own)| {
            let overlay = Overlay::new(own, reference);
            let offset = overlay.partnered_offset((&raw - own.mean()).view());
            (overlay.misfit(&offset), (choice, offset))
        });
        let best = matches.min_by(|a, b| a.0.total_cmp(&b.0));
        control.check().map(|()| best.expect("there is a choice").1)
    };
    let moves = members.par_iter().map(slide).collect::<Result<Vec<_>>>()?;
    placed.fill(0.0);
    for (cells, (choice, offset)) in members.iter().zip(moves) {
        for &cell in cells {
            placed
                .row_mut(cell)
                .assign(&(&choices[choice].row(cell) + &offset));
        }
    }
    Ok(())
}
