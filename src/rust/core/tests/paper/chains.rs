//! Whole runs of the paper's model.

use baysc_core::paper::sampler::Run;
use baysc_core::paper::sampler::{Domains, Prior};
use baysc_core::paper::{Problem, Sampler, Settings};
use baysc_core::random::stream;
use baysc_core::{Control, Error, Result};
use ndarray::Array2;

use crate::direct::{co_membership, dahl, domain_count, embedding, ribbon};

const CELLS: usize = 60;

fn run(
    data: &Array2<f64>,
    domains: Domains,
    chains: &[u64],
    control: &Control,
) -> Result<Vec<Run>> {
    let prior = Prior {
        lambda: 1.0,
        gamma: 1.0,
        domains,
    };
    let settings = Settings {
        prior,
        strength: 10.0,
        initial_domains: 1,
        sweeps: 250,
        burn_in: 40,
        sampler: Sampler::Collapsed { proposals: 5 },
    };
    Problem::new(&[data.view()], &[0.3], &ribbon(CELLS))?.run(&settings, 5, chains, control)
}

fn thirds() -> Vec<u8> {
    (0..CELLS).map(|cell| (cell * 3 / CELLS) as u8).collect()
}

#[test]
fn a_chain_depends_on_neither_threads_nor_company() {
    let data = embedding(CELLS, 5, 6, &mut stream(1, 0));
    let on = |threads, chains: &[u64]| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(&data, Domains::AtMost(20), chains, &Control::default()).unwrap())
    };
    let serial = on(1, &[0, 1, 2]);
    assert_eq!(serial, on(2, &[0, 1, 2]));
    assert_eq!(serial[2..], on(1, &[2]));
    assert_ne!(serial[0].draws, serial[1].draws);
}

#[test]
fn mdic_follows_its_definition_on_thinned_draws() {
    let data = embedding(CELLS, 5, 6, &mut stream(1, 0));
    for run in run(&data, Domains::Exactly(4), &[0, 1], &Control::default()).unwrap() {
        assert_eq!(run.draws.len(), 70);
        assert_eq!(run.trace.iter().filter(|step| step.kept).count(), 70);
        assert!(run.draws.iter().all(|draw| domain_count(draw) == 4));
        let mean = run.deviances.iter().sum::<f64>() / 70.0;
        let complexity = mean - run.deviances[dahl(&run.draws)];
        assert!((run.criterion.complexity - complexity).abs() < 1e-9);
        assert!((run.criterion.mdic - mean - 1830f64.ln() * complexity).abs() < 1e-9);
    }
}

#[test]
fn clear_domains_are_found_from_one_and_cover_empty_cells() {
    let mut data = embedding(CELLS, 40, 3, &mut stream(2, 0));
    data.slice_mut(ndarray::s![28..31, ..]).fill(0.0);
    for run in run(&data, Domains::AtMost(20), &[0, 1], &Control::default()).unwrap() {
        assert_eq!(
            co_membership(&run.draws[dahl(&run.draws)]),
            co_membership(&thirds())
        );
    }
}

#[test]
fn impossible_or_cancelled_runs_fail() {
    let (data, control) = (
        embedding(CELLS, 5, 2, &mut stream(4, 0)),
        Control::default(),
    );
    assert!(matches!(
        run(&data, Domains::Exactly(61), &[0], &control),
        Err(Error::Input(_))
    ));
    assert!(matches!(
        run(&(&data * 0.0), Domains::AtMost(5), &[0], &control),
        Err(Error::Input(_))
    ));
    control.cancel();
    assert_eq!(
        run(&data, Domains::AtMost(5), &[0], &control),
        Err(Error::Cancelled)
    );
}
