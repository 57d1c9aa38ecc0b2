//! Picks the few numbers of domains that the data support.

use rayon::prelude::*;

use crate::search::{Ensemble, Hierarchy};

const MOST: usize = 5;
/// Levels lie at least this factor apart.
const SPACING: f64 = 1.25;
/// Below this mean ARI, the searches dispute more of a partition than they share.
const LEAST_STABILITY: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub count: usize,
    /// The mean ARI of the cut with the searches at that number.
    pub stability: f64,
}

/// The `fitted` number, and the cuts that independent searches find too. Those come first after
/// which one more domain explains much less than the last did.
pub fn supported_levels(tree: &Hierarchy, searches: &Ensemble, fitted: usize) -> Vec<Level> {
    let (leaves, finest) = (searches.restrict(&tree.leaves), tree.losses.len() + 1);
    let level = |count: usize| Level {
        count,
        stability: searches.support(&tree.cut(&leaves, count), count),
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
    let mut others: Vec<Level> = (2..most + 1).into_par_iter().map(level).collect();
    others.retain(|level| level.stability >= LEAST_STABILITY);
    others.sort_by(|a, b| merit(b).total_cmp(&merit(a)));

    let mut levels = vec![level(fitted)];
    for other in others {
        let apart = |kept: &Level| {
            (other.count as f64 / kept.count as f64).ln().abs() >= SPACING.ln() - 1e-9
        };
        if levels.len() < MOST && levels.iter().all(apart) {
            levels.push(other);
        }
    }
    levels.sort_by_key(|level| level.count);
    levels
}
