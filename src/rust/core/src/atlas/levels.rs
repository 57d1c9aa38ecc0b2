//! Picks the few numbers of domains that the data support.

use std::array::from_fn;

use rayon::prelude::*;

use crate::profile::{Row, mean_of};
use crate::search::{Ensemble, Hierarchy, Problem};
use crate::simd::dot;

const MOST: usize = 5;
/// Levels lie at least this factor apart.
const SPACING: f64 = 1.25;
/// Below this stability, the searches dispute more of a cut than they share.
const LEAST_STABILITY: f64 = 0.5;
/// The most cells of a part on which its cut is tested.
const TESTED: usize = 3000;
/// Without positions, halves lie this many standard deviations apart. A cut of one bell gives 2.7.
const LEAST_GAP: f32 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub count: usize,
    /// The mean ARI of the cut with the searches at that number, within the next coarser level.
    pub stability: f64,
}

/// The `fitted` number, and the cuts that independent searches find too, unless they cut noise.
/// Those come first after which one more domain explains much less than the last did.
pub fn supported_levels(
    problem: &Problem,
    tree: &Hierarchy,
    searches: &Ensemble,
    fitted: usize,
) -> Vec<Level> {
    let (leaves, finest) = (searches.restrict(&tree.leaves), tree.losses.len() + 1);
    let level = |count: usize, coarser: usize| Level {
        count,
        stability: searches.support(
            &tree.cut(&leaves, count),
            count,
            &tree.cut(&leaves, coarser),
        ),
    };
    // What is lost by going from `count` domains to one fewer.
    let loss = |count: usize| tree.losses[finest - count].max(f64::MIN_POSITIVE);
    let merit =
        |level: &Level| level.stability * (loss(level.count) / loss(level.count + 1)).sqrt();
    let most = if fitted > 1 {
        (finest - 1).min(searches.finest())
    } else {
        0
    };
    let candidate = |count| match count > fitted {
        true => (!cuts_noise(problem, tree, count)).then(|| level(count, fitted)),
        false => Some(level(count, 1)),
    };
    let mut others: Vec<Level> = (2..most + 1)
        .into_par_iter()
        .filter_map(candidate)
        .collect();
    others.sort_by(|a, b| merit(b).total_cmp(&merit(a)));

    let mut levels = vec![level(fitted, 1)];
    for other in others {
        let apart = |kept: &Level| {
            (other.count as f64 / kept.count as f64).ln().abs() >= SPACING.ln() - 1e-9
        };
        if levels.len() < MOST && levels.iter().all(apart) {
            let at = levels.partition_point(|kept| kept.count < other.count);
            let added = level(
                other.count,
                at.checked_sub(1).map_or(1, |at| levels[at].count),
            );
            // The next finer level now adds less, and must still hold.
            let next = levels.get(at).map(|next| level(next.count, other.count));
            let holds = |level: &Level| level.count == fitted || level.stability >= LEAST_STABILITY;
            if holds(&added) && next.iter().all(holds) {
                levels.splice(at..at + next.iter().len(), [added].into_iter().chain(next));
            }
        }
    }
    levels
}

/// Whether chance explains the cut that leads to `count` parts. Searches agree on a cut of noise
/// too, once it is smoothed, so this asks whether neighbours' own profiles agree along it.
fn cuts_noise(problem: &Problem, tree: &Hierarchy, count: usize) -> bool {
    let halves = tree.merges[tree.merges.len() + 1 - count];
    let parts = tree.cut(&from_fn::<u8, 256, _>(|leaf| leaf as u8), count);
    let half = |cell: u32| {
        halves
            .iter()
            .position(|&part| part == parts[usize::from(tree.leaves[cell as usize])])
    };
    let spread = (0..tree.leaves.len() as u32).step_by(tree.leaves.len().div_ceil(100 * TESTED));
    let cells: Vec<u32> = spread.filter(|&cell| half(cell).is_some()).collect();
    let cells = cells
        .iter()
        .copied()
        .step_by(cells.len().div_ceil(TESTED).max(1));
    let rows = &problem.own.rows;
    let means =
        [0, 1].map(|side| mean_of(rows, cells.clone().filter(|&cell| half(cell) == Some(side))));
    let axis: Row = from_fn(|k| means[1][k] - means[0][k]);
    let height = |cell: u32| dot(&axis, &rows[cell as usize]);
    if problem.niche.is_none() {
        let centres = means.map(|mean| dot(&axis, &mean));
        let squares = cells
            .clone()
            .filter_map(|cell| Some((height(cell) - centres[half(cell)?]).powi(2)));
        let deviation = (squares.sum::<f32>() / cells.count().max(1) as f32).sqrt();
        return centres[1] - centres[0] <= LEAST_GAP * deviation;
    }
    let (centre, mut sum, mut squares) = (dot(&axis, &mean_of(rows, cells.clone())), 0.0, 0.0);
    for cell in cells {
        let later = problem.graph().neighbours(cell as usize).iter();
        for &other in later.filter(|&&other| other > cell && half(other).is_some()) {
            let product = f64::from((height(cell) - centre) * (height(other) - centre));
            (sum, squares) = (sum + product, squares + product * product);
        }
    }
    // In noise, the best of p directions reaches up to about the root of p standard errors.
    sum <= (3.0 + problem.settings.candidates.sqrt()) * squares.sqrt()
}
