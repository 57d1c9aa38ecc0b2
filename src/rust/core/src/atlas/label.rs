//! Labels new cells, by chains that a fit's domains steer.
//!
//! The fit says where each domain lies. The new cells say how much noise they have, how wide their
//! niches should be, and what is left of a batch effect in each domain.

use rayon::prelude::*;

use super::Classifier;
use crate::adaptive::{Chains, Settings, Steering, commonest};
use crate::doubt::{Doubt, Measurement, Source, assess};
use crate::error::require;
use crate::posterior::Draws;
use crate::profile::{Averaging, Row};
use crate::sampler::{Cells, Odds};
use crate::search::Problem;
use crate::{Control, Result};

const CHAINS: u64 = 4;
/// A domain that starts with more of the cells is there, even if a batch effect skews its odds.
const STRAY_SHARE: f64 = 0.01;
const LENGTHS: Settings = Settings {
    burn_in: 6,
    draws: 8,
    fixed_k: None,
};

/// What a fit keeps of its domains.
pub struct Fitted<'a> {
    pub classifier: &'a Classifier,
    pub averaging: &'a Averaging,
    /// A number for each domain, which those that share a name have in common.
    pub groups: &'a [u8],
}

/// Every cell's domain, and the probability that it lies outside that domain's group.
pub fn label(
    fitted: &Fitted,
    problem: &Problem,
    measurement: &Measurement,
    seed: u64,
    control: &Control,
) -> Result<(Vec<u8>, Vec<Doubt>)> {
    let (calibration, groups) = (&problem.settings.calibration, fitted.groups);
    let odds = fitted.odds(problem, control)?;
    let mut start = problem.settled(&odds, control)?;
    // From a few stray cells, whose mean would follow them, a domain that is not here could grow.
    let few = (STRAY_SHARE * start.len() as f64) as usize;
    odds.dissolve_strays(&mut start, few);
    let starts: Vec<_> = (0..CHAINS).map(|index| (index, &start[..])).collect();
    let steering = Steering {
        odds: &odds,
        views: calibration.fit_views,
    };
    let chains = Chains::new(problem, &vec![0; measurement.depths.len()], None, LENGTHS)?;
    let runs = chains.steered(steering).run(seed, &starts, control)?;
    let domains = commonest(&runs);

    let draws: Vec<&[u8]> = runs
        .iter()
        .flat_map(|x| &x.draws)
        .map(Vec::as_slice)
        .collect();
    let draws = Draws::new(&draws, control)?;
    let source = Source::Fit {
        groups,
        odds: &odds,
    };
    let doubts = assess(problem, &domains, &draws, measurement, source, control)?;
    Ok((domains, doubts))
}

impl Fitted<'_> {
    fn odds(&self, problem: &Problem, control: &Control) -> Result<Odds> {
        let (view, count) = (&problem.own, self.groups.len());
        require(count == self.classifier.intercepts.len(), super::DAMAGED)?;
        let (scores, power) = (
            self.classifier.scores()?,
            problem.settings.calibration.fit_power,
        );
        let profile = |row: &Row| std::array::from_fn(|k| row[k] / view.scale + view.centre[k]);
        let own: Vec<Row> = view.rows.par_iter().map(profile).collect();
        let niche = self.averaging.apply(&own, problem.graph(), control)?;
        Ok(Odds::scored(&scores, Cells::new(&[&own, &niche]), power))
    }
}
