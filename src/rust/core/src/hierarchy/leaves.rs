//! Cuts the domains into the finest parts that a fit keeps.

use ndarray::aview2;
use rayon::prelude::*;

use crate::labels::{label_range, members, restore_dwindled};
use crate::mixture::{Classifier, KMeans, Metric, Mixture};
use crate::model::Learner;
use crate::profile::{CHUNK, EMPTY, Row, less, mean_of, squared_distance};
use crate::section::Niches;
use crate::simd::dot;
use crate::spread::spread;
use crate::{Control, Result};

/// About this many cells stand for all, with at least so many from each domain that has them.
const SAMPLED: usize = 10_000;
const FROM_EACH: usize = 300;
/// Rounds of the power method, and of k-means, in one cut.
const ROUNDS: usize = 6;
/// Times that each cell takes the likeliest of the leaves around it.
const SWEEPS: usize = 2;

/// A domain's number is that of one of its leaves.
pub struct Leaves {
    /// For each cell with data.
    pub labels: Vec<u8>,
    /// The domain and the mean niche of each leaf.
    pub homes: Vec<u8>,
    pub means: Vec<Row>,
    /// The cells on which they were cut.
    pub sample: Vec<usize>,
}

/// A way to cut one leaf.
struct Cut {
    /// Places in the sample.
    halves: [Vec<u32>; 2],
    /// The fall in the sum of squares.
    gain: f64,
}

impl Leaves {
    /// From the `count` `domains` of the cells with data, until there are as many as are `wanted`.
    pub fn grow(
        learner: &Learner,
        domains: &[u8],
        count: usize,
        wanted: usize,
        control: &Control,
    ) -> Result<Self> {
        let niches = learner.central_niches()?;
        let mut sample = Vec::new();
        for cells in members(domains) {
            let most = (SAMPLED * cells.len() / domains.len()).max(FROM_EACH);
            sample.extend(spread(cells.len(), most).map(|place| cells[place] as usize));
        }
        let views = learner.views(&niches, sample.iter().copied());
        let mut sampled = Vec::from_iter(sample.iter().map(|&cell| domains[cell]));
        let homes = divide(&views[1], &mut sampled, count, wanted, control)?;
        let [own, niche] = views.each_ref().map(|rows| Mixture::of(rows, &sampled));

        let leaves = members(&homes[..label_range(&sampled)]);
        let nearest = |(cell, &domain): (usize, &u8)| {
            let row = niches.row(cell);
            let gap = |leaf: &&u32| squared_distance(&row, &niche.means[**leaf as usize]).to_bits();
            leaves[usize::from(domain)]
                .iter()
                .min_by_key(gap)
                .map_or(domain, |&leaf| leaf as u8)
        };
        let mut labels: Vec<u8> = domains
            .par_iter()
            .enumerate()
            .with_min_len(CHUNK)
            .map(nearest)
            .collect();
        // Each leaf keeps some cells, even among identical ones.
        sample
            .iter()
            .zip(&sampled)
            .for_each(|(&cell, &leaf)| labels[cell] = leaf);
        let classifier = learner.likelihood(&niches).classifier([&own, &niche])?;
        let mut settled = labels.clone();
        for _ in 0..SWEEPS {
            control.check()?;
            settled = settle(learner, &niches, &classifier, &settled, &homes);
        }
        restore_dwindled(&labels, &mut settled);
        let mut means = niche.means;
        means.resize(homes.len(), EMPTY);
        Ok(Self {
            labels: settled,
            homes,
            means,
            sample,
        })
    }
}

/// Cuts the part of `rows` that gains most, again and again. Returns the domain of each part.
fn divide(
    rows: &[Row],
    labels: &mut [u8],
    count: usize,
    wanted: usize,
    control: &Control,
) -> Result<Vec<u8>> {
    let mut cuts: Vec<_> = members(labels)
        .par_iter()
        .map(|cells| cut(rows, cells))
        .collect();
    cuts.resize_with(count, || None);
    let mut homes = Vec::from_iter((0..=u8::MAX).take(count));
    while homes.len() < wanted {
        control.check()?;
        let gains = cuts
            .iter()
            .enumerate()
            .filter_map(|(leaf, x)| Some((leaf, x.as_ref()?.gain)));
        let best = gains.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((leaf, Some(Cut { halves, .. }))) = best.map(|x| (x.0, cuts[x.0].take())) else {
            break;
        };
        halves[1]
            .iter()
            .for_each(|&cell| labels[cell as usize] = homes.len() as u8);
        homes.push(homes[leaf]);
        let (kept, parted) = rayon::join(|| cut(rows, &halves[0]), || cut(rows, &halves[1]));
        cuts[leaf] = kept;
        cuts.push(parted);
    }
    Ok(homes)
}

/// Two-means, from the halves along the main axis.
fn cut(rows: &[Row], cells: &[u32]) -> Option<Cut> {
    let mean = mean_of(rows, cells.iter().copied());
    let offsets = Vec::from_iter(cells.iter().map(|&cell| less(&rows[cell as usize], &mean)));
    let mut axis = *offsets
        .get(1..)?
        .iter()
        .max_by_key(|row| dot(*row, *row).to_bits())?;
    let scatter = aview2(&offsets).t().dot(&aview2(&offsets));
    for _ in 0..ROUNDS {
        let image = scatter.dot(&ndarray::aview1(&axis));
        let length = image.dot(&image).sqrt().max(f32::MIN_POSITIVE);
        axis = std::array::from_fn(|k| image[k] / length);
    }
    let sides = offsets.iter().map(|row| u8::from(dot(row, &axis) > 0.0));
    let mut partition = KMeans::new(&offsets, sides.collect());
    partition.refine(&Metric::euclidean(), ROUNDS);
    let Mixture { sizes, means, .. } = partition.mixture();
    if let ([first, second], [a, b]) = (&sizes[..], &means[..]) {
        let mut halves = [Vec::new(), Vec::new()];
        (partition.labels().iter().zip(cells))
            .for_each(|(&side, &cell)| halves[usize::from(side)].push(cell));
        let gain = f64::from(squared_distance(a, b)) * first * second / (first + second);
        return Some(Cut { halves, gain });
    }
    // Identical cells can be cut anywhere.
    let (first, second) = cells.split_at(cells.len() / 2);
    Some(Cut {
        halves: [first.to_vec(), second.to_vec()],
        gain: 0.0,
    })
}

/// Gives each cell the likeliest of its own leaf and those of its domain that it touches.
fn settle(
    learner: &Learner,
    niches: &Niches,
    classifier: &Classifier,
    labels: &[u8],
    homes: &[u8],
) -> Vec<u8> {
    let (section, lambda) = (learner.section, learner.settings.sampling.lambda as f32);
    let choose = |met: &mut Vec<(u8, f32)>, (cell, &own): (usize, &u8)| {
        met.clear();
        met.push((own, 0.0));
        for leaf in section
            .graph
            .neighbours(cell)
            .iter()
            .map(|&x| labels[x as usize])
        {
            match met.iter_mut().find(|x| x.0 == leaf) {
                Some(known) => known.1 += lambda,
                None if homes[usize::from(leaf)] == homes[usize::from(own)] => {
                    met.push((leaf, lambda))
                }
                None => (),
            }
        }
        if met.len() == 1 {
            return own;
        }
        let niche = niches.row(cell);
        let score = |&(leaf, reward): &(u8, f32)| {
            (
                reward + classifier.score(leaf.into(), &section.own[cell], &niche),
                leaf,
            )
        };
        met.iter()
            .map(score)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(own, |best| best.1)
    };
    labels
        .par_iter()
        .enumerate()
        .with_min_len(CHUNK)
        .map_init(Vec::new, choose)
        .collect()
}
