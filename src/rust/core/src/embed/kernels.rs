//! The vector kernels: sparse rows times sixteen dense columns, and log1p.

use pulp::{Arch, Simd, WithSimd};

use super::Rows;
use crate::simd::Lane;

/// Sets `product` to `rows · dense`.
pub(super) fn multiply(arch: Arch, rows: &Rows, dense: &[Lane], product: &mut [Lane]) {
    struct Kernel<'a>(&'a Rows, &'a [Lane], &'a mut [Lane]);
    impl WithSimd for Kernel<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(rows, dense, product) = self;
            for (row, product) in product.iter_mut().enumerate() {
                let (columns, values) = rows.row(row);
                let (column_groups, last_columns) = pulp::as_arrays::<4, _>(columns);
                let (value_groups, last_values) = pulp::as_arrays::<4, _>(values);
                // Four sums hide the latency of the multiply-add.
                let [mut a, mut b, mut c, mut d] = [Lane::default(); 4];
                for (columns, values) in column_groups.iter().zip(value_groups) {
                    a.add_scaled(simd, values[0], &dense[columns[0] as usize]);
                    b.add_scaled(simd, values[1], &dense[columns[1] as usize]);
                    c.add_scaled(simd, values[2], &dense[columns[2] as usize]);
                    d.add_scaled(simd, values[3], &dense[columns[3] as usize]);
                }
                for (&column, &value) in last_columns.iter().zip(last_values) {
                    a.add_scaled(simd, value, &dense[column as usize]);
                }
                a.add_scaled(simd, 1.0, &b);
                c.add_scaled(simd, 1.0, &d);
                a.add_scaled(simd, 1.0, &c);
                *product = a;
            }
        }
    }
    arch.dispatch(Kernel(rows, dense, product));
}

/// Adds `rowsᵀ · dense` to `sum`.
pub(super) fn add_transposed(arch: Arch, rows: &Rows, dense: &[Lane], sum: &mut [Lane]) {
    struct Kernel<'a>(&'a Rows, &'a [Lane], &'a mut [Lane]);
    impl WithSimd for Kernel<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(rows, dense, sum) = self;
            for (row, &lane) in dense.iter().enumerate() {
                let (columns, values) = rows.row(row);
                for (&column, &value) in columns.iter().zip(values) {
                    sum[column as usize].add_scaled(simd, value, &lane);
                }
            }
        }
    }
    arch.dispatch(Kernel(rows, dense, sum));
}

/// Replaces each finite x ≥ 0 by log(1 + x), to a few units in the last place.
pub(super) fn log1p(arch: Arch, values: &mut [f32]) {
    const SQRT_HALF: i32 = std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32;
    arch.dispatch(
        #[inline(always)]
        || {
            for x in values {
                // 1 + x = m · 2^e with m near 1, where the series of 2 atanh(s) is short.
                let sum = 1.0 + *x;
                let bits = sum.to_bits() as i32;
                let exponent = (bits - SQRT_HALF) >> 23;
                let mantissa = f32::from_bits((bits - (exponent << 23)) as u32);
                let s = (mantissa - 1.0) / (mantissa + 1.0);
                let z = s * s;
                let series = 2.0 + z * (2.0 / 3.0 + z * (0.4 + z * (2.0 / 7.0 + z * (2.0 / 9.0))));
                let lost_in_sum = (*x - (sum - 1.0)) / sum;
                *x = exponent as f32 * std::f32::consts::LN_2 + (s * series + lost_in_sum);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;
    use crate::simd::LANE;

    #[test]
    fn log1p_matches_the_standard_library_on_every_instruction_set() {
        let inputs: Vec<f32> = (-2000..2000).map(|i| 1.02f32.powi(i)).collect();
        for arch in [Arch::Scalar, Arch::new()] {
            let mut logs = inputs.clone();
            log1p(arch, &mut logs);
            for (&x, &log) in inputs.iter().zip(&logs) {
                let error = f64::from(log) / f64::from(x).ln_1p() - 1.0;
                assert!(error.abs() < 4e-7, "log1p({x}) = {log}");
            }
        }
    }

    #[test]
    fn products_match_plain_sums_on_every_instruction_set() {
        const SIDE: usize = 23;
        let mut rng = stream(1, 0);
        let dense: Vec<_> = (0..SIDE).map(|_| Lane(rng.random())).collect();
        // Row i has i entries, which covers every remainder of the unrolled loop.
        let mut matrix = [[0.0f32; SIDE]; SIDE];
        let mut rows = Rows::default();
        for (i, row) in matrix.iter_mut().enumerate() {
            row[..i].fill_with(|| rng.random());
            rows.extend(&Vec::from_iter(0..i as u32), row[..i].iter().copied());
            rows.end_row();
        }
        for arch in [Arch::Scalar, Arch::new()] {
            let [mut product, mut transposed] = [[Lane::default(); SIDE]; 2];
            multiply(arch, &rows, &dense, &mut product);
            add_transposed(arch, &rows, &dense, &mut transposed);
            for (i, lane) in (0..SIDE).flat_map(|i| (0..LANE).map(move |lane| (i, lane))) {
                let by_row: f32 = (0..SIDE).map(|j| matrix[i][j] * dense[j].0[lane]).sum();
                let by_column: f32 = (0..SIDE).map(|j| matrix[j][i] * dense[j].0[lane]).sum();
                assert!((product[i].0[lane] - by_row).abs() < 1e-5);
                assert!((transposed[i].0[lane] - by_column).abs() < 1e-5);
            }
        }
    }
}
