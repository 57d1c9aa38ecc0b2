//! Tells a batch of nothing but unseen tissue, which shows no contrast within itself.

use ndarray::{Array1, ArrayView1, ArrayView2, Axis};

use crate::Result;
use crate::quantile::median;
use crate::spectrum::Spectrum;

/// Robust standard deviations from which a feature differs by more than a batch effect.
const OUTLYING: f64 = 4.0;
/// The median of the magnitude of a standard normal number.
const MEDIAN_MAGNITUDE: f64 = 0.6745;

/// The squared distance that a whole batch has beyond its batch effect. An effect touches all
/// features a little; tissue touches a few much, or lies along the differences between `domains`.
///
/// `gaps` (batches by features) are the weighted differences from the domains, and `units` what a
/// feature gets from a factor of e.
pub fn outlying_distances(
    gaps: ArrayView2<f64>,
    domains: ArrayView2<f64>,
    units: ArrayView1<f64>,
) -> Result<Array1<f64>> {
    let centred = &domains - &(domains.sum_axis(Axis(0)) / domains.nrows() as f64);
    let spectrum = Spectrum::new(centred.dot(&centred.t()).view())?.leading(usize::MAX);
    let axes = centred.t().dot(&spectrum.scaled(|value| value.powf(-0.5)));
    let typical = median(units.to_vec()).max(f64::MIN_POSITIVE);
    let units = units.mapv(|unit| unit.max(typical));
    let chance = units.pow2().dot(&axes.pow2());
    Ok(gaps.map_axis(Axis(1), |gaps| {
        let logs = (&gaps / &units).abs();
        let measured = logs
            .iter()
            .zip(&units)
            .filter(|x| *x.1 > typical)
            .map(|x| *x.0);
        let limit = OUTLYING * median(measured) / MEDIAN_MAGNITUDE;
        let few: f64 = logs
            .iter()
            .zip(gaps)
            .filter(|x| *x.0 > limit)
            .map(|x| x.1 * x.1)
            .sum();
        let along = gaps.dot(&axes).pow2().sum()
            - (limit / OUTLYING).powi(2) * chance.sum()
            - limit.powi(2) / OUTLYING * chance.pow2().sum().sqrt();
        // Tissue that is equally unlike all domains has under half its distance in their span.
        few.max(2.0 * along)
    }))
}
