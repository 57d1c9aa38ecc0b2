//! Large vectors, whose first writing is most of their cost.

use rayon::prelude::*;

/// `vec![value; count]`, written by all threads.
pub fn repeated<T: Clone + Send>(value: T, count: usize) -> Vec<T> {
    let values = rayon::iter::repeat_n(value, count);
    values.with_min_len(16_384).collect()
}
