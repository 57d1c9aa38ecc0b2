//! Tests a modality for spatial pattern, and for any structure at all.

use ndarray::{Array1, Array2, ArrayView2, s};

use crate::graph::Graph;
use crate::spectrum::Spectrum;
use crate::{Calibration, Result};

/// Chance reaches further among more directions, so the leading few are also tested alone.
const RANKS: [usize; 3] = [4, 16, usize::MAX];

/// What one modality's covariances say of its worth.
#[derive(Default)]
pub struct Evidence {
    pub variance: f64,
    /// To uncorrelated directions of variance 1.
    pub white: Array2<f64>,
    /// The highest correlation with the neighbours in any direction, less what chance reaches.
    pub pattern: f64,
    /// The share of the variance that stands out from the spectrum of noise.
    pub structure: f64,
}

impl Evidence {
    pub fn new(
        own: ArrayView2<f64>,
        shared: ArrayView2<f64>,
        graph: &Graph,
        calibration: &Calibration,
    ) -> Result<Self> {
        let spectrum = Spectrum::new(own)?.leading(usize::MAX);
        let (cells, rank) = (graph.len() as f64, spectrum.values.len());
        if rank == 0 {
            let white = Array2::zeros((own.nrows(), 0));
            return Ok(Self {
                white,
                ..Self::default()
            });
        }
        let white = spectrum.scaled(|value| value.powf(-0.5));
        let correlations = white.t().dot(&shared).dot(&white);
        let deviation = chance_deviation(graph);
        // An axis from pooled cells comes first, and may have too little variance to lead.
        let mut pattern = (shared[[0, 0]] / own[[0, 0]]
            - chance_correlation(1, cells, deviation, calibration))
        .max(0.0);
        for rank in RANKS.map(|most| most.min(rank)) {
            let chance = chance_correlation(rank, cells, deviation, calibration);
            let highest = Spectrum::new(correlations.slice(s![..rank, ..rank]))?.values[0];
            pattern = pattern.max(highest - chance);
        }
        // The Marchenko-Pastur edge, with the median eigenvalue as the level of noise.
        let noise = spectrum.values[rank / 2] * (1.0 + (rank as f64 / cells).sqrt()).powi(2);
        let excess = |values: &Array1<f64>, level: f64| values.mapv(|x| (x - level).max(0.0)).sum();
        let variance = spectrum.values.sum();
        Ok(Self {
            variance,
            white,
            pattern,
            structure: excess(&spectrum.values, noise) / variance,
        })
    }
}

/// The highest correlation with the neighbours that noise reaches among `rank` directions. Their
/// matrix is then nearly a Wigner matrix, whose spectrum ends at 2 sqrt(rank) deviations. The last
/// term allows for the graph's triangles.
pub fn chance_correlation(
    rank: usize,
    cells: f64,
    deviation: f64,
    calibration: &Calibration,
) -> f64 {
    (2.0 * (rank as f64).sqrt() + calibration.pattern_margin) * deviation + rank as f64 / cells
}

/// What the choice of the best directions adds to their correlations with the neighbours.
#[derive(Debug, Clone, Copy)]
pub struct Selection {
    /// Half the highest correlation that noise reaches.
    reach: f64,
}

impl Selection {
    /// For directions that were chosen among so many `candidates`.
    pub fn new(candidates: f64, graph: &Graph) -> Self {
        Self {
            reach: candidates.sqrt() * chance_deviation(graph),
        }
    }

    /// A spike of height r in a Wigner matrix shows as r + reach^2 / r.
    pub fn bias(self, correlation: f64) -> f64 {
        self.reach.powi(2) / correlation.max(self.reach).max(f64::MIN_POSITIVE)
    }

    /// The correlation without its bias. A little is left, so that no direction vanishes.
    pub fn corrected(self, correlation: f64) -> f64 {
        let correlation = correlation.clamp(1e-3, 1.0);
        (correlation - self.bias(correlation)).max(0.02 * correlation)
    }
}

/// The standard deviation of the correlation between noise in a cell and other noise around it.
pub fn chance_deviation(graph: &Graph) -> f64 {
    let degrees = (0..graph.len()).map(|cell| graph.neighbours(cell).len());
    let inverses = degrees
        .filter(|&degree| degree > 0)
        .map(|degree| 1.0 / degree as f64);
    inverses.sum::<f64>().sqrt() / graph.len() as f64
}
