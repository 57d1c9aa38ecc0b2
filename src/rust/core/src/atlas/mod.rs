//! What a fit keeps of its domains, to label new sections and to cut the domains anew.
//!
//! [`Atlas::new`] writes the current format, and may change with the model. Each format is read by
//! a module of its own, which uses none of the fitting code and never changes its answers.

mod classifier;
pub mod format1;
mod hierarchy;
mod leaves;
mod levels;
pub mod novelty;

pub use classifier::Classifier;
pub use hierarchy::Hierarchy;
pub use levels::Level;

use crate::adaptive::Problem;
use crate::error::require;
use crate::labels::label_range;
use crate::profile::Averaging;
use crate::search::Ensemble;
use crate::{Control, Result};

pub struct Atlas {
    pub averaging: Averaging,
    pub classifier: Classifier,
    /// Each cell's part of the finest partition, and the [`Hierarchy::merges`].
    pub leaves: Vec<u8>,
    pub merges: Vec<[u8; 2]>,
    pub levels: Vec<Level>,
}

impl Atlas {
    /// `domains` has a label for every cell, without gaps.
    pub fn new(
        problem: &Problem,
        searches: &Ensemble,
        domains: &[u8],
        control: &Control,
    ) -> Result<Self> {
        let (labels, count) = (observed_labels(problem, domains)?, label_range(domains));
        let tree = Hierarchy::new(problem, &labels, count, 0, control)?;
        let levels = levels::supported_levels(&tree, searches, count);
        let (leaves, merges) = tree.with_empty_cells(problem, domains);
        Ok(Self {
            averaging: problem.averaging,
            classifier: Classifier::new(&problem.terms(), &labels, count)?,
            levels,
            leaves,
            merges,
        })
    }
}

/// Starts for so many `chains` with `count` domains. Two thirds are the cut of the `domains`
/// that an atlas would give, and the rest come from the searches, to show what is in doubt.
pub fn starts_from_cut(
    problem: &Problem,
    searches: &Ensemble,
    domains: &[u8],
    count: usize,
    chains: usize,
    control: &Control,
) -> Result<Vec<Vec<u8>>> {
    let labels = observed_labels(problem, domains)?;
    require(
        count <= labels.len(),
        "'k' is above the number of cells that are not empty; choose a smaller one",
    )?;
    let tree = Hierarchy::new(problem, &labels, label_range(domains), count, control)?;
    let parts = tree.cut(count);
    let cut: Vec<u8> = tree
        .leaves
        .iter()
        .map(|&leaf| parts[usize::from(leaf)])
        .collect();
    let mut others = searches.starts_with(chains / 3, count, problem.searched(), control)?;
    let mut starts = vec![cut; chains - others.len()];
    starts.append(&mut others);
    Ok(starts)
}

fn observed_labels(problem: &Problem, domains: &[u8]) -> Result<Vec<u8>> {
    let labels = problem
        .observed
        .cells()
        .iter()
        .map(|&cell| domains.get(cell).copied());
    labels
        .collect::<Option<_>>()
        .ok_or_else(|| crate::Error::Input("every cell needs a domain".to_owned()))
}
