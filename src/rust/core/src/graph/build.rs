//! From coordinates to the graph: chooses how to link each sample, and joins the results.

use ndarray::ArrayView2;
use rayon::prelude::*;

use super::join::{Part, join};
use super::lattice::Lattice;
use super::rows::Rows;
use super::sites::{Sites, TIE};
use super::tree::range;
use super::{Graph, Layout, radius, scattered, stack};
use crate::error::{ensure, require};
use crate::{Control, Result};

/// Cells that share a position are ranked, and linked only to ranks this close at the same or a
/// linked position. A pile of any height then costs memory in proportion to it.
const PILE: usize = 3;

/// Which cells count as neighbours.
#[derive(Debug, Clone, Copy)]
pub enum Neighbourhood {
    /// The first ring of a lattice, or else this many nearest cells.
    Automatic(usize),
    /// All cells within this distance.
    Radius(f64),
}

/// The graph, and what was learnt in making it.
#[derive(Debug)]
pub struct Tissue {
    pub graph: Graph,
    /// One for each sample.
    pub layouts: Vec<Layout>,
    /// The typical distance from a cell to the nearest other position.
    pub spacing: f64,
}

/// Links cells within each sample. `coords` is cells by 2 or 3, and `sample` numbers the samples
/// from 0 without gaps.
pub fn build(
    coords: ArrayView2<f64>,
    sample: &[u32],
    neighbourhood: Neighbourhood,
    control: &Control,
) -> Result<Tissue> {
    let n = sample.len();
    let frame = Frame::new(coords)?;
    ensure(
        n == coords.nrows() && sample.iter().all(|&s| (s as usize) < n),
        "each cell needs one sample",
    )?;
    let count = sample.iter().max().map_or(0, |&last| last as usize + 1);
    let cells = Rows::from_pairs(count, sample.iter().copied().zip(0..n as u32));
    ensure(
        n > 0 && (0..count).all(|s| !cells.row(s).is_empty()),
        "each sample needs a cell",
    )?;
    let samples = (0..count)
        .into_par_iter()
        .map(|s| {
            control
                .check()
                .map(|()| Sample::survey(&frame, cells.row(s)))
        })
        .collect::<Result<Vec<_>>>()?;
    let layouts = samples.iter().map(Sample::layout).collect();
    let spacing = pooled_spacing(&samples, &cells) / frame.unit;

    let graph = match neighbourhood {
        Neighbourhood::Automatic(count) => {
            require(
                count > 0 && count.saturating_mul(n) <= radius::MOST_LINKS,
                "'neighbours' times the number of cells must be from 1 to a billion; lower it",
            )?;
            let linked = samples
                .into_par_iter()
                .map(|sample| sample.link(count, control));
            let (parts, rungs): (Vec<_>, Vec<_>) = linked.collect::<Result<_>>()?;
            let parts: Vec<_> = parts.into_iter().flatten().collect();
            join(&parts, &Graph::from_edges(n, &rungs.concat()), PILE)
        }
        Neighbourhood::Radius(distance) => {
            require(distance > 0.0, "'radius' must be above 0")?;
            drop(samples);
            let parts = match coords.ncols() {
                2 => within::<2>(&frame, &cells, distance, control),
                _ => within::<3>(&frame, &cells, distance, control),
            }?;
            join(&parts, &Graph::from_edges(n, &[]), n)
        }
    };
    Ok(Tissue {
        graph,
        layouts,
        spacing,
    })
}

/// The coordinates, scaled exactly so that squared distances neither overflow nor vanish.
struct Frame<'a> {
    coords: ArrayView2<'a, f64>,
    /// The length of 1 in the user's coordinates: a power of two.
    unit: f64,
}

impl<'a> Frame<'a> {
    fn new(coords: ArrayView2<'a, f64>) -> Result<Self> {
        ensure(
            matches!(coords.ncols(), 2 | 3) && coords.iter().all(|x| x.is_finite()),
            "each cell needs two or three finite coordinates",
        )?;
        let largest = coords.fold(0.0, |largest, x| x.abs().max(largest));
        let unit = 0.5_f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32);
        Ok(Self { coords, unit })
    }

    fn at(&self, cell: u32, axis: usize) -> f64 {
        let x = self.coords[[cell as usize, axis]] * self.unit;
        if x.abs() < 1e-100 { 0.0 } else { x }
    }

    /// The cells' positions along the first `D` axes.
    fn sites<const D: usize>(&self, cells: &[u32]) -> Sites<D> {
        Sites::new(cells, |cell| {
            std::array::from_fn(|axis| self.at(cell, axis))
        })
    }
}

struct Sample {
    shape: Shape,
    spacing: f64,
}

enum Shape {
    Sections(Vec<(Sites<2>, Option<Lattice>)>),
    Volume(Box<Sites<3>>),
}

/// Edges between the cells of adjacent sections.
type Rungs = Vec<(u32, u32)>;

impl Sample {
    fn survey(frame: &Frame, cells: &[u32]) -> Self {
        let section = |cells: &[u32]| {
            let sites = frame.sites(cells);
            let lattice = Lattice::detect(&sites, frame.unit);
            (sites, lattice)
        };
        if frame.coords.ncols() == 3 {
            let z = |cell| frame.at(cell, 2);
            let (low, high) = range(cells.iter().map(|&cell| z(cell)));
            let volume = frame.sites(cells);
            let spacing = volume.spacing();
            if high - low > (TIE - 1.0) * spacing {
                let shape = match stack::sections(cells, z, spacing) {
                    Some(sections) => {
                        Shape::Sections(sections.par_iter().map(|cells| section(cells)).collect())
                    }
                    None => Shape::Volume(Box::new(volume)),
                };
                return Self { shape, spacing };
            }
        }
        let plane = section(cells);
        let spacing = plane.0.spacing();
        Self {
            shape: Shape::Sections(vec![plane]),
            spacing,
        }
    }

    fn layout(&self) -> Layout {
        match &self.shape {
            Shape::Sections(sections) => match sections.as_slice() {
                [(_, Some(lattice))] => lattice.layout,
                [(_, None)] => Layout::Scattered,
                _ => Layout::Stacked,
            },
            Shape::Volume(_) => Layout::Scattered,
        }
    }

    fn link(self, count: usize, control: &Control) -> Result<(Vec<Part>, Rungs)> {
        let sections = match self.shape {
            Shape::Sections(sections) => sections,
            Shape::Volume(sites) => {
                let links = scattered::link(&sites, count, control)?;
                return Ok((
                    vec![Part {
                        cells: sites.cells,
                        links,
                    }],
                    Vec::new(),
                ));
            }
        };
        let mut rungs = Vec::new();
        for pair in sections.windows(2) {
            for ((from, _), (to, lattice)) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
                let across = if lattice.is_some() {
                    1
                } else {
                    count.div_ceil(stack::SHARE)
                };
                rungs.extend(stack::link(from, to, across, control)?);
            }
        }
        let parts = sections.into_par_iter().map(|(sites, lattice)| {
            let links = match lattice {
                Some(lattice) => lattice.link(&sites, control),
                None => scattered::link(&sites, count, control),
            }?;
            Ok(Part {
                cells: sites.cells,
                links,
            })
        });
        Ok((parts.collect::<Result<_>>()?, rungs))
    }
}

/// The median spacing over cells, leaving out samples that have one position only.
fn pooled_spacing(samples: &[Sample], cells: &Rows) -> f64 {
    let mut sized: Vec<_> = (samples.iter().enumerate())
        .filter(|(_, sample)| sample.spacing > 0.0)
        .map(|(s, sample)| (sample.spacing, cells.row(s).len()))
        .collect();
    sized.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let total: usize = sized.iter().map(|&(_, size)| size).sum();
    let mut below = 0;
    let middle = sized.iter().find(|(_, size)| {
        below += size;
        2 * below >= total
    });
    middle.map_or(0.0, |&(spacing, _)| spacing)
}

fn within<const D: usize>(
    frame: &Frame,
    cells: &Rows,
    distance: f64,
    control: &Control,
) -> Result<Vec<Part>> {
    let samples = (0..cells.len())
        .into_par_iter()
        .map(|s| frame.sites::<D>(cells.row(s)));
    let samples = samples.collect::<Vec<_>>();
    let links = radius::link(&samples, distance, frame.unit, control)?;
    let parts = samples.into_iter().zip(links);
    Ok(parts
        .map(|(sites, links)| Part {
            cells: sites.cells,
            links,
        })
        .collect())
}
