//! Finds the connected pieces of each label, and gives stray cells to the piece around them.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::mesh::Mesh;
use super::{NONE, Point};
use crate::graph::paired_components;

/// How many strays deep a piece reaches. Beyond that, cells are too mixed to be of any.
const REACH: usize = 3;

#[derive(Debug, Clone, Default)]
pub struct Instance {
    pub label: u32,
    pub area: f64,
    pub perimeter: f64,
    pub centre: Point,
    /// The long axis over the short one, of the ellipse with the same second moments.
    pub elongation: f64,
    /// Whether it reaches the tissue's outer edge.
    pub cut: bool,
}

/// Each cell's instance, and those without their perimeters.
pub fn find(
    mesh: &Mesh,
    labels: &[u32],
    areas: &[f64],
    fewest: usize,
) -> (Vec<u32>, Vec<Instance>) {
    let once = |&edge: &usize| edge < mesh.twins[edge] || mesh.is_rim(edge);
    let edges = (0..mesh.edges()).into_par_iter().filter(once);
    let edges = edges.filter(|&edge| mesh.is_solid(edge) && mesh.touches(edge));
    let mut links: Vec<[u32; 2]> = edges.map(|x| mesh.ends(x).map(|x| x as u32)).collect();
    let repeats = mesh.repeats();
    links.extend(repeats.iter().map(|pair| pair.map(|x| x as u32)));
    let pieces = |labels: &[u32]| {
        paired_components(labels.len(), links.len(), |link| {
            let [a, b] = links[link].map(|x| x as usize);
            (labels[a] == labels[b]).then_some([a, b])
        })
    };
    let mut cleaned = without_strays(labels, &pieces(labels), &links, fewest);
    repeats
        .iter()
        .for_each(|&[cell, other]| cleaned[cell] = cleaned[other]);
    let roots = pieces(&cleaned);

    let mut sizes = vec![0; roots.len()];
    for cell in (0..roots.len()).filter(|&x| labels[x] != NONE && labels[x] == cleaned[x]) {
        sizes[roots[cell] as usize] += 1;
    }
    let (mut owners, mut firsts) = (vec![NONE; roots.len()], Vec::new());
    for (cell, &root) in roots.iter().enumerate() {
        owners[cell] = owners[root as usize];
        if sizes[cell] >= fewest {
            firsts.push(cell);
            owners[cell] = firsts.len() as u32;
        }
    }
    // About a cell of the instance, so that distant coordinates lose no digits.
    let mut moments = vec![[0.0; 6]; firsts.len()];
    for (cell, &owner) in owners.iter().enumerate().filter(|x| *x.1 != NONE) {
        let at = owner as usize - 1;
        let [x, y] = [0, 1].map(|axis| mesh.cells[cell][axis] - mesh.cells[firsts[at]][axis]);
        let own = areas[cell] / 12.0;
        let terms = [1.0, x, y, x * x + own, x * y, y * y + own];
        (moments[at].iter_mut().zip(terms)).for_each(|(sum, term)| *sum += areas[cell] * term);
    }
    let describe = |(&first, sums): (&usize, [f64; 6])| {
        let [_, x, y, xx, xy, yy] = sums.map(|sum| sum / sums[0].max(f64::MIN_POSITIVE));
        let [xx, xy, yy] = [xx - x * x, xy - x * y, yy - y * y];
        let apart = (xx - yy).hypot(2.0 * xy);
        Instance {
            label: cleaned[first],
            area: sums[0],
            centre: [mesh.cells[first][0] + x, mesh.cells[first][1] + y],
            elongation: ((xx + yy + apart) / (xx + yy - apart)).sqrt(),
            ..Instance::default()
        }
    };
    (owners, firsts.iter().zip(moments).map(describe).collect())
}

/// Each piece of under `fewest` cells takes the label that it has the most links with.
fn without_strays(labels: &[u32], roots: &[u32], links: &[[u32; 2]], fewest: usize) -> Vec<u32> {
    let mut sizes = vec![0; roots.len()];
    roots.iter().for_each(|&root| sizes[root as usize] += 1);
    let mut settled =
        Vec::from_iter((0..roots.len()).map(|x| (sizes[x] >= fewest).then_some(labels[x])));
    let pieces = links
        .par_iter()
        .map(|link| link.map(|cell| roots[cell as usize] as usize));
    let borders: Vec<[usize; 2]> = pieces.filter(|[a, b]| a != b).collect();
    for _ in 0..REACH {
        let both = borders.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
        let open = both.filter(|&[stray, _]| settled[stray].is_none());
        let mut votes = Vec::from_iter(open.filter_map(|[a, b]| Some((a, settled[b]?))));
        votes.sort_unstable();
        for own in votes.chunk_by(|a, b| a.0 == b.0) {
            let most = own.chunk_by(PartialEq::eq).min_by_key(|x| Reverse(x.len()));
            settled[own[0].0] = most.map(|votes| votes[0].1);
        }
    }
    let label = |&root: &u32| settled[root as usize].unwrap_or(NONE);
    roots.iter().map(label).collect()
}
