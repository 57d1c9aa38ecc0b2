//! One chain: places the borders of the domains that the search found, with both views.

use super::Problem;
use super::fixed_k::draw_with_fixed_k;
use super::sections::redraw_each_section;
use crate::Result;
use crate::labels::close_gaps;
use crate::sampler::{Domains, Stage, StageRunner, Term};
use crate::search::{self, divide, prune, recover_thin_domains};

impl Problem {
    /// The burn-in. The covariance is learnt again halfway through it, and at its end.
    pub(super) fn settle(
        &self,
        start: Vec<u8>,
        domains: Domains,
        runner: &mut StageRunner,
    ) -> Result<Vec<u8>> {
        let (graph, control, terms) = (self.observed.graph(), runner.control, self.terms());
        let (settings, burn_in) = (&self.settings.search, self.settings.burn_in);
        let mut labels = start;
        if let Domains::Exactly(count) = domains {
            close_gaps(&mut labels);
            divide(self.searched().view, graph, &mut labels, count, control)?;
            let stage = self.stage(&terms, burn_in, domains);
            let sweeps = draw_with_fixed_k(stage, &labels, runner)?;
            runner.trace.extend(sweeps.trace);
            return Ok(sweeps.labels);
        }
        labels = runner.advance(self.stage(&terms, burn_in / 2, domains), labels)?;
        if self.niche.is_some() && !settings.typed {
            recover_thin_domains(&self.own, graph, &mut labels, settings, control)?;
        }
        labels = runner.advance(self.stage(&terms, burn_in.div_ceil(2), domains), labels)?;
        prune(&self.own, &mut labels, &settings.calibration)?;
        Ok(labels)
    }

    pub(super) fn draw(
        &self,
        labels: Vec<u8>,
        domains: Domains,
        runner: &mut StageRunner,
    ) -> Result<Vec<Vec<u8>>> {
        let terms = self.terms();
        let kept = Stage {
            kept: true,
            ..self.stage(&terms, self.settings.draws, domains)
        };
        let mut sweeps = match domains {
            Domains::Exactly(_) => draw_with_fixed_k(kept, &labels, runner)?,
            Domains::AtMost(_) => runner.run(kept, labels)?,
        };
        runner.trace.extend(sweeps.trace);
        if self.redraws() {
            let calibration = &self.settings.search.calibration;
            redraw_each_section(&mut sweeps.draws, kept, &self.samples, calibration, runner)?;
        }
        Ok(sweeps.draws)
    }

    /// About how many updates of single cells a chain makes.
    pub(super) fn planned_updates(&self) -> u64 {
        let settings = &self.settings;
        let redrawing = settings.search.calibration.section_sweeps + settings.draws;
        let sweeps = settings.burn_in + settings.draws + usize::from(self.redraws()) * redrawing;
        (sweeps * self.own.rows.len()) as u64
    }

    pub(crate) fn stage<'a>(
        &'a self,
        terms: &'a [Term<'a>],
        sweeps: usize,
        domains: Domains,
    ) -> Stage<'a> {
        let settings = search::Settings {
            domains,
            ..self.settings.search
        };
        Stage {
            terms,
            graph: self.observed.graph(),
            lambda: settings.lambda,
            concentration: settings.concentration(),
            closes: !settings.has_fixed_k(),
            sweeps,
            kept: false,
        }
    }

    pub(crate) fn terms(&self) -> Vec<Term<'_>> {
        let calibration = &self.settings.search.calibration;
        let term = |view, power| Term {
            view,
            power,
            ridge: calibration.ridge,
        };
        match &self.niche {
            Some(niche) => vec![
                term(&self.own, calibration.own_power),
                term(niche, calibration.niche_power),
            ],
            None => vec![term(&self.own, 1.0)],
        }
    }

    fn sections(&self) -> usize {
        self.samples
            .iter()
            .max()
            .map_or(1, |&last| last as usize + 1)
    }

    fn redraws(&self) -> bool {
        self.niche.is_some() && self.sections() > 1
    }
}
