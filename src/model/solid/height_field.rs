//! A smooth height field z(x, y) that holds a closed outline: the surface of a curved lid.
//!
//! The field is a bicubic spline over a rectangle, with x and y as its parameters. So it is regular
//! everywhere, and the pcurve of an edge is just its shadow.
//!
//! 1. A coarse spline that bends as little as it can is fitted to the outline. It gives the shape.
//! 2. Where the outline is still missed, spans are halved, and the least change of the control
//!    points that takes up the misses is added. Only control points along the outline change.
//! 3. Step 2 is repeated until no sample is missed by more than the tolerance.
//!
//! A line of constant x meets the outline only a few times, so fine knots in x alone can follow
//! it. The knots in y are therefore limited in number, which keeps the cost linear in the outline.

use crate::brep::{Plane, pieces};
use crate::data::{Bounds, Point, Vector};
use crate::linalg::{Row, SymmetricBand};
use crate::nurbs::{Curve, Knots, Surface};

/// The spans of the first fit along the longer side. Fewer would leave the lid's shape to the
/// later rounds, which do not keep it fair.
const FIRST_SPANS: f64 = 10.0;

/// The weight of bending against the mean square miss in the first fit, on a lid of size 1. More
/// leaves a ridge along the rim; less lets the middle swing out beyond it.
const STIFFNESS: f64 = 1e-8;

/// A change may tilt the field by about this much. A steeper one would ripple; a flatter one could
/// not part the two sides of a thin blade.
const GENTLE_SLOPE: f64 = 0.1;

/// The most spans in y. Up to the first number they are halved wherever that helps, which keeps the
/// changes near the outline. The rest are for where the outline runs nearly along y.
const MOST_ACROSS: [usize; 2] = [16, 128];

/// The narrowest span, as a share of the lid. CAD checkers flag knots that are nearly equal.
const NARROWEST: f64 = 5e-5;

/// Enough to halve the first spans down to the narrowest, with some rounds to spare.
const ROUNDS: usize = 30;

pub(super) struct HeightField {
    plane: Plane,
    /// In the plane's coordinates.
    field: Surface,
    /// The greatest miss of a sample, and where it is.
    pub worst: (f64, Point),
}

/// A point of the outline in the plane's coordinates, and its step to the next.
struct Sample {
    at: Point,
    step: Vector,
}

/// One equation of a least-squares fit: factors of control points, and what they should add up to.
struct Equation {
    terms: Vec<(usize, f64)>,
    value: f64,
}

impl HeightField {
    /// The best field over `plane` that was found, which may miss `tolerance`. `points` are dense
    /// along the outline.
    pub fn fit(plane: &Plane, outline: &[Curve], points: &[Point], tolerance: f64) -> Self {
        let plane = turned_to_suit(plane, points);
        let outline: Vec<Curve> =
            outline.iter().map(|curve| curve.clone().moved(|point| plane.local(point))).collect();
        let bounds =
            Bounds::of(&points.iter().map(|&point| plane.local(point)).collect::<Vec<_>>());
        let size = bounds.size().xy().max();
        let knots = [0, 1].map(|k| {
            let [low, high] = [bounds.min[k] - size / 32.0, bounds.max[k] + size / 32.0];
            let spans = (FIRST_SPANS * (high - low) / size).round().max(1.0) as usize;
            Knots::clamped(3, &[low, high], 1).subdivided(|_| spans)
        });
        let level = vec![Point::origin(); knots[0].count() * knots[1].count()];
        let mut own = Self {
            plane,
            field: Surface::from_parts(knots, level.into()),
            worst: (0.0, points[0]),
        };
        own.straighten();

        let samples = own.samples(&outline);
        let length: f64 = samples.iter().map(|sample| sample.step.norm()).sum();
        let weighed =
            samples.iter().map(|sample| own.miss(sample, (sample.step.norm() / length).sqrt()));
        own.change(weighed.chain(own.bending(size)).collect(), |_| 1e-14);

        let mut stalls = 0;
        for round in 0.. {
            crate::cancel::checkpoint();
            let samples = own.samples(&outline);
            let misses = own.measure(&samples);
            if own.worst.0 <= tolerance || round == ROUNDS || stalls == 3 {
                break;
            }
            // A large miss drags its neighbours along, so lesser ones wait until it is mended.
            let least = (own.worst.0 / 6.0).max(0.9 * tolerance);
            let missed = samples.iter().zip(misses).filter(|(_, miss)| *miss > least);
            stalls += usize::from(!own.refine(missed.map(|(sample, _)| sample), NARROWEST * size));
            let equations =
                own.samples(&outline).iter().map(|sample| own.miss(sample, 1.0)).collect();
            let (knots, worst) = (own.field.knots.clone(), own.worst.0);
            own.change(equations, |index| {
                let at = [index / knots[1].count(), index % knots[1].count()];
                let [a, b] =
                    [0, 1].map(|k| (knots[k].values[at[k] + 4] - knots[k].values[at[k]]) / 4.0);
                (worst / (GENTLE_SLOPE * a.min(b))).powi(2).clamp(1e-9, 1e-2)
            });
        }
        own
    }

    pub fn surface(&self) -> Surface {
        let points = self.field.control_points().iter().map(|&at| self.plane.global(at));
        Surface::from_parts(self.field.knots.clone(), points.collect::<Vec<_>>().into())
    }

    pub fn pcurve(&self, edge: &Curve) -> Curve {
        edge.clone().moved(|point| {
            let [x, y] = self.plane.project(point);
            Point::new(x, y, 0.0)
        })
    }

    /// Puts each control point over the parameters that it stands for.
    fn straighten(&mut self) {
        let [across, along] = &self.field.knots;
        for (index, at) in self.field.net.points.iter_mut().enumerate() {
            (at.x, at.y) =
                (across.greville(index / along.count()), along.greville(index % along.count()));
        }
    }

    /// Several samples on each stretch of the outline in one patch, which is more than the field
    /// has freedom there.
    fn samples(&self, outline: &[Curve]) -> Vec<Sample> {
        const COUNT: u8 = 4;
        let mut samples = Vec::new();
        for curve in outline {
            for [from, to] in pieces(&self.field, curve) {
                let step = (to - from) / f64::from(COUNT);
                samples.extend((0..COUNT).map(|k| {
                    let [at, velocity] = curve.jet(from + step * (f64::from(k) + 0.5));
                    Sample { at: at.into(), step: velocity * step }
                }));
            }
            for t in curve.domain() {
                let [at, velocity] = curve.jet(t);
                samples.push(Sample {
                    at: at.into(),
                    step: velocity * 1e-9 * (curve.domain()[1] - curve.domain()[0]),
                });
            }
        }
        samples
    }

    /// The size of each miss. Notes the worst.
    fn measure(&mut self, samples: &[Sample]) -> Vec<f64> {
        let miss = |Sample { at, .. }: &Sample| (at.z - self.field.point(at.x, at.y).z).abs();
        let misses: Vec<f64> = samples.iter().map(miss).collect();
        if let Some((&miss, sample)) = misses.iter().zip(samples).max_by(|a, b| a.0.total_cmp(b.0))
        {
            self.worst = (miss, self.plane.global(sample.at));
        }
        misses
    }

    /// The equation that a change takes up the miss at a sample.
    fn miss(&self, Sample { at, .. }: &Sample, weight: f64) -> Equation {
        let [across, along] = [0, 1].map(|k| self.field.knots[k].basis::<1>(at[k]));
        let columns = self.field.size()[1];
        let term = |index: usize| {
            let (i, j) = (index / 4, index % 4);
            (
                (across.first + i) * columns + along.first + j,
                weight * across.weights[i][0] * along.weights[j][0],
            )
        };
        Equation {
            terms: (0..16).map(term).collect(),
            value: weight * (at.z - self.field.point(at.x, at.y).z),
        }
    }

    /// Equations whose squares add up to the energy of a thin plate, by Gauss's two-point rule.
    fn bending(&self, size: f64) -> Vec<Equation> {
        let [rows, columns] = self.field.knots.each_ref().map(|knots| {
            knots
                .breaks()
                .windows(2)
                .flat_map(|span| {
                    let width = span[1] - span[0];
                    [-1.0, 1.0].map(|side| {
                        (
                            knots.basis::<3>(span[0] + width * (0.5 + side / 12.0_f64.sqrt())),
                            width / 2.0,
                        )
                    })
                })
                .collect::<Vec<_>>()
        });
        let mut equations = Vec::new();
        for ((across, a), (along, b)) in
            rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)))
        {
            for (in_x, in_y, count) in [(2, 0, 1.0), (1, 1, 2.0), (0, 2, 1.0)] {
                let weight = size * (STIFFNESS * count * a * b).sqrt();
                let term = |index: usize| {
                    let (i, j) = (index / 4, index % 4);
                    let factor = weight * across.weights[i][in_x] * along.weights[j][in_y];
                    ((across.first + i) * self.field.size()[1] + along.first + j, factor)
                };
                equations.push(Equation { terms: (0..16).map(term).collect(), value: 0.0 });
            }
        }
        equations
    }

    /// Adds the least-squares solution to the heights. `reluctance` is the weight of the square of
    /// each control point's own change. Only those that appear are unknowns, so the band is narrow.
    fn change(&mut self, equations: Vec<Equation>, reluctance: impl Fn(usize) -> f64) {
        let mut unknowns: Vec<usize> = equations
            .iter()
            .flat_map(|equation| equation.terms.iter().map(|term| term.0))
            .collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let place = |index: usize| unknowns.partition_point(|&other| other < index);
        let width = |Equation { terms, .. }: &Equation| place(terms[15].0) - place(terms[0].0);
        let reach = equations.iter().map(width).max().unwrap_or(0);
        let mut matrix = SymmetricBand::zeros(unknowns.len(), reach, false);
        let mut values = vec![Row([0.0]); unknowns.len()];
        for Equation { terms, value } in &equations {
            let terms: Vec<(usize, f64)> =
                terms.iter().map(|&(index, factor)| (place(index), factor)).collect();
            for (count, &(i, a)) in terms.iter().enumerate() {
                values[i].0[0] += a * value;
                terms[..=count].iter().for_each(|&(j, b)| matrix.add(i, j, a * b));
            }
        }
        unknowns.iter().enumerate().for_each(|(i, &index)| matrix.add(i, i, reluctance(index)));
        if let Some(factors) = matrix.factor() {
            factors.solve(&mut values);
            for (&index, Row([change])) in unknowns.iter().zip(values) {
                self.field.net.points[index].z += change;
            }
        }
    }

    /// Halves the spans under samples that are missed, and tells whether there was any to halve.
    fn refine<'a>(&mut self, missed: impl Iterator<Item = &'a Sample>, narrowest: f64) -> bool {
        const URGENT: f64 = 100.0;
        let breaks = self.field.knots.each_ref().map(Knots::breaks);
        let mut parts = breaks.each_ref().map(|breaks| vec![1; breaks.len() - 1]);
        // For each span in y, how much it needs halving: urgently where knots in x cannot help.
        let mut needs = vec![0.0_f64; parts[1].len()];
        for Sample { at, step } in missed {
            let spans =
                [0, 1].map(|k| breaks[k][1..parts[k].len()].partition_point(|&knot| knot <= at[k]));
            let [across, along] = [0, 1].map(|k| breaks[k][spans[k] + 1] - breaks[k][spans[k]]);
            let is_narrow = across < 2.0 * narrowest;
            if !is_narrow {
                parts[0][spans[0]] = 2;
            }
            if along >= 2.0 * narrowest {
                // Above 1, the knots in y part the outline more finely than those in x.
                let need = (step.y.abs() / along) / (step.x.abs() / across).max(f64::MIN_POSITIVE);
                needs[spans[1]] =
                    needs[spans[1]].max(match is_narrow || step.y.abs() > 8.0 * step.x.abs() {
                        true => URGENT + need,
                        false => need.min(URGENT / 2.0),
                    });
            }
        }
        let least = if needs.len() < MOST_ACROSS[0] { 0.5 } else { URGENT };
        let mut order: Vec<usize> = (0..needs.len()).filter(|&span| needs[span] >= least).collect();
        order.sort_by(|&a, &b| needs[b].total_cmp(&needs[a]));
        // Half of what is left is kept for later rounds.
        let room = MOST_ACROSS[1].saturating_sub(needs.len()).div_ceil(2);
        order.into_iter().take(room).for_each(|span| parts[1][span] = 2);
        self.field = self
            .field
            .in_form([0, 1].map(|k| self.field.knots[k].subdivided(|span| parts[k][span])));
        self.straighten();
        parts.iter().any(|parts| parts.contains(&2))
    }
}

/// The plane with its x axis along the outline, as far as can be: knots in x do not help where the
/// outline runs along y.
fn turned_to_suit(plane: &Plane, points: &[Point]) -> Plane {
    let turned = |step: u8| {
        let (sine, cosine) = (f64::from(step) * 5.0).to_radians().sin_cos();
        let along = plane.axes[0] * cosine + plane.axes[1] * sine;
        Plane { axes: [along, plane.normal.cross(&along)], ..*plane }
    };
    let cost = |plane: &Plane| {
        let steps =
            points.windows(2).map(|pair| plane.axes.map(|axis| axis.dot(&(pair[1] - pair[0]))));
        steps
            .map(|[x, y]| x.hypot(y) / (x.abs() + 0.05 * y.abs()).max(f64::MIN_POSITIVE))
            .sum::<f64>()
    };
    let costs = (0..36).map(turned).map(|plane| (cost(&plane), plane));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(*plane, |(_, plane)| plane)
}
