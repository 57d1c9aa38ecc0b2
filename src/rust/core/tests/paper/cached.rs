//! Whatever a chain has done, its cached sums give what the whole matrices give.

use baysc_core::Control;
use baysc_core::paper::likelihood::{Likelihood, Modalities, Regroup};
use baysc_core::paper::sampler::{Chain, Domains, Prior};
use baysc_core::random::stream;
use rand::RngExt;

use crate::direct::{Matrix, domain_count, embedding, log_prior, ribbon};

const CAP: usize = 19;

struct Case {
    modalities: Modalities,
    direct: Vec<Matrix>,
    k0: f64,
    labels: Vec<u8>,
}

impl Case {
    /// Up to three weighted modalities, the second with empty cells, and up to 18 domains.
    fn new(seed: u64) -> Self {
        let mut rng = stream(seed, 0);
        let (cells, domains) = (rng.random_range(20..40), rng.random_range(1..CAP));
        let weights: Vec<f64> = (0..=seed % 3).map(|_| rng.random_range(0.1..2.0)).collect();
        let mut data: Vec<_> = weights
            .iter()
            .map(|_| embedding(cells, rng.random_range(3..30), 4, &mut rng))
            .collect();
        if let Some(second) = data.get_mut(1) {
            second.slice_mut(ndarray::s![..;7, ..]).fill(0.0);
        }
        let views: Vec<_> = data.iter().map(|x| x.view()).collect();
        let label = |cell| {
            (if cell < domains {
                cell
            } else {
                rng.random_range(0..domains)
            }) as u8
        };
        Self {
            modalities: Modalities::new(&views, &weights).unwrap(),
            direct: data
                .iter()
                .zip(&weights)
                .map(|(x, &w)| Matrix::new(x, w))
                .collect(),
            labels: (0..cells).map(label).collect(),
            k0: rng.random_range(0.1..12.0),
        }
    }

    fn log_likelihood(&self, labels: &[u8]) -> f64 {
        self.direct
            .iter()
            .map(|matrix| matrix.log_likelihood(labels, self.k0))
            .sum()
    }
}

#[track_caller]
fn assert_close(cached: f64, direct: f64) {
    // Similarities are single precision.
    assert!(
        (cached - direct).abs() < 1e-3,
        "cached {cached}, direct {direct}"
    );
}

#[test]
fn scores_and_split_gains_follow_transfers() {
    for seed in 0..24 {
        let (case, mut rng) = (Case::new(seed), stream(seed, 1));
        let (mut labels, mut likelihood) = (
            case.labels.clone(),
            case.modalities.likelihood(case.k0, CAP),
        );
        likelihood
            .assign(&labels, domain_count(&labels), &Control::default())
            .unwrap();
        for _ in 0..20 {
            let (cell, count) = (rng.random_range(0..labels.len()), domain_count(&labels));
            let (own, now) = (usize::from(labels[cell]), case.log_likelihood(&labels));
            assert_close(likelihood.log_likelihood(), now);
            let gain = |cells: &[u32], to: usize| {
                let mut moved = labels.clone();
                cells
                    .iter()
                    .for_each(|&cell| moved[cell as usize] = to as u8);
                case.log_likelihood(&moved) - now
            };
            let mut scores = vec![0.0; count + 1];
            likelihood.add_scores(cell, own, &mut scores);
            for (to, score) in scores.iter().enumerate() {
                assert_close(score - scores[own], gain(&[cell as u32], to));
            }

            let in_part = |&i: &usize| i == cell || (labels[i] == labels[cell] && rng.random());
            let part: Vec<u32> = (0..labels.len())
                .filter(in_part)
                .map(|i| i as u32)
                .collect();
            assert_close(likelihood.split_gain(&part, own), gain(&part, count));

            let to = rng.random_range(0..CAP.min(count + 1));
            if to != own {
                likelihood.transfer(&part, own, to);
                part.iter()
                    .for_each(|&cell| labels[cell as usize] = to as u8);
            }
            if !labels.contains(&(own as u8)) {
                likelihood.close(own);
                let last = count.max(to + 1) as u8 - 1;
                labels
                    .iter_mut()
                    .filter(|x| **x == last)
                    .for_each(|x| *x = own as u8);
            }
        }
    }
}

#[test]
fn posterior_merge_gains_and_deviance_follow_a_chain() {
    let control = Control::default();
    for seed in 0..24 {
        let case = Case::new(seed);
        let (graph, mut rng) = (ribbon(case.labels.len()), stream(seed, 1));
        let prior = Prior {
            lambda: 0.4,
            gamma: 1.5,
            domains: Domains::AtMost(CAP),
        };
        let direct = |labels: &[u8]| case.log_likelihood(labels) + log_prior(labels, &graph, prior);
        let (likelihood, start) = (
            case.modalities.likelihood(case.k0, CAP),
            case.labels.clone(),
        );
        let mut chain =
            Chain::new(likelihood, &graph, prior, start, stream(seed, 2), &control).unwrap();
        for _ in 0..8 {
            let before = direct(chain.labels());
            assert_close(chain.log_posterior(), before);
            for (view, matrix) in chain.likelihood().views().iter().zip(&case.direct) {
                let parameters = view.draw_parameters(&mut rng);
                assert_close(
                    view.deviance(&parameters),
                    matrix.deviance(chain.labels(), &parameters),
                );
            }
            let gains = chain.merge_gains();
            if !gains.is_empty() {
                let (pair, gain) = gains[rng.random_range(0..gains.len())];
                let join = |&x: &u8| if x == pair[1] as u8 { pair[0] as u8 } else { x };
                let mut merged: Vec<u8> = chain.labels().iter().map(join).collect();
                baysc_core::labels::close_gaps(&mut merged);
                assert_close(gain, direct(&merged) - before);
            }
            chain.split_or_merge(&control).unwrap();
            chain.sweep(&control).unwrap();
        }
    }
}
