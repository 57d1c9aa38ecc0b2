//! The default model, from embeddings to draws.
//!
//! [`Joined`] reduces the embeddings to one short profile for each cell, the *own* view, and the
//! *niche* view averages that over the neighbours. A chain finds the domains on the niche view,
//! then draws their borders with both.

mod algebra;
mod atlas;
mod bisect;
mod chain;
mod descent;
mod directions;
mod divide;
mod evidence;
mod hierarchy;
mod joined;
mod landmarks;
mod niche;
mod prune;
mod sections;
mod sharp;
mod stage;
mod start;
mod support;
mod tally;
mod transfer;
mod view;

pub use atlas::atlas;
pub use directions::Directions;
pub use hierarchy::Hierarchy;
pub use joined::{Frame, Joined};
pub use niche::Averaging;
pub use support::modality_support;
pub use transfer::Classifier;
pub use view::{Row, WIDTH};

use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::posterior::Criterion;
use crate::random::stream;
use crate::sampler::{Domains, Informative, Run};
use crate::{Control, Result};
use chain::Course;
use stage::Walk;
use view::View;

/// Lambda times the mean degree, on a hexagonal lattice.
const COUPLING: f64 = 1.75;

/// The default reward for an edge within a domain. More neighbours give more, but less each.
pub fn usual_lambda(mean_degree: f64) -> f64 {
    let degree = mean_degree.max(1.0);
    COUPLING * (degree / 6.0).cbrt() / degree
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    /// Divides the cost of a domain.
    pub resolution: f64,
    pub domains: Domains,
    /// Sweeps between the search and the first draw.
    pub burn_in: usize,
    pub draws: usize,
    /// With more cells than this, the search runs on a sample of this many.
    pub landmarks: usize,
    /// Whether the profiles mix several modalities.
    pub fused: bool,
}

/// The data of a fit, with the empty cells set aside.
pub struct Problem<'a> {
    settings: Settings,
    informative: Informative<'a>,
    samples: Vec<u32>,
    own: View,
    niche: Option<View>,
    /// The view on which the deviance is taken, unless that is `own`.
    judged: Option<View>,
}

impl<'a> Problem<'a> {
    /// An empty cell's profile is all zero. Deviances compare only on the same profiles, so a fit
    /// may be `judged` on others than its own.
    pub fn new(
        profiles: &[Row],
        judged: Option<&[Row]>,
        graph: &'a Graph,
        samples: &[u32],
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        let has_data: Vec<bool> = profiles.iter().map(|row| *row != [0.0; WIDTH]).collect();
        let informative = Informative::new(graph, &has_data)?;
        let cells = informative.cells();
        require(
            judged.is_none_or(|rows| rows.len() == graph.len()) && samples.len() == graph.len(),
            "every cell needs a profile and a sample",
        )?;
        require(settings.draws > 0, "the burn-in must leave a sweep to keep")?;
        require(
            (1..=cells.len()).any(|count| settings.domains.allows(count)),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let view = |rows: &[Row]| View::new(cells.par_iter().map(|&cell| rows[cell]).collect());
        let (own, judged) = (view(profiles), judged.map(view));
        let (rows, graph) = (&own.rows, informative.graph());
        let niche = (settings.lambda > 0.0)
            .then(|| Averaging::suiting(rows, graph).apply(rows, graph, control));
        let niche = niche.transpose()?.map(View::new);
        Ok(Self {
            samples: cells.iter().map(|&cell| samples[cell]).collect(),
            settings,
            niche,
            informative,
            own,
            judged,
        })
    }

    /// Runs the chains with these indices in parallel. A chain depends only on `seed` and its index.
    pub fn run(&self, seed: u64, chains: &[u64], control: &Control) -> Result<Vec<Run>> {
        control.plan((chains.len() * self.settings.draws) as u64);
        let chains = chains.par_iter().with_max_len(1);
        chains
            .map(|&index| self.run_chain(seed, index, control))
            .collect()
    }

    fn run_chain(&self, seed: u64, index: u64, control: &Control) -> Result<Run> {
        let graph = self.informative.graph();
        let mut walk = Walk::new(control, stream(seed, index));
        let course = Course {
            own: &self.own,
            niche: self.niche.as_ref(),
            graph,
            samples: &self.samples,
            settings: &self.settings,
        };
        course.run(index, &mut walk)?;
        let Walk {
            draws,
            trace,
            mut rng,
            ..
        } = walk;

        let judged = self.judged.as_ref().unwrap_or(&self.own);
        let deviance = |labels: &Vec<u8>| {
            control.check()?;
            // Drawn means would fit worse than the best ones by one for each parameter, on average.
            let moments = judged.moments(labels);
            Ok(moments.deviance()? + moments.means.len() as f64)
        };
        let deviances = draws.iter().map(deviance).collect::<Result<Vec<_>>>()?;
        Ok(Run {
            draws: draws
                .iter()
                .map(|labels| self.informative.extend(labels, &mut rng))
                .collect(),
            criterion: Criterion::new(&draws, &deviances, graph.len(), control)?,
            deviances,
            trace,
        })
    }
}
