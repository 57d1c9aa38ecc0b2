//! Sixteen numbers side by side, in the widest instructions that the processor has.

use pulp::Simd;

/// One cache line, and one AVX-512 register.
pub const LANE: usize = 16;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub struct Lane(pub [f32; LANE]);

impl Lane {
    /// `self + scale · other`, for use outside the hot loops.
    pub fn plus(self, scale: f32, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + scale * other.0[i]))
    }

    #[inline(always)]
    pub fn add_scaled<S: Simd>(&mut self, simd: S, scale: f32, other: &Self) {
        let scale = simd.splat_f32s(scale);
        let (sums, _) = S::as_mut_simd_f32s(&mut self.0);
        let (terms, _) = S::as_simd_f32s(&other.0);
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum = simd.mul_add_e_f32s(scale, term, *sum);
        }
    }

    #[inline(always)]
    pub fn max<S: Simd>(&self, simd: S) -> f32 {
        let parts = S::as_simd_f32s(&self.0).0;
        let mut most = parts[0];
        for &part in &parts[1..] {
            most = simd.max_f32s(most, part);
        }
        simd.reduce_max_f32s(most)
    }

    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S) -> f32 {
        let parts = S::as_simd_f32s(&self.0).0;
        let mut sum = parts[0];
        for &part in &parts[1..] {
            sum = simd.add_f32s(sum, part);
        }
        simd.reduce_sum_f32s(sum)
    }

    /// Replaces each x <= `top` by exp(x - `top`), or by 0 if that is below 2^-60.
    #[inline(always)]
    pub fn exp_below<S: Simd>(&mut self, simd: S, top: f32) {
        // Adding this rounds to an integer, which lands in the low bits.
        let rounder = simd.splat_f32s((3 << 22) as f32);
        for x in S::as_mut_simd_f32s(&mut self.0).0 {
            let gap = simd.sub_f32s(*x, simd.splat_f32s(top));
            let power = simd.mul_f32s(gap, simd.splat_f32s(std::f32::consts::LOG2_E));
            let shifted = simd.add_f32s(power, rounder);
            let rest = simd.sub_f32s(power, simd.sub_f32s(shifted, rounder));
            let rest = simd.mul_f32s(rest, simd.splat_f32s(std::f32::consts::LN_2));
            let mut series = simd.splat_f32s(1.0 / 120.0);
            for factor in [1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
                series = simd.mul_add_e_f32s(series, rest, simd.splat_f32s(factor));
            }
            let exponent =
                simd.wrapping_dyn_shl_u32s(simd.transmute_u32s_f32s(shifted), simd.splat_u32s(23));
            let value =
                simd.transmute_f32s_u32s(simd.add_u32s(simd.transmute_u32s_f32s(series), exponent));
            let counts = simd.greater_than_f32s(power, simd.splat_f32s(-60.0));
            *x = simd.select_f32s(counts, value, simd.splat_f32s(0.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use pulp::{Arch, Scalar, WithSimd};

    use super::*;

    struct Softmax(Lane);

    impl WithSimd for Softmax {
        type Output = (Lane, f32);

        fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
            let mut lane = self.0;
            lane.exp_below(simd, self.0.max(simd));
            (lane, lane.sum(simd))
        }
    }

    #[test]
    fn a_softmax_matches_the_formula_with_and_without_vectors() {
        let mut scores = Lane(std::array::from_fn(|i| 7.0 - 1.37 * (i as f32 - 5.0).abs()));
        scores.0[9] = f32::NEG_INFINITY;
        let expected = scores.0.map(|x| (x - 7.0).exp());
        for (found, sum) in [
            Arch::new().dispatch(Softmax(scores)),
            Softmax(scores).with_simd(Scalar),
        ] {
            assert!(
                found
                    .0
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() <= 1e-5 * b)
            );
            assert!((sum - expected.iter().sum::<f32>()).abs() < 1e-4);
        }
    }
}
