//! Compares a chain's visits with the posterior of every partition, for any likelihood.

use std::collections::HashMap;

use baysc_core::Control;
use baysc_core::graph::Graph;
use baysc_core::paper::likelihood::Regroup;
use baysc_core::paper::sampler::{Chain, Domains, Prior};
use baysc_core::random::stream;

use crate::direct::{domain_count, log_prior};

const STEPS: usize = 30_000;

/// What a chain does between two visits.
#[derive(Debug, Clone, Copy)]
pub struct Moves {
    pub sweeps: usize,
    pub proposals: usize,
}

/// Every partition, labelled in order of first appearance.
fn partitions(cells: usize) -> Vec<Vec<u8>> {
    (1..cells).fold(vec![vec![0]], |shorter, _| {
        let grow = |x: &Vec<u8>| -> Vec<_> {
            (0..=domain_count(x) as u8)
                .map(|label| [x, &[label][..]].concat())
                .collect()
        };
        shorter.iter().flat_map(grow).collect()
    })
}

fn in_order_of_appearance(labels: &[u8]) -> Vec<u8> {
    let mut seen = Vec::new();
    let rank = |label: &u8| {
        if !seen.contains(label) {
            seen.push(*label);
        }
        seen.iter().position(|other| other == label).unwrap() as u8
    };
    labels.iter().map(rank).collect()
}

/// Fails unless the chain visits partitions, and numbers of domains, as often as the posterior
/// says. `log_likelihood` evaluates the likelihood of given labels independently.
pub fn assert_exact(
    likelihood: impl Regroup,
    log_likelihood: impl Fn(&[u8]) -> f64,
    graph: &Graph,
    prior: Prior,
    moves: Moves,
) {
    let mut states = partitions(graph.len());
    states.retain(|labels| match prior.domains {
        Domains::AtMost(most) => domain_count(labels) <= most,
        Domains::Exactly(exact) => domain_count(labels) == exact,
    });
    let mass = |labels: &Vec<u8>| (log_likelihood(labels) + log_prior(labels, graph, prior)).exp();
    let masses: Vec<f64> = states.iter().map(mass).collect();
    let total: f64 = masses.iter().sum();
    assert!(
        masses.iter().all(|mass| mass / total < 0.5),
        "the posterior is too sharp to test"
    );

    let control = Control::default();
    let start = states[0].clone();
    let mut chain = Chain::new(likelihood, graph, prior, start, stream(1, 0), &control).unwrap();
    let mut visits: HashMap<Vec<u8>, f64> = states.iter().map(|x| (x.clone(), 0.0)).collect();
    for _ in 0..STEPS {
        (0..moves.sweeps).for_each(|_| _ = chain.sweep(&control).unwrap());
        for _ in 0..moves.proposals {
            match prior.domains {
                Domains::AtMost(_) => chain.split_or_merge(&control).unwrap(),
                Domains::Exactly(_) => chain.merge_and_split(&control).unwrap(),
            };
        }
        let state = in_order_of_appearance(chain.labels());
        *visits
            .get_mut(&state)
            .expect("the prior rules this partition out") += 1.0;
    }

    let (mut distance, mut noise, mut by_count) = (0.0, 0.0, vec![0.0; graph.len() + 1]);
    for (labels, mass) in states.iter().zip(masses) {
        let (exact, steps) = (mass / total, STEPS as f64);
        let error = visits[labels] / steps - exact;
        by_count[domain_count(labels)] += error;
        distance += error.abs();
        // The expected error of as many independent draws.
        noise += (std::f64::consts::FRAC_2_PI * exact / steps)
            .sqrt()
            .min(2.0 * exact);
    }
    let worst = by_count
        .iter()
        .fold(0.0, |worst: f64, error| worst.max(error.abs()));
    let case = format!("{prior:?}, {moves:?}");
    assert!(
        distance < 1.6 * noise,
        "{case}: distance {distance:.4}, noise {noise:.4}"
    );
    assert!(
        worst < 2.5 / (STEPS as f64).sqrt(),
        "{case}: the probability of a number of domains is off by {worst:.4}"
    );
}
