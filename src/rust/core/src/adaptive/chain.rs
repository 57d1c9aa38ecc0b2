//! One chain: finds the domains on the niche view, then places their borders with both views.

use super::Problem;
use super::fixed_k::draw_with_fixed_k;
use super::sections::redraw_each_section;
use crate::Result;
use crate::labels::label_range;
use crate::sampler::{Stage, StageRunner, Term};
use crate::search::{Search, divide, prune, recover_thin_domains};

/// About how many sweeps a search takes. Only the progress bar depends on it.
const SEARCH_SWEEPS: usize = 45;

impl Problem<'_> {
    /// The draws of chain `index`, on the cells that have data.
    pub(super) fn draw(&self, index: u64, runner: &mut StageRunner) -> Result<Vec<Vec<u8>>> {
        let (own, graph, control) = (&self.own, self.observed.graph(), runner.control);
        let (settings, terms) = (&self.settings.search, self.terms());
        let stage = |sweeps| Stage {
            terms: &terms,
            graph,
            lambda: settings.lambda,
            concentration: settings.concentration(),
            closes: true,
            sweeps,
            kept: false,
        };
        // The covariance is learnt again halfway through the burn-in, and at its end.
        let burn_in = self.settings.burn_in;
        let halves = [burn_in / 2, burn_in.div_ceil(2)].map(stage);
        let kept = Stage {
            kept: true,
            ..stage(self.settings.draws)
        };

        let search = Search::new(own, self.niche.as_ref(), graph, settings);
        let found = search.run(index, runner)?;
        let mut labels = runner.advance(halves[0], found.best)?;
        if self.niche.is_some() {
            recover_thin_domains(own, graph, &mut labels, settings, control)?;
        }
        let most = settings.domains.most();
        if let Some(exact) = found.exact.filter(|_| label_range(&labels) != most) {
            labels = runner.advance(halves[0], exact)?;
        }
        labels = runner.advance(halves[1], labels)?;

        let mut sweeps = if settings.has_fixed_k() {
            divide(search.term.view, graph, &mut labels, most, control)?;
            draw_with_fixed_k(kept, &labels, runner)?
        } else {
            prune(own, &mut labels, &settings.calibration)?;
            runner.run(kept, labels)?
        };
        runner.trace.extend(sweeps.trace);
        if self.redraws() {
            let calibration = &settings.calibration;
            redraw_each_section(&mut sweeps.draws, kept, &self.samples, calibration, runner)?;
        }
        Ok(sweeps.draws)
    }

    /// About how many updates of single cells a chain makes.
    pub(super) fn planned_updates(&self) -> u64 {
        let (cells, settings) = (self.own.rows.len(), &self.settings);
        let redrawing = settings.search.calibration.section_sweeps + settings.draws;
        let sweeps = settings.burn_in + settings.draws + usize::from(self.redraws()) * redrawing;
        (SEARCH_SWEEPS * cells.min(settings.search.landmarks) + sweeps * cells) as u64
    }

    fn terms(&self) -> Vec<Term<'_>> {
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
