//! A surface's integrals by Gauss's rule on each patch, with the samples of greatest curvature.

use crate::data::Point;
use crate::inspect::lanes::{Vectors, cross, dot, each, greatest, times};
use crate::inspect::search::Best;
use crate::linalg::Row;
use crate::nurbs::{Knots, Surface};
use crate::parallel;
use std::ops::Range;

/// The order of the rule is not doubled if that would take more nodes than this.
const MOST_NODES: usize = 6_000_000;

/// The nodes that make one thread's task worth its start.
const TASK: usize = 1 << 17;

#[derive(Default)]
pub(in crate::inspect) struct Survey {
    pub area: f64,
    /// The volume of the cone from the centre to the surface, positive if the normal points away.
    pub volume: f64,
    pub(super) strain: f64,
    pub(super) bending: f64,
    pub(super) sharpest: Best<[f64; 2]>,
}

impl Survey {
    /// Doubles the order of the rule until the area and the volume settle, and with `energies` the
    /// strain energy too.
    pub fn of(surface: &Surface, centre: Point, energies: bool) -> Self {
        let bounds = surface.bounds();
        let patches: usize = surface.knots.iter().map(|knots| knots.spans().count()).product();
        let reach = bounds.diagonal() + (bounds.center() - centre).norm();
        let with_order = |order| Self::with_order(surface, centre, bounds.round_off(), order);
        let mut survey = with_order(4);
        for order in
            [8, 16, 32, 64].into_iter().filter(|order| patches * order * order <= MOST_NODES)
        {
            let coarse = std::mem::replace(&mut survey, with_order(order));
            // Doubling the order about squares the error.
            if (survey.area - coarse.area).abs() <= 1e-9 * survey.area
                && (survey.volume - coarse.volume).abs() <= 1e-9 * survey.area * reach
                && (!energies || (survey.strain - coarse.strain).abs() <= 1e-5 * survey.strain)
            {
                break;
            }
        }
        survey
    }

    fn with_order(surface: &Surface, centre: Point, noise: f64, order: usize) -> Self {
        let rule = gauss(order);
        let [across, along] = surface.knots.each_ref().map(|knots| Nodes::new(knots, &rule));
        let rows = (TASK / (4 * along.blocks.len())).max(1);
        let parts = parallel::ranges(4 * across.blocks.len(), rows, |rows| {
            survey_rows(surface, centre, noise, [&across, &along], rows)
        });
        parts.into_iter().fold(Self::default(), |mut whole, part| {
            whole.area += part.area;
            whole.volume += part.volume;
            whole.strain += part.strain;
            whole.bending += part.bending;
            whole.sharpest.merge(part.sharpest);
            whole
        })
    }
}

/// The nodes and weights of the Gauss-Legendre rule on 0 to 1.
fn gauss(order: usize) -> Vec<[f64; 2]> {
    let n = order as f64;
    let root = |index: usize| {
        let (mut x, mut slope) =
            (-(std::f64::consts::PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..6 {
            let (before, value) = (1..order).fold((1.0, x), |(before, value), k| {
                let k = k as f64;
                (value, ((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0))
            });
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        [(1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope)]
    };
    (0..order).map(root).collect()
}

/// The nodes of one direction, four at a time.
struct Nodes {
    blocks: Vec<Block>,
    /// For each block, each basis function with two derivatives by the share of the span.
    basis: Vec<[Row<4>; 3]>,
}

struct Block {
    /// The first control point that acts.
    first: usize,
    parameters: [f64; 4],
    weights: Row<4>,
    /// The span's share of the domain.
    width: f64,
}

impl Nodes {
    fn new(knots: &Knots, rule: &[[f64; 2]]) -> Self {
        let (mut blocks, mut basis, [start, end]) = (Vec::new(), Vec::new(), knots.domain());
        for span in knots.spans() {
            let (low, width) = (knots.values[span], knots.values[span + 1] - knots.values[span]);
            for nodes in rule.as_chunks::<4>().0 {
                let parameters = nodes.map(|[share, _]| low + share * width);
                let bases = parameters.map(|t| knots.basis_on::<3>(span, t, 0).weights);
                basis.extend((0..=knots.degree).map(|function| {
                    [0, 1, 2].map(|order| {
                        Row(bases.each_ref().map(|basis| basis[function][order]))
                            * width.powi(order as i32)
                    })
                }));
                let (first, weights) = (span - knots.degree, Row(nodes.map(|[_, weight]| weight)));
                blocks.push(Block { first, parameters, weights, width: width / (end - start) });
            }
        }
        Self { blocks, basis }
    }
}

/// The orders in u and v of the position and the five derivatives.
const ORDERS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn survey_rows(
    surface: &Surface,
    centre: Point,
    noise: f64,
    nodes: [&Nodes; 2],
    rows: Range<usize>,
) -> Survey {
    let ([across, along], [_, columns]) = (nodes, surface.size());
    let functions = surface.degree().map(|degree| degree + 1);
    let mut survey = Survey::default();
    // The curve along v at one u, with its two derivatives by u.
    let mut line = vec![[Row::<4>::ZERO; 3]; columns];
    for row in rows {
        let (block_u, node) = (&across.blocks[row / 4], row % 4);
        line.fill([Row::ZERO; 3]);
        for (k, basis) in across.basis[row / 4 * functions[0]..][..functions[0]].iter().enumerate()
        {
            for (column, sums) in line.iter_mut().enumerate() {
                let point = surface.net.relative((block_u.first + k) * columns + column, centre);
                for order in 0..3 {
                    sums[order] += point * basis[order].0[node];
                }
            }
        }

        let [mut area, mut volume, mut strain, mut bending] = [Row::ZERO; 4];
        let mut sharpest = (0.0, 0.0);
        for (block, basis) in along.blocks.iter().zip(along.basis.chunks_exact(functions[1])) {
            let [at, du, dv, uu, uv, vv] =
                jets(&line[block.first..], basis, surface.net.weights.is_some());
            let normal = cross(&du, &dv);
            let size = each(dot(&normal, &normal), f64::sqrt);
            let (e, f, g) = (dot(&du, &du), dot(&du, &dv), dot(&dv, &dv));
            let per_size =
                size.zip(e + g, |size, scale| if size > 1e-12 * scale { 1.0 / size } else { 0.0 });
            let [l, m, n] = [
                height(&uu, &normal, per_size, noise),
                height(&uv, &normal, per_size, noise),
                height(&vv, &normal, per_size, noise),
            ];
            let per_square = times(per_size, per_size);
            let mean = times((times(l, g) + times(n, e)) * 0.5 - times(m, f), per_square);
            let gaussian = times(times(l, n) - times(m, m), per_square);
            let spread = each(times(mean, mean) - gaussian, |x| if x > 0.0 { x } else { 0.0 });

            let element = times(size, block.weights);
            area += element;
            volume += times(dot(&at, &normal), block.weights);
            strain += times(times(mean, mean) + spread, element) * 2.0;
            let (aspect, patch) = (block.width / block_u.width, block.width * block_u.width);
            let plate = dot(&uu, &uu) * (aspect * aspect)
                + dot(&uv, &uv) * 2.0
                + dot(&vv, &vv) * (1.0 / (aspect * aspect));
            bending += times(plate, block.weights) * (1.0 / patch);

            let curvatures = mean.zip(spread, |mean, spread| mean.abs() + spread.sqrt());
            let most = greatest(curvatures);
            if most > sharpest.0 {
                let lane = curvatures.0.iter().position(|&value| value == most).unwrap_or(0);
                sharpest = (most, block.parameters[lane]);
            }
        }
        let weights = Row([block_u.weights.0[node]; 4]);
        survey.area += area.dot(weights);
        survey.volume += volume.dot(weights) / 3.0;
        survey.strain += strain.dot(weights);
        survey.bending += bending.dot(weights);
        survey.sharpest.offer(sharpest.0, || [block_u.parameters[node], sharpest.1]);
    }
    survey
}

/// A coefficient of the second fundamental form, or 0 if it is round-off.
#[inline(always)]
fn height(second: &Vectors<4>, normal: &Vectors<4>, per_size: Row<4>, noise: f64) -> Row<4> {
    each(times(dot(second, normal), per_size), |x| if x.abs() > noise { x } else { 0.0 })
}

/// The derivatives of [`ORDERS`] at the four nodes of a block.
#[inline(always)]
fn jets(line: &[[Row<4>; 3]], basis: &[[Row<4>; 3]], rational: bool) -> [Vectors<4>; 6] {
    let mut jets = [[Row::ZERO; 3]; 6];
    let weight = rational.then(|| coordinate(line, basis, 3));
    for axis in 0..3 {
        let [mut at, mut du, mut dv, mut uu, mut uv, mut vv] = coordinate(line, basis, axis);
        if let Some([w, w_u, w_v, w_uu, w_uv, w_vv]) = weight {
            let inverse = each(w, f64::recip);
            at = times(at, inverse);
            du = times(du - times(at, w_u), inverse);
            dv = times(dv - times(at, w_v), inverse);
            uu = times(uu - times(du, w_u) * 2.0 - times(at, w_uu), inverse);
            uv = times(uv - times(du, w_v) - times(dv, w_u) - times(at, w_uv), inverse);
            vv = times(vv - times(dv, w_v) * 2.0 - times(at, w_vv), inverse);
        }
        for (jet, value) in jets.iter_mut().zip([at, du, dv, uu, uv, vv]) {
            jet[axis] = value;
        }
    }
    jets
}

#[inline(always)]
fn coordinate(line: &[[Row<4>; 3]], basis: &[[Row<4>; 3]], axis: usize) -> [Row<4>; 6] {
    let mut sums = [Row::ZERO; 6];
    for (point, function) in line.iter().zip(basis) {
        for (sum, [in_u, in_v]) in sums.iter_mut().zip(ORDERS) {
            *sum += function[in_v] * point[in_u].0[axis];
        }
    }
    sums
}
