//! Branch-free elementary functions, and the run-time choice of instructions that vectorises them.
//!
//! A function marked `#[inline(always)]` becomes vector code when a loop over it runs inside
//! [`vectorised`]. None fuses a multiply with an add, so every instruction set gives the same bits.
//! The methods of [`Lane`] do, and may round differently on another processor.

mod lane;

pub use lane::{LANE, Lane};

use std::array::from_fn;

/// Doubles in the widest vector. Hot arrays are padded to a multiple of this.
pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

/// Runs `work` compiled for the best instructions of this processor. Only code that is inlined
/// into `work` gains, so mark the closure and its callees `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The natural logarithm of a positive normal number. Any other input gives a finite value.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ROOT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    // x = 2^exponent * m, with m within a factor sqrt(2) of 1.
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - ROOT_HALF);
    let exponent = f64::from_bits((bits >> 52) | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let m = f64::from_bits((bits & ((1 << 52) - 1)) + ROOT_HALF);
    // ln(m) = 2 atanh(s), by its series.
    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    let (z2, z4) = (z * z, (z * z) * (z * z));
    let low = (2.0 + z * (2.0 / 3.0)) + z2 * (2.0 / 5.0 + z * (2.0 / 7.0));
    let high = (2.0 / 9.0 + z * (2.0 / 11.0)) + z2 * (2.0 / 13.0 + z * (2.0 / 15.0));
    exponent * std::f64::consts::LN_2 + s * (low + z4 * (high + z4 * (2.0 / 17.0)))
}

/// The inverse hyperbolic tangent on (-1, 1), to an absolute error of a few f32 roundings.
#[inline(always)]
pub fn atanh(x: f32) -> f32 {
    // Taking the nearest power of two out of (1 + x) / (1 - x) leaves a short series.
    let (above, below) = (1.0 + x, (1.0 - x).to_bits() as i32);
    let power = (above.to_bits() as i32 - below + (1 << 22)) >> 23;
    let scaled = f32::from_bits((below + (power << 23)) as u32);
    let s = (above - scaled) / (above + scaled);
    let z = s * s;
    let series = 1.0 + z * (1.0 / 3.0 + z * (1.0 / 5.0 + z * (1.0 / 7.0 + z * (1.0 / 9.0))));
    power as f32 * (0.5 * std::f32::consts::LN_2) + s * series
}

/// An outcome this far below the best, in log-probability, is never drawn.
const NEGLIGIBLE: f32 = -40.0;

/// The exponential of `x` <= 0, and exactly 0 below `NEGLIGIBLE`.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding this rounds to an integer, which lands in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let shifted = x * std::f32::consts::LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * std::f32::consts::LN_2;
    let tail = 1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0)));
    let series = (1.0 + r) + (r * r) * (0.5 + r * tail);
    let value = f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23));
    if x >= NEGLIGIBLE { value } else { 0.0 }
}

/// The inner product of two slices of one length.
#[inline(always)]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let ((left, left_rest), (right, right_rest)) = (
        pulp::as_arrays::<LANES, _>(left),
        pulp::as_arrays::<LANES, _>(right),
    );
    let mut sums = [0.0; LANES];
    for (a, b) in left.iter().zip(right) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let half: [f32; 4] = from_fn(|lane| sums[lane] + sums[lane + 4]);
    let mut total = (half[0] + half[2]) + (half[1] + half[3]);
    for (a, b) in left_rest.iter().zip(right_rest) {
        total += a * b;
    }
    total
}

/// Draws an index with probability proportional to `exp(score)`, by a `uniform` in [0, 1).
///
/// Padding holds minus infinity, and `scores` is overwritten. `likely` is any index with a finite
/// score: the draw is quickest when that one dominates.
#[inline(always)]
pub fn draw_softmax(scores: &mut [Lanes], likely: usize, uniform: f64) -> usize {
    let favourite = std::mem::replace(&mut scores.as_flattened_mut()[likely], f64::NEG_INFINITY);
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let mut tops = [f64::NEG_INFINITY; LANES];
    for chunk in scores.iter() {
        tops = from_fn(|lane| larger(tops[lane], chunk[lane]));
    }
    let (rival, weights) = (across(tops, larger), scores.as_flattened_mut());
    // The favourite comes first, so it wins if it would were all others as strong as its rival.
    // Its odds against one are exp(x), which is at least (1 + x / 32)^32.
    let lead = (1.0 + (favourite - rival) / 32.0).powi(32);
    if favourite > rival && uniform * weights.len() as f64 <= (1.0 - uniform) * lead {
        return likely;
    }
    let top = larger(favourite, rival);
    for weight in weights.iter_mut() {
        *weight = f64::from(exp((*weight - top) as f32));
    }
    let favourite = f64::from(exp((favourite - top) as f32));
    let mut left = uniform * (favourite + weights.iter().sum::<f64>()) - favourite;
    let mut chosen = likely;
    for (index, &weight) in weights.iter().enumerate() {
        if left < 0.0 {
            break;
        }
        if weight > 0.0 {
            (chosen, left) = (index, left - weight);
        }
    }
    chosen
}

#[inline(always)]
fn across(x: Lanes, join: impl Fn(f64, f64) -> f64) -> f64 {
    let half: [f64; 4] = from_fn(|lane| join(x[lane], x[lane + 4]));
    join(join(half[0], half[2]), join(half[1], half[3]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Applies `function` with the best instructions, and checks that the portable ones agree.
    fn on_both_paths<T: Copy + PartialEq>(inputs: &[T], function: impl Fn(T) -> T) -> Vec<T> {
        let (mut fast, mut portable) = (inputs.to_vec(), inputs.to_vec());
        vectorised(
            #[inline(always)]
            || fast.iter_mut().for_each(|x| *x = function(*x)),
        );
        pulp::Arch::Scalar.dispatch(|| portable.iter_mut().for_each(|x| *x = function(*x)));
        assert!(fast == portable);
        fast
    }

    #[test]
    fn ln_matches_std() {
        let inputs: Vec<f64> = (-9000..9000).map(|i| 1.007f64.powi(i)).collect();
        for (x, y) in inputs.iter().zip(on_both_paths(&inputs, ln)) {
            assert!((y - x.ln()).abs() < 1e-15 * (1.0 + y.abs()), "ln({x})");
        }
    }

    #[test]
    fn atanh_matches_std() {
        let inputs: Vec<f32> = (-9999..=9999).map(|i| i as f32 / 1e4).collect();
        for (&x, y) in inputs.iter().zip(on_both_paths(&inputs, atanh)) {
            let error = f64::from(y) - f64::from(x).atanh();
            assert!(error.abs() < 2e-7 * f64::from(1.0 + y.abs()), "atanh({x})");
        }
    }

    #[test]
    fn exp_matches_std_and_vanishes() {
        let inputs: Vec<f32> = (0..4000).map(|i| i as f32 / -100.0).collect();
        for (x, y) in inputs.iter().zip(on_both_paths(&inputs, exp)) {
            assert!((y / x.exp() - 1.0).abs() < 3e-6, "exp({x})");
        }
        assert_eq!([-41.0, -1e30, f32::NEG_INFINITY].map(exp), [0.0; 3]);
    }

    #[test]
    fn dot_matches_a_plain_sum() {
        let x: Vec<f32> = (0..21).map(|i| i as f32).collect();
        assert_eq!(dot(&x, &x), 2870.0);
    }

    #[test]
    fn the_shortcut_for_a_favourite_keeps_its_odds() {
        let mut scores = [[0.0; LANES]];
        scores[0][3] = 993f64.ln();
        let draw = |i| draw_softmax(&mut scores.clone(), 3, (f64::from(i) + 0.5) / 1e4);
        assert_eq!(
            (0..10_000).map(draw).filter(|&index| index == 3).count(),
            9930
        );
    }

    #[test]
    fn softmax_draws_each_index_in_proportion() {
        let mut scores = [[f64::NEG_INFINITY; LANES]; 2];
        for (index, score) in scores.as_flattened_mut()[..11].iter_mut().enumerate() {
            *score = 1e6 + (index as f64).ln();
        }
        let uniforms: Vec<f64> = (0..5500).map(|i| (f64::from(i) + 0.5) / 5500.0).collect();
        for likely in [1, 10] {
            let draws = on_both_paths(
                &uniforms,
                #[inline(always)]
                |uniform| draw_softmax(&mut scores.clone(), likely, uniform) as f64,
            );
            for index in 0..16 {
                let count = draws.iter().filter(|&&draw| draw == index as f64).count();
                assert_eq!(count, if index < 11 { 100 * index } else { 0 });
            }
        }
    }
}
