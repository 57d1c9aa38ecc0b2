//! Finds, among the features that some samples lack, those that show tissue of their own.
//!
//! Such a feature is on in some regions and off in others, so its absence is a state that tissue
//! can be in. And the shared features do not predict it: a marker of a shared domain would only
//! split that domain by sample.

use ndarray::{Array2, ArrayView2, Axis, s};

use crate::Result;
use crate::error::ensure;
use crate::spectrum::Spectrum;

/// The least correlation between neighbours.
const PATTERN: f64 = 0.2;
/// The least variance that neighbours share, over the squared mean. A feature that is on in three
/// quarters of the tissue, and off in the rest, has this much.
const ON_AND_OFF: f64 = 1.0 / 3.0;
/// The least share of that variance that is the feature's own.
const OWN: f64 = 0.5;

/// `scores` of the shared features and `values` of the others have rows for some cells, and then
/// for a neighbour of each. `samples` has the sample of each pair.
pub fn own_patterns(
    scores: ArrayView2<f64>,
    values: ArrayView2<f64>,
    samples: &[u32],
) -> Result<Vec<bool>> {
    let pairs = samples.len();
    ensure(
        [scores.nrows(), values.nrows()] == [2 * pairs; 2],
        "every cell needs a neighbour",
    )?;
    let mut members = vec![Vec::new(); samples.iter().max().map_or(0, |&x| x as usize + 1)];
    (0..2 * pairs).for_each(|row| members[samples[row % pairs] as usize].push(row));
    let centred = |table: ArrayView2<f64>| {
        let mut table = table.to_owned();
        for rows in members.iter().filter(|rows| !rows.is_empty()) {
            let mean = table.select(Axis(0), rows).sum_axis(Axis(0)) / rows.len() as f64;
            rows.iter()
                .for_each(|&row| table.row_mut(row).scaled_add(-1.0, &mean));
        }
        table
    };
    let turned = |table: &Array2<f64>| {
        let halves = [table.slice(s![pairs.., ..]), table.slice(s![..pairs, ..])];
        ndarray::concatenate(Axis(0), &halves).expect("the halves are as wide")
    };
    let (shared, own) = (centred(scores), centred(values));
    // Products between neighbours leave out each cell's noise.
    let spatial = Spectrum::new(shared.t().dot(&turned(&shared)).view())?;
    let chance = -2.0 * spatial.values.fold(0.0f64, |least, &x| least.min(x));
    let clear = spatial
        .values
        .iter()
        .filter(|&&value| value > chance)
        .count();
    let directions = shared.dot(&spatial.leading(clear).scaled(|value| value.powf(-0.5)));
    let explained = directions.t().dot(&turned(&own)).pow2().sum_axis(Axis(0));
    let between = (&own * &turned(&own)).sum_axis(Axis(0));
    let total = own.pow2().sum_axis(Axis(0));
    let means = &values - &own;
    let levels = means.pow2().sum_axis(Axis(0));
    // The directions span all samples, so they explain less of a feature that only some have.
    let held = means.mapv(|mean| f64::from(mean > 0.0)).sum_axis(Axis(0)) / (2 * pairs) as f64;
    let is_own = |k: usize| {
        between[k] > PATTERN * total[k]
            && between[k] > ON_AND_OFF * levels[k]
            && explained[k] < (1.0 - OWN) * held[k] * between[k]
    };
    Ok((0..values.ncols()).map(is_own).collect())
}
