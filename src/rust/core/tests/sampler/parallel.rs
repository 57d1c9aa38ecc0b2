//! The parallel sweep against enumeration, and the chain built on it against the collapsed one.

use baysc_core::Control;
use baysc_core::graph::Graph;
use baysc_core::profile::{Row, View};
use baysc_core::random::stream;
use baysc_core::sampler::{Field, Scores, Stage, StageRunner, Sweeps, Term};
use rand::RngExt;
use rand_distr::StandardNormal;

/// Separate copies of a ring of four cells, interleaved so that edges cross the schedule's blocks.
const COPIES: usize = 3000;
const SWEEPS: usize = 60;

#[test]
fn the_field_visits_labellings_as_their_probabilities_say() {
    // The three domains lie in two banks. One cell is nearly sure, so that it is mostly skipped.
    let (names, lambda) = ([0, 5, 17], 0.6);
    let unary = [
        [0.0, 0.3, -0.5],
        [0.4, 0.0, 0.0],
        [-4.0, -3.0, 0.0],
        [0.0, 1.5, 0.2],
    ];
    let row = |cell: usize| -> Row {
        std::array::from_fn(|k| *unary[cell / COPIES].get(k).unwrap_or(&0.0))
    };
    let rows: Vec<Row> = (0..4 * COPIES).map(row).collect();
    let ring = (0..4 * COPIES).map(|cell| (cell as u32, ((cell + COPIES) % (4 * COPIES)) as u32));
    let graph = Graph::from_edges(4 * COPIES, &ring.collect::<Vec<_>>());
    let mut scores = Scores::new(18, 1);
    for (index, &name) in names.iter().enumerate() {
        scores.set(name, |_, k| f64::from(k == index), 0.0, 0.0);
    }

    let mut field = Field::new(&graph, lambda, &vec![0; 4 * COPIES]);
    let (mut visits, mut agreeing, mut rng) = ([0.0; 81], 4 * COPIES as i64, stream(1, 0));
    for sweep in 0..SWEEPS + 10 {
        agreeing += field
            .sweep(&[&rows], &scores, rng.random(), &Control::default())
            .unwrap();
        let labels = field.labels();
        let same =
            (0..4 * COPIES).filter(|&cell| labels[cell] == labels[(cell + COPIES) % (4 * COPIES)]);
        assert_eq!(agreeing, same.count() as i64);
        for copy in (0..COPIES).filter(|_| sweep >= 10) {
            let digit = |cell: usize| {
                names
                    .binary_search(&labels[cell * COPIES + copy].into())
                    .unwrap()
            };
            visits[(0..4).fold(0, |state, cell| 3 * state + digit(cell))] += 1.0;
        }
    }
    let mass = |state: usize| {
        let digits = [27, 9, 3, 1].map(|place| state / place % 3);
        let term = |i: usize| {
            f64::from(unary[i][digits[i]]) + lambda * f64::from(digits[i] == digits[(i + 1) % 4])
        };
        (0..4).map(term).sum::<f64>().exp()
    };
    let (total, draws) = ((0..81).map(mass).sum::<f64>(), (COPIES * SWEEPS) as f64);
    for (state, seen) in visits.into_iter().enumerate() {
        let expected = draws * mass(state) / total;
        assert!(
            (seen - expected).abs() < 5.0 * expected.sqrt() + 1.0,
            "{state}: {seen} for {expected}"
        );
    }
}

/// Three noisy bands on a square lattice.
fn bands(side: usize) -> (View, Graph, Vec<u8>) {
    let (mut rng, cells) = (stream(2, 0), side * side);
    let labels: Vec<u8> = (0..cells).map(|cell| (3 * cell / cells) as u8).collect();
    let mut row = |&label: &u8| -> Row {
        std::array::from_fn(|k| {
            rng.sample::<f32, _>(StandardNormal) + 1.2 * f32::from(k == label.into())
        })
    };
    let steps = (0..cells).flat_map(|cell| {
        [
            (cell, cell + side),
            (cell, cell + usize::from(cell % side + 1 < side)),
        ]
    });
    let edges: Vec<_> = steps
        .filter(|x| x.1 < cells)
        .map(|(a, b)| (a as u32, b as u32))
        .collect();
    (
        View::new(labels.iter().map(&mut row).collect()),
        Graph::from_edges(cells, &edges),
        labels,
    )
}

fn run(view: &View, graph: &Graph, labels: &[u8], sweeps: usize, exact: bool) -> Sweeps {
    let terms = [Term {
        view,
        power: 1.0,
        ridge: 0.1,
    }];
    let stage = Stage {
        terms: &terms,
        graph,
        lambda: 0.7,
        concentration: 1.0,
        closes: false,
        sweeps,
        kept: true,
        exact,
    };
    let control = Control::default();
    StageRunner::new(&control, stream(3, 0), 0)
        .run(stage, labels.to_vec())
        .unwrap()
}

#[test]
fn lagged_means_give_the_posterior_of_the_collapsed_chain() {
    let ((view, graph, labels), sweeps) = (bands(70), 400);
    let [exact, lagged] = [true, false].map(|exact| run(&view, &graph, &labels, sweeps, exact));
    let share = |draws: &[Vec<u8>], cell: usize| {
        draws
            .iter()
            .filter(|draw| draw[cell] == labels[cell])
            .count() as f64
            / draws.len() as f64
    };
    let gap = |a: &[Vec<u8>], b: &[Vec<u8>]| {
        (0..labels.len())
            .map(|cell| share(a, cell) - share(b, cell))
            .fold([0.0; 2], |sum, x| [sum[0] + x, sum[1] + x * x])
    };
    // Two halves of the exact chain differ by chance alone, with twice the variance.
    let ([bias, squares], [_, chance]) = (
        gap(&exact.draws, &lagged.draws),
        gap(&exact.draws[..200], &exact.draws[200..]),
    );
    assert!(squares < 0.6 * chance, "{squares} against {chance}");
    assert!(bias.abs() < 0.002 * labels.len() as f64, "{bias}");
    let level =
        |x: &Sweeps| x.trace.iter().map(|step| step.log_posterior).sum::<f64>() / sweeps as f64;
    assert!((level(&exact) - level(&lagged)).abs() < 0.005 * labels.len() as f64);
}

#[test]
fn a_lagged_chain_keeps_a_domain_of_one_cell_on_any_number_of_threads() {
    let (view, graph, mut labels) = bands(100);
    labels[50] = 3;
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(&view, &graph, &labels, 5, false))
    });
    assert_eq!((&one.draws, &one.trace), (&three.draws, &three.trace));
    assert!(one.trace.iter().all(|step| step.domains == 4));
}
