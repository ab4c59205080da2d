//! Runs a scheme that is an operator on rows of numbers: on a curve or on both directions of a
//! surface, piece by piece between corners.

use super::FitError;
use super::axis::{Axis, parameter_at};
use super::task::{CurveTask, SurfaceTask};
use crate::data::{Point, Vector};
use crate::linalg::{self, Banded, Row, RowMap};
use crate::nurbs::{Curve, Knots, Surface};
use crate::{buffer, parallel};

/// Maps the distinct points of a [`Piece`] to the control points of a clamped B-spline.
pub(super) trait Operator: RowMap {
    /// The knots of the result, on the piece's parameters.
    fn knots(&self, piece: &Piece) -> Knots;
}

/// A run of points without corners.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<'a> {
    /// As in [`Axis`]: one more than the points, if closed.
    pub parameters: &'a [f64],
    pub closed: bool,
    /// The given derivatives at its ends.
    pub tangents: [Option<Vector>; 2],
    /// The index on the axis of the first point.
    pub first: usize,
    /// The number of points on the axis.
    pub total: usize,
}

impl Piece<'_> {
    /// The number of distinct points.
    pub fn count(&self) -> usize {
        self.parameters.len() - usize::from(self.closed)
    }

    /// The index on the axis of a point of the piece.
    pub fn on_axis(&self, index: usize) -> usize {
        let index = self.first + index;
        if index < self.total { index } else { index % self.total }
    }

    /// The parameter of a point. On a closed piece, indices go on past both ends.
    pub fn parameter(&self, index: isize) -> f64 {
        parameter_at(self.parameters, index)
    }
}

impl Axis {
    /// Calls `fit` on each piece between corners. On a loop the last piece runs on past the
    /// seam, with parameters past the end of the axis.
    pub(super) fn for_pieces<T>(
        &self,
        tangents: [Option<Vector>; 2],
        mut fit: impl FnMut(&Piece) -> Result<T, FitError>,
    ) -> Result<Vec<T>, FitError> {
        let (total, last) = (self.count(), self.parameters.len() - 1);
        let whole =
            Piece { parameters: &self.parameters, closed: self.closed, tangents, first: 0, total };
        let Some(&first_corner) = self.corners.first() else { return Ok(vec![fit(&whole)?]) };
        let cuts = match self.closed {
            true => [&self.corners[..], &[first_corner + total]].concat(),
            false => [&[0], &self.corners[..], &[last]].concat(),
        };
        let fit_between = |cut: &[usize]| {
            let parameters: Vec<f64> =
                (cut[0]..=cut[1]).map(|at| whole.parameter(at as isize)).collect();
            let tangents =
                [tangents[0].filter(|_| cut[0] == 0), tangents[1].filter(|_| cut[1] == last)];
            fit(&Piece { parameters: &parameters, closed: false, tangents, first: cut[0], total })
        };
        cuts.windows(2).map(fit_between).collect()
    }
}

/// The operators of all pieces of an axis, as one. Pieces of lower degree are raised.
pub(super) struct Piecewise<O> {
    pieces: Vec<Part<O>>,
    /// For a loop whose seam is not a corner, when another point is: the map that moves the start
    /// from the first corner back to the seam.
    restart: Option<Banded>,
    outputs: usize,
}

struct Part<O> {
    operator: O,
    inputs: std::ops::Range<usize>,
    elevations: Vec<Banded>,
}

impl<O: Operator> Piecewise<O> {
    /// The operator of the whole axis, and its knots.
    pub fn new(
        axis: &Axis,
        tangents: [Option<Vector>; 2],
        mut build: impl FnMut(&Piece) -> Result<O, FitError>,
    ) -> Result<(Self, Knots), FitError> {
        let built = axis.for_pieces(tangents, |piece| {
            let operator = build(piece)?;
            Ok((operator.knots(piece), operator, piece.first..piece.first + piece.count()))
        })?;
        let degree = built.iter().map(|(knots, ..)| knots.degree).max().unwrap_or(1);
        let (mut pieces, mut all) = (Vec::new(), Knots { degree, values: Vec::new() });
        for (mut knots, operator, inputs) in built {
            let mut elevations = Vec::new();
            while knots.degree < degree {
                let higher = knots.elevated();
                elevations.push(knots.conversion(&higher));
                knots = higher;
            }
            if pieces.is_empty() {
                all = knots
            } else {
                all.append(&knots)
            }
            pieces.push(Part { operator, inputs, elevations });
        }
        let mut restart = None;
        if pieces[0].inputs.start > 0 {
            let (map, knots) = restart_at_seam(&all, axis);
            (restart, all) = (Some(map), knots);
        }
        Ok((Self { pieces, restart, outputs: all.count() }, all))
    }

    #[inline(never)]
    fn apply_in_pieces<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        fn mapped<const W: usize>(map: &impl RowMap, input: &[Row<W>]) -> Vec<Row<W>> {
            let mut output = vec![Row::ZERO; map.outputs()];
            linalg::apply(map, input, &mut output);
            output
        }
        let mut joined = Vec::with_capacity(self.outputs);
        for part in &self.pieces {
            let own: Vec<Row<W>> = part.inputs.clone().map(|at| input[at % input.len()]).collect();
            let fitted = mapped(&part.operator, &own);
            joined.pop();
            joined.extend(part.elevations.iter().fold(fitted, |rows, map| mapped(map, &rows)));
        }
        match &self.restart {
            Some(restart) => restart.apply(&joined, output),
            None => output.copy_from_slice(&joined),
        }
    }
}

/// For a loop on `knots`, which starts at a corner: the map to the same loop on the domain of
/// `axis`, and its knots.
pub(super) fn restart_at_seam(knots: &Knots, axis: &Axis) -> (Banded, Knots) {
    let [corner, end] = knots.domain();
    let (start, seam) = (axis.parameters[0], axis.parameters[axis.count()]);
    let [tail, head] = [[corner, seam], [seam, end]].map(|range| knots.between(range));
    let mut map = knots.conversion(&head);
    map.join(&knots.conversion(&tail));
    // Adding and taking off the period moves a knot off its point by round-off; put it back.
    let move_back = |&knot: &f64| {
        let guess = knot - (seam - start);
        let after = axis.parameters.partition_point(|&t| t < guess);
        let own = (after.saturating_sub(1)..=after)
            .find(|&at| parameter_at(&axis.parameters, (at + axis.count()) as isize) == knot);
        own.map_or(guess, |at| axis.parameters[at])
    };
    let mut all =
        Knots { degree: knots.degree, values: head.values.iter().map(move_back).collect() };
    all.append(&tail);
    (map, all)
}

impl<O: Operator> RowMap for Piecewise<O> {
    fn outputs(&self) -> usize {
        self.outputs
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        match &self.pieces[..] {
            [only] if only.inputs == (0..input.len()) => {
                linalg::apply(&only.operator, input, output)
            }
            _ => self.apply_in_pieces(input, output),
        }
    }
}

/// The points whose control points one window gives: few enough to stay in the second-level cache.
const WINDOW: usize = 4096;

/// The points added at each end of a window. In a diagonally dominant system the effect of an end
/// at least halves at each point, and 2⁻¹²⁸ is below round-off even after scaling by the square of
/// a ratio of steps of 1e10.
const OVERLAP: usize = 128;

impl CurveTask<'_> {
    /// Fits the curve with the operator that `build` makes for each piece.
    pub(super) fn fit<O: Operator>(
        &self,
        build: impl FnMut(&Piece) -> Result<O, FitError>,
    ) -> Result<Curve, FitError> {
        let (operator, knots) = Piecewise::new(&self.axis, self.tangents, build)?;
        let mut net = buffer::zeroed(operator.outputs());
        operator.apply(linalg::rows(&self.points), linalg::rows_mut(&mut net));
        Ok(Curve::from_parts(knots, net.into()))
    }

    /// As [`Self::fit`], but a long open curve is fitted in overlapping windows, on threads and in
    /// the cache. The operator must be local or diagonally dominant. `knots` gives those of a
    /// whole open piece, which must grow by `stride` with each point.
    pub(super) fn fit_in_windows<O: Operator>(
        &self,
        stride: usize,
        knots: impl FnOnce(&[f64]) -> Knots,
        build: impl Fn(&Piece) -> Result<O, FitError> + Sync,
    ) -> Result<Curve, FitError> {
        let total = self.points.len();
        if total <= 2 * WINDOW || self.axis.closed || !self.axis.corners.is_empty() {
            return self.fit(build);
        }
        let knots = knots(&self.axis.parameters);
        let mut net: Vec<Point> = buffer::zeroed(knots.count());
        let results = parallel::chunks(&mut net, 16 * WINDOW * stride, |start, part| {
            let (part, mut scratch) = (linalg::rows_mut(part), Vec::new());
            for own in (0..part.len()).step_by(WINDOW * stride) {
                let middle = (start + own) / stride;
                let (first, end) =
                    (middle.saturating_sub(OVERLAP), total.min(middle + WINDOW + OVERLAP));
                let tangents = [
                    self.tangents[0].filter(|_| first == 0),
                    self.tangents[1].filter(|_| end == total),
                ];
                let parameters = &self.axis.parameters[first..end];
                let operator = build(&Piece { parameters, closed: false, tangents, first, total })?;
                let (points, lead) =
                    (linalg::rows(&self.points[first..end]), (middle - first) * stride);
                // Where the whole window fits it is solved in place, and what it spoils is put back.
                if let Some(room) =
                    own.checked_sub(lead).and_then(|at| part.get_mut(at..at + operator.outputs()))
                {
                    room[..lead].clone_into(&mut scratch);
                    linalg::apply(&operator, points, room);
                    room[..lead].copy_from_slice(&scratch);
                } else {
                    scratch.resize(operator.outputs(), Row::ZERO);
                    linalg::apply(&operator, points, &mut scratch);
                    let count = (WINDOW * stride).min(part.len() - own);
                    part[own..own + count].copy_from_slice(&scratch[lead..lead + count]);
                }
            }
            Ok(())
        });
        results.into_iter().collect::<Result<(), FitError>>()?;
        Ok(Curve::from_parts(knots, net.into()))
    }
}

impl SurfaceTask<'_> {
    /// The operator of each direction, and its knots. `build` is told the direction, 0 for u.
    pub(super) fn operators<O: Operator>(
        &self,
        mut build: impl FnMut(usize, &Piece) -> Result<O, FitError>,
    ) -> Result<([Piecewise<O>; 2], [Knots; 2]), FitError> {
        let (across, u_knots) = Piecewise::new(&self.axes[0], [None; 2], |piece| build(0, piece))?;
        let (along, v_knots) = Piecewise::new(&self.axes[1], [None; 2], |piece| build(1, piece))?;
        Ok(([across, along], [u_knots, v_knots]))
    }

    /// Fits the tensor-product surface of the operators that `build` makes.
    pub(super) fn fit<O: Operator>(
        &self,
        build: impl FnMut(usize, &Piece) -> Result<O, FitError>,
    ) -> Result<Surface, FitError> {
        let ([across, along], knots) = self.operators(build)?;
        let net: Vec<Point> = linalg::tensor(&across, &along, &self.points, self.size()[1]);
        Ok(Surface::from_parts(knots, net.into()))
    }
}
