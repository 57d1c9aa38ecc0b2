//! Profiles in a metric in which plain distances count.

use std::array::from_fn;

use ndarray::{Array2, aview2};

use crate::profile::{Row, WIDTH};

/// A view's rows, and the inverse of a covariance, as a square root.
pub struct Whitened<'a> {
    pub rows: &'a [Row],
    pub map: Array2<f32>,
}

impl<'a> Whitened<'a> {
    pub fn new(rows: &'a [Row], map: &Array2<f64>) -> Self {
        let padded = |at| map.get(at).map_or(0.0, |&x| x as f32);
        Self {
            rows,
            map: Array2::from_shape_fn((WIDTH, WIDTH), padded),
        }
    }

    pub fn whiten(&self, rows: impl Iterator<Item = Row>) -> Vec<Row> {
        let white = aview2(&rows.collect::<Vec<Row>>()).dot(&self.map);
        white.outer_iter().map(|row| from_fn(|k| row[k])).collect()
    }

    /// The whitened rows of these `cells`.
    pub fn of(&self, cells: &[u32]) -> Vec<Row> {
        self.whiten(cells.iter().map(|&cell| self.rows[cell as usize]))
    }
}
