//! One chain: places the borders of the domains that the search found, with both views.

use super::Chains;
use super::fixed_k::draw_with_fixed_k;
use super::sections::redraw_each_section;
use crate::Result;
use crate::labels::close_gaps;
use crate::sampler::{Stage, StageRunner};
use crate::search::{add_confined_tissue, add_distinct_parts, divide, prune};

impl Chains<'_> {
    /// The burn-in. The covariance is learnt again halfway through it, and at its end.
    pub(super) fn settle(&self, start: Vec<u8>, runner: &mut StageRunner) -> Result<Vec<u8>> {
        let (problem, burn_in) = (self.problem, self.settings.burn_in);
        let (graph, control, terms) = (problem.graph(), runner.control, self.terms());
        let mut labels = start;
        if self.steering.is_some() {
            return runner.advance(self.stage(&terms, burn_in), labels);
        }
        if let Some(count) = self.settings.fixed_k {
            close_gaps(&mut labels);
            divide(problem.searched(), graph, &mut labels, count, control)?;
            let stage = self.stage(&terms, burn_in);
            let sweeps = draw_with_fixed_k(stage, &labels, runner)?;
            runner.trace.extend(sweeps.trace);
            return Ok(sweeps.labels);
        }
        labels = runner.advance(self.stage(&terms, burn_in / 2), labels)?;
        add_confined_tissue(problem, &self.sections, &mut labels, control)?;
        add_distinct_parts(problem, &self.samples, &mut labels, control)?;
        labels = runner.advance(self.stage(&terms, burn_in.div_ceil(2)), labels)?;
        prune(problem, &mut labels, control)?;
        Ok(labels)
    }

    pub(super) fn draw(&self, labels: Vec<u8>, runner: &mut StageRunner) -> Result<Vec<Vec<u8>>> {
        let (problem, fixed_k) = (self.problem, self.settings.fixed_k.is_some());
        let terms = self.terms();
        let kept = Stage {
            kept: true,
            ..self.stage(&terms, self.settings.draws)
        };
        let mut sweeps = match fixed_k {
            true => draw_with_fixed_k(kept, &labels, runner)?,
            false => runner.run(kept, labels)?,
        };
        runner.trace.extend(sweeps.trace);
        if self.redraws() {
            let calibration = &problem.settings.calibration;
            redraw_each_section(&mut sweeps.draws, kept, &self.sections, calibration, runner)?;
        }
        Ok(sweeps.draws)
    }

    /// About how many updates of single cells a chain makes.
    pub(super) fn planned_updates(&self) -> u64 {
        let settings = &self.settings;
        let redrawing = self.problem.settings.calibration.section_sweeps + settings.draws;
        let sweeps = settings.burn_in + settings.draws + usize::from(self.redraws()) * redrawing;
        (sweeps * self.samples.len()) as u64
    }

    fn redraws(&self) -> bool {
        self.problem.niche.is_some() && !self.sections.is_empty()
    }
}
