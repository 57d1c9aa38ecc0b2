//! Recovers domains that are too thin or too small to show in the niche view.
//!
//! A domain is cut in two if single cells tell the halves apart, and each half holds together in
//! space. Cell types that mingle fail the second test, and gradients the first.

use std::array::from_fn;

use rayon::prelude::*;

use super::bisect::{Halves, bisect, sample};
use super::{Settings, crowding};
use crate::graph::Graph;
use crate::labels::{label_range, members};
use crate::profile::{Row, View, WIDTH, mean_of};
use crate::simd::{dot, vectorised};
use crate::{Control, Result};

pub fn recover_thin_domains(
    own: &View,
    graph: &Graph,
    labels: &mut [u8],
    settings: &Settings,
    control: &Control,
) -> Result<()> {
    let mut count = label_range(labels);
    let mut waiting: Vec<Vec<u32>> = members(labels);
    while !waiting.is_empty() && count < settings.most {
        control.check()?;
        let cuts = waiting
            .par_iter()
            .filter_map(|cells| cut(own, graph, labels, cells, settings));
        waiting = cuts
            .collect::<Vec<_>>()
            .into_iter()
            .take(settings.most - count)
            .flatten()
            .collect();
        for parted in waiting.iter().skip(1).step_by(2) {
            parted
                .iter()
                .for_each(|&cell| labels[cell as usize] = count as u8);
            count += 1;
        }
    }
    Ok(())
}

/// The halves of the domain of these `cells`, if it has two regions.
fn cut(
    own: &View,
    graph: &Graph,
    labels: &[u8],
    cells: &[u32],
    settings: &Settings,
) -> Option<[Vec<u32>; 2]> {
    let (calibration, few) = (&settings.calibration, sample(cells).collect::<Vec<u32>>());
    let mean = mean_of(&own.rows, few.iter().copied());
    let seeds = seeds(
        &own.rows,
        graph,
        labels,
        &few,
        &mean,
        calibration.thin_seeds,
    );
    let trials = seeds
        .into_iter()
        .filter_map(|seed| bisect(&own.rows, &few, [mean, seed]));
    let promising = trials.filter(|trial| trial.separation >= calibration.thin_separation);
    let mut cuts = promising.filter_map(|trial| bisect(&own.rows, cells, trial.means));
    Some(
        cuts.find(|halves| are_distinct_regions(halves, graph, settings))?
            .cells,
    )
}

/// The profiles of `cells` that differ most from their domain's `mean` in the same way as their
/// neighbours there do, and not as each other.
fn seeds(
    rows: &[Row],
    graph: &Graph,
    labels: &[u8],
    cells: &[u32],
    mean: &Row,
    count: usize,
) -> Vec<Row> {
    let mut ranked = Vec::with_capacity(cells.len());
    vectorised(
        #[inline(always)]
        || {
            for cell in cells.iter().map(|&cell| cell as usize) {
                let (mut sum, mut around) = ([0.0; WIDTH], 0.0);
                for other in graph.neighbours(cell).iter().map(|&other| other as usize) {
                    let inside = f32::from(labels[other] == labels[cell]);
                    for k in 0..WIDTH {
                        sum[k] += inside * rows[other][k];
                    }
                    around += inside;
                }
                let own: Row = from_fn(|k| rows[cell][k] - mean[k]);
                ranked.push((dot(&own, &sum) - around * dot(&own, mean), own));
            }
        },
    );
    let mut seeds = Vec::new();
    while let Some(&(_, best)) = ranked
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| seeds.len() < count)
    {
        ranked.retain(|(_, other)| dot(other, &best) < 0.5 * dot(&best, &best));
        seeds.push(from_fn(|k| mean[k] + best[k]));
    }
    seeds
}

fn are_distinct_regions(halves: &Halves, graph: &Graph, settings: &Settings) -> bool {
    let calibration = &settings.calibration;
    let [small, large] = if halves.cells[0].len() < halves.cells[1].len() {
        [0, 1]
    } else {
        [1, 0]
    }
    .map(|side| &halves.cells[side]);
    let total = (small.len() + large.len()) as f64;
    let size = small.len() as f64;
    let needed = calibration.thin_separation + calibration.thin_chance / size.sqrt();
    if size < calibration.domain_cells || halves.separation < needed {
        return false;
    }
    let mut sides = vec![2; graph.len()];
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
    let (chance, inside) = (size / total, ends[0] + ends[1]);
    let cohesion = (ends[0] / inside - chance) / (1.0 - chance);
    // Cell types cluster too, but seldom stand as clearly apart as a region of its own.
    let doubt =
        (calibration.thin_clarity / halves.separation).clamp(1.0, crowding(graph.mean_degree()));
    cohesion > calibration.thin_cohesion * doubt
}
