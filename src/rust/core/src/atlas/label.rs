//! Labels a new section, by draws from the random field with a fit's domains held fixed.

use rand::RngExt;
use rayon::prelude::*;

use super::Classifier;
use crate::error::require;
use crate::graph::Graph;
use crate::profile::{Averaging, CHUNK, EMPTY, Row};
use crate::random::stream;
use crate::sampler::{Cells, Field, Observed};
use crate::{Control, Result};

const CHAINS: u64 = 4;
const BURN_IN: usize = 6;
const DRAWS: usize = 8;

/// Each cell's likeliest domain, and the probability that it lies outside that domain's group.
/// `groups` has a number for each domain, which those that the user has merged share.
pub fn label(
    (classifier, averaging): (&Classifier, &Averaging),
    groups: &[u8],
    own: &[Row],
    graph: &Graph,
    lambda: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<(u8, f64)>> {
    let (scores, count) = (classifier.scores()?, groups.len());
    require(count == classifier.intercepts.len(), super::DAMAGED)?;
    let filled: Vec<bool> = own.iter().map(|row| *row != EMPTY).collect();
    let observed = Observed::new(graph, &filled)?;
    let rows: Vec<Row> = observed.cells().iter().map(|&cell| own[cell]).collect();
    require(
        rows.as_flattened().iter().all(|x| x.abs() < 1e15),
        "the new values are far beyond those of the fit; give both on one scale",
    )?;
    let (graph, lambda) = (observed.graph(), lambda.min(1e30));
    let niche = averaging.apply(&rows, graph, control)?;
    let views = [&rows[..], &niche[..]];
    let views = Cells::new(&views);
    let start = scores.best(views);
    let run = |chain: u64| {
        let (mut field, mut rng) = (Field::new(graph, lambda, &start), stream(seed, chain));
        let mut sweep = |_| {
            field.sweep(views, &scores, rng.random(), control)?;
            Ok(field.labels())
        };
        let mut draws = (0..BURN_IN + DRAWS)
            .map(&mut sweep)
            .collect::<Result<Vec<_>>>()?;
        Ok(draws.split_off(BURN_IN))
    };
    let draws = (0..CHAINS).into_par_iter().map(run);
    let draws = draws.collect::<Result<Vec<_>>>()?.concat();

    // The mean of the conditional probabilities is far steadier than a count of draws.
    let summarise = |cell: usize| {
        control.check()?;
        let (alone, mut sums) = (scores.of(views, cell), vec![0.0; count]);
        for draw in &draws {
            let mut odds = alone[..count].to_vec();
            for &other in graph.neighbours(cell) {
                odds[usize::from(draw[other as usize])] += lambda as f32;
            }
            let top = odds.iter().copied().fold(f32::MIN, f32::max);
            odds.iter_mut().for_each(|x| *x = (*x - top).exp());
            let total: f32 = odds.iter().sum();
            (sums.iter_mut().zip(odds)).for_each(|(sum, x)| *sum += f64::from(x / total));
        }
        Ok(likeliest(&sums, groups))
    };
    let cells = (0..rows.len()).into_par_iter().with_min_len(CHUNK);
    let summaries = cells.map(summarise).collect::<Result<Vec<_>>>()?;
    let mut result = vec![(0, 0.0); own.len()];
    (observed.cells().iter().zip(summaries)).for_each(|(&cell, x)| result[cell] = x);

    let empty: Vec<usize> = (0..own.len()).filter(|&cell| !filled[cell]).collect();
    let (mut votes, mut rng) = (vec![vec![0.0; count]; empty.len()], stream(seed, CHAINS));
    for draw in &draws {
        control.check()?;
        let all = observed.extend(draw, &mut rng);
        (votes.iter_mut().zip(&empty)).for_each(|(x, &cell)| x[usize::from(all[cell])] += 1.0);
    }
    (empty.iter().zip(votes)).for_each(|(&cell, votes)| result[cell] = likeliest(&votes, groups));
    Ok(result)
}

/// The heaviest domain, and the share of those in other groups.
fn likeliest(weights: &[f64], groups: &[u8]) -> (u8, f64) {
    let best = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let best = best.unwrap_or(0);
    let inside = weights.iter().zip(groups).filter(|x| *x.1 == groups[best]);
    (
        best as u8,
        1.0 - inside.map(|x| x.0).sum::<f64>() / weights.iter().sum::<f64>(),
    )
}

#[cfg(test)]
mod tests {
    use ndarray::{Array1, Array2};

    use super::*;
    use crate::profile::WIDTH;

    #[test]
    fn uncertainties_are_those_of_the_enumerated_field() {
        let (evidence, lambda) = ([1.5, -0.3, 0.4, -1.0, -2.0], 0.6);
        let graph = Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4)]);
        let (mut marginals, mut total) = ([0.0; 5], 0.0);
        for state in 0..32 {
            let bit = |cell: usize| f64::from(state >> cell & 1);
            let agreeing = (0..4).filter(|&cell| bit(cell) == bit(cell + 1)).count();
            let own: f64 = (0..5).map(|cell| bit(cell) * evidence[cell]).sum();
            let weight = (own + lambda * agreeing as f64).exp();
            (0..5).for_each(|cell| marginals[cell] += bit(cell) * weight);
            total += weight;
        }
        let mut classifier = Classifier {
            slopes: Array2::zeros((2, 2 * WIDTH)),
            intercepts: Array1::zeros(2),
        };
        classifier.slopes[[1, 0]] = 1.0;
        let (rows, mut found) = (evidence.map(|x| [x as f32; WIDTH]), [0.0; 5]);
        let (model, control) = ((&classifier, &Averaging::NONE), Control::default());
        for seed in 0..200 {
            let labels = label(model, &[0, 1], &rows, &graph, lambda, seed, &control);
            for (sum, (label, doubt)) in found.iter_mut().zip(labels.unwrap()) {
                *sum += if label == 1 { 1.0 - doubt } else { doubt } / 200.0;
            }
        }
        assert!((0..5).all(|cell| (found[cell] - marginals[cell] / total).abs() < 0.01));
    }
}
