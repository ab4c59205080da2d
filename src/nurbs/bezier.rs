//! A Bézier patch as seen from a point, with a lower bound on its distance.
//!
//! With the point at the origin, a patch is P/w, and its squared distance is P·P / w². Both are
//! polynomials of twice the degree, and the Bernstein coefficients of w² are positive. So the
//! squared distance is nowhere less than the least ratio of their coefficients. That bound closes
//! in with the square of the patch's size, and is exact for a circle seen from its centre.

use crate::data::{Point, Vector};
use crate::linalg::{Row, binomial};

/// Above this degree the products of binomials overflow, and only the box of the net is used.
const HIGHEST_PRODUCT: usize = 200;

/// A patch; of degree 0 in v, a curve.
pub(super) struct Bezier {
    /// The parameters that it covers in u and in v.
    pub ranges: [[f64; 2]; 2],
    pub degree: [usize; 2],
    /// The homogeneous control points, row after row, measured from the point.
    pub net: Vec<Row<4>>,
}

impl Bezier {
    fn points(&self) -> impl Iterator<Item = Vector> {
        self.net.iter().map(|row| row.xyz() / row.weight())
    }

    /// The distance and the parameters of the nearest of the four corners, which lie on the patch.
    pub fn nearest_corner(&self) -> (f64, [f64; 2]) {
        let [p, q] = self.degree;
        let corner = |[i, j]: [usize; 2]| {
            let row = self.net[i * p * (q + 1) + j * q];
            ((row.xyz() / row.weight()).norm(), [self.ranges[0][i], self.ranges[1][j]])
        };
        [[0, 1], [1, 0], [1, 1]]
            .map(corner)
            .into_iter()
            .fold(corner([0, 0]), |a, b| if b.0 < a.0 { b } else { a })
    }

    /// A lower bound on the distance, and the direction to halve so as to raise it most.
    pub fn bound(&self) -> (f64, usize) {
        let far = Vector::repeat(f64::INFINITY);
        let (low, high) =
            self.points().fold((far, -far), |(low, high), at| (low.inf(&at), high.sup(&at)));
        let to_box = distance_to_box(Point::origin(), low.into(), high.into());
        if self.degree.iter().any(|&degree| degree > HIGHEST_PRODUCT) {
            let points = Vec::from_iter(self.points());
            let legs = |step: usize| {
                self.widest(points.len(), step, 1, |at| (points[at] - points[at - step]).norm())
            };
            return (to_box, usize::from(self.degree[1] > 0 && legs(1) > legs(self.degree[1] + 1)));
        }
        let (squares, width) = (self.squared_distances(), 2 * self.degree[1] + 1);
        let least = squares.iter().copied().fold(f64::INFINITY, f64::min);
        // The bound falls short of the truth by about the second differences of the coefficients.
        let bend = |step: usize| {
            let second =
                |at: usize| (squares[at] - 2.0 * squares[at - step] + squares[at - 2 * step]).abs();
            self.widest(squares.len(), step, 2, second)
        };
        (to_box.max(least.max(0.0).sqrt()), usize::from(width > 1 && bend(1) > bend(width)))
    }

    /// The greatest `size` among `count` entries that have `reach` others before them, `step`
    /// apart. A step of 1 runs along the rows of a net of `reach` times the degree.
    fn widest(&self, count: usize, step: usize, reach: usize, size: impl Fn(usize) -> f64) -> f64 {
        let width = reach * self.degree[1] + 1;
        (reach * step..count)
            .filter(|at| step > 1 || at % width >= reach)
            .map(size)
            .fold(0.0, f64::max)
    }

    /// The ratios of the coefficients of P·P to those of w², row after row.
    fn squared_distances(&self) -> Vec<f64> {
        let [p, q] = self.degree;
        let width = 2 * q + 1;
        let heaviest = self.net.iter().map(|row| row.weight()).fold(0.0, f64::max);
        let [across, along] =
            [p, q].map(|n| Vec::from_iter((0..=n).map(|k| binomial(n, k) / binomial(n, n / 2))));
        // Scaled by their binomials, Bernstein coefficients multiply as those of powers do.
        let scaled = self.net.iter().enumerate().map(|(index, &row)| {
            let (i, j) = (index / (q + 1), index % (q + 1));
            (i * width + j, row * (across[i] * along[j] / heaviest))
        });
        let scaled = Vec::from_iter(scaled);
        let mut sums = vec![[0.0; 2]; (2 * p + 1) * width];
        for (index, &(first, a)) in scaled.iter().enumerate() {
            for (&(second, b), times) in
                scaled[index..].iter().zip([1.0].into_iter().chain(std::iter::repeat(2.0)))
            {
                sums[first + second][0] += times * a.xyz().dot(&b.xyz());
                sums[first + second][1] += times * a.weight() * b.weight();
            }
        }
        sums.into_iter()
            .map(|[above, below]| if below > 0.0 { above / below } else { 0.0 })
            .collect()
    }

    /// The two halves in direction `k`, by de Casteljau's steps; none if the parameter has no
    /// digits left.
    pub fn halves(mut self, k: usize) -> Option<[Self; 2]> {
        let ([low, high], [p, q]) = (self.ranges[k], self.degree);
        let middle =
            Some(low + (high - low) / 2.0).filter(|&middle| middle > low && middle < high)?;
        let mut first = Self { net: self.net.clone(), ..self };
        let (lines, line_step, step) = if k == 0 { (q + 1, 1, q + 1) } else { (p + 1, q + 1, 1) };
        for start in (0..lines).map(|line| line * line_step) {
            for level in 1..=self.degree[k] {
                for at in (0..=self.degree[k] - level).map(|index| start + index * step) {
                    self.net[at] = (self.net[at] + self.net[at + step]) * 0.5;
                }
                first.net[start + level * step] = self.net[start];
            }
        }
        (first.ranges[k][1], self.ranges[k][0]) = (middle, middle);
        Some([first, self])
    }
}

pub(super) fn distance_to_box(point: Point, low: Point, high: Point) -> f64 {
    (low - point).sup(&(point - high)).sup(&Vector::zeros()).norm()
}
