//! The profiles of all cells, on the scale on which the model sees them.

use std::array::from_fn;

use ndarray::{Array1, Array2, Axis, aview2, s};
use rayon::prelude::*;

use super::{CHUNK, Moments, Row, Totals, WIDTH, add};

/// Centred profiles whose mean squared length is 1. Columns past `dimensions` are zero.
pub struct View {
    pub rows: Vec<Row>,
    pub dimensions: usize,
    pub covariance: Array2<f64>,
    /// A row is a profile less `centre`, times `scale`.
    pub centre: Row,
    pub scale: f32,
}

impl View {
    pub fn new(mut rows: Vec<Row>) -> Self {
        let cells = rows.len() as f64;
        let sums = rows
            .par_chunks(16 * CHUNK)
            .map(|part| part.iter().fold([0.0; WIDTH], add));
        let sums: Vec<[f64; WIDTH]> = sums.collect();
        let centre: Row = from_fn(|k| (sums.iter().map(|sum| sum[k]).sum::<f64>() / cells) as f32);
        (rows.par_iter_mut().with_min_len(CHUNK))
            .for_each(|row| *row = from_fn(|k| row[k] - centre[k]));
        let covariance = second_moment(&rows);
        let total = covariance.diag().sum().max(f64::from(f32::MIN_POSITIVE));
        let scale = total.sqrt().recip() as f32;
        (rows.par_iter_mut().with_min_len(CHUNK))
            .for_each(|row| *row = from_fn(|k| row[k] * scale));
        let varying = covariance
            .diag()
            .iter()
            .rposition(|&variance| variance > 0.0);
        let dimensions = varying.map_or(1, |last| last + 1);
        Self {
            rows,
            dimensions,
            covariance: &covariance.slice(s![..dimensions, ..dimensions]) / total,
            centre,
            scale,
        }
    }

    /// The profiles of some `cells`, which keep this view's centre and scale.
    pub fn among(&self, cells: &[usize]) -> Self {
        self.with_rows(cells.iter().map(|&cell| self.rows[cell]).collect())
    }

    /// Other `rows`, which are on this view's scale.
    pub fn with_rows(&self, rows: Vec<Row>) -> Self {
        let dimensions = self.dimensions;
        let covariance = second_moment(&rows).slice_move(s![..dimensions, ..dimensions]);
        Self {
            rows,
            covariance,
            ..*self
        }
    }

    pub fn moments(&self, labels: &[u8]) -> Moments {
        self.moments_of(&Totals::new(&self.rows, labels))
    }

    pub fn moments_of(&self, totals: &Totals) -> Moments {
        let sizes = Array1::from(totals.sizes.clone());
        let shape = (sizes.len(), self.dimensions);
        let means = Array2::from_shape_fn(shape, |(c, k)| totals.sums[c][k] / sizes[c].max(1.0));
        let shares = (&sizes / self.rows.len() as f64).insert_axis(Axis(1));
        Moments {
            within: &self.covariance - &means.t().dot(&(&means * &shares)),
            sizes,
            means,
        }
    }
}

fn second_moment(rows: &[Row]) -> Array2<f64> {
    let products = rows.par_chunks(16 * CHUNK).map(|part| {
        let product = |chunk| aview2(chunk).t().dot(&aview2(chunk)).mapv(f64::from);
        part.chunks(CHUNK)
            .map(product)
            .fold(Array2::zeros((WIDTH, WIDTH)), |sum, x| sum + x)
    });
    let products: Vec<Array2<f64>> = products.collect();
    products
        .into_iter()
        .fold(Array2::zeros((WIDTH, WIDTH)), |sum, x| sum + x)
        / rows.len() as f64
}
