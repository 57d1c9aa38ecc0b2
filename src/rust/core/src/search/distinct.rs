//! Finds parts of a domain that are too small or too thin to count in the search, but stand out.
//!
//! Parts are proposed on both views, and judged on the cells' own profiles alone: averaging makes
//! any noise look like a region. A part must differ from the rest by far more than the variation
//! that is left. Of that, the noise of single cells counts less the better the part holds together.

use std::array::from_fn;
use std::collections::BTreeMap;

use ndarray::{aview1, aview2};
use rayon::prelude::*;

use super::Problem;
use super::bisect::{bisect, spread};
use super::whitened::Whitened;
use crate::labels::{FEWEST_CELLS, members};
use crate::profile::{EMPTY, Row, mean_of, squared_distance};
use crate::simd::{dot, vectorised};
use crate::{Control, Result};

/// Parts that are tried in each domain, on each view.
const TRIALS: usize = 3;
/// The most cells of a domain in which parts are sought, and of a part on which its cohesion is measured.
const SOUGHT: usize = 6000;
const LINKED: usize = 500;
const ITERATIONS: usize = 12;
/// A part that fills its sections has no border to hold it together, and may be a batch effect.
pub const LEAST_REST: f64 = 0.3;

/// The cells whose rows lie beyond a plane.
struct Side<'a> {
    rows: &'a [Row],
    normal: Row,
    level: f32,
}

/// A part, with its whitened own mean and its squared distance from the rest of its domain.
struct Part {
    cells: Vec<u32>,
    mean: Row,
    gap: f32,
}

/// Gives each distinct part a label of its own, or that of a domain that it is like.
/// `samples` holds the section of each cell.
pub fn add_distinct_parts(
    problem: &Problem,
    samples: &[u32],
    labels: &mut [u8],
    control: &Control,
) -> Result<()> {
    let Some(niche) = &problem.niche else {
        return Ok(());
    };
    let ridge = problem.settings.calibration.ridge;
    let own = Whitened::new(
        &problem.own.rows,
        &problem.own.moments(labels).whitening(ridge)?,
    );
    // In the metric of single cells, niches vary most where there is a pattern left.
    let niche = Whitened {
        rows: &niche.rows,
        map: own.map.clone(),
    };
    // On their own view, all types stand apart.
    let views = &[&own, &niche][usize::from(!problem.types.is_empty())..];
    let mut domains = members(labels);
    let mut waiting: Vec<usize> = (0..domains.len()).collect();
    // A part that joins another domain adds none, so the rounds need a cap of their own.
    for _ in 0..problem.settings.most {
        control.check()?;
        let search = |&domain: &usize| {
            let cells = &domains[domain];
            let found = vectorised(
                #[inline(always)]
                || find_part(problem, samples, views, &own, labels, cells),
            );
            Some((domain, found?))
        };
        let parts: Vec<(usize, Part)> = waiting.par_iter().filter_map(search).collect();
        waiting.clear();
        for (parent, part) in parts {
            let gap = |domain: usize| squared_distance(&own.mean(&domains[domain]), &part.mean);
            let others = (0..domains.len()).filter(|&x| x != parent && !domains[x].is_empty());
            let like = others
                .map(|x| (gap(x), x))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let home = like
                .filter(|x| 4.0 * x.0 < part.gap)
                .map_or(domains.len(), |x| x.1);
            if home == domains.len() {
                if home >= problem.settings.most {
                    continue;
                }
                domains.push(Vec::new());
                waiting.push(home);
            }
            part.cells
                .iter()
                .for_each(|&cell| labels[cell as usize] = home as u8);
            domains[parent].retain(|&cell| usize::from(labels[cell as usize]) == parent);
            domains[home].extend(part.cells);
            waiting.push(parent);
        }
        if waiting.is_empty() {
            break;
        }
    }
    Ok(())
}

/// The first part of the domain of these `cells` that is proposed on one of the `views` and stands out.
#[inline(always)]
fn find_part(
    problem: &Problem,
    samples: &[u32],
    views: &[&Whitened],
    own: &Whitened,
    labels: &[u8],
    cells: &[u32],
) -> Option<Part> {
    if cells.len() < 2 * FEWEST_CELLS {
        return None;
    }
    let few: Vec<u32> = spread(cells, SOUGHT).collect();
    let graph = problem.graph();
    let around = |cell: u32| {
        let others = graph.neighbours(cell as usize).iter().copied();
        others.filter(move |&other| labels[other as usize] == labels[cell as usize])
    };
    let usual = mean_of(own.rows, few.iter().copied());
    let surroundings = own.whiten(few.iter().map(|&cell| {
        around(cell).fold(EMPTY, |sum, x| {
            from_fn(|k| sum[k] + own.rows[x as usize][k] - usual[k])
        })
    }));
    let all: Vec<u32> = (0..few.len() as u32).collect();
    let profiles = own.of(&few);
    for view in views {
        let rows = view.of(&few);
        for means in proposals(&rows, &surroundings) {
            let Some(found) = bisect(&rows, &all, means) else {
                continue;
            };
            let small = usize::from(found.cells[1].len() <= found.cells[0].len());
            let places = [&found.cells[1 - small], &found.cells[small]];
            if places[1].len() < FEWEST_CELLS {
                continue;
            }
            let means = places.map(|places| mean_of(&profiles, places.iter().copied()));
            let (side, axis) = (
                view.side(&found.means[1 - small], &found.means[small]),
                own.side(&means[0], &means[1]),
            );
            let halves =
                places.map(|places| places.iter().map(|&x| few[x as usize]).collect::<Vec<_>>());
            if stands_out(
                problem,
                samples,
                [&halves[0], &halves[1]],
                cells.len(),
                &side,
                &axis,
                around,
            ) {
                return Some(Part {
                    cells: cells.iter().copied().filter(|&x| side.holds(x)).collect(),
                    mean: means[1],
                    gap: squared_distance(&means[0], &means[1]),
                });
            }
        }
    }
    None
}

/// Pairs of means from which to cut the `rows` in two.
#[inline(always)]
fn proposals(rows: &[Row], surroundings: &[Row]) -> Vec<[Row; 2]> {
    let centre = mean_of(rows, 0..rows.len() as u32);
    let offsets: Vec<Row> = rows
        .iter()
        .map(|row| from_fn(|k| row[k] - centre[k]))
        .collect();
    // A seed differs from the domain in the same way as its neighbours' own profiles do.
    let mut seeds: Vec<_> = (0..rows.len())
        .map(|x| (dot(&offsets[x], &surroundings[x]), x))
        .collect();
    let mut pairs = Vec::new();
    while let Some(&(_, seed)) = seeds
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| pairs.len() < TRIALS)
    {
        let away = &offsets[seed];
        let half = 0.5 * dot(away, away);
        seeds.retain(|x| dot(&offsets[x.1], away) < half);
        pairs.push([centre, rows[seed]]);
    }
    // No seed stands out in a domain that falls into even halves.
    let along = smoothest_direction(&offsets, surroundings);
    pairs.push([-1.0, 1.0].map(|sign| from_fn(|k| centre[k] + sign * along[k])));
    pairs
}

/// The direction in which cells' offsets agree most with their `surroundings`, by power iteration.
fn smoothest_direction(offsets: &[Row], surroundings: &[Row]) -> Row {
    let shared = aview2(offsets).t().dot(&aview2(surroundings));
    let mut direction = shared.diag().to_owned();
    for _ in 0..ITERATIONS {
        direction = shared.dot(&direction);
        direction /= direction.dot(&direction).sqrt().max(f32::MIN_POSITIVE);
    }
    from_fn(|k| direction[k])
}

/// Whether the second of the `halves`, which is the `side`, stands out along the own view's `axis`.
/// The halves are a sample of so many `cells`.
#[inline(always)]
fn stands_out<I: Iterator<Item = u32>>(
    problem: &Problem,
    samples: &[u32],
    halves: [&[u32]; 2],
    cells: usize,
    side: &Side,
    axis: &Side,
    around: impl Fn(u32) -> I,
) -> bool {
    let (calibration, sizes) = (
        &problem.settings.calibration,
        halves.map(|x| x.len() as f64),
    );
    let height = |cell: u32| f64::from(axis.height(cell));
    let centres =
        [0, 1].map(|half| halves[half].iter().map(|&x| height(x)).sum::<f64>() / sizes[half]);
    let squares = [0, 1].map(|half| {
        let deviations = halves[half].iter().map(|&x| height(x) - centres[half]);
        deviations.map(|x| x * x).sum::<f64>()
    });
    let ends = spread(halves[1], LINKED).flat_map(&around);
    let (ends, held) = ends.fold((0.0, 0.0), |(ends, held), x| {
        (ends + 1.0, held + f64::from(side.holds(x)))
    });
    let chance = share_within_samples(halves, samples);
    let cohesion = (held / f64::max(ends, 1.0) - chance) / (1.0 - chance).max(LEAST_REST);

    let variance = (squares[0] + squares[1]) / (sizes[0] + sizes[1]);
    let sampled = (sizes[0] + sizes[1]) / cells as f64;
    let error =
        (sampled * (variance.max(squares[1] / sizes[1]) / sizes[1] + variance / sizes[0])).sqrt();
    let gap = centres[1] - centres[0];
    let noise = (calibration.distinct_gap * (1.0 - cohesion)).powi(2);
    let slope = (calibration.distinct_step * cohesion).powi(2);
    let passes = |shared: f64| gap * gap > noise * variance + slope * shared;
    if gap < calibration.distinct_significance * error
        || cohesion < calibration.distinct_cohesion
        || !passes(0.0)
    {
        return false;
    }
    // What neighbours in one half still have in common, less what chance gives. Most parts fail
    // clearly, which a few cells show.
    [(LINKED / 2, 4.0), (SOUGHT, 1.0)]
        .into_iter()
        .all(|(most, errors)| {
            let (mut products, mut pairs) = (0.0, 0.0);
            for (half, cells) in halves.iter().enumerate() {
                let share = (most * cells.len()).div_ceil(halves[0].len() + halves[1].len());
                for cell in spread(cells, share) {
                    let own = height(cell) - centres[half];
                    for other in around(cell).filter(|&x| usize::from(side.holds(x)) == half) {
                        products += own * (height(other) - centres[half]);
                        pairs += 1.0;
                    }
                }
            }
            // Each pair may have been met twice.
            let pairs = f64::max(pairs, 1.0);
            passes((products / pairs - errors * variance * (2.0 / pairs).sqrt()).max(0.0))
        })
}

/// The chance that a cell of the second half meets another, among the cells of its own section.
fn share_within_samples(halves: [&[u32]; 2], samples: &[u32]) -> f64 {
    let mut held = BTreeMap::<u32, [f64; 2]>::new();
    for (half, cells) in halves.iter().enumerate() {
        for &cell in *cells {
            held.entry(samples[cell as usize]).or_default()[half] += 1.0;
        }
    }
    let meetings = held
        .values()
        .map(|[rest, part]| part * part / (rest + part));
    meetings.sum::<f64>() / halves[1].len() as f64
}

impl<'a> Whitened<'a> {
    fn mean(&self, cells: &[u32]) -> Row {
        self.whiten([mean_of(self.rows, spread(cells, SOUGHT))].into_iter())[0]
    }

    /// The cells that are nearer to `to` than to `from`, both whitened.
    fn side(&self, from: &Row, to: &Row) -> Side<'a> {
        let normal = self.map.dot(&(&aview1(to) - &aview1(from)));
        Side {
            rows: self.rows,
            normal: from_fn(|k| normal[k]),
            level: 0.5 * (dot(to, to) - dot(from, from)),
        }
    }
}

impl Side<'_> {
    #[inline(always)]
    fn height(&self, cell: u32) -> f32 {
        dot(&self.normal, &self.rows[cell as usize]) - self.level
    }

    #[inline(always)]
    fn holds(&self, cell: u32) -> bool {
        self.height(cell) > 0.0
    }
}
