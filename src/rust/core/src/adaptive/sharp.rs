//! Recovers domains that are too thin or too small to show in the niche view.
//!
//! A domain is cut in two if single cells tell the halves apart, and each half holds together in
//! space. Cell types that mingle fail the second test, and gradients the first.

use std::array::from_fn;

use super::Settings;
use super::bisect::{Halves, bisect, mean_of, members};
use super::view::{Row, View, squared_distance};
use crate::graph::Graph;
use crate::simd::dot;
use crate::{Control, Result};

/// Starting points tried in each domain.
const SEEDS: usize = 3;
/// Cells among which they are sought.
const SAMPLED: usize = 20_000;
const LEAST_CELLS: f64 = 8.0;
/// In standard deviations. The halves of one Gaussian are 2.7 apart, and of an even gradient 3.5.
const SEPARATION: f64 = 4.0;
/// Chance widens that by about this much over the square root of the smaller half's size.
const CHANCE: f64 = 6.0;
/// The least excess over chance in the share of a half's edges that stay within it. A line one
/// spot wide on a square lattice has 0.25.
const COHESION: f64 = 0.2;
/// A half joins an existing domain whose squared distance is below this share of its twin's.
const LIKENESS: f32 = 0.1;

pub fn separate(
    own: &View,
    graph: &Graph,
    labels: &mut [u8],
    settings: &Settings,
    control: &Control,
) -> Result<()> {
    let most = settings.domains.most();
    let mut domains = members(labels);
    let mut means: Vec<Row> = domains
        .iter()
        .map(|cells| mean_of(&own.rows, cells.iter().copied()))
        .collect();
    let mut waiting: Vec<usize> = (0..domains.len()).collect();
    let mut sides = vec![OUTSIDE; labels.len()];
    // Handing a half to another domain adds none, so the number of cuts needs a bound of its own.
    for _ in 0..4 * most {
        control.check()?;
        let Some(domain) = waiting.pop().filter(|_| domains.len() < most) else {
            break;
        };
        let seeds = seeds(&own.rows, graph, &domains[domain], &means[domain]);
        let cuts = seeds
            .into_iter()
            .filter_map(|seed| bisect(&own.rows, &domains[domain], [means[domain], seed]));
        let Some(halves) = cuts
            .into_iter()
            .find(|halves| is_sharp(halves, graph, settings.resolution, &mut sides))
        else {
            continue;
        };
        let width = squared_distance(&halves.means[0], &halves.means[1]);
        let mut vacant = Some(domain);
        domains[domain].clear();
        for (cells, mean) in halves.cells.into_iter().zip(halves.means) {
            // A half may only have strayed from a domain that exists already.
            let others =
                (0..domains.len()).filter(|&other| other != domain && !domains[other].is_empty());
            let nearest = others
                .map(|other| (squared_distance(&mean, &means[other]), other))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let home = nearest
                .filter(|&(distance, _)| distance < LIKENESS * width)
                .map(|x| x.1)
                .or_else(|| vacant.take());
            let home = home.unwrap_or_else(|| {
                domains.push(Vec::new());
                means.push(mean);
                domains.len() - 1
            });
            cells
                .iter()
                .for_each(|&cell| labels[cell as usize] = home as u8);
            domains[home].extend(cells);
            means[home] = mean_of(&own.rows, domains[home].iter().copied());
            if !waiting.contains(&home) {
                waiting.push(home);
            }
        }
    }
    Ok(())
}

/// Profiles of cells that differ from their domain in the same way as a neighbour or two do, and
/// not as each other.
fn seeds(rows: &[Row], graph: &Graph, cells: &[u32], mean: &Row) -> Vec<Row> {
    let offset = |cell: u32| -> Row { from_fn(|k| rows[cell as usize][k] - mean[k]) };
    let mut inside = vec![false; rows.len()];
    cells.iter().for_each(|&cell| inside[cell as usize] = true);
    let step = cells.len().div_ceil(SAMPLED).max(1);
    let mut ranked: Vec<(f32, Row)> = cells
        .iter()
        .step_by(step)
        .map(|&cell| {
            let own = offset(cell);
            let around = graph
                .neighbours(cell as usize)
                .iter()
                .copied()
                .filter(|&x| inside[x as usize]);
            let sum = around.fold([0.0; super::WIDTH], |sum: Row, other| {
                let x = offset(other);
                from_fn(|k| sum[k] + x[k])
            });
            (dot(&own, &sum), own)
        })
        .collect();
    let mut seeds = Vec::new();
    while let Some(&(_, best)) = ranked
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| seeds.len() < SEEDS)
    {
        ranked.retain(|(_, other)| dot(other, &best) < 0.5 * dot(&best, &best));
        seeds.push(from_fn(|k| mean[k] + best[k]));
    }
    seeds
}

const OUTSIDE: u8 = 2;

/// `sides` is scratch space, and is all [`OUTSIDE`] before and after.
fn is_sharp(halves: &Halves, graph: &Graph, resolution: f64, sides: &mut [u8]) -> bool {
    let [small, large] = if halves.cells[0].len() < halves.cells[1].len() {
        [0, 1]
    } else {
        [1, 0]
    }
    .map(|side| &halves.cells[side]);
    let total = (small.len() + large.len()) as f64;
    let size = small.len() as f64;
    if size < LEAST_CELLS
        || halves.separation < (SEPARATION + CHANCE / size.sqrt()) / resolution.min(1.0)
    {
        return false;
    }
    for (side, cells) in [small, large].into_iter().enumerate() {
        cells
            .iter()
            .for_each(|&cell| sides[cell as usize] = side as u8);
    }
    let mut ends = [0.0; 3];
    for &other in small
        .iter()
        .flat_map(|&cell| graph.neighbours(cell as usize))
    {
        ends[usize::from(sides[other as usize])] += 1.0;
    }
    small
        .iter()
        .chain(large)
        .for_each(|&cell| sides[cell as usize] = OUTSIDE);
    let (chance, inside) = (size / total, ends[0] + ends[1]);
    let cohesion = (ends[0] / inside - chance) / (1.0 - chance);
    cohesion > COHESION
}
