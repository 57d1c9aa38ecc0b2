//! A fitted model as plain R data, and the labelling of new cells with it.

use baysc_core::error::require;
use baysc_core::labels::MAX_DOMAINS;
use baysc_core::mixture::Classifier;
use baysc_core::model::{Chain, Chains, Model, Sampling, Scale, usual_lambda};
use baysc_core::posterior::Ties;
use baysc_core::profile::{Row, WIDTH};
use baysc_core::section::Smoothing;
use baysc_core::{Error, Result};
use extendr_api::prelude::*;
use ndarray::Array3;

use crate::bridge;
use crate::convert::{as_labels, doubles_to_r, labels_to_r, read, read_calibration, read_clip};
use crate::section::Given;

const DAMAGED: &str = "the fit is damaged; fit the model again";

#[derive(TryFromList, IntoList)]
struct StoredModel {
    scales: List,
    /// Domains by groups by chains.
    ties: Robj,
}

/// The groups of a scale's chains lie end to end.
#[derive(TryFromList, IntoList)]
struct StoredScale {
    rounds: Vec<f64>,
    span: f64,
    clip: Vec<f64>,
    /// Of each chain.
    groups: Vec<i32>,
    slopes: Vec<f64>,
    intercepts: Vec<f64>,
    /// From 0.
    names: Vec<i32>,
}

#[derive(TryFromList)]
#[allow(non_snake_case, reason = "these are the names in R")]
struct SamplingSettings {
    lambda: f64,
    sweeps: usize,
    burnIn: usize,
    seed: u64,
    calibration: List,
}

#[derive(TryFromList)]
struct LabelSettings {
    typed: bool,
    adapting: bool,
    /// A factor's code for each domain.
    names: Vec<i32>,
}

/// Each cell's `domain` and `uncertainty`.
#[extendr]
fn rust_label(data: List, graph: List, model: List, settings: List, threads: i32) -> List {
    bridge::respond(|| {
        let (given, sampling) = (Given::read(&data, &graph)?, read_sampling(&settings)?);
        let settings: LabelSettings = read(&settings)?;
        let (model, names) = (read_model(&model, &settings)?, as_labels(&settings.names));
        let labels = bridge::compute(threads, &().into(), |control| {
            model.label(&given.section()?, &names, &sampling, control)
        })?;
        Ok(list!(
            domain = labels_to_r(&labels.domains),
            uncertainty = doubles_to_r(&labels.uncertainty)
        ))
    })
}

#[extendr]
fn rust_usual_lambda(degree: f64, calibration: List) -> List {
    bridge::respond(|| Ok(usual_lambda(degree, &read_calibration(&calibration)?)))
}

pub fn read_sampling(settings: &List) -> Result<Sampling> {
    let settings: SamplingSettings = read(settings)?;
    Ok(Sampling {
        lambda: settings.lambda,
        sweeps: settings.sweeps,
        burn_in: settings.burnIn,
        seed: settings.seed,
        calibration: read_calibration(&settings.calibration)?,
    })
}

pub fn model_to_r(model: &Model) -> Robj {
    let (chains, groups, domains) = model.ties.counts.dim();
    let mut ties = Robj::from(doubles_to_r(&Vec::from_iter(
        model.ties.counts.iter().copied(),
    )));
    let shape = [domains, groups, chains].map(|x| x as i32);
    ties.set_attrib(dim_symbol(), shape)
        .expect("the shape is that of the values");
    let scales = List::from_values(model.chains.scales.iter().map(scale_to_r));
    StoredModel { scales, ties }.into()
}

fn scale_to_r(Scale { smoothing, chains }: &Scale) -> Robj {
    let classifiers = || chains.iter().map(|chain| &chain.classifier);
    let slopes = classifiers().flat_map(|x| x.slopes.as_flattened().as_flattened());
    Robj::from(StoredScale {
        rounds: smoothing.rounds.map(f64::from).to_vec(),
        span: smoothing.span,
        clip: vec![smoothing.clip.power.into(), smoothing.clip.knee.into()],
        groups: classifiers().map(|x| x.groups() as i32).collect(),
        slopes: slopes.map(|&x| x.into()).collect(),
        intercepts: classifiers()
            .flat_map(|x| &x.intercepts)
            .map(|&x| x.into())
            .collect(),
        names: chains
            .iter()
            .flat_map(|x| &x.names)
            .map(|&x| x.into())
            .collect(),
    })
}

fn read_model(model: &List, settings: &LabelSettings) -> Result<Model> {
    let damaged = |_| Error::Input(DAMAGED.to_owned());
    let StoredModel { scales, ties } = read(model).map_err(damaged)?;
    let ties = RArray::<f64, 3>::try_from(ties).map_err(|_| Error::Input(DAMAGED.to_owned()))?;
    let (shape, values) = (ties.dim(), ties.data().iter().map(|&x| x as f32));
    let counts = Array3::from_shape_vec((shape[2], shape[1], shape[0]), values.collect());
    let scales = scales
        .values()
        .map(|scale| read_scale(read(&scale).map_err(damaged)?));
    Ok(Model {
        chains: Chains {
            scales: scales.collect::<Result<_>>()?,
            typed: settings.typed,
            adapting: settings.adapting,
        },
        ties: Ties {
            counts: counts.expect("an array has the values of its shape"),
        },
    })
}

fn read_scale(scale: StoredScale) -> Result<Scale> {
    let count = scale.intercepts.len();
    require(
        [scale.rounds.len(), scale.clip.len()] == [WIDTH, 2]
            && scale
                .groups
                .iter()
                .all(|&x| (1..=MAX_DOMAINS as i32).contains(&x))
            && [scale.groups.iter().sum::<i32>() as usize, scale.names.len()] == [count; 2]
            && scale.slopes.len() == 2 * WIDTH * count,
        DAMAGED,
    )?;
    let row = |values: &[f64]| -> Row { std::array::from_fn(|k| values[k] as f32) };
    let mut slopes = scale
        .slopes
        .chunks(2 * WIDTH)
        .map(|x| [row(x), row(&x[WIDTH..])]);
    let mut intercepts = scale.intercepts.iter().map(|&x| x as f32);
    let mut names = scale.names.iter().map(|&x| x as u8);
    let chains = scale.groups.iter().map(|&groups| Chain {
        classifier: Classifier {
            slopes: slopes.by_ref().take(groups as usize).collect(),
            intercepts: intercepts.by_ref().take(groups as usize).collect(),
        },
        names: names.by_ref().take(groups as usize).collect(),
    });
    Ok(Scale {
        chains: chains.collect(),
        smoothing: Smoothing {
            rounds: row(&scale.rounds).map(|x| x.clamp(0.0, 100.0)),
            span: scale.span,
            clip: read_clip(&scale.clip)?,
        },
    })
}

extendr_module! {
    mod model;
    fn rust_label;
    fn rust_usual_lambda;
}
