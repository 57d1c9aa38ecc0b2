//! Cuts the domains into the finest parts that a fit keeps.

use rand::RngExt;
use rayon::prelude::*;

use super::{Problem, divide};
use crate::graph::Graph;
use crate::labels::{label_range, members, restore_dwindled};
use crate::profile::{CHUNK, Row, mean_of, squared_distance};
use crate::random::stream;
use crate::sampler::{Classes, Lagged, Term};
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
    let (view, domains) = (problem.searched(), members(labels));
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

    let means: Vec<Row> = held
        .iter()
        .map(|cells| mean_of(&sampled.rows, cells.iter().copied()))
        .collect();
    let own = members(&homes);
    let nearest = |(row, &domain): (&Row, &u8)| {
        let leaves = own[usize::from(domain)].iter();
        let best =
            leaves.min_by_key(|&&leaf| squared_distance(row, &means[leaf as usize]).to_bits());
        best.map_or(domain, |&leaf| leaf as u8)
    };
    let mut leaves: Vec<u8> = view
        .rows
        .par_iter()
        .zip(labels)
        .with_min_len(CHUNK)
        .map(nearest)
        .collect();
    // Each leaf keeps a cell, even among identical ones.
    for (leaf, &first) in held
        .iter()
        .enumerate()
        .filter_map(|x| Some((x.0, x.1.first()?)))
    {
        leaves[sample[first as usize]] = leaf as u8;
    }
    let mut leaves = draw_borders(problem, leaves, &homes, control)?;
    for leaf in leaves
        .iter_mut()
        .filter(|leaf| usize::from(**leaf) >= present)
    {
        *leaf += absent as u8;
    }
    homes.splice(
        present..present,
        (present..count).map(|domain| domain as u8),
    );
    Ok((leaves, homes))
}

/// Settles the `leaves` within their `homes` as the search would, then places their borders as a
/// fit does.
fn draw_borders(
    problem: &Problem,
    mut leaves: Vec<u8>,
    homes: &[u8],
    control: &Control,
) -> Result<Vec<u8>> {
    let both: Vec<Term> = problem
        .terms()
        .into_iter()
        .map(|term| Term {
            power: COLD * term.power,
            ..term
        })
        .collect();
    let searched = [Term {
        view: problem.searched(),
        power: 1.0,
        ..both[0]
    }];
    let codes: Vec<u16> = leaves
        .iter()
        .map(|&leaf| homes[usize::from(leaf)].into())
        .collect();
    let mut rng = stream(0, 0);
    for (terms, factor) in [(&searched[..], 0.5), (&both[..], COLD)] {
        let mut stage = problem.stage(terms, SWEEPS, true);
        stage.lambda *= factor;
        stage.classes = Classes::Homes {
            codes: &codes,
            homes,
        };
        let mut chain = Lagged::new(stage, leaves.clone())?;
        for _ in 0..SWEEPS {
            chain.sweep(rng.random(), control)?;
        }
        let mut drawn = chain.labels();
        restore_dwindled(&leaves, &mut drawn);
        leaves = drawn;
    }
    Ok(leaves)
}
