//! Where a plane curve crosses itself.
//!
//! A run of spans lies in the hull of its control points, and cannot cross itself if they all
//! advance in one direction. What those two tests leave is compared as short chords, and a crossing
//! of chords is believed only if Newton's method finds it on the curve.

use super::piece::Piece;
use crate::data::{Point, Vector};
use crate::linalg::Row;
use crate::nurbs::Curve;
use nalgebra::Vector2;

/// The most spans in a run whose hull is not stored.
const LEAF: usize = 32;
const CHORDS: usize = 16;

pub(super) enum Crossing {
    /// The two parameters of the first that was found.
    At([f64; 2]),
    /// The curve runs beside itself so often that the search would not be linear in time.
    Unknown,
}

pub(super) fn first_crossing(curve: &Curve, normal: Vector, noise: f64) -> Option<Crossing> {
    let spans: Vec<usize> = curve.knots.spans().collect();
    let whole = Run { first: 0, count: spans.len(), node: 1 };
    let mut search = Search {
        curve,
        axes: [1, 2].map(|k| (normal.iamax() + k) % 3),
        noise,
        hulls: vec![Hull::EMPTY; 2 * spans.len().div_ceil(LEAF).next_power_of_two()],
        effort: 20_000_000 + 100 * spans.len(),
        spans,
    };
    search.store(whole);
    search.within(whole).err()
}

/// The extent of control points along the two axes and the two diagonals.
#[derive(Clone, Copy)]
struct Hull {
    low: Row<4>,
    high: Row<4>,
    /// A bit for each of the eight directions in which some leg fails to advance.
    halts: u8,
}

impl Hull {
    const EMPTY: Self =
        Self { low: Row([f64::INFINITY; 4]), high: Row([f64::NEG_INFINITY; 4]), halts: 0 };

    fn union(self, other: Self) -> Self {
        Self {
            low: self.low.zip(other.low, |a, b| if b < a { b } else { a }),
            high: self.high.zip(other.high, |a, b| if b > a { b } else { a }),
            halts: self.halts | other.halts,
        }
    }

    fn meets(&self, other: &Self) -> bool {
        (0..4).all(|k| self.low.0[k] <= other.high.0[k] && other.low.0[k] <= self.high.0[k])
    }
}

/// Successive spans, and their place in the binary tree of hulls.
#[derive(Clone, Copy)]
struct Run {
    first: usize,
    count: usize,
    node: usize,
}

impl Run {
    fn halves(self) -> [Self; 2] {
        let (half, node) = (self.count / 2, 2 * self.node);
        [
            Self { first: self.first, count: half, node },
            Self { first: self.first + half, count: self.count - half, node: node + 1 },
        ]
    }
}

struct Search<'a> {
    curve: &'a Curve,
    /// The two coordinates that show the plane best.
    axes: [usize; 2],
    noise: f64,
    spans: Vec<usize>,
    hulls: Vec<Hull>,
    /// What is left of the work allowed, counted in tests of a hull or a chord.
    effort: usize,
}

impl Search<'_> {
    fn flat(&self, vector: Vector) -> Vector2<f64> {
        Vector2::new(vector[self.axes[0]], vector[self.axes[1]])
    }

    fn store(&mut self, run: Run) -> Hull {
        if run.count <= LEAF {
            return self.hull(run);
        }
        let [before, after] = run.halves().map(|half| self.store(half));
        self.hulls[run.node] = before.union(after);
        self.hulls[run.node]
    }

    fn hull(&self, run: Run) -> Hull {
        if run.count > LEAF {
            return self.hulls[run.node];
        }
        let (first, last) = (self.spans[run.first], self.spans[run.first + run.count - 1]);
        let extents = |point: &Point| {
            let (x, y) = (point[self.axes[0]], point[self.axes[1]]);
            Row([x, y, x + y, x - y])
        };
        let points = &self.curve.control_points()[first - self.curve.degree()..=last];
        let mut before = extents(&points[0]);
        let mut hull = Hull { low: before, high: before, halts: 0 };
        for at in points[1..].iter().map(extents) {
            let halts = (0..4).fold(0, |bits, k| {
                bits << 2 | u8::from(at.0[k] <= before.0[k]) << 1 | u8::from(at.0[k] >= before.0[k])
            });
            (hull, before) = (hull.union(Hull { low: at, high: at, halts }), at);
        }
        hull
    }

    fn spend(&mut self, effort: usize) -> Result<(), Crossing> {
        self.effort = self.effort.checked_sub(effort).ok_or(Crossing::Unknown)?;
        Ok(())
    }

    fn within(&mut self, run: Run) -> Result<(), Crossing> {
        if self.hull(run).halts != u8::MAX {
            return Ok(());
        }
        if run.count == 1 {
            return self.compare_chords([run.first; 2]);
        }
        let [before, after] = run.halves();
        self.within(before)?;
        self.between((before, self.hull(before)), (after, self.hull(after)))?;
        self.within(after)
    }

    fn between(&mut self, early: (Run, Hull), late: (Run, Hull)) -> Result<(), Crossing> {
        self.spend(1)?;
        let are_joined = early.0.first + early.0.count == late.0.first;
        if !early.1.meets(&late.1) || (are_joined && early.1.halts | late.1.halts != u8::MAX) {
            return Ok(());
        }
        if early.0.count > late.0.count {
            let halves = early.0.halves();
            halves.into_iter().try_for_each(|half| self.between((half, self.hull(half)), late))
        } else if late.0.count > 1 {
            let halves = late.0.halves();
            halves.into_iter().try_for_each(|half| self.between(early, (half, self.hull(half))))
        } else {
            self.compare_chords([early.0.first, late.0.first])
        }
    }

    fn compare_chords(&mut self, numbers: [usize; 2]) -> Result<(), Crossing> {
        self.spend(2 * CHORDS)?;
        let pieces = numbers.map(|number| Piece::of(self.curve, self.spans[number]));
        let shares = Row::<{ CHORDS + 1 }>(std::array::from_fn(|k| k as f64 / CHORDS as f64));
        let [early, late] = pieces.each_ref().map(|piece| {
            let ([at, ..], offset) = (piece.jets(shares), piece.origin - pieces[0].origin);
            let corner = |k| self.flat(crate::inspect::lanes::lane(&at, k) + offset);
            std::array::from_fn::<_, { CHORDS + 1 }, _>(corner)
        });
        let total = CHORDS * self.spans.len();
        for (i, j) in (0..CHORDS).flat_map(|i| (0..CHORDS).map(move |j| (i, j))) {
            let apart = (numbers[1] * CHORDS + j).saturating_sub(numbers[0] * CHORDS + i);
            if apart < 2 || (self.curve.closed && apart == total - 1) {
                continue;
            }
            let (a, b, gap) = (early[i + 1] - early[i], late[j + 1] - late[j], late[j] - early[i]);
            let (area, along) = (a.perp(&b), [gap.perp(&b), gap.perp(&a)]);
            // The margin catches a crossing at the very end of a chord.
            if along.iter().all(|along| (along - area / 2.0).abs() < 0.51 * area.abs()) {
                let share =
                    |chord: usize, along: f64| (chord as f64 + along / area) / CHORDS as f64;
                let guess =
                    [(0, i), (1, j)].map(|(k, at)| pieces[k].parameter(share(at, along[k])));
                let least = pieces[0].width.min(pieces[1].width) / (2 * CHORDS) as f64;
                self.spend(4 * CHORDS)?;
                self.confirm(guess, least).map_or(Ok(()), |at| Err(Crossing::At(at)))?;
            }
        }
        Ok(())
    }

    /// The crossing near a guess, if its parameters are `least` apart either way round a loop.
    fn confirm(&self, [mut s, mut t]: [f64; 2], least: f64) -> Option<[f64; 2]> {
        let [start, end] = self.curve.domain();
        for _ in 0..12 {
            let ([here, a], [there, b]) = (self.curve.jet(s), self.curve.jet(t));
            let [a, b, gap] = [a, b, there - here].map(|vector| self.flat(vector));
            let area = a.perp(&b);
            // Parts that only touch, or run along each other, do not cross.
            if area.abs() <= 1e-5 * a.norm() * b.norm() {
                return None;
            }
            if gap.norm() <= self.noise + 4.0 * f64::EPSILON * (a * s).norm().max((b * t).norm()) {
                let apart = (t - s).abs();
                let is_seam = self.curve.closed && end - start - apart < least;
                return (apart >= least && !is_seam).then_some([s, t]);
            }
            s = (s + gap.perp(&b) / area).clamp(start, end);
            t = (t + gap.perp(&a) / area).clamp(start, end);
        }
        None
    }
}
