//! Reduces the embeddings of all modalities to the directions in which the tissue is organised.

use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use super::evidence::{Evidence, Selection, chance_deviation};
use super::weights::learn_weights;
use super::{Embeddings, WIDTH, distinct_cells};
use crate::graph::Graph;
use crate::spectrum::Spectrum;
use crate::{Calibration, Control, Result};

/// A modality is scaled as if neighbours shared at least this part of its variance.
const LEAST_SHARED: f64 = 0.05;

/// The linear maps from the embeddings to the profiles.
#[derive(Debug, Clone, PartialEq)]
pub struct Directions {
    /// To the directions in which neighbours vary together.
    pub spatial: Array2<f64>,
    /// To the principal components, which ignore the positions.
    pub plain: Array2<f64>,
    /// Each modality's share of the profile.
    pub weights: Vec<f64>,
    /// Among how many directions the spatial ones were chosen.
    pub candidates: f64,
    /// Whether any weighted modality has more spatial pattern than chance would give.
    pub patterned: bool,
}

impl Directions {
    /// Learns the maps, with the modalities' `weights` if they are given. `typed` says of each
    /// whether it holds cell types.
    pub fn new(
        embeddings: &Embeddings,
        (graph, samples): (&Graph, &[u32]),
        weights: Option<&[f64]>,
        typed: &[bool],
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        let [own, shared] = embeddings.covariances(graph, control)?;
        // Chance reaches as far as it would without the copies.
        let distinct = distinct_cells(embeddings.values.view(), samples).map(|x| graph.among(&x));
        let graph = distinct.as_ref().unwrap_or(graph);
        let evidence = embeddings.spans.iter().map(|span| {
            let block = s![span.clone(), span.clone()];
            Evidence::new(own.slice(block), shared.slice(block), graph, calibration)
        });
        let evidence = evidence.collect::<Result<Vec<_>>>()?;
        let counts = |index: usize| weights.is_none_or(|given| given[index] > 0.0);
        let patterned = (evidence.iter().enumerate()).any(|(m, x)| counts(m) && x.pattern > 0.0);
        let (spans, deviation) = (&embeddings.spans, chance_deviation(graph));
        let weights = shares(match weights {
            Some(given) => given.to_vec(),
            None if patterned => {
                learn_weights(&evidence, spans, typed, &shared, deviation, calibration)?
            }
            None => evidence.iter().map(|x| x.structure).collect(),
        });

        // Both maps treat each modality alone, and then turn to the leading directions of all.
        let [mut spatial, mut plain] = [(); 2].map(|()| Array2::zeros(own.dim()));
        let mut candidates = 0.0;
        for ((span, evidence), weight) in spans.iter().zip(&evidence).zip(&weights) {
            let (block, rank) = (
                s![span.clone(), span.clone()],
                evidence.white.ncols() as f64,
            );
            if rank == 0.0 {
                continue;
            }
            let selection = Selection::new(rank, graph);
            let map = emphasised(
                own.slice(block),
                shared.slice(block),
                selection,
                calibration,
            )?;
            spatial
                .slice_mut(s![span.clone(), span.start..span.start + map.ncols()])
                .assign(&(map * weight.sqrt()));
            let scale = (weight / evidence.variance).sqrt();
            plain.slice_mut(block).diag_mut().fill(scale);
            candidates += weight * rank;
        }
        let turned = |map: Array2<f64>, covariance: &Array2<f64>| {
            let spectrum = Spectrum::new(map.t().dot(covariance).dot(&map).view())?;
            Ok(map.dot(&spectrum.leading(WIDTH).vectors))
        };
        Ok(Self {
            spatial: turned(spatial, &shared)?,
            plain: turned(plain, &own)?,
            weights,
            candidates,
            patterned,
        })
    }
}

/// One modality's directions, each scaled by what neighbours share of it. That sums to 1.
fn emphasised(
    own: ArrayView2<f64>,
    shared: ArrayView2<f64>,
    selection: Selection,
    calibration: &Calibration,
) -> Result<Array2<f64>> {
    let size = own.diag().mean().unwrap_or(0.0);
    let Spectrum { values, vectors } = Spectrum::new(shared)?.leading_beside(WIDTH, size);
    let variances: Array1<f64> = (own.dot(&vectors) * &vectors).sum_axis(Axis(0));
    let correlations = (values / &variances).mapv(|x| selection.corrected(x));
    let wanted = (&correlations * &variances).powf(calibration.compression);
    let total = wanted.dot(&correlations).max(LEAST_SHARED * wanted.sum());
    Ok(vectors * (wanted / variances / total).sqrt())
}

/// Scales to a sum of 1; zeros become equal shares.
fn shares(weights: Vec<f64>) -> Vec<f64> {
    let (total, count) = (weights.iter().sum::<f64>(), weights.len() as f64);
    weights
        .into_iter()
        .map(|x| if total > 0.0 { x / total } else { 1.0 / count })
        .collect()
}
