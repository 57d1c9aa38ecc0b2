//! Finds distinct regions that are a tiny part of the domain that holds them.
//!
//! Among single cells, 2-means drifts off a group that the tail of the rest outnumbers. So the niche
//! view outlines such a region, and the own view judges it.

use rayon::prelude::*;

use super::bisect::{Plane, bisect, sample, stand_apart};
use crate::Calibration;
use crate::profile::{Row, View, mean_of};

/// The cells of a domain, and the one that is likeliest to lie in a region of its own.
pub struct Suspect {
    pub cells: Vec<u32>,
    pub seed: usize,
}

/// The cells of each region. One that the search shared out among several domains is joined again.
pub fn small_regions(
    [own, niche]: [&View; 2],
    suspects: &[Suspect],
    calibration: &Calibration,
) -> Vec<Vec<u32>> {
    let pieces = suspects
        .par_iter()
        .filter_map(|suspect| outline([own, niche], suspect, calibration));
    let mut regions: Vec<Vec<u32>> = Vec::new();
    for piece in pieces.collect::<Vec<_>>() {
        let alike = |region: &&mut Vec<u32>| {
            let pair = [region.to_vec(), piece.clone()];
            !stand_apart(&pair, separation(&own.rows, &pair), calibration)
        };
        match regions.iter_mut().find(alike) {
            Some(region) => region.extend(piece),
            None => regions.push(piece),
        }
    }
    regions
}

fn outline(
    [own, niche]: [&View; 2],
    Suspect { cells, seed }: &Suspect,
    calibration: &Calibration,
) -> Option<Vec<u32>> {
    let few: Vec<u32> = sample(cells).collect();
    let mean = mean_of(&niche.rows, few.iter().copied());
    let trial = bisect(&niche.rows, &few, [mean, niche.rows[*seed]])
        .filter(|trial| separation(&own.rows, &trial.cells) >= calibration.thin_separation)?;
    let halves = bisect(&niche.rows, cells, trial.means)?.cells;
    let distinct = stand_apart(&halves, separation(&own.rows, &halves), calibration);
    halves.into_iter().min_by_key(Vec::len).filter(|_| distinct)
}

/// The distance between the means of two groups, in standard deviations along the line that joins them.
fn separation(rows: &[Row], groups: &[Vec<u32>; 2]) -> f64 {
    let means = [0, 1].map(|side| mean_of(rows, groups[side].iter().copied()));
    let plane = Plane::between(&means);
    let centres = means.map(|mean| plane.height(&mean));
    let squares = groups.iter().zip(centres).flat_map(|(cells, centre)| {
        let heights = cells.iter().map(|&cell| plane.height(&rows[cell as usize]));
        heights.map(move |height| f64::from(height - centre).powi(2))
    });
    let variance = squares.sum::<f64>() / (groups[0].len() + groups[1].len()) as f64;
    f64::from(centres[1] - centres[0]) / variance.sqrt()
}
