//! One chain: finds the domains on the niche view, then places their borders with both views.

use super::descent::Descent;
use super::divide::divide;
use super::prune::prune;
use super::sharp::separate;
use super::stage::{Stage, Term, Walk};
use super::view::{View, label_range};
use super::{Settings, usual_lambda};
use crate::Result;
use crate::sampler::Domains;

/// The niche's power in the search. Neighbours share most of their niches, so each counts little.
const SEARCH_POWER: f64 = 0.8;
const SEARCH_RIDGE: f64 = 0.25;
/// The search's lambda times the mean degree, at the usual lambda.
const SEARCH_COUPLING: f64 = 1.0;
/// The powers of the two views while borders are placed.
const OWN_POWER: f64 = 0.35;
const NICHE_POWER: f64 = 0.25;
const RIDGE: f64 = 0.1;
/// The Dirichlet concentration, for each cell. With the random field, a weak one would let large
/// domains grow at the expense of small ones.
const CONCENTRATION: f64 = 100.0;

/// The cost of a domain is a judgement, so chains 1, 2, ... try resolutions around the one asked
/// for, and the uncertainty includes how finely the tissue should be cut.
const LADDER: [i32; 6] = [-2, 0, 1, -1, 0, 2];
const RUNG: f64 = 1.25;

/// Leaves the draws in `walk`. Without a `niche`, the positions play no part.
pub fn run(
    own: &View,
    niche: Option<&View>,
    settings: &Settings,
    index: u64,
    walk: &mut Walk,
) -> Result<()> {
    let (graph, domains) = (walk.graph, settings.domains);
    let fixed = matches!(domains, Domains::Exactly(_));
    let even = niche.is_some() || fixed;
    let gamma = if even {
        CONCENTRATION * graph.len() as f64
    } else {
        1.0
    };
    let term = |view, power, ridge| Term { view, power, ridge };
    let (search, terms) = match niche {
        Some(niche) => (
            term(niche, SEARCH_POWER, SEARCH_RIDGE),
            vec![term(own, OWN_POWER, RIDGE), term(niche, NICHE_POWER, RIDGE)],
        ),
        None => (term(own, 1.0, RIDGE), vec![term(own, 1.0, RIDGE)]),
    };
    let degree = graph.mean_degree().max(1.0);
    let descent = Descent {
        term: search,
        lambda: SEARCH_COUPLING / degree * settings.lambda / usual_lambda(degree),
        gamma,
        resolution: settings.resolution * RUNG.powi(LADDER[index as usize % LADDER.len()]),
        domains,
    };
    let found = descent.run(walk)?;

    let burn_in = Stage {
        terms: &terms,
        lambda: settings.lambda,
        gamma,
        closes: true,
        sweeps: settings.burn_in / 2,
        kept: false,
    };
    let mut labels = walk.run(burn_in, found.best)?;
    if niche.is_some() {
        separate(own, graph, &mut labels, settings, walk.control)?;
    }
    if fixed && label_range(&labels) != domains.most() {
        labels = walk.run(burn_in, found.first)?;
    }
    let sweeps = settings.burn_in - burn_in.sweeps;
    labels = walk.run(Stage { sweeps, ..burn_in }, labels)?;
    if fixed {
        divide(
            search.view,
            graph,
            &mut labels,
            domains.most(),
            walk.control,
        )?;
    } else {
        prune(own, &mut labels)?;
    }
    let sweeps = settings.draws;
    walk.run(
        Stage {
            sweeps,
            closes: !fixed,
            kept: true,
            ..burn_in
        },
        labels,
    )?;
    Ok(())
}
