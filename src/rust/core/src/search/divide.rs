//! Makes more domains by cutting those that vary most.

use std::array::from_fn;

use super::bisect::{bisect, sample};
use crate::graph::Graph;
use crate::labels::members;
use crate::profile::{Row, View, WIDTH, mean_of, squared_distance};
use crate::simd::dot;
use crate::{Control, Result};

/// Rounds of the power method that finds a domain's main axis.
const ROUNDS: usize = 6;

/// A way to cut one domain.
struct Cut {
    halves: [Vec<u32>; 2],
    /// The fall in the sum of squares.
    gain: f64,
}

/// Cuts the domains of `labels`, which have no gaps, until there are `count` or each has one cell.
/// Returns the domain from which each new one was cut.
pub fn divide(
    view: &View,
    graph: &Graph,
    labels: &mut [u8],
    count: usize,
    control: &Control,
) -> Result<Vec<u8>> {
    let domains = members(labels);
    let mut parents = Vec::new();
    if domains.len() >= count {
        return Ok(parents);
    }
    let mut cuts: Vec<Option<Cut>> = domains.iter().map(|cells| cut(&view.rows, cells)).collect();
    while cuts.len() < count {
        control.check()?;
        let gains = cuts
            .iter()
            .enumerate()
            .filter_map(|(index, cut)| Some((index, cut.as_ref()?.gain)));
        let Some((parent, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let Some(Cut { halves, .. }) = cuts[parent].take() else {
            break;
        };
        let [kept, parted] = tidy(halves, [parent as u8, cuts.len() as u8], graph, labels);
        cuts[parent] = cut(&view.rows, &kept);
        cuts.push(cut(&view.rows, &parted));
        parents.push(parent as u8);
    }
    Ok(parents)
}

fn cut(rows: &[Row], cells: &[u32]) -> Option<Cut> {
    let mean = mean_of(rows, cells.iter().copied());
    let offsets =
        sample(cells).map(|cell| -> Row { from_fn(|k| rows[cell as usize][k] - mean[k]) });
    let length = |row: &Row| squared_distance(row, &[0.0; WIDTH]);
    let mut axis = offsets
        .clone()
        .max_by(|a, b| length(a).total_cmp(&length(b)))?;
    for _ in 0..ROUNDS {
        let image = offsets.clone().fold([0.0; WIDTH], |sum: Row, offset| {
            let along = dot(&offset, &axis);
            from_fn(|k| sum[k] + along * offset[k])
        });
        let scale = length(&image).sqrt().max(f32::MIN_POSITIVE);
        axis = image.map(|x| x / scale);
    }
    let ends = [-1.0, 1.0].map(|sign| from_fn(|k| mean[k] + sign * axis[k]));
    let found = bisect(rows, cells, ends).map(|x| Cut {
        halves: x.cells,
        gain: x.gain,
    });
    // Identical cells can be cut anywhere.
    let (first, second) = cells.split_at(cells.len() / 2);
    found.or_else(|| {
        (!first.is_empty()).then(|| Cut {
            halves: [first.to_vec(), second.to_vec()],
            gain: 0.0,
        })
    })
}

/// Labels the `halves` with `names`, and hands a cell over if most of its neighbours are in the
/// other half.
fn tidy(halves: [Vec<u32>; 2], names: [u8; 2], graph: &Graph, labels: &mut [u8]) -> [Vec<u32>; 2] {
    let name = |halves: &[Vec<u32>; 2], labels: &mut [u8]| {
        for (cells, name) in halves.iter().zip(names) {
            cells.iter().for_each(|&cell| labels[cell as usize] = name);
        }
    };
    name(&halves, labels);
    let mut tidied = [Vec::new(), Vec::new()];
    for (side, cells) in halves.iter().enumerate() {
        for &cell in cells {
            let around = graph.neighbours(cell as usize);
            let against = around
                .iter()
                .filter(|&&other| labels[other as usize] == names[1 - side]);
            tidied[side ^ usize::from(3 * against.count() > 2 * around.len())].push(cell);
        }
    }
    // A cut that the neighbours would mostly undo is not a spatial one, and stays as it was.
    if (0..2).any(|side| 2 * tidied[side].len() <= halves[side].len()) {
        return halves;
    }
    name(&tidied, labels);
    tidied
}
