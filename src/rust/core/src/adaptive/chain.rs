//! One chain: finds the domains on the niche view, then places their borders with both views.

use super::descent::Descent;
use super::divide::divide;
use super::landmarks::Landmarks;
use super::prune::prune;
use super::sections::redraw;
use super::sharp::separate;
use super::stage::{Stage, Term, Walk};
use super::view::{View, label_range};
use super::{Settings, usual_lambda};
use crate::Result;
use crate::graph::Graph;
use crate::posterior::first_dwindled;
use crate::sampler::Domains;

/// The niche's power in the search, with six neighbours. More make niches overlap more, so each
/// counts for less.
const SEARCH_POWER: f64 = 0.8;
const SEARCH_RIDGE: f64 = 0.25;
/// A learnt covariance tends to undo the modalities' weights, so with several it is trusted less.
const FUSED_RIDGE: f64 = 0.4;
/// The search's lambda times the mean degree, at the usual lambda. The niche is smooth already,
/// and a strong field would freeze the borders where they start.
const SEARCH_COUPLING: f64 = 1.0;
/// The powers of the two views while borders are placed. They are low enough for doubtful cells
/// to change domain between draws.
pub const OWN_POWER: f64 = 0.35;
pub const NICHE_POWER: f64 = 0.25;
pub const RIDGE: f64 = 0.1;
/// The Dirichlet concentration, for each cell. With the random field, a weak one would let large
/// domains grow at the expense of small ones.
const CONCENTRATION: f64 = 100.0;
/// The cost of a domain is a judgement, so chains 1, 2, ... try resolutions around the one asked
/// for, and the uncertainty includes how finely the tissue should be cut.
const LADDER: [i32; 6] = [-2, 0, 1, -1, 0, 2];
const RUNG: f64 = 1.25;

/// Factors on the likelihood's power, tried in turn until the domains asked for by number persist.
const COOLING: [f64; 4] = [1.0, 4.0, 16.0, 256.0];

/// What a chain works on. Without a `niche`, the positions play no part.
pub struct Course<'a> {
    pub own: &'a View,
    pub niche: Option<&'a View>,
    pub graph: &'a Graph,
    /// The section of each cell, from 0.
    pub samples: &'a [u32],
    pub settings: &'a Settings,
}

impl Course<'_> {
    /// Runs chain `index`, and leaves its draws in `walk`.
    pub fn run(&self, index: u64, walk: &mut Walk) -> Result<()> {
        let Self {
            own,
            graph,
            settings,
            ..
        } = *self;
        let term = |view, power| Term {
            view,
            power,
            ridge: RIDGE,
        };
        let terms = match self.niche {
            Some(niche) => vec![term(own, OWN_POWER), term(niche, NICHE_POWER)],
            None => vec![term(own, 1.0)],
        };
        let stage = |sweeps| Stage {
            terms: &terms,
            graph,
            lambda: settings.lambda,
            concentration: self.concentration(),
            closes: true,
            sweeps,
            kept: false,
        };
        // The covariance is learnt again halfway through the burn-in, and at its end.
        let halves = [settings.burn_in / 2, settings.burn_in.div_ceil(2)].map(stage);

        let (best, exact) = self.search(index, walk)?;
        let mut labels = walk.run(halves[0], best)?;
        if self.niche.is_some() {
            separate(own, graph, &mut labels, settings, walk.control)?;
        }
        let most = settings.domains.most();
        if let Some(exact) = exact.filter(|_| label_range(&labels) != most) {
            labels = walk.run(halves[0], exact)?;
        }
        labels = walk.run(halves[1], labels)?;
        let draws = Stage {
            kept: true,
            ..stage(settings.draws)
        };
        if self.is_fixed() {
            divide(self.searched().view, graph, &mut labels, most, walk.control)?;
            hold(draws, &labels, walk)?;
        } else {
            prune(own, &mut labels)?;
            walk.run(draws, labels)?;
        }
        if self.niche.is_some() && self.sections() > 1 {
            redraw(draws, self.samples, walk)?;
        }
        Ok(())
    }

    fn sections(&self) -> usize {
        self.samples
            .iter()
            .max()
            .map_or(1, |&last| last as usize + 1)
    }

    /// The best partition, and the one nearest to the number of domains if that is fixed.
    fn search(&self, index: u64, walk: &mut Walk) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
        let (whole, settings) = (self.searched(), self.settings);
        let landmarks = (self.graph.len() > settings.landmarks)
            .then(|| Landmarks::new(whole.view, self.graph, settings.landmarks, &mut walk.rng));
        let (view, graph) = landmarks
            .as_ref()
            .map_or((whole.view, self.graph), |x| (&x.view, &x.graph));
        let coupling = SEARCH_COUPLING * settings.lambda / usual_lambda(self.graph.mean_degree());
        let descent = Descent {
            term: Term { view, ..whole },
            graph,
            cells: self.graph.len().div_ceil(self.sections()),
            lambda: coupling / graph.mean_degree().max(1.0),
            concentration: self.concentration(),
            resolution: settings.resolution * RUNG.powi(LADDER[index as usize % LADDER.len()]),
            domains: settings.domains,
        };
        let found = descent.run(walk)?;
        let extend = |labels: Vec<u8>| match &landmarks {
            Some(landmarks) => landmarks.extend(&labels, whole, walk.control),
            None => Ok(labels),
        };
        let exact = self.is_fixed().then(|| extend(found.first)).transpose()?;
        Ok((extend(found.best)?, exact))
    }

    fn searched(&self) -> Term<'_> {
        match self.niche {
            Some(view) => Term {
                view,
                power: SEARCH_POWER * (6.0 / self.graph.mean_degree().clamp(6.0, 30.0)).sqrt(),
                ridge: if self.settings.fused {
                    FUSED_RIDGE
                } else {
                    SEARCH_RIDGE
                },
            },
            None => Term {
                view: self.own,
                power: 1.0,
                ridge: RIDGE,
            },
        }
    }

    fn is_fixed(&self) -> bool {
        matches!(self.settings.domains, Domains::Exactly(_))
    }

    fn concentration(&self) -> f64 {
        if self.niche.is_some() || self.is_fixed() {
            CONCENTRATION
        } else {
            0.0
        }
    }
}

/// Draws with a fixed number of domains. Those that the data barely support would dwindle to one
/// cell, so the draws are then made again with more weight on the data.
fn hold(draws: Stage, labels: &[u8], walk: &mut Walk) -> Result<()> {
    let steps = walk.trace.len();
    for factor in COOLING {
        walk.trace.truncate(steps);
        walk.draws.clear();
        let terms: Vec<Term> = draws
            .terms
            .iter()
            .map(|term| Term {
                power: term.power * factor,
                ..*term
            })
            .collect();
        let stage = Stage {
            terms: &terms,
            lambda: draws.lambda * factor.sqrt(),
            closes: false,
            ..draws
        };
        if first_dwindled(labels, &walk.run(stage, labels.to_vec())?).is_none() {
            break;
        }
    }
    Ok(())
}
