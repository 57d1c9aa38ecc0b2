//! Starting labels, by k-means++ seeding.

use rand::RngExt;

use crate::profile::{Row, squared_distance};
use crate::random::Stream;
use crate::simd::vectorised;
use crate::{Control, Result};

/// Each cell joins the nearest of `count` seed cells. Seeds are drawn far from the earlier ones,
/// which gives small, distinct domains one of their own. There are fewer if rows repeat.
pub fn seeded(rows: &[Row], count: usize, rng: &mut Stream, control: &Control) -> Result<Vec<u8>> {
    let mut labels = vec![0; rows.len()];
    let mut gaps = vec![f32::INFINITY; rows.len()];
    let mut seed = rng.random_range(0..rows.len());
    for label in 0..count {
        control.check()?;
        let total = vectorised(
            #[inline(always)]
            || {
                let mut total = 0.0;
                for ((row, gap), nearest) in rows.iter().zip(&mut gaps).zip(&mut labels) {
                    let distance = squared_distance(row, &rows[seed]);
                    if distance < *gap {
                        (*gap, *nearest) = (distance, label as u8);
                    }
                    total += f64::from(*gap);
                }
                total
            },
        );
        let mut left = total * rng.random::<f64>();
        let next = gaps.iter().position(|&gap| {
            left -= f64::from(gap);
            left < 0.0
        });
        match next {
            Some(cell) => seed = cell,
            None => break,
        }
    }
    Ok(labels)
}
