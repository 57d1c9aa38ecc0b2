//! A multiplier for each feature in each batch, applied to raw counts.

use ndarray::{Array1, Array2, ArrayView2, Axis};

use super::kinship::group_batches;
use super::{Differences, Variation};
use crate::embed::{DepthBias, Normaliser, batch_moments};
use crate::{Calibration, Control, Result};

/// Newton steps. The normalised values are close to linear in the log of a factor.
const STEPS: usize = 3;
/// No step changes the log of a factor by more than this.
const LONGEST_STEP: f64 = 1.5;

/// In the first guess, a feature's total counts half once it is from this many cells.
pub(super) const HALF_TRUST: f64 = 10.0;

/// What scaling the counts did, as the scores see it.
#[derive(Debug, Clone)]
pub struct Scaling {
    /// The variance that the effects had in a score; 0 if there are none.
    pub variance: f64,
    /// The squared distance by which each batch was moved.
    pub moved: Array1<f64>,
    /// See [`group_batches`].
    pub groups: Vec<usize>,
}

pub struct Factors {
    /// Batches by features: the log of the effect, by which counts are to be divided.
    pub logs: Array2<f64>,
    /// The standard deviation of the effects' logs.
    pub spread: f64,
    /// How each feature's normalised value rises with the log of its factor.
    pub slopes: Array1<f64>,
    pub scaling: Scaling,
}

/// The axes of an embedding, with zeros for the features that it does not use.
pub struct Loadings {
    /// Features by dimensions: orthonormal axes times the `weights`.
    pub values: Array2<f64>,
    pub weights: Array1<f64>,
}

/// Factors (features by batches) that give every batch the same pseudo-bulk. They erase tissue too,
/// but under them the principal axes show how tissue varies within batches. `entries` is the
/// number of values in the `sums` that are not zero.
pub fn equalising_factors(sums: ArrayView2<f64>, entries: f64) -> Array2<f64> {
    let total = sums.sum();
    let expected = sums.sum_axis(Axis(1)).insert_axis(Axis(1))
        * sums.sum_axis(Axis(0)).insert_axis(Axis(0))
        / total;
    let prior = HALF_TRUST * total / entries;
    (expected + prior) / (&sums + prior)
}

/// `data` has every feature of some cells of each batch. `variation` is that of the embedding
/// with these `loadings`.
pub fn fit_factors(
    data: &mut Normaliser,
    depth: Option<(&DepthBias, &[f64])>,
    variation: &Variation,
    loadings: &Loadings,
    calibration: &Calibration,
    control: &Control,
) -> Result<Factors> {
    let count = variation.members.len();
    let unweighted = loadings
        .weights
        .mapv(|x| if x > 0.0 { x.powi(-2) } else { 0.0 });
    let tissue = loadings.values.dot(&variation.tissue) * unweighted.insert_axis(Axis(1));
    let bias = depth.map(|(bias, sizes)| bias.batch_means(sizes, data.batch(), count));
    let mut found = Factors {
        logs: Array2::zeros((count, data.columns())),
        spread: 0.0,
        slopes: Array1::zeros(data.columns()),
        scaling: Scaling {
            variance: 0.0,
            moved: Array1::zeros(count),
            groups: vec![0; count],
        },
    };
    for _ in 0..STEPS {
        let mut moments = batch_moments(data, data.batch(), count, control)?;
        if let Some(bias) = &bias {
            moments.means -= bias;
        }
        // From normalised values to logs of factors.
        let units = moments
            .slopes
            .mapv(|slope| if slope > 0.0 { slope.recip() } else { 0.0 });
        let centre = moments.sizes.dot(&moments.means) / moments.sizes.sum();
        let differences = Differences {
            means: (moments.means - centre) * &units + &found.logs,
            variances: moments.variances * units.pow2(),
            sizes: moments.sizes,
            rotated: false,
            tissue: &tissue * &units.insert_axis(Axis(1)),
        };
        let scaling = &mut found.scaling;
        scaling.groups = group_batches(&differences, &variation.contrasts, calibration);
        let effects = differences.effects(&scaling.groups, calibration)?;
        if effects.variance == 0.0 {
            break;
        }
        found.logs += &(effects.values - &found.logs).clamp(-LONGEST_STEP, LONGEST_STEP);
        found.slopes.assign(&moments.slopes);
        found.spread = effects.variance.sqrt();
        let in_scores = moments.slopes.pow2().dot(&loadings.values.pow2());
        scaling.variance = effects.variance * in_scores.mean().unwrap_or(0.0);
        scaling.moved = found
            .logs
            .pow2()
            .dot(&(moments.slopes * &loadings.weights).pow2());
        data.set_factors(found.logs.iter().map(|log| (-log).exp()).collect());
    }
    Ok(found)
}
