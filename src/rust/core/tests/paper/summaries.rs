//! Summaries from contingency tables equal those from co-membership matrices.

use baysc_core::Control;
use baysc_core::posterior::{Draws, Estimate, Overlaps};
use baysc_core::random::stream;
use rand::RngExt;

use crate::direct::{co_membership, dahl, mean_co_membership};

/// Noisy copies of one partition, with gaps in the labels and some cells on their own.
fn noisy_draws(seed: u64) -> (Vec<Vec<u8>>, Draws) {
    let mut rng = stream(seed, 0);
    let (cells, count) = (rng.random_range(2..50), rng.random_range(1..15));
    let mut label = |cell: u8| {
        if rng.random_bool(0.1) {
            rng.random_range(0..9)
        } else {
            cell % 3 * 2
        }
    };
    let draws: Vec<Vec<u8>> = (0..count)
        .map(|_| (0..cells).map(&mut label).collect())
        .collect();
    let slices: Vec<&[u8]> = draws.iter().map(Vec::as_slice).collect();
    let compact = Draws::new(&slices, &Control::default()).unwrap();
    (draws, compact)
}

#[test]
fn dahl_and_agreement() {
    for (draws, compact) in (0..100).map(noisy_draws) {
        let (overlaps, count) = (
            Overlaps::new(&compact, &Control::default()).unwrap(),
            draws.len(),
        );
        assert_eq!(overlaps.dahl(0..count), dahl(&draws));
        assert_eq!(
            overlaps.dahl(count / 2..count),
            count / 2 + dahl(&draws[count / 2..])
        );

        let (first, last) = (co_membership(&draws[0]), co_membership(&draws[count - 1]));
        let n = first.nrows() as f64;
        let [both, a, b] = [&(&first * &last), &first, &last].map(|x| (x.sum() - n) / (n * n - n));
        let direct = if first == last {
            1.0
        } else {
            (both - a * b) / ((a + b) / 2.0 - a * b)
        };
        assert!((overlaps.agreement(&[0..1, count - 1..count])[1] - direct).abs() < 1e-12);
    }
}

#[test]
fn co_membership_affinity_and_uncertainty() {
    let (control, mut singletons) = (Control::default(), 0);
    for (draws, compact) in (0..100).map(noisy_draws) {
        let (mean, n) = (mean_co_membership(&draws), compact.cells());
        let all: Vec<usize> = (0..n).collect();
        assert_eq!(
            compact.co_membership(&all, &control).unwrap(),
            mean.as_slice().unwrap()
        );

        let estimate = Estimate::new(&compact, compact.draw(0)).unwrap();
        let labels = estimate.labels();
        assert_eq!(co_membership(&labels), co_membership(&draws[0]));
        let members = |c: usize| {
            all.iter()
                .copied()
                .filter(|&j| labels[j] as usize == c)
                .collect()
        };
        let domains: Vec<Vec<usize>> = (0..estimate.domains()).map(members).collect();
        assert!(domains.is_sorted_by(|a, b| a.len() >= b.len() && !b.is_empty()));

        let affinity = estimate.affinity(&control).unwrap();
        for (i, uncertainty) in estimate
            .uncertainty(&control)
            .unwrap()
            .into_iter()
            .enumerate()
        {
            let mut best: f64 = 0.0;
            for (c, domain) in domains.iter().enumerate() {
                let others: Vec<f64> = domain
                    .iter()
                    .filter(|&&j| j != i)
                    .map(|&j| mean[(i, j)])
                    .collect();
                let direct = if others.is_empty() {
                    singletons += 1;
                    let alone = draws
                        .iter()
                        .filter(|x| co_membership(x).row(i).sum() == 1.0);
                    alone.count() as f64 / draws.len() as f64
                } else {
                    others.iter().sum::<f64>() / others.len() as f64
                };
                assert!((affinity[c * n + i] - direct).abs() < 1e-12);
                best = best.max(direct);
            }
            assert!((uncertainty - (1.0 - best)).abs() < 1e-12);
        }
    }
    assert!(singletons > 0);
}

#[test]
fn equal_histories_are_stored_once() {
    let first: Vec<u8> = (0..10_000).map(|cell| (cell % 2) as u8).collect();
    let second: Vec<u8> = (0..10_000).map(|cell| u8::from(cell >= 9_000)).collect();
    let (labels, history) = Draws::new(&[&first, &second], &Control::default())
        .unwrap()
        .into_parts();
    assert_eq!(labels, [0, 1, 0, 1, 0, 0, 1, 1]);
    assert_eq!(history[8_998..9_002], [0, 1, 2, 3]);
    assert!(Draws::from_parts(labels[1..].to_vec(), history).is_err());
}
