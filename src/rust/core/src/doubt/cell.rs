//! One cell's uncertainty, and the domains that it is owed to.

/// The other domains that are kept for a cell, so that a merge can take their part of its doubt away.
pub const RIVALS: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
pub struct Doubt {
    pub probability: f32,
    pub rivals: [u8; RIVALS],
    /// Each rival's share of the probability, in 255ths.
    pub shares: [u8; RIVALS],
}

impl Doubt {
    /// `chances` has the probability of each other domain, and is used up.
    pub fn new(probability: f32, chances: &mut [f32]) -> Self {
        let mut doubt = Self {
            probability: probability.clamp(0.0, 1.0),
            ..Self::default()
        };
        for (rival, share) in doubt.rivals.iter_mut().zip(&mut doubt.shares) {
            let likeliest =
                (0..chances.len()).fold(0, |a, b| if chances[b] > chances[a] { b } else { a });
            let chance = std::mem::take(&mut chances[likeliest]);
            (*rival, *share) = (likeliest as u8, (255.0 * chance / probability + 0.5) as u8);
        }
        doubt
    }
}
