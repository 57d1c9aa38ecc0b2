//! Shortens long vectors, so that a few extreme cells cannot claim domains of their own.

/// Well above a squared length of `knee`, a vector's length is raised to `1 - power`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SoftClip {
    pub power: f32,
    pub knee: f32,
}

impl SoftClip {
    pub const NONE: Self = Self {
        power: 0.0,
        knee: 1.0,
    };

    /// What to multiply a vector by.
    #[inline(always)]
    pub fn factor(self, squared_length: f32) -> f32 {
        (squared_length + self.knee).powf(-0.5 * self.power)
    }
}
