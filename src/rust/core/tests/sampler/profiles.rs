//! The default model's likelihood on seven cells, against the density of a multivariate normal.

use baysc_core::model::Profiles;
use baysc_core::sampler::{Domains, Prior};

use crate::direct::{domain_count, ribbon};
use crate::enumeration::{Moves, assert_exact};

const CELLS: usize = 7;
const DIMENSIONS: usize = 3;
const STRENGTH: f64 = 1.0;

/// By the chain rule: each cell's predictive density given the earlier cells of its domain.
fn log_likelihood(rows: &[[f32; 4]], labels: &[u8]) -> f64 {
    let mut seen = vec![(STRENGTH, [0.0; DIMENSIONS]); domain_count(labels)];
    let mut total = 0.0;
    for (row, &label) in rows.iter().zip(labels) {
        let (mass, sums) = &mut seen[usize::from(label)];
        let variance = 1.0 + 1.0 / *mass;
        for (sum, &x) in sums.iter_mut().zip(row) {
            total -= 0.5 * ((f64::from(x) - *sum / *mass).powi(2) / variance + variance.ln());
            *sum += f64::from(x);
        }
        *mass += 1.0;
    }
    total
}

#[test]
fn chains_on_profiles_visit_partitions_as_the_posterior_says() {
    let rows: [[f32; 4]; CELLS] = [
        [-1.6, -0.6, -2.2, 0.0],
        [1.1, -2.1, -0.5, 0.0],
        [1.9, -0.1, 2.1, 0.0],
        [1.3, 2.1, -1.9, 0.0],
        [-2.1, -2.1, 1.8, 0.0],
        [0.7, -0.0, -1.7, 0.0],
        [0.9, -0.9, 1.1, 0.0],
    ];
    let energy = rows
        .as_flattened()
        .iter()
        .map(|&x| 0.5 * f64::from(x * x))
        .sum();
    for (domains, lambda, proposals) in [
        (Domains::AtMost(CELLS), 0.0, 0),
        (Domains::AtMost(CELLS), 0.15, 2),
        (Domains::Exactly(3), 0.15, 0),
    ] {
        assert_exact(
            Profiles::new(&rows, DIMENSIONS, STRENGTH, energy),
            |labels| log_likelihood(&rows, labels),
            &ribbon(CELLS),
            Prior {
                lambda,
                gamma: 2.5,
                domains,
            },
            Moves {
                sweeps: 2,
                proposals,
            },
        );
    }
}
