//! The kinds of arrangement that the graph tells apart.

/// How the cells of a sample are arranged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Hexagonal,
    Square,
    /// Segmented cells, in a plane or a volume.
    Scattered,
    /// Serial sections, each with a layout of its own.
    Stacked,
}

impl Layout {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hexagonal => "hexagonal",
            Self::Square => "square",
            Self::Scattered => "scattered",
            Self::Stacked => "stacked",
        }
    }
}
