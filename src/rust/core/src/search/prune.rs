//! Removes domains that the cells' own profiles do not bear out.
//!
//! A strip along a border is of that kind: its niches are a blend of both sides, but each of its
//! cells is like one side or the other.

use rayon::prelude::*;

use super::Problem;
use crate::labels::{FEWEST_CELLS, members};
use crate::sampler::{Cells, Scores};
use crate::{Control, Result};

/// The most cells on which a domain is judged.
const SAMPLED: usize = 1000;

/// Dissolves each domain that has only a few cells, or whose cells are explained about as well by
/// the domains around them.
pub fn prune(problem: &Problem, labels: &mut [u8], control: &Control) -> Result<()> {
    let (own, calibration) = (&problem.own, &problem.settings.calibration);
    let rows = [&own.rows[..]];
    loop {
        control.check()?;
        let moments = own.moments(labels);
        let (live, map) = (moments.occupied(), moments.whitening(calibration.ridge)?);
        if live.len() < 2 {
            return Ok(());
        }
        let (scores, apart) = (
            Scores::new(&[moments.discriminants(map.view())]),
            moments.separations(map.view()),
        );
        // What a mean of its own gains a domain by chance.
        let chance = 0.5 * (moments.within.dot(&map) * &map).sum();
        let likest = |domain: usize| {
            let others = live.iter().copied().filter(|&other| other != domain);
            others.min_by(|&a, &b| apart[[domain, a]].total_cmp(&apart[[domain, b]]))
        };
        // A cell may go to the domain `instead`, or be a draw from the other domains that it touches.
        // Returns what it loses by the draw, or else by going, and where it fits best.
        let leave = |cell: u32, instead: usize| {
            let (all, own) = (
                scores.of(Cells::new(&rows), cell as usize),
                labels[cell as usize],
            );
            let around = problem.graph().neighbours(cell as usize).iter();
            let others = around.map(|&x| usize::from(labels[x as usize]));
            let others = others.filter(|&x| x != usize::from(own) && problem.niche.is_some());
            let (mut sum, mut count, mut best) = (0.0, 0.0, instead);
            for other in others {
                sum += f64::from(all[other] - all[usize::from(own)])
                    .min(500.0)
                    .exp();
                count += 1.0;
                best = if all[other] > all[best] { other } else { best };
            }
            let loss = match count > 0.0 {
                true => -(sum / count).ln(),
                false => f64::from(all[usize::from(own)] - all[instead]),
            };
            (loss, best as u8)
        };
        let domains = members(labels);
        let worth = |&domain: &usize| {
            let (cells, instead) = (&domains[domain], likest(domain).unwrap_or(domain));
            if cells.len() < FEWEST_CELLS {
                return (f64::NEG_INFINITY, domain);
            }
            let step = cells.len().div_ceil(SAMPLED);
            let losses = cells
                .iter()
                .step_by(step)
                .map(|&cell| leave(cell, instead).0);
            let size = (moments.sizes[domain].recip() + moments.sizes[instead].recip()).recip();
            let merged = 0.5 * size * apart[[domain, instead]];
            (merged.min(losses.sum::<f64>() * step as f64), domain)
        };
        let worths = live.par_iter().map(worth).collect::<Vec<_>>().into_iter();
        let least = worths.min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, domain)) = least.filter(|x| x.0 < calibration.domain_significance * chance)
        else {
            return Ok(());
        };
        let instead = likest(domain).unwrap_or(domain);
        let homes = domains[domain]
            .par_iter()
            .map(|&cell| leave(cell, instead).1);
        let homes: Vec<u8> = homes.collect();
        (domains[domain].iter().zip(homes)).for_each(|(&cell, home)| labels[cell as usize] = home);
    }
}
