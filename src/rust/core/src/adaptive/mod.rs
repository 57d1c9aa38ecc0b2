//! The default model, from profiles to draws. `vignette("model")` describes each step.

mod chain;
mod fixed_k;
mod sections;
mod steered;

pub use steered::{Steering, commonest};

use rayon::prelude::*;

use crate::error::ensure;
use crate::groups::members_of;
use crate::posterior::Criterion;
use crate::profile::{Row, Totals, View};
use crate::random::stream;
use crate::sampler::{Run, StageRunner};
use crate::search::Problem;
use crate::{Control, Result};

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Sweeps between the search and the first draw.
    pub burn_in: usize,
    pub draws: usize,
    /// The number of domains, if it is given.
    pub fixed_k: Option<usize>,
}

/// What the chains of a fit share.
pub struct Chains<'a> {
    problem: &'a Problem,
    settings: Settings,
    /// The section of each cell, from 0.
    samples: Vec<u32>,
    /// The cells of each section, if there are several.
    sections: Vec<Vec<u32>>,
    /// The view on which the deviance is taken, unless that is the own view.
    judged: Option<View>,
    steering: Option<Steering<'a>>,
}

impl<'a> Chains<'a> {
    /// Deviances compare only on the same profiles, so a fit may be `judged` on others than its own.
    pub fn new(
        problem: &'a Problem,
        samples: &[u32],
        judged: Option<&[Row]>,
        settings: Settings,
    ) -> Result<Self> {
        ensure(settings.draws > 0, "the burn-in must leave a sweep to keep")?;
        let judged = judged.map(|rows| problem.restrict(rows)).transpose()?;
        let samples = problem.restrict(samples)?;
        let several = samples.iter().any(|&x| x != samples[0]);
        Ok(Self {
            problem,
            settings,
            sections: if several {
                members_of(&samples)
            } else {
                Vec::new()
            },
            samples,
            judged: judged.map(View::new),
            steering: None,
        })
    }

    /// Runs the `chains`, each an index and a start, in parallel. A chain depends only on those and
    /// on `seed`.
    pub fn run(&self, seed: u64, chains: &[(u64, &[u8])], control: &Control) -> Result<Vec<Run>> {
        control.plan(chains.len() as u64 * self.planned_updates());
        let chains = chains.par_iter().with_max_len(1);
        chains
            .map(|&(index, start)| self.run_chain(seed, index, start, control))
            .collect()
    }

    fn run_chain(&self, seed: u64, index: u64, start: &[u8], control: &Control) -> Result<Run> {
        ensure(
            start.len() == self.problem.own.rows.len(),
            "a start needs a label for each cell",
        )?;
        // Like the search, the burn-in does not depend on the seed.
        let mut runner = StageRunner::new(control, stream(0, index), self.planned_updates());
        let settled = self.settle(start.to_vec(), &mut runner)?;
        runner.rng = stream(seed, index);
        let draws = self.draw(settled, &mut runner)?;

        let judged = self.judged.as_ref().unwrap_or(&self.problem.own);
        let mut totals = Totals::new(&judged.rows, &draws[0]);
        let deviance = |index: usize| {
            control.check()?;
            // A domain that closes renumbers the others, but opens no new label.
            totals.follow(&judged.rows, &draws[index.saturating_sub(1)], &draws[index]);
            // Drawn means would fit worse than the best ones by one for each parameter, on average.
            let moments = judged.moments_of(&totals);
            Ok(moments.deviance()? + (moments.occupied().len() * judged.dimensions) as f64)
        };
        let deviances = (0..draws.len()).map(deviance).collect::<Result<Vec<_>>>()?;
        let criterion = Criterion::new(&draws, &deviances, judged.rows.len(), control)?;
        let extend = |labels: Vec<u8>| self.problem.observed.extend(&labels, &mut runner.rng);
        let draws = draws.into_iter().map(extend).collect();
        runner.progress.finish()?;
        Ok(Run {
            draws,
            criterion,
            deviances,
            trace: runner.trace,
        })
    }
}
