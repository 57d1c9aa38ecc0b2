//! Tests a modality for spatial pattern, and for any structure at all.

use ndarray::{Array1, ArrayView2};

use super::algebra::Spectrum;
use crate::Result;
use crate::graph::Graph;

/// What one modality's covariances say of its worth.
pub struct Evidence {
    pub variance: f64,
    /// The part of the variance that neighbours share.
    pub shared_variance: f64,
    /// The highest correlation with the neighbours in any direction, less what chance reaches.
    pub pattern: f64,
    /// The share of the variance that stands out from the spectrum of noise.
    pub structure: f64,
}

impl Evidence {
    pub fn new(own: ArrayView2<f64>, shared: ArrayView2<f64>, graph: &Graph) -> Result<Self> {
        let spectrum = Spectrum::new(own)?.leading(usize::MAX);
        let (cells, rank) = (graph.len() as f64, spectrum.values.len());
        if rank == 0 {
            return Ok(Self {
                variance: 0.0,
                shared_variance: 0.0,
                pattern: 0.0,
                structure: 0.0,
            });
        }
        let variance = spectrum.values.sum();
        let white = spectrum.scaled(|value| value.powf(-0.5));
        let correlation = Spectrum::new(white.t().dot(&shared).dot(&white).view())?.values[0];
        // Without pattern this is nearly a Wigner matrix, whose spectrum ends at 2 sqrt(rank)
        // deviations. Four more are the margin, and the last term allows for the graph's triangles.
        let inverse_degrees = (0..graph.len()).map(|cell| graph.neighbours(cell).len());
        let inverse_degrees: f64 = inverse_degrees
            .filter(|&x| x > 0)
            .map(|x| 1.0 / x as f64)
            .sum();
        let chance = (2.0 * (rank as f64).sqrt() + 4.0) * inverse_degrees.sqrt() / cells
            + rank as f64 / cells;
        // Likewise the Marchenko-Pastur edge, with the median eigenvalue as the level of noise.
        let noise = spectrum.values[rank / 2] * (1.0 + (rank as f64 / cells).sqrt()).powi(2);
        let excess = |values: &Array1<f64>, level: f64| values.mapv(|x| (x - level).max(0.0)).sum();
        Ok(Self {
            variance,
            shared_variance: excess(&Spectrum::new(shared)?.values, 0.0).max(0.05 * variance),
            pattern: (correlation - chance).max(0.0),
            structure: excess(&spectrum.values, noise) / variance,
        })
    }
}
