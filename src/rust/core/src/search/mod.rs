//! Decides how many domains there are, and where a chain starts.
//!
//! An [`Ensemble`] finds the domains on the niche view. [`recover_thin_domains`] then adds those that
//! only single cells show, and [`prune`] removes those that single cells do not bear out. A
//! [`Hierarchy`] gives other numbers of domains.

mod bisect;
mod descent;
mod divide;
mod ensemble;
mod hierarchy;
mod landmarks;
mod leaves;
mod problem;
mod prune;
mod seeds;
mod small;
mod tally;
mod thin;

pub use divide::divide;
pub use ensemble::Ensemble;
pub use hierarchy::Hierarchy;
pub use problem::Problem;
pub use prune::prune;
pub use thin::recover_thin_domains;

use crate::Calibration;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    /// The cap on the number of domains.
    pub most: usize,
    /// With more cells than this, the search runs on a sample of this many.
    pub landmarks: usize,
    /// Whether the profiles mix several modalities.
    pub fused: bool,
    /// Whether the cells are the spots of a lattice, each of which holds many.
    pub spots: bool,
    /// Whether the profiles hold cell types, each of which stands apart from all others.
    pub typed: bool,
    pub calibration: Calibration,
}

impl Settings {
    /// The Dirichlet concentration for each cell. A plain mixture learns its shares freely.
    pub fn concentration(&self, fixed_k: bool) -> f64 {
        if self.lambda > 0.0 || fixed_k {
            self.calibration.concentration
        } else {
            0.0
        }
    }
}

/// The default reward for an edge within a domain. More neighbours give more, but less each.
pub fn usual_lambda(mean_degree: f64, calibration: &Calibration) -> f64 {
    let degree = mean_degree.max(1.0);
    calibration.coupling * (degree / 6.0).cbrt() / degree
}

/// How much more the niches of neighbours overlap than on a hexagonal lattice.
fn crowding(mean_degree: f64) -> f64 {
    (mean_degree / 6.0).clamp(1.0, 5.0).sqrt()
}
