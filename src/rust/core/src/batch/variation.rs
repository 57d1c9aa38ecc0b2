//! How the scores vary between batches, and how tissue makes them vary within each.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::prelude::*;

use super::Differences;
use crate::error::{ensure, require};
use crate::graph::Graph;
use crate::groups::group_means;
use crate::profile::{WIDTH, chance_correlation, filled_rows};
use crate::spectrum::Spectrum;
use crate::{Calibration, Control, Result};

/// About this many cells stand for all in the covariances, with at least so many from each batch.
const SAMPLED: usize = 40_000;
const FROM_EACH: usize = 100;

pub struct Variation {
    /// The cells of each batch that have data.
    pub members: Vec<Vec<usize>>,
    /// Batches by dimensions.
    pub means: Array2<f64>,
    /// The variance of each dimension within batches.
    pub variances: Array1<f64>,
    /// The directions in which neighbours of one batch vary together, or cells stand out from
    /// noise, each as long as its standard deviation.
    pub tissue: Array2<f64>,
    /// What each batch shows of those directions.
    pub contrasts: Vec<Contrasts>,
}

/// The covariance with the neighbours in some cells, where that of all cells with themselves is 1.
#[derive(Clone)]
pub struct Contrasts {
    /// Summed over the cells.
    pub sum: Array2<f64>,
    /// The variance of an entry of `sum` by chance.
    pub chance: f64,
    /// The cells, and their sums of squares.
    pub cells: f64,
    pub squares: Array1<f64>,
}

/// Some cells of a batch and the means of their neighbours, less the mean of the batch.
struct Sample {
    own: Array2<f64>,
    around: Array2<f64>,
    chance: f64,
}

impl Variation {
    /// An empty cell's `scores` are zero. `batch` numbers the batches from 0.
    pub fn new(
        scores: ArrayView2<f64>,
        graph: &Graph,
        batch: &[u32],
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        ensure(
            [scores.nrows(), batch.len()] == [graph.len(); 2]
                && batch.iter().all(|&index| (index as usize) < batch.len()),
            "the embedding and the batches do not belong together",
        )?;
        let filled = filled_rows(scores);
        let mut members = vec![Vec::new(); batch.iter().max().map_or(0, |&x| x as usize + 1)];
        for cell in (0..batch.len()).filter(|&cell| filled[cell]) {
            members[batch[cell] as usize].push(cell);
        }
        let width = scores.ncols();
        let means = group_means(scores, &members);
        let step = batch.len().div_ceil(SAMPLED);
        let samples = members.par_iter().enumerate().map(|(index, cells)| {
            let step = step.min(cells.len() / FROM_EACH).max(1);
            let cells: Vec<usize> = cells.iter().copied().step_by(step).collect();
            let counts = |other: usize| filled[other] && batch[other] as usize == index;
            control.check()?;
            Ok(Sample::new(
                scores,
                graph,
                &cells,
                counts,
                means.row(index).to_owned(),
            ))
        });
        let samples = samples.collect::<Result<Vec<_>>>()?;

        let total = samples.iter().map(|x| x.own.nrows()).sum::<usize>().max(1) as f64;
        let pooled = |part: fn(&Sample) -> &Array2<f64>| {
            let products = samples.iter().map(|x| x.own.t().dot(part(x)));
            products.fold(Array2::zeros((width, width)), |sum, x| sum + x) / total
        };
        let (own, shared) = rayon::join(|| pooled(|x| &x.own), || pooled(|x| &x.around));
        require(
            own.iter().chain(&means).all(|x| (16.0 * x * x).is_finite()),
            "an embedding has values too large to square; rescale it",
        )?;
        let deviation = samples.iter().map(|x| x.chance).sum::<f64>().sqrt() / total;
        let [tissue, readers] = tissue_directions(&own, &shared, deviation, total, calibration)?;
        let contrasts = samples.par_iter().map(|x| {
            let own = x.own.dot(&readers);
            let sum = own.t().dot(&x.around.dot(&readers));
            Contrasts {
                sum: 0.5 * (&sum + &sum.t()),
                chance: x.chance,
                cells: own.nrows() as f64,
                squares: own.pow2().sum_axis(Axis(0)),
            }
        });
        Ok(Self {
            contrasts: contrasts.collect(),
            variances: own.diag().to_owned(),
            members,
            means,
            tissue,
        })
    }

    pub fn sizes(&self) -> Array1<f64> {
        self.members
            .iter()
            .map(|cells| cells.len() as f64)
            .collect()
    }

    /// The differences between the batches' mean scores.
    pub fn differences(&self) -> Differences {
        Differences {
            means: self.means.clone(),
            variances: self.variances.clone(),
            sizes: self.sizes(),
            tissue: self.tissue.clone(),
            rotated: true,
        }
    }
}

impl Sample {
    fn new(
        scores: ArrayView2<f64>,
        graph: &Graph,
        cells: &[usize],
        counts: impl Fn(usize) -> bool,
        mean: Array1<f64>,
    ) -> Self {
        let neighbours = |&cell: &usize| -> Vec<usize> {
            let around = graph.neighbours(cell).iter().map(|&other| other as usize);
            around.filter(|&other| counts(other)).collect()
        };
        let neighbours: Vec<Vec<usize>> = cells.iter().map(neighbours).collect();
        let linked = neighbours.iter().filter(|around| !around.is_empty());
        let mut around = Array2::zeros((cells.len(), scores.ncols()));
        for (k, column) in scores.columns().into_iter().enumerate() {
            for (row, others) in neighbours.iter().enumerate().filter(|x| !x.1.is_empty()) {
                let sum: f64 = others.iter().map(|&other| column[other]).sum();
                around[[row, k]] = sum / others.len() as f64 - mean[k];
            }
        }
        Self {
            own: scores.select(Axis(0), cells) - &mean,
            chance: linked.map(|around| 1.0 / around.len() as f64).sum(),
            around,
        }
    }
}

impl Contrasts {
    pub fn plus(&self, sign: f64, other: &Self) -> Self {
        Self {
            sum: &self.sum + sign * &other.sum,
            chance: self.chance + sign * other.chance,
            cells: self.cells + sign * other.cells,
            squares: &self.squares + sign * &other.squares,
        }
    }

    /// Whether tissue varies in the same ways in both sets of cells.
    pub fn resembles(&self, other: &Self, calibration: &Calibration) -> bool {
        let overlap = (&self.sum * &other.sum).sum();
        let [own, others] = [self, other].map(|x| x.sum.pow2().sum());
        let chance = (2.0 * (self.chance * others + other.chance * own)).sqrt();
        overlap > calibration.pattern_margin * chance
    }
}

/// [`Variation::tissue`], and the map that reads the clear regions off the scores at unit variance.
fn tissue_directions(
    own: &Array2<f64>,
    shared: &Array2<f64>,
    deviation: f64,
    cells: f64,
    calibration: &Calibration,
) -> Result<[Array2<f64>; 2]> {
    let spectrum = Spectrum::new(own.view())?.leading(usize::MAX);
    let rank = spectrum.values.len();
    if rank == 0 {
        return Ok([(); 2].map(|()| spectrum.vectors.clone()));
    }
    let white = spectrum.scaled(|value| value.powf(-0.5));
    let correlations = Spectrum::new(white.t().dot(shared).dot(&white).view())?;
    let chance = chance_correlation(rank, cells, deviation, calibration);
    let spatial = correlations.values.iter().filter(|&&x| x > chance).count();
    // Once there is a pattern, its faint directions are worth keeping too. Without one, only clear
    // kinds of cell are, or traces of the batch effect would be the only pattern left.
    let median = spectrum.values[rank / 2];
    let (shared, noise) = match spatial {
        0 => (
            0.0,
            2.0 * median * (1.0 + (rank as f64 / cells).sqrt()).powi(2),
        ),
        _ => (1.0, median),
    };
    let regions = spectrum
        .scaled(f64::sqrt)
        .dot(&correlations.scaled(|x| (shared * x.max(0.0)).sqrt()));
    let kinds = spectrum.scaled(|value| (calibration.cell_kinds * (value - noise).max(0.0)).sqrt());
    let tissue = regions.dot(&regions.t()) + kinds.dot(&kinds.t());
    let tissue = Spectrum::new(tissue.view())?
        .leading(WIDTH)
        .scaled(f64::sqrt);
    Ok([
        tissue,
        white.dot(&correlations.leading(spatial.min(WIDTH)).vectors),
    ])
}
