//! Recognises hexagonal and square lattices, and links their first ring.
//!
//! Only steps between nearby sites are used, so holes, jitter and slow warps do no harm.

use super::Layout;
use super::rows::Rows;
use super::search::Search;
use super::sites::{Sites, TIE};
use super::tree::range;
use crate::simd::vectorised;
use crate::{Control, Result};

type Vector = [f64; 2];

/// Fewer sites than this can fall on a lattice by chance.
const FEWEST_SITES: usize = 9;
/// A small sample is probed at no fewer sites, if it has them.
const FEWEST_PROBES: usize = 64;
/// The steps examined from each probe: enough to span a lattice stretched fourfold.
const STEPS: usize = 12;
/// The steps tried as lattice vectors.
const CANDIDATES: usize = 16 * STEPS;
/// How far a step may stray from a lattice vector, in spacings.
const JITTER: f64 = 0.3 * TIE;
/// The share of sites from which a lattice vector must lead to another site.
const OCCUPANCY: f64 = 0.35;
/// The share of steps that must be lattice vectors; about 0.36 are by chance.
const REGULARITY: f64 = 0.75;
/// Rows are offset by 0 spacings on a square lattice and by 0.5 on a hexagonal one.
const SHEAR: f64 = 0.15 * TIE;
/// How far a linked step may stray, along each lattice vector; under half, to avoid ties.
const CAPTURE: f64 = 0.47 * TIE;
/// The array columns and rows of the two Visium capture areas.
const SLIDES: [(f64, f64); 2] = [(128.0, 78.0), (224.0, 128.0)];

/// On a hexagonal lattice the first ring is ±a, ±b and ±(a − b); a square one adds ±(a + b).
pub(super) struct Lattice {
    pub layout: Layout,
    a: Vector,
    b: Vector,
}

impl Lattice {
    /// `unit` is the length of 1 in the user's coordinates.
    pub fn detect(sites: &Sites<2>, unit: f64) -> Option<Self> {
        if sites.len() < FEWEST_SITES {
            return None;
        }
        // Among hundreds of small samples, probing every site would cost more than linking them.
        let stride = (4 * sites.probes.len() / sites.len()).min(sites.probes.len() / FEWEST_PROBES);
        let probes = Vec::from_iter(sites.probes.iter().copied().step_by(stride.max(1)));
        let steps = local_steps(sites, &probes);
        let tolerance = JITTER * sites.spacing();
        let needed = 2.0 * OCCUPANCY * probes.len() as f64;
        let modes: Vec<_> = (steps.iter().take(CANDIDATES))
            .filter_map(|&step| mode_near(step, &steps, tolerance, needed))
            .collect();
        let shorter = |u: &Vector, v: &Vector| dot(*u, *u).total_cmp(&dot(*v, *v));
        let a = modes.iter().copied().min_by(shorter)?;
        let across = |v: &Vector| cross(a, *v).abs() > 0.4 * dot(a, a);
        let b = modes.iter().copied().filter(across).min_by(shorter)?;

        let sheared = dot(a, b).abs() > SHEAR * dot(a, a);
        let lattice = Self {
            layout: if sheared {
                Layout::Hexagonal
            } else {
                Layout::Square
            },
            a,
            b: b.map(|x| x * dot(a, b).signum()),
        };
        let regular = steps
            .iter()
            .filter(|&&step| lattice.snap(step, JITTER).is_some());
        (regular.count() as f64 >= REGULARITY * steps.len() as f64)
            .then(|| lattice.as_visium_indices(sites, unit).unwrap_or(lattice))
    }

    /// Links each site to the first ring around it.
    pub fn link(&self, sites: &Sites<2>, control: &Control) -> Result<Rows> {
        let (a, b) = (self.a, self.b);
        let diagonal = dot(a, a) + dot(b, b) + 2.0 * dot(a, b).abs();
        let squared = diagonal * (1.0 + CAPTURE).powi(2);
        let start = || Search::new(sites);
        Rows::collect(sites.len(), control, start, |search, i, row| {
            for hit in search.within(&sites.points[i], squared) {
                let in_ring = self
                    .snap(sites.step(i, hit.site), CAPTURE)
                    .is_some_and(|[u, v]| {
                        u.abs() <= 1.0
                            && v.abs() <= 1.0
                            && (self.layout == Layout::Square || u * v <= 0.0)
                    });
                if in_ring && hit.site as usize != i {
                    row.push(hit.site);
                }
            }
            Ok(())
        })
    }

    /// `step` in whole multiples of `a` and `b`, if it is within `tolerance` of them.
    fn snap(&self, step: Vector, tolerance: f64) -> Option<Vector> {
        let area = cross(self.a, self.b);
        let exact = [cross(step, self.b) / area, cross(self.a, step) / area];
        let whole = exact.map(f64::round);
        (0..2)
            .all(|i| (exact[i] - whole[i]).abs() <= tolerance)
            .then_some(whole)
    }

    /// Visium's array indices form a chequerboard, which is a square lattice turned by 45°.
    /// They give themselves away by unit steps along both axes or, in any frame, by an outline
    /// that fits a capture area only with its longer diagonal along the array's rows.
    fn as_visium_indices(&self, sites: &Sites<2>, unit: f64) -> Option<Self> {
        let (a, b) = (self.a, self.b);
        let square = dot(a, a);
        let close = |x: f64, y: f64| (x - y).abs() <= 1e-3 * y;
        if !close(dot(b, b), square) || !close(square + dot(a, b), square) {
            return None;
        }
        let indices_along = |sign: f64| {
            let diagonal = [0, 1].map(|axis| (a[axis] + sign * b[axis]) / square);
            let along = (0..sites.len() as u32).map(|site| dot(sites.step(0, site), diagonal));
            let (low, high) = range(along);
            (high - low).round() + 1.0
        };
        let (plus, minus) = (indices_along(1.0), indices_along(-1.0));
        let (long, short) = (plus.max(minus), plus.min(minus));
        let unit_steps = a.iter().all(|x| close(x.abs(), unit));
        let is_visium = SLIDES.iter().any(|&(columns, rows)| {
            long <= columns && short <= rows && (unit_steps || long > rows.max(1.2 * short))
        });
        is_visium.then(|| Self {
            layout: Layout::Hexagonal,
            a,
            b: if plus > minus { b.map(|x| -x) } else { b },
        })
    }
}

/// The steps from each probe to its nearest sites, ordered by cell.
fn local_steps(sites: &Sites<2>, probes: &[usize]) -> Vec<Vector> {
    let mut search = Search::new(sites);
    let mut steps = Vec::new();
    for &probe in probes {
        let (hits, _) = search.nearest(&sites.points[probe], STEPS + 1);
        hits.sort_unstable_by_key(|hit| sites.cells.row(hit.site as usize)[0]);
        let others = hits.iter().filter(|hit| hit.site as usize != probe);
        steps.extend(others.map(|hit| sites.step(probe, hit.site)));
    }
    steps
}

/// The centre of the cluster of steps, in either direction, around `start`, if it has `needed`.
fn mode_near(start: Vector, steps: &[Vector], tolerance: f64, needed: f64) -> Option<Vector> {
    let reaches = |centre: Vector, step: Vector| {
        let error = [0, 1].map(|axis| step[axis] - centre[axis]);
        dot(error, error) <= tolerance * tolerance
    };
    // Among scattered cells nearly every start fails, which a count without branches shows soonest.
    let either_way = |&step: &Vector| reaches(start, step) | reaches(start, step.map(|x| -x));
    let near: u64 = vectorised(
        #[inline(always)]
        || steps.iter().map(|step| u64::from(either_way(step))).sum(),
    );
    if (near as f64) < needed {
        return None;
    }
    (0..3).try_fold(start, |centre, _| {
        let (mut sum, mut count) = ([0.0; 2], 0.0);
        for &step in steps {
            let aligned = step.map(|x| x * dot(step, centre).signum());
            if reaches(centre, aligned) {
                sum = [sum[0] + aligned[0], sum[1] + aligned[1]];
                count += 1.0;
            }
        }
        (count >= needed).then(|| sum.map(|x| x / count))
    })
}

fn dot(u: Vector, v: Vector) -> f64 {
    u[0] * v[0] + u[1] * v[1]
}

fn cross(u: Vector, v: Vector) -> f64 {
    u[0] * v[1] - u[1] * v[0]
}
