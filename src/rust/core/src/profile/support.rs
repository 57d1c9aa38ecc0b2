//! What each modality contributes to telling each domain from the others.

use ndarray::{Array1, Array2, ArrayView2, Axis};

use crate::error::ensure;
use crate::labels::label_range;
use crate::{Control, Result};

/// Domains by modalities: each modality's share of the squared distance from a domain to another,
/// in units of the variation within domains, averaged over the others. Rows sum to 1. A domain
/// that no modality tells from any other gets the shares of the `weights`.
pub fn modality_support(
    embeddings: &[ArrayView2<f64>],
    weights: &[f64],
    labels: &[u8],
    control: &Control,
) -> Result<Array2<f64>> {
    ensure(
        embeddings.len() == weights.len() && embeddings.iter().all(|x| x.nrows() == labels.len()),
        "every embedding needs a weight, and one row for each cell",
    )?;
    let count = label_range(labels);
    let mut distances = Vec::new();
    for (embedding, &weight) in embeddings.iter().zip(weights) {
        control.check()?;
        distances.push(separations(embedding.view(), labels) * weight);
    }
    let mut support = Array2::zeros((count, weights.len()));
    for (domain, mut row) in support.outer_iter_mut().enumerate() {
        for other in (0..count).filter(|&other| other != domain) {
            let each: Array1<f64> = distances.iter().map(|x| x[[domain, other]]).collect();
            row.scaled_add(each.sum().max(f64::MIN_POSITIVE).recip(), &each);
        }
        if row.sum() == 0.0 {
            row.assign(&ndarray::aview1(weights));
        }
        row /= row.sum();
    }
    Ok(support)
}

/// The squared standardised distances between the domains' means, less what chance gives.
fn separations(embedding: ArrayView2<f64>, labels: &[u8]) -> Array2<f64> {
    let count = label_range(labels);
    let mut sizes = Array1::<f64>::zeros(count);
    labels
        .iter()
        .for_each(|&label| sizes[usize::from(label)] += 1.0);
    sizes.mapv_inplace(|size| size.max(1.0));
    let mut total = Array2::<f64>::zeros((count, count));
    for column in embedding.columns() {
        let mut means = Array1::<f64>::zeros(count);
        let values = || {
            column
                .iter()
                .zip(labels)
                .map(|(&x, &label)| (x, usize::from(label)))
        };
        values().for_each(|(x, label)| means[label] += x);
        means /= &sizes;
        let within = values()
            .map(|(x, label)| (x - means[label]).powi(2))
            .sum::<f64>();
        // The second term keeps data without noise finite.
        let variance = within / labels.len() as f64 + 1e-6 * means.var(0.0);
        if variance > 0.0 {
            let gaps = &means.view().insert_axis(Axis(1)) - &means;
            let chance = &sizes.recip().insert_axis(Axis(1)) + &sizes.recip();
            total += &(gaps.pow2() / variance - chance);
        }
    }
    total.mapv(|x| x.max(0.0))
}
