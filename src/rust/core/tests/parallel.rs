//! The parallel sweep against enumeration, and the chain built on it against a serial collapsed one.

use baysc_core::Control;
use baysc_core::graph::Graph;
use baysc_core::profile::{Discriminants, Row, View, WIDTH};
use baysc_core::random::stream;
use baysc_core::sampler::{Cells, Classes, Field, Scores, Stage, StageRunner, Sweeps, Term};
use ndarray::{Array1, Array2, Axis, aview2};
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
    let mut domains = Discriminants {
        slopes: Array2::zeros((18, WIDTH)),
        intercepts: Array1::from_elem(18, f64::NEG_INFINITY),
    };
    for (index, &name) in names.iter().enumerate() {
        (domains.slopes[[name, index]], domains.intercepts[name]) = (1.0, 0.0);
    }
    let scores = Scores::new(&[domains]);

    let mut field = Field::new(&graph, lambda, &vec![0; 4 * COPIES]);
    let (mut visits, mut agreeing, mut rng) = ([0.0; 81], 4 * COPIES as i64, stream(1, 0));
    for sweep in 0..SWEEPS + 10 {
        agreeing += field
            .sweep(
                Cells::new(&[&rows]),
                &scores,
                rng.random(),
                &Control::default(),
            )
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

const LAMBDA: f64 = 0.7;
const RIDGE: f64 = 0.1;

fn run(view: &View, graph: &Graph, labels: &[u8], sweeps: usize, classes: Classes) -> Sweeps {
    let terms = [Term {
        view,
        power: 1.0,
        ridge: RIDGE,
    }];
    let stage = Stage {
        odds: None,
        terms: &terms,
        classes,
        graph,
        lambda: LAMBDA,
        weighs_sizes: false,
        closes: false,
        sweeps,
        kept: true,
    };
    let control = Control::default();
    StageRunner::new(&control, stream(3, 0), 0)
        .run(stage, labels.to_vec())
        .unwrap()
}

/// Draws of three domains whose means are integrated out under a flat prior, a cell at a time.
fn collapsed(view: &View, graph: &Graph, start: &[u8], sweeps: usize) -> Vec<Vec<u8>> {
    let map = view.moments(start).whitening(RIDGE).unwrap();
    let white = aview2(&view.rows).mapv(f64::from).dot(&map);
    let (mut sums, mut sizes) = (Array2::<f64>::zeros((3, WIDTH)), [0.0; 3]);
    for (row, &label) in white.outer_iter().zip(start) {
        sums.row_mut(label.into()).scaled_add(1.0, &row);
        sizes[usize::from(label)] += 1.0;
    }
    let (mut labels, mut rng) = (start.to_vec(), stream(4, 0));
    let mut sweep = |_| {
        for (cell, row) in white.outer_iter().enumerate() {
            sums.row_mut(labels[cell].into()).scaled_add(-1.0, &row);
            sizes[usize::from(labels[cell])] -= 1.0;
            let weights = [0, 1, 2].map(|domain| {
                let variance: f64 = 1.0 + 1.0 / sizes[domain];
                let squares = (&row - &sums.row(domain) / sizes[domain]).pow2().sum();
                let around = graph.neighbours(cell).iter();
                let alike = around.filter(|&&x| usize::from(labels[x as usize]) == domain);
                let fit = -0.5 * (squares / variance + WIDTH as f64 * variance.ln());
                (fit + LAMBDA * alike.count() as f64).exp()
            });
            let left = rng.random::<f64>() * weights.iter().sum::<f64>();
            labels[cell] = u8::from(left > weights[0]) + u8::from(left > weights[0] + weights[1]);
            sums.row_mut(labels[cell].into()).scaled_add(1.0, &row);
            sizes[usize::from(labels[cell])] += 1.0;
        }
        labels.clone()
    };
    (0..sweeps).map(&mut sweep).collect()
}

#[test]
fn lagged_means_give_the_posterior_of_the_collapsed_chain() {
    let ((view, graph, labels), sweeps) = (bands(70), 400);
    let exact = collapsed(&view, &graph, &labels, sweeps);
    let lagged = run(&view, &graph, &labels, sweeps, Classes::None);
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
        gap(&exact, &lagged.draws),
        gap(&exact[..200], &exact[200..]),
    );
    assert!(squares < 0.6 * chance, "{squares} against {chance}");
    assert!(bias.abs() < 0.002 * labels.len() as f64, "{bias}");
}

#[test]
fn the_trace_is_the_log_posterior_of_each_draw() {
    let (view, graph, labels) = bands(30);
    let codes: Vec<u16> = (0..900).map(|cell| cell % 3 + cell / 600).collect();
    let classes = Classes::Types(&codes);
    let found = run(&view, &graph, &labels, 4, classes);
    let map = view.moments(&labels).whitening(RIDGE).unwrap();
    let white = aview2(&view.rows).mapv(f64::from).dot(&map);
    for (draw, step) in found.draws.iter().zip(&found.trace) {
        let typed = |keep: &dyn Fn(usize) -> bool| {
            (0..900).filter(|&x| codes[x] > 0 && keep(x)).count() as f64
        };
        let term = |cell: usize| {
            let members: Vec<usize> = (0..900).filter(|&x| draw[x] == draw[cell]).collect();
            let mean = white.select(Axis(0), &members).mean_axis(Axis(0)).unwrap();
            let around = graph.neighbours(cell).iter();
            let alike = around.filter(|&&x| draw[x as usize] == draw[cell]).count();
            let here = typed(&|x| codes[x] == codes[cell] && draw[x] == draw[cell])
                / typed(&|x| draw[x] == draw[cell]);
            let anywhere = typed(&|x| codes[x] == codes[cell]) / typed(&|_| true);
            let kind = if codes[cell] > 0 {
                0.1 + 0.9 * here / anywhere
            } else {
                1.0
            };
            kind.ln() + 0.5 * (LAMBDA * alike as f64 - (&white.row(cell) - mean).pow2().sum())
        };
        assert!(((0..900).map(term).sum::<f64>() - step.log_posterior).abs() < 0.1);
    }
}

#[test]
fn no_cell_leaves_its_home() {
    let (view, graph, labels) = bands(30);
    let homes = [0, 0, 1];
    let codes: Vec<u16> = labels
        .iter()
        .map(|&x| homes[usize::from(x)].into())
        .collect();
    let classes = Classes::Homes {
        codes: &codes,
        homes: &homes,
    };
    let found = run(&view, &graph, &labels, 10, classes).labels;
    assert_ne!(found, labels);
    assert!((found.iter().zip(&labels)).all(|(&now, &before)| (now == 2) == (before == 2)));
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
        pool.install(|| run(&view, &graph, &labels, 5, Classes::None))
    });
    assert_eq!((&one.draws, &one.trace), (&three.draws, &three.trace));
    assert!(one.trace.iter().all(|step| step.domains == 4));
}
