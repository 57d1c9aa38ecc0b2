//! The default model, from profiles to draws. `vignette("model")` describes each step.

mod chain;
mod fixed_k;
mod sections;

use std::sync::Arc;

use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::posterior::Criterion;
use crate::profile::{Averaging, EMPTY, Row, View, coarseness};
use crate::random::stream;
use crate::sampler::{Domains, Observed, Run, StageRunner, Term};
use crate::search::{Ensemble, searched_term};
use crate::{Control, Result, search};

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub search: search::Settings,
    /// Sweeps between the search and the first draw.
    pub burn_in: usize,
    pub draws: usize,
}

/// The data of a fit, with the empty cells set aside.
pub struct Problem {
    pub settings: Settings,
    pub(crate) observed: Observed<Arc<Graph>>,
    /// The section of each cell, from 0.
    samples: Vec<u32>,
    pub(crate) own: View,
    pub(crate) niche: Option<View>,
    coarseness: f64,
    pub(crate) averaging: Averaging,
    /// The view on which the deviance is taken, unless that is `own`.
    judged: Option<View>,
}

impl Problem {
    /// Deviances compare only on the same profiles, so a fit may be `judged` on others than its own.
    pub fn new(
        profiles: &[Row],
        judged: Option<&[Row]>,
        graph: Arc<Graph>,
        samples: &[u32],
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        let has_data: Vec<bool> = profiles.iter().map(|row| *row != EMPTY).collect();
        let observed = Observed::new(graph.clone(), &has_data)?;
        let cells = observed.cells();
        require(
            judged.is_none_or(|rows| rows.len() == graph.len()) && samples.len() == graph.len(),
            "every cell needs a profile and a sample",
        )?;
        require(settings.draws > 0, "the burn-in must leave a sweep to keep")?;
        let rows = |rows: &[Row]| {
            cells
                .par_iter()
                .map(|&cell| rows[cell])
                .collect::<Vec<Row>>()
        };
        let (own, graph) = (rows(profiles), observed.graph());
        let spatial = settings.search.lambda > 0.0;
        let calibration = &settings.search.calibration;
        let coarseness = coarseness(&own, graph, calibration)?;
        let averaging = match spatial {
            true => Averaging::suiting(&own, graph, settings.search.spots, coarseness, calibration),
            false => Averaging::NONE,
        };
        let niche = spatial.then(|| averaging.apply(&own, graph, control));
        Ok(Self {
            samples: cells.iter().map(|&cell| samples[cell]).collect(),
            niche: niche.transpose()?.map(View::new),
            own: View::new(own),
            judged: judged.map(rows).map(View::new),
            settings,
            averaging,
            coarseness,
            observed,
        })
    }

    pub fn search(&self, control: &Control) -> Result<Ensemble> {
        Ensemble::new(
            self.searched(),
            self.observed.graph(),
            &self.settings.search,
            self.coarseness,
            control,
        )
    }

    /// Where each of so many `chains` starts, on the cells that have data.
    pub fn starts(
        &self,
        searches: &Ensemble,
        chains: usize,
        control: &Control,
    ) -> Result<Vec<Vec<u8>>> {
        searches.starts(
            chains,
            self.settings.search.domains.most(),
            self.searched(),
            control,
        )
    }

    /// Runs the `chains`, each an index and a start, in parallel. A chain depends only on those and
    /// on `seed`. `domains` may fix their number.
    pub fn run(
        &self,
        seed: u64,
        chains: &[(u64, &[u8])],
        domains: Domains,
        control: &Control,
    ) -> Result<Vec<Run>> {
        control.plan(chains.len() as u64 * self.planned_updates());
        let chains = chains.par_iter().with_max_len(1);
        chains
            .map(|&(index, start)| self.run_chain(seed, index, start, domains, control))
            .collect()
    }

    pub(crate) fn searched(&self) -> Term<'_> {
        searched_term(
            &self.own,
            self.niche.as_ref(),
            self.observed.graph().mean_degree(),
            &self.settings.search,
        )
    }

    fn run_chain(
        &self,
        seed: u64,
        index: u64,
        start: &[u8],
        domains: Domains,
        control: &Control,
    ) -> Result<Run> {
        require(
            start.len() == self.own.rows.len(),
            "a start needs a label for each cell",
        )?;
        // Like the search, the burn-in does not depend on the seed.
        let mut runner = StageRunner::new(control, stream(0, index), self.planned_updates());
        let settled = self.settle(start.to_vec(), domains, &mut runner)?;
        runner.rng = stream(seed, index);
        let draws = self.draw(settled, domains, &mut runner)?;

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
