//! Cuts the domains into the finest parts that a fit keeps.

use rayon::prelude::*;

use super::{Problem, divide};
use crate::graph::Graph;
use crate::labels::{label_range, members, restore_dwindled};
use crate::profile::{CHUNK, Row, View, mean_of, squared_distance};
use crate::random::stream;
use crate::sampler::{Stage, StageRunner, Term};
use crate::{Control, Result};

/// About this many cells stand for all, with at least so many from each domain that has them.
const SAMPLED: usize = 16_000;
const FROM_EACH: usize = 300;
const SWEEPS: usize = 2;
/// A chain this much colder gives nearly the likeliest labels.
const COLD: f64 = 4.0;

/// Each cell's leaf, of up to `most`, and the domain of each leaf. A domain's number is that of
/// one of its leaves, and `count` is the number of domains.
pub fn grow_leaves(
    problem: &Problem,
    labels: &[u8],
    count: usize,
    most: usize,
    control: &Control,
) -> Result<(Vec<u8>, Vec<u8>)> {
    let (view, domains) = (problem.searched().view, members(labels));
    let step = labels.len().div_ceil(SAMPLED);
    let thin = |cells: &Vec<u32>| {
        let step = step.min(cells.len() / FROM_EACH).max(1);
        cells
            .iter()
            .step_by(step)
            .map(|&cell| cell as usize)
            .collect::<Vec<_>>()
    };
    let sample: Vec<usize> = domains.iter().flat_map(thin).collect();
    let (sampled, mut parts) = (
        view.among(&sample),
        sample.iter().map(|&cell| labels[cell]).collect::<Vec<u8>>(),
    );
    // The rows hold what matters of the neighbours.
    let unlinked = Graph::from_edges(sample.len(), &[]);
    let (present, absent) = (label_range(labels), count - label_range(labels));
    let mut homes: Vec<u8> = (0..=u8::MAX).take(present).collect();
    for parent in divide(&sampled, &unlinked, &mut parts, most - absent, control)? {
        homes.push(homes[usize::from(parent)]);
    }
    let mut held = members(&parts);
    held.resize(homes.len(), Vec::new());

    let refined = domains.par_iter().enumerate().map(|(domain, cells)| {
        let own: Vec<usize> = (0..homes.len())
            .filter(|&leaf| usize::from(homes[leaf]) == domain)
            .collect();
        let means: Vec<Row> = own
            .iter()
            .map(|&leaf| mean_of(&sampled.rows, held[leaf].iter().copied()))
            .collect();
        let cells: Vec<usize> = cells.iter().map(|&cell| cell as usize).collect();
        let nearest = |&cell: &usize| {
            (0..own.len())
                .min_by_key(|&x| squared_distance(&view.rows[cell], &means[x]).to_bits())
                .unwrap_or(0) as u8
        };
        let mut parts: Vec<u8> = cells.par_iter().with_min_len(CHUNK).map(nearest).collect();
        // Each leaf keeps a cell, even among identical ones.
        for (part, &leaf) in own.iter().enumerate() {
            if let Some(&first) = held[leaf].first() {
                parts[cells.partition_point(|&cell| cell < sample[first as usize])] = part as u8;
            }
        }
        let parts = if own.len() > 1 {
            draw_borders(problem, &cells, parts, control)?
        } else {
            parts
        };
        let number = |leaf: usize| (if leaf < present { leaf } else { leaf + absent }) as u8;
        Ok(parts
            .into_iter()
            .map(|part| number(own[usize::from(part)]))
            .collect::<Vec<u8>>())
    });
    let mut leaves = labels.to_vec();
    for (cells, parts) in domains.iter().zip(refined.collect::<Result<Vec<_>>>()?) {
        cells
            .iter()
            .zip(parts)
            .for_each(|(&cell, leaf)| leaves[cell as usize] = leaf);
    }
    homes.splice(
        present..present,
        (present..count).map(|domain| domain as u8),
    );
    Ok((leaves, homes))
}

/// Settles the `parts` of one domain as the search would, then places their borders as a fit does.
fn draw_borders(
    problem: &Problem,
    cells: &[usize],
    mut parts: Vec<u8>,
    control: &Control,
) -> Result<Vec<u8>> {
    let (graph, terms) = (problem.graph().among(cells), problem.terms());
    let views: Vec<View> = terms.iter().map(|term| term.view.among(cells)).collect();
    let both: Vec<Term> = terms
        .iter()
        .zip(&views)
        .map(|(term, view)| Term {
            view,
            power: COLD * term.power,
            ..*term
        })
        .collect();
    let searched = [Term {
        view: &views[views.len() - 1],
        ..problem.searched()
    }];
    let stage = |terms, factor: f64| {
        let usual = problem.stage(terms, SWEEPS, true);
        Stage {
            graph: &graph,
            exact: false,
            lambda: factor * usual.lambda,
            ..usual
        }
    };
    let mut runner = StageRunner::new(control, stream(0, 0), 0);
    for stage in [stage(&searched, 0.5), stage(&both, COLD)] {
        let mut drawn = runner.settle(stage, parts.clone())?;
        restore_dwindled(&parts, &mut drawn);
        parts = drawn;
    }
    Ok(parts)
}
