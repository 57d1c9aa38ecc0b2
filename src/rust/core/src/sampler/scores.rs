//! Each domain's score as a linear function of a cell's rows, sixteen domains at a time.

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use crate::profile::{CHUNK, Row, WIDTH};
use crate::simd::{LANE, Lane};

pub struct Scores {
    /// For each bank of domains and then each view, a lane for each dimension.
    slopes: Vec<[Lane; WIDTH]>,
    intercepts: Vec<Lane>,
    /// For each domain, the banks of what a cell that is in it gets besides.
    from: Vec<Lane>,
    views: usize,
}

impl Scores {
    /// No cell enters a domain until it is [set](Self::set).
    pub fn new(domains: usize, views: usize) -> Self {
        let banks = domains.div_ceil(LANE);
        Self {
            slopes: vec![[Lane::default(); WIDTH]; banks * views],
            intercepts: vec![Lane([f32::NEG_INFINITY; LANE]); banks],
            from: vec![Lane::default(); domains * banks],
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
        self.intercepts[bank].0[lane] = intercept as f32;
        self.set_move(domain, domain, staying);
    }

    /// The domain with the highest score, for each cell of the `views`.
    pub fn best(&self, views: &[&[Row]]) -> Vec<u8> {
        let mut labels = vec![0; views[0].len()];
        let chunks = labels.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each(|(chunk, labels)| {
            Arch::new().dispatch(Best(self, views, chunk * CHUNK, labels));
        });
        labels
    }

    /// The scores of one cell, and minus infinity past the last domain.
    pub fn of(&self, views: &[&[Row]], cell: usize) -> Vec<f32> {
        let mut lanes = vec![Lane::default(); 4 * self.banks()];
        self.write(pulp::Scalar::new(), views, [cell; 4], &mut lanes);
        lanes[..self.banks()]
            .iter()
            .flat_map(|lane| lane.0)
            .collect()
    }

    /// What a cell in the domain `from` gets besides for the domain `to`.
    pub fn set_move(&mut self, from: usize, to: usize, score: f64) {
        let bank = from * self.banks() + to / LANE;
        self.from[bank].0[to % LANE] = score as f32;
    }

    #[inline(always)]
    pub(super) fn from(&self, domain: usize) -> &[Lane] {
        &self.from[domain * self.banks()..][..self.banks()]
    }

    #[inline(always)]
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

/// Labels the cells from an offset on.
struct Best<'a>(&'a Scores, &'a [&'a [Row]], usize, &'a mut [u8]);

impl WithSimd for Best<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(scores, views, offset, labels) = self;
        let mut lanes = vec![Lane::default(); 4 * scores.banks()];
        for (first, labels) in (offset..).step_by(4).zip(labels.chunks_mut(4)) {
            scores.write(
                simd,
                views,
                from_fn(|i| (first + i).min(views[0].len() - 1)),
                &mut lanes,
            );
            for (label, lanes) in labels.iter_mut().zip(lanes.chunks(scores.banks())) {
                let mut top = f32::NEG_INFINITY;
                for (bank, lane) in lanes.iter().enumerate() {
                    let most = lane.max(simd);
                    if most > top {
                        let place = lane.0.iter().position(|&x| x == most).unwrap_or(0);
                        (top, *label) = (most, (bank * LANE + place) as u8);
                    }
                }
            }
        }
    }
}
