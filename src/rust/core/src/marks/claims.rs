//! Decides which of the unguided domains each label may take.

use ndarray::{Array2, Axis};

use crate::labels::{label_range, members, sizes};
use crate::mixture::Mixture;
use crate::posterior::largest;
use crate::profile::{Row, mean_of, squared_distance};
use crate::section::Niches;
use crate::spread::spread;
use crate::{Calibration, Result};

/// Cells on which the variation within domains is measured.
const SAMPLED: usize = 10_000;
/// The most cells from which a mean is taken.
const AVERAGED: usize = 1000;

/// The marked cells, as places in a section, and their labels.
#[derive(Clone)]
pub struct Marked {
    pub cells: Vec<usize>,
    pub labels: Vec<u8>,
}

/// The unguided domains, in a space in which what varies within them counts less.
pub struct Tissue<'a> {
    domains: &'a [u8],
    samples: &'a [u32],
    place: Box<dyn Fn(Vec<usize>) -> Vec<Row> + 'a>,
    centres: Vec<Row>,
    /// The share of its marks, or of their usual density, with which a label claims a domain.
    claim: f64,
}

impl<'a> Tissue<'a> {
    pub fn new(
        niches: &'a Niches,
        domains: &'a [u8],
        samples: &'a [u32],
        calibration: &Calibration,
    ) -> Result<Self> {
        let sample = spread(domains.len(), SAMPLED);
        let rows = Vec::from_iter(sample.clone().map(|cell| niches.row(cell)));
        let mixture = Mixture::of(&rows, &Vec::from_iter(sample.map(|cell| domains[cell])));
        let metric = mixture.floored(calibration.variance_floor)?;
        let place =
            move |cells: Vec<usize>| metric.whiten_all(cells.into_iter().map(|x| niches.row(x)));
        let mut tissue = Self {
            domains,
            samples,
            place: Box::new(place),
            centres: Vec::new(),
            claim: calibration.mark_claim,
        };
        let centre = |cells: &Vec<u32>| tissue.centre(cells, |x| x);
        tissue.centres = members(domains).iter().map(centre).collect();
        Ok(tissue)
    }

    /// Labels by domains. A label claims those that hold a fair part of its marks, or hold them
    /// about as densely as its others do. Marks that slip over a border do neither.
    pub fn claims(&self, marked: &Marked, count: usize) -> Array2<bool> {
        let mut table = Array2::<f64>::zeros((count, self.centres.len()));
        for (&cell, &label) in marked.cells.iter().zip(&marked.labels) {
            table[[label.into(), self.domains[cell].into()]] += 1.0;
        }
        let sizes = sizes(self.domains.iter().copied());
        let mut claims = Array2::default(table.dim());
        for (held, mut claims) in table.outer_iter().zip(claims.outer_iter_mut()) {
            let density = |domain: usize| held[domain] / sizes[domain].max(1) as f64;
            let usual = (0..held.len()).map(|x| held[x] * density(x)).sum::<f64>() / held.sum();
            for (domain, claimed) in claims.iter_mut().enumerate() {
                *claimed = (held[domain] / held.sum()).max(density(domain) / usual) >= self.claim;
            }
        }
        claims
    }

    /// For each label, whether its marks share no tissue, as when a strip is drawn across several:
    /// nearly all are more like their own domain than like each other, and others claim that.
    pub fn placeless(&self, marked: &Marked) -> Vec<bool> {
        let groups = members(&marked.labels);
        let claims = self.claims(marked, groups.len());
        let means = self.label_means(marked, groups.len());
        let judge = |(label, own): (usize, &Vec<u32>)| {
            let cells = spread(own.len(), AVERAGED).map(|at| marked.cells[own[at] as usize]);
            let cells = Vec::from_iter(cells);
            let (mut apart, mut taken) = (0.0, 0.0);
            for (row, &cell) in (self.place)(cells.clone()).iter().zip(&cells) {
                let domain = usize::from(self.domains[cell]);
                let nearer = |other: &Row| {
                    squared_distance(row, other) < squared_distance(row, &means[label])
                };
                let rival = (0..means.len()).any(|x| claims[[x, domain]] && nearer(&means[x]));
                apart += f64::from(rival || nearer(&self.centres[domain]));
                taken += f64::from(rival);
            }
            let everywhere = claims.row(label).iter().all(|&x| x) && self.centres.len() > 1;
            // A handful of marks proves nothing.
            let cells = cells.len() as f64 + 1.0;
            apart / cells > 1.0 - self.claim && (taken / cells > 0.5 || everywhere)
        };
        groups.iter().enumerate().map(judge).collect()
    }

    /// The label, if any, whose like each unclaimed domain is. It lies in samples in which nobody
    /// marked that label, and has what sets the label apart from all other tissue of its samples.
    pub fn kindred(&self, marked: &Marked, claims: &Array2<bool>) -> Vec<Option<u8>> {
        let count = claims.nrows();
        let means = self.label_means(marked, count);
        let samples = self.samples.iter().max().map_or(0, |&x| x as usize + 1);
        let mut held = Array2::<f64>::zeros((samples, self.centres.len()));
        for (&sample, &domain) in self.samples.iter().zip(self.domains) {
            held[[sample as usize, domain.into()]] += 1.0;
        }
        let mut visited = Array2::<f64>::zeros((count, samples));
        for (&cell, &label) in marked.cells.iter().zip(&marked.labels) {
            visited[[label.into(), self.samples[cell] as usize]] = 1.0;
        }
        let seen = visited.dot(&held) / held.sum_axis(Axis(0));
        let used = Vec::from_iter((0..count).filter(|&x| claims.row(x).iter().any(|&x| x)));
        let free = |&domain: &usize| !claims.column(domain).iter().any(|&x| x);
        let kin = |domain: usize| {
            // How far along the way from the nearest other tissue to the label the domain lies.
            let way = |&label: &usize| {
                let labels = used.iter().filter(|&&x| x != label).map(|&x| &means[x]);
                let beside = (0..self.centres.len()).filter(free);
                let beside = beside.filter(|&x| seen[[label, x]] >= self.claim);
                let ways = labels.chain(beside.map(|x| &self.centres[x])).map(|other| {
                    let [from, to] =
                        [other, &means[label]].map(|x| squared_distance(x, &self.centres[domain]));
                    0.5 + 0.5 * (from - to) / squared_distance(other, &means[label])
                });
                let unseen = seen[[label, domain]] < self.claim;
                ways.reduce(f32::min).filter(|_| unseen).unwrap_or(0.0)
            };
            let ways = ndarray::Array1::from_iter(used.iter().map(way));
            let best = largest(ways.view()).filter(|&x| f64::from(ways[x]) > 0.5 + self.claim)?;
            Some(used[best] as u8)
        };
        (0..self.centres.len())
            .map(|domain| free(&domain).then(|| kin(domain)).flatten())
            .collect()
    }

    fn label_means(&self, marked: &Marked, count: usize) -> Vec<Row> {
        let mut groups = members(&marked.labels);
        groups.resize(count.max(label_range(&marked.labels)), Vec::new());
        let centre = |own: &Vec<u32>| self.centre(own, |at| marked.cells[at]);
        groups.iter().map(centre).collect()
    }

    fn centre(&self, members: &[u32], cell: impl Fn(usize) -> usize) -> Row {
        let some = spread(members.len(), AVERAGED).map(|at| cell(members[at] as usize));
        let rows = (self.place)(some.collect());
        mean_of(&rows, 0..rows.len() as u32)
    }
}
