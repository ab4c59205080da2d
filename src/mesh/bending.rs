//! Bounds on the second derivatives of a surface over each pair of spans, from its control net.

use super::lattice::Lattice;
use crate::linalg::{Row, binomial, rows};
use crate::nurbs::{Knots, Surface};
use crate::parallel;
use std::ops::Range;

/// Bounds on |∂uu|, |∂uv| and |∂vv|.
pub(super) type Bending = [f64; 3];

/// The bounds of every patch. They are kept as `f32`, in units that make them of order one:
/// parameters scaled to the unit square, and lengths to the size of the surface.
pub(super) struct Bendings {
    patches: Vec<[f32; 3]>,
    columns: usize,
    units: Bending,
}

impl Bendings {
    pub fn new(surface: &Surface, lattices: &[Lattice; 2], size: f64) -> Self {
        let [across, along] = surface.domain().map(|[start, end]| end - start);
        let size = size.max(f64::MIN_POSITIVE);
        let units = [size / across / across, size / across / along, size / along / along];
        let store = |bending: Bending| -> [f32; 3] {
            std::array::from_fn(|k| ((bending[k] / units[k]) as f32).next_up().max(1e-30))
        };
        let columns = lattices[1].spans.len();
        let mut patches = crate::buffer::zeroed(lattices[0].spans.len() * columns);
        let along_rows = surface
            .weights()
            .is_none()
            .then(|| Extraction::new(&surface.knots[1], &lattices[1].spans));
        let task = if along_rows.is_none() { 1 << 10 } else { (1 << 14).max(32 * columns) };
        parallel::chunks(&mut patches, usize::next_multiple_of(task, columns), |first, patches| {
            let span_rows = first / columns..(first + patches.len()) / columns;
            let bendings = match &along_rows {
                None => rational(surface, lattices, span_rows),
                Some(along) => {
                    polynomial(surface, &lattices[0].spans[span_rows], &lattices[1].spans, along)
                }
            };
            patches.iter_mut().zip(bendings).for_each(|(patch, bending)| *patch = store(bending));
        });
        Self { patches, columns, units }
    }

    /// The bounds over a block of patches, given by its first and last break in each direction.
    pub fn over(&self, [across, along]: [[usize; 2]; 2]) -> Bending {
        let mut most = [0.0_f32; 3];
        for row in across[0]..across[1] {
            for patch in &self.patches[row * self.columns..][along[0]..along[1]] {
                most = std::array::from_fn(|k| if patch[k] > most[k] { patch[k] } else { most[k] });
            }
        }
        std::array::from_fn(|k| f64::from(most[k]) * self.units[k])
    }

    /// The greatest weighted sum of the bounds over any window of `reach` patches in a block.
    pub fn weighted_over(
        &self,
        [across, along]: [[usize; 2]; 2],
        reach: [usize; 2],
        weights: Bending,
    ) -> f64 {
        let weights: Bending = std::array::from_fn(|k| weights[k] * self.units[k]);
        let row =
            |row: usize| self.patches[row * self.columns..][along[0]..along[1]].as_flattened();
        let widen = |most: &mut [f32], others: &[f32]| {
            most.iter_mut()
                .zip(others)
                .for_each(|(most, &other)| *most = if other > *most { other } else { *most });
        };
        let (mut strip, mut windows, mut greatest) = (Vec::new(), Vec::new(), 0.0);
        for top in across[0]..=across[1] - reach[0] {
            row(top).clone_into(&mut strip);
            (1..reach[0]).for_each(|below| widen(&mut strip, row(top + below)));
            strip.clone_into(&mut windows);
            (1..reach[1]).for_each(|ahead| widen(&mut windows, &strip[3 * ahead..]));
            for most in windows.as_chunks::<3>().0 {
                let sum: f64 = (0..3).map(|k| f64::from(most[k]) * weights[k]).sum();
                greatest = if sum > greatest { sum } else { greatest };
            }
        }
        greatest
    }
}

/// For derivatives of orders 1 and 2: the factor of the difference that ends at each control
/// point, or 0 where there is none.
fn difference_factors(knots: &Knots, points: Range<usize>) -> Vec<[f64; 2]> {
    let factor = |index: usize, order: usize| match (knots.degree + 1).checked_sub(order) {
        Some(degree) if knots.values[index + degree] > knots.values[index] => {
            degree as f64 / (knots.values[index + degree] - knots.values[index])
        }
        _ => 0.0,
    };
    points.map(|index| [factor(index, 1), factor(index, 2)]).collect()
}

/// For each span of a direction, the weights of the Bézier points of a spline, and of its first two
/// derivatives, on their own control points.
struct Extraction {
    degree: usize,
    weights: Vec<f64>,
}

impl Extraction {
    fn new(knots: &Knots, spans: &[usize]) -> Self {
        let (degree, mut weights) = (knots.degree, Vec::new());
        for &span in spans {
            let mut local =
                Knots { degree, values: knots.values[span - degree..=span + degree + 1].to_vec() };
            let ends = [knots.values[span], knots.values[span + 1]];
            for own in (degree.saturating_sub(2)..=degree).rev() {
                local.degree = own;
                for point in 0..=own {
                    let at = weights.len();
                    weights.resize(at + own + 1, 0.0);
                    local.add_blossom(
                        degree,
                        |k| ends[usize::from(k < point)],
                        1.0,
                        &mut weights[at..],
                    );
                }
            }
        }
        Self { degree, weights }
    }

    /// Bounds three splines over one span, given the sizes of their control points there. Spline k
    /// is a derivative of order `orders[k]`, and lacks as many points at the start.
    #[inline(always)]
    fn bound(
        &self,
        span: usize,
        orders: [usize; 3],
        size: impl Fn(usize, usize) -> f64,
    ) -> Bending {
        // The usual degree is spelled out, so that its loops are unrolled.
        if self.degree == 3 {
            self.bound_at(3, span, orders, size)
        } else {
            self.bound_at(self.degree, span, orders, size)
        }
    }

    #[inline(always)]
    fn bound_at(
        &self,
        degree: usize,
        span: usize,
        orders: [usize; 3],
        size: impl Fn(usize, usize) -> f64,
    ) -> Bending {
        let counts = [degree + 1, degree, degree - 1];
        let starts = [0, counts[0].pow(2), counts[0].pow(2) + counts[1].pow(2)];
        let stride = starts[2] + counts[2].pow(2);
        let (weights, mut most) = (&self.weights[span * stride..][..stride], [0.0; 3]);
        for (k, order) in orders.into_iter().enumerate() {
            for point in 0..counts[order] {
                let mut sum = 0.0;
                for index in 0..counts[order] {
                    sum += weights[starts[order] + point * counts[order] + index]
                        * size(order + index, k);
                }
                most[k] = if sum > most[k] { sum } else { most[k] };
            }
        }
        most
    }
}

/// Each derivative is a B-spline too. Its size is at most the spline of the sizes of its control
/// points, which on each span lies in the hull of its Bézier points.
fn polynomial(
    surface: &Surface,
    u_spans: &[usize],
    v_spans: &[usize],
    along_rows: &Extraction,
) -> Vec<Bending> {
    let ([p, q], columns) = (surface.degree(), surface.size()[1]);
    let net_rows = u_spans[0] - p..u_spans[u_spans.len() - 1] + 1;
    let across = difference_factors(&surface.knots[0], net_rows.clone());
    let along = difference_factors(&surface.knots[1], 0..columns);
    let net = &rows(surface.control_points())[net_rows.start * columns..net_rows.end * columns];

    // For each row of the net and each span in v, the bounds along that row.
    let mut by_row = Vec::with_capacity(net_rows.len() * v_spans.len());
    let mut slopes = vec![Row::ZERO; columns];
    let mut sizes = vec![[0.0; 3]; columns];
    for (index, (row, factors)) in net.chunks_exact(columns).zip(&across).enumerate() {
        let above = &net[index.saturating_sub(1) * columns..][..columns];
        let (mut left_across, mut left_along) = (Row::ZERO, Row::ZERO);
        for column in 0..columns {
            let slope = (row[column] - above[column]) * factors[0];
            let slope_along = (row[column] - row[column.saturating_sub(1)]) * along[column][0];
            let uu = (slope - slopes[column]) * factors[1];
            let uv = (slope - left_across) * along[column][0];
            let vv = (slope_along - left_along) * along[column][1];
            sizes[column] = [uu.dot(uu), uv.dot(uv), vv.dot(vv)];
            (slopes[column], left_across, left_along) = (slope, slope, slope_along);
        }
        sizes.as_flattened_mut().iter_mut().for_each(|square| *square = square.sqrt());
        for (at, &span) in v_spans.iter().enumerate() {
            by_row.push(along_rows.bound(at, [0, 1, 2], |point, k| sizes[span - q + point][k]));
        }
    }
    let across_rows = Extraction::new(&surface.knots[0], u_spans);
    let mut bendings = Vec::with_capacity(u_spans.len() * v_spans.len());
    for (at, &span) in u_spans.iter().enumerate() {
        let window = &by_row[(span - p - net_rows.start) * v_spans.len()..];
        for column in 0..v_spans.len() {
            bendings.push(
                across_rows
                    .bound(at, [2, 1, 0], |point, k| window[point * v_spans.len() + column][k]),
            );
        }
    }
    bendings
}

/// With S = A/w and Nᵤ = Aᵤw − Awᵤ, the second derivative Sᵤₓ is (∂ₓNᵤ·w − 2Nᵤwₓ)/w³. That is a
/// rational Bézier patch too, and lies in the hull of its control points.
fn rational(surface: &Surface, lattices: &[Lattice; 2], span_rows: Range<usize>) -> Vec<Bending> {
    let patch = |at: [usize; 2]| {
        let ranges = [0, 1].map(|k| [0, 1].map(|end| lattices[k].breaks[at[k] + end]));
        let whole = Bernstein::of(&surface.between(ranges));
        let slopes = [0, 1].map(|k| whole.derivative(k));
        let first = slopes
            .each_ref()
            .map(|slope| slope.times_weight(&whole).minus(&whole.times_weight(slope), 1.0));
        let cube = whole.times_weight(&whole).times_weight(&whole);
        [[0, 0], [0, 1], [1, 1]].map(|[a, b]| {
            let second = first[a]
                .derivative(b)
                .times_weight(&whole)
                .minus(&first[a].times_weight(&slopes[b]), 2.0);
            let ratios = second
                .terms
                .iter()
                .zip(&cube.terms)
                .map(|(top, bottom)| top.xyz().norm() / bottom.weight());
            ratios.fold(0.0, f64::max)
                / ((ranges[a][1] - ranges[a][0]) * (ranges[b][1] - ranges[b][0]))
        })
    };
    span_rows
        .flat_map(|row| (0..lattices[1].spans.len()).map(move |column| [row, column]))
        .map(patch)
        .collect()
}

/// A homogeneous Bézier patch with the binomials taken into its coefficients, so that a product
/// is a convolution.
struct Bernstein {
    size: [usize; 2],
    terms: Vec<Row<4>>,
}

impl Bernstein {
    fn of(patch: &Surface) -> Self {
        let size = patch.size();

        let term = |index: usize| {
            let scale =
                binomial(size[0] - 1, index / size[1]) * binomial(size[1] - 1, index % size[1]);
            patch.net.relative(index, patch.net.points[0]) * (scale / patch.net.weight(0))
        };
        Self { size, terms: (0..size[0] * size[1]).map(term).collect() }
    }

    /// The derivative, raised back to the same degree.
    fn derivative(&self, direction: usize) -> Self {
        let (degree, stride) = (self.size[direction] - 1, [self.size[1], 1][direction]);
        let term = |index: usize| {
            let k = index / stride % (degree + 1);
            let ahead =
                if k < degree { self.terms[index + stride] * (k + 1) as f64 } else { Row::ZERO };
            let behind = if k > 0 {
                self.terms[index - stride] * (degree - k + 1) as f64
            } else {
                Row::ZERO
            };
            ahead + self.terms[index] * (2.0 * k as f64 - degree as f64) - behind
        };
        Self { size: self.size, terms: (0..self.terms.len()).map(term).collect() }
    }

    /// The product with the weight function of `other`.
    fn times_weight(&self, other: &Self) -> Self {
        let size = [0, 1].map(|k| self.size[k] + other.size[k] - 1);
        let mut terms = vec![Row::ZERO; size[0] * size[1]];
        for (index, factor) in other.terms.iter().enumerate() {
            let corner = index / other.size[1] * size[1] + index % other.size[1];
            for (sums, row) in
                terms[corner..].chunks_mut(size[1]).zip(self.terms.chunks(self.size[1]))
            {
                sums.iter_mut().zip(row).for_each(|(sum, &term)| *sum += term * factor.weight());
            }
        }
        Self { size, terms }
    }

    fn minus(mut self, other: &Self, factor: f64) -> Self {
        self.terms.iter_mut().zip(&other.terms).for_each(|(own, &term)| *own -= term * factor);
        self
    }
}
