//! Times the embedding's dominant kernel, AᵀA times a panel, against the machine's limits.

use std::hint::black_box;
use std::time::Instant;

use baysc_core::Control;
use baysc_core::embed::{Centred, Rows};
use baysc_core::random::stream;
use baysc_core::simd::{LANE, Lane};
use faer::{Accum, Mat, Par};
use rand::seq::index::sample;

/// The shortest of many runs, which is the one least disturbed by other work.
fn seconds(mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..60).map(timed).fold(f64::INFINITY, f64::min)
}

fn dense_flop_rate() -> f64 {
    const SIDE: usize = 384;
    let factor = Mat::<f32>::ones(SIDE, SIDE);
    let mut product = Mat::<f32>::zeros(SIDE, SIDE);
    let time = seconds(|| {
        faer::linalg::matmul::matmul(
            &mut product,
            Accum::Replace,
            &factor,
            &factor,
            1.0,
            Par::Seq,
        );
    });
    2.0 * SIDE.pow(3) as f64 / time
}

/// Lanes a second, when one panel is copied to another in order.
fn copy_rate(features: usize) -> f64 {
    const COPIES: usize = 200;
    let source = vec![Lane([1.0; LANE]); features];
    let mut target = source.clone();
    let time = seconds(|| {
        (0..COPIES).for_each(|_| black_box(&mut target).copy_from_slice(&source));
    });
    (COPIES * features) as f64 / time
}

/// Stored entries a second. Each reads one lane of the panel and updates one lane of the sum.
fn kernel_rate(chunks: usize, features: usize, per_cell: usize) -> f64 {
    const HEIGHT: usize = 256;
    let mut rng = stream(1, 0);
    let chunk = |_| {
        let mut rows = Rows::default();
        for _ in 0..HEIGHT {
            let columns = sample(&mut rng, features, per_cell);
            let mut columns: Vec<_> = columns.iter().map(|column| column as u32).collect();
            columns.sort_unstable();
            rows.extend(&columns, std::iter::repeat_n(1.0, per_cell));
            rows.end_row();
        }
        rows
    };
    let matrix = Centred::new((0..chunks).map(chunk).collect(), vec![0.1; features]);
    let panel = vec![Lane([1.0; LANE]); features];
    let time = seconds(|| drop(black_box(matrix.gram_times(&panel, &Control::default()))));
    (chunks * HEIGHT * per_cell) as f64 / time
}

fn main() -> Result<(), rayon::ThreadPoolBuildError> {
    (rayon::ThreadPoolBuilder::new().num_threads(1)).build_global()?;
    let dense = dense_flop_rate();
    println!("One thread. Dense f32 product: {:.0} GFLOP/s", dense / 1e9);
    println!("shape        ns/entry  GFLOP/s  of dense  of a panel copy");
    for (name, chunks, features, per_cell) in [
        ("Visium", 14, 2000, 300),
        ("Xenium", 550, 377, 18),
        ("Visium HD", 400, 2000, 30),
    ] {
        let rate = kernel_rate(chunks, features, per_cell);
        let flops = rate * (4 * LANE) as f64;
        println!(
            "{name:<12} {:8.2} {:8.1} {:8.0}% {:15.0}%",
            1e9 / rate,
            flops / 1e9,
            100.0 * flops / dense,
            100.0 * rate / copy_rate(features)
        );
    }
    Ok(())
}
