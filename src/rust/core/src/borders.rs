//! Whether two touching domains meet at a step, or run into each other.
//!
//! A border is drawn where the data differ most, so those data cannot judge it. Adding noise to
//! them and taking the same noise away gives two independent copies (data fission). One draws the
//! border anew, and the other measures the step across it.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;

use ndarray::{Array1, ArrayView1};
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::graph::Graph;
use crate::mixture::{Mixture, Totals};
use crate::profile::{CHUNK, less};
use crate::random::stream;
use crate::section::Section;
use crate::simd::dot;
use crate::{Calibration, Control, Result};

/// The most cells that judge one border, and the most steps that they lie from it.
const JUDGES: usize = 4000;
const REACH: usize = 12;
/// A border with more cells than a quarter of the judges is sampled at so many places.
const PLACES: usize = 12;
/// A border of fewer cells says nothing.
const LEAST_CELLS: usize = 10;
/// Rounds of smoothing for each unit of the noise's variance, and the most.
const ROUNDS: [f64; 2] = [8.0, 20.0];

#[derive(Debug, Clone, Copy)]
pub struct Border {
    /// The lower number first.
    pub domains: [u8; 2],
    /// The cells of either domain that have a neighbour in the other.
    pub cells: usize,
    /// The share of the domains' difference that lies at the border, and its standard error. NaN if
    /// the two sides cannot be shown to differ.
    pub step: f64,
    pub error: f64,
}

/// `labels` has a domain for each cell with data.
pub fn judge_borders(
    section: &Section,
    labels: &[u8],
    calibration: &Calibration,
    control: &Control,
) -> Result<Vec<Border>> {
    let graph = &section.graph;
    let mixture = Mixture::new(&Totals::new(&section.own, labels), &section.scatter);
    let slopes = mixture.discriminants(&mixture.ridged(calibration.ridge)?);
    let judge = |places: &mut Vec<u32>, (domains, along): ([u8; 2], Vec<u32>)| {
        control.check()?;
        let [from, to] = domains.map(usize::from);
        let axis = less(&slopes[to].0, &slopes[from].0);
        let gap = dot(&axis, &less(&mixture.means[to], &mixture.means[from]));
        let axis = axis.map(|x| x / gap);
        let measure = || {
            let (cells, edges) = band(graph, labels, domains, &along, places);
            let heights = cells
                .iter()
                .map(|&cell| f64::from(dot(&axis, &section.own[cell as usize])));
            let upper = cells
                .iter()
                .map(|&cell| f64::from(labels[cell as usize] == domains[1]));
            step(&edges, &heights.collect(), &upper.collect())
        };
        let measured = (along.len() >= LEAST_CELLS && gap > 0.0).then(measure);
        let [step, error] = measured.flatten().unwrap_or([f64::NAN; 2]);
        Ok(Border {
            domains,
            cells: along.len(),
            step,
            error,
        })
    };
    let pairs: Vec<_> = touching(graph, labels).into_iter().collect();
    pairs
        .into_par_iter()
        .map_init(|| vec![0; labels.len()], judge)
        .collect()
}

/// The cells along the border of each two domains that have one.
fn touching(graph: &Graph, labels: &[u8]) -> BTreeMap<[u8; 2], Vec<u32>> {
    let find = |(chunk, own): (usize, &[u8])| {
        let mut found = BTreeMap::<_, Vec<u32>>::new();
        for (cell, &own) in (chunk * 16 * CHUNK..).zip(own) {
            let mut last = own;
            for other in graph.neighbours(cell).iter().map(|&x| labels[x as usize]) {
                if other != own && std::mem::replace(&mut last, other) != other {
                    let along = found.entry([own.min(other), own.max(other)]).or_default();
                    along.extend((along.last() != Some(&(cell as u32))).then_some(cell as u32));
                }
            }
        }
        found
    };
    let parts: Vec<_> = labels
        .par_chunks(16 * CHUNK)
        .enumerate()
        .map(find)
        .collect();
    let mut all = BTreeMap::<_, Vec<u32>>::new();
    for (domains, along) in parts.into_iter().flatten() {
        all.entry(domains).or_default().extend(along);
    }
    all
}

/// The neighbours of each cell of a band.
struct Edges {
    offsets: Vec<usize>,
    others: Vec<u32>,
}

impl Edges {
    fn of(&self, cell: usize) -> impl ExactSizeIterator<Item = usize> {
        self.others[self.offsets[cell]..self.offsets[cell + 1]]
            .iter()
            .map(|&x| x as usize)
    }
}

/// The cells of two `domains` nearest to those `along` their border, and the edges among them.
/// `places` is scratch space, which is zero between uses.
fn band(
    graph: &Graph,
    labels: &[u8],
    domains: [u8; 2],
    along: &[u32],
    places: &mut [u32],
) -> (Vec<u32>, Edges) {
    let apart = if 4 * along.len() > JUDGES {
        along.len().div_ceil(PLACES)
    } else {
        1
    };
    let mut cells: Vec<u32> = along.iter().copied().step_by(apart).collect();
    (1..)
        .zip(&cells)
        .for_each(|(place, &cell)| places[cell as usize] = place);
    let mut edges = Edges {
        offsets: vec![0],
        others: Vec::new(),
    };
    let (mut steps, mut ring_end) = (1, cells.len());
    while let Some(&cell) = cells.get(edges.offsets.len() - 1) {
        if edges.offsets.len() > ring_end {
            (steps, ring_end) = (steps + 1, cells.len());
        }
        for &other in graph.neighbours(cell as usize) {
            let place = &mut places[other as usize];
            if *place == 0
                && steps < REACH
                && cells.len() < JUDGES
                && domains.contains(&labels[other as usize])
            {
                cells.push(other);
                *place = cells.len() as u32;
            }
            edges.others.extend(place.checked_sub(1));
        }
        edges.offsets.push(edges.others.len());
    }
    cells.iter().for_each(|&cell| places[cell as usize] = 0);
    (cells, edges)
}

/// The step in the `heights` between two domains, and its standard error. `sides` is 0 in one and 1
/// in the other, and their mean heights are as far apart.
fn step(edges: &Edges, heights: &Array1<f64>, sides: &Array1<f64>) -> Option<[f64; 2]> {
    let gaps = (0..heights.len()).flat_map(|cell| {
        edges
            .of(cell)
            .map(move |other| (heights[cell] - heights[other]).abs())
    });
    // The median passes over the few pairs that lie across a step.
    let noise = crate::quantile::median(gaps.step_by(7)) / 0.954;
    let mut rng = stream(2, 0);
    let added = heights.mapv(|_| noise * rng.sample::<f64, _>(StandardNormal));
    let copies = [heights + &added, heights - &added];
    let rounds = (ROUNDS[0] * noise * noise).round().min(ROUNDS[1]) as usize;
    let measure = |drawing: &Array1<f64>, measuring: &Array1<f64>| {
        let distances = redrawn(edges, drawing, sides.sum() as usize, rounds);
        // A border that is placed roughly needs a wide view.
        regress(&distances, measuring.view(), 4 + rounds)
    };
    let [first, second] = [0, 1].map(|drawing| measure(&copies[drawing], &copies[1 - drawing]));
    let [step, error, difference] = from_fn(|k| 0.5 * (first[k] + second[k]));
    // Noise misplaces the border, which blurs even a true step. This much of one would be left.
    let left = measure(&(sides + &added * SQRT_2), sides)[0];
    // The copies' errors are nearly independent.
    (difference > 2.5 && left > 0.2).then_some([step / left, error / left / SQRT_2])
}

/// Each cell's signed number of steps from the border of the `upper` cells, which are the highest
/// after so many `rounds` of smoothing. It is 0 beyond [`REACH`].
fn redrawn(edges: &Edges, heights: &Array1<f64>, upper: usize, rounds: usize) -> Vec<i8> {
    let cells = 0..heights.len();
    let smooth = (0..rounds).fold(heights.mapv(|x| x as f32).to_vec(), |last, _| {
        let mean = |cell| {
            edges
                .of(cell)
                .fold(last[cell], |sum: f32, other| sum + last[other])
                / (edges.of(cell).len() + 1) as f32
        };
        cells.clone().map(mean).collect()
    });
    let rank = (heights.len() - upper).min(heights.len() - 1);
    let level = *smooth
        .clone()
        .select_nth_unstable_by(rank, f32::total_cmp)
        .1;
    let side = |cell: usize| if smooth[cell] >= level { 1 } else { -1 };
    let mut queue: Vec<usize> = cells
        .filter(|&cell| edges.of(cell).any(|other| side(other) != side(cell)))
        .collect();
    let (mut distances, mut next) = (vec![0i8; heights.len()], 0);
    queue.iter().for_each(|&cell| distances[cell] = side(cell));
    while let Some(&cell) = queue
        .get(next)
        .filter(|&&cell| distances[cell].abs() < REACH as i8)
    {
        for other in edges.of(cell) {
            if distances[other] == 0 {
                distances[other] = distances[cell] + side(cell);
                queue.push(other);
            }
        }
        next += 1;
    }
    distances
}

/// Fits a line to the `heights` within `reach` of a border, on each side. Returns the gap
/// between them at the border and its standard error, and the t statistic of the sides' difference.
fn regress(distances: &[i8], heights: ArrayView1<f64>, reach: usize) -> [f64; 3] {
    let mut sums = [[0.0; 6]; 2];
    for (&distance, &y) in distances.iter().zip(heights) {
        if (1..=reach).contains(&usize::from(distance.unsigned_abs())) {
            let x = f64::from(distance) - 0.5 * f64::from(distance.signum());
            let sum = &mut sums[usize::from(distance > 0)];
            *sum = from_fn(|k| sum[k] + [1.0, x, y, x * x, x * y, y * y][k]);
        }
    }
    let [below, above] = sums.map(|[n, x, y, xx, xy, yy]| {
        [
            n,
            x / n,
            y / n,
            xx - x * x / n,
            xy - x * y / n,
            yy - y * y / n,
        ]
    });
    // A side that is one cell deep has no slope.
    let line = |[n, x, y, xx, xy, yy]: [f64; 6]| {
        let inverse = if xx > 0.1 { xx.recip() } else { 0.0 };
        let slope = xy * inverse;
        [y - slope * x, n.recip() + x * x * inverse, yy - slope * xy]
    };
    let ([low, high], cells) = ([below, above].map(line), below[0] + above[0]);
    let variance = (low[2] + high[2]).max(1e-12) / (cells - 4.0);
    let spread = below[0].recip() + above[0].recip();
    [
        high[0] - low[0],
        (variance * (low[1] + high[1])).sqrt(),
        (above[2] - below[2]) / (variance * spread).sqrt(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_lines_give_their_gap() {
        let distances = [-9, -3, -2, -1, 0, 1, 1, 2, 4];
        let height = |&d: &i8| match d {
            -9 | 0 => 100.0,
            ..0 => 0.1 * (f64::from(d) + 0.5),
            _ => 0.7 + 0.3 * (f64::from(d) - 0.5),
        };
        let heights: Array1<f64> = distances.iter().map(height).collect();
        let [gap, error, _] = regress(&distances, heights.view(), 4);
        assert!((gap - 0.7).abs() < 1e-9 && error < 1e-5);
    }

    #[test]
    fn a_cell_is_listed_once_for_each_domain_that_it_touches() {
        let graph = Graph::from_edges(5, &[(0, 1), (0, 2), (0, 3), (3, 4)]);
        let found: Vec<_> = touching(&graph, &[1, 0, 2, 0, 0]).into_iter().collect();
        assert_eq!(found, [([0, 1], vec![0, 1, 3]), ([1, 2], vec![0, 2])]);
    }
}
