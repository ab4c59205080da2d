//! How far each beta of a span or patch can rise before a coordinate leaves its limits.
//!
//! The limits are checked at samples, which crowd towards the ends, where a small overshoot lies.

use super::basis::{Basis, Weights};
use crate::data::{Point, Vector};
use crate::linalg::Row;
use std::f64::consts::FRAC_PI_2;

const SPAN_SAMPLES: usize = 64;

/// In each direction, the sides of the patch included.
const PATCH_SAMPLES: usize = 32;

/// The greatest share of its slack that each sample uses up when a beta rises by 1.
#[derive(Clone, Copy)]
struct Uses<const W: usize>(Row<W>);

impl<const W: usize> Uses<W> {
    #[inline(always)]
    fn include(&mut self, values: Row<W>, rates: Row<W>, [low, high]: [f64; 2]) {
        let own = rates.zip(values, |rate, value| {
            let slack = if rate > 0.0 { high - value } else { value - low };
            rate.abs() / if slack > 0.0 { slack } else { 0.0 }
        });
        self.0 = self.0.zip(own, |most, own| if own > most { own } else { most });
    }

    #[inline(always)]
    fn room(self) -> f64 {
        1.0 / self.0.0.into_iter().fold(0.0, |most, own| if own > most { own } else { most })
    }
}

fn crowded(share: f64) -> f64 {
    (FRAC_PI_2 * share).sin().powi(2)
}

/// A derivative of a span at the samples, as factors of the three sides of its polygon.
pub(super) struct SpanSamples {
    /// With both betas 0, where only the middle side counts.
    polygon: Row<SPAN_SAMPLES>,
    /// What each beta adds.
    by_beta: [[Row<SPAN_SAMPLES>; 3]; 2],
}

impl SpanSamples {
    pub fn new(basis: &Basis, order: usize) -> Self {
        let at = |k: usize| crowded((k as f64 + 0.5) / SPAN_SAMPLES as f64);
        let all: [Weights; SPAN_SAMPLES] = std::array::from_fn(|k| basis.weights(at(k), order));
        let factor = |end: usize, side: usize| {
            let sum = |own: Weights| {
                let Row([a, _, c, d]) = own.curved[end] - own.straight[end];
                [-a, c + d, d][side]
            };
            Row(all.map(sum))
        };
        Self {
            polygon: Row(all.map(|own| own.straight[0].0[2] + own.straight[1].0[2])),
            by_beta: [0, 1].map(|end| [0, 1, 2].map(|side| factor(end, side))),
        }
    }

    /// The speed above a floor, which is `least` in mid-span and falls to nothing at the points.
    pub fn of_spare_speed(basis: &Basis, least: f64) -> Self {
        let Self { polygon, by_beta } = Self::new(basis, 1);
        Self { polygon: polygon * (1.0 - least / polygon.0[SPAN_SAMPLES / 2]), by_beta }
    }
}

/// Each coordinate comes as the three sides of the polygon, and as limits that are measured from
/// the start of the span.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn span_room(
    samples: &SpanSamples,
    coordinates: &[([f64; 3], [f64; 2])],
    betas: [f64; 2],
) -> [f64; 2] {
    let mut uses = [Uses(Row::<8>::ZERO); 2];
    for &(sides, limits) in coordinates.iter().filter(|(sides, _)| *sides != [0.0; 3]) {
        for run in 0..SPAN_SAMPLES / 8 {
            let part = |all: &Row<SPAN_SAMPLES>| Row(all.0.as_chunks::<8>().0[run]);
            let mut rates = [Row::ZERO; 2];
            for (rate, [a, b, c]) in rates.iter_mut().zip(&samples.by_beta) {
                *rate = part(a) * sides[0] + part(b) * sides[1] + part(c) * sides[2];
            }
            let values =
                part(&samples.polygon) * sides[1] + rates[0] * betas[0] + rates[1] * betas[1];
            uses[0].include(values, rates[0], limits);
            uses[1].include(values, rates[1], limits);
        }
    }
    uses.map(Uses::room)
}

pub(super) struct PatchSamples([Weights; PATCH_SAMPLES]);

impl PatchSamples {
    pub fn new(basis: &Basis) -> Self {
        let at = |k: usize| crowded(k as f64 / (PATCH_SAMPLES - 1) as f64);
        Self(std::array::from_fn(|k| basis.weights(at(k), 0)))
    }
}

/// The limits lie `margins` beyond the range of the four middle points of `net`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn patch_room(
    samples: &PatchSamples,
    net: [&[Point]; 4],
    margins: Vector,
    betas: [f64; 4],
) -> [f64; 4] {
    let mut uses = [Uses(Row::<PATCH_SAMPLES>::ZERO); 4];
    for (k, margin) in margins.iter().enumerate() {
        let rows = net.map(|row| Row([0, 1, 2, 3].map(|at| row[at][k] - net[1][1][k])));
        let middle = [rows[1].0[2], rows[2].0[1], rows[2].0[2]];
        let limits = [
            middle.into_iter().fold(0.0, f64::min) - margin,
            middle.into_iter().fold(0.0, f64::max) + margin,
        ];
        let along = |pick: fn(&Weights) -> &[Row<4>; 2]| {
            [0, 1].map(|end| {
                rows.map(|row| Row(samples.0.each_ref().map(|own| pick(own)[end].dot(row))))
            })
        };
        let (curved, straight) = (along(|own| &own.curved), along(|own| &own.straight));
        for across in &samples.0 {
            let (mut values, mut rates) = (Row::ZERO, [Row::ZERO; 4]);
            for (corner, rate) in rates.iter_mut().enumerate() {
                let (first, second) = (corner / 2, corner % 2);
                let mut flat = Row::ZERO;
                for row in 0..4 {
                    *rate += curved[second][row] * across.curved[first].0[row];
                    flat += straight[second][row] * across.straight[first].0[row];
                }
                *rate -= flat;
                values += flat + *rate * betas[corner];
            }
            for (uses, rates) in uses.iter_mut().zip(rates) {
                uses.include(values, rates, limits);
            }
        }
    }
    uses.map(Uses::room)
}
