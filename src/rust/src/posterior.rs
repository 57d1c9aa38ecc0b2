//! Pools the draws of the paper's chains for R, and summarises stored draws.

use baysc_core::Result;
use baysc_core::error::ensure;
use baysc_core::labels::renumbered;
use baysc_core::posterior::{Draws, Estimate, Overlaps, Ties};
use extendr_api::prelude::*;

use crate::bridge;
use crate::convert::{
    as_labels, doubles_to_r, integers_to_r, labels_to_r, read, read_calibration, zero_based,
};

/// The parts of [`Draws`], and the label of each history in the domains.
#[derive(TryFromList, IntoList)]
struct StoredDraws {
    labels: Raw,
    history: Integers,
    chosen: Raw,
}

/// `chains` has a raw vector for each chain, with the labels of all `cells` a draw after a draw.
/// The domains are Dahl's draw.
#[extendr]
fn rust_pool_draws(chains: List, cells: i32, threads: i32) -> List {
    bridge::respond(|| {
        let chains: Vec<Robj> = chains.values().collect();
        let (mut all, mut spans) = (Vec::new(), Vec::new());
        for chain in &chains {
            let (start, bytes) = (all.len(), chain.as_raw_slice().unwrap_or_default());
            ensure(cells > 0 && !bytes.is_empty(), "every chain needs a draw")?;
            all.extend(bytes.chunks(cells as usize));
            spans.push(start..all.len());
        }
        let (draws, chosen, domain, agreement) = bridge::compute(threads, &().into(), |control| {
            let draws = Draws::new(&all, control)?;
            let overlaps = Overlaps::new(&draws, control)?;
            let chosen = draws.draw(overlaps.dahl(0..draws.count())).to_vec();
            let domain = draws.for_cells(&renumbered(&chosen, &draws.ranked(&chosen)));
            Ok((draws, chosen, domain, overlaps.agreement(&spans)))
        })?;
        Ok(list!(
            draws = draws_to_r(draws, &chosen),
            agreement = agreement,
            domain = labels_to_r(&domain)
        ))
    })
}

/// The affinities to the domains of each of the `names`, or with `uncertainty` 1 less the highest.
#[extendr]
fn rust_affinity(stored: List, names: &[i32], uncertainty: bool, threads: i32) -> List {
    bridge::respond(|| {
        let (draws, chosen) = (read_draws(&stored)?, read_chosen(&stored)?);
        bridge::compute(threads, &().into(), |control| {
            let estimate = Estimate::new(&draws, &chosen)?.grouped(as_labels(names))?;
            match uncertainty {
                true => estimate.uncertainty(control),
                false => estimate.affinity(control),
            }
        })
    })
}

/// The default model's uncertainty, if the domains of each of the `names` are one.
#[extendr]
fn rust_uncertainty(stored: List, names: &[i32], calibration: List, threads: i32) -> List {
    bridge::respond(|| {
        let (draws, chosen) = (read_draws(&stored)?, read_chosen(&stored)?);
        let calibration = read_calibration(&calibration)?;
        let uncertainty = bridge::compute(threads, &().into(), |_| {
            let chosen = renumbered(&chosen, &draws.ranked(&chosen));
            let ties = Ties::new(&draws, &draws.for_cells(&chosen));
            Ok(draws.for_cells(&ties.uncertainty(
                &draws,
                &chosen,
                &as_labels(names),
                &calibration,
            )?))
        })?;
        Ok(doubles_to_r(&uncertainty))
    })
}

/// The support of each `domain` of some `cells`.
#[extendr]
fn rust_support(stored: List, cells: &[i32], domain: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let draws = read_draws(&stored)?;
        bridge::compute(threads, &().into(), |control| {
            Ok(Ties::new(
                &draws.among(&zero_based(cells), control)?,
                &as_labels(domain),
            )
            .support())
        })
    })
}

#[extendr]
fn rust_co_membership(stored: List, cells: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let draws = read_draws(&stored)?;
        let cells: Vec<usize> = zero_based(cells)
            .into_iter()
            .map(|cell| cell as usize)
            .collect();
        bridge::compute(threads, &().into(), |control| {
            draws.co_membership(&cells, control)
        })
    })
}

pub fn draws_to_r(draws: Draws, chosen: &[u8]) -> Robj {
    let (labels, history) = draws.into_parts();
    Robj::from(StoredDraws {
        labels: Raw::from_bytes(&labels),
        history: integers_to_r(history.iter().map(|&index| index as i32)),
        chosen: Raw::from_bytes(chosen),
    })
}

pub fn read_draws(stored: &List) -> Result<Draws> {
    let stored: StoredDraws = read(stored)?;
    // A negative index wraps to one that `from_parts` refuses.
    let history = stored.history.iter().map(|index| index.0 as u32);
    Draws::from_parts(stored.labels.as_slice().to_vec(), history.collect())
}

fn read_chosen(stored: &List) -> Result<Vec<u8>> {
    Ok(read::<StoredDraws>(stored)?.chosen.as_slice().to_vec())
}

extendr_module! {
    mod posterior;
    fn rust_pool_draws;
    fn rust_affinity;
    fn rust_uncertainty;
    fn rust_support;
    fn rust_co_membership;
}
