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

/// Number `index` of the uniform numbers in [0, 1) that `key` stands for, by SplitMix64. It needs
/// no state, so threads may take them in any order.
#[inline(always)]
pub fn uniform_at(key: u64, index: u64) -> f32 {
    let mut bits = key.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits >> 40) as f32 / (1 << 24) as f32
}
