//! Reduces the embeddings of all modalities to the directions in which the tissue is organised.

use ndarray::{Array1, Array2, Axis, s};

use super::evidence::{Evidence, chance_deviation};
use super::{Embeddings, WIDTH};
use crate::graph::Graph;
use crate::spectrum::Spectrum;
use crate::{Calibration, Control, Result};

/// The linear maps from the embeddings to the profiles.
#[derive(Debug, Clone, PartialEq)]
pub struct Directions {
    /// To the directions in which neighbours vary together.
    pub spatial: Array2<f64>,
    /// To the principal components, which ignore the positions.
    pub plain: Array2<f64>,
    /// Each modality's share of the profile.
    pub weights: Vec<f64>,
    /// Whether any weighted modality has more spatial pattern than chance would give.
    pub patterned: bool,
}

impl Directions {
    /// Learns the maps, with the modalities' `weights` if they are given.
    pub fn new(
        embeddings: &Embeddings,
        graph: &Graph,
        weights: Option<&[f64]>,
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        let [own, shared] = embeddings.covariances(graph, control)?;
        let evidence = embeddings.spans.iter().map(|span| {
            let block = s![span.clone(), span.clone()];
            Evidence::new(own.slice(block), shared.slice(block), graph, calibration)
        });
        let evidence = evidence.collect::<Result<Vec<_>>>()?;
        let counts = |index: usize| weights.is_none_or(|given| given[index] > 0.0);
        let patterned = (evidence.iter().enumerate()).any(|(m, x)| counts(m) && x.pattern > 0.0);
        let learnt = evidence
            .iter()
            .map(|x| if patterned { x.pattern } else { x.structure });
        let weights = shares(weights.map_or_else(|| learnt.collect(), <[f64]>::to_vec));

        let map = |covariance: &Array2<f64>, variance: fn(&Evidence) -> f64, powers: [f64; 2]| {
            let mut scale = Array1::zeros(embeddings.frame.centre.len());
            for ((span, evidence), weight) in embeddings.spans.iter().zip(&evidence).zip(&weights) {
                let factor = (weight / variance(evidence).max(f64::MIN_POSITIVE)).sqrt();
                scale
                    .slice_mut(s![span.clone()])
                    .fill(if evidence.variance > 0.0 { factor } else { 0.0 });
            }
            let column = scale.view().insert_axis(Axis(1));
            let spectrum = Spectrum::new((covariance * &scale * column).view())?.leading(WIDTH);
            let columns = scale.iter().filter(|&&factor| factor > 0.0).count().max(1);
            let variance = (&own * &scale * column).diag().sum();
            let noise = 2.0 * variance / (columns as f64).sqrt() * chance_deviation(graph);
            let variances = ((&own * &scale * column).dot(&spectrum.vectors) * &spectrum.vectors)
                .sum_axis(Axis(0));
            let signals = spectrum
                .values
                .mapv(|value| (value - noise).max(1e-3 * value));
            let factors = (signals / &variances).powf(powers[0]) * variances.powf(powers[1]);
            Ok(&spectrum.vectors * &factors * column)
        };
        let emphasis = [calibration.spatial_emphasis, calibration.variance_emphasis];
        Ok(Self {
            spatial: map(&shared, |x| x.shared_variance, emphasis)?,
            plain: map(&own, |x| x.variance, [0.0; 2])?,
            weights,
            patterned,
        })
    }
}

/// Scales to a sum of 1; zeros become equal shares.
fn shares(weights: Vec<f64>) -> Vec<f64> {
    let (total, count) = (weights.iter().sum::<f64>(), weights.len() as f64);
    weights
        .into_iter()
        .map(|x| if total > 0.0 { x / total } else { 1.0 / count })
        .collect()
}
