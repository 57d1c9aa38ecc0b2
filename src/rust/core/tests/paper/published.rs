//! Each step of the published sampler against its equation, evaluated on whole matrices.

use baysc_core::Control;
use baysc_core::paper::likelihood::{Likelihood, Modalities, Parameters, Published};
use baysc_core::paper::sampler::{Chain, Domains, Prior};
use baysc_core::random::stream;
use statrs::function::gamma::ln_gamma;

use crate::direct::{Matrix, domain_count, embedding, log_prior, ribbon};

const K0: f64 = 7.0;
/// The last cell is alone.
const LABELS: [u8; 12] = [0, 0, 1, 0, 1, 1, 2, 2, 0, 2, 1, 3];

/// Two modalities, and their matrices without weights.
fn data(weights: [f64; 2]) -> (Modalities, Vec<Matrix>) {
    let embeddings =
        [6, 11].map(|dims| embedding(LABELS.len(), dims, 3, &mut stream(dims as u64, 0)));
    let modalities = Modalities::new(&embeddings.each_ref().map(|x| x.view()), &weights).unwrap();
    (
        modalities,
        embeddings.iter().map(|x| Matrix::new(x, 1.0)).collect(),
    )
}

fn started(modalities: &Modalities, seed: u64) -> Published<'_> {
    let mut likelihood = modalities.published(K0, 12, stream(seed, 0));
    likelihood.assign(&LABELS, 4, &Control::default()).unwrap();
    likelihood
}

/// The conditional log-likelihood of an existing domain.
fn existing(
    matrix: &Matrix,
    blocks: &Parameters,
    labels: &[u8],
    cell: usize,
    domain: usize,
) -> f64 {
    let term = |other: usize| {
        let (mean, precision) = blocks[domain][usize::from(labels[other])];
        0.5 * precision.ln() - 0.5 * precision * (matrix.similarity[(cell, other)] - mean).powi(2)
    };
    (0..labels.len())
        .filter(|&other| other != cell)
        .map(term)
        .sum()
}

/// The marginal likelihood of the cell's similarity with itself.
fn new_domain(matrix: &Matrix, cell: usize) -> f64 {
    let gap = matrix.similarity[(cell, cell)] - matrix.similarity.diag().mean().unwrap();
    let rate = 1.0 + K0 / (2.0 * (K0 + 1.0)) * gap * gap;
    ln_gamma(1.5) - 1.5 * rate.ln() + 0.5 * (K0 / (K0 + 1.0)).ln()
}

/// The weighted sum over modalities for each domain, and then for a new one.
fn direct_scores(
    matrices: &[Matrix],
    weights: [f64; 2],
    likelihood: &Published,
    labels: &[u8],
    cell: usize,
) -> Vec<f64> {
    let score = |domain: usize| {
        let held = (0..labels.len()).any(|x| x != cell && usize::from(labels[x]) == domain);
        let each =
            matrices
                .iter()
                .zip(likelihood.parameters())
                .map(|(matrix, blocks)| match held {
                    true => existing(matrix, blocks, labels, cell, domain),
                    false => new_domain(matrix, cell),
                });
        each.zip(weights)
            .map(|(score, weight)| weight * score)
            .sum()
    };
    (0..=domain_count(labels)).map(score).collect()
}

#[test]
fn scores_and_the_deviance_follow_their_equations_as_domains_open_and_close() {
    let weights = [0.7, 1.9];
    let (modalities, matrices) = data(weights);
    let (mut likelihood, mut labels) = (started(&modalities, 1), LABELS);
    for (cell, to) in [(0, 2), (4, 4), (11, 0), (2, 3)] {
        let from = labels[cell];
        likelihood.transfer(&[cell as u32], from.into(), to.into());
        labels[cell] = to;
        if !labels.contains(&from) {
            likelihood.close(from.into());
            let last = domain_count(&labels) as u8 - 1;
            labels = labels.map(|label| if label == last { from } else { label });
        }
        for cell in 0..labels.len() {
            let expected = direct_scores(&matrices, weights, &likelihood, &labels, cell);
            let mut scores = vec![0.0; expected.len()];
            likelihood.add_scores(cell, labels[cell].into(), &mut scores);
            assert!(
                scores
                    .iter()
                    .zip(&expected)
                    .all(|(a, b)| (a - b).abs() < 1e-3),
                "{scores:?}, {expected:?}"
            );
        }
        let deviance = |(matrix, blocks): (&Matrix, &Parameters)| {
            let lower = (0..blocks.len()).flat_map(|r| blocks[r][..=r].to_vec());
            matrix.deviance(&labels, &lower.collect::<Vec<_>>())
        };
        let expected: f64 = matrices
            .iter()
            .zip(likelihood.parameters())
            .map(deviance)
            .sum();
        assert!((likelihood.deviance() - expected).abs() < 1e-2);
    }
}

#[test]
fn blocks_are_drawn_from_their_posterior_without_the_weights() {
    const DRAWS: usize = 20_000;
    let (modalities, matrices) = data([5.0, 0.1]);
    let (mut likelihood, matrix) = (started(&modalities, 2), &matrices[1]);
    let mut draw = |_| {
        likelihood.draw_parameters();
        likelihood.parameters()[1].clone()
    };
    let draws: Vec<Parameters> = (0..DRAWS).map(&mut draw).collect();
    let (all, diagonal) = (matrix.similarity.sum(), matrix.similarity.diag().sum());
    let pairs = (0..4).flat_map(|r| (0..=r).map(move |s| (r, s)));
    for ((r, s), (within, values)) in pairs.zip(matrix.blocks(&LABELS)) {
        let prior = if within {
            diagonal / 12.0
        } else {
            (all - diagonal) / 132.0
        };
        let n = values.len() as f64;
        let mean = values.iter().sum::<f64>() / n;
        let sse: f64 = values.iter().map(|x| (x - mean).powi(2)).sum();
        let (kn, shape) = (K0 + n, 1.0 + n / 2.0);
        let centre = (K0 * prior + n * mean) / kn;
        let rate = 1.0 + 0.5 * (sse + n * K0 / kn * (mean - prior).powi(2));
        // Both of these have mean 0 and variance 1.
        let precisions = draws
            .iter()
            .map(|x| (x[s][r].1 * rate - shape) / shape.sqrt());
        let means = draws
            .iter()
            .map(|x| (x[r][s].0 - centre) * (kn * x[r][s].1).sqrt());
        for values in [precisions.collect::<Vec<_>>(), means.collect()] {
            let moment = |power| values.iter().map(|x| x.powi(power)).sum::<f64>() / DRAWS as f64;
            assert!(
                moment(1).abs() < 0.03 && (moment(2) - 1.0).abs() < 0.07,
                "block {r}, {s}"
            );
        }
    }
}

#[test]
fn a_label_is_drawn_from_the_likelihood_the_field_and_the_urn() {
    const TRIALS: u64 = 6000;
    // Small weights leave every choice open, a new domain too.
    let (weights, graph, control) = ([0.05, 0.1], ribbon(12), Control::default());
    let (modalities, matrices) = data(weights);
    let prior = Prior {
        lambda: 0.4,
        gamma: 10.0,
        domains: Domains::AtMost(12),
    };
    let (mut expected, mut seen) = ([0.0; 5], [0.0; 5]);
    for seed in 0..TRIALS {
        let likelihood = FirstMove(modalities.published(K0, 12, stream(seed, 0)), None);
        let mut chain = Chain::new(
            likelihood,
            &graph,
            prior,
            LABELS.to_vec(),
            stream(seed, 1),
            &control,
        )
        .unwrap();
        let scores = direct_scores(&matrices, weights, &chain.likelihood().0, &LABELS, 0);
        let masses: [f64; 5] = std::array::from_fn(|domain| {
            let mut labels = LABELS;
            labels[0] = domain as u8;
            (scores[domain] + log_prior(&labels, &graph, prior)).exp()
        });
        let total: f64 = masses.iter().sum();
        expected = std::array::from_fn(|domain| expected[domain] + masses[domain] / total);
        chain.sweep(&control).unwrap();
        seen[chain.likelihood().1.unwrap_or(0)] += 1.0;
    }
    for (seen, expected) in seen.into_iter().zip(expected) {
        assert!(
            expected > 15.0 && (seen - expected).abs() < 4.0 * expected.sqrt(),
            "{seen} for {expected}"
        );
    }
}

/// Notes where cell 0 moves, before later moves renumber the domains.
struct FirstMove<'a>(Published<'a>, Option<usize>);

impl Likelihood for FirstMove<'_> {
    fn assign(
        &mut self,
        labels: &[u8],
        domains: usize,
        control: &Control,
    ) -> baysc_core::Result<()> {
        self.0.assign(labels, domains, control)
    }

    fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]) {
        self.0.add_scores(cell, own, scores);
    }

    fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        self.1 = self.1.or((cells == [0]).then_some(to));
        self.0.transfer(cells, from, to);
    }

    fn close(&mut self, domain: usize) {
        self.0.close(domain);
    }

    fn log_likelihood(&self) -> f64 {
        self.0.log_likelihood()
    }
}
