//! Decides how many domains there are, and where a chain starts.
//!
//! [`Search`] finds the domains on the niche view. [`recover_thin_domains`] then adds those that
//! only single cells show, and [`prune`] removes those that single cells do not bear out.

mod bisect;
mod descent;
mod divide;
mod landmarks;
mod prune;
mod seeds;
mod tally;
mod thin;

pub use descent::Found;
pub use divide::divide;
pub use prune::prune;
pub use tally::Tally;
pub use thin::recover_thin_domains;

use crate::graph::Graph;
use crate::profile::View;
use crate::sampler::{Domains, StageRunner, Term};
use crate::{Calibration, Result};
use descent::Descent;
use landmarks::Landmarks;

/// The steps of resolution by which chains 0, 1, 2, ... depart from the one asked for.
const LADDER: [i32; 6] = [-2, 0, 1, -1, 0, 2];

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    /// Divides the cost of a domain.
    pub resolution: f64,
    pub domains: Domains,
    /// With more cells than this, the search runs on a sample of this many.
    pub landmarks: usize,
    /// Whether the profiles mix several modalities.
    pub fused: bool,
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

pub struct Search<'a> {
    /// The view that is searched.
    pub term: Term<'a>,
    graph: &'a Graph,
    settings: &'a Settings,
}

impl<'a> Search<'a> {
    /// Without a `niche`, the positions play no part.
    pub fn new(
        own: &'a View,
        niche: Option<&'a View>,
        graph: &'a Graph,
        settings: &'a Settings,
    ) -> Self {
        let calibration = &settings.calibration;
        let degree = graph
            .mean_degree()
            .min(calibration.search_power_degree)
            .max(6.0);
        let term = match niche {
            Some(view) => Term {
                view,
                power: calibration.search_power * (6.0 / degree).sqrt(),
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
        };
        Self {
            term,
            graph,
            settings,
        }
    }

    /// The search of chain `index`.
    pub fn run(&self, index: u64, runner: &mut StageRunner) -> Result<Found> {
        let (whole, settings) = (self.term, self.settings);
        let calibration = &settings.calibration;
        let landmarks = (self.graph.len() > settings.landmarks)
            .then(|| Landmarks::new(whole.view, self.graph, settings.landmarks, &mut runner.rng));
        let (view, graph) = landmarks
            .as_ref()
            .map_or((whole.view, self.graph), |x| (&x.view, &x.graph));
        let usual = usual_lambda(self.graph.mean_degree(), calibration);
        let coupling = calibration.search_coupling * settings.lambda / usual;
        let steps = LADDER[index as usize % LADDER.len()];
        let descent = Descent {
            term: Term { view, ..whole },
            graph,
            cells: self.graph.len(),
            lambda: coupling / graph.mean_degree().max(1.0),
            concentration: settings.concentration(),
            resolution: settings.resolution * calibration.resolution_step.powi(steps),
            domains: settings.domains,
            calibration,
        };
        let found = descent.run(runner)?;
        let Some(landmarks) = landmarks else {
            return Ok(found);
        };
        let extend = |labels: Vec<u8>| landmarks.extend(&labels, whole, runner.control);
        Ok(Found {
            best: extend(found.best)?,
            exact: found.exact.map(extend).transpose()?,
        })
    }
}
