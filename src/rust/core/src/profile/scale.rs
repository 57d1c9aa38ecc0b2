//! Measures, without labels, how rich and how narrow the spatial pattern is.

use ndarray::{Array2, aview1};

use super::evidence::chance_deviation;
use super::{Row, WIDTH, mean_of};
use crate::graph::Graph;
use crate::spectrum::Spectrum;
use crate::{Calibration, Result};

const SAMPLED: usize = 4000;

#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// 1 for tissue with few patterns, such as a stack of layers, and towards 0 the more it has.
    pub coarseness: f64,
    /// The rounds of averaging that would reach across the pattern.
    pub most_rounds: f64,
}

impl Scale {
    pub fn new(rows: &[Row], graph: &Graph, calibration: &Calibration) -> Result<Self> {
        Ok(Self {
            coarseness: (calibration.few_patterns / count_patterns(rows, graph)?).min(1.0),
            most_rounds: calibration.niche_width * (pattern_width(rows, graph) - 1.0),
        })
    }

    /// 1 if the zones are wider than a niche, and 0 if they alternate from cell to cell.
    pub fn breadth(self) -> f64 {
        self.most_rounds.clamp(0.0, 1.0)
    }
}

/// The sum of the squared correlations between neighbours, over uncorrelated directions, less what
/// chance gives. A pattern without noise counts 1.
fn count_patterns(rows: &[Row], graph: &Graph) -> Result<f64> {
    let cells = (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED));
    let cells: Vec<usize> = cells
        .filter(|&cell| !graph.neighbours(cell).is_empty())
        .collect();
    let centre = mean_of(rows, cells.iter().map(|&cell| cell as u32));
    let table = |row_of: &dyn Fn(usize) -> Row| {
        let rows: Vec<Row> = cells.iter().map(|&cell| row_of(cell)).collect();
        (Array2::from(rows) - aview1(&centre)).mapv(f64::from)
    };
    let own = table(&|cell| rows[cell]);
    let around = table(&|cell| mean_of(rows, graph.neighbours(cell).iter().copied()));
    let white = Spectrum::new(own.t().dot(&own).view())?
        .leading(WIDTH)
        .scaled(|x| x.powf(-0.5));
    let correlations = white.t().dot(&own.t().dot(&around)).dot(&white);
    let chance = correlations.len() as f64 / (cells.len() as f64 * graph.mean_degree()).max(1.0);
    Ok(((&correlations * &correlations.t()).sum() - chance).max(0.0))
}

/// About the squared width of the pattern, in steps. It is read from how much less the neighbours of
/// a cell have in common with each other than with it, beyond what the choice of directions
/// gives by chance. Only the two leading directions count.
fn pattern_width(rows: &[Row], graph: &Graph) -> f64 {
    let product = |a: &Row, b: &Row| a[0] * b[0] + a[1] * b[1];
    let (mut own, mut near, mut far) = (0.0, 0.0, 0.0);
    for cell in (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED).max(1)) {
        let (around, count) = (graph.neighbours(cell), graph.neighbours(cell).len() as f32);
        if around.len() > 1 {
            let mean = mean_of(rows, around.iter().copied());
            let others = around.iter().map(|&other| &rows[other as usize]);
            let squares: f32 = others.map(|row| product(row, row)).sum();
            own += f64::from(product(&rows[cell], &rows[cell]));
            near += f64::from(product(&mean, &rows[cell]));
            far += f64::from((count * product(&mean, &mean) - squares / count) / (count - 1.0));
        }
    }
    let fall = near - far - own * (2.0 * WIDTH as f64).sqrt() * chance_deviation(graph);
    if fall > 0.0 {
        near / fall
    } else {
        f64::INFINITY
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn smooth_waves_count_one_each_and_noise_nothing() {
        let mut rng = crate::random::stream(1, 0);
        let graph = Graph::from_edges(3000, &(1..3000).map(|i| (i - 1, i)).collect::<Vec<_>>());
        for waves in [0, 5] {
            let mut value = |cell: usize, k: usize| match k < waves {
                true => (cell as f32 * 0.01 * (k + 1) as f32).sin(),
                false => rng.random(),
            };
            let rows: Vec<Row> = (0..3000)
                .map(|cell| std::array::from_fn(|k| value(cell, k)))
                .collect();
            assert!((count_patterns(&rows, &graph).unwrap() - waves as f64).abs() < 0.2);
        }
    }
}
