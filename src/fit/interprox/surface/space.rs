//! The natural cubic splines on some lines of one direction of a grid, and their integrals.

use crate::fit::axis::{Axis, parameter_at};
use crate::linalg::{Banded, Cholesky, Row, RowMap, SymmetricBand};
use crate::nurbs::Knots;

/// A symmetric matrix by its diagonals, from three below the main one to three above. Indices
/// wrap round.
pub(super) type Gram = [Vec<f64>; 7];

/// The nodes and weights of Gauss's rule on [-1, 1] that is exact to degree 7.
const GAUSS: [(f64, f64); 4] = [
    (-0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
    (-0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
    (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
    (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
];

/// A spline has one coefficient for each line. They are those of its B-spline, less the one beside
/// each end or corner, which follows from there being no moment.
pub(super) struct Space {
    pub count: usize,
    closed: bool,
    /// The integrals of products of basis functions, of their slopes, and of their moments.
    pub integrals: [Gram; 3],
    /// The weighted sums of their products over all lines of the grid.
    pub sums: Gram,
    /// The share of the parameter that belongs to each line of the grid.
    pub weights: Vec<f64>,
    /// From coefficients to the values at all lines of the grid.
    pub values: Banded,
    /// The transpose of `values`, after the weights.
    pub loads: Loads,
}

/// The axis that has only the given lines, among which are the first and all corners.
pub(super) fn thinned(axis: &Axis, lines: &[usize]) -> Axis {
    let seam = axis.closed.then_some(axis.count());
    Axis {
        parameters: lines.iter().copied().chain(seam).map(|line| axis.parameters[line]).collect(),
        closed: axis.closed,
        corners: axis.corners.iter().map(|&at| lines.partition_point(|&line| line < at)).collect(),
    }
}

impl Space {
    /// Integrals are for the parameter times `scale`.
    pub fn new(axis: &Axis, lines: &[usize], scale: f64) -> Self {
        let (own, count, all) = (thinned(axis, lines), lines.len(), &axis.parameters);
        let at = |line: isize| match axis.closed {
            true => parameter_at(all, line),
            false => all[line.clamp(0, all.len() as isize - 1) as usize],
        };
        let weight = |line: isize| 0.5 * scale * (at(line + 1) - at(line - 1));
        let weights: Vec<f64> = (0..axis.count() as isize).map(weight).collect();
        let empty = || -> Gram { std::array::from_fn(|_| vec![0.0; count]) };
        let (mut integrals, mut sums) = ([empty(), empty(), empty()], empty());
        let mut values = Banded::with_capacity(4, weights.len());
        let mut loads = Loads { count, shares: Vec::new() };
        for (index, ends) in own.parameters.windows(2).enumerate() {
            let (span, first) = (Span::new(&own, index as isize), (index + count - 1) % count);
            let half = 0.5 * (ends[1] - ends[0]);
            for (node, weight) in GAUSS {
                for (order, gram) in integrals.iter_mut().enumerate() {
                    let factor = weight * half * scale.powi(1 - 2 * order as i32);
                    add_square(gram, first, span.basis(half * (1.0 + node), order), factor);
                }
            }
            let is_last = index + 2 == own.parameters.len();
            for line in lines[index]..if is_last { weights.len() } else { lines[index + 1] } {
                let basis = span.basis(all[line] - ends[0], 0);
                add_square(&mut sums, first, basis, weights[line]);
                values.push(first).copy_from_slice(&basis);
                loads.shares.push((first, basis.map(|value| value * weights[line])));
            }
        }
        Self { count, closed: axis.closed, integrals, sums, weights, values, loads }
    }

    /// The inverse of `sums` plus `softness` times the integrals of moments.
    pub fn smoother(&self, softness: f64) -> Option<Smoother> {
        let count = self.count;
        let mut band = SymmetricBand::zeros(count, 3, self.closed);
        for (diagonal, row) in (0..7).flat_map(|k| (0..count).map(move |row| (k, row))) {
            let column = (row + 3 * count + diagonal - 3) % count;
            let value = self.sums[diagonal][row] + softness * self.integrals[2][diagonal][row];
            if !value.is_finite() {
                return None;
            }
            if column <= row && value != 0.0 {
                // The margin keeps the factors positive on very uneven lines.
                band.add(row, column, if diagonal == 3 { value * (1.0 + 1e-13) } else { value });
            }
        }
        Some(Smoother { count, factors: band.factor()? })
    }
}

fn add_square(gram: &mut Gram, first: usize, basis: [f64; 4], factor: f64) {
    let count = gram[0].len();
    for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
        gram[3 + j - i][(first + i) % count] += factor * basis[i] * basis[j];
    }
}

/// The basis between two lines.
struct Span {
    /// Measured from the first of the two.
    knots: Knots,
    /// What each B-spline of the span adds to the functions of the four lines around it.
    folds: [Row<4>; 4],
}

impl Span {
    fn new(axis: &Axis, index: isize) -> Self {
        let count = axis.count() as isize;
        let is_joint = |line: isize| {
            let line = line.rem_euclid(count);
            (!axis.closed && (line == 0 || line == count - 1))
                || axis.corners.binary_search(&(line as usize)).is_ok()
        };
        let origin = axis.parameters[index as usize];
        let at = |line: isize| parameter_at(&axis.parameters, line) - origin;
        let mut knots = vec![0.0; 8];
        let mut folds = [Row::ZERO; 4];
        for (near, outwards) in [(index, -1), (index + 1, 1)] {
            // Places count from the outside of the span to its inside.
            let place =
                |step: usize, size: usize| if outwards < 0 { step } else { size - 1 - step };
            let mut line = near;
            for step in (0..4).rev() {
                knots[place(step, 8)] = at(line);
                line += if is_joint(line) { 0 } else { outwards };
            }
            // The control point beside a joint lies on the line from it to the next but one.
            let beside = |joint: isize, step: usize| {
                let [next, after] = [1, 2].map(|k| at(joint - k * outwards) - at(joint));
                let share =
                    if is_joint(joint - outwards) { 1.0 / 3.0 } else { next / (next + after) };
                let mut fold = Row::ZERO;
                (fold.0[place(step, 4)], fold.0[place(step + 1, 4)]) = (1.0 - share, share);
                fold
            };
            let own = |step| Row(std::array::from_fn(|k| f64::from(k == place(step, 4))));
            [folds[place(0, 4)], folds[place(1, 4)]] = match [near, near + outwards].map(is_joint) {
                [true, _] => [own(1), beside(near, 1)],
                [false, true] => [beside(near + outwards, 0), own(1)],
                [false, false] => [own(0), own(1)],
            };
        }
        Self { knots: Knots { degree: 3, values: knots }, folds }
    }

    fn basis(&self, at: f64, order: usize) -> [f64; 4] {
        let splines = self.knots.basis_on::<1>(3, at, order).weights;
        splines.iter().zip(self.folds).fold(Row::ZERO, |sum, (&[value], fold)| sum + fold * value).0
    }
}

/// Spreads a value at each line of the grid over the coefficients.
pub(super) struct Loads {
    count: usize,
    shares: Vec<(usize, [f64; 4])>,
}

impl RowMap for Loads {
    fn outputs(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        output.fill(Row::ZERO);
        for (&row, &(first, shares)) in input.iter().zip(&self.shares) {
            let mut at = first;
            for share in shares {
                output[at] += row * share;
                at = if at + 1 == self.count { 0 } else { at + 1 };
            }
        }
    }
}

pub(super) struct Smoother {
    count: usize,
    factors: Cholesky,
}

impl RowMap for Smoother {
    fn outputs(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        output.copy_from_slice(input);
        self.factors.solve(output);
    }
}
