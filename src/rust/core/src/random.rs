//! Reproducible random streams.

use rand::SeedableRng;
pub use rand_chacha::ChaCha8Rng as Stream;

/// Stream `index` of `seed`. Each unit of parallel work takes its own, so that results do not
/// depend on which thread or process runs it.
pub fn stream(seed: u64, index: u64) -> Stream {
    let mut rng = Stream::seed_from_u64(seed);
    rng.set_stream(index);
    rng
}
