//! Cuts parts from one group of one sample.
//!
//! Two-means proposes a part, on the residuals as they are or after smoothing. It is judged on them
//! as they are, because averaging makes any noise look like a region.

use rayon::prelude::*;

use super::Part;
use crate::graph::Graph;
use crate::labels::FEWEST_CELLS;
use crate::model::Settings;
use crate::profile::{CHUNK, EMPTY, Row, WIDTH, less, mean_of, plus};
use crate::section::{Section, smooth};
use crate::simd::{dot, vectorised};
use crate::{Control, Result};

/// Seeds that are tried on each view, and the most rounds in which a part grows, and then settles.
const TRIALS: usize = 2;
const ROUNDS: usize = 4;
/// Smoothing for the proposals takes at least this many rounds.
const LEAST_SMOOTHING: f64 = 2.0;

/// A cell's side. Summed over its neighbours, they give the pull of the field.
const REST: i8 = -1;
const TAKEN: i8 = 0;
const PART: i8 = 1;

pub struct Residuals<'a> {
    section: &'a Section,
    cells: &'a [usize],
    /// Whitened. These and the graph are of the `cells` alone.
    rows: Vec<Row>,
    graph: Graph,
    sides: Vec<i8>,
    /// The size of the whole sample.
    sample: usize,
    settings: &'a Settings,
}

/// The cells' places along the line from the mean of the rest to that of the part.
struct Axis {
    heights: Vec<f32>,
    /// The rest, and then the part.
    cells: [Vec<u32>; 2],
    centres: [f32; 2],
    variances: [f32; 2],
}

impl<'a> Residuals<'a> {
    pub fn new(
        section: &'a Section,
        cells: &'a [usize],
        rows: Vec<Row>,
        sample: usize,
        settings: &'a Settings,
    ) -> Self {
        Self {
            graph: section.graph.among(cells),
            sides: vec![REST; cells.len()],
            section,
            cells,
            rows,
            sample,
            settings,
        }
    }

    pub fn parts(mut self, rounds: f64, control: &Control) -> Result<Vec<Part>> {
        let (mut broad, rounds) = (self.rows.clone(), rounds.max(LEAST_SMOOTHING) as f32);
        smooth(&mut broad, &self.graph, [rounds; WIDTH], control)?;
        let mut parts = Vec::new();
        // A cell with few neighbours in its group has kept most of its noise.
        let merit =
            |(cell, row): (usize, &Row)| dot(row, row) * self.graph.neighbours(cell).len() as f32;
        let merits = broad.iter().enumerate().map(merit).collect();
        self.try_seeds(merits, Some(&broad), &mut parts);
        // On their own profiles, all types stand apart.
        if !self.settings.typed {
            control.check()?;
            self.try_seeds(self.likeness_to_neighbours(), None, &mut parts);
        }
        Ok(parts)
    }

    fn likeness_to_neighbours(&self) -> Vec<f32> {
        vectorised(
            #[inline(always)]
            || {
                let mut products = Vec::with_capacity(self.rows.len());
                for (cell, row) in self.rows.iter().enumerate() {
                    let mut sum = EMPTY;
                    for &other in self.graph.neighbours(cell) {
                        sum = plus(sum, &self.rows[other as usize]);
                    }
                    products.push(dot(row, &sum));
                }
                products
            },
        )
    }

    /// Grows parts on a `view` from the cells of the highest `merits`. A sharp one leaves the group.
    fn try_seeds(&mut self, mut merits: Vec<f32>, view: Option<&[Row]>, parts: &mut Vec<Part>) {
        let mut trials = 0;
        while trials < TRIALS {
            let free = (0..merits.len()).filter(|&cell| self.sides[cell] != TAKEN);
            let Some(seed) = free.max_by(|&a, &b| merits[a].total_cmp(&merits[b])) else {
                return;
            };
            for cell in self
                .grown(seed, view.unwrap_or(&self.rows))
                .into_iter()
                .chain([seed as u32])
            {
                (self.sides[cell as usize], merits[cell as usize]) = (PART, f32::NEG_INFINITY);
            }
            let axis = self.settled().and_then(|axis| self.turned_outward(axis));
            let part = axis.and_then(|axis| self.judged(&axis));
            let sharp = part.as_ref().is_some_and(|part| part.sharp);
            for side in self.sides.iter_mut().filter(|side| **side == PART) {
                *side = if sharp { TAKEN } else { REST };
            }
            trials += usize::from(!sharp);
            parts.extend(part);
        }
    }

    /// Two-means, with the other mean held at zero.
    fn grown(&self, seed: usize, rows: &[Row]) -> Vec<u32> {
        let mut part = vec![seed as u32];
        for _ in 0..ROUNDS {
            let mean = mean_of(rows, part.iter().copied());
            let (heights, middle) = (heights(rows, &mean), 0.5 * dot(&mean, &mean));
            let beyond = (0..rows.len()).filter(|&x| heights[x] > middle && self.sides[x] != TAKEN);
            part = beyond.map(|cell| cell as u32).collect();
        }
        part
    }

    /// Gives each cell its likelier side under the field. None if the part dwindles.
    fn settled(&mut self) -> Option<Axis> {
        let lambda = self.settings.sampling.lambda as f32;
        for _ in 0..ROUNDS {
            let axis = self.axis()?;
            let slope = (axis.centres[1] - axis.centres[0]) / axis.variance();
            let (middle, mut moved) = (0.5 * (axis.centres[0] + axis.centres[1]), false);
            for (cell, height) in axis.heights.iter().enumerate() {
                if self.sides[cell] != TAKEN {
                    let around = self.graph.neighbours(cell).iter();
                    let pull: i32 = around.map(|&x| i32::from(self.sides[x as usize])).sum();
                    let odds = slope * (height - middle) + lambda * pull as f32;
                    let side = if odds > 0.0 { PART } else { REST };
                    moved |= std::mem::replace(&mut self.sides[cell], side) != side;
                }
            }
            if !moved {
                return Some(axis);
            }
        }
        self.axis()
    }

    /// Of two sides, the one nearer the group's mean in all samples is the group itself.
    fn turned_outward(&mut self, axis: Axis) -> Option<Axis> {
        if axis.centres[0] + axis.centres[1] >= 0.0 {
            return Some(axis);
        }
        self.sides.iter_mut().for_each(|side| *side = -*side);
        self.axis()
    }

    fn axis(&self) -> Option<Axis> {
        let on = |side: i8| {
            (0..self.sides.len() as u32).filter(move |&x| self.sides[x as usize] == side)
        };
        let mut cells = [REST, PART].map(|side| Vec::from_iter(on(side)));
        if cells[1].len() < FEWEST_CELLS {
            return None;
        }
        // Without a rest to speak of, the part is compared with the group in all samples.
        if cells[0].len() < FEWEST_CELLS {
            cells[0].clear();
        }
        let means = vectorised(
            #[inline(always)]
            || {
                [0, 1].map(
                    #[inline(always)]
                    |side| mean_of(&self.rows, cells[side].iter().copied()),
                )
            },
        );
        let direction = less(&means[1], &means[0]);
        let (heights, centres) = (
            heights(&self.rows, &direction),
            means.map(|x| dot(&x, &direction)),
        );
        let variances = [0, 1].map(|side| {
            let squares = cells[side]
                .iter()
                .map(|&x| (heights[x as usize] - centres[side]).powi(2));
            squares.sum::<f32>() / cells[side].len().max(1) as f32
        });
        Some(Axis {
            heights,
            cells,
            centres,
            variances,
        })
    }

    /// The part, if the model with it is far likelier than that without, and it holds together.
    fn judged(&self, axis: &Axis) -> Option<Part> {
        let (calibration, [rest, part]) = (&self.settings.sampling.calibration, &axis.cells);
        let (gap, variance) = (
            f64::from(axis.centres[1] - axis.centres[0]),
            f64::from(axis.variance()),
        );
        let error = variance.max(axis.variances[1].into()) / part.len() as f64
            + if rest.is_empty() {
                0.0
            } else {
                variance / rest.len() as f64
            };
        let (section, lambda) = (self.section, self.settings.sampling.lambda);
        let edges = part
            .iter()
            .map(|&x| section.graph.neighbours(self.cells[x as usize]).len());
        let ends = part
            .iter()
            .flat_map(|&cell| self.graph.neighbours(cell as usize));
        let ends = |side: i8| {
            ends.clone()
                .filter(|&&other| self.sides[other as usize] == side)
                .count() as f64
        };
        let edges = edges.sum::<usize>().max(1) as f64;
        let cohesion = ends(PART) / edges - part.len() as f64 / self.sample as f64;
        // Cells that are sprinkled over their group meet each other too, if they are many.
        let among_group = ends(PART) / (ends(PART) + ends(REST)).max(1.0);
        let by_chance = part.len() as f64 / (part.len() + rest.len()) as f64;
        let sprinkled =
            2.0 * (among_group - by_chance) < calibration.part_cohesion * (1.0 - by_chance);
        // Noise has clumps that differ as a whole, but not by enough to pay for their borders.
        let log_odds = 0.5 * gap * gap / error - lambda * ends(REST);
        if !(log_odds > calibration.part_evidence && cohesion > calibration.part_cohesion) {
            return None;
        }
        // One kind of cell differs sharply too, and forms loose clumps.
        let sharpness = calibration.part_sharpness * (3.0 - 2.0 * cohesion);
        let original = |&cell: &u32| self.cells[cell as usize] as u32;
        Some(Part {
            cells: part.iter().map(original).collect(),
            rest: (!rest.is_empty()).then(|| mean_of(&self.section.own, rest.iter().map(original))),
            sharp: !rest.is_empty()
                && !sprinkled
                && !self.settings.typed
                && gap > sharpness * self.shared_variance(axis).sqrt(),
            among: self.sample,
            like: 0.0,
        })
    }

    /// What neighbours on one side still have in common, and a standard error more. That is much
    /// in a slice of a gradient.
    fn shared_variance(&self, axis: &Axis) -> f64 {
        let (mut products, mut pairs) = (0.0, 1.0);
        for (cells, centre) in axis.cells.iter().zip(axis.centres) {
            for cell in cells.iter().map(|&cell| cell as usize) {
                let around = self
                    .graph
                    .neighbours(cell)
                    .iter()
                    .map(|&other| other as usize);
                for other in around.filter(|&other| self.sides[other] == self.sides[cell]) {
                    products +=
                        f64::from((axis.heights[cell] - centre) * (axis.heights[other] - centre));
                    pairs += 1.0;
                }
            }
        }
        (products / pairs).max(0.0) + f64::from(axis.variance()) / pairs.sqrt()
    }
}

impl Axis {
    /// Within both sides.
    fn variance(&self) -> f32 {
        let [rest, part] = self.cells.each_ref().map(|cells| cells.len() as f32);
        ((rest * self.variances[0] + part * self.variances[1]) / (rest + part))
            .max(f32::MIN_POSITIVE)
    }
}

fn heights(rows: &[Row], direction: &Row) -> Vec<f32> {
    let mut heights = vec![0.0; rows.len()];
    // One group can be most of a section.
    let chunks = heights.par_chunks_mut(CHUNK).zip(rows.par_chunks(CHUNK));
    chunks.with_min_len(4).for_each(|(heights, rows)| {
        vectorised(
            #[inline(always)]
            || {
                for (height, row) in heights.iter_mut().zip(rows) {
                    *height = dot(row, direction);
                }
            },
        )
    });
    heights
}
