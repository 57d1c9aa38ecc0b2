//! Turns the user's marks into prior odds for every cell.
//!
//! The *labels* are the user's, and then the domains that none of those claims. A label may cover
//! several kinds of tissue, each of which is a group of its own in a chain.

mod claims;
mod regression;

use ndarray::{Array2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;

use crate::error::require;
use crate::labels::{FEWEST_CELLS, MAX_DOMAINS, label_range, sizes};
use crate::model::Learner;
use crate::posterior::{Draws, Ties, largest};
use crate::section::Niches;
use crate::{Control, Result};
use claims::{Marked, Tissue};

/// The mark of a cell that has none.
pub const UNMARKED: u8 = u8::MAX;

/// The widths of smoothing at which cells are compared with the marked ones. The chains' run from -1
/// to 1, but a label may be finer or broader than any domain.
const SCALES: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

pub struct Shares {
    /// For each cell with data and each label, about the share of the cells like it that have it.
    pub values: Array2<f32>,
    /// Whether each of the user's labels has no tissue of its own, and so stays where it was drawn.
    pub placeless: Vec<bool>,
}

/// `draws` and `domains` are those of the unguided fit. Marks count from 0, without gaps.
pub fn label_shares(
    learner: &Learner,
    draws: &Draws,
    domains: &[u8],
    marks: &[u8],
    control: &Control,
) -> Result<Shares> {
    let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
    let (domains, own) = (section.restrict(domains), section.restrict(marks));
    let among = |wanted: &dyn Fn(u8) -> bool| {
        let marked = own.iter().copied().enumerate();
        let (cells, labels) = marked.filter(|x| x.1 != UNMARKED && wanted(x.1)).unzip();
        Marked { cells, labels }
    };
    let marked = among(&|_| true);
    let (held, count) = (
        sizes(marked.labels.iter().copied()),
        label_range(&marked.labels),
    );
    require(
        count > 0
            && marks
                .iter()
                .all(|&x| x == UNMARKED || held[usize::from(x)] > 0),
        "a label in 'known' marks only cells without data; mark others too",
    )?;

    let central = learner.central_niches()?;
    let tissue = Tissue::new(&central, &domains, &section.samples, calibration)?;
    let placeless = tissue.placeless(&marked);
    let marked = among(&|label| !placeless[usize::from(label)]);
    let claims = tissue.claims(&marked, count);
    // An unclaimed domain is all of one label: that which it is like, or one of its own.
    let (mut wholly, mut columns) = (tissue.kindred(&marked, &claims), count);
    for (label, claims) in wholly.iter_mut().zip(claims.columns()) {
        if label.is_none() && !claims.iter().any(|&x| x) {
            (*label, columns) = (Some(columns as u8), columns + 1);
        }
    }
    require(
        columns + wholly.len() <= MAX_DOMAINS,
        "the labels and the domains are too many together; lower 'resolution'",
    )?;
    drop(tissue);
    drop(central);

    let mut values = Array2::zeros((domains.len(), columns));
    if !marked.cells.is_empty() {
        let sums = values.slice_mut(s![.., ..label_range(&marked.labels)]);
        add_estimates(learner, draws, &domains, &marked, sums, control)?;
    }
    let rows = values.axis_iter_mut(Axis(0)).into_par_iter().zip(&domains);
    rows.for_each(|(mut row, &domain)| match wholly[usize::from(domain)] {
        Some(own) => row
            .indexed_iter_mut()
            .for_each(|(label, x)| *x = f32::from(label == own.into())),
        None => row /= (SCALES.len() + 1) as f32,
    });
    Ok(Shares { values, placeless })
}

/// Adds to `sums` the shares among the marks in each cell's groups, and those near it at each scale.
fn add_estimates(
    learner: &Learner,
    draws: &Draws,
    domains: &[u8],
    marked: &Marked,
    mut sums: ArrayViewMut2<f32>,
    control: &Control,
) -> Result<()> {
    let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
    let cells = Vec::from_iter(marked.cells.iter().map(|&cell| section.cells[cell]));
    let grouped =
        Ties::new(&draws.among(&cells, control)?, &marked.labels).shares(draws, control)?;
    for (mut row, &cell) in sums.outer_iter_mut().zip(&section.cells) {
        row += &grouped.row(draws.history()[cell as usize] as usize);
    }
    let mut niches = Niches::new(section);
    for place in SCALES {
        learner.widen(&mut niches, place)?;
        let marked = (&marked.cells[..], &marked.labels[..]);
        regression::add_shares(
            &niches,
            domains,
            marked,
            sums.view_mut(),
            calibration,
            control,
        )?;
    }
    Ok(())
}

/// Divides each of the `labels` into kinds of tissue: one for each of a draw's `groups` that it has
/// most of, and one for the rest. Returns the kind of each cell, and the label of each kind.
pub fn kinds(labels: &[u8], groups: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut table = Array2::zeros((label_range(labels), label_range(groups)));
    labels
        .iter()
        .zip(groups)
        .for_each(|(&a, &b)| table[[a.into(), b.into()]] += 1.0);
    let mut names = Vec::from_iter((0..=u8::MAX).take(table.nrows()));
    let mut kinds = Array2::from_shape_fn(table.dim(), |(label, _)| label as u8);
    for (group, held) in table.columns().into_iter().enumerate() {
        let label = largest(held).unwrap_or(0);
        let is_main = largest(table.row(label)) == Some(group);
        if !is_main && held[label] >= FEWEST_CELLS as f32 && names.len() < MAX_DOMAINS {
            kinds[[label, group]] = names.len() as u8;
            names.push(label as u8);
        }
    }
    let kind = |(&label, &group): (&u8, &u8)| kinds[[label.into(), group.into()]];
    (labels.iter().zip(groups).map(kind).collect(), names)
}
