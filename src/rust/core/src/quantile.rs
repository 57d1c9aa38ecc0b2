//! Order statistics, without interpolation.

/// The value with this `share` of the `values` below it, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else {
        return 0.0;
    };
    let rank = (share * last as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// Of two middle values, the lower.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_ranks_in_the_sorted_values() {
        let values = [9.0, 1.0, 7.0, 3.0, 5.0];
        let found = [0.0, 0.25, 0.5, 1.0].map(|share| quantile(values, share));
        assert_eq!(found, [1.0, 3.0, 5.0, 9.0]);
        assert_eq!([median([4.0, 2.0]), median([])], [2.0, 0.0]);
    }
}
