//! Decides how many domains there are, and where a chain starts.
//!
//! An [`Ensemble`] finds the domains on the niche view. [`recover_thin_domains`] then adds those that
//! only single cells show, and [`prune`] removes those that single cells do not bear out.

mod bisect;
mod descent;
mod divide;
mod ensemble;
mod landmarks;
mod prune;
mod seeds;
mod tally;
mod thin;

pub use divide::divide;
pub use ensemble::Ensemble;
pub use prune::prune;
pub use tally::Tally;
pub use thin::recover_thin_domains;

use crate::Calibration;
use crate::profile::View;
use crate::sampler::{Domains, Term};

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    pub domains: Domains,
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
    pub fn has_fixed_k(&self) -> bool {
        matches!(self.domains, Domains::Exactly(_))
    }

    /// The Dirichlet concentration for each cell. A plain mixture learns its shares freely.
    pub fn concentration(&self) -> f64 {
        if self.lambda > 0.0 || self.has_fixed_k() {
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

/// The view that is searched. Without a `niche`, the positions play no part.
pub fn searched_term<'a>(
    own: &'a View,
    niche: Option<&'a View>,
    mean_degree: f64,
    settings: &Settings,
) -> Term<'a> {
    let calibration = &settings.calibration;

    match niche {
        Some(view) => Term {
            view,
            power: crowding(mean_degree).recip(),
            ridge: match settings.fused {
                true => calibration.fused_ridge,
                false => calibration.search_ridge,
            },
        },
        None => Term {
            view: own,
            power: 1.0,
            ridge: calibration.ridge,
        },
    }
}
