//! From the trigonometric form to a NURBS: each control point is a table's weights on one patch.

use super::approximate::Approximation;
use super::basis::Weights;
use super::form::Form;
use super::rational;
use crate::data::{Bounds, Note, Point};
use crate::fit::{FitError, Fitted};
use crate::nurbs::{Knots, Net};
use crate::{buffer, parallel};

/// The control points of one thread's task.
const POINTS_A_TASK: usize = 1 << 15;

/// The weights of a span as Bézier curves.
pub(super) struct Table {
    /// The ordinates of each piece.
    pub beziers: Vec<Vec<Weights>>,
    /// Those of the denominator, if the table is exact. Otherwise the pieces join C².
    pub denominators: Option<Vec<f64>>,
}

/// One control point of a span.
#[derive(Clone, Copy)]
struct Entry {
    weights: Weights,
    denominator: f64,
    /// The control point of the span to measure from: the nearer end, so that points which should
    /// coincide with it do.
    origin: usize,
}

/// The control points of one direction.
struct Layout {
    knots: Knots,
    /// For whether a span starts sharply and whether it ends so, its control points. The point at
    /// a joint belongs to the span that starts there.
    entries: [[Vec<Entry>; 2]; 2],
    last: Entry,
    /// For each joint and both ends, whether the knot there has full multiplicity.
    sharp: Vec<bool>,
    /// The first control point of each span.
    firsts: Vec<usize>,
}

impl Table {
    fn degree(&self) -> usize {
        self.beziers[0].len() - 1
    }

    fn entry(&self, piece: usize, index: usize) -> Entry {
        let degree = self.degree();
        Entry {
            weights: self.beziers[piece][index],
            denominator: self.denominators.as_ref().map_or(1.0, |all| all[index]),
            origin: 1 + usize::from(2 * (piece * degree + index) > self.beziers.len() * degree),
        }
    }

    fn entries(&self, sharp: [bool; 2]) -> Vec<Entry> {
        let (degree, pieces, mut all) = (self.degree(), self.beziers.len(), Vec::new());
        if self.denominators.is_some() {
            return (0..degree).map(|index| self.entry(0, index)).collect();
        }
        for (piece, own) in self.beziers.iter().enumerate() {
            let first = if piece == 0 && sharp[0] { 0 } else { 2 };
            if first > 0 {
                // At a C² joint of equal pieces, one point stands for three Bézier points.
                let weights = Weights::from_flat(own[1].flat() * 2.0 - own[2].flat());
                all.push(Entry { weights, ..self.entry(piece, 0) });
            }
            let end = degree - usize::from(piece + 1 < pieces || !sharp[1]);
            all.extend((first..end).map(|index| self.entry(piece, index)));
        }
        all
    }
}

impl Layout {
    fn new(form: &Form, direction: usize, table: &Table) -> Self {
        let (track, degree, pieces) =
            (&form.tracks[direction], table.degree(), table.beziers.len());
        let is_sharp = |span| {
            table.denominators.is_some()
                || track.starts_afresh(span)
                || form.stops_at(direction, span)
        };
        let sharp: Vec<bool> = (0..track.starts.len()).map(is_sharp).chain([true]).collect();
        let entries =
            [false, true].map(|start| [false, true].map(|end| table.entries([start, end])));
        let count = |ends: &[bool]| entries[usize::from(ends[0])][usize::from(ends[1])].len();
        let total: usize = sharp.windows(2).map(count).sum();
        let mut values = buffer::with_capacity(total + degree + 2);
        values.push(track.parameters[0]);
        let (mut firsts, mut first) = (Vec::with_capacity(sharp.len()), 0);
        for (span, ends) in track.parameters.windows(2).zip(sharp.windows(2)) {
            for piece in 0..pieces {
                let knot = span[0] + (span[1] - span[0]) * (piece as f64 / pieces as f64);
                let multiplicity = if piece == 0 && ends[0] { degree } else { degree - 2 };
                values.resize(values.len() + multiplicity, knot);
            }
            firsts.push(first);
            first += count(ends);
        }
        values.resize(values.len() + degree + 1, track.parameters[track.starts.len()]);
        let last = table.entry(pieces - 1, degree);
        Self { knots: Knots { degree, values }, entries, last, sharp, firsts }
    }

    /// The span and the entry of each control point, from `first` on.
    fn from(&self, first: usize) -> impl Iterator<Item = (usize, &Entry)> {
        let (start, spans) =
            (self.firsts.partition_point(|&own| own <= first) - 1, self.firsts.len());
        let of_span = |span: usize| {
            let own =
                &self.entries[usize::from(self.sharp[span])][usize::from(self.sharp[span + 1])];
            own.iter().map(move |entry| (span, entry))
        };
        (start..spans)
            .flat_map(of_span)
            .chain([(spans - 1, &self.last)])
            .skip(first - self.firsts[start])
    }
}

impl Fitted<Form> {
    /// The knots of each direction, and the control points.
    pub(super) fn into_nurbs(
        mut self,
        tolerance: f64,
        bounds: &Bounds,
    ) -> Result<Fitted<(Vec<Knots>, Net)>, FitError> {
        let form = &self.shape;
        let layouts: Vec<Layout> = if form.basis.alpha == 1.0
            && form.betas.iter().all(|&b| b == 1.0)
        {
            // A lower degree must cost no more than a few units in the last place.
            let noise = bounds.round_off() / 16.0;
            form.directions()
                .map(|k| Layout::new(form, k, &rational::table(form, k, noise)))
                .collect()
        } else {
            let approximation = Approximation::within(form, tolerance, bounds)?;
            self.conversion_bound = approximation.bound;
            let table = Table { beziers: approximation.beziers(&form.basis), denominators: None };
            form.directions().map(|k| Layout::new(form, k, &table)).collect()
        };
        let net = form.net(&layouts);
        if net.weights.is_some() {
            self.continuity = 1;
            self.notes.push(Note::info(
                "the NURBS is exact; its curvature is continuous, though its own parameter is only C1",
            ));
        }
        Ok(self.map(|_| (layouts.into_iter().map(|layout| layout.knots).collect(), net)))
    }
}

impl Form {
    fn net(&self, layouts: &[Layout]) -> Net {
        let one_line = Entry { weights: Weights::ONE_LINE, denominator: 1.0, origin: 1 };
        let (along, rows): (_, Vec<(usize, &Entry)>) = match layouts {
            [across, along] => (along, across.from(0).collect()),
            _ => (&layouts[0], vec![(0, &one_line)]),
        };
        let width = along.knots.count();
        let mut points: Vec<Point> = buffer::zeroed(rows.len() * width);
        parallel::chunks(&mut points, POINTS_A_TASK, |first, part| {
            let entries = rows[first / width..].iter().enumerate().flat_map(|(index, row)| {
                along.from(if index == 0 { first % width } else { 0 }).map(move |own| (row, own))
            });
            for (point, (&(row, across), (span, along))) in part.iter_mut().zip(entries) {
                let origin = self.controls_of([row, span])[across.origin][along.origin];
                *point =
                    origin + self.combine([row, span], [&across.weights, &along.weights], origin);
            }
        });
        let is_rational =
            |layout: &Layout| layout.entries[1][1].iter().any(|e| e.denominator != 1.0);
        let weights = layouts.iter().any(is_rational).then(|| {
            let row = |(_, across): &(usize, &Entry)| {
                let factor = across.denominator;
                along.from(0).map(move |(_, along)| factor * along.denominator)
            };
            let mut weights = buffer::with_capacity(points.len());
            weights.extend(rows.iter().flat_map(row));
            weights
        });
        Net { points, weights }
    }
}
