//! The default model, from profiles to draws. `vignette("model")` describes each step.

mod chain;
mod fixed_k;
mod sections;

use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::posterior::Criterion;
use crate::profile::{Averaging, EMPTY, Row, View};
use crate::random::stream;
use crate::sampler::{Observed, Run, StageRunner};
use crate::{Control, Result, search};

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub search: search::Settings,
    /// Sweeps between the search and the first draw.
    pub burn_in: usize,
    pub draws: usize,
}

/// The data of a fit, with the empty cells set aside.
pub struct Problem<'a> {
    settings: Settings,
    observed: Observed<'a>,
    /// The section of each cell, from 0.
    samples: Vec<u32>,
    own: View,
    niche: Option<View>,
    /// The view on which the deviance is taken, unless that is `own`.
    judged: Option<View>,
}

impl<'a> Problem<'a> {
    /// Deviances compare only on the same profiles, so a fit may be `judged` on others than its own.
    pub fn new(
        profiles: &[Row],
        judged: Option<&[Row]>,
        graph: &'a Graph,
        samples: &[u32],
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        let has_data: Vec<bool> = profiles.iter().map(|row| *row != EMPTY).collect();
        let observed = Observed::new(graph, &has_data)?;
        let cells = observed.cells();
        require(
            judged.is_none_or(|rows| rows.len() == graph.len()) && samples.len() == graph.len(),
            "every cell needs a profile and a sample",
        )?;
        require(settings.draws > 0, "the burn-in must leave a sweep to keep")?;
        require(
            (1..=cells.len()).any(|count| settings.search.domains.allows(count)),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let view = |rows: &[Row]| View::new(cells.par_iter().map(|&cell| rows[cell]).collect());
        let (own, judged) = (view(profiles), judged.map(view));
        let (rows, graph) = (&own.rows, observed.graph());
        let niche = (settings.search.lambda > 0.0).then(|| {
            Averaging::suiting(rows, graph, &settings.search.calibration)
                .apply(rows, graph, control)
        });
        let niche = niche.transpose()?.map(View::new);
        Ok(Self {
            samples: cells.iter().map(|&cell| samples[cell]).collect(),
            settings,
            niche,
            observed,
            own,
            judged,
        })
    }

    /// Runs the chains with these indices in parallel. A chain depends only on `seed` and its index.
    pub fn run(&self, seed: u64, chains: &[u64], control: &Control) -> Result<Vec<Run>> {
        control.plan(chains.len() as u64 * self.planned_updates());
        let chains = chains.par_iter().with_max_len(1);
        chains
            .map(|&index| self.run_chain(seed, index, control))
            .collect()
    }

    fn run_chain(&self, seed: u64, index: u64, control: &Control) -> Result<Run> {
        let mut runner = StageRunner::new(control, stream(seed, index), self.planned_updates());
        let draws = self.draw(index, &mut runner)?;

        let judged = self.judged.as_ref().unwrap_or(&self.own);
        let deviance = |labels: &Vec<u8>| {
            control.check()?;
            // Drawn means would fit worse than the best ones by one for each parameter, on average.
            let moments = judged.moments(labels);
            Ok(moments.deviance()? + moments.means.len() as f64)
        };
        let deviances = draws.iter().map(deviance).collect::<Result<Vec<_>>>()?;
        let criterion = Criterion::new(&draws, &deviances, judged.rows.len(), control)?;
        let extend = |labels: &Vec<u8>| self.observed.extend(labels, &mut runner.rng);
        let draws = draws.iter().map(extend).collect();
        runner.progress.finish()?;
        Ok(Run {
            draws,
            criterion,
            deviances,
            trace: runner.trace,
        })
    }
}
