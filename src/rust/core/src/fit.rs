//! A whole fit: from a section to its model, its domains, and all that is read off their draws.

use ndarray::Axis;
use rayon::prelude::*;

use crate::borders::{Border, judge_borders};
use crate::error::{ensure, require};
use crate::hierarchy::{Hierarchy, Level};
use crate::labels::{label_range, renumbered, sizes};
use crate::marks::{Shares, UNMARKED, kinds, label_shares};
use crate::mixture::{Mixture, Totals, scatter};
use crate::model::{Chains, Drawn, Learner, Model, Settings};
use crate::posterior::{Criterion, Draws, Overlaps, Step, Ties, consensus, largest};
use crate::profile::Row;
use crate::section::Section;
use crate::spread::spread;
use crate::{Control, Result};

/// Cells on which whole partitions are compared.
const COMPARED: usize = 3000;

/// Its labels are for every cell that the section was given.
pub struct Fit {
    pub model: Model,
    pub draws: Draws,
    /// The domain of each history. Domains are numbered from the largest.
    pub chosen: Vec<u8>,
    /// The number that each domain had before that: its mark, if it has one.
    pub origins: Vec<u8>,
    pub uncertainty: Vec<f32>,
    pub hierarchy: Hierarchy,
    pub levels: Vec<Level>,
    pub borders: Vec<Border>,
    /// See [`Shares::placeless`]. Empty without marks.
    pub placeless: Vec<bool>,
}

/// Cells that stand for a section: their places in it, and their draws.
struct Sample {
    places: Vec<u32>,
    cells: Vec<u32>,
    draws: Draws,
}

impl Sample {
    fn new(section: &Section, draws: &Draws, control: &Control) -> Result<Self> {
        let places = draws.representatives(&section.cells);
        let cells = Vec::from_iter(places.iter().map(|&place| section.cells[place as usize]));
        Ok(Self {
            draws: draws.among(&cells, control)?,
            places,
            cells,
        })
    }

    /// Of `labels` for every cell, those of these.
    fn labels(&self, labels: &[u8]) -> Vec<u8> {
        self.cells
            .iter()
            .map(|&cell| labels[cell as usize])
            .collect()
    }

    /// Chains that give these cells their `labels`, each through the groups of its own draw.
    fn chains(&self, learner: &Learner, labels: &[u8]) -> Result<Chains> {
        let groups = |chain: usize| self.draws.for_cells(self.draws.draw(chain));
        learner.describe(&self.places, |chain| kinds(labels, &groups(chain)))
    }
}

impl Fit {
    /// Also returns each chain's trace. `marks` has a value for every cell, from 0 without gaps.
    pub fn new(
        section: &Section,
        settings: &Settings,
        marks: Option<&[u8]>,
        control: &Control,
    ) -> Result<(Self, Vec<Vec<Step>>)> {
        require(
            settings.count.is_none_or(|count| count <= section.size()),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let (learner, sampling) = (Learner::new(section, settings, control), &settings.sampling);
        let passes = 1 + u64::from(marks.is_some());
        control.plan(passes * Chains::updates(settings.chains, section, sampling));
        let mut chains = learner.learn()?;
        let Drawn {
            mut draws,
            mut traces,
        } = chains.draw(section, None, sampling, control)?;
        let mut sample = Sample::new(section, &draws, control)?;
        let mut ties = Ties::new(&sample.draws, &consensus(&sample.draws, control)?);
        let mut domains = draws.for_cells(&ties.vote(&draws, control)?);

        let mut placeless = Vec::new();
        if let Some(marks) = marks {
            let mut shares;
            Shares {
                values: shares,
                placeless,
            } = label_shares(&learner, &draws, &domains, marks, control)?;
            let likeliest = |&place: &u32| match marks[section.cells[place as usize] as usize] {
                mark if placeless.get(usize::from(mark)) == Some(&false) => mark,
                _ => largest(shares.index_axis(Axis(0), place as usize)).unwrap_or(0) as u8,
            };
            chains = sample.chains(
                &learner,
                &Vec::from_iter(sample.places.iter().map(likeliest)),
            )?;
            shares *= sampling.calibration.mark_power;
            Drawn { draws, traces } =
                chains.draw(section, Some(shares.view()), sampling, control)?;
            (ties, sample) = (
                Ties::identity(draws.count(), shares.ncols()),
                Sample::new(section, &draws, control)?,
            );
            domains = draws.for_cells(&ties.vote(&draws, control)?);
            let marked = domains.iter_mut().zip(marks).filter(|x| *x.1 != UNMARKED);
            marked.for_each(|(domain, &mark)| *domain = mark);
        } else if let Some(count) = settings.count.filter(|&x| x != occurring(&domains).len()) {
            // The chains agree on fewer domains or on more, so those are cut or joined.
            domains = renumbered(&domains, &occurring(&domains));
            let tree = Hierarchy::new(&learner, &draws, &domains, count, control)?;
            domains = tree.cut(&tree.leaves, count);
            chains = sample.chains(&learner, &sample.labels(&domains))?;
            ties = Ties::identity(draws.count(), label_range(&domains));
        }
        let fit = Self::summarise(
            &learner,
            Model { chains, ties },
            draws,
            &sample,
            &domains,
            control,
        )?;
        Ok((Self { placeless, ..fit }, traces))
    }

    /// The fit of another model, whose `draws` and `domains` are those of these `cells`. If they are
    /// not all, the labeller gives the rest theirs.
    pub fn adopt(
        section: &Section,
        settings: &Settings,
        (cells, mut draws, domains): (&[u32], Draws, &[u8]),
        control: &Control,
    ) -> Result<Self> {
        let places = section.places();
        ensure(
            [cells.len(), domains.len()] == [draws.cells(); 2]
                && cells.iter().all(|&x| (x as usize) < places.len()),
            "the draws need a label for every cell",
        )?;
        let filled =
            (0..cells.len()).filter(|&x| (places[cells[x] as usize] as usize) < section.size());
        let known = Vec::from_iter(filled.clone().map(|x| places[cells[x] as usize]));
        let own = Vec::from_iter(filled.clone().map(|x| domains[x]));
        let learner = Learner::new(section, settings, control);
        let picks = Vec::from_iter(
            (0..settings.chains).map(|chain| chain * draws.count() / settings.chains),
        );
        let mut chains = learner.describe(&known, |chain| {
            let groups = draws.for_cells(draws.draw(picks[chain]));
            kinds(&own, &Vec::from_iter(filled.clone().map(|x| groups[x])))
        })?;
        // Its domains would drift to those of the default model.
        chains.adapting = false;
        let ties = Ties::identity(settings.chains, label_range(domains));
        let mut all = vec![0; places.len()];
        if cells.len() < places.len() {
            control.plan(Chains::updates(
                settings.chains,
                section,
                &settings.sampling,
            ));
            draws = chains
                .draw(section, None, &settings.sampling, control)?
                .draws;
            all = draws.for_cells(&ties.vote(&draws, control)?);
        }
        cells
            .iter()
            .zip(domains)
            .for_each(|(&cell, &domain)| all[cell as usize] = domain);
        let sample = Sample::new(section, &draws, control)?;
        Self::summarise(
            &learner,
            Model { chains, ties },
            draws,
            &sample,
            &all,
            control,
        )
    }

    fn summarise(
        learner: &Learner,
        mut model: Model,
        mut draws: Draws,
        sample: &Sample,
        domains: &[u8],
        control: &Control,
    ) -> Result<Self> {
        let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
        let chosen = draws.refine(domains);
        let origins = draws.ranked(&chosen);
        let [chosen, domains] = [&chosen[..], domains].map(|labels| renumbered(labels, &origins));
        model.ties = model.ties.select(&origins);
        let each = Vec::from_iter((0..=u8::MAX).take(origins.len()));
        let ties = Ties::new(&sample.draws, &sample.labels(&domains)).select(&each);
        let uncertainty =
            draws.for_cells(&ties.uncertainty(&draws, &chosen, &each, calibration)?);

        let hierarchy = Hierarchy::new(learner, &draws, &domains, 0, control)?;
        let drawn: Vec<_> = (0..draws.count())
            .into_par_iter()
            .map(|x| occurring(draws.draw(x)).len())
            .collect();
        let few = compared(section);
        let leaves = Vec::from_iter(few.iter().map(|&cell| hierarchy.leaves[cell as usize]));
        Ok(Self {
            levels: hierarchy.levels(origins.len(), &drawn, &draws.among(&few, control)?, &leaves),
            borders: judge_borders(section, &section.restrict(&domains), calibration, control)?,
            model,
            draws,
            chosen,
            origins,
            uncertainty,
            hierarchy,
            placeless: Vec::new(),
        })
    }

    /// The ARI between each two chains, and the criterion of their draws. Deviances compare only on
    /// the same profiles, so those may be `judged` in place of the section's own.
    pub fn diagnose(
        &self,
        section: &Section,
        judged: Option<&[Row]>,
        control: &Control,
    ) -> Result<(Vec<f64>, Criterion)> {
        let draws = self.draws.among(&compared(section), control)?;
        let row =
            |place: usize| judged.map_or(section.own[place], |x| x[section.cells[place] as usize]);
        let rows = Vec::from_iter(spread(section.size(), COMPARED).map(row));
        let scatter = scatter(&rows);
        let deviances = (0..draws.count()).into_par_iter().map(|index| {
            let totals = Totals::new(&rows, &draws.for_cells(draws.draw(index)));
            Ok(section.size() as f64 * Mixture::new(&totals, &scatter).deviance()?)
        });
        let (deviances, overlaps) = (
            deviances.collect::<Result<Vec<_>>>()?,
            Overlaps::new(&draws, control)?,
        );
        Ok((
            overlaps.agreement(&Vec::from_iter(
                (0..draws.count()).map(|chain| chain..chain + 1),
            )),
            Criterion::at(overlaps.dahl(0..draws.count()), &deviances, section.size()),
        ))
    }
}

fn compared(section: &Section) -> Vec<u32> {
    spread(section.size(), COMPARED)
        .map(|place| section.cells[place])
        .collect()
}

fn occurring(labels: &[u8]) -> Vec<u8> {
    let sizes = sizes(labels.iter().copied());
    (0..=u8::MAX)
        .filter(|&label| sizes[usize::from(label)] > 0)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Calibration;
    use crate::model::Sampling;
    use crate::section::tests::tissue;

    fn bands() -> (Section, Vec<u8>) {
        tissue(48, 4.0, |x, _| u8::from(x >= 24) + u8::from(x >= 40))
    }

    fn settings(count: Option<usize>) -> Settings {
        Settings {
            chains: 12,
            scale: 1.0,
            count,
            most: 50,
            resolution: 1.0,
            landmarks: 1000,
            candidates: 1.0,
            patterned: true,
            typed: false,
            sampling: Sampling {
                lambda: 1.0,
                sweeps: 6,
                burn_in: 2,
                seed: 1,
                calibration: Calibration::default(),
            },
        }
    }

    fn fitted(section: &Section, count: Option<usize>, marks: Option<&[u8]>) -> (Fit, Vec<u8>) {
        let (fit, _) = Fit::new(section, &settings(count), marks, &Control::default()).unwrap();
        let domains = fit.draws.for_cells(&fit.chosen);
        (fit, domains)
    }

    fn differing(a: &[u8], b: &[u8]) -> usize {
        a.iter().zip(b).filter(|(a, b)| a != b).count()
    }

    #[test]
    fn a_model_labels_its_own_section_as_its_fit_did() {
        let (section, truth) = bands();
        let (fit, domains) = fitted(&section, None, None);
        assert!(differing(&domains, &truth) < 48);
        let (sampling, control) = (settings(None).sampling, Control::default());
        let again = fit
            .model
            .label(&section, &[0, 1, 2], &sampling, &control)
            .unwrap();
        assert_eq!(
            (again.domains, again.uncertainty),
            (domains, fit.uncertainty)
        );
    }

    #[test]
    fn a_given_count_is_met() {
        let section = bands().0;
        for count in [1, 2, 5] {
            assert_eq!(
                occurring(&fitted(&section, Some(count), None).1).len(),
                count
            );
        }
    }

    #[test]
    fn one_mark_can_name_two_kinds_of_tissue() {
        let (section, truth) = bands();
        let wanted = Vec::from_iter(truth.iter().map(|&band| u8::from(band == 1)));
        let mark = |(cell, &label)| if cell % 23 == 0 { label } else { UNMARKED };
        let marks = Vec::from_iter(wanted.iter().enumerate().map(mark));
        assert!(differing(&fitted(&section, None, Some(&marks)).1, &wanted) < 48);
    }

    #[test]
    fn threads_do_not_change_the_draws() {
        let section = bands().0;
        let [one, many] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap().install(|| fitted(&section, None, None).0)
        });
        assert_eq!((one.draws, one.uncertainty), (many.draws, many.uncertainty));
    }
}
