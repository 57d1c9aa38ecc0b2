//! One cell's profile, and arithmetic on it.

use crate::simd::dot;

/// Numbers in a profile. K equally distinct domains need K - 1 of them.
pub const WIDTH: usize = 24;
pub type Row = [f32; WIDTH];

/// The profile of a cell without data, and of no other.
pub const EMPTY: Row = [0.0; WIDTH];

/// Cells in one unit of work. Sums stay in f32 only within one.
pub const CHUNK: usize = 1024;

/// `N` rows, stored so that each dimension's values lie side by side.
pub type Block<const N: usize> = [[f32; N]; WIDTH];

/// Adds to `sums` the inner product of a `row` with each row of a `block`.
#[inline(always)]
pub fn weigh<const N: usize>(row: &Row, block: &Block<N>, mut sums: [f32; N]) -> [f32; N] {
    for (x, column) in row.iter().zip(block) {
        for lane in 0..N {
            sums[lane] += x * column[lane];
        }
    }
    sums
}

/// Applies `join` to each pair of values. Unlike `array::from_fn`, it is always inlined.
#[inline(always)]
pub fn zip<A: Copy, B: Copy, const N: usize>(
    mut first: [A; N],
    second: &[B; N],
    join: impl Fn(A, B) -> A,
) -> [A; N] {
    for (own, &other) in first.iter_mut().zip(second) {
        *own = join(*own, other);
    }
    first
}

#[inline(always)]
pub fn plus<const N: usize>(row: [f32; N], other: &[f32; N]) -> [f32; N] {
    zip(row, other, |a, b| a + b)
}

#[inline(always)]
pub fn less(row: &Row, other: &Row) -> Row {
    zip(*row, other, |a, b| a - b)
}

#[inline(always)]
pub fn squared_distance(a: &Row, b: &Row) -> f32 {
    let gaps = less(a, b);
    dot(&gaps, &gaps)
}

#[inline(always)]
pub fn mean_of(rows: &[Row], cells: impl Iterator<Item = u32>) -> Row {
    let (mut size, mut sum) = (0.0f64, [0.0; WIDTH]);
    for cell in cells {
        (size, sum) = (
            size + 1.0,
            zip(sum, &rows[cell as usize], |a, b| a + f64::from(b)),
        );
    }
    zip(EMPTY, &sum, |_, x| (x / size.max(1.0)) as f32)
}
