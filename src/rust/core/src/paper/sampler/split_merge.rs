//! Metropolis-Hastings moves that split a domain or merge two.
//!
//! Two random cells anchor the move. A split deals the other cells of their domain to one anchor
//! or the other, in random order; a merge is the reverse, and replays that deal to find its
//! probability.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Chain;
use crate::paper::likelihood::Regroup;
use crate::simd::dot;
use crate::{Control, Result};

/// How closely a deal follows the data, one value drawn for each move. Sharp deals find good
/// splits; only blunt ones can undo a split that the data would not have made.
const SHARPNESS: [f64; 4] = [1.0, 1.0, 0.1, 0.0];
const UNDEALT: u8 = 2;

/// The cells dealt to one anchor.
struct Hand {
    cells: Vec<u32>,
    mean: Vec<f32>,
}

impl Hand {
    fn take(&mut self, cell: u32, profile: &[f32]) {
        self.cells.push(cell);
        let share = 1.0 / self.cells.len() as f32;
        for (mean, value) in self.mean.iter_mut().zip(profile) {
            *mean += share * (value - *mean);
        }
    }

    /// The Gaussian predictive log-density of a profile, but for its normalising constant.
    fn fit(&self, profile: &[f32]) -> f64 {
        let mean = &self.mean;
        let distance = dot(profile, profile) - 2.0 * dot(profile, mean) + dot(mean, mean);
        let size = self.cells.len() as f64;
        -0.5 * f64::from(distance) * size / (size + 1.0)
    }
}

pub(super) struct Deal {
    hands: [Hand; 2],
    /// Edges between the two hands.
    border: usize,
    pub(super) log_probability: f64,
}

impl<L: Regroup> Chain<'_, L> {
    /// Proposes one split or merge, and returns whether it was accepted.
    pub fn split_or_merge(&mut self, control: &Control) -> Result<bool> {
        control.check()?;
        let cells = self.labels.len();
        let anchors = [(); 2].map(|()| self.rng.random_range(0..cells));
        let threshold = self.rng.random::<f64>().ln();
        Ok(if self.labels[anchors[0]] != self.labels[anchors[1]] {
            self.try_merge(anchors, threshold)
        } else {
            anchors[0] != anchors[1] && self.try_split(anchors, threshold)
        })
    }

    /// Each pair of domains, lower number first, with the change in log posterior if it merged.
    pub fn merge_gains(&self) -> Vec<([usize; 2], f64)> {
        let count = self.sizes.len();
        let mut borders = vec![0; count * count];
        for cell in 0..self.labels.len() {
            let own = self.label(cell);
            for other in self.neighbour_labels(cell).filter(|&other| other != own) {
                borders[own * count + other] += 1;
            }
        }
        let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
        pairs
            .map(|[a, b]| ([a, b], self.merge_gain([a, b], borders[a * count + b])))
            .collect()
    }

    pub(super) fn merge_gain(&self, [first, second]: [usize; 2], border: usize) -> f64 {
        self.likelihood.merge_gain(first, second)
            + self
                .mfm
                .merge_gain(self.sizes.len(), self.sizes[first], self.sizes[second])
            + self.prior.lambda * border as f64
    }

    fn try_split(&mut self, anchors: [usize; 2], threshold: f64) -> bool {
        let (from, count) = (self.label(anchors[0]), self.sizes.len());
        if !self.prior.domains.allows(count + 1) {
            return false;
        }
        let (part, log_ratio) = self.propose_split(anchors);
        let accepted = threshold < log_ratio;
        if accepted {
            self.transfer(&part, from, count);
        }
        accepted
    }

    /// The smaller part of a split, and its gain in log posterior less its log probability.
    pub(super) fn propose_split(&mut self, anchors: [usize; 2]) -> (Vec<u32>, f64) {
        let deal = self.deal(anchors);
        let [first, second] = deal.hands.map(|hand| hand.cells);
        let prior_loss = self
            .mfm
            .merge_gain(self.sizes.len() + 1, first.len(), second.len())
            + self.prior.lambda * deal.border as f64;
        let part = if first.len() <= second.len() {
            first
        } else {
            second
        };
        let gain = self.likelihood.split_gain(&part, self.label(anchors[0])) - prior_loss;
        (part, gain - deal.log_probability)
    }

    fn try_merge(&mut self, anchors: [usize; 2], threshold: f64) -> bool {
        if !self.prior.domains.allows(self.sizes.len() - 1) {
            return false;
        }
        let [from, to] = self.smaller_first(anchors.map(|cell| self.label(cell)));
        let cells = self.members(&[from]);
        let border = cells
            .iter()
            .map(|&cell| self.neighbours_in(cell as usize, to))
            .sum();
        let gain = self.merge_gain([from, to], border);
        // The deal has probability at most 1, so most merges fail without replaying it.
        let accepted = threshold < gain && threshold < gain + self.deal(anchors).log_probability;
        if accepted {
            self.transfer(&cells, from, to);
        }
        accepted
    }

    /// Deals at random if the anchors share a domain, and by the current labels otherwise.
    pub(super) fn deal(&mut self, anchors: [usize; 2]) -> Deal {
        let domains = anchors.map(|cell| self.label(cell));
        let mut order = self.members(&domains);
        order.retain(|&cell| !anchors.contains(&(cell as usize)));
        order.shuffle(&mut self.rng);
        let sharpness = SHARPNESS[self.rng.random_range(0..SHARPNESS.len())];

        let mut sides = vec![UNDEALT; self.labels.len()];
        (sides[anchors[0]], sides[anchors[1]]) = (0, 1);
        let mut deal = Deal {
            hands: anchors.map(|cell| Hand {
                cells: vec![cell as u32],
                mean: self.likelihood.profile(cell).to_vec(),
            }),
            border: usize::from(
                self.graph
                    .neighbours(anchors[0])
                    .contains(&(anchors[1] as u32)),
            ),
            log_probability: 0.0,
        };
        for cell in order.into_iter().map(|cell| cell as usize) {
            let mut near = [0; 3];
            for &other in self.graph.neighbours(cell) {
                near[usize::from(sides[other as usize])] += 1;
            }
            let profile = self.likelihood.profile(cell);
            let scores = [0, 1].map(|side| {
                let hand = &deal.hands[side];
                let evidence = hand.fit(profile) + self.prior.lambda * near[side] as f64;
                self.mfm.log_join(hand.cells.len()) + sharpness * evidence
            });
            let odds = (-(scores[0] - scores[1]).abs()).exp();
            let log_total = scores[0].max(scores[1]) + odds.ln_1p();
            let side = usize::from(if domains[0] == domains[1] {
                self.rng.random::<f64>() < (scores[1] - log_total).exp()
            } else {
                self.label(cell) == domains[1]
            });
            deal.log_probability += scores[side] - log_total;
            deal.border += near[1 - side];
            deal.hands[side].take(cell as u32, profile);
            sides[cell] = side as u8;
        }
        deal
    }
}
