//! What each modality contributes to each domain.

use ndarray::Array2;

use super::Problem;
use crate::error::ensure;
use crate::labels::label_range;
use crate::paper::likelihood::Likelihood;
use crate::{Control, Result};

/// Domains by modalities: each modality's share of the evidence that a domain differs from
/// another, averaged over the others. Rows sum to 1. A domain that no modality tells
/// apart from any other gets the shares of the weights.
pub fn modality_support(
    problem: &Problem,
    strength: f64,
    labels: &[u8],
    control: &Control,
) -> Result<Array2<f64>> {
    let cells = problem.observed.cells();
    ensure(
        cells.iter().all(|&cell| cell < labels.len()),
        "every cell needs a label",
    )?;
    let labels: Vec<u8> = cells.iter().map(|&cell| labels[cell]).collect();
    let count = label_range(&labels);
    let mut likelihood = problem.modalities.likelihood(strength, count);
    likelihood.assign(&labels, count, control)?;

    let mut support = Array2::zeros((count, problem.weights.len()));
    for (domain, mut row) in support.outer_iter_mut().enumerate() {
        for other in (0..count).filter(|&other| other != domain) {
            let views = likelihood.views().iter();
            let losses: Vec<f64> = views
                .map(|x| x.separation(domain, other).max(0.0))
                .collect();
            let total = losses.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            row.iter_mut()
                .zip(losses)
                .for_each(|(share, loss)| *share += loss / total);
        }
        if row.sum() == 0.0 {
            row.assign(&ndarray::aview1(&problem.weights));
        }
        row /= row.sum();
    }
    Ok(support)
}
