//! Learns the chains, each under its own choice of what the data cannot settle.

use rand::RngExt;
use rayon::prelude::*;

use super::parts::{Part, add_parts, find_parts};
use super::{Chain, Chains, Likelihood, Sampling, Scale};
use crate::labels::FEWEST_CELLS;
use crate::mixture::{Count, Criterion, Mixture, Totals, scatter, search};
use crate::profile::{Correlogram, Row};
use crate::random::stream;
use crate::section::{Niches, Section};
use crate::{Control, Result};

/// The most scales among which the chains are divided.
const SCALES: usize = 6;
/// The most tiles of a section from which the chains learn.
const TILES: usize = 1000;
/// Parts are sought so many times, or as often as these cells in all allow. Each time serves some of
/// the chains, so a part that is found only by luck has little support.
const PILOTS: usize = 4;
const PILOTED: usize = 100_000;
/// Halving the resolution divides the number of domains by 1.6.
const RESOLUTION_POWER: f64 = 0.7;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub chains: usize,
    /// A factor on the smoothing.
    pub scale: f64,
    /// The number of domains, if it is given, and the cap on it otherwise.
    pub count: Option<usize>,
    pub most: usize,
    pub resolution: f64,
    /// The most cells in a chain's sample.
    pub landmarks: usize,
    /// See [`Directions::candidates`](crate::profile::Directions::candidates).
    pub candidates: f64,
    /// See [`Directions::patterned`](crate::profile::Directions::patterned).
    pub patterned: bool,
    /// See [`Chains::typed`].
    pub typed: bool,
    pub sampling: Sampling,
}

pub struct Learner<'a> {
    pub section: &'a Section,
    pub settings: &'a Settings,
    pattern: Correlogram,
    control: &'a Control,
}

impl<'a> Learner<'a> {
    pub fn new(section: &'a Section, settings: &'a Settings, control: &'a Control) -> Self {
        let calibration = &settings.sampling.calibration;
        let mut pattern = Correlogram::new(&section.own, &section.graph, settings.candidates);
        // A clump of one type is no region, however narrow a pattern such clumps make.
        if settings.typed {
            pattern.decay = calibration.narrow_decay;
        }
        // Whoever asks for regions wants a narrow pattern averaged too.
        pattern.decay /= settings.scale.max(1.0);
        Self {
            section,
            settings,
            pattern,
            control,
        }
    }

    /// The niches in the middle of the chains' range.
    pub fn central_niches(&self) -> Result<Niches<'a>> {
        let mut niches = Niches::new(self.section);
        self.widen(&mut niches, 0.0)?;
        Ok(niches)
    }

    /// Widens `niches` to a `place` in that range, from -1 to 1.
    pub fn widen(&self, niches: &mut Niches, place: f64) -> Result<()> {
        let Sampling {
            lambda,
            calibration,
            ..
        } = &self.settings.sampling;
        let factor =
            f64::from(*lambda > 0.0) * self.settings.scale * calibration.scale_range.powf(place);
        niches.choose(&self.pattern, factor, calibration, self.control)
    }

    pub fn likelihood(&self, niches: &Niches) -> Likelihood {
        let Sampling {
            lambda,
            calibration,
            ..
        } = &self.settings.sampling;
        Likelihood::new(&niches.smoothing, *lambda, self.settings.typed, calibration)
    }

    pub fn learn(&self) -> Result<Chains> {
        if let Some(thinned) = self.section.thinned(TILES) {
            return Learner {
                section: &thinned,
                ..*self
            }
            .learn();
        }
        if let Some(distinct) = self.section.distinct() {
            return Learner::new(&distinct, self.settings, self.control).learn();
        }
        let found = match self.settings.sampling.lambda > 0.0 {
            true => self.parts()?,
            false => vec![Vec::new()],
        };
        self.at_each_scale(|niches| {
            let with_means = |part| (part, Part::means(part, self.section, niches));
            let found = Vec::from_iter(
                found
                    .iter()
                    .map(|x| x.par_iter().map(with_means).collect::<Vec<_>>()),
            );
            move |niches: &Niches, index: usize, place| {
                self.chain(niches, index, place, &found[index % found.len()], true)
            }
        })
    }

    /// Chains whose groups are given. `partition` takes a chain's index, and returns its groups of
    /// these `cells`, and the name of each group.
    pub fn describe(
        &self,
        cells: &[u32],
        partition: impl Fn(usize) -> (Vec<u8>, Vec<u8>) + Sync,
    ) -> Result<Chains> {
        let partition = &partition;
        self.at_each_scale(|niches| {
            let views = self.views(niches, cells.iter().map(|&cell| cell as usize));
            let scatters = views.each_ref().map(|rows| scatter(rows));
            move |niches: &Niches, index, _| {
                let (labels, mut names) = partition(index);
                let totals = views.each_ref().map(|rows| Totals::new(rows, &labels));
                let [mut own, niche] =
                    [0, 1].map(|view| Mixture::new(&totals[view], &scatters[view]));
                own.drop_specks(FEWEST_CELLS);
                names.truncate(own.sizes.len());
                let classifier = self.likelihood(niches).classifier([&own, &niche])?;
                Ok(Chain { classifier, names })
            }
        })
    }

    /// `prepare` gives what makes a scale's chains, from a chain's index and its place among them.
    fn at_each_scale<F>(&self, prepare: impl Fn(&Niches) -> F) -> Result<Chains>
    where
        F: Fn(&Niches, usize, f64) -> Result<Chain> + Sync,
    {
        let (chains, mut niches) = (self.settings.chains, Niches::new(self.section));
        let count = chains.min(SCALES);
        let place = |index: usize, count: usize| (2 * index + 1) as f64 / count as f64 - 1.0;
        let scale = |index: usize| {
            self.widen(&mut niches, place(index, count))?;
            let (make, [first, end]) = (
                prepare(&niches),
                [index, index + 1].map(|x| x * chains / count),
            );
            let chains = (first..end).into_par_iter().with_max_len(1);
            let chains =
                chains.map(|chain| make(&niches, chain, place(chain - first, end - first)));
            Ok(Scale {
                chains: chains.collect::<Result<_>>()?,
                smoothing: niches.smoothing,
            })
        };
        Ok(self.chains((0..count).map(scale).collect::<Result<_>>()?))
    }

    fn chains(&self, scales: Vec<Scale>) -> Chains {
        Chains {
            scales,
            typed: self.settings.typed,
            adapting: true,
        }
    }

    /// What stands out from the draw of each of a few more chains, which have the strongest prior.
    fn parts(&self) -> Result<Vec<Vec<Part>>> {
        let (niches, mut sampling) = (self.central_niches()?, self.settings.sampling);
        // Ragged borders would count against the parts.
        sampling.calibration.temperature = 1.0;
        let sampling = &sampling;
        let count = (PILOTED / self.section.size()).clamp(1, PILOTS);
        let pilot = |index| self.chain(&niches, self.settings.chains + index, 1.0, &[], false);
        let pilots = self.chains(vec![Scale {
            smoothing: niches.smoothing,
            chains: (0..count)
                .into_par_iter()
                .map(pilot)
                .collect::<Result<_>>()?,
        }]);
        self.control
            .plan(Chains::updates(count, self.section, sampling));
        let draws = pilots
            .draw(self.section, None, sampling, self.control)?
            .draws;
        let rounds = self.pattern.mean(niches.smoothing.rounds.map(f64::from));
        let parts = |index| {
            let labels = self.section.restrict(&draws.for_cells(draws.draw(index)));
            find_parts(self, &niches, &labels, rounds, self.control)
        };
        (0..count).into_par_iter().map(parts).collect()
    }

    /// A search on a bootstrap sample, under a prior whose strength has this `place` in its range.
    /// If `bound`, the user's number of domains or resolution holds.
    fn chain(
        &self,
        niches: &Niches,
        index: usize,
        place: f64,
        parts: &[(&Part, [Row; 2])],
        bound: bool,
    ) -> Result<Chain> {
        let (settings, cells) = (self.settings, self.section.size());
        let Sampling {
            lambda,
            seed,
            calibration,
            ..
        } = &settings.sampling;
        let mut rng = stream(!seed, index as u64);
        let sample = (0..cells.min(settings.landmarks)).map(|_| rng.random_range(0..cells));
        let views = self.views(niches, Vec::from_iter(sample).into_iter());
        let strength = (place * calibration.prior_range).exp();
        let criterion = |cells: usize| {
            Criterion::new(strength, cells as f64 / niches.smoothing.span, calibration)
        };
        let mut mixtures = |count: Count| {
            let labels = search(&views[1], &criterion(cells), count, &mut rng, self.control)?;
            Ok((
                views.each_ref().map(|rows| Mixture::of(rows, &labels)),
                labels,
            ))
        };
        // Where neighbours are more alike than chance allows, the tissue is not all one.
        let least = 1 + usize::from(*lambda > 0.0 && settings.patterned);
        let (mut found, labels) = mixtures(Count {
            least,
            most: settings.most,
        })?;
        // A mixture of types is no different from a composition between them.
        if !settings.typed {
            found[0].drop_blends(&views[0], &labels, calibration.ridge)?;
        }
        add_parts(
            &mut found,
            parts,
            criterion,
            (settings.most, cells),
            calibration,
        )?;
        let inferred = found[0].sizes.iter().filter(|&&size| size > 0.0).count();
        let scaled =
            (inferred as f64 * settings.resolution.powf(RESOLUTION_POWER)).round() as usize;
        let wanted = settings.count.unwrap_or(scaled.clamp(1, settings.most));
        if bound && wanted != inferred && (inferred > 1 || settings.count.is_some()) {
            found = mixtures(Count::exactly(wanted))?.0;
        }
        Ok(Chain {
            classifier: self.likelihood(niches).classifier(found.each_ref())?,
            names: (0..=u8::MAX).take(found[0].sizes.len()).collect(),
        })
    }

    /// The own profiles and the niches of some `cells`.
    pub fn views(
        &self,
        niches: &Niches,
        cells: impl Iterator<Item = usize> + Clone,
    ) -> [Vec<Row>; 2] {
        [
            cells.clone().map(|cell| self.section.own[cell]).collect(),
            cells.map(|cell| niches.row(cell)).collect(),
        ]
    }
}
