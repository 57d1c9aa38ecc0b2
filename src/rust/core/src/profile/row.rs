//! One cell's profile, and arithmetic on it.

use std::array::from_fn;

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

#[inline(always)]
pub fn less(row: &Row, other: &Row) -> Row {
    from_fn(|k| row[k] - other[k])
}

#[inline(always)]
pub fn add(sum: [f64; WIDTH], row: &Row) -> [f64; WIDTH] {
    from_fn(|k| sum[k] + f64::from(row[k]))
}

#[inline(always)]
pub fn squared_distance(a: &Row, b: &Row) -> f32 {
    let gaps: Row = from_fn(|k| (a[k] - b[k]) * (a[k] - b[k]));
    let half: [f32; 8] = from_fn(|k| gaps[k] + gaps[k + 8] + gaps[k + 16]);
    let quarter: [f32; 4] = from_fn(|k| half[k] + half[k + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

#[inline(always)]
pub fn mean_of(rows: &[Row], cells: impl Iterator<Item = u32>) -> Row {
    let (size, sum) = cells.fold((0.0f64, [0.0; WIDTH]), |(size, sum), cell| {
        (size + 1.0, add(sum, &rows[cell as usize]))
    });
    sum.map(|x| (x / size.max(1.0)) as f32)
}
