//! Turns the user's marks into prior odds for every cell.
//!
//! The *labels* are the user's, and then the domains that none of those claims. A label may cover
//! several kinds of tissue, each of which is a group of its own in a chain.

mod regression;

use ndarray::{Array2, Axis, s};
use rayon::prelude::*;

use crate::error::require;
use crate::labels::{FEWEST_CELLS, MAX_DOMAINS, label_range, sizes};
use crate::model::Learner;
use crate::posterior::{Draws, Ties, largest};
use crate::section::Niches;
use crate::{Calibration, Control, Result};

/// The mark of a cell that has none.
pub const UNMARKED: u8 = u8::MAX;

/// The widths of smoothing at which cells are compared with the marked ones. The chains' run from -1
/// to 1, but a label may be finer or broader than any domain.
const SCALES: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

/// For each cell with data and each label, about the share of the cells like it that have that label.
///
/// `draws` and `domains` are those of the unguided fit. Marks count from 0, without gaps.
pub fn label_shares(
    learner: &Learner,
    draws: &Draws,
    domains: &[u8],
    marks: &[u8],
    control: &Control,
) -> Result<Array2<f32>> {
    let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
    let (domains, own) = (section.restrict(domains), section.restrict(marks));
    let (marked, labels): (Vec<usize>, Vec<u8>) = own
        .into_iter()
        .enumerate()
        .filter(|x| x.1 != UNMARKED)
        .unzip();
    let held = sizes(labels.iter().copied());
    require(
        !labels.is_empty()
            && marks
                .iter()
                .all(|&x| x == UNMARKED || held[usize::from(x)] > 0),
        "a label in 'known' marks only cells without data; mark others too",
    )?;
    let (count, free) = (
        label_range(&labels),
        unclaimed(&domains, &marked, &labels, calibration),
    );
    require(
        count + free.len() + label_range(&domains) <= MAX_DOMAINS,
        "the labels and the domains are too many together; lower 'resolution'",
    )?;

    // The marks in a cell's groups count as much as those near it at one scale.
    let cells = Vec::from_iter(marked.iter().map(|&cell| section.cells[cell]));
    let grouped = Ties::new(&draws.among(&cells, control)?, &labels).shares(draws, control)?;
    let mut shares = Array2::zeros((domains.len(), count + free.len()));
    for (mut row, &cell) in shares.outer_iter_mut().zip(&section.cells) {
        row.slice_mut(s![..count])
            .assign(&grouped.row(draws.history()[cell as usize] as usize));
    }
    let mut niches = Niches::new(section);
    for place in SCALES {
        learner.widen(&mut niches, place)?;
        let sums = shares.slice_mut(s![.., ..count]);
        regression::add_shares(
            &niches,
            &domains,
            (&marked, &labels),
            sums,
            calibration,
            control,
        )?;
    }
    let rows = shares.axis_iter_mut(Axis(0)).into_par_iter().zip(&domains);
    rows.for_each(|(mut row, domain)| match free.binary_search(domain) {
        Ok(index) => row
            .indexed_iter_mut()
            .for_each(|(label, x)| *x = f32::from(label == count + index)),
        Err(_) => row /= (SCALES.len() + 1) as f32,
    });
    Ok(shares)
}

/// The `domains` that no label claims. A label claims those that hold a fair part of its marks, or
/// hold them about as densely as its others do. Marks that slip over a border do neither.
fn unclaimed(domains: &[u8], marked: &[usize], marks: &[u8], calibration: &Calibration) -> Vec<u8> {
    let mut table = Array2::<f64>::zeros((label_range(marks), label_range(domains)));
    (marks.iter().zip(marked))
        .for_each(|(&mark, &cell)| table[[mark.into(), domains[cell].into()]] += 1.0);
    let sizes = sizes(domains.iter().copied());
    let mut free = Vec::from_iter((0..=u8::MAX).filter(|&x| sizes[usize::from(x)] > 0));
    for held in table.outer_iter() {
        let density = |domain: usize| held[domain] / sizes[domain].max(1) as f64;
        let usual = (0..held.len()).map(|x| held[x] * density(x)).sum::<f64>() / held.sum();
        free.retain(|&domain| {
            let domain = usize::from(domain);
            (held[domain] / held.sum()).max(density(domain) / usual) < calibration.mark_claim
        });
    }
    free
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
