//! Decides which technical units of a batch, such as its pieces or sections, have effects of their
//! own.
//!
//! Nobody said that they differ, so it takes like tissue with a shift: across a seam, or in units
//! whose tissue varies in the same ways. Two organs on a slide have neither.

use ndarray::{Array1, Axis};

use super::Variation;
use super::seams::is_on_seam;
use super::variation::Contrasts;
use crate::graph::Graph;
use crate::{Calibration, Result};

/// The largest units of a batch, with which each is compared.
const COMPARED: usize = 50;

/// For each unit of the `variation`, whether it becomes a batch. `parents` has the batch that each
/// is in, and `unit` that of each cell. Units that adjoin without a jump must be one already.
pub fn shifted_units(
    graph: &Graph,
    unit: &[u32],
    parents: &[usize],
    variation: &Variation,
    calibration: &Calibration,
) -> Result<Vec<bool>> {
    let effects = variation.differences().effects(parents, calibration)?;
    // They are zero without clear evidence.
    let shifts = effects.values.pow2().sum_axis(Axis(1));
    let (sizes, contrasts) = (variation.sizes(), &variation.contrasts);
    let mut families = vec![Vec::new(); parents.iter().max().map_or(0, |last| last + 1)];
    (0..parents.len()).for_each(|index| families[parents[index]].push(index));
    let mut shifted = vec![false; parents.len()];
    for mut family in families {
        family.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        for &own in &family {
            let others = family.iter().take(COMPARED).filter(|&&other| other != own);
            let mut others = others.map(|&other| &contrasts[other]);
            shifted[own] = shifts[own] > 0.0
                && (has_seam(graph, unit, &variation.members[own])
                    || others.any(|other| are_alike(other, &contrasts[own], calibration)));
        }
        // Where most have effects, so do those whose tissue is too plain to show it.
        let held = Array1::from_iter(family.iter().map(|&x| sizes[x] * f64::from(shifted[x])));
        if 2.0 * held.sum() > family.iter().map(|&x| sizes[x]).sum() {
            family.iter().for_each(|&index| shifted[index] = true);
        }
    }
    Ok(shifted)
}

/// A seam is about as long as its unit is wide.
fn has_seam(graph: &Graph, unit: &[u32], cells: &[usize]) -> bool {
    let facing = cells.iter().filter(|&&cell| is_on_seam(graph, unit, cell));
    facing.count() as f64 > 0.5 * (cells.len() as f64).sqrt()
}

fn cosine(a: &Contrasts, b: &Contrasts) -> f64 {
    (&a.sum * &b.sum).sum() / (a.sum.pow2().sum() * b.sum.pow2().sum()).sqrt()
}

/// Whether most of the variation of tissue is the same in both.
fn are_alike(a: &Contrasts, b: &Contrasts, calibration: &Calibration) -> bool {
    a.resembles(b, calibration) && cosine(a, b) > 0.5
}

/// The batches whose cells differ as much as the others' do, along the directions of tissue, but
/// with no more relation to their neighbours than chance gives.
pub fn scrambled_batches(variation: &Variation, calibration: &Calibration) -> Vec<bool> {
    let contrasts = &variation.contrasts;
    let Some(all) = contrasts.iter().cloned().reduce(|a, b| a.plus(1.0, &b)) else {
        return Vec::new();
    };
    let scrambled = |own: &Contrasts| {
        let rest = all.plus(-1.0, own);
        // Both are weighted by how much pattern each direction has in the rest.
        let along = |values: Array1<f64>, cells: f64| values.dot(&rest.sum.diag()) / cells;
        let [shared, usual] = [own, &rest].map(|x| along(x.sum.diag().to_owned(), x.cells));
        let [spread, others] = [own, &rest].map(|x| along(x.squares.clone(), x.cells));
        let chance = (2.0 * own.chance * rest.sum.diag().pow2().sum()).sqrt() / own.cells;
        // Plain tissue has no pattern either, but lacks its variance too.
        usual > 2.0 * calibration.pattern_margin * chance
            && shared < 0.1 * usual
            && spread > others - 0.5 * usual
    };
    contrasts.iter().map(scrambled).collect()
}
