//! One search: starts with too many domains, and merges them step by step down to one.

use super::criterion::Criterion;
use super::seeds::seeded;
use crate::labels::close_gaps;
use crate::profile::{Totals, View};
use crate::random::Stream;
use crate::sampler::{Cells, Scores};
use crate::{Control, Result};

/// A step merges one domain in this many, so that borders can adjust in between.
const STRIDE: usize = 8;
/// Times that every cell goes to its nearest domain, at each step. More gain nothing.
const ROUNDS: usize = 2;

pub struct Partition {
    pub labels: Vec<u8>,
    pub count: usize,
    /// The two parts of the criterion.
    pub volume: f64,
    pub price: f64,
}

/// The partition at each step, from about `start` domains.
pub fn descend(
    view: &View,
    criterion: &Criterion,
    start: usize,
    rng: &mut Stream,
    control: &Control,
) -> Result<Vec<Partition>> {
    let mut labels = seeded(&view.rows, start, rng, control)?;
    let (mut totals, rows) = (Totals::new(&view.rows, &labels), [&view.rows[..]]);
    let mut path: Vec<Partition> = Vec::new();
    let mut moments = view.moments_of(&totals);
    // Seeds say little of the covariance, so the first rounds take it to be round.
    let mut maps = vec![moments.whitening(1.0)?];
    loop {
        control.check()?;
        maps.push(criterion.metric(&moments)?.0);
        for map in maps.drain(..) {
            for _ in 0..ROUNDS {
                let scores = Scores::new(&[moments.discriminants(map.view())]);
                let nearest = scores.best(Cells::new(&rows));
                totals.follow(&view.rows, &labels, &nearest);
                (labels, moments) = (nearest, view.moments_of(&totals));
            }
        }
        let count = close_gaps(&mut labels).len();
        totals.close_gaps();
        moments = view.moments_of(&totals);
        path.push(Partition {
            labels: labels.clone(),
            count,
            volume: criterion.metric(&moments)?.1,
            price: criterion.price(&moments),
        });
        if count == 1 {
            return Ok(path);
        }
        for _ in 0..(count / STRIDE).max(1) {
            let pair = criterion.cheapest_merge(&moments, |_| true)?;
            let [to, from] = pair.expect("two domains are left");
            moments.merge(to, from);
            totals.merge(to, from);
            for label in &mut labels {
                *label = if *label == from as u8 {
                    to as u8
                } else {
                    *label
                };
            }
        }
    }
}
