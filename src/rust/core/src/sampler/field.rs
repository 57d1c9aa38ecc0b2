//! The parallel Gibbs sweep of a Potts field whose other scores are fixed.
//!
//! It equals a serial sweep in the order of the graph's schedule. Each cell keeps a bound on its
//! odds of leaving its domain, and is not scored unless its random number falls within that.

use std::array::from_fn;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::{Cells, Scores};
use crate::graph::Graph;
use crate::profile::{Row, WIDTH};
use crate::random::uniform_at;
use crate::simd::{LANE, Lane};
use crate::{Control, Result};

/// Cells that are scored together, so that their reads from memory overlap.
const GROUP: usize = 32;

/// A cell's *lead* is at most this many times its log odds of staying. At 0 nothing is known.
const STEPS: f64 = 16.0;

/// For each lead, the highest probability of leaving.
static LEAVING: LazyLock<[f32; 256]> = LazyLock::new(|| {
    from_fn(|lead| match lead {
        0 => 1.0,
        _ => (1.0 + (lead as f64 / STEPS).exp()).recip() as f32,
    })
});

/// Any window on this counts one neighbour in one lane, or in none.
const ONE_HOT: [u8; 512] = {
    let mut table = [0; 512];
    table[256] = 1;
    table
};

/// The labels of a graph's cells, with a reward of `lambda` for each edge within a domain.
pub struct Field<'a> {
    graph: &'a Graph,
    lambda: f32,
    labels: Vec<AtomicU8>,
    leads: Vec<AtomicU8>,
    /// The most that one neighbour's move takes from a lead.
    jolt: u8,
    /// What [`Self::loosen`] has yet to take from the leads.
    owed: f64,
}

impl<'a> Field<'a> {
    pub fn new(graph: &'a Graph, lambda: f64, labels: &[u8]) -> Self {
        Self {
            graph,
            lambda: lambda as f32,
            labels: labels.iter().map(|&label| label.into()).collect(),
            leads: labels.iter().map(|_| 0.into()).collect(),
            jolt: (2.0 * lambda * STEPS).ceil() as u8,
            owed: 0.0,
        }
    }

    pub fn labels(&mut self) -> Vec<u8> {
        self.labels
            .iter_mut()
            .map(|label| *label.get_mut())
            .collect()
    }

    /// Allows for the scores having changed by so much since the last sweep.
    pub fn loosen(&mut self, change: f64) {
        self.owed += change * STEPS;
        let steps = self.owed as u8;
        self.owed = self.owed.fract();
        for lead in self.leads.iter_mut().map(AtomicU8::get_mut) {
            *lead = lead.saturating_sub(steps);
        }
    }

    /// Updates every cell once, with the random numbers of `key`. Returns the gain in edges
    /// within domains.
    pub fn sweep(&self, data: Cells, scores: &Scores, key: u64, control: &Control) -> Result<i64> {
        let run = |cells: &Vec<u32>| {
            control.check()?;
            Ok(Arch::new().dispatch(Task {
                field: self,
                data,
                scores,
                key,
                cells,
            }))
        };
        let phases = self.graph.schedule().phases.iter();
        phases
            .map(|tasks| tasks.par_iter().map(run).sum::<Result<i64>>())
            .sum()
    }

    /// Touches what the updates of `cells` will read, so that the waits for memory overlap.
    #[inline(always)]
    fn fetch(&self, views: &[&[Row]], cells: &[usize]) {
        let mut touched = 0;
        for &cell in cells {
            if let [first, .., last] = self.graph.neighbours(cell) {
                touched ^= first ^ last;
            }
            for rows in views {
                touched ^= rows[cell][0].to_bits() ^ rows[cell][WIDTH - 1].to_bits();
            }
        }
        std::hint::black_box(touched);
    }

    /// Draws the label of a `cell` whose scores without the field are `lanes`.
    #[inline(always)]
    fn update<S: Simd>(&self, simd: S, cell: usize, lanes: &mut [Lane], uniform: f32) -> i64 {
        let (own, mut top) = (self.label(cell), f32::NEG_INFINITY);
        for (bank, lane) in lanes.iter_mut().enumerate() {
            for around in self.graph.neighbours(cell).chunks(u8::MAX.into()) {
                // Counters side by side in one register need no branch.
                let mut counts = [0u8; LANE];
                for &other in around {
                    let one = one_hot(self.label(other as usize), bank);
                    for (count, one) in counts.iter_mut().zip(one) {
                        *count = count.wrapping_add(*one);
                    }
                }
                lane.add_scaled(simd, self.lambda, &widen(&counts));
            }
            top = top.max(lane.max(simd));
        }
        let (mut others, mut stay) = (0.0, 0.0);
        for (bank, lane) in lanes.iter_mut().enumerate() {
            lane.exp_below(simd, top);
            stay = if bank == own / LANE {
                lane.0[own % LANE]
            } else {
                stay
            };
            lane.add_scaled(simd, -stay, &widen(one_hot(own, bank)));
            others += lane.sum(simd);
        }
        let mut left = uniform * (others + stay);
        if left >= others {
            self.leads[cell].store(lead(stay / others), Relaxed);
            return 0;
        }
        let chosen = lanes.iter().flat_map(|lane| &lane.0).position(|weight| {
            left -= weight;
            left < 0.0
        });
        self.relocate(cell, own, chosen.unwrap_or(own))
    }

    fn relocate(&self, cell: usize, from: usize, to: usize) -> i64 {
        self.labels[cell].store(to as u8, Relaxed);
        self.leads[cell].store(0, Relaxed);
        let gain = |&other: &u32| {
            let label = self.label(other as usize);
            // A neighbour in the new domain only becomes surer of it.
            if label != to {
                let lower = |lead: u8| (lead > 0).then(|| lead.saturating_sub(self.jolt));
                let _ = self.leads[other as usize].fetch_update(Relaxed, Relaxed, lower);
            }
            i64::from(label == to) - i64::from(label == from)
        };
        self.graph.neighbours(cell).iter().map(gain).sum()
    }

    #[inline(always)]
    fn label(&self, cell: usize) -> usize {
        self.labels[cell].load(Relaxed).into()
    }
}

struct Task<'a> {
    field: &'a Field<'a>,
    data: Cells<'a>,
    scores: &'a Scores,
    key: u64,
    cells: &'a [u32],
}

impl WithSimd for Task<'_> {
    type Output = i64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> i64 {
        let Self {
            field,
            data,
            scores,
            key,
            cells,
        } = self;
        let (banks, leaving) = (scores.banks(), &*LEAVING);
        let (mut lanes, mut gain) = (vec![Lane::default(); (GROUP + 4) * banks], 0);
        let may_leave = |cell: usize, uniform: f32| {
            uniform < leaving[usize::from(field.leads[cell].load(Relaxed))]
        };
        for cells in cells.chunks(GROUP) {
            let (mut group, mut count, mut uniforms) = ([0; GROUP + 4], 0, [0.0; GROUP]);
            for (uniform, &cell) in uniforms.iter_mut().zip(cells) {
                *uniform = uniform_at(key, cell.into());
                group[count] = cell as usize;
                count += usize::from(may_leave(cell as usize, *uniform));
            }
            if count == 0 {
                continue;
            }
            field.fetch(data.views, &group[..count]);
            for first in (0..count).step_by(4) {
                scores.write(
                    simd,
                    data,
                    from_fn(|i| group[first + i]),
                    &mut lanes[first * banks..],
                );
            }
            let mut next = 0;
            for (cell, uniform) in cells.iter().map(|&cell| cell as usize).zip(uniforms) {
                if may_leave(cell, uniform) {
                    // A neighbour's move may have put a cell in doubt since the group was made.
                    let scored = next < count && group[next] == cell;
                    let slot = if scored { next } else { GROUP };
                    next += usize::from(scored);
                    if !scored {
                        scores.write(simd, data, [cell; 4], &mut lanes[GROUP * banks..]);
                    }
                    let lanes = &mut lanes[slot * banks..][..banks];
                    gain += field.update(simd, cell, lanes, uniform);
                }
            }
        }
        gain
    }
}

/// The bits of a float are a straight line between its powers of two, just below its logarithm.
#[inline(always)]
fn lead(odds: f32) -> u8 {
    const SCALE: f32 = (STEPS * std::f64::consts::LN_2 / (1 << 23) as f64) as f32;
    (odds.to_bits().saturating_sub(1f32.to_bits()) as f32 * SCALE) as u8
}

#[inline(always)]
fn one_hot(label: usize, bank: usize) -> &'static [u8; LANE] {
    let window = &ONE_HOT[256 + bank % LANE * LANE - label..];
    window.first_chunk().expect("the table has room")
}

#[inline(always)]
fn widen(counts: &[u8; LANE]) -> Lane {
    let mut lane = Lane::default();
    for (wide, &count) in lane.0.iter_mut().zip(counts) {
        *wide = count.into();
    }
    lane
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_is_just_below_the_log_odds() {
        for odds in (-300..1500).map(|step| (f64::from(step) / 100.0).exp()) {
            let (found, exact) = (f64::from(lead(odds as f32)), (STEPS * odds.ln()).max(0.0));
            assert!(found <= exact + 1e-4 && found > exact - 2.0);
        }
        assert_eq!(lead(f32::INFINITY), u8::MAX);
    }
}
