//! A Metropolis-Hastings move that merges two domains and splits one, keeping their number.
//!
//! Where no domain may open, single cells cannot leave a state in which one region is cut in two
//! while two others share a domain. This move can.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Chain;
use crate::paper::likelihood::Regroup;
use crate::{Control, Result};

/// A pair of domains to merge.
struct Candidate {
    pair: [usize; 2],
    gain: f64,
    probability: f64,
}

impl<L: Regroup> Chain<'_, L> {
    /// Proposes one merge followed by one split, and returns whether they were accepted.
    pub fn merge_and_split(&mut self, control: &Control) -> Result<bool> {
        let candidates = self.candidates();
        let Ok(merge) = candidates.choose_weighted(&mut self.rng, |x| x.probability) else {
            return Ok(false);
        };
        let [from, to] = self.smaller_first(merge.pair);
        let parts = [from, to].map(|domain| self.members(&[domain]));
        let anchors = parts
            .each_ref()
            .map(|x| x[self.rng.random_range(0..x.len())] as usize);
        let log_ratio = merge.gain + self.deal(anchors).log_probability - merge.probability.ln()
            + anchor_odds(parts[0].len(), parts[1].len());
        let threshold = self.rng.random::<f64>().ln() - log_ratio;

        self.transfer(&parts[0], from, to);
        let accepted = control.check().is_ok() && self.try_second_half(threshold);
        if !accepted {
            self.transfer(&parts[0], self.label(anchors[0]), self.sizes.len());
        }
        control.check().map(|()| accepted)
    }

    /// Splits a random cell's domain, if that half of the log acceptance ratio beats `threshold`.
    fn try_second_half(&mut self, threshold: f64) -> bool {
        let first = self.rng.random_range(0..self.labels.len());
        let (from, to) = (self.label(first), self.sizes.len());
        let mut others = self.members(&[from]);
        others.retain(|&cell| cell as usize != first);
        let Some(&second) = others.choose(&mut self.rng) else {
            return false;
        };
        let (part, log_ratio) = self.propose_split([first, second as usize]);
        let log_ratio = log_ratio - anchor_odds(part.len(), self.sizes[from] - part.len());
        // The way back is chosen with probability at most 1, so most splits are never carried out.
        if log_ratio <= threshold {
            return false;
        }
        self.transfer(&part, from, to);
        let back = self.candidates().into_iter().find(|x| x.pair == [from, to]);
        let accepted = back.is_some_and(|back| threshold < log_ratio + back.probability.ln());
        if !accepted {
            self.transfer(&part, to, from);
        }
        accepted
    }

    /// The cheapest merge is favoured, with a heavy tail so that any split can be undone.
    fn candidates(&self) -> Vec<Candidate> {
        let gains = self.merge_gains();
        let best = gains.iter().fold(f64::MIN, |best, merge| best.max(merge.1));
        let weight = |gain: f64| 1.0 / (1.0 + best - gain);
        let total: f64 = gains.iter().map(|merge| weight(merge.1)).sum();
        let candidate = |(pair, gain)| Candidate {
            pair,
            gain,
            probability: weight(gain) / total,
        };
        gains.into_iter().map(candidate).collect()
    }
}

/// How much likelier two anchors are to be drawn from the union of two parts than one from each,
/// as a logarithm and up to a constant.
fn anchor_odds(first: usize, second: usize) -> f64 {
    (first as f64 * second as f64 / (first + second - 1) as f64).ln()
}
