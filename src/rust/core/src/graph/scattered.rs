//! Neighbours of segmented cells: the nearest ones, within the same piece of tissue.

use rayon::prelude::*;

use super::components::components;
use super::rows::{CHUNK, Rows};
use super::search::{Search, nth_squared};
use super::sites::{Sites, TIE};
use crate::memory::repeated;
use crate::{Control, Result};

/// Steps to this many nearest sites connect a piece of tissue at any density, and fall short of
/// a gap about four cells wide.
pub(super) const CONTACTS: usize = 6;

/// A site does not accept a link more than this many times longer than any of its own. That keeps
/// stray cells from bridging a gap.
const STRETCH: f64 = 2.0;

/// Each site's nearest others, with the ones in contact first.
struct Nearest {
    count: usize,
    sites: Vec<u32>,
    scales: Vec<Scale>,
}

#[derive(Clone, Copy, Default)]
struct Scale {
    contacts: usize,
    /// The squared length of the longest link that the site accepts.
    longest: f64,
}

/// Links two sites of one piece when either is among the `count` nearest to the other.
pub(super) fn link<const D: usize>(
    sites: &Sites<D>,
    count: usize,
    control: &Control,
) -> Result<Rows> {
    let n = sites.len();
    if n == 1 {
        return Ok(Rows::filled([0], |_, _| {}));
    }
    let mut nearest = Nearest::find(sites, count.max(CONTACTS), control)?;
    let piece = pieces(sites, &nearest);
    if count < CONTACTS {
        nearest = Nearest {
            scales: nearest.scales,
            ..Nearest::find(sites, count, control)?
        };
    }
    control.check()?;
    let keeps = |i: usize, j: u32| piece[i] == piece[j as usize] && nearest.accepts(sites, i, j);

    // Only one-way links can be too long, so the two ends of a mutual link always agree.
    let verdicts: Vec<_> = (0..n)
        .into_par_iter()
        .step_by(CHUNK)
        .map(|first| {
            let (mut returned, mut dropped) = (Vec::new(), Vec::new());
            for i in first..n.min(first + CHUNK) {
                for &j in nearest.row(i) {
                    if !keeps(i, j) {
                        dropped.push((i as u32, j));
                    } else if !holds(nearest.row(j as usize), i as u32) {
                        returned.push((j, i as u32));
                    }
                }
            }
            (returned, dropped)
        })
        .collect();
    control.check()?;
    let returned = Rows::from_pairs(n, verdicts.iter().flat_map(|v| &v.0).copied());
    let dropped = Rows::from_pairs(n, verdicts.iter().flat_map(|v| &v.1).copied());
    let degrees = (0..n).map(|i| nearest.count + returned.row(i).len() - dropped.row(i).len());
    Ok(Rows::filled(degrees, |i, row| {
        let dropped = dropped.row(i);
        let kept = nearest.row(i).iter().filter(|j| !dropped.contains(j));
        for (slot, &j) in row.iter_mut().zip(kept.chain(returned.row(i))) {
            *slot = j;
        }
    }))
}

impl Nearest {
    fn find<const D: usize>(sites: &Sites<D>, count: usize, control: &Control) -> Result<Self> {
        let count = count.min(sites.len() - 1);
        let mut found = vec![0; sites.len() * count];
        let mut scales = repeated(Scale::default(), sites.len());
        let blocks = found
            .par_chunks_mut(CHUNK * count)
            .zip(scales.par_chunks_mut(CHUNK))
            .with_max_len(8);
        blocks.enumerate().try_for_each(|(block, (rows, scales))| {
            let mut search = Search::new(sites);
            for (i, (row, scale)) in (block * CHUNK..).zip(rows.chunks_mut(count).zip(scales)) {
                let (hits, reach) = search.nearest(&sites.points[i], count + 1);
                let contact = nth_squared(hits, CONTACTS.min(count)) * TIE * TIE;
                let (mut front, mut back) = (0, count);
                for hit in hits.iter().filter(|hit| hit.site as usize != i) {
                    if hit.squared <= contact {
                        row[front] = hit.site;
                        front += 1;
                    } else {
                        back -= 1;
                        row[back] = hit.site;
                    }
                }
                *scale = Scale {
                    contacts: front,
                    longest: reach * (STRETCH * TIE).powi(2),
                };
            }
            control.check()
        })?;
        Ok(Self {
            count,
            sites: found,
            scales,
        })
    }

    fn row(&self, i: usize) -> &[u32] {
        &self.sites[i * self.count..][..self.count]
    }

    fn accepts<const D: usize>(&self, sites: &Sites<D>, from: usize, to: u32) -> bool {
        let squared: f64 = sites.step(from, to).iter().map(|d| d * d).sum();
        squared <= self.scales[to as usize].longest
    }
}

/// `contains` without an early exit, which vectorises.
fn holds(row: &[u32], site: u32) -> bool {
    row.iter().fold(false, |found, &j| found | (j == site))
}

/// Labels each site with its connected component under contacts.
fn pieces<const D: usize>(sites: &Sites<D>, nearest: &Nearest) -> Vec<u32> {
    components(sites.len(), |i| {
        let contacts = nearest.row(i)[..nearest.scales[i].contacts].iter();
        (contacts.copied()).filter(move |&j| nearest.accepts(sites, i, j))
    })
}
