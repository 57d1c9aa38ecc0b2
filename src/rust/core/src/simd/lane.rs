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
}
