//! Nested partitions, coarser and finer than the domains.

mod leaves;
mod levels;

pub use levels::Level;

use crate::labels::{MAX_DOMAINS, label_range, sizes};
use crate::model::Learner;
use crate::posterior::{Draws, Ties, join};
use crate::profile::{Row, squared_distance};
use crate::{Control, Result};
use leaves::Leaves;

/// There are this many more leaves than domains, or twice as many if that is more.
const EXTRA: usize = 20;

pub struct Hierarchy {
    /// Every cell's part of the finest partition.
    pub leaves: Vec<u8>,
    /// Pairs `[to, from]` that lead from the leaves to one part, by way of the domains.
    pub merges: Vec<[u8; 2]>,
    /// The variance of the niches that each merge loses.
    losses: Vec<f64>,
}

impl Hierarchy {
    /// `domains` has a label for every cell of the `draws`, without gaps. There are at `least` so
    /// many leaves, if so many cells have data.
    pub fn new(
        learner: &Learner,
        draws: &Draws,
        domains: &[u8],
        least: usize,
        control: &Control,
    ) -> Result<Self> {
        let (section, count) = (learner.section, label_range(domains));
        let wanted = (count + count.max(EXTRA)).min(MAX_DOMAINS).max(least);
        let Leaves {
            mut labels,
            homes,
            mut means,
            sample,
        } = Leaves::grow(learner, &section.restrict(domains), count, wanted, control)?;
        let cells = Vec::from_iter(sample.iter().map(|&cell| section.cells[cell]));
        let sampled = Vec::from_iter(sample.iter().map(|&cell| labels[cell]));
        let all = Vec::from_iter((0..=u8::MAX).take(homes.len()));
        let mut pairs = Ties::new(&draws.among(&cells, control)?, &sampled)
            .select(&all)
            .pairs();
        let [mut held, mut sampled] =
            [&labels, &sampled].map(|x| sizes(x.iter().copied()).map(|x| x as f64));

        // Ward's method, in which two parts differ only as far as the draws keep them apart.
        let (mut live, mut merges, mut losses) =
            (Vec::from_iter(0..homes.len()), Vec::new(), Vec::new());
        while live.len() > 1 {
            let loss = |a: usize, b: usize| {
                f64::from(squared_distance(&means[a], &means[b])) * held[a] * held[b]
                    / (held[a] + held[b]).max(1.0)
            };
            let cost = |&(a, b): &(usize, usize)| {
                let together = pairs[[a, b]] / (sampled[a] * sampled[b]).max(1.0);
                (homes[a] != homes[b], loss(a, b) * (1.0 + 1e-3 - together))
            };
            let choices = live.iter().flat_map(|&b| {
                live.iter()
                    .take_while(move |&&a| a < b)
                    .map(move |&a| (a, b))
            });
            let cheapest = choices
                .map(|x| (cost(&x), x))
                .reduce(|a, b| if b.0 < a.0 { b } else { a });
            let (to, from) = cheapest.expect("two parts are left").1;
            losses.push(loss(to, from));
            merges.push([to as u8, from as u8]);
            let share = (held[from] / (held[to] + held[from]).max(1.0)) as f32;
            let mean: Row =
                std::array::from_fn(|k| means[to][k] + share * (means[from][k] - means[to][k]));
            (means[to], held[to], sampled[to]) =
                (mean, held[to] + held[from], sampled[to] + sampled[from]);
            join(&mut pairs, to, from);
            live.retain(|&part| part != from);
        }

        // An empty cell follows its neighbour, unless that is of another domain.
        section.empty.copy(&mut labels);
        let leaf = |(place, &domain): (u32, &u8)| match labels[place as usize] {
            leaf if homes[usize::from(leaf)] == domain => leaf,
            _ => domain,
        };
        Ok(Self {
            leaves: section
                .places()
                .into_iter()
                .zip(domains)
                .map(leaf)
                .collect(),
            merges,
            losses,
        })
    }

    /// The part that each of some `leaves` is in when there are `count`.
    pub fn cut(&self, leaves: &[u8], count: usize) -> Vec<u8> {
        let mut parts: [u8; 256] = std::array::from_fn(|leaf| leaf as u8);
        for &[to, from] in &self.merges[..(self.merges.len() + 1).saturating_sub(count)] {
            parts = parts.map(|part| if part == from { to } else { part });
        }
        leaves
            .iter()
            .map(|&leaf| parts[usize::from(leaf)])
            .collect()
    }
}
