//! Scores how unlike every part of a fit the tissue around each new cell is.
//!
//! Its distance to the nearest fitted part is compared with that to the nearest of a few regions
//! of its own batch. Noise, low depth and varied tissue raise both, and so raise no alarm.

mod outlying;

pub use outlying::outlying_distances;

use std::array::from_fn;

use ndarray::{Array2, ArrayView1, ArrayView2, Axis, aview2};
use rayon::prelude::*;

use crate::batch::Anchors;
use crate::error::ensure;
use crate::graph::{Graph, Observed};
use crate::labels::members;
use crate::profile::{CHUNK, Row, WIDTH, filled_rows, less, mean_of, squared_distance};
use crate::quantile::median;
use crate::section::smooth;
use crate::spectrum::Spectrum;
use crate::{Calibration, Control, Result};

/// Cells on which the directions, and a batch's regions and offset, are measured.
const SAMPLED: usize = 4000;
/// A region of fewer cells would fit their noise.
const REGION_CELLS: usize = 80;
const OFFSET_ROUNDS: usize = 4;

/// The finest parts of the fitted domains.
pub struct Parts<'a> {
    /// A row for each, on the axes of the new cells' scores.
    pub means: ArrayView2<'a, f64>,
    /// The domain of each.
    pub homes: &'a [u8],
}

/// From 0 to 1 for each cell. An empty cell's `scores` are zero, and it follows its neighbours.
pub fn novelty(
    scores: ArrayView2<f64>,
    parts: &Parts,
    (domains, batch): (&[u8], &[u32]),
    graph: &Graph,
    calibration: &Calibration,
    control: &Control,
) -> Result<Vec<f64>> {
    ensure(
        [scores.nrows(), domains.len(), batch.len()] == [graph.len(); 3]
            && parts.means.dim() == (parts.homes.len(), scores.ncols())
            && !parts.homes.is_empty(),
        "the embedding and the domains do not belong together",
    )?;
    let filled = filled_rows(scores);
    if !filled.contains(&true) {
        return Ok(vec![0.0; filled.len()]);
    }
    let observed = Observed::new(graph, &filled)?;
    let (cells, among) = (observed.cells(), observed.graph());
    let map = directions(scores, cells, among)?;
    let own: Vec<Row> = (cells.par_chunks(CHUNK))
        .flat_map_iter(|cells| rows(&scores.select(Axis(0), cells).dot(&map)))
        .collect();
    let mut around = own.clone();
    smooth(&mut around, among, [1.0; WIDTH], control)?;
    let comparison = Comparison {
        around,
        own,
        domains: cells.iter().map(|&cell| domains[cell]).collect(),
        fitted: Reference::new(rows(&parts.means.dot(&map)), parts.homes),
        calibration,
    };

    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by_key(|&index| batch[cells[index]]);
    let mut logs = vec![0.0; filled.len()];
    for batch in order.chunk_by(|&a, &b| batch[cells[a]] == batch[cells[b]]) {
        control.check()?;
        let found = batch.iter().zip(comparison.log_ratios(batch));
        found.for_each(|(&index, log)| logs[cells[index]] = log);
    }
    // Capped where the score is 1, a region hardly spills over its border when averaged.
    let limit = calibration.novel_limit;
    logs.iter_mut().for_each(|log| *log = log.min(2.0 * limit));
    for _ in 0..calibration.novel_smoothing {
        control.check()?;
        logs = averaged(&logs, &filled, graph);
    }
    let score = |log: f32| f64::from((0.5 * log / limit).clamp(0.0, 1.0));
    Ok(logs.into_iter().map(score).collect())
}

fn rows(table: &Array2<f64>) -> Vec<Row> {
    let row = |row: ArrayView1<f64>| from_fn(|k| row.get(k).map_or(0.0, |&x| x as f32));
    table.outer_iter().map(row).collect()
}

/// The map to the directions that neighbours share most, in each of which their differences are 1.
fn directions(scores: ArrayView2<f64>, cells: &[usize], graph: &Graph) -> Result<Array2<f64>> {
    let sample = (0..cells.len()).step_by(cells.len().div_ceil(2 * SAMPLED));
    let partner = |index: usize| match graph.neighbours(index) {
        [] => cells[(index + 1) % cells.len()],
        others => cells[others[index % others.len()] as usize],
    };
    let (first, second): (Vec<_>, Vec<_>) = sample.map(|x| (cells[x], partner(x))).unzip();
    let [first, second] = [first, second].map(|cells| scores.select(Axis(0), &cells));
    let (count, gaps) = (first.nrows() as f64, &first - &second);
    let centred = &first - &(first.sum_axis(Axis(0)) / count);
    let total = centred.t().dot(&centred) / count;
    let floor = (1e-3 * total.diag().mean().unwrap_or(0.0)).max(1e-12 * first.pow2().sum() / count);
    let noise = Spectrum::new((gaps.t().dot(&gaps) / count).view())?;
    let whitening = noise.scaled(|variance| (variance.max(0.0) + floor).powf(-0.5));
    let shared = Spectrum::new(whitening.t().dot(&total).dot(&whitening).view())?;
    Ok(whitening.dot(&shared.leading(WIDTH).scaled(|_| 1.0)))
}

/// Each cell's mean with its neighbours, of those that are `filled`.
fn averaged(values: &[f32], filled: &[bool], graph: &Graph) -> Vec<f32> {
    let mean = |cell: usize| {
        let around = graph.neighbours(cell).iter().map(|&other| other as usize);
        let around = around.chain([cell]).filter(|&other| filled[other]);
        let (sum, count) = around.fold((0.0, 0.0f32), |(sum, count), x| {
            (sum + values[x], count + 1.0)
        });
        sum / count.max(1.0)
    };
    (0..values.len())
        .into_par_iter()
        .with_min_len(CHUNK)
        .map(mean)
        .collect()
}

/// The nearest of the `centres` to a `row`, and its squared distance.
fn nearest(row: &Row, centres: &[Row]) -> (usize, f32) {
    let gaps = centres
        .iter()
        .map(|centre| squared_distance(row, centre))
        .enumerate();
    gaps.fold((0, f32::INFINITY), |a, b| if b.1 < a.1 { b } else { a })
}

struct Reference {
    parts: Vec<Row>,
    /// The parts of each domain.
    held: Vec<Vec<u32>>,
    /// The usual squared distance from a domain to the nearest other.
    spacing: f32,
}

impl Reference {
    fn new(parts: Vec<Row>, homes: &[u8]) -> Self {
        let held = members(homes);
        let domains = held.iter().filter(|own| !own.is_empty());
        let means: Vec<Row> = domains
            .map(|own| mean_of(&parts, own.iter().copied()))
            .collect();
        let gap = |index: usize| {
            let others = [&means[..index], &means[index + 1..]].concat();
            f64::from(nearest(&means[index], &others).1)
        };
        let spacing = if means.len() > 1 {
            median((0..means.len()).map(gap))
        } else {
            0.0
        };
        Self {
            spacing: spacing as f32,
            parts,
            held,
        }
    }

    /// The nearest part of this `domain`, or of any if it has none.
    fn within(&self, domain: u8, row: &Row) -> usize {
        let own = self.held.get(usize::from(domain)).into_iter().flatten();
        let best = own.min_by_key(|&&x| squared_distance(row, &self.parts[x as usize]).to_bits());
        best.map_or_else(|| nearest(row, &self.parts).0, |&part| part as usize)
    }
}

/// The new cells that have data.
struct Comparison<'a> {
    own: Vec<Row>,
    around: Vec<Row>,
    domains: Vec<u8>,
    fitted: Reference,
    calibration: &'a Calibration,
}

impl Comparison<'_> {
    /// For the `cells` of one batch, the log of how much further the fit's parts are than its regions.
    fn log_ratios(&self, cells: &[usize]) -> Vec<f32> {
        let sample = cells.iter().step_by(cells.len().div_ceil(SAMPLED));
        let sample: Vec<usize> = sample.copied().collect();
        let points: Vec<Row> = sample.iter().map(|&cell| self.around[cell]).collect();
        let count = (cells.len() / REGION_CELLS).clamp(1, self.calibration.novel_regions);
        let regions = rows(&Anchors::cluster(&aview2(&points).mapv(f64::from), count).centres);
        let usual = median(points.iter().map(|row| nearest(row, &regions).1.into())) as f32;
        let floor = (usual + self.calibration.novel_floor * self.fitted.spacing).max(1e-6);
        let offset = self.offset(&sample);
        let log_ratio = |&cell: &usize| {
            let row = &self.around[cell];
            let fitted = nearest(&less(row, &offset), &self.fitted.parts).1;
            ((fitted + floor) / (nearest(row, &regions).1 + floor)).ln()
        };
        cells
            .par_iter()
            .with_min_len(CHUNK)
            .map(log_ratio)
            .collect()
    }

    /// The batch effect: the residual of the cells that fit their domains best.
    fn offset(&self, sample: &[usize]) -> Row {
        let mut offset = [0.0; WIDTH];
        let core = (self.calibration.novel_core * sample.len() as f64).ceil() as usize;
        for _ in 0..OFFSET_ROUNDS {
            let misfit = |&cell: &usize| {
                let row = less(&self.around[cell], &offset);
                let part = &self.fitted.parts[self.fitted.within(self.domains[cell], &row)];
                (squared_distance(&row, part), less(&self.own[cell], part))
            };
            let mut misfits: Vec<(f32, Row)> = sample.iter().map(misfit).collect();
            misfits.sort_by(|a, b| a.0.total_cmp(&b.0));
            let residuals: Vec<Row> = misfits.into_iter().map(|x| x.1).collect();
            offset = mean_of(&residuals, 0..core as u32);
        }
        offset
    }
}
