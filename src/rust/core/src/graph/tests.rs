//! The graph against brute force and against known lattices.

use ndarray::{Array2, ArrayView1, Axis, concatenate};
use rand::RngExt;

use super::{Graph, Layout, Neighbourhood, Tissue, build};
use crate::random::stream;
use crate::{Control, Error, Result};

type Points = Array2<f64>;

fn try_build(points: &Points, neighbourhood: Neighbourhood) -> Result<Tissue> {
    let tissue = build(
        points.view(),
        &vec![0; points.nrows()],
        neighbourhood,
        &Control::default(),
    )?;
    let (offsets, neighbours) = tissue.graph.as_csr();
    Graph::from_csr(offsets.to_vec(), neighbours.to_vec()).expect("a symmetric graph");
    Ok(tissue)
}

fn automatic(points: &Points) -> Tissue {
    try_build(points, Neighbourhood::Automatic(24)).unwrap()
}

fn uniform(n: usize, dims: usize, side: f64, seed: u64) -> Points {
    let mut rng = stream(seed, 0);
    Array2::from_shape_simple_fn((n, dims), || side * rng.random::<f64>())
}

/// Odd rows are moved along by `shift`.
fn grid(columns: usize, rows: usize, shift: f64, step: [f64; 2]) -> Points {
    Array2::from_shape_fn((columns * rows, 2), |(i, axis)| {
        let (column, row) = (i % columns, i / columns);
        step[axis] * [column as f64 + shift * (row % 2) as f64, row as f64][axis]
    })
}

fn hexagonal(columns: usize, rows: usize) -> Points {
    grid(columns, rows, 0.5, [1.0, 0.75_f64.sqrt()])
}

fn square(side: usize) -> Points {
    grid(side, side, 0.0, [1.0, 1.0])
}

fn shifted(points: &Points, by: &[f64]) -> Points {
    points + &ArrayView1::from(by)
}

fn at_height(points: &Points, z: f64) -> Points {
    concatenate![Axis(1), *points, Array2::from_elem((points.nrows(), 1), z)]
}

fn distance(points: &Points, i: usize, j: usize) -> f64 {
    let axes = 0..points.ncols();
    axes.map(|axis| (points[[i, axis]] - points[[j, axis]]).powi(2))
        .sum::<f64>()
        .sqrt()
}

fn edges(graph: &Graph) -> impl Iterator<Item = (usize, usize)> {
    (0..graph.len()).flat_map(|i| graph.neighbours(i).iter().map(move |&j| (i, j as usize)))
}

fn all_within(points: &Points, radius: f64) -> Graph {
    let n = points.nrows() as u32;
    let pairs = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    let close = |&(i, j): &(u32, u32)| distance(points, i as usize, j as usize) <= radius;
    Graph::from_edges(n as usize, &pairs.filter(close).collect::<Vec<_>>())
}

fn all_nearest(points: &Points, count: usize) -> Graph {
    let n = points.nrows();
    let nearest = |i: usize| {
        let mut others: Vec<_> = (0..n)
            .filter(|&j| j != i)
            .map(|j| (distance(points, i, j), j))
            .collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others
            .into_iter()
            .take(count)
            .map(move |(_, j)| (i as u32, j as u32))
    };
    Graph::from_edges(n, &(0..n).flat_map(nearest).collect::<Vec<_>>())
}

#[test]
fn lattices_get_their_first_ring_despite_holes_jitter_and_stretch() {
    let cases = [
        (hexagonal(24, 24), Layout::Hexagonal, 1.1),
        (square(24), Layout::Square, 1.5),
    ];
    for (full, layout, ring) in cases {
        for (seed, kept) in [(1, 1.0), (2, 0.85), (3, 0.6)] {
            let mut rng = stream(seed, 1);
            let rows: Vec<_> = (0..full.nrows())
                .filter(|_| rng.random_bool(kept))
                .collect();
            let ideal = full.select(Axis(0), &rows);
            let jittered = &ideal + &uniform(rows.len(), 2, 0.25, seed);
            let stretched = &ideal * &ArrayView1::from(&[1.0, 1.3]);
            for points in [&ideal, &jittered, &stretched] {
                let tissue = automatic(points);
                assert_eq!(tissue.layouts, [layout], "seed {seed}");
                assert!(
                    tissue.graph == all_within(&ideal, ring),
                    "{layout:?}, seed {seed}"
                );
            }
        }
    }
}

#[test]
fn visium_indices_give_the_graph_of_the_spots() {
    for (columns, rows) in [(12, 14), (60, 70), (100, 110)] {
        let expected = automatic(&hexagonal(columns, rows)).graph;
        let indices = grid(columns, rows, 0.5, [2.0, 1.0]);
        assert!(automatic(&indices).graph == expected);
        assert!(automatic(&indices.select(Axis(1), &[1, 0])).graph == expected);
    }
}

#[test]
fn scattered_cells_get_their_nearest() {
    for (dims, count, n) in [(2, 24, 1500), (2, 10, 400), (3, 24, 600), (2, 24, 12)] {
        let points = uniform(n, dims, 1.0, 4);
        let tissue = try_build(&points, Neighbourhood::Automatic(count)).unwrap();
        assert_eq!(tissue.layouts, [Layout::Scattered]);
        let expected = all_nearest(&points, count);
        // A corner cell's longest links may be declined.
        assert!(edges(&tissue.graph).all(|(i, j)| expected.neighbours(i).contains(&(j as u32))));
        assert!(tissue.graph.mean_degree() > 0.998 * expected.mean_degree());
    }
}

#[test]
fn no_change_of_frame_changes_the_graph() {
    let whole_pixels = uniform(900, 2, 80.0, 5).round();
    let cases = [
        hexagonal(20, 20),
        (hexagonal(20, 20) * 13.7).round(),
        square(20),
        square(20) + uniform(400, 2, 0.3, 6),
        grid(60, 70, 0.5, [2.0, 1.0]),
        grid(40, 1, 0.0, [1.0, 1.0]),
        concatenate![
            Axis(0),
            at_height(&whole_pixels, 0.0),
            at_height(&square(30), 40.0)
        ],
        uniform(600, 3, 20.0, 7).round(),
        whole_pixels,
    ];
    let frames = [
        (1e-6, 0.0, 0.3),
        (1e8, 0.0, 2.0),
        (1.0, 1e8, 1.0),
        (3e200, 0.0, 0.0),
        (1e-200, 0.0, 4.0),
        (1.0, 0.0, std::f64::consts::FRAC_PI_4),
    ];
    for (case, points) in cases.iter().enumerate() {
        let expected = automatic(points);
        for (unit, offset, angle) in frames {
            let (sin, cos) = f64::sin_cos(angle);
            let mut moved = points.clone();
            for mut row in moved.rows_mut() {
                (row[0], row[1]) = (cos * row[0] + sin * row[1], sin * row[0] - cos * row[1]);
            }
            let tissue = automatic(&(moved * unit + offset));
            assert!(
                tissue.graph == expected.graph,
                "case {case}, unit {unit}, angle {angle}"
            );
            assert!((tissue.spacing / unit / expected.spacing - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn gaps_are_not_bridged_even_by_a_stray_cell() {
    // One cell to a unit of area, so that the 24 nearest of a border cell reach across the gap.
    let left = uniform(400, 2, 20.0, 8);
    let right = shifted(&uniform(400, 2, 20.0, 9), &[24.0, 0.0]);
    let stray = Array2::from_elem((1, 2), 60.0);
    let points = concatenate![Axis(0), left, right, stray];
    let crosses = |graph| edges(graph).any(|(i, j)| i / 400 != j / 400);
    let (plain, graph) = (all_nearest(&points, 24), automatic(&points).graph);
    assert!(edges(&plain).any(|(i, j)| i / 400 == 0 && j / 400 == 1));
    assert!(!crosses(&graph));
}

#[test]
fn sparse_tissue_stays_linked_beside_dense() {
    let sparse = shifted(&uniform(100, 2, 10.0, 10), &[10.0, 0.0]);
    let graph = automatic(&concatenate![Axis(0), sparse, uniform(2000, 2, 10.0, 11)]).graph;
    assert!((0..graph.len()).all(|i| graph.neighbours(i).len() >= 6));
    assert!(edges(&graph).any(|(i, j)| i < 100 && j >= 100));
}

#[test]
fn serial_sections_link_to_the_adjacent_ones_only() {
    let section = |seed, z| at_height(&uniform(300, 2, 17.0, seed), z);
    let mut points = concatenate![
        Axis(0),
        section(1, 0.0),
        section(2, 50.0),
        section(3, 200.0)
    ];
    points
        .column_mut(2)
        .scaled_add(1.0, &uniform(900, 1, 0.5, 4).column(0));
    let tissue = automatic(&points);
    assert_eq!(tissue.layouts, [Layout::Stacked]);
    for i in 0..900 {
        let mut reached: Vec<_> = tissue.graph.neighbours(i).iter().map(|j| j / 300).collect();
        reached.dedup();
        assert_eq!(reached, [&[0, 1][..], &[0, 1, 2], &[1, 2]][i / 300]);
    }
}

#[test]
fn a_constant_height_is_a_plane() {
    let flat = hexagonal(10, 10);
    let tissue = automatic(&at_height(&flat, 7.0));
    assert_eq!(tissue.layouts, [Layout::Hexagonal]);
    assert_eq!(tissue.graph, automatic(&flat).graph);
}

#[test]
fn duplicates_are_neighbours_and_piles_stay_sparse() {
    let twice = concatenate![Axis(0), square(10), square(10)];
    assert_eq!(automatic(&twice).graph, all_within(&twice, 1.5));

    let piled = concatenate![
        Axis(0),
        Array2::zeros((20_000, 2)),
        uniform(500, 2, 1.0, 12)
    ];
    let graph = automatic(&piled).graph;
    assert!((0..graph.len()).all(|i| (1..60).contains(&graph.neighbours(i).len())));
}

#[test]
fn overlapping_samples_are_linked_separately() {
    let points = concatenate![Axis(0), square(10), uniform(100, 2, 9.0, 13), square(1)];
    let sample: Vec<_> = (0..201).map(|i| i / 100).collect();
    for neighbourhood in [Neighbourhood::Automatic(24), Neighbourhood::Radius(1.5)] {
        let tissue = build(points.view(), &sample, neighbourhood, &Control::default()).unwrap();
        assert_eq!(
            tissue.layouts,
            [Layout::Square, Layout::Scattered, Layout::Scattered]
        );
        assert!(edges(&tissue.graph).all(|(i, j)| sample[i] == sample[j]));
        assert_eq!(tissue.graph.neighbours(11), [0, 1, 2, 10, 12, 20, 21, 22]);
    }
}

#[test]
fn a_radius_links_every_pair_within_it() {
    for dims in [2, 3] {
        let points = uniform(700, dims, 12.0, 14).round();
        let tissue = try_build(&points, Neighbourhood::Radius(2.0)).unwrap();
        assert!(tissue.graph == all_within(&points, 2.0));
    }
}

#[test]
fn a_senseless_radius_is_refused_with_one_that_works() {
    for (n, radius, fault) in [
        (500, 1e-3, "without"),
        (500, 5.0, "nearly all"),
        (200_000, 0.5, "too many"),
    ] {
        let points = uniform(n, 2, 1.0, 15);
        let Err(Error::Input(text)) = try_build(&points, Neighbourhood::Radius(radius)) else {
            panic!("radius {radius} was accepted");
        };
        assert!(text.contains(fault), "{text}");
        let advice = text
            .split("try ")
            .nth(1)
            .unwrap()
            .split(',')
            .next()
            .unwrap();
        let tissue = try_build(&points, Neighbourhood::Radius(advice.parse().unwrap())).unwrap();
        assert!((4.0..12.0).contains(&tissue.graph.mean_degree()));
    }
}

#[test]
fn odd_shapes_give_valid_graphs() {
    for seed in 0..300 {
        let mut rng = stream(seed, 2);
        let (n, dims) = (rng.random_range(1..120), rng.random_range(2..4));
        let mut points = uniform(n, dims, rng.random_range(0.1..12.0), seed).round();
        points[[0, 0]] = [0.0, 1e-320, 1e15, -1e300][rng.random_range(0..4)];
        let count = rng.random_range(1..30);
        let tissue = try_build(&points, Neighbourhood::Automatic(count)).unwrap();
        assert_eq!(tissue.graph.len(), n);
    }
}
