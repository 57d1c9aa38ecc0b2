//! The paper's model on seven cells: every kind of move leaves the posterior unchanged.

use baysc_core::paper::likelihood::Modalities;
use baysc_core::paper::sampler::{Domains, Prior};
use baysc_core::random::stream;

use crate::direct::{Matrix, embedding, ribbon};
use crate::enumeration::{Moves, assert_exact};

const CELLS: usize = 7;
const K0: f64 = 10.0;

fn check(domains: Domains, sweeps: usize, proposals: usize) {
    for (lambda, weights) in [
        (0.0, &[1.2][..]),
        (0.3, &[1.2]),
        (0.0, &[0.9, 0.5]),
        (0.3, &[0.9, 0.5]),
    ] {
        let mut rng = stream(7, 0);
        let data: Vec<_> = weights
            .iter()
            .map(|_| embedding(CELLS, 20, CELLS, &mut rng))
            .collect();
        let views: Vec<_> = data.iter().map(|x| x.view()).collect();
        let direct: Vec<_> = data
            .iter()
            .zip(weights)
            .map(|(x, &w)| Matrix::new(x, w))
            .collect();
        assert_exact(
            Modalities::new(&views, weights)
                .unwrap()
                .likelihood(K0, domains.most()),
            |labels| {
                direct
                    .iter()
                    .map(|matrix| matrix.log_likelihood(labels, K0))
                    .sum()
            },
            &ribbon(CELLS),
            Prior {
                lambda,
                gamma: 2.5,
                domains,
            },
            Moves { sweeps, proposals },
        );
    }
}

#[test]
fn gibbs_alone() {
    check(Domains::AtMost(CELLS), 2, 0);
}

#[test]
fn gibbs_with_split_and_merge() {
    check(Domains::AtMost(CELLS), 1, 3);
}

#[test]
fn split_and_merge_alone() {
    check(Domains::AtMost(CELLS), 0, 12);
}

#[test]
fn under_a_cap() {
    check(Domains::AtMost(3), 1, 3);
}

#[test]
fn with_a_fixed_number_of_domains() {
    check(Domains::Exactly(3), 2, 0);
}

#[test]
fn merge_and_split_alone() {
    check(Domains::Exactly(3), 0, 4);
}
