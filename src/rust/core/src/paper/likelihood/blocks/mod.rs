//! One modality's tempered Gaussian block model, on cached sums of its similarities.

mod regroup;

use super::Similarity;
use super::changes::Changes;
use super::{NormalGamma, Sums};
use crate::random::Stream;
use crate::simd::{LANES, Lanes, vectorised};
use crate::{Control, Result};

/// Cells whose rows are summed between two checks for cancellation.
const ROWS_PER_CHECK: usize = 480;

/// What is kept for one domain. Vectors over domains have room for the most that can exist.
#[derive(Clone)]
struct Domain {
    /// Its cells that are not empty in this modality.
    size: f64,
    /// For every cell, the weighted sum of its similarities to the other cells of this domain.
    sums: Vec<f64>,
    squares: Vec<f64>,
    /// The weighted statistics of its block with each domain.
    blocks: Vec<Sums>,
    /// Its block with domain c, when a cell of a third domain joins c.
    join: Vec<Changes>,
    /// Its block with domain c, when one of its own cells leaves for a third domain.
    leave: Vec<Changes>,
    /// Its block with domain c, when one of its own cells leaves for c.
    cross: Vec<Changes>,
}

/// The state of one modality. An empty domain always follows the last, so that opening a domain
/// is scored like any other move.
pub struct Blocks<'a> {
    similarity: &'a Similarity,
    weight: f64,
    within: NormalGamma,
    between: NormalGamma,
    /// A cell's weighted similarity with itself.
    diagonal: Sums,
    domains: Vec<Domain>,
    /// The block of each domain with itself, when a cell joins it.
    grow: Vec<Changes>,
    /// Scratch: the scored cell's sums and squares over each domain, and its gains.
    scratch: [Vec<Lanes>; 4],
}

impl<'a> Blocks<'a> {
    /// A model whose likelihood is raised to the power `weight`, for up to `capacity` domains.
    pub fn new(similarity: &'a Similarity, weight: f64, strength: f64, capacity: usize) -> Self {
        let chunks = (capacity + 1).div_ceil(LANES);
        Self {
            similarity,
            weight,
            within: NormalGamma {
                mean: similarity.diagonal(),
                strength,
            },
            between: NormalGamma {
                mean: 0.0,
                strength,
            },
            diagonal: Sums::of(similarity.diagonal()).times(weight),
            domains: Vec::new(),
            grow: vec![Changes::default(); chunks],
            scratch: std::array::from_fn(|_| vec![[0.0; LANES]; chunks]),
        }
    }

    pub(super) fn assign(&mut self, labels: &[u8], count: usize, control: &Control) -> Result<()> {
        self.domains = vec![self.empty_domain(); count + 1];
        let members = |domain: usize| -> Vec<u32> {
            let cells = (0..labels.len()).filter(|&cell| usize::from(labels[cell]) == domain);
            cells.map(|cell| cell as u32).collect()
        };
        for domain in 0..count {
            for cells in members(domain).chunks(ROWS_PER_CHECK) {
                control.check()?;
                self.shift(cells, None, domain);
            }
        }
        let all = self
            .pairs()
            .fold(Sums::default(), |all, (r, s)| all + self.block(r, s));
        let cells: f64 = self.domains.iter().map(|domain| domain.size).sum();
        let distinct = all - self.diagonal.times(cells);
        self.between.mean = if cells > 1.0 {
            distinct.sum / distinct.count
        } else {
            0.0
        };
        (0..=count).for_each(|domain| self.prepare(domain));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]) {
        if !self.similarity.has(cell) {
            return;
        }
        let chunks = scores.len().div_ceil(LANES);
        let [sums, squares, gains, leaving] = self.scratch.each_mut().map(|x| &mut x[..chunks]);
        let (sum, square) = (sums.as_flattened_mut(), squares.as_flattened_mut());
        for ((sum, square), domain) in sum.iter_mut().zip(square).zip(&self.domains) {
            (*sum, *square) = (domain.sums[cell], domain.squares[cell]);
        }
        let (home, diagonal) = (&self.domains[own], self.diagonal);
        let (own_sum, own_squares) = (home.sums[cell], home.squares[cell]);
        for chunk in 0..chunks {
            let (sum, square) = (sums[chunk], squares[chunk]);
            let (grow, leave, cross) = (&self.grow[chunk], &home.leave[chunk], &home.cross[chunk]);
            let (mut gain, mut left) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let (sum, square) = (sum[lane], square[lane]);
                left[lane] = leave.gain(lane, -sum, -square);
                gain[lane] = grow.gain(lane, sum + diagonal.sum, square + diagonal.squares)
                    + cross.gain(lane, own_sum - sum, own_squares - square)
                    - left[lane];
            }
            (gains[chunk], leaving[chunk]) = (gain, left);
        }
        let count = self.domains.len() - 1;
        for other in (0..count).filter(|&other| other != own) {
            let (sum, square) = (sums.as_flattened()[other], squares.as_flattened()[other]);
            for (total, join) in gains.iter_mut().zip(&self.domains[other].join) {
                let mut gain = *total;
                for (lane, gain) in gain.iter_mut().enumerate() {
                    *gain += join.gain(lane, sum, square);
                }
                *total = gain;
            }
        }
        // Every move shares the cost of leaving home, so staying is credited with it instead.
        let (gains, leaving) = (gains.as_flattened_mut(), leaving.as_flattened_mut());
        let (sum, square) = (own_sum + diagonal.sum, own_squares + diagonal.squares);
        leaving[own] = home.leave[own / LANES].gain(own % LANES, -sum, -square);
        gains[own] = -leaving[..count].iter().sum::<f64>();
        for (score, gain) in scores.iter_mut().zip(gains) {
            *score += *gain;
        }
    }

    pub(super) fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        if to == self.count() {
            self.domains.push(self.empty_domain());
            self.prepare(to + 1);
        }
        self.shift(cells, Some(from), to);
        self.prepare(from);
        self.prepare(to);
    }

    pub(super) fn close(&mut self, domain: usize) {
        let last = self.count() - 1;
        self.domains.swap(domain, last);
        self.domains.remove(last);
        for other in &mut self.domains {
            other.blocks[domain] = other.blocks[last];
            other.blocks[last] = Sums::default();
        }
        self.prepare(domain);
        self.prepare(last);
    }

    pub(super) fn log_likelihood(&self) -> f64 {
        self.pairs()
            .map(|(r, s)| self.prior(r, s).log_marginal(self.block(r, s)))
            .sum()
    }

    /// Draws the mean and precision of each block, in the order (0, 0), (1, 0), (1, 1), (2, 0), ...
    pub fn draw_parameters(&self, rng: &mut Stream) -> Vec<(f64, f64)> {
        self.pairs()
            .map(|(r, s)| self.draw_block(r, s, rng))
            .collect()
    }

    pub(super) fn draw_block(&self, r: usize, s: usize, rng: &mut Stream) -> (f64, f64) {
        self.prior(r, s).draw(self.block(r, s), rng)
    }

    /// The similarities of a cell in domain `own` to the other cells of each domain, if it has data.
    pub(super) fn row_by_domain(&self, cell: usize, own: usize) -> Option<Vec<Sums>> {
        let mut row: Vec<Sums> = (0..self.count())
            .map(|domain| self.row(cell, domain))
            .collect();
        row[own].count -= self.weight;
        self.similarity.has(cell).then_some(row)
    }

    /// Of one cell's similarity with itself, in a block of its own.
    pub(super) fn log_marginal_of_diagonal(&self) -> f64 {
        self.within.log_marginal(self.diagonal)
    }

    /// The weighted deviance at the result of [`Self::draw_parameters`].
    pub fn deviance(&self, parameters: &[(f64, f64)]) -> f64 {
        let blocks = self.pairs().map(|(r, s)| self.block(r, s));
        blocks
            .zip(parameters)
            .map(|(block, &(mean, precision))| block.deviance(mean, precision))
            .sum()
    }

    /// Updates all sums for `cells` entering domain `to`, from a domain or from nowhere.
    fn shift(&mut self, cells: &[u32], from: Option<usize>, to: usize) {
        let similarity = self.similarity;
        similarity.for_each_row(cells, |cell, row| {
            if similarity.has(cell) {
                if let Some(from) = from {
                    self.add_cell(cell, row, from, -1.0);
                }
                self.add_cell(cell, row, to, 1.0);
            }
        });
    }

    /// Adds a cell to a domain, or takes it away if `sign` is -1.
    fn add_cell(&mut self, cell: usize, row: &[f32], domain: usize, sign: f64) {
        self.domains[domain].size += sign;
        for other in 0..self.count() {
            let mut block = self.block(domain, other) + self.row(cell, other).times(sign);
            if other == domain {
                block = block + self.diagonal.times(sign);
            }
            block.count = self.observations(domain, other, [0.0; 2]);
            if block.count == 0.0 {
                // Clears what rounding has left behind.
                block = Sums::default();
            }
            self.domains[domain].blocks[other] = block;
            self.domains[other].blocks[domain] = block;
        }
        let (Domain { sums, squares, .. }, weight) =
            (&mut self.domains[domain], sign * self.weight);
        vectorised(
            #[inline(always)]
            || {
                for ((sum, square), &value) in sums.iter_mut().zip(squares).zip(row) {
                    let weighted = weight * f64::from(value);
                    *sum += weighted;
                    *square += weighted * f64::from(value);
                }
            },
        );
    }

    /// Prepares every change that involves a block of `domain`.
    fn prepare(&mut self, domain: usize) {
        for other in 0..self.domains.len() {
            let (prior, block) = (self.prior(domain, other), self.block(domain, other));
            let state = (block, prior.log_marginal(block));
            for (r, c) in [(domain, other), (other, domain)] {
                let [join, leave, cross] = [[0.0, 1.0], [-1.0, 0.0], [-1.0, 1.0]]
                    .map(|growth| self.observations(r, c, growth));
                let row = &mut self.domains[r];
                Changes::prepare(&mut row.leave, c, prior, state, leave);
                if r == c {
                    Changes::prepare(&mut self.grow, c, prior, state, join);
                    Changes::clear(&mut row.join, c);
                } else {
                    Changes::prepare(&mut row.join, c, prior, state, join);
                    Changes::prepare(&mut row.cross, c, prior, state, cross);
                }
            }
        }
    }

    /// The weighted count of a block, after its two domains grow by these numbers of cells.
    fn observations(&self, r: usize, s: usize, growth: [f64; 2]) -> f64 {
        let size = |domain: usize, growth: f64| (self.domains[domain].size + growth).max(0.0);
        if r == s {
            let size = size(r, growth[0] + growth[1]);
            self.weight * size * (size + 1.0) / 2.0
        } else {
            self.weight * size(r, growth[0]) * size(s, growth[1])
        }
    }

    /// The weighted similarities of a cell to a domain. The count is right if it lies outside.
    fn row(&self, cell: usize, domain: usize) -> Sums {
        let Domain {
            size,
            sums,
            squares,
            ..
        } = &self.domains[domain];
        Sums {
            count: self.weight * size,
            sum: sums[cell],
            squares: squares[cell],
        }
    }

    fn empty_domain(&self) -> Domain {
        let unset = vec![Changes::default(); self.grow.len()];
        Domain {
            size: 0.0,
            sums: vec![0.0; self.similarity.cells()],
            squares: vec![0.0; self.similarity.cells()],
            blocks: vec![Sums::default(); unset.len() * LANES],
            join: unset.clone(),
            leave: unset.clone(),
            cross: unset,
        }
    }

    fn count(&self) -> usize {
        self.domains.len() - 1
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.count()).flat_map(|r| (0..=r).map(move |s| (r, s)))
    }

    fn block(&self, r: usize, s: usize) -> Sums {
        self.domains[r].blocks[s]
    }

    fn prior(&self, r: usize, s: usize) -> NormalGamma {
        if r == s { self.within } else { self.between }
    }
}
