//! How well each modality alone tells each domain from the others.

use ndarray::{Array1, Array2, ArrayView2, Axis};

use super::is_filled;
use crate::error::ensure;
use crate::labels::{label_range, members};
use crate::spectrum::Spectrum;
use crate::spread::spread;
use crate::{Control, Result};

/// The most cells of a domain that are read.
const SAMPLED: usize = 1000;

/// Domains by modalities: each modality's share of the evidence that a domain differs from another,
/// averaged over the others. Rows sum to 1. The modalities' weights in the fit play no part.
pub fn modality_support(
    embeddings: &[ArrayView2<f64>],
    labels: &[u8],
    control: &Control,
) -> Result<Array2<f64>> {
    ensure(
        embeddings.iter().all(|x| x.nrows() == labels.len()),
        "every embedding needs one row for each cell",
    )?;
    let (count, domains) = (label_range(labels), members(labels));
    let mut evidence = Vec::new();
    for embedding in embeddings {
        control.check()?;
        let rows = domains.iter().map(|cells| {
            let cells = spread(cells.len(), SAMPLED).map(|place| cells[place] as usize);
            embedding.select(
                Axis(0),
                &Vec::from_iter(cells.filter(|&x| is_filled(embedding.row(x)))),
            )
        });
        evidence.push(separations(&Vec::from_iter(rows))?);
    }
    let mut support = Array2::zeros((count, embeddings.len()));
    for (domain, mut row) in support.outer_iter_mut().enumerate() {
        for other in (0..count).filter(|&other| other != domain) {
            let each: Array1<f64> = evidence.iter().map(|x| x[[domain, other]]).collect();
            row.scaled_add(each.sum().max(f64::MIN_POSITIVE).recip(), &each);
        }
        if row.sum() == 0.0 {
            row.fill(1.0);
        }
        row /= row.sum();
    }
    Ok(support)
}

/// The squared Mahalanobis distances between the means of the domains with these `rows`, less what
/// chance gives.
fn separations(rows: &[Array2<f64>]) -> Result<Array2<f64>> {
    let width = rows[0].ncols();
    let sizes: Array1<f64> = rows.iter().map(|x| x.nrows() as f64).collect();
    let (mut means, mut within) = (
        Array2::zeros((rows.len(), width)),
        Array2::zeros((width, width)),
    );
    for (rows, mut mean) in rows.iter().zip(means.outer_iter_mut()) {
        mean.assign(&(rows.sum_axis(Axis(0)) / rows.nrows().max(1) as f64));
        let residuals = rows - &mean;
        within += &(residuals.t().dot(&residuals) / sizes.sum().max(1.0));
    }
    // The floor keeps data without noise finite.
    let floor = (1e-6 * (within.diag().sum() + means.var_axis(Axis(0), 0.0).sum())).max(1e-300);
    let spectrum = Spectrum::new(within.view())?;
    let white = means.dot(&spectrum.scaled(|variance| (variance.max(0.0) + floor).powf(-0.5)));
    let dimensions = spectrum.values.mapv(|x| x / (x.abs() + floor)).sum();
    Ok(Array2::from_shape_fn((rows.len(), rows.len()), |(a, b)| {
        let chance = dimensions * (sizes[a].recip() + sizes[b].recip());
        ((&white.row(a) - &white.row(b)).pow2().sum() - chance).max(0.0)
    }))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;

    #[test]
    fn shares_follow_the_squared_gaps_whatever_the_units_and_the_noise_beside_them() {
        let (labels, mut rng) = (
            Vec::from_iter((0..2000).map(|x| (x % 2) as u8)),
            crate::random::stream(1, 0),
        );
        let mut embedding = |width: usize, gap: f64, unit: f64| {
            Array2::from_shape_fn((2000, width), |(cell, k)| {
                unit * (rng.sample::<f64, _>(StandardNormal)
                    + gap * f64::from(k == 0 && labels[cell] == 1))
            })
        };
        let embeddings = [
            embedding(2, 4.0, 0.01),
            embedding(40, 2.0, 100.0),
            embedding(40, 0.0, 1.0),
        ];
        let views = embeddings.each_ref().map(|x| x.view());
        let support = modality_support(&views, &labels, &Control::default()).unwrap();
        assert!(
            support
                .row(0)
                .iter()
                .zip([0.8, 0.2, 0.0])
                .all(|(a, b)| (a - b).abs() < 0.03)
        );
    }
}
