//! Cuts one domain in two, by 2-means.

use std::array::from_fn;

use crate::profile::{CHUNK, Row, WIDTH, add};
use crate::simd::{dot, vectorised};

const ROUNDS: usize = 8;
/// A cut is fitted to about this many of the cells, and then applied to all.
const SAMPLED: usize = 6000;

/// Two groups of cells, with their means.
pub struct Halves {
    pub cells: [Vec<u32>; 2],
    pub means: [Row; 2],
    /// The fall in the sum of squares.
    pub gain: f64,
}

/// Evenly spread cells, enough to fit a cut to.
pub fn sample(cells: &[u32]) -> impl Iterator<Item = u32> + Clone {
    spread(cells, SAMPLED)
}

/// At `most` so many of the `cells`, evenly spread.
pub fn spread(cells: &[u32], most: usize) -> impl Iterator<Item = u32> + Clone {
    cells
        .iter()
        .copied()
        .step_by(cells.len().div_ceil(most).max(1))
}

/// Starts from the two `means`. None if a half ends up empty.
pub fn bisect(rows: &[Row], cells: &[u32], mut means: [Row; 2]) -> Option<Halves> {
    vectorised(
        #[inline(always)]
        || {
            let few: Vec<Row> = sample(cells).map(|cell| rows[cell as usize]).collect();
            for _ in 0..ROUNDS {
                let totals = Plane::between(&means).totals(&few);
                if totals.iter().any(|total| total.0 == 0.0) {
                    return None;
                }
                let moved = totals.map(|(size, sum)| sum.map(|x| (x / size) as f32));
                if std::mem::replace(&mut means, moved) == moved {
                    break;
                }
            }
            let (plane, mut halves) = (Plane::between(&means), [Vec::new(), Vec::new()]);
            let mut sums = [0.0; 2];
            for &cell in cells {
                let height = f64::from(plane.height(&rows[cell as usize]));
                let side = usize::from(height > 0.0);
                halves[side].push(cell);
                sums[side] += height;
            }
            let sizes = [0, 1].map(|side| halves[side].len() as f64);
            let gap = sums[1] / sizes[1] - sums[0] / sizes[0];
            let total = cells.len() as f64;
            (gap > 0.0).then(|| Halves {
                cells: halves,
                means,
                gain: gap * gap * sizes[0] * sizes[1] / total,
            })
        },
    )
}

/// The plane halfway between two means.
pub struct Plane {
    normal: Row,
    level: f32,
}

impl Plane {
    pub fn between([first, second]: &[Row; 2]) -> Self {
        let gap: Row = from_fn(|k| second[k] - first[k]);
        let length = dot(&gap, &gap).sqrt().max(f32::MIN_POSITIVE);
        let normal = gap.map(|x| x / length);
        let level = 0.5 * (dot(&normal, first) + dot(&normal, second));
        Self { normal, level }
    }

    /// The number and the sum of the `rows` below and above it.
    #[inline(always)]
    fn totals(&self, rows: &[Row]) -> [(f64, [f64; WIDTH]); 2] {
        let mut totals = [(0.0, [0.0; WIDTH]); 2];
        for rows in rows.chunks(CHUNK) {
            let (mut below, mut above, mut count) = ([0.0; WIDTH], [0.0; WIDTH], 0);
            for row in rows {
                let side = self.height(row) > 0.0;
                let share = f32::from(u8::from(side));
                above = from_fn(|k| above[k] + share * row[k]);
                below = from_fn(|k| below[k] + (1.0 - share) * row[k]);
                count += usize::from(side);
            }
            for (total, (size, sum)) in totals
                .iter_mut()
                .zip([(rows.len() - count, below), (count, above)])
            {
                *total = (total.0 + size as f64, add(total.1, &sum));
            }
        }
        totals
    }

    #[inline(always)]
    pub fn height(&self, row: &Row) -> f32 {
        dot(&self.normal, row) - self.level
    }
}
