//! Each domain's score as a linear function of a cell's rows, sixteen domains at a time.

use std::array::from_fn;

use pulp::Simd;

use crate::profile::{Row, WIDTH};
use crate::simd::{LANE, Lane};

pub struct Scores {
    /// For each bank of domains and then each view, a lane for each dimension.
    slopes: Vec<[Lane; WIDTH]>,
    intercepts: Vec<Lane>,
    /// What a cell that is in the domain gets besides.
    pub(super) staying: Vec<f32>,
    views: usize,
}

impl Scores {
    /// No cell enters a domain until it is [set](Self::set).
    pub fn new(domains: usize, views: usize) -> Self {
        let banks = domains.div_ceil(LANE);
        Self {
            slopes: vec![[Lane::default(); WIDTH]; banks * views],
            intercepts: vec![Lane([f32::NEG_INFINITY; LANE]); banks],
            staying: vec![0.0; domains],
            views,
        }
    }

    /// `slope(view, dimension)` multiplies that entry of a cell's rows.
    pub fn set(
        &mut self,
        domain: usize,
        slope: impl Fn(usize, usize) -> f64,
        intercept: f64,
        staying: f64,
    ) {
        let (bank, lane) = (domain / LANE, domain % LANE);
        let views = &mut self.slopes[bank * self.views..][..self.views];
        for (view, slopes) in views.iter_mut().enumerate() {
            for (dimension, slopes) in slopes.iter_mut().enumerate() {
                slopes.0[lane] = slope(view, dimension) as f32;
            }
        }
        (self.intercepts[bank].0[lane], self.staying[domain]) = (intercept as f32, staying as f32);
    }

    pub(super) fn banks(&self) -> usize {
        self.intercepts.len()
    }

    /// Writes the banks of four `cells`, a cell after a cell.
    #[inline(always)]
    pub(super) fn write<S: Simd>(
        &self,
        simd: S,
        views: &[&[Row]],
        cells: [usize; 4],
        out: &mut [Lane],
    ) {
        for (bank, &intercepts) in self.intercepts.iter().enumerate() {
            let [mut a, mut b, mut c, mut d] = [intercepts; 4];
            for (rows, slopes) in views.iter().zip(&self.slopes[bank * self.views..]) {
                let rows: [&Row; 4] = from_fn(|i| &rows[cells[i]]);
                for (k, slope) in slopes.iter().enumerate() {
                    a.add_scaled(simd, rows[0][k], slope);
                    b.add_scaled(simd, rows[1][k], slope);
                    c.add_scaled(simd, rows[2][k], slope);
                    d.add_scaled(simd, rows[3][k], slope);
                }
            }
            for (cell, score) in [a, b, c, d].into_iter().enumerate() {
                out[cell * self.banks() + bank] = score;
            }
        }
    }
}
