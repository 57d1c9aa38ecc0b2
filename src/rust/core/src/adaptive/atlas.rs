//! What a fit keeps of its domains, to label new sections and to cut the domains anew.

use ndarray::{Array1, Array2, Axis, aview1, s};

use super::bisect::{mean_of, members};
use super::chain::{NICHE_POWER, OWN_POWER, RIDGE};
use super::hierarchy::Hierarchy;
use super::niche::{Averaging, EMPTY};
use super::transfer::Classifier;
use super::view::{Row, View, WIDTH, squared_distance};
use crate::error::require;
use crate::graph::Graph;
use crate::{Control, Result};

/// About this many cells stand for all, with at least so many from each domain that has them.
const SAMPLED: usize = 16_000;
const FROM_EACH: usize = 100;

/// `labels` are the domains, without gaps. Unless `spatial`, the positions play no part.
pub fn atlas(
    own: &[Row],
    graph: &Graph,
    labels: &[u8],
    spatial: bool,
    control: &Control,
) -> Result<(Classifier, Hierarchy)> {
    require(
        own.len() == graph.len() && labels.len() == graph.len(),
        "every cell needs a profile and a domain",
    )?;
    let averaging = match spatial {
        true => Averaging::suiting(own, graph),
        false => Averaging::NONE,
    };
    let around = averaging.apply(own, graph, control)?;
    let (domains, step) = (members(labels), labels.len().div_ceil(SAMPLED));
    let sample = domains.iter().flat_map(|cells| {
        let step = step.min(cells.len() / FROM_EACH).max(1);
        cells.iter().step_by(step).copied()
    });
    let sample: Vec<u32> = sample.collect();

    let classify = || {
        let mut slopes = Array2::zeros((domains.len(), 2 * WIDTH));
        let mut intercepts = Array1::zeros(domains.len());
        let terms = match spatial {
            true => vec![(own, OWN_POWER), (&around[..], NICHE_POWER)],
            false => vec![(own, 1.0)],
        };
        // Empty cells would pull the means to the centre, but a domain may have no others.
        let mut informative = vec![false; domains.len()];
        let label = |cell: u32| usize::from(labels[cell as usize]);
        let filled = |cell: u32| own[cell as usize] != EMPTY;
        (sample.iter()).for_each(|&cell| informative[label(cell)] |= filled(cell));
        let mut cells = sample.clone();
        cells.retain(|&cell| filled(cell) || !informative[label(cell)]);
        for (index, (rows, power)) in terms.into_iter().enumerate() {
            let (slope, intercept) = discriminants(rows, labels, &cells)?;
            let columns = s![.., index * WIDTH..index * WIDTH + slope.ncols()];
            slopes.slice_mut(columns).scaled_add(power, &slope);
            intercepts.scaled_add(power, &intercept);
        }
        // Without neighbours to go by, the commoner domain is the better guess.
        if !spatial {
            intercepts += &Array1::from_iter(domains.iter().map(|x| (x.len() as f64).ln()));
        }
        Ok(Classifier {
            averaging,
            slopes,
            intercepts,
        })
    };
    let (classifier, hierarchy): (Result<_>, _) = rayon::join(classify, || {
        Hierarchy::new(&around, labels, &sample, control)
    });
    Ok((classifier?, hierarchy?))
}

/// Each domain's Gaussian log-likelihood under a shared covariance, as a linear function of a row.
fn discriminants(rows: &[Row], labels: &[u8], cells: &[u32]) -> Result<(Array2<f64>, Array1<f64>)> {
    let (rows, labels): (Vec<Row>, Vec<u8>) = (cells.iter())
        .map(|&cell| (rows[cell as usize], labels[cell as usize]))
        .unzip();
    // A view is centred and scaled, which the result must undo.
    let centre = mean_of(&rows, 0..rows.len() as u32);
    let squares = rows.iter().map(|x| f64::from(squared_distance(x, &centre)));
    let scale = (squares.sum::<f64>() / rows.len() as f64).sqrt();
    let moments = View::new(rows).moments(&labels);
    let map = moments.whitening(RIDGE)?;
    let means = moments.means.dot(&map);
    let slopes = means.dot(&map.t()) * if scale > 0.0 { scale.recip() } else { 0.0 };
    let centre = aview1(&centre[..slopes.ncols()]).mapv(f64::from);
    let intercepts = -0.5 * means.pow2().sum_axis(Axis(1)) - slopes.dot(&centre);
    Ok((slopes, intercepts))
}
